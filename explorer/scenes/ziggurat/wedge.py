"""A zoom on one layer's wedge."""

from __future__ import annotations

from typing import Any

import numpy as np

from explorer.model.playback import Run
from explorer.model.ziggurat import ZigguratModel
from explorer.scenes.ziggurat.stage import STYLES, View
from explorer.widgets.canvas import Canvas
from explorer.widgets.plot import Plot
from samplers.diagnostics import outline
from samplers.teaching import ziggurat_layers


class WedgePlot(Plot):
    """The selected layer's wedge, or the base's tail, with its points."""

    def __init__(self) -> None:
        super().__init__("Zoom on the selected wedge", margin=56)
        self.view: View | None = None
        self.add_layer(self._draw_curve, still=True)
        self.add_layer(self._draw_points)

    def show_row(self, run: Run, model: ZigguratModel, row: int) -> None:
        parts = model.anatomy
        self.view, self._row = View(model, model.sampler._symmetric, False), row
        inner, outer = parts.inner[row], parts.outer[row]
        if not parts.bottom[row]:
            outer = min(
                inner + 4 * (outer - inner),
                model.sampler._halves[row // model.sampler.layers].length,
            )
        if outer <= inner * (1 + 1e-9):  # a plain rectangle: there is no wedge
            inner = 0.0
        self._ends = sorted(parts.mode + parts.side[row] * np.array([inner, outer]))
        self._kept = run.follow("wedge", _Latest(self.view, row, self._ends), limit=2**24)
        self.look_at(
            outline.padded((self._ends[0], self._ends[1])), (parts.bottom[row], parts.top[row])
        )
        self.redraw()

    def _draw_curve(self, canvas: Canvas) -> None:
        if self.view:
            x = np.linspace(self._ends[0], self._ends[1], 120)
            f, is_base = self.view.f(x), not self.view.model.anatomy.bottom[self._row]
            canvas.band(x, canvas.y[0], f, "extra" if is_base else "target", 0.12)
            if not is_base:
                canvas.band(x, f, canvas.y[1], "envelope", 0.16)
            canvas.line(x, f, "target")

    def _draw_points(self, canvas: Canvas) -> None:
        if self.view:
            x, y, path = self._kept.tally.points
            for index, (shape, colour) in enumerate(STYLES):
                canvas.markers(x[path == index], y[path == index], shape, colour, 5.5)


class _Latest:
    """The newest points of one row between two values of x."""

    def __init__(self, view: View, row: int, ends: list[float]) -> None:
        self.view, self.row, self.ends = view, row, ends
        self.points = np.empty((3, 0))

    def add(self, rows: Any) -> None:
        own = rows[
            np.flatnonzero(ziggurat_layers.rows_of(self.view.model.sampler, rows) == self.row)
        ]
        points = np.array(self.view.place(own))
        self.points = np.hstack(
            [self.points, points[:, (points[0] >= self.ends[0]) & (points[0] <= self.ends[1])]]
        )[:, -250:]
