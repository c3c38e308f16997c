"""A black screen, which the next key or click takes away without doing anything else."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QWidget

_MODIFIERS = Qt.Key.Key_Shift, Qt.Key.Key_Control, Qt.Key.Key_Alt, Qt.Key.Key_Meta
"""A clicker sends Shift on its way to Shift+F5, and that is one press."""


class Blank(QWidget):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window, styleSheet="background: black", accessibleName="Blank screen")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setCursor(Qt.CursorShape.BlankCursor)
        self.hide()

    def turn(self, on: bool) -> None:
        """It watches the whole app, and so the lecturer's own screen too."""
        self.setGeometry(self.window().rect())
        self.setVisible(on)
        self.raise_()
        if app := QApplication.instance():
            app.installEventFilter(self) if on else app.removeEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if isinstance(event, QKeyEvent):
            is_meant = not (event.isAutoRepeat() or event.key() in _MODIFIERS)
            wakes = is_meant and kind == QEvent.Type.KeyPress
        elif isinstance(event, QMouseEvent | QWheelEvent):
            wakes = kind == QEvent.Type.MouseButtonRelease
        else:
            return False
        if wakes:
            self.turn(False)
        event.accept()  # which is how a key is kept from being a shortcut
        return True
