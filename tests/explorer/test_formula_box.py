"""The formula box: texts of several lines, its messages, and sliders that it keeps up with."""

import threading
from itertools import pairwise

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from explorer.model.focus import Focus, Line
from explorer.widgets import typeset
from explorer.widgets.worker import hand
from samplers import Distribution, InputError


def target_box(user, **fields):
    return user.open("rejection", attempts=0, calm=True, **fields).page.bind.boxes["target"]


def test_lines_are_kept_shown_over_the_picture_and_counted_in_a_fault(user):
    box = target_box(user)
    edit, stage, low = box.edit, user.page.stage.geometry(), box.edit.height()
    QApplication.clipboard().setText("𝑥^2,\r\n  0 < x < exq(1)\n")
    user.press("F", "Ctrl+V", "Shift+Return")
    assert edit.text() == "𝑥^2,\n  0 < x < exq(1)\n"
    user.press("Return")
    assert box.message.text().startswith("Line 2, column 11: ")
    assert (edit.height() > 2 * low, box.hangs_over) == (True, True)
    assert user.page.stage.geometry() == stage
    user.click(box.offer)
    assert (user.scene.error, user.scene.setup.target.count("\n") > 0) == (None, True)
    assert (edit.height(), box.hangs_over) == (low, False)


def test_a_long_message_is_whole_and_a_note_gives_the_sliders_back(user):
    box = target_box(user, target="N(0, 4)", proposal="cauchy(0, 4)")
    assert box.message.heightForWidth(box.message.width()) <= box.message.height()
    assert (box.message.isVisible(), box.sliders["sd"].isVisible()) == (True, False)
    user.click(box.note)
    assert (box.message.isVisible(), box.sliders["sd"].isVisible()) == (False, True)


def test_the_natural_domain_is_mentioned_unless_it_is_everything(user):
    box = target_box(user, target="exp(-x^2)", proposal="cauchy(0, 1)")
    assert not box.message.isVisible()
    user.type(box.edit, "sqrt(1 - x^2)")
    assert "natural domain" in box.message.text()


def test_every_parameter_has_a_slider_two_at_a_time(user):
    box = target_box(user, target="triangular(0, 1, 0.3)")
    assert [slider.isVisible() for slider in box.sliders.values()] == [True, True, False]
    user.qtbot.mouseClick(box.more, Qt.MouseButton.LeftButton)
    assert [slider.isVisible() for slider in box.sliders.values()] == [False, False, True]


def test_formulas_in_a_drag_are_spelled_out_and_only_the_last_is_set(user, monkeypatch):
    formula, asked, real = target_box(user).typeset, [], typeset.svg_of
    monkeypatch.setattr(typeset, "svg_of", lambda tex, inline: asked.append(tex) or real(tex))
    frames = []
    for n in range(5):
        hand.moves()
        formula.display(f"x^{n}", f"x^{n}")
        frames.append(formula.grab().toImage())
    assert all(a != b for a, b in pairwise(frames))
    user.wait()
    assert asked == ["x^4"]


def test_an_area_in_doubt_is_the_fault_of_its_own_box(user):
    boxes = user.open("rejection", attempts=0, calm=True).page.bind.boxes
    user.type(boxes["target"].edit, "2+sin(x), 0<x<1e7")
    assert "too many steps" in boxes["target"].message.text()
    assert user.scene.setup.proposal == "uniform(0, 1)"


@pytest.mark.parametrize(("scene", "method"), [("rejection", "pdf"), ("ziggurat", "ppf")])
def test_a_fault_found_only_in_drawing_is_a_message(user, monkeypatch, scene, method):
    def late(*arguments):
        if threading.current_thread() is threading.main_thread():
            raise InputError("Found late.")
        return real(*arguments)

    real = getattr(Distribution, method)
    edit = user.open(scene, attempts=0, calm=True).page.bind.boxes["target"].edit
    with monkeypatch.context() as patch:
        patch.setattr(Distribution, method, late)
        user.type(edit, "beta(2, 2)")
        assert user.scene.layout.overlay.text() == "Found late."
    user.type(edit, "beta(3, 3)")
    assert (user.scene.error, user.scene.layout.overlay.text()) == (None, "")
    assert user.page.plots[0].picture.elements


def test_a_loop_is_refused_with_its_line_said_once(user):
    box = target_box(user)
    QApplication.clipboard().setText("def f(x):\n  for i in range(3):\n    x += 1\n  return x")
    user.press("F", "Ctrl+V", "Return")
    assert box.message.text().startswith("Line 2, column 3: A loop")


def test_a_narrow_box_keeps_its_room_for_the_formula(user):
    formula = target_box(user, target="beta(2, 2)").typeset
    name, density = formula.latex.split(" = ")
    user.scene.focus_on(Focus(working=True, lines=(Line("So."),)))
    user.wait()
    assert ("Beta" in name, formula.latex) == (True, rf"\mathit{{f}}(x) = {density}")


def test_escape_dismisses_a_curve_that_was_refused(user):
    box = target_box(user)
    QApplication.clipboard().setText("1,2\n2,-3\n3,1")
    user.press("F", "Ctrl+V")
    assert ("Row 2" in box.message.text(), box.typeset.isVisible()) == (True, False)
    user.press("Esc")
    assert (box.message.text(), box.typeset.isVisible()) == ("", True)


def test_enter_frees_the_keys_at_once_and_a_fault_takes_them_back(user):
    edit = target_box(user).edit
    for text, is_faulty in (("x^2, 0<x<1", False), ("x^2, x>0", True)):
        user.press("F")
        user.qtbot.keyClicks(edit, text)
        user.qtbot.keyClick(edit, Qt.Key.Key_Return)
        assert not edit.hasFocus()
        user.wait()
        assert edit.hasFocus() == is_faulty
    assert edit.textCursor().atEnd()
