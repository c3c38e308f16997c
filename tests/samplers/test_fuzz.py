"""Any text gives a distribution or an InputError."""

import tracemalloc
import warnings

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from samplers import InputError, distribution
from tests.benchmarks import fuzz

PIECES = r"""
    x x x k t a 0 1 2 0.5 1e300 1e-300 pi e inf + - * / ^ ** ( ) ( ) [ ] { } | || , ; : = == < <= >
    ! _ & % // ... . exp log sqrt sin gamma beta max choose floor normal N dnorm poisson binomial
    .pdf stats. sd= if else in on and or not otherwise integer where def lambda function f(x)= I
    \frac \sqrt \left( \right) \begin{cases} \end{cases} \\ \text{ \cup \over \chi \mathbb{R}
    F(x)= S(t)= P(X<=x)= P(X=k)= P(X ~ X rng. foo. Exp I_0 \bar normal-
    Piecewise PDF √ ² ⁻ ₀ ½ ∞ ℕ θ ⌊ ⌋
""".split()  # noqa: SIM905
VALID = [
    "f(x) = 6x(1-x) on [0, 1]",
    "normal(0, sd=2), x > 3",
    "F(x) = 0 for x<0; x^2 for 0<=x<1; 1 for x>=1",
    "P(X>=k | p=0.5) = p^(k-1), k = 1, 2, ...",
    "0.5 Exp(1) + 0.5 rng.gamma(2, 3)",
    "exp(-(x-m)^2/s), m=2, s=1",
    "a^k/k!, k = 0, 1, ..., 9, a=2",
    "stats.gamma.pdf(x, 2, scale=3) * (x < 9)",
    r"\begin{cases} \frac{x}{2} & 0 \le x < 1 \\ 0 & \text{otherwise} \end{cases}",
    "Piecewise[{{x, 0 < x < 1}, {1, 1 < x < 2}}]",
    r"x^2 \mathbb{1}_{[0,1]}(x)",
]

pieces = st.sampled_from([*PIECES, " ", "\n"])
soups = st.builds(str.join, st.sampled_from(["", " "]), st.lists(pieces, max_size=9))
slips = st.builds(
    lambda text, start, length, piece: text[:start] + piece + text[start + length :],
    st.sampled_from(VALID),
    st.integers(0, 45),
    st.integers(0, 3),
    pieces | st.just(""),
)
formulas = st.recursive(
    st.sampled_from(["x", "x", "-x", "0", "1", "2", "0.5", "pi", "1e9"]),
    lambda inner: (
        st.builds("({}){}({})".format, inner, st.sampled_from("+-*/^<"), inner)
        | st.builds("{}({})".format, st.sampled_from(["exp", "log", "abs", "gamma", "erf"]), inner)
    ),
    max_leaves=5,
)
headings = st.sampled_from(["", "", "", "F(x) = ", "P(X >= x) = ", "P(X = x) = "])
ranges = st.sampled_from(["", ", 0<x<1", ", x>0", ", -2<x<3", ", x = 0..9"])


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def assert_distribution_or_refusal(text):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            f = distribution(text)
    except InputError as error:
        assert error.message
        assert error.position is None or 0 <= error.position <= len(text)
        return
    low, high = f.support()
    assert low <= f.ppf(0.5) <= high
    assert np.array_equal(f.cdf([-np.inf, np.inf]), [0, 1])


@seeded(600)
@given(st.text(max_size=12) | soups | slips)
def test_any_text(text):
    assert_distribution_or_refusal(text)


@seeded(60)
@given(headings, formulas, ranges)
def test_any_formula(heading, formula, clause):
    assert_distribution_or_refusal(heading + formula + clause)


def test_a_part_of_the_long_run():
    for read, count in (fuzz.reader_alone, 800), (fuzz.whole, 60):
        assert {fuzz.outcome(read, text) for text in fuzz.texts(count, count)} == {
            "read",
            "refused",
        }


def test_a_density_with_no_floor_in_any_box_is_refused_with_no_arithmetic_warning():
    assert (
        fuzz.outcome(fuzz.whole, "(((x // x) * (3 // 2)) < (sin(x) - (x // 3))), x>0") == "refused"
    )


def test_a_long_formula_on_many_points_takes_little_more_memory_than_they_do():
    f = distribution(" + ".join(f"sin({k}x)^2" for k in range(1, 13)) + ", 0<x<1")
    x = np.linspace(0.1, 0.9, 2**21).reshape(2, -1)
    tracemalloc.start()
    found = f.pdf(x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 12 * x.nbytes
    area = sum(0.5 - np.sin(2 * k) / (4 * k) for k in range(1, 13))
    assert np.allclose(
        found[:, ::999], sum(np.sin(k * x[:, ::999]) ** 2 for k in range(1, 13)) / area
    )
