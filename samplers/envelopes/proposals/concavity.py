"""Whether log f is concave, and if not, where it bends the wrong way."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.survey import Steps, refine
from samplers.errors import EnvelopeError
from samplers.numbers import Array, quiet, show
from samplers.numerics import boxes

_EXTRA_BOXES = 5000
_EVEN_POINTS = 2**17
"""More points for a function, which has no bounds to say where a bump may hide."""


class NotLogConcaveError(EnvelopeError):
    """`place` is where log f bends upward, within the `stretch` on which it does."""

    place = math.nan
    stretch = (math.nan, math.nan)


def not_log_concave(
    target: Distribution, fault: str, place: float, stretch: tuple[float, float] | None = None
) -> NotLogConcaveError:
    digits = 3 + max(math.ceil(math.log10(abs(place) / target._survey.bulk()[1] + 1e-9)), 0)
    error = NotLogConcaveError(
        f"The target is not log-concave: {fault} near {target._curve.name} = "
        f"{show(place, digits)}, so tangents to log f would cut through it. "
        "Use rejection under a fixed envelope, or the auto method."
    )
    error.place, error.stretch = place, stretch or (place, place)
    return error


@dataclass(frozen=True)
class Profile:
    """log f at rising points that resolve it, and the range outside which f is zero."""

    x: Array
    logs: Array
    domain: tuple[float, float]


@quiet
def concave_profile(target: Distribution) -> Profile:
    """Raises `NotLogConcaveError` unless every point lies over the chord of its neighbours.

    For a formula, interval bounds on the slope say how far log f can stray from a straight line
    within each box, and boxes are split until a bump hidden in one could hold next to no mass.
    """
    found, curve = target._survey, target._curve
    if found.poles:
        raise not_log_concave(target, "it has a pole", found.poles[0])
    steps = refine(curve, found.steps, _cut_rough_boxes, len(found.steps) + _EXTRA_BOXES)
    x = boxes.points_in(steps.left, steps.right, np.linspace(0, 1, 5), False)
    if curve.tree is None:
        body = steps[steps.high > steps.low.max() - 25]
        x = np.union1d(x, np.linspace(body.left[0], body.right[-1], _EVEN_POINTS)[1:-1])
    x = x[np.abs(x) > 1e-300]  # among subnormal numbers rounding is coarser than bounds allow for
    logs = curve.inside(x)
    domain = _domain(target, x, logs)
    noise = 1e-9 + 1e-11 * np.abs(logs) + 8 * steps.noise[np.searchsorted(steps.left, x) - 1]
    if curve.tree is None:  # nothing bounds its rounding, which is worst where f falls to zero
        edge = np.minimum(x - domain[0], domain[1] - x)
        noise += 1e-7 + 1e-13 * np.maximum(np.abs(x), found.bulk()[1]) / edge
    known = (logs > max(curve.floor, -1e200)) & (noise < np.inf)
    x, logs, noise = x[known], logs[known], noise[known]
    # A gentle bend is lost in rounding between close points, so wider chords are tried too.
    for power in range(int(math.log(len(x) / 2, 4)) + 1):
        _refuse_if_bent(target, x, logs, noise, 4**power)
    return Profile(x, logs, domain)


def _cut_rough_boxes(steps: Steps, open_: Array, room: int) -> Array:
    hidden = steps.high + steps.log_width + np.log(steps.roughness) - steps.log_floor()
    wanted = open_ & (hidden > math.log(1e-9)) & (room > 500)
    return np.where(boxes.largest(wanted, hidden, room // 6), 4, 1)


def _domain(target: Distribution, x: Array, logs: Array) -> tuple[float, float]:
    """A function may be zero on part of its declared support, but only at the ends."""
    alive = np.flatnonzero(logs > max(target._curve.floor, -1e200))
    first, last = alive[0], alive[-1]
    dead = first + np.flatnonzero(logs[first:last] == -np.inf)
    if len(dead):
        middle = x[dead[0]] / 2 + x[dead[np.argmax(np.diff(dead, append=-1) != 1)]] / 2
        raise not_log_concave(target, "it falls to zero and rises again", float(middle))
    low, high = target.support()
    if target._curve.tree is None:
        some = np.flatnonzero(logs > -np.inf)
        low = x[some[0] - 1] if some[0] else low
        high = x[some[-1] + 1] if some[-1] + 1 < len(x) else high
    return float(low), float(high)


def _refuse_if_bent(target: Distribution, x: Array, logs: Array, noise: Array, stride: int) -> None:
    """Compare each point with the chord between its neighbours `stride` places off."""
    a, b, c = slice(-2 * stride), slice(stride, -stride), slice(2 * stride, None)
    width = x[c] - x[a]
    before, after = (x[b] - x[a]) / width, (x[c] - x[b]) / width
    dip = after * logs[a] + before * logs[c] - logs[b]
    blur = noise[b] + after * noise[a] + before * noise[c]
    if not (bent := dip > blur).any():
        return
    # The place to name is where the slope rises fastest, weighted by the density there.
    weight = np.log(dip / before / after) - 2 * np.log(width) + logs[b]
    i = int(np.argmax(np.where(bent, weight + 1e-6 * (x[b] > 0), -np.inf)))
    arched = np.flatnonzero(dip < -blur)
    start = x[a][arched[arched < i].max(initial=-1) + 1]
    stop = x[c][arched[arched > i].min(initial=len(dip)) - 1]
    at_zero = start <= 0 <= stop and abs(x[b][i]) < 1e-2 * target._survey.bulk()[1]
    place = 0.0 if at_zero else float(x[b][i])
    raise not_log_concave(target, "log f bends upward", place, (float(start), float(stop)))
