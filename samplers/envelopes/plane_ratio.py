"""log f(x, y) − log g(x) − log g(y): its values, a search for its peak, and a proof of it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from samplers.cancel import checkpoint
from samplers.distributions.base import Distribution
from samplers.envelopes.findings import BALL_STEPS, GAP, refuted
from samplers.formula import algebra as al
from samplers.formula.arithmetic import FLOATS, Floats, Interval, balls
from samplers.formula.calculus import derivative
from samplers.formula.intervals import Rules
from samplers.formula.tree import Node
from samplers.numbers import Array, quiet
from samplers.numerics import boxes
from samplers.plane import cubature, rectangles
from samplers.plane.surface import Surface
from samplers.plane.trees import Limits, exchanged, is_in_y_alone

NEAR = 1e15
"""The first search stays within this, so that growth beyond it shows."""

_FLOAT_BOXES = 20_000


@dataclass(frozen=True)
class Peak:
    value: float
    point: tuple[float, float]


class _Bounds:
    """The ratio as P(x, y) + Q(y), so that what cancels along either axis does so exactly."""

    def __init__(self, target: Surface, proposal: Node, system: Floats) -> None:
        own = al.combine(pair for pair in al.terms(target._body) if is_in_y_alone(pair[1]))
        p, q = al.sub(al.sub(target._body, own), proposal), al.sub(exchanged(own), proposal)
        trees = target._gate, p, q, derivative(p), derivative(al.add(exchanged(p), q))
        self._gate, self._p, self._q, self._across, self._up = (Limits(t, system) for t in trees)
        self._system, self._rules = system, Rules(system)
        self.size = sum(getattr(self, name).size for name in ("_gate", "_across", "_up"))
        self.size += 2 * (self._p.size + self._q.size)

    def _value(self, x: Interval, y: Interval) -> Interval:
        return self._rules.add(self._p(x, y), self._q(y, x))

    @quiet
    def floor(self, x: Array, y: Array) -> Array:
        """A lower bound at points, so that no search mistakes rounding for a peak (floats only)."""
        inside = self._gate((x, x), (y, y))[0] + 0 * x > 0
        return np.where(inside, self._value((x, x), (y, y))[0], -np.inf)

    @quiet
    def at(self, points: Array) -> tuple[Array, Array]:
        """Both bounds at points that are in the support."""
        s = self._system
        with s.working():
            x, y = map(s.lift, points.T)
            low, high = s.as_floats(*self._value((x, x), (y, y)))
        return low + np.zeros(len(points)), high + np.zeros(len(points))

    @quiet
    def ceiling(self, rows: Array) -> tuple[Array, Array, Array]:
        """Upper bounds by the mean value theorem, a promising point, and each axis's looseness."""
        s, rules, sides = self._system, self._rules, rectangles.interiors(rows)
        with s.working():
            x, y = ((s.lift(low), s.lift(high)) for low, high in sides)
            slopes = self._across(x, y), self._up(y, x)
            points, looseness = [], []
            for (low, high), slope in zip(sides, slopes, strict=True):
                least, most = s.as_floats(*slope)
                centre = rectangles.middle(low, high).clip(low, high)
                points.append(np.where(most <= 0, low, np.where(least >= 0, high, centre)))
                looseness.append(np.maximum(-least, most) * (high - low))
            p, q = map(s.lift, points)
            centred = self._value((p, p), (q, q))
            for side, at, slope in zip((x, y), (p, q), slopes, strict=True):
                centred = rules.add(centred, rules.mul(slope, rules.add(side, (-at, -at))))
            top = s.as_floats(centred[0], np.minimum(self._value(x, y)[1], centred[1]))[1]
            always, ever = (end + np.zeros(len(rows)) for end in s.as_floats(*self._gate(x, y)))
        loose = np.where((always > 0)[:, None], np.column_stack(looseness), np.inf)
        return np.where(ever > 0, np.fmin(top, np.inf), -np.inf), np.column_stack(points), loose


