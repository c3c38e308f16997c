"""Rejection samplers side by side on one clock, each under a heading with its figures."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QWidget

from explorer.canvases.qt import QtCanvas
from explorer.model.envelope_runs import Lockstep, seconds_per_draw
from explorer.model.envelopes import EnvelopesSetup, LanesModel
from explorer.model.exercises import Exercise
from explorer.model.focus import UNKNOWN, VERDICT
from explorer.model.formatting import c_in_words, chance, duration
from explorer.pictures.axes import draw_axes
from explorer.pictures.envelopes.lanes import LEGEND
from explorer.pictures.frame import Box, Frame
from explorer.scenes.envelope_parts import RejectionCards
from explorer.scenes.envelopes.bars import Bar, Bars
from explorer.scenes.page import Page
from explorer.theme import theme
from explorer.widgets.cards import Card, badge_of
from explorer.widgets.controls import Button, Part, column
from explorer.widgets.hiding import Statement
from explorer.widgets.keys import Key, tip
from explorer.widgets.panels import Painted, patch, write
from explorer.widgets.plot import Plot
from explorer.widgets.worker import Worker
from samplers import Envelope, Rejection
from samplers.envelopes import Verdict, verdict_of

_TIME = "time per draw"


class Heading(Painted):
    pressed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.title = self.figures = self._brief = ""
        self.verdict: Verdict | None = None
        self.lit = False
        self.in_title = "", ""
        """The name and the text of a figure that the title holds."""
        self.setToolTip(tip("Click to choose this one", Key.NEXT_PART))
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def sizeHint(self) -> QSize:
        return QSize(100, theme.px(42))

    def display(self, title: str, envelope: Envelope, seconds: float, lit: bool) -> None:
        self._title, self.lit, self.verdict = title, lit, verdict_of(envelope)
        self._log_c, self._seconds = envelope.log_c, seconds
        self.retell()

    def names(self) -> Sequence[str]:
        return ["c", "accepted", _TIME]

    def retell(self) -> None:
        if (verdict := self.verdict) is None:
            return
        name, secret = self.in_title
        self.title = self._title.replace(secret, self.told(name, secret))
        c = f"c = {self.told('c', c_in_words(self._log_c))}"
        share = self.told("accepted", chance(verdict.log_acceptance))
        full, brief, self._badge = [c, f"accepts {share}"], [c, share], badge_of(verdict)
        if VERDICT in self._focus.hidden:
            self._badge = UNKNOWN, "muted"
        if not verdict.holds:
            is_told = self._badge[0] != UNKNOWN
            full = brief = ["no c works", "its draws are wrong"] if is_told else [f"c = {UNKNOWN}"]
        elif self._seconds > 0:
            time = self.told(_TIME, duration(self._seconds))
            full, brief = [*full, f"{time} a draw"], [*brief, time]
        self.figures, self._brief = "  ·  ".join(full), " · ".join(brief)
        self.setAccessibleName(f"{self.title}: {self._badge[0].split(' ', 1)[-1]}, {self.figures}")
        self.update()

    def paint(self, painter: QPainter) -> None:
        pad, half, is_narrow = theme.px(7), self.height() / 2, self.width() < theme.px(250)
        patch(
            painter,
            QRectF(self.rect()),
            "envelope" if self.lit else "panel",
            0.16 if self.lit else 1,
            7,
        )
        top = QRectF(pad, 1, self.width() - 2 * pad, half)
        if self.verdict and self.isEnabled():
            write(
                painter,
                top.translated(0, half - 3),
                self._brief if is_narrow else self.figures,
                "ink",
            )
            words, colour = self._badge
            words = words[0] if is_narrow else words
            write(painter, top, words, colour, bold=True, right=True)
            top.adjust(0, 0, -painter.fontMetrics().horizontalAdvance(words) - pad, 0)
        write(painter, top, self.title, "envelope", 14, bold=True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pressed.emit()


class Legend(Painted):
    """One for all the lanes."""

    def sizeHint(self) -> QSize:
        return QSize(100, theme.px(19))

    def paint(self, painter: QPainter) -> None:
        frame = Frame.of_pixels(Box(0, 0, self.width(), self.height()))
        legend = LEGEND if isinstance(painter.device(), QWidget) else LEGEND.on_paper()
        draw_axes(QtCanvas(painter, frame, on_screen=True), legend, frame)


class Lane(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.heading, self.stage = Heading(), Plot(name, zoomable=True)
        self.setLayout(column(self.heading, (self.stage, 1), spacing=2))


class LanesPage(Page[EnvelopesSetup, LanesModel]):
    """Its cards tell of the chosen lane, and of how long each lane takes."""

    quick = ("lane",)
    steady = ("proposals", "a")
    key_figures = ("c", "accepted", "tries per draw")
    heads_its_plots = True

    def build_lanes(self, names: Sequence[str], fix: Button | None = None) -> list[Part]:
        """Returns the cards."""
        self.lanes, self.cards = [Lane(name) for name in names], RejectionCards(fix)
        self.times, self.moral = (
            Bars("Measured time per accepted draw", 0.36, _TIME),
            Statement(_TIME),
        )
        self.seconds: list[float] = []
        """Measured for each lane's accepted draw; empty while that is being done."""
        self._timed: list[Rejection] = []
        self._stopwatch = Worker(self)
        self.times.chosen.connect(self._select)
        for number, lane in enumerate(self.lanes):
            lane.heading.pressed.connect(partial(self._select, number))
            lane.stage.clicked.connect(lambda x, y, number=number: self._select(number))
        self.bind.action(
            "Next proposal", Key.NEXT_PART, self.with_model(lambda: self._select(self.chosen + 1))
        )
        return [
            *self.cards.parts[:3],
            Card(self.times, self.moral, title="Measured time per draw", name="the times"),
        ]

    def names(self) -> list[tuple[str, str]]:
        """Each lane's title, and a word for it."""
        raise NotImplementedError

    @property
    def chosen(self) -> int:
        return self.model.lane(self.setup)

    def _select(self, number: int) -> None:
        """Text that could not be read is given up."""
        if self.made_from:
            proposals = self.made_from.proposals
            self.scene.change(lane=number % len(self.model.lanes), proposals=proposals)

    def exercise(self) -> Exercise | None:
        sampler, plot = self.model.lanes[self.chosen], self.lanes[self.chosen].stage
        return Exercise(sampler, envelope=sampler.envelope, plot=plot.accessibleName())

    def draw(self, fit: bool) -> None:
        run, lanes = self.model.run, self.model.lanes
        if isinstance(old := self.scene.player.run, Lockstep):
            run.take_over(old)
        run.leader = run.lanes[self.chosen]
        self.play(run, fit)
        self.cards.follow(run.leader, lanes[self.chosen].envelope, self.is_thorough)
        if lanes != self._timed:
            self.leave()
            if self.is_thorough:
                self._timed, job = lanes, partial(seconds_per_draw, lanes)
                self._stopwatch.submit(job, self._show_times, lambda error: None)
        self._show_times(self.seconds)

    def leave(self) -> None:
        self._stopwatch.cancel()
        self.seconds, self._timed = [], []

    def _show_times(self, measured: list[float]) -> None:
        self.seconds, envelopes = measured, [lane.envelope for lane in self.model.lanes]
        seconds, verdicts = measured or [math.nan] * len(envelopes), [*map(verdict_of, envelopes)]
        titles, names = zip(*self.names(), strict=True)
        valid = [n for n, verdict in enumerate(verdicts) if verdict.holds and seconds[n] > 0]
        bars = []
        for n, name in enumerate(names):
            self.lanes[n].heading.display(titles[n], envelopes[n], seconds[n], n == self.chosen)
            if n in valid:
                bars.append(
                    Bar(name, duration(seconds[n]), seconds[n] / max(seconds[i] for i in valid))
                )
            elif verdicts[n].holds:
                bars.append(Bar(name, "no draw came" if measured else "timing…", None, "muted"))
            else:
                bars.append(Bar(name, "wrong draws", None, "fault"))
        self.times.display(bars, self.chosen)
        self.moral.setText(_moral([(names[n], seconds[n], verdicts[n]) for n in valid]))


def _moral(lanes: Sequence[tuple[str, float, Verdict]]) -> str:
    if len(lanes) < 2:
        return ""
    fastest, least, _ = min(lanes, key=lambda lane: lane[1])
    tightest, seconds, _ = max(lanes, key=lambda lane: lane[2].log_acceptance)
    if seconds < 1.1 * least:
        return f"Here the tightest, {tightest}, is also as fast as any."
    times = f"{seconds / least:.1f} times as fast"
    return f"{tightest} is the tightest, but {fastest} is {times}: its attempts cost less."
