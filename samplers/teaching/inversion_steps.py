"""Inversion taken apart: Newton's steps for one u, a truncation's squeeze, and counts of atoms."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from samplers.diagnostics.outline import bulk, padded
from samplers.distributions.base import Distribution
from samplers.distributions.table import Table
from samplers.methods.base import Trace
from samplers.methods.fast.quantile_table import RESOLUTION, QuantileTable, quick_cdf
from samplers.methods.grid import Grid
from samplers.methods.inversion import Inversion, QuantileSampler
from samplers.numbers import Array, Range, counts_between, quiet

_Level = TypeVar("_Level", float, Array)
_MOST_STEPS = 60


def tail_area(target: Distribution, x: ArrayLike, survivor: bool) -> Array:
    """F(x), or S(x) = 1 − F(x), to the accuracy that a picture needs."""
    below = quick_cdf(target, np.atleast_1d(np.asarray(x, dtype=float)))
    return 1 - below if survivor else below


def from_above(sampler: QuantileSampler) -> QuantileSampler:
    """The twin that solves S(x) = u."""
    return sampler._from_above()


def is_from_above(sampler: QuantileSampler) -> bool:
    return sampler._survivor


def inverted(sampler: QuantileSampler, u: float) -> float:
    """The x for one u. A typed u is often exactly a stair's height, and then stays on it."""
    has_stairs = isinstance(sampler, Grid) or sampler.target.discrete
    level = u + (1e-13 if sampler._survivor else -1e-13) * has_stairs
    return float(sampler._invert(np.array([level]))[0])


def by_position(target: Distribution) -> Distribution | None:
    """For a table of labels or fractions, the same weights on 0, 1, 2, …"""
    return target._by_position() if isinstance(target, Table) and not target._is_plain else None


def inversion_range(target: Distribution) -> Range:
    """Where to look at its CDF."""
    if not isinstance(target, Table):
        return padded(bulk(target, 1e-3), target.discrete)
    values = target._values
    margin = max(0.04 * np.ptp(values), 0.7 * min(np.diff(values), default=abs(values[0]) or 1))
    return float(values[0] - margin), float(values[-1] + margin)


class GridStairs(NamedTuple):
    """The CDF of a grid's draws, or their survivor function."""

    points: Array
    levels: Array
    """The height before the first point, and after each."""
    error: float
    worst: float
    """The point at which the error is that large."""

    @classmethod
    def of(cls, grid: Grid) -> GridStairs:
        assert grid._inverse
        levels = 1 - grid._inverse.edges if grid._survivor else grid._inverse.edges
        return cls(grid._axes[0], levels, grid.error, grid._worst)


class _Quick(Distribution):
    """The same distribution, with quantiles read from a sampler's table."""

    def __init__(self, target: Distribution, inverse: QuantileTable) -> None:
        super().__init__(target._curve, target._reading)
        self._target, self._inverse = target, inverse
        self._cumulative, self._moments = target._cumulative, target._moments

    def _log_tail(self, x: Array, upper: bool) -> Array:
        return self._cumulative.log_tail(x, upper, far_too=False)

    def _solve(self, p: Array, upper: bool) -> Array:
        x = self._inverse(1 - p if upper else p)
        if (unsolved := np.isnan(x)).any():
            x[unsolved] = self._target._solve(p[unsolved], upper)
        return x


def quickened(sampler: QuantileSampler) -> Distribution:
    """The sampler's target; where it is integrated, good to 1e-10 but quick enough for a drag."""
    if isinstance(sampler, Inversion) and sampler._inverse and type(sampler.target) is Distribution:
        return _Quick(sampler.target, sampler._inverse)
    return sampler.target


@dataclass(frozen=True)
class NewtonStep:
    x: float
    area: float
    """F(x), or S(x)."""
    bracket: Range
    """Where the root is known to lie, once x has been tried."""
    tangent: bool
    """Whether x is where the last tangent met u, and not the middle of the last bracket."""


@quiet
def newton_steps(target: Distribution, u: float, span: Range, survivor: bool) -> list[NewtonStep]:
    """Solve F(x) = u from the middle of `span`, widened first until it brackets the root."""
    level = 1 - u if survivor else u
    low, high = _widened(target, level, span)
    steps, x, tangent, last_move = [], low / 2 + high / 2, False, math.inf
    for _ in range(_MOST_STEPS):
        excess = float(tail_area(target, x, survivor=False)[0]) - level
        low, high = (low, x) if excess >= 0 else (x, high)
        steps.append(NewtonStep(x, u - excess if survivor else u + excess, (low, high), tangent))
        newton = float(x - excess / np.float64(target.pdf(x)))
        tangent = low < newton < high and abs(newton - x) < last_move
        onward = newton if tangent else low / 2 + high / 2
        if abs(excess) <= RESOLUTION or not low < onward < high:
            break
        x, last_move = onward, abs(onward - x)
    return steps


def _widened(target: Distribution, level: float, span: Range) -> Range:
    (low, high), (start, stop) = span, target.support()
    start, stop, stride = max(start, -1e300), min(stop, 1e300), span[1] - span[0]
    for doubling in range(50):
        below, above = tail_area(target, [low, high], survivor=False)
        if below <= level <= above:
            break
        low, high = (low - stride, low) if below > level else (high, high + stride)
        stride = min(stride * 2 * (doubling + 1), 1e300)
    return max(low, start), min(high, stop)


@dataclass(frozen=True)
class Truncation:
    """Truncation as a map of u onto v = base + share·u, a level of the uncut F or S."""

    base: float = 0.0
    log_share: float = 0.0

    @classmethod
    def of(cls, whole: Distribution, cut: Distribution, survivor: bool) -> Truncation:
        if cut is whole:
            return cls()
        low, high = cut.support()
        base = whole.sf(high) if survivor else whole.cdf(np.nextafter(low, -np.inf))
        return cls(float(base), min(cut.log_mass - whole.log_mass, 0.0))

    def __call__(self, u: _Level) -> _Level:
        return self.base + math.exp(self.log_share) * u

    def undone(self, v: float) -> float:
        return (v - self.base) / max(math.exp(self.log_share), 1e-300)


def atoms_in(target: Distribution, span: Range, most: int = 600) -> Array:
    """A discrete target's values in a range; evenly thinned if there are more than `most`."""
    if isinstance(target, Table):
        return target._values[(target._values >= span[0]) & (target._values <= span[1])]
    low, high = target.support()
    first, last = math.ceil(max(span[0], low)), math.floor(min(span[1], high))
    return np.unique(np.round(np.linspace(first, last, max(min(last - first + 1, most), 0))))


class AtomCounts:
    """How often each of some rising values was drawn."""

    def __init__(self, values: Array) -> None:
        self.values = values
        self.counts: Array = np.zeros(len(values), dtype=np.int64)

    def add(self, rows: Trace) -> None:
        self.counts += counts_between(self.values, rows.x)[:-1]

    def shares(self) -> Array:
        return self.counts / max(int(self.counts.sum()), 1)
