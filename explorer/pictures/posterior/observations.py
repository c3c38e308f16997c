"""The data as dots, or as a histogram when there are many."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from explorer.model.formatting import figure, rounded
from explorer.pictures.canvas import Canvas
from explorer.pictures.elements import Live, Still
from explorer.pictures.frame import Frame, Point, Range
from explorer.pictures.picture import Axis, Picture, unseen
from samplers.diagnostics import Histogram
from samplers.numbers import Array

_MOST_DOTS, _DOT = 200, 11


@dataclass(frozen=True, eq=False)
class Dots:
    values: Array
    whole: bool
    allows: Callable[[float], bool]
    """Whether a value could be observed."""
    locked: bool = False

    @property
    def editable(self) -> bool:
        return len(self.values) <= _MOST_DOTS

    def picture(self) -> Picture:
        elements = [
            Still("data", self._draw),
            *([] if self.locked else [Live("data", self._draw_hover)]),
        ]
        return Picture(Axis("x", self._span(), whole=self.whole), unseen((0, 1)), elements)

    def _span(self) -> Range:
        values = self.values[:: 1 + len(self.values) // 5000].clip(-1e290, 1e290)
        levels = [0, 1] if self.editable else [0.005, 0.995]
        low, high = np.quantile(values, levels) if len(values) else (2.0, 6.0)
        room = (high - low) * (0.4 if self.editable else 0.1) or max(abs(low) / 2, 1.0)
        room = max(room, 1e-9 * abs(low), (2.4 if self.editable else 1.6) * self.whole)
        start, stop = low - room, high + room
        if low >= 0 and start < 0 and not self.allows(-1.0):
            start = -0.6 if self.whole else -0.03 * stop
        if self.whole and high <= 1 and not self.allows(2.0):
            stop = 1.6
        return float(start), float(stop)

    def heights(self, frame: Frame, scale: float) -> Array:
        """Dots that would overlap are stacked, and a stack too tall for the plot is squeezed."""
        columns = np.round(frame.pixels(self.values, 0)[0] / (scale * _DOT))
        ranks = np.tril(columns == columns[:, None], -1).sum(axis=1)
        step = scale * (_DOT + 2) / frame.box.height
        return step * 0.7 + ranks * min(step, (1 - 1.4 * step) / max(ranks.max(initial=0), 1))

    def under(self, pixel: Point, frame: Frame, scale: float) -> int | None:
        if not (self.editable and len(self.values)):
            return None
        x, y = frame.pixels(self.values, self.heights(frame, scale))
        distance = np.hypot(x - pixel[0], y - pixel[1])
        return int(np.argmin(distance)) if distance.min() < scale * _DOT * 0.7 else None

    def value_at(self, x: float, frame: Frame) -> float | None:
        """The observation that a hand would mean there, if there can be one."""
        x = min(max(x, frame.x[0]), frame.x[1])
        value = float(round(x)) if self.whole else rounded(x, frame.width)
        return value if self.editable and self.allows(value) else None

    def _draw(self, canvas: Canvas) -> None:
        if not len(self.values):
            canvas.notice("no data yet")
        elif self.editable:
            canvas.markers(
                self.values, self.heights(canvas.frame, canvas.scale), "dot", "extra", _DOT
            )
        else:
            histogram = Histogram(*canvas.frame.x, 40, self.whole)
            histogram.add(self.values)
            heights = 0.92 * histogram.counts / max(histogram.counts.max(), 1)
            canvas.boxes(histogram.edges[:-1], histogram.edges[1:], 0, heights, "extra", 0.6, True)

    def _draw_hover(self, canvas: Canvas) -> None:
        if (pointer := canvas.pointer) is None:
            return
        frame = canvas.frame
        if (i := self.under(pointer, frame, canvas.scale)) is not None:
            canvas.markers(self.values[i], self.heights(frame, canvas.scale)[i], "ring", "ink", 16)
            canvas.caption(f"{figure(self.values[i], 6)}: drag it, or click to remove")
        elif (value := self.value_at(frame.data(pointer)[0], frame)) is not None:
            canvas.segments(value, 0, value, 1, "extra", 1.5, 0.6)
            canvas.caption(f"click to add {figure(value, 6)}")
