"""The highest point of a function, starting from points that already resolve its bumps."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from samplers.numbers import Array
from samplers.numerics import boxes

_CANDIDATES = 12


def climb(
    function: Callable[[Array], Array], x: Array, discrete: bool, avoid: Sequence[float] = ()
) -> tuple[float, float]:
    """Zoom in on the best local maxima among the sorted points `x`; return a place and its value.

    Points in `avoid` are breaks, where one value says nothing about its neighbours.
    """
    y = function(x)
    padded = np.concatenate([[-np.inf], y, [-np.inf]])
    peaks = np.flatnonzero((y >= padded[:-2]) & (y >= padded[2:]))
    peaks = peaks[np.lexsort((np.abs(x[peaks]), -y[peaks]))[:_CANDIDATES]]
    low, high = x[np.maximum(peaks - 1, 0)], x[np.minimum(peaks + 1, len(x) - 1)]
    best, value, rows = x[peaks], y[peaks], np.arange(len(peaks))
    for _ in range(9):
        grid = boxes.between(low, high, np.linspace(0, 1, 33), discrete)
        heights = function(grid)
        if not discrete:
            heights = np.where(np.isin(grid, avoid), -np.inf, heights)
        top = np.argmax(heights, axis=1)
        better = heights[rows, top] > value
        best, value = np.where(better, grid[rows, top], best), np.maximum(heights[rows, top], value)
        low, high = grid[rows, np.maximum(top - 1, 0)], grid[rows, np.minimum(top + 1, 32)]
    # Among equal peaks, such as ±1 for a normal under a Cauchy, the one to the right of zero.
    tied = np.flatnonzero(value >= value.max() - 1e-13)
    winner = tied[np.argmin(np.abs(best[tied]) * np.where(best[tied] < 0, 1.001, 1))]
    return float(best[winner]), float(value.max())


def tops(function: Callable[[Array], Array], low: Array, high: Array) -> tuple[Array, Array]:
    """The place and height of the one peak in each of many brackets, by thirds."""
    for _ in range(40):
        inner = boxes.between(low, high, np.array([1 / 3, 2 / 3]), False).T
        falls = np.greater(*function(inner))
        low, high = np.where(falls, low, inner[0]), np.where(falls, inner[1], high)
    return low, function(low)
