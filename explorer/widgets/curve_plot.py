"""A small plot of a few fixed curves, with a marker on each at the current value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import Signal

from explorer.widgets.canvas import Canvas, Range
from explorer.widgets.plot import Plot
from samplers.numbers import Array


@dataclass(frozen=True)
class Series:
    name: str
    colour: str
    x: Array
    y: Array
    dashed: bool = False


class CurvePlot(Plot):
    dragged = Signal(float)

    def __init__(self, name: str, margin: float = 52, draggable: bool = False) -> None:
        super().__init__(name, margin=margin)
        self.series: Sequence[Series] = ()
        self.trail: list[tuple[float, float]] = []
        self.legend = (1.0, 0.0)
        """The corner for the curves' names, as shares of the width and height."""
        self._at: tuple[float, Sequence[float]] | None = None
        self.add_layer(self._draw_series, still=True)
        self.add_layer(self._draw_marks)
        if draggable:
            self.grip = lambda pointer: lambda x, y: self.dragged.emit(x)
            self.clicked.connect(lambda x, y: self.dragged.emit(x))

    def display(
        self, series: Sequence[Series], x: Range | None = None, y: Range | None = None
    ) -> None:
        self.series = series
        if x or y:
            self.look_at(x, y)
        self.redraw()

    def mark(self, x: float, *heights: float) -> None:
        self._at = x, heights
        self.next_frame()

    def _draw_series(self, canvas: Canvas) -> None:
        if not self.series:
            canvas.label(*canvas.at(0.5, 0.5), "working…", "muted", (0, 0), bold=False)
            return
        if canvas.y[0] < 0 < canvas.y[1]:
            canvas.line(canvas.x, [0, 0], "muted", 1, dashed=True)
        for series in self.series:
            canvas.line(series.x, series.y, series.colour, 2.5, series.dashed)
        for series in self.series[::-1]:
            name = f"{'┅' if series.dashed else '━'} {series.name}"
            canvas.label(*canvas.at(*self.legend), name, series.colour, size=13)

    def _draw_marks(self, canvas: Canvas) -> None:
        if self.trail:
            x, y = np.transpose(self.trail)
            canvas.markers(x, y, "dot", "muted", 7)
        if self._at and self.series:
            x, heights = self._at
            canvas.segments(x, canvas.y[0], x, canvas.y[1], "muted", alpha=0.5)
            for series, y in zip(self.series, heights, strict=False):
                canvas.marker(x, min(max(y, canvas.y[0]), canvas.y[1]), "dot", series.colour, 12)
