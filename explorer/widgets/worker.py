"""Slow work off the GUI thread, as numbered requests of which only the newest matters."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from samplers.cancel import Cancelled, cancel_when


class Worker(QObject):
    _finished = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(1)
        self._newest = self._oldest_wanted = self._delivered = 0
        self._closed = False
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._delivered < self._newest

    def submit(
        self,
        job: Callable[[], Any],
        done: Callable[[Any], None],
        failed: Callable[[Exception], None],
        interrupt: bool = True,
    ) -> None:
        """Without `interrupt`, a job under way is finished and shown: a drag needs that."""
        if self._closed:
            return
        self._newest += 1
        if interrupt:
            self._oldest_wanted = self._newest
        self._pool.submit(self._work, self._newest, job, done, failed)

    def cancel(self) -> None:
        self._newest += 1
        self._oldest_wanted = self._delivered = self._newest

    def close(self) -> None:
        self._closed = True
        self.cancel()
        self._pool.shutdown(cancel_futures=True)

    def _work(self, number: int, job: Callable[[], Any], *callbacks: Callable[[Any], None]) -> None:
        if number < self._newest:
            return
        try:
            with cancel_when(lambda: number < self._oldest_wanted):
                self._finished.emit((number, callbacks[0], job()))
        except Cancelled:
            pass
        except Exception as error:
            self._finished.emit((number, callbacks[1], error))

    def _deliver(self, message: tuple[int, Callable[[Any], None], Any]) -> None:
        number, callback, result = message
        if number >= self._oldest_wanted:
            self._delivered = number
            callback(result)
