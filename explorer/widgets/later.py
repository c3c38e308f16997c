"""A value that is worked out on another thread when it is first wanted."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from PySide6.QtCore import QObject

from explorer.widgets.worker import Worker

T = TypeVar("T")


class Later(Generic[T]):
    """For what a page can be shown without. It calls `ready` once the value has come."""

    def __init__(self, parent: QObject, ready: Callable[[], object]) -> None:
        self._worker, self._ready = Worker(parent, patient=True), ready
        self._key: Hashable = None
        self._value: T | None = None

    def get(self, key: Hashable, job: Callable[[], T]) -> T | None:
        """The value for this key; or None while it is under way, or if it cannot be had."""
        if key != self._key:
            self._key, self._value = key, None
            self._worker.submit(job, self._take, lambda error: None)
        return self._value

    def _take(self, value: T) -> None:
        self._value = value
        self._ready()
