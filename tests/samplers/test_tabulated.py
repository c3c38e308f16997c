"""A density that is straight between points."""

import pickle
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

import samplers
from samplers import InputError, tabulated
from samplers.commands.main import main
from samplers.data import points_of, read_text
from samplers.formula.polyline import Extremes, Polyline

RNG = np.random.default_rng(3)
ROUGH = np.sort(RNG.normal(size=40)), RNG.random(40) * (RNG.random(40) > 0.3)
TRIANGLE = [0, 1, 3], [0, 2, 0]
STAIRS = [0, 1, 1, 2, 2, 3], [1, 1, 3, 3, 0.5, 0.5]


def area(x, y, weight=lambda t: 1.0, to=np.inf):
    pieces = pairwise(np.minimum(x, to))
    return sum(integrate.quad(lambda t: weight(t) * np.interp(t, x, y), a, b)[0] for a, b in pieces)


def test_a_triangle_is_scipys():
    f, known = tabulated(*TRIANGLE), stats.triang(1 / 3, scale=3)
    x, p = np.linspace(-1, 4, 41), np.array([0, 1e-200, 1e-9, 0.2, 1 / 3, 0.5, 0.9, 1])
    assert (f.mean(), f.var(), f.log_mass) == pytest.approx((4 / 3, known.var(), np.log(3)))
    for name, at in ("pdf", x), ("cdf", x), ("sf", x), ("ppf", p), ("isf", p):
        assert getattr(f, name)(at) == pytest.approx(getattr(known, name)(at), rel=1e-9, abs=0)


def test_a_rough_curve_agrees_with_quadrature():
    f, whole = tabulated(*ROUGH), area(*ROUGH)
    mean = area(*ROUGH, lambda t: t) / whole
    assert f.mean() == pytest.approx(mean, rel=1e-12)
    assert f.var() == pytest.approx(area(*ROUGH, lambda t: (t - mean) ** 2) / whole, rel=1e-12)
    assert f.cdf(0.3) == pytest.approx(area(*ROUGH, to=0.3) / whole, rel=1e-12)
    p = np.linspace(0, 1, 101)
    assert f.cdf(f.ppf(p)) == pytest.approx(p, abs=1e-13)
    assert f.sf(f.isf(p)) == pytest.approx(p, abs=1e-13)
    assert pickle.loads(pickle.dumps(f)).pdf(0.3) == f.pdf(0.3)


def test_a_quantile_in_a_gap_is_the_least():
    f = tabulated([-9, 0, 1, 2, 3, 4, 5, 9], [0, 0, 1, 0, 0, 1, 0, 0])
    assert (f.support(), f.ppf(0.5), f.isf(0.5)) == ((0, 5), 2, 2)


def test_order_scale_and_a_range():
    assert tabulated([3, 0, 1, 1], [0, 0, 2e300, 2e300]).mean() == pytest.approx(4 / 3)
    far = tabulated(1e9 + np.array(TRIANGLE[0]), [0, 1e-300, 0])
    assert far.var() == pytest.approx(7 / 18)
    cut = samplers.distribution(tabulated(*STAIRS), support=(0.5, 2))
    assert (cut.mean(), cut.log_mass) == pytest.approx((4.875 / 3.5, np.log(3.5)))


@pytest.mark.parametrize("way", [1, -1])
def test_a_repeated_x_in_sorted_rows_is_a_jump(way):
    f = tabulated(STAIRS[0][::way], STAIRS[1][::way])
    assert f.cdf([1, 2]) == pytest.approx([2 / 9, 8 / 9])
    assert "read as a jump" in f.notes[0]


@pytest.mark.parametrize(
    ("x", "y", "words"),
    [
        ([2, 0, 1], [1, 1, -0.5], r"Row 3: y is negative \(-0.5\)"),
        ([0, 1, 2], [1, np.nan, None], "Row 2: y is missing, as in 1 more row"),
        ([0, np.inf], [1, 1], "Row 2: x is infinite"),
        ([0, 1], [1, "high"], "Row 2 holds 'high'"),
        ([0, 1, 2], [1, 1], "x has 3 values, but y has 2"),
        ([1, 1], [1, 2], "two different values"),
        ([], [], "two different values"),
        ([0, 1], [0, 0], "no area"),
        ([1, 0, 2, 1], [1, 1, 1, 2], "Rows 1 and 4 give x = 1 different heights. Average"),
        ([0, 1, 1, 1, 2], [1, 1, 2, 3, 1], "Rows 2 and 3"),
    ],
)
def test_a_fault_is_named_by_its_row(x, y, words):
    with pytest.raises(InputError, match=words):
        tabulated(x, y)


def test_extremes_of_every_run():
    values = RNG.normal(size=37)
    start, stop = np.triu_indices(38, 1)
    runs = [values[a:b] for a, b in zip(start, stop, strict=True)]
    low, high = Extremes(values).within(start, stop)
    assert (low.tolist(), high.tolist()) == (list(map(min, runs)), list(map(max, runs)))


def test_bounds_hold_the_exact_height_and_slope():
    line, at = Polyline(*ROUGH), RNG.uniform(ROUGH[0][0], ROUGH[0][-1], 300)
    x, y = ([*map(Fraction, part)] for part in ROUGH)
    bounds = zip(at, line.piece(at), *line.over(at, at), *line.slope.over(at, at), strict=True)
    for t, i, low, high, least, most in bounds:
        slope = (y[i + 1] - y[i]) / (x[i + 1] - x[i])
        assert Fraction(low) <= y[i] + slope * (Fraction(t) - x[i]) <= Fraction(high)
        assert Fraction(least) <= slope <= Fraction(most)


