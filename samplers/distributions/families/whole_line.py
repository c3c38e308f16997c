"""Families on the whole line."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy import log, log1p

from samplers.distributions.families.record import (
    LOCATION,
    POSITIVE,
    SCALE,
    Family,
    Home,
    Names,
    Proposal,
    beta_tails,
)
from samplers.numbers import LOG_ROOT_2PI, Array, Reals
from samplers.special import sp


def _symmetric(
    example: str,
    names: Names,
    parameters: str,
    shape: str,
    below: str,
    variance: float,
    **rest: Any,
) -> Family:
    """A location–scale family, from the formulas, log, CDF and quantile of its standard member."""
    centre, scale = parameters.split()
    log_pdf, cdf, ppf = map(rest.pop, ("log_pdf", "cdf", "ppf"))
    return Family(
        example,
        names,
        {centre: LOCATION, scale: SCALE},
        f"({shape.replace('z', f'((x - {centre})/{scale})')})/{scale}",
        "x < inf",
        lambda m, s: (m if variance == variance else math.nan, variance * s * s),
        proposal=Proposal(Home.LINE, lambda x, m, s: log_pdf((x - m) / s) - log(s), lambda *a: a),
        cdf=lambda x, m, s: cdf((x - m) / s),
        sf=lambda x, m, s: cdf((m - x) / s),
        ppf=lambda p, m, s: m + s * ppf(p),
        isf=lambda p, m, s: m - s * ppf(p),
        tails=(
            below.replace("z", f"((x - {centre})/{scale})"),
            below.replace("z", f"(({centre} - x)/{scale})"),
        ),
        **rest,
    )


def _log1p_square(z: Array) -> Array:
    logs = log1p(z * z)
    return logs if logs.max() < np.inf else np.where(logs < np.inf, logs, 2 * log(np.abs(z)))


def _t(x: Array, df: Reals) -> Array:
    return -sp.betaln(df / 2, 0.5) - log(df) / 2 - (df + 1) / 2 * _log1p_square(x / np.sqrt(df))


def _t_cdf(x: Reals, df: float) -> Array:
    """SciPy's overflows in x² far out, where the leading power of the tail is exact."""
    log_tail = (df / 2 - 1) * np.log(df) - df * np.log(np.abs(x)) - sp.betaln(df / 2, 0.5)
    return np.where(x < -1e100, np.exp(log_tail), sp.stdtr(df, x))


def _skew_normal_moments(location: float, scale: float, shape: float) -> tuple[float, float]:
    offset = shape / math.hypot(1, shape) * math.sqrt(2 / math.pi)
    return location + scale * offset, scale * scale * (1 - offset * offset)


def _skew_normal_draws(
    rng: np.random.Generator, n: int, location: float, scale: float, shape: float
) -> Array:
    folded, plain = np.abs(rng.standard_normal(n)), rng.standard_normal(n)
    return location + scale * (shape * folded + plain) / math.hypot(1, shape)


