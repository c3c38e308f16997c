"""The supremum of log f − log g, enclosed by branch and bound.

A fast pass in floats finds which boxes are needed, and any spike that the search missed.
Ball arithmetic then bounds every one of those boxes again; only that pass counts as proof.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from samplers.cancel import checkpoint
from samplers.distributions.regions import clamp
from samplers.envelopes.findings import BALL_STEPS, GAP, rounded_up
from samplers.formula.arithmetic import FLOATS, balls
from samplers.formula.calculus import breaks, centres, period
from samplers.formula.intervals import Bounds
from samplers.formula.tree import Node
from samplers.numbers import EXACT_INTEGERS, Array, quiet
from samplers.numerics import boxes

_MOST_ROUNDS = 80
_FLOAT_BOXES = 12_000


@dataclass(frozen=True)
class Supremum:
    touch: float
    low: float
    high: float
    proved: bool


@dataclass(frozen=True)
class _Cover:
    left: Array
    right: Array
    discrete: bool
    closed: bool = False
    """Whether the boxes include their right ends, and so hold every real number between floats."""

    def last(self) -> Array:
        return self.right if self.closed else boxes.before(self.right, self.discrete)


@quiet
def supremum(
    tree: Node, support: tuple[float, float], discrete: bool, touch: float, value: float
) -> Supremum:
    """Improve on the search's peak (`touch`, `value`), and prove it if the budget allows."""
    cover = _one_period(tree, support) if not discrete else None
    cover = cover or _every_number(tree, support, discrete)
    start = Supremum(touch, value - _rounding(value), math.inf, False)
    needed, rough = _branch(Bounds(tree), cover, start, _FLOAT_BOXES, GAP / 2)
    exact = Bounds(tree, balls())
    best = max(value, min(rough.low, _at_least(exact, rough.touch) + GAP))
    unproved = Supremum(rough.touch if best > value + GAP else touch, best, best, False)
    allowance = BALL_STEPS // exact.size
    if not math.isfinite(best):
        return unproved
    if len(needed.left) <= allowance:
        cover = needed
    elif rough.proved or len(cover.left) > allowance:
        return unproved
    else:
        allowance //= 3  # floats failed; balls have more digits, but seldom do better
    start = Supremum(unproved.touch, _at_least(exact, unproved.touch), math.inf, False)
    found = _branch(exact, cover, start, allowance, GAP)[1]
    if not found.proved:
        return unproved if found.low <= best else Supremum(found.touch, found.low, found.low, False)
    high = rounded_up(found.high)
    return Supremum(found.touch, found.low, high, high - found.low <= 1e-9)


def _at_least(bounds: Bounds, x: float) -> float:
    point = np.array([x])
    return float(bounds.plain(point, point)[0][0])


def _rounding(value: float) -> float:
    return 4e-16 * abs(value)


def _one_period(tree: Node, support: tuple[float, float]) -> _Cover | None:
    """A periodic ratio has endless equal peaks, but one period holds all its values."""
    length = period(tree)
    if length is None or support[1] - support[0] < length:
        return None
    start = min(max(support[0], 0.0), support[1] - length)
    edges = np.linspace(start, np.nextafter(start + length, np.inf), 9)
    return _Cover(edges[:-1], edges[1:], discrete=False, closed=True)


def _every_number(tree: Node, support: tuple[float, float], discrete: bool) -> _Cover:
    """Half-open boxes holding every float or integer of the support, except continuous breaks."""
    low, high = clamp(*support, EXACT_INTEGERS - 2 if discrete else float(np.finfo(float).max))
    skipped = [*breaks(tree), 0.0, *support]
    left, right = boxes.tile(low, high, [*skipped, *centres(tree), 1.0, -1.0], discrete)
    if not discrete:
        left = np.where(np.isin(left, skipped), boxes.after(left, False), left)
    return _Cover(left[left < right], right[left < right], discrete)


def _branch(
    bounds: Bounds, cover: _Cover, best: Supremum, budget: int, gap: float
) -> tuple[_Cover, Supremum]:
    """Split each box whose bound is more than `gap` over the best value found at any point."""
    touch, low, high = best.touch, best.low, -math.inf
    kept: list[tuple[Array, Array]] = []
    while len(cover.left):
        left, right, last, parts = cover.left, cover.right, cover.last(), []
        budget -= len(left)
        for start in range(0, len(left), bounds.batch):
            checkpoint()
            chunk = slice(start, start + bounds.batch)
            parts.append(bounds.ceiling(left[chunk], last[chunk], cover.discrete))
        ceiling, points, floor = map(np.concatenate, zip(*parts, strict=True))
        ceiling, floor = np.fmin(ceiling, np.inf), np.fmax(floor, -np.inf)  # NaN bounds nothing
        top = np.argmax(floor)
        if floor[top] > low:
            touch, low = points[top] if floor[top] > low + 1e-11 else touch, floor[top]
        too_high = ceiling > low + gap + _rounding(low)
        room = max(min(budget // 12, 500), 0) if len(kept) < _MOST_ROUNDS else 0
        open_ = too_high & boxes.divisible(left, right, cover.discrete)
        if bounds._system is FLOATS and open_.any():
            open_[open_] = ~_beyond_floats(bounds, points[open_], ceiling[open_] - low)
        open_ = boxes.largest(open_, ceiling, room)
        kept.append((left[~open_], right[~open_]))
        high = max(high, ceiling[~open_].max(initial=-np.inf))
        left, right, _ = boxes.split(left[open_], right[open_], 3, cover.discrete)
        cover = replace(cover, left=left, right=right)
    left, right = map(np.concatenate, zip(*kept, strict=True))
    closed = bool(high <= low + gap + _rounding(low))
    found = Supremum(float(touch), float(low), float(max(high, low)), closed)
    return replace(cover, left=left, right=right), found


def _beyond_floats(bounds: Bounds, points: Array, excess: Array) -> Array:
    """Boxes that splitting cannot settle, for rounding or overflow; balls do it in a few steps."""
    low, high = bounds.plain(points, points)
    blur = high - low
    return np.where(blur < 1e-3, excess < 2 * blur, (high == np.inf) & (np.abs(points) > 1e30))
