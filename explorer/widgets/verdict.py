"""An envelope's verdict as a badge and one plain sentence."""

from __future__ import annotations

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter

from explorer.widgets.panels import Painted, write
from explorer.widgets.theme import theme

BADGES = {
    "proved": ("✓ Proved", "accepted"),
    "checked": ("✓ Checked, not proved", "envelope"),
    "violated": ("✕ Violated", "fault"),
    "unbounded": ("✕ Unbounded", "fault"),
    "uncovered": ("✕ Uncovered", "fault"),
}


class Badge(Painted):
    def __init__(self) -> None:
        super().__init__()
        self.verdict = self._aside = ""

    def sizeHint(self) -> QSize:
        return QSize(100, theme.px(26))

    def display(self, verdict: str, aside: str = "") -> None:
        if (verdict, aside) != (self.verdict, self._aside):
            self.verdict, self._aside = verdict, aside
            self.setAccessibleName(f"Verdict: {verdict}")
            self.update()

    def paint(self, painter: QPainter) -> None:
        if not self.verdict:
            return
        text, colour = BADGES[self.verdict]
        painter.setFont(theme.font(14, bold=True))
        pad = theme.px(10)
        box = QRectF(
            0,
            0,
            min(painter.fontMetrics().horizontalAdvance(text) + 2 * pad + 2, self.width()),
            self.height(),
        )
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour(colour))
        painter.drawRoundedRect(box, self.height() / 2, self.height() / 2)
        write(painter, box.adjusted(pad, 0, -pad, 0), text, "paper", 14, bold=True)
        rest = QRectF(self.rect()).adjusted(box.width() + pad / 2, 0, 0, 0)
        if rest.width() > theme.px(60):
            write(painter, rest, self._aside, "envelope", 14, bold=True, right=True)
