"""Every recipe against SciPy, at ordinary and at extreme parameters."""

import math
import pickle

import mpmath
import numpy as np
import pytest
from scipy import stats

import samplers
from samplers import InputError
from samplers.distributions.families.catalogue import FAMILIES
from samplers.methods.recipes import ingredients
from samplers.methods.recipes.sampler import RECIPES, Recipe
from tests.samplers import oracles

ORDINARY = [
    ("uniform(-2, 5)", "stretch", stats.uniform(-2, 7)),
    ("exponential(3)", "logarithm", stats.expon(scale=1 / 3)),
    ("weibull(1.5, 2)", "exponential", stats.weibull_min(1.5, scale=2)),
    ("pareto(3, 2)", "exponential", stats.pareto(3, scale=2)),
    ("rayleigh(2)", "exponential", stats.rayleigh(scale=2)),
    ("laplace(1, 2)", "difference", stats.laplace(1, 2)),
    ("logistic(1, 2)", "log-odds", stats.logistic(1, 2)),
    ("triangular(1, 5, 2)", "min-max", stats.triang(0.25, 1, 4)),
    ("cauchy(1, 2)", "tangent", stats.cauchy(1, 2)),
    ("normal(3, 2)", "box-muller", stats.norm(3, 2)),
    ("normal(3, 2)", "polar", stats.norm(3, 2)),
    ("halfnormal(2)", "fold", stats.halfnorm(scale=2)),
    ("lognormal(1, 0.5)", "exponentiate", stats.lognorm(0.5, scale=math.e)),
    ("gamma(1, 2)", "marsaglia-tsang", stats.gamma(1, scale=0.5)),
    ("gamma(0.4, 2)", "marsaglia-tsang", stats.gamma(0.4, scale=0.5)),
    ("gamma(11, 2)", "exponentials", stats.gamma(11, scale=0.5)),
    ("chi2(1.5)", "gamma", stats.chi2(1.5)),
    ("chi2(5)", "normals", stats.chi2(5)),
    ("t(1.5)", "ratio", stats.t(1.5)),
    ("f(1, 7)", "ratio", stats.f(1, 7)),
    ("beta(0.5, 3.2)", "gammas", stats.beta(0.5, 3.2)),
    ("beta(2, 6)", "order-statistic", stats.beta(2, 6)),
    ("bernoulli(0.3)", "threshold", stats.bernoulli(0.3)),
    ("discrete_uniform(-2, 3)", "floor", stats.randint(-2, 4)),
    ("binomial(12, 0.3)", "trials", stats.binom(12, 0.3)),
    ("binomial(12, 0.3)", "splitting", stats.binom(12, 0.3)),
    ("binomial(7, 0.9)", "splitting", stats.binom(7, 0.9)),
    ("poisson(2.5)", "product", stats.poisson(2.5)),
    ("poisson(31)", "product", stats.poisson(31)),
    ("geometric(0.2)", "floor", stats.geom(0.2, loc=-1)),
    ("negative_binomial(2.5, 0.1)", "gamma-poisson", stats.nbinom(2.5, 0.1)),
    ("negative_binomial(3, 0.4)", "geometrics", stats.nbinom(3, 0.4)),
]
EXTREME = [
    ("gamma(0.01)", stats.gamma(0.01)),
    ("gamma(1e22)", stats.norm(1e22, 1e11)),
    ("chi2(0.03)", stats.chi2(0.03)),
    ("t(0.05)", stats.t(0.05)),
    ("t(1e300)", stats.norm()),
    ("f(0.1, 0.2)", stats.f(0.1, 0.2)),
    ("beta(0.01, 0.3)", stats.beta(0.01, 0.3)),
    ("beta(1e18, 1e18)", stats.norm(0.5, math.sqrt(1 / 8e18))),
    ("beta(2, 1e18)", stats.gamma(2, scale=1e-18)),
    ("exponential(1e-290)", stats.expon(scale=1e290)),
    ("binomial(1e20, 1e-19)", stats.poisson(10)),
    ("lognormal(0, 100)", stats.lognorm(100)),
    ("poisson(0.01)", stats.poisson(0.01)),
    ("poisson(800)", stats.poisson(800)),
    ("poisson(1e6)", stats.poisson(1e6)),
    ("poisson(1e15)", stats.norm(1e15, math.sqrt(1e15))),
    ("binomial(1e9, 0.3)", stats.norm(3e8, math.sqrt(2.1e8))),
    ("binomial(1e15, 0.5)", stats.norm(5e14, math.sqrt(2.5e14))),
    ("binomial(1e15, 3e-15)", stats.poisson(3)),
    ("geometric(1e-12)", stats.expon(scale=1e12)),
    ("negative_binomial(0.01, 0.001)", stats.nbinom(0.01, 0.001)),
    ("negative_binomial(1e9, 0.5)", stats.norm(1e9, math.sqrt(2e9))),
]
every_recipe = pytest.mark.parametrize(
    ("target", "name", "truth"), ORDINARY, ids=[f"{row[0]} {row[1]}" for row in ORDINARY]
)


