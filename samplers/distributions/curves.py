"""An unnormalised log density with bounds over intervals: what every method works from."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from samplers.distributions import regions
from samplers.distributions.recentre import recentred
from samplers.formula.calculus import breaks, centres
from samplers.formula.intervals import Bounds, Enclosure
from samplers.formula.tree import Node, walk
from samplers.formula.values import Values
from samplers.numbers import Array, quiet
from samplers.numerics import boxes

UNDERFLOW = math.log(1e-290)
"""The `floor` of a density that is computed as it stands, and not in logs."""
MOST_PEAKS = 200
"""The most peaks of a function that a survey starts from."""
MOST_LISTED = 5_000_000
"""The most integers at which f is evaluated one by one."""


def repeats(tree: Node) -> bool:
    """Whether it has waves or steps that recur, and so may have more detail than any survey."""
    return any(node.op in ("floor", "sin", "cos", "besselj_wave") for node in walk(tree))


class Curve(ABC):
    """log f as written, on `support`."""

    tree: Node | None = None
    """Its expression tree. Without one, bounds are only sampled and nothing can be proved."""

    sharp_tree: Node | None = None
    """The same, but accurate even where `tree` loses digits that have next to no mass."""

    heights: Node | None = None
    """The tree of f itself, whose bounds are the tighter where a minimum's log has branches."""

    floor = -math.inf
    """Below this value, log f may be underflow and not the truth."""

    features: Sequence[float] = ()
    """Sorted points at which f is known to change, such as the values of a table."""

    turns: Array = np.empty(0)
    """Every point at which f turns from rising to falling or back, if they are known."""

    corners: Array = np.empty(0)
    """Every point at which a measured curve bends. No rule of quadrature may span one."""

    repeats = False
    """Whether f has waves or steps that recur."""

    def __init__(self, support: tuple[float, float], discrete: bool, name: str = "x") -> None:
        self.support = support
        self.discrete = discrete
        self.name = name
        self.reach = regions.reach_of(discrete)

    @abstractmethod
    def inside(self, x: Array) -> Array:
        """log f at points known to be in the support."""

    @abstractmethod
    def bounds(self, first: Array, last: Array) -> Enclosure: ...

    @abstractmethod
    def landmarks(self) -> list[float]:
        """Points at which to cut the line first: breaks, poles and likely peaks."""

    def guides(self) -> list[float]:
        """More points at which to cut it, which say where the mass is and nothing else."""
        return []

    def overflows(self, x: float) -> bool:
        """Whether the value at x is not to be trusted, because a term of it overflows."""
        return False

    def __call__(self, x: Array) -> Array:
        """log f anywhere."""
        low, high = self.support
        valid = (x >= low) & (x <= high) & np.isfinite(x)
        if self.discrete:
            valid &= x == np.floor(x)
        if valid.all():
            return self.inside(x)
        result = np.where(np.isnan(x), np.nan, -np.inf)
        result[valid] = self.inside(x[valid])
        return result

    def sharp(self, x: Array) -> Array:
        """log f anywhere, as accurately as it is known."""
        return self(x)

    def span(self) -> tuple[float, float]:
        return regions.clamp(*self.support, self.reach)

    def sampled_bounds(self, first: Array, last: Array) -> Enclosure:
        """An estimate from nine points a box, widened by how much they bend."""
        values = self.inside(boxes.between(first, last, np.linspace(0, 1, 9), self.discrete))
        with np.errstate(invalid="ignore"):
            bend = np.nan_to_num(np.abs(np.diff(values, 2)), nan=0, posinf=np.inf).max(axis=1)
            margin = np.minimum(bend, 2.0) + 1e-12
        low, high = values.min(axis=1) - margin, values.max(axis=1) + margin
        return Enclosure(low, high, 64 * bend, np.zeros_like(low))


class TreeCurve(Curve):
    tree: Node

    def __init__(
        self, tree: Node, support: tuple[float, float], discrete: bool, name: str = "x"
    ) -> None:
        super().__init__(support, discrete, name)
        self.tree = regions.restrict(recentred(tree, support, discrete), support, discrete)
        self.sharp_tree: Node = self.tree
        self._values = Values(self.tree)
        self.repeats = repeats(self.tree)
        self._sharper: TreeCurve | None = None

    def sharpen(self, tree: Node, blurred: Sequence[tuple[float, float]]) -> None:
        """Take `tree` for values within those ranges and for ratios; draws do not depend on it."""
        self._sharper = TreeCurve(tree, self.support, self.discrete)
        self.sharp_tree, self._blurred = self._sharper.tree, blurred

    def sharp(self, x: Array) -> Array:
        logs = self(x)
        if self._sharper is not None:
            for low, high in self._blurred:
                if (there := (x > low) & (x < high)).any():
                    logs = np.array(logs)
                    logs[there] = self._sharper(x[there])
        return logs

    @cached_property
    def _bounds(self) -> Bounds:
        return Bounds(self.tree)

    def inside(self, x: Array) -> Array:
        return np.fmax(self._values(x), -np.inf)  # ∞ − ∞ arises only where terms overflow

    def bounds(self, first: Array, last: Array) -> Enclosure:
        return self._bounds(first, last)

    def landmarks(self) -> list[float]:
        return [*breaks(self.tree), *centres(self.tree)]


class FunctionCurve(Curve):
    """A log density that can only be evaluated."""

    def __init__(
        self,
        log_density: Callable[[Array], Array],
        support: tuple[float, float],
        discrete: bool,
        hints: Sequence[float] = (),
    ) -> None:
        super().__init__(support, discrete)
        self.reach = min(self.reach, 1e30)  # further out, powers in ordinary code overflow
        self._log_density = log_density
        self._hints = [float(hint) for hint in hints]

    def inside(self, x: Array) -> Array:
        return np.fmax(self._log_density(x), -np.inf)

    def bounds(self, first: Array, last: Array) -> Enclosure:
        return self.sampled_bounds(first, last)

    def landmarks(self) -> list[float]:
        middle = len(self._hints) // 2  # a symmetric density may have a pole or a kink there
        return [*self._hints[middle : middle + 1], *self._peaks]

    def guides(self) -> list[float]:
        return self._hints

    @property
    def _peaks(self) -> list[float]:
        return [float(v) for v in self._maxima[:, :MOST_PEAKS].ravel()]

    @cached_property
    @quiet
    def _maxima(self) -> Array:
        """The local maxima on a dense grid, highest first: between rows of their neighbours."""
        low, high = self.span()
        scales = np.concatenate([np.geomspace(1e-12, 1e-2, 2000), np.geomspace(1e-2, 1e9, 40_000)])
        even = np.linspace(max(low, -100), min(high, 100), 20_001)
        x = np.concatenate([scales, -scales, even, np.linspace(low, high, 20_001)])
        x = np.unique(np.round(x) if self.discrete else x)
        x = x[(x > low) & (x < high)]
        y = self.inside(x)
        peaks = 1 + np.flatnonzero((y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:]))
        # Where f is nearly flat, rounding makes a staircase whose every step looks like a peak.
        beside = np.minimum(y[peaks + 1], y[np.minimum(peaks + 2, len(y) - 1)])
        peaks = peaks[~(y[peaks] - beside < 1e-13 * (1 + np.abs(y[peaks])))]
        peaks = peaks[np.argsort(-y[peaks] - np.log(x[peaks + 1] - x[peaks - 1]))]
        return np.asarray(x[peaks + np.array([[-1], [0], [1]])])
