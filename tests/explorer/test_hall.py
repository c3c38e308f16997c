"""Presenting: clickers, the pointer and the pen, and a laptop with a projector beside it."""

import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QColor

from explorer.model.bookmarks import Bookmark
from explorer.model.lessons import Lesson, Step
from explorer.shell.hall import laptop_and_projector
from explorer.theme import theme
from tests.explorer.conftest import pixels

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def lecturer(user):
    user.open("rejection", attempts=0, calm=True)
    user.window.lessons.own = Lesson("Mine", (Step(Bookmark("rejection", user.scene.setup)),) * 3)
    user.press("Ctrl+Shift+M", "F5")
    return user


def test_a_clicker_blanks_and_wakes_without_doing_anything_else(lecturer):
    window, clock = lecturer.window, lecturer.player.clock
    clock.playing, speed = True, clock.speed
    for blanking, waking in ((".", "PgDown"), ("B", "."), (".", "Shift+F5"), ("B", "Esc")):
        lecturer.press(blanking)
        assert pixels(window.grab().toImage()).max() == 0
        phase = clock.phase
        window._tick()
        assert clock.phase == phase
        lecturer.press(waking)
        assert (window.hall.blank.isVisible(), window.lessons.page) == (False, 0)
        assert (clock.speed, theme.presenting) == (speed, True)
    lecturer.press("B")
    lecturer.click(lecturer.player.transport.play)
    assert (window.hall.blank.isVisible(), clock.playing) == (False, True)
    lecturer.press(">", ">", "<")
    assert clock.speed == pytest.approx(speed * 10**0.5)
    lecturer.press("Esc", ".")
    assert (window.hall.blank.isVisible(), clock.speed) == (False, pytest.approx(speed * 10))


def test_a_clickers_start_button_keeps_the_place(lecturer):
    lecturer.press("PgDown")
    for key in ("F5", "Shift+F5", "Esc", "Esc", "Shift+F5", "Esc", "F5"):
        lecturer.press(key)
        assert (lecturer.window.isFullScreen(), lecturer.window.lessons.page) == (key != "Esc", 1)


def test_the_pen_and_the_pointer_are_cleared_by_the_next_step(lecturer):
    def inked():
        image = pixels(window.grab(QRect(150, 250, 300, 100)).toImage())
        return (image == QColor(theme.colours["fault"]).getRgb()[:3]).all(axis=2).sum()

    window, qtbot = lecturer.window, lecturer.qtbot
    lecturer.press("Shift+P")
    ink = window.childAt(200, 300)
    qtbot.mousePress(ink, LEFT, pos=QPoint(200, 300))
    qtbot.mouseMove(ink, QPoint(400, 300))
    qtbot.mouseRelease(ink, LEFT, pos=QPoint(400, 300))
    lecturer.press("Esc")
    assert (theme.presenting, window.childAt(200, 300) is ink, inked() > 600) == (True, False, True)
    qtbot.mouseMove(window.windowHandle(), QPoint(310, 300))
    assert lecturer.page.stage.pointer
    lecturer.press("PgDown", "Shift+L")
    assert inked() == 0
    qtbot.mouseMove(window.windowHandle(), QPoint(300, 300))
    assert (inked() > 400, lecturer.page.stage.pointer) == (True, None)
    lecturer.press("PgDown")
    assert inked() == 0


def screen(name, left):
    return SimpleNamespace(name=lambda: name, geometry=lambda: QRect(left, 0, 1000, 700))


def test_the_laptop_is_told_from_the_projector():
    laptop, projector, third = screen("eDP-1", 0), screen("HDMI-1", 1000), screen("DP-2", 2000)
    assert laptop_and_projector([projector, laptop], projector) == (laptop, projector)
    assert laptop_and_projector([laptop, projector, third], third) == (laptop, third)
    assert laptop_and_projector([third, projector], third) == (third, projector)
    assert laptop_and_projector([laptop, screen("a mirror of it", 0)], laptop) == (laptop, None)


def test_with_two_screens(tmp_path):
    """Qt learns of its screens as it starts, so these tests need a process of their own."""
    laptop = {"name": "laptop", "x": 0, "width": 1440, "height": 840, "logicalDpi": 120}
    projector = {"name": "projector", "x": 1440, "width": 960, "height": 540, "logicalDpi": 96}
    (tmp_path / "screens.json").write_text(json.dumps({"screens": [laptop, projector]}))
    root = Path(__file__).parents[2]
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-qx", root / "tests/explorer/two_screens.py"],
        cwd=tmp_path,  # for a drive's colon would end the option
        env=os.environ
        | {"QT_QPA_PLATFORM": "offscreen:configfile=screens.json", "PYTHONPATH": str(root)},
        capture_output=True,
        encoding="utf-8",
        timeout=200,
    )
    assert result.returncode == 0, result.stdout + result.stderr
