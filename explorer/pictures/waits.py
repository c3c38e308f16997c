"""The attempts behind each accepted draw, beside the geometric distribution."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from explorer.model.formatting import figure
from explorer.model.playback import AnyRun
from explorer.pictures.canvas import Canvas
from explorer.pictures.elements import Still
from explorer.pictures.frame import Frame
from explorer.pictures.picture import Axis, Element, Key, Picture
from samplers import Trace
from samplers.numbers import Array

_MOST_BINS = 12


class Waits:
    """How many draws took from 1 to `width` attempts, and so on; the last bin holds the rest."""

    def __init__(self, width: int, bins: int) -> None:
        self.width, self.counts = width, np.zeros(bins + 1, dtype=np.int64)
        self._waiting = 0

    def add(self, rows: Trace) -> None:
        hits = np.flatnonzero(rows.accepted)
        waits = np.diff(hits, prepend=-1 - self._waiting)
        bins = np.minimum((waits - 1) // self.width, len(self.counts) - 1)
        self.counts += np.bincount(bins, minlength=len(self.counts))
        self._waiting = len(rows) - 1 - hits[-1] if len(hits) else self._waiting + len(rows)


@dataclass(frozen=True)
class _WaitBars(Element):
    run: AnyRun
    width: int
    bins: int

    @property
    def is_live(self) -> bool:
        return True

    def _shares(self, wait: bool) -> Array:
        counts = self.run.counting("waits", Waits, (self.width, self.bins), wait=wait).tally.counts
        return counts[:-1] / max(counts.sum(), 1)

    def top(self, frame: Frame, wait: bool) -> float:
        return 1.04 * float(self._shares(wait).max())

    def draw(self, canvas: Canvas) -> None:
        k = np.arange(1, self.bins + 1)
        canvas.boxes(k - 0.4, k + 0.4, 0, self._shares(not canvas.on_screen), "accepted", 0.55)


def waits(run: AnyRun, log_acceptance: float) -> Picture:
    log_miss = math.log1p(-min(max(math.exp(log_acceptance), 1e-12), 1 - 1e-12))
    longest = 6 * 2 ** max(math.ceil(math.log2(math.log(0.02) / log_miss / 6)), 0)
    width = math.ceil(longest / _MOST_BINS)
    bins = math.ceil(longest / width)
    expected = -np.diff(np.exp(width * np.arange(bins + 1) * log_miss))
    # Rounded up, so that the axes move seldom while c does.
    top = next(level for level in (0.25, 0.5, 0.8, 1.15) if level > 1.12 * expected[0])
    return Picture(
        Axis(
            "attempts for one draw", (0.4, bins + 0.6), lambda k: figure(k * width, 3), whole=True
        ),
        Axis("share", (0, top), room=36),
        [
            _WaitBars("waits", run, width, bins, keys=(Key("seen", "bar", "accepted"),)),
            Still(
                "geometric law",
                lambda canvas: canvas.markers(np.arange(bins) + 1, expected, "dot", "target", 7),
                keys=(Key("geometric", "dot", "target"),),
            ),
        ],
    )
