"""Widgets whose values can be hidden by name, and then show a question mark."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from explorer.model.focus import UNKNOWN, Focus


class Hideable:
    _focus = Focus()

    def names(self) -> Sequence[str]:
        """What the menu and lessons call the things that it shows."""
        return ()

    def focus_on(self, focus: Focus) -> None:
        if focus != self._focus:
            self._focus = focus
            self.retell()

    def retell(self) -> None:
        """Show and speak whatever is not hidden now."""
        raise NotImplementedError

    def told(self, name: str, value: str) -> str:
        return UNKNOWN if value and self._focus.hides_value(name) else value


class Statement(Hideable, QLabel):
    """Words that give a result away."""

    def __init__(self, name: str, role: str = "", veil: str = UNKNOWN) -> None:
        super().__init__()
        self._name, self._words, self._veil = name, "", veil
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setWordWrap(True)

    def names(self) -> Sequence[str]:
        return [self._name]

    def setText(self, text: str) -> None:
        self._words = text
        self.retell()

    def retell(self) -> None:
        is_hidden = self._words and self._focus.hides_value(self._name)
        super().setText(self._veil if is_hidden else self._words)
