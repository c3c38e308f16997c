"""Inversion, the grid method in one dimension, and tables of weights."""

import math
import pickle
from itertools import pairwise

import mpmath
import numpy as np
import pytest
from scipy import stats

from samplers import Grid, InputError, Inversion, Rejection, distribution
from samplers.commands.main import main
from samplers.methods import inversion
from samplers.methods.auto import auto
from samplers.methods.closed_form_quantiles import closed_form, memoryless
from samplers.methods.fast import quantile_table
from samplers.teaching.inversion_steps import Truncation, newton_steps
from tests.samplers import oracles

TABULATED = {
    "normal(3, 2)": stats.norm(3, 2).cdf,
    "x^2 exp(-x), x>0": stats.gamma(3).cdf,
    "1/sqrt(x), 0<x<1": np.sqrt,
    "(1+x^2/3)^-2": stats.t(3).cdf,
    "1 for 0<x<1; 3 for 2<x<3": lambda x: np.interp(x, [0, 1, 2, 3], [0, 0.25, 0.25, 1]),
    "0.5 N(0, 1) + 0.5 N(2, sd=1e-4)": lambda x: (
        (stats.norm.cdf(x) + stats.norm.cdf(x, 2, 1e-4)) / 2
    ),
    "normal(0, 1), x > 40": stats.truncnorm(40, np.inf).cdf,
}
CLOSED = {
    "uniform(-1, 3)": stats.uniform(-1, 4),
    "exponential(2)": stats.expon(scale=0.5),
    "cauchy(-1, 2)": stats.cauchy(-1, 2),
    "logistic(1, 2)": stats.logistic(1, 2),
    "laplace(1, 2)": stats.laplace(1, 2),
    "weibull(1.5, 2)": stats.weibull_min(1.5, scale=2),
    "pareto(3, 2)": stats.pareto(3, scale=2),
    "rayleigh(2)": stats.rayleigh(scale=2),
}
TAILS = np.geomspace(1e-12, 1e-2, 11)
LEVELS = np.concatenate([TAILS, np.random.default_rng(1).random(20_000), 1 - TAILS])


@pytest.mark.parametrize("text", TABULATED)
def test_the_table_keeps_its_resolution(text):
    x = Inversion(text)._invert(LEVELS)
    assert np.abs(TABULATED[text](x) - LEVELS).max() <= 1e-10


def test_a_table_that_is_not_checked_misses_that_resolution(monkeypatch):
    monkeypatch.setattr(quantile_table, "RESOLUTION", 1e-3)
    x = Inversion("1/sqrt(x) + x^9, 0<x<1")._invert(LEVELS[11:-11])
    assert np.abs((2 * np.sqrt(x) + x**10 / 10) / 2.1 - LEVELS[11:-11]).max() > 1e-10


def test_no_draw_falls_in_a_gap_and_far_tails_are_solved():
    x = Inversion("1 for 0<x<1; 3 for 2<x<3")._invert(0.25 + np.linspace(-1e-9, 1e-9, 100))
    assert np.all((x <= 1) | (x >= 2))
    assert Inversion("exp(-x^2/2)")._invert(np.array([1e-15])) == pytest.approx(-7.941345326171)


@pytest.mark.parametrize("text", CLOSED)
@pytest.mark.parametrize("survivor", [False, True])
def test_closed_forms_are_the_quantiles_as_drawn_and_as_written(text, survivor):
    sampler, truth = Inversion(text), CLOSED[text]
    trace = (sampler._from_above() if survivor else sampler).trace(500, rng=1)
    expected = (truth.isf if survivor else truth.ppf)(trace.u)
    names = {"np": np, "u": trace.u}
    exec(f"x = {closed_form(sampler.target, survivor).code(r=False)}", names)
    assert trace.x == pytest.approx(expected, rel=1e-9)
    assert names["x"] == pytest.approx(expected, rel=1e-9)


def test_a_standard_member_is_typeset_without_its_zeros_and_ones():
    assert closed_form(distribution("Exp(1)")).latex() == r"-\text{log}\left(1 - u\right)"
    assert closed_form(distribution("normal(0, 1)")) is None


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("binomial(30, 0.3)", stats.binom(30, 0.3)),
        ("poisson(1e6)", stats.poisson(1e6)),
        ("k^-3, k = 1, 2, ...", stats.zipf(3)),
        ("exp(-abs(k)), integer", stats.dlaplace(1)),
    ],
)
def test_a_discrete_draw_is_the_least_value_that_reaches_u(text, truth):
    trace = Inversion(text).trace(300, rng=2)
    assert np.all((truth.cdf(trace.x - 1) < trace.u) & (trace.u <= truth.cdf(trace.x)))


