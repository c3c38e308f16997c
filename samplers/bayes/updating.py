"""Bayes' rule: the prior times the likelihood, as a distribution."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from samplers.bayes import search
from samplers.bayes.conjugate import Conjugate, conjugate
from samplers.bayes.likelihood import Likelihood
from samplers.bayes.priors import NO_PROPOSAL, Improper
from samplers.bayes.search import Function
from samplers.bayes.sums import Sum
from samplers.bayes.terms import exactly
from samplers.data.table import counted
from samplers.distributions import regions
from samplers.distributions.base import Distribution, Reading
from samplers.distributions.curves import Curve, FunctionCurve, TreeCurve
from samplers.distributions.power_law_ends import NotIntegrable
from samplers.distributions.reading.ranges import describe_range
from samplers.distributions.reading.sources import build, refuse_if_unresolved
from samplers.errors import InputError
from samplers.formula import algebra as al
from samplers.formula import vocabulary
from samplers.formula.intervals import Bounds
from samplers.formula.tree import Node
from samplers.numbers import Array, Range, quiet, show
from samplers.numerics import boxes
from samplers.numerics.peaks import climb

_WORK = 1.5e8
"""The most evaluations of f(x | θ) to spend on an interpolant."""
_USUAL_RANGES = (-math.inf, math.inf), (0, math.inf), (1, math.inf), (0, 1)


@dataclass(frozen=True, eq=False)
class Update:
    prior: Distribution
    likelihood: Likelihood
    target: Distribution
    """The posterior, written as the prior times exp(`log_l`)."""
    log_l: Curve
    """log L, less a constant near its maximum."""
    conjugate: Conjugate | None
    caveat: str = ""

    @cached_property
    def exact(self) -> Distribution:
        """The posterior from its closed form if it has one, and else by quadrature."""
        return self.conjugate.distribution() if self.conjugate else self.target

    @property
    def source(self) -> str:
        if not len(self.likelihood.values):
            return "the prior itself, since there are no data"
        if self.conjugate:
            return f"{self.conjugate.name}, by conjugacy"
        return "by summation" if self.prior.discrete else "by quadrature"

    def notes(self) -> list[str]:
        found = (*self.doubts, *_about_columns(self.likelihood), self.caveat, self._wasted_prior())
        return [note for note in found if note]

    def _wasted_prior(self) -> str:
        if isinstance(self.prior, Improper):
            return ""
        low, high = self.target.support()
        share = float(self.prior.cdf(low - self.prior.discrete) + self.prior.sf(high))
        if share < 1e-3:
            return ""
        return f"The likelihood is zero for {show(100 * share, 3)}% of the prior."

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        """Where the model may not be what was meant."""
        model = self.likelihood.model
        is_whole = model.is_family or model.columns or not len(self.likelihood.values)
        if is_whole or self._has_constant_area():
            return model.reading.doubts
        x, theta = model.observation, model.symbol
        return (
            *model.reading.doubts,
            f"The formula's area over {x} changes with {theta}, or is not finite. It is used as "
            f"typed, so the posterior is right only if the formula lacks no factor with {theta}. "
            "Divide it by its area, or name its family, as in 'exponential(theta), x < 5': "
            "a family with a range is renormalised for you.",
        )

    def _has_constant_area(self) -> bool:
        """Tried at a few likely values. A formula with no range may have any of the usual ones."""
        model, x = self.likelihood.model, self.likelihood.data.x
        places = set(self.exact.ppf([0.1, 0.6, 0.95]).tolist())
        if len(places) == 1 and not isinstance(self.prior, Improper):
            places |= set(self.prior.ppf([0.1, 0.9]).tolist())
        ranges = _USUAL_RANGES[: 1 if model.has_range else None]
        tolerance = 1e-8 + 1e-3 / len(self.likelihood.values)
        for span, discrete in product(ranges, {model.discrete, not np.any(x % 1)}):
            texts = (f"{model.text}, {model.unknown}={theta!r}" for theta in places)
            with suppress(InputError):
                if span[0] <= x[0] and x[-1] <= span[1]:
                    areas = [build(text, span, discrete).log_mass for text in texts]
                    if np.ptp(areas) < tolerance:
                        return True
        return False


def _about_columns(likelihood: Likelihood) -> Iterator[str]:
    model, censoring = likelihood.model, likelihood.model.censoring
    for name in model.columns:
        if name in vocabulary.CONSTANTS:
            yield f"{name} is the table's column, not the constant."
    if model.columns and not model.is_family:
        yield "The formula is used as typed, as the likelihood of one row."
    if censoring:
        words = ("at most", "more than" if censoring.is_status else "at least")[censoring.above]
        count = f"{likelihood.censored.counts.sum():,} of {len(likelihood.values):,}"
        yield f"Censored rows, whose true value is {words} the one given: {count}."


@quiet
def update(prior: Distribution, likelihood: Likelihood) -> Update:
    support, discrete = _support(prior, likelihood), prior.discrete
    name, total = likelihood.model.symbol, likelihood.within(support, discrete)
    gate = regions.restrict(likelihood.gate, support, discrete)
    gated = Sum(al.where(gate, total.tree, al.VOID), total.rest)
    points = _trusted(total.tree, _starting_points(prior, likelihood, support, total.cost))
    caveat, closed = "", None
    if total.rest or prior._curve.tree is None:
        log_l, caveat = _by_search(prior, gated, points, support)
        curve: Curve = _Product(prior._curve, log_l)
    else:
        peak = climb(gated, points, discrete)[1]
        tree = al.sub(total.tree, al.num(exactly(peak) if abs(peak) < 1e18 else 0))
        log_l = TreeCurve(al.where(gate, tree, al.VOID), support, discrete)
        # With both gates outermost, a gap in the prior is a gap in the ratio that is maximised.
        gate = al.both(regions.is_positive(prior._curve.tree), gate)
        log_product = al.where(gate, al.add(prior._curve.tree, tree), al.VOID)
        curve = TreeCurve(log_product, support, discrete)
        closed = conjugate(prior, log_l.tree, support)
    curve.name, curve.corners = name, prior._curve.corners
    count = counted(len(likelihood.values), "observation")
    text = f"{prior._reading.text} after {count} from {likelihood.model.text}"
    notes = (*_about_columns(likelihood), caveat, NO_PROPOSAL * isinstance(prior, Improper))
    target = Distribution(curve, Reading(text, notes=tuple(filter(None, notes))))
    _examine(target, likelihood)
    return Update(prior, likelihood, target, log_l, closed, caveat)


def _support(prior: Distribution, likelihood: Likelihood) -> Range:
    model, gate = likelihood.model, likelihood.gate
    if model.wants_integers and not prior.discrete:
        raise InputError(
            f"{model.symbol} is a whole number in this likelihood, so the prior must be discrete, "
            "such as poisson(20)."
        )
    both = gate
    if prior._curve.tree is not None:
        both = al.both(regions.is_positive(prior._curve.tree), gate)
    if both == al.ONE:
        return prior.support()
    hull = regions.decide(both, prior.support(), prior.discrete).hull()
    if hull is None or (hull[0] == hull[1] and not prior.discrete):
        needed = regions.decide(gate, (-math.inf, math.inf), False).hull()
        if needed is None:
            raise InputError(f"No value of {model.symbol} makes all these data possible.")
        raise InputError(
            f"The prior rules these data out: they need {describe_range(model.symbol, *needed)}, "
            "where it has no mass. Widen the prior, or check the data."
        )
    return hull


def _examine(target: Distribution, likelihood: Likelihood) -> None:
    try:
        possible = math.isfinite(target.log_mass)
        refuse_if_unresolved(target)
    except NotIntegrable as error:
        raise InputError(
            f"The posterior is improper: its area is infinite {error.place}. The data say too "
            "little there. Use a prior with less weight there, or one with a range."
        ) from None
    except InputError as error:
        if "zero everywhere" not in error.message:
            raise InputError(f"The posterior cannot be used. {error.message}") from None
        possible = False
    if not possible:
        raise InputError(
            "The prior rules these data out: their likelihood is zero at every "
            f"{likelihood.model.symbol} that it allows. Widen the prior, or check the data."
        )


def _starting_points(
    prior: Distribution, likelihood: Likelihood, support: Range, cost: int
) -> Array:
    """Every scale, the prior's features, and the data themselves, where a location's peaks are."""
    count = int(min(max(3e6 / max(cost, 1), 17), 400))
    x = likelihood.data.x
    low, high = regions.clamp(*support, min(regions.reach_of(prior.discrete), 1e30))
    scales = np.geomspace(1e-3, 1e4, count // 2)
    parts: list[ArrayLike] = [boxes.LADDER, scales, -scales, x[:: 1 + len(x) // count], x[-1:]]
    if isinstance(prior, Improper):
        parts += [np.geomspace(1e-30, 1e30, count // 4) * side for side in (1, -1)]
    else:
        parts += [prior.ppf(np.linspace(0.01, 0.99, count // 2)), prior._survey.landmarks[:count]]
    if math.isfinite(support[1] - support[0]):
        parts.append(np.linspace(low, high, count))
    if not prior.discrete:  # L may be zero or undefined at an end itself
        low, high = (
            a + math.copysign(max(math.ulp(a), 1e-300), b - a)
            for a, b in ((low, high), (high, low))
        )
    points = np.concatenate([*parts, [low, high]])
    points = np.round(points) if prior.discrete else points
    return np.unique(points[(points >= low) & (points <= high)])


def _trusted(tree: Node, points: Array) -> Array:
    """Far out, as for log Γ(θ + 1) − log Γ(θ), rounding would pass for the highest peak."""
    low, high = Bounds(tree, with_slope=False).plain(points, points)
    blurred = high - low > 0.1 + 1e-6 * np.abs(high)
    return points if blurred.sum() > len(points) - 2 else points[~blurred]


def _by_search(prior: Distribution, total: Sum, points: Array, support: Range) -> tuple[Curve, str]:
    found = search.scan(total, prior._curve, points, prior.discrete)
    function: Function = total
    caveat = ""
    if (total.cost or total.divisor) and not prior.discrete:
        budget = int(min(_WORK / max(total.cost, 1), 40_000))
        function = copy = search.Interpolant(total, found, budget, total.rounding)
        cause = (
            "The likelihood is divided by the chance of its range, and"
            if total.divisor
            else "The likelihood has no sufficient statistic, so"
        )
        caveat = (
            f"{cause} log L is interpolated between exact "
            f"values, with an estimated error of {show(max(copy.error, 1e-12), 1)}."
        )
    peak = float(found.logs[np.isfinite(found.logs)].max(initial=-math.inf))
    if total.divisor:
        cliffs = found.x[1:][np.diff(total.divisor.is_lost(found.x)) & found.matters]
        function, cliffs = _levelled(function, total, cliffs)
        if len(cliffs := cliffs[prior.logpdf(cliffs) > -700]):
            caveat = (
                f"{caveat} Beyond {show(cliffs[0], 2)}, L cannot be computed and is taken as zero, "
                "though it has not died away: a heavy-tailed prior's moments are then unreliable."
            ).strip()
    shifted = _Shifted(function, peak if math.isfinite(peak) else 0.0)
    return _Searched(shifted, support, prior.discrete, found.landmarks()), caveat


def _levelled(function: Function, total: Sum, cliffs: Array) -> tuple[Function, Array]:
    """L that has levelled off long before rounding hides it stays level. Other cliffs remain."""
    assert total.divisor
    remaining = []
    for cliff in cliffs:
        before = cliff * np.geomspace(1e-5, 1e-3, 5)
        logs, goes_on = total(before), total.divisor.is_lost(cliff * np.array([1e2, 1e10])).all()
        if goes_on and np.ptp(logs) < 1e-5:
            function = _Held(function, before[0], logs[0])
        else:
            remaining.append(cliff)
    return function, np.array(remaining)


@dataclass(frozen=True)
class _Held:
    function: Function
    start: float
    level: float

    def __call__(self, theta: Array) -> Array:
        return np.where(theta / self.start > 1, self.level, self.function(theta))


@dataclass(frozen=True)
class _Shifted:
    function: Function
    peak: float

    def __call__(self, theta: Array) -> Array:
        return self.function(theta) - self.peak


class _Searched(FunctionCurve):
    """Its peaks are known, so it is spared the blind search for them."""

    def landmarks(self) -> list[float]:
        return self._hints


class _Product(_Searched):
    def __init__(self, prior: Curve, log_l: Curve) -> None:
        hints = [*prior.landmarks(), *log_l.landmarks()]
        super().__init__(self._log_product, log_l.support, log_l.discrete, hints)
        self._factors = prior, log_l

    @quiet
    def _log_product(self, theta: Array) -> Array:
        return self._factors[0].inside(theta) + self._factors[1].inside(theta)
