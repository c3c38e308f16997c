"""Families of whole numbers."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
from numpy import log, log1p

from samplers.distributions.families.interval import flat
from samplers.distributions.families.positive import gamma_tail
from samplers.distributions.families.record import (
    CHANCE,
    COUNT,
    POSITIVE,
    Family,
    Home,
    Names,
    Proposal,
    gamma_tails,
)
from samplers.numbers import Array, Reals
from samplers.special import sp

_counts = partial(Family, discrete=True)


def _binomial(k: Array, n: Reals, p: Reals) -> Array:
    ways = sp.gammaln(n + 1) - sp.gammaln(k + 1) - sp.gammaln(n - k + 1)
    return np.where((k >= 0) & (k <= n), ways + k * log(p) + (n - k) * log1p(-p), -np.inf)


def _hypergeometric_moments(good: float, bad: float, draws: float) -> tuple[float, float]:
    total = good + bad
    mean = draws * good / total
    return mean, mean * bad / total * (total - draws) / max(total - 1, 1)


def _beta_binomial_moments(n: float, a: float, b: float) -> tuple[float, float]:
    p = a / (a + b)
    return n * p, n * p * (1 - p) * (a + b + n) / (a + b + 1)


def _zipf_moments(a: float) -> tuple[float, float]:
    mean, square = (sp.zeta(a - k) / sp.zeta(a) if a > k + 1 else math.inf for k in (1, 2))
    return mean, square - mean * mean if a > 3 else math.inf


FAMILIES = [
    _counts(
        "discrete_uniform(0, 10)",
        Names(
            "discreteuniform",
            scipy="randint low:low high:high",
            contested=(
                "randint",
                "SciPy reads it, without the upper end. With it, write discrete_uniform",
            ),
        ),
        {"low": ("integer", None), "high": ("integer", None)},
        "1/(high - low + 1)",
        "low <= x <= high",
        lambda a, b: ((a + b) / 2, (b - a) * (b - a + 2) / 12),
        lambda rng, n, a, b: rng.integers(int(a), int(b), n, endpoint=True),
        flat(1),
        cdf=lambda k, a, b: (k - a + 1) / (b - a + 1),
        sf=lambda k, a, b: (b - k) / (b - a + 1),
        tails=("(x - low + 1)/(high - low + 1)", "(high - x)/(high - low + 1)"),
        requires=("low <= high", "low must not be above high"),
    ),
    _counts(
        "geometric(0.2)",
        Names("geom", r="geom", scipy="geom p:p", matlab="geo"),
        {"p": CHANCE},
        "p * (1 - p)^x",
        "x >= 0",
        lambda p: ((1 - p) / p, (1 - p) / p / p),
        lambda rng, n, p: rng.geometric(p, n) - 1,
        Proposal(Home.HALF, lambda k, p: log(p) + k * log1p(-p), lambda m, s: (1 / (1.5 + m),)),
        cdf=lambda k, p: -np.expm1((k + 1) * log1p(-p)),
        sf=lambda k, p: np.exp((k + 1) * log1p(-p)),
        tails=("1 - (1 - p)^(x + 1)", "(1 - p)^(x + 1)"),
        conversions={"mean": ("p", "1/(1 + mean)")},
        requires=("p > 0", "p must be above 0"),
        draw_code=("rng.geometric({0}, n) - 1", "rgeom(n, {0})"),
    ),
    _counts(
        "poisson(4)",
        Names(
            "pois", r="pois", scipy="poisson mu:mean", matlab="poiss", numpy="poisson", agreed=True
        ),
        {"mean": POSITIVE},
        "exp(x * log(mean) - mean - lgamma(x + 1))",
        "x >= 0",
        lambda m: (m, m),
        lambda rng, n, m: rng.poisson(m, n),
        Proposal(
            Home.HALF, lambda k, m: k * log(m) - m - sp.gammaln(k + 1), lambda m, s: (m + 0.3,)
        ),
        cdf=lambda k, m: gamma_tail(k + 1, m, upper=True),
        sf=lambda k, m: gamma_tail(k + 1, m, upper=False),
        tails=gamma_tails("x + 1", "mean")[::-1],
        draw_code=("rng.poisson({0}, n)", "rpois(n, {0})"),
    ),
    _counts(
        "negative_binomial(3, 0.4)",
        Names(
            "negativebinomial nbinom negbin",
            r="nbinom",
            scipy="nbinom n:size p:p",
            matlab="nbin",
            numpy="negative_binomial",
        ),
        {"size": POSITIVE, "p": CHANCE},
        "exp(lgamma(x + size) - lgamma(size) - lgamma(x + 1) + size * log(p)) * (1 - p)^x",
        "x >= 0",
        lambda r, p: (r * (1 - p) / p, r * (1 - p) / p / p),
        lambda rng, n, r, p: rng.negative_binomial(r, p, n),
        Proposal(
            Home.HALF,
            lambda k, r, p: r * log(p) + k * log1p(-p) - sp.betaln(r, k + 1) - log(k + r),
            lambda m, s: ((m + 0.3) ** 2 / s / s, (m + 0.3) / (m + 0.3 + s * s)),
        ),
        cdf=lambda k, r, p: sp.betainc(r, k + 1, p),
        sf=lambda k, r, p: sp.betaincc(r, k + 1, p),
        tails=("betainc(size, x + 1, p)", "betaincc(size, x + 1, p)"),
        conversions={"mean": ("p", "size/(size + mean)")},
        requires=("p > 0", "p must be above 0"),
        draw_code=("rng.negative_binomial({0}, {1}, n)", "rnbinom(n, {0}, {1})"),
    ),
    _counts(
        "binomial(10, 0.3)",
        Names("binom bin", r="binom", scipy="binom n:n p:p", matlab="bino", numpy="binomial"),
        {"n": COUNT, "p": CHANCE},
        "exp(lchoose(n, x)) * p^x * (1 - p)^(n - x)",
        "0 <= x <= n",
        lambda n, p: (n * p, n * p * (1 - p)),
        lambda rng, size, n, p: rng.binomial(int(n), p, size),
        Proposal(
            Home.OWN,
            _binomial,
            lambda m, s, low, high: (max(high, 1), (max(m, 0) + 0.5) / (max(high, 1) + 1)),
            fixed=("n",),
        ),
        cdf=lambda k, n, p: sp.betaincc(k + 1, n - k, p),
        sf=lambda k, n, p: sp.betainc(k + 1, n - k, p),
        tails=("betaincc(x + 1, n - x, p)", "betainc(x + 1, n - x, p)"),
        draw_code=("rng.binomial({0}, {1}, n)", "rbinom(n, {0}, {1})"),
    ),
    _counts(
        "bernoulli(0.3)",
        Names("bern", r="bern", scipy="bernoulli p:p", agreed=True),
        {"p": CHANCE},
        "p if x > 1/2 else 1 - p",
        "0 <= x <= 1",
        lambda p: (p, p * (1 - p)),
        lambda rng, n, p: rng.binomial(1, p, n),
        Proposal(Home.LINE, lambda k, p: _binomial(k, 1, p), lambda m, s: (0.5,)),
        tails=("1 - p", "p"),
    ),
    _counts(
        "hypergeometric(good=10, bad=15, draws=8)",
        Names(
            "hyper",
            r="hyper m:good n:bad k:draws",
            scipy="hypergeom M:total n:good N:draws",
            matlab="hyge total good draws",
            numpy="hypergeometric",
            mathematica="draws good total",
            contested=(
                "hypergeometric hyper",
                "R has it: the good, the bad and the draws. To give all there are, write total=",
            ),
        ),
        {"good": COUNT, "bad": COUNT, "draws": COUNT},
        "exp(lchoose(good, x) + lchoose(bad, draws - x) - lchoose(good + bad, draws))",
        "max(0, draws - bad) <= x <= min(good, draws)",
        _hypergeometric_moments,
        lambda rng, n, *sizes: rng.hypergeometric(*map(int, sizes), n),
        conversions={"total": ("bad", "total - good")},
        requires=(
            "0 < draws <= good + bad < 1e9 and bad >= 0 and bad == floor(bad)",
            "the total must be whole and below 1e9, and hold the good ones and at least 1 draw",
        ),
    ),
    _counts(
        "beta_binomial(10, 2, 3)",
        Names(
            "betabinomial betabin",
            r="bbinom",
            scipy="betabinom n:n a:a b:b",
            mathematica="a b n",
        ),
        {"n": COUNT, "a": POSITIVE, "b": POSITIVE},
        "exp(lchoose(n, x) + lbeta(x + a, n - x + b) - lbeta(a, b))",
        "0 <= x <= n",
        _beta_binomial_moments,
        lambda rng, size, n, a, b: rng.binomial(int(n), rng.beta(a, b, size)),
    ),
    _counts(
        "zipf(3)",
        Names(scipy="zipf a:a", numpy="zipf", mathematica=None),
        {"a": POSITIVE},
        "x^(-a)/riemann_zeta(a)",
        "x >= 1",
        _zipf_moments,
        lambda rng, n, a: rng.zipf(a, n),
        tails=(
            "1 - hurwitz_zeta(a, x + 1)/riemann_zeta(a)",
            "hurwitz_zeta(a, x + 1)/riemann_zeta(a)",
        ),
        conversions={"s": ("a", "s")},
        requires=("a > 1", "a must be above 1. For a last value n, write zipfian(a, n)"),
    ),
]
