"""What the scenes count as attempts go by."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from samplers import Distribution
from samplers.diagnostics.goodness import GoodnessOfFit
from samplers.diagnostics.running import Histogram, Moments
from samplers.numbers import Array, quiet

Judge = Callable[[Any], Array]
Range = tuple[float, float]


def as_recorded(rows: Any) -> Array:
    return rows.accepted


class Summary:
    def __init__(self, target: Distribution) -> None:
        self.judge: Judge = as_recorded
        self.exact = target.mean(), target.var()
        self.attempts = 0
        self.moments = Moments()
        self.fit = GoodnessOfFit(target)
        self.fit.p_value()  # loads SciPy now, off the GUI thread

    def add(self, rows: Any) -> None:
        x = rows.x.compress(self.judge(rows))
        self.attempts += len(rows)
        self.moments.add(x)
        self.fit.add(x)


class Bins:
    """The histogram of the accepted, and if asked, of everything proposed."""

    def __init__(
        self, span: Range, bins: int, discrete: bool, judge: Judge, proposals: bool
    ) -> None:
        self.judge = judge
        self.accepted = Histogram(*span, bins, discrete)
        self.proposed = Histogram(*span, bins, discrete) if proposals else None

    def add(self, rows: Any) -> None:
        self.accepted.add(rows.x.compress(self.judge(rows)))
        if self.proposed:
            self.proposed.add(rows.x)


class Waits:
    """How many attempts each accepted draw took, in up to 12 bins, beside the geometric law."""

    def __init__(self, judge: Judge, acceptance: float) -> None:
        self.judge = judge
        chance = min(max(acceptance, 1e-12), 1 - 1e-12)
        longest = 6 * 2 ** max(math.ceil(math.log2(math.log(0.02) / math.log1p(-chance) / 6)), 0)
        self.width = math.ceil(longest / 12)
        edges = self.width * np.arange(math.ceil(longest / self.width) + 1)
        self.expected = -np.diff(np.exp(edges * math.log1p(-chance)))
        self.counts = np.zeros(len(self.expected) + 1, dtype=np.int64)
        self._waiting = 0

    def add(self, rows: Any) -> None:
        hits = np.flatnonzero(self.judge(rows))
        waits = np.diff(hits, prepend=-1 - self._waiting)
        bins = np.minimum((waits - 1) // self.width, len(self.expected))
        self.counts += np.bincount(bins, minlength=len(self.counts))
        self._waiting = len(rows) - 1 - hits[-1] if len(hits) else self._waiting + len(rows)


class Cloud:
    """Points counted on a grid of cells, so that drawing them costs the same at any total.

    `place` gives each attempt's x, y and kind. Row 0 is the bottom.
    """

    def __init__(
        self, x: Range, y: Range, shape: tuple[int, int], place: Callable[[Any], tuple[Array, ...]]
    ) -> None:
        self.x, self.y, self.place = x, y, place
        self.counts = np.zeros(shape, dtype=np.uint16)
        self.kinds = np.zeros(shape, dtype=np.uint8)
        self.total = 0

    @quiet
    def add(self, rows: Any) -> None:
        x, y, kind = self.place(rows)
        height, width = self.counts.shape
        column = (x - self.x[0]) * (width / (self.x[1] - self.x[0]))
        row = (y - self.y[0]) * (height / (self.y[1] - self.y[0]))
        seen = np.flatnonzero((column >= 0) & (column < width) & (row >= 0) & (row < height))
        cells = row.take(seen).astype(np.intp) * width + column.take(seen).astype(np.intp)
        counts = self.counts.ravel()
        np.add.at(counts, cells, np.uint16(1))
        counts[cells] = np.minimum(counts[cells], 30_000)  # a block more still fits in 16 bits
        self.kinds.ravel()[cells] = kind.take(seen)
        self.total += len(seen)

    def centres(self) -> tuple[Array, Array]:
        """The x of each column and the y of each row."""
        height, width = self.counts.shape
        return (
            self.x[0] + (np.arange(width) + 0.5) / width * (self.x[1] - self.x[0]),
            self.y[0] + (np.arange(height) + 0.5) / height * (self.y[1] - self.y[0]),
        )
