"""The distribution of x alone, or of y, from the cells of a cubature."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from samplers.distributions.base import Distribution, Reading
from samplers.distributions.curves import FunctionCurve
from samplers.numbers import Array, log_sum, quiet
from samplers.plane.cubature import TO_LEGENDRE, Cells, nodes

_KNOTS = 3000
_FAR = 1e12


class _Polyline:
    """The log of a density that is known by its mean between each two knots."""

    def __init__(self, knots: Array, totals: Array) -> None:
        self.x, self.y = knots[:-1] / 2 + knots[1:] / 2, np.diff(totals) / np.diff(knots)

    @quiet
    def __call__(self, x: Array) -> Array:
        return np.log(np.interp(x, self.x, self.y))


class Marginal(Distribution):
    """Its CDF is integrated at a few thousand knots, and is straight between them."""

    @quiet
    def __init__(self, cells: Cells, axis: int, text: str) -> None:
        total = log_sum(cells.log_mass)
        masses = np.exp(cells.logs - total).sum(axis=2 - axis)
        self._nodes = nodes(cells.rows)[axis].reshape(masses.shape), masses
        held = cells.log_mass > total - 28
        self._knots, self._totals = _cdf(cells.rows[held, 2 * axis : 2 * axis + 2], masses[held])
        hints = np.interp(np.linspace(0, 1, 41), self._totals, self._knots).tolist()
        ends = float(self._knots[0]), float(self._knots[-1])
        curve = FunctionCurve(_Polyline(self._knots, self._totals), ends, False, hints)
        curve.name = "xy"[axis]
        super().__init__(curve, Reading(f"{curve.name} in {text}"))

    @property
    def log_mass(self) -> float:
        return 0.0

    @cached_property
    def _moments(self) -> tuple[float, float]:
        """A moment that is mostly made far out is taken not to exist."""
        x, masses = self._nodes
        far, mean = np.abs(x) > _FAR, float(np.sum(x * masses))
        first, second = np.abs(x) * masses, (x - mean) ** 2 * masses
        if first[far].sum() > 1e-3 * first.sum():
            return math.nan, math.nan
        return mean, math.inf if second[far].sum() > 1e-3 * second.sum() else float(second.sum())

    def _log_tail(self, x: Array, upper: bool) -> Array:
        below = np.interp(x, self._knots, self._totals)
        return np.log(1 - below if upper else below)

    def _solve(self, p: Array, upper: bool) -> Array:
        return np.interp(1 - p if upper else p, self._totals, self._knots)


def _cdf(sides: Array, masses: Array) -> tuple[Array, Array]:
    """A cell adds all its mass to the knots beyond it, and an integrated share to those in it."""
    edges, t = np.unique(sides), np.arcsinh(sides)
    parts = max(_KNOTS // len(edges), 2)
    inner = np.linspace(np.arcsinh(edges[:-1]), np.arcsinh(edges[1:]), parts + 1)[1:-1]
    knots = np.union1d(edges, np.sinh(inner).clip(edges[0], edges[-1]))
    first, last = np.searchsorted(knots, sides.T)
    totals = np.cumsum(np.bincount(last, masses.sum(axis=1), len(knots)))
    counts = last - first - 1
    cell = np.repeat(np.arange(len(sides)), counts)
    knot = np.arange(len(cell)) + np.repeat(first + 1 - (np.cumsum(counts) - counts), counts)
    place = 2 * (np.arcsinh(knots)[knot] - t[cell, 0]) / (t[cell, 1] - t[cell, 0]) - 1
    series = legendre.legint((masses @ TO_LEGENDRE).T / 2, lbnd=-1)
    shares = legendre.legval(np.nan_to_num(place), series[:, cell], tensor=False)
    totals += np.bincount(knot, shares, len(knots))
    return knots, np.minimum(np.maximum.accumulate(totals) / totals[-1], 1.0)
