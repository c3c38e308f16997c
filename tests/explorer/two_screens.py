"""Run by test_hall.py, with a sharp laptop and a projector."""

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import QApplication

from explorer.model.bookmarks import Bookmark
from explorer.model.lessons import Lesson, Step
from explorer.shell.settling import settle
from explorer.theme import theme
from explorer.widgets.sketch_pad import SketchPad
from tests.explorer import geometry

LEFT = Qt.MouseButton.LeftButton


def press(user, *keys):
    """On whichever window has the keyboard."""
    for key in keys:
        user.qtbot.keySequence(QApplication.focusWidget(), QKeySequence(key))
        settle(user.window)
        if desk := user.window.hall.desk:
            desk.follow()


def screens_of(*windows):
    return [QGuiApplication.screenAt(window.geometry().center()).name() for window in windows]


@pytest.fixture
def lecturer(user):
    place = Bookmark("rejection", user.window.open("rejection").setup, 40)
    steps = Step(place, "First"), Step(place, "", "How many?", "Seven."), Step(place, "Last")
    user.window.lessons.own = Lesson("Mine", steps)
    press(user, "Ctrl+Shift+M", "F5")
    return user


def test_a_lecture(lecturer, qapp, monkeypatch):
    window = lecturer.window
    check_that_the_desk_sees_ahead_and_works_the_picture(lecturer)
    check_that_unplugging_loses_nothing_and_redraws_sharply(lecturer, qapp, monkeypatch)
    press(lecturer, "Shift+S")
    assert screens_of(window, window.hall.desk) == ["laptop", "projector"]
    press(lecturer, "Esc")
    assert (window.hall.desk, theme.presenting, window.width()) == (None, False, 1280)


def check_that_the_desk_sees_ahead_and_works_the_picture(lecturer):
    window, desk, qtbot = lecturer.window, lecturer.window.hall.desk, lecturer.qtbot
    assert screens_of(window, desk) == ["projector", "laptop"]
    press(lecturer, "PgDown")
    assert window.lessons.prose.accessibleDescription().strip() == "How many?"
    assert desk.answer.prose.accessibleDescription() == "Seven."
    assert desk.coming.prose.accessibleDescription().strip() == "Last"
    for parent, children in geometry.laid_out(desk.centralWidget()):
        assert all(parent.rect().contains(child.geometry()) for child in children)
    press(lecturer, "PgDown")
    assert desk.answer.isHidden()

    press(lecturer, "F")
    qtbot.keyClicks(QApplication.focusWidget(), "beta(2.0, 2)")
    assert (QApplication.activeWindow(), lecturer.scene.setup.target) == (desk, "beta(2.7, 6.3)")
    press(lecturer, "Return")
    assert lecturer.scene.setup.target == "beta(2.0, 2)"
    lecturer.page.bind.boxes["target"].raise_()  # as a long message does
    press(lecturer, "G")
    f, g = (desk.remote.stand_in(box.edit) for box in lecturer.page.bind.boxes.values())
    assert f.x() < g.x()
    qtbot.keyClicks(QApplication.focusWidget(), "uniform(0, 1)")
    press(lecturer, "Return")

    stage, box = lecturer.page.stage, desk.mirror.box
    there = [stage.mapTo(window, QPointF(*stage.frame.pixel(0.8, c))) for c in (1.5, 1.7)]
    start, stop = ((box.topLeft() + p * box.width() / window.width()).toPoint() for p in there)
    qtbot.mousePress(desk.mirror, LEFT, pos=start)
    qtbot.mouseMove(desk.mirror, stop)
    qtbot.mouseRelease(desk.mirror, LEFT, pos=stop)
    settle(window)
    assert lecturer.page.c.envelope.c == pytest.approx(1.7, abs=0.02)

    press(lecturer, "Ctrl+J")
    assert screens_of(window.authoring.editor) == ["laptop"]
    press(lecturer, "Esc")


def check_that_unplugging_loses_nothing_and_redraws_sharply(lecturer, qapp, monkeypatch):
    """Qt's offscreen screens cannot be pulled out, so the app is only told that one was."""
    window, (laptop, projector) = lecturer.window, qapp.screens()
    before = lecturer.scene.bookmark(), window.lessons.page
    press(lecturer, "Shift+F")
    pad = window.hall.desk.findChild(SketchPad)
    for screens, news in (([laptop], qapp.screenRemoved), ([laptop, projector], qapp.screenAdded)):
        monkeypatch.setattr(QGuiApplication, "screens", lambda screens=screens: screens)
        news.emit(projector)
        assert window.hall.desk is None
        settle(window)
        window.grab()
        assert (window.isFullScreen(), window.geometry()) == (True, screens[-1].geometry())
        assert (lecturer.scene.bookmark(), window.lessons.page) == before
        assert (window.hall.desk is not None) == (len(screens) > 1)
        kept = [layer.pixmap for layer in lecturer.page.stage._layers if layer.pixmap]
        assert {each.devicePixelRatio() for each in kept} == {screens[-1].devicePixelRatio()}
        assert (pad.parent(), pad.isVisible()) == (window, True)
    pad.reject()
    window.hall.desk.activateWindow()
    settle(window)
