"""Calm scenes, hiding and spotlighting by name, and changes that move."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication
from scipy import stats

from explorer.model.focus import Focus
from explorer.pictures.emphasis import between
from explorer.pictures.recording import Recording
from tests.explorer.conftest import first_submenu, pixels
from tests.explorer.test_pictures import pictures


def tick(user, name, spotlight=False):
    user.press("Z")
    menu = QApplication.activePopupWidget()
    chosen = first_submenu(menu) if spotlight else menu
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


def test_gliding_axes_count_the_draws_only_for_where_they_will_rest():
    old, new = (pictures(target)[1] for target in ("normal(0, 1)", "normal(1, 2)"))
    before, after, bars = Recording(old).frame, Recording(new).frame, new.elements[0]
    frames = [between(old, before, new, after, done)[1] for done in (0.2, 0.7)]
    assert frames[0].x != frames[1].x
    assert bars.counted(frames[0]) is bars.counted(frames[1]) is bars.counted(after)


@pytest.mark.parametrize("reduced", [False, True])
def test_another_scene_fades_in_unless_motion_is_reduced(user, reduced):
    stage = user.open("inversion", attempts=0, calm=True).page.stage
    user.press(*["F7"] * reduced, "Ctrl+1")
    user.window.open("inversion")
    inks = []
    for _ in range(4):
        user.scene.tick(0.11)
        inks.append(255 - int(pixels(stage.grab().toImage()).min()))
    assert len(set(inks)) == 1 if reduced else inks[0] < inks[1] < inks[2] == inks[3]


def test_figures_outside_the_cards_are_hidden_by_name_too(user):
    page = user.open("envelopes", attempts=9, mode="conditioning").page
    names = "accepted", "best rate", "time per draw", "the attempt's numbers"
    user.scene.focus_on(Focus(details=True, hidden=names))
    heading = page.lanes[1].heading
    assert (heading.title, "accepts ?" in heading.figures) == ("a + exponential(?)", True)
    assert page.times.accessibleDescription() == "crude: ?. exponential: ?"
    assert page.cards.attempt.panel.accessibleDescription().count("?") == 4
    page = user.open("compare", draws=100).page
    user.scene.focus_on(Focus(hidden=("verdict",)))
    assert (page.table.accessibleDescription().count("fit: p ?"), page.finding.text()) == (3, "?")


@pytest.mark.parametrize(
    ("name", "fields", "words"),
    [
        ("inversion", {"mode": "grid"}, "land only on 12 points"),
        ("envelopes", {"mode": "adaptive", "target": "t(3)"}, "concave"),
        ("compare", {"draws": 100}, "No sign of a fault"),
        ("posterior", {"prior": "gamma(90, 1)"}, "prior"),
    ],
)
def test_what_must_be_read_is_not_shut_in_a_card(user, name, fields, words):
    strip = user.open(name, attempts=0, calm=True, **fields).page.focusing.key_figures.strip
    assert (strip.isVisible(), words in strip.warning) == (True, True)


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
