"""The working beside the picture, and checking an answer, with real keys and clicks."""

import math
import threading
import time

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel, QWidget
from scipy import stats

from explorer.model.bookmarks import Bookmark
from explorer.model.fields import decode, encode
from explorer.model.focus import Focus, Line
from explorer.pictures.recording import Recording
from explorer.scenes import explaining
from samplers.cancel import checkpoint

QUARTIC = "20x(1-x)^3, 0<x<1"


def panel(user):
    return user.scene.explaining.panel


def on_show(user):
    """Each line that can be seen, as its words and its mathematics."""
    return [
        " ".join(
            part.text() if isinstance(part, QLabel) else part.accessibleName()
            for part in row.findChildren(QWidget)
        )
        for row in panel(user).rows
        if row.isVisible()
    ]


def drawn(plot, bright=False):
    return {e.name for e in plot.shown.elements if not bright or getattr(e, "weight", 1) > 1}


def element(plot, name):
    found = next(each for each in plot.shown.elements if each.name == name)
    return getattr(found, "element", found)


def c_on_show(user):
    return user.page.focusing.key_figures.strip.figures[0][1]


def answer(user, text):
    user.type(panel(user).answer, text)
    return f"{panel(user).mark.text()} {panel(user).feedback.text()}"


def test_the_lines_are_revealed_in_turn_light_the_picture_and_are_copied(user):
    scene = user.open("rejection", calm=True, target=QUARTIC)
    user.press("I", *"JJJJ")
    lines, stage = on_show(user), scene.page.stage
    assert len(lines) == 5
    assert lines[-1].endswith("x = 1/4")
    assert drawn(stage, bright=True) == {"ratio", "places"}
    assert element(stage, "ratio").graph.f(np.array([0.25])) == pytest.approx(135 / 64)
    assert "x = 0.25" in Recording(stage.shown).written
    user.press("Shift+J")
    assert len(on_show(user)) == 4
    user.press("I")
    user.click(panel(user).rows[6])
    user.press("Down", "Down")
    assert (scene.focus.selected, scene.setup.log_c) == (9, None)
    assert "wasted area" in drawn(stage, bright=True)
    assert panel(user).rows[8].visibleRegion().boundingRect() == panel(user).rows[8].rect()
    user.press("Ctrl+Shift+T")
    assert r"\frac{135}{64}" in QApplication.clipboard().text()
    user.press("W")
    assert not panel(user).isVisible()
    assert not drawn(stage, bright=True)


def test_the_exact_c_comes_after_a_pause_and_only_for_the_c_in_the_picture(user):
    scene = user.open("rejection", calm=True, target="normal(0, 1)", proposal="cauchy(0, 1)")
    assert scene.explaining.solution is None
    scene.tick(explaining.PAUSE)
    user.wait()
    assert c_on_show(user) == "√(2π/e) ≈ 1.52035"  # 1.5203 would be too small, and 1.5204 wrong
    user.press("Up")
    assert c_on_show(user) == "1.566"


def test_no_working_outlives_its_picture_or_is_made_in_a_drag_or_delays_closing(user, monkeypatch):
    scene = user.open("rejection", calm=True, target=QUARTIC)
    user.press("W")
    assert on_show(user)
    begun = threading.Event()

    def endless(exercise):
        begun.set()
        while True:
            checkpoint()
            time.sleep(0.005)

    monkeypatch.setattr(explaining, "_solve", endless)
    user.qtbot.mousePress(scene.page.histogram, Qt.MouseButton.LeftButton)
    scene.slide(target="beta(2, 3)")
    user.wait()
    scene.tick(2 * explaining.PAUSE)
    assert (on_show(user), c_on_show(user), begun.is_set()) == ([], "1.7778", False)
    user.qtbot.mouseRelease(scene.page.histogram, Qt.MouseButton.LeftButton)
    scene.tick(0.0)
    assert begun.wait(5)
    assert user.window.close()


