"""Rectangles as rows (x0, x1, y0, y1). They are cut evenly in asinh, which suits every scale."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from samplers.distributions.regions import REACH
from samplers.formula.calculus import breaks, centres
from samplers.formula.tree import Node
from samplers.numbers import Array, Range
from samplers.numerics import boxes
from samplers.plane.trees import Limits, exchanged

Region = tuple[Range, Range]
_MOST_CUTS = 24
_SHARES = (0.5, 0.4871)
"""Cut unequally, or a rule's nodes would lie exactly on the common edge y = x."""


def tiling(region: Region, tree: Node, reach: float, cuts: Iterable[float] = ()) -> Array:
    """The region out to `reach`, cut first wherever algebra sees a break or a bump."""
    sides = []
    for (low, high), own in zip(region, (tree, exchanged(tree)), strict=True):
        marks = [0.0, *cuts, *[*breaks(own), *centres(own)][:_MOST_CUTS]]
        sides.append(np.column_stack(boxes.tile(max(low, -reach), min(high, reach), marks, False)))
    across, up = sides
    return np.hstack([np.repeat(across, len(up), axis=0), np.tile(up, (len(across), 1))])


def interiors(rows: Array) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
    """The first and last float along each side. Edges have no mass, and are left out."""
    x, y = (boxes.first_and_last(rows[:, i], rows[:, i + 1], False) for i in (0, 2))
    return x, y


def widths(rows: Array) -> Array:
    """In asinh, a column for each axis."""
    t = np.arcsinh(rows)
    return t[:, 1::2] - t[:, ::2]


def divisible(rows: Array) -> Array:
    """A column for each axis."""
    low, high = rows[:, ::2], rows[:, 1::2]
    return high - low > 64 * np.spacing(np.maximum(np.abs(low), np.abs(high)))


def middle(low: Array, high: Array, share: float = 0.5) -> Array:
    start, stop = np.arcsinh(low), np.arcsinh(high)
    far_apart = np.sinh(start + share * (stop - start))
    return np.where(stop - start > 0.1, far_apart, low + share * (high - low))


def halved(rows: Array, along: Array) -> Array:
    """Each rectangle cut in two along each axis that its row of `along` marks."""
    for axis in (0, 1):
        cut = along[:, axis]
        first, second = rows[cut], rows[cut]
        centre = middle(first[:, 2 * axis], first[:, 2 * axis + 1], _SHARES[axis])
        first[:, 2 * axis + 1] = second[:, 2 * axis] = centre
        rows, along = (
            np.vstack([rows[~cut], first, second]),
            np.vstack([along[~cut], *[along[cut]] * 2]),
        )
    return rows


def hull(condition: Node) -> Region | None:
    """A rectangle outside which the condition certainly fails. Each side narrows the others."""
    limits, region = Limits(condition), [[-REACH, REACH], [-REACH, REACH]]
    for _ in range(4):
        before = str(region)
        for axis, side in ((0, 0), (0, 1), (1, 0), (1, 1)):
            region[axis][side] = _shaved(limits, region, axis, side)
            if region[axis][0] >= region[axis][1]:
                return None
        if str(region) == before:
            break
    (a, b), (c, d) = ([_tidy(end) for end in ends] for ends in region)
    return ((a, b), (c, d)) if a < b and c < d else None


def _shaved(limits: Limits, region: list[list[float]], axis: int, side: int) -> float:
    """Move one side inward past the slabs on which the condition fails, 64 at a time."""
    outer, inner = (_rank(region[axis][end]) for end in (side, 1 - side))
    other = np.float64(region[1 - axis][0]), np.float64(region[1 - axis][1])
    while abs(inner - outer) > 1:
        first = outer + (1 if inner > outer else -1)
        ranks = [outer, *(first + (inner - first) * k // 64 for k in range(65))]
        cuts = np.copysign(np.abs(np.array(ranks)).view(float), ranks)
        slabs = np.minimum(cuts[:-1], cuts[1:]), np.maximum(cuts[:-1], cuts[1:])
        possible = limits(other, slabs)[1] if axis else limits(slabs, other)[1]
        if not len(alive := np.flatnonzero(np.broadcast_to(possible, 65) > 0)):
            return float(cuts[-1])
        outer, inner = ranks[alive[0]], ranks[alive[0] + 1]
    return math.copysign(float(np.int64(abs(outer)).view(float)), outer)


def _rank(x: float) -> int:
    """Floats in order, as consecutive integers."""
    rank = int(np.float64(abs(x)).view(np.int64))
    return -rank if x < 0 else rank


def _tidy(end: float) -> float:
    """Outward rounding leaves the edge of x² + y² < 1 a few floats beyond 1."""
    if not 1e-150 < abs(end) < REACH:
        return math.copysign(math.inf, end) if abs(end) >= REACH else 0.0
    short = float(f"{end:.12g}")
    return short if abs(short - end) <= 16 * math.ulp(end) else end


def strewn(region: Region, reach: float, count: int) -> tuple[Array, Array]:
    """Points spread evenly in asinh over the region, out to `reach` from its nearest to zero."""
    index, sides = np.arange(1, count + 1), []
    # Multiples of the plastic number's inverse powers fill a square evenly.
    for (low, high), stride in zip(region, (0.7548776662466927, 0.5698402909980532), strict=True):
        near = min(max(low, 0), high)
        start, stop = np.arcsinh([max(low, near - reach), min(high, near + reach)])
        sides.append(np.sinh(start + (index * stride % 1) * (stop - start)).clip(low, high))
    return sides[0], sides[1]
