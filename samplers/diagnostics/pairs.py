"""Running figures for points in the plane, and where to look at them."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from samplers.diagnostics import outline
from samplers.diagnostics.goodness import GoodnessOfFit
from samplers.diagnostics.running import Moments
from samplers.distributions.base import Distribution
from samplers.numbers import Array, Range, quiet
from samplers.plane.rectangles import Region
from samplers.plane.surface import Surface

if TYPE_CHECKING:
    from samplers.envelopes.envelope import Envelope
    from samplers.methods.base import Trace


class PairSummary:
    """Making one is slow. Adding to it, and reading it, are quick."""

    def __init__(self, target: Surface) -> None:
        self.marginals, self.exact_correlation = target._marginals, target._correlation
        self.exact_means = [marginal.mean() for marginal in self.marginals]
        self.attempts = 0
        self.x, self.y, self._sum = Moments(), Moments(), Moments()
        self.x_fit, self.y_fit = map(GoodnessOfFit, self.marginals)
        self.x_fit.p_value()  # loads SciPy now

    def add(self, rows: Trace) -> None:
        self.attempts += len(rows)
        x, y = rows.x.compress(rows.accepted, axis=0).T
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


def plane_view(target: Surface, proposal: Distribution) -> Region:
    """The target's bulk, with the proposal's square if that is not much larger."""

    def side(marginal: Distribution) -> Range:
        (low, high), (start, stop) = outline.bulk(marginal, 1e-3), proposal.support()
        room = high - low
        low = start if low - room < start < low else low
        return outline.padded((low, stop if high < stop < high + room else high))

    across, up = map(side, target._marginals)
    return across, up


def heat_map(envelope: Envelope, region: Region, shape: tuple[int, int]) -> tuple[Array, Array]:
    """f as shares of its peak, and whether it is over h, in rows from the bottom up.

    `shape` counts the cells across and up. Another c for the same mesh costs little.
    """
    shares, log_ratio = _on_mesh(envelope.target, envelope.proposal, region, shape)
    return shares, (log_ratio > envelope.log_c) & (not envelope._holds)


@lru_cache(maxsize=2)
@quiet
def _on_mesh(
    target: Surface, proposal: Distribution, region: Region, shape: tuple[int, int]
) -> tuple[Array, Array]:
    x, y = (np.linspace(*span, 2 * n + 1)[1::2] for span, n in zip(region, shape, strict=True))
    logs = np.broadcast_to(target._log_height(x, y[:, None]), shape[::-1])
    return _shades(logs), logs - proposal._curve(x) - proposal._curve(y[:, None])


def _shades(logs: Array) -> Array:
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
