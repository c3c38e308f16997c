"""log f − log g, and a numerical search for its largest value."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from samplers.cancel import checkpoint
from samplers.distributions.base import Distribution
from samplers.envelopes.findings import refuted
from samplers.formula import algebra as al
from samplers.formula.arithmetic import balls
from samplers.formula.intervals import Bounds
from samplers.formula.rounding import log_ratio
from samplers.formula.tree import Node
from samplers.formula.values import Values
from samplers.numbers import Array, quiet
from samplers.numerics import boxes
from samplers.numerics.growth import Approach, crests_grow, windows
from samplers.numerics.peaks import climb

_VAST = 2**2**17


@dataclass(frozen=True)
class Growth(Approach):
    """f/g grows without limit on this approach."""

    confirmed: bool = False
    """Whether ball arithmetic shows the rise, so that it is not rounding."""


def _lost(value: Array, error: Array) -> Array:
    return np.asarray(error > 1e-6 + 1e-3 * np.abs(value))


class Ratio:
    def __init__(self, target: Distribution, proposal: Distribution) -> None:
        self.target, self.proposal = target, proposal
        self.f, self.g = target._curve, proposal._curve
        self.discrete = target.discrete
        self.support = (
            max(self.f.support[0], self.g.support[0]),
            min(self.f.support[1], self.g.support[1]),
        )
        self.tree: Node | None = None
        self._plain: Values | None = None
        if self.f.tree and self.g.tree:
            sharp = self.f.sharp_tree or self.f.tree, self.g.sharp_tree or self.g.tree
            self.tree = log_ratio(*sharp, self.support, self.discrete)
            difference = al.sub(self.f.tree, self.g.tree)
            self._careful, self._plain = Values(self.tree), Values(difference)
            self._bounds = [Bounds(tree, with_slope=False) for tree in (self.tree, difference)]

    @quiet
    def at_draws(self, x: Array) -> Array:
        """The ratio at points drawn from g: −∞ or NaN, which reject, where f is zero."""
        if self._plain is None:
            return np.asarray(self.f(x) - self.g.inside(x))
        logs = self._plain(x)
        if self.f.support[0] > self.g.support[0] or self.f.support[1] < self.g.support[1]:
            logs = np.where((x >= self.support[0]) & (x <= self.support[1]), logs, -np.inf)
        return logs

    @quiet
    def __call__(self, x: Array) -> Array:
        """The ratio within the common support; −∞ where rounding leaves it unknown."""
        return self._from_functions(x) if self.tree is None else self._from_trees(x)

    def _from_trees(self, x: Array) -> Array:
        """A search for the highest value would otherwise find the largest rounding error."""
        values = np.fmax(self._careful(x), -np.inf)
        low, high = self._bounds[0].plain(x, x)
        blurred = (high - low > 1e-10 + 1e-13 * np.abs(values)) | (high == np.inf)
        if self.discrete and blurred.any():
            # An integer that sits on a jump, as in floor(k/5), has wide bounds but an exact value.
            beside = self._bounds[0].plain(*[x + boxes.OFF_INTEGER] * 2)
            blurred &= ~((beside[1] - beside[0] < 1e-10) | (beside[1] == -np.inf))
        if blurred.any():
            other = self._bounds[1].plain(x[blurred], x[blurred])
            low, high = np.fmax(low[blurred], other[0]), np.fmin(high[blurred], other[1])
            values[blurred] = np.where(_lost(low, high - low), -np.inf, low)
        # Among subnormal numbers rounding is coarser than the bounds allow for.
        return np.where((x != 0) & (np.abs(x) < 1e-305), -np.inf, values)

    def _from_functions(self, x: Array) -> Array:
        f, g = self.f.inside(x), self.g.inside(x)
        rounding = 8e-16 * (abs(f) + abs(g))
        unknown = ((f > -750) & (f < self.f.floor)) | ((g > -750) & (g < self.g.floor))
        unknown |= (g == -np.inf) | (f == np.inf) | _lost(f - g, rounding)
        return np.where(unknown, -np.inf, np.fmax(f - g - rounding, -np.inf))

    @property
    def in_balls(self) -> Ratio:
        """The same ratio, slowly, with no overflow or underflow and twice the digits."""
        return _BallRatio(self.target, self.proposal)

    def enclosure(self, x: Array) -> tuple[Array, Array]:
        """Bounds on the ratio at a flat array of points, in ball arithmetic."""
        assert self.tree is not None
        bounds, parts = Bounds(self.tree, balls(), with_slope=False), []
        for start in range(0, len(x), bounds.batch):
            checkpoint()
            parts.append(bounds.plain(*[x[start : start + bounds.batch]] * 2))
        low, high = map(np.concatenate, zip(*parts, strict=True))
        return low, high

    @quiet
    def is_blurred(self, x: float) -> bool:
        """Whether cancellation has cost the ratio most of its digits at x."""
        low, high = self._bounds[0].plain(np.array([x]), np.array([x]))
        return bool(high[0] - low[0] > 1e-6 + 1e-12 * abs(low[0]) or high[0] == np.inf)

    @cached_property
    def spread(self) -> float:
        return self.target._survey.bulk()[1]

    @cached_property
    def landmarks(self) -> list[float]:
        found = {*self.target._survey.landmarks, *self.proposal._survey.landmarks}
        return sorted(x for x in found if self.support[0] <= x <= self.support[1])

    @cached_property
    def points(self) -> Array:
        """Where to look: wherever either survey found anything going on."""
        cuts = np.concatenate([d._survey.steps.left for d in (self.target, self.proposal)])
        low, high = self.f.span()
        low, high = max(low, self.support[0]), min(high, self.support[1])
        left, right = boxes.tile(low, high, cuts, self.discrete)
        x = boxes.points_in(left, right, np.linspace(0, 1, 7), self.discrete)
        return x if self.discrete else x[~np.isin(x, self.landmarks)]

    def peak(self) -> tuple[float, float]:
        """The highest point found, and the ratio there."""
        touch, value = climb(self, self.points, self.discrete, avoid=self.landmarks)
        if self.tree is None and not self.discrete:
            # Of two points a few floats apart, rounding can make one a peak and hide the true one.
            # The first search stands unless it is beaten, which keeps the draws for a seed.
            x = self.points[np.diff(self.points, append=np.inf) > 1e-12 * np.abs(self.points)]
            other = climb(self, x, False, avoid=self.landmarks)
            return other if other[1] > value + 1e-9 else (touch, value)
        if self.tree is not None and refuted(value, self.enclosure(np.array([touch]))[1]).any():
            return climb(self.in_balls, self.points, self.discrete, avoid=self.landmarks)
        return touch, value

    def growth(self) -> Growth | None:
        low, high = self.support
        ways = [Approach(end, side) for end, side in ((high, -1), (low, 1)) if math.isinf(end)]
        for point in [] if self.discrete else self.landmarks:
            ways += [Approach(point, side) for side in (1, -1) if point != (low, high)[side > 0]]
        found = chain(map(self._growth_along, ways), map(self._growth_beyond_floats, ways))
        return next(filter(None, found), None)

    def _growth_beyond_floats(self, way: Approach) -> Growth | None:
        """x^1.001 overtakes 3x only at 1e477. No draw lies so far out, but no c is valid either."""
        if self.tree is None or math.isfinite(way.point):
            return None
        low, _ = self.enclosure(np.array([-way.side * _VAST], dtype=object))
        return Growth(way.point, way.side, confirmed=True) if low[0] > 1e300 else None

    def _approach(self, way: Approach, depth: Array) -> Array:
        x = way.at(depth, *self.target._survey.bulk()) if math.isinf(way.point) else way.at(depth)
        return np.clip(np.round(x) if self.discrete else x, *self.support)

    @quiet
    def _growth_along(self, way: Approach) -> Growth | None:
        if (deepest := self._deepest(way)) <= 0:
            return None
        x = self._approach(way, windows(deepest))
        logs = self(x)
        if not crests_grow(logs):
            return None
        if self.tree is None:
            return Growth(way.point, way.side)
        low, high = self.enclosure(x[np.arange(len(x)), logs.argmax(axis=1)])
        confirmed = bool(low[-1] > min(high[1], 1e300))
        doubtful = refuted(logs.max(axis=1), high).any() or not confirmed
        if doubtful and not isinstance(self, _BallRatio):
            return self.in_balls._growth_along(way)
        return Growth(way.point, way.side, confirmed)

    def _deepest(self, way: Approach) -> float:
        if math.isinf(way.point):
            reach = min(self.f.reach, self.g.reach)
            deepest = min(math.log2(reach) - math.log2(self.spread), 1000)
        else:
            deepest = 48 if way.point else 1000 if self.tree is not None else 100
        if self.tree is None or self(self._approach(way, np.array([deepest])))[0] == -np.inf:
            return self._trusted_depth(way, deepest)
        return deepest

    def _trusted_depth(self, way: Approach, deepest: float) -> float:
        """How far the ratio can be followed before rounding hides it; 0 if f simply ends."""
        depths = deepest * np.linspace(0, 1, 1500) ** 2
        x = self._approach(way, depths)
        known = np.flatnonzero(self(x) > -np.inf)
        if not len(known):
            return 0.0
        last = known[-1]
        there, beyond = x[last : last + 1], x[last + 1 : last + 2]
        fades = min(self.f.inside(there)[0], self.g.inside(there)[0]) < -300
        return float(depths[last]) if fades or np.all(self.f.inside(beyond) > -np.inf) else 0.0


class _BallRatio(Ratio):
    def _from_trees(self, x: Array) -> Array:
        low, high = self.enclosure(x.ravel())
        known = (low > 1e300) | ~_lost(low, high - low)
        return np.where(known, low, -np.inf).reshape(x.shape)
