"""The multivariate normal: μ + A·Z, where A·Aᵀ is the covariance and Z is standard normal."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import build
from samplers.errors import InputError
from samplers.methods.multivariate.base import VectorSampler, VectorTrace, checked_array, require
from samplers.methods.multivariate.cholesky import factor
from samplers.methods.recipes import ingredients
from samplers.methods.recipes.chain import family_text
from samplers.methods.recipes.ingredients import Uniforms
from samplers.numbers import Array


def multivariate_normal(mean: Array, a: Array, count: int, rng: np.random.Generator) -> NormalTrace:
    """Box and Muller's method makes the standard normals, two at a time."""
    pairs = (len(mean) + 1) // 2
    u = Uniforms(rng, count * pairs)
    z = np.column_stack(ingredients.box_muller(u(), u())).reshape(count, 2 * pairs)[:, : len(mean)]
    x = mean + z @ a.T
    return NormalTrace(x, np.ones(count, dtype=bool), np.full(count, 2 * pairs), z)


@dataclass(frozen=True, eq=False)
class NormalTrace(VectorTrace):
    z: Array


class MultivariateNormal(VectorSampler[NormalTrace]):
    """μ + A·Z, where Z is standard normal and A is the Cholesky factor of the covariance.

    Parameters
    ----------
    mean : array_like, shape (d,)
    cov : array_like, shape (d, d)
        Symmetric and non-negative definite. It may be singular.

    Raises
    ------
    InputError
        If `cov` is not a covariance matrix. The message says why.

    Notes
    -----
    A trace has the further columns `z` and `uniforms`, the number used.

    Examples
    --------
    >>> import samplers
    >>> x = samplers.MultivariateNormal([0, 1], [[1, 2], [2, 4]]).sample(1000, rng=1)
    >>> print(x.shape, abs(x[:, 1] - (1 + 2 * x[:, 0])).max() < 1e-12)
    (1000, 2) True
    """

    def __init__(self, mean: ArrayLike, cov: ArrayLike) -> None:
        self._mean, self._cov = checked_array(mean, "mean"), checked_array(cov, "cov", 2)
        size, self._shape = len(self._mean), self._mean.shape
        if self._cov.shape != (size, size):
            rows, columns = self._cov.shape
            raise InputError(f"cov must be {size}×{size} to match the mean, not {rows}×{columns}.")
        self._factor = factor(self._cov)
        sd = np.sqrt(np.diag(self._cov))
        resolved = (sd == 0) | (sd > 400 * np.spacing(np.abs(self._mean)))
        require(resolved, self._mean, "mean", "small enough for float64 to show its variance")

    def _marginal(self, index: int) -> Distribution | None:
        sd = math.sqrt(self._cov[index, index])
        return build(family_text("normal", self._mean[index], sd)) if sd else None

    def _moments(self) -> tuple[Array, Array]:
        return self._mean, self._cov

    def _attempts(self, count: int, rng: np.random.Generator) -> NormalTrace:
        return multivariate_normal(self._mean, self._factor, count, rng)
