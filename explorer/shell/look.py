"""How the window looks: light or dark, its scale, and whether it is presenting."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QMainWindow

from explorer.shell.files import Files
from explorer.theme import SMALLEST_TYPE, Style, theme
from explorer.widgets.actions import Action
from explorer.widgets.keys import Key

_DESIGN_SIZE = (1280, 720)
"""The window size at which the theme's scale is 1."""
_BACK_ROW = 0.025
"""The smallest type for an audience, as a share of the screen's height."""
_MOST_ZOOM = 6
_KEPT = {"dark": "dark", "reduced_motion": "calm"}
"""The settings that last from one start to the next, with their keys in the settings file."""


class Look(QObject):
    presented = Signal(bool)
    """On starting or stopping, with whether the window is now to fill a screen."""

    def __init__(self, window: QMainWindow, files: Files) -> None:
        super().__init__(window)
        self._window, self._files = window, files
        self._zoom = 0
        self._dark_at_desk = False
        self._style = Style(
            dark=files.setting("dark") == "yes",
            reduced_motion=files.setting(_KEPT["reduced_motion"]) == "yes",
        )
        self._applied: Style | None = None
        self._rest = QTimer(window, singleShot=True, interval=120)
        self._rest.timeout.connect(self.apply)

    def own_actions(self) -> list[Action]:
        return [
            Action("Present", Key.PRESENT, self.present),
            Action("Hide or show the controls", "F6 Shift+K", partial(self.flip, "bare")),
            Action("Light or dark", Key.THEME, partial(self.flip, "dark")),
            Action("Reduce motion", "F7 Ctrl+Shift+K", partial(self.flip, "reduced_motion")),
            Action("Larger", "Ctrl++ Ctrl+=", lambda: self.zoom(self._zoom + 1)),
            Action("Smaller", "Ctrl+-", lambda: self.zoom(self._zoom - 1)),
            Action("Usual size", "Ctrl+0", partial(self.zoom, 0)),
        ]

    def flip(self, name: str) -> None:
        value = not getattr(self._style, name)
        if name in _KEPT and not (name == "dark" and self._style.presenting):
            self._files.set(_KEPT[name], "yes" if value else "no")
        self._style = replace(self._style, **{name: value})
        self.apply()

    def zoom(self, steps: int) -> None:
        self._zoom = max(min(steps, _MOST_ZOOM), -_MOST_ZOOM // 2)
        self.apply()

    def present(self) -> None:
        """It never stops, for a clicker's one button sends F5 and Esc by turns, whatever is on."""
        if not self._style.presenting:
            self.toggle_presenting()

    def toggle_presenting(self, full_screen: bool = True) -> None:
        starting = not self._style.presenting
        dark, self._dark_at_desk = self._dark_at_desk and not starting, self._style.dark
        self._style = replace(self._style, presenting=starting, bare=starting, dark=dark)
        self.presented.emit(starting and full_screen)
        self.apply()

    def apply_soon(self) -> None:
        """Restyling is slow, so it waits for a dragged corner to rest."""
        self._rest.start()

    def apply(self) -> None:
        window = self._window
        style = replace(self._style, scale=self._scale() * 1.1**self._zoom)
        if style != self._applied:
            self._applied = style
            theme.use(style)
            window.setPalette(theme.palette())

    def _scale(self) -> float:
        width, height = self._window.width(), self._window.height()
        if self._style.presenting and self._style.bare:
            return math.ceil(_BACK_ROW * height) / SMALLEST_TYPE
        fit = min(width / _DESIGN_SIZE[0], height / _DESIGN_SIZE[1])
        return round(20 * min(fit, 1 + 0.8 * (fit - 1)) - 0.3) / 20