def test_comparisons_are_those_of_a_search_from_the_least_value():
    table = distribution("{3: 0.2, 1: 0.5, 2: 0, 2.5: 0.3}")
    assert inversion.comparisons(table, np.array([1, 2.5, 3])).tolist() == [1, 2, 3]
    assert inversion.mean_comparisons(table) == pytest.approx(1.7)
    assert inversion.mean_comparisons(distribution("poisson(4)")) == 5


@pytest.mark.parametrize("text", ["x^2 exp(-x), x>0", "poisson(4)", "{a: 1, b: 2}"])
def test_the_compiled_loop_and_threads_change_no_draw(text, monkeypatch):
    sampler = Inversion(text)
    expected = sampler.trace(50_000, rng=3).x
    monkeypatch.setattr("samplers.methods.fast.loading._WORTH_LOADING", 1)
    for workers in (1, 3):
        assert np.array_equal(sampler.sample(50_000, rng=3, workers=workers), expected)


@pytest.mark.parametrize("survivor", [False, True])
@pytest.mark.parametrize("u", [1e-6, 0.25, 0.97])
def test_newtons_steps_stay_in_a_shrinking_bracket(u, survivor):
    steps = newton_steps(
        distribution("0.6 normal(-2, 0.5) + 0.4 normal(2, 0.7)"), u, (-3, 3.5), survivor
    )
    below = 0.6 * stats.norm.cdf(steps[-1].x, -2, 0.5) + 0.4 * stats.norm.cdf(steps[-1].x, 2, 0.7)
    assert abs((1 - below if survivor else below) - u) <= 1.01e-10
    assert all(a.bracket[0] < b.x < a.bracket[1] for a, b in pairwise(steps))
    assert not steps[1].tangent, "from the flat middle, a tangent would leave the bracket"
    assert steps[-1].tangent


def test_truncation_is_accurate_in_a_far_tail():
    whole = distribution("normal(0, 1)")
    cut = distribution(whole, support=(40, 40.1))
    (x,) = Inversion(cut)._invert(np.array([0.3]))
    a, at, b = (mpmath.ncdf(-v) for v in (40, x, 40.1))
    assert float((a - at) / (a - b)) == pytest.approx(0.3, abs=1e-10)
    assert Truncation.of(whole, cut, False).log_share == pytest.approx(float(mpmath.log(a - b)))


def test_the_memoryless_shortcut_gives_the_same_draws():
    trace = Inversion(distribution("exponential(2)", support=(500, 501))).trace(200, rng=1)
    assert memoryless(2, (500, 501), trace.u) == pytest.approx(trace.x, abs=1e-9)


def test_a_grid_draws_only_its_points_and_knows_its_error():
    sampler, points = Grid("beta(2, 5)", points=10), np.arange(0.05, 1, 0.1)
    chances = stats.beta(2, 5).pdf(points) / stats.beta(2, 5).pdf(points).sum()
    draws = sampler.sample(400_000, rng=1)
    values, counts = np.unique(draws, return_counts=True)
    assert values == pytest.approx(points)
    assert oracles.counts_p(counts, chances) > oracles.LEVEL
    assert oracles.fit_p(draws, stats.beta(2, 5)) < oracles.LEVEL
    gap = stats.kstest(draws[:50_000], stats.beta(2, 5).cdf).statistic
    assert sampler.error == pytest.approx(gap, abs=0.006)
    assert "0.13" in sampler._caveat


def test_a_grid_owns_up_to_a_missed_spike_and_refuses_to_miss_everything():
    assert Grid("0.5 N(0, 1) + 0.5 N(1.5, sd=1e-6)", 100).error > 0.4
    assert Grid("poisson(4)").error < 1e-9
    with pytest.raises(InputError, match="zero at every point"):
        Grid("1 for 0<x<0.1; 1 for 0.9<x<1", 3)
    with pytest.raises(InputError, match="number of points"):
        Grid("beta(2, 5)", 1)


