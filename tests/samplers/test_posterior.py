import math
import pickle

import numpy as np
import pytest
from scipy import integrate, stats

import samplers
from samplers import EnvelopeError, InputError
from samplers.bayes.likelihood import Likelihood
from samplers.bayes.updating import update
from samplers.diagnostics.estimates import Estimates
from samplers.methods.posterior import Posterior, acceptance_advice, prior_as_envelope
from samplers.teaching.prior_sweep import sweep
from tests.samplers import oracles

COUNTS = [3, 2, 4, 3, 2, 3, 2]
SIZES = [0.8, 2.1, 0.3, 1.4, 0.6]
LEVELS = [0.025, 0.5, 0.975]
MANY = np.random.default_rng(1).standard_cauchy(60) + 2

# prior: acceptance, mean, variance and the three quantiles, for COUNTS from a Poisson
KNOWN = {
    "gamma(2, 1)": (
        *(0.271252898997963, 2.625, 0.328125),
        *(1.62491637300952, 2.58345296328881, 3.86104723783432),
    ),
    "lognormal(log(2), 1)": (
        *(0.21624178983533, 2.67631621262396, 0.362980738937948),
        *(1.63191840679247, 2.63014525402449, 3.98292207717165),
    ),
}


def updated(prior, likelihood, data):
    return update(samplers.distribution(prior), Likelihood(likelihood, data))


@pytest.mark.parametrize("prior", KNOWN)
def test_the_known_posteriors(prior):
    sampler = Posterior(prior, "poisson", COUNTS)
    target = sampler.target
    found = sampler.acceptance, target.mean(), target.var(), *target.ppf(LEVELS)
    assert found == pytest.approx(KNOWN[prior], rel=1e-8)
    assert (sampler.envelope.verdict, sampler.envelope.touch) == ("proved", pytest.approx(19 / 7))
    trace = sampler.trace(50_000, rng=1)
    assert oracles.share_p(trace.accepted, KNOWN[prior][0]) > oracles.LEVEL
    for draws in (trace.x[trace.accepted], samplers.auto(target).trace(50_000, rng=1).x):
        assert oracles.cdf_p(draws, KNOWN[prior][3:], LEVELS) > oracles.LEVEL


def test_a_maximum_that_is_too_low_fails_the_same_test():
    sampler = Posterior("gamma(2, 1)", "poisson", COUNTS)
    draws = sampler._at(sampler.envelope.log_c - 0.5).sample(50_000, rng=1)
    assert oracles.cdf_p(draws, KNOWN["gamma(2, 1)"][3:], LEVELS) < oracles.LEVEL


@pytest.mark.parametrize(
    ("prior", "likelihood", "data", "name", "truth"),
    [
        ("gamma(2, 1)", "poisson", [0, 0, 0], "Gamma(2, 4)", stats.gamma(2, scale=1 / 4)),
        ("gamma(2, 1)", "poisson", [5], "Gamma(7, 2)", stats.gamma(7, scale=1 / 2)),
        ("gamma(2, 1)", "poisson", [], "Gamma(2, 1)", stats.gamma(2)),
        ("Exp(1)", "exponential", SIZES, "Gamma(6, 6.2)", stats.gamma(6, scale=1 / 6.2)),
        ("Exp(1)", "Exp(λ)", SIZES[:1], "Gamma(2, 1.8)", stats.gamma(2, scale=1 / 1.8)),
        ("Exp(1)", "a exp(-a x), x>0", SIZES, "Gamma(6, 6.2)", stats.gamma(6, scale=1 / 6.2)),
        ("uniform(0, 1)", "bernoulli", [True, True], "Beta(3, 1)", stats.beta(3, 1)),
        ("beta(2, 3)", "binomial(10, p)", COUNTS, "Beta(21, 54)", stats.beta(21, 54)),
        ("normal(0, 2)", "normal(m, 2)", [1, 2, 5], "Normal(2, 1)", stats.norm(2, 1)),
        ("pareto(2, 3)", "uniform(0, b)", COUNTS, "Pareto(9, 4)", stats.pareto(9, scale=4)),
    ],
)
def test_conjugate_pairs(prior, likelihood, data, name, truth):
    found = updated(prior, likelihood, data)
    assert found.conjugate.name == name
    assert found.target.ppf(LEVELS) == pytest.approx(truth.ppf(LEVELS), rel=1e-8)
    assert found.notes() == [] or "pareto" in prior
    sampler = Posterior._of(found, prior_as_envelope(found))
    assert sampler.envelope.verdict == "proved"
    assert oracles.fit_p(sampler.sample(10_000, rng=1), truth) > oracles.LEVEL


