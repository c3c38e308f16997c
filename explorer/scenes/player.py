"""Playing a run: the clock, the transport bar and the frames."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from explorer.model.clock import FASTEST, SLOWEST, Clock
from explorer.model.playback import AnyRun
from explorer.theme import theme
from explorer.widgets.actions import Action
from explorer.widgets.keys import Key
from explorer.widgets.transport import Transport
from samplers import InputError

FRAME_BUDGET = 0.005
"""Seconds of each frame that go to making and counting attempts."""
_GLIDE = 3.0
_SINGLED_OUT = 3
"""A picture of no more attempts than this marks the last of them."""
_RACING = 1e6
"""From this speed on, the count matters more than smooth motion."""
_KEPT_WHILE_SLIDING = 2**20


class Player(QObject):
    moved = Signal()
    """In every frame in which there is something new to paint."""
    counted = Signal()
    """The same, but a few times a second at most, so that numbers can be read."""
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.run: AnyRun | None = None
        self.clock = Clock()
        self.transport = bar = Transport()
        self.count_in_words: Callable[[int], str] = str
        self.stop_at: int | None = None
        """A number of attempts to run to at full speed."""
        self._then_play = self._touched = False
        self._glide = math.inf
        """Seconds since a run toward `stop_at` began, if the room is to watch it."""
        self._start = 0
        self._figures_due, self._figures_owed = 0.0, False
        self._streak = 0
        """How many frames in a row have had a change."""
        bar.reset.clicked.connect(self.reset)
        bar.back.clicked.connect(self.step_back)
        bar.play.clicked.connect(self.toggle_play)
        bar.step.clicked.connect(self.step)
        bar.speed.on_change(self.set_speed)
        bar.show_clock(self.clock)

    @property
    def heading_for(self) -> tuple[int, bool]:
        """The position, and whether it plays on from there."""
        if self.stop_at is not None:
            return self.stop_at, self._then_play
        return self.run.position if self.run else 0, self.clock.playing

    @property
    def is_catching_up(self) -> bool:
        return self.run is not None and (self.stop_at is not None or self.run.is_behind())

    def play(self, run: AnyRun | None, keep_place: bool) -> None:
        """Go on with another run, from where the last one was if `keep_place`."""
        if run is self.run:
            return
        position = min(self.run.position, _KEPT_WHILE_SLIDING) if keep_place and self.run else 0
        if not keep_place:
            self.stop_at, self.clock.playing = None, self.heading_for[1] or self._has_run_out()
        if not keep_place:
            self.rest()
        self.run = run
        if run:
            run.play_on(self.clock, position)
        else:
            self.transport.show_count("")

    def rest(self) -> None:
        """A run holds up to a million attempts, which is too much for one out of sight."""
        if self.run:
            self.run.forget_blocks()

    def play_to(self, position: int, then_play: bool, start: int | None = None) -> None:
        """From a `start`, the room watches: one attempt is acted out, and more gather speed."""
        self.clock.pause()
        self.clock.inspecting = 0 < position <= _SINGLED_OUT and not then_play
        self.stop_at, self._then_play, self._glide = position, then_play, math.inf
        if self.run and start is not None and not theme.reduced_motion:
            self._start = min(start, position, _KEPT_WHILE_SLIDING)
            self.run.play_on(self.clock, self._start)
            self.clock.stepping = position == self._start + 1
            self._glide = math.inf if self.clock.stepping else 0.0
        self.touch()

    def touch(self) -> None:
        """Have the next tick show everything afresh. Many changes within a frame cost one."""
        self._touched = True

    def tick(self, seconds: float) -> None:
        clock, force, self._touched = self.clock, self._touched, False
        moving = self.run is not None and (clock.running or self.is_catching_up)
        if not (force or moving or self._figures_owed):
            return
        was_playing, clock.reduced_motion = clock.playing, theme.reduced_motion
        if self.run:
            racing = clock.playing and clock.speed >= _RACING
            self._advance(self.run, seconds, FRAME_BUDGET * (0.5 if force else 5 if racing else 1))
        if was_playing != clock.playing or force:
            self.transport.show_clock(clock)
        self.moved.emit()
        self._streak = self._streak + 1 if force and seconds else 0
        is_due = time.perf_counter() > self._figures_due
        self._figures_owed = self._streak > 2 and not is_due  # during a drag, they can wait
        if is_due or clock.acting or ((force or not clock.playing) and not self._figures_owed):
            self._figures_due = time.perf_counter() + 0.15
            self.counted.emit()

    def _advance(self, run: AnyRun, seconds: float, budget: float) -> None:
        goal = run.position + self.clock.tick(seconds)
        if self.stop_at is not None and not self.clock.stepping:
            goal = self.stop_at = int(min(self.stop_at, run.end))
            self._glide += seconds
            if self._glide < _GLIDE:
                goal = self._start + int((goal - self._start + 1) ** (self._glide / _GLIDE)) - 1
        try:
            run.move_to(goal, budget)
        except InputError as error:
            self.stop_at = None
            self.clock.pause()
            self.failed.emit(error.message)
        if run.position == self.stop_at:
            self.clock.pause()
            self.stop_at, self.clock.playing = None, self._then_play
        if self._has_run_out():
            self.clock.pause()
        behind = run.counted() < run.position - 2**21
        recounting = f"recounting, {run.counted() / max(run.position, 1):.0%}"
        self.transport.show_count(recounting if behind else self.count_in_words(run.position))

    def _has_run_out(self) -> bool:
        return self.run is not None and self.run.position >= self.run.end

    def go_to(self, position: int, seconds: float = math.inf) -> None:
        """Pause at exactly this many attempts."""
        self.clock.pause()
        self.stop_at, self.clock.inspecting = None, False
        if self.run:
            self.run.move_to(max(position, 0), seconds)
            self.touch()
            self.tick(0.0)

    def toggle_play(self) -> None:
        if self._has_run_out():
            self.go_to(0)
        clock, self.stop_at = self.clock, None
        clock.playing, clock.stepping, clock.inspecting = not clock.running, False, False
        self.touch()

    def step(self) -> None:
        """Act out one attempt. A second press does not wait for the first to finish."""
        if self.run is None:
            return
        self.stop_at = None
        if self.clock.stepping or theme.reduced_motion:
            self.go_to(self.run.position + 1, FRAME_BUDGET)
        elif not self.clock.acting:
            self.clock.phase = 0.0
        self.clock.playing, self.clock.stepping = False, not theme.reduced_motion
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

    def actions(self) -> list[Action]:
        faster = ">" if theme.presenting else "> ."  # a clicker's full stop blanks the screen
        return [
            Action("Play or pause", Key.PLAY, self.toggle_play),
            Action("One attempt, in slow motion", Key.STEP, self.step),
            Action("Step back", Key.STEP_BACK, self.step_back),
            Action("Start again", Key.RESET, self.reset),
            Action("Faster", faster, lambda: self.set_speed(self.clock.speed * math.sqrt(10))),
            Action("Slower", "< ,", lambda: self.set_speed(self.clock.speed / math.sqrt(10))),
        ]
