"""F⁻¹ as a table: a polynomial in u on each of many pieces, found through a guide table.

The construction follows Derflinger, Hörmann and Leydold's PINV. Points are placed in x, where F
can be computed, and x is interpolated in u; a piece is kept once |F(x) − u| is small between them.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from samplers.cancel import checkpoint
from samplers.distributions.base import Distribution
from samplers.distributions.table import Table
from samplers.methods.fast import DEGREE
from samplers.numbers import Array, quiet
from samplers.numerics import boxes

RESOLUTION = 1e-10
"""The most that |F(x) − u| may be."""

_NODES = (1 - np.cos(np.pi * np.arange(DEGREE + 1) / DEGREE)) / 2
_TAIL = 1e-9
"""Each tail of this area is left out of the table, to be solved to full relative accuracy."""
_MOST_PIECES, _MOST_STEPS = 2**16, 2**19


@dataclass(frozen=True, eq=False)
class QuantileTable:
    edges: Array
    """From 0 to 1: piece i serves edges[i] < u ≤ edges[i + 1]."""
    coefficients: Array
    """A row for each piece, in powers of u − edges[i], highest first; NaN if it has none."""

    @cached_property
    def guide(self) -> Array:
        """For each of many equal cells of u, the first piece that reaches into it."""
        cells = 2 ** min(max(len(self.edges).bit_length() + 3, 12), 18)
        return self._search(np.arange(cells + 1) / cells).astype(np.int32)

    def _search(self, u: Array) -> Array:
        return np.searchsorted(self.edges[1:-1], u)

    def piece(self, u: Array) -> Array:
        piece = self.guide.take((u * (len(self.guide) - 1)).astype(np.intp)).astype(np.intp)
        later = np.flatnonzero(u > self.edges.take(piece + 1))
        piece[later] = self._search(u[later])
        return piece

    def __call__(self, u: Array, compiled: bool = False) -> Array:
        if compiled:
            from samplers.methods.fast.quantile_kernel import invert

            invert(self.edges, self.guide, self.coefficients, u, x := np.empty(len(u)))
            return x
        piece = self.piece(u)
        return _horner(self.coefficients.take(piece, axis=0).T, u - self.edges.take(piece))


def _horner(coefficients: Array, t: Array) -> Array:
    result = coefficients[0].copy()
    for coefficient in coefficients[1:]:
        result = result * t + coefficient
    return result


def staircase(values: Array, totals: Array) -> QuantileTable:
    """`totals` is F at each value, and ends at 1."""
    return QuantileTable(np.append(0.0, totals), np.array(values, dtype=float)[:, None])


def quick_cdf(target: Distribution, x: Array) -> Array:
    """F to about 1e-14, without the extra work that gives far tails their relative accuracy."""
    if not target._tabulates_by_quadrature:
        return target.cdf(x)
    logs = target._cumulative.log_tail(x.ravel(), upper=False, far_too=False)
    return np.exp(logs).reshape(x.shape)


@quiet
def quick_quantile(target: Distribution, area: Array, upper: bool = False) -> Array:
    """Points with about these areas in one tail, without the cost of solving to the last digit."""
    if not target._tabulates_by_quadrature or target.discrete:
        return (target.isf if upper else target.ppf)(area).clip(-1e300, 1e300)
    found, sign, rows = target._cumulative, -1 if upper else 1, np.arange(len(area))
    totals, level = sign * (found.above if upper else found.below), sign * np.log(area)
    piece = np.searchsorted(totals, level).clip(1, len(totals) - 1)
    low, high = (found.edges[i].clip(-1e300, 1e300) for i in (piece - 1, piece))
    for _ in range(6):
        x = np.column_stack([low, boxes.between(low, high, np.arange(1, 48) / 48, False), high])
        logs = found.log_tail(x[:, 1:-1].ravel(), upper, far_too=False).reshape(len(area), -1)
        passed = np.sum(sign * logs < level[:, None], axis=1)
        low, high = x[rows, passed], x[rows, passed + 1]
    return low if upper else high


def tabulate(target: Distribution) -> QuantileTable:
    if isinstance(target, Table):
        return staircase(target._values, target._below[1:])
    low, middle = quick_quantile(target, np.array([_TAIL, 0.5]))
    (high,) = quick_quantile(target, np.array([_TAIL]), upper=True)
    if not target.discrete:
        return _interpolated(target, low, high)
    first = max(low, middle - _MOST_STEPS / 2)
    values = np.arange(first - 1, min(high, first + _MOST_STEPS) + 1)
    totals = np.maximum.accumulate(_running_totals(target, values))
    return staircase(np.concatenate([[np.nan], values[1:], [np.nan]]), np.append(totals, 1.0))


@quiet
def _running_totals(target: Distribution, values: Array) -> Array:
    """F at consecutive integers. For many, it is found at every 64th and filled in from f."""
    if len(values) <= 4096:
        return quick_cdf(target, values)
    later = values[0] + 1 + np.arange(math.ceil(len(values) / 64) * 64).reshape(-1, 64)
    anchors = quick_cdf(target, np.append(values[0], later[:, -1]))
    sums = np.cumsum(target.pdf(later), axis=1)
    totals = anchors[:-1, None] + np.diff(anchors)[:, None] * np.nan_to_num(sums / sums[:, -1:])
    return np.append(anchors[0], totals)[: len(values)]


@quiet
def _interpolated(target: Distribution, low: float, high: float) -> QuantileTable:
    """The survey's boxes come first, so that no narrow mode or gap lies unseen inside a piece."""
    left, right = boxes.tile(low, high, target._survey.steps.left, discrete=False)
    done: list[tuple[Array, ...]] = []
    room = _MOST_PIECES - len(left)
    while len(left):
        checkpoint()
        start, mass, coefficients, holds = _fit(target, left, right)
        again = ~holds & (mass > RESOLUTION / 10) & boxes.divisible(left, right, False)
        again = boxes.largest(again, mass, max(room // 4, 0) if len(done) < 60 else 0)
        coefficients[~holds] = np.nan
        done.append((left[~again], start[~again], coefficients[~again]))
        room -= 2 * int(again.sum())
        left, right, _ = boxes.split(left[again], right[again], 3, discrete=False)
    left, start, coefficients = map(np.concatenate, zip(*done, strict=True))
    order = np.argsort(left)
    edges = np.concatenate([[0.0], start[order], quick_cdf(target, np.array([high])), [1.0]])
    tails = np.full((1, DEGREE + 1), np.nan)
    return QuantileTable(
        np.maximum.accumulate(edges), np.vstack([tails, coefficients[order], tails])
    )


def _fit(target: Distribution, left: Array, right: Array) -> tuple[Array, Array, Array, Array]:
    """Each piece's first u, its mass and its polynomial, and whether that passed the check."""
    x = left + _NODES[:, None] * (right - left)
    x[-1] = right
    u = quick_cdf(target, x)
    t, mass = u - u[0], u[-1] - u[0]
    coefficients = _through(t, x)
    # An interpolant strays most about halfway between its nodes.
    between = (t[:-1] + t[1:]) / 2
    guess = _horner(coefficients[:, None], between)
    error = np.abs(quick_cdf(target, np.nan_to_num(guess).clip(left, right)) - u[0] - between)
    grain = mass / (right - left) * np.spacing(np.maximum(np.abs(left), np.abs(right)))
    holds = (error <= RESOLUTION / 8 + grain) & (guess >= x[:-1]) & (guess <= x[1:])
    # Where F hardly rises between two nodes there may be a gap, and no draw must fall in it.
    even = np.diff(t, axis=0).min(axis=0) > mass / 100
    return u[0], mass, coefficients.T.copy(), holds.all(axis=0) & even


def _through(t: Array, x: Array) -> Array:
    """The polynomials with x[i] at t[i], a column each, by Newton's divided differences."""
    c = x.copy()
    for k in range(1, len(c)):
        c[k:] = (c[k:] - c[k - 1 : -1]) / (t[k:] - t[:-k])
    for k in range(len(c) - 2, -1, -1):
        c[k:-1] -= t[k] * c[k + 1 :]
    return np.where(np.abs(c) < math.inf, c, np.nan)[::-1]
