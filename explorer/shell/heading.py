"""The facts over an exported figure: side by side, in as many rows as they need."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QByteArray, QPointF, QRectF
from PySide6.QtGui import QFontMetricsF, QPainter
from PySide6.QtSvg import QSvgRenderer

from explorer.shell.facts import Fact
from explorer.theme import theme
from explorer.widgets.panels import write
from explorer.widgets.typeset import INK, SIZE, svg_if_any

_TYPE, _APART = 14, 24


class _Entry:
    """A name and its value. `box` is the value's, about the start of the baseline."""

    def __init__(self, fact: Fact, room: float) -> None:
        self._fact, self._formula = fact, None
        bold, plain = (QFontMetricsF(theme.font(_TYPE, each)) for each in (True, False))
        indent = bold.horizontalAdvance(f"{fact.name} ") if fact.name else 0
        width = min(plain.horizontalAdvance(fact.text) + 2, room - indent)
        self.box = QRectF(indent, -plain.ascent(), width, plain.height())
        if svg := svg_if_any(fact.latex):
            self._formula = QSvgRenderer(
                QByteArray(svg.replace(INK, theme.colours["ink"]).encode())
            )
            box = self._formula.viewBoxF()
            zoom = min(1.12 * theme.px(_TYPE) / SIZE, (room - indent) / box.width())
            self.box = QRectF(QPointF(indent, zoom * box.top()), box.size() * zoom)

    def paint(self, painter: QPainter, start: QPointF) -> None:
        painter.setFont(theme.font(_TYPE, True))
        painter.setPen(theme.colour(self._fact.colour))
        painter.drawText(start, self._fact.name)
        if self._formula:
            self._formula.render(painter, self.box.translated(start))
        else:
            write(painter, self.box.translated(start), self._fact.text, "ink", _TYPE)


class Heading:
    def __init__(self, facts: Sequence[Fact], width: float) -> None:
        rows: list[list[tuple[_Entry, float]]] = []
        x = width
        for entry in (_Entry(fact, width) for fact in facts):
            if x + entry.box.right() > width:
                x = 0
                rows.append([])
            rows[-1].append((entry, x))
            x += entry.box.right() + theme.px(_APART)
        self.height = 0.0
        self._placed: list[tuple[_Entry, QPointF]] = []
        for row in rows:
            y = self.height + max(theme.px(_TYPE), *(-entry.box.top() for entry, _ in row))
            self._placed += [(entry, QPointF(x, y)) for entry, x in row]
            self.height = y + max(entry.box.bottom() for entry, _ in row) + theme.px(6)

    def paint(self, painter: QPainter) -> None:
        for entry, start in self._placed:
            entry.paint(painter, start)
