"""Slow work off the GUI thread, as numbered requests of which only the newest matters."""

from __future__ import annotations

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from PySide6.QtCore import QObject, QTimer

from samplers.cancel import Cancelled, cancel_when, checkpoint

Callback = Callable[[Any], object]


_painted = threading.Event()
_painted.set()


def hold_new_jobs() -> None:
    """Until a new picture is painted, which is far slower with a rival for the interpreter."""
    _painted.clear()
    QTimer.singleShot(0, lambda: QTimer.singleShot(20, _painted.set))


class Worker(QObject):
    """Its thread touches nothing of Qt's: results wait in a queue for the GUI thread."""

    def __init__(self, parent: QObject, every_job: bool = False) -> None:
        """With `every_job`, none is dropped for a newer one, nor on closing: saving needs that."""
        super().__init__(parent)
        self._every_job = every_job
        self._pool = ThreadPoolExecutor(1)
        self._newest = self._oldest_wanted = self._delivered = 0
        self._closed = False
        self._results: deque[tuple[int, bool, Callback, Any]] = deque()
        self._collector = QTimer(self, interval=3)
        self._collector.timeout.connect(self._deliver)

    @property
    def busy(self) -> bool:
        return self._delivered < self._newest

    def submit(
        self, job: Callable[[], Any], done: Callback, failed: Callback, interrupt: bool = True
    ) -> None:
        """Without `interrupt`, a job under way is finished and shown: a drag needs that."""
        if self._closed:
            return
        self._newest += 1
        if interrupt and not self._every_job:
            self._oldest_wanted = self._newest
        self._pool.submit(self._work, self._newest, job, done, failed)
        self._collector.start()

    def stream(
        self, job: Callable[[], Iterable[Any]], each: Callback, done: Callback, failed: Callback
    ) -> None:
        """Hand over each item as the job yields it, and the last one to `done` as well."""
        number = self._newest + 1

        def relay() -> Any:
            item = None
            for item in job():
                checkpoint()
                self._results.append((number, False, each, item))
            return item

        self.submit(relay, done, failed)

    def cancel(self) -> None:
        self._newest += 1
        self._oldest_wanted = self._delivered = self._newest

    def finish(self) -> None:
        """Block until every job so far has run."""
        if not self._closed:
            self._pool.submit(lambda: None).result()

    def close(self) -> None:
        self._closed = True
        if self._every_job:
            self._pool.shutdown()
        self.cancel()
        self._pool.shutdown(cancel_futures=True)
        self._results.clear()

    def _work(self, number: int, job: Callable[[], Any], done: Callback, failed: Callback) -> None:
        _painted.wait(0.5)
        if number < self._newest and not self._every_job:
            return
        try:
            with cancel_when(lambda: number < self._oldest_wanted):
                self._results.append((number, True, done, job()))
        except Cancelled:
            pass
        except Exception as error:
            self._results.append((number, True, failed, error))

    def _deliver(self) -> None:
        deadline = time.perf_counter() + 0.005  # a quick stream must not shut out the keyboard
        while self._results and time.perf_counter() < deadline:
            number, final, callback, result = self._results.popleft()
            if number >= self._oldest_wanted:
                if final:
                    self._delivered = number
                callback(result)
        if not self.busy:
            self._collector.stop()
