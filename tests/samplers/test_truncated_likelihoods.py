import math
import pickle
import warnings

import numpy as np
import pytest
from scipy import stats

import samplers
from samplers import InputError, Posterior
from samplers.bayes import Likelihood, update
from samplers.errors import ReadingWarning
from tests.samplers import oracles

COUNTS, SIZES = [1, 1, 2, 4], [1.3, 2.1, 1.1, 2.4]
INF = math.inf


def updated(prior, likelihood, data):
    return update(samplers.distribution(prior), Likelihood(likelihood, data))


@pytest.mark.parametrize(
    ("prior", "likelihood", "data", "mean"),
    [
        ("gamma(2, 1)", "poisson(theta), x>0", [1, 1, 2], 1.0607214593483973),
        ("normal(0, 1)", "normal(theta, 1), x>0", [0.5, 1, 0.2], -0.42237333717261144),
        # With no memory, the data less 1 are exponential: the posterior is Gamma(2 + 4, 1 + 2.9).
        ("gamma(2, 1)", "exponential, x>1", SIZES, 6 / 3.9),
    ],
)
def test_known_means(prior, likelihood, data, mean):
    sampler = pickle.loads(pickle.dumps(Posterior(prior, likelihood, data)))
    assert sampler.target.mean() == pytest.approx(mean, rel=1e-8)
    draws = sampler.sample(20_000, rng=1)
    assert abs(draws.mean() - mean) < 4 * draws.std() / math.sqrt(len(draws))


def test_no_conjugate_form_is_claimed_and_the_draws_follow_the_posterior():
    assert updated("gamma(2, 1)", "poisson, x>0", COUNTS).conjugate is None
    draws = Posterior("gamma(2, 1)", "exponential, x>1", SIZES).sample(10_000, rng=1)
    assert oracles.fit_p(draws, stats.gamma(6, scale=1 / 3.9)) > oracles.LEVEL
    assert oracles.fit_p(draws, stats.gamma(6, scale=1 / 7.9)) < oracles.LEVEL


# The last item gives the kept cells (a, b], for each θ.
@pytest.mark.parametrize(
    ("likelihood", "data", "family", "cells"),
    [
        ("X ~ Poisson(λ), X ≥ 1", COUNTS, stats.poisson, lambda t: [(0, INF)]),
        ("poisson, k > 0", COUNTS, stats.poisson, lambda t: [(0, INF)]),
        ("poisson(m), x != 0", COUNTS, stats.poisson, lambda t: [(0, INF)]),
        ("poisson(m), x = 1, 2, ...", COUNTS, stats.poisson, lambda t: [(0, INF)]),
        ("dpois(k, m), 1 <= k < 4.5", COUNTS, stats.poisson, lambda t: [(0, 4)]),
        ("poisson(m), x in {1, 2, 4}", COUNTS, stats.poisson, lambda t: [(0, 2), (3, 4)]),
        ("binomial(4, p), x > 0", COUNTS, lambda t: stats.binom(4, t), lambda t: [(0, 4)]),
        ("geometric(p), x < 6", COUNTS, lambda t: stats.geom(t, -1), lambda t: [(-1, 5)]),
        ("normal(m, 1), 1 < x < 3", SIZES, stats.norm, lambda t: [(1, 3)]),
        ("normal(m, 1), |x| > 1", SIZES, stats.norm, lambda t: [(-INF, -1), (1, INF)]),
        ("normal(0, 1), x > a", SIZES, lambda t: stats.norm(0 * t), lambda t: [(t, INF)]),
        ("cauchy(a, 1), a < x < 3 + a^2", SIZES, stats.cauchy, lambda t: [(t, 3 + t * t)]),
        ("norm.pdf(x, 1, s), x > 1", SIZES, lambda t: stats.norm(1, t), lambda t: [(1, INF)]),
        ("gamma(a, 1), -2 < x < 3", SIZES, stats.gamma, lambda t: [(0, 3)]),
        ("beta(a, 2), x > 0.1", [0.2, 0.7], lambda t: stats.beta(t, 2), lambda t: [(0.1, 1)]),
        ("rayleigh(s), -1<x<3", SIZES, lambda t: stats.rayleigh(0, t), lambda t: [(0, 3)]),
        ("uniform(0, 3+b), x>1", SIZES, lambda t: stats.uniform(0, 3 + t), lambda t: [(1, INF)]),
        (
            "triangular(0, 3, 3c), x > 1",
            SIZES,
            lambda t: stats.triang(t, 0, 3),
            lambda t: [(1, 3)],
        ),
    ],
)
def test_against_scipy(likelihood, data, family, cells):
    theta = np.linspace(0.25, 0.95, 8)
    frozen = family(theta)
    log_f = frozen.logpmf if hasattr(frozen.dist, "pmf") else frozen.logpdf
    chance = sum(frozen.sf(a) - frozen.sf(b) for a, b in cells(theta))
    truth = log_f(np.array(data)[:, None]).sum(axis=0) - len(data) * np.log(chance)
    found = Likelihood(likelihood, data).within((0, 1), discrete=False)(theta)
    assert np.ptp(found - truth) < 1e-9


