"""Giving up on one piece of algebra, so that the rest of the working can still be exact."""

from __future__ import annotations

import _thread
import signal
import threading
import time
from collections.abc import Callable
from typing import TypeVar

Found = TypeVar("Found")


class NoClosedForm(Exception):
    """The algebra cannot go on, so the working must be numerical."""


class _OutOfTime(BaseException):
    """Not an `Exception`, which SymPy would catch in places."""


def attempt(work: Callable[[], Found], seconds: float = 1.0) -> Found | None:
    """What `work` returns, or None if it fails or takes over so many seconds of processor time.

    This is a courtesy that a long multiplication can ignore. The limit that holds is the parent's.
    """
    finished, end = threading.Event(), time.process_time() + seconds

    def watch() -> None:
        while not finished.wait(0.05):
            if time.process_time() > end:
                _thread.interrupt_main()

    def interrupt(*_: object) -> None:
        if not finished.is_set():
            finished.set()
            raise _OutOfTime

    watcher, usual = (
        threading.Thread(target=watch, daemon=True),
        signal.signal(signal.SIGINT, interrupt),
    )
    try:
        try:
            watcher.start()
            return work()
        finally:
            finished.set()
    except (_OutOfTime, Exception):  # SymPy has no one error for what it cannot do
        return None
    finally:
        watcher.join()
        signal.signal(signal.SIGINT, usual)
