"""Families of positive numbers."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np
from numpy import log, log1p

from samplers.distributions.families.record import (
    LOCATION,
    POSITIVE,
    SCALE,
    Family,
    Formula,
    Home,
    Names,
    Proposal,
    beta_tails,
    by_hazard,
    gamma_tails,
)
from samplers.formula.functions.incomplete import LARGE_SHAPE
from samplers.numbers import LOG_ROOT_2PI, Array, Reals
from samplers.special import sp


def gamma_tail(shape: Reals, x: Reals, upper: bool) -> Array:
    result = sp.gammaincc(shape, x) if upper else sp.gammainc(shape, x)
    z = (shape - x) / np.sqrt(shape)
    return np.where((shape > LARGE_SHAPE) & (z > 4.4) & (z < (9 if upper else 40)), np.nan, result)


def like_gamma(shape_and_rate: Formula) -> dict[str, Any]:
    def tail(x: Reals, *values: float, upper: bool) -> Array:
        shape, rate = shape_and_rate(*values)
        return gamma_tail(shape, x * rate, upper)

    def quantile(p: Reals, *values: float, upper: bool) -> Array:
        shape, rate = shape_and_rate(*values)
        if upper:
            return sp.gammainccinv(shape, p) / rate
        return np.where((shape > LARGE_SHAPE) & (p < 1e-5), np.nan, sp.gammaincinv(shape, p) / rate)

    tails = {"cdf": partial(tail, upper=False), "sf": partial(tail, upper=True)}
    return {**tails, "ppf": partial(quantile, upper=False), "isf": partial(quantile, upper=True)}


def _gamma(x: Array, shape: Reals, rate: Reals) -> Array:
    return shape * log(rate) - sp.gammaln(shape) + (shape - 1) * log(x) - rate * x


def _f(x: Array, m: Reals, n: Reals) -> Array:
    constant = m / 2 * log(m / n) - sp.betaln(m / 2, n / 2)
    return constant + (m / 2 - 1) * log(x) - (m + n) / 2 * log1p(m / n * x)


def _f_moments(m: float, n: float) -> tuple[float, float]:
    mean = n / (n - 2) if n > 2 else math.inf
    return mean, 2 * mean * mean * (m + n - 2) / (m * (n - 4)) if n > 4 else math.inf


def _weibull_moments(shape: float, scale: float) -> tuple[float, float]:
    first, second = sp.gamma(1 + 1 / shape), sp.gamma(1 + 2 / shape)
    return scale * first, scale * scale * (second - first * first)


def _pareto_moments(shape: float, scale: float) -> tuple[float, float]:
    mean = shape * scale / (shape - 1) if shape > 1 else math.inf
    return mean, mean * mean / (shape * (shape - 2)) if shape > 2 else math.inf


FAMILIES = [
    Family(
        "exponential(1)",
        Names(
            "exp expo",
            r="exp",
            scipy="expon",
            matlab="exp mean",
            numpy="exponential scale, expovariate",
        ),
        {"rate": SCALE},
        "rate * exp(-rate * x)",
        "x >= 0",
        lambda r: (1 / r, 1 / r / r),
        lambda rng, n, r: rng.exponential(1 / r, n),
        Proposal(Home.HALF, lambda x, r: log(r) - r * x, lambda m, s: (0.7 / m,)),
        **by_hazard("rate * x", lambda x, r: r * x, lambda h, r: h / r),
        quantile="-log(q) / rate",
        conversions={"scale": ("rate", "1/scale"), "mean": ("rate", "1/mean")},
    ),
    Family(
        "halfnormal(1)",
        Names(
            "half_normal halfnorm",
            r="halfnorm",
            scipy="halfnorm",
            contested=("dhalfnorm", "having a scale, though in some R packages it has a rate"),
        ),
        {"scale": SCALE},
        "sqrt(2/pi) * exp(-(x/scale)^2/2)/scale",
        "x >= 0",
        lambda s: (s * math.sqrt(2 / math.pi), s * s * (1 - 2 / math.pi)),
        lambda rng, n, s: np.abs(rng.normal(0, s, n)),
        Proposal(
            Home.HALF,
            lambda x, s: log(2 / s) - (x / s) ** 2 / 2 - LOG_ROOT_2PI,
            lambda m, s: (1.5 * m,),
        ),
        cdf=lambda x, s: sp.erf(x / s / math.sqrt(2)),
        sf=lambda x, s: sp.erfc(x / s / math.sqrt(2)),
        ppf=lambda p, s: s * math.sqrt(2) * sp.erfinv(p),
        isf=lambda p, s: s * math.sqrt(2) * sp.erfcinv(p),
        tails=("erf(x/scale/sqrt(2))", "erfc(x/scale/sqrt(2))"),
        conversions={"var": ("scale", "sqrt(var)")},
        draw_code=("abs(rng.normal(0, {0}, n))", "abs(rnorm(n, 0, {0}))"),
    ),
    Family(
        "gamma(3, 1)",
        Names(
            r="gamma",
            scipy="gamma a:shape",
            matlab="gam shape scale",
            mathematica="shape scale",
            numpy="gamma shape scale, gammavariate shape scale, standard_gamma shape",
        ),
        {"shape": POSITIVE, "rate": SCALE},
        "exp(shape * log(rate) - lgamma(shape) - rate * x) * x^(shape - 1)",
        "x >= 0",
        lambda k, r: (k / r, k / r / r),
        lambda rng, n, k, r: rng.gamma(k, 1 / r, n),
        Proposal(Home.HALF, _gamma, lambda m, s: (m * m / s / s, m / s / s)),
        **like_gamma(lambda k, r: (k, r)),
        tails=gamma_tails("shape", "rate * x"),
        conversions={"scale": ("rate", "1/scale"), "mean": ("rate", "shape/mean")},
        draw_code=("rng.gamma({0}, 1 / {1}, n)", "rgamma(n, {0}, {1})"),
    ),
    Family(
        "lognormal(0, 0.5)",
        Names(
            "log_normal lnorm",
            r="lnorm",
            scipy="lognorm s:sdlog",
            matlab="logn",
            numpy="lognormal, lognormvariate",
        ),
        {"meanlog": LOCATION, "sdlog": SCALE},
        "exp(-((log(x) - meanlog)/sdlog)^2/2)/(x * sdlog * sqrt(2*pi))",
        "x > 0",
        lambda m, s: (np.exp(m + s * s / 2), np.expm1(s * s) * np.exp(2 * m + s * s)),
        lambda rng, n, m, s: rng.lognormal(m, s, n),
        Proposal(
            Home.HALF,
            lambda x, m, s: -(((log(x) - m) / s) ** 2) / 2 - log(x) - log(s) - LOG_ROOT_2PI,
            lambda m, s: (math.log(m), math.log1p(s / m)),
            unit="sdlog",
        ),
        cdf=lambda x, m, s: sp.ndtr((log(x) - m) / s),
        sf=lambda x, m, s: sp.ndtr((m - log(x)) / s),
        ppf=lambda p, m, s: np.exp(m + s * sp.ndtri(p)),
        isf=lambda p, m, s: np.exp(m - s * sp.ndtri(p)),
        tails=("pnorm((log(x) - meanlog)/sdlog)", "pnorm((meanlog - log(x))/sdlog)"),
        conversions={"var": ("sdlog", "sqrt(var)"), "varlog": ("sdlog", "sqrt(varlog)")},
        draw_code=("rng.lognormal({0}, {1}, n)", "rlnorm(n, {0}, {1})"),
    ),
    Family(
        "weibull(1.5, 1)",
        Names(
            r="weibull",
            scipy="weibull_min c:shape",
            matlab="wbl scale shape",
            numpy="weibull shape, weibullvariate scale shape",
        ),
        {"shape": POSITIVE, "scale": SCALE},
        "shape/scale * (x/scale)^(shape - 1) * exp(-(x/scale)^shape)",
        "x >= 0",
        _weibull_moments,
        lambda rng, n, k, s: s * rng.weibull(k, n),
        Proposal(
            Home.HALF,
            lambda x, k, s: log(k / s) + (k - 1) * (log(x) - log(s)) - (x / s) ** k,
            lambda m, s: (m / s, m),
        ),
        **by_hazard(
            "(x/scale)^shape", lambda x, k, s: (x / s) ** k, lambda h, k, s: s * h ** (1 / k)
        ),
        quantile="scale * (-log(q))^(1 / shape)",
    ),
    Family(
        "rayleigh(1)",
        Names(r="rayleigh", scipy="rayleigh", matlab="rayl", numpy="rayleigh"),
        {"scale": SCALE},
        "x/scale^2 * exp(-(x/scale)^2/2)",
        "x >= 0",
        lambda s: (s * math.sqrt(math.pi / 2), s * s * (2 - math.pi / 2)),
        lambda rng, n, s: rng.rayleigh(s, n),
        Proposal(Home.HALF, lambda x, s: log(x) - 2 * log(s) - (x / s) ** 2 / 2, lambda m, s: (m,)),
        **by_hazard(
            "(x/scale)^2/2", lambda x, s: (x / s) ** 2 / 2, lambda h, s: s * np.sqrt(2 * h)
        ),
        quantile="scale * sqrt(-2 * log(q))",
    ),
    Family(
        "chi2(4)",
        Names(
            "chisq chisquare chisquared chi_square",
            r="chisq",
            scipy="chi2 df:df",
            matlab="chi2",
            numpy="chisquare",
            agreed=True,
        ),
        {"df": POSITIVE},
        "exp(-x/2 - lgamma(df/2) - df/2 * log(2)) * x^(df/2 - 1)",
        "x >= 0",
        lambda df: (df, 2 * df),
        lambda rng, n, df: rng.chisquare(df, n),
        Proposal(Home.HALF, lambda x, df: _gamma(x, df / 2, 0.5), lambda m, s: (m + 0.6,)),
        **like_gamma(lambda df: (df / 2, 0.5)),
        tails=gamma_tails("df/2", "x/2"),
        draw_code=("rng.chisquare({0}, n)", "rchisq(n, {0})"),
    ),
    Family(
        "f(5, 10)",
        Names("fratio", r="f", scipy="f dfn:df1 dfd:df2", matlab="f", numpy="f", agreed=True),
        {"df1": POSITIVE, "df2": POSITIVE},
        "exp(df1/2 * log(df1/df2) - lbeta(df1/2, df2/2)) * x^(df1/2 - 1)"
        " * (1 + df1 * x/df2)^(-(df1 + df2)/2)",
        "x >= 0",
        _f_moments,
        lambda rng, n, a, b: rng.f(a, b, n),
        Proposal(Home.HALF, _f, lambda m, s: (2.0, 2.0)),
        cdf=lambda x, a, b: sp.fdtr(a, b, x),
        sf=lambda x, a, b: sp.fdtrc(a, b, x),
        tails=beta_tails("df1/2", "df2/2", "log(df1 * x/df2)"),
        draw_code=("rng.f({0}, {1}, n)", "rf(n, {0}, {1})"),
    ),
    Family(
        "pareto(3, 1)",
        Names(scipy="pareto b:shape", mathematica="scale shape", numpy="paretovariate shape"),
        {"shape": POSITIVE, "scale": SCALE},
        "shape/scale * (x/scale)^(-shape - 1)",
        "x >= scale",
        _pareto_moments,
        lambda rng, n, k, s: s * (1 + rng.pareto(k, n)),
        Proposal(
            Home.OWN,
            lambda x, k, s: np.where(x >= s, log(k / s) - (k + 1) * log(x / s), -np.inf),
            lambda m, s, low, high: (0.7 / math.log(m / low), low) if 0 < low < m else (1.0, 1.0),
            fixed=("scale",),
        ),
        **by_hazard(
            "shape * log(x/scale)",
            lambda x, k, s: k * log(x / s),
            lambda h, k, s: s * np.exp(h / k),
        ),
        quantile="scale / q^(1 / shape)",
    ),
]
