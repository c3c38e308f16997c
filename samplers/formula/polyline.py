"""A function that is straight between given points, as one operation of a canonical tree.

Its extremes over any interval are at the ends or at the points between, so its bounds need no
search. Only the value at an end is rounded, and that is rounded outward.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from hashlib import blake2b

import numpy as np

from samplers.formula.arithmetic import Floats, Interval
from samplers.formula.tree import Node
from samplers.numbers import Array, quiet

_ROUNDING = 2.0**-50
"""Eight roundings' worth. A height takes five, and a slope three, with nothing to cancel."""
_UNDERFLOW = 2e-323
_MOST_BREAKS = 16


class Extremes:
    """The least and the greatest of any run of some numbers, from a pyramid of pairwise ones."""

    def __init__(self, values: Array) -> None:
        self._levels = [(values, values)]
        while len(self._levels[-1][0]) > 1:
            low, high = self._levels[-1]
            even, odd = slice(0, -1, 2), slice(1, None, 2)
            self._levels.append(
                (np.minimum(low[even], low[odd]), np.maximum(high[even], high[odd]))
            )

    def within(self, start: Array, stop: Array) -> tuple[Array, Array]:
        """For flat arrays of slices. An empty one gives ∞ and −∞."""
        least, most = np.full(len(start), np.inf), np.full(len(start), -np.inf)
        rows = np.arange(len(start))
        for low, high in self._levels:
            rows, start, stop = (part[start < stop] for part in (rows, start, stop))
            if not len(rows):
                break
            least[rows] = np.minimum(least[rows], np.minimum(low[start], low[stop - 1]))
            most[rows] = np.maximum(most[rows], np.maximum(high[start], high[stop - 1]))
            start, stop = (start + 1) // 2, stop // 2
        return least, most


class Pieces(ABC):
    """The `value` of a node whose `op` is "pieces". It is continued level beyond its ends."""

    x: Array
    """Rising. A value that is given twice is a jump, where the function takes its later height."""

    @abstractmethod
    def __call__(self, x: Array) -> Array: ...

    @abstractmethod
    def over(self, a: Array, b: Array) -> tuple[Array, Array]:
        """Bounds on the exact function, from a to b, for flat arrays."""

    def piece(self, x: Array) -> Array:
        return np.asarray((np.searchsorted(self.x, x, "right") - 1).clip(0, len(self.x) - 2))

    @quiet
    def enclosed(self, system: Floats, u: Interval) -> Interval:
        outward = zip(u, system.as_floats(*u), strict=True)
        a, b = np.broadcast_arrays(*(_as_float(system, end, wide) for end, wide in outward))
        low, high = self.over(a.ravel(), b.ravel())
        return system.lift(low.reshape(a.shape)), system.lift(high.reshape(a.shape))


def _as_float(system: Floats, end: Array, outward: Array) -> Array:
    """An end that is a float needs no rounding, which a steep piece would magnify."""
    nearest = np.asarray(end).astype(float)
    return np.where(system.lift(nearest) == end, nearest, outward)


class Polyline(Pieces):
    """Through points with no negative height, and no jump at either end."""

    def __init__(self, x: Array, y: Array) -> None:
        self.x, self.y = x, y
        self._digest = blake2b(x.tobytes() + y.tobytes(), digest_size=16).hexdigest()

    def __str__(self) -> str:
        return self._digest

    def of(self, u: Node) -> Node:
        return Node("pieces", (u,), self)

    def __call__(self, x: Array) -> Array:
        return self.on(self.piece(x), np.clip(x, self.x[0], self.x[-1]))

    def on(self, piece: Array, x: Array) -> Array:
        """As a weighted mean of the two heights, which keeps its digits beside a zero."""
        left, right = self.x[piece], self.x[piece + 1]
        before, after = (right - x) / (right - left), (x - left) / (right - left)
        return np.asarray(self.y[piece] * before + self.y[piece + 1] * after)

    def over(self, a: Array, b: Array) -> tuple[Array, Array]:
        ends = np.stack([a, b]).clip(self.x[0], self.x[-1])
        piece = self.piece(ends)
        heights, beside = self.on(piece, ends), (self.y[piece], self.y[piece + 1])
        floor, ceiling = np.minimum(*beside), np.maximum(*beside)
        slack = _ROUNDING * heights + _UNDERFLOW * (1 + ceiling)
        low, high = self._extremes.within(piece[0] + 1, piece[1] + 1)
        return (
            np.minimum(low, np.maximum(heights - slack, floor).min(axis=0)),
            np.maximum(high, np.minimum(heights + slack, ceiling).max(axis=0)),
        )

    @cached_property
    def _extremes(self) -> Extremes:
        return Extremes(self.y)

    @cached_property
    def slope(self) -> Slope:
        return Slope(self)

    @cached_property
    def breaks(self) -> list[float]:
        """The first few points where it jumps, or leaves zero."""
        alive = np.pad(self.y > 0, 1)
        leaves = ~alive[1:-1] & (alive[:-2] | alive[2:])
        places = np.append(self.x[1:][np.diff(self.x) == 0], self.x[leaves])
        return [float(x) for x in places[:_MOST_BREAKS]]


class Slope(Pieces):
    """A polyline's derivative between its ends: infinite at a jump."""

    @quiet
    def __init__(self, line: Polyline) -> None:
        self.x, self._name = line.x, f"slope of {line}"
        self._slopes = np.diff(line.y) / np.diff(line.x)
        self._extremes = Extremes(self._slopes)

    def __str__(self) -> str:
        return self._name

    def __call__(self, x: Array) -> Array:
        return np.asarray(self._slopes[self.piece(x)])

    def over(self, a: Array, b: Array) -> tuple[Array, Array]:
        low, high = self._extremes.within(self.piece(a), self.piece(b) + 1)
        low, high = low.clip(max=1e308), high.clip(min=-1e308)
        return (
            low - (_ROUNDING * np.abs(low) + _UNDERFLOW * (low != 0)),
            high + (_ROUNDING * np.abs(high) + _UNDERFLOW * (high != 0)),
        )
