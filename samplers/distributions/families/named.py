"""A member of a named family, with closed forms in place of quadrature."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from samplers.distributions.base import Distribution, Reading
from samplers.distributions.curves import Curve
from samplers.distributions.families.catalogue import FAMILIES, Family
from samplers.numbers import Array, quiet
from samplers.numerics import quantiles


class Named(Distribution):
    def __init__(self, curve: Curve, reading: Reading, family: str) -> None:
        super().__init__(curve, reading)
        self._name = family
        self._values = tuple(reading.parameters[name] for name in self._family.parameters)

    @property
    def _family(self) -> Family:
        return FAMILIES[self._name]

    @property
    def log_mass(self) -> float:
        return 0.0

    @cached_property
    @quiet
    def _moments(self) -> tuple[float, float]:
        mean, variance = self._family.moments(*map(np.float64, self._values))
        return float(mean), float(variance)

    def _direct_draws(self) -> Callable[[np.random.Generator, int], Array]:
        return self._draw

    def _draw(self, rng: np.random.Generator, count: int) -> Array:
        return np.asarray(self._family.draw(rng, count, *self._values), dtype=float)

    def _closed_tail(self, x: Array, upper: bool) -> Array | None:
        formula = self._family.sf if upper else self._family.cdf
        if formula is None:
            return None
        low, high = self.support()
        result = formula(np.clip(np.floor(x) if self.discrete else x, low, high), *self._values)
        result = np.where(x < low, float(upper), np.where(x >= high, float(not upper), result))
        if (failed := np.isnan(result)).any():
            result[failed] = np.exp(super()._log_tail(x[failed], upper))
        return result

    def _tail(self, x: Array, upper: bool) -> Array:
        closed = self._closed_tail(x, upper)
        return super()._tail(x, upper) if closed is None else closed

    def _log_tail(self, x: Array, upper: bool) -> Array:
        closed = self._closed_tail(x, upper)
        if closed is None:
            return super()._log_tail(x, upper)
        result, (low, high) = np.log(closed), self.support()
        if (underflowed := (closed < 1e-300) & (x >= low) & (x < high)).any():
            result[underflowed] = super()._log_tail(x[underflowed], upper)
        return result

    def _bracket(self, log_p: Array, upper: bool) -> tuple[Array, Array]:
        if self._family.cdf is None:
            return super()._bracket(log_p, upper)
        if not self.discrete:
            return np.full(len(log_p), self.support()[0]), np.full(len(log_p), self.support()[1])
        # Cantelli's inequality: P(X − mean ≥ k·sd) ≤ 1/(1 + k²), and here p ≤ ½.
        mean, sd = self.mean(), math.sqrt(self.var())
        far, near = sd * np.exp(-log_p / 2) + 1, np.full(len(log_p), sd + 1)
        below, above = (near, far) if upper else (far, near)
        low, high = self.support()
        return np.fmax(np.floor(mean - below), low), np.fmin(np.ceil(mean + above), high)

    def _solve(self, p: Array, upper: bool) -> Array:
        formula = self._family.isf if upper else self._family.ppf
        if self.discrete and p.min() > 1e-290:  # a search need not see past underflow
            log_p = np.log(p)
            return quantiles.discrete(
                lambda k: np.log(self._tail(k, upper)), log_p, self._bracket(log_p, upper), upper
            )
        if formula is None:
            return super()._solve(p, upper)
        result = np.asarray(formula(p, *self._values), dtype=float)
        if (failed := np.isnan(result)).any():
            result[failed] = super()._solve(p[failed], upper)
        return result
