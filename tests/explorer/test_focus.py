"""Calm scenes, hiding and spotlighting by name, and changes that move."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication
from scipy import stats

from explorer.model.focus import Focus
from explorer.pictures.emphasis import between
from explorer.pictures.recording import Recording
from tests.explorer.conftest import pixels
from tests.explorer.test_pictures import pictures


def tick(user, name, spotlight=False):
    user.press("Z")
    menu = QApplication.activePopupWidget()
    chosen = menu.actions()[0].menu() if spotlight else menu
    menu.close()
    next(action for action in chosen.actions() if action.text() == name).trigger()
    user.activate()


def count(plot, colour):
    return np.all(pixels(plot.grab().toImage()) == colour, axis=2).sum()


def test_a_scene_opens_calm_and_its_details_stay_as_they_were_left(user):
    page = user.open("rejection", calm=True).page
    strip = page.focusing.key_figures.strip
    assert (page.side.isVisible(), strip.isVisible(), strip.badge[0]) == (False, True, "✓ Proved")
    assert [figure[-1] for figure in strip.figures] == ["2.6698", "37.5%", "2.67"]
    user.press("D", "Ctrl+3")
    assert not user.page.side.isVisible()
    user.press("Ctrl+1")
    assert page.side.isVisible()
    assert user.window.files.document().places[0].focus.details


def test_a_failing_envelope_says_why_without_moving_the_picture(user):
    page = user.open("rejection", calm=True).page
    box, figures = page.stage.geometry(), page.focusing.key_figures
    user.type(page.c.slider.box, "2")
    assert "too small" in figures.strip.warning
    assert page.stage.geometry() == box
    user.click(figures.fix)
    assert figures.strip.warning == ""


def test_elements_and_figures_are_hidden_and_spotlit_from_the_menu(user):
    page, blue, orange = user.open("rejection").page, (0x14, 0x45, 0x8F), (0xA8, 0x55, 0)
    assert min(count(page.stage, blue), count(page.stage, orange)) > 500
    tick(user, "target", spotlight=True)
    assert count(page.stage, orange) < 300 < count(page.stage, blue)
    tick(user, "target")
    tick(user, "c")
    tick(user, "accepted")
    tick(user, "histogram")
    assert (count(page.stage, blue), page.histogram.isVisible()) == (0, False)
    assert (page.c.slider.box.text(), page.cards.verdict.badge.aside) == ("?", "c = ?")
    assert page.cards.figures.figures.shown_rows()[0] == ("accepted", "?", "?")
    user.press("Shift+Z")
    assert (user.scene.focus, page.c.slider.box.text()) == (Focus(details=True), "2.66975")


def test_half_way_between_two_pictures_curves_and_axes_are_half_way():
    old, new = (pictures(target)[1] for target in ("normal(0, 1)", "normal(1, 2)"))
    before, after = Recording(old).frame, Recording(new).frame
    picture, frame = between(old, before, new, after, 0.5)
    x, y = Recording(picture, frame.x).of("target", "line")[0].data
    assert frame.x == pytest.approx(np.mean([before.x, after.x], axis=0))
    assert y == pytest.approx((stats.norm.pdf(x) + stats.norm.pdf(x, 1, 2)) / 2)


@pytest.mark.parametrize("reduced", [False, True])
def test_a_change_moves_for_under_a_second_unless_motion_is_reduced(user, reduced):
    scene = user.open("rejection", attempts=0)
    user.press(*["F7"] * reduced)
    scene.change(log_c=0.5)
    assert scene.page.c.envelope.log_c == 0.5  # it is so at once, whatever is on the screen
    frames = set()
    for _ in range(10):
        scene.tick(0.1)
        frames.add(last := pixels(scene.page.stage.grab().toImage()).tobytes())
    user.wait()
    assert last == pixels(scene.page.stage.grab().toImage()).tobytes()
    assert len(frames) == 1 if reduced else len(frames) >= 5
