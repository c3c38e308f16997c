"""Attempts as points in the plane: over a heat map of f, or as two coordinates of many."""

from __future__ import annotations

from typing import Any

import numpy as np
from PySide6.QtGui import QImage

from explorer.model.dimensions import ACTS, DepthModel, PlaneModel
from explorer.model.playback import Clock, Run
from explorer.model.tallies import Judge
from explorer.theme import theme
from explorer.widgets.canvas import Canvas
from explorer.widgets.envelope_stage import STYLES
from explorer.widgets.plot import Plot
from explorer.widgets.points import PointLayer
from samplers import Envelope
from samplers.diagnostics import pairs
from samplers.numbers import Array
from samplers.plane import Region

_BANDS = 10
_MOST_STRETCH = 3
"""Ranges this unlike are no longer drawn to one scale."""


class PlaneStage(Plot):
    def __init__(self, clock: Clock) -> None:
        super().__init__("Accepted and rejected points in the plane")
        self.model: PlaneModel | DepthModel | None = None
        self.envelope: Envelope | None = None
        self._clock = clock
        self._run: Run | None = None
        self._view: Region | None = None
        self._fitting = False
        self._heat: tuple[object, Array, Array] | None = None
        self.points = PointLayer(self, STYLES)
        self.add_layer(self._draw_ground, still=True)
        self.add_layer(lambda canvas: self.points.draw(canvas, self._clock))
        self.add_layer(self._draw_marks, still=True)
        self.add_layer(self._draw_attempt)
        self.moved.connect(self._fit)

    def show_run(self, run: Run, judge: Judge, view: Region | None) -> None:
        """Without a `view`, the axes hold still."""
        self._run, self._judge, self._view = run, judge, view or self._view
        self._fit(keep=view is None)
        self.redraw()

    def _fit(self, keep: bool = True) -> None:
        """Widen one range so that a circle looks round."""
        rect = self.frame.rect
        if self._fitting or self._run is None or self._view is None:
            return
        centres, sizes = np.mean(self._view, axis=1), np.ptp(self._view, axis=1)
        if sizes.max() < _MOST_STRETCH * sizes.min():
            pixels = np.maximum([rect.width(), rect.height()], 1)
            sizes = pixels * (sizes / pixels).max()
        self._fitting = True
        self.look_at(
            *((float(c - s / 2), float(c + s / 2)) for c, s in zip(centres, sizes, strict=True))
        )
        self._fitting = False
        self.points.show(self._run, self._place, keep=keep)

    def _place(self, rows: Any) -> tuple[Array, Array, Array]:
        x, y = rows.x.T if rows.x.ndim == 2 else (rows.x, rows.y)
        return x, y, self._judge(rows).view(np.uint8)

    def _draw_ground(self, canvas: Canvas) -> None:
        if isinstance(self.model, PlaneModel) and self.envelope:
            self._draw_heat(canvas, self.model, self.envelope)
        elif isinstance(self.model, DepthModel) and self.model.is_ball:
            canvas.boxes(-1, 1, -1, 1, "envelope", 0.08)
            x = np.cos(np.linspace(np.pi, 0, 200))
            height = np.sqrt(1 - x * x) if self.model.sampler.d > 1 else 1 + 0 * x
            canvas.band(x, -height, height, "paper", 1)
            canvas.band(x, -height, height, "target", 0.12)

    def _draw_heat(self, canvas: Canvas, model: PlaneModel, envelope: Envelope) -> None:
        """f in bands of equal height, and in the fault's colour where it rises over h."""
        shape = min(int(canvas.rect.width()), 400), min(int(canvas.rect.height()), 400)
        if self._heat is None or self._heat[0] != (model, canvas.x, canvas.y, shape):
            x = np.linspace(*canvas.x, 2 * shape[0] + 1)[1::2, None]
            y = np.linspace(*canvas.y, 2 * shape[1] + 1)[1::2]
            logs = model.target._log_height(x, y)
            bands = np.ceil(pairs.shades(logs) * _BANDS - 0.1).astype(np.uint8)
            g = envelope.proposal._curve
            with np.errstate(invalid="ignore"):
                ratio = logs - g(x) - g(y)
            self._heat = (model, canvas.x, canvas.y, shape), bands, ratio
        _, bands, ratio = self._heat
        over = (ratio > envelope.log_c) & (not envelope._holds)
        cells = np.ascontiguousarray(np.where(over, np.uint8(_BANDS + 1), bands).T[::-1])
        image = QImage(cells.data, *shape, shape[0], QImage.Format.Format_Indexed8)
        colours = [theme.colour("target", 0.085 * band**0.75) for band in range(_BANDS + 1)]
        image.setColorTable([c.rgba() for c in (*colours, theme.colour("fault", 0.35))])
        canvas.image(image.convertToFormat(QImage.Format.Format_ARGB32), canvas.x, canvas.y)

    def _draw_marks(self, canvas: Canvas) -> None:
        if isinstance(self.model, PlaneModel) and self.envelope:
            self._draw_envelope(canvas, self.envelope)
            names = "x", "y"
        elif isinstance(self.model, DepthModel):
            self._draw_outlines(canvas, self.model)
            names = "x₁", "x₂" if self.model.sampler.d > 1 else "x₂, unused"
        else:
            return
        canvas.label(*canvas.at(1, 0), names[0], "muted", size=15)
        canvas.label(*canvas.at(0, 1), names[1], "muted", size=15)

    def _draw_envelope(self, canvas: Canvas, envelope: Envelope) -> None:
        low, high = np.clip(envelope.proposal.support(), -1e300, 1e300)
        canvas.line([low, high, high, low, low], [low, low, high, high, low], "envelope", 2.5)
        x, y = np.ravel(envelope.touch)
        seen = canvas.x[0] <= x <= canvas.x[1] and canvas.y[0] <= y <= canvas.y[1]
        if seen and envelope._fit.works:
            colour = "ink" if envelope._holds else "fault"
            canvas.marker(x, y, "ring", colour, 15)
            canvas.label(x, y, "f/g peaks", colour, (-1, -1), 13, bold=False)
        canvas.label(*canvas.at(0.04, 0.04), "▮ f", "target", (1, 1), 14)
        if not envelope._holds:
            canvas.label(*canvas.at(0.04, 0.04), "▮ f > h", "fault", (1, 1), 14)

    def _draw_outlines(self, canvas: Canvas, model: DepthModel) -> None:
        turn = np.linspace(0, 2 * np.pi, 241)
        x, y = np.cos(turn), np.sin(turn)
        if model.is_ball:
            canvas.line([-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1], "envelope", 2.5)
            canvas.label(1, 1, "cube", "envelope", (-1, -1), 15)
            if model.sampler.d > 1:
                canvas.line(x, y, "target")
                canvas.label(0, 1, "ball", "target", (0, -1), 15)
            return
        wide = 2 * getattr(model.sampler, "sigma", 1)
        canvas.line(2 * x, 2 * y, "target")
        canvas.line(wide * x, wide * y, "envelope", dashed=True)
        canvas.label(0, 2, "2 sd of f", "target", (0, -1), 14)
        canvas.label(0, wide, "2 sd of g", "envelope", (0, 1), 14)

    def _draw_attempt(self, canvas: Canvas) -> None:
        run, clock = self._run, self._clock
        if run is None or not (clock.acting or (run.position and clock.inspecting)):
            return
        number, phase = run.position - (not clock.acting), clock.phase if clock.acting else 1.0
        (x,), (y,), (kind,) = self._place(run.rows(number, number + 1))
        outside = not (canvas.x[0] <= x <= canvas.x[1] and canvas.y[0] <= y <= canvas.y[1])
        x, y = float(np.clip(x, *canvas.x)), float(np.clip(y, *canvas.y))
        canvas.line([x, x], canvas.y, "envelope", 1.5, dashed=True)
        if phase >= ACTS[1]:
            canvas.line(canvas.x, [y, y], "envelope", 1.5, dashed=True)
            canvas.marker(x, y, "ring", "ink", 20)
        if phase >= ACTS[3]:
            shape, colour = STYLES[kind]
            canvas.marker(x, y, shape, colour, 13)
            side = (1.25 if x < canvas.at(0.6, 0)[0] else -1.25, 0)
            canvas.label(x, y, colour + ", out of view" * outside, colour, side, 15)