class PlaneRatio:
    def __init__(self, target: Surface, proposal: Distribution, wary: bool = False) -> None:
        """If `wary`, a point counts as the best only once ball arithmetic agrees."""
        self._wary = wary
        self.target, self.proposal, self.g = target, proposal, proposal._curve
        self.tree = self.g.tree
        self._balls: _Bounds | None = None
        self._floats = None if self.tree is None else _Bounds(target, self.tree, FLOATS)
        (low, high), ((a, b), (c, d)) = self.g.support, target.support()
        self.region = (max(a, low), min(b, high)), (max(c, low), min(d, high))

    def __reduce__(self) -> tuple[type, tuple[Surface, Distribution, bool]]:
        return PlaneRatio, (self.target, self.proposal, self._wary)

    @quiet
    def at_draws(self, points: Array) -> Array:
        x, y = points.T.copy()
        return self.target._log_height(x, y) - self.g.inside(x) - self.g.inside(y)

    @quiet
    def __call__(self, points: Array) -> Array:
        """A lower bound within the region; −∞ where rounding leaves the ratio unknown."""
        x, y = points.T.copy()
        if bounds := self._floats:
            logs = bounds.floor(x, y)
        else:
            f, across, up = self.target._log_height(x, y), self.g.inside(x), self.g.inside(y)
            logs = f - across - up - 1e-15 * (np.abs(f) + np.abs(across) + np.abs(up))
            logs = np.where(np.minimum(across, up) < self.g.floor, -np.inf, logs)
        return np.where(np.abs(logs) < np.inf, logs, -np.inf)

    def best_of(self, x: Array, y: Array, reach: float = 1e300) -> Peak:
        points = np.column_stack([x.ravel(), y.ravel()]).clip(*np.transpose(self.region))
        logs = self(points := points.clip(-reach, reach))
        if self._wary:
            logs = self._verified(points, logs)
        best = int(np.argmax(logs))
        return Peak(float(logs[best]), (float(points[best, 0]), float(points[best, 1])))

    def _verified(self, points: Array, logs: Array) -> Array:
        """From the highest down until one stands; −∞ for the others."""
        order, kept = np.argsort(-logs), np.full(len(logs), -np.inf)
        for start in range(0, len(order), 8):
            checkpoint()
            rows = order[start : start + 8]
            kept[rows] = np.where(self.refutes(points[rows], logs[rows]), -np.inf, logs[rows])
            if kept[rows].max() > -np.inf or logs[rows[-1]] == -np.inf:
                break
        return kept

    def refutes(self, points: Array, logs: Array | float) -> Array:
        """Whether values in float64 come of overflow or underflow, as ball arithmetic shows."""
        return refuted(logs, self._in_balls().at(points)[1])

    def confirms(self, peak: Peak) -> bool:
        """Whether ball arithmetic shows that f/g is about that high there."""
        if self.tree is None:
            return False
        low, _ = self._in_balls().at(np.array([peak.point]))
        return bool(low[0] >= peak.value - 1e-3 * (1 + abs(peak.value)))

    def _in_balls(self) -> _Bounds:
        assert self.tree
        self._balls = self._balls or _Bounds(self.target, self.tree, balls())
        return self._balls

    def starts(self) -> list[tuple[Array, Array]]:
        """Wherever the cubature found anything going on, and points strewn over many scales."""
        cells = self.target._cells
        x, y = cubature.nodes(cells.rows[np.argsort(-cells.peak)])
        strewn = [rectangles.strewn(self.region, reach, 4000) for reach in (10, 1e4, NEAR)]
        return [(x[:, 2, 0], y[:, 0, 3]), *strewn]

    def search(self) -> Peak:
        best, *others = (self.best_of(*start, NEAR) for start in self.starts())
        for other in others:
            best = other if other.value > best.value + 1e-12 else best
        return self.climbed(best, NEAR)

    def climbed(self, peak: Peak, reach: float = 1e300) -> Peak:
        """Move to the best of a cloud around the point; the cloud shrinks as the moves do."""
        cloud = np.array(rectangles.strewn(((-1.0, 1.0), (-1.0, 1.0)), 1, 500))
        size = 0.5
        for _ in range(70):
            checkpoint()
            centre = np.array(peak.point)[:, None]
            unit = size * np.hypot(1, centre)
            x, y = centre + unit * cloud
            found = self.best_of(x, y, reach)
            moved = np.abs((np.array(found.point)[:, None] - centre) / unit).max()
            improved = found.value > peak.value + 1e-15
            size = min(size * (1.5 if improved and moved > 0.7 else 0.3), 0.9)
            peak = found if improved else peak
            if size < 1e-16:
                break
        return peak

    def branch(self, peak: Peak) -> tuple[Peak, float, Array]:
        """Cut each rectangle whose bound is over the best value yet; give peak, bound, tiling."""
        bounds, budget = self._floats, _FLOAT_BOXES
        assert bounds and self.tree
        rows = rectangles.tiling(self.region, al.add(self.target._tree, self.tree), 1e300)
        kept: list[Array] = []
        high = -math.inf
        while len(rows):
            checkpoint()
            budget -= len(rows)
            ceiling, points, loose = bounds.ceiling(rows)
            peak = max(peak, self.best_of(*points.T), key=lambda found: found.value)
            along = _worth_cutting(rows, loose)
            wanted = (ceiling > peak.value + GAP / 2) & along.any(axis=1)
            room = max(min(budget // 16, 500), 0) if len(kept) < 90 else 0
            nearness = -np.arcsinh(np.abs(rows)).sum(axis=1)
            wanted = boxes.largest(
                wanted, np.minimum(ceiling, peak.value + 1e3) + nearness / 1e9, room
            )
            kept.append(rows[~wanted])
            high = max(high, ceiling[~wanted].max(initial=-np.inf))
            rows = rectangles.halved(rows[wanted], along[wanted])
        return peak, float(high), np.vstack(kept)

    def proved_bound(self, rows: Array) -> float:
        """The same tiling bounded again in ball arithmetic; ∞ if that would take too long."""
        bounds, high = self._in_balls(), -math.inf
        if len(rows) * bounds.size > BALL_STEPS:
            return math.inf
        for start in range(0, len(rows), 32):
            checkpoint()
            high = max(high, float(bounds.ceiling(rows[start : start + 32])[0].max()))
        return high


@quiet
def _worth_cutting(rows: Array, loose: Array) -> Array:
    """The axis that loosens the bound more; or, where slopes say nothing, the longer one."""
    can = rectangles.divisible(rows)
    known = np.isfinite(loose).all(axis=1, keepdims=True)
    size = np.where(known, loose, rectangles.widths(rows)) * can
    return can & (size >= size.max(axis=1, keepdims=True) / 4)
