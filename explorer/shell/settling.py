"""Waiting for a window that no one is watching."""

from __future__ import annotations

import time
from typing import Protocol

from PySide6.QtWidgets import QApplication


class _Busy(Protocol):
    @property
    def busy(self) -> bool: ...


def settle(window: _Busy) -> None:
    """Handle events until its workers have all delivered."""
    QApplication.processEvents()
    while window.busy:
        time.sleep(0.002)
        QApplication.processEvents()
    QApplication.processEvents()
