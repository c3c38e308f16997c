"""Draws that are vectors, from uniforms: the multinomial, the Dirichlet and the normal."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from samplers.cancel import checkpoint
from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import build
from samplers.errors import InputError
from samplers.methods.base import Sampler, Trace
from samplers.methods.cholesky import factor
from samplers.methods.recipes import ingredients
from samplers.methods.recipes.chain import law
from samplers.methods.recipes.ingredients import Uniforms
from samplers.numbers import EXACT_INTEGERS, Array, quiet, show, whole_number

_BLOCK_NUMBERS = 2**16
_IN_TURN = 8
"""Up to this many categories are dealt one after another; more are halved again and again."""


@dataclass(frozen=True, eq=False)
class VectorTrace(Trace):
    uniforms: Array


@dataclass(frozen=True, eq=False)
class DirichletTrace(VectorTrace):
    gammas: Array


@dataclass(frozen=True, eq=False)
class NormalTrace(VectorTrace):
    z: Array


def _numbers(values: ArrayLike, name: str, dimensions: int = 1) -> Array:
    wanted = "a list of numbers" if dimensions == 1 else "a square table of numbers"
    try:
        if np.iscomplexobj(values):
            raise TypeError
        array = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be {wanted}, not {values!r:.60}.") from None
    if array.ndim != dimensions or not array.size:
        raise InputError(f"{name} must be {wanted}, not {values!r:.60}.")
    _require(np.isfinite(array), array, name, "a finite number")
    return array


def _require(holds: Array, values: Array, name: str, wanted: str) -> None:
    if not holds.all():
        place = np.argwhere(~holds)[0].tolist()
        raise InputError(f"{name}{place} must be {wanted}, not {show(values[tuple(place)])}.")


class VectorSampler(Sampler):
    """Each draw is a row. Every attempt is accepted, and there is no `target` on the line."""

    _dimension: int
    _dtype: type = float

    def __repr__(self) -> str:
        return f"<{type(self).__name__} in {self._dimension} dimensions>"

    def _marginal(self, index: int) -> Distribution | None:
        """The distribution of one coordinate, unless that is a constant."""
        raise NotImplementedError

    def _moments(self) -> tuple[Array, Array]:
        """The exact mean and covariance."""
        raise NotImplementedError

    def _cost(self, trace: VectorTrace) -> tuple[float, float]:
        return float(trace.uniforms.sum()), 0

    def _traces(self, n: int, rng: np.random.Generator) -> Iterator[Trace]:
        rows = max(_BLOCK_NUMBERS // self._dimension, 1)
        for start in range(0, max(n, 1), rows):
            checkpoint()
            yield self._attempts(min(rows, n - start), rng)

    def _draws(self, n: int, rng: np.random.Generator) -> Iterator[Array]:
        return (block.x for block in self._traces(n, rng))

    def _empty(self, n: int) -> Array:
        try:
            return np.empty((n, self._dimension), dtype=self._dtype)
        except MemoryError:
            raise InputError(f"{n:,} draws do not fit in memory. Draw them in parts.") from None


class Marginal(Sampler):
    """One coordinate of a vector sampler's draws."""

    def __init__(self, whole: VectorSampler, index: int) -> None:
        if (target := whole._marginal(index)) is None:
            raise InputError(f"Coordinate {index + 1} is a constant, so it has no distribution.")
        self.target, self._whole, self._index = target, whole, index

    def _attempts(self, count: int, rng: np.random.Generator) -> VectorTrace:
        made: Any = self._whole._attempts(count, rng)
        return VectorTrace(made.x[:, self._index].copy(), made.accepted, made.uniforms)

    def _cost(self, trace: VectorTrace) -> tuple[float, float]:
        return self._whole._cost(trace)


class Multinomial(VectorSampler):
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
        chances = _numbers(p, "p")
        _require((chances >= 0) & (chances <= 1 + 1e-6), chances, "p", "between 0 and 1")
        if abs((total := math.fsum(chances)) - 1) > 1e-6:
            raise InputError(f"p must add up to 1, not {show(total, 9)}. Divide it by its sum.")
        self._p, self._dimension = chances / total, len(chances)

    def _marginal(self, index: int) -> Distribution:
        return build(law("binomial", self._n, self._p[index]))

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
            counts = _dealt(u, counts, chances.reshape(groups, ways, -1).sum(axis=2))
            used += u.used.reshape(count, groups).sum(axis=1)
        return VectorTrace(counts[:, :size].astype(np.int64), np.ones(count, dtype=bool), used)


