import math
import re

import numpy as np
import pytest
from scipy import stats

import samplers
from samplers import check_envelope
from tests.samplers import oracles

NORMAL_UNDER_CAUCHY = math.sqrt(2 * math.pi / math.e)


@pytest.mark.parametrize("row", oracles.ANSWERS["envelopes"], ids=lambda row: row["target"])
def test_reference_envelopes_are_proved(row):
    envelope = check_envelope(row["target"], row["proposal"])
    assert envelope.verdict == "proved"
    assert envelope.c == envelope.c_min
    for name in ("c_min", "touch", "acceptance"):
        assert getattr(envelope, name) == pytest.approx(row[name], rel=1e-6)


@pytest.mark.parametrize("row", oracles.problems("verdict"), ids=lambda row: row["id"])
def test_problems_get_their_verdicts(row):
    envelope = check_envelope(row["target"], row["proposal"], row.get("c"))
    assert envelope.verdict == row["verdict"].replace("valid", "proved")
    for name in {"c_min", "log_c_min"} & row.keys():
        assert getattr(envelope, name) == pytest.approx(row[name], rel=1e-6)


@pytest.mark.parametrize(
    ("target", "proposal", "c_min"),
    [
        ("cauchy(0, 1)", "cauchy(0, 2)", 2),
        ("logistic(0, 1)", "laplace(0, 1)", 2),  # approached only at infinity
        ("exp(-x) x/(1+x), x>0", "exponential(1)", 1),
        ("gamma(0.5, 1)", "gamma(0.5, 0.5)", math.sqrt(2)),  # equal poles
        ("beta(2, 0.5)", "beta(1, 0.5)", 1.5),
        ("x - floor(x), 0<x<5", "uniform(0, 5)", 5),  # approached at jumps
        ("2 dnorm(x) pnorm(3x)", "normal(0, 1)", 2),
        ("normal(1e9, 1e-3)", "cauchy(1e9, 1e-3)", NORMAL_UNDER_CAUCHY),
        ("uniform(0, 1)", "(x-0.3)^2 + 1e-24, 0<x<1", 1e24),  # nearly a pole
        ("uniform(0, 1)", "x + 1e-280, 0<x<1", 1e280),
        ("exp(-x^4)", "exp(-x^2)", math.exp(0.25)),  # both overflow far out
        ("poisson(4)", "poisson(5)", math.e),
        ("1/x^2, x>=1, integer", "1/(x(x+1)), x>=1, integer", 2),
    ],
)
def test_hard_suprema_are_proved(target, proposal, c_min):
    envelope = check_envelope(target, proposal)
    assert envelope.verdict == "proved"
    assert envelope.c_min == pytest.approx(c_min, rel=2e-9)


@pytest.mark.parametrize(
    ("target", "proposal", "c_min"),
    [
        ("x^3/(exp(x)-1), 0<x<1", "uniform(0, 1)", 1 / (math.e - 1)),
        ("x^2, 0<x<1", "1-cos(x), 0<x<1", 1 / (1 - math.cos(1))),
        ("(1-cos(x))/x^2", "1/(1+x^2/4)", 4.64327 / (2 * math.pi)),
    ],
)
def test_rounding_and_oscillation_are_not_taken_for_growth(target, proposal, c_min):
    assert check_envelope(target, proposal).c_min == pytest.approx(c_min, rel=2e-6)


@pytest.mark.parametrize(
    ("target", "proposal", "c_min"),
    [
        (stats.norm(), stats.cauchy(), NORMAL_UNDER_CAUCHY),
        (stats.cauchy(), stats.cauchy(0, 2), 2),
        (stats.poisson(4), stats.geom(0.2, loc=-1), 2.38484881363726),
        (lambda x: math.exp(-x * x / 2), "normal(0, 1)", math.sqrt(2 * math.pi)),
        (lambda x: 6 * x * (1 - x) if 0 < x < 1 else 0, "uniform(0, 1)", 1.5),
    ],
)
def test_without_a_formula_there_is_no_proof(target, proposal, c_min):
    envelope = check_envelope(target, proposal)
    assert envelope.verdict == "checked"
    assert "not a proof" in envelope.explanation
    assert envelope.c_min == pytest.approx(c_min, rel=1e-6)


