"""A scene's plots painted afresh onto an image, an SVG or a PDF, as they stand on screen."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPoint, QRect, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter, QRegion
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from explorer.theme import theme
from explorer.widgets.plot import Plot
from samplers import InputError

NARROWEST, WIDEST = 100, 16_000
_MARGIN = 8


class Figure:
    def __init__(self, parts: Sequence[QWidget]) -> None:
        if not parts:
            raise InputError("There is no figure to export yet.")
        self._parts = [(part, part.mapTo(part.window(), QPoint())) for part in parts]
        bounds = QRect()
        for part, corner in self._parts:
            bounds |= QRect(corner, part.size())
        self._bounds = bounds.adjusted(-_MARGIN, -_MARGIN, _MARGIN, _MARGIN)
        self.size = self._bounds.size()

    def _paint(self, painter: QPainter) -> None:
        painter.fillRect(QRect(QPoint(), self.size), theme.colour("paper"))
        for part, corner in self._parts:
            painter.save()
            painter.translate(corner - self._bounds.topLeft())
            if isinstance(part, Plot):
                part.paint_onto(painter)
            else:
                part.render(painter, QPoint(), QRegion(), QWidget.RenderFlag.DrawChildren)
            painter.restore()

    def image(self, width: int) -> QImage:
        ratio = width / self.size.width()
        image = QImage(width, round(self.size.height() * ratio), QImage.Format.Format_RGB32)
        if image.isNull():
            raise InputError(f"A picture {width:,} pixels wide does not fit in memory.")
        image.fill(theme.colour("paper"))
        with QPainter(image) as painter:
            painter.scale(ratio, ratio)
            self._paint(painter)
        return image

    def svg(self) -> bytes:
        buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        generator.setOutputDevice(buffer)
        generator.setSize(self.size)
        generator.setResolution(96)
        generator.setViewBox(QRect(QPoint(), self.size))
        generator.setTitle("Sampling Explorer")
        with QPainter(generator) as painter:
            self._paint(painter)
        return bytes(buffer.data().data())

    def pdf(self) -> bytes:
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setResolution(96)
        points = QSizeF(self.size) * 72 / 96
        exactly = QPageSize.SizeMatchPolicy.ExactMatch
        writer.setPageSize(QPageSize(points, QPageSize.Unit.Point, "", exactly))
        writer.setPageMargins(QMarginsF())
        with QPainter(writer) as painter:
            self._paint(painter)
        return bytes(buffer.data().data())