def test_inversion_shows_the_closed_form_that_the_working_finds(user):
    scene = user.open("inversion", calm=True, target="x^2, 0<x<2")
    assert r"\inf" in scene.page.formula.latex
    scene.tick(explaining.PAUSE)
    user.wait()
    user.press("A")
    assert scene.page.formula.latex.endswith("u^{1/3}")
    user.press("S")
    assert r"\inf" in scene.page.formula.latex


def test_a_wrong_c_is_explained_and_run_and_the_right_one_opens_the_working(user):
    scene = user.open("rejection", calm=True, target=QUARTIC)
    user.press("Shift+C")
    assert (c_on_show(user), on_show(user)) == ("?", [])
    assert not {"envelope", "touch", "points"} & drawn(scene.page.stage)
    assert "height of f/g" in answer(user, "1/4")
    assert scene.setup.log_c == math.log(1 / 4)
    assert {"envelope", "missed area"} <= drawn(scene.page.stage)
    assert "2.109" not in scene.page.focusing.key_figures.strip.accessibleDescription()
    assert "cannot be run" in answer(user, "-2")
    assert "no value" in answer(user, "2z")
    assert "Right" in answer(user, r"\frac{135}{64}")
    assert (scene.setup.log_c, c_on_show(user)) == (None, "135/64 ≈ 2.1094")
    assert len(on_show(user)) == 13


@pytest.mark.parametrize(
    ("scene", "fields"),
    [
        ("rejection", {"proposal": "exponential(a)"}),
        ("envelopes", {"mode": "sweep", "family": "exponential"}),
    ],
)
def test_a_wrong_parameter_is_run(user, scene, fields):
    user.open(scene, calm=True, target="x^2 exp(-x)/2, x>0", **fields)
    user.press("Shift+C")
    assert "It works, but" in answer(user, "1/2")
    assert user.page.model.sampler.envelope.c == pytest.approx(16 / math.e**2)
    assert "Right" in answer(user, "0.333")
    assert c_on_show(user) == "27/(2e²) ≈ 1.82703"
    assert any("c(a) =" in line for line in on_show(user))


def test_a_wrong_inverse_fills_the_histogram_with_what_it_draws(user):
    page = user.open("inversion", 20_000, calm=True, target="x^2, 0<x<2").page

    def distance(truth):
        counted = element(page.histogram, "histogram").counted(page.histogram.frame, wait=True)
        return np.abs(counted.counts.cumsum() / counted.total - truth.cdf(counted.edges[1:])).max()

    wrong, right = stats.powerlaw(2, scale=2), stats.powerlaw(3, scale=2)
    user.press("Shift+C")
    assert "Not yet" in answer(user, "2 sqrt(u)")
    assert distance(wrong) < 0.015 < distance(right)
    user.press("Esc", "W")
    assert distance(right) < 0.015 < distance(wrong)


@pytest.mark.parametrize(
    ("scene", "words"), [("ziggurat", "yᵢ₊₁ = yᵢ + v/xᵢ"), ("posterior", "19/7")]
)
def test_other_scenes_have_their_working(user, scene, words):
    user.open(scene, calm=True)
    user.press("W")
    assert any(words in line for line in on_show(user))


def test_an_authors_lines_are_saved_and_stand_where_there_is_no_working(user):
    scene = user.open("dimensions", calm=True)
    user.press("W")
    assert not scene.focus.working
    assert "no working" in user.window.notices.toast.text()
    lines = Line("Half is 50% of $x$: $$x/2$$", ("points",)), Line("And so on.")
    scene.focus_on(Focus(working=True, revealed=1, selected=1, lines=lines))
    user.wait()
    assert len(on_show(user)) == 1
    assert drawn(scene.page.plots[0], bright=True) == {"points"}
    assert decode(Bookmark, encode(scene.bookmark()), "place").focus == scene.focus
    user.press("Ctrl+Shift+T")
    assert QApplication.clipboard().text() == "Half is 50\\% of $x$: $$x/2$$\n\nAnd so on."
