"""Runs of the envelopes scene: several on one clock, and one that adapts; and what they tell."""

from __future__ import annotations

import copy
import math
import time
from collections.abc import Sequence
from typing import Self

import numpy as np

from explorer.model.attempts import ACTS, Algorithm, Note, comparison_note
from explorer.model.clock import Clock, Moment
from explorer.model.formatting import chance, figure_of_log, located, percent, share_of
from explorer.model.playback import BLOCK, Run
from explorer.model.tallies import Figure, Range
from samplers import AdaptiveRejection, Rejection
from samplers.cancel import checkpoint
from samplers.envelopes import Hull
from samplers.methods import AdaptiveTrace, RejectionTrace, SqueezeTrace
from samplers.teaching import Pieces, attempts_from, attempts_of, first_hull, share_squeezed

_LAPS, _LAP = 24, 2**13
_STARTS = (0.0, ACTS[1], ACTS[3], 0.72, 0.86)


class Lockstep(Run[RejectionTrace]):
    """Runs that are always at the same attempt. Its own rows are those of the `leader`."""

    def __init__(self, samplers: Sequence[Rejection], seed: int) -> None:
        self.lanes = [Run(sampler, seed) for sampler in samplers]
        self.leader = self.lanes[0]
        super().__init__(samplers[0], seed)

    def take_over(self, old: Lockstep) -> None:
        """Lanes that have not changed keep their runs, and with them all that was counted."""
        for number, lane in enumerate(old.lanes[: len(self.lanes)]):
            if (lane.sampler, lane.seed) == (self.lanes[number].sampler, self.seed):
                self.lanes[number] = lane

    def _block(self, number: int) -> RejectionTrace:
        return self.leader.rows(number * BLOCK, (number + 1) * BLOCK)

    def apart(self) -> Self:
        other = copy.copy(self)
        other.leader = self.leader.apart()
        return other

    def forget_blocks(self) -> None:
        for lane in self.lanes:
            lane.forget_blocks()

    def play_on(self, clock: Clock, position: int) -> None:
        super().play_on(clock, position)
        for lane in self.lanes:
            lane.play_on(clock, position)

    def is_behind(self) -> bool:
        return any(lane.is_behind() for lane in self.lanes)

    def counted(self) -> int:
        return min(lane.counted() for lane in self.lanes)

    def move_to(self, position: int, seconds: float = math.inf) -> None:
        deadline = time.perf_counter() + seconds
        while True:
            edge = self.position if self.is_behind() else (self.position // BLOCK + 1) * BLOCK
            self.position = min(position, edge)
            for lane in self.lanes:
                lane.move_to(self.position, deadline - time.perf_counter())
            has_arrived = self.position == position and not self.is_behind()
            if has_arrived or time.perf_counter() > deadline:
                return


class AdaptiveRun(Run[AdaptiveTrace]):
    """Each block begins under the hull that the one before ended with, so those are kept."""

    sampler: AdaptiveRejection

    def __init__(self, sampler: AdaptiveRejection, seed: int) -> None:
        self.hulls = [first_hull(sampler)]
        self._openings = self.hulls[:]
        """The first hull of each block so far."""
        super().__init__(sampler, seed)

    def _made(self, number: int) -> AdaptiveTrace:
        for earlier in range(len(self._openings) - 1, number):
            self._made(earlier)
        rng = np.random.default_rng([self.seed, number])
        rows, tighter = attempts_from(self.sampler, self._openings[number], BLOCK, rng)
        if number == len(self._openings) - 1:  # new lists, for a copy may share the old ones
            self.hulls = [*self.hulls, *tighter]
            self._openings = [*self._openings, self.hulls[-1]]
        return rows

    def hull_at(self, position: int) -> Hull:
        """The one that the attempt at this position is made under."""
        tangents = int(self.rows(position, position + 1).tangents[0])
        return self.hulls[tangents - len(self.hulls[0])]


def squeeze_algorithm(
    run: Run[SqueezeTrace], pieces: Pieces, squeezed: bool, span: Range
) -> Algorithm[SqueezeTrace]:
    """Under fixed `pieces`, unless the run adapts. Heights are those of f normalised."""
    target = run.sampler.target
    tests = ["Accept x if y ≤ s(x), the squeeze", "Else accept x if y ≤ f(x)"]
    lines = ["Draw x from h", "Draw a height y under h(x)"]
    lines += tests if squeezed else ["Accept x if y ≤ f(x)"]
    lines += ["If f was needed, add a tangent"] * isinstance(run, AdaptiveRun)

    def notes(moment: Moment[SqueezeTrace]) -> list[Note]:
        row = moment.row
        used = run.hull_at(moment.index) if isinstance(run, AdaptiveRun) else pieces
        logs = row.log_envelope, row.log_envelope + np.log(row.u), used.log_floor(row.x)
        h, y, s = (figure_of_log(float(each[0]) - target.log_mass, 3) for each in logs)
        told = [Note(f"x = {located(row.x[0], span[1] - span[0])}"), Note(f"h = {h},  y = {y}")]
        if not row.evaluated[0]:
            skipped = [Note("f is not evaluated", "muted")] * (not moment.is_acting)
            return [*told, comparison_note(y, s, True), *skipped]
        f = figure_of_log(float(target.logpdf(row.x[0])), 3)
        told += [*[Note(f"{y} > {s}")] * squeezed, comparison_note(y, f, bool(row.accepted[0]))]
        if isinstance(run, AdaptiveRun) and (new := run.hull_at(moment.index + 1)) is not used:
            told.append(Note(f"tangent {len(new)}", "envelope"))
        return told

    return Algorithm(lines, notes, _STARTS)


class Evaluations:
    """A tally of the attempts, and of those that needed f."""

    attempts = accepted = count = 0

    def add(self, rows: SqueezeTrace) -> None:
        self.attempts += len(rows)
        self.accepted += int(np.count_nonzero(rows.accepted))
        self.count += int(np.count_nonzero(rows.evaluated))

    def figures(self, log_acceptance: float, squeeze: Pieces | None) -> list[Figure]:
        saved = self.attempts - self.count
        shares = [percent(share_of(part, self.attempts)) for part in (self.accepted, saved)]
        rows: list[Figure] = [("accepted", shares[0], chance(log_acceptance))]
        if squeeze:
            rows.append(("without f", shares[1], percent(share_squeezed(squeeze))))
            rows.append(("calls saved", f"{saved:,}", ""))
        return [*rows, ("calls of f", f"{self.count:,}", "")]


def seconds_per_draw(samplers: Sequence[Rejection]) -> list[float]:
    """Timed here and now; NaN for one that accepted nothing.

    They take turns, and each is judged by its best lap, so that a busy moment favours none.
    """
    rng = np.random.default_rng(0)
    laps, draws = np.zeros((2, _LAPS, len(samplers)))
    for lap in range(_LAPS):
        for lane, sampler in enumerate(samplers):
            checkpoint()
            start = time.perf_counter()
            block = attempts_of(sampler, _LAP, rng)
            draws[lap, lane] = len(block.x.compress(block.accepted))
            laps[lap, lane] = time.perf_counter() - start
    pairs = zip(laps.min(axis=0), draws.mean(axis=0), strict=True)
    return [float(seconds / count) if count else math.nan for seconds, count in pairs]
