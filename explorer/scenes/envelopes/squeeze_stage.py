"""f between an envelope and a squeeze that are made of pieces: steps, or tangents and chords."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from explorer.model import formatting
from explorer.model.playback import Clock, Run
from explorer.widgets.canvas import Canvas
from explorer.widgets.envelope_stage import STYLES, act_out, attempt_on_show
from explorer.widgets.histogram import draw_density
from explorer.widgets.plot import Plot
from explorer.widgets.points import PointLayer
from samplers import Distribution
from samplers.diagnostics import outline
from samplers.numbers import Array, quiet

_STYLES = (*STYLES, ("diamond", "extra"))
_OUTCOMES = ("rejected", "accepted", "accepted by f")


class SqueezeStage(Plot):
    """Heights are those of f normalised, or their logarithms."""

    def __init__(self, clock: Clock, name: str, logarithmic: bool = False) -> None:
        super().__init__(name, zoomable=True)
        self.target: Distribution | None = None
        self.pieces: Any = None
        """It has `edges`, `log_roof` and `log_floor`."""
        self.squeezed, self.names = False, ("f", "h", "squeeze")
        self._clock, self._logarithmic = clock, logarithmic
        self._run: Run | None = None
        self.points = PointLayer(self, _STYLES)
        self.add_layer(self._draw_areas, still=True)
        self.add_layer(self._draw_points)
        self.add_layer(self._draw_curves, still=True)
        self.add_layer(self._draw_attempt)

    def show_run(self, target: Distribution, run: Run | None, squeezed: bool, keep: bool) -> None:
        self.target, self._run, self.squeezed = target, run, squeezed
        if run:
            self.points.show(run, self._place, keep=keep)
        self.redraw()

    def show_pieces(self, pieces: Any) -> None:
        if pieces is not self.pieces:
            self.pieces = pieces
            self.redraw()

    @quiet
    def level(self, logs: Any) -> Any:
        assert self.target
        logs = logs - self.target.log_mass
        return logs if self._logarithmic else np.exp(logs)

    def fit_height(self, target: Distribution, pieces: Any, headroom: float) -> None:
        """Room for the envelope, unless it is over `headroom` times as high as f."""
        x = outline.points(self.frame.x, target)
        peak = outline.log_ceiling(x, target._curve(x))
        roof = pieces.log_roof(x).max() if pieces else peak
        top = min(max(roof, peak), peak + math.log(headroom)) - target.log_mass
        heights = (
            (top - 5.5, top + 0.5) if self._logarithmic else (0, 1.25 * math.exp(min(top, 690)))
        )
        self.look_at(y=heights)

    def _place(self, rows: Any) -> tuple[Array, Array, Array]:
        kinds = rows.accepted.view(np.uint8) + (rows.accepted & rows.evaluated & self.squeezed)
        return rows.x, self.level(rows.log_envelope + np.log(rows.u)), kinds

    def _curves(self, canvas: Canvas) -> tuple[Array, Array, Array, Array]:
        assert self.target
        x = outline.points(canvas.x, self.target)
        if self.pieces is None:
            f = self.level(self.target._curve(x))
            return x, f, f, f
        edges = self.pieces.edges[(self.pieces.edges > x[0]) & (self.pieces.edges < x[-1])]
        x = np.union1d(x, [edges, np.nextafter(edges, np.inf), np.nextafter(edges, -np.inf)])
        logs = self.target._curve(x), self.pieces.log_roof(x), self.pieces.log_floor(x)
        return x, self.level(logs[0]), self.level(logs[1]), self.level(logs[2])

    def _draw_areas(self, canvas: Canvas) -> None:
        if self.target is None or self.pieces is None:
            return
        x, f, h, s = self._curves(canvas)
        both = np.fmin(f, h)
        canvas.band(x, np.full(len(x), canvas.y[0]), s if self.squeezed else both, "accepted", 0.1)
        if self.squeezed:
            canvas.band(x, s, both, "extra", 0.14)
        canvas.band(x, both, h, "envelope", 0.12)
        if not getattr(self.pieces, "holds", True):
            canvas.band(x, both, f, "fault", 0.3, hatched=True)

    def _draw_points(self, canvas: Canvas) -> None:
        if self._run:
            self.points.draw(canvas, self._clock, lambda rows: self.level(rows.log_envelope))

    def _draw_curves(self, canvas: Canvas) -> None:
        if self.target is None:
            return
        x, f, h, s = self._curves(canvas)
        if self.pieces is not None:
            canvas.line(x, h, "envelope")
        draw_density(canvas, self.target, x, f, "target")
        if self.pieces is not None and self.squeezed:
            canvas.line(x, s, "accepted", 2.5, dashed=True)
        self._draw_names(canvas, x, f, h, s)

    def _draw_names(self, canvas: Canvas, x: Array, f: Array, h: Array, s: Array) -> None:
        """f on its left flank, h on its right, and the squeeze under the peak."""
        assert self.target
        if not len(x):
            return
        left, middle, right = np.searchsorted(x, self.target.ppf([0.04, 0.4, 0.8]))
        names = [(left, f, self.names[0], "target", (1, -1) if self._logarithmic else (-1, 1))]
        if self.pieces is not None:
            names.append((right, h, self.names[1], "envelope", (1, 1)))
            names += [(middle, s, self.names[2], "accepted", (0, -1))] * self.squeezed
        for index, heights, name, colour, side in names:
            if 0 < index < len(x):
                canvas.label(x[index], heights[index], name, colour, side, 15)

    def _draw_attempt(self, canvas: Canvas) -> None:
        if self._run is None:
            return
        if shown := attempt_on_show(self._run, self._clock):
            row, phase = shown
            (x,), (y,), (kind,) = self._place(row)
            outcome = (*_STYLES[kind], _OUTCOMES[kind])
            act_out(canvas, (x, y), self.level(row.log_envelope[0]), outcome, phase)
        self.points.draw_hover(canvas, self._described)

    def _described(self, row: Any, number: int) -> str:
        outcome = "accepted" if row.accepted[0] else "rejected"
        how = "" if row.evaluated[0] else ", without f"
        return f"attempt {number:,}\nx = {formatting.figure(row.x[0])},  u = {row.u[0]:.3f}\n{outcome}{how}"
