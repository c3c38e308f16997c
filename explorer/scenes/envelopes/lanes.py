"""Rejection samplers side by side on one clock, each under a heading with its figures."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QWidget

from explorer.model import formatting
from explorer.model.envelope_runs import seconds_per_draw
from explorer.model.playback import Run, snapshot
from explorer.model.rejection import Projection
from explorer.model.tallies import Range, as_recorded
from explorer.scenes.base import Scene
from explorer.scenes.envelopes.bars import Bar
from explorer.scenes.envelopes.page import Page
from explorer.scenes.envelopes.side import EnvelopesSide
from explorer.theme import theme
from explorer.widgets.controls import column
from explorer.widgets.envelope_stage import EnvelopeStage
from explorer.widgets.panels import Painted, write
from explorer.widgets.worker import Worker
from samplers import Envelope
from samplers.numbers import show_log


def percent_of_log(log_share: float) -> str:
    """As a percentage, unless it is too small for that."""
    share = math.exp(log_share) if log_share < -1e-7 else 1.0  # c is kept a hair above its least
    return formatting.percent(share) if log_share > -9 else show_log(log_share, 2)


class Heading(Painted):
    pressed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.title = self.verdict = self.figures = ""
        self.holds = self.lit = False
        self.setToolTip("Click to choose this one (W)")
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def sizeHint(self) -> QSize:
        return QSize(100, theme.px(42))

    def display(self, title: str, envelope: Envelope, seconds: float, lit: bool) -> None:
        self.title, self.lit, self.holds = title, lit, envelope._holds
        self.verdict = f"{'✓' if self.holds else '✕'} {envelope.verdict}"
        figures = [
            f"c = {show_log(envelope.log_c, 4)}" if self.holds else "no c works",
            f"accepts {percent_of_log(envelope._log_acceptance)}",
            *([f"{formatting.duration(seconds)} a draw"] if seconds > 0 else []),
        ]
        self.figures = "  ·  ".join(figures if self.holds else [figures[0], "its draws are wrong"])
        self.setAccessibleName(f"{title}: {envelope.verdict}, {self.figures}")
        self.update()

    def paint(self, painter: QPainter) -> None:
        pad, half = theme.px(7), self.height() / 2
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour("envelope", 0.16) if self.lit else theme.colour("panel"))
        painter.drawRoundedRect(QRectF(self.rect()), pad, pad)
        top = QRectF(pad, 1, self.width() - 2 * pad, half)
        colour = "accepted" if self.holds else "fault"
        narrow = self.width() < theme.px(250)
        verdict = self.verdict[0] if narrow else self.verdict
        figures = (
            re.sub("accepts | a draw|(?<=·) | (?= ·)", "", self.figures) if narrow else self.figures
        )
        write(painter, top, verdict, colour, bold=True, right=True)
        taken = painter.fontMetrics().horizontalAdvance(verdict) + pad
        write(painter, top.adjusted(0, 0, -taken, 0), self.title, "envelope", 14, bold=True)
        write(painter, top.translated(0, half - 3), figures, "ink")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pressed.emit()


class Lane(QWidget):
    def __init__(self, scene: Scene, name: str) -> None:
        super().__init__()
        self.heading = Heading()
        self.stage = EnvelopeStage(scene.clock, name, draggable=False)
        self.stage.points.markers = 200
        self.setLayout(column(self.heading, (self.stage, 1), spacing=2))


def fit_together(stages: Sequence[EnvelopeStage], envelopes: list[Envelope], span: Range) -> None:
    """The same units and heights for all, so that areas can be compared by eye."""
    fitted = [Projection(envelope, "envelope").fitted(span) for envelope in envelopes]
    tallest, heights = max(fitted, key=lambda pair: pair[0].log_unit + math.log(pair[1][1]))
    for stage, envelope in zip(stages, envelopes, strict=False):
        stage.projection = replace(tallest, envelope=envelope)
        stage.look_at(span, (0, 0.92 * heights[1]))


def follow(stage: EnvelopeStage, run: Run, envelope: Envelope, keep: bool) -> None:
    projection = stage.projection or Projection(envelope, "envelope")
    stage.show_run(run, replace(projection, envelope=envelope), as_recorded, keep)


class RejectionPage(Page):
    """A page whose cards tell of one of the model's lanes."""

    def show_lane(self, last: QWidget) -> None:
        model, cards = self.model, self.cards
        self.envelope = model.lanes[model.lane].envelope
        self.run = model.run.lanes[model.lane]
        self.summary = self.run.follow("summary", snapshot(model.summary))
        cards.use(cards.rejection_lines, last)
        cards.show_verdict(self.envelope.verdict, "")
        cards.show_envelope(self.envelope, model.thorough)

    def show_figures(self) -> None:
        self.cards.show_attempt(self.envelope, self.run, self.scene.clock)
        self.cards.show_figures(self.envelope, self.summary.tally)


