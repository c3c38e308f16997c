"""The application object, to which macOS sends the files that are opened from the Finder."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QEvent
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication


class Finder:
    """Holds the files that come before there is a window to open them in."""

    def __init__(self, command_line: Sequence[str]) -> None:
        self._echoes = {os.path.abspath(word) for word in command_line}
        """Cocoa sends the process's own arguments as files too, the starting script among them."""
        self._waiting: list[Path] = []
        self._open: Callable[[Path], object] = self._waiting.append

    def receive(self, name: str) -> None:
        if (path := os.path.abspath(name)) in self._echoes:
            self._echoes.remove(path)
        else:
            self._open(Path(path))

    def deliver_to(self, open_path: Callable[[Path], object]) -> None:
        self._open = open_path
        while self._waiting:
            open_path(self._waiting.pop(0))


class Application(QApplication):
    def __init__(self, arguments: Sequence[str]) -> None:
        self.finder = Finder(sys.orig_argv[1:])
        super().__init__(arguments)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.finder.receive(event.file())
            return True
        return super().event(event)
