"""A tiling of the support with bounds on f in each box, fine wherever mass could hide.

Everything that must not miss a mode starts from it: the area, the CDF, the plotted curve,
the search for c, and `auto`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from samplers.cancel import checkpoint
from samplers.distributions.curves import Curve
from samplers.distributions.power_law_ends import (
    TAIL_ADVICE,
    NotIntegrable,
    PowerLawEnd,
    not_integrable,
    pole_laws,
    refuse_if_out_of_reach,
    tail_laws,
    trusted_reach,
)
from samplers.errors import InputError
from samplers.numbers import Array, Parallel, log_difference, log_sum, quiet, show
from samplers.numerics import boxes
from samplers.numerics.quadrature import scattered

MOST_BOXES = 30_000
_NOISY = 0.05


@dataclass(frozen=True)
class Steps(Parallel):
    """Boxes, and the bounds of log f on them."""

    left: Array
    right: Array
    low: Array
    high: Array
    roughness: Array
    noise: Array

    def __len__(self) -> int:
        return len(self.left)

    def in_order(self) -> Steps:
        return self[np.argsort(self.left)]

    @cached_property
    def log_width(self) -> Array:
        return np.log(self.right - self.left)

    @cached_property
    def log_waste(self) -> Array:
        """The area between the bounds."""
        return np.asarray(log_difference(self.high, self.low) + self.log_width)

    def log_floor(self) -> float:
        """A lower bound of the whole area."""
        return float(log_sum(self.low + self.log_width))


@quiet
def measure(curve: Curve, left: Array, right: Array) -> Steps:
    first, last = boxes.first_and_last(left, right, curve.discrete)
    found = curve.bounds(first, last)
    low, high, roughness = np.array(found.low), np.array(found.high), np.array(found.roughness)
    noise = np.array(found.noise)
    if curve.repeats and not curve.discrete and (lost := noise == np.inf).any():
        noise[lost] = _noise_at_top(curve, first[lost], last[lost])
    if (noisy := noise > _NOISY).any():
        sampled = curve.sampled_bounds(first[noisy], last[noisy])
        low[noisy], high[noisy], roughness[noisy] = sampled.low, sampled.high, 0.0
    if (single := first == last).any():
        low[single] = high[single] = curve.inside(first[single])
    # An integer that sits on a jump, as in floor(k/2), has wide bounds but an exact value.
    if curve.discrete and (on_jump := single & (noise > 1e-9)).any():
        k = first[on_jump]
        noise[on_jump] = np.minimum(
            curve.bounds(k - boxes.OFF_INTEGER, k + 0.4142).noise, noise[on_jump]
        )
        noise[single & (noise == np.inf)] = 0.0
    return Steps(left, right, np.minimum(low, high), high, roughness, noise)


def _noise_at_top(curve: Curve, first: Array, last: Array) -> Array:
    """A wave may cancel to zero at each of a box's few points, and still be plain between them."""
    x = boxes.between(first, last, scattered(24), False)
    top = x[np.arange(len(x)), curve.inside(x).argmax(axis=1)]
    noise = curve.bounds(top, top).noise
    return np.where(noise > _NOISY, np.inf, noise)


def can_cut(curve: Curve, steps: Steps) -> Array:
    """The boxes whose bounds cutting would improve."""
    return boxes.divisible(steps.left, steps.right, curve.discrete) & (steps.noise <= _NOISY)


@quiet
def refine(
    curve: Curve, steps: Steps, plan: Callable[[Steps, Array, int], Array], most: int
) -> Steps:
    """Cut each box into as many parts as `plan` says, until it says 1 for all or there are `most`.

    `plan` is given the boxes, which of them can be cut, and how many more there is room for.
    """
    for _ in range(200):
        checkpoint()
        ways = plan(steps, can_cut(curve, steps), max(most - len(steps), 0))
        if not (chosen := ways > 1).any():
            break
        parts = boxes.split(steps.left[chosen], steps.right[chosen], ways[chosen], curve.discrete)
        steps = Steps._join([steps[~chosen], measure(curve, *parts[:2])])
    return steps.in_order()


