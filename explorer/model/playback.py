"""A sampler's attempts as a recording that can be played, stepped and rewound.

Attempts come in fixed blocks, each made from the seed and its number. So the picture depends on
the seed alone, and a long run keeps only its tallies.
"""

from __future__ import annotations

import copy
import math
import time
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

import numpy as np

from samplers import Trace
from samplers.methods import MOST_ATTEMPTS, Sampler

BLOCK = 2**14
_KEPT_BLOCKS = 64
_FEW = BLOCK // 8
SLOWEST, FASTEST = 0.3, 1e7
SLOW_MOTION = 3.0
"""Up to this many attempts a second, each one is acted out."""

T = TypeVar("T")


class Tally(Protocol):
    def add(self, rows: Any) -> None: ...


def snapshot(tally: T) -> T:
    """A copy that shares nothing that `add` changes."""
    result = copy.copy(tally)
    for name, value in vars(tally).items():
        if isinstance(value, np.ndarray):
            setattr(result, name, value.copy())
        elif hasattr(value, "add"):
            setattr(result, name, snapshot(value))
    return result


@dataclass
class Follower:
    """A tally of the attempts before `position`, which the run brings up to its own."""

    tally: Any
    limit: float = math.inf
    position: int = 0
    marks: list[tuple[int, Any]] = field(default_factory=list)

    def rewind(self, position: int) -> None:
        self.marks = [mark for mark in self.marks if mark[0] <= position]
        self.position, saved = self.marks[-1]
        self.tally = snapshot(saved)


class Run:
    def __init__(self, sampler: Sampler, seed: int) -> None:
        self.sampler, self.seed = sampler, seed
        self.position = 0
        self._blocks: dict[int, Trace] = {}
        self._followers: dict[str, Follower] = {}

    def block(self, number: int) -> Any:
        if number not in self._blocks:
            late = [n for n in self._blocks if n >= _KEPT_BLOCKS]
            for old in late[:-4]:
                del self._blocks[old]
            rng = np.random.default_rng([self.seed, number])
            self._blocks[number] = self.sampler._attempts(BLOCK, rng)
        return self._blocks[number]

    def rows(self, start: int, stop: int) -> Any:
        start = max(start, 0)
        numbers = range(start // BLOCK, max(stop - 1, start) // BLOCK + 1)
        parts = [self.block(n)[max(start - n * BLOCK, 0) : stop - n * BLOCK] for n in numbers]
        return parts[0] if len(parts) == 1 else type(parts[0])._join(parts)

    def recent(self, count: int) -> Any:
        return self.rows(self.position - count, self.position)

    def follow(self, name: str, tally: Tally, limit: float = math.inf) -> Follower:
        """Start a tally, in place of any of the same name. It catches up over the next frames."""
        self._followers[name] = Follower(tally, limit, marks=[(0, snapshot(tally))])
        return self._followers[name]

    def is_behind(self, follower: Follower | None = None) -> bool:
        return any(follower is None or each is follower for each in self._lagging())

    def _lagging(self) -> list[Follower]:
        return [f for f in self._followers.values() if f.position < min(self.position, f.limit)]

    def counted(self) -> int:
        """How far the slowest unlimited tally has come."""
        return min(
            (f.position for f in self._followers.values() if f.limit == math.inf),
            default=self.position,
        )

    def rewound(self) -> Run:
        """The same recording from its start, with no tallies."""
        other = Run(self.sampler, self.seed)
        other._blocks = self._blocks
        return other

    def move_to(self, position: int, seconds: float = math.inf) -> None:
        """Go toward `position` for about as long as `seconds`; a run never skips an attempt."""
        deadline = time.perf_counter() + seconds
        if position < self.position:
            self.position = position
            for follower in self._followers.values():
                if follower.position > position:
                    follower.rewind(position)
        while True:
            before, self.position = (
                self.position,
                min(position, (self.position // BLOCK + 1) * BLOCK),
            )
            # At speed, every tally gets its turn, or the run would leave them ever further back.
            owed = len(self._followers) if self.position - before > _FEW else 0
            while lagging := self._lagging():
                turn = min(lagging, key=self._urgency)
                self._feed(turn, position)
                if (owed := owed - 1) <= 0 and time.perf_counter() > deadline:
                    return
            if self.position == position or time.perf_counter() > deadline:
                return

    def _urgency(self, follower: Follower) -> tuple[bool, bool, int]:
        """The nearly finished first, and a picture, which has a stand-in, after the figures."""
        far = min(self.position, follower.limit) - follower.position > _FEW
        return far, follower.position > 0 or follower.limit < math.inf, follower.position

    def _feed(self, follower: Follower, goal: int) -> None:
        """Up to one block's worth."""
        start = follower.position
        stop = int(min(self.position, follower.limit, (start // BLOCK + 1) * BLOCK))
        if start % BLOCK == 0 and start > follower.marks[-1][0] and goal - start <= 2 * BLOCK:
            follower.marks = [follower.marks[0], *follower.marks[1:][-1:]]
            follower.marks.append((start, snapshot(follower.tally)))  # to step back from
        follower.tally.add(self.rows(start, stop))
        follower.position = stop


@dataclass
class Clock:
    """Turns time into attempts. `phase` is how far the next attempt has been acted out."""

    speed: float = 120.0
    playing: bool = True
    stepping: bool = False
    phase: float = 0.0
    inspecting: bool = False
    """Whether it was last moved by a single step, so that this attempt is of interest."""

    @property
    def running(self) -> bool:
        return self.playing or self.stepping

    @property
    def acting(self) -> bool:
        return self.stepping or (self.speed <= SLOW_MOTION and (self.playing or self.phase > 0))

    def tick(self, position: int, seconds: float) -> int:
        """The position to head for, `seconds` later."""
        if not self.running:
            return position
        self.phase += seconds * (0.55 if self.stepping else self.speed)
        whole, self.phase = divmod(self.phase, 1.0)
        if whole and self.stepping:
            self.pause()
            whole = 1
        if position + whole >= MOST_ATTEMPTS:
            self.pause()
        return int(min(position + whole, MOST_ATTEMPTS))

    def pause(self) -> None:
        self.playing = self.stepping = False
        self.phase = 0.0