def fit_p(draws, truth):
    """The oracle's test, or the count of zeros where nearly every draw is one."""
    if truth.cdf(0) > 0.9:
        return oracles.share_p(draws == 0, truth.cdf(0))
    return oracles.fit_p(draws, truth)


class OnlyUniforms(np.random.Generator):
    """Counts its uniforms, and has none of NumPy's other samplers."""

    given = 0

    def __getattribute__(self, name):
        assert name in ("random", "given") or name.startswith("_"), name
        return super().__getattribute__(name)

    def random(self, size):
        self.given += size
        return super().random(size)


def test_every_recipe_has_a_family_and_a_row():
    assert RECIPES.keys() <= FAMILIES.keys()
    listed = {(target.partition("(")[0], name) for target, name, _ in ORDINARY}
    assert listed == {(family, name) for family in RECIPES for name in RECIPES[family]}


@every_recipe
def test_the_draws_follow_the_family(target, name, truth):
    draws = Recipe(target, name).sample(40_000, rng=1)
    assert draws.dtype == (np.int64 if hasattr(truth, "pmf") else np.float64)
    assert fit_p(draws, truth) > oracles.LEVEL


@every_recipe
def test_the_trace_is_the_sample_made_from_uniforms_alone(target, name, truth):
    recipe, rng = pickle.loads(pickle.dumps(Recipe(target, name))), OnlyUniforms(np.random.PCG64(2))
    trace = recipe.trace(500, rng=2)
    assert np.array_equal(trace.x[trace.accepted], recipe.sample(500, rng=2))
    attempts = recipe._attempts(2000, rng)
    assert recipe._cost(attempts) == (rng.given, 0)
    assert oracles.share_p(attempts.accepted, recipe._acceptance) > oracles.LEVEL


@every_recipe
def test_each_step_follows_the_law_it_claims(target, name, truth):
    recipe = Recipe(target, name)
    trace = recipe.trace(7000, rng=3)
    for step in (step for step in recipe._steps if step.follows):
        values = trace.steps[step.key][trace.accepted if step.test or step.tested else ...]
        claimed = samplers.distribution(step.follows)
        assert fit_p(values[~np.isnan(values)], claimed) > oracles.LEVEL, step


@pytest.mark.parametrize(("target", "truth"), EXTREME, ids=[row[0] for row in EXTREME])
def test_extreme_parameters_are_right_at_a_bounded_cost(target, truth):
    trace = Recipe(target).trace(30_000, rng=4)
    assert np.isfinite(trace.x[trace.accepted]).all()
    assert fit_p(trace.x[trace.accepted], truth) > oracles.LEVEL
    assert trace.uniforms.mean() < 60


def test_a_binomial_keeps_its_digits_next_to_certainty():
    failures = 2**50 - Recipe("binomial(2^50, 1 - 2^-49)").sample(30_000, rng=5)
    assert fit_p(failures, stats.poisson(2)) > oracles.LEVEL


