"""log c for many members of a family at once, from the target's values at fixed points.

It is an estimate from below, good to about 0.1%, for plots and for steering a search. Only
`tightest` gives a verdict.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from samplers.cancel import checkpoint
from samplers.distributions.base import Distribution
from samplers.envelopes.proposals.adjustable import ProposalFamily
from samplers.numbers import Array, Reals, quiet
from samplers.numerics import boxes
from samplers.numerics.growth import Approach, rungs_grow

_MOST_POINTS = 1500
_RUNGS = 6


class TargetPoints:
    """Points that resolve the target's body, and ladders toward each end and pole."""

    @quiet
    def __init__(self, target: Distribution) -> None:
        self.target = target
        steps = target._survey.steps
        x = boxes.points_in(steps.left, steps.right, np.array([0, 0.34, 0.67, 1]), target.discrete)
        x = x[self._usable(x)]
        self._peak = float(target._curve.inside(x).max())
        ladders = [rungs for way in self._ways() if (rungs := self._ladder(*way)) is not None]
        self.body = np.unique(np.concatenate([self._thinned(x), *ladders]))
        """Sorted."""
        self.rungs = np.concatenate([[], *(ladder[-_RUNGS:] for ladder in ladders)])
        """The last few points of each ladder, one ladder after another."""

    def _usable(self, x: Array) -> Array:
        curve = self.target._curve
        f = curve(x)
        usable = (f > max(curve.floor, -1e200)) & (f < np.inf)
        for end in [] if curve.discrete else filter(math.isfinite, curve.support):
            usable &= np.abs(x - end) > max(abs(end) * 2.0**-41, 1e-301)
        return usable

    def _thinned(self, x: Array) -> Array:
        """Of each few neighbours the highest, so that no spike is lost."""
        group = -(-len(x) // _MOST_POINTS)
        x = np.pad(x, (0, -len(x) % group), "edge").reshape(-1, group)
        return x[np.arange(len(x)), self.target._curve.inside(x).argmax(axis=1)]

    def _ways(self) -> list[tuple[float, int]]:
        low, high = self.target.support()
        ways = [(low, 1), (high, -1)]
        if self.target.discrete:
            return [way for way in ways if math.isinf(way[0])]
        inner = [p for p in self.target._survey.poles if low < p < high]
        return ways + [(pole, side) for pole in inner[:8] for side in (1, -1)]

    def _ladder(self, point: float, side: int) -> Array | None:
        """Rungs that halve the distance to a point, or double it outward, while f is known."""
        curve, (centre, spread) = self.target._curve, self.target._survey.bulk()

        def at(depth: Array) -> Array:
            x = Approach(point, side).at(depth, centre, spread)
            return np.round(x) if curve.discrete else x

        deepest = 40.0 if point else 990.0 if curve.tree else 100.0
        if math.isinf(point):
            deepest = min(math.log2(min(curve.reach, 1e150)) - math.log2(spread) - 1, 1000)
        depths = deepest * np.linspace(0, 1, 400) ** 2
        known = depths[self._usable(at(depths))]
        if not len(known) or (known[-1] < deepest and curve(at(known[-1:]))[0] > self._peak - 300):
            return None  # f simply ends
        shares = np.append(np.geomspace(1e-3, 0.7, 30), np.linspace(0.75, 1, _RUNGS))
        x = at(known[-1] * shares)
        usable = self._usable(x)
        return x[usable] if usable[-_RUNGS:].all() else None


class Sweep:
    def __init__(self, points: TargetPoints, family: str, moved: bool = True) -> None:
        self.proposals = ProposalFamily(points.target, family, moved)
        self.target, self._curve, self._rungs = points.target, points.target._curve, points.rungs
        self._look_at(points.body)

    def _look_at(self, body: Array) -> None:
        self._body, self._x = body, np.append(body, self._rungs)
        self._f = self._curve(self._x)

    def _ratio(self, values: Sequence[Reals]) -> tuple[Array, Array]:
        """log f − log g, less the most that rounding may have added; and that amount."""
        g = self.proposals.log_pdf(self._x, values)
        rounding = 8e-16 * (np.abs(self._f) + np.minimum(np.abs(g), 1e300))
        return self._f - g - rounding, rounding

    @quiet
    def log_c(self, *values: Reals) -> Array:
        """For each member, of parameters that broadcast together; ∞ where there is no c."""
        ratio, rounding = self._ratio([np.asarray(v, dtype=float)[..., None] for v in values])
        top = np.fmax.reduce(ratio, axis=-1)
        shape, start = (*top.shape, -1, _RUNGS), len(self._body)
        rungs, rounding = ratio[..., start:].reshape(shape), rounding[..., start:].reshape(shape)
        grows = rungs_grow(rungs, rounding).any(axis=-1)
        return np.where(grows | ~(top > -np.inf), np.inf, top)[()]

    def in_parts(self, across: Array, others: Sequence[Reals], place: int) -> Iterator[Array]:
        """log c as the parameter at `place` runs `across`, a few more of its values each time."""
        done = []
        for part in np.array_split(across, 10):
            for value in part:
                checkpoint()
                done.append(self.log_c(*others[:place], value, *others[place + 1 :]))
            yield np.array(done)

    @quiet
    def sharpen(self, values: Sequence[float]) -> None:
        """Add points around the highest peaks of f/g for this member."""
        x = self._body
        y = np.pad(self._ratio(values)[0][: len(x)], 1, constant_values=-np.inf)
        peaks = np.flatnonzero((y[1:-1] >= y[:-2]) & (y[1:-1] > y[2:]))
        peaks = peaks[np.argsort(-y[peaks + 1])[:4]]
        low, high = x[np.maximum(peaks - 1, 0)], x[np.minimum(peaks + 1, len(x) - 1)]
        new = boxes.between(low, high, np.linspace(0, 1, 32), self._curve.discrete).ravel()
        self._look_at(np.union1d(x, new[np.isfinite(self._curve(new))]))

    def noise(self, values: Sequence[float]) -> float:
        """How far rounding blurs log c for this member."""
        ratio, rounding = self._ratio(values)
        return float(rounding[np.nanargmax(ratio)]) + 2e-15