class LanesPage(RejectionPage):
    def __init__(self, scene: Scene, cards: EnvelopesSide, names: Sequence[str]) -> None:
        super().__init__(scene, cards)
        self.lanes = [Lane(scene, name) for name in names]
        self.seconds: list[float] = []
        """Measured for each lane's accepted draw; empty while that is being done."""
        self._timed: object = None
        self._stopwatch = Worker(self)
        for number, lane in enumerate(self.lanes):
            lane.heading.pressed.connect(partial(self.select, number))
            lane.stage.clicked.connect(lambda x, y, number=number: self.select(number))
        cards.times.chosen.connect(self.select)

    def titles(self) -> list[str]:
        raise NotImplementedError

    def short_titles(self) -> list[str]:
        raise NotImplementedError

    def select(self, number: int) -> None:
        if self.model and self.isVisible():
            self.scene.change(lane=number, proposals=self.model.setup.proposals)

    def next_part(self) -> None:
        self.select((self.model.lane + 1) % len(self.model.lanes))

    def show_state(self, fresh: bool) -> None:
        self.show_lane(self.cards.race_card)
        lanes = self.model.lanes
        if lanes != self._timed:
            self.seconds, self._timed = [], None
            self._stopwatch.cancel()
            if self.model.thorough:
                self._timed = lanes
                job = partial(seconds_per_draw, lanes)
                self._stopwatch.submit(job, self._show_times, lambda error: None)
        self._show_times(self.seconds)

    def leave(self) -> None:
        self._stopwatch.cancel()
        self._timed = None

    def _show_times(self, measured: list[float]) -> None:
        self.seconds, model = measured, self.model
        envelopes = [lane.envelope for lane in model.lanes]
        seconds = measured or [math.nan] * len(envelopes)
        rows = zip(self.lanes, self.titles(), envelopes, seconds, strict=False)
        for number, (lane, title, envelope, each) in enumerate(rows):
            lane.heading.display(title, envelope, each, lit=number == model.lane)
        valid = [n for n, e in enumerate(envelopes) if e._holds and seconds[n] > 0]
        longest, names, bars = max((seconds[n] for n in valid), default=1), self.short_titles(), []
        for number, name in enumerate(names):
            if number in valid:
                bars.append(
                    Bar(name, formatting.duration(seconds[number]), seconds[number] / longest)
                )
            elif envelopes[number]._holds:
                bars.append(Bar(name, "no draw came" if measured else "timing…", None, "muted"))
            else:
                bars.append(Bar(name, "wrong draws", None, "fault"))
        self.cards.times.display(bars, model.lane)
        self.cards.moral.setText(self._moral(valid) if len(valid) > 1 else "")

    def _moral(self, valid: list[int]) -> str:
        names, seconds = self.short_titles(), self.seconds
        fastest = min(valid, key=seconds.__getitem__)
        tightest = max(valid, key=lambda n: self.model.lanes[n]._log_acceptance)
        if seconds[tightest] < 1.1 * seconds[fastest]:
            return f"Here the tightest, {names[tightest]}, is also as fast as any."
        return (
            f"{names[tightest]} is the tightest, but {names[fastest]} is "
            f"{seconds[tightest] / seconds[fastest]:.1f} times as fast: its attempts cost less."
        )

    def count(self, keep: bool) -> None:
        for lane, run in zip(self.lanes, self.model.run.lanes, strict=False):
            follow(lane.stage, run, run.sampler.envelope, keep)