def _resolve(steps: Steps, open_: Array, room: int) -> Array:
    """The most wasteful boxes first. A round costs much the same for few boxes as for hundreds."""
    count = min(room // 3, max(256, len(steps) // 4))
    chosen = boxes.largest(open_ & unresolved(steps), steps.log_waste, count)
    few = min(room, 128) // max(int(chosen.sum()), 1)
    return np.where(chosen, min(max(few, 4), 16), 1)


def unresolved(steps: Steps) -> Array:
    """The boxes whose bounds leave room for something that matters."""
    share = steps.log_waste - steps.log_floor()
    slack = steps.high - steps.low
    return np.asarray(
        ((share > math.log(1e-7)) & (slack > 0.25))
        | ((share > math.log(1e-17)) & (slack > 3))
        | ((share > math.log(1e-13)) & (steps.roughness > 1))
    )


@dataclass(frozen=True)
class Survey:
    curve: Curve
    steps: Steps
    end_laws: list[PowerLawEnd]
    landmarks: list[float]
    known_bulk: tuple[float, float] | None = None

    @property
    def poles(self) -> list[float]:
        return sorted({law.point for law in self.end_laws if not law.is_tail and law.power < 0})

    def bulk(self) -> tuple[float, float]:
        """Roughly the median and the interquartile range, from the bounds alone."""
        if self.known_bulk:
            return self.known_bulk
        steps = self.steps
        mass = steps.low + steps.log_width
        totals = np.cumsum(np.exp(mass - log_sum(mass)))
        first, middle, third = np.searchsorted(totals, [0.25, 0.5, 0.75]).clip(0, len(steps) - 1)
        return float(steps.left[middle]), float(steps.right[third] - steps.left[first])

    def around(self, x: Array) -> Steps:
        """The box that holds each point."""
        return self.steps[(np.searchsorted(self.steps.left, x, "right") - 1).clip(0)]

    @quiet
    def noise(self) -> float:
        """A bound on the typical rounding error of log f."""
        steps = self.steps
        mass, noise = steps.low + steps.log_width, steps.noise + 2e-16 * np.abs(steps.low)
        return float(np.nansum(np.exp(mass - log_sum(mass)) * np.minimum(noise, 1)))


@quiet
def survey(curve: Curve) -> Survey:
    if curve.tree is not None:
        curve.reach = trusted_reach(curve)
    try:
        return _checked_survey(curve)
    except InputError as error:  # a function's fault may be only its rounding far out
        if isinstance(error, NotIntegrable):
            error.curve = curve
        if curve.tree is not None or (reach := trusted_reach(curve)) == curve.reach:
            raise
    curve.reach = reach
    return _checked_survey(curve)


def _checked_survey(curve: Curve) -> Survey:
    low, high = curve.span()
    landmarks = sorted({x for x in [0.0, *curve.support, *curve.landmarks()] if low <= x <= high})
    result = _survey(curve, landmarks)
    if _misses(result, curve.features):
        result = _survey(curve, landmarks, curve.features)
    if not curve.discrete and (hidden := _hidden_poles(result)):
        result = _survey(curve, sorted({*landmarks, *hidden}), curve.features)
    _check(result)
    return result


def _misses(found: Survey, features: Sequence[float]) -> bool:
    """Whether f, at or between points where it is known to change, is outside its box's bounds."""
    if not len(features):
        return False
    steps, x = found.steps, np.array(features)
    x = x if found.curve.discrete else (x[1:] + x[:-1]) / 2
    x = x[(x >= steps.left[0]) & (x < steps.right[-1])]
    logs, around = found.curve.inside(x), found.around(x)
    return bool(np.any((logs > around.high + 1e-6) | (logs < around.low - 1e-6)))


def _survey(curve: Curve, landmarks: list[float], features: Sequence[float] = ()) -> Survey:
    laws = tail_laws(curve) + ([] if curve.discrete else pole_laws(curve, landmarks))
    cuts = [
        *landmarks,
        *curve.guides(),
        *features,
        *boxes.LADDER,
        *(edge for law in laws for edge in law.edges),
    ]
    left, right = boxes.tile(*curve.span(), cuts, curve.discrete)
    free = np.ones(len(left), dtype=bool)
    for law in laws:
        free &= (right <= law.edges[0]) | (left >= law.edges[1])
    steps = refine(curve, measure(curve, left[free], right[free]), _resolve, MOST_BOXES)
    return Survey(curve, steps, laws, landmarks)


def _hidden_poles(found: Survey) -> list[float]:
    """Peaks that stayed sharp down to the last few floats, such as π for 1/√|sin x|."""
    steps, curve = found.steps, found.curve
    tiny = steps.right - steps.left <= 2.0**12 * np.spacing(np.abs(steps.left))
    padded = np.concatenate([[-np.inf], steps.high, [-np.inf]])
    peaks = np.flatnonzero(tiny & (steps.high > padded[:-2]) & (steps.high >= padded[2:]))
    poles: list[float] = []
    for start in steps.left[peaks[:200]]:
        x = np.clip(start + math.ulp(start) * np.arange(-(2**12), 2**13), *curve.span())
        logs = curve.inside(x)
        point = float(x[np.argmax(logs)])
        is_new = all(
            abs(point - known) > 2**16 * math.ulp(point) for known in found.landmarks + poles
        )
        if is_new and logs.max() - max(logs[0], logs[-1]) > 0.05:
            poles.append(point)
    return poles


def _check(found: Survey) -> None:
    steps, curve = found.steps, found.curve
    if np.all(steps.high == -np.inf):
        raise InputError("The density is zero everywhere in its range. Check the range.")
    if np.any(steps.high == np.inf):
        doubtful = steps[steps.high == np.inf]
        sampled = curve.sampled_bounds(
            *boxes.first_and_last(doubtful.left, doubtful.right, curve.discrete)
        )
        if np.any(sampled.high == np.inf):
            places = doubtful.left[sampled.high == np.inf]
            place = f"near {curve.name} = {show(places[np.argmin(np.abs(places))])}"
            raise not_integrable(place, TAIL_ADVICE.format(curve.name))
    area = log_sum(np.array([steps.log_floor(), *(law.log_mass for law in found.end_laws)]))
    for law in found.end_laws:
        if math.exp(law.log_mass - area) * law.drift / abs(law.power + 1) > 1e-5:
            if law.is_tail:
                refuse_if_out_of_reach(curve, law.side)
            raise InputError(
                f"The density is not integrable {law.place(curve.name)}, or only so barely that "
                "float64 cannot follow its mass. Give a range that stops short of there."
            )


def with_finite_bounds(curve: Curve, steps: Steps) -> Steps:
    """Where the budget ran out before a box had a finite bound, estimate one from points."""
    if not (loose := steps.high == np.inf).any():
        return steps
    high = steps.high.copy()
    first, last = boxes.first_and_last(steps.left[loose], steps.right[loose], curve.discrete)
    high[loose] = curve.sampled_bounds(first, last).high
    return replace(steps, high=high, low=np.minimum(steps.low, high))
