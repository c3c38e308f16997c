from functools import partial
from itertools import product

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QAbstractScrollArea, QLabel, QLineEdit, QSlider

from explorer.model.catalogue import SCENES
from explorer.model.focus import Focus
from explorer.scenes.envelopes.lanes import Heading
from explorer.theme import theme
from explorer.widgets.actions import ShortcutSheet
from explorer.widgets.data_box import DataBox
from explorer.widgets.formula_box import FormulaBox
from samplers import InputError
from samplers.distributions import Knob, Reading
from tests.explorer import geometry
from tests.explorer.conftest import modes_of, pixels

SIZES = [(960, 540), (3840, 2160), (1280, 720)]
"""1920×1080 is 1280×720 at 150%, and 960×540 at 200%."""
SHAPES = [(1024, 768), (1280, 720)]
"""Everything scales with the window, so only its shape changes what fits."""
IN_TWO_ROWS = {"envelopes": ["race"], "recipes": ["betting"], "posterior": ["draws", "priors"]}


def check_keys(window):
    """Every action has a key of its own."""
    actions = [action for group in window.actions_by_menu().values() for action in group]
    keys = [key.toString() for action in actions for key in action.sequences()]
    assert all(action.keys for action in actions)
    assert "" not in keys
    assert sorted(keys) == sorted(set(keys))


def crushed(user):
    """Calm and in detail, with and without a caption. Lanes and pairs count as one picture."""
    scene, bar = user.scene, user.window.lessons
    bar.prose.display([("A caption that says what to look at, and why. " * 2, "ink")])
    for has_caption, details in product((True, False), (False, True)):
        bar.setVisible(has_caption)
        scene.focus_on(Focus(details=details))
        rows = 2 if getattr(scene.setup, "mode", "") in IN_TWO_ROWS.get(scene.name, ()) else 1
        height = rows * geometry.main_place(scene.page)[3]
        if height < user.window.height() / 3:
            yield f"only {height} high, with {has_caption=} and {details=}"
        strip = scene.page.focusing.key_figures.strip
        headings = [each.figures for each in scene.page.findChildren(Heading) if each.isVisible()]
        if not (any(headings) or (strip.isVisible() and (strip.figures or strip.warning))):
            yield "no key figures"


@pytest.mark.parametrize("name", SCENES)
def test_every_mode_fits_every_screen_and_can_be_heard(user, name):
    window, found = user.window, set()

    def check(sizes):
        for size in sizes:
            window.resize(*size)
            window.look.apply()
            where = f"{getattr(scene.setup, 'mode', '')} {size} {'presenting' * theme.presenting}"
            found.update(f"{where}: {fault}" for fault in geometry.faults(window))
            if size == SHAPES[0]:
                found.update(f"{where}: {fault}" for fault in crushed(user))

    window.setUpdatesEnabled(False)
    for index, fields in enumerate(modes_of(name)):
        scene = user.open(name, attempts=300, **fields)
        check_keys(window)
        for plot in filter(lambda plot: plot.isVisible(), scene.page.plots):
            assert len(plot.accessibleDescription()) > len(plot.accessibleName()) > 3
        check(SIZES if index == 0 else SHAPES[not theme.presenting :])
        window.look.toggle_presenting(full_screen=False)
        check(SHAPES[not theme.presenting :])
    assert not found, "\n".join(sorted(found))
    for kind in (QAbstractButton, QSlider, QLineEdit, QAbstractScrollArea):
        for control in window.centralWidget().findChildren(kind):
            if control.focusPolicy() != Qt.FocusPolicy.NoFocus and not control.isWindow():
                named = control.accessibleName() or (kind is QAbstractButton and control.text())
                assert named, geometry.name_of(control)


