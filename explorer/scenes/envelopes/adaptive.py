"""Adaptive rejection, on the log scale where its tangents are straight, and on the plain one."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from explorer.model import formatting
from explorer.scenes.base import Scene
from explorer.scenes.envelopes.side import ADAPTIVE_LINES, EnvelopesSide
from explorer.scenes.envelopes.squeeze_stage import SqueezeStage
from explorer.scenes.envelopes.squeezed import SqueezedPage
from explorer.widgets.canvas import Canvas
from explorer.widgets.controls import column, label, row
from explorer.widgets.curve_plot import Series
from samplers.diagnostics import outline
from samplers.envelopes import Hull, NotLogConcaveError

_IDEA = (
    "Where log f is concave, its tangents lie above it and its chords below. "
    "Each point that needs f adds a tangent, so rejections die out."
)
_CHECKED = "A search found log f concave, and each evaluation of f tests that again."
_CHARTED = 24
"""Tangents, on the small plot: by then both of its curves are flat."""


class AdaptivePage(SqueezedPage):
    def __init__(self, scene: Scene, cards: EnvelopesSide) -> None:
        self.logs = SqueezeStage(scene.clock, "Tangents and chords of log f", logarithmic=True)
        self.plain = SqueezeStage(scene.clock, "Points under the adaptive envelope")
        super().__init__(scene, cards, [self.logs, self.plain], "tangents")
        self.logs.names = ("log f", "tangents", "chords")
        self.beside.setLayout(column(scene.controls((label(_IDEA, "muted", wrap=True), 1)), None))
        right = column((self.plain, 3), (self.histogram, 2))
        self.setLayout(row((self.logs, 1), (right, 1), spacing=22))
        for stage in self.stages:
            stage.add_layer(partial(self._draw_marks, stage), still=True)

    @property
    def hull(self) -> Hull:
        """The one that the next attempt is made under."""
        return self.model.run.hull_at(self.model.run.position)

    def show_state(self, fresh: bool) -> None:
        if not self.follow_run(ADAPTIVE_LINES, self.cards.adaptive_card):
            return
        self.cards.show_verdict("checked", _CHECKED)
        self.show_pieces(self.hull)
        hulls = [hull for hull in self.model.run.hulls if len(hull) <= _CHARTED]
        counts = np.array([len(hull) for hull in hulls])
        accepted, squeezed = np.transpose([self._shares(hull) for hull in hulls])
        series = [
            Series("accepted", "envelope", counts, accepted),
            Series("without f", "accepted", counts, squeezed, dashed=True),
        ]
        self.cards.tightening.x_axis.word(None, whole=True)
        self.cards.tightening.display(series, (0, _CHARTED + 1), (0, 1.08))

    def _shares(self, hull: Hull) -> tuple[float, float]:
        areas = self.model.target.log_mass, hull.log_floor_area
        return math.exp(min(areas[0] - hull.log_area, 0)), math.exp(areas[1] - hull.log_area)

    def refit(self) -> None:
        """Out to the place where a refused target bends, unless that is very far."""
        (low, high), fault = self.model.span, self.model.refusal
        if isinstance(fault, NotLogConcaveError) and abs(fault.place - low) < 30 * (high - low):
            margin = 0.1 * (high - low) * (not low < fault.place < high)
            low, high = min(low, fault.place - margin), max(high, fault.place + margin)
        self.look_at((low, high))

    def fit_heights(self) -> None:
        first = self.model.run.hulls[0] if self.model.run else None
        self.logs.fit_height(self.model.target, first, headroom=5)
        self.plain.fit_height(self.model.target, first, headroom=1.4)
        if isinstance(fault := self.model.refusal, NotLogConcaveError):
            low, high = self.logs.frame.y
            there = self.model.target.logpdf(fault.place)
            self.logs.look_at(y=(min(low, there - 2) if math.isfinite(there) else low, high))

    def show_frame(self) -> None:
        self.show_pieces(self.hull)
        super().show_frame()

    def show_figures(self) -> None:
        run, hull, clock = self.model.run, self.hull, self.scene.clock
        used = run.hull_at(max(run.position - (not clock.acting), 0))
        self.cards.show_squeezed(self.model.target, used, run, clock)
        self.show_counts(hull, math.log(self._shares(hull)[0]))
        self.cards.tightening.mark(min(len(hull), _CHARTED + 0.7), *self._shares(hull))

    def _draw_marks(self, stage: SqueezeStage, canvas: Canvas) -> None:
        if self.model is None:
            return
        if hull := stage.pieces:
            size = 11 if len(hull) < 20 else 7
            canvas.markers(hull.points, stage.level(hull.logs), "ring", "ink", size)
            if stage is self.logs:
                canvas.label(*canvas.at(1, 1), f"{len(hull)} tangents", "envelope", size=15)
        elif isinstance(fault := self.model.refusal, NotLogConcaveError):
            self._draw_fault(stage, canvas, fault)
        canvas.caption("log scale" if stage is self.logs else "plain scale", right=False)

    def _draw_fault(self, stage: SqueezeStage, canvas: Canvas, fault: NotLogConcaveError) -> None:
        target = self.model.target
        x = outline.points(canvas.x, target)
        x = x[(x >= fault.stretch[0]) & (x <= fault.stretch[1])]
        y = stage.level(target._curve(x))
        if len(x) > 1:
            canvas.line(x, y, "fault", 5)
            if stage is self.logs:  # a chord that should be below the curve
                canvas.line(x[[0, -1]], y[[0, -1]], "fault", 2, dashed=True)
        height = float(np.clip(stage.level(target._curve(np.array([fault.place]))[0]), *canvas.y))
        canvas.marker(fault.place, height, "ring", "fault", 18)
        if stage is self.logs:
            place = formatting.located(fault.place, 10 * (canvas.x[1] - canvas.x[0]))
            canvas.label(fault.place, height, f"not concave at {place}", "fault", (0, -1.6), 15)
