"""The main window: the rail of scenes, the menus, and the clock that drives the open scene."""

from __future__ import annotations

import time
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QIcon, QResizeEvent
from PySide6.QtWidgets import QLayout, QMainWindow, QStackedWidget

from explorer.model.assets import asset
from explorer.model.catalogue import SCENES
from explorer.scenes import catalogue
from explorer.scenes.base import Scene
from explorer.widgets.actions import Action, ShortcutSheet, fill_menu
from explorer.widgets.controls import Button, Toggle, column, holding, label, row
from explorer.widgets.theme import theme

_DESIGN_SIZE = (1280, 720)
"""The window size at which the theme's scale is 1."""


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Sampling Explorer")
        self.setWindowIcon(QIcon(str(asset("icon.svg"))))
        self.scenes: dict[str, Scene] = {}
        self._stack = QStackedWidget()
        self._tabs = {name: Toggle(name.capitalize(), partial(self.open, name)) for name in SCENES}
        self._theme_button = Button("Dark", self.toggle_theme, "Light or dark (L)")
        rail = column(
            *self._tabs.values(),
            None,
            self._theme_button,
            Button("Shortcuts", self.show_shortcuts, "?"),
            spacing=2,
        )
        rail.setContentsMargins(6, 10, 6, 10)
        self.notice = label(role="fault", wrap=True)
        banner = row((self.notice, 1), Button("Dismiss", lambda: self.banner.hide()))
        banner.setContentsMargins(14, 6, 14, 6)
        self.banner = holding(banner)
        self.banner.hide()
        self.setCentralWidget(
            holding(
                row(
                    holding(rail, "rail"),
                    (column(self.banner, (self._stack, 1), spacing=0), 1),
                    spacing=0,
                )
            )
        )
        self._menus = {
            title: self.menuBar().addMenu(f"&{title}") for title in ("App", "Play", "Scene")
        }
        # The theme shrinks with the window, so the widgets' present sizes must not stop it.
        self.setMinimumSize(900, 560)
        if layout := self.layout():
            layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self._last_tick = time.perf_counter()
        self.timer = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self.timer.timeout.connect(self._tick)
        self.timer.start()
        self._restyle(theme.dark, theme.scale)

    @property
    def scene(self) -> Scene:
        current = self._stack.currentWidget()
        assert isinstance(current, Scene)
        return current

    def open(self, name: str, **fields: Any) -> Scene:
        """Show a scene. `fields` replace those of its opening set-up."""
        if name not in self.scenes:
            scene = self.scenes[name] = catalogue.create(name)
            scene.failed.connect(self.report)
            self._stack.addWidget(scene)
            scene.load(type(scene.setup)(**fields))
        self._stack.setCurrentWidget(self.scenes[name])
        self.scene.setFocus()
        for key, tab in self._tabs.items():
            tab.setChecked(key == name)
        for title, actions in self.actions_by_menu().items():
            fill_menu(self._menus[title], actions)
        return self.scene

    def actions_by_menu(self) -> dict[str, list[Action]]:
        scenes = [
            Action(name.capitalize(), f"Ctrl+{i}", partial(self.open, name))
            for i, name in enumerate(SCENES, 1)
        ]
        own = [
            Action("Light or dark", "L", self.toggle_theme),
            Action("Keyboard shortcuts", "? F1", self.show_shortcuts),
            Action("Quit", "Ctrl+Q", self.close),
        ]
        return {
            "App": scenes + own,
            "Play": self.scene.playback_actions(),
            "Scene": self.scene.scene_actions(),
        }

    def report(self, message: str) -> None:
        self.notice.setText(message)
        self.banner.show()

    def show_shortcuts(self) -> None:
        sheet = ShortcutSheet(self, self.actions_by_menu())
        sheet.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        sheet.open()

    def toggle_theme(self) -> None:
        self._restyle(not theme.dark, theme.scale)

    def _restyle(self, dark: bool, scale: float) -> None:
        theme.use(dark, scale)
        self.setPalette(theme.palette())
        self.setStyleSheet(theme.style_sheet())
        self._theme_button.setText("Light" if dark else "Dark")

    def _tick(self) -> None:
        now = time.perf_counter()
        elapsed, self._last_tick = now - self._last_tick, now
        if self.scenes:
            self.scene.tick(min(elapsed, 0.1))

    def resizeEvent(self, event: QResizeEvent) -> None:
        fit = min(self.width() / _DESIGN_SIZE[0], self.height() / _DESIGN_SIZE[1])
        scale = round(20 * min(fit, 1 + 0.8 * (fit - 1)) - 0.3) / 20
        if scale != theme.scale:
            self._restyle(theme.dark, scale)
        super().resizeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.timer.stop()
        for scene in self.scenes.values():
            scene.shut_down()
        super().closeEvent(event)
