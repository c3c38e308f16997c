"""Distributions from SciPy's objects."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from samplers.distributions.base import Distribution, Reading
from samplers.distributions.curves import UNDERFLOW, FunctionCurve
from samplers.distributions.survey import Survey, survey
from samplers.errors import InputError
from samplers.numbers import Array, Range, quiet

_INTEGRATED_CDFS = ("gausshyper", "genhyperbolic", "geninvgauss", "norminvgauss")
"""SciPy integrates these afresh for each point, so a table of F is made by our own quadrature."""
_SLOW_DENSITIES: dict[str, Callable[..., bool]] = {
    "ksone": lambda n, *_, **__: n > 60,
    "kstwo": lambda *_, **__: True,
    "levy_stable": lambda alpha, beta, *_, **__: alpha != 2 and (alpha, beta) != (1, 0),
    "studentized_range": lambda *_, **__: True,
}
"""The members for which each value of the density is a long sum or an integral."""


def is_scipy(source: object) -> bool:
    return hasattr(source, "cdf") and hasattr(source, "support") and hasattr(source, "logcdf")


class _Adapter:
    """One set of method names for SciPy's frozen and new-style distributions."""

    def __init__(self, source: Any) -> None:
        self.source = source
        self.modern = hasattr(source, "icdf")
        kinds = [cls.__name__ for cls in type(getattr(source, "dist", source)).__mro__]
        self.discrete = "rv_discrete" in kinds or "DiscreteDistribution" in kinds
        self.family = str(getattr(getattr(source, "dist", None), "name", ""))

    @cached_property
    def searches_for_medians(self) -> bool:
        """SciPy's default log CDF finds the median for each point, by default with a search."""
        kind = type(getattr(self.source, "dist", None))
        methods = (getattr(kind, name, None) for name in ("_logcdf", "_logsf", "_ppf"))
        owners = {getattr(method, "__qualname__", "").partition(".")[0] for method in methods}
        return owners <= {"rv_continuous", "rv_generic"} and not self.discrete

    def refuse_if_slow(self) -> None:
        is_slow = _SLOW_DENSITIES.get(self.family)
        if is_slow and is_slow(*self.source.args, **self.source.kwds):
            raise InputError(
                f"SciPy finds each value of the {self.family} density by a long sum or an "
                "integral, so examining its shape would take minutes. Draw with its own rvs, or "
                "pass its values on a grid to samplers.tabulated."
            )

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

    def __repr__(self) -> str:
        return f"distribution({self._call})" if self._call else super().__repr__()

    @property
    def _call(self) -> str:
        frozen = self._adapter.source
        if not hasattr(frozen, "kwds"):
            return ""
        given = [*map(str, frozen.args), *(f"{k}={v}" for k, v in frozen.kwds.items())]
        return f"stats.{frozen.dist.name}({', '.join(given)})"

    @property
    def log_mass(self) -> float:
        return 0.0

    @property
    def _tabulates_by_quadrature(self) -> bool:
        return self._adapter.family in _INTEGRATED_CDFS

    @cached_property
    def _moments(self) -> tuple[float, float]:
        return float(self._adapter("mean", "mean")), float(self._adapter("var", "variance"))

    @cached_property
    def _survey(self) -> Survey:
        self._adapter.refuse_if_slow()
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
        if self._adapter.searches_for_medians:
            near = self._adapter("sf" if upper else "cdf", "", x)
            result, large = np.log(near), near >= 0.5
            result[large] = np.log1p(-self._adapter("cdf" if upper else "sf", "", x[large]))
            return np.asarray(result)
        return np.array(self._adapter(*names, np.floor(x) if self.discrete else x))

    def _solve(self, p: Array, upper: bool) -> Array:
        return np.asarray(self._adapter(*(("isf", "iccdf") if upper else ("ppf", "icdf")), p))


def _features(source: Any) -> list[float]:
    """A table's values, a histogram's edges, or quantiles of each part of a mixture."""
    if parts := getattr(source, "components", None):
        levels = [1e-12, 1e-6, 1e-3, 0.1, 0.5, 0.9, 1 - 1e-3, 1 - 1e-6, 1 - 1e-12]
        return sorted(float(x) for part in parts for x in part.icdf(levels))
    family = getattr(source, "dist", source)
    points = np.asarray(getattr(family, "xk", getattr(family, "_hbins", [])), dtype=float)
    if len(points) < 2:
        return []
    low, high = source.support()  # these hold any loc and scale
    return list(low + (points - points[0]) * ((high - low) / (points[-1] - points[0])))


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
    curve.floor, curve.features = UNDERFLOW, _features(source)
    if support != tuple(ends):
        adapter.refuse_if_slow()
        return Distribution(curve, Reading(name, notes=notes))
    return FromScipy(curve, Reading(name), adapter)
