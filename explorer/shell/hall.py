"""Presenting in a hall: which screen shows what, the blank screen, the pointer and the pen."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, QRect, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QScreen
from PySide6.QtWidgets import QMainWindow, QWidget

from explorer.scenes.stack import SceneStack
from explorer.shell.blank import Blank
from explorer.shell.desk import Desk
from explorer.shell.ink import Ink, Tool
from explorer.shell.lesson_bar import LessonBar
from explorer.shell.look import Look
from explorer.shell.notices import Notices
from explorer.shell.thumbnails import Thumbnails
from explorer.theme import theme
from explorer.widgets.actions import Action

_BUILT_IN = re.compile(r"eDP|LVDS|DSI|built-?in|colou?r LCD", re.IGNORECASE)
"""What systems call a laptop's own screen."""


def laptop_and_projector(
    screens: Sequence[QScreen], present: QScreen | None
) -> tuple[QScreen, QScreen | None]:
    """The primary screen comes first. One that mirrors the laptop's is no second screen."""
    laptop = next((screen for screen in screens if _BUILT_IN.search(screen.name())), screens[0])
    others = [screen for screen in screens if not screen.geometry().intersects(laptop.geometry())]
    return laptop, present if present in others else next(iter(others), None)


class Hall(QObject):
    """The window itself goes to the projector, so its state never depends on the screens."""

    rearranging = Signal()
    """Windows are about to change screens, so whatever the room must not see has to close."""

    def __init__(
        self,
        window: QMainWindow,
        look: Look,
        stack: SceneStack,
        lessons: LessonBar,
        notices: Notices,
        thumbnails: Thumbnails,
    ) -> None:
        super().__init__(window)
        self._window, self._look, self._notices = window, look, notices
        self.ink, self.blank = Ink(window), Blank(window)
        self.desk: Desk | None = None
        self._new_desk = partial(Desk, window, stack, lessons, thumbnails, self.ink, self.blank)
        self._before: tuple[QRect, bool] | None = None
        """While it fills a screen: where the window was, and whether it was maximized."""
        self._swapped = self._one_screen = False
        self._arranged: list[tuple[QScreen, QRect]] = []
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._arrange)
        look.presented.connect(self._fill_screen)
        lessons.turned.connect(self.ink.erase)
        stack.switched.connect(self.ink.erase)
        app = QGuiApplication.instance()
        assert isinstance(app, QGuiApplication)
        app.screenAdded.connect(self._watch)
        app.screenRemoved.connect(self._screens_changed)
        for screen in app.screens():
            self._watch(screen)

    def _actions(self) -> dict[str, Action]:
        """By the words on their buttons. A clicker's `.` is free only while presenting."""
        blank = "B ." if theme.presenting else "B"
        return {
            "Blank": Action("Blank the screen", blank, partial(self.blank.turn, True)),
            "Pointer": Action("Large pointer", "Shift+L", partial(self.ink.flip, Tool.POINTER)),
            "Pen": Action("Pen", "Shift+P", partial(self.ink.flip, Tool.PEN)),
            "Erase": Action("Erase the pen's marks", "Shift+E", self.ink.erase),
            "Swap screens": Action("Swap the screens", "Shift+S", self.swap),
        }

    def own_actions(self) -> list[Action]:
        one = Action("Present on one screen or two", "Shift+O", self._flip_one_screen)
        return [*self._actions().values(), one]

    def swap(self) -> None:
        if self.desk is None:
            self._notices.say("Swapping is for presenting with a second screen.")
            return
        self._swapped = not self._swapped
        self._arrange()

    def _flip_one_screen(self) -> None:
        self._one_screen = not self._one_screen
        self._arrange()
        if self._before is None:
            how = "one screen" if self._one_screen else "a second screen, if there is one"
            self._notices.say(f"Presenting will use {how}.")

    def cover(self) -> None:
        self.ink.setGeometry(self._window.rect())
        self.blank.setGeometry(self._window.rect())

    def _watch(self, screen: QScreen) -> None:
        screen.geometryChanged.connect(self._screens_changed)
        self._screens_changed()

    def _screens_changed(self) -> None:
        """The desk goes at once, or the system might move it and its answer to the projector."""
        if self._before:
            self._swapped &= len(QGuiApplication.screens()) > 1
            self._put_desk_away()
            self._arranged = []
            self._soon.start()

    def _fill_screen(self, filling: bool) -> None:
        window = self._window
        if filling:
            maximized = window.isMaximized()
            self._before = window.normalGeometry() if maximized else window.geometry(), maximized
            self._arrange()
            return
        self._close()
        if self._before:
            (geometry, maximized), self._before, self._arranged = self._before, None, []
            window.showNormal()
            window.setGeometry(_on_a_screen(geometry))
            if maximized:
                window.showMaximized()
            window.activateWindow()

    def _arrange(self) -> None:
        if self._before is None or not (screens := QGuiApplication.screens()):
            return
        home = QGuiApplication.screenAt(self._before[0].center())
        laptop, projector = laptop_and_projector(screens, home)
        if projector is None or self._one_screen:
            chosen = [home or laptop]
        else:
            chosen = [laptop, projector] if self._swapped else [projector, laptop]
        if (arranged := [(screen, screen.geometry()) for screen in chosen]) == self._arranged:
            return
        self._arranged = arranged
        self._put_desk_away()
        _fill(self._window, chosen[0])
        if len(chosen) > 1:
            self._open_desk(chosen[1])
        (self.desk or self._window).activateWindow()

    def _open_desk(self, screen: QScreen) -> None:
        stop = Action("Stop presenting", "Esc", self._look.toggle_presenting)
        self.desk = self._new_desk(self._actions() | {"Stop": stop})
        self.desk.closing.connect(stop.run)
        self._window.setProperty("desk", self.desk)
        _fill(self.desk, screen)
        self.desk.mirror.setFocus()

    def _put_desk_away(self) -> None:
        self.rearranging.emit()
        if desk := self.desk:
            self.desk = None
            self._window.setProperty("desk", None)
            desk.put_away()

    def _close(self) -> None:
        self._put_desk_away()
        self.blank.turn(False)
        self.ink.take(None)
        self.ink.erase()

    def shut_down(self) -> None:
        self._before = None
        self._close()


def _fill(window: QWidget, screen: QScreen) -> None:
    """A window manager will not move a window that fills a screen, and without one we must."""
    if window.isFullScreen() or window.isMaximized():
        window.showNormal()
    window.setScreen(screen)
    window.setGeometry(screen.geometry())
    window.showFullScreen()


def _on_a_screen(geometry: QRect) -> QRect:
    """Its own may have been unplugged."""
    if QGuiApplication.screenAt(geometry.center()):
        return geometry
    room = QGuiApplication.primaryScreen().availableGeometry()
    moved = QRect(room.topLeft(), geometry.size().boundedTo(room.size()))
    moved.moveCenter(room.center())
    return moved