@pytest.mark.parametrize(
    ("target", "value"),
    [
        ("bernoulli(0)", 0),
        ("bernoulli(1)", 1),
        ("binomial(0, 0.5)", 0),
        ("binomial(0, 1)", 0),
        ("binomial(9, 0)", 0),
        ("binomial(9, 1)", 9),
        ("geometric(1)", 0),
        ("negative_binomial(3, 1)", 0),
        ("poisson(1e-300)", 0),
        ("discrete_uniform(4e15, 4e15)", 4 * 10**15),
    ],
)
def test_a_certain_value_is_drawn_by_every_recipe(target, value):
    for name in RECIPES[target.partition("(")[0]]:
        assert (Recipe(target, name).sample(2000, rng=6) == value).all()


def test_a_certain_value_far_from_zero_is_drawn():
    assert Recipe("binomial(1e9, 1)").sample(2, rng=6).tolist() == [10**9] * 2


@pytest.mark.parametrize(
    ("target", "name", "complaint"),
    [
        ("x(1-x), 0<x<1", None, "typed by name"),
        ("normal(0, 1), x > 3", None, "a range"),
        (stats.norm(), None, "SciPy"),
        ("normal(0, 1)", "ziggurat", "'box-muller' and 'polar'"),
        ("normal(0, 1)", ["polar"], "has no recipe"),
        ("gamma(2.5)", "exponentials", "shape to be a whole number, not 2.5. Use 'marsaglia"),
        ("gamma(1e9)", "exponentials", "limit is 100"),
        ("chi2(0.5)", "normals", "whole number"),
        ("beta(90, 90)", "order-statistic", "179 uniforms"),
        ("binomial(1e9, 0.3)", "trials", "Use 'splitting'"),
        ("discrete_uniform(0, 1e15)", None, "evenly"),
        ("gamma(1e-3)", None, "0.49 of the mass lies so close to 0"),
        ("gamma(1e-300)", None, "so close to 0"),
        ("gamma(1e40)", None, "cannot tell the draws apart"),
        ("beta(1e30, 1e30)", None, "cannot tell the draws apart"),
        ("beta(2, 0.01)", None, "so close to 1"),
        ("normal(1e20, 1)", None, "cannot tell the draws apart"),
        ("t(0.001)", None, "float64 cannot hold"),
        ("f(3, 0.001)", None, "float64 cannot hold"),
        ("lognormal(0, 500)", None, "float64 cannot hold"),
        ("uniform(-1e308, 1e308)", None, "float64 cannot hold"),
        ("poisson(1e17)", None, "exact integers"),
        ("geometric(1e-17)", None, "exact integers"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_the_reason(target, name, complaint):
    with pytest.raises(InputError, match=complaint):
        Recipe(target, name)


def test_the_second_smallest_of_seven_is_the_draw():
    trace = Recipe("beta(2, 6)", "order-statistic").trace(100, rng=7)
    assert trace.steps["u"].shape == (100, 7)
    assert np.array_equal(np.sort(trace.steps["u"])[:, 1], trace.x)


@pytest.mark.parametrize("d", [2 / 3, 40.0, 1e6, 1e24])
def test_marsaglia_and_tsang_s_test_keeps_its_digits(d):
    z = np.array([-2.0, -0.01, 0.3, 5.0])
    with mpmath.workdps(90):
        cubes = [(1 + mpmath.mpf(each) / mpmath.sqrt(9 * mpmath.mpf(d))) ** 3 for each in z]
        exact = [
            float(mpmath.mpf(each) ** 2 / 2 + d * (1 - v + mpmath.log(v)))
            for each, v in zip(z, cubes, strict=True)
        ]
    assert ingredients.cube_log_chance(d, z) == pytest.approx(exact, rel=1e-5, abs=0)


def test_broken_ingredients_are_caught(monkeypatch):
    monkeypatch.setattr(ingredients, "cube_log_chance", lambda d, z: np.where(z > -2.4, 0, -np.inf))
    assert fit_p(Recipe("gamma(1)").sample(40_000, rng=1), stats.gamma(1)) < oracles.LEVEL
    monkeypatch.undo()
    monkeypatch.setattr(ingredients, "binomial", lambda u, n, p, q: n)
    assert fit_p(Recipe("poisson(31)").sample(40_000, rng=1), stats.poisson(31)) < oracles.LEVEL