@pytest.mark.parametrize(
    ("span", "likelihood", "model", "data", "verdict"),
    [
        ((0, 2), "poisson", lambda t: stats.poisson(t).logpmf, COUNTS, "proved"),
        ((0, 5), "normal(1, s)", lambda t: stats.norm(1, t).logpdf, SIZES, "proved"),
        ((0, 5), "weibull(2, s)", lambda t: stats.weibull_min(2, 0, t).logpdf, SIZES, "proved"),
        ((-9, 9), "cauchy(m, 1)", lambda t: stats.cauchy(t).logpdf, [-4, -3.5, 4, 4.2], "proved"),
        ((-9, 9), "cauchy(m, 1)", lambda t: stats.cauchy(t).logpdf, MANY, "checked"),
        ((-9, 9), "laplace(m, 1)", lambda t: stats.laplace(t).logpdf, MANY, "checked"),
        ((0, 9), "student(nu)", lambda t: stats.t(t).logpdf, MANY - 2, "checked"),
    ],
)
def test_against_brute_force(span, likelihood, model, data, verdict):
    def log_l(theta):
        return model(np.asarray(theta)[..., None])(data).sum(axis=-1)

    grid = np.linspace(span[0] + 1e-9, span[1], 2001)
    logs = log_l(grid)
    around = np.clip(grid[np.argmax(logs)] + np.array([-1e-2, 1e-2]), *span)
    top = max(logs.max(), log_l(np.linspace(*around, 2001)).max())
    area = integrate.simpson(np.exp(logs - top), x=grid)
    sampler = pickle.loads(pickle.dumps(Posterior(f"uniform{span}", likelihood, data)))
    assert sampler.envelope.verdict == verdict
    assert log_l(sampler.envelope.touch) == pytest.approx(top, abs=1e-4)
    assert sampler.acceptance == pytest.approx(area / np.ptp(span), rel=1e-4)
    assert sampler.target.pdf(grid) == pytest.approx(np.exp(logs - top) / area, rel=1e-4, abs=1e-12)


def test_a_discrete_unknown():
    n = np.arange(4, 80)
    weights = stats.poisson.pmf(n, 12) * stats.binom.pmf(COUNTS, n[:, None], 0.3).prod(axis=1)
    target = updated("poisson(12)", "binomial(n, 0.3)", COUNTS).target
    assert target.pdf(n) == pytest.approx(weights / weights.sum(), rel=1e-9)


def test_the_maximum_skips_a_gap_in_the_prior():
    sampler = Posterior("1, x<1 or x>4, 0<x<6", "poisson", COUNTS)
    assert sampler.envelope.touch == pytest.approx(4)


def test_a_scipy_prior_is_checked_not_proved():
    sampler = Posterior(stats.gamma(2), "poisson", np.array(COUNTS))
    assert sampler.envelope.verdict == "checked"
    assert sampler.acceptance == pytest.approx(KNOWN["gamma(2, 1)"][0], rel=1e-7)


def test_data_far_from_zero_lose_no_digits():
    target = updated("normal(1e9, 2)", "normal(m, 2)", 1e9 + np.array([1, 2, 5])).target
    assert (target.mean() - 1e9, target.var()) == pytest.approx((2, 1), abs=1e-6)


@pytest.mark.parametrize("likelihood", ["poisson", "exponential", "normal(m, 2)", "normal(3, s)"])
def test_the_data_are_reduced_to_sufficient_statistics(likelihood):
    data = np.random.default_rng(1).poisson(300, 5000)
    total = Likelihood(likelihood, data).within((0, math.inf), discrete=False)
    assert not total.rest
    assert len(total.tree.args) <= 3


def test_much_data_make_the_prior_hopeless_and_auto_serves():
    data = np.random.default_rng(1).poisson(3, 100_000)
    found = updated("gamma(2, 1)", "poisson", data)
    envelope = prior_as_envelope(found, thorough=False)
    assert (
        f"hopeless proposal here: a draw takes about {round(1 / envelope.acceptance, -1):.0f}"
        in acceptance_advice(found, envelope)
    )
    with pytest.raises(InputError, match=r"samplers\.auto"):
        Posterior._of(found, envelope).sample(10**8)
    draws = samplers.auto(found.target).trace(20_000, rng=1).x
    assert oracles.fit_p(draws, stats.gamma(2 + data.sum(), scale=1 / 100_001)) > oracles.LEVEL


def test_much_data_with_no_sufficient_statistic():
    data = np.random.default_rng(1).standard_cauchy(3000) + 2
    found = updated("normal(0, 5)", "cauchy(theta, 1)", data)
    theta = found.target.ppf(np.array([1e-9, *LEVELS, 1 - 1e-9]))
    truth = stats.cauchy.logpdf(data, theta[:, None]).sum(axis=1) + stats.norm.logpdf(theta, 0, 5)
    assert np.ptp(found.target.logpdf(theta) - truth) < 1e-7
    assert "interpolated" in found.caveat


