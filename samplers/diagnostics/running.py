"""A histogram and moments that grow with each `add`."""

from __future__ import annotations

import math

import numpy as np

from samplers.distributions.base import Distribution
from samplers.numbers import Array, quiet


class Histogram:
    """Equal bins over a range. Draws outside it count toward the total, so heights stay true.

    If `logarithmic`, they are equal in log x: the width is in decades, and the density per decade.
    """

    def __init__(
        self, low: float, high: float, bins: int, discrete: bool = False, logarithmic: bool = False
    ) -> None:
        low, high = (math.log10(low), math.log10(high)) if logarithmic else (low, high)
        width = (high - low) / bins
        if discrete:  # each bin holds the same number of integers, and narrow ranges one each
            low, width = math.ceil(low) - 0.5, 1 if high - low <= 150 else math.ceil(width)
            bins = max(math.ceil((high - low) / width), 1)
        even = low + width * np.arange(bins + 1)
        self.edges: Array = 10**even if logarithmic else even
        self.width, self._start, self._logarithmic = width, low, logarithmic
        self.counts: Array = np.zeros(bins, dtype=np.int64)
        self.total = 0

    @quiet
    def add(self, x: Array) -> None:
        bins = len(self.counts)
        place = ((np.log10(x) if self._logarithmic else x) - self._start) / self.width + 1
        index = np.fmin(np.maximum(place, 0), bins + 1).astype(np.intp)  # NaN falls outside
        self.counts += np.bincount(index, minlength=bins + 2)[1:-1]
        self.total += len(x)

    def density(self) -> Array:
        return self.counts / (max(self.total, 1) * self.width)

    def chances(self, target: Distribution) -> Array:
        """The probability of each bin under `target`."""
        return np.maximum(np.diff(target.cdf(self.edges)), 0.0)


class Moments:
    """Mean and variance by Chan's pairwise update, which is stable far from zero."""

    def __init__(self) -> None:
        self.count = 0
        self._mean = self._squares = 0.0

    @quiet
    def add(self, x: Array) -> None:
        if not len(x):
            return
        mean, total = float(x.mean()), self.count + len(x)
        shift = mean - self._mean
        self._squares += (
            float(np.square(x - mean).sum()) + self.count * len(x) / total * shift * shift
        )
        self._mean += shift * len(x) / total
        self.count = total

    @property
    def mean(self) -> float:
        return self._mean if self.count else math.nan

    @property
    def variance(self) -> float:
        return self._squares / (self.count - 1) if self.count > 1 else math.nan