def _dealt(u: Uniforms, totals: Array, weights: Array) -> Array:
    """Share each group's total among its parts. `weights` has a row for each group."""
    (count, groups), ways = totals.shape, weights.shape[1]
    onward = np.cumsum(weights[:, ::-1], axis=1)[:, ::-1]  # added from the end: nothing cancels
    left, parts = totals.ravel(), []
    for j in range(ways - 1):
        p, q = (np.tile(w / onward[:, j], count) for w in (weights[:, j], onward[:, j + 1]))
        parts.append(ingredients.binomial(u, left, p, q))
        left = left - parts[-1]
    return np.column_stack([*parts, left]).reshape(count, groups * ways)


class Dirichlet(VectorSampler):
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
        shapes = _numbers(alpha, "alpha")
        if len(shapes) < 2:
            raise InputError("alpha needs at least two shapes, one for each share.")
        _require(shapes > 0, shapes, "alpha", "above 0")
        _require((shapes >= 1e-300) & (shapes <= 1e24), shapes, "alpha", "from 1e-300 to 1e24")
        self._alpha, self._dimension = shapes, len(shapes)

    def _marginal(self, index: int) -> Distribution:
        return build(law("beta", self._alpha[index], np.delete(self._alpha, index).sum()))

    def _moments(self) -> tuple[Array, Array]:
        total = self._alpha.sum()
        mean = self._alpha / total
        return mean, (np.diag(mean) - np.outer(mean, mean)) / (total + 1)

    @quiet
    def _attempts(self, count: int, rng: np.random.Generator) -> DirichletTrace:
        shape = count, self._dimension
        alpha = np.tile(self._alpha, count)
        u, small = Uniforms(rng, len(alpha), kept=1), np.flatnonzero(alpha < 1)
        body = ingredients.large_gamma(u, alpha + (alpha < 1)).reshape(shape)
        log_shrink = np.zeros(shape)
        log_shrink.flat[small] = np.log(u.among(small)()) / alpha[small]
        scaled = body * np.exp(log_shrink - log_shrink.max(axis=1, keepdims=True))
        return DirichletTrace(
            scaled / scaled.sum(axis=1, keepdims=True),
            np.ones(count, dtype=bool),
            u.used.reshape(shape).sum(axis=1),
            body * np.exp(log_shrink),
        )


class MultivariateNormal(VectorSampler):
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
        self._mean, self._cov = _numbers(mean, "mean"), _numbers(cov, "cov", 2)
        size = self._dimension = len(self._mean)
        if self._cov.shape != (size, size):
            rows, columns = self._cov.shape
            raise InputError(f"cov must be {size}×{size} to match the mean, not {rows}×{columns}.")
        self._factor = factor(self._cov)
        sd = np.sqrt(np.diag(self._cov))
        resolved = (sd == 0) | (sd > 400 * np.spacing(np.abs(self._mean)))
        _require(resolved, self._mean, "mean", "small enough for float64 to show its variance")

    def _marginal(self, index: int) -> Distribution | None:
        sd = math.sqrt(self._cov[index, index])
        return build(law("normal", self._mean[index], sd)) if sd else None

    def _moments(self) -> tuple[Array, Array]:
        return self._mean, self._cov

    def _sheared(self, z: Array, share: float = 1.0) -> Array:
        """μ + A·z for each row, or the point this share of the way there from z."""
        x = self._mean + z @ self._factor.T
        return x if share == 1 else z + share * (x - z)

    def _attempts(self, count: int, rng: np.random.Generator) -> NormalTrace:
        pairs = (self._dimension + 1) // 2
        u = Uniforms(rng, count * pairs)
        z = np.column_stack(ingredients.box_muller(u(), u())).reshape(count, 2 * pairs)
        z = z[:, : self._dimension]
        return NormalTrace(
            self._sheared(z), np.ones(count, dtype=bool), np.full(count, 2 * pairs), z
        )
