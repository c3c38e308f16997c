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
    assert scene.player.run.position == pytest.approx(60, abs=1)
    assert scene.page.c.envelope.c == pytest.approx(2.66974401114921, rel=1e-6)
    assert scene.page.cards.verdict.verdict.status == "proved"


def test_a_typed_density_is_drawn_and_typeset(user):
    scene = user.open("rejection")
    user.type(scene.page.bind.boxes["target"].edit, "6x(1-x), 0<x<1")
    user.go_to(50_000)
    assert scene.page.c.envelope.c == pytest.approx(1.5)
    assert float(user.figures(scene.page.cards.figures)["mean"][0]) == pytest.approx(0.5, abs=0.005)
    assert "0 < x < 1" in scene.page.bind.boxes["target"].typeset.latex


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
    model, box = scene.page.model, scene.page.bind.boxes["target"]
    user.type(box.edit, text)
    assert box.message.isVisible()
    assert word in box.message.text()
    assert box.message.textFormat() == Qt.TextFormat.PlainText
    assert (scene.page.model, scene.player.run.position) == (model, 2000)
    user.type(box.edit, "beta(2, 2)")
    assert not box.message.isVisible()


def test_dragging_the_curve_judges_the_same_points_again(user):
    scene = user.open("rejection")
    rows, axes = scene.player.run.rows(0, 2000), scene.page.stage.frame.y
    user.drag(scene.page.stage, (0.8, 2.67), (0.8, 1.5))
    assert scene.page.c.envelope.c == pytest.approx(1.5, abs=0.03)
    assert np.array_equal(scene.player.run.rows(0, 2000).u, rows.u)
    f = rows.x**1.7 * (1 - rows.x) ** 5.3 * math.gamma(9) / math.gamma(2.7) / math.gamma(6.3)
    share = np.mean(rows.u * scene.page.c.envelope.c <= f)
    assert user.figures(scene.page.cards.figures)["accepted"][0] == f"{share:.1%}"
    assert scene.page.stage.frame.y == axes
    assert scene.page.cards.verdict.verdict.status == "violated"
    assert "total variation" in scene.page.cards.verdict.sentence.text()
    user.click(scene.page.c.fix)
    assert scene.page.cards.verdict.verdict.status == "proved"


def test_c_can_be_typed_nudged_and_snapped(user):
    scene = user.open("rejection")
    user.type(scene.page.c.slider.box, "3,14")
    assert "3.14" in scene.page.c.slider.box.complaint
    user.type(scene.page.c.slider.box, "sqrt(16)")
    assert scene.page.c.envelope.c == pytest.approx(4)
    user.press("Up")
    assert scene.page.c.envelope.c == pytest.approx(4.12)
    user.press("T")
    assert scene.page.c.envelope.c == pytest.approx(2.669744)


def test_a_parameter_slider_rewrites_the_text_and_holds_the_axes(user):
    scene = user.open("rejection")
    axes = scene.page.stage.frame.x, scene.page.stage.frame.y
    groove = scene.page.bind.boxes["target"].sliders["a"].groove
    groove.setFocus()
    for _ in range(10):
        user.qtbot.keyClick(groove, Qt.Key.Key_Right)
    user.wait()
    assert scene.page.bind.boxes["target"].edit.text() == "beta(4.09, 6.3)"
    assert scene.page.model.sampler.target.parameters["a"] == 4.09
    assert (scene.page.stage.frame.x, scene.page.stage.frame.y) == axes
    assert (scene.player.run.position, scene.page.cards.verdict.verdict.status) == (2000, "proved")


def test_a_name_without_a_value_is_offered_a_slider(user):
    box = user.open("rejection").page.bind.boxes["target"]
    user.type(box.edit, "x^k, 0<x<1")
    user.click(box.offer)
    assert list(box.sliders) == ["k"]
    assert user.scene.page.c.envelope.c == pytest.approx(1)


def test_a_proposal_of_the_wrong_kind_is_offered_one_of_the_right_kind(user):
    scene = user.open("rejection", target="poisson(4)", proposal="geometric(0.2)")
    user.type(scene.page.bind.boxes["proposal"].edit, "normal(4, 3)")
    user.click(scene.page.bind.boxes["proposal"].offer)
    assert (scene.error, scene.page.cards.verdict.verdict.status) == (None, "proved")


@pytest.mark.parametrize("target", ["beta(2.7, 6.3)", "x^2, 0<x<1", "1e-7 sin(x), 0<x<1"])
def test_every_c_on_show_is_valid_when_typed_back(user, target):
    page = user.open("rejection", target=target).page
    for text in (page.cards.verdict.badge.aside.removeprefix("c = "), page.c.slider.box.text()):
        user.type(page.c.slider.box, text)
        assert page.cards.verdict.badge.text == "✓ Proved"


def test_a_number_box_shows_every_digit(user):
    box = user.open("rejection", seed=2**53).player.transport.seed
    assert box.fontMetrics().horizontalAdvance("9007199254740992") < box.width() - 16


def test_a_valid_envelope_that_accepts_next_to_nothing_is_called_useless(user):
    page = user.open("rejection", log_c=math.log(1e10)).page
    assert "useless" in page.cards.verdict.badge.text


def test_tab_completes_a_family(user):
    edit = user.open("rejection").page.bind.boxes["target"].edit
    user.press("F")
    user.qtbot.keyClicks(edit, "tri")
    user.qtbot.keyClick(edit, Qt.Key.Key_Tab)
    user.wait()
    assert user.scene.setup.target == "triangular(0, 1, 0.3)"


def test_one_attempt_is_acted_out_line_by_line_and_can_be_undone(user):
    scene = user.open("rejection", attempts=5)
    user.press("Right")
    lit = []
    while scene.player.clock.stepping:
        user.play(0.1)
        lit.append(scene.page.cards.attempt.panel.lit)
    assert list(dict.fromkeys(lit)) == [0, 1, 2, 3, None]
    assert scene.player.run.position == 6
    user.press("Left")
    assert scene.player.run.position == 5
    user.press("R")
    assert scene.player.run.position == 0


def test_show_me_finds_a_spike_and_fix_finds_a_proposal(user):
    spike = "exp(-x^2/2) + 5000 exp(-((x-3.21)/1e-4)^2)"
    scene = user.open("rejection", target=spike, proposal="cauchy(0, 1)", log_c=1.5)
    user.press("S")
    low, high = scene.page.stage.frame.x
    assert 3.208 < low < 3.21 < high < 3.212
    user.type(scene.page.bind.boxes["proposal"].edit, "normal(0, 0.5)")
    assert scene.page.cards.verdict.verdict.status == "unbounded"
    user.press("X")
    assert scene.page.cards.verdict.verdict.holds


def test_every_example_plays(user):
    scene = user.open("rejection")
    for fields in EXAMPLES:
        scene.examples.choose(fields)
        user.wait()
        user.go_to(3000)
        user.press("V" if len(fields["target"]) % 2 else "S")
        assert (scene.error, scene.player.run.position) == (None, 3000), fields


def test_the_gallery_holds_every_reference_envelope():
    answers = json.loads((Path(__file__).parents[1] / "samplers/answers.json").read_text("utf-8"))
    pairs = {(row["target"], row["proposal"]) for row in answers["envelopes"]}
    assert len(pairs) == 10
    assert pairs <= {(fields["target"], fields["proposal"]) for fields in EXAMPLES}


def test_the_theme_key_darkens_the_picture(user):
    user.open("rejection")
    user.press("L")
    assert theme.dark
    assert user.scene.page.stage.grab().toImage().pixelColor(5, 5).lightness() < 40
