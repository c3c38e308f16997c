"""What a picture asks to have worked out, and what gives its answer away.

The app starts without `samplers.working`, so nothing here imports it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING

import samplers
from explorer.model.focus import ALL_FIGURES, VERDICT
from samplers import Distribution, Envelope, Rejection, Ziggurat

if TYPE_CHECKING:
    from samplers.working import Working

Subject = Distribution | Rejection | Ziggurat
_UNDER_THE_ENVELOPE = "envelope", "points", "attempt", "wasted area", "accepted area", "missed area"
_OF_C = "c", "touch"


@dataclass(frozen=True)
class Question:
    """What "check my answer" asks."""

    result: str
    """Its name in the working."""
    words: str
    label: str
    hidden: tuple[str, ...]
    """All that is kept from view until the answer is right."""
    hidden_at_first: tuple[str, ...] = ()
    """What is kept from view too, but for while a wrong answer is being run."""
    hidden_in_a_run: tuple[str, ...] = ()
    fields: Callable[[float | None], Mapping[str, object]] | None = None
    """The change of set-up that runs a number, or with None, goes back to the best."""

    @classmethod
    def of_c(cls, fields: Callable[[float | None], Mapping[str, object]]) -> Question:
        words = "Find the smallest c for which f ≤ c·g everywhere."
        at_first = (*_UNDER_THE_ENVELOPE, VERDICT, ALL_FIGURES)
        return cls("c", words, "c =", _OF_C, at_first, fields=fields)

    @classmethod
    def of_letter(
        cls, letter: str, name: str, fields: Callable[[float | None], Mapping[str, object]]
    ) -> Question:
        """The parameter is a `letter` in the working, and has a `name` in the controls."""
        what = letter if name == letter else f"{letter}, the {name} of g,"
        words = f"Find the value of {what} for which the most tries are accepted."
        hidden = (*_OF_C, "optimum", "sweep", "ranking")
        at_first = (*_UNDER_THE_ENVELOPE, VERDICT, ALL_FIGURES, "member", "proposal formula", name)
        return cls(letter, words, f"{letter} =", hidden, at_first, fields=fields)


INVERSE = Question(
    "quantile",
    "Find the inverse of the CDF, as a formula in u.",
    "F⁻¹(u) =",
    ("inverse formula", "shortcut formula"),
    hidden_in_a_run=("draws", "x", "area", "Newton's steps", "search", ALL_FIGURES),
)


@dataclass(frozen=True)
class Exercise:
    """Two are equal if they have the same working."""

    subject: Subject
    proposal: str | None = None
    """Text with a free letter, if `subject` is a target."""
    question: Question | None = field(default=None, compare=False)
    envelope: Envelope | None = field(default=None, compare=False)
    """The one in the picture."""
    note: str = field(default="", compare=False)
    """To stand above the working."""
    plot: str = field(default="", compare=False)
    """The only plot that the working's places belong in, if there are rivals."""
    is_awaited: bool = field(default=False, compare=False)
    """Whether the page shows a result of it, as it does the exact c of an `envelope`."""


@lru_cache(maxsize=16)
def worked(subject: Subject, proposal: str | None = None) -> Working:
    """Slow: never for the GUI thread."""
    return samplers.explain(subject, proposal)
