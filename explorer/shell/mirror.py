"""What the room sees, on the lecturer's own screen, where the mouse acts on it all the same."""

from __future__ import annotations

import time

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, QSizeF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QSizePolicy, QWidget
from shiboken6 import isValid

from explorer.shell.ink import Ink
from explorer.theme import theme

_QUICKEST_MS, _SHARE = 40, 0.2
"""Copying the window takes at most this share of the time, for the room comes first."""


class Mirror(QWidget):
    clicked = Signal()

    def __init__(self, source: QWidget, ink: Ink) -> None:
        super().__init__()
        self._ink = ink
        self._source, self._picture, self._is_stale = source, QPixmap(), True
        self._under: QWidget | None = None
        self._words = ""
        self.setAccessibleName("What the room sees")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        source.installEventFilter(self)
        self._timer = QTimer(self, interval=_QUICKEST_MS)
        self._timer.timeout.connect(self.copy)
        self._timer.start()

    @property
    def box(self) -> QRectF:
        size = QSizeF(self._source.size()).scaled(self.size(), Qt.AspectRatioMode.KeepAspectRatio)
        return QRectF(QPointF((self.width() - size.width()) // 2, 0), size)

    def say(self, words: str) -> None:
        """Over the picture, to the lecturer alone."""
        if words != self._words:
            self._words = words
            self.update()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        self._is_stale |= event.type() in (QEvent.Type.UpdateRequest, QEvent.Type.Resize)
        return False

    def copy(self) -> None:
        size = (self.box.size() * self.devicePixelRatioF()).toSize()
        if self.isVisible() and (self._is_stale or size != self._picture.size()):
            start, self._is_stale = time.thread_time(), False
            how = Qt.AspectRatioMode.IgnoreAspectRatio, Qt.TransformationMode.SmoothTransformation
            self._picture = self._source.grab().scaled(size, *how)
            cost = time.thread_time() - start
            self._timer.setInterval(max(_QUICKEST_MS, round(1000 * cost / _SHARE)))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            box = self.box.toRect()
            painter.drawPixmap(box, self._picture)
            painter.setPen(theme.colour("muted"))
            painter.drawRect(box.adjusted(1, 1, -1, -1))
            painter.setPen(Qt.GlobalColor.white)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self._words)

    def _aim(self, position: QPointF, is_held: bool = False) -> tuple[QPointF, QPointF]:
        """Find the widget there, unless one is held; and the place on it, and on the desktop."""
        spot = (position - self.box.topLeft()) * (self._source.width() / self.box.width())
        if not (is_held and self._under and isValid(self._under)):
            self._move_onto(self._source.childAt(spot.toPoint()))
        self._ink.point_at(spot)
        there = self._source.mapToGlobal(spot)
        return self._under.mapFromGlobal(there) if self._under else spot, there

    def _move_onto(self, widget: QWidget | None) -> None:
        if widget is not self._under and self._under and isValid(self._under):
            QApplication.sendEvent(self._under, QEvent(QEvent.Type.Leave))
        self._under = widget

    def _relay(self, event: QMouseEvent) -> None:
        is_held = event.buttons() != event.button()  # as they are equal in a press, and in a hover
        spot, there = self._aim(event.position(), is_held)
        if (under := self._under) and not self._ink.keeps(event):
            state = event.button(), event.buttons(), event.modifiers()
            QApplication.sendEvent(under, QMouseEvent(event.type(), spot, there, *state))
            self.setCursor(under.cursor())

    mousePressEvent = mouseMoveEvent = mouseDoubleClickEvent = _relay

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._relay(event)
        if (under := self._under) and under.focusPolicy() & Qt.FocusPolicy.ClickFocus:
            under.setFocus()
        self.clicked.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        spot, there = self._aim(event.position())
        turn = event.pixelDelta(), event.angleDelta(), event.buttons(), event.modifiers()
        relayed, widget = (
            QWheelEvent(spot, there, *turn, event.phase(), event.inverted()),
            self._under,
        )
        while widget and not (QApplication.sendEvent(widget, relayed) and relayed.isAccepted()):
            widget = widget.parentWidget()  # Qt passes on only a real wheel's turns

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QNativeGestureEvent):
            return super().event(event)
        spot, there = self._aim(self.mapFromGlobal(event.globalPosition()))
        if self._under:
            fingers = event.gestureType(), event.pointingDevice(), event.fingerCount()
            pinch = QNativeGestureEvent(*fingers, spot, spot, there, event.value(), event.delta())
            QApplication.sendEvent(self._under, pinch)
        event.accept()
        return True

    def leaveEvent(self, event: QEvent) -> None:
        self._move_onto(None)
        self._ink.point_at(None)
