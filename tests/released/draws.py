"""The calls whose draws for a seed are pinned in `draws.json`, and how draws are summarised."""

from functools import partial

import numpy as np
from scipy import stats

import samplers

CONTINUOUS = [
    "normal(3, 2)",
    "beta(2.7, 6.3)",
    "gamma(3, 1)",
    "t(3)",
    "exponential(2)",
    "x^3 exp(-x^2), x>0",
    "normal(0, 1), x > 40",
    "x for 0<x<1; 2-x for 1<x<2",
    "p^2000 (1-p)^3000, 0<p<1",
]
AWKWARD = [
    "gamma(0.3, 1)",
    "1/sqrt(x(1-x)), 0<x<1",
    "exp(-x^4) (2 + sin(5x))",
    "0.4 dnorm(x, -2, 1) + 0.6 dnorm(x, 4, 1)",
    # Not 1/x, whose boxes tie in area: the processor's last bit of log then decides their order.
    "1/(x log(1+x)) on [1, 1e6]",
    "x^3/(exp(x)-1), x>0",
    "pnorm(x) dnorm(x)",
    "erfc(x), x>0",
]
COUNTS = [
    "poisson(4)",
    "binomial(30, 0.3)",
    "geometric(0.2)",
    "negative_binomial(3, 0.4)",
    "1/k^3, k=1,2,...",
    "poisson(0.7), x >= 1",
    "{1: 0.1, 2: 0.25, 7: 0.65}",
]
RECIPES = [
    *CONTINUOUS[:5],
    *COUNTS[:4],
    *("uniform(1, 3)", "gamma(0.3, 1)", "chi2(4)", "weibull(2, 3)", "cauchy(1, 2)", "poisson(90)"),
    *("lognormal(0, 1)", "laplace(0, 1)", "logistic(0, 1)", "rayleigh(2)", "halfnormal(1)"),
]
PAIRS = [
    ("normal(0, 1)", "t(1)"),
    ("beta(2.7, 6.3)", "uniform(0, 1)"),
    ("x exp(-x), x>0", "1/(1+x^2)"),
    ("halfnormal(1)", "exponential(1)"),
    ("poisson(4)", "geometric(0.2)"),
    ("exp(-x^2-x y-y^2)", "cauchy(0, 1)"),
]
POSTERIORS = [
    ("gamma(2, 1)", "poisson", [3, 2, 4, 3, 2, 3, 2]),
    ("normal(0, 9)", "normal(mu, 2)", [1.2, 0.4, 2.9]),
    ("cauchy(0, 1)", "cauchy(theta, 1)", [0.3, 1.9, -0.2, 1.1]),
]


def bell(x):
    return np.exp(-(x**4))


def under_the_best(target, family):
    return samplers.Rejection(target, samplers.best_proposal(target, family).proposal)


def _each(method, rows, **options):
    """{the call as text: the call}."""
    made = {}
    for row in rows:
        arguments = row if isinstance(row, tuple) else (row,)
        words = [*map(repr, arguments), *(f"{key}={value}" for key, value in options.items())]
        made[f"{method.__name__}({', '.join(words)})"] = partial(method, *arguments, **options)
    return made


CALLS = {
    **_each(samplers.auto, CONTINUOUS + AWKWARD + COUNTS),
    **_each(samplers.Inversion, CONTINUOUS + AWKWARD[:4] + COUNTS),
    **_each(samplers.Ziggurat, CONTINUOUS),
    **_each(samplers.Ziggurat, ["normal(0, 1)", "t(3)"], layers=7),
    **_each(samplers.AdaptiveRejection, [*CONTINUOUS[:3], CONTINUOUS[5]]),
    **_each(samplers.Grid, ["beta(2, 5)", "exp(-x^2-x y-y^2)"], points=200),
    **_each(samplers.Recipe, RECIPES),
    **_each(samplers.Rejection, PAIRS),
    **_each(samplers.Posterior, POSTERIORS),
    **_each(under_the_best, [("gamma(3, 1)", "exponential"), ("normal(0, 1)", "cauchy")]),
    **_each(samplers.Dirichlet, [([2, 0.5, 3],)]),
    **_each(samplers.Multinomial, [(20, [0.2, 0.5, 0.3])]),
    **_each(samplers.MultivariateNormal, [([1, 2], [[2, 0.6], [0.6, 1]])]),
    "auto of a function": lambda: samplers.auto(bell),
    "auto of SciPy's gamma": lambda: samplers.auto(stats.gamma(2.5)),
    "auto of SciPy's Poisson": lambda: samplers.auto(stats.poisson(3)),
    "Inversion of SciPy's beta": lambda: samplers.Inversion(stats.beta(2, 5)),
    "Rejection of SciPy's normal": lambda: samplers.Rejection(stats.norm(), stats.laplace()),
}


def summary(sampler):
    """The first and last draws, and a sum that changes if any one draw changes or moves."""
    draws = np.asarray(sampler.sample(5000, rng=2024), dtype=float).ravel()
    weights = np.cos(np.arange(len(draws)))
    return [*draws[:2].tolist(), float(draws[-1]), float(np.arcsinh(draws) @ weights)]
