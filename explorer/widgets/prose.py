"""A paragraph with mathematics between dollar signs. All else in it is painted as plain text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QByteArray, QPointF, QRectF, QSize
from PySide6.QtGui import QFontMetricsF, QPainter, QResizeEvent
from PySide6.QtSvg import QSvgRenderer

from explorer.model.colours import Colour
from explorer.theme import theme
from explorer.widgets.panels import Painted
from explorer.widgets.typeset import INK, SIZE, svg_of
from explorer.widgets.worker import Worker
from samplers.cancel import checkpoint

Passage = Sequence[tuple[str, Colour]]
"""Texts that run on from each other, each with its colour."""

LONGEST = 600
_MATHEMATICS = re.compile(r"\$([^$\s](?:[^$]{0,200}[^$\s])?)\$")
_TYPE, _LINE, _MOST_LINES = 15, 22, 6


@dataclass(frozen=True)
class _Piece:
    text: str
    colour: Colour
    formula: QSvgRenderer | None = None


def _typeset(formulas: set[str]) -> dict[str, str]:
    pictures = {}
    for latex in formulas:
        checkpoint()
        try:
            pictures[latex] = svg_of(latex, inline=True)
        except Exception:  # ziamath has no error of its own for bad LaTeX, which is shown as typed
            continue
    return pictures


def _scaled(box: QRectF, zoom: float) -> QRectF:
    """A tall formula shrinks rather than run into the next line."""
    zoom = min(zoom, 1.25 * theme.px(_LINE) / max(box.height(), 1))
    return QRectF(box.topLeft() * zoom, box.size() * zoom)


class Prose(Painted):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.worker = Worker(self)
        self.setAccessibleName(name)
        self._passages: Sequence[Passage] = ((),)
        self._pictures: dict[str, str] = {}
        self._words: list[list[list[_Piece]]] = [[]]
        theme.changed.connect(self._split)

    def display(self, shown: Passage, *others: Passage) -> None:
        """Room is kept for the `others` too, so that nothing moves when one takes its turn."""
        self.setAccessibleDescription(" ".join(text for text, _ in shown))
        passages = [[(text[:LONGEST], colour) for text, colour in p] for p in (shown, *others)]
        formulas = {f for p in passages for text, _ in p for f in _MATHEMATICS.findall(text)}

        def use(pictures: dict[str, str]) -> None:
            self._passages, self._pictures = passages, pictures
            self._split()

        self.worker.submit(lambda: _typeset(formulas), use, lambda error: use({}))

    def _split(self) -> None:
        self._words = [self._words_of(passage) for passage in self._passages]
        self.updateGeometry()
        self.update()

    def _words_of(self, passage: Passage) -> list[list[_Piece]]:
        words: list[list[_Piece]] = []
        for text, colour in passage:
            words.append([])
            for index, part in enumerate(_MATHEMATICS.split(text)):
                if index % 2 and part in self._pictures:
                    svg = self._pictures[part].replace(INK, theme.colour(colour).name())
                    words[-1].append(_Piece(part, colour, QSvgRenderer(QByteArray(svg.encode()))))
                    continue
                first, *rest = re.split(r"[ \t\r\n]+", f"${part}$" if index % 2 else part)
                words[-1].append(_Piece(first, colour))
                words += [[_Piece(word, colour)] for word in rest]
        return [word for word in words if any(piece.text for piece in word)]

    def _placed(self, words: list[list[_Piece]]) -> Iterator[tuple[_Piece, QRectF, int]]:
        """Each piece with its box about the baseline, and its line."""
        metrics, zoom = QFontMetricsF(theme.font(_TYPE)), 1.17 * theme.px(_TYPE) / SIZE
        x, line = 0.0, 0
        for word in words:
            boxes = [
                _scaled(piece.formula.viewBoxF(), zoom)
                if piece.formula
                else QRectF(0, 0, metrics.horizontalAdvance(piece.text), 0)
                for piece in word
            ]
            if x and x + sum(box.width() for box in boxes) > self.width():
                x, line = 0.0, line + 1
            for piece, box in zip(word, boxes, strict=True):
                box.moveLeft(x)
                x += box.width()
                yield piece, box, line
            x += metrics.horizontalAdvance(" ")

    def sizeHint(self) -> QSize:
        last = max((line for words in self._words for *_, line in self._placed(words)), default=0)
        return QSize(100, theme.px(_LINE) * min(max(last + 1, 2), _MOST_LINES) + theme.px(3))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.updateGeometry()

    def paint(self, painter: QPainter) -> None:
        painter.setFont(theme.font(_TYPE))
        for piece, box, line in self._placed(self._words[0]):
            baseline = theme.px(_LINE) * (line + 0.78)
            if piece.formula:
                piece.formula.render(painter, box.translated(0, baseline))
            else:
                painter.setPen(theme.colour(piece.colour))
                painter.drawText(QPointF(box.left(), baseline), piece.text)
