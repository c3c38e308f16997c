import numpy as np
import pytest
from scipy import stats

from samplers import EnvelopeError, InputError, Rejection, distribution
from tests.samplers import oracles


@pytest.mark.parametrize("row", oracles.ANSWERS["envelopes"], ids=lambda row: row["target"])
def test_attempts_are_accepted_at_the_reference_rate(row):
    accepted = Rejection(row["target"], row["proposal"]).trace(20_000, rng=1).accepted
    assert oracles.share_p(accepted, row["acceptance"]) > oracles.LEVEL


def test_a_loose_envelope_fails_the_rate_test():
    accepted = Rejection("6x(1-x), 0<x<1", "U(0, 1)", c=1.55).trace(20_000, rng=1).accepted
    assert oracles.share_p(accepted, 2 / 3) < oracles.LEVEL


def test_the_trace_shows_the_textbook_test():
    trace = Rejection("beta(2.7, 6.3)", "beta(2, 6)", c=2).trace(1000, rng=1)
    ratio = stats.beta.pdf(trace.x, 2.7, 6.3) / stats.beta.pdf(trace.x, 2, 6)
    assert np.exp(trace.log_ratio) == pytest.approx(ratio)
    assert np.array_equal(trace.accepted, trace.u <= ratio / 2)
    assert trace.accepted[-1]


@pytest.mark.parametrize(
    ("proposal", "c", "verdict"),
    [("t(1)", 1, "violated"), ("normal(0, 0.5)", None, "unbounded"), ("U(-4, 4)", 9, "uncovered")],
)
def test_an_invalid_envelope_runs_only_if_allowed(proposal, c, verdict):
    with pytest.raises(EnvelopeError):
        Rejection("normal(0, 1)", proposal, c)
    sampler = Rejection("normal(0, 1)", proposal, c, allow_invalid=True)
    assert sampler.envelope.verdict == verdict
    accepted = sampler.trace(20_000, rng=1).accepted
    assert oracles.share_p(accepted, sampler.envelope.acceptance) > oracles.LEVEL


def test_a_low_envelope_draws_the_lesser_of_the_curves():
    sampler = Rejection("2x, 0<x<1", "uniform(0, 1)", c=1, allow_invalid=True)
    draws = sampler.sample(50_000, rng=1)
    assert sampler.envelope.acceptance == pytest.approx(0.75, rel=1e-3)
    assert oracles.cdf_p(draws, [0.25, 0.5, 0.75], [1 / 12, 1 / 3, 2 / 3]) > oracles.LEVEL


@pytest.mark.parametrize(
    ("target", "proposal", "truth"),
    [
        ("p^2000 (1-p)^3000, 0<p<1", "beta(200, 300)", stats.beta(2001, 3001)),
        ("normal(0, 1), x > 40", "exp(-40x), x > 40", stats.truncnorm(40, np.inf)),
        ("beta(2, 2)", "normal(0.5, 0.3)", stats.beta(2, 2)),
        ("beta(0.5, 0.5)", "beta(0.4, 0.4)", stats.beta(0.5, 0.5)),
        ("poisson(4)", "1/(1+(x-4)^2), integer", stats.poisson(4)),
        (lambda x: np.exp(-x * x / 2), lambda x: 1 / (1 + x * x), stats.norm()),
    ],
)
def test_awkward_pairs_draw_the_target(target, proposal, truth):
    assert oracles.fit_p(Rejection(target, proposal).sample(30_000, rng=1), truth) > oracles.LEVEL


def test_a_hopeless_request_is_refused_with_the_figure():
    with pytest.raises(InputError, match=r"about 3\.2e12 attempts"):
        Rejection("normal(0, 1), x > 6", "normal(0, 1)").sample(3157)
    with pytest.raises(InputError, match="attempts"):
        Rejection("U(0, 1)", "U(2, 3)", allow_invalid=True).sample(1)


def test_mass_that_float64_cannot_reach_is_refused():
    """Proposals that round to the pole would all be rejected, and take 3% of the mass with them."""
    with pytest.raises(InputError, match="closer to 1 than the next number"):
        Rejection("beta(2, 0.1)", "beta(1, 0.05)")


def test_a_spike_that_the_search_missed_stops_the_sampling():
    def spiked(x):
        return 1 + 9.0 * (np.abs(x - 0.612345) < 2e-6)

    sampler = Rejection(distribution(spiked, support=(0, 1)), "uniform(0, 1)")
    assert sampler.envelope.verdict == "checked"
    with pytest.raises(EnvelopeError, match=r"x = 0\.61234"):
        sampler.sample(3 * 10**6, rng=1)
