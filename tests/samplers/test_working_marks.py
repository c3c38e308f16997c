"""Checking a student's answer."""

from functools import cache

import numpy as np
import pytest

import samplers
from samplers.working import Diagnosis

QUARTIC = "20x(1-x)^3, 0<x<1", "uniform(0, 1)"
NORMAL = "normal(0, 1)", "cauchy(0, 1)"
RATE = "gamma(3/2, 1)", "exponential(λ)"
POWER = "x^2, 0<x<2", None
TRIANGLE = "x for 0<x<1; 2-x for 1<x<2", None


explain = cache(samplers.explain)
ANSWERS = [
    (QUARTIC, "c", "RIGHT", ["c = 135/64 ≈ 2.11", r"\frac{135}{64}", "2.11", "2.1094"]),
    (QUARTIC, "c", "TOO_FEW_DIGITS", ["2.1"]),
    (QUARTIC, "c", "TOO_SMALL", ["2", "2.10", "2.1093"]),
    (QUARTIC, "c", "WASTEFUL", ["3", "2.12", "136/64"]),
    (QUARTIC, "c", "RECIPROCAL", ["64/135", "0.474"]),
    (QUARTIC, "c", "PLACE_NOT_HEIGHT", ["1/4"]),
    (QUARTIC, "touch", "HEIGHT_NOT_PLACE", ["135/64"]),
    (QUARTIC, "acceptance", "RIGHT", ["47.4%", "64/135"]),
    (QUARTIC, "acceptance", "TOO_FEW_DIGITS", ["47%"]),
    (NORMAL, "c", "RIGHT", ["√(2π/e)", "Sqrt[2 Pi/E]", "np.sqrt(2*np.pi/np.e)"]),
    (NORMAL, "c", "PEAK_OF_F", ["1/sqrt(2pi)", "sqrt(pi/2)"]),
    (NORMAL, "touch", "RIGHT", ["1", "x = -1", "±1"]),
    (RATE, "λ", "RIGHT", ["2/3", "λ = 0.667"]),
    (RATE, "lambda", "RECIPROCAL", ["3/2"]),
    (RATE, "λ", "WASTEFUL", ["1/2"]),
    (RATE, "λ", "NO_C", ["1", "-1"]),
    (POWER, "quantile", "RIGHT", [r"F^{-1}(u) = \sqrt[3]{8u}", "x = 2*U**(1/3)", "2u^0.333"]),
    (POWER, "quantile", "MIRRORED", ["2(1-u)^(1/3)"]),
    (POWER, "quantile", "NOT_INVERTED", ["u^3/8"]),
    (POWER, "quantile", "NOT_NORMALISED", ["(3u)^(1/3)"]),
    (POWER, "quantile", "OUT_OF_RANGE", ["3u", "log(u-1)"]),
    (POWER, "quantile", "WRONG", ["2u", "2u^0.334"]),
    (POWER, "cdf", "RIGHT", ["F(x) = x^3/8, 0<x<2"]),
    (POWER, "cdf", "NOT_NORMALISED", ["x^3/3"]),
    (POWER, "area", "RIGHT", ["8/3", "2.67"]),
    (TRIANGLE, "quantile", "RIGHT", ["sqrt(2u) if u<=1/2 else 2-sqrt(2-2u)"]),
    (TRIANGLE, "quantile", "WRONG", ["sqrt(2u)"]),
]


@pytest.mark.parametrize(("problem", "name", "diagnosis", "texts"), ANSWERS)
def test_answers_are_diagnosed(problem, name, diagnosis, texts):
    for text in texts:
        check = explain(*problem).check(name, text)
        assert check.diagnosis is Diagnosis[diagnosis], text
        assert check.right == (diagnosis == "RIGHT")


def test_a_wrong_answer_can_be_run():
    assert explain(*QUARTIC).check("c", "3/2").value == 1.5
    function = explain(*POWER).check("quantile", "sqrt(u - 1/4)").function
    np.testing.assert_allclose(function(np.array([[0.0, 0.5]])), [[np.nan, 0.5]])


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("c", "", "Type your answer"),
        ("c", "2x", "x has no value"),
        ("c", "2,11", "2.11"),
        ("c", "__import__('os')", "."),
        ("quantile", "u", "no 'quantile'"),
    ],
)
def test_what_cannot_be_marked_is_refused(name, text, complaint):
    with pytest.raises(samplers.InputError, match=complaint):
        explain(*QUARTIC).check(name, text)
