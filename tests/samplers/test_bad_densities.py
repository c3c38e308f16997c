"""Input that must be refused, with the cause and the place."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats

from samplers import InputError, distribution

# The text with ‸ before the character at fault, if there is one, and words of the message.
BAD_TEXT = [
    ("", "Type a family"),
    ("‸exq(-x), x>0", "Did you mean 'exp'"),
    ("‸nromal(0, 1)", "Did you mean 'normal'"),
    ("‸normall", "Did you mean 'normal'"),
    ("exp‸(-x^2", "never closed"),
    ("exp(-x^2)‸)", "nothing to close"),
    ("x +‸", "ends too early"),
    ("x ‸? 2", "no meaning"),
    ("‸'exp(-x)'", "quotation marks"),
    ("exp(-‸x2)", "x^2"),
    ("exp(-‸a x^2)", "a has no value"),
    ("‸exp(-0,5 x^2)", "write 0.5"),
    ("0,‸5 x, 0<x<1", "write 0.5"),
    ("x, 0<x<1,‸5", "write 1.5"),
    ("x^a, 0<x<1, a=1,‸5", "write 1.5"),
    ("normal(0, 1,‸5)", "write 1.5"),
    ("x + 1 ‸000, 0<x<1", "side by side"),
    ("sin^‸-1 x, 0<x<1", "asin"),
    ("sin^‸{-1} x, 0<x<1", "asin"),
    ("‸airy(x), 2<x<3", "not a known function"),
    (r"‸\int_0^x t dt", "not known"),
    (r"‸\sum_{k=1}^3 x^k", "not known"),
    ("normal(0, ‸-1)", "sd must be above 0"),
    ("normal(0, ‸0)", "sd must be above 0"),
    ("normal(‸nan, 1)", "not a number"),
    ("normal(‸inf, 1)", "Infinity"),
    ("normal(0, sd=1, ‸var=2)", "given twice"),
    ("normal(‸rate2=1)", "It takes mean, sd"),
    ("‸beta(2)", "b is missing"),
    ("‸uniform(3, 1)", "low must be below high"),
    ("binomial(‸2.5, 0.5)", "whole number"),
    ("bernoulli(‸1.5)", "between 0 and 1"),
    ("x, ‸2<x<1", "empty"),
    ("beta(2, 2), ‸x>3", "zero"),
    ("poisson(3), ‸0.2<x<0.8", "empty"),
    ("x^a, 0<x<1, a=1, ‸a=2", "twice"),
    ("exp(-‸kx^2)", "k has no value"),
    ("2 N(‸m, 1), 0<m<1", "the point must be written"),
    ("beta(‸k, 3), k = 1, 2, ...", "the point must be written"),
    ("x^1e15 (1-x)^1e15, 0<x<1", "cannot evaluate"),
    ("1/pi(1 + x^2)", "write 1/(pi (1 + x^2))"),
    ("(exp(x) - 1 - x)/x^3, 0<x<1", "infinite near x = 0"),
    ("x - sin(x), -1<x<1", "negative for -1 < x < 0"),
    ("exp(-x^2/σ²), ‸σ²=4", "the name itself"),
    ("gamma(x)/gamma(x + 1), x>1", "not integrable"),
    ("0", "zero"),
    ("x^2 sin(pi x) exp(-x), 0<x<4", "negative for 1 < x < 2"),
    ("x exp(-x^2)", "negative for x < 0"),
    ("exp(-x^2) - 2 exp(-1e12 (x - 1)^2)", "negative"),
    ("k - 2, k = 1..5", "negative for k = 1"),
    ("sqrt(x), -1<x<1", "undefined for -1 < x < 0"),
    ("np.exp(x**2 / 2)", "not integrable"),
    ("exp(-x)", "as x → -∞"),
    ("1", "not integrable"),
    ("1/x, x>1", "not integrable"),
    ("1/x^1.5, 0<x<10", "near x = 0"),
    ("1/(1-x), 0<x<1", "near x = 1"),
    ("1/|x^2 - 2|, 0<x<2", "near x = 1.41421"),
    ("1/|cos x|, 0<x<2", "near x = 1.5708"),
    ("1/(x log(x)), x>2", "not integrable"),
    ("1/k, k = 1, 2, ...", "not integrable"),
    ("1/k^2, k = 0, 1, ...", "k = 0"),
    ("exp(-(x - 1e20)^2)", "float64"),
    ("9^‸9^9^9", "too large"),
    ("x^‸1e99999, 0<x<1", "too large"),
]


@pytest.mark.parametrize(("marked", "words"), BAD_TEXT)
def test_bad_text(marked, words):
    with pytest.raises(InputError) as caught:
        distribution(marked.replace("‸", ""))
    assert words in caught.value.message
    if "‸" in marked:
        assert caught.value.position == marked.index("‸")


TOO_MUCH = {
    "characters": "x+" * 10_001,
    "symbols": "x+" * 2500 + "x",
    "brackets": "(" * 41 + "x" + ")" * 41,
    "signs": "-" * 500 + "x",
    "powers": "x^" * 500 + "x",
    "fractions": r"\frac" * 500 + "x",
    "lines": "x\n" * 9000,
}


@pytest.mark.parametrize("kind", TOO_MUCH)
def test_limits(kind):
    with pytest.raises(InputError, match="limit"):
        distribution(TOO_MUCH[kind])


def test_limits_are_above_real_use():
    long_sum = " + ".join(f"{k}x" for k in range(1, 1001))
    assert distribution(f"{long_sum}, 0<x<1").log_mass == pytest.approx(math.log(500500 / 2))
    assert distribution("(" * 35 + "x" + ")" * 35 + ", 0<x<1").mean() == pytest.approx(2 / 3)


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        (None, {}, "not NoneType"),
        ([1, 2], {}, "not list"),
        ("normal", {"support": (2, 1)}, "empty"),
        ("normal", {"support": (0, math.nan)}, "empty"),
        ("normal", {"support": 3}, "two numbers"),
        (stats.norm(0, -1), {}, "valid value"),
        (stats.norm([0, 1]), {}, "one valid value"),
        (stats.gamma, {}, "needs its parameters"),
        (stats.Normal, {}, "needs its parameters"),
        (stats.expon(), {"support": (-2, -1)}, "empty"),
        (stats.poisson(2), {"support": (0.2, 0.8)}, "empty"),
        (stats.norm(), {"log": True}, "only to formulas"),
        (stats.multivariate_normal([0, 0]), {}, "not multivariate"),
        (np.sin, {"support": (0, 6)}, "negative"),
        (math.sqrt, {"support": (-1, 1)}, "undefined"),
        (math.exp, {}, "integrable"),
        (lambda x: math.exp(x * x / 2), {}, "integrable"),
        (lambda x: 1 / x, {"support": (0, 1)}, "integrable"),
        (lambda x: 0 * x, {}, "zero everywhere"),
        (lambda x, y: x, {}, "one number"),
        (lambda x: None, {}, "one number"),
    ],
)
def test_bad_source(source, options, words):
    with pytest.raises(InputError, match=words):
        distribution(source, **options)


def test_error_draws_a_caret_and_pickles():
    with pytest.raises(InputError) as caught:
        distribution("x + exq(x)")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert str(copy).splitlines()[1:] == ["  x + exq(x)", "      ^"]
