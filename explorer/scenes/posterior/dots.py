"""The data as dots to add, drag and remove, or as a histogram when there are many."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, Signal

from explorer.model import formatting
from explorer.theme import theme
from explorer.widgets.canvas import Canvas
from explorer.widgets.plot import Drag, Plot
from samplers.diagnostics.running import Histogram
from samplers.numbers import Array

MOST_DOTS = 200
_DOT = 11


class DataPlot(Plot):
    edited = Signal(object)
    """With the new values, as an array."""

    def __init__(self) -> None:
        super().__init__("The data", margin=6)
        self.values: Array = np.empty(0)
        self.allows: Callable[[float], bool] = lambda value: True
        self._whole = False
        self.y_axis.hide()
        theme.changed.connect(self._resize)
        self._resize()
        self.add_layer(self._draw, still=True)
        self.add_layer(self._draw_hover)
        self.grip = self._grip
        self.clicked.connect(self._on_click)

    def _resize(self) -> None:
        self.setMinimumHeight(theme.px(70))

    @property
    def editable(self) -> bool:
        return len(self.values) <= MOST_DOTS

    def display(self, values: Array, whole: bool, fit: bool) -> None:
        if values is self.values and not fit:
            return
        self.values, self._whole = values, whole
        self.x_axis.word(None, whole)
        if fit:
            self._fit()
        self.redraw()

    def _fit(self) -> None:
        values = self.values[:: 1 + len(self.values) // 5000].clip(-1e290, 1e290)
        levels = [0, 1] if self.editable else [0.005, 0.995]
        low, high = np.quantile(values, levels) if len(values) else (2.0, 6.0)
        room = (high - low) * (0.4 if self.editable else 0.1) or max(abs(low) / 2, 1.0)
        room = max(room, 1e-9 * abs(low), (2.4 if self.editable else 1.6) * self._whole)
        start, stop = low - room, high + room
        if low >= 0 and start < 0 and not self.allows(-1.0):
            start = -0.6 if self._whole else -0.03 * stop
        if self._whole and high <= 1 and not self.allows(2.0):
            stop = 1.6
        self.look_at((float(start), float(stop)), (0, 1))

    def _heights(self) -> Array:
        """Dots that would overlap are stacked, and a stack too tall for the plot is squeezed."""
        columns = np.round(self.frame.pixels(self.values, 0)[0] / theme.px(_DOT))
        ranks = np.tril(columns == columns[:, None], -1).sum(axis=1)
        step = theme.px(_DOT + 2) / max(self.frame.rect.height(), 1)
        return step * 0.7 + ranks * min(step, (1 - 1.4 * step) / max(ranks.max(initial=0), 1))

    def _draw(self, canvas: Canvas) -> None:
        if not len(self.values):
            canvas.label(*canvas.at(0.5, 0.5), "no data yet", "muted", (0, 0), 13, bold=False)
        elif self.editable:
            canvas.markers(self.values, self._heights(), "dot", "extra", _DOT)
        else:
            histogram = Histogram(*canvas.x, 40, self._whole)
            histogram.add(self.values)
            heights = 0.92 * histogram.counts / max(histogram.counts.max(), 1)
            canvas.boxes(histogram.edges[:-1], histogram.edges[1:], 0, heights, "extra", 0.6, True)

    def _draw_hover(self, canvas: Canvas) -> None:
        if self.pointer is None or not self.editable:
            return
        if (index := self._under(self.pointer)) is not None:
            canvas.marker(self.values[index], self._heights()[index], "ring", "ink", _DOT + 5)
            canvas.caption(
                f"{formatting.figure(self.values[index], 6)}: drag it, or click to remove"
            )
        elif self.allows(value := self._rounded(canvas.data(self.pointer)[0])):
            canvas.segments(value, 0, value, 1, "extra", 1.5, 0.6)
            canvas.caption(f"click to add {formatting.figure(value, 6)}")

    def _under(self, pointer: QPointF) -> int | None:
        if not (self.editable and len(self.values)):
            return None
        x, y = self.frame.pixels(self.values, self._heights())
        distance = np.hypot(x - pointer.x(), y - pointer.y())
        return int(np.argmin(distance)) if distance.min() < theme.px(_DOT * 0.7) else None

    def _rounded(self, x: float) -> float:
        low, high = self.frame.x
        digits = 0 if self._whole else 2 - math.floor(math.log10(high - low))
        return float(round(min(max(x, low), high), digits)) + 0.0

    def _grip(self, pointer: QPointF) -> Drag | None:
        if (index := self._under(pointer)) is None:
            return None

        def drag(x: float, y: float) -> None:
            if (value := self._rounded(x)) != self.values[index] and self.allows(value):
                self._edit(np.where(np.arange(len(self.values)) == index, value, self.values))

        return drag

    def _on_click(self, x: float, y: float) -> None:
        if (index := self._under(self.frame.pixel(x, y))) is not None:
            self._edit(np.delete(self.values, index))
        elif self.editable and self.allows(value := self._rounded(x)):
            self._edit(np.append(self.values, value))

    def _edit(self, values: Array) -> None:
        self.values = values
        self.redraw()
        self.edited.emit(values)
