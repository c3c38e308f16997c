"""More families of positive numbers: lifetimes, speeds and the prior of a variance."""

from __future__ import annotations

import math

import numpy as np
from numpy import log, log1p

from samplers.distributions.families.positive import like_gamma
from samplers.distributions.families.record import (
    POSITIVE,
    SCALE,
    Family,
    Names,
    by_hazard,
    gamma_tails,
)
from samplers.numbers import Array, Reals
from samplers.special import sp

_GAMMA = like_gamma(lambda shape: (shape, 1.0))
_WALD_BELOW = "pnorm(sqrt(shape/x) * (x/mean - 1))"
_WALD_ABOVE = "pnorm(sqrt(shape/x) * (1 - x/mean))"
_WALD_REFLECTED = "exp(2 * shape/mean) * pnorm(-sqrt(shape/x) * (x/mean + 1))"


def _inverse_gamma_moments(shape: float, scale: float) -> tuple[float, float]:
    mean = scale / (shape - 1) if shape > 1 else math.inf
    return mean, mean * mean / (shape - 2) if shape > 2 else math.inf


def _log_logistic_moments(shape: float, scale: float) -> tuple[float, float]:
    mean, square = (scale**k / np.sinc(k / shape) if shape > k else math.inf for k in (1, 2))
    return mean, square - mean * mean if shape > 2 else math.inf


def _gompertz_time(hazard: Array, shape: Reals, rate: Reals) -> Array:
    return log1p(hazard * shape / rate) / shape


def _gompertz_moments(shape: float, rate: float) -> tuple[float, float]:
    """The hazard at death is exponential, and the trapezium rule in its log is all but exact."""
    hazard = np.exp(np.arange(-45, 4.5, 0.2))
    weights, time = 0.2 * hazard * np.exp(-hazard), _gompertz_time(hazard, shape, rate)
    return weights @ time, weights @ (time - weights @ time) ** 2


def _rice_moments(nu: float, sigma: float) -> tuple[float, float]:
    t = (nu / sigma) ** 2 / 4
    mean = sigma * math.sqrt(math.pi / 2) * ((1 + 2 * t) * sp.i0e(t) + 2 * t * sp.i1e(t))
    if t > 1e5:  # the subtraction below would lose its digits
        return mean, sigma * sigma * (1 - 1 / (8 * t))
    return mean, 2 * sigma * sigma + nu * nu - mean * mean


