"""The grid method: weigh evenly spaced points by f, and draw one of them by inversion."""

from __future__ import annotations

from typing import cast

import numpy as np

from samplers.cancel import checkpoint
from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import Source
from samplers.distributions.table import Table
from samplers.errors import InputError
from samplers.methods.fast.quantile_table import QuantileTable, quick_cdf, quick_quantile, staircase
from samplers.methods.inversion import QuantileSampler
from samplers.numbers import Array, quiet, show, show_apart, whole_number
from samplers.plane.reading import either
from samplers.plane.surface import Surface


@quiet
def grid_quantiles(points: Array, log_f: Array) -> QuantileTable:
    """F⁻¹ for these points, each with a chance in proportion to f. Inversion does the rest."""
    top = log_f[log_f < np.inf].max(initial=-np.inf)
    if top == -np.inf:
        raise InputError("The density is zero at every point of the grid. Use more points.")
    weights = np.exp(np.minimum(log_f - top, 0))  # a pole gets the largest finite weight
    totals = np.cumsum(weights)
    return staircase(points, totals / totals[-1])


MOST_POINTS, MOST_ACROSS = 2_000_000, 3000
_TAILS = 10.0 ** -np.array([2, 2.5, 3, 3.5, 4, 5, 6, 8, 10])


class Grid(QuantileSampler):
    """Draw from an approximation of `target` that lives on evenly spaced points.

    Parameters
    ----------
    target : str, Distribution, SciPy distribution, callable or dict
        Text may be a density in x and y. The draws then have shape (n, 2).
    points : int
        How many points the grid has along each axis.

    Attributes
    ----------
    error : float
        The largest gap between the CDF of the draws and the target's. In two dimensions, the
        larger of that gap for x and for y.

    Raises
    ------
    InputError
        If the density is zero at every point of the grid.

    Notes
    -----
    The points are the middles of equal cells. Tails are cut off where reaching further would
    cost more in coarseness than it gains. A trace has the further column `u`.

    Examples
    --------
    >>> import samplers
    >>> sampler = samplers.Grid("uniform(0, 1)", points=4)
    >>> print(sorted(set(sampler.sample(100, rng=1).tolist())), sampler.error)
    [0.125, 0.375, 0.625, 0.875] 0.125
    """

    def __init__(self, target: Source, points: int = 1000) -> None:
        read = either(target)
        self.target = cast("Distribution", read)  # a Surface has all that a sampler asks of it
        if isinstance(read, Surface):
            self._weigh_plane(read, whole_number(points, "The number of points", 2, MOST_ACROSS))
        else:
            self._weigh_line(whole_number(points, "The number of points", 2, MOST_POINTS))

    def _weigh_plane(self, target: Surface, points: int) -> None:
        """The points are numbered column by column, and one uniform picks a number."""
        x, y = self._axes = [_places(marginal, points) for marginal in target._marginals]
        columns = []
        for part in np.array_split(x, 1 + len(x) // 32):
            checkpoint()
            columns.append(target._log_height(part[:, None], y))
        logs, self._shape = np.concatenate(columns).ravel(), (2,)
        self._inverse = grid_quantiles(np.arange(len(logs)), logs)
        chances = np.diff(self._inverse.edges).reshape(len(x), len(y))
        self.error = max(
            _gap(marginal, self._axes[axis], np.cumsum(chances.sum(axis=1 - axis)))[0]
            for axis, marginal in enumerate(target._marginals)
        )
        self._caveat = (
            f"The draws land only on {len(x):,} × {len(y):,} points, and the CDFs of their x and "
            f"y are off by up to {show(self.error, 2)}."
        )

    def _invert(self, u: Array, compiled: bool = False) -> Array:
        chosen = super()._invert(u, compiled)
        if len(self._axes) == 1:
            return chosen
        x, y = self._axes
        column, row = np.divmod(chosen.astype(np.intp), len(y))
        return np.column_stack([x[column], y[row]])

    def _weigh_line(self, points: int) -> None:
        x = _places(self.target, points)
        self._axes, self._inverse = [x], grid_quantiles(x, self.target._curve(x))
        self.error, self._worst = _gap(self.target, x, self._inverse.edges[1:])
        first, last = show_apart(x[0], x[-1])
        self._caveat = (
            f"The draws land only on {len(x):,} points from {first} to {last}, and their CDF is "
            f"off by up to {show(self.error, 2)}."
        )


def _places(target: Distribution, points: int) -> Array:
    if isinstance(target, Table):
        if len(target._values) > points:
            raise InputError(
                f"The table has {len(target._values):,} values, more than the grid has points. "
                "Use more points, or Inversion."
            )
        return target._values
    low, high = _range(target, points)
    if target.discrete:
        return np.arange(low, high + 1, np.ceil((high - low + 1) / points))
    return np.unique(low + (np.arange(points) + 0.5) * ((high - low) / points))


@quiet
def _range(target: Distribution, points: int) -> tuple[float, float]:
    """Balance the tails that are lost against the mass of the heaviest cell."""
    lows, highs = (quick_quantile(target, _TAILS, upper) for upper in (False, True))
    first, third = quick_quantile(target, np.array([0.25, 0.75]))
    cell = (highs - lows + target.discrete) / points
    coarseness = np.where(
        target.discrete & (cell <= 1), 0, cell / (third - first + target.discrete)
    )
    best = np.argmin(coarseness + 100 * _TAILS)
    low, high, (start, stop) = lows[best], highs[best], target.support()
    room = min(high - low, points - 1 - (high - low)) / 2 if target.discrete else high - low
    return start if low - start <= room else low, stop if stop - high <= room else high


def _gap(target: Distribution, x: Array, totals: Array) -> tuple[float, float]:
    """The largest gap between a staircase and F, and where. It is at one side of a step."""
    at = quick_cdf(target, x)
    before = at - target.pdf(x) if target.discrete else at
    gaps = np.maximum(np.abs(totals - at), np.abs(np.append(0, totals[:-1]) - before))
    return float(gaps.max()), float(x[np.argmax(gaps)])
