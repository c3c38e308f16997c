"""A density drawn by hand: heights from 0 to 1 at evenly spaced points."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from explorer.model.formatting import rounded
from explorer.model.tallies import Range
from samplers import Distribution
from samplers.data import Points, from_sequences
from samplers.diagnostics import bulk, log_ceiling
from samplers.numbers import Array

POINTS = 201
_TALLEST = 0.8


@dataclass(frozen=True, eq=False)
class Sketch:
    span: Range
    heights: Array

    @classmethod
    def of(cls, density: Distribution | None, ends: Range | None = None) -> Sketch:
        """Its shape, to draw over. The page is blank if there is none, or it is discrete."""
        if density is None or density.discrete or not np.isfinite(density.log_mass):
            return cls((0.0, 1.0), np.zeros(POINTS))
        ends = ends or density.support()
        low, high = ends if np.isfinite(ends).all() else bulk(density)
        span = rounded(low, high - low, 1), rounded(high, high - low, 1)
        logs = density.logpdf(x := np.linspace(*span, POINTS))
        return cls(
            span, np.minimum(_TALLEST * np.exp((logs - log_ceiling(x, logs)).clip(max=1)), 1)
        )

    @property
    def x(self) -> Array:
        return np.linspace(*self.span, POINTS)

    @property
    def is_blank(self) -> bool:
        return not np.round(self.heights, 4).any()

    def stroked(self, start: tuple[float, float], stop: tuple[float, float]) -> Sketch:
        """With a straight stroke in place of the stretch that it crosses."""
        x, y = np.array([start, stop]).T
        at = np.rint((x - self.span[0]) / np.ptp(self.span) * (POINTS - 1)).astype(int)
        crossed = np.arange(max(at.min(), 0), min(at.max() + 1, POINTS))
        heights, order = self.heights.copy(), np.argsort(at, kind="stable")
        heights[crossed] = np.interp(crossed, at[order], y[order]).clip(0, 1)
        return replace(self, heights=heights)

    def smoothed(self) -> Sketch:
        weights = np.hanning(11)
        padded = np.pad(self.heights, 5, mode="edge")
        return replace(self, heights=np.convolve(padded, weights / weights.sum(), "valid"))

    def cleared(self) -> Sketch:
        return replace(self, heights=np.zeros(POINTS))

    def points(self) -> Points:
        """Rounded, so that they read well in a saved file and in copied code."""
        x = [rounded(value, float(np.ptp(self.span)), 6) for value in self.x.tolist()]
        return from_sequences(x, np.round(self.heights, 4))
