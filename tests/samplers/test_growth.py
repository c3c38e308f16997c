"""Growth toward a pole or along a tail is told apart from rounding, and bounds are shown safely."""

import math
import re
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from samplers import InputError, auto, best_proposal, check_envelope, distribution
from samplers.commands.main import main
from samplers.envelopes import Status, verdict_of
from samplers.numbers import show_at_least, show_at_most

LOG_2 = math.log(2)


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("1/(x^2 log(x)), x>2", math.inf),
        ("1/(k^2 log(k)), k=2,3,...", math.inf),
        ("1/(x^2 log(x)^2), x>2", 1 / special.expn(2, LOG_2)),
        ("log(x)/x^2.01, x>1", 101**2),
        ("x^-2.00005, x>1", 20001),
    ],
)
def test_a_borderline_tail_has_the_right_mean(text, mean):
    assert distribution(text).mean() == pytest.approx(mean, rel=1e-6)


def test_a_borderline_tail_has_the_right_variance():
    assert distribution("1/(x^3 log(x)), x>2").var() == math.inf
    area, first = special.expn(2, [2 * LOG_2, LOG_2])
    variance = 1 / area - (first / area) ** 2
    assert distribution("1/(x^3 log(x)^2), x>2").var() == pytest.approx(variance, rel=1e-6)


def test_a_tail_that_float64_cannot_decide_is_refused():
    with pytest.raises(InputError, match="may not exist"):
        distribution("1/(x^2 log(x) log(log(x))), x>3").mean()


@pytest.mark.parametrize(
    ("function", "mean"),
    [
        (lambda w: 1 / (w**5 * (np.exp(1 / w) - 1)), 0.3702088451087161),
        (lambda x: x**10 / (1 + x**12), math.inf),  # it overflows to 0 at 5e25
        (lambda x: 1 - np.exp(-1 / x**2), math.inf),  # it rounds to 0 at 1e8
        (lambda x: (x < 1e6) / (1 + x) ** 2, math.log1p(1e6) * (1 + 1e-6) - 1),  # it really ends
    ],
)
def test_a_functions_rounding_far_out_is_not_its_tail(function, mean):
    assert distribution(function, support=(0, None)).mean() == pytest.approx(mean, rel=1e-6)


@pytest.mark.parametrize(
    ("function", "discrete"),
    [
        (lambda x: np.exp(0.99 * x) / (1 + np.exp(x)), False),
        (lambda x: x**150 * np.exp(-x), False),
        (lambda k: special.gamma(k) / special.gamma(k + 3), True),
    ],
)
def test_a_function_that_overflows_where_it_has_mass_is_refused(function, discrete):
    with pytest.raises(InputError, match="overflows"):
        distribution(function, support=(1, None), discrete=discrete)


def test_underflow_in_the_plane_is_no_heavy_tail():
    envelope = check_envelope("exp(-1.5y - (1+x^2)/exp(y))", "cauchy(0, 1)")
    assert envelope.c_min == pytest.approx(8.387031350302243, rel=1e-6)


@pytest.mark.parametrize(
    ("target", "proposal", "place"),
    [
        ("uniform(0, 4)", "1+cos(x), 0<x<4", math.pi),
        ("exp(-10x^2)", "(1+cos(x)) exp(-x^2)", math.pi),  # at every float, f/g is small
    ],
)
def test_a_zero_of_g_is_found_in_ball_arithmetic(target, proposal, place):
    envelope = check_envelope(target, proposal)
    assert (envelope.verdict, abs(envelope.touch)) == ("unbounded", pytest.approx(place))
    assert "not certain" not in envelope.explanation


def test_nearly_a_zero_of_g_is_not_one():
    envelope = check_envelope("uniform(0, 4)", "1+cos(x)+1e-20, 0<x<4")
    assert envelope.c_min == pytest.approx(2.5e19, rel=1e-6)


def test_growth_that_no_bound_confirms_is_said_to_be_uncertain():
    touches_zero = distribution(lambda x: 1 + np.cos(x), support=(0, 4))
    for pair in (("uniform(0, 4)", touches_zero), (stats.t(3), stats.norm())):
        verdict = verdict_of(check_envelope(*pair))
        assert verdict.status is Status.UNBOUNDED
        assert "not certain" in verdict.explanation


