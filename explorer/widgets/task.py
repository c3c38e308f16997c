"""A long job with a progress bar and a way to cancel it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from explorer.widgets.controls import Button, label, row
from explorer.widgets.keys import Key, tip
from explorer.widgets.worker import Callback, Worker


class Task(QWidget):
    """Hidden unless a job is running."""

    cancelled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.worker = Worker(self)
        self.title = label(role="muted")
        self.bar = QProgressBar(textVisible=False, maximum=1000)
        self.bar.setAccessibleName("Progress")
        self.stop = Button("Cancel", self.cancel, tip("Cancel", Key.CANCEL))
        self.setLayout(row(self.title, (self.bar, 1), self.stop))
        self.hide()

    def start(
        self,
        title: str,
        job: Callable[[], Iterable[tuple[float, Any]]],
        each: Callback,
        failed: Callback,
        done: Callback = lambda result: None,
    ) -> None:
        """`job` runs on another thread, and yields the share done with the result so far."""
        self.title.setText(title)
        self.bar.setValue(0)
        self.show()
        self.worker.stream(
            job,
            partial(self._advance, each),
            lambda last: self._finish(done, last and last[1]),
            partial(self._finish, failed),
        )

    def cancel(self) -> None:
        running = self.worker.busy
        self.worker.cancel()
        self.hide()
        if running:
            self.cancelled.emit()

    def _advance(self, each: Callback, item: tuple[float, Any]) -> None:
        self.bar.setValue(round(1000 * item[0]))
        each(item[1])

    def _finish(self, callback: Callback, result: Any) -> None:
        self.hide()
        callback(result)
