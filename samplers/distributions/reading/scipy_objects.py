"""Distributions from Python functions and from SciPy's objects."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from samplers.distributions.base import Distribution, Reading
from samplers.distributions.curves import FunctionCurve
from samplers.distributions.survey import Survey, survey
from samplers.errors import InputError
from samplers.numbers import Array, quiet, show

Range = tuple[float, float]
_UNDERFLOW = math.log(1e-290)
_LARGEST_EXACT = 5000


class _LogOf:
    """The logarithm of a user's function, which may take arrays or only single numbers."""

    def __init__(
        self, function: Callable[..., Any], support: Range, discrete: bool, log: bool
    ) -> None:
        self.function, self.discrete, self.log = function, discrete, log
        self.bounded = all(map(math.isfinite, support))
        self.support = support
        self.vectorised = True
        self.overflows = {-1: math.inf, 1: math.inf}
        """On each side of zero, the least distance above 1 at which the function overflowed."""

    def _one(self, x: float) -> float:
        # Python's integers never overflow, so far out they would make k! run for ever.
        exact = self.discrete and abs(x) < (_LARGEST_EXACT if self.bounded else 1000)
        try:
            value = self.function(int(x) if exact else x)
            return math.nan if isinstance(value, complex) else float(value)
        except (ZeroDivisionError, ValueError):
            return math.nan
        except (ArithmeticError, TypeError) as error:
            if isinstance(error, TypeError) and (exact or not self.discrete):
                message = f"The function must take one number and return one; at {show(x)}: {error}"
                raise InputError(message) from error
            if abs(x) > 1:
                side = 1 if x > 0 else -1
                self.overflows[side] = min(self.overflows[side], abs(x))
            return math.nan

    def _values(self, x: Array) -> Array:
        if self.vectorised:
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    values = np.asarray(self.function(x.copy()), dtype=float)
                if values.shape == x.shape:
                    return values
            except (TypeError, ValueError, IndexError, ArithmeticError):
                pass
            self.vectorised = False
        distinct, places = np.unique(x, return_inverse=True)
        return np.array([self._one(value) for value in distinct.tolist()])[places]

    @quiet
    def __call__(self, x: Array) -> Array:
        flat = np.round(x.ravel()).clip(*self.support) if self.discrete else x.ravel()
        values = self._values(flat)
        if not self.log and (values < -1e-14 * np.nanmax(np.abs(values), initial=0)).any():
            self._refuse(flat, values < 0, "negative")
        if self.bounded and (undefined := np.isnan(values)).any():
            margin = 1e-9 * (self.support[1] - self.support[0])
            inner = (flat > self.support[0] + margin) & (flat < self.support[1] - margin)
            undefined &= inner & (np.abs(flat) > margin)
            if undefined.sum() > 2:
                self._refuse(flat, undefined, "undefined (nan)")
        return (values if self.log else np.log(np.maximum(values, 0))).reshape(x.shape)

    def _refuse(self, x: Array, faulty: Array, fault: str) -> None:
        place = show(x[faulty][np.argmin(np.abs(np.log(np.abs(x[faulty]))))])
        raise InputError(
            f"The function is {fault} at x = {place}, so it is not a density there. "
            "Check it, or narrow support=(low, high)."
        )


def from_function(
    function: Callable[..., Any], support: Range, discrete: bool, log: bool
) -> Distribution:
    log_of = _LogOf(function, support, discrete, log)
    curve = FunctionCurve(log_of, support, discrete)
    curve.floor = -math.inf if log else _UNDERFLOW
    note = "A function can only be sampled at points: a spike between them would be missed."
    result = Distribution(curve, Reading(getattr(function, "__name__", "function"), notes=(note,)))
    _refuse_overflow(result, log_of)
    return result


def _refuse_overflow(result: Distribution, log_of: _LogOf) -> None:
    """An overflow counts as zero, which is right only where the density has already died away."""
    if not math.isfinite(result.log_mass):
        return
    for side, distance in dict(log_of.overflows).items():
        near = side * np.array([0.99 * distance - 2 * result.discrete, distance])
        if math.isfinite(distance) and np.ptp(result.cdf(near)) > 1e-9:
            raise InputError(
                f"The function overflows at x = {show(side * distance)}, where it still has mass. "
                "Either it is not integrable, or it needs to return its logarithm, with log=True."
            )


