"""Drawing in data coordinates, with sizes in theme pixels and colours by meaning."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QImage, QPainter, QPen, QPixmap, QPolygonF
from PySide6.QtWidgets import QWidget

from explorer.widgets.theme import theme
from samplers.numbers import Array, quiet

Range = tuple[float, float]
_DASH, _GAP = 2.2, 2.4
_SMOOTH = QPainter.RenderHint.Antialiasing


def _pen(colour: QColor, width: float, dashed: bool = False) -> QPen:
    pen = QPen(colour, width * theme.stroke, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if dashed:
        pen.setDashPattern([_DASH, _GAP])
    return pen


def _polygon(x: Array, y: Array) -> QPolygonF:
    polygon = pg.functions.create_qpolygonf(len(x))
    pg.functions.ndarray_from_qpolygonf(polygon)[:] = np.column_stack([x, y])
    return polygon


def _thinned(x: Array, y: Array) -> tuple[Array, Array]:
    """Drop points where the curve is straight to a fraction of a pixel: strokes cost per point."""
    if len(x) < 64:
        return x, y
    dx, dy = x[1:] - x[:-1], y[1:] - y[:-1]
    heading = np.arctan2(dy, dx)
    turn = np.abs((heading[1:] - heading[:-1] + np.pi) % (2 * np.pi) - np.pi)
    effort = np.cumsum(np.sqrt(turn * np.hypot(dx, dy)[1:]) + turn) // 0.8
    keep = np.ones(len(x), dtype=bool)
    keep[2:-1] = (effort[1:] > effort[:-1]) | (turn[1:] > 0.2)
    return x[keep], y[keep]


def _dashes(x: Array, y: Array, width: float) -> tuple[Array, ...]:
    along = np.append(0, np.cumsum(np.hypot(x[1:] - x[:-1], y[1:] - y[:-1])))
    starts = np.arange(0, along[-1], (_DASH + _GAP) * width)
    return tuple(np.interp(at, along, v) for at in (starts, starts + _DASH * width) for v in (x, y))


def draw_marker(
    painter: QPainter, centre: QPointF, shape: str, colour: QColor, size: float
) -> None:
    r = size * theme.stroke / 2
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    if shape == "cross":
        painter.setPen(_pen(colour, max(size / 5, 1.2)))
        for slope in (0.8 * r, -0.8 * r):
            painter.drawLine(centre - QPointF(0.8 * r, slope), centre + QPointF(0.8 * r, slope))
    elif shape in ("diamond", "triangle"):
        corners = (
            [(0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0)]
            if shape == "diamond"
            else [(0, -1.3), (1.2, 0.9), (-1.2, 0.9)]
        )
        painter.drawPolygon([centre + QPointF(a * r, b * r) for a, b in corners])
    else:
        if shape == "ring":
            painter.setPen(_pen(colour, 2.2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(centre, r, r)


@lru_cache(maxsize=64)
def _sprite(shape: str, rgba: int, size: float, scale: float, ratio: float) -> QPixmap:
    side = round((size * 1.4 + 3) * scale * ratio)
    sprite = QPixmap(side, side)
    sprite.fill(Qt.GlobalColor.transparent)
    with QPainter(sprite) as painter:
        painter.setRenderHint(_SMOOTH)
        painter.scale(ratio, ratio)
        draw_marker(painter, QPointF(side, side) / (2 * ratio), shape, QColor.fromRgba(rgba), size)
    return sprite


def _along(values: Any, span: Range, start: float, length: float) -> Array:
    share = (np.asarray(values, dtype=float) - span[0]) / (span[1] - span[0])
    return start + length * np.fmin(np.fmax(share, -0.25), 1.25)


class Frame:
    """The map between data and the pixels of `rect`."""

    def __init__(self, rect: QRectF, x: Range, y: Range) -> None:
        self.rect, self.x, self.y = rect, x, y
        self._edges = rect.left(), rect.top(), rect.width(), rect.height()

    @quiet
    def pixels(self, x: Any, y: Any) -> tuple[Array, Array]:
        """Far-off and infinite values stop a little outside the frame, where Qt copes with them."""
        left, top, width, height = self._edges
        px, py = _along(x, self.x, left, width), _along(y, self.y, top + height, -height)
        if px.shape != py.shape:
            px, py = px + 0 * py, py + 0 * px
        return px, py

    def pixel(self, x: float, y: float) -> QPointF:
        left, top, width, height = self._edges
        across, up = (
            min(max(-0.25, (float(value) - low) / (high - low)), 1.25)
            for value, (low, high) in ((x, self.x), (y, self.y))
        )
        return QPointF(left + across * width, top + (1 - up) * height)

    def data(self, point: QPointF) -> tuple[float, float]:
        return self.at(
            (point.x() - self.rect.left()) / self.rect.width(),
            (self.rect.bottom() - point.y()) / self.rect.height(),
        )

    def at(self, across: float, up: float) -> tuple[float, float]:
        """The data point at these shares of the width and the height."""
        return self.x[0] + across * (self.x[1] - self.x[0]), self.y[0] + up * (
            self.y[1] - self.y[0]
        )


class Canvas(Frame):
    def __init__(self, painter: QPainter, frame: Frame, written: list[str] | None = None) -> None:
        """The text of each label is added to `written`."""
        super().__init__(frame.rect, frame.x, frame.y)
        self.written = [] if written is None else written
        self.painter = painter
        self.taken: list[QRectF] = []
        """Where labels stand already."""

    @property
    def _is_export(self) -> bool:
        """Then markers are drawn as shapes, not copied as pixels, to be sharp at any size."""
        return not isinstance(self.painter.device(), QWidget | QPixmap)

    def line(
        self, x: Any, y: Any, colour: str, width: float = 3, dashed: bool = False, alpha: float = 1
    ) -> None:
        px, py = _thinned(*self.pixels(x, y))
        self.painter.setRenderHint(_SMOOTH)
        whole = alpha < 1 or self._is_export
        self.painter.setPen(_pen(theme.colour(colour, alpha), width, dashed and whole))
        if whole:
            self.painter.drawPolyline(_polygon(px, py))
        elif len(px):  # separate round-capped segments are several times as fast as one thick path
            ends = (
                _dashes(px, py, width * theme.stroke)
                if dashed
                else (px[:-1], py[:-1], px[1:], py[1:])
            )
            self.painter.drawLines(*_primitives(QLineF, *ends).drawargs())

    def segments(
        self, x0: Any, y0: Any, x1: Any, y1: Any, colour: str, width: float = 1, alpha: float = 1
    ) -> None:
        self.painter.setRenderHint(_SMOOTH, width > 1)
        pen = _pen(theme.colour(colour, alpha), width)
        if width <= 1:
            pen.setWidth(1)
        self.painter.setPen(pen)
        lines = _primitives(QLineF, *self.pixels(x0, y0), *self.pixels(x1, y1))
        self.painter.drawLines(*lines.drawargs())

    def band(
        self, x: Array, low: Any, high: Any, colour: str, alpha: float, hatched: bool = False
    ) -> None:
        top, bottom = _thinned(*self.pixels(x, high)), _thinned(*self.pixels(x, low))
        polygon = _polygon(
            *(np.concatenate([a, b[::-1]]) for a, b in zip(top, bottom, strict=True))
        )
        self.painter.setRenderHint(_SMOOTH, False)
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(theme.colour(colour, alpha))
        self.painter.drawPolygon(polygon)
        if hatched:
            self.painter.setBrush(QBrush(theme.colour(colour), Qt.BrushStyle.BDiagPattern))
            self.painter.drawPolygon(polygon)

    def boxes(
        self,
        left: Any,
        right: Any,
        low: Any,
        high: Any,
        colour: str,
        alpha: float,
        gap: bool = False,
    ) -> None:
        (x0, y0), (x1, y1) = np.round(self.pixels(left, high)), np.round(self.pixels(right, low))
        width = x1 - x0 - gap * np.sign(x1 - x0) * (np.abs(x1 - x0) > 4)
        self.painter.setRenderHint(_SMOOTH, False)
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(theme.colour(colour, alpha))
        self.painter.drawRects(*_primitives(QRectF, x0, y0, width, y1 - y0).drawargs())

    def markers(self, x: Any, y: Any, shape: str, colour: str, size: float = 6.5) -> None:
        if not np.size(x):
            return
        px, py = (v.ravel() for v in self.pixels(x, y))
        if self._is_export:
            self.painter.setRenderHint(_SMOOTH)
            seen = (point for point in map(QPointF, px, py) if self.rect.contains(point))
            for point in seen:
                draw_marker(self.painter, point, shape, theme.colour(colour), size)
            return
        ratio = self.painter.device().devicePixelRatioF()
        sprite = _sprite(shape, theme.colour(colour).rgba(), size, theme.stroke, ratio)
        side = sprite.width()
        # Whole pixels keep the copies sharp and fast.
        px, py = ((np.round(v * ratio - side / 2) + side / 2) / ratio for v in (px, py))
        columns = px, py, 0, 0, side, side, 1 / ratio, 1 / ratio, 0, 1
        self.painter.setRenderHint(_SMOOTH, False)
        arguments: Any = (*_primitives(QPainter.PixmapFragment, *columns).drawargs(), sprite)
        self.painter.drawPixmapFragments(*arguments)

    def marker(self, x: float, y: float, shape: str, colour: str, size: float) -> None:
        self.painter.setRenderHint(_SMOOTH)
        draw_marker(self.painter, self.pixel(x, y), shape, theme.colour(colour), size)

    def image(self, image: QImage, x: Range, y: Range) -> None:
        """`image` covers this data range, with its first row at the top."""
        seen_x = max(x[0], self.x[0]), min(x[1], self.x[1])
        seen_y = max(y[0], self.y[0]), min(y[1], self.y[1])
        if seen_x[0] < seen_x[1] and seen_y[0] < seen_y[1]:
            corners = (seen_x[0], seen_y[1]), (seen_x[1], seen_y[0])
            source = Frame(QRectF(image.rect()), x, y)
            self.painter.setRenderHint(_SMOOTH, False)
            self.painter.drawImage(
                QRectF(*(self.pixel(*c) for c in corners)),
                image,
                QRectF(*(source.pixel(*c) for c in corners)),
            )

    def label(
        self,
        x: float,
        y: float,
        text: str,
        colour: str,
        side: tuple[float, float] = (0, 1),
        size: float = 14,
        bold: bool = True,
    ) -> None:
        """Text on the given `side` of a point, inside the frame and clear of earlier labels."""
        self.written.append(text)
        painter, margin = self.painter, theme.px(3)
        painter.setFont(theme.font(size, bold))
        box = QRectF(painter.fontMetrics().boundingRect(0, 0, 0, 0, 0, text))
        box.adjust(-2 * margin, -margin / 2, 2 * margin, margin / 2)
        reach = QPointF(
            side[0] * (box.width() / 2 + 2 * margin), -side[1] * (box.height() / 2 + 2 * margin)
        )
        box.moveCenter(self.pixel(x, y) + reach)
        room = self.rect.adjusted(margin, 0, -margin, -margin)
        box.moveLeft(max(min(box.left(), room.right() - box.width()), room.left()))
        box.moveTop(max(min(box.top(), room.bottom() - box.height()), room.top()))
        direction = 1 if box.center().y() < room.center().y() else -1
        while any(box.intersects(other) for other in self.taken):
            box.translate(0, direction * margin)
        self.taken.append(box)
        painter.setRenderHint(_SMOOTH)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour("paper", 0.88))
        painter.drawRoundedRect(box, 2 * margin, 2 * margin)
        painter.setPen(theme.colour(colour))
        painter.drawText(
            box.adjusted(2 * margin, 0, 0, 0),
            Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip,
            text,
        )

    def legend(self, entries: Sequence[tuple[str, str]], right: bool = True) -> None:
        """Texts and colours in a top corner: in one row if the plot is too low for a stack."""
        metrics = QFontMetricsF(theme.font(13, bold=True))
        widths = [metrics.horizontalAdvance(text) + theme.px(16) for text, _ in entries]
        in_row = (
            self.rect.height() < theme.px(50) * len(entries) and sum(widths) < self.rect.width()
        )
        start = 1 - sum(widths) / self.rect.width() if right else 0.0
        for (text, colour), width in zip(entries, widths, strict=True):
            share = width / self.rect.width()
            if in_row:
                self.label(*self.at(start + share / 2, 1), text, colour, size=13)
            else:
                self.caption(text, colour, right)
            start += share

    def caption(self, text: str, colour: str = "muted", right: bool = True) -> None:
        """A line in a top corner; further ones stack beneath it."""
        self.label(*self.at(right, 1), text, colour, size=13, bold=colour != "muted")


_arrays: dict[Any, Any] = {}
"""One of each kind, kept for good, because Qt is handed bare pointers into them."""


def _primitives(kind: Any, *columns: Any) -> Any:
    if kind not in _arrays:
        _arrays[kind] = PrimitiveArray(kind, len(columns))
    array, shape = _arrays[kind], np.broadcast(*columns).shape
    array.resize(math.prod(shape))
    table = array.ndarray().reshape(*shape, len(columns))
    for index, column in enumerate(columns):
        table[..., index] = column
    return array
