"""Runs of the envelopes scene: several on one clock, one that adapts, and their stopwatch."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from explorer.model.playback import BLOCK, Follower, Run
from samplers import AdaptiveRejection
from samplers.cancel import checkpoint
from samplers.envelopes import Hull
from samplers.methods import Sampler

_LAPS, _LAP = 24, 2**13


class Lockstep(Run):
    """Runs that are always at the same attempt. Its own rows are those of the `leader`."""

    def __init__(self, samplers: Sequence[Sampler], seed: int, leader: int) -> None:
        self.lanes = [Run(sampler, seed) for sampler in samplers]
        super().__init__(samplers[leader], seed)
        self._blocks = self.lanes[leader]._blocks

    @property
    def position(self) -> int:
        return self.lanes[0].position

    @position.setter
    def position(self, position: int) -> None:
        for lane in self.lanes:
            lane.position = position

    def is_behind(self, follower: Follower | None = None) -> bool:
        return any(lane.is_behind(follower) for lane in self.lanes)

    def counted(self) -> int:
        return min(lane.counted() for lane in self.lanes)

    def move_to(self, position: int, seconds: float = math.inf) -> None:
        deadline = time.perf_counter() + seconds
        while True:
            edge = self.position if self.is_behind() else (self.position // BLOCK + 1) * BLOCK
            goal = min(position, edge)
            for lane in self.lanes:
                lane.move_to(goal, deadline - time.perf_counter())
            if (goal == position and not self.is_behind()) or time.perf_counter() > deadline:
                return


class AdaptiveRun(Run):
    """Each block begins under the hull that the one before ended with, so those are kept."""

    sampler: AdaptiveRejection

    def __init__(self, sampler: AdaptiveRejection, seed: int) -> None:
        super().__init__(sampler, seed)
        self.hulls = [sampler._first]
        self._openings = [0]
        """For each block so far, the index of its first hull."""

    def _made(self, number: int) -> Any:
        first = self._openings[number]
        hulls = [self.hulls[first]]
        trace = self.sampler._advance(hulls, BLOCK, np.random.default_rng([self.seed, number]))
        if number == len(self._openings) - 1:
            self.hulls += hulls[1:]
            self._openings.append(len(self.hulls) - 1)
        return trace

    def block(self, number: int) -> Any:
        if number not in self._blocks:
            for earlier in range(len(self._openings) - 1, number):
                self._made(earlier)
            for old in [n for n in self._blocks if n >= 16][:-4]:
                del self._blocks[old]
            self._blocks[number] = self._made(number)
        return self._blocks[number]

    def hull_at(self, position: int) -> Hull:
        """The one that the attempt at this position is made under."""
        return self.hulls[int(self.rows(position, position + 1).tangents[0]) - len(self.hulls[0])]

    def __copy__(self) -> AdaptiveRun:
        other = AdaptiveRun(self.sampler, self.seed)
        other.hulls, other._openings = list(self.hulls), list(self._openings)
        other.position = self.position
        return other

    def rewound(self) -> Run:
        other = self.__copy__()
        other.position = 0
        return other


class Evaluations:
    """A tally of the attempts that needed f."""

    def __init__(self) -> None:
        self.count = 0

    def add(self, rows: Any) -> None:
        self.count += int(np.count_nonzero(rows.evaluated))


def seconds_per_draw(samplers: Sequence[Sampler]) -> list[float]:
    """Timed here and now; NaN for one that accepted nothing.

    They take turns, and each is judged by its best lap, so that a busy moment favours none.
    """
    rng = np.random.default_rng(0)
    laps, draws = np.zeros((2, _LAPS, len(samplers)))
    for lap in range(_LAPS):
        for lane, sampler in enumerate(samplers):
            checkpoint()
            start = time.perf_counter()
            block = sampler._attempts(_LAP, rng)
            draws[lap, lane] = len(block.x.compress(block.accepted))
            laps[lap, lane] = time.perf_counter() - start
    pairs = zip(laps.min(axis=0), draws.mean(axis=0), strict=True)
    return [float(seconds / count) if count else math.nan for seconds, count in pairs]
