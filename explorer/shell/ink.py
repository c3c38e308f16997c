"""A large pointer and a pen, on a clear sheet over the window."""

from __future__ import annotations

from enum import Enum, auto

from PySide6.QtCore import QEvent, QObject, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF, QTransform
from PySide6.QtWidgets import QWidget

from explorer.model.colours import Colour
from explorer.theme import theme
from explorer.widgets.plot import Plot

_RING, _NIB = 20, 3.5


class Tool(Enum):
    POINTER = auto()
    """It only shows the mouse, which can still drag and click."""
    PEN = auto()


class Ink(QWidget):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.tool: Tool | None = None
        self.spot: QPointF | None = None
        self.strokes: list[QPolygonF] = []
        """In shares of the window's size, so that they go with it to another screen."""
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.hide()

    def flip(self, tool: Tool) -> None:
        self.take(None if tool is self.tool else tool)

    def take(self, tool: Tool | None) -> None:
        self.tool = tool
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents, tool is not Tool.PEN)
        if handle := self.window().windowHandle():  # which sees the mouse over any widget
            handle.installEventFilter(self) if tool else handle.removeEventFilter(self)
        self._lift()

    def erase(self) -> None:
        self.strokes = []
        self._lift()

    def _lift(self) -> None:
        """Until the mouse moves again, nothing is shown for where it lies."""
        self.spot = None
        for plot in self.window().findChildren(Plot):
            if plot.pointer:
                plot.leaveEvent(QEvent(QEvent.Type.Leave))
        self.cover()

    def cover(self) -> None:
        self.setGeometry(self.window().rect())
        self.setVisible(bool(self.tool or self.strokes))
        self.raise_()
        self.update()

    def point_at(self, spot: QPointF | None) -> None:
        if self.tool:
            for each in (self.spot, spot):
                if each is not None:
                    self.update(_around(each))
            self.spot = spot

    def keeps(self, event: QMouseEvent) -> bool:
        """Pointing at a crowd of points must not bring up the numbers of each."""
        is_hover = event.type() == QEvent.Type.MouseMove and not event.buttons().value
        return is_hover and self.tool is Tool.POINTER

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent):
            self.point_at(event.position())
            return self.keeps(event)
        if event.type() == QEvent.Type.Leave:
            self.point_at(None)
        return False

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.strokes.append(QPolygonF())
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons().value:
            self.strokes = self.strokes or [QPolygonF()]  # erased in the middle of a stroke
            point = event.position()
            self.strokes[-1].append(QPointF(point.x() / self.width(), point.y() / self.height()))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._trace(painter, "paper", _NIB + 2.5)  # a halo, to part it from the picture
            self._trace(painter, "fault", _NIB)

    def _trace(self, painter: QPainter, colour: Colour, width: float) -> None:
        pen = QPen(theme.colour(colour), width * theme.scale)
        pen.setCapStyle(Qt.PenCapStyle.RoundCap)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        painter.setPen(pen)
        for line in map(QTransform.fromScale(self.width(), self.height()).map, self.strokes):
            painter.drawPolyline(line) if line.size() > 1 else painter.drawPoints(line)
        if self.spot is not None:
            painter.drawPoint(self.spot)
            if self.tool is Tool.POINTER:
                painter.setBrush(theme.colour("fault", 0.1))
                painter.drawEllipse(self.spot, theme.px(_RING), theme.px(_RING))


def _around(spot: QPointF) -> QRect:
    reach = theme.px(_RING + 2 * _NIB)
    return QRectF(spot, spot).adjusted(-reach, -reach, reach, reach).toAlignedRect()