FAMILIES = [
    _symmetric(
        "normal(0, 1)",
        Names(
            "n norm gaussian gauss",
            r="norm",
            scipy="norm",
            matlab="norm",
            numpy="normal, gauss, normalvariate",
            agreed=True,
        ),
        "mean sd",
        "exp(-z^2/2)/sqrt(2*pi)",
        "pnorm(z)",
        1,
        draw=lambda rng, n, m, s: rng.normal(m, s, n),
        log_pdf=lambda z: -z * z / 2 - LOG_ROOT_2PI,
        cdf=lambda z: sp.ndtr(z),
        ppf=lambda p: sp.ndtri(p),
        conversions={"var": ("sd", "sqrt(var)"), "precision": ("sd", "1/sqrt(precision)")},
        draw_code=("rng.normal({0}, {1}, n)", "rnorm(n, {0}, {1})"),
    ),
    _symmetric(
        "laplace(0, 1)",
        Names("double_exponential", r="laplace", scipy="laplace", numpy="laplace", agreed=True),
        "location scale",
        "exp(-abs(z))/2",
        "exp(z)/2 if z < 0 else 1 - exp(-z)/2",
        2,
        draw=lambda rng, n, m, s: rng.laplace(m, s, n),
        log_pdf=lambda z: -np.abs(z) - math.log(2),
        cdf=lambda z: np.where(z < 0, np.exp(z) / 2, 1 - np.exp(-z) / 2),
        ppf=lambda p: log(2 * p),
        quantile="location - scale * sign(p - 0.5) * log(2 * min(p, q))",
        conversions={"rate": ("scale", "1/rate")},
    ),
    _symmetric(
        "cauchy(0, 1)",
        Names(r="cauchy", scipy="cauchy", agreed=True),
        "location scale",
        "1/(pi * (1 + z^2))",
        "atan(-1/z)/pi if z < -1 else 1/2 + atan(z)/pi",
        math.nan,
        draw=lambda rng, n, m, s: m + s * np.tan(np.pi * (rng.random(n) - 0.5)),
        log_pdf=lambda z: -_log1p_square(z) - math.log(math.pi),
        cdf=lambda z: np.arctan2(1, -z) / np.pi,
        ppf=lambda p: np.where(p < 0.25, -1 / np.tan(np.pi * p), np.tan(np.pi * (p - 0.5))),
        quantile="location + scale * tan(pi * (p - 0.5))",
    ),
    _symmetric(
        "logistic(0, 1)",
        Names("logis", r="logis", scipy="logistic", numpy="logistic", agreed=True),
        "location scale",
        "exp(-z)/(1 + exp(-z))^2",
        "expit(z)",
        math.pi**2 / 3,
        draw=lambda rng, n, m, s: rng.logistic(m, s, n),
        log_pdf=lambda z: -np.abs(z) - 2 * log1p(np.exp(-np.abs(z))),
        cdf=lambda z: sp.expit(z),
        ppf=lambda p: sp.logit(p),
        quantile="location + scale * log(p / q)",
    ),
    Family(
        "t(3)",
        Names("student student_t studentt", r="t", scipy="t df:df", matlab="t", numpy="standard_t"),
        {"df": POSITIVE},
        "exp(-lbeta(df/2, 1/2)) * (1 + x^2/df)^(-(df + 1)/2)/sqrt(df)",
        "x < inf",
        lambda df: (0.0, df / (df - 2) if df > 2 else math.inf) if df > 1 else (math.nan, math.nan),
        lambda rng, n, df: rng.standard_t(df, n),
        Proposal(Home.LINE, _t, lambda m, s: (1.0,)),
        cdf=_t_cdf,
        sf=lambda x, df: _t_cdf(-x, df),
        tails=beta_tails("df/2", "df/2", "2 * asinh(x/sqrt(df))"),
        draw_code=("rng.standard_t({0}, n)", "rt(n, {0})"),
    ),
    Family(
        "gumbel(0, 1)",
        Names(r="gumbel", scipy="gumbel_r", numpy="gumbel", mathematica=None),
        {"location": LOCATION, "scale": SCALE},
        "exp(-(x - location)/scale - exp(-(x - location)/scale))/scale",
        "x < inf",
        lambda m, s: (m + s * np.euler_gamma, (math.pi * s) ** 2 / 6),
        lambda rng, n, m, s: rng.gumbel(m, s, n),
        cdf=lambda x, m, s: np.exp(-np.exp((m - x) / s)),
        sf=lambda x, m, s: -np.expm1(-np.exp((m - x) / s)),
        ppf=lambda p, m, s: m - s * log(-log(p)),
        isf=lambda p, m, s: m - s * log(-log1p(-p)),
        tails=("exp(-exp((location - x)/scale))", "1 - exp(-exp((location - x)/scale))"),
        quantile="location - scale * log(-log(p))",
        conversions={"beta": ("scale", "beta")},
    ),
    Family(
        "skew_normal(0, 1, 4)",
        Names("skewnormal", r="sn xi:location omega:scale alpha:shape", scipy="skewnorm a:shape"),
        {"location": LOCATION, "scale": SCALE, "shape": ("real", None)},
        "2 * exp(-((x - location)/scale)^2/2)/(scale * sqrt(2*pi))"
        " * pnorm(shape * (x - location)/scale)",
        "x < inf",
        _skew_normal_moments,
        _skew_normal_draws,
    ),
]
