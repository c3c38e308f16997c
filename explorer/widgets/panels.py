"""Panels that paint their own text, so that a new number costs no layout."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from explorer.model.attempts import Note
from explorer.model.colours import Colour
from explorer.model.focus import EXACT_VALUES, UNKNOWN
from explorer.model.tallies import Figure
from explorer.theme import STALE, theme
from explorer.widgets.hiding import Hideable

_NARROWEST = 0.66
_NUMBERS = "the attempt's numbers"
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Painted(Hideable, QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        theme.changed.connect(self.updateGeometry)

    def spoken(self) -> str:
        return self.accessibleDescription()

    def retell(self) -> None:
        self.setAccessibleDescription(self.spoken())
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setOpacity(1 if self.isEnabled() else STALE)
            self.paint(painter)

    def paint(self, painter: QPainter) -> None:
        raise NotImplementedError


def write(
    painter: QPainter,
    box: QRectF,
    text: str,
    colour: Colour,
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


def patch(
    painter: QPainter, box: QRectF, colour: Colour, alpha: float = 1, radius: float = 5
) -> None:
    """A rounded ground for some text."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.colour(colour, alpha))
    painter.drawRoundedRect(box, theme.px(radius), theme.px(radius))


class Badge(Painted):
    """A verdict in a word or two, with a figure beside it."""

    def __init__(self) -> None:
        super().__init__()
        self.text = self.aside = ""
        self._colour: Colour = "paper"

    def sizeHint(self) -> QSize:
        return QSize(100, theme.px(26))

    def display(self, text: str, colour: Colour, aside: str = "") -> None:
        self.text, self._colour, self.aside = text, colour, aside
        self.setAccessibleName(f"Verdict: {text} {aside}")
        self.update()

    def paint(self, painter: QPainter) -> None:
        painter.setOpacity(1)
        pad = theme.px(10)
        width = QFontMetricsF(theme.font(14, bold=True)).horizontalAdvance(self.text) + 2 * pad + 2
        box = QRectF(0, 0, min(width, self.width()), self.height())
        patch(painter, box, self._colour, radius=13)
        write(painter, box.adjusted(pad, 0, -pad, 0), self.text, "paper", 14, bold=True)
        rest = QRectF(self.rect()).adjusted(box.width() + pad / 2, 0, 0, 0)
        if rest.width() > theme.px(60):
            write(painter, rest, self.aside, "envelope", 14, bold=True, right=True)


class AlgorithmPanel(Painted):
    """An algorithm's lines, each with this attempt's numbers, and the current one lit."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: Sequence[str] = ()
        self.notes: Sequence[Note] = ()
        self.lit: int | None = None
        self.setAccessibleName("The algorithm")

    def sizeHint(self) -> QSize:
        return QSize(100, theme.px(37) * len(self.lines))

    def display(self, lines: Sequence[str], notes: Sequence[Note], lit: int | None) -> None:
        if (lines, notes, lit) != (self.lines, self.notes, self.lit):
            resized, self.lines, self.notes, self.lit = (
                len(lines) != len(self.lines),
                lines,
                notes,
                lit,
            )
            if resized:
                self.updateGeometry()
            self.retell()

    def names(self) -> Sequence[str]:
        return [_NUMBERS]

    def spoken(self) -> str:
        notes = [self.told(_NUMBERS, note.text) for note in self.notes]
        return " ".join(f"{a}: {b}." for a, b in zip_longest(self.lines, notes, fillvalue=""))

    def paint(self, painter: QPainter) -> None:
        step, indent = theme.px(37), theme.px(24)
        for index, line in enumerate(self.lines):
            box = QRectF(0, index * step, self.width(), step)
            if index == self.lit:
                patch(painter, box, "envelope", 0.16)
            top = QRectF(indent, box.top() + 1, box.width() - indent, step / 2)
            write(
                painter, top.translated(theme.px(6) - indent, 0), str(index + 1), "muted", bold=True
            )
            write(painter, top, line, "ink")
            if index < len(self.notes):
                note = self.notes[index]
                text = self.told(_NUMBERS, note.text)
                colour = note.colour if text == note.text else "muted"
                write(painter, top.translated(0, step / 2 - 2), text, colour, bold=True)


class Figures(Painted):
    """Rows of a name and one or two values; the first row may be headings."""

    def __init__(self, name: str, headings: Sequence[str] = (), split: float = 0.42) -> None:
        super().__init__()
        self.headings, self._split = headings, split
        self.rows: Sequence[Sequence[str]] = ()
        self.colours: dict[str, Colour] = {}
        self.kind = ""
        """A name that hides every row, if they all hold the same kind of figure."""
        self.setAccessibleName(name)

    def sizeHint(self) -> QSize:
        return QSize(100, theme.px(19) * (len(self.rows) + bool(self.headings)))

    def names(self) -> Sequence[str]:
        return [row[0] for row in self.rows]

    def shown_rows(self) -> list[Figure]:
        """With a question mark for each hidden value."""
        focus = self._focus
        exact = self.headings.index("exact") if "exact" in self.headings else None
        exact = exact if EXACT_VALUES in focus.hidden else None
        return [
            (
                name,
                *(
                    UNKNOWN if v and i == exact else self.told(self.kind, self.told(name, v))
                    for i, v in enumerate(values)
                ),
            )
            for name, *values in self.rows
        ]

    def spoken(self) -> str:
        def sentence(name: str, *values: str) -> str:
            headings = self.headings if len(values) == len(self.headings) else [""] * len(values)
            return f"{name}: " + ", ".join(
                f"{v} {h}".strip() for v, h in zip(values, headings, strict=True)
            )

        return ". ".join(sentence(*row) for row in self.shown_rows())

    def display(self, rows: Sequence[Sequence[str]]) -> None:
        if rows != self.rows:
            resized, self.rows = len(rows) != len(self.rows), rows
            if resized:
                self.updateGeometry()
            self.retell()

    def key_rows(self) -> list[Figure]:
        """Each name with its first value; then the last column's heading and value, if any."""
        return [
            (name, first, *((self.headings[-1], rest[-1]) if rest and self.headings else ()))
            for name, first, *rest in self.shown_rows()
        ]

    def paint(self, painter: QPainter) -> None:
        step, start = theme.px(19), self.width() * self._split
        heading = [("", *self.headings)] if self.headings else []
        for index, (name, *values) in enumerate([*heading, *self.shown_rows()]):
            colour = self.colours.get(name)
            if name in self._focus.spotlit:
                patch(painter, QRectF(0, index * step, self.width(), step), "envelope", 0.16)
            write(painter, QRectF(0, index * step, start, step), name, colour or "muted")
            width = (self.width() - start) / len(values)
            for place, value in enumerate(values):
                box = QRectF(start + place * width + 3, index * step, width - 3, step)
                ink: Colour = "muted" if index < len(heading) else "ink"
                write(painter, box, value, ink, bold=place == 0 and ink == "ink", right=True)
