import math

import numpy as np
import pytest
from scipy import stats

import samplers
from explorer.model import inversion
from explorer.model.inversion import InversionSetup
from explorer.model.scripts import script_for


def test_u_is_dragged_typed_and_followed_to_x(user):
    scene = user.open("inversion")
    user.drag(scene.stage, (0.5, 0.8), (0.5, 0.5))
    assert scene.setup.u == pytest.approx(0.5, abs=0.01)
    user.type(scene.u.box, "1/4")
    assert scene.stage.probe.x == pytest.approx(-math.log(0.75))
    user.press("S")
    assert scene.stage.probe.x == pytest.approx(math.log(4))
    assert scene.formula.latex == r"x = S^{-1}(u) = -\text{log}\left(u\right)"
    user.type(scene.u.box, "1.5")
    assert "u must be" in scene.u.box.complaint
    assert scene.setup.u == 0.25


def test_slow_motion_solves_for_the_draw_being_made(user):
    scene = user.open("inversion", attempts=5, target="normal(0, 1)")
    user.press("Right")
    user.play(0.6)
    row = scene.run.rows(5, 6)
    assert scene.cards.algorithm.lit == 1
    assert stats.norm.cdf(scene.stage.probe.steps[-1].x) == pytest.approx(row.u[0], abs=1e-9)


def test_handles_truncate_and_a_far_tail_is_magnified(user):
    scene = user.open("inversion", mode="truncated", low=1.0, high=3.0)
    span = scene.stage.frame.x
    user.drag(scene.stage, (1, 0.3), (2, 0.3))
    assert (scene.setup.low, scene.setup.high) == (pytest.approx(2, abs=0.02), 3)
    assert scene.stage.frame.x == span
    x = scene.run.recent(2000).x
    assert scene.setup.low <= x.min() < x.max() <= 3
    user.type(scene.ends[0], "800")
    assert scene.setup.high is None
    assert scene.stage.magnified
    assert scene.stage.probe.x == pytest.approx(800 - math.log(0.2), abs=1e-8)
    assert scene.cards.shortcut_answer.rows == [("the same x", "801.6094")]
    user.type(scene.ends[1], "-1")
    assert "Nothing is left" in scene.boxes["target"].message.text()


def test_a_table_is_a_staircase_with_its_comparisons(user):
    scene = user.open("inversion", target="{red: 2, blue: 1}")
    assert scene.cards.answer.rows == [("x for u = 0.8", "blue"), ("comparisons", "2")]
    blues = int(scene.run.recent(2000).x.sum())
    assert scene.histogram.atoms.tally.counts.tolist() == [2000 - blues, blues]
    assert scene.cards.figures.rows[0] == ("comparisons", f"{1 + blues / 2000:.4g}", "1.333")
    user.type(scene.boxes["target"].edit, "{red: 0.5, blue: 0.3, gold: 0.2}")
    user.type(scene.boxes["target"].edit, "{red: 2, blue: -1}")
    assert "negative" in scene.boxes["target"].message.text()
    assert scene.cards.answer.rows[0][1] == "blue", "F(blue) is exactly u"


def test_more_grid_points_cut_the_error(user):
    scene = user.open("inversion", target="uniform(0, 1)", mode="grid", points=5)
    assert len(np.unique(scene.run.recent(2000).x)) == 5
    user.press("]")
    assert "off by up to 0.05" in scene.cards.caveat.text()
    assert scene.points.box.text() == "10"


@pytest.mark.parametrize(
    ("fields", "truth"),
    [
        ({"target": "cauchy(1, 2)", "survivor": True}, stats.cauchy(1, 2)),
        ({"mode": "truncated", "low": 800.0}, stats.expon(800)),
        ({"target": "uniform(0, 9)", "mode": "truncated", "high": 2.0}, stats.uniform(0, 2)),
    ],
)
def test_the_code_and_the_specimen_draw_from_the_target(fields, truth):
    setup = InversionSetup(**fields)
    for code in (script_for("inversion", setup, "NumPy"), inversion.as_code(setup)):
        with np.errstate():
            exec(code, names := {"samplers": samplers})
        assert stats.kstest(names["x"], truth.cdf).pvalue > 1e-4
    draws = inversion.specimen(setup).sampler.sample(10_000, rng=1)
    assert stats.kstest(draws, truth.cdf).pvalue > 1e-4
