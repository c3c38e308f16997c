"""Cooperative cancelling: long loops call `checkpoint`, and a caller may make it raise."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_should_stop: ContextVar[Callable[[], bool] | None] = ContextVar("should_stop", default=None)


class Cancelled(BaseException):
    """The result is no longer wanted. Not an `Exception`, so error handlers let it pass."""


def checkpoint() -> None:
    should_stop = _should_stop.get()
    if should_stop is not None and should_stop():
        raise Cancelled


@contextmanager
def cancel_when(should_stop: Callable[[], bool]) -> Iterator[None]:
    token = _should_stop.set(should_stop)
    try:
        yield
    finally:
        _should_stop.reset(token)
