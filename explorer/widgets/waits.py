"""The attempts behind each accepted draw, beside the geometric distribution."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from explorer.model.playback import Follower, Run
from explorer.model.tallies import Judge, Waits
from explorer.widgets.canvas import Canvas
from explorer.widgets.plot import Plot
from explorer.widgets.theme import theme
from samplers.numbers import show


@lru_cache(maxsize=1)
def _multiples_of(width: int) -> Callable[[float], str]:
    return lambda value: show(value * width, 3)


class WaitsPlot(Plot):
    def __init__(self) -> None:
        super().__init__("Attempts for each accepted draw", margin=36)
        self._follower: Follower | None = None
        self.add_layer(self._draw)
        self.setMinimumHeight(theme.px(70))

    def count(self, run: Run, judge: Judge, acceptance: float) -> None:
        waits = Waits(judge, acceptance)
        self._follower = run.follow("waits", waits)
        self.x_axis.word(_multiples_of(waits.width), whole=True)
        # Rounded up, so that the axes move seldom while c does.
        top = next(level for level in (0.25, 0.5, 0.8, 1.15) if level > 1.12 * waits.expected[0])
        self.look_at((0.4, len(waits.expected) + 0.6), (0, top))

    def _draw(self, canvas: Canvas) -> None:
        if self._follower is None:
            return
        waits = self._follower.tally
        k = np.arange(1, len(waits.expected) + 1)
        canvas.boxes(
            k - 0.4, k + 0.4, 0, waits.counts[:-1] / max(waits.counts.sum(), 1), "accepted", 0.55
        )
        canvas.markers(k, waits.expected, "dot", "target", 7)
        canvas.caption("● geometric", "target")
