"""The mean and variance of a curve: by quadrature, and beyond float64 by how its tails fall."""

from __future__ import annotations

import copy
import math

import numpy as np

from samplers.distributions.cumulative import MOST_ERROR, Cumulative
from samplers.distributions.power_law_ends import PowerLawEnd, tail_crests, trusted_reach
from samplers.distributions.survey import survey
from samplers.numbers import Array, log_sum, quiet
from samplers.numerics.growth import log_area_beyond

Moments = tuple[float | None, float | None]
"""Mean and variance: ∞ where they diverge, NaN where the mean has no value, None if unknown."""

_MOST_TAIL_ERROR = 1e-5


def moments(areas: Cumulative) -> Moments:
    areas = _without_false_ends(areas)
    middle = max(int(np.searchsorted(areas.below, math.log(0.5))) - 1, 0)
    centre = float(areas.edges[middle if math.isfinite(areas.edges[middle]) else 1])
    if (first := _halves(areas, centre, 1)) is None:
        return None, None
    shift = first[1] - first[0]
    if not math.isfinite(shift):
        return shift, abs(shift)
    second = _halves(areas, centre, 2)
    return centre + shift, None if second is None else max(sum(second) - shift * shift, 0.0)


def _without_false_ends(areas: Cumulative) -> Cumulative:
    """A function's tail may be lost to rounding where it has no mass left, but much of a moment."""
    curve = areas.curve
    if curve.tree is not None or (reach := trusted_reach(curve)) == curve.reach:
        return areas
    shorter = copy.copy(curve)
    shorter.reach = reach
    return Cumulative(survey(shorter))


@quiet
def _halves(areas: Cumulative, centre: float, order: int) -> tuple[float, float] | None:
    """E |X − centre|^order, from below the centre and from above it."""

    def weighted(x: Array) -> Array:
        return np.asarray(areas.curve.inside(x) + order * np.log(np.abs(x - centre)))

    pieces = areas.integrate(weighted)
    halves = np.array([log_sum(pieces.log_mass[(pieces.left >= centre) == s]) for s in (0, 1)])
    errors = [pieces.log_error - math.log(MOST_ERROR) if areas.errors_are_real else -math.inf]
    for law in areas.end_laws:
        part, error = _from_end(areas, law, centre, order)
        side = int(law.edges[0] >= centre)
        halves[side] = np.logaddexp(halves[side], part)
        errors.append(error - math.log(_MOST_TAIL_ERROR))
    if max(errors) > log_sum(halves) or max(errors) == math.inf:
        return None
    below, above = np.exp(halves - areas.log_mass)
    return float(below), float(above)


def _from_end(
    areas: Cumulative, law: PowerLawEnd, centre: float, order: int
) -> tuple[float, float]:
    """The log of what a pole or a tail adds to a moment, and of that part's likely error."""
    if not law.is_tail:
        return law.log_mass + order * np.log(abs(law.point - centre)), -math.inf
    t, logs = tail_crests(areas.curve, law.side, 4)
    return log_area_beyond(t, logs + (order + 1) * t)
