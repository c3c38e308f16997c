"""The main window: the rail of scenes, the menus, and the clock that drives the open scene."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QResizeEvent
from PySide6.QtWidgets import QLayout, QMainWindow, QMenu, QWidget

from explorer.model.assets import asset
from explorer.model.bookmarks import Bookmark
from explorer.model.catalogue import SCENES
from explorer.model.saved import is_saved
from explorer.scenes.keys import playback_actions, scene_actions
from explorer.scenes.stack import AnyScene, SceneStack
from explorer.shell.authoring import Authoring
from explorer.shell.exports import Exports
from explorer.shell.files import Files
from explorer.shell.hall import Hall
from explorer.shell.lesson_bar import LessonBar
from explorer.shell.look import Look
from explorer.shell.notices import Notices
from explorer.shell.pinning import Pinning
from explorer.shell.thumbnails import Thumbnails
from explorer.theme import theme
from explorer.widgets.actions import Action, ShortcutSheet, fill_menu, filled_when_shown
from explorer.widgets.controls import Button, KeyClaims, Toggle, column, holding, row
from explorer.widgets.keys import Key, scene_key, tip
from explorer.widgets.lectern import lectern, pop_up
from explorer.widgets.task import Task
from explorer.widgets.worker import Worker

_MENUS = {"File": "&File", "Edit": "&Edit", "View": "&View", "Go": "&Go", "Play": "&Play"}
_MENUS |= {"Scene": "&Scene", "Working": "&Working", "Lesson": "&Lesson", "Present": "P&resent"}
_PIN, _DETAILS, _FOCUS, _HELP = "K", "D", "Z", "? F1"


class Window(QMainWindow):
    """Settings and the last state are kept in `folder`, if there is one."""

    def __init__(self, folder: Path | None = None) -> None:
        super().__init__()
        self.setWindowTitle("Sampling Explorer")
        self.setWindowIcon(QIcon(str(asset("icon.svg"))))
        self.setAcceptDrops(True)
        self.stack, self.notices = SceneStack(), Notices(self)
        self.lessons = LessonBar(self.stack, self.notices)
        self.files = Files(self.stack, self.lessons, self.notices, folder)
        self.exports = Exports(self.stack, self.lessons, self.notices)
        self.pinning = Pinning(self.stack, self.notices)
        self.look = Look(self, self.files)
        self.thumbnails = Thumbnails(self)
        self.authoring = Authoring(self.stack, self.lessons, self.files, self.thumbnails)
        self.hall = Hall(self, self.look, self.stack, self.lessons, self.notices, self.thumbnails)
        self.hall.rearranging.connect(self.authoring.close)
        KeyClaims(self)
        self._make_menus()
        self._rail = self._make_rail()
        page = column(self.lessons, (self.stack, 1), self.exports, spacing=0)
        self.setCentralWidget(holding(row(self._rail, (page, 1), spacing=0)))
        # The theme shrinks with the window, so the widgets' present sizes must not stop it.
        self.setMinimumSize(900, 520)
        if layout := self.layout():
            layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self.stack.switched.connect(self._on_switch)
        self.stack.refocused.connect(self._show_tabs)
        self.stack.failed.connect(self.notices.report)
        self.stack.said.connect(self.notices.say)
        theme.changed.connect(self._restyle)
        self._last_tick = self._remembered = time.perf_counter()
        self.timer = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self.timer.timeout.connect(self._tick)
        self.timer.start()

    def _make_menus(self) -> None:
        # A Mac's own menu bar would take its keys from every window, the lesson editor among them.
        self.menuBar().setNativeMenuBar(False)
        self._menus = {name: self.menuBar().addMenu(title) for name, title in _MENUS.items()}
        self._recent = filled_when_shown(QMenu("Open recent", self.menuBar()), self.files.recent)
        self._recover = filled_when_shown(QMenu("Recover", self.menuBar()), self.files.recoverable)
        self._focus_menu = QMenu("Show", self.menuBar())
        self._spotlight_menu = QMenu("Spotlight", self.menuBar())
        self._course = filled_when_shown(QMenu("Lessons", self.menuBar()), self.lessons.choices)

    def _make_rail(self) -> QWidget:
        self._tabs = {name: Toggle(name.capitalize(), partial(self.open, name)) for name in SCENES}
        self._theme_button = Button(
            "Dark", partial(self.look.flip, "dark"), tip("Light or dark", Key.THEME)
        )
        self._course_button = Button(
            "Lessons ▸", self.choose_lesson, tip("Choose a lesson", Key.LESSONS)
        )
        self._details = Toggle(
            "Details", self.flip_details, tip("The other plots and cards", _DETAILS)
        )
        self._working = Toggle("Working", lambda: self.scene.explaining.flip())
        rail = column(
            *self._tabs.values(),
            (None, 1),
            self._course_button,
            self._working,
            self._details,
            Button("Show ▸", self.choose_focus, tip("Show, hide or spotlight any part", _FOCUS)),
            Button("Pin run", self.pinning.pin, tip("Pin this run in the compare scene", _PIN)),
            Button(
                "Present",
                self.look.toggle_presenting,
                tip("Full screen, for an audience", Key.PRESENT),
            ),
            (None, 4),
            self._theme_button,
            Button("Shortcuts", self.show_shortcuts, tip("Keyboard shortcuts", _HELP)),
            spacing=2,
        )
        rail.setContentsMargins(6, 10, 6, 10)
        return holding(rail, "rail")

    @property
    def scene(self) -> AnyScene:
        return self.stack.scene

    @property
    def busy(self) -> bool:
        return self.scene.busy or Worker.any_busy_in(self)

    def open(self, name: str, **fields: object) -> AnyScene:
        """Show a scene as it was left; or afresh, with these `fields` in its set-up."""
        scene = (
            self.stack.visit(Bookmark.opening(name, **fields)) if fields else self.stack.open(name)
        )
        self._show_tabs()
        return scene

    def actions_by_menu(self) -> dict[str, list[Action]]:
        edit = [
            Action("Undo", Key.UNDO, self.stack.undo),
            Action("Redo", Key.REDO, self.stack.redo),
            Action("Pin this run", _PIN, self.pinning.pin),
        ]
        view = [
            Action("The other plots and cards", _DETAILS, self.flip_details),
            Action("Show, hide or spotlight…", _FOCUS, self.choose_focus),
            Action("Hide and spotlight nothing", "Shift+Z", self.clear_focus),
            Action("Cancel, dismiss or leave", Key.CANCEL, self.escape),
            Action("Keyboard shortcuts", _HELP, self.show_shortcuts),
        ]
        leave = Action("Quit", "Ctrl+Q", self.close)
        return {
            "File": [*self.files.own_actions(), *self.exports.file_actions(), leave],
            "Edit": edit + self.exports.copy_actions(),
            "View": self.look.own_actions() + view,
            "Present": self.hall.own_actions(),
            "Go": [
                Action(name.capitalize(), scene_key(name), partial(self.open, name))
                for name in SCENES
            ],
            "Play": playback_actions(self.scene),
            "Scene": scene_actions(self.scene),
            "Working": [*self.scene.explaining.actions.values()],
            "Lesson": [
                Action("Choose a lesson", Key.LESSONS, self.choose_lesson),
                *self.lessons.own_actions(),
                *self.authoring.own_actions(),
            ],
        }

    def _on_switch(self) -> None:
        self._show_tabs()
        for title, actions in self.actions_by_menu().items():
            if title in ("Play", "Scene", "Working", "Present") or self._menus[title].isEmpty():
                fill_menu(self._menus[title], actions)
                self.addActions(self._menus[title].actions())  # they work with the menus away too
                if title == "File":
                    self._menus[title].insertMenu(self._menus[title].actions()[1], self._recent)
                    self._menus[title].insertMenu(self._menus[title].actions()[2], self._recover)

    def _show_tabs(self) -> None:
        for name, tab in self._tabs.items():
            tab.setChecked(name == self.scene.name)
        self._details.setChecked(self.scene.focus.details)
        self._working.setChecked(self.scene.focus.working)
        self._working.setToolTip(self.scene.explaining.actions["flip"].tip)

    def flip_details(self) -> None:
        self.scene.focus_on(self.scene.focus.with_details_flipped())

    def clear_focus(self) -> None:
        self.scene.focus_on(replace(self.scene.focus, hidden=(), spotlit=()))

    def choose_focus(self) -> None:
        scene, menu = self.scene, self._focus_menu
        scene.page.focusing.fill_menu(menu, scene.focus, scene.focus_on, spotlight=False)
        scene.page.focusing.fill_menu(self._spotlight_menu, scene.focus, scene.focus_on, True)
        menu.insertMenu(menu.actions()[0], self._spotlight_menu)
        pop_up(menu, self.stack)

    def choose_lesson(self) -> None:
        pop_up(self._course, self.stack)
        self._course.setActiveAction(self._course.actions()[0])

    def show_shortcuts(self) -> None:
        ShortcutSheet(lectern(self), self.actions_by_menu()).open()

    def escape(self) -> None:
        running = [task for task in self.findChildren(Task) if task.isVisible()]
        if running:
            running[0].cancel()
        elif self.notices.isVisible():
            self.notices.hide()
        elif self.hall.ink.tool:
            self.hall.ink.take(None)
        elif theme.presenting:
            self.look.toggle_presenting()
        self.scene.layout.setFocus()

    def _restyle(self) -> None:
        for part in (
            self._rail,
            self.menuBar(),
            self.notices,
            self.notices.toast,
            self.lessons,
            self.exports,
        ):
            theme.dress(part)
        if self.stack.scenes:
            theme.dress(self.scene.layout)
            self._on_switch()  # presenting moves a key
        self._theme_button.setText("Light" if theme.dark else "Dark")
        self._rail.setVisible(not theme.bare)
        self.menuBar().setVisible(not theme.bare)

    def _tick(self) -> None:
        now = time.perf_counter()
        elapsed, self._last_tick = now - self._last_tick, now
        if self.stack.scenes and self.hall.blank.isHidden():
            self.scene.tick(min(elapsed, 0.1))
            if now > self._remembered + 0.4:
                self._remembered = now
                self.stack.remember()

    def open_path(self, path: Path) -> None:
        """A saved file; or else data, for the compare scene if it is on show, or the posterior."""
        if is_saved(path):
            self.files.open(path)
        else:
            self.open("compare" if self.scene.name == "compare" else "posterior").page.open_data(
                path
            )

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            self.open_path(Path(paths[0]))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.look.apply_soon() if event.spontaneous() and self.isVisible() else self.look.apply()
        self.notices.place()
        self.hall.cover()
        super().resizeEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        """With no one holding the keys, Qt would hand them to the first button on coming back."""
        is_activation = event.type() == QEvent.Type.ActivationChange
        if is_activation and self.stack.scenes and self.focusWidget() is None:
            self.scene.layout.setFocus()
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.close():
            event.ignore()
            return
        self.timer.stop()
        self.hall.shut_down()
        self.thumbnails.close()
        self.stack.shut_down()
        for worker in self.findChildren(Worker):
            worker.close()
        super().closeEvent(event)
