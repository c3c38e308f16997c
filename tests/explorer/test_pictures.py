"""What is drawn, against the mathematics. No window is needed, but to read the pixels."""

import numpy as np
import pytest
from scipy import stats

from explorer.model import rejection
from explorer.model.projection import Projection
from explorer.model.rejection import RejectionSetup
from explorer.pictures.frame import Box, Frame
from explorer.pictures.graph import thinned
from explorer.pictures.recording import Recording
from explorer.pictures.rejection import accepted_draws, under_the_envelope

CURVES = {
    "2x, 0<x<1": lambda x: 2 * x * (x > 0) * (x < 1),
    "x for 0<x<1; 2-x for 1<x<2": lambda x: np.maximum(1 - np.abs(x - 1), 0),
    "1 for 0<3x<1; 4/7 for 1<3x<4.5": lambda x: (x > 0) * (x < 1.5) * np.where(3 * x < 1, 1, 4 / 7),
    "exp(-2|x-0.3|)": stats.laplace(0.3, 0.5).pdf,
    "(1+sin(40x))/pi, 0<x<pi": lambda x: (1 + np.sin(40 * x)) / np.pi * (x > 0) * (x < np.pi),
    "0.99 dnorm(x) + 0.01 dnorm(x, 1, 0.002)": lambda x: (
        0.99 * stats.norm.pdf(x) + 0.01 * stats.norm.pdf(x, 1, 0.002)
    ),
    "beta(0.5, 2)": stats.beta(0.5, 2).pdf,
}


def pictures(target, proposal="cauchy(0.5, 1)", attempts=0, view="envelope"):
    model = rejection.prepare(RejectionSetup(target, proposal), thorough=False)
    model.run.move_to(attempts)
    envelope = model.sampler.envelope
    projection, heights = Projection(envelope, view).fitted(model.span)
    stage = under_the_envelope(model.run, projection, model.span, heights)
    return stage, accepted_draws(model.run, envelope, model.span)


def along(x, y, step=0.25):
    """Points along a line of pixels."""
    length = np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(y))))
    at = np.arange(0, length[-1], step)
    return np.column_stack([np.interp(at, length, x), np.interp(at, length, y)])


def farthest(stroke, truth):
    """In pixels, from the line as it is painted to the true graph, or back, within the frame."""
    from scipy.spatial import KDTree

    frame = stroke.frame
    x = np.linspace(*frame.x, 40_003)
    painted, exact = along(*thinned(*frame.pixels(*stroke.data))), along(*frame.pixels(x, truth(x)))
    pairs = (painted, exact), (exact, painted)
    return max(KDTree(b).query(a[a[:, 1] > frame.box.top])[0].max() for a, b in pairs)


@pytest.mark.parametrize("target", CURVES)
def test_a_curve_stays_within_a_pixel_of_its_function(target):
    for picture in pictures(target):
        for span in (None, (-0.25, 1.75), (0.9, 1.1)):
            assert farthest(Recording(picture, span).of("target", "line")[0], CURVES[target]) < 1


def test_the_check_sees_a_curve_that_cuts_a_corner():
    stroke = Recording(pictures("2x, 0<x<1")[1]).of("target", "line")[0]
    x, y = stroke.data
    kept = (x < -0.25) | (x > 0.02)
    assert (
        farthest(type(stroke)("", "", (x[kept], y[kept]), "ink", stroke.frame), CURVES["2x, 0<x<1"])
        > 1
    )


def test_thinning_drops_most_points_of_a_smooth_curve():
    x = np.linspace(-4, 4, 900)
    frame = Frame(Box(0, 0, 900, 400), (-4, 4), (0, 0.45))
    assert len(thinned(*frame.pixels(x, stats.norm.pdf(x)))[0]) < 150


@pytest.mark.parametrize("view", ["envelope", "ratio", "supremum"])
def test_accepted_points_lie_under_f_and_rejected_ones_over_it(view):
    seen = Recording(pictures("beta(2, 5)", "normal(0.3, 0.3)", 600, view)[0])
    x = np.linspace(0, 1, 10**5)
    f, g = stats.beta(2, 5).pdf, stats.norm(0.3, 0.3).pdf
    c = np.max(f(x) / g(x))
    scale = {"envelope": np.ones_like, "ratio": lambda x: c * g(x), "supremum": g}[view]
    for colour in ("accepted", "rejected"):
        x, y = seen.of("points", "markers", colour)[0].data
        assert len(x) > 100
        assert np.all((y <= f(x) / scale(x)) == (colour == "accepted"))
        assert np.all(y <= 1.0001 * c * g(x) / scale(x))


@pytest.mark.parametrize("attempts", [4, 30, 40_000])
def test_a_histogram_has_area_one_and_no_bar_is_cut_off(attempts):
    (bars,) = Recording(pictures("beta(2, 5)", "uniform(0, 1)", attempts)[1]).of(
        "histogram", "boxes"
    )
    left, right, _, height = bars.data
    assert np.sum((right - left) * height) == pytest.approx(1)
    assert height.max() < bars.frame.y[1]
