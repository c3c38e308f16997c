"""Random formulas, each written twice: as text for the library, and as code for mpmath or NumPy."""

import math
from dataclasses import dataclass

import mpmath
import numpy as np
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid

import samplers
from samplers.envelopes import proof
from tests.samplers import oracles

LOW, HIGH = -3, 4

# Positive shapes in a place `a` and a size `b`; `m` is the module that does the mathematics.
SHAPES = {
    "exp(-{b}(x-({a}))^2)": lambda m, x, a, b: m.exp(-b * (x - a) ** 2),
    "1/({b}+(x-({a}))^2)": lambda m, x, a, b: 1 / (b + (x - a) ** 2),
    "1.1+sin({b}x+({a}))": lambda m, x, a, b: 1.1 + m.sin(b * x + a),
    "exp(-{b}abs(x-({a})))": lambda m, x, a, b: m.exp(-b * abs(x - a)),
    "1+{b}(x>({a}))": lambda m, x, a, b: 1 + b * (x > a),
    "(x+5+({a}))^{b}": lambda m, x, a, b: (x + 5 + a) ** b,
    "log(2+{b}(x-({a}))^2)": lambda m, x, a, b: m.log(2 + b * (x - a) ** 2),
    "1.5+tanh({b}(x-({a})))": lambda m, x, a, b: 1.5 + m.tanh(b * (x - a)),
}


@dataclass(frozen=True)
class Formula:
    """A sum of products of shapes."""

    terms: list

    def __str__(self):
        products = ("*".join(f"({s.format(a=a, b=b)})" for s, a, b in t) for t in self.terms)
        return f"{' + '.join(products)}, {LOW}<x<{HIGH}"

    def __call__(self, m, x):
        return sum(math.prod(SHAPES[s](m, x, a, b) for s, a, b in t) for t in self.terms)

    def places(self):
        return [a for term in self.terms for _, a, _ in term]


factors = st.tuples(
    st.sampled_from(list(SHAPES)),
    st.integers(-14, 14).map(lambda k: k / 8),
    st.integers(1, 24).map(lambda k: k / 4),
)
formulas = st.lists(st.lists(factors, min_size=1, max_size=2), min_size=1, max_size=2).map(Formula)
seeded = settings(derandomize=True, database=None, deadline=None, phases=[Phase.generate])


def highest_log_ratio(f, g):
    """NumPy zooms in on the peak; mpmath evaluates there and on both sides of each break."""
    x = np.linspace(LOW, HIGH, 20_001)
    for _ in range(3):
        top = np.argmax(f(np, x) / g(np, x))
        x = np.linspace(x[max(top - 1, 0)], x[min(top + 1, len(x) - 1)], 201)
    beside = [a + step for a in f.places() + g.places() for step in (-1e-13, 1e-13)]
    with mpmath.workdps(40):
        points = map(mpmath.mpf, [*x[::20], *beside])
        return max(mpmath.log(f(mpmath, p) / g(mpmath, p)) for p in points)


def test_a_proved_bound_is_never_exceeded_and_is_tight():
    verdicts = []

    @settings(seeded, max_examples=20)
    @given(formulas, formulas)
    def check(f, g):
        envelope = samplers.check_envelope(str(f), str(g))
        verdicts.append(envelope.verdict)
        # 1.1 is the one constant that the oracle holds as a float.
        assert -2e-15 <= envelope.log_c_min - highest_log_ratio(f, g) < 1e-8

    check()
    assert verdicts.count("proved") >= 0.9 * len(verdicts)


def fit_p(draws, f):
    x = np.linspace(LOW, HIGH, 200_001)
    areas = cumulative_trapezoid(f(np, x), x, initial=0)
    cuts = np.searchsorted(areas, areas[-1] * np.arange(1, 30) / 30)
    return oracles.cdf_p(draws, x[cuts], areas[cuts] / areas[-1])


@settings(seeded, max_examples=15)
@given(formulas)
def test_draws_match_an_independent_cdf(f):
    for sampler in (samplers.auto(str(f)), samplers.Rejection(str(f), f"uniform({LOW}, {HIGH})")):
        assert fit_p(sampler.sample(30_000, rng=1), f) > oracles.LEVEL


def test_the_independent_cdf_catches_a_low_envelope():
    f = Formula([[("1/({b}+(x-({a}))^2)", 0, 1)]])
    broken = samplers.Rejection(str(f), f"1, {LOW}<x<{HIGH}", c=0.8, allow_invalid=True)
    assert fit_p(broken.sample(30_000, rng=1), f) < oracles.LEVEL


def test_the_proof_finds_a_spike_that_it_was_not_told_of():
    tree = samplers.distribution("1 + 5 exp(-((x^3-0.3)/1e-7)^2), 0<x<1")._curve.tree
    found = proof.supremum(tree, (0.0, 1.0), False, touch=0.1, value=0.0)
    assert found.proved
    assert found.low <= math.log(6) <= found.high <= found.low + 1e-9


def test_without_budget_the_verdict_is_only_checked(monkeypatch):
    monkeypatch.setattr(proof, "BALL_STEPS", 0)
    assert samplers.check_envelope("beta(2.7, 6.3)", "uniform(0, 1)").verdict == "checked"
