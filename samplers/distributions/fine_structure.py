"""What to do about strides, remainders and waves that a survey had too few boxes to resolve.

A quadrature rule sees only its nodes, so it must not be trusted on a box that may hold a spike or
a gap between them. Such integers are added up one by one, and such stretches of the line are cut
further. What is left after that counts as error.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from samplers.distributions.curves import MOST_LISTED, Curve
from samplers.distributions.survey import MOST_BOXES, Steps, Survey, can_cut, refine, unresolved
from samplers.formula.intervals import Bounds
from samplers.numbers import Array, log_difference, log_sum, quiet
from samplers.numerics import boxes, quadrature

_MOST_FINE_BOXES = 400_000
_WORTH_CUTTING = math.log(1e-6)


class Treatment(IntEnum):
    """How a box's mass is found."""

    INTEGRATED = 0
    LISTED = 1
    SAMPLED = 2


@dataclass(frozen=True)
class Tiling:
    steps: Steps
    treatment: Array
    log_unseen: float = -math.inf
    """A bound on the area that may lie where no point was examined."""


@quiet
def tiling_for_areas(survey: Survey) -> Tiling:
    curve, steps = survey.curve, _cut_at_corners(survey)
    if len(steps) < MOST_BOXES / 2 or not curve.repeats:
        return Tiling(steps, np.zeros(len(steps), dtype=int))
    if curve.discrete:
        return listing(steps, can_cut(curve, steps) & unresolved(steps))
    unseen = _log_unseen(curve, steps)
    if unseen > steps.log_floor() + _WORTH_CUTTING:
        steps = refine(curve, steps, _cut_rough, _MOST_FINE_BOXES)
        unseen = _log_unseen(curve, steps)
    else:
        unseen = -math.inf
    return Tiling(steps, np.zeros(len(steps), dtype=int), unseen)


def _cut_at_corners(survey: Survey) -> Steps:
    """Only where there is mass to speak of. Each part keeps the bounds of its box."""
    steps, corners = survey.steps, survey.curve.corners
    if not len(corners):
        return steps
    owner = (np.searchsorted(steps.left, corners, "right") - 1).clip(0)
    inside = (corners > steps.left[owner]) & (corners < steps.right[owner])
    inside &= (steps.high + steps.log_width > steps.log_floor() - 40)[owner]
    left = np.union1d(steps.left, corners[inside])
    parts = steps[np.searchsorted(steps.left, left, "right") - 1]
    return replace(parts, left=left, right=np.minimum(parts.right, np.append(left[1:], np.inf)))


@quiet
def listing(steps: Steps, rough: Array) -> Tiling:
    """As many integers of the `rough` boxes as can be afforded, those that matter most first."""
    count = steps.right - steps.left
    rough = rough & (count > quadrature.ORDER)
    order = np.flatnonzero(rough)[np.argsort((steps.log_width - steps.log_waste)[rough])]
    treatment = np.where(rough, Treatment.SAMPLED, Treatment.INTEGRATED)
    treatment[order[np.cumsum(count[order]) <= MOST_LISTED]] = Treatment.LISTED
    unseen = float(log_sum(steps.log_waste[treatment == Treatment.SAMPLED]))
    runs = np.where(treatment == Treatment.LISTED, np.ceil(count / quadrature.ORDER), 1).astype(int)
    parent = np.repeat(np.arange(len(steps)), runs)
    place = np.arange(len(parent)) - (np.cumsum(runs) - runs)[parent]
    parts, treatment = steps[parent], treatment[parent]
    left = parts.left + place * quadrature.ORDER
    right = np.where(place == runs[parent] - 1, parts.right, left + quadrature.ORDER)
    return Tiling(replace(parts, left=left, right=right), treatment, unseen)


def _is_rough(steps: Steps) -> Array:
    """Where log f is so far from straight that a spike could lie between a rule's nodes."""
    return np.asarray((steps.roughness > 30) & (steps.log_waste > steps.log_floor() - 30))


def _cut_rough(steps: Steps, open_: Array, room: int) -> Array:
    return np.where(boxes.largest(open_ & _is_rough(steps), steps.log_waste, room // 3), 4, 1)


def _under_the_heights(curve: Curve, steps: Steps) -> Steps:
    """Waves that are capped by something tiny hold no mass, however loose their log's bounds."""
    if curve.heights is None:
        return steps
    high = Bounds(curve.heights, with_slope=False).plain(steps.left, steps.right)[1]
    ceiling = np.maximum(np.log(np.maximum(high, 1e-320)), steps.low)
    return replace(steps, high=np.fmin(steps.high, ceiling))


def _log_unseen(curve: Curve, steps: Steps) -> float:
    """The area between the bounds, in boxes where points show little of the range between them."""
    rough = steps[can_cut(curve, steps) & _is_rough(steps) & (steps.high < np.inf)]
    rough = _under_the_heights(curve, rough)
    first, last = boxes.first_and_last(rough.left, rough.right, False)
    fractions = np.append(quadrature.scattered(14), [0.0, 1.0])
    logs = curve.inside(boxes.between(first, last, fractions, False))
    seen = log_difference(logs.max(axis=1), logs.min(axis=1))
    return float(log_sum(rough.log_waste[seen < log_difference(rough.high, rough.low) - 3]))
