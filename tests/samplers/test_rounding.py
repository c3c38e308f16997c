"""Rounding in the evaluation of a formula is never taken for mathematics."""

import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, special

from samplers import InputError, auto, check_envelope, distribution

ROOT_2 = math.sqrt(2)


def tail(x):
    return special.ndtr(-x)


def mills(x):
    return special.erfcx(x / ROOT_2)


def test_a_scaled_erfc_has_its_mean():
    f = distribution("erfc(x) exp(x^2-x), x>0")
    assert f.mean() == pytest.approx(0.6180756984370454, rel=1e-9)
    assert auto(f).sample(40_000, rng=1).mean() == pytest.approx(0.618, abs=0.015)


@pytest.mark.parametrize(
    ("text", "shape", "low", "high"),
    [
        ("exp(x) pnorm(x)/dnorm(x), x<0", lambda x: np.exp(x) * mills(-x), -50, 0),
        ("exp(-x) (1-pnorm(x))/dnorm(x), x>0", lambda x: np.exp(-x) * mills(x), 0, 50),
        ("exp(-x) dnorm(x)/(1-pnorm(x)), x>0", lambda x: np.exp(-x) / mills(x), 0, 50),
        ("erfc(x+1)/erfc(x), x>0", lambda x: special.erfc(x + 1) / special.erfc(x), 0, 20),
        ("1-pnorm(x), x>10", tail, 10, 15),
        ("1-pnorm(x,1000,1), x>1010", lambda x: tail(x - 1000), 1010, 1015),
        ("1-pnorm(x)^3, x>9", tail, 9, 15),
        ("exp(-x)-exp(-x) pnorm(x), x>9", lambda x: np.exp(-x) * tail(x), 9, 15),
        ("erf(x+1)-erf(x), x>7", lambda x: special.erfc(x) - special.erfc(x + 1), 7, 12),
        ("(1-tanh(x)^2) exp(1.9x), x>0", lambda x: np.exp(1.9 * x) / np.cosh(x) ** 2, 0, 340),
        ("tanh(x+1)-tanh(x-1), x>20", lambda x: np.exp(-2 * x), 20, 50),
        ("1-expit(x), x>40", lambda x: np.exp(-x), 40, 90),
        ("log(1+exp(-x)) exp(0.9x), x>0", lambda x: np.log1p(np.exp(-x)) * np.exp(0.9 * x), 0, 400),
        ("cosh(x)^2-sinh(x)^2, 0<x<30", lambda x: 1, 0, 30),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cancels_where_the_mass_is_cancels_exactly(text, shape, low, high):
    area, moment = (
        integrate.quad(lambda x, k=k: x**k * shape(x), low, high, epsabs=0, epsrel=1e-11)[0]
        for k in (0, 1)
    )
    assert distribution(text).mean() == pytest.approx(moment / area, rel=1e-8)


@pytest.mark.parametrize(
    ("text", "x", "exact"),
    [
        ("1-pnorm(x), x>0", 50, lambda x: mp.ncdf(-x)),
        ("pnorm(x+1)-pnorm(x-1)", 12, lambda x: mp.ncdf(1 - x) - mp.ncdf(-1 - x)),
        (
            "(1-erf(x)) exp(x^2)/(1+x)^3, x>0",
            1e9,
            lambda x: 1 / (x * mp.sqrt(mp.pi) * (1 + x) ** 3),
        ),
        ("1-tanh(x)^2", -50, lambda x: mp.sech(x) ** 2),
        ("log1p(exp(-x)), x>0", 800, lambda x: mp.exp(-x)),
        ("log1p(x)/x^1.5, 0<x<1", 1e-20, lambda x: mp.log1p(x) / x**1.5),
        ("cosh(x) exp(-x)/(1+x^3), x>0", 1e18, lambda x: 1 / (2 * x**3)),
        ("(pi/2-atan(x))^3, x>0", 1e17, lambda x: mp.acot(x) ** 3),
        ("B(k, 1.8), k=1,2,...", 1e15, lambda k: mp.beta(k, mp.mpf("1.8"))),
        ("gamma(2x+1)/gamma(x+1)^2/4^x/x^2, x>1", 1e15, lambda x: x**-2.5 / mp.sqrt(mp.pi)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_logs_are_accurate_where_there_is_next_to_no_mass(text, x, exact):
    f = pickle.loads(pickle.dumps(distribution(text)))
    with mp.workdps(50):
        expected = float(mp.log(exact(mp.mpf(x))))
    assert f.logpdf(x) + f.log_mass == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize(
    "text",
    [
        "sin(x)^2 + cos(x)^2 - 1, 0<x<1",
        "cosh(x)^2 - sinh(x)^2 - 1",
        "abs(sin(2x) - 2sin(x)cos(x)), 0<x<1",
        "(x+1)^3 - x^3 - 3x^2 - 3x - 1, 0<x<1",
        "exp(log(x)) - x",
        "gamma(x+1) - x gamma(x), 1<x<3",
        "pnorm(x) + pnorm(-x) - 1",
        "atan(x) + atan(1/x) - pi/2, x>0",
        "sin(pi k), k=1,...,10",
    ],
)
def test_an_identity_is_refused(text):
    with pytest.raises(InputError, match="zero but for rounding"):
        distribution(text)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("sin(x)^2 + cos(x)^2 - 1 + 1e-20, 0<x<1", "only their rounding errors"),
        ("sin(x)^2 + cos(x)^2 - 1 + exp(-x^2), x>5.6", "cancel so nearly near 5"),
        ("sqrt(x^2+1) - x, 1e9<x<2e9", "only their rounding errors"),
        ("pnorm(x) - 1, x>10", "negative"),
        ("1 + sin(x + 1), x>0", "not integrable"),
    ],
)
def test_what_rounding_hides_is_refused(text, complaint):
    with pytest.raises(InputError, match=complaint):
        distribution(text)


def test_a_whole_remainder_of_zero_is_not_taken_for_negative():
    assert distribution("mod(k, 3), k=1,...,20").mean() == pytest.approx(32 / 3)


@pytest.mark.parametrize(
    ("target", "proposal", "c"),
    [
        ("pnorm(-x), x>0", "halfnormal(1)", 0.6266570686577501),
        ("1-pnorm(x), x>0", "halfnormal(1)", 0.6266570686577501),
        ("sin(x)/x, 0<x<3", "uniform(0, 3)", 3),
        # The peak of 4x³·e^(x/4)/(e^x − 1) is at 3.8919005.
        (
            "x^3/(exp(x)-1), x>0",
            "exponential(0.25)",
            4 * 3.8919005**3 * math.exp(3.8919005 / 4) / math.expm1(3.8919005),
        ),
    ],
)
def test_a_ratio_that_is_zero_over_zero_at_an_end_is_proved(target, proposal, c):
    found = check_envelope(target, proposal)
    assert (found.verdict, found.c_min) == ("proved", pytest.approx(c, rel=1e-9))


def test_an_underflow_does_not_hide_an_overflow_in_the_plane():
    found = check_envelope("exp(-1.5y - (1+x^2)/exp(y))", "cauchy(0, 1)")
    assert found.c_min == pytest.approx(8.387031350302243, rel=1e-9)
