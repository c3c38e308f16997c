import math

import numpy as np
import pytest
from scipy import stats

import samplers
from explorer.model import inversion
from explorer.model.inversion import InversionSetup
from explorer.model.scripts import script_for
from explorer.pictures.inversion.draws import draws
from explorer.pictures.inversion.stage import Stage
from explorer.pictures.recording import Recording


def test_u_is_dragged_typed_and_followed_to_x(user):
    scene = user.open("inversion")
    user.drag(scene.page.stage, (0.5, 0.8), (0.5, 0.5))
    assert scene.setup.u == pytest.approx(0.5, abs=0.01)
    user.type(scene.page.u.box, "1/4")
    assert scene.page.probe.x == pytest.approx(-math.log(0.75))
    user.press("S")
    assert scene.page.probe.x == pytest.approx(math.log(4))
    assert scene.page.formula.latex == r"x = S^{-1}(u) = -\text{log}\left(u\right)"
    user.type(scene.page.u.box, "1.5")
    assert "u must be" in scene.page.u.box.complaint
    assert scene.setup.u == 0.25


def test_slow_motion_solves_for_the_draw_being_made(user):
    scene = user.open("inversion", attempts=5, target="normal(0, 1)")
    user.press("Right")
    user.play(0.6)
    row = scene.player.run.rows(5, 6)
    assert scene.page.attempt.panel.lit == 1
    assert stats.norm.cdf(scene.page.probe.steps[-1].x) == pytest.approx(row.u[0], abs=1e-9)


def test_handles_truncate_and_a_far_tail_is_magnified(user):
    scene = user.open("inversion", mode="truncated", low=1.0, high=3.0)
    span = scene.page.stage.frame.x
    user.drag(scene.page.stage, (1, 0.3), (2, 0.3))
    assert (scene.setup.low, scene.setup.high) == (pytest.approx(2, abs=0.02), 3)
    assert scene.page.stage.frame.x == span
    x = scene.player.run.recent(2000).x
    assert scene.setup.low <= x.min() < x.max() <= 3
    user.type(scene.page.ends[0], "800")
    assert scene.setup.high is None
    assert scene.page.view.magnified
    assert scene.page.probe.x == pytest.approx(800 - math.log(0.2), abs=1e-8)
    assert scene.page.same_x.rows == [("the same x", "801.6094")]
    user.type(scene.page.ends[1], "-1")
    assert "Nothing is left" in scene.page.bind.boxes["target"].message.text()


def test_a_table_is_a_staircase_with_its_comparisons(user):
    scene = user.open("inversion", target="{red: 2, blue: 1}")
    assert scene.page.answer.figures.rows == [("u", "0.8"), ("x", "blue"), ("comparisons", "2")]
    blues = int(scene.player.run.recent(2000).x.sum())
    (bars,) = Recording(scene.page.histogram.picture).of("histogram", "boxes")
    assert 2000 * bars.data[3] == pytest.approx([2000 - blues, blues])
    assert scene.page.figures.figures.rows[0] == ("comparisons", f"{1 + blues / 2000:.4g}", "1.333")
    user.type(scene.page.bind.boxes["target"].edit, "{red: 0.5, blue: 0.3, gold: 0.2}")
    user.type(scene.page.bind.boxes["target"].edit, "{red: 2, blue: -1}")
    assert "negative" in scene.page.bind.boxes["target"].message.text()
    assert scene.page.answer.figures.rows[1][1] == "blue", "F(blue) is exactly u"


def test_more_grid_points_cut_the_error(user):
    scene = user.open("inversion", target="uniform(0, 1)", mode="grid", points=5)
    assert len(np.unique(scene.player.run.recent(2000).x)) == 5
    user.press("]")
    assert "off by up to 0.05" in scene.page.caveat.text()
    assert scene.page.count.box.text() == "10"


@pytest.mark.parametrize(
    ("fields", "truth"),
    [
        ({"target": "cauchy(1, 2)", "survivor": True}, stats.cauchy(1, 2)),
        ({"mode": "truncated", "low": 800.0}, stats.expon(800)),
        ({"mode": "truncated", "low": 800.0, "high": 802.0}, stats.truncexpon(2, 800)),
        ({"target": "uniform(0, 9)", "mode": "truncated", "high": 2.0}, stats.uniform(0, 2)),
    ],
)
def test_the_code_and_the_pinned_run_draw_from_the_target(fields, truth):
    setup = InversionSetup(**fields)
    for code in (script_for("inversion", setup, "NumPy"), inversion.as_code(setup)):
        with np.errstate():
            exec(code, names := {"samplers": samplers})
        assert stats.kstest(names["x"], truth.cdf).pvalue > 1e-4
    x = inversion.to_pin(setup).sampler.sample(10_000, rng=1)
    assert stats.kstest(x, truth.cdf).pvalue > 1e-4


def test_u_stays_on_a_stepped_draw_until_the_hand_takes_over(user):
    scene = user.open("inversion", attempts=5)
    user.press("Right")
    user.play(2.0)
    assert scene.page.probe.u == scene.player.run.rows(5, 6).u[0]
    scene.player.set_speed(1.0)
    user.press("Space")
    user.play(0.3)
    user.drag(scene.page.stage, (-0.12, 0.5), (0.5, 0.3))
    user.play(1.0)
    assert scene.page.probe.u == scene.setup.u == pytest.approx(0.3, abs=0.01)


def test_a_bare_sampler_is_drawn_on_its_cdf_with_an_area_of_u():
    model, truth = (
        inversion.InversionModel(samplers.Inversion("x^2 exp(-x), x>0"), 1),
        stats.gamma(3),
    )
    model.run.move_to(2000)
    stage = Recording(Stage(model).picture(0.3))
    x, y = stage.of("CDF", "line")[0].data
    assert y == pytest.approx(truth.cdf(x), abs=1e-6)
    assert stage.of("x", "line")[0].data[0] == pytest.approx(truth.ppf(0.3))
    x, _, top = Recording(draws(model, model.span, 0.3)).of("area", "band", "envelope")[0].data
    assert np.trapezoid(top, x) == pytest.approx(0.3, abs=1e-3)


def test_a_grids_bars_are_a_density_and_are_never_clipped():
    model = inversion.InversionModel(samplers.Grid("uniform(0, 1)", 4), 1)
    model.run.move_to(1)
    (bars,) = Recording(draws(model, model.span, 0.5)).of("histogram", "boxes")
    assert bars.data[3].sum() == bars.data[3].max() == 4 < bars.frame.y[1]
