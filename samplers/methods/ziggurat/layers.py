"""Building a ziggurat: one falling half of a density, cut into layers of equal area.

Distances t are measured from the mode, and heights y as shares of the half's peak.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from samplers.cancel import checkpoint
from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import build
from samplers.errors import InputError
from samplers.numbers import Array, quiet, show, show_apart
from samplers.numerics import boxes
from samplers.numerics.peaks import climb


@dataclass(frozen=True)
class Stack:
    """Layers from the bottom up: layer i spans heights[i]..heights[i + 1] and 0..edges[i].

    The base is a rectangle out to r with the tail beyond it; edges[0] is the width of a plain
    rectangle of the same area. A stack that overshoots the peak early has fewer layers.
    """

    r: float
    area: float
    edges: Array
    heights: Array
    residual: float
    """The area left for the top layer, less the area that it should have."""

    @property
    def cores(self) -> Array:
        """How far out each layer lies wholly under the curve."""
        return np.where(self.heights[1:] < 1, np.append(self.edges[1:], 0.0), 0.0)


class Half:
    def __init__(self, target: Distribution, mode: float, side: int, x: Array) -> None:
        self.target, self.mode, self.side = target, mode, side
        self.length = abs(target.support()[side > 0] - mode)
        beside = np.nextafter(mode, side * np.inf)
        t = np.unique(side * (np.append(x, beside) - mode))
        t = t[t > 0]
        self.log_peak = float(self.log_outline(t).max())
        self._table = _Inverse(self, t)

    def log_f(self, t: Array) -> Array:
        return self.target._curve(self.mode + self.side * t)

    @quiet
    def log_outline(self, t: Array) -> Array:
        """The same without any dip or spike at a single point, which has no area."""
        here, *beside = self.log_f(np.stack([t, np.nextafter(t, 0), np.nextafter(t, np.inf)]))
        level = np.clip(here, np.minimum(*beside), np.maximum(*beside))
        return np.where(np.abs(level - here) > 1e-6, level, here)

    @quiet
    def height(self, t: Array) -> Array:
        return np.exp(self.log_f(t) - self.log_peak)

    def tails(self, t: Array) -> Array:
        """The area beyond each distance."""
        cumulative = self.target._cumulative
        shares = cumulative.log_tail(self.mode + self.side * t, upper=self.side > 0, far_too=False)
        return np.exp(shares + cumulative.log_mass - self.log_peak)

    def tail(self, r: float) -> float:
        return float(self.tails(np.array([r]))[0])

    def beyond(self, r: float) -> Distribution:
        """The target, cut down to this tail."""
        return build(self.target, support=sorted([self.mode + self.side * r, self.side * math.inf]))

    def stack_at(self, r: float, layers: int, precise: bool = True) -> Stack:
        """The layers that follow from a guess at the base edge."""
        inverse, base = self._table, float(self.height(np.array([r]))[0])
        for _ in range(3 * precise):
            inverse = inverse.including(self._stack(inverse, r, base, layers).edges[1:])
        return self._stack(inverse, r, base, layers)

    def solve(self, layers: int) -> Stack:
        """The stack whose top layer has the same area as the others.

        The unknown is the base's height, not r: if f jumps to zero at the end of its range, r
        stays there while several layers fit beneath. f⁻¹ is read from a table, which is then
        made exact around the edges just found, and the root is found again.
        """
        inverse = self._table
        # A layer has at least its share of the area, and the base at least its rectangle.
        low, high = self._base_holding(self.tail(0) / layers), 0.0
        for tolerance, spread in ((1e-5, 3e-4), (1e-7, 1e-6), (1e-9, 1e-8), (1e-15, 0.0)):
            checkpoint()

            def stack(log_base: float, inverse: _Inverse = inverse) -> Stack:
                return self._stack(inverse, inverse.at(log_base), math.exp(log_base), layers)

            root = _overshooting_root(lambda y: stack(y).residual, low, high, tolerance)
            result = stack(root)
            inverse = inverse.including(result.edges[1:])
            low, high = root - spread, min(root + spread, 0.0)
        return _padded(result, layers)

    def _base_holding(self, area: float) -> float:
        """The log height of a base with at most this area."""
        log_base = -1.0
        while (r := self._table.at(log_base)) * math.exp(log_base) + self.tail(r) > area:
            log_base *= 1.5
            if log_base < -690:
                raise InputError("The tail is too heavy for a ziggurat in float64. Use auto.")
        return log_base

    def _stack(self, inverse: _Inverse, r: float, base: float, layers: int) -> Stack:
        area = r * base + self.tail(r)
        edges, heights = inverse.pile(r, base, area, layers - 1)
        room = edges[-1] * (1 - heights[-2]) if edges else 0.0
        residual = room - area * (layers - max(len(edges), 1))
        edges.insert(0, area / base if base else math.inf)
        return Stack(r, area, np.array(edges), np.array([0.0, *heights]), residual)


def _padded(stack: Stack, layers: int) -> Stack:
    """A flat stretch of f can leave no exact root. Spare layers then lie above the peak."""
    spare = layers - len(stack.edges)
    edges = np.append(stack.edges, [stack.edges[-1]] * spare)
    above = stack.heights[-1] + stack.area / edges[-1] * np.arange(1, spare + 1)
    return Stack(stack.r, stack.area, edges, np.append(stack.heights, above), stack.residual)


def _overshooting_root(
    residual: Callable[[float], float], low: float, high: float, tolerance: float
) -> float:
    """A root of the falling `residual`, from the side where the layers cover the peak.

    This is the Illinois method. SciPy's root finders do not say which side they ended on, and
    take longer to import than this takes to run.
    """
    at_low, at_high, step = residual(low), residual(high), high - low
    while at_low <= 0:
        high, at_high, low, step = low, at_low, low - step, step * 4
        at_low = residual(low)
    while at_high > 0:
        low, at_low, high, step = high, at_high, min(high + step, 0.0), step * 4
        at_high = residual(high)
    last = 0
    for attempt in range(200):
        if high - low <= max(tolerance, 4 * math.ulp(low)) or at_high == 0:
            break
        share = at_low / (at_low - at_high) if attempt % 4 != 3 and high - low < 0.1 else 0.5
        middle = low + min(max(share, 1e-3), 1 - 1e-3) * (high - low)
        if (value := residual(middle)) > 0:
            low, at_low, at_high, last = middle, value, at_high / (2 if last > 0 else 1), 1
        else:
            high, at_high, at_low, last = middle, value, at_low / (2 if last < 0 else 1), -1
    return high


class _Inverse:
    """The largest t at which log height ≥ a given level, by interpolation."""

    @quiet
    def __init__(self, half: Half, t: Array) -> None:
        self._half, self._t = half, t
        falling = np.minimum.accumulate(np.maximum(half.log_outline(t) - half.log_peak, -800.0))
        levels, distances = np.append(-1e300, falling[::-1]), np.append(t[-1], t[::-1])
        slopes = np.append(0.0, np.diff(distances) / np.diff(levels))
        self._levels: list[float] = levels.tolist()
        self._lines = [*zip(self._levels, distances.tolist(), slopes.tolist(), strict=True)]
        self._lines.append((0.0, 0.0, 0.0))  # above the peak

    def including(self, edges: Array) -> _Inverse:
        near = (edges[:, None] * (1 + np.array([-1e-6, 0, 1e-6]))).ravel()
        return _Inverse(self._half, np.union1d(self._t, near[(near > 0) & (near < self._t[-1])]))

    def at(self, level: float) -> float:
        known, distance, slope = self._lines[bisect_left(self._levels, level)]
        return float(distance + slope * (level - known))

    def pile(
        self, edge: float, height: float, area: float, count: int
    ) -> tuple[list[float], list[float]]:
        """The edges of up to `count` layers piled on `height`, and the heights that they span.

        Solving repeats this loop some forty times, so `at` is written out in it.
        """
        edges, heights, levels, lines = [], [height], self._levels, self._lines
        for _ in range(count):
            if height >= 1 or edge <= 0:
                break
            edges.append(edge)
            height += area / edge
            heights.append(height)
            if height:
                level = math.log(height)
                known, distance, slope = lines[bisect_left(levels, level)]
                edge = distance + slope * (level - known)
        return edges, heights


@quiet
def halves(target: Distribution) -> list[Half]:
    """The right half first. A symmetric density gives the same object twice."""
    name, found, curve = target._curve.name, target._survey, target._curve
    if target.discrete:
        raise InputError("A ziggurat needs a continuous density. Use auto for a discrete one.")
    if found.poles:
        raise InputError(
            f"A ziggurat needs a bounded density, but this one has a pole at {name} = "
            f"{show(found.poles[0])}. Use auto, which handles poles."
        )
    count = int(np.clip(3000 // len(found.steps), 3, 33))
    x = boxes.points_in(found.steps.left, found.steps.right, np.linspace(0, 1, count), False)
    x = x[~np.isin(x, found.landmarks)]
    mode = _mode(target, x)
    tried = np.union1d(x, curve.turns)
    logs = curve.inside(tried)
    _refuse_second_mode(name, mode, tried, logs, found.noise())
    low, high = target.support()
    alive = tried[logs > logs.max() - 800]  # the support can reach over a side where f is zero
    ends = (1, high), (-1, low)
    sides = [side for side, end in ends if end != mode and np.any(side * (alive - mode) > 0)]
    if len(sides) == 2 and _is_symmetric(target, mode, x):
        return [Half(target, mode, 1, x)] * 2
    return [Half(target, mode, side, x) for side in sides]


def _mode(target: Distribution, x: Array) -> float:
    """The peak, or an exact number that is as high: an end, a break or the middle."""
    curve, (low, high) = target._curve, target.support()
    place, peak = climb(curve.inside, x, False, avoid=target._survey.landmarks)
    for candidate in (low, high, *target._survey.landmarks, (low + high) / 2):
        beside = np.nextafter(candidate, [-np.inf, np.inf])
        if math.isfinite(candidate) and curve(beside).max() >= peak - 1e-14 * (1 + abs(peak)):
            return candidate
    return place


def _refuse_second_mode(name: str, mode: float, x: Array, logs: Array, noise: float) -> None:
    for outward in (np.flatnonzero(x > mode), np.flatnonzero(x < mode)[::-1]):
        level = logs[outward]
        lowest = np.minimum.accumulate(level)
        rises = level > lowest + 1e-9 + 8 * noise + 1e-12 * np.abs(level)
        rises &= level > logs.max() - 700
        if rises.any():
            other = x[outward][rises][np.argmax(level[rises])]
            raise InputError(
                f"A ziggurat needs a single mode, but this density peaks at {name} = "
                f"{show_apart(mode, other)[0]} and rises again near {name} = "
                f"{show_apart(mode, other)[1]}. Use auto, which handles any shape."
            )


def _is_symmetric(target: Distribution, mode: float, x: Array) -> bool:
    low, high = target.support()
    if not math.isclose(mode - low, high - mode, rel_tol=1e-14):
        return False
    here, mirrored = target._curve(x), target._curve(2 * mode - x)
    weighty = here + np.log(np.abs(x - mode)) > target.log_mass - 40
    return bool(
        np.all(np.abs(np.exp(here - here.max()) - np.exp(mirrored - here.max()))[weighty] < 1e-12)
    ) and bool(np.all(np.abs(here - mirrored)[weighty] < 1e-3))
