"""The multinomial: each count is a binomial of the trials that are still left."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import build
from samplers.errors import InputError
from samplers.methods.multivariate.base import VectorSampler, VectorTrace, checked_array, require
from samplers.methods.recipes import ingredients
from samplers.methods.recipes.chain import family_text
from samplers.methods.recipes.ingredients import Uniforms
from samplers.numbers import EXACT_INTEGERS, Array, quiet, show, whole_number


def multinomial(u: Uniforms, trials: Array, weights: Array) -> Array:
    """Share out `trials` among categories. Each column of them has its own row of `weights`."""
    onward = np.cumsum(weights[:, ::-1], axis=1)[:, ::-1]  # added from the end: nothing cancels
    left, counts = trials.ravel(), []
    for j in range(weights.shape[1] - 1):
        p, q = (np.tile(w / onward[:, j], len(trials)) for w in (weights[:, j], onward[:, j + 1]))
        counts.append(ingredients.binomial(u, left, p, q))
        left = left - counts[-1]
    return np.column_stack([*counts, left]).reshape(len(trials), weights.size)


_IN_TURN = 8
"""Up to this many categories are dealt one after another; more are halved again and again."""


class Multinomial(VectorSampler[VectorTrace]):
    """Counts of `n` trials among categories: each is a binomial of the trials still left.

    Parameters
    ----------
    n : int
        The number of trials, from 0 to 2**53.
    p : array_like
        The chance of each category. They add up to 1, to within 1e-6.

    Raises
    ------
    InputError
        If `n` is not a count, or `p` is not a list of chances.

    Notes
    -----
    `sample` gives int64 rows. A trace has the further column `uniforms`, the number used.

    Examples
    --------
    >>> import samplers
    >>> counts = samplers.Multinomial(10**9, [0.5, 0.3, 0.2]).sample(4, rng=1)
    >>> print(counts.shape, counts.sum(axis=1))
    (4, 3) [1000000000 1000000000 1000000000 1000000000]
    """

    _dtype = np.int64

    def __init__(self, n: int, p: ArrayLike) -> None:
        self._n = whole_number(n, "The number of trials", 0, EXACT_INTEGERS)
        chances = checked_array(p, "p")
        require((chances >= 0) & (chances <= 1 + 1e-6), chances, "p", "between 0 and 1")
        if abs((total := math.fsum(chances)) - 1) > 1e-6:
            raise InputError(f"p must add up to 1, not {show(total, 9)}. Divide it by its sum.")
        self._p, self._shape = chances / total, chances.shape

    def _marginal(self, index: int) -> Distribution:
        return build(family_text("binomial", self._n, self._p[index]))

    def _moments(self) -> tuple[Array, Array]:
        return self._n * self._p, self._n * (np.diag(self._p) - np.outer(self._p, self._p))

    @quiet
    def _attempts(self, count: int, rng: np.random.Generator) -> VectorTrace:
        size = self._dimension
        ways, levels = (size, 1) if size <= _IN_TURN else (2, (size - 1).bit_length())
        chances = np.pad(self._p, (0, ways**levels - size))
        counts, used = np.full((count, 1), float(self._n)), np.zeros(count, dtype=np.int64)
        for level in range(levels):
            groups = ways**level
            u = Uniforms(rng, count * groups, kept=1)
            counts = multinomial(u, counts, chances.reshape(groups, ways, -1).sum(axis=2))
            used += u.used.reshape(count, groups).sum(axis=1)
        return VectorTrace(counts[:, :size].astype(np.int64), np.ones(count, dtype=bool), used)
