from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeySequence
from PySide6.QtWidgets import QApplication

from explorer.model import saved
from explorer.model.bookmarks import Bookmark
from explorer.model.drafts import Draft, page_after_edit
from explorer.model.focus import Focus, Line
from explorer.model.lessons import Lesson, Step
from explorer.model.markup import in_plain_words
from explorer.theme import theme
from tests.explorer.conftest import pixels

LEFT = Qt.MouseButton.LeftButton


def press(user, *keys):
    """On whichever window has the keyboard."""
    for key in keys:
        user.qtbot.keySequence(QApplication.focusWidget(), QKeySequence(key))
        user.wait()


def record(user, *words):
    press(user, "Ctrl+Return")
    for text in words:
        user.qtbot.keyClicks(QApplication.focusWidget(), text)
        press(user, "Tab")
    user.qtbot.keyClick(user.window.authoring.editor.edits["answer"], Qt.Key.Key_Return)
    user.activate()


def lesson(*captions):
    place = replace(Bookmark.opening("rejection"), playing=False)
    return Lesson(steps=tuple(Step(place, caption) for caption in captions))


def test_steps_are_dragged_moved_and_duplicated_and_each_is_undone(user):
    def order():
        return "".join(step.caption for step in user.window.lessons.own.steps)

    user.open("rejection", attempts=0, calm=True)
    user.window.lessons.own = lesson(*"abc")
    press(user, "Ctrl+J")
    steps, qtbot = user.window.authoring.editor.list, user.qtbot
    rows = [steps.visualItemRect(steps.item(row)).center() for row in range(3)]
    qtbot.mousePress(steps.viewport(), LEFT, pos=rows[0])
    for point in (*rows[1:], 2 * rows[2]):
        qtbot.mouseMove(steps.viewport(), point)
    qtbot.mouseRelease(steps.viewport(), LEFT, pos=rows[2])
    history = ["abc", order()]
    for key in ("Alt+Up", "Ctrl+D", "Alt+Down", "Backspace"):
        press(user, key)
        history.append(order())
    assert history == ["abc", "bca", "bac", "baac", "baca", "bac"]
    for key, orders in (("Ctrl+Z", history[-2::-1]), ("Ctrl+Shift+Z", history[1:])):
        assert [press(user, key) or order() for _ in orders] == orders


def test_pictures_are_replaced_with_the_stage_but_not_with_what_a_question_hides(user):
    scene, bar = user.open("rejection", attempts=30, calm=True), user.window.lessons
    lines = Line("One", ("target",)), Line("Two")
    focus = Focus(hidden=("points",), spotlit=("target",), working=True, revealed=1, lines=lines)
    scene.focus_on(focus)
    record(user, "Look.", "Why?", "Because.")
    first = bar.own.steps[0]
    assert (first.place.focus, first.answer) == (focus, "Because.")
    press(user, "Ctrl+J", "Ctrl+P")
    assert "verdict" in scene.focus.hidden
    user.activate()
    press(user, "N", "Ctrl+J", "Ctrl+R")
    place = bar.own.steps[0].place
    assert (place.setup.seed, place.position, place.focus) == (scene.setup.seed, 30, focus)
    user.open("inversion", attempts=9, calm=True)
    user.click(user.window.authoring.editor.replace_answer)
    assert (bar.own.steps[0].reveal.scene, bar.own.steps[0].reveal.position) == ("inversion", 9)
    for _ in range(2):
        user.click(user.window.authoring.editor.undo)
    assert bar.own.steps == (first,)


def test_space_works_at_once_after_a_caption(user):
    user.open("rejection", attempts=0, calm=True)
    user.type(user.page.bind.boxes["target"].edit, "beta(2, 2)")
    user.qtbot.keySequence(user.window, QKeySequence("Ctrl+Return"))
    user.wait()
    press(user, "X", "Return")
    user.activate()
    press(user, "Space")
    assert user.player.clock.playing


