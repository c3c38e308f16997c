"""Axes, zoom and pan from pyqtgraph, with layers that scenes draw on a `Canvas`."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QGraphicsGridLayout, QGraphicsView, QSizePolicy

from explorer.widgets.canvas import Canvas, Frame, Range
from explorer.widgets.theme import theme
from samplers.numbers import show

Drag = Callable[[float, float], None]
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def power_of_ten(exponent: float) -> str:
    if abs(exponent) <= 3:
        return show(10.0**exponent, 3)
    return f"10{str(round(exponent)).translate(_RAISED)}"


class Axis(pg.AxisItem):
    """Few, large, round ticks. `names` words them, and `whole` keeps them to integers."""

    def __init__(self, orientation: str) -> None:
        self.names: Callable[[float], str] | None = None
        self.whole = False
        super().__init__(orientation)

    def _updateLabel(self) -> None:
        """pyqtgraph would lay out an empty title, as HTML, at every move and change of colour."""
        self.picture = None
        self.update()

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        room = theme.px(85 if self.orientation == "bottom" else 42)
        if self.orientation == "bottom" and max(abs(low), abs(high)) > 1e3 * (high - low):
            room *= 2
        rough = (high - low) / max(size / room, 3.2)
        if not 0 < rough < math.inf:
            return []
        unit = 10.0 ** math.floor(math.log10(rough))
        steps = [m * unit for m in (1, 2, 5, 10) if m == 1 or 2 * m * unit <= high - low]
        step = max(next((s for s in steps if s >= rough * 0.9), steps[-1]), self.whole)
        return [
            (step, [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)])
        ]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.names:
            return [self.names(value) for value in values]
        digits = math.log10(max([spacing, *map(abs, values)]) / spacing) + 2
        return [show(value, max(int(digits), 5)).replace("-", "−") for value in values]

    def word(self, names: Callable[[float], str] | None, whole: bool = False) -> None:
        if (names, whole) != (self.names, self.whole):
            self.names, self.whole, self.picture = names, whole, None
            self.update()


@dataclass
class Layer:
    draw: Callable[[Canvas], None]
    still: bool
    picture: QPixmap | None = None
    written: list[str] = field(default_factory=list)
    taken: list[QRectF] = field(default_factory=list)
    shown: bool = True
    changed: bool = True
    streak: int = 0
    """How many paintings in a row have found it changed."""


class Plot(pg.GraphicsView):
    """A view box and two axes, without the menus that make a `PlotWidget` slow to build."""

    moved = Signal()
    """The range or the size changed."""
    clicked = Signal(float, float)

    def __init__(self, name: str, zoomable: bool = False, margin: float = 52) -> None:
        self.x_axis, self.y_axis = Axis("bottom"), Axis("left")
        self._layers: list[Layer] = []
        self.pointer: QPointF | None = None
        self.grip: Callable[[QPointF], Drag | None] = lambda point: None
        """What dragging from a pixel would do, if anything."""
        self._drag: Drag | None = None
        self._pressed = QPointF()
        self._written: list[str] = []
        self._margin = margin
        self.zoomable = zoomable
        self._exporting = False
        self._frame: Frame | None = None
        super().__init__()
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._box, self._grid = pg.ViewBox(enableMenu=False), QGraphicsGridLayout()
        self._grid.setSpacing(0)
        for item, place in ((self.y_axis, (0, 0)), (self.x_axis, (1, 1)), (self._box, (0, 1))):
            self._grid.addItem(item, *place)
        self._grid.setRowStretchFactor(0, 1)
        self._grid.setColumnStretchFactor(1, 1)
        holder = pg.GraphicsWidget()
        holder.setLayout(self._grid)
        self.setCentralItem(holder)
        self.x_axis.linkToView(self._box)
        self.y_axis.linkToView(self._box)
        self._box.disableAutoRange()
        self._box.setMouseEnabled(x=zoomable, y=False)
        self._box.setLimits(xMin=-1e301, xMax=1e301)
        self._box.sigRangeChanged.connect(self._on_move)
        self._box.sigResized.connect(self._on_move)
        theme.changed.connect(self._restyle)
        self._restyle()

    def _restyle(self) -> None:
        self.setBackground(theme.colour("paper"))
        for axis in (self.x_axis, self.y_axis):
            axis.setPen(theme.colour("muted", 0.7))
            axis.setTextPen(theme.colour("muted"))
            axis.setStyle(
                tickFont=theme.font(12), tickLength=theme.px(4), tickTextOffset=theme.px(2)
            )
            axis.setStyle(hideOverlappingLabels=False, textFillLimits=[(0, 2)])
        self.y_axis.setWidth(theme.px(self._margin))
        self.x_axis.setHeight(theme.px(22))
        self._grid.setContentsMargins(0, theme.px(8), theme.px(14), 0)
        self.redraw()

    def shut_down(self) -> None:
        """A view that is not closed explicitly can crash at exit."""
        if not self.closed:
            theme.changed.disconnect(self._restyle)
            self._layers.clear()
            self.close()

    def _on_move(self) -> None:
        self._frame = None
        self.redraw()
        self.moved.emit()

    @property
    def frame(self) -> Frame:
        corner = self._box.scenePos()
        if self._frame is None or corner != self._corner:
            x, y = self._box.viewRange()
            rect = QRectF(self.mapFromScene(self._box.sceneBoundingRect()).boundingRect())
            self._frame = Frame(rect.adjusted(0, 0, -1, -1), (x[0], x[1]), (y[0], y[1]))
            self._corner: QPointF = corner
        return self._frame

    def look_at(self, x: Range | None = None, y: Range | None = None) -> None:
        if (x or self.frame.x, y or self.frame.y) != (self.frame.x, self.frame.y):
            self._box.setRange(xRange=x, yRange=y, padding=0)

    def restore(self, x: Range, y: Range) -> None:
        """Saved axes, unless they are empty or their heights are in other units than now."""
        low, high = self.frame.y
        if x[1] - x[0] > 64 * math.ulp(max(map(abs, x))):
            self.look_at(x, y if 1e-2 < (y[1] - y[0]) / (high - low) < 1e2 else None)

    def add_layer(self, draw: Callable[[Canvas], None], still: bool = False) -> Layer:
        """A `still` layer is kept as a picture until `redraw`; the others are drawn every frame."""
        self._layers.append(Layer(draw, still))
        return self._layers[-1]

    def redraw(self, *only: Layer) -> None:
        for layer in only or self._layers:
            layer.picture, layer.changed = None, True
        self.next_frame()

    def next_frame(self) -> None:
        self.viewport().update(self._inside())

    def _inside(self) -> QRect:
        return self.frame.rect.toRect().adjusted(1, 0, 0, -1)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Most frames leave the axes alone, and need nothing of pyqtgraph's."""
        if not self._inside().contains(event.rect()):
            super().paintEvent(event)
            return
        with QPainter(self.viewport()) as painter:
            if not (self._layers and self._layers[0].picture):
                painter.fillRect(event.rect(), theme.colour("paper"))
            self.drawForeground(painter, None)

    def drawForeground(self, painter: QPainter, exposed: Any) -> None:
        frame = self.frame
        if frame.rect.width() < 8 or frame.rect.height() < 8:
            return
        painter.save()
        painter.setClipRect(frame.rect)
        layers = [layer for layer in self._layers if layer.shown]
        for layer in layers:
            layer.streak, layer.changed = (layer.streak + 1) * layer.changed, False
            if layer.still and layer.streak <= 3:  # in a drag, a picture would be used only once
                layer.picture = layer.picture or self._picture(layer, frame)
        canvas = Canvas(painter, frame)
        canvas.taken = [box for layer in layers for box in layer.taken]
        for layer in layers:
            if not layer.still:
                layer.draw(canvas)
            elif layer.picture and not self._exporting:
                painter.drawPixmap(frame.rect.topLeft(), layer.picture)
            else:
                self._draw_still(layer, painter, frame)
        painter.restore()
        self._written = canvas.written

    def paint_onto(self, painter: QPainter) -> None:
        """As on screen, but with nothing taken from a picture, so that it scales."""
        self._exporting, self.pointer = True, None
        try:
            whole = self.viewport().rect()
            QGraphicsView.render(self, painter, QRectF(whole), whole)
        finally:
            self._exporting = False

    def describe(self, state: str) -> None:
        """Put the picture into words for a screen reader: its axes, its labels and `state`."""
        spans = [
            f"{name} from {show(low, 3)} to {show(high, 3)}"
            for name, axis, (low, high) in zip(
                ("Across", "up"),
                (self.x_axis, self.y_axis),
                (self.frame.x, self.frame.y),
                strict=True,
            )
            if axis.isVisible() and axis.names is None
        ]
        labels = [*(text for layer in self._layers for text in layer.written), *self._written]
        words = [" ".join(text.strip("━┅▮●↕ ").split()) for text in labels[:12]]
        sentences = [self.accessibleName(), ", ".join(spans), "; ".join(words), state]
        self.setAccessibleDescription(". ".join(filter(None, sentences)))

    def zoom(self, factor: float, shift: float = 0.0) -> None:
        """Widen the x range by `factor`, and move it by `shift` of its width."""
        low, high = self.frame.x
        centre, reach = (low + high) / 2 + shift * (high - low), factor * (high - low) / 2
        if 1e3 * math.ulp(centre) < reach < 1e300:
            self.look_at((centre - reach, centre + reach))

    def _draw_still(self, layer: Layer, painter: QPainter, frame: Frame) -> None:
        canvas = Canvas(painter, frame)
        layer.draw(canvas)
        layer.written, layer.taken = canvas.written, canvas.taken

    def _picture(self, layer: Layer, frame: Frame) -> QPixmap:
        picture = QPixmap((frame.rect.size() * self.devicePixelRatioF()).toSize())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(
            Qt.GlobalColor.transparent if layer is not self._layers[0] else theme.colour("paper")
        )
        with QPainter(picture) as painter:
            painter.translate(-frame.rect.topLeft())
            self._draw_still(layer, painter, frame)
        return picture

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position()
        self._drag = (
            self.grip(event.position()) if event.button() == Qt.MouseButton.LeftButton else None
        )
        if self._drag is None:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self.pointer = None
            self._drag(*self.frame.data(event.position()))
            return
        self.pointer = event.position()
        gripped = self.grip(event.position())
        self.viewport().setCursor(
            Qt.CursorShape.OpenHandCursor if gripped else Qt.CursorShape.ArrowCursor
        )
        self.next_frame()
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            super().mouseReleaseEvent(event)
        self._drag = None
        still = (event.position() - self._pressed).manhattanLength() < 4
        if still and self.frame.rect.contains(event.position()):
            self.clicked.emit(*self.frame.data(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self.pointer = None
        self.next_frame()
        super().leaveEvent(event)
