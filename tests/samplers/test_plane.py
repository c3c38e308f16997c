"""Densities in x and y, and rejection in many dimensions."""

import json
import math
import pickle
from functools import cache

import numpy as np
import pytest
from scipy import stats

from samplers import EnvelopeError, Grid, InputError, Inversion, Rejection, Ziggurat, auto
from samplers.commands.main import main
from samplers.envelopes.check import check_envelope
from samplers.plane.reading import either
from samplers.teaching.ball_in_cube import BallInCube, NormalUnderNormal
from tests.samplers import oracles

RAMP, DISC = "x+y, 0<x<1, 0<y<1", "1, x^2+y^2<1"
BANANA = "exp(-x^2/2 - 2(y - x^2/2)^2)"
BALL_IN_CUBE = {
    2: 0.785398163397448,
    3: 0.523598775598299,
    5: 0.164493406684823,
    10: 0.00249039457019272,
    20: 2.4611369504942e-08,
}
surface = cache(either)


def square_p(u, v):
    """Test that pairs are uniform on the unit square."""
    counts = np.histogram2d(u, v, 6, [(0, 1), (0, 1)])[0].ravel()
    assert counts.sum() == len(u)
    return oracles.counts_p(counts, np.full(36, 1 / 36))


def ramp_to_square(x, y):
    """The CDF of x, and that of y given x."""
    return (x * x + x) / 2, (x * y + y * y / 2) / (x + 0.5)


@pytest.mark.parametrize(
    ("target", "proposal", "to_square"),
    [
        (RAMP, "uniform(0, 1)", ramp_to_square),
        (DISC, "U(-1, 1)", lambda x, y: (x * x + y * y, np.arctan2(y, x) / (2 * np.pi) + 0.5)),
        (BANANA, stats.cauchy(), lambda x, y: stats.norm.cdf([x, 2 * y - x * x])),
    ],
)
def test_rejection_draws_the_joint_distribution(target, proposal, to_square):
    sampler = pickle.loads(pickle.dumps(Rejection(surface(target), proposal)))
    draws, trace = sampler.sample(20_000, rng=1), sampler.trace(20_000, rng=1)
    assert draws.shape == (20_000, 2)
    assert sampler.sample(0).shape == (0, 2)
    assert np.array_equal(trace.x[trace.accepted], draws)
    assert square_p(*to_square(*draws.T)) > oracles.LEVEL
    assert oracles.share_p(trace.accepted, sampler.envelope.acceptance) > oracles.LEVEL


def test_that_test_catches_a_low_envelope_and_lost_dependence():
    low = Rejection(surface(RAMP), "uniform(0, 1)", c=1.1, allow_invalid=True)
    assert square_p(*ramp_to_square(*low.sample(20_000, rng=1).T)) < oracles.LEVEL
    assert low.envelope.acceptance == pytest.approx((1 - 0.9**3 / 6) / 1.1, rel=1e-3)
    x, y = Rejection(surface(RAMP), "uniform(0, 1)").sample(20_000, rng=1).T
    assert square_p(*ramp_to_square(x, y[::-1])) < oracles.LEVEL


@pytest.mark.parametrize(
    ("target", "proposal", "verdict", "c", "volume"),
    [
        (RAMP, "uniform(0, 1)", "proved", 2, 1),
        (DISC, "uniform(-1, 1)", "proved", 4, math.pi),
        ("8xy, 0<y<x<1", "1, 0<x<1", "proved", 8, 1),
        ("dnorm(x) dnorm(y)", "normal(0, 2)", "proved", 4, 1),
        (
            "1 + 1e9exp(-((x-0.3123)^2 + (y-0.77)^2)/1e-9) on [0, 1]",
            "U(0, 1)",
            "proved",
            1e9 + 1,
            1 + math.pi,
        ),
        ("exp(-(x^2 - x y + y^2))", "normal(0, 2)", "checked", 8 * math.pi, 2 * math.pi / 3**0.5),
        ("exp(-x-y), 0<x<y", "exponential(1)", "proved", 1, 0.5),
        (RAMP, stats.uniform(), "checked", 2, 1),
    ],
)
def test_the_smallest_c_and_the_acceptance(target, proposal, verdict, c, volume):
    envelope = check_envelope(surface(target), proposal)
    assert envelope.verdict == verdict
    assert envelope.c == pytest.approx(c, rel=1e-8)
    assert envelope.c >= c * (1 - 1e-15)
    assert envelope.acceptance == pytest.approx(volume / c, rel=1e-4)


@pytest.mark.parametrize(
    ("target", "proposal", "c", "verdict", "said"),
    [
        (RAMP, "uniform(0, 1)", 1.9999, "violated", r"near \(1, 1\)"),
        (RAMP, "uniform(0, 0.99)", None, "uncovered", r"Try uniform\(0, 1\)"),
        (RAMP, "beta(2, 2)", None, "unbounded", "falls to zero"),
        (BANANA, "uniform(-50, 50)", None, "uncovered", "cauchy"),
        (BANANA, "normal(0, 30)", None, "unbounded", "tail is heavier"),
        ("(1 + x^2 + y^2)^-1.5", "cauchy(0, 1)", None, "unbounded", "tail is heavier"),
    ],
)
def test_a_failing_envelope_is_named_and_refused(target, proposal, c, verdict, said):
    envelope = check_envelope(surface(target), proposal, c)
    assert envelope.verdict == verdict
    with pytest.raises(EnvelopeError, match=said):
        Rejection(surface(target), proposal, c)


