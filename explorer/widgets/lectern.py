"""Where menus and dialogs open: in front of the lecturer, and never on a separate projector."""

from __future__ import annotations

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QWidget


def lectern(widget: QWidget) -> QWidget:
    """The window that it is in; or the desk, if that window has one on another screen."""
    window = widget.window()
    return window.property("desk") or window


def pop_up(menu: QMenu, anchor: QWidget, offset: QPoint | None = None) -> None:
    front = lectern(anchor)
    if front.property("scale"):
        menu.setStyleSheet(front.styleSheet())
        menu.aboutToHide.connect(
            lambda: menu.setStyleSheet(""), Qt.ConnectionType.SingleShotConnection
        )
    anchor = anchor if anchor.window() is front and anchor.isVisible() else front
    menu.popup(anchor.mapToGlobal(offset or QPoint()))
