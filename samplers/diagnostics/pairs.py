"""Running figures for points in the plane, and where to look at them."""

from __future__ import annotations

import math

import numpy as np

from samplers.diagnostics import outline
from samplers.diagnostics.goodness import GoodnessOfFit
from samplers.diagnostics.running import Moments
from samplers.distributions.base import Distribution
from samplers.numbers import Array, quiet
from samplers.plane.rectangles import Range, Region
from samplers.plane.surface import Surface


class PairMoments:
    def __init__(self, target: Surface) -> None:
        self.x, self.y, self._sum = Moments(), Moments(), Moments()
        self.x_fit, self.y_fit = map(GoodnessOfFit, target._marginals)

    def add(self, points: Array) -> None:
        x, y = points.T
        for tally in (self.x, self.x_fit):
            tally.add(x)
        for tally in (self.y, self.y_fit):
            tally.add(y)
        self._sum.add(x + y)

    @property
    def correlation(self) -> float:
        """From var(x + y) = var x + var y + 2 cov."""
        spread = 2 * math.sqrt(self.x.variance * self.y.variance)
        excess = self._sum.variance - self.x.variance - self.y.variance
        return excess / spread if spread else math.nan


def view(target: Surface, proposal: Distribution) -> Region:
    """The target's bulk, with the proposal's square if that is not much larger."""

    def side(marginal: Distribution) -> Range:
        (low, high), (start, stop) = outline.bulk(marginal, 1e-3), proposal.support()
        room = high - low
        low = start if low - room < start < low else low
        return outline.padded((low, stop if high < stop < high + room else high))

    across, up = map(side, target._marginals)
    return across, up


@quiet
def shades(logs: Array) -> Array:
    """log f on a mesh, as shares of its peak; a pole or spike is clipped so that the rest shows."""
    known = logs[np.isfinite(logs)]
    if not len(known):
        return np.zeros(logs.shape)
    alive = known[known > known.max() - 30]
    return np.exp(
        np.minimum(
            logs - min(known.max(), np.quantile(alive[:: 1 + len(alive) // 9999], 0.99) + 0.7), 0
        )
    )
