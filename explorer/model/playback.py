"""A sampler's attempts as a recording that can be played, stepped and rewound.

Attempts come in fixed blocks, each made from the seed and its number. So the picture depends on
the seed alone, and a long run keeps only its tallies.
"""

from __future__ import annotations

import copy
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, Protocol, Self, TypeAlias, TypeVar, cast

import numpy as np

from explorer.model.clock import Clock, Moment, Row
from samplers import Trace
from samplers.methods import MOST_ATTEMPTS, Sampler
from samplers.numbers import Array
from samplers.teaching import attempts_of, joined

BLOCK = 2**14
_KEPT_BLOCKS = 64
_FEW = BLOCK // 8


class Tally(Protocol):
    """Something counted from attempts, which `add` is given in order."""

    @property
    def add(self) -> Callable[..., None]: ...


Rows = TypeVar("Rows", bound=Trace)
Counted = TypeVar("Counted", bound=Tally)


def snapshot(tally: Counted) -> Counted:
    """A copy that shares nothing that `add` changes."""
    result = copy.copy(tally)
    for name, value in vars(tally).items():
        if isinstance(value, np.ndarray):
            setattr(result, name, value.copy())
        elif hasattr(value, "add"):
            setattr(result, name, snapshot(value))
    return result


@dataclass
class Counting(Generic[Counted]):
    """A tally of the attempts before `position`, which the run brings up to its own."""

    recipe: object
    judge: object
    tally: Counted
    limit: float
    stand_in: Counted | None
    """The tally that this one replaces, until it has caught up."""
    position: int = 0

    def __post_init__(self) -> None:
        self.marks = [(0, snapshot(self.tally))]

    def rewind(self, position: int) -> None:
        self.marks = [mark for mark in self.marks if mark[0] <= position]
        self.position, saved = self.marks[-1]
        self.tally = snapshot(saved)


class Run(Generic[Row]):
    end: float = MOST_ATTEMPTS

    def __init__(self, sampler: Sampler[Row], seed: int) -> None:
        """It makes its first block at once, so that any refusal comes now, off the GUI thread."""
        self.sampler, self.seed = sampler, seed
        self.position = 0
        self.clock = Clock()
        self.judge: Callable[[Row], Array] | None = None
        """Which attempts count as accepted, if not those that the sampler accepted."""
        self._blocks: dict[int, Row] = {}
        self._countings: dict[str, Counting[Tally]] = {}
        self._block(0)

    def play_on(self, clock: Clock, position: int) -> None:
        self.clock = clock
        self._go(int(min(position, self.end)))

    def apart(self) -> Self:
        """A copy with no tallies, which another thread may read."""
        other = copy.copy(self)
        vars(other).update(_blocks={}, _countings={})
        return other

    def forget_blocks(self) -> None:
        """Free the memory of all but the newest attempts. They are made again if needed."""
        newest = range((self.position - _FEW) // BLOCK, self.position // BLOCK + 1)
        self._blocks = {number: rows for number, rows in self._blocks.items() if number in newest}

    def _made(self, number: int) -> Row:
        return attempts_of(self.sampler, BLOCK, np.random.default_rng([self.seed, number]))

    def _block(self, number: int) -> Row:
        if number not in self._blocks:
            for old in [n for n in self._blocks if n >= _KEPT_BLOCKS][:-4]:
                del self._blocks[old]
            self._blocks[number] = self._made(number)
        return self._blocks[number]

    def rows(self, start: int, stop: int) -> Row:
        start = max(start, 0)
        numbers = range(start // BLOCK, max(stop - 1, start) // BLOCK + 1)
        rows = joined(
            [self._block(n)[max(start - n * BLOCK, 0) : stop - n * BLOCK] for n in numbers]
        )
        return replace(rows, accepted=self.judge(rows)) if self.judge else rows

    def recent(self, count: int) -> Row:
        return self.rows(self.position - count, self.position)

    def moment(self) -> Moment[Row] | None:
        """None before the first attempt."""
        acting = self.clock.acting and self.position < self.end
        if (index := self.position - (not acting)) < 0:
            return None
        phase, marked = self.clock.phase if acting else 1.0, acting or self.clock.inspecting
        return Moment(index, self.rows(index, index + 1), phase, acting, marked)

    def tally(self, name: str, make: Callable[..., Counted], *recipe: object) -> Counted:
        """`make(*recipe)`, with the attempts so far added to it."""
        return self.counting(name, make, recipe).tally

    def counting(
        self,
        name: str,
        make: Callable[..., Counted],
        recipe: tuple[object, ...],
        limit: float = math.inf,
        wait: bool = False,
    ) -> Counting[Counted]:
        """Asking with a new recipe or judge starts the tally again, in place of its namesake.

        Unless told to `wait`, it counts one block now and catches up over the next frames.
        """
        found = self._countings.get(name)
        if found is None or (found.recipe, found.judge) != ((make, recipe), self.judge):
            stand_in = (found.stand_in or found.tally) if found else None
            found = Counting((make, recipe), self.judge, make(*recipe), limit, stand_in)
            self._countings[name] = found
            self._feed(found, self.position)
        while wait and self._owed(found):
            self._feed(found, self.position)
        return cast(Counting[Counted], found)

    def _owed(self, counting: Counting[Tally]) -> float:
        """How many attempts it has yet to count. One made under another judge is left behind."""
        due = min(self.position, counting.limit) if counting.judge == self.judge else 0
        return max(due - counting.position, 0)

    def _lagging(self) -> list[Counting[Tally]]:
        return [counting for counting in self._countings.values() if self._owed(counting)]

    def is_behind(self) -> bool:
        return bool(self._lagging())

    def counted(self) -> int:
        """How far the slowest unlimited tally has come."""
        return min(
            (c.position for c in self._lagging() if c.limit == math.inf), default=self.position
        )

    def _go(self, position: int) -> None:
        self.position = position
        for counting in self._countings.values():
            if counting.position > position:
                counting.rewind(position)

    def move_to(self, position: int, seconds: float = math.inf) -> None:
        """Go toward `position` for about as long as `seconds`; a run never skips an attempt."""
        deadline, position = time.perf_counter() + seconds, int(min(position, self.end))
        while True:
            before = self.position
            self._go(min(position, (before // BLOCK + 1) * BLOCK))
            # At speed, every tally gets its turn, or the run would leave them ever further back.
            turns = len(self._countings) if self.position - before > _FEW else 0
            while lagging := self._lagging():
                self._feed(min(lagging, key=self._urgency), position)
                if (turns := turns - 1) <= 0 and time.perf_counter() > deadline:
                    return
            if self.position == position or time.perf_counter() > deadline:
                return

    def _urgency(self, counting: Counting[Tally]) -> tuple[bool, bool, int]:
        """The nearly finished first, and an image, which has a stand-in, after the figures."""
        return self._owed(counting) > _FEW, counting.limit < math.inf, counting.position

    def _feed(self, counting: Counting[Tally], goal: int) -> None:
        """Up to one block's worth."""
        start = counting.position
        stop = int(min(self.position, counting.limit, (start // BLOCK + 1) * BLOCK))
        if start % BLOCK == 0 and start > counting.marks[-1][0] and goal - start <= 2 * BLOCK:
            counting.marks = [counting.marks[0], *counting.marks[1:][-1:]]
            counting.marks.append((start, snapshot(counting.tally)))  # to step back from
        if stop > start:
            counting.tally.add(self.rows(start, stop))
        counting.position = stop
        if not self._owed(counting):
            counting.stand_in = None


AnyRun: TypeAlias = Run[Trace]