@pytest.mark.parametrize(
    ("target", "family", "kept"),
    [
        ("x^4 exp(-x), x>1", "gamma", stats.gamma(5).sf(1)),
        ("poisson(6), x>=1", "poisson", stats.poisson(6).sf(0)),
        ("binomial(20, 0.4), 2<=x<=15", "binomial", np.ptp(stats.binom(20, 0.4).cdf([1, 15]))),
    ],
)
def test_a_cut_target_does_as_well_as_under_its_own_family(target, family, kept):
    assert best_proposal(target, family).acceptance > kept - 1e-9


def test_heavy_tailed_counts_are_drawn_past_where_their_formula_rounds():
    assert auto("0.8 beta(k, 1.8), k=1,2,...").target.pdf(1) == pytest.approx(4 / 9, rel=1e-6)
    # The survivor function is Γ(k + ½)/(√π·k!).
    far = np.sum(auto("gamma(k-0.5)/gamma(k+1), k=1,2,...").sample(10**6, rng=1) > 1e9)
    assert stats.binomtest(int(far), 10**6, 1 / math.sqrt(math.pi * 1e9)).pvalue > 1e-3


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.floats(-1e5, 1e5), st.integers(2, 12))
def test_a_shown_bound_is_on_its_safe_side_and_close(log_bound, digits):
    above, below = (
        float(Decimal(show(log_bound, digits)).ln() - Decimal(log_bound))
        for show in (show_at_least, show_at_most)
    )
    assert -1e-9 < above < 10.0 ** (1 - digits)
    assert -(10.0 ** (1 - digits)) < below < 1e-12


@settings(max_examples=4, derandomize=True, deadline=None)
@given(st.floats(1.1, 9), st.floats(1.1, 9))
def test_a_shown_c_is_valid_when_typed_back(a, b):
    target = f"beta({a:.2f}, {b:.2f})"
    best = best_proposal(target, "laplace")
    proposal = re.search(r"'(.*)'", repr(best.proposal))[1]
    shown = re.search(r"c=(.*),", repr(best))[1]
    assert verdict_of(check_envelope(target, proposal, float(shown))).holds


def test_the_command_shows_no_c_below_the_smallest(capsys):
    main(["check", "normal(0, 1)", "laplace(0, 1)"])
    shown = re.findall(r"c  +([\d.]+)", capsys.readouterr().out)
    assert len(shown) == 2
    assert all(float(c) >= math.sqrt(2 * math.e / math.pi) for c in shown)


@pytest.mark.parametrize(
    ("target", "proposal"),
    [("normal(0, 1)", "normal(7, 1.1)"), ("exp(-x^2-y^2)", "cauchy(0, 1e4)")],
)
def test_a_useless_envelope_says_so_and_offers_a_useful_one(target, proposal):
    verdict = verdict_of(check_envelope(target, proposal))
    assert verdict.holds and verdict.useless
    assert "useless" in verdict.explanation
    assert verdict.explanation.endswith(f"Try {verdict.suggestion}.")
    better = verdict_of(check_envelope(target, verdict.suggestion))
    assert better.holds and "useless" not in better.explanation


def test_a_useless_c_is_told_to_come_down():
    explanation = check_envelope("normal(0, 1)", "cauchy(0, 1)", 1e9).explanation
    assert explanation.endswith("one attempt in 1e9. Lower c to 1.52035.")


@pytest.mark.parametrize("shape", [1.0016, 1.001, 1.0001])
def test_a_tail_that_overtakes_only_beyond_float64_is_still_unbounded(shape):
    assert check_envelope("gamma(3, 1)", f"weibull({shape}, 3)").verdict == "unbounded"


def test_the_best_member_is_found_on_the_edge_of_those_that_work():
    """The best Weibull for a gamma(3, 1) is the exponential of mean 3, with c = 13.5/e²."""
    best = best_proposal("gamma(3, 1)", "weibull")
    assert (best.verdict, best.c) == ("proved", pytest.approx(13.5 / math.e**2))
