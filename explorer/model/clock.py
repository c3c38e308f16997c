"""Time as attempts, and the one attempt that is on show."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from samplers import Trace

SLOWEST, FASTEST, USUAL = 0.3, 1e7, 120.0
SLOW_MOTION = 3.0
"""Up to this many attempts a second, each one is acted out."""

Row = TypeVar("Row", bound=Trace, covariant=True)


@dataclass
class Clock:
    """`phase` is how far the next attempt has been acted out."""

    speed: float = USUAL
    playing: bool = False
    stepping: bool = False
    phase: float = 0.0
    inspecting: bool = False
    """Whether it was last moved by a single step, so that this attempt is of interest."""
    reduced_motion: bool = False
    step_seconds: float = 1.8
    """How long a single step takes."""

    @property
    def running(self) -> bool:
        return self.playing or self.stepping

    @property
    def acting(self) -> bool:
        return self.stepping or (self.speed <= SLOW_MOTION and (self.playing or self.phase > 0))

    @property
    def is_watchable(self) -> bool:
        """Whether points come at a pace at which they can be seen to fall."""
        return self.playing and SLOW_MOTION < self.speed < 1000 and not self.reduced_motion

    def tick(self, seconds: float) -> int:
        """How many more attempts are due."""
        if not self.running:
            return 0
        self.phase += seconds * (1 / self.step_seconds if self.stepping else self.speed)
        whole, self.phase = divmod(self.phase, 1.0)
        if whole and self.stepping:
            self.pause()
            return 1
        return int(whole)

    def pause(self) -> None:
        self.playing = self.stepping = False
        self.phase = 0.0


@dataclass(frozen=True)
class Moment(Generic[Row]):
    """The attempt that is being acted out, or else the last one, whose `phase` is then 1."""

    index: int
    row: Row
    phase: float
    is_acting: bool
    is_marked: bool
    """Whether the picture should single it out."""

    def progress(self, acts: Sequence[float], act: int) -> float:
        """How much of one act is done, if the acts begin at these phases and the last ends."""
        return min(max((self.phase - acts[act]) / (acts[act + 1] - acts[act]), 0.0), 1.0)
