"""Pearson's chi-square test against the target, on cells of about equal probability."""

from __future__ import annotations

import math

import numpy as np

from samplers.distributions.base import Distribution
from samplers.numbers import Array, counts_between

_LEAST_EXPECTED = 10
_TAILS = 10.0 ** np.arange(-6, -2)
_LEVELS = np.concatenate([_TAILS, np.arange(1, 64) / 64, 1 - _TAILS[::-1]])
"""The outer cells are small, so that a long run notices a lost tail."""


class GoodnessOfFit:
    def __init__(self, target: Distribution) -> None:
        cuts = np.unique(target.ppf(_LEVELS))
        self._cuts: Array = cuts[np.isfinite(cuts)]
        self._chances: Array = np.diff(target.cdf(self._cuts), prepend=0.0, append=1.0)
        self.counts: Array = np.zeros(len(self._chances), dtype=np.int64)

    def add(self, x: Array) -> None:
        # Sorting the draws is several times as fast as searching the cuts for each.
        self.counts += counts_between(self._cuts, x)

    def p_value(self) -> float:
        """NaN until there are enough draws. Neighbouring cells are pooled to expect 10 each."""
        from scipy.special import chdtrc

        expected = self._chances * self.counts.sum()
        starts, held = [0], 0.0
        for index, cell in enumerate(expected.tolist(), 1):
            held += cell
            if held >= _LEAST_EXPECTED:
                starts.append(index)
                held = 0.0
        if len(starts) < 3:
            return math.nan
        observed, pooled = (
            np.add.reduceat(cells, starts[:-1]) for cells in (self.counts, expected)
        )
        return float(chdtrc(len(pooled) - 1, np.sum((observed - pooled) ** 2 / pooled)))
