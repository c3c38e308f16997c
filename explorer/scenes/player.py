"""The half of a scene that plays a run: the clock, the transport bar and the frames."""

from __future__ import annotations

import math
import time
from typing import ClassVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from explorer.model.places import Place
from explorer.model.playback import FASTEST, SLOWEST, Clock, Run
from explorer.widgets.actions import Action
from explorer.widgets.plot import Plot
from explorer.widgets.theme import theme
from explorer.widgets.transport import Transport
from samplers import InputError

FRAME_BUDGET = 0.005
"""Seconds of each frame that go to making and counting attempts."""
_GLIDE = 3.0
_RACING = 1e6
"""From this speed on, the count matters more than smooth motion."""


class Player(QWidget):
    counted: ClassVar[str] = "attempts"

    failed = Signal(str)
    """A fault with no box to stand beside."""

    def __init__(self) -> None:
        super().__init__()
        self.run: Run | None = None
        self.clock = Clock()
        self.transport = Transport()
        self.plots: list[Plot] = []
        self.stop_at: int | None = None
        """A number of attempts to run to at full speed."""
        self._arriving: Place | None = None
        """Where to go once its model is ready. Nothing plays till then."""
        self._then_play = self._touched = False
        self._glide = math.inf
        """Seconds since a run toward `stop_at` began, if the room is to watch it."""
        self._figures_due, self._figures_owed = 0.0, False
        self._streak = 0
        """How many frames in a row have had a change."""
        self._connect_transport()

    def show_frame(self) -> None:
        """The run has moved on."""

    def show_figures(self) -> None:
        """The same, but a few times a second at most, so that numbers can be read."""

    def play_to(self, place: Place) -> None:
        self.clock.pause()
        self.clock.speed, self.clock.inspecting = place.speed, False
        self.stop_at, self._then_play = place.position, place.playing
        for axes in place.axes:
            for plot in self.plots:
                if plot.accessibleName() == axes.plot:
                    plot.restore(axes.x, axes.y)
        self.touch()

    def touch(self) -> None:
        """Have the next tick show everything afresh. Many changes within a frame cost one."""
        self._touched = True

    def tick(self, seconds: float) -> None:
        run, force, self._touched = self.run, self._touched, False
        if run is None or self._arriving:
            if force:
                self._describe()
            return
        moving = self.clock.running or self.stop_at is not None or run.is_behind()
        if not (force or moving or self._figures_owed):
            return
        was_playing = self.clock.playing
        try:
            goal = self.clock.tick(run.position, seconds)
            budget = FRAME_BUDGET / 2 if force else FRAME_BUDGET  # a change has more to paint
            if self.clock.playing and self.clock.speed >= _RACING and not force:
                budget *= 5
            run.move_to(goal if self.stop_at is None else self._way_point(seconds), budget)
            if run.position == self.stop_at:
                self.clock.pause()
                self.stop_at, self.clock.playing, self._glide = None, self._then_play, math.inf
        except InputError as error:
            self.stop_at = None
            self.clock.pause()
            self.failed.emit(error.message)
        if was_playing != self.clock.playing or force:
            self.transport.show_clock(self.clock)
        self._show_count(run)
        self.show_frame()
        self._streak = self._streak + 1 if force and seconds else 0
        is_due = time.perf_counter() > self._figures_due
        self._figures_owed = self._streak > 2 and not is_due  # during a drag, they can wait
        if is_due or ((force or not self.clock.playing) and not self._figures_owed):
            self._figures_due = time.perf_counter() + 0.15
            self.show_figures()
            self._describe()
        elif self.clock.acting:  # the algorithm's lines light up in step with the picture
            self.show_figures()

    def _way_point(self, seconds: float) -> int:
        self._glide += seconds
        stop = self.stop_at or 0
        return stop if self._glide >= _GLIDE else int((stop + 1) ** (self._glide / _GLIDE)) - 1

    def _describe(self) -> None:
        state = self.transport.counter.text if self.run else ""
        for plot in self.plots:
            if plot.isVisible():
                plot.describe(state)

    def _show_count(self, run: Run) -> None:
        counted = run.counted()
        if counted < run.position - 2**21:
            self.transport.show_count(f"recounting, {counted / run.position:.0%}")
        else:
            unit = self.counted.removesuffix("s") if run.position == 1 else self.counted
            self.transport.show_count(f"{run.position:,} {unit}")

    def go_to(self, position: int, seconds: float = math.inf) -> None:
        """Pause at exactly this many attempts."""
        self.clock.pause()
        self.stop_at, self.clock.inspecting = None, False
        if self.run:
            self.run.move_to(max(position, 0), seconds)
            self.touch()
            self.tick(0.0)

    def toggle_play(self) -> None:
        clock = self.clock
        self.stop_at = None
        clock.playing, clock.stepping, clock.inspecting = not clock.running, False, False
        self.touch()

    def step(self) -> None:
        """Act out one attempt. A second press does not wait for the first to finish."""
        if self.run is None:
            return
        self.stop_at = None
        if self.clock.stepping or theme.calm:
            self.go_to(self.run.position + 1, FRAME_BUDGET)
        elif not self.clock.acting:
            self.clock.phase = 0.0
        self.clock.playing, self.clock.stepping = False, not theme.calm
        self.clock.inspecting = True
        self.touch()

    def step_back(self) -> None:
        if self.run:
            self.go_to(self.run.position - (not self.clock.acting), FRAME_BUDGET)
            self.clock.inspecting = True

    def reset(self) -> None:
        playing = self.clock.playing
        self.go_to(0)
        self.clock.playing = playing
        self.transport.show_clock(self.clock)

    def set_speed(self, speed: float) -> None:
        self.clock.speed = min(max(speed, SLOWEST), FASTEST)
        self.transport.show_clock(self.clock)

    def playback_actions(self) -> list[Action]:
        return [
            Action("Play or pause", "Space", self.toggle_play),
            Action("One attempt, in slow motion", "Right", self.step),
            Action("Step back", "Left", self.step_back),
            Action("Start again", "R", self.reset),
            Action("Faster", ". >", lambda: self.set_speed(self.clock.speed * math.sqrt(10))),
            Action("Slower", ", <", lambda: self.set_speed(self.clock.speed / math.sqrt(10))),
        ]

    def _connect_transport(self) -> None:
        bar = self.transport
        buttons = (
            (bar.reset, self.reset),
            (bar.back, self.step_back),
            (bar.play, self.toggle_play),
            (bar.step, self.step),
        )
        for button, action in buttons:
            button.clicked.connect(action)
        bar.speed.on_change(self.set_speed)
        bar.show_clock(self.clock)