@pytest.mark.parametrize(
    ("target", "proposal", "verdict"),
    [
        ("t(3)", "t(3.001)", "unbounded"),
        ("normal(1e-9, 1)", "normal(0, 1)", "unbounded"),
        ("exp(-x) log(log(3+x)), x>0", "exponential(1)", "unbounded"),
        ("normal(0, 1) + 1e-30 cauchy(0, 1)", "normal(0, 2)", "unbounded"),
        ("sin(x)^2 log(2+x^2) exp(-x^2)", "exp(-x^2)", "unbounded"),
        ("-log(1-x), 0<x<1", "uniform(0, 1)", "unbounded"),
        ("log(1+1/x^2)", "cauchy(0, 1)", "unbounded"),
        ("1 + 1e-6 abs(x-0.3)^-0.1, 0<x<1", "uniform(0, 1)", "unbounded"),
        ("uniform(0, 1)", "abs(x^3-0.3)^0.01, 0<x<1", "unbounded"),  # a zero between two floats
        ("uniform(0, 1)", "where(cos(x)>x, cos(x)-x, 1), 0<x<1", "unbounded"),
        ("uniform(0, 1)", "exp(-1/x), 0<x<1", "unbounded"),
        ("geometric(0.2)", "geometric(0.2001)", "unbounded"),
        ("negative_binomial(3, 0.5)", "geometric(0.5)", "unbounded"),
        (stats.norm(0.01, 1), stats.norm(), "unbounded"),
        (stats.dweibull(0.5, loc=3), "cauchy(3, 1)", "unbounded"),
        (stats.gamma(2), stats.expon(), "unbounded"),
        (lambda x: np.exp(-x * x / 2), "normal(0, 0.99)", "unbounded"),
        ("uniform(0, 1)", "uniform(1e-9, 1)", "uncovered"),
        ("uniform(0, 1)", "uniform(2, 3)", "uncovered"),
        ("uniform(0, 3)", "(x<1) + (x>1.001), 0<x<3", "uncovered"),
        ("uniform(0, 6)", "max(sin(x), 0), 0<x<6", "uncovered"),
        ("discrete_uniform(0, 5)", "abs(x-2), 0<=x<=5, integer", "uncovered"),
        ("poisson(3)", "binomial(10, 0.3)", "uncovered"),
        ("normal(0, 1)", lambda x: 1.0 * (abs(x) < 5), "uncovered"),
    ],
)
def test_a_hopeless_proposal_is_named_and_a_working_one_offered(target, proposal, verdict):
    envelope = check_envelope(target, proposal)
    assert (envelope.verdict, envelope.c_min) == (verdict, math.inf)
    offer = envelope.explanation.partition(" Try ")[2].removesuffix(".")
    assert check_envelope(target, offer).verdict in ("proved", "checked")


@pytest.mark.parametrize(("factor", "verdict"), [(1 - 1e-10, "proved"), (1 - 3e-9, "violated")])
def test_a_given_c_has_a_tolerance_of_1e_9(factor, verdict):
    assert check_envelope("normal(0,1)", "t(1)", NORMAL_UNDER_CAUCHY * factor).verdict == verdict


def test_the_advised_c_works_as_printed():
    pair = "halfnormal(1)", "exponential(1)"
    advice = re.search(r"Raise c to (.*)\.$", check_envelope(*pair, 1).explanation)
    assert check_envelope(*pair, float(advice[1])).verdict == "proved"


def test_constants_beyond_float64_are_kept_in_logs():
    envelope = check_envelope("1e300 exp(-x^2)", "1e-300/(1+x^2)")
    assert envelope.log_c_min == pytest.approx(600 * math.log(10), abs=1e-9)
    assert envelope.acceptance == pytest.approx(1 / math.sqrt(math.pi))


@pytest.mark.parametrize("c", [0, -1, math.nan, math.inf, "much", 10**400])
def test_a_bad_c_is_refused(c):
    with pytest.raises(samplers.InputError, match="c must be"):
        check_envelope("normal(0, 1)", "cauchy(0, 1)", c)


def test_kinds_must_match():
    with pytest.raises(samplers.InputError, match="discrete proposal"):
        check_envelope("poisson(3)", "exponential(1)")