@pytest.mark.parametrize("method", [auto, Inversion, Grid])
@pytest.mark.parametrize(
    ("table", "values", "chances"),
    [
        ("{red: 2, blue: 1, never: 0}", ["blue", "red"], [1 / 3, 2 / 3]),
        ("{3: 0.2, 1: 0.5, 2.5: 0.3}", [1, 2.5, 3], [0.5, 0.3, 0.2]),
        ("{7: 1/4; -2: 75%}", [-2, 7], [0.75, 0.25]),
        ("{'a, b': 1, 18-25: 3, e: 4,}", ["18-25", "a, b", "e"], [3 / 8, 1 / 8, 4 / 8]),
        ({0.5: 1e-300, 9: 3e-300}, [0.5, 9], [0.25, 0.75]),
    ],
)
def test_tables_are_drawn_by_their_weights(method, table, values, chances):
    sampler = pickle.loads(pickle.dumps(method(table)))
    draws = sampler.sample(20_000, rng=1)
    drawn, counts = np.unique(draws, return_counts=True)
    assert drawn.tolist() == values
    assert draws.dtype.kind == np.array(values).dtype.kind
    assert oracles.counts_p(counts, chances) > oracles.LEVEL
    assert oracles.counts_p(counts[::-1], chances) < oracles.LEVEL
    assert np.array_equal(sampler.trace(20_000, rng=1).x, draws)


def test_a_table_of_a_thousand_weights():
    weights = np.random.default_rng(1).uniform(0.2, 1, 1000)
    text = str(dict(enumerate(weights.tolist())))
    for sampler in (auto(text), Rejection(text, "discrete_uniform(0, 999)")):
        counts = np.bincount(sampler.sample(100_000, rng=2), minlength=1000)
        assert oracles.counts_p(counts, weights / weights.sum()) > oracles.LEVEL
    assert oracles.counts_p(counts, np.full(1000, 1e-3)) < oracles.LEVEL


def test_a_table_is_a_distribution():
    f = distribution("{3: 2, 1: 5, 2.5: 3}")
    assert f.cdf([0, 1, 2.7, 3]) == pytest.approx([0, 0.5, 0.8, 1])
    assert f.pdf([1, 2, 2.5]) == pytest.approx([0.5, 0, 0.3])
    assert f.ppf([0, 0.5, 0.51, 0.8, 1]).tolist() == [1, 1, 2.5, 2.5, 3]
    assert f.isf([0.5, 0.2, 0.1]).tolist() == [1, 2.5, 3]
    assert (f.mean(), f.var(), f.log_mass) == pytest.approx((1.85, 0.7525, math.log(10)))
    assert distribution(f, support=(2.2, None)).mean() == pytest.approx(2.7)
    with pytest.warns(UserWarning, match="'1O' is not a number"):
        distribution("{5: 1, 1O: 2}")
    with pytest.raises(InputError, match="whole numbers"):
        Rejection(f, "poisson(2)")


@pytest.mark.parametrize(
    ("text", "complaint", "position"),
    [
        ("{a: 1, b: -2}", "negative", 10),
        ("{a: 1, b: two}", "weight of b", 10),
        ("{a: 1, b}", "value and its weight", 7),
        ("{a: 0,5, b: 1}", "decimals with a point", 6),
        ("{a: 1 b: 2}", "comma is missing", 7),
        ("{1: 1, 1.0: 2}", "twice", 7),
        ("{a: 1, b: 2", "never closed", 0),
        ("{1: 1, 2: 2}, x>1", "Nothing may follow", 12),
        ("{a: 0, b: 0}", "Every weight", None),
    ],
)
def test_a_bad_table_is_refused_at_its_place(text, complaint, position):
    with pytest.raises(InputError, match=complaint) as caught:
        distribution(text)
    assert caught.value.position == position


def test_the_command_writes_labels_and_warns_of_a_grid(capsys, tmp_path):
    table = "{red: 2, 'a,b': 1}"
    expected = Inversion(table).sample(30, rng=1)
    assert main(["draw", table, "-n", "30", "--seed", "1"]) == 0
    assert capsys.readouterr().out.split() == [v.replace("a,b", '"a,b"') for v in expected]
    assert main(["draw", table, "-n", "30", "--seed", "1", "--out", str(tmp_path / "x.npy")]) == 0
    assert np.array_equal(np.load(tmp_path / "x.npy"), expected)
    assert main(["draw", "{'=1+1': 1}", "-n", "1"]) == 0
    assert capsys.readouterr().out == "'=1+1\n"
    assert main(["draw", "beta(2, 5)", "--method", "grid"]) == 0
    out, err = capsys.readouterr()
    assert len(out.split()) == 10
    assert "only on 1,000 points" in err