def test_where_the_chance_of_the_range_underflows_or_cancels():
    theta = np.array([-3000, -200, -39, -30, 0, 60, 500.0])
    for text, ends in (("x > 1", (1, INF)), ("x < 3", (-INF, 3)), ("1 < x < 3", (1, 3))):
        found = Likelihood(f"normal(m, 1), {text}", SIZES).within((-INF, INF), False)(theta)
        truth = stats.truncnorm.logpdf(np.c_[SIZES], ends[0] - theta, ends[1] - theta, theta)
        assert np.ptp(found - truth.sum(axis=0)) < 1e-6
    flat = Likelihood("normal(0, s), 1 < x < 3", SIZES).within((0, INF), False)
    assert np.ptp(flat(np.array([1e6, 1e12, 1e25]))) < 1e-9
    # With a tiny mean, nearly every count that is kept is the least allowed.
    least = Likelihood("poisson, x > 2", [3, 3]).within((0, INF), False)
    assert np.ptp(least(np.array([1e-300, 1e-100, 1e-12]))) < 1e-9


def test_a_likelihood_that_outlasts_float64_says_so():
    # Below the range, this is an exponential within it, whose scale never settles.
    likelihood = "laplace(m, log(3 + m^2)), x > 1"
    assert "taken as zero" in updated("cauchy(0, 1)", likelihood, SIZES).caveat
    assert "taken as zero" not in updated("normal(0, 1)", likelihood, SIZES).caveat


def test_a_discrete_unknown():
    n = np.arange(4, 80)
    each = stats.binom.pmf(np.c_[COUNTS], n, 0.1) / stats.binom.sf(0, n, 0.1)
    weights = stats.poisson.pmf(n, 12) * each.prod(axis=0)
    target = updated("poisson(12)", "binomial(n, 0.1), x > 0", COUNTS).target
    assert target.pdf(n) == pytest.approx(weights / weights.sum(), rel=1e-9)


@pytest.mark.parametrize(
    ("likelihood", "data", "name"),
    [
        ("poisson(m), x >= 0", COUNTS, "Gamma(10, 5)"),
        ("poisson(m), m > 0", COUNTS, "Gamma(10, 5)"),
        ("exponential(a), x > 0", SIZES, "Gamma(6, 7.9)"),
    ],
)
def test_a_range_that_cuts_nothing_changes_nothing(likelihood, data, name):
    assert updated("gamma(2, 1)", likelihood, data).conjugate.name == name


def test_a_range_whose_chance_cannot_be_found_is_refused():
    with pytest.raises(InputError, match="Give the range by its ends"):
        Posterior("gamma(2, 1)", "poisson(m), x = 1, 3, ...", [1, 3])


@pytest.mark.parametrize(
    ("prior", "likelihood", "data"),
    [
        ("gamma(2, 1)", "exp(-theta x), x>0", SIZES),
        ("gamma(2, 1)", "theta exp(-theta x), 0<x<3", SIZES),
        ("normal(0, 1)", "exp(-(x - m)^2/2), -1<x<1", [-0.5, 0.5]),
    ],
)
def test_a_formula_whose_area_changes_warns(prior, likelihood, data):
    with pytest.warns(ReadingWarning, match="area over x changes"):
        assert "used as typed" in Posterior(prior, likelihood, data).target.notes[0]


@pytest.mark.parametrize(
    ("likelihood", "data"),
    [
        ("f(x | a) = a exp(-a x), x>0", SIZES),
        ("a exp(-a x)", SIZES),
        ("p^x (1-p)^(1-x)", [0, 1, 1]),
        ("m^x exp(-m)/x!", COUNTS),
        ("m^x exp(-m)/x!/(1 - exp(-m)), x>0", COUNTS),
    ],
)
def test_a_formula_that_is_a_density_does_not(likelihood, data):
    with warnings.catch_warnings(action="error"):
        assert updated("beta(2, 2)", likelihood, data).doubts == ()


@pytest.mark.parametrize(
    ("prior", "likelihood", "seed"),
    [
        ("uniform(0.5, 6)", "normal(2, theta), 1<x<4", 30),  # its peak is just past a landmark
        ("exponential(1)", "logistic(theta, 1), x<4", 0),  # L levels off, and then is rounding
        ("exponential(1)", "weibull(2, theta), x<4", 2),  # log L falls by 1e40 toward zero
    ],
)
def test_rounding_does_not_pass_for_a_peak_or_for_growth(prior, likelihood, seed):
    posterior = Posterior(prior, likelihood, np.random.default_rng(seed).uniform(1.1, 3.6, 25))
    x = posterior.sample(3000, rng=1)
    assert abs(x.mean() - posterior.target.mean()) < 4 * stats.sem(x)
