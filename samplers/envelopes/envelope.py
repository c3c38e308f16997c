"""A verdict on h = c·g, and one sentence to explain it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from samplers.distributions.base import Distribution
from samplers.distributions.reading.text import describe_range
from samplers.envelopes.fit import Fit, fit
from samplers.envelopes.proposals.suggest import working_proposal
from samplers.envelopes.verdict import Status, Verdict
from samplers.errors import InputError
from samplers.numbers import safe_exp, show, show_at_least, show_log

TOLERANCE = 1e-9
"""A given c counts as too small when it is below c_min by more than this, relatively."""


@dataclass(frozen=True, repr=False)
class Envelope:
    """What `check_envelope` found out about h = c·g.

    Attributes
    ----------
    verdict : str
        "proved", "checked", "violated", "unbounded" or "uncovered".
    explanation : str
        The verdict in words, with the place and what to try.
    c, c_min : float
        The multiplier in use, and the smallest valid one (inf if there is none).
    log_c, log_c_min : float
        Their logarithms, which hold even where they overflow or underflow.
    touch : float
        A point where f = c_min·g, or toward which f/g grows; NaN if uncovered.
    acceptance : float
        The chance that an attempt is accepted.
    target, proposal : Distribution
    """

    _fit: Fit
    log_c: float
    c: float
    _suggestion: str | None = field(default=None)

    def __repr__(self) -> str:
        return f"<Envelope {self.verdict}: c={show_log(self.log_c)}, accepts {self.acceptance:.4g}>"

    @property
    def target(self) -> Distribution:
        return self._fit.ratio.target

    @property
    def proposal(self) -> Distribution:
        return self._fit.ratio.proposal

    @property
    def log_c_min(self) -> float:
        return self._fit.log_c_min

    @property
    def c_min(self) -> float:
        return safe_exp(self.log_c_min)

    @property
    def touch(self) -> float:
        return self._fit.touch

    @property
    def verdict(self) -> str:
        return self._status.value

    @property
    def acceptance(self) -> float:
        return safe_exp(self._log_acceptance)

    @property
    def explanation(self) -> str:
        name, verdict = self.target._curve.name, self.verdict
        if verdict == "proved":
            return f"f ≤ c·g for every {name}, proved by ball arithmetic."
        if verdict == "checked":
            why = (
                "the proof did not close"
                if self._fit.ratio.tree
                else "there is no formula to bound"
            )
            return f"A numerical search found no {name} with f > c·g. That is not a proof: {why}."
        if verdict == "violated":
            return (
                f"c is too small: f rises above c·g near {name} = {show(self.touch, 7)}. "
                f"Raise c to {show_at_least(self.log_c_min)}."
            )
        advice = (
            f"Try {self._suggestion}." if self._suggestion else "Try a wider, heavier proposal."
        )
        return f"No c works: {self._fault(name)}. {advice}"

    @property
    def _status(self) -> Status:
        if not self._fit.works:
            return Status.UNCOVERED if self._fit.gap else Status.UNBOUNDED
        if self.log_c < self.log_c_min - TOLERANCE:
            return Status.VIOLATED
        return Status.PROVED if self._fit.proved else Status.CHECKED

    @property
    def _verdict(self) -> Verdict:
        return Verdict(self._status, self.explanation, self._log_acceptance, self._suggestion)

    @property
    def _holds(self) -> bool:
        return self._status.holds

    @cached_property
    def _log_acceptance(self) -> float:
        if self.log_c == math.inf:
            return -math.inf
        area = self.target.log_mass if self._holds else self._fit.overlap.log_area(self.log_c)
        return min(area - self.log_c - self.proposal.log_mass, 0.0)

    def _at(self, log_c: float) -> Envelope:
        """The same pair with another c, at no cost."""
        return Envelope(self._fit, log_c, safe_exp(log_c), self._suggestion)

    def _fault(self, name: str) -> str:
        gap, growth = self._fit.gap, self._fit.growth
        if gap:
            widen = self.target.discrete and gap[0] != gap[1]
            place = describe_range(name, gap[0] - widen, gap[1] + widen)
            return f"g is zero for {place}, where f has mass, so those values are never drawn"
        assert growth is not None
        if math.isinf(growth.point):
            cause = "the target's tail is heavier"
        elif any(math.isclose(pole, growth.point) for pole in self.target._survey.poles):
            cause = "f has a pole there that g does not match"
        else:
            cause = "g falls to zero there faster than f"
        return f"f/g grows without limit as {name} → {show(growth.point)}, because {cause}"


def tightest(target: Distribution, proposal: Distribution, thorough: bool = True) -> Envelope:
    """Unless `thorough`, skip the proof and the suggestion, to keep up with a slider."""
    found = fit(target, proposal, prove=thorough)
    suggestion = working_proposal(target, found.touch) if thorough and not found.works else None
    return Envelope(found, found.log_c_min, safe_exp(found.log_c_min), suggestion)


def _positive(c: Any) -> float:
    try:
        value = float(c)
    except (TypeError, ValueError, OverflowError):
        value = math.nan
    if not 0 < value < math.inf:
        raise InputError(f"c must be a finite number above 0, not {c!r}.")
    return value
