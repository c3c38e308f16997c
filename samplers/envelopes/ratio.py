"""log f − log g, and a numerical search for its largest value."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from samplers.distributions.base import Distribution
from samplers.formula import algebra as al
from samplers.formula.intervals import Bounds
from samplers.formula.logs import log_ratio
from samplers.formula.tree import Node
from samplers.formula.values import Values
from samplers.numbers import Array, quiet
from samplers.numerics import boxes
from samplers.numerics.peaks import climb


@dataclass(frozen=True)
class Growth:
    """f/g grows without limit toward `point`, which may be infinite, from `side` of it."""

    point: float
    side: int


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
        if self.f.tree is not None and self.g.tree is not None:
            self.tree = log_ratio(self.f.tree, self.g.tree)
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
        first, last = boxes.first_and_last(left, right, self.discrete)
        x = np.unique(boxes.between(first, last, np.linspace(0, 1, 7), self.discrete))
        return x if self.discrete else x[~np.isin(x, self.landmarks)]

    def peak(self) -> tuple[float, float]:
        """The highest point found, and the ratio there."""
        return climb(self, self.points, self.discrete, avoid=self.landmarks)

    def growth(self) -> Growth | None:
        low, high = self.support
        ways = [Growth(end, side) for end, side in ((high, -1), (low, 1)) if math.isinf(end)]
        for point in [] if self.discrete else self.landmarks:
            ways += [Growth(point, side) for side in (1, -1) if point != (low, high)[side > 0]]
        return next((way for way in ways if self._grows(way)), None)

    def _approach(self, way: Growth, depth: Array) -> Array:
        """Each unit of depth halves the distance to a pole, or doubles it outward."""
        if math.isinf(way.point):
            centre, spread = self.target._survey.bulk()
            x = centre - way.side * spread * 2.0**depth
        else:
            x = way.point + way.side * (abs(way.point) or 1.0) * 2.0**-depth
        return np.clip(np.round(x) if self.discrete else x, *self.support)

    @quiet
    def _grows(self, way: Growth) -> bool:
        """A limit is approached in shrinking steps; a power or even a logarithm keeps its pace."""
        if math.isinf(way.point):
            reach = min(self.f.reach, self.g.reach)
            deepest = min(math.log2(reach) - math.log2(self.target._survey.bulk()[1]), 1000)
        else:
            deepest = 48 if way.point else 1000 if self.tree is not None else 100
        if self.tree is None or self(self._approach(way, np.array([deepest])))[0] == -np.inf:
            deepest = self._trusted_depth(way, deepest)
        if deepest <= 0:
            return False
        depths = deepest * (
            np.array([[1 / 4], [1 / 2], [11 / 12], [1]]) - np.linspace(0, 1 / 48, 64)
        )
        windows = np.sort(self(self._approach(way, depths)), axis=1)
        early, middle, late, last = windows[:, -1]
        if last == np.inf:
            return True
        # If the ratio oscillates, each window's crest is found only to within this scatter.
        scatter = np.nan_to_num(middle - windows[1, -8], posinf=0.0)
        rise = last - middle
        if not rise > 1e-7 + 3 * scatter:
            return False
        return bool(rise >= 0.7 * (middle - early) and last - late >= 0.05 * rise)

    def _trusted_depth(self, way: Growth, deepest: float) -> float:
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
