"""Families of whole numbers."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy import log, log1p

from samplers.distributions.families.interval import flat
from samplers.distributions.families.positive import gamma_tail
from samplers.distributions.families.record import (
    CHANCE,
    POSITIVE,
    Family,
    Home,
    Names,
    Proposal,
)
from samplers.numbers import Array
from samplers.special import sp

_counts = partial(Family, discrete=True)


def _binomial(k: Array, n: Any, p: Any) -> Array:
    ways = sp.gammaln(n + 1) - sp.gammaln(k + 1) - sp.gammaln(n - k + 1)
    return np.where((k >= 0) & (k <= n), ways + k * log(p) + (n - k) * log1p(-p), -np.inf)


FAMILIES = [
    _counts(
        "discrete_uniform(0, 10)",
        Names("discreteuniform", scipy="randint low:low high:high"),
        {"low": ("integer", None), "high": ("integer", None)},
        "1/(high - low + 1)",
        "low <= x <= high",
        lambda a, b: ((a + b) / 2, (b - a) * (b - a + 2) / 12),
        lambda rng, n, a, b: rng.integers(int(a), int(b), n, endpoint=True),
        flat(1),
        cdf=lambda k, a, b: (k - a + 1) / (b - a + 1),
        sf=lambda k, a, b: (b - k) / (b - a + 1),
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
        conversions={"mean": ("p", "1/(1 + mean)")},
        requires=("p > 0", "p must be above 0"),
        draw_code=("rng.geometric({0}, n) - 1", "rgeom(n, {0})"),
    ),
    _counts(
        "poisson(4)",
        Names("pois", r="pois", scipy="poisson mu:mean", matlab="poiss", numpy="poisson"),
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
        conversions={"mean": ("p", "size/(size + mean)")},
        requires=("p > 0", "p must be above 0"),
        draw_code=("rng.negative_binomial({0}, {1}, n)", "rnbinom(n, {0}, {1})"),
    ),
    _counts(
        "binomial(10, 0.3)",
        Names("binom bin", r="binom", scipy="binom n:n p:p", matlab="bino", numpy="binomial"),
        {"n": ("count", None), "p": CHANCE},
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
        draw_code=("rng.binomial({0}, {1}, n)", "rbinom(n, {0}, {1})"),
    ),
    _counts(
        "bernoulli(0.3)",
        Names("bern", r="bern", scipy="bernoulli p:p"),
        {"p": CHANCE},
        "p if x > 1/2 else 1 - p",
        "0 <= x <= 1",
        lambda p: (p, p * (1 - p)),
        lambda rng, n, p: rng.binomial(1, p, n),
        Proposal(Home.LINE, lambda k, p: _binomial(k, 1, p), lambda m, s: (0.5,)),
    ),
]
