"""A verdict on h = c·g, and one sentence to explain it."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

from samplers.distributions.base import Distribution, displayed
from samplers.envelopes.fit import Fit, fit
from samplers.envelopes.proposals.suggest import working_proposal
from samplers.envelopes.verdict import LOG_USELESS, Status, Verdict
from samplers.errors import InputError
from samplers.numbers import safe_exp, show, show_at_least, show_at_most, show_log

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
    _suggestion: str | None = None

    _roof: ClassVar[str] = "c·g"
    _otherwise: ClassVar[str] = "a wider, heavier proposal"

    def __repr__(self) -> str:
        pair = f"{self.target._reading.text!r} under {self.proposal._reading.text!r}"
        return f"<Envelope for {pair}, {self._summary()}>"

    def _repr_latex_(self) -> str:
        finding = rf"\text{{{self.verdict}}}"
        if self.log_c < math.inf:
            c = re.sub(r"e(-?\d+)", r"\\times 10^{\1}", self._shown_c()).replace("exp", r"\exp")
            finding = rf"{c}\quad\text{{({self.verdict}, accepts }}{self.acceptance:.2%})"
        rows = {"f": self.target._reading, "g": self.proposal._reading}
        lines = [rf"{name}: &\quad {reading.shown}" for name, reading in rows.items()]
        lines.append(r"c: &\quad " + finding.replace("%", r"\%"))
        return displayed(r"\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}")

    def _summary(self) -> str:
        if self.log_c == math.inf:
            return f"{self.verdict}: no c works"
        return f"{self.verdict}: c={self._shown_c()}, accepts {self.acceptance:.4g}"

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
        status = self._status
        if status is Status.VIOLATED:
            return (
                f"c is too small: f rises above {self._roof} near {self._place()}. "
                f"Raise c to {show_at_least(self.log_c_min)}."
            )
        if not status.holds:
            advice = self._suggestion or self._otherwise
            return f"No c works: {self._fault()}. {self._doubt()}Try {advice}."
        names = self._variables()
        if status is Status.PROVED:
            found = f"f ≤ {self._roof} for every {names}: proved, not just checked on a grid."
        else:
            has_formula = self._fit.ratio.tree is not None
            why = "the proof did not close" if has_formula else "there is no formula to bound"
            found = (
                f"A numerical search found no {names} with f > {self._roof}. "
                f"That is not a proof: {why}."
            )
        return found if self._log_acceptance > LOG_USELESS else f"{found} {self._uselessness()}"

    @property
    def _status(self) -> Status:
        if not self._fit.works:
            return Status.UNCOVERED if self._fit.gap else Status.UNBOUNDED
        if self.log_c < self.log_c_min - TOLERANCE:
            return Status.VIOLATED
        return Status.PROVED if self._fit.proved else Status.CHECKED

    @property
    def _verdict(self) -> Verdict:
        suggestion = self._better() if self._wastes_at_best else self._suggestion
        return Verdict(self._status, self.explanation, self._log_acceptance, suggestion)

    @property
    def _holds(self) -> bool:
        return self._status.holds

    @cached_property
    def _log_acceptance(self) -> float:
        if self.log_c == math.inf:
            return -math.inf
        area = self.target.log_mass if self._holds else self._fit.log_area(self.log_c)
        return min(area - self.log_c - self._fit.axes * self.proposal.log_mass, 0.0)

    @property
    def _wastes_at_best(self) -> bool:
        """Whether it holds, but would be useless even with the smallest c."""
        return self._holds and self._log_acceptance + (self.log_c - self.log_c_min) <= LOG_USELESS

    def _at(self, log_c: float) -> Self:
        """The same pair with another c, at no cost."""
        return replace(self, log_c=log_c, c=safe_exp(log_c))

    def _shown_c(self, digits: int = 6) -> str:
        """c, rounded so that it gets the same verdict when typed back."""
        if self._status is Status.VIOLATED:
            return show_at_most(self.log_c, digits)
        return show_at_least(self.log_c, digits)

    def _uselessness(self) -> str:
        if not self._wastes_at_best:
            advice = f"Lower c to {show_at_least(self.log_c_min)}"
        else:
            advice = f"Try {self._better() or 'a proposal that is shaped more like f'}"
        attempts = show_log(-self._log_acceptance, 2)
        return f"But it is useless: it accepts about one attempt in {attempts}. {advice}."

    def _doubt(self) -> str:
        if self._fit.growth is None or self._fit.growth.confirmed:
            return ""
        return "That is not certain: it rests on rounded values, which no bound confirms. "

    # The rest is what the plane's envelope does in its own way.

    def _better(self) -> str | None:
        return working_proposal(self.target, least=LOG_USELESS + math.log(10))

    def _variables(self) -> str:
        return self.target._curve.name

    def _place(self) -> str:
        return f"{self._variables()} = {show(self.touch, 7)}"

    def _fault(self) -> str:
        name, growth = self._variables(), self._fit.growth
        if self._fit.gap:
            place = self._fit.gap_in_words()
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