FAMILIES = [
    Family(
        "inverse_gamma(4, 3)",
        Names("inversegamma invgamma inv_gamma", r="invgamma", scipy="invgamma a:shape"),
        {"shape": POSITIVE, "scale": SCALE},
        "exp(shape * log(scale) - lgamma(shape) - scale/x) * x^(-shape - 1)",
        "x > 0",
        _inverse_gamma_moments,
        lambda rng, n, k, s: s / rng.standard_gamma(k, n),
        cdf=lambda x, k, s: _GAMMA["sf"](s / x, k),
        sf=lambda x, k, s: _GAMMA["cdf"](s / x, k),
        ppf=lambda p, k, s: s / _GAMMA["isf"](p, k),
        isf=lambda p, k, s: s / _GAMMA["ppf"](p, k),
        tails=gamma_tails("shape", "scale/x")[::-1],
        conversions={"beta": ("scale", "beta")},
        draw_code=("{1} / rng.standard_gamma({0}, n)", "{1} / rgamma(n, {0})"),
    ),
    Family(
        "inverse_gaussian(1, 3)",
        Names(
            "inversegaussian invgauss wald", r="invgauss", scipy="invgauss mu:mean", numpy="wald"
        ),
        {"mean": POSITIVE, "shape": SCALE},
        "sqrt(shape/(2 * pi)) * x^(-3/2) * exp(-shape * (x/mean - 1)^2/(2 * x))",
        "x > 0",
        lambda m, k: (m, m**3 / k),
        lambda rng, n, m, k: rng.wald(m, k, n),
        tails=(f"{_WALD_BELOW} + {_WALD_REFLECTED}", f"{_WALD_ABOVE} - {_WALD_REFLECTED}"),
        conversions={
            "lambda": ("shape", "lambda"),
            "scale": ("shape", "scale"),
            "dispersion": ("shape", "1/dispersion"),
        },
    ),
    Family(
        "log_logistic(4, 1)",
        Names(
            "loglogistic llogis",
            r="llogis",
            scipy="fisk c:shape",
            contested=(
                "dllogis pllogis",
                "having a shape and then a scale, though in some R packages that is a rate",
            ),
        ),
        {"shape": POSITIVE, "scale": SCALE},
        "shape/scale * (x/scale)^(shape - 1)/(1 + (x/scale)^shape)^2",
        "x >= 0",
        _log_logistic_moments,
        lambda rng, n, k, s: s * np.exp(rng.logistic(0, 1 / k, n)),
        cdf=lambda x, k, s: sp.expit(k * log(x / s)),
        sf=lambda x, k, s: sp.expit(-k * log(x / s)),
        ppf=lambda p, k, s: s * np.exp(sp.logit(p) / k),
        isf=lambda p, k, s: s * np.exp(-sp.logit(p) / k),
        tails=("1/(1 + (x/scale)^(-shape))", "1/(1 + (x/scale)^shape)"),
        quantile="scale * (p / q)^(1 / shape)",
        conversions={"rate": ("scale", "1/rate")},
    ),
    Family(
        "gompertz(shape=1, rate=0.2)",
        Names(
            r="gompertz",
            scipy="gompertz c:rate",
            mathematica=None,
            contested=(
                "gompertz dgompertz pgompertz",
                "having the hazard rate·exp(shape·x), with the shape first. Books differ on this",
            ),
        ),
        {"shape": SCALE, "rate": POSITIVE},
        "rate * exp(shape * x - rate/shape * (exp(shape * x) - 1))",
        "x >= 0",
        _gompertz_moments,
        lambda rng, n, b, r: _gompertz_time(rng.standard_exponential(n), b, r),
        **by_hazard(
            "rate/shape * (exp(shape * x) - 1)",
            lambda x, b, r: r / b * np.expm1(b * x),
            _gompertz_time,
        ),
        quantile="log(1 - shape / rate * log(q)) / shape",
    ),
    Family(
        "maxwell(1)",
        Names(
            "maxwell_boltzmann",
            r="maxwell",
            scipy="maxwell",
            contested=(
                "dmaxwell pmaxwell",
                "having a scale, though in some R packages it has a rate",
            ),
        ),
        {"scale": SCALE},
        "sqrt(2/pi) * x^2 * exp(-(x/scale)^2/2)/scale^3",
        "x >= 0",
        lambda s: (s * math.sqrt(8 / math.pi), s * s * (3 - 8 / math.pi)),
        lambda rng, n, s: s * np.sqrt(rng.chisquare(3, n)),
        cdf=lambda x, s: sp.gammainc(1.5, (x / s) ** 2 / 2),
        sf=lambda x, s: sp.gammaincc(1.5, (x / s) ** 2 / 2),
        ppf=lambda p, s: s * np.sqrt(2 * sp.gammaincinv(1.5, p)),
        isf=lambda p, s: s * np.sqrt(2 * sp.gammainccinv(1.5, p)),
        tails=gamma_tails("3/2", "(x/scale)^2/2"),
        conversions={"a": ("scale", "a")},
        draw_code=("{0} * np.sqrt(rng.chisquare(3, n))", "{0} * sqrt(rchisq(n, 3))"),
    ),
    Family(
        "rice(2, 1)",
        Names("rician", r="rice sigma:sigma vee:nu", scipy="rice b:nu"),
        {"nu": ("real", None), "sigma": SCALE},
        "x/sigma^2 * exp(-(x^2 + nu^2)/(2 * sigma^2)) * besseli(0, x * nu/sigma^2)",
        "x >= 0",
        _rice_moments,
        lambda rng, n, nu, s: np.hypot(rng.normal(nu, s, n), rng.normal(0, s, n)),
        requires=("nu >= 0", "nu must not be negative"),
    ),
]