@pytest.mark.parametrize(
    ("prior", "words"),
    [
        ("gamma(2, 1)", ""),
        ("gamma(100, 40)", "dominate"),
        ("gamma(10, 10)", "disagrees"),
        ("uniform(0, 30)", "vague"),
    ],
)
def test_hints(prior, words):
    found = updated(prior, "poisson", COUNTS)
    said = acceptance_advice(found, prior_as_envelope(found, thorough=False))
    assert words in said
    assert bool(said) == bool(words)


def test_a_formula_that_lacks_its_constant_is_pointed_out():
    assert "area over x changes" in updated("Exp(1)", "exp(-a x), x>0", SIZES).notes()[0]


@pytest.mark.parametrize(
    ("prior", "likelihood", "data", "message"),
    [
        ("uniform(0, 3)", "uniform(0, b)", COUNTS, "rules these data out: they need b > 4"),
        ("uniform(-2, -1)", "poisson", COUNTS, "rules these data out: they need θ > 0"),
        ("bernoulli(0.5)", "bernoulli", [0, 1], "rules these data out"),
        ("Exp(1)", "poisson", [1, 2.5], "Observation 2: 2.5 is not a whole number"),
        ("Exp(1)", "poisson", [1, 2, -1], "Observation 3: -1 is outside the range"),
        ("beta(1, 1)", "binomial(3, p)", COUNTS, "Observation 3: 4 is outside the range"),
        ("Exp(1)", "gamma(2, b)", [1, 0], "Observation 2: 0 has a density of zero"),
        ("Exp(1)", "poisson", [1, math.nan], "Observation 2: the value is missing"),
        ("Exp(1)", "poisson", np.ma.array([1, 2], mask=[0, 1]), "Observation 2: the value is"),
        ("Exp(1)", "poisson", [[1, 2], [3, 4]], "one column"),
        ("Exp(1)", "poisson", "1, 2", "not text"),
        ("Exp(1)", "poisson", [1j], "real numbers"),
        ("Exp(1)", "binomial(n, 0.3)", COUNTS, "prior must be discrete"),
        ("Exp(1)", "normal", SIZES, "which parameter is unknown"),
        ("Exp(1)", "normal(m, s)", SIZES, "only one may be"),
        ("Exp(1)", "normal(m, -1)", SIZES, "sd must be above 0"),
        ("Exp(1)", "poisson(3)", COUNTS, "Nothing is unknown"),
        ("Exp(1)", "p^2 (1-p)", COUNTS, "no observation x"),
        ("Exp(1)", stats.poisson, COUNTS, "is text"),
    ],
)
def test_bad_input_is_explained(prior, likelihood, data, message):
    with pytest.raises(InputError) as caught:
        Posterior(prior, likelihood, data)
    assert message in str(caught.value)


def test_a_likelihood_with_no_maximum():
    with pytest.raises(EnvelopeError, match="grows without limit as θ → ∞"):
        Posterior("gamma(2, 1)", "exponential", [0, 0])


def test_estimates_agree_with_numpy_and_their_errors_with_their_scatter():
    empty, rng = Estimates(samplers.distribution("gamma(3, 1)"), 0.25), np.random.default_rng(1)
    rounds = []
    for _ in range(200):
        tally, x = pickle.loads(pickle.dumps(empty)), rng.gamma(3, size=rng.binomial(16_000, 0.25))
        tally.add(x[:100], 400)
        tally.add(x[100:], 15_600)
        rounds.append([(f.value, f.error) for f in tally.figures().values()])
    values, errors = np.transpose(rounds, (2, 0, 1))
    mean, sd = x.mean(), x.std(ddof=1)
    assert values[-1, :4] == pytest.approx([mean, sd * sd, mean - 1.96 * sd, mean + 1.96 * sd])
    assert np.all(np.abs(values[-1, 4:7] - np.quantile(x, LEVELS)) < 0.2 * errors[-1, 4:7])
    assert errors.mean(axis=0) == pytest.approx(values.std(axis=0), rel=0.2)


def test_a_sweep_follows_the_conjugate_formula_and_skips_what_is_no_prior():
    shape = samplers.distribution("gamma(2, 1)")._reading.knobs[0]
    steps = sweep(shape, (-4, 12), Likelihood("poisson", COUNTS))
    result = [next(steps) for _ in range(5)][-1][1]
    assert (result.values, result.refused) == ((4, 8, 12), 2)
    assert result.column("mean") == pytest.approx([23 / 8, 27 / 8, 31 / 8])
