import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence

from explorer.launch import settle
from explorer.widgets.theme import theme
from explorer.window import Window


class User:
    """Real keys and clicks, with time passing only when a test says so."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window

    @property
    def scene(self):
        return self.window.scene

    def wait(self):
        settle(self.scene)
        self.scene.tick(0.0)
        while self.scene.run and self.scene.run.is_behind():
            self.scene.tick(0.0)
        self.scene.show_figures() if self.scene.model else None
        self.window.grab()

    def open(self, name, attempts=2000, **fields):
        self.window.open(name, **fields)
        self.wait()
        self.scene.go_to(attempts)
        self.wait()
        return self.scene

    def press(self, *keys):
        for key in keys:
            self.qtbot.keySequence(self.window.focusWidget() or self.window, QKeySequence(key))
            self.wait()

    def click(self, widget):
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton)
        self.wait()

    def type(self, edit, text):
        self.qtbot.mouseClick(edit, Qt.MouseButton.LeftButton)
        edit.selectAll()
        self.qtbot.keyClicks(edit, text)
        self.qtbot.keyClick(edit, Qt.Key.Key_Return)
        self.wait()

    def drag(self, plot, start, stop):
        """In data coordinates. A drag that goes nowhere is a click."""
        a, b = (plot.frame.pixel(*point).toPoint() for point in (start, stop))
        self.qtbot.mousePress(plot.viewport(), Qt.MouseButton.LeftButton, pos=a)
        if a != b:
            self.qtbot.mouseMove(plot.viewport(), b)
        self.qtbot.mouseRelease(plot.viewport(), Qt.MouseButton.LeftButton, pos=b)
        self.wait()

    def play(self, seconds):
        for _ in range(round(seconds * 10)):
            self.scene.tick(0.1)
            self.window.grab()


@pytest.fixture
def user(qtbot, qapp):
    qapp.setStyle("Fusion")
    theme.use(dark=False, scale=1.0)
    window = Window()
    window.timer.stop()
    qtbot.addWidget(window)
    window.resize(1280, 720)
    with qtbot.waitActive(window):
        window.show()
    yield User(qtbot, window)
    assert not window.banner.isVisible(), window.notice.text()
