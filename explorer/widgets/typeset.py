"""A line of LaTeX, typeset off the GUI thread and shrunk to fit."""

from __future__ import annotations

import re
import threading
from collections.abc import Sequence
from functools import lru_cache, partial

from PySide6.QtCore import QByteArray, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QSizePolicy, QWidget

from explorer.model.focus import UNKNOWN
from explorer.theme import STALE, theme
from explorer.widgets.hiding import Hideable
from explorer.widgets.worker import Worker, hand

SIZE, INK = 20, "#010203"
"""The size and the stand-in colour of what `svg_of` gives."""
_LONGEST = 1500
_one_at_a_time = threading.Lock()  # ziamath's fonts share one open file


@lru_cache(maxsize=256)
def svg_of(latex: str, inline: bool = False) -> str:
    with _one_at_a_time:
        import ziamath

        ziamath.config.svg2 = False  # Qt draws no <symbol>
        svg = str(ziamath.Latex(_spaced(latex), size=SIZE, color=INK, inline=inline).svg())
    # Unless its pen has no width, Qt outlines each letter in a PDF, which makes it bold.
    return _around_its_ink(svg).replace("<svg ", '<svg stroke-width="0" ', 1)


def _spaced(latex: str) -> str:
    """ziamath spaces a negative sign as a subtraction, and "is drawn from" not at all."""
    signed = re.sub(r"((?:[(=<>]|\\(?:approx|le|ge|quad))\s*)-", r"\1{-}", latex)
    return re.sub(r"\\sim\b", "\N{TILDE OPERATOR}", signed)


def _around_its_ink(svg: str) -> str:
    """ziamath's own box stands to one side of an accent. Its paths are pairs of coordinates."""
    paths = " ".join(re.findall(r' d="([^"]*)"', svg))
    numbers = [float(number) for number in re.findall(r"-?[\d.]+(?:e-?\d+)?", paths)]
    for rule in re.findall(r'<rect x="(.*?)" y="(.*?)" width="(.*?)" height="(.*?)"', svg):
        x, y, width, height = map(float, rule)
        numbers += [x, y, x + width, y + height]
    if not numbers or re.search(r"<(?!/?svg|path|rect)", svg):
        return svg
    left, top = min(numbers[::2]) - 1, min(numbers[1::2]) - 1
    width, height = max(numbers[::2]) + 1 - left, max(numbers[1::2]) + 1 - top
    box = f'width="{width:g}" height="{height:g}" viewBox="{left:g} {top:g} {width:g} {height:g}"'
    return re.sub(r'width="[^"]*" height="[^"]*" viewBox="[^"]*"', box, svg, count=1)


def svg_if_any(latex: str, inline: bool = False) -> str:
    """Empty if it cannot be typeset."""
    try:
        return svg_of(latex, inline) if 0 < len(latex) <= _LONGEST else ""
    except Exception:  # ziamath has no error of its own for bad LaTeX
        return ""


class Typeset(Hideable, QWidget):
    def __init__(self, lines: float = 2.6, name: str = "", spelled_out: bool = False) -> None:
        """With a `name`, it can be hidden. If `spelled_out`, its plain text has all its numbers."""
        super().__init__()
        self._name, self._spelled_out, self._is_behind = name, spelled_out, False
        self.worker = Worker(self, patient=True)
        self.latex = ""
        self._svg, self._fallback, self._lines = "", "", lines
        self._renderer = QSvgRenderer(self)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        theme.changed.connect(self._restyle)
        self._restyle()

    def display(self, latex: str, plain: str = "") -> None:
        """`plain` is read out by screen readers, and shown if the formula cannot be typeset.

        In a drag, when formulas are not set, it stands in; or else the old one is greyed.
        """
        if latex == self.latex:
            return
        self.latex, self._fallback = latex, plain
        self.retell()
        self._is_behind = self.worker.busy or hand.is_moving
        self.worker.submit(partial(svg_if_any, latex), self._use, lambda error: self._use(""))

    def names(self) -> Sequence[str]:
        return [self._name]

    @property
    def is_veiled(self) -> bool:
        return self._name in self._focus.hidden

    def retell(self) -> None:
        self.setAccessibleName(UNKNOWN if self.is_veiled else self._fallback)
        self.update()

    def _use(self, svg: str) -> None:
        self._svg, self._is_behind = svg, False
        self._restyle()

    def _restyle(self) -> None:
        self.setMinimumHeight(theme.px(17 * self._lines))
        if self._svg:
            self._renderer.load(QByteArray(self._svg.replace(INK, theme.colours["ink"]).encode()))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            spells = self._is_behind and self._spelled_out
            painter.setOpacity(1 if self.isEnabled() and (spells or not self._is_behind) else STALE)
            if self.is_veiled or spells or not self._svg:
                painter.setFont(theme.font(17 if self.is_veiled or spells else 13))
                text = painter.fontMetrics().elidedText(
                    self.accessibleName(), Qt.TextElideMode.ElideRight, self.width()
                )
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)
                return
            size = self._renderer.viewBoxF().size()
            zoom = min(
                theme.scale * 0.95, self.width() / size.width(), self.height() / size.height()
            )
            top = (self.height() - zoom * size.height()) / 2
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._renderer.render(
                painter, QRectF(0, top, zoom * size.width(), zoom * size.height())
            )
