"""Reading a set-up's typed fields, with errors that know which box they belong beside."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from samplers.distributions.base import Distribution
from samplers.distributions.build import build
from samplers.errors import InputError


class FieldError(Exception):
    def __init__(self, field: str, error: InputError) -> None:
        super().__init__(f"In the {field}: {error}")
        self.field, self.error = field, error


@contextmanager
def blaming(field: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise FieldError(field, error) from None


@lru_cache(maxsize=12)
def _built(text: str) -> Distribution:
    result = build(text)
    result._cumulative.log_mass  # noqa: B018 - surveyed now, so that the GUI thread never has to
    return result


def density(text: str, field: str) -> Distribution:
    with blaming(field):
        return _built(text)
