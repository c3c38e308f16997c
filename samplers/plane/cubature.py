"""The volume under a density in x and y, by Gauss's rule on rectangles cut where it matters.

A rectangle is cut if the rule's highest terms are large, or if interval bounds leave room for
mass that its points did not see. The rule works in t = asinh x, where power tails decay fast.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from samplers.cancel import checkpoint
from samplers.numbers import Array, Parallel, log_sum, quiet
from samplers.numerics import boxes
from samplers.plane import rectangles

REACH = 1e30
ORDER = 6
_NODES, _WEIGHTS = legendre.leggauss(ORDER)
_LOG_WEIGHTS = np.log(np.outer(_WEIGHTS, _WEIGHTS) / 4)
TO_LEGENDRE = legendre.legvander(_NODES, ORDER - 1) * (2 * np.arange(ORDER) + 1)
"""Takes the masses at a side's nodes to the Legendre series of their density, whose mean is 1."""
_NEGLIGIBLE = math.log(1e-7)

LogHeight = Callable[[Array, Array], Array]
Ceiling = Callable[[Array], tuple[Array, Array]]
"""Rectangles -> an upper bound of log f on each, and whether an edge of the region may cross it."""


@dataclass(frozen=True)
class Cells(Parallel):
    rows: Array
    logs: Array
    """The log mass at each node: rectangle, then x, then y."""
    log_mass: Array
    log_errors: Array
    """A column for each axis."""
    peak: Array
    hidden: Array
    """The bound of log f, where it is far above every node; else −∞."""

    @quiet
    def error(self) -> float:
        """An estimate of the volume's relative error. Along an edge, cells err alike."""
        errors = np.exp(self.log_errors - log_sum(self.log_mass))
        return float(max(np.sqrt(np.sum(errors**2)), np.sum(errors) / 3))

    @quiet
    def unseen(self) -> float:
        """How much volume the bounds leave room for between the nodes, relatively."""
        area = np.log(self.rows[:, 1::2] - self.rows[:, ::2]).sum(axis=1)
        # Bounds are loose over many scales, and wherever they are far above all that was seen.
        sizes = np.abs(self.rows)
        near, far = (extreme(sizes[:, ::2], sizes[:, 1::2]) for extreme in (np.minimum, np.maximum))
        credible = (self.hidden < self.peak.max() + 2) & (far < 10 + 4 * near).all(axis=1)
        return float(np.exp(log_sum((self.hidden + area)[credible]) - log_sum(self.log_mass)))


def nodes(rows: Array) -> tuple[Array, Array]:
    """x and y, shaped to broadcast against each other."""
    t = np.arcsinh(rows)[:, :, None]
    places = np.sinh(t[:, ::2] + (t[:, 1::2] - t[:, ::2]) * (_NODES + 1) / 2)
    places = places.clip(rows[:, ::2, None], rows[:, 1::2, None])
    return places[:, 0, :, None], places[:, 1, None, :]


@quiet
def log_weights(rows: Array) -> Array:
    x, y = nodes(rows)
    area = np.log(rectangles.widths(rows)).sum(axis=1)[:, None, None]
    return area + np.log(np.hypot(1, x)) + np.log(np.hypot(1, y)) + _LOG_WEIGHTS


def _measure(log_f: LogHeight, ceiling: Ceiling, rows: Array) -> Cells:
    high, on_edge = ceiling(rows)
    rows, on_edge, high = (each[high > -np.inf] for each in (rows, on_edge, high))
    heights = log_f(*nodes(rows))
    heights = np.where(heights < np.inf, heights, -np.inf)  # a node on a pole has no volume
    logs, peak = heights + log_weights(rows), heights.max(axis=(1, 2), initial=-np.inf)
    log_mass = log_sum(logs.reshape(len(rows), ORDER * ORDER), axis=1)
    shares = np.nan_to_num(np.exp(logs - log_mass[:, None, None]))
    rough = [
        np.abs(s @ TO_LEGENDRE[:, -2:]).sum(axis=(1, 2)) for s in (shares.swapaxes(1, 2), shares)
    ]
    # An edge that passes outside all the nodes can still cut off a few percent.
    errors = np.log(np.column_stack(rough) / 30 + 0.01 * on_edge[:, None]) + log_mass[:, None]
    return Cells(rows, logs, log_mass, errors, peak, np.where(high > peak + 2, high, -np.inf))


@quiet
def integrate(log_f: LogHeight, ceiling: Ceiling, rows: Array, most: int) -> Cells:
    cells, searches = _measure(log_f, ceiling, rows), most // 8
    for _ in range(110):
        checkpoint()
        can = rectangles.divisible(cells.rows)
        errors = np.where(can, cells.log_errors, -np.inf)
        total, worst = log_sum(cells.log_mass), errors.max(axis=1, initial=-np.inf)
        wanted = worst > max(total + _NEGLIGIBLE, worst.max(initial=-np.inf) - 3)
        wanted = boxes.largest(wanted, worst, max((most - len(worst)) // 6, 0))
        suspect = _suspects(cells, can[:, 0] | can[:, 1], total, min(searches, 120))
        searches -= int(suspect.sum())
        if not (chosen := wanted | suspect).any():
            break
        along = can & (suspect[:, None] | (errors > worst[:, None] - 1.5))
        parts = rectangles.halved(cells.rows[chosen], along[chosen])
        cells = Cells._join([cells[~chosen], _measure(log_f, ceiling, parts)])
    return cells


def _suspects(cells: Cells, divisible: Array, total: float, most: int) -> Array:
    """Far out the bounds are often useless, so the nearer suspects come first."""
    rows = cells.rows
    area = np.log(rows[:, 1::2] - rows[:, ::2]).sum(axis=1)
    wanted = divisible & (cells.hidden + area > total + _NEGLIGIBLE + 2)
    distance = np.arcsinh(np.minimum(np.abs(rows[:, ::2]), np.abs(rows[:, 1::2])).max(axis=1))
    height = np.minimum(cells.hidden, max(cells.peak.max(initial=-np.inf), -1e9) + 20)
    priority = height + np.log(rectangles.widths(rows)).sum(axis=1) - 2 * distance
    return boxes.largest(wanted, priority, most)
