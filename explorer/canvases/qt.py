"""The canvas for a QPainter: on the window, an image, an SVG or a PDF."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QBrush,
    QColor,
    QFont,
    QFontMetrics,
    QImage,
    QPaintEngine,
    QPainter,
    QPen,
    QPixmap,
    QPolygonF,
)

from explorer.model.colours import Colour, Shape
from explorer.pictures.canvas import Canvas, Raster
from explorer.pictures.frame import Box, Frame, Point, Range
from explorer.pictures.graph import thinned
from explorer.theme import theme
from samplers.numbers import Array

_DASH, _GAP = 2.2, 2.4
_GENTLE = 0.15
"""A turn between two pieces of a line, in radians."""
_SMOOTH = QPainter.RenderHint.Antialiasing
_FAITHFUL = QPainter.RenderHint.SmoothPixmapTransform | QPainter.RenderHint.LosslessImageRendering
_OUTLINES = QPaintEngine.Type.Pdf, QPaintEngine.Type.SVG
_CORNERS = {
    "diamond": [(0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0)],
    "triangle": [(0, -1.3), (1.2, 0.9), (-1.2, 0.9)],
}


class QtCanvas(Canvas):
    """On screen it cuts corners for speed; anywhere else, every mark is a shape that scales."""

    def __init__(self, painter: QPainter, frame: Frame, on_screen: bool) -> None:
        super().__init__(frame, theme.scale)
        self._painter, self.on_screen = painter, on_screen

    def _stroke(self, pen: QPen, smooth: bool = True) -> QPainter:
        self._painter.setRenderHint(_SMOOTH, smooth or not self.on_screen)
        self._painter.setPen(pen)
        return self._painter

    def _fill(self, brush: QBrush | QColor, smooth: bool = False) -> QPainter:
        self._painter.setRenderHint(_SMOOTH, smooth)
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(brush)
        return self._painter

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: Colour,
        width: float = 3,
        dashed: bool = False,
        alpha: float = 1,
    ) -> None:
        px, py = thinned(*self.frame.pixels(x, y))
        whole = alpha < 1 or not self.on_screen
        painter = self._stroke(_pen(theme.colour(colour, alpha), width, dashed and whole))
        if whole:
            painter.drawPolyline(_polygon(px, py))
        elif len(px) and dashed:
            painter.drawLines(*_primitives(QLineF, *_dashes(px, py, width * theme.stroke)))
        elif len(px) > 1:
            _draw_in_pieces(painter, px, py)

    def segments(
        self,
        x0: ArrayLike,
        y0: ArrayLike,
        x1: ArrayLike,
        y1: ArrayLike,
        colour: Colour,
        width: float = 1,
        alpha: float = 1,
    ) -> None:
        pen = _pen(theme.colour(colour, alpha), width if width > 1 else 1 / theme.stroke)
        lines = _primitives(QLineF, *self.frame.pixels(x0, y0), *self.frame.pixels(x1, y1))
        self._stroke(pen, smooth=width > 1).drawLines(*lines)

    def band(
        self,
        x: Array,
        low: ArrayLike,
        high: ArrayLike,
        colour: Colour,
        alpha: float,
        hatched: bool = False,
    ) -> None:
        top, bottom = (self.frame.pixels(x, y) for y in (high, low))
        if not self.on_screen:  # where a fill costs by its area, and thinning more than it saves
            top, bottom = thinned(*top), thinned(*bottom)
        polygon = _polygon(*(np.append(a, b[::-1]) for a, b in zip(top, bottom, strict=True)))
        self._fill(theme.colour(colour, self.deepened(alpha))).drawPolygon(polygon)
        if hatched:
            self._fill(QBrush(theme.colour(colour), Qt.BrushStyle.BDiagPattern)).drawPolygon(
                polygon
            )

    def boxes(
        self,
        left: ArrayLike,
        right: ArrayLike,
        low: ArrayLike,
        high: ArrayLike,
        colour: Colour,
        alpha: float,
        gap: bool = False,
    ) -> None:
        corners = self.frame.pixels(left, high), self.frame.pixels(right, low)
        (x0, y0), (x1, y1) = (np.round(corner) for corner in corners)
        width = x1 - x0 - gap * np.sign(x1 - x0) * (np.abs(x1 - x0) > 4)
        self._fill(theme.colour(colour, self.deepened(alpha))).drawRects(
            *_primitives(QRectF, x0, y0, width, y1 - y0)
        )

    def markers(
        self,
        x: ArrayLike,
        y: ArrayLike,
        shape: Shape,
        colour: Colour,
        size: float | Array = 6.5,
        alpha: float = 1,
    ) -> None:
        px, py = (v.ravel() for v in self.frame.pixels(x, y))
        ink, painter = theme.colour(colour, alpha), self._painter
        if self.on_screen and len(px) > 1 and not isinstance(size, np.ndarray):
            self._stamp(px, py, shape, ink, size)
            return
        painter.setRenderHint(_SMOOTH)
        room = self.frame.box.inset(*[-self.px(12)] * 4)
        seen = (room.left <= px) & (px <= room.right) & (room.top <= py) & (py <= room.bottom)
        sizes, places = np.broadcast_to(size, px.shape), np.round(np.column_stack([px, py]), 2)
        for each in np.unique(sizes[seen]).tolist():
            centres = [QPointF(*place) for place in places[seen & (sizes == each)].tolist()]
            _draw_markers(painter, centres, shape, ink, each)

    def _stamp(self, x: Array, y: Array, shape: Shape, ink: QColor, size: float) -> None:
        """Copies of one small picture, at whole pixels, which keeps them sharp and fast."""
        ratio = self._painter.device().devicePixelRatioF()
        sprite = _sprite(shape, ink.rgba(), size, theme.stroke, ratio)
        side = sprite.width()
        x, y = ((np.round(v * ratio - side / 2) + side / 2) / ratio for v in (x, y))
        columns = x, y, 0, 0, side, side, 1 / ratio, 1 / ratio, 0, 1
        self._painter.setRenderHint(_SMOOTH, False)
        stamps = _primitives(QPainter.PixmapFragment, *columns) + (sprite,)  # noqa: RUF005
        self._painter.drawPixmapFragments(*stamps)

    def image(self, raster: Raster, x: Range, y: Range) -> None:
        frame = self.frame
        image = _indexed(raster) if self.is_fine else _image(raster, theme.dark)
        left, right = max(x[0], frame.x[0]), min(x[1], frame.x[1])
        bottom, top = max(y[0], frame.y[0]), min(y[1], frame.y[1])
        if left < right and bottom < top:
            cells = Frame(Box(0, 0, image.width(), image.height()), x, y, frame.log_x and x[0] > 0)
            target, source = (
                QRectF(QPointF(*each.pixel(left, top)), QPointF(*each.pixel(right, bottom)))
                for each in (frame, cells)
            )
            self._painter.setRenderHints(_FAITHFUL, self.is_fine)
            # In a PDF, an image takes the opacity of the last brush.
            self._fill(theme.colour("paper")).drawImage(target, image, source)

    def text(
        self, box: Box, text: str, colour: Colour, size: float, bold: bool, backed: bool = False
    ) -> None:
        rect, font = QRectF(*box), theme.font(size, bold)
        if backed:
            self._fill(theme.colour("paper", 0.88), True).drawRoundedRect(
                rect, self.px(6), self.px(6)
            )
        self._painter.setFont(font)
        self._painter.setPen(theme.colour(colour))
        rect.adjust((box.width - _measured(font, text)[0]) / 2, 0, 0, 0)
        self._painter.drawText(rect, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, text)

    def measure(self, text: str, size: float, bold: bool) -> Point:
        return _measured(theme.font(size, bold), text)

    @contextmanager
    def weighted(self, weight: float) -> Iterator[None]:
        with super().weighted(weight):
            self._painter.setOpacity(min(self.weight, 1))
            yield
        self._painter.setOpacity(min(self.weight, 1))

    @contextmanager
    def within(self, frame: Frame) -> Iterator[None]:
        self._painter.save()
        self._painter.setClipRect(QRectF(*frame.box))
        try:
            with super().within(frame):
                yield
        finally:
            self._painter.restore()
            if not self.on_screen and self._painter.hasClipping():  # or an SVG keeps the inner one
                self._painter.setClipRect(self._painter.clipBoundingRect())


def draw_marker(
    painter: QPainter, centre: QPointF, shape: Shape, colour: QColor, size: float
) -> None:
    _draw_markers(painter, [centre], shape, colour, size)


def _draw_markers(
    painter: QPainter, centres: list[QPointF], shape: Shape, colour: QColor, size: float
) -> None:
    """The pen is set once for them all, as an SVG spells out each change of it."""
    r, is_open = size * theme.stroke / 2, shape in ("cross", "ring")
    if shape == "dot" and painter.paintEngine().type() in _OUTLINES:
        painter.setPen(_pen(colour, size))  # a short, round stroke takes fewer bytes
        painter.drawLines([QLineF(centre, centre + QPointF(0.02, 0)) for centre in centres])
        return
    outline = _pen(colour, 2.2 if shape == "ring" else max(size / 5, 1.2))
    painter.setPen(outline if is_open else Qt.PenStyle.NoPen)
    painter.setBrush(Qt.BrushStyle.NoBrush if is_open else colour)
    for centre in centres:
        if shape == "cross":
            for arm in (QPointF(0.8 * r, 0.8 * r), QPointF(0.8 * r, -0.8 * r)):
                painter.drawLine(centre - arm, centre + arm)
        elif shape in _CORNERS:
            painter.drawPolygon([centre + QPointF(a * r, b * r) for a, b in _CORNERS[shape]])
        else:
            painter.drawEllipse(centre, r, r)


def _pen(colour: QColor, width: float, dashed: bool = False) -> QPen:
    pen = QPen(colour, width * theme.stroke, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if dashed:
        pen.setDashPattern([_DASH, _GAP])
    return pen


def _polygon(x: Array, y: Array) -> QPolygonF:
    polygon = create_qpolygonf(len(x))
    if len(x):  # an empty one has no memory to write to
        ndarray_from_qpolygonf(polygon)[:] = np.column_stack([x, y])
    return polygon


def _draw_in_pieces(painter: QPainter, x: Array, y: Array) -> None:
    """Square ends are four times as fast as round ones, and look the same inside a gentle bend."""
    pen, dx, dy = painter.pen(), np.diff(x), np.diff(y)
    is_gentle = np.append(np.abs(np.diff(np.arctan2(dy, dx))) < _GENTLE, False)
    is_square = is_gentle & np.roll(is_gentle, 1) & (np.hypot(dx, dy) > pen.widthF() / 2)
    ends = np.array([x[:-1], y[:-1], x[1:], y[1:]])
    painter.drawLines(*_primitives(QLineF, *ends[:, ~is_square]))
    pen.setCapStyle(Qt.PenCapStyle.SquareCap)
    painter.setPen(pen)
    painter.drawLines(*_primitives(QLineF, *ends[:, is_square]))


def _dashes(x: Array, y: Array, width: float) -> tuple[Array, ...]:
    along = np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(y))))
    starts = np.arange(0, along[-1], (_DASH + _GAP) * width)
    return tuple(np.interp(at, along, v) for at in (starts, starts + _DASH * width) for v in (x, y))


@lru_cache(maxsize=512)
def _measured(font: QFont, text: str) -> Point:
    size = QFontMetrics(font).size(0, text)
    return size.width(), size.height()


@lru_cache(maxsize=64)
def _sprite(shape: Shape, rgba: int, size: float, scale: float, ratio: float) -> QPixmap:
    side = round((size * 1.4 + 3) * scale * ratio)
    sprite = QPixmap(side, side)
    sprite.fill(Qt.GlobalColor.transparent)
    with QPainter(sprite) as painter:
        painter.setRenderHint(_SMOOTH)
        painter.scale(ratio, ratio)
        draw_marker(painter, QPointF(side, side) / (2 * ratio), shape, QColor.fromRgba(rgba), size)
    return sprite


@lru_cache(maxsize=8)
def _image(raster: Raster, dark: bool) -> QImage:
    return _indexed(raster).convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)


def _indexed(raster: Raster) -> QImage:
    """A byte for each cell, which also keeps a file small."""
    cells = np.ascontiguousarray(raster.cells[::-1], dtype=np.uint8)
    height, width = cells.shape
    image = QImage(cells.data, width, height, width, QImage.Format.Format_Indexed8).copy()
    shades = ((theme.colour(colour).rgb() & 0xFFFFFF, alpha) for colour, alpha in raster.shades)
    image.setColorTable([rgb | int(255 * alpha) << 24 for rgb, alpha in shades])
    return image


_arrays: dict[type, PrimitiveArray] = {}
"""One of each kind, kept for good, because Qt is handed bare pointers into them."""


def _primitives(kind: type, *columns: ArrayLike) -> Any:
    """The arguments that give a painter one line, box or stamp for each row of the columns."""
    if kind not in _arrays:
        _arrays[kind] = PrimitiveArray(kind, len(columns))
    array, shape = _arrays[kind], np.broadcast(*columns).shape
    array.resize(math.prod(shape))
    table = array.ndarray().reshape(*shape, len(columns))
    for index, column in enumerate(columns):
        table[..., index] = column
    return array.drawargs()
