"""A density that is straight between measured points. Its areas are sums of trapezia."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from samplers.data.points import Points, from_sequences
from samplers.distributions.base import Distribution, Reading
from samplers.distributions.cumulative import Cumulative
from samplers.distributions.curves import TreeCurve
from samplers.distributions.survey import Survey, survey
from samplers.errors import InputError
from samplers.formula import algebra as al
from samplers.formula.polyline import Polyline
from samplers.formula.tree import Node
from samplers.numbers import Array, quiet, show

_MOST_GUIDES = 1024


def tabulated(x: ArrayLike, y: ArrayLike) -> Distribution:
    """A density through measured points: straight between them, and zero outside them.

    Parameters
    ----------
    x : sequence of float
        In any order. Where they are sorted, a value given twice is a jump.
    y : sequence of float
        The heights, on any scale.

    Raises
    ------
    InputError
        If a value is missing, a height is negative, or a repeated x is no jump. It names the row.

    Examples
    --------
    >>> import samplers
    >>> f = samplers.tabulated([0, 1, 3], [0, 2, 0])
    >>> print(f"{f.mean():.4f} {f.cdf(1):.4f} {samplers.check_envelope(f, 'normal(1, 1)').verdict}")
    1.3333 0.3333 proved
    """
    return through(from_sequences(x, y))


def through(points: Points, text: str = "") -> Tabulated:
    """`text` is what it is called."""
    words = f"{len(points.x):,} points"
    low, high = (show(end, 4) for end in points.x[[0, -1]])
    said = f"straight between {words}, from {low} to {high}"
    latex = r"\mathrm{" + said.replace(",", "{,}").replace("-", "{-}").replace(" ", r"\ ") + "}"
    reading = Reading(text or f"a curve through {words}", latex, notes=points.notes)
    return Tabulated(points.x, points.y, reading)


def points_in(density: Tabulated) -> Points:
    return Points(density._line.x, density._line.y)


def _line(x: Array, y: Array) -> Polyline:
    """Without the pieces at each end that have no area."""
    held = np.flatnonzero((np.diff(x) > 0) & ((y[:-1] > 0) | (y[1:] > 0)))
    if not len(held):
        raise InputError("The curve has no area under it: y is zero everywhere.")
    kept = slice(held[0], held[-1] + 2)
    return Polyline(x[kept], y[kept])


class _LineCurve(TreeCurve):
    def __init__(self, line: Polyline) -> None:
        height, (low, high) = line.of(al.X), line.x[[0, -1]].tolist()
        tree = Node("log", (height,))
        if np.any((line.y[:-1] == 0) & (line.y[1:] == 0)):  # so that a gap is seen to be one
            tree = al.where(al.step(height), tree, al.VOID)
        super().__init__(tree, (low, high), discrete=False)
        self.line, self.corners = line, line.x
        rises = np.sign(np.diff(line.y))
        moves = np.flatnonzero(rises)
        self.turns = line.x[moves[1:][np.diff(rises[moves]) != 0]]

    def landmarks(self) -> list[float]:
        return [*self.line.breaks, float(self.line.x[np.argmax(self.line.y)])]

    def guides(self) -> list[float]:
        """The points, or an even choice of them, and the piece that is surest to have some area."""
        x, y = self.line.x, self.line.y
        surest = int(np.argmax(np.diff(x) / np.ptp(x) * np.minimum(y[:-1], y[1:])))
        return [*x[:: 1 + len(x) // _MOST_GUIDES].tolist(), *x[surest : surest + 2].tolist()]


class Tabulated(Distribution):
    @quiet
    def __init__(self, x: Array, y: Array, reading: Reading) -> None:
        self._line = line = _line(x, y)
        super().__init__(_LineCurve(line), reading)
        # In units of the highest point and of the whole width, no product can overflow.
        self._top, self._width = float(line.y.max()), float(line.x[-1] - line.x[0])
        heights = line.y / self._top
        areas = np.diff(line.x) / self._width * (heights[:-1] + heights[1:]) / 2
        self._area = float(areas.sum())
        self._shares = areas / self._area
        below, above = np.cumsum(areas), np.cumsum(areas[::-1])[::-1]
        self._below, self._above = np.append(0, below / below[-1]), np.append(above / above[0], 0)

    def __repr__(self) -> str:
        low, high = map(show, self.support())
        return f"<tabulated: {len(self._line.x):,} points from {low} to {high}>"

    @property
    def log_mass(self) -> float:
        return math.log(self._area) + math.log(self._top) + math.log(self._width)

    @cached_property
    def _survey(self) -> Survey:
        found = survey(self._curve)
        first, middle, third = self.ppf([0.25, 0.5, 0.75]).tolist()
        return replace(found, known_bulk=(middle, third - first))

    @cached_property
    def _cumulative(self) -> Cumulative:
        return _Trapezia(self)

    @cached_property
    @quiet
    def _moments(self) -> tuple[float, float]:
        """A piece is a mixture of two triangles, whose means are a third of the way from an end."""
        x, y = self._line.x, self._line.y / self._top
        width, rising = np.diff(x), np.nan_to_num(y[1:] / (y[:-1] + y[1:]))
        centre = float(self.ppf(0.5))
        means = x[:-1] - centre + width * (1 + rising) / 3
        shift = float(self._shares @ means)
        own = width**2 * (1 + 2 * rising * (1 - rising)) / 18
        return centre + shift, float(self._shares @ (own + (means - shift) ** 2))

    def _tail(self, x: Array, upper: bool) -> Array:
        line = self._line
        piece, x = line.piece(x), x.clip(*self.support())
        end = piece + upper
        mean_height = (line.on(piece, x) / self._top + line.y[end] / self._top) / 2
        part = np.abs(x - line.x[end]) / self._width * mean_height / self._area
        total = np.minimum((self._above if upper else self._below)[end] + part, 1.0)
        return np.where(x == self.support()[not upper], 1.0, total)

    def _log_tail(self, x: Array, upper: bool) -> Array:
        return np.log(self._tail(x, upper))

    def _solve(self, p: Array, upper: bool) -> Array:
        """Across a piece the area is quadratic. This form of its root cannot cancel."""
        x, y = self._line.x, self._line.y
        totals = self._above if upper else self._below
        if upper:
            piece = len(totals) - 1 - np.searchsorted(totals[::-1], p, "right")
        else:
            piece = np.searchsorted(totals, p) - 1
        start, stop = piece + upper, piece + (not upper)
        share = np.minimum((p - totals[start]) / self._shares[piece], 1.0)
        near = 1 / (1 + y[stop] / y[start])
        root = np.sqrt((1 - share) * near**2 + share * (1 - near) ** 2)
        across = np.where(share > 0, share / (near + root), 0.0)
        return np.asarray((x[start] + across * (x[stop] - x[start])).clip(x[piece], x[piece + 1]))

    def _within(self, low: float, high: float) -> Tabulated:
        line, (first, last) = self._line, self.support()
        ends = np.array([max(low, first), min(high, last)])
        if not ends[0] < ends[1]:
            raise InputError(f"The curve has no area from {show(low)} to {show(high)}.")
        start, stop = np.searchsorted(line.x, ends[0], "right"), np.searchsorted(line.x, ends[1])
        heights = line.on(np.array([start - 1, stop - 1]), ends)
        x, y = (
            np.concatenate([new[:1], old[start:stop], new[1:]])
            for new, old in ((ends, line.x), (heights, line.y))
        )
        return Tabulated(x, y, self._reading)


class _Trapezia(Cumulative):
    """What quadrature would tell of the areas, with none."""

    @quiet
    def __init__(self, density: Tabulated) -> None:
        self._density, self.curve, self.end_laws = density, density._curve, []
        self.log_mass, self.error = density.log_mass, 0.0
        even = np.linspace(*density.support(), 257)
        self.edges = np.union1d(density._survey.steps.left, even)
        self.below, self.above = (self.log_tail(self.edges, upper) for upper in (False, True))

    @quiet
    def log_tail(self, x: Array, upper: bool, far_too: bool = True) -> Array:
        return self._density._log_tail(x, upper)