@pytest.mark.parametrize(
    "method",
    [
        samplers.auto,
        samplers.Inversion,
        samplers.Ziggurat,
        samplers.AdaptiveRejection,
        lambda f: samplers.Rejection(f, "normal(1, 1)"),
        lambda f: samplers.Rejection("triangular(0, 3, 1)", tabulated([0, 1, 3], [1, 3, 1])),
    ],
)
def test_every_method_draws_from_it(method):
    x = method(tabulated(*TRIANGLE)).sample(20_000, rng=1)
    assert stats.kstest(x, stats.triang(1 / 3, scale=3).cdf).pvalue > 0.01
    assert stats.kstest(x, stats.triang(0.37, scale=3).cdf).pvalue < 1e-4


def test_one_high_row_among_many_is_not_missed():
    x = np.linspace(0, 1, 50_001)
    y = 2 - x
    y[31_417] += 1e-3
    f = tabulated(x, y)
    with pytest.raises(InputError, match=r"single mode.*0\.628"):
        samplers.Ziggurat(f)
    with pytest.raises(InputError, match="not log-concave"):
        samplers.AdaptiveRejection(f)
    y[31_417] = 7
    found = samplers.check_envelope(tabulated(x, y), "uniform(0, 1)")
    assert (found.verdict, found.c) == ("proved", pytest.approx(7, rel=1e-9))


def test_verdicts_as_target_and_as_proposal():
    f = tabulated(*TRIANGLE)
    found = samplers.check_envelope(f, "exponential(1)")  # (3 - x) exp(x) is highest at 2
    assert (found.verdict, found.c) == ("proved", pytest.approx(np.exp(2), rel=1e-9))
    assert samplers.check_envelope(f, "exponential(1)", 7.38).verdict == "violated"
    assert samplers.check_envelope("uniform(0, 3)", f).verdict == "unbounded"
    holed = tabulated([0, 1, 1, 2, 2, 3], [1, 1, 0, 0, 1, 1])
    assert samplers.check_envelope(f, holed).verdict == "uncovered"
    assert samplers.check_envelope(tabulated(*STAIRS), "uniform(0, 3)").verdict == "proved"


def test_as_a_prior():
    found = samplers.Posterior(tabulated(*ROUGH), "normal(m, 1)", [0.2, 0.6])
    weight = stats.norm(0.4, 0.5**0.5).pdf
    mean = area(*ROUGH, lambda t: t * weight(t)) / area(*ROUGH, weight)
    assert found.target.mean() == pytest.approx(mean, rel=1e-8)


@pytest.mark.parametrize(
    "text",
    [
        "0,0\n1,2\n3,0",
        "0\t0\n1\t2\n3\t0\n",
        "# a spectrum\n0.0 0.0\n3e0 0\n1 2",
        "nm;flux\n0,0;0\n1,0;2,0\n3;0",
        '"","nm","flux"\n"1",0,0\n"2",1,2\n"3",3,0',
        "id,nm,flux\n1,0,0\n2,1,2\n3,3,0",
        "y,error,x\n0,5,0\n2,5,1\n0,5,3",
        "Run 4\n\nnm,flux,error\n0,0,1\n1,2,1\n3,0,1\nTotal,2,3",
    ],
)
def test_two_columns_as_people_save_them(text):
    points = points_of(read_text(text))
    assert (points.x.tolist(), points.y.tolist()) == TRIANGLE


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("nm,flux\n0,0\n\n1,\n3,0", "Row 4: 'flux' is missing"),
        ("nm,flux\n0,0\nNA,NA\n3,1", "Row 3: 'nm' is missing"),
        ("nm,flux\n5,0\n1,-2\n3,0", "Row 3: y is negative"),
        ("nm,flux\n0,0\n1,high\n3,0", "Row 3: 'high' is not a number"),
        ("flux\n1\n5\n2", "two columns"),
    ],
)
def test_a_fault_in_a_file_is_named_by_its_row(text, words):
    with pytest.raises(InputError, match=words):
        points_of(read_text(text))


@pytest.mark.parametrize("mark", [",", " ", "\t"])
def test_a_long_file_keeps_its_row_numbers(mark):
    rows = [f"{i / 8}{mark}{i % 7}" for i in range(10_050)]
    points = points_of(read_text("\n".join(["# run 4", f"nm{mark}flux", *rows, ""])))
    assert np.array_equal([points.x, points.y], [np.arange(10_050) / 8, np.arange(10_050) % 7])
    rows[10_020] = f"0.01{mark}-1"
    for gap in [], [""]:
        with pytest.raises(InputError, match=f"Row {10_022 + len(gap)}: y is negative"):
            points_of(read_text("\n".join([f"nm{mark}flux", *rows[:9], *gap, *rows[9:]])))


def test_the_command_draws_from_a_file(tmp_path, capsys):
    (path := tmp_path / "spectrum.csv").write_text("nm,flux\n0,0\n1,2\n3,0\n")
    assert main(["draw", str(path), "-n", "5", "--seed", "1"]) == 0
    drawn = list(map(float, capsys.readouterr().out.split()))
    assert drawn == samplers.auto(tabulated(*TRIANGLE)).sample(5, rng=1).tolist()
