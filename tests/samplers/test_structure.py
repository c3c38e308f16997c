"""Strides, spikes and sparse tables: resolved, or refused, but never smoothed over."""

import math

import numpy as np
import pytest
from scipy import stats

from samplers import InputError, Inversion, auto, check_envelope, distribution


def test_the_odd_numbers_give_only_odd_draws():
    sampler = Inversion("1, k=1,3,...,999999")
    assert np.all(sampler.sample(20_000, rng=1) % 2 == 1)
    assert sampler.target.cdf(250_000) == pytest.approx(0.25, rel=1e-9)


def test_every_tenth_integer_has_its_share():
    f = distribution("k%10==0, k=0,1,...,1000000")
    assert f.pdf([10, 11]) == pytest.approx([9.99990000099999e-06, 0], rel=1e-9)
    assert f.mean() == pytest.approx(500_000)


def test_a_tail_too_long_to_list_has_only_possible_quantiles():
    f = distribution("k^-2, k=1,3,...")
    assert f.pdf(1) == pytest.approx(8 / math.pi**2, rel=1e-6)
    assert np.all(f.isf(np.geomspace(1e-3, 1e-12, 20)) % 2 == 1)


def test_thousands_of_spikes_are_all_found():
    f = distribution("exp(-1e9 sin(x)^2), 0.5<x<10000")
    assert f.cdf(2500) == pytest.approx(795 / 3183, rel=1e-9)


@pytest.mark.parametrize(
    ("text", "area"),
    [
        ("floor(x)%2, 0<x<200", 100),
        ("x%2 - x%1, 0<x<200", 100),
        ("floor(x)%3, 0<x<700", 699),
        ("1 + floor(x)%5, 0<x<50", 150),
    ],
)
def test_staircases_that_cancel_to_zero_have_their_whole_area(text, area):
    assert math.exp(distribution(text).log_mass) == pytest.approx(area, rel=1e-9)


@pytest.mark.parametrize(
    ("formula", "weight"),
    [
        ("(7k)%10", lambda k: 7 * k % 10),
        ("k^3 % 7", lambda k: k**3 % 7),
        ("k%100 % 49", lambda k: k % 100 % 49),
        ("floor(0.29k)", lambda k: 29 * k // 100),
        ("1 + floor(k/5)", lambda k: 1 + k // 5),
        ("k (k >= abs(k^2))", lambda k: k * (k >= k * k)),
        ("ceil(k/3)", lambda k: -(-k // 3)),
        ("floor(log2(k+1))", lambda k: (k + 1).bit_length() - 1),
    ],
)
def test_whole_numbers_on_a_jump_agree_with_integer_arithmetic(formula, weight):
    f, weights = distribution(f"{formula}, k=0,...,400"), [weight(k) for k in range(401)]
    assert f.pdf(np.arange(401)) * sum(weights) == pytest.approx(weights, abs=1e-6)
    c = check_envelope(f, "discrete_uniform(0, 400)").c_min
    assert c == pytest.approx(401 * max(weights))


@pytest.mark.parametrize(
    ("text", "area"),
    [
        ("2 if x^2 > max(x-3, 0) else 1, 0<x<1", 2),
        ("2 if x^2 > max(x, -5) else 1, 0<x<3", 5),
        ("2 if x^2 > max(x, -5) else 1, -2<x<0", 4),
    ],
)
def test_a_comparison_that_the_range_turns_into_a_quadratic(text, area):
    assert math.exp(distribution(text).log_mass) == pytest.approx(area)


def test_too_much_detail_is_refused_by_all_but_rejection():
    f = distribution("1, k=1,3,...,999999999")
    for ask in (
        lambda: f.pdf(1),
        lambda: f.cdf(5),
        lambda: f.ppf(0.5),
        f.mean,
        lambda: Inversion(f),
    ):
        with pytest.raises(InputError, match="too many steps, spikes or waves"):
            ask()
    assert np.all(auto(f).sample(1000, rng=1) % 2 == 1)


def test_spikes_in_the_plane_are_not_integrated_over():
    f = check_envelope("exp(-1e9 sin(x)^2), 0.5<x<1000, 0<y<1", "uniform(0, 1000)").target
    with pytest.raises(InputError, match="too many steps, spikes or waves"):
        f.pdf(1, 0.5)


SPARSE = stats.rv_discrete(values=([0, 7777, 100000], [0.5, 0.03, 0.47]))
NARROW_BIN = stats.rv_histogram(
    ([50, 0, 3, 0, 47], [0, 1, 7777, 7777.001, 1e5, 1e5 + 1]), density=False
)


@pytest.mark.parametrize(
    ("source", "place"), [(SPARSE, 7777), (SPARSE(5), 7782), (NARROW_BIN, 7777)]
)
def test_no_entry_of_a_scipy_table_is_lost(source, place):
    hits = np.sum(np.floor(auto(source).sample(10_000, rng=1)) == place)
    assert stats.binomtest(int(hits), 10_000, 0.03).pvalue > 1e-3


@pytest.mark.parametrize(
    "weight", [lambda k: 1.0 * (k % 1000 == 7), lambda k: 1.0 * (k % 1000 != 7)]
)
def test_a_function_with_a_remainder_is_added_up_exactly(weight):
    k = np.arange(200_001)
    f = distribution(weight, support=(0, 200_000), discrete=True)
    assert f.log_mass == pytest.approx(math.log(weight(k).sum()), abs=1e-9)
    assert np.all(weight(auto(f).sample(20_000, rng=1)) > 0)


@pytest.mark.parametrize(
    ("function", "options", "cause"),
    [
        (lambda k: k % 2, {"support": (0, 1e8), "discrete": True}, "jumps about"),
        (lambda x: np.exp(-1e3 * np.sin(x) ** 2), {"support": (0, 1e4)}, "narrow peaks"),
    ],
)
def test_a_function_with_too_much_detail_is_refused(function, options, cause):
    with pytest.raises(InputError, match=cause):
        distribution(function, **options)
