"""`best_proposal`, the sweep behind it, and the normal's tail."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import samplers
from samplers import InputError
from samplers.cancel import Cancelled, cancel_when
from samplers.distributions.families.catalogue import FAMILIES
from samplers.distributions.reading.sources import build
from samplers.envelopes.proposals.adjustable import NAMES, ProposalFamily
from samplers.envelopes.proposals.best import rank
from samplers.envelopes.proposals.sweep import Sweep, TargetPoints
from samplers.teaching import normal_tail
from tests.samplers import oracles

# a: the best rate, log of the crude acceptance, the exponential's acceptance
NORMAL_TAIL = {
    0: (1.0, -0.693147180559945, 0.76017345053314),
    1: (1.61803398874989, -1.84102164500926, 0.876468693951927),
    2: (2.4142135623731, -3.78318433368203, 0.933645324509419),
    3: (3.30277563773199, -6.60772622151035, 0.960922984309439),
    5: (5.19258240356725, -15.0649983939887, 0.982777329856902),
    10: (10.0990195135928, -53.2312851505125, 0.995200844851614),
    40: (40.0249843945008, -804.608442013754, 0.999688327035617),
}


@pytest.mark.parametrize(
    ("target", "family", "parameters", "acceptance"),
    [
        ("halfnormal(1)", "exponential", {"rate": 1}, 0.76017345053314),
        ("normal(0, 1)", "cauchy", {"location": 0, "scale": 1}, 0.657744623479457),
        ("normal(0, 1)", "Laplace", {"location": 0, "scale": 1}, 0.76017345053314),
        ("gamma(3, 1)", "Exp", {"rate": 1 / 3}, 2 * math.e**2 / 27),
        ("x^2 exp(-x), x>0", "gamma", {"shape": 3, "rate": 1}, 1),  # a corner of where c exists
        ("normal(0, 1), x < -1", "exponential", {"rate": NORMAL_TAIL[1][0]}, NORMAL_TAIL[1][2]),
    ],
)
def test_known_optima(target, family, parameters, acceptance):
    best = samplers.best_proposal(target, family)
    assert best.verdict == "proved"
    assert best.proposal.parameters == pytest.approx(parameters, rel=1e-6, abs=1e-7)
    assert best.acceptance == pytest.approx(acceptance, rel=1e-6)


@pytest.mark.parametrize("a", [3, 40])
def test_the_search_finds_the_best_rate_beyond_a(a):
    best = samplers.best_proposal(f"normal(0, 1), x > {a}", "exponential")
    assert best.proposal.parameters["rate"] == pytest.approx(NORMAL_TAIL[a][0], rel=1e-6)
    assert best.acceptance == pytest.approx(NORMAL_TAIL[a][2], rel=1e-6)


@pytest.mark.parametrize("a", NORMAL_TAIL)
def test_the_closed_forms_beyond_a(a):
    crude, exponential = normal_tail.log_acceptances(a)
    found = normal_tail.best_rate(a), crude, math.exp(exponential)
    assert found == pytest.approx(NORMAL_TAIL[a], rel=1e-9)


@pytest.mark.parametrize("thorough", [False, True])
def test_draws_beyond_forty(thorough):
    tail, proposal = build(normal_tail.tail_text(40)), build(normal_tail.exponential_text(40))
    sampler = normal_tail.UnderExponential(tail, proposal, thorough)
    assert sampler.envelope.acceptance == pytest.approx(NORMAL_TAIL[40][2], rel=1e-6)
    draws, truth = sampler.sample(100_000, rng=1), stats.truncnorm(40, np.inf)
    assert oracles.fit_p(draws, truth) > oracles.LEVEL
    assert oracles.fit_p(40 + (draws - 40) * 1.04, truth) < oracles.LEVEL


def test_a_function_gets_a_checked_optimum():
    best = samplers.best_proposal(lambda x: np.exp(-x * x / 2) * (x > 0), "exponential")
    assert (best.verdict, best.proposal.parameters) == ("checked", {"rate": 1})


def test_a_lopsided_optimum_agrees_with_brute_force():
    x = np.linspace(1e-4, 1 - 1e-4, 4000)
    f = stats.beta(2.7, 6.3).logpdf(x)

    def log_c(p):
        return np.max(f + np.log(np.pi * p[1] * (1 + ((x - p[0]) / p[1]) ** 2)))

    brute = optimize.minimize(log_c, [0.3, 0.2], method="Nelder-Mead", tol=1e-9)
    best = samplers.best_proposal("beta(2.7, 6.3)", "cauchy")
    assert best.log_c == pytest.approx(brute.fun, abs=1e-5)


def test_with_no_family_the_best_of_all_is_returned():
    best = samplers.best_proposal("3^k/k!, k >= 0, integer")
    assert (repr(best.proposal), best.verdict) == ("distribution('poisson(3)')", "proved")


def test_counts_are_ranked_with_reasons():
    *_, ranking = rank(TargetPoints(build("poisson(4), x >= 1")))
    assert [entry.family for entry in ranking[:2]] == ["negative_binomial", "geometric"]
    assert {e.family: e.envelope.verdict for e in ranking if not e.works} == dict.fromkeys(
        ["discrete_uniform", "binomial", "bernoulli"], "uncovered"
    )
    with pytest.raises(Cancelled), cancel_when(lambda: True):
        list(rank(TargetPoints(ranking[0].envelope.target)))


@pytest.mark.parametrize(
    ("target", "family", "verdict"),
    [
        ("cauchy(0, 1)", "normal", "unbounded"),
        ("normal(0, 1)", "gamma", "uncovered"),
        ("beta(2.7, 6.3)", "lognormal", "unbounded"),  # a wide one fails only beyond float64
    ],
)
def test_a_family_that_cannot_work_says_why(target, family, verdict):
    best = samplers.best_proposal(target, family)
    assert (best.verdict, best.acceptance) == (verdict, 0)
    assert best.explanation.startswith("No c works")


@pytest.mark.parametrize(
    ("family", "complaint"),
    [("cauchi", "Did you mean 'cauchy'"), ("poisson", "is continuous"), (3, "not the name")],
)
def test_bad_families_are_refused(family, complaint):
    with pytest.raises(InputError, match=complaint):
        samplers.best_proposal("normal(0, 1)", family)


def test_every_family_has_the_density_that_its_text_has():
    assert set(NAMES) == {name for name, family in FAMILIES.items() if family.proposal}
    targets = build("(x - 1)(4 - x), 1<x<4"), build("binomial(9, 0.4), x >= 1")
    for name in NAMES:
        target = targets[FAMILIES[name].discrete]
        members, x = (
            ProposalFamily(target, name),
            np.array([1, 2, 3.0]) + 0.3 * (not target.discrete),
        )
        written = build(members.text(members.start))._curve(x)
        assert members.log_pdf(x, members.start) == pytest.approx(written, rel=1e-9), name


def test_a_sweep_matches_the_closed_form_and_marks_where_no_c_exists():
    """For gamma(3, 1) under exponential(r), c = 2/(e² r (1 − r)²) if r < 1."""
    rates = np.linspace(0.015, 1.5, 100)
    parts = list(Sweep(TargetPoints(build("gamma(3, 1)")), "exponential").in_parts(rates, [1.0], 0))
    assert [len(part) for part in parts] == list(range(10, 101, 10))
    assert np.array_equal(np.isinf(parts[-1]), rates >= 1)
    r = rates[rates < 0.9]
    exact = 2 / (math.e**2 * r * (1 - r) ** 2)
    assert np.exp(parts[-1][: len(r)]) == pytest.approx(exact, rel=3e-3)
