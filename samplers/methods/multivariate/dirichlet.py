"""The Dirichlet: independent gammas, divided by their sum."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import build
from samplers.errors import InputError
from samplers.methods.multivariate.base import VectorSampler, VectorTrace, checked_array, require
from samplers.methods.recipes import ingredients
from samplers.methods.recipes.chain import family_text
from samplers.methods.recipes.ingredients import Uniforms
from samplers.numbers import Array, quiet


def dirichlet(u: Uniforms, alpha: Array) -> tuple[Array, Array]:
    """The shares, and the gammas behind them, for each row of shapes."""
    shapes, small = alpha.ravel(), np.flatnonzero(alpha < 1)
    body = ingredients.large_gamma(u, shapes + (shapes < 1)).reshape(alpha.shape)
    # Below shape 1, a gamma of shape + 1 is shrunk by u^(1/shape): in logs, lest all underflow.
    log_shrink = np.zeros(alpha.shape)
    log_shrink.flat[small] = np.log(u.among(small)()) / shapes[small]
    scaled = body * np.exp(log_shrink - log_shrink.max(axis=1, keepdims=True))
    return scaled / scaled.sum(axis=1, keepdims=True), body * np.exp(log_shrink)


@dataclass(frozen=True, eq=False)
class DirichletTrace(VectorTrace):
    gammas: Array


class Dirichlet(VectorSampler[DirichletTrace]):
    """Shares that add up to 1: independent gammas, divided by their sum.

    Parameters
    ----------
    alpha : array_like
        Two or more shapes, each from 1e-300 to 1e24.

    Raises
    ------
    InputError
        If `alpha` is not such a list.

    Notes
    -----
    The division is done in logs, so tiny shapes give no NaN, though a share may round to 0 or 1.
    A trace has the further columns `gammas` and `uniforms`, the number used.

    Examples
    --------
    >>> import samplers
    >>> shares = samplers.Dirichlet([2, 3, 5]).sample(100_000, rng=1)
    >>> print(shares.mean(axis=0).round(2))
    [0.2 0.3 0.5]
    """

    def __init__(self, alpha: ArrayLike) -> None:
        shapes = checked_array(alpha, "alpha")
        if len(shapes) < 2:
            raise InputError("alpha needs at least two shapes, one for each share.")
        require(shapes > 0, shapes, "alpha", "above 0")
        require((shapes >= 1e-300) & (shapes <= 1e24), shapes, "alpha", "from 1e-300 to 1e24")
        self._alpha, self._shape = shapes, shapes.shape

    def _marginal(self, index: int) -> Distribution:
        return build(family_text("beta", self._alpha[index], np.delete(self._alpha, index).sum()))

    def _moments(self) -> tuple[Array, Array]:
        total = self._alpha.sum()
        mean = self._alpha / total
        return mean, (np.diag(mean) - np.outer(mean, mean)) / (total + 1)

    @quiet
    def _attempts(self, count: int, rng: np.random.Generator) -> DirichletTrace:
        alpha = np.tile(self._alpha, (count, 1))
        u = Uniforms(rng, alpha.size, kept=1)
        shares, gammas = dirichlet(u, alpha)
        used = u.used.reshape(alpha.shape).sum(axis=1)
        return DirichletTrace(shares, np.ones(count, dtype=bool), used, gammas)
