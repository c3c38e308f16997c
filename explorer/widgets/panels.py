"""The cards beside the stage. They paint their own text, so a new number costs no layout."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from explorer.widgets.controls import Part, column, label
from explorer.widgets.theme import theme

_NARROWEST = 0.66
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Card(QFrame):
    def __init__(self, *parts: Part, title: str = "") -> None:
        super().__init__()
        self.setObjectName("card")
        layout = column(*([label(title, "heading")] if title else []), *parts, spacing=4)
        layout.setContentsMargins(10, 7, 10, 7)
        self.setLayout(layout)


class Painted(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        theme.changed.connect(self.updateGeometry)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint(painter)

    def paint(self, painter: QPainter) -> None:
        raise NotImplementedError


def write(
    painter: QPainter,
    box: QRectF,
    text: str,
    colour: str,
    size: float = 13,
    bold: bool = False,
    right: bool = False,
) -> None:
    """One line. If it is too long, it is first made narrower and only then cut short."""
    painter.setFont(theme.font(size, bold))
    painter.save()
    metrics = QFontMetricsF(painter.font())
    if (width := metrics.horizontalAdvance(text) + 1) > box.width() > 0:
        squeeze = max(box.width() / width, _NARROWEST)
        painter.scale(squeeze, 1)
        box = QRectF(box.left() / squeeze, box.top(), box.width() / squeeze, box.height())
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, box.width())
    painter.setPen(theme.colour(colour))
    painter.drawText(box, _RIGHT if right else _LEFT, text)
    painter.restore()


@dataclass(frozen=True)
class Note:
    """What one line of an algorithm did in this attempt."""

    text: str = ""
    colour: str = "ink"


class AlgorithmPanel(Painted):
    """An algorithm's lines, each with this attempt's numbers, and the current one lit."""

    def __init__(self, lines: Sequence[str]) -> None:
        super().__init__()
        self.lines = lines
        self.notes: Sequence[Note] = ()
        self.lit: int | None = None
        self.setAccessibleName("The algorithm")

    def sizeHint(self) -> QSize:
        return QSize(100, theme.px(37) * len(self.lines))

    def display(self, notes: Sequence[Note], lit: int | None) -> None:
        if (notes, lit) != (self.notes, self.lit):
            self.notes, self.lit = notes, lit
            texts = [note.text for note in notes]
            lines = zip_longest(self.lines, texts, fillvalue="")
            self.setAccessibleDescription(" ".join(f"{line}: {text}." for line, text in lines))
            self.update()

    def paint(self, painter: QPainter) -> None:
        step, indent = theme.px(37), theme.px(24)
        for index, line in enumerate(self.lines):
            box = QRectF(0, index * step, self.width(), step)
            if index == self.lit:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(theme.colour("envelope", 0.16))
                painter.drawRoundedRect(box, theme.px(5), theme.px(5))
            top = QRectF(indent, box.top() + 1, box.width() - indent, step / 2)
            write(
                painter, top.translated(theme.px(6) - indent, 0), str(index + 1), "muted", bold=True
            )
            write(painter, top, line, "ink")
            if index < len(self.notes):
                note = self.notes[index]
                write(painter, top.translated(0, step / 2 - 2), note.text, note.colour, bold=True)


class Figures(Painted):
    """Rows of a name and one or two values; the first row may be headings."""

    def __init__(self, name: str, headings: Sequence[str] = (), split: float = 0.42) -> None:
        super().__init__()
        self.headings, self._split = headings, split
        self.rows: Sequence[Sequence[str]] = ()
        self.colours: dict[str, str] = {}
        self.setAccessibleName(name)

    def sizeHint(self) -> QSize:
        return QSize(100, theme.px(19) * (len(self.rows) + bool(self.headings)))

    def spoken(self) -> str:
        def sentence(name: str, *values: str) -> str:
            headings = self.headings if len(values) == len(self.headings) else [""] * len(values)
            return f"{name}: " + ", ".join(
                f"{v} {h}".strip() for v, h in zip(values, headings, strict=True)
            )

        return ". ".join(sentence(*row) for row in self.rows)

    def display(self, rows: Sequence[Sequence[str]]) -> None:
        if rows != self.rows:
            resized, self.rows = len(rows) != len(self.rows), rows
            self.setAccessibleDescription(self.spoken())
            if resized:
                self.updateGeometry()
            self.update()

    def paint(self, painter: QPainter) -> None:
        step, start = theme.px(19), self.width() * self._split
        heading = [("", *self.headings)] if self.headings else []
        for index, (name, *values) in enumerate([*heading, *self.rows]):
            colour = self.colours.get(name)
            write(painter, QRectF(0, index * step, start, step), name, colour or "muted")
            width = (self.width() - start) / len(values)
            for place, value in enumerate(values):
                box = QRectF(start + place * width + 3, index * step, width - 3, step)
                ink = "muted" if index < len(heading) else "ink"
                write(painter, box, value, ink, bold=place == 0 and ink == "ink", right=True)
