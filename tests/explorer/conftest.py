import gc
import typing

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QImage, QKeySequence
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMenu

from explorer.application import Application
from explorer.launch import settle
from explorer.model.catalogue import setup_type
from explorer.model.focus import Focus
from explorer.theme import standardise
from explorer.window import Window


class User:
    """Real keys and clicks, with time passing only when a test says so."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window

    @property
    def scene(self):
        return self.window.scene

    @property
    def page(self):
        return self.scene.page

    @property
    def player(self):
        return self.scene.player

    def wait(self):
        """Until the model has come, and all that the pictures and the cards ask for is counted."""
        for _ in range(2):
            settle(self.window)
            self.player.touch()
            self.scene.tick(0.0)
            while self.player.is_catching_up and not self.scene.error:
                self.scene.tick(1.0 if self.player.stop_at else 0.0)
            self.window.grab()
        self.window.stack.remember()

    def open(self, name, attempts=2000, calm=False, **fields):
        """With all its plots and cards on show, unless `calm`."""
        self.window.open(name, **fields)
        self.wait()
        if not calm:
            self.scene.focus_on(Focus(details=True))
        self.go_to(attempts)
        return self.scene

    def go_to(self, attempts):
        self.player.go_to(attempts)
        self.wait()

    def figures(self, card):
        """A card's rows, by their names."""
        return {name: values for name, *values in card.figures.rows}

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
        QApplication.processEvents()  # off screen, a list of suggestions takes the keys, and late
        self.qtbot.keyClick(edit, Qt.Key.Key_Return)
        self.wait()

    def drag(self, plot, start, stop):
        """In data coordinates. A drag that goes nowhere is a click."""
        a, b = (QPointF(*plot.frame.pixel(*point)).toPoint() for point in (start, stop))
        self.qtbot.mousePress(plot, Qt.MouseButton.LeftButton, pos=a)
        if a != b:
            self.qtbot.mouseMove(plot, b)
        self.qtbot.mouseRelease(plot, Qt.MouseButton.LeftButton, pos=b)
        self.wait()

    def choose_file(self, path):
        (dialog,) = [d for d in self.window.findChildren(QFileDialog) if d.isVisible()]
        edit = dialog.findChild(QLineEdit, "fileNameEdit")
        edit.setText(str(path))
        self.qtbot.keyClick(edit, Qt.Key.Key_Return)
        self.activate()

    def activate(self):
        """Without a window manager, nothing hands the keyboard back after a dialog."""
        self.window.activateWindow()
        self.wait()

    def drop(self, path, on=None):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        how = (
            Qt.DropAction.CopyAction,
            data,
            Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier,
        )
        on = on or self.window
        place = on.rect().center()
        try:
            entering = QDragEnterEvent(QPointF(place), *how)
        except TypeError:  # an older Qt has only the form that a newer one deprecates
            entering = QDragEnterEvent(place, *how)
        for event in (entering, QDropEvent(QPointF(place), *how)):
            QApplication.sendEvent(on, event)
        self.wait()

    def fault(self):
        """The message on show, which is then dismissed."""
        assert self.window.notices.isVisible()
        self.press("Esc")
        return self.window.notices.fault.text()

    def play(self, seconds):
        for _ in range(round(seconds * 10)):
            self.scene.tick(0.1)
            self.window.grab()


def first_submenu(menu):
    """PySide 6.9 takes what `QAction.menu` returns for the action's own, and drops it with that."""
    first = menu.actions()[0]
    menus = menu.parent().findChildren(QMenu)
    return next((each for each in menus if each.menuAction() is first), None)


def modes_of(scene):
    """The fields that open each of its modes, and quickly."""
    hints = typing.get_type_hints(setup_type(scene))
    quick = {name: value for name, value in (("draws", 100), ("repeats", 100)) if name in hints}
    return [{"mode": mode} | quick for mode in typing.get_args(hints.get("mode"))] or [{}]


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].copy()


@pytest.fixture(scope="module", autouse=True)
def collecting_on_this_thread_only():
    """As the app does: a Qt object that is collected on a worker's thread can crash."""
    gc.disable()
    yield
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.enable()


@pytest.fixture(scope="session")
def qapp_cls():
    return Application


@pytest.fixture(scope="session")
def qapp(qapp):
    standardise(qapp)
    return qapp


@pytest.fixture
def make_user(qtbot, qapp):
    def make(folder=None, size=(1280, 720)):
        window = Window(folder)
        window.timer.stop()
        qtbot.addWidget(window)
        window.resize(*size)
        with qtbot.waitActive(window):
            window.show()
        windows.append(window)
        return User(qtbot, window)

    windows = []
    yield make
    for window in windows:
        assert window.notices.isHidden(), window.notices.fault.text()


@pytest.fixture
def user(make_user):
    return make_user()
