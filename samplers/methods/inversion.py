"""Inversion: draw u between 0 and 1, and take the least x with F(x) ≥ u."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.families.named import Named
from samplers.distributions.reading.sources import Source, distribution
from samplers.distributions.table import Table, holds_integers, labels_of
from samplers.distributions.tabulated import Tabulated
from samplers.errors import InputError
from samplers.methods.base import Sampler, Seed, Size, Trace, generator, shape_of
from samplers.methods.closed_form_quantiles import closed_form
from samplers.methods.fast import loading
from samplers.methods.fast.quantile_table import RESOLUTION, QuantileTable, tabulate
from samplers.methods.strips import refuse_if_unreachable
from samplers.numbers import Array, quiet, whole_number


def inversion(
    quantile: Callable[[Array], Array], count: int, rng: np.random.Generator
) -> InversionTrace:
    """x = F⁻¹(u) is at most t just when u ≤ F(t), which has the chance F(t)."""
    u = _uniforms(count, rng)
    return InversionTrace(quantile(u), np.ones(count, dtype=bool), u)


def _uniforms(count: int, rng: np.random.Generator) -> Array:
    """Never 0, whose quantile may be infinite or a value with no weight."""
    u = rng.random(count)
    return u if u.all() else np.maximum(u, 2.0**-53)


_CHUNK = 2**14


@dataclass(frozen=True, eq=False)
class InversionTrace(Trace):
    u: Array


class QuantileSampler(Sampler[InversionTrace]):
    """One uniform for each draw, through `_invert`. A table's labels go on at the last moment."""

    _inverse: QuantileTable | None = None
    _survivor = False

    def sample(self, n: Size, rng: Seed = None, *, workers: int = 1) -> Array:
        """Exactly `n` draws, or an array of the shape `n`: float64, int64 or a table's labels.

        `rng` is a seed or a `numpy.random.Generator`. The draws are the same for any number of
        threads, `workers`.
        """
        shape, workers = shape_of(n), whole_number(workers, "workers", 1, 1024)
        n = self._count(math.prod(shape))
        if workers == 1:
            draws = self._collect(n, self._draws(n, generator(rng)))
        else:
            with ThreadPoolExecutor(workers) as pool:
                parts = pool.map(self._inverter(n), _uniform_parts(n, generator(rng)))
                draws = self._collect(n, parts)
        return self._labelled(draws).reshape(shape + self._shape)

    def trace(self, n: int, rng: Seed = None) -> InversionTrace:
        """The uniform `u` behind each draw `x` of `sample(n, rng)`."""
        trace = super().trace(n, rng)
        return replace(trace, x=self._labelled(trace.x))

    def _labelled(self, x: Array) -> Array:
        labels = labels_of(self.target)
        return x if labels is None else labels[x]

    def _from_above(self) -> Self:
        """The twin that solves S(x) = u, with S the survivor function."""
        twin = copy.copy(self)
        twin._survivor = True
        return twin

    def _invert(self, u: Array, compiled: bool = False) -> Array:
        assert self._inverse
        return self._inverse(1 - u if self._survivor else u, compiled)

    def _values_at(self, u: Array, compiled: bool = False) -> Array:
        x = self._invert(u, compiled)
        return self._as_values(x) if holds_integers(self.target) else x

    def _attempts(self, count: int, rng: np.random.Generator) -> InversionTrace:
        return inversion(self._values_at, count, rng)

    def _draws(self, n: int, rng: np.random.Generator) -> Iterator[Array]:
        return map(self._inverter(n), _uniform_parts(n, rng))

    def _inverter(self, n: int) -> Callable[[Array], Array]:
        compiled = self._inverse is not None and loading.worth_compiling(n)
        return partial(self._values_at, compiled=compiled)

    def _cost(self, trace: Trace) -> tuple[float, float]:
        return len(trace), 0

    @cached_property
    def _dtype(self) -> type:
        return np.int64 if holds_integers(self.target) else float


def _uniform_parts(n: int, rng: np.random.Generator) -> Iterator[Array]:
    """The uniforms that `inversion` would take, for a sample that needs no trace."""
    return (_uniforms(min(_CHUNK, n - start), rng) for start in range(0, n, _CHUNK))


class Inversion(QuantileSampler):
    """Draw from `target` as x = F⁻¹(u), the least x with F(x) ≥ u, for a uniform u.

    Parameters
    ----------
    target : str, Distribution, SciPy distribution, callable or dict
        Continuous or discrete, or a table of values and weights.

    Raises
    ------
    InputError
        If float64 cannot hold the draws.

    Notes
    -----
    An elementary quantile function is used as it is. Any other is tabulated, and each piece of
    the table is checked at test points to keep |F(x) − u| ≤ 1e-10, or as close as neighbouring
    floats allow. Far tails, and pieces that fail, are solved by Newton's method.
    A trace has the further column `u`.

    Examples
    --------
    >>> import samplers
    >>> sampler = samplers.Inversion("x^2 exp(-x), x>0")
    >>> t = sampler.trace(1000, rng=1)
    >>> print(abs(sampler.target.cdf(t.x) - t.u).max() <= 1e-10)
    True
    """

    def __init__(self, target: Source) -> None:
        self.target = distribution(target)
        if not isinstance(self.target, Table):
            refuse_if_unreachable(self.target)
        if closed_form(self.target) is None and not isinstance(self.target, Tabulated):
            self._inverse = tabulate(self.target)
        if type(self.target) is Distribution and self.target._cumulative.error > RESOLUTION:
            self._caveat = (
                "The density varies too fast to integrate fully, so F, and with it each draw's "
                f"place, is good only to about {self.target._cumulative.error:.0e}."
            )

    @quiet
    def _invert(self, u: Array, compiled: bool = False) -> Array:
        solve = self.target.isf if self._survivor else self.target.ppf
        if self._inverse is None:
            return solve(u) if isinstance(self.target, Tabulated) else self._by_formula(u)
        x = super()._invert(u, compiled)
        if len(rows := np.flatnonzero(np.isnan(x))):
            x[rows] = solve(u[rows])
            if not np.isfinite(x[rows]).all():
                raise InputError("A draw fell beyond the largest number that can be held.")
        return x

    def _by_formula(self, u: Array) -> Array:
        """Each family's formulas are accurate in the tail that they start from."""
        target = self.target
        assert isinstance(target, Named) and target._family.ppf and target._family.isf
        near = np.minimum(u, 1 - u)
        lower, upper = (f(near, *target._values) for f in (target._family.ppf, target._family.isf))
        return np.where((u > 0.5) != self._survivor, upper, lower)


def comparisons(target: Distribution, x: Array) -> Array:
    """How often a search upward from a discrete target's least value tests u before it stops."""
    if isinstance(target, Table):
        return np.searchsorted(target._values[target._chances > 0], x) + 1
    return x - search_start(target) + 1


def mean_comparisons(target: Distribution) -> float:
    if isinstance(target, Table):
        return float(target._chances @ comparisons(target, target._values))
    return target.mean() - search_start(target) + 1


def search_start(target: Distribution) -> float:
    """With no least value, the least that a uniform of 53 bits can give."""
    low = target.support()[0]
    return low if math.isfinite(low) else float(target.ppf(2.0**-53))