def is_scipy(source: object) -> bool:
    return hasattr(source, "cdf") and hasattr(source, "support") and hasattr(source, "logcdf")


class _Adapter:
    """One set of method names for SciPy's frozen and new-style distributions."""

    def __init__(self, source: Any) -> None:
        self.source = source
        self.modern = hasattr(source, "icdf")
        kinds = [cls.__name__ for cls in type(getattr(source, "dist", source)).__mro__]
        self.discrete = "rv_discrete" in kinds or "DiscreteDistribution" in kinds

    @quiet
    def __call__(self, frozen: str, modern: str, *args: Any) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return np.asarray(getattr(self.source, modern if self.modern else frozen)(*args), float)

    def log_density(self, x: Array) -> Array:
        name = "logpmf" if self.discrete else "logpdf"
        return np.asarray(self(name, name, np.round(x) if self.discrete else x))

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        if self.modern:
            return np.asarray(self.source.sample(count, rng=rng), dtype=float)
        return np.asarray(self.source.rvs(size=count, random_state=rng), dtype=float)


class FromScipy(Distribution):
    def __init__(self, curve: FunctionCurve, reading: Reading, adapter: _Adapter) -> None:
        super().__init__(curve, reading)
        self._adapter = adapter

    @property
    def log_mass(self) -> float:
        return 0.0

    @cached_property
    def _moments(self) -> tuple[float, float]:
        return float(self._adapter("mean", "mean")), float(self._adapter("var", "variance"))

    @cached_property
    def _survey(self) -> Survey:
        try:
            return survey(self._curve)
        except InputError:  # its area is 1, so the fault lies in SciPy's values far out
            ends = np.abs([self.ppf(1e-10), self.isf(1e-10)])
            if not 1 < ends.max() < self._curve.reach:
                raise
            self._curve.reach = float(np.ceil(ends.max()))
            return survey(self._curve)

    def _direct_draws(self) -> Callable[[np.random.Generator, int], Array]:
        return self._adapter.draw

    def _log_tail(self, x: Array, upper: bool) -> Array:
        names = ("logsf", "logccdf") if upper else ("logcdf", "logcdf")
        return np.array(self._adapter(*names, np.floor(x) if self.discrete else x))

    def _solve(self, p: Array, upper: bool) -> Array:
        return np.asarray(self._adapter(*(("isf", "iccdf") if upper else ("ppf", "icdf")), p))


def from_scipy(source: Any, limits: Range) -> Distribution:
    adapter = _Adapter(source)
    name = (
        getattr(source, "__name__", None)
        or getattr(getattr(source, "dist", source), "name", None)
        or str(source)
    )
    try:
        ends = adapter("support", "support")
    except TypeError:
        raise InputError(f"SciPy's {name} needs its parameters: call it with them first.") from None
    if ends.shape != (2,) or np.isnan(ends).any():
        raise InputError(f"SciPy's {name} needs one valid value for each of its parameters.")
    if np.any(np.asarray(getattr(getattr(source, "dist", source), "xk", 0)) % 1):
        raise InputError("A discrete distribution must take whole numbers as its values.")
    notes: tuple[str, ...] = ()
    if name == "vonmises" and limits == (-math.inf, math.inf):
        centre = float(adapter("median", "median"))
        limits = centre - math.pi, centre + math.pi
        notes = ("SciPy's vonmises repeats for ever; one turn about its centre was taken.",)
    support = float(max(ends[0], limits[0])), float(min(ends[1], limits[1]))
    if adapter.discrete:
        support = float(np.ceil(support[0])), float(np.floor(support[1]))
    if support[0] > support[1] or (support[0] == support[1] and not adapter.discrete):
        raise InputError(f"The range is empty: it lies outside the support of {name}.")
    levels = np.concatenate([[1e-6, 1e-3], np.linspace(0.02, 0.98, 25), [1 - 1e-3]])
    hints = adapter("ppf", "icdf", levels)
    curve = FunctionCurve(adapter.log_density, support, adapter.discrete, hints[np.isfinite(hints)])
    curve.floor = _UNDERFLOW
    if support != tuple(ends):
        return Distribution(curve, Reading(name, notes=notes))
    return FromScipy(curve, Reading(name), adapter)
