"""A paragraph with mathematics between dollar signs. All else in it is painted as plain text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from PySide6.QtCore import QByteArray, QRectF, QSize
from PySide6.QtGui import QFontMetricsF, QPainter, QResizeEvent
from PySide6.QtSvg import QSvgRenderer

from explorer.model.colours import Colour
from explorer.model.markup import Span, spans_of
from explorer.theme import theme
from explorer.widgets.panels import Painted
from explorer.widgets.typeset import INK, SIZE, svg_if_any
from explorer.widgets.worker import Worker
from samplers.cancel import checkpoint

Passage = Sequence[tuple[str, Colour]]
"""Texts that run on from each other, each with its colour."""
_Key = tuple[tuple[str, Colour], ...]

LONGEST = 600
_TYPE, _LINE, _ASCENT = 15, 22, 17
_KEPT_LINES, _MOST_LINES = 3.6, 8
"""Room is kept for other passages up to the first height. Past the second, the type shrinks."""


@dataclass(frozen=True)
class _Piece:
    text: str
    colour: Colour
    box: QRectF
    """About its baseline."""
    formula: QSvgRenderer | None = None


@dataclass
class _Word:
    """Pieces that no line may end between."""

    pieces: list[_Piece] = field(default_factory=list)
    is_displayed: bool = False

    @property
    def width(self) -> float:
        return sum(piece.box.width() for piece in self.pieces)


@dataclass(frozen=True)
class _Setting:
    """Each piece with the place where its baseline starts, before the zoom."""

    placed: list[tuple[_Piece, float, float]]
    height: float
    zoom: float


def _typeset(formulas: set[Span]) -> dict[Span, str]:
    pictures = {}
    for span in formulas:
        checkpoint()
        if svg := svg_if_any(span.text, span.kind == "inline"):  # or it is shown as typed
            pictures[span] = svg
    return pictures


def _words_of(passage: Passage, pictures: dict[Span, str]) -> list[_Word]:
    metrics, words = QFontMetricsF(theme.font(_TYPE)), []
    for text, colour in passage:
        words.append(_Word())
        for span in spans_of(text):
            if span not in pictures:
                for index, part in enumerate(re.split(r"[ \t\r\n]+", span.as_typed)):
                    words += [_Word()] * bool(index)
                    box = QRectF(0, 0, metrics.horizontalAdvance(part), 0)
                    words[-1].pieces.append(_Piece(part, colour, box))
            elif span.kind == "inline":
                words[-1].pieces.append(_formula(span, pictures[span], colour))
            else:
                words += [_Word([_formula(span, pictures[span], colour)], True), _Word()]
    return [word for word in words if word.width]


def _formula(span: Span, svg: str, colour: Colour) -> _Piece:
    formula = QSvgRenderer(QByteArray(svg.replace(INK, theme.colour(colour).name()).encode()))
    box, zoom = formula.viewBoxF(), 1.17 * theme.px(_TYPE) / SIZE
    box.moveLeft(0)
    return _Piece(span.text, colour, QRectF(box.topLeft() * zoom, box.size() * zoom), formula)


def _lines(words: list[_Word], width: float, space: float) -> Iterator[list[_Word]]:
    line: list[_Word] = []
    for word in words:
        end = sum(each.width + space for each in line) + word.width
        if line and (end > width or word.is_displayed or line[0].is_displayed):
            yield line
            line = []
        line.append(word)
    yield line


def _set(words: list[_Word], width: float, zoom: float) -> _Setting:
    """Each line is as tall as its tallest formula."""
    space, pad = QFontMetricsF(theme.font(_TYPE)).horizontalAdvance(" "), theme.px(1)
    placed, y = [], 0.0
    for line in _lines(words, width / zoom, space):
        boxes = [piece.box for word in line for piece in word.pieces]
        y += max([theme.px(_ASCENT), *(pad - box.top() for box in boxes)])
        x = (width / zoom - line[0].width) / 2 if line and line[0].is_displayed else 0.0
        for word in line:
            for piece in word.pieces:
                placed.append((piece, x, y))
                x += piece.box.width()
            x += space
        y += max([theme.px(_LINE - _ASCENT), *(box.bottom() for box in boxes)])
    return _Setting(placed, y * zoom, zoom)


def _fitted(words: list[_Word], width: float) -> _Setting:
    """At full size, unless a word is wider than the room, or the whole would take the screen."""
    setting = _set(words, width, min([1.0, *(width / word.width for word in words)]))
    while setting.height > _MOST_LINES * theme.px(_LINE):
        setting = _set(words, width, 0.9 * setting.zoom)
    return setting


def _paint(setting: _Setting, painter: QPainter) -> None:
    painter.setFont(theme.font(_TYPE))
    painter.scale(setting.zoom, setting.zoom)
    for piece, x, y in setting.placed:
        box = piece.box.translated(x, y)
        if piece.formula:
            piece.formula.render(painter, box)
        else:
            painter.setPen(theme.colour(piece.colour))
            painter.drawText(box.topLeft(), piece.text)


class Paragraph:
    """A passage for paper: whole, however long it is, and typeset at once."""

    def __init__(self, passage: Passage, width: float) -> None:
        spans = {span for text, _ in passage for span in spans_of(text) if span.kind != "words"}
        words = _words_of(passage, _typeset(spans))
        self._setting = _set(words, width, min([1.0, *(width / word.width for word in words)]))
        self.height = self._setting.height

    def paint(self, painter: QPainter) -> None:
        _paint(self._setting, painter)


class Prose(Painted):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.worker = Worker(self)
        self.setAccessibleName(name)
        self._passages: list[_Key] = [()]
        self._pictures: dict[Span, str] = {}
        self._settings: dict[_Key, _Setting] = {}
        self._height = 0
        theme.changed.connect(self._arrange_anew)
        self._arrange()

    def display(self, shown: Passage, *others: Passage) -> None:
        """Room is kept for the `others` too, so that nothing moves when one takes its turn."""
        self.setAccessibleDescription(" ".join(text for text, _ in shown))
        passages = [tuple((text[:LONGEST], colour) for text, colour in p) for p in (shown, *others)]
        spans = {span for p in passages for text, _ in p for span in spans_of(text)}
        formulas = {span for span in spans if span.kind != "words"}

        def use(pictures: dict[Span, str]) -> None:
            self._passages, self._pictures = passages, pictures
            self._arrange()

        self.worker.submit(lambda: _typeset(formulas), use, lambda error: use({}))

    def _arrange_anew(self) -> None:
        self._settings = {}
        self._arrange()

    def _arrange(self) -> None:
        known, width = self._settings, max(self.width(), 1) / self._zoom
        self._settings = {
            p: known.get(p) or _fitted(_words_of(p, self._pictures), width) for p in self._passages
        }
        own, *others = (setting.height for setting in self._settings.values())
        kept = [height for height in others if height <= _KEPT_LINES * theme.px(_LINE)]
        self._height = round(self._zoom * max([own, *kept])) + theme.px(3)
        self.updateGeometry()
        self.update()

    @property
    def _zoom(self) -> float:
        return theme.scale_at(self) / theme.scale

    def sizeHint(self) -> QSize:
        return QSize(100, self._height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._arrange_anew()

    def paint(self, painter: QPainter) -> None:
        painter.scale(self._zoom, self._zoom)
        _paint(self._settings[self._passages[0]], painter)