@pytest.mark.parametrize("name", SCENES)
def test_no_message_moves_the_picture(user, name):
    """A fault, a long one, a note, sliders that come and go, a failing envelope, and a notice."""
    for fields in modes_of(name):
        page = user.open(name, attempts=0, calm=True, **fields).page
        place, stage = geometry.main_place(page), page.plots[0]
        faults = InputError("Too short."), InputError("Far too long. " * 30, suggestions=("x",))
        for box in page.findChildren(FormulaBox):
            knobs = [Knob(letter, 1.0, "", "", "real") for letter in "abc"]
            for show in (
                *(partial(box.show_error, fault) for fault in faults),
                partial(box.show_reading, Reading("x", knobs=(*knobs,), doubts=("Or so. " * 40,))),
                partial(box.show_reading, Reading("x")),
                partial(box.show_remark, "It was changed.", "x"),
            ):
                show()
                assert geometry.main_place(page) == place, (fields, show)
        for box in page.findChildren(DataBox):
            box.show_error(faults[1])
        user.window.notices.report(faults[1])
        assert geometry.main_place(page) == place, fields
        user.window.notices.hide()
        if hasattr(page.setup, "log_c") and page.findChildren(FormulaBox):
            user.scene.change(log_c=-1.0)
            assert geometry.main_place(page) == place
        user.scene.focus_on(Focus(hidden=tuple(e.name for e in stage.picture.elements)))
        assert geometry.main_place(page)[:3] == place[:3], fields


def test_the_geometry_check_sees_a_squeezed_label(user):
    scene = user.open("rejection", attempts=0)
    next(
        label for label in scene.layout.findChildren(QLabel) if label.text() == "seed"
    ).setFixedWidth(9)
    assert geometry.faults(user.window) == ["QLabel 'seed' is squeezed"]


def test_presenting_zooming_and_blanking_from_the_keyboard(user):
    scene, window = user.open("rejection"), user.window
    user.press("L", "F5")
    assert window.isFullScreen()
    assert (theme.dark, scene.page.c.slider.isVisible(), window.menuBar().isVisible()) == (
        False,
    ) * 3
    assert theme.font(9).pixelSize() >= 0.025 * window.height()
    scale = theme.scale
    user.press("Ctrl++", "Ctrl++", "Ctrl+-")
    assert theme.scale == pytest.approx(1.1 * scale)
    user.press("Ctrl+0", "B")
    assert (theme.scale, pixels(window.grab().toImage()).max()) == (scale, 0)
    user.press("B", "F")
    user.type(scene.page.bind.boxes["target"].edit, "beta(2, 2)")
    assert (scene.setup.target, scene.page.bind.boxes["target"].edit.isVisible()) == (
        "beta(2, 2)",
        False,
    )
    user.press("Esc")
    assert (window.isFullScreen(), theme.dark, scene.page.c.slider.isVisible()) == (
        False,
        True,
        True,
    )
    assert window.width() == 1280


def test_the_sheet_of_shortcuts_shows_every_word(user):
    user.open("envelopes", attempts=0)
    user.press("F1")
    sheet = user.window.findChild(ShortcutSheet)
    assert not sheet.findChild(QAbstractScrollArea).horizontalScrollBar().maximum()
    assert all(text.width() >= text.sizeHint().width() for text in sheet.findChildren(QLabel))


def test_reduced_motion_starts_paused_and_steps_at_once(user):
    user.open("rejection", attempts=0)
    user.press("F7", "Ctrl+3", "Right")
    assert (user.scene.player.clock.running, user.scene.player.run.position) == (False, 3001)


GREY = np.tile([0.2126, 0.7152, 0.0722], (3, 1))
# Machado, Oliveira and Fernandes (2009), at full severity.
PROTAN = [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]]
DEUTAN = [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]]


def test_accepted_and_rejected_points_differ_without_colour(user):
    scene = user.open("rejection", attempts=12)
    stage, rows = scene.page.stage, scene.player.run.rows(0, 11)
    linear = (pixels(stage.grab().toImage()) / 255) ** 2.2
    columns, lines = (
        np.round(v).astype(int)
        for v in stage.frame.pixels(rows.x, rows.u * scene.page.c.envelope.c)
    )
    for eye in (GREY, PROTAN, DEUTAN):
        light = (linear @ np.transpose(eye)) @ GREY[0]
        inked = np.array(
            [
                np.sum(light[y - 4 : y + 5, x - 4 : x + 5] < 0.3)
                for x, y in zip(columns, lines, strict=True)
            ]
        )
        assert np.median(inked[rows.accepted]) > 1.5 * np.median(inked[~rows.accepted]) > 8
