import json
import math
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt

from explorer.model.assets import gallery
from explorer.theme import theme

EXAMPLES = [fields for group in gallery("rejection").values() for fields in group.values()]


def test_it_opens_playing_under_a_proved_envelope(user):
    scene = user.window.open("rejection")
    user.wait()
    user.play(0.5)
    assert scene.run.position == pytest.approx(60, abs=1)
    assert scene.envelope.c == pytest.approx(2.66974401114921, rel=1e-6)
    assert scene.cards.badge.verdict == "proved"


def test_a_typed_density_is_drawn_and_typeset(user):
    scene = user.open("rejection")
    user.type(scene.boxes["target"].edit, "6x(1-x), 0<x<1")
    scene.go_to(50_000)
    assert scene.envelope.c == pytest.approx(1.5)
    assert scene.summary.tally.moments.mean == pytest.approx(0.5, abs=0.005)
    assert "0 < x < 1" in scene.boxes["target"].typeset.latex


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("exq(-x)", "exp"),
        ("x - 1, 0<x<2", "negative"),
        ("1/x, 0<x<1", "integrable"),
        ("normal(0, -1)", "sd"),
        ("x, 2<x<1", "empty"),
        ("normal(nan, 1)", "nan"),
        ("<b>x</b>", "<"),
    ],
)
def test_bad_input_gets_a_message_and_the_picture_stays(user, text, word):
    scene = user.open("rejection")
    model, box = scene.model, scene.boxes["target"]
    user.type(box.edit, text)
    assert box.message.isVisible()
    assert word in box.message.text()
    assert box.message.textFormat() == Qt.TextFormat.PlainText
    assert (scene.model, scene.run.position) == (model, 2000)
    user.type(box.edit, "beta(2, 2)")
    assert not box.message.isVisible()


def test_dragging_the_curve_judges_the_same_points_again(user):
    scene = user.open("rejection")
    rows, axes = scene.run.rows(0, 2000), scene.stage.frame.y
    user.drag(scene.stage, (0.8, 2.67), (0.8, 1.5))
    assert scene.envelope.c == pytest.approx(1.5, abs=0.03)
    assert np.array_equal(scene.run.rows(0, 2000).u, rows.u)
    f = rows.x**1.7 * (1 - rows.x) ** 5.3 * math.gamma(9) / math.gamma(2.7) / math.gamma(6.3)
    assert scene.summary.tally.moments.count == np.sum(rows.u * scene.envelope.c <= f)
    assert scene.stage.frame.y == axes
    assert scene.cards.badge.verdict == "violated"
    assert "total variation" in scene.cards.sentence.text()
    user.click(scene.cards.fix)
    assert scene.cards.badge.verdict == "proved"


def test_c_can_be_typed_nudged_and_snapped(user):
    scene = user.open("rejection")
    user.type(scene.c.box, "3,14")
    assert "3.14" in scene.c.box.complaint
    user.type(scene.c.box, "sqrt(16)")
    assert scene.envelope.c == pytest.approx(4)
    user.press("Up")
    assert scene.envelope.c == pytest.approx(4.12)
    user.press("T")
    assert scene.envelope.c == pytest.approx(2.669744)


def test_a_parameter_slider_rewrites_the_text_and_holds_the_axes(user):
    scene = user.open("rejection")
    axes = scene.stage.frame.x, scene.stage.frame.y
    groove = scene.boxes["target"].sliders["a"].groove
    groove.setFocus()
    for _ in range(10):
        user.qtbot.keyClick(groove, Qt.Key.Key_Right)
    user.wait()
    assert scene.boxes["target"].edit.text() == "beta(4.09, 6.3)"
    assert scene.sampler.target.parameters["a"] == 4.09
    assert (scene.stage.frame.x, scene.stage.frame.y) == axes
    assert (scene.run.position, scene.cards.badge.verdict) == (2000, "proved")


def test_a_name_without_a_value_is_offered_a_slider(user):
    box = user.open("rejection").boxes["target"]
    user.type(box.edit, "x^k, 0<x<1")
    user.click(box.offer)
    assert list(box.sliders) == ["k"]
    assert user.scene.envelope.c == pytest.approx(1)


def test_a_discrete_target_is_offered_a_discrete_proposal(user):
    scene = user.open("rejection")
    user.type(scene.boxes["target"].edit, "poisson(4)")
    user.click(scene.boxes["proposal"].offer)
    assert (scene.sampler.target.discrete, scene.cards.badge.verdict) == (True, "proved")


def test_tab_completes_a_family(user):
    edit = user.open("rejection").boxes["target"].edit
    user.press("F")
    user.qtbot.keyClicks(edit, "tri")
    user.qtbot.keyClick(edit, Qt.Key.Key_Tab)
    user.wait()
    assert user.scene.setup.target == "triangular(0, 1, 0.3)"


def test_one_attempt_is_acted_out_line_by_line_and_can_be_undone(user):
    scene = user.open("rejection", attempts=5)
    user.press("Right")
    lit = []
    while scene.clock.stepping:
        user.play(0.1)
        lit.append(scene.cards.algorithm.lit)
    assert list(dict.fromkeys(lit)) == [0, 1, 2, 3, None]
    assert scene.run.position == 6
    user.press("Left")
    assert scene.summary.tally.attempts == 5
    user.press("R")
    assert scene.run.position == 0


def test_show_me_finds_a_spike_and_fix_finds_a_proposal(user):
    spike = "exp(-x^2/2) + 5000 exp(-((x-3.21)/1e-4)^2)"
    scene = user.open("rejection", target=spike, proposal="cauchy(0, 1)", log_c=1.5)
    user.press("S")
    low, high = scene.stage.frame.x
    assert 3.208 < low < 3.21 < high < 3.212
    user.type(scene.boxes["target"].edit, "t(0.7)")
    assert scene.cards.badge.verdict == "unbounded"
    user.press("X")
    assert scene.envelope._holds


def test_every_example_plays(user):
    scene = user.open("rejection")
    for fields in EXAMPLES:
        scene.open_example(fields)
        user.wait()
        scene.go_to(3000)
        user.press("V" if len(fields["target"]) % 2 else "S")
        assert (scene.error, scene.summary.tally.attempts) == (None, 3000), fields


def test_the_gallery_holds_every_reference_envelope():
    answers = json.loads((Path(__file__).parents[1] / "samplers/answers.json").read_text("utf-8"))
    pairs = {(row["target"], row["proposal"]) for row in answers["envelopes"]}
    assert len(pairs) == 10
    assert pairs <= {(fields["target"], fields["proposal"]) for fields in EXAMPLES}


def test_the_theme_key_darkens_the_picture(user):
    user.open("rejection")
    user.press("L")
    assert theme.dark
    assert user.scene.stage.grab().toImage().pixelColor(5, 5).lightness() < 40
