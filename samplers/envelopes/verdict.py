"""The one record of whether an envelope holds, for whatever shows it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

LOG_USELESS = math.log(1.05e-6)
"""An envelope that accepts about one attempt in a million, or fewer, is of no practical use."""


class Status(StrEnum):
    """How h = c·g stands to f."""

    PROVED = "proved"
    CHECKED = "checked"
    VIOLATED = "violated"
    UNBOUNDED = "unbounded"
    UNCOVERED = "uncovered"

    @property
    def holds(self) -> bool:
        """Whether the draws follow f."""
        return self in (Status.PROVED, Status.CHECKED)


@dataclass(frozen=True)
class Verdict:
    """A status, the same in words, what the envelope accepts, and a proposal to try instead."""

    status: Status
    explanation: str
    log_acceptance: float
    suggestion: str | None = None

    @property
    def holds(self) -> bool:
        """Whether the draws follow f."""
        return self.status.holds

    @property
    def useless(self) -> bool:
        """Whether it holds, but accepts too few attempts to draw with."""
        return self.holds and self.log_acceptance <= LOG_USELESS


class _Judged(Protocol):
    @property
    def _verdict(self) -> Verdict: ...


def verdict_of(envelope: _Judged) -> Verdict:
    """The verdict on an envelope, on the line or in the plane.

    Examples
    --------
    >>> import samplers
    >>> verdict = verdict_of(samplers.check_envelope("cauchy(0, 1)", "normal(0, 1)"))
    >>> print(verdict.status, verdict.holds)
    unbounded False
    """
    return envelope._verdict
