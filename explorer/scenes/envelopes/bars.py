"""A list of named bars, each with its figure, or with a reason for having no bar."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter

from explorer.model.colours import Colour
from explorer.model.focus import UNKNOWN
from explorer.theme import theme
from explorer.widgets.panels import Painted, patch, write

_ROW = 26


@dataclass(frozen=True)
class Bar:
    name: str
    text: str
    share: float | None = None
    colour: Colour = "accepted"


class Bars(Painted):
    chosen = Signal(int)

    def __init__(self, description: str, split: float, name: str) -> None:
        """`split` is the share of the width that the names take. `name` hides every bar."""
        super().__init__()
        self.bars: Sequence[Bar] = ()
        self.lit: int | None = None
        self.room_for = 1
        """Rows keep the height that this many would have, so that they hold still as more come."""
        self._split, self._name = split, name
        self.setAccessibleName(description)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def sizeHint(self) -> QSize:
        return QSize(100, theme.px(_ROW) * len(self.bars))

    def display(self, bars: Sequence[Bar], lit: int | None) -> None:
        self.bars, self.lit = bars, lit
        self.updateGeometry()
        self.retell()

    def names(self) -> Sequence[str]:
        return [self._name]

    def _shown(self) -> Sequence[Bar]:
        if self._focus.hides_value(self._name):
            return [Bar(bar.name, UNKNOWN, None, "muted") for bar in self.bars]
        return self.bars

    def spoken(self) -> str:
        return ". ".join(f"{bar.name}: {bar.text}" for bar in self._shown())

    def box_of(self, index: int) -> QRectF:
        step = min(self.height() / max(len(self.bars), self.room_for), theme.px(1.3 * _ROW))
        return QRectF(0, index * step, self.width(), step)

    def paint(self, painter: QPainter) -> None:
        start, pad, figure = self.width() * self._split, theme.px(5), theme.px(62)
        for index, bar in enumerate(self._shown()):
            box = self.box_of(index)
            if index == self.lit:
                patch(painter, box, "envelope", 0.16)
            rest = box.adjusted(start, 0, -pad, 0)
            if bar.share is not None:
                length = max((rest.width() - figure) * bar.share, 1)
                shape = QRectF(start, box.top() + box.height() * 0.2, length, box.height() * 0.6)
                patch(painter, shape, bar.colour, 0.7, radius=0)
                write(painter, rest, bar.text, "ink", bold=True, right=True)
            elif self.isEnabled():  # a reason is a verdict
                write(painter, rest, bar.text, bar.colour)
            write(painter, QRectF(pad, box.top(), start - 2 * pad, box.height()), bar.name, "ink")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for index in range(len(self.bars)):
            if self.box_of(index).contains(event.position()):
                self.chosen.emit(index)
                return
