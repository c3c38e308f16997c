"""The pinned runs as a table, which is also the legend of the plots."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSize, Signal
from PySide6.QtGui import QMouseEvent, QPainter

from explorer.canvases.qt import draw_marker
from explorer.model import compare
from explorer.model.colours import Colour
from explorer.model.compare import Result
from explorer.model.focus import VERDICT
from explorer.pictures.compare import style_of
from explorer.theme import theme
from explorer.widgets.panels import Painted, patch, write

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

    def display(self, results: Sequence[Result], selected: int) -> None:
        self.rows = [(result.name, *compare.cells(result)) for result in results]
        self.selected = selected
        self.updateGeometry()
        self.retell()

    def names(self) -> Sequence[str]:
        return [*_COLUMNS]

    def _shown(self) -> list[tuple[str, ...]]:
        """The p-value is a verdict too."""
        rows = [(name, *map(self.told, _COLUMNS, values)) for name, *values in self.rows]
        return [(*row[:-1], self.told(VERDICT, row[-1])) for row in rows]

    def spoken(self) -> str:
        rows = (zip(("run", *_COLUMNS), row, strict=True) for row in self._shown())
        return ". ".join(", ".join(map(" ".join, row)) for row in rows)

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
            [("costs are per draw", *_COLUMNS), *self._shown()], -1
        ):
            box = QRectF(0, (index + 1) * step, self.width(), step)
            if index == self.selected:
                patch(painter, box, "target", 0.1)
            shape, colour = style_of(index)
            if index >= 0:
                draw_marker(
                    painter, QPointF(theme.px(12), box.center().y()), shape, theme.colour(colour), 9
                )
            cell = QRectF(theme.px(26), box.top(), start - theme.px(26), step)
            write(painter, cell, name, colour if index >= 0 else "muted", bold=index >= 0)
            for heading, value in zip(_COLUMNS, values, strict=True):
                if heading in widths:
                    cell = QRectF(cell.right(), box.top(), widths[heading], step)
                    ink: Colour = "muted" if index < 0 else "fault" if value[0] == "✕" else "ink"
                    write(painter, cell, value, ink, bold=ink == "fault", right=True)
