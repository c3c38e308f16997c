"""Slow work off the GUI thread, as numbered requests of which only the newest matters."""

from __future__ import annotations

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any
from weakref import WeakSet

from PySide6.QtCore import QObject, QTimer
from shiboken6 import isValid

from samplers.cancel import Cancelled, cancel_when, checkpoint

Callback = Callable[[Any], object]


_threads = ThreadPoolExecutor(256)
"""Shared, and started only when all are busy: each holds on to some of the memory that it frees."""
_asked: WeakSet[Worker] = WeakSet()
_painted = threading.Event()
_painted.set()


class Hand:
    """Whether something is being dragged, which leaves no time for work that can wait."""

    pause = 0.25
    """Seconds without a step, after which it has come to rest."""

    def __init__(self) -> None:
        self._moved_at = -math.inf

    def moves(self) -> None:
        self._moved_at = time.monotonic()

    @property
    def is_moving(self) -> bool:
        return time.monotonic() < self._moved_at + self.pause


hand = Hand()


def hold_new_jobs() -> None:
    """Until a new picture is painted, which is far slower with a rival for the interpreter."""
    _painted.clear()
    QTimer.singleShot(0, lambda: QTimer.singleShot(20, _painted.set))


class Worker(QObject):
    """Its thread touches nothing of Qt's: results wait in a queue for the GUI thread."""

    def __init__(self, parent: QObject, every_job: bool = False, patient: bool = False) -> None:
        """With `every_job`, none is dropped for a newer one, nor on closing: saving needs that.

        If `patient`, it starts nothing until the `hand` rests.
        """
        super().__init__(parent)
        self._every_job, self._patient = every_job, patient
        self._jobs: deque[Callable[[], None]] = deque()
        """The first is under way."""
        self._turn = threading.Condition()
        self._newest = self._oldest_wanted = self._delivered = 0
        self._closed = False
        self._results: deque[tuple[int, bool, Callback, Any]] = deque()
        self._collector = QTimer(self, interval=3)
        self._collector.timeout.connect(self._deliver)

    @staticmethod
    def any_busy_in(owner: QObject) -> bool:
        """Waiting asks this hundreds of times a second, too often to search all its children."""
        for worker in _asked:
            part: QObject | None = worker if worker.busy and isValid(worker) else None
            while part not in (None, owner):
                part = part and part.parent()
            if part:
                return True
        return False

    @property
    def busy(self) -> bool:
        return self._delivered < self._newest

    def submit(
        self, job: Callable[[], Any], done: Callback, failed: Callback, interrupt: bool = True
    ) -> None:
        """Without `interrupt`, a job under way is finished and shown: a drag needs that."""
        if self._closed:
            return
        _asked.add(self)
        self._newest += 1
        if interrupt and not self._every_job:
            self._oldest_wanted = self._newest
        with self._turn:
            self._jobs.append(partial(self._work, self._newest, job, done, failed))
            if len(self._jobs) == 1:
                _threads.submit(self._work_through)
        if not self._collector.isActive():  # started again at each step of a drag, it never fires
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
        with self._turn:
            self._turn.wait_for(lambda: not self._jobs)

    def close(self) -> None:
        self._closed = True
        if self._every_job:
            self.finish()
        self.cancel()
        self.finish()
        self._results.clear()

    def _work_through(self) -> None:
        is_done = False
        while not is_done:
            self._jobs[0]()
            with self._turn:
                self._jobs.popleft()
                is_done = not self._jobs
                self._turn.notify_all()

    def _work(self, number: int, job: Callable[[], Any], done: Callback, failed: Callback) -> None:
        if number == self._newest:
            _painted.wait(0.5)
        while self._patient and hand.is_moving and number == self._newest:
            time.sleep(0.02)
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
        if not (self.busy or hand.is_moving):
            self._collector.stop()
