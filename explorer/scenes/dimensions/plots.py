"""Beside the points: a marginal's histogram, or the acceptance in every dimension."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import Signal

from explorer.model.dimensions import AxisBins, DepthModel, Depths, chance
from explorer.model.playback import Follower, Run
from explorer.model.tallies import Judge, Range
from explorer.widgets.canvas import Canvas
from explorer.widgets.plot import Plot, power_of_ten
from samplers import Distribution
from samplers.diagnostics import outline
from samplers.diagnostics.running import Histogram
from samplers.teaching.ball_in_cube import MOST

_LOG_TEN = math.log(10)
_EVERY_D = np.arange(1, MOST + 1)


class MarginalPlot(Plot):
    def __init__(self, axis: int) -> None:
        super().__init__(f"Histogram of {'xy'[axis]}", margin=40)
        self._axis = axis
        self.bins: Follower | None = None
        self.add_layer(self._draw_bars)
        self.add_layer(self._draw_curve, still=True)

    def count(
        self, run: Run, marginal: Distribution, bins: int, judge: Judge, span: Range | None
    ) -> None:
        """Without a `span`, the axes hold still."""
        self._marginal = marginal
        if span:
            x = np.linspace(*span, 400)
            self.look_at(span, (0, 1.45 * math.exp(outline.log_ceiling(x, marginal.logpdf(x)))))
        (low, high), (start, stop) = self.frame.x, marginal.support()
        if max(low, start) < min(high, stop):
            low, high = max(low, start), min(high, stop)
        tally = AxisBins(self._axis, Histogram(low, high, bins), judge)
        self.bins = run.follow(self.accessibleName(), tally)
        self.redraw()

    def _draw_bars(self, canvas: Canvas) -> None:
        if self.bins:
            bars = self.bins.tally.histogram
            canvas.boxes(bars.edges[:-1], bars.edges[1:], 0, bars.density(), "accepted", 0.55, True)

    def _draw_curve(self, canvas: Canvas) -> None:
        if self.bins:
            x = np.linspace(*canvas.x, 500)
            y = self._marginal.pdf(x)
            canvas.line(x, y, "target")
            right = bool(y[:200].max() > y[-200:].max())
            canvas.caption(f"━ marginal of {'xy'[self._axis]}", "target", right)


class AcceptancePlot(Plot):
    d_chosen = Signal(float)

    def __init__(self) -> None:
        super().__init__("Acceptance against the dimension")
        self.model: DepthModel | None = None
        self.depths: Follower | None = None
        self.x_axis.word(None, whole=True)
        self.y_axis.word(power_of_ten, whole=True)
        self.add_layer(self._draw_exact, still=True)
        self.add_layer(self._draw_measured)
        self.grip = lambda pointer: lambda x, y: self.d_chosen.emit(x)
        self.clicked.connect(lambda x, y: self.d_chosen.emit(x))

    def count(self, run: Run, model: DepthModel, fit: bool) -> None:
        self.model, self.depths = model, run.follow(self.accessibleName(), Depths())
        if fit:
            floor = min(model.exact[-1] / _LOG_TEN, -4.0)
            self.look_at((0, MOST + 1), (1.06 * floor, -0.06 * floor))
        self.redraw()

    def _draw_exact(self, canvas: Canvas) -> None:
        if self.model is None:
            return
        heights, d = self.model.exact / _LOG_TEN, self.model.sampler.d
        canvas.line([d, d], canvas.y, "envelope", 2, dashed=True)
        canvas.line(_EVERY_D, heights[1:], "target")
        canvas.marker(d, heights[d], "ring", "envelope", 19)
        text = f"d = {d}: {chance(self.model.exact[d])}  ↔"
        side = (1.1, 0.6) if d < 16 else (-1.1, -0.6)
        canvas.label(d, max(heights[d], canvas.y[0]), text, "envelope", side, 15)
        canvas.label(*canvas.at(1, 0), "dimension d", "muted", size=13, bold=False)
        canvas.caption("━ exact acceptance", "target")
        canvas.caption("● measured", "accepted")

    def _draw_measured(self, canvas: Canvas) -> None:
        """Below one in all the attempts, a share cannot be told from zero."""
        if self.depths is None or not (counts := self.depths.tally.accepted())[0]:
            return
        seen, limit = counts[1:] > 0, -math.log10(counts[0])
        canvas.markers(_EVERY_D[seen], np.log10(counts[1:][seen]) + limit, "dot", "accepted", 9)
        if limit > canvas.y[0]:
            canvas.segments(canvas.x[0], limit, canvas.x[1], limit, "rejected", alpha=0.7)
            canvas.markers(_EVERY_D[~seen], limit, "cross", "rejected", 9)
            canvas.label(0, limit, f"1 in {counts[0]:,}", "rejected", (1, -1), 13, bold=False)
            if not seen.all():
                canvas.label(MOST, limit, "none accepted", "rejected", (-1, 1), 13, bold=False)
