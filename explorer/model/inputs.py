"""Reading a set-up's typed fields, with errors that know which box they belong beside."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from weakref import WeakValueDictionary

from explorer.model import curves
from samplers import Distribution, InputError
from samplers.distributions import build, surveyed
from samplers.envelopes import working_proposal

_recent: WeakValueDictionary[str, Distribution] = WeakValueDictionary()


class FieldError(Exception):
    def __init__(self, field: str, error: InputError) -> None:
        super().__init__(f"In the {field}: {error}")
        self.field, self.error = field, error


@dataclass(frozen=True)
class Adjustment:
    """A field's text that no longer fitted, what was put in its place, and words that say so."""

    field: str
    old: str
    new: str
    words: str


@contextmanager
def blaming(field: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise FieldError(field, error) from None


@lru_cache(maxsize=24)
def _built(text: str) -> Distribution:
    result = surveyed(curves.density_of(text) or build(text))
    result.logpdf(0.0)  # every scene needs its area, so a doubt about that is this text's fault
    _recent[text] = result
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
        message = f"The target is {kind}, so the proposal must be {kind} too."
        offered = filter(None, [working_proposal(target)])
        raise FieldError(field, InputError(message, suggestions=offered))
    return proposal
