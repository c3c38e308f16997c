"""A scene's plots painted afresh onto an image, an SVG or a PDF, under what they are of."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from PySide6.QtCore import (
    QBuffer,
    QIODevice,
    QMarginsF,
    QPoint,
    QRect,
    QSize,
    QSizeF,
)
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter, QRegion
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from explorer.pictures.crowd import Crowd
from explorer.scenes.stack import AnyScene
from explorer.shell.facts import Fact, facts_of
from explorer.shell.heading import Heading
from explorer.theme import theme
from explorer.widgets.plot import Plot
from samplers import InputError

NARROWEST, WIDEST, USUAL_WIDTH = 100, 16_000, 2400
_MARGIN = 8
_STROKE = rb'<polyline fill="none" points="(\S+),(\S+) (\S+),(\S+) " */>\s*'
_NOT_YET = "There is no figure to export yet."


class Figure:
    def __init__(
        self, parts: Sequence[QWidget], facts: Sequence[Fact] = (), width: int = 0
    ) -> None:
        """The parts stand as on screen; or given a `width`, one under another."""
        if not parts:
            raise InputError(_NOT_YET)
        boxes = _stacked(parts, width) if width else [_on_screen(part) for part in parts]
        bounds = QRect()
        for box in boxes:
            bounds |= box
        self._heading = Heading(facts, bounds.width() - theme.px(6))
        bounds.adjust(-_MARGIN, -_MARGIN - round(self._heading.height), _MARGIN, _MARGIN)
        self.boxes = {p: b.translated(-bounds.topLeft()) for p, b in zip(parts, boxes, strict=True)}
        self.size = bounds.size()

    @classmethod
    def of(cls, scene: AnyScene) -> Figure:
        scene.current_setup()
        if not scene.page.made_from:
            raise InputError(_NOT_YET)
        return cls(scene.layout.figure_parts(), facts_of(scene))

    def preparations(self) -> list[Callable[[], object]]:
        """The slow part of painting it, which may be done beforehand on another thread."""
        return [
            partial(element.stipple, plot.frame_on_paper(), theme.scale)
            for plot in self.boxes
            if isinstance(plot, Plot)
            for element in plot.picture.elements
            if isinstance(element, Crowd) and element.is_many
        ]

    def paint(self, painter: QPainter, fine: bool = True) -> None:
        painter.fillRect(QRect(QPoint(), self.size), theme.colour("paper"))
        with moved(painter, _MARGIN + theme.px(6), _MARGIN):
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._heading.paint(painter)
        for part, box in self.boxes.items():
            size = part.size()
            part.resize(box.size())
            with moved(painter, box.left(), box.top()):
                part.paint_onto(painter, fine) if isinstance(part, Plot) else render(part, painter)
            part.resize(size)

    def image(self, width: int, fine: bool = True) -> QImage:
        ratio = width / self.size.width()
        image = QImage(width, round(self.size.height() * ratio), QImage.Format.Format_RGB32)
        if image.isNull():
            raise InputError(f"A picture {width:,} pixels wide does not fit in memory.")
        image.fill(theme.colour("paper"))
        with QPainter(image) as painter:
            painter.scale(ratio, ratio)
            self.paint(painter, fine)
        return image

    def svg(self) -> bytes:
        buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        generator.setOutputDevice(buffer)
        generator.setSize(self.size)
        generator.setResolution(96)
        generator.setViewBox(QRect(QPoint(), self.size))
        generator.setTitle("Sampling Explorer")
        generator.setDescription(" ".join(filter(None, map(QWidget.accessibleName, self.boxes))))
        with QPainter(generator) as painter:
            self.paint(painter)
        return _tidied(bytes(buffer.data().data()))

    def pdf(self) -> bytes:
        buffer = QBuffer()
        exactly = QPageSize.SizeMatchPolicy.ExactMatch
        page = QPageSize(QSizeF(self.size) * 72 / 96, QPageSize.Unit.Point, "", exactly)
        writer = pdf_writer(buffer, page)
        with QPainter(writer) as painter:
            self.paint(painter)
        return bytes(buffer.data().data())


def pdf_writer(buffer: QBuffer, page: QPageSize) -> QPdfWriter:
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(96)
    writer.setCreator("Sampling Explorer")
    writer.setPageSize(page)
    writer.setPageMargins(QMarginsF())
    return writer


@contextmanager
def moved(painter: QPainter, x: float, y: float, zoom: float = 1) -> Iterator[None]:
    painter.save()
    painter.translate(x, y)
    painter.scale(zoom, zoom)
    try:
        yield
    finally:
        painter.restore()


def render(part: QWidget, painter: QPainter) -> None:
    """A widget that paints itself is asked to, for `render` would turn a scaled one into pixels."""
    if hasattr(part, "paint"):
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        part.paint(painter)
    else:
        part.render(painter, QPoint(), QRegion(), QWidget.RenderFlag.DrawChildren)


def _on_screen(part: QWidget) -> QRect:
    return QRect(part.mapTo(part.window(), QPoint()), part.size())


def _stacked(parts: Sequence[QWidget], width: int) -> list[QRect]:
    boxes, top = [], 0
    for part in parts:
        height = max(part.heightForWidth(width), part.height())
        if isinstance(part, Plot):
            height = min(max(height * 3 // 4, width // 2), width * 5 // 6)
        boxes.append(QRect(QPoint(0, top), QSize(width, height)))
        top += height + _MARGIN
    return boxes


def _tidied(svg: bytes) -> bytes:
    """Without Qt's empty groups and needless words, and with a font for readers who lack ours."""
    svg = re.sub(rb"<g [^<>]*>\s*</g>\s*", b"", svg).replace(b' vector-effect="none"', b"")
    svg = re.sub(rb"(?:%b)+" % _STROKE, _as_one_path, svg)
    return re.sub(rb'(font-family="[^"]*)"', rb'\1, Verdana, sans-serif"', svg)


def _as_one_path(strokes: re.Match[bytes]) -> bytes:
    """A quarter of the bytes, for the thousands of strokes that a crowd is made of."""
    ends = (map(float, stroke) for stroke in re.findall(_STROKE, strokes[0]))
    moves = (f"M{x:.1f} {y:.1f}l{a - x:.4g} {b - y:.4g}" for x, y, a, b in ends)
    return f'<path fill="none" d="{"".join(moves)}"/>\n'.encode()
