"""Adaptive rejection, step envelopes, and their squeezes."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import samplers
from samplers import EnvelopeError, InputError
from samplers.distributions.reading.sources import build
from samplers.envelopes.proposals.steps import StepEnvelope
from samplers.methods.adaptive import AdaptiveRejection
from samplers.methods.squeeze import StepRejection
from tests.samplers import oracles

TEXTBOOK = {
    "normal(0, 1)": stats.norm(),
    "gamma(3, 1)": stats.gamma(3),
    "beta(2.7, 6.3)": stats.beta(2.7, 6.3),
}


@pytest.mark.parametrize("target", TEXTBOOK)
def test_it_accepts_over_99_percent_and_seldom_needs_f(target):
    sampler = AdaptiveRejection(target)
    trace = sampler.trace(10_000, rng=1)
    assert trace.accepted.mean() > 0.99
    assert sampler._cost(trace)[1] < 100
    assert np.array_equal(np.diff(trace.tangents[:500]), trace.evaluated[:499])
    assert oracles.fit_p(trace.x[trace.accepted], TEXTBOOK[target]) > oracles.LEVEL


def test_the_posterior_that_overflows():
    sampler = AdaptiveRejection("exp(500x - 450 log(exp(x) + 0.5) - 2 sqrt(0.5 + exp(x)))")
    cdf = [0.0585229315239591, 0.457672918931141, 0.923432898218197]
    draws = sampler.sample(200_000, rng=1)
    assert oracles.cdf_p(draws, [7.5, 7.8, 8.1], cdf) > oracles.LEVEL
    assert oracles.cdf_p(draws + 0.005, [7.5, 7.8, 8.1], cdf) < oracles.LEVEL


def test_draws_under_the_loose_first_hull_are_exact(monkeypatch):
    """In a long run these are too few to notice."""
    sampler = AdaptiveRejection("normal(0, 1)")
    monkeypatch.setattr("samplers.methods.adaptive.MOST_POINTS", 0)
    trace = sampler._attempts(100_000, np.random.default_rng(1))
    assert oracles.fit_p(trace.x[trace.accepted], stats.norm()) > oracles.LEVEL
    assert oracles.fit_p(trace.x[~trace.evaluated], stats.norm()) < oracles.LEVEL
    assert oracles.share_p(trace.accepted, math.exp(-sampler._first.log_area)) > oracles.LEVEL


@pytest.mark.parametrize(
    ("target", "truth"),
    [
        ("uniform(2, 5)", stats.uniform(2, 3)),
        ("laplace(1, 2)", stats.laplace(1, 2)),
        ("normal(0, 1), x > 40", stats.truncnorm(40, np.inf)),
        ("normal(2e6, 0.5)", stats.norm(2e6, 0.5)),
        ("exp(-x^100)", stats.gennorm(100)),
        ("1 - cos(x), 0<x<2pi", stats.cosine(math.pi)),
        (stats.gamma(3), stats.gamma(3)),
        (lambda x: np.where(x > 0, np.exp(-x), 0), stats.expon()),
    ],
)
def test_flat_kinked_steep_and_foreign_targets(target, truth):
    assert oracles.fit_p(AdaptiveRejection(target).sample(50_000, rng=2), truth) > oracles.LEVEL


@pytest.mark.parametrize(
    ("target", "low", "high"),
    [
        ("dnorm(x, -2, 1) + dnorm(x, 2, 1)", -0.1, 0.1),
        ("t(3)", math.sqrt(3), 4),
        ("t(1000)", math.sqrt(1000), 60),
        ("lognormal(0, 0.1)", math.exp(0.99), 4),
        ("gamma(0.9, 1)", 0, 0),
        ("exp(-x^2/2) + 1e-3 exp(-((x - 1.21)/1e-5)^2)", 1.209, 1.211),
        ("exp(-x^2/2)(1 + 1e-3/cosh(1e4 (x - 0.777)))", 0.775, 0.779),
        ("(abs(x) > 1) exp(-x^2)", -1, 1),
        ("1 + (x > 1), 0<x<2", 0.99, 1.01),
        (lambda x: 1 / (1 + x * x), 1, 4),
        (lambda x: np.exp(-x * x / 2) + 5000 * np.exp(-(((x - 3.21) / 1e-4) ** 2)), 3.2, 3.22),
    ],
)
def test_a_target_that_is_not_log_concave_is_refused_with_the_place(target, low, high):
    with pytest.raises(EnvelopeError, match=r"not log-concave.* near x = ") as refusal:
        AdaptiveRejection(target)
    assert low <= abs(refusal.value.place) <= high


def test_a_bump_that_the_search_missed_stops_the_draws():
    bumps = []

    def density(x):
        return np.exp(-x * x / 2) * (1 + sum(np.abs(x - at) < 1e-3 for at in bumps))

    sampler = AdaptiveRejection(density)
    bumps.append(0.3)  # under the chords, where a trusted squeeze would never look
    with pytest.raises(EnvelopeError, match=r"missed near x = 0\.(3|299)"):
        sampler.sample(20_000, rng=1)


def test_counts_are_refused():
    with pytest.raises(InputError, match="continuous"):
        AdaptiveRejection("poisson(4)")
    with pytest.raises(InputError, match="continuous"):
        StepEnvelope(build("poisson(4)"), [2])


def test_steps_are_as_low_as_they_can_be():
    steps = StepEnvelope(build("6x(1-x), 0<x<1"), [0.75, 0.25, 7])
    assert (steps.verdict, steps.knots) == ("proved", [0.25, 0.75])
    assert np.exp(steps.log_tops) == pytest.approx([1.125, 1.5, 1.125], rel=1e-8)
    assert np.exp(steps.log_bottoms) == pytest.approx([0, 1.125, 0], rel=1e-6, abs=1e-9)
    split = steps.best_split()  # of an outer step, which wastes more than the middle one
    assert 0.1 < min(split, 1 - split) < 0.15


def test_a_step_covers_a_spike_and_a_squeeze_stays_under_a_notch():
    notched = "2 + 50 exp(-((x - 0.3)/1e-6)^2) - 1.5 exp(-((x - 0.7)/1e-6)^2), 0<x<1"
    steps = StepEnvelope(build(notched), [0.5])
    assert math.exp(steps.log_tops[0]) == pytest.approx(52)
    assert 0 <= math.exp(steps.log_bottoms[1]) <= 0.5


@pytest.mark.parametrize(
    ("target", "truth"), [("gamma(3, 1)", stats.gamma(3)), ("t(3)", stats.t(3))]
)
def test_the_squeeze_saves_evaluations_and_changes_no_draw(target, truth, monkeypatch):
    steps = StepEnvelope(build(target), truth.ppf([0.05, 0.3, 0.6, 0.9]))
    plain, squeezed = StepRejection(steps, False), StepRejection(steps, True)
    draws = plain.sample(100_000, rng=3)
    assert steps.verdict == "proved"
    assert oracles.fit_p(draws, truth) > oracles.LEVEL
    calls, inside = [], steps.target._curve.inside
    monkeypatch.setattr(steps.target._curve, "inside", lambda x: calls.append(len(x)) or inside(x))
    trace = squeezed._attempts(100_000, np.random.default_rng(4))
    assert sum(calls) == squeezed._cost(trace)[1]
    saved = math.exp(steps.log_floor_area - steps.log_area)
    assert oracles.share_p(~trace.evaluated, saved) > oracles.LEVEL
    assert np.array_equal(squeezed.sample(100_000, rng=3), draws)


def test_a_low_step_is_violated_and_its_draws_are_wrong():
    steps = StepEnvelope(build("6x(1-x), 0<x<1"), [0.25, 0.75], [1, 0.8, 1])
    sampler = StepRejection(steps, False)
    assert steps.verdict == "violated"
    assert "x = 0.5" in steps.explanation
    area = integrate.quad(lambda x: min(6 * x * (1 - x), 1.2), 0, 1)[0]
    assert math.exp(sampler.log_area_drawn) == pytest.approx(area, rel=1e-4)
    assert oracles.fit_p(sampler.sample(50_000, rng=1), stats.beta(2, 2)) < oracles.LEVEL


def test_steps_as_text_are_the_same_envelope():
    steps = StepEnvelope(build("normal(0, 1)"), [-1, 0.5])
    envelope = samplers.check_envelope("normal(0, 1)", steps.text())
    assert envelope.c == pytest.approx(1, rel=1e-6)
    assert envelope.acceptance == pytest.approx(math.exp(-steps.log_area), rel=1e-6)


def test_no_step_covers_a_pole():
    with pytest.raises(EnvelopeError, match="pole at x = 0"):
        StepRejection(StepEnvelope(build("gamma(0.5, 1)"), [1]), False)


def test_batches_give_the_draws_of_one_attempt_at_a_time(monkeypatch):
    sampler = AdaptiveRejection("gamma(3, 1)")
    batched = sampler.trace(300, rng=1)
    monkeypatch.setattr("samplers.methods.adaptive._batch_size", lambda hull: 1)
    single = sampler.trace(300, rng=1)
    assert np.array_equal(single.tangents, batched.tangents)
    assert np.array_equal(single.x, batched.x)
