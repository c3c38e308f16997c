"""A log x axis, on which areas stay true."""

import numpy as np
import pytest
from scipy import stats

import samplers
from explorer.pictures.axes import log_ticks
from explorer.pictures.recording import Recording
from samplers.diagnostics import decades

WIDE = {"target": "lognormal(0, 3)"}
PER_DECADE = stats.norm(0, 3 / np.log(10)).pdf


@pytest.mark.parametrize(
    ("text", "helps"),
    [
        ("1/x on [1, 1e6]", True),
        ("lognormal(0, 3)", True),
        ("1/x^2, x > 1", True),
        ("exponential(1)", False),
        ("beta(2, 5)", False),
        ("cauchy(0, 1)", None),
        ("geometric(0.001)", None),
    ],
)
def test_it_is_offered_only_where_it_helps(text, helps):
    found = decades(samplers.distribution(text))
    assert (found and found.helps) == helps


@pytest.mark.parametrize(
    ("name", "fields"),
    [("rejection", {"proposal": "lognormal(0, 4)"}), ("inversion", {}), ("compare", {})],
)
def test_the_histogram_has_area_one_under_the_density_per_decade(user, name, fields):
    page = user.open(name, attempts=4000, **WIDE, **fields).page
    user.click(page.log_x.toggle)
    plot, element = (
        (page.stage, "histograms") if name == "compare" else (page.histogram, "histogram")
    )
    seen = Recording(plot.picture)
    left, right, _, heights = seen.of(element, "boxes")[0].data
    widths = np.log10(right / left)
    assert (np.ptp(widths) < 1e-9, "per decade" in plot.picture.y.title) == (True, True)
    assert heights @ widths == pytest.approx(1, abs=0.003)
    assert np.abs(heights - PER_DECADE(np.log10(left * right) / 2)).max() < 0.09
    x, y = seen.of(element if name == "compare" else "target", "line")[0].data
    assert y == pytest.approx(PER_DECADE(np.log10(x)))
    assert user.scene.bookmark().setup.log_x


def test_points_lie_on_their_side_of_the_curve_as_c_is_dragged_and_the_axis_zoomed(user):
    page = user.open("rejection", 500, proposal="lognormal(0, 4)", log_x=True, **WIDE).page
    stage, top = page.stage, float(page.view.roof(np.ones(1))[0])
    user.drag(stage, (1, top), (1, 1.2 * top))
    assert page.c.envelope.c == pytest.approx(1.2 * 4 / 3, rel=0.02)
    seen = Recording(stage.picture)
    for colour, is_under in (("accepted", True), ("rejected", False)):
        x, y = seen.of("points", "markers", colour)[0].data
        assert set(y <= PER_DECADE(np.log10(x))) == {is_under}
    before = np.log10(stage.frame.x)
    stage.zoom(0.5)
    after = np.log10(page.histogram.frame.x)
    assert (np.ptp(after), after.mean()) == pytest.approx((np.ptp(before) / 2, before.mean()))


def test_a_new_target_goes_back_to_a_plain_axis(user):
    page = user.open("inversion", 0, log_x=True, **WIDE).page
    user.type(page.bind.boxes["target"].edit, "normal(0, 1)")
    user.press("Shift+X")
    assert (page.stage.frame.log_x, page.log_x.toggle.isVisible()) == (False, False)


def test_ticks_stand_at_round_values_however_far_it_is_zoomed():
    assert [words for _, words in log_ticks((0.5, 2e4), 8)] == ["1", "10", "100", "1000", "10⁴"]
    assert [value for value, _ in log_ticks((0.9, 30), 8)] == [1, 2, 5, 10, 20]
    assert len(log_ticks((3, 4), 8)) > 2
