"""Poles of f/g that algebra did not list, as at π for g = sin x or g = 1 + cos x."""

from __future__ import annotations

import math

import numpy as np

from samplers.envelopes.ratio import Growth, Ratio
from samplers.numbers import Array
from samplers.numerics import boxes
from samplers.numerics.growth import is_pole, keeps_pace
from samplers.numerics.peaks import climb

_MOST_ZEROS = 3


def unlisted_pole(ratio: Ratio, touch: float, peak: float) -> Growth | None:
    """A pole at the highest point found, or at a zero of g where f/g has too few floats to rise."""
    if ratio.discrete:
        return None
    if ratio.tree is None:
        found = _sharp(ratio, touch, peak) or _at_rounded_zero(ratio, touch)
        return Growth(touch, 1) if found else None
    if _sharp(ratio, touch, peak) and _sharp(ratio.in_balls, touch, peak):
        return Growth(touch, 1, confirmed=True)
    places = [touch] * ratio.is_blurred(touch) + _zeros_of_g(ratio)
    return next(filter(None, (_in_balls(ratio.in_balls, place) for place in places)), None)


def _sharp(ratio: Ratio, touch: float, peak: float) -> bool:
    """Whether the ratio gains as much at every scale, right up to its peak."""
    if touch == 0:
        return False
    x = touch + math.ulp(touch) * np.array([[-1], [1]]) * 2.0 ** np.array([8, 24, 30, 36])
    beside, near, middle, far = ratio(np.clip(x, *ratio.support)).T
    gain = near - middle
    steady = keeps_pace(middle - far, gain, 1e-3) & (peak - near > gain)
    return bool(np.any(steady & (peak - beside > 0.3 * gain)))


def _rises_to(ratio: Ratio, point: float, closest: float) -> bool:
    return is_pole(lambda x: ratio(np.clip(x, *ratio.support)), point, closest)


def _at_rounded_zero(ratio: Ratio, touch: float) -> bool:
    """A function such as 1 + cos x is exactly 0 for a short way around its root."""
    offsets = np.geomspace(1e-13, 1e-5, 100) * max(abs(touch), ratio.spread)
    x = np.clip(touch + np.append(-offsets, offsets), *ratio.support)
    zeros = x[(ratio.g.inside(x) == -np.inf) & (ratio.f.inside(x) > -np.inf)]
    if not len(zeros):
        return False
    return _rises_to(ratio, float(zeros.mean()), 16 * float(np.abs(zeros - touch).max()))


def _in_balls(exact: Ratio, place: float) -> Growth | None:
    if abs(place) < 1e-6 * exact.spread:  # zero is a landmark, and was followed already
        return None
    for width in (1e-3, 1e-12):
        x = np.unique(np.clip(place * (1 + width * np.linspace(-1, 1, 9)), *exact.support))
        place, _ = climb(exact, x[np.isfinite(x)], False)
    low, high = exact.enclosure(np.array([place]))
    if high[0] - low[0] < 1e-4:
        return Growth(place, 1, True) if _rises_to(exact, place, 64 * math.ulp(place)) else None
    return Growth(place, 1) if _rises_to(exact, place, 1e-7 * abs(place)) else None


def _zeros_of_g(ratio: Ratio) -> list[float]:
    """A few points, away from the landmarks, where bounds cannot keep g above zero."""
    steps, (low, high) = ratio.proposal._survey.steps, ratio.support
    steps = steps[(steps.low == -np.inf) & (steps.high > steps.low.max() - 1e4)]
    steps = steps[(steps.right > low) & (steps.left < high)]
    left, right = steps.left.clip(low, high), steps.right.clip(low, high)
    marks = np.array(ratio.landmarks)
    for _ in range(8):
        chosen = _likeliest(ratio, left, right, ~(np.isin(left, marks) | np.isin(right, marks)))
        if not chosen.any():
            return []
        left, right, _ = boxes.split(left[chosen], right[chosen], 16, False)
        found = ratio.g.bounds(*boxes.first_and_last(left, right, False))
        doubtful = (found.low == -np.inf) & (found.high > -np.inf)
        left, right = left[doubtful], right[doubtful]
    _, distinct = np.unique(np.round(np.arcsinh(left / ratio.spread), 4), return_index=True)
    return [float(x) for x in sorted(left[distinct], key=abs)[:_MOST_ZEROS]]


def _likeliest(ratio: Ratio, left: Array, right: Array, wanted: Array) -> Array:
    if not wanted.any():
        return wanted
    height = ratio.f.inside(left / 2 + right / 2)
    return boxes.largest(wanted & (height > -np.inf), height, 32)