def test_marginals_and_moments():
    x = np.linspace(-0.99, 0.99, 41)
    for marginal in surface(DISC)._marginals:
        assert marginal.cdf(x) == pytest.approx(stats.semicircular.cdf(x), abs=2e-5)
    across, up = surface(BANANA)._marginals
    assert across.cdf(3 * x) == pytest.approx(stats.norm.cdf(3 * x), abs=1e-5)
    assert (up.mean(), up.var()) == pytest.approx((0.5, 0.75), rel=1e-4)
    assert surface(RAMP)._correlation == pytest.approx(-1 / 11)
    assert surface(RAMP).pdf([0.5, 2], 0.25) == pytest.approx([0.75, 0])


def test_a_shared_range_is_announced():
    with pytest.warns(UserWarning, match="both x and y"):
        assert either("f(x, y) = x y, 0 < x, y < 2").support() == ((0, 2), (0, 2))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("x-y, 0<x<1, 0<y<1", "negative at"),
        ("sqrt(x-y), 0<x<1, 0<y<1", "undefined at"),
        ("x+y, 0<x<1, y>0", r"infinite as \|y\| grows"),
        ("1/(x^2+y^2), 0<x<1, 0<y<1", r"not integrable near \(0, 0\)"),
        ("x+y, 0<x<1, 2<y<1", "no point satisfies"),
        ("x+y+z, 0<x<1, 0<y<1", "z has no value"),
        ("x+y, x in 1:3, y in 1:3", "continuous"),
    ],
)
def test_bad_densities_are_refused(text, complaint):
    with pytest.raises(InputError, match=complaint):
        either(text, thorough=False)


def test_what_takes_one_dimension_says_so():
    for method in (auto, Ziggurat, Inversion):
        for target in (RAMP, BANANA, surface(RAMP)):
            with pytest.raises(InputError, match="only rejection and the grid method"):
                method(target)
    with pytest.raises(InputError, match="along each axis"):
        Rejection(RAMP, RAMP)


def test_a_grid_in_two_dimensions():
    coarse, fine = Grid(surface(RAMP), points=2), Grid(surface(RAMP), points=300)
    points, counts = np.unique(coarse.sample(20_000, rng=1), axis=0, return_counts=True)
    assert points.tolist() == [[0.25, 0.25], [0.25, 0.75], [0.75, 0.25], [0.75, 0.75]]
    assert oracles.counts_p(counts, np.array([1, 2, 2, 3]) / 8) > oracles.LEVEL
    assert coarse.error == pytest.approx(1 - (0.75**2 + 0.75) / 2, abs=1e-6)
    assert square_p(*ramp_to_square(*fine.sample(20_000, rng=1).T)) > oracles.LEVEL
    x, y = Grid(surface(BANANA), points=300).sample(5000, rng=1).T
    assert square_p(*stats.norm.cdf([x, 2 * y - x * x])) > oracles.LEVEL


def test_the_commands_take_two_dimensions(capsys, tmp_path):
    draw = ["draw", RAMP, "--seed", "1", "--proposal", "U(0, 1)"]
    expected = Rejection(RAMP, "U(0, 1)").sample(10, rng=1)
    assert main(draw) == main([*draw, "--out", str(tmp_path / "x.npy")]) == 0
    assert np.array_equal(np.loadtxt(capsys.readouterr().out.split(), delimiter=","), expected)
    assert np.array_equal(np.load(tmp_path / "x.npy"), expected)
    assert main(["check", RAMP, "U(0, 1)", "--c", "1.5", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["touch"] == pytest.approx([1, 1])
    assert main(["draw", RAMP]) == 2
    assert '--proposal "uniform(0, 1)"' in capsys.readouterr().err


def test_a_ball_in_its_cube():
    sampler = BallInCube(3)
    trace = sampler._attempts(100_000, np.random.default_rng(1))
    for d, share in BALL_IN_CUBE.items():
        assert math.exp(sampler.log_acceptance_in(d)) == pytest.approx(share, rel=1e-12)
        assert oracles.share_p(trace.depth >= d, share) > oracles.LEVEL
    assert oracles.share_p(trace.depth >= 4, BALL_IN_CUBE[5]) < oracles.LEVEL
    assert oracles.fit_p(trace.x[trace.accepted], stats.beta(2, 2, -1, 2)) > oracles.LEVEL
    assert sampler.target.cdf(0.3) == pytest.approx(stats.beta(2, 2, -1, 2).cdf(0.3))


def test_a_normal_under_a_wider_one():
    trace = NormalUnderNormal(4, 1.2)._attempts(100_000, np.random.default_rng(1))
    for d in (1, 4, 15, 30):
        assert oracles.share_p(trace.depth >= d, 1.2**-d) > oracles.LEVEL
    assert oracles.fit_p(trace.square[trace.accepted], stats.chi2(4)) > oracles.LEVEL
    assert oracles.fit_p(trace.x[trace.accepted], stats.norm()) > oracles.LEVEL
    assert oracles.fit_p(trace.x, stats.norm()) < oracles.LEVEL
