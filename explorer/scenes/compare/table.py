"""The pinned runs as a table, which is also the legend of the plots."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter

from explorer.model import compare
from explorer.model.compare import Entry
from explorer.theme import theme
from explorer.widgets.canvas import draw_marker
from explorer.widgets.panels import Painted, write

_COLUMNS = {
    "draws": 76,
    "uniforms": 74,
    "f calls": 62,
    "time": 64,
    "mean": 72,
    "variance": 76,
    "fit: p": 86,
}
_DROPPED_FIRST = ("variance", "draws", "f calls", "uniforms", "mean")
_COLOURS = ("accepted", "envelope", "extra", "rejected")
_SHAPES = ("dot", "diamond", "triangle", "cross")


def style_of(index: int) -> tuple[str, str]:
    """A shape and a colour; no two of the first sixteen share both."""
    return _SHAPES[(index + index // 4) % 4], _COLOURS[index % 4]


class RunTable(Painted):
    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[tuple[str, ...]] = []
        self.selected = 0
        self.setAccessibleName("The pinned runs")
        self.setToolTip("Uniforms, evaluations of f and time are for each draw. Click a run.")

    def sizeHint(self) -> QSize:
        return QSize(100, theme.px(20) * (len(self.rows) + 1))

    def display(self, entries: Sequence[Entry], selected: int) -> None:
        self.rows = [(entry.name, *compare.cells(entry)) for entry in entries]
        self.selected = selected
        spoken = (zip(("run", *_COLUMNS), row, strict=True) for row in self.rows)
        self.setAccessibleDescription(". ".join(", ".join(map(" ".join, row)) for row in spoken))
        self.updateGeometry()
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if 0 <= (index := int(event.position().y()) // theme.px(20) - 1) < len(self.rows):
            self.chosen.emit(index)

    def _widths(self) -> dict[str, int]:
        widths = {name: theme.px(width) for name, width in _COLUMNS.items()}
        for name in _DROPPED_FIRST:
            if self.width() - sum(widths.values()) < theme.px(210):
                del widths[name]
        return widths

    def paint(self, painter: QPainter) -> None:
        step, widths = theme.px(20), self._widths()
        start = self.width() - sum(widths.values()) - theme.px(6)
        for index, (name, *values) in enumerate(
            [("costs are per draw", *_COLUMNS), *self.rows], -1
        ):
            box = QRectF(0, (index + 1) * step, self.width(), step)
            if index == self.selected:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(theme.colour("target", 0.1))
                painter.drawRoundedRect(box, theme.px(5), theme.px(5))
            shape, colour = style_of(index) if index >= 0 else ("", "muted")
            if shape:
                centre = QPointF(theme.px(12), box.center().y())
                draw_marker(painter, centre, shape, theme.colour(colour), 9)
            cell = QRectF(theme.px(26), box.top(), start - theme.px(26), step)
            write(painter, cell, name, colour, bold=index >= 0)
            for heading, value in zip(_COLUMNS, values, strict=True):
                if heading in widths:
                    cell = QRectF(cell.right(), box.top(), widths[heading], step)
                    ink = "muted" if index < 0 else "fault" if value[0] == "✕" else "ink"
                    write(painter, cell, value, ink, bold=ink == "fault", right=True)
