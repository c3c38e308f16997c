"""Play, pause, step, speed, the count of attempts, and the seed."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from explorer.model.clock import FASTEST, SLOWEST, Clock
from explorer.theme import theme
from explorer.widgets.controls import Button, Controls, NumberBox, Slider, label, row, whole_between
from explorer.widgets.keys import Key, tip
from explorer.widgets.panels import Painted, write
from samplers.numbers import show


def _bar(x: float) -> list[tuple[float, float]]:
    return [(x, -1), (x + 0.4, -1), (x + 0.4, 1), (x, 1)]


def _arrow(base: float, tip: float) -> list[tuple[float, float]]:
    return [(base, -1), (tip, 0), (base, 1)]


_ICONS = {
    "reset": [_bar(-1.4), _arrow(0.2, -1), _arrow(1.4, 0.2)],
    "back": [_arrow(0.3, -1.1), _bar(0.6)],
    "play": [_arrow(-0.7, 1)],
    "pause": [_bar(-0.75), _bar(-0.55), _bar(0.2), _bar(0.4)],
    "step": [_bar(-1), _arrow(-0.3, 1.1)],
}


class _IconButton(Button):
    """Drawn, because fonts disagree about these symbols."""

    def __init__(self, shape: str, title: str, key: str, role: str = "") -> None:
        super().__init__("", tip=tip(title, key), role=role)
        self.shape = shape
        self.setAccessibleName(self.toolTip())

    def sizeHint(self) -> QSize:
        return QSize(theme.px(52 if self.property("role") else 36), theme.px(30))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour("paper" if self.property("role") else "ink"))
            centre = QRectF(self.rect()).center()
            for corners in _ICONS[self.shape]:
                painter.drawPolygon([centre + QPointF(*corner) * theme.px(6) for corner in corners])


class _Counter(Painted):
    text = ""

    def sizeHint(self) -> QSize:
        return QSize(100, theme.px(26))

    def paint(self, painter: QPainter) -> None:
        write(painter, QRectF(self.rect()), self.text, "ink", 15, bold=True, right=True)


class Transport(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.reset = _IconButton("reset", "Start again", Key.RESET)
        self.back = _IconButton("back", "Step back", Key.STEP_BACK)
        self.play = _IconButton("pause", "Play or pause", Key.PLAY, "primary")
        self.step = _IconButton("step", "One attempt, in slow motion", Key.STEP)
        self.speed = Slider("per second", (SLOWEST, FASTEST), logarithmic=True, letters=7)
        self.speed.spell = lambda value: f"{value:.0f}" if 100 <= value < 1e6 else show(value, 3)
        self.counter = _Counter()
        self.seed = NumberBox("Seed", 4, whole_between("The seed", 0, 2**53))
        self.fit = Button("Fit axes", tip="Undo any zoom")
        buttons = row(self.reset, self.back, self.play, self.step, spacing=3)
        seed = row(label("seed", "muted"), self.seed, spacing=6)
        self._speed = Controls(self.speed)
        self.setLayout(
            row(buttons, (self._speed, 5), (self.counter, 4), Controls(seed, self.fit), spacing=14)
        )
        theme.changed.connect(self._restyle)
        self._restyle()

    def _restyle(self) -> None:
        self._speed.setVisible(not theme.bare)  # or its empty place would squeeze the count

    def show_clock(self, clock: Clock) -> None:
        self.play.shape = "pause" if clock.playing else "play"
        self.play.update()
        self.speed.display(clock.speed)

    def show_count(self, text: str) -> None:
        if text != self.counter.text:
            self.counter.text = text
            self.counter.setAccessibleName(text)
            self.counter.update()
