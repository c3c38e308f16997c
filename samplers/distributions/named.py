"""A member of a named family, with closed forms in place of quadrature."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from samplers.distributions.base import Distribution, Reading
from samplers.distributions.curves import Curve
from samplers.distributions.families import FAMILIES, Family
from samplers.numbers import Array, quiet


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
        return np.where(x < low, float(upper), np.where(x >= high, float(not upper), result))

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
        low, high = self.support()
        return np.full(len(log_p), low), np.full(len(log_p), high)

    def _solve(self, p: Array, upper: bool) -> Array:
        formula = self._family.isf if upper else self._family.ppf
        if formula is None:
            return super()._solve(p, upper)
        result = np.asarray(formula(p, *self._values), dtype=float)
        if (failed := np.isnan(result)).any():
            result[failed] = super()._solve(p[failed], upper)
        return result
