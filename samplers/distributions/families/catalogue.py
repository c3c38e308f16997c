"""The named families: each one's formula, parameters, moments and closed forms."""

from __future__ import annotations

import importlib
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

Formula = Callable[..., Any]


class _LazySpecial:
    """`scipy.special`, imported on first use."""

    def __getattr__(self, name: str) -> Any:
        return getattr(importlib.import_module("scipy.special"), name)


sp = _LazySpecial()


@dataclass(frozen=True)
class Family:
    """Parameters are in R's order. The functions take them in that order, after x, p or rng.

    Where a closed form gives NaN, quadrature takes over.
    """

    name: str
    parameters: dict[str, tuple[str, float | None]]
    """name -> (kind, default)."""
    density: str
    support: str
    moments: Formula
    draw: Formula
    cdf: Formula | None = None
    sf: Formula | None = None
    ppf: Formula | None = None
    isf: Formula | None = None
    conversions: dict[str, tuple[str, str]] = field(default_factory=dict)
    """Another convention's keyword -> (the parameter it sets, the formula for that)."""
    requires: tuple[str, str] | None = None
    discrete: bool = False


def _symmetric(name: str, names: str, shape: str, variance: float, **rest: Any) -> Family:
    """A location–scale family, from the formula, CDF and quantile of its standard member."""
    centre, scale = names.split()
    cdf, ppf = rest.pop("cdf"), rest.pop("ppf")
    return Family(
        name,
        {centre: ("real", 0), scale: ("positive", 1)},
        f"({shape.replace('z', f'((x - {centre})/{scale})')})/{scale}",
        "x < inf",
        lambda m, s: (m if variance == variance else math.nan, variance * s * s),
        cdf=lambda x, m, s: cdf((x - m) / s),
        sf=lambda x, m, s: cdf((m - x) / s),
        ppf=lambda p, m, s: m + s * ppf(p),
        isf=lambda p, m, s: m - s * ppf(p),
        **rest,
    )


def _by_hazard(hazard: Formula, inverse: Formula) -> dict[str, Any]:
    """The closed forms of a family whose survivor function is exp(−hazard)."""
    return {
        "cdf": lambda x, *a: -np.expm1(-hazard(x, *a)),
        "sf": lambda x, *a: np.exp(-hazard(x, *a)),
        "ppf": lambda p, *a: inverse(-np.log1p(-p), *a),
        "isf": lambda p, *a: inverse(-np.log(p), *a),
    }


_LARGE_SHAPE = 1e5
"""Above this shape, SciPy's series for the far lower tail of a gamma stops before it converges."""


def _gamma_tail(shape: Any, x: Any, upper: bool) -> Any:
    result = sp.gammaincc(shape, x) if upper else sp.gammainc(shape, x)
    z = (shape - x) / np.sqrt(shape)
    return np.where((shape > _LARGE_SHAPE) & (z > 4.4) & (z < (9 if upper else 40)), np.nan, result)


def _like_gamma(shape_and_rate: Formula) -> dict[str, Any]:
    def tail(x: Any, *values: float, upper: bool) -> Any:
        shape, rate = shape_and_rate(*values)
        return _gamma_tail(shape, x * rate, upper)

    def quantile(p: Any, *values: float, upper: bool) -> Any:
        shape, rate = shape_and_rate(*values)
        if upper:
            return sp.gammainccinv(shape, p) / rate
        return np.where(
            (shape > _LARGE_SHAPE) & (p < 1e-5), np.nan, sp.gammaincinv(shape, p) / rate
        )

    tails = {"cdf": partial(tail, upper=False), "sf": partial(tail, upper=True)}
    return {**tails, "ppf": partial(quantile, upper=False), "isf": partial(quantile, upper=True)}


def _beta_form(name: str) -> Formula:
    """SciPy's incomplete beta function and its inverse lose digits when both shapes are huge."""
    return lambda x, a, b: (
        np.full(len(x), np.nan) if min(a, b) > 1e8 else getattr(sp, name)(a, b, x)
    )


def _t_cdf(x: Any, df: float) -> Any:
    """SciPy's overflows in x² far out, where the leading power of the tail is exact."""
    log_tail = (df / 2 - 1) * np.log(df) - df * np.log(np.abs(x)) - sp.betaln(df / 2, 0.5)
    return np.where(x < -1e100, np.exp(log_tail), sp.stdtr(df, x))


