"""Families on an interval."""

from __future__ import annotations

import math

import numpy as np
from numpy import log, log1p

from samplers.distributions.families.record import (
    LOCATION,
    POSITIVE,
    Family,
    Formula,
    Home,
    Names,
    Proposal,
    beta_tails,
    by_hazard,
)
from samplers.numbers import Array, Reals
from samplers.special import sp


def flat(extra: int) -> Proposal:
    """Level between the target's ends, over a width that is `extra` more than their distance."""
    return Proposal(
        Home.OWN,
        lambda x, a, b: np.where((a <= x) & (x <= b), -log(b - a + extra), -np.inf),
        lambda m, s, low, high: (low, high),
        fixed=("low", "high"),
    )


def _beta_form(name: str) -> Formula:
    """SciPy's incomplete beta function and its inverse lose digits when both shapes are huge."""
    return lambda x, a, b: getattr(sp, name)(a, b, np.where(np.minimum(a, b) > 1e8, np.nan, x))


def _beta_start(m: float, s: float) -> tuple[float, float]:
    m = min(max(m, 1e-9), 1 - 1e-9)
    total = max(m * (1 - m) / s / s - 1, 1)
    return m * total, (1 - m) * total


def _triangular(x: Array, low: Reals, high: Reals, mode: Reals) -> Array:
    share = np.fmin((x - low) / (mode - low), (high - x) / (high - mode))
    return np.where((low <= mode) & (mode <= high), log(2 * share / (high - low)), -np.inf)


_RISE = "(x - low)^2/((high - low) * (mode - low + (mode == low)))"
_FALL = "(high - x)^2/((high - low) * (high - mode + (mode == high)))"


def _kumaraswamy_moments(a: float, b: float) -> tuple[float, float]:
    first, second = (b * sp.beta(1 + order / a, b) for order in (1, 2))
    return first, second - first * first


def _kumaraswamy_hazard(x: Array, a: Reals, b: Reals) -> Array:
    return -b * np.where(x**a < 0.5, log1p(-(x**a)), log(-np.expm1(a * log(x))))


def _von_mises_moments(mean: float, kappa: float) -> tuple[float, float]:
    """The variance by Gauss's rule, over as much of half a turn as holds any mass."""
    nodes, weights = np.polynomial.legendre.leggauss(64)
    x = (nodes + 1) / 2 * min(math.pi, 12 / math.sqrt(kappa))
    weights = weights * np.exp(-2 * kappa * np.sin(x / 2) ** 2)
    return mean, weights @ x**2 / weights.sum()


FAMILIES = [
    Family(
        "uniform(0, 1)",
        Names("u unif", r="unif", scipy="uniform", matlab="unif", numpy="uniform"),
        {"low": ("real", 0), "high": ("real", 1)},
        "1/(high - low)",
        "low <= x <= high",
        lambda a, b: ((a + b) / 2, (b - a) * (b - a) / 12),
        lambda rng, n, a, b: rng.uniform(a, b, n),
        flat(0),
        cdf=lambda x, a, b: (x - a) / (b - a),
        sf=lambda x, a, b: (b - x) / (b - a),
        ppf=lambda p, a, b: a + p * (b - a),
        isf=lambda p, a, b: b - p * (b - a),
        tails=("(x - low)/(high - low)", "(high - x)/(high - low)"),
        quantile="low + (high - low) * p",
        requires=("low < high", "low must be below high"),
        draw_code=("rng.uniform({0}, {1}, n)", "runif(n, {0}, {1})"),
    ),
    Family(
        "beta(2, 5)",
        Names(
            r="beta", scipy="beta a:a b:b", matlab="beta", numpy="beta, betavariate", agreed=True
        ),
        {"a": POSITIVE, "b": POSITIVE},
        "exp(-lbeta(a, b)) * x^(a - 1) * (1 - x)^(b - 1)",
        "0 <= x <= 1",
        lambda a, b: (a / (a + b), a / (a + b) * b / (a + b) / (a + b + 1)),
        lambda rng, n, a, b: rng.beta(a, b, n),
        Proposal(
            Home.UNIT,
            lambda x, a, b: (a - 1) * log(x) + (b - 1) * log1p(-x) - sp.betaln(a, b),
            _beta_start,
        ),
        cdf=_beta_form("betainc"),
        sf=_beta_form("betaincc"),
        ppf=_beta_form("betaincinv"),
        isf=_beta_form("betainccinv"),
        tails=beta_tails("a", "b", "log(x) - log(1 - x)"),
        draw_code=("rng.beta({0}, {1}, n)", "rbeta(n, {0}, {1})"),
    ),
    Family(
        "triangular(0, 1, 0.3)",
        Names("triangle", r="triangle", scipy="triang c:mode"),
        {"low": ("real", 0), "high": ("real", 1), "mode": ("real", None)},
        "2/(high - low) * ((x - low)/(mode - low + (mode == low)) if x < mode or mode == high"
        " else (high - x)/(high - mode + (mode == high)))",
        "low <= x <= high",
        lambda a, b, c: ((a + b + c) / 3, ((b - a) ** 2 + (c - a) * (c - b)) / 18),
        lambda rng, n, a, b, c: rng.triangular(a, c, b, n),
        Proposal(Home.OWN, _triangular, lambda m, s, a, b: (a, b, m), fixed=("low", "high")),
        tails=(f"{_RISE} if x < mode else 1 - {_FALL}", f"1 - {_RISE} if x < mode else {_FALL}"),
        requires=(
            "low <= mode <= high and low < high",
            "the order is (low, high, mode), with the mode between the two ends",
        ),
    ),
    Family(
        "kumaraswamy(2, 5)",
        Names(r="kumar", agreed=True),
        {"a": POSITIVE, "b": POSITIVE},
        "a * b * x^(a - 1) * (1 - x^a)^(b - 1)",
        "0 <= x <= 1",
        _kumaraswamy_moments,
        lambda rng, n, a, b: rng.beta(1, b, n) ** (1 / a),
        **by_hazard(
            "-b * log(1 - x^a)", _kumaraswamy_hazard, lambda h, a, b: (-np.expm1(-h / b)) ** (1 / a)
        ),
        quantile="(1 - q^(1 / b))^(1 / a)",
    ),
    Family(
        "von_mises(0, 2)",
        Names("vonmises", r="vonmises", scipy="vonmises kappa:kappa"),
        {"mean": LOCATION, "kappa": POSITIVE},
        "exp(kappa * cos(x - mean))/(2 * pi * besseli(0, kappa))",
        "x < inf",
        _von_mises_moments,
        lambda rng, n, m, k: m + rng.vonmises(0, k, n),
        turn="mean - pi <= x <= mean + pi",
    ),
]
