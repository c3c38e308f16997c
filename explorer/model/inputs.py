"""Reading a set-up's typed fields, with errors that know which box they belong beside."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from weakref import WeakValueDictionary

from samplers import Distribution, InputError
from samplers.distributions import build
from samplers.envelopes import working_proposal

_recent: WeakValueDictionary[str, Distribution] = WeakValueDictionary()


class FieldError(Exception):
    def __init__(self, field: str, error: InputError, remedy: str | None = None) -> None:
        super().__init__(f"In the {field}: {error}")
        self.field, self.error = field, error
        self.remedy = remedy
        """Text for the field that would work."""


@contextmanager
def blaming(field: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise FieldError(field, error) from None


@lru_cache(maxsize=24)
def _built(text: str) -> Distribution:
    result = _recent[text] = build(text)
    result._cumulative.log_mass  # noqa: B018 - surveyed now, so that the GUI thread never has to
    return result


def already_read(text: str) -> Distribution | None:
    return _recent.get(text)


def density(text: str, field: str) -> Distribution:
    with blaming(field):
        return _built(text)


def proposal_for(target: Distribution, text: str, field: str) -> Distribution:
    """A proposal of the wrong kind is refused with one of the right kind to offer."""
    proposal = density(text, field)
    if proposal.discrete != target.discrete:
        kind = "discrete" if target.discrete else "continuous"
        error = InputError(f"The target is {kind}, so the proposal must be {kind} too.")
        raise FieldError(field, error, working_proposal(target))
    return proposal
