"""The histogram of the accepted draws against the normalised target."""

from __future__ import annotations

import math
from collections.abc import Callable

from explorer.model.playback import Follower, Run
from explorer.model.tallies import Bins, Judge, as_recorded
from explorer.widgets.canvas import Canvas
from explorer.widgets.plot import Plot
from samplers import Distribution
from samplers.diagnostics import outline
from samplers.numbers import Array

MOST_STEMS = 150
_RUG = 150


def has_stems(target: Distribution, span: tuple[float, float]) -> bool:
    return target.discrete and span[1] - span[0] <= MOST_STEMS


def draw_density(
    canvas: Canvas, target: Distribution, x: Array, y: Array, colour: str, dashed: bool = False
) -> None:
    if not has_stems(target, canvas.x):
        canvas.line(x, y, colour, dashed=dashed)
        return
    x, y = x[y > canvas.y[0]], y[y > canvas.y[0]]
    if not dashed:
        canvas.segments(x, canvas.y[0], x, y, colour, 2)
    canvas.markers(x, y, "diamond" if dashed else "dot", colour, 9 if len(x) < 50 else 5)


class HistogramPlot(Plot):
    def __init__(self, name: str = "Histogram of the draws") -> None:
        super().__init__(name, zoomable=True)
        self.title = "accepted draws"
        self.curve_name = "f, normalised"
        self.actual: tuple[Callable[[Array], Array], str] | None = None
        """The density that the draws really follow, and its label, where that is not the target."""
        self.bins: Follower | None = None
        self._curves: object = None
        self.add_layer(self._draw_bars)
        self.add_layer(self._draw_curves, still=True)
        self._actual_layer = self.add_layer(self._draw_actual, still=True)

    def count(
        self,
        run: Run,
        target: Distribution,
        bins: int,
        judge: Judge = as_recorded,
        proposals: bool = False,
    ) -> None:
        self._run, self._target, self._judge = run, target, judge
        low, high = self.frame.x
        start, stop = target.support()
        if not (target.discrete or proposals) and max(low, start) < min(high, stop):
            low, high = max(low, start), min(high, stop)  # no bin straddles an end of the support
        self.bins = run.follow(
            self.accessibleName(), Bins((low, high), bins, target.discrete, judge, proposals)
        )
        self.x_axis.word(None, whole=target.discrete)
        self._actual_layer.shown = self.actual is not None
        self.redraw(self._actual_layer)
        if (curves := (target, self.actual and self.actual[1], proposals)) != self._curves:
            self._curves = curves
            self.redraw()

    def fit_height(self) -> None:
        if self.bins:
            x, histogram = outline.points(self.frame.x, self._target), self.bins.tally.accepted
            logs = self._target.logpdf(x)
            peak = tallest = math.exp(ceiling := outline.log_ceiling(x, logs))
            if logs.max(initial=ceiling) > ceiling:  # a pole or a spike, cut off
                tallest = histogram.chances(self._target).max() / histogram.width
            self.look_at(y=(0, 1.4 * max(peak, min(tallest, 4 * peak), 1e-290)))

    def draw_falling(self, canvas: Canvas, x: float, share: float) -> None:
        """A draw on its way from the top of the plot to the top of its bar."""
        assert self.bins
        histogram = self.bins.tally.accepted
        if histogram.edges[0] <= x < histogram.edges[-1]:
            bar = min(
                histogram.density()[histogram.edges.searchsorted(x, "right") - 1], canvas.y[1]
            )
            canvas.marker(x, canvas.y[1] + share * (bar - canvas.y[1]), "dot", "accepted", 12)

    def _draw_bars(self, canvas: Canvas) -> None:
        if self.bins is None:
            return
        accepted, proposed = self.bins.tally.accepted, self.bins.tally.proposed
        inset = 0.1 * has_stems(self._target, canvas.x)
        left, right = accepted.edges[:-1] + inset, accepted.edges[1:] - inset
        if proposed:
            canvas.boxes(left, right, 0, proposed.density(), "envelope", 0.25, gap=True)
        canvas.boxes(left, right, 0, accepted.density(), "accepted", 0.55, gap=True)
        if not self._target.discrete:
            rows = self._run.recent(_RUG)
            x = rows.x[self._judge(rows)]
            canvas.segments(x, 0, x, canvas.at(0, 0.06)[1], "ink", alpha=0.6)

    def _draw_actual(self, canvas: Canvas) -> None:
        if self.actual and self.bins:
            x = outline.points(canvas.x, self._target, count=500)
            draw_density(canvas, self._target, x, self.actual[0](x), "fault", dashed=True)

    def _draw_curves(self, canvas: Canvas) -> None:
        if self.bins is None:
            return
        x = outline.points(canvas.x, self._target)
        y = self._target.pdf(x)
        draw_density(canvas, self._target, x, y, "target")
        right = bool(y[: len(y) // 3].sum() >= y[-(len(y) // 3) :].sum() * 0.8)
        entries = [(f"▮ {self.title}", "accepted"), (f"━ {self.curve_name}", "target")]
        if self.actual:
            entries.insert(0, (self.actual[1], "fault"))
        if self.bins.tally.proposed:
            entries.append(("▮ all proposals", "envelope"))
        canvas.legend(entries, right)
