"""The verdict and the two or three figures that matter, in a strip whose height never changes."""

from __future__ import annotations

import html
from collections.abc import Sequence

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QFontMetricsF, QPainter
from PySide6.QtWidgets import QWidget

from explorer.model.colours import Colour
from explorer.model.formatting import NOTHING
from explorer.model.tallies import Figure
from explorer.theme import theme
from explorer.widgets.controls import Button, Controls, row
from explorer.widgets.panels import Painted, patch, write

_HEIGHT, _WIDEST, _FOR_WORDS = 46, 215, 560


class _Strip(Painted):
    def __init__(self) -> None:
        super().__init__()
        self.badge: tuple[str, Colour] | None = None
        self.figures: Sequence[Figure] = ()
        self.warning = ""
        self.lit: Sequence[str] = ()
        self.setAccessibleName("Key figures")

    def sizeHint(self) -> QSize:
        return QSize(100, theme.px(_HEIGHT))

    def paint(self, painter: QPainter) -> None:
        room, pad = QRectF(self.rect()), theme.px(12)
        if self.badge:
            width = (
                QFontMetricsF(theme.font(15, True)).horizontalAdvance(self.badge[0]) + 2 * pad + 2
            )
            box = QRectF(0, room.center().y() - theme.px(15), width, theme.px(30))
            patch(painter, box, self.badge[1], radius=15)
            write(painter, box.adjusted(pad, 0, -pad, 0), self.badge[0], "paper", 15, bold=True)
            room.setLeft(width + pad)
        share = theme.px(_WIDEST)
        spare = room.width() - theme.px(_FOR_WORDS) if self.warning else room.width()
        figures = self.figures[: max(int(spare / share), 0)] if self.warning else self.figures
        width = min(spare / max(len(figures), 1), share)
        if self.warning:
            self._paint_warning(painter, room.adjusted(len(figures) * width, 0, 0, 0))
        metrics = QFontMetricsF(theme.font(20, True))
        wanted = [max(width, metrics.horizontalAdvance(each[1]) + 3 * pad) for each in figures]
        whole = len(figures) * width if self.warning else room.width()
        box = QRectF(room.left(), 0, 0, room.height())
        for figure, own in zip(figures, wanted, strict=True):  # an exact form may be long
            box = QRectF(box.right(), 0, own * min(whole / sum(wanted), 1), room.height())
            if figure[0] in self.lit:
                patch(painter, box, "envelope", 0.16)
            _paint_figure(painter, box.adjusted(pad / 2, 1, -pad / 2, -1), figure)

    def _paint_warning(self, painter: QPainter, room: QRectF) -> None:
        """As many whole sentences as fit on two lines."""
        painter.setFont(theme.font(13))
        painter.setPen(theme.colour("ink"))
        flags, text = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap, self.warning
        while painter.boundingRect(room, flags, text).height() > room.height() and " " in text:
            text = text.rpartition(". ")[0] + "." if ". " in text else text.rpartition(" ")[0] + "…"
        painter.drawText(room, flags, text)


def _paint_figure(painter: QPainter, box: QRectF, figure: Figure) -> None:
    """Its name, and under that the value, large, with the one to hold it against."""
    name, value, heading, other = (*figure, "", "")[:4]
    top, rest = QRectF(box), QRectF(box)
    top.setHeight(0.42 * box.height())
    rest.setTop(top.bottom())
    write(painter, top, name, "muted")
    aside = f"{heading} {other}" if other not in ("", NOTHING) else ""
    large = QFontMetricsF(theme.font(20, True)).horizontalAdvance(value) + theme.px(8)
    if large + QFontMetricsF(theme.font()).horizontalAdvance(aside) * 0.8 < rest.width():
        write(painter, rest.adjusted(large, theme.px(3), 0, 0), aside, "muted")
    write(painter, rest, value, "ink", 20, bold=True)


class KeyFigures(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.strip = _Strip()
        self.fix = Button(
            "Fix it", lambda: self._remedy.click() if self._remedy else None, role="primary"
        )
        self._remedy: Button | None = None
        self.setLayout(row((self.strip, 1), Controls(self.fix)))
        self.fix.hide()

    def offer(self, remedy: Button | None) -> None:
        """Stand in for a button of a card that may be closed."""
        self._remedy = remedy
        self.fix.setVisible(remedy is not None)
        if remedy:
            self.fix.setText(remedy.text())
            self.fix.setToolTip(remedy.toolTip())

    def display(
        self,
        badge: tuple[str, Colour] | None,
        figures: Sequence[Figure],
        warning: str,
        lit: Sequence[str],
    ) -> None:
        """A `warning` takes the place of as many figures as it must."""
        strip = self.strip
        if (badge, figures, warning, lit) != (strip.badge, strip.figures, strip.warning, strip.lit):
            strip.badge, strip.figures, strip.warning, strip.lit = badge, figures, warning, lit
            words = [badge[0] if badge else "", warning, *(" ".join(figure) for figure in figures)]
            strip.setAccessibleDescription(". ".join(filter(None, words)))
            strip.setToolTip(f"<p>{html.escape(warning)}</p>" if warning else "")
            strip.update()