def test_a_question_recorded_at_the_start_runs_and_keeps_a_dragged_u(user):
    user.open("inversion", attempts=0, calm=True)
    stage, left = user.page.stage, user.page.stage.frame.x[0] + 0.02
    user.drag(stage, (left, 0.8), (left, 0.6))
    record(user, "", "Where will they fall?")
    press(user, "Ctrl+Shift+M")
    assert user.page.probe.u == pytest.approx(0.6, abs=0.01)
    user.drag(stage, (left, 0.6), (left, 0.3))
    user.play(0.3)
    assert (user.page.probe.u, user.player.run.position) == (pytest.approx(0.3, abs=0.01), 0)
    press(user, "PgDown")
    user.play(0.3)
    assert (user.page.probe.u, user.player.run.position > 9) == (pytest.approx(0.3, abs=0.01), True)


def test_each_thumbnail_is_its_own_steps_picture_and_the_stage_is_left_alone(user):
    user.open("inversion", attempts=7, calm=True)
    user.press("L")
    thumbnails, before = user.window.thumbnails, user.window.stack.bookmarks()
    bare = lesson("").steps[0].place
    faulty = replace(bare, setup=replace(bare.setup, target="(("))
    places = bare, replace(bare, position=2000), faulty
    assert [thumbnails.of(place) for place in places] == [None] * 3
    user.qtbot.waitUntil(lambda: not thumbnails.busy, timeout=60_000)
    green = QColor(theme.colours["accepted"]).getRgb()[:3]
    images = (pixels(thumbnails.of(place).toImage()).astype(int) for place in places[:2])
    none, many = ((np.abs(image - green).max(axis=2) < 20).sum() for image in images)
    assert many > 1000 + none
    assert pixels(thumbnails.of(bare).toImage()).mean(axis=(1, 2)).max() < 200  # no light stripe
    assert thumbnails.of(faulty).isNull()
    assert user.window.stack.bookmarks() == before


def test_a_copy_of_a_bundled_lesson_sets_the_lecturers_own_aside(make_user, tmp_path):
    user = make_user(tmp_path)
    user.open("rejection", attempts=0, calm=True)
    record(user)
    press(user, "Ctrl+J")
    QApplication.clipboard().setText("x" * 900)
    press(user, "Ctrl+V")
    assert "only 600" in user.window.authoring.editor.remark.text()
    mine = user.window.lessons.own
    assert mine.steps[0].caption == "x" * 900
    press(user, "Esc")
    user.activate()
    user.window.lessons.start("box")
    press(user, "Ctrl+Shift+J")
    assert user.window.lessons.own.steps == saved.built_in_lesson("box").steps
    assert [saved.read(path).lesson for path in (tmp_path / "recover").glob("*.json")] == [mine]
    press(user, "Ctrl+Z")
    assert user.window.lessons.own == mine


def test_an_edit_never_turns_the_page_to_an_answer():
    steps = tuple(replace(step, question="?") for step in lesson(*"abc").steps)
    draft = Draft(before := Lesson(steps=steps))
    draft.select(0)
    draft.reword("question", "")
    assert draft.lesson.pages()[page_after_edit(before, 2, draft.lesson)] == (1, False)
    draft.select(1)
    draft.remove()
    assert draft.lesson.pages()[page_after_edit(before, 3, draft.lesson)] == (1, False)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"Keep $x$ if $u\,h(x) \le f(x)$, for $5 or $6", "Keep x if u h(x) ≤ f(x), for $5 or $6"),
        (r"$$\frac{1}{c+1} \cdot e^{-\theta x}$$", "1/(c+1) · e^(-θ x)"),
        (r"$\frac{\sqrt{2}}{\frac{a}{b}}$ and $\frac{a$", r"(√2)/(a/b) and \frac{a"),
    ],
)
def test_the_list_of_steps_spells_out_mathematics(text, words):
    assert in_plain_words(text) == words