def _t_moments(df: float) -> tuple[float, float]:
    return (0.0, df / (df - 2) if df > 2 else math.inf) if df > 1 else (math.nan, math.nan)


def _f_moments(m: float, n: float) -> tuple[float, float]:
    mean = n / (n - 2) if n > 2 else math.inf
    return mean, 2 * mean * mean * (m + n - 2) / (m * (n - 4)) if n > 4 else math.inf


def _weibull_moments(shape: float, scale: float) -> tuple[float, float]:
    first, second = sp.gamma(1 + 1 / shape), sp.gamma(1 + 2 / shape)
    return scale * first, scale * scale * (second - first * first)


def _pareto_moments(shape: float, scale: float) -> tuple[float, float]:
    mean = shape * scale / (shape - 1) if shape > 1 else math.inf
    return mean, mean * mean / (shape * (shape - 2)) if shape > 2 else math.inf


_POSITIVE: tuple[str, float | None] = ("positive", None)
_SCALE: tuple[str, float | None] = ("positive", 1)
_CHANCE: tuple[str, float | None] = ("probability", None)

_ALL = [
    Family(
        "uniform",
        {"low": ("real", 0), "high": ("real", 1)},
        "1/(high - low)",
        "low <= x <= high",
        lambda a, b: ((a + b) / 2, (b - a) * (b - a) / 12),
        lambda rng, n, a, b: rng.uniform(a, b, n),
        cdf=lambda x, a, b: (x - a) / (b - a),
        sf=lambda x, a, b: (b - x) / (b - a),
        ppf=lambda p, a, b: a + p * (b - a),
        isf=lambda p, a, b: b - p * (b - a),
        requires=("low < high", "low must be below high"),
    ),
    _symmetric(
        "normal",
        "mean sd",
        "exp(-z^2/2)/sqrt(2*pi)",
        1,
        cdf=lambda z: sp.ndtr(z),
        ppf=lambda p: sp.ndtri(p),
        draw=lambda rng, n, m, s: rng.normal(m, s, n),
        conversions={"var": ("sd", "sqrt(var)"), "precision": ("sd", "1/sqrt(precision)")},
    ),
    Family(
        "halfnormal",
        {"scale": _SCALE},
        "sqrt(2/pi) * exp(-(x/scale)^2/2)/scale",
        "x >= 0",
        lambda s: (s * math.sqrt(2 / math.pi), s * s * (1 - 2 / math.pi)),
        lambda rng, n, s: np.abs(rng.normal(0, s, n)),
        cdf=lambda x, s: sp.erf(x / s / math.sqrt(2)),
        sf=lambda x, s: sp.erfc(x / s / math.sqrt(2)),
        ppf=lambda p, s: s * math.sqrt(2) * sp.erfinv(p),
        isf=lambda p, s: s * math.sqrt(2) * sp.erfcinv(p),
        conversions={"var": ("scale", "sqrt(var)")},
    ),
    Family(
        "lognormal",
        {"meanlog": ("real", 0), "sdlog": _SCALE},
        "exp(-((log(x) - meanlog)/sdlog)^2/2)/(x * sdlog * sqrt(2*pi))",
        "x > 0",
        lambda m, s: (np.exp(m + s * s / 2), np.expm1(s * s) * np.exp(2 * m + s * s)),
        lambda rng, n, m, s: rng.lognormal(m, s, n),
        cdf=lambda x, m, s: sp.ndtr((np.log(x) - m) / s),
        sf=lambda x, m, s: sp.ndtr((m - np.log(x)) / s),
        ppf=lambda p, m, s: np.exp(m + s * sp.ndtri(p)),
        isf=lambda p, m, s: np.exp(m - s * sp.ndtri(p)),
        conversions={"var": ("sdlog", "sqrt(var)"), "varlog": ("sdlog", "sqrt(varlog)")},
    ),
    Family(
        "exponential",
        {"rate": _SCALE},
        "rate * exp(-rate * x)",
        "x >= 0",
        lambda r: (1 / r, 1 / r / r),
        lambda rng, n, r: rng.exponential(1 / r, n),
        conversions={"scale": ("rate", "1/scale"), "mean": ("rate", "1/mean")},
        **_by_hazard(lambda x, r: r * x, lambda h, r: h / r),
    ),
    _symmetric(
        "laplace",
        "location scale",
        "exp(-abs(z))/2",
        2,
        cdf=lambda z: np.where(z < 0, np.exp(z) / 2, 1 - np.exp(-z) / 2),
        ppf=lambda p: np.log(2 * p),
        draw=lambda rng, n, m, s: rng.laplace(m, s, n),
        conversions={"rate": ("scale", "1/rate")},
    ),
    _symmetric(
        "cauchy",
        "location scale",
        "1/(pi * (1 + z^2))",
        math.nan,
        cdf=lambda z: np.arctan2(1, -z) / np.pi,
        ppf=lambda p: np.where(p < 0.25, -1 / np.tan(np.pi * p), np.tan(np.pi * (p - 0.5))),
        draw=lambda rng, n, m, s: m + s * np.tan(np.pi * (rng.random(n) - 0.5)),
    ),
    _symmetric(
        "logistic",
        "location scale",
        "exp(-z)/(1 + exp(-z))^2",
        math.pi**2 / 3,
        cdf=lambda z: sp.expit(z),
        ppf=lambda p: sp.logit(p),
        draw=lambda rng, n, m, s: rng.logistic(m, s, n),
    ),
    Family(
        "t",
        {"df": _POSITIVE},
        "exp(-lbeta(df/2, 1/2)) * (1 + x^2/df)^(-(df + 1)/2)/sqrt(df)",
        "x < inf",
        _t_moments,
        lambda rng, n, df: rng.standard_t(df, n),
        cdf=_t_cdf,
        sf=lambda x, df: _t_cdf(-x, df),
    ),
    Family(
        "chi2",
        {"df": _POSITIVE},
        "exp(-x/2 - lgamma(df/2) - df/2 * log(2)) * x^(df/2 - 1)",
        "x >= 0",
        lambda df: (df, 2 * df),
        lambda rng, n, df: rng.chisquare(df, n),
        **_like_gamma(lambda df: (df / 2, 0.5)),
    ),
    Family(
        "f",
        {"df1": _POSITIVE, "df2": _POSITIVE},
        "exp(df1/2 * log(df1/df2) - lbeta(df1/2, df2/2)) * x^(df1/2 - 1)"
        " * (1 + df1 * x/df2)^(-(df1 + df2)/2)",
        "x >= 0",
        _f_moments,
        lambda rng, n, a, b: rng.f(a, b, n),
        cdf=lambda x, a, b: sp.fdtr(a, b, x),
        sf=lambda x, a, b: sp.fdtrc(a, b, x),
    ),
    Family(
        "gamma",
        {"shape": _POSITIVE, "rate": _SCALE},
        "exp(shape * log(rate) - lgamma(shape) - rate * x) * x^(shape - 1)",
        "x >= 0",
        lambda k, r: (k / r, k / r / r),
        lambda rng, n, k, r: rng.gamma(k, 1 / r, n),
        conversions={"scale": ("rate", "1/scale"), "mean": ("rate", "shape/mean")},
        **_like_gamma(lambda k, r: (k, r)),
    ),
    Family(
        "beta",
        {"a": _POSITIVE, "b": _POSITIVE},
        "exp(-lbeta(a, b)) * x^(a - 1) * (1 - x)^(b - 1)",
        "0 <= x <= 1",
        lambda a, b: (a / (a + b), a / (a + b) * b / (a + b) / (a + b + 1)),
        lambda rng, n, a, b: rng.beta(a, b, n),
        cdf=_beta_form("betainc"),
        sf=_beta_form("betaincc"),
        ppf=_beta_form("betaincinv"),
        isf=_beta_form("betainccinv"),
    ),
    Family(
        "weibull",
        {"shape": _POSITIVE, "scale": _SCALE},
        "shape/scale * (x/scale)^(shape - 1) * exp(-(x/scale)^shape)",
        "x >= 0",
        _weibull_moments,
        lambda rng, n, k, s: s * rng.weibull(k, n),
        **_by_hazard(lambda x, k, s: (x / s) ** k, lambda h, k, s: s * h ** (1 / k)),
    ),
    Family(
        "pareto",
        {"shape": _POSITIVE, "scale": _SCALE},
        "shape/scale * (x/scale)^(-shape - 1)",
        "x >= scale",
        _pareto_moments,
        lambda rng, n, k, s: s * (1 + rng.pareto(k, n)),
        **_by_hazard(lambda x, k, s: k * np.log(x / s), lambda h, k, s: s * np.exp(h / k)),
    ),
    Family(
        "rayleigh",
        {"scale": _SCALE},
        "x/scale^2 * exp(-(x/scale)^2/2)",
        "x >= 0",
        lambda s: (s * math.sqrt(math.pi / 2), s * s * (2 - math.pi / 2)),
        lambda rng, n, s: rng.rayleigh(s, n),
        **_by_hazard(lambda x, s: (x / s) ** 2 / 2, lambda h, s: s * np.sqrt(2 * h)),
    ),
    Family(
        "triangular",
        {"low": ("real", 0), "high": ("real", 1), "mode": ("real", None)},
        "2/(high - low) * ((x - low)/(mode - low + (mode == low)) if x < mode or mode == high"
        " else (high - x)/(high - mode + (mode == high)))",
        "low <= x <= high",
        lambda a, b, c: ((a + b + c) / 3, ((b - a) ** 2 + (c - a) * (c - b)) / 18),
        lambda rng, n, a, b, c: rng.triangular(a, c, b, n),
        requires=(
            "low <= mode <= high and low < high",
            "the order is (low, high, mode), with the mode between the two ends",
        ),
    ),
    Family(
        "bernoulli",
        {"p": _CHANCE},
        "p if x > 1/2 else 1 - p",
        "0 <= x <= 1",
        lambda p: (p, p * (1 - p)),
        lambda rng, n, p: rng.binomial(1, p, n),
        discrete=True,
    ),
    Family(
        "binomial",
        {"n": ("count", None), "p": _CHANCE},
        "exp(lchoose(n, x)) * p^x * (1 - p)^(n - x)",
        "0 <= x <= n",
        lambda n, p: (n * p, n * p * (1 - p)),
        lambda rng, size, n, p: rng.binomial(int(n), p, size),
        cdf=lambda k, n, p: sp.betaincc(k + 1, n - k, p),
        sf=lambda k, n, p: sp.betainc(k + 1, n - k, p),
        discrete=True,
    ),
    Family(
        "poisson",
        {"mean": _POSITIVE},
        "exp(x * log(mean) - mean - lgamma(x + 1))",
        "x >= 0",
        lambda m: (m, m),
        lambda rng, n, m: rng.poisson(m, n),
        cdf=lambda k, m: _gamma_tail(k + 1, m, upper=True),
        sf=lambda k, m: _gamma_tail(k + 1, m, upper=False),
        discrete=True,
    ),
    Family(
        "geometric",
        {"p": _CHANCE},
        "p * (1 - p)^x",
        "x >= 0",
        lambda p: ((1 - p) / p, (1 - p) / p / p),
        lambda rng, n, p: rng.geometric(p, n) - 1,
        cdf=lambda k, p: -np.expm1((k + 1) * np.log1p(-p)),
        sf=lambda k, p: np.exp((k + 1) * np.log1p(-p)),
        conversions={"mean": ("p", "1/(1 + mean)")},
        requires=("p > 0", "p must be above 0"),
        discrete=True,
    ),
    Family(
        "negative_binomial",
        {"size": _POSITIVE, "p": _CHANCE},
        "exp(lgamma(x + size) - lgamma(size) - lgamma(x + 1) + size * log(p)) * (1 - p)^x",
        "x >= 0",
        lambda r, p: (r * (1 - p) / p, r * (1 - p) / p / p),
        lambda rng, n, r, p: rng.negative_binomial(r, p, n),
        cdf=lambda k, r, p: sp.betainc(r, k + 1, p),
        sf=lambda k, r, p: sp.betaincc(r, k + 1, p),
        conversions={"mean": ("p", "size/(size + mean)")},
        requires=("p > 0", "p must be above 0"),
        discrete=True,
    ),
    Family(
        "discrete_uniform",
        {"low": ("integer", None), "high": ("integer", None)},
        "1/(high - low + 1)",
        "low <= x <= high",
        lambda a, b: ((a + b) / 2, (b - a) * (b - a + 2) / 12),
        lambda rng, n, a, b: rng.integers(int(a), int(b), n, endpoint=True),
        cdf=lambda k, a, b: (k - a + 1) / (b - a + 1),
        sf=lambda k, a, b: (b - k) / (b - a + 1),
        requires=("low <= high", "low must not be above high"),
        discrete=True,
    ),
]
FAMILIES = {family.name: family for family in _ALL}
