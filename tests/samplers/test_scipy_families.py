"""SciPy's families as text, and its objects that were slow. The benchmark runs its whole list."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import samplers
from samplers import InputError, ReadingWarning, distribution
from samplers.distributions import SPELLINGS, closeness
from samplers.distributions.families import from_scipy


def test_the_list_has_scipys_shapes_in_scipys_order():
    for name, family in from_scipy.FAMILIES.items():
        theirs = getattr(stats, name.removeprefix("stats."))
        assert list(family.parameters) == (theirs.shapes or "").replace(",", " ").split()
        assert family.discrete == isinstance(theirs, stats.rv_discrete)


@pytest.mark.parametrize(
    ("text", "frozen"),
    [
        ("stats.genextreme(-0.1, loc=2)", stats.genextreme(-0.1, 2)),
        ("scipy.stats.lomax.pdf(x, c=3, scale=2)", stats.lomax(3, scale=2)),
        ("st.nakagami(2, 1, 3).pdf(t)", stats.nakagami(2, 1, 3)),
        ("from scipy.stats import dgamma\ndgamma(2)", stats.dgamma(2)),
        ("stats.loggamma.logpdf(x, 2), log", stats.loggamma(2)),
        ("betaprime(a, 6), a=5", stats.betaprime(5, 6)),
        ("stats.planck(lambda_=0.4, loc=1)", stats.planck(0.4, 1)),
        ("stats.nhypergeom(r=4, n=7, M=20)", stats.nhypergeom(20, 7, 4)),
        ("stats.exponnorm(K=1.5)", stats.exponnorm(1.5)),
    ],
)
def test_text_is_scipys_own_distribution(text, frozen):
    ours = pickle.loads(pickle.dumps(distribution(text)))
    x = frozen.ppf([0.1, 0.5, 0.9])
    assert_allclose([*ours.cdf(x), ours.mean()], [*frozen.cdf(x), frozen.mean()], 1e-12)


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("stats.lomax(3), x > 1", 2),
        ("stats.hypergeom(M=20, n=7, N=12)", 4.2),
        ("hygepdf(x, 20, 7, 12)", 4.2),
        ("HypergeometricDistribution[12, 7, 20]", 4.2),
        ("dhyper(x, k=12, m=7, n=13)", 4.2),
        ("0.5 stats.moyal(1000, 0.01) + 0.5 normal(5, 1)", stats.moyal.mean(1000, 0.01) / 2 + 2.5),
        ("x stats.lomax.pdf(x, 5)", 2 / 3),
        ("stats.halfcauchy(), x in [0, 1] ∪ [2, 3]", np.log(2) / (np.pi / 4 + np.arctan(1 / 7))),
        ("von_mises(pi + 0, 2), 0 < x < 2pi", np.pi),
        ("drice(x, 2, 3)", stats.rice.mean(1.5, scale=2)),
        ("dsn(x, xi=1, omega=2, alpha=3)", stats.skewnorm.mean(3, 1, 2)),
        ("inverse gamma(3, beta=2)", 1),
    ],
)
def test_ranges_mixtures_and_conventions(text, mean):
    assert distribution(text).mean() == pytest.approx(mean, 1e-8)


def test_von_mises_repeats_over_a_range_and_in_a_likelihood():
    for f in (
        distribution("von_mises(0, 2), 0<x<2pi"),
        distribution("vonmises(0, 2)", support=(0, 2 * np.pi)),
    ):
        assert f.pdf(6) == pytest.approx(stats.vonmises.pdf(6, 2))
    posterior = samplers.Posterior("uniform(-1, 1)", "von_mises(theta, 2)", [0.2, 2 * np.pi - 0.2])
    assert posterior.target.mean() == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("erlang(3, 2)", "a, loc, scale"),
        ("hypergeometric(5, 45, 10)", "total="),
        ("gompertz(1, 2)", "hazard"),
    ],
)
def test_contested_orders_are_noted(text, words):
    with pytest.warns(ReadingWarning, match=words):
        distribution(text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("stats.lomax(-1)", "valid value"),
        ("stats.lomax()", "c is missing"),
        ("stats.lomax(3, scale=0)", "above 0"),
        ("stats.lomax.pdf(1, x), 1<x<2", "must be numbers"),
        ("stats.lomax(3) - 2 normal(0, 1)", "negative"),
        ("F(x) = stats.lomax.cdf(x, 3)", "no slope"),
        ("cosine(x), 0<x<1", "not a known function"),
        ("GumbelDistribution[0, 1]", "not a known"),
        ("stats.describe(3)", "not a known"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        distribution(text)


def test_a_likelihood_needs_a_formula():
    with pytest.raises(InputError, match="needs a formula"):
        samplers.Posterior("exponential(1)", "stats.lomax.pdf(x, theta)", [1.0])


def test_text_draws_as_the_object_does():
    draws = [samplers.auto(f).sample(9, rng=1) for f in ("stats.moyal(1, 2)", stats.moyal(1, 2))]
    assert_array_equal(*draws)


@pytest.mark.parametrize(
    "frozen", [stats.geninvgauss(2.3, 1.5), stats.norminvgauss(1.25, 0.5), stats.exponnorm(1.5)]
)
def test_inversion_asks_scipy_for_few_integrals(frozen, monkeypatch):
    target, asked = distribution(frozen), []
    solve = type(frozen.dist)._ppf
    monkeypatch.setattr(
        frozen.dist, "_ppf", lambda q, *a: asked.append(np.size(a[0])) or solve(frozen.dist, q, *a)
    )
    trace = samplers.Inversion(target).trace(30, rng=1)
    assert sum(asked) < 20
    assert_allclose(frozen.cdf(trace.x), trace.u, atol=1e-7)


@pytest.mark.parametrize("method", [samplers.auto, samplers.Inversion])
def test_a_density_that_takes_minutes_to_examine_is_refused(method):
    with pytest.raises(InputError, match="its own rvs"):
        method(stats.kstwo(10))


def test_every_spelling_finds_its_family():
    for name, spelling in SPELLINGS.spellings.items():
        assert closeness(name, spelling.family.example) == 3
    assert not closeness("gumbel", "normal(0, 1)")


def test_waves_under_a_vanishing_cap_need_no_resolving():
    draws = samplers.Inversion("min(exp(-x), 1/(1+x^2), abs(sin(x))), x>0").sample(3, rng=1)
    assert_allclose(draws, [1.03817282, 3.33136203, 0.46014636], 1e-7)
