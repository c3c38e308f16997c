"""The posterior's centre and interval, and the acceptance rate, against one prior parameter."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from explorer.model import formatting
from explorer.model.posterior import PosteriorModel
from explorer.model.tallies import Range
from explorer.scenes.posterior.naming import Named, name_curves
from explorer.widgets.canvas import Canvas
from explorer.widgets.controls import column
from explorer.widgets.plot import Plot, power_of_ten
from explorer.widgets.task import Task
from samplers.distributions import Knob
from samplers.numbers import Array
from samplers.teaching.prior_sweep import Sweep, sweep

_NOTHING = Sweep((), (), 0)


def _percent(share: float) -> str:
    return f"{formatting.figure(100 * share, 3)}%"


class SweepPlots(QWidget):
    dragged = Signal(float)
    failed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.result = _NOTHING
        self.knob: Knob | None = None
        self.task = Task()
        self.centre = Plot("The posterior against the prior's parameter")
        self.rate = Plot("The acceptance rate against the prior's parameter")
        self.rate.y_axis.word(_percent)
        self._model: PosteriorModel | None = None
        self._key: Any = None
        self._logarithmic = self._fitting = False
        self.centre.add_layer(self._draw_centre, still=True)
        self.centre.add_layer(self._mark_centre)
        self.rate.add_layer(self._draw_rate, still=True)
        self.rate.add_layer(self._mark_rate)
        for plot in (self.centre, self.rate):
            plot.grip = lambda pointer: self._drag
            plot.clicked.connect(self._drag)
        self.task.cancelled.connect(self._forget)
        self.setLayout(column((self.centre, 3), (self.rate, 2)))

    def display(self, model: PosteriorModel, knob: Knob | None, span: Range, fit: bool) -> None:
        self._model, self.knob = model, knob
        key = knob and (knob.before, knob.after, span, model.likelihood)
        if knob is None:
            self.stop()
            self._take(_NOTHING)
        elif key != self._key and model.belief.thorough:
            self._key, self._fitting, self._span = key, fit, span
            self._start(knob, model)
        self.centre.next_frame()
        self.rate.next_frame()

    def _start(self, knob: Knob, model: PosteriorModel) -> None:
        span = self._span
        self._logarithmic = knob.kind == "positive" and 0 < 100 * span[0] <= span[1]
        low, high = self._across(np.array(span))
        for plot in (self.centre, self.rate):
            plot.x_axis.word(power_of_ten if self._logarithmic else None, self._logarithmic)
            plot.look_at((float(low), float(high)))
        if self._fitting:
            self._take(_NOTHING)
        likelihood = model.likelihood
        self.task.start(
            "Sweeping", lambda: sweep(knob, span, likelihood), self._take, self.failed.emit
        )

    def stop(self) -> None:
        self.task.cancel()

    def _forget(self) -> None:
        self._key = None

    def _take(self, result: Sweep) -> None:
        self.result = result
        if self._fitting:
            self.fit()
        self.centre.redraw()
        self.rate.redraw()

    def fit(self) -> None:
        if not self.result.values:
            return
        low, high = self.result.column("q2.5").min(), self.result.column("q97.5").max()
        room = 0.17 * (high - low) or 1.0
        self.centre.look_at(y=(max(low - room, -1e300), min(high + room, 1e300)))
        self.rate.look_at(y=(0, max(1.35 * self.result.column("acceptance").max(), 1e-290)))

    def _across(self, values: Any) -> Array:
        return np.log10(np.maximum(values, 1e-300)) if self._logarithmic else np.asarray(values)

    def _drag(self, x: float, y: float) -> None:
        if self.knob is None or not self.result.values:
            return
        low, high = self.centre.frame.x
        value = min(max(x, low), high)
        value = 10**value if self._logarithmic else value
        grain = value if self._logarithmic else high - low
        whole = self.knob.kind in ("count", "integer")
        value = round(value, 0 if whole else 2 - math.floor(math.log10(grain)))
        self.dragged.emit(min(max(value, self.result.values[0]), self.result.values[-1]))

    def _draw_centre(self, canvas: Canvas) -> None:
        result = self.result
        if self.knob is None:
            text = "This prior has no parameter to vary.\nName one, as in exp(-a x), x>0, a=1."
            canvas.label(*canvas.at(0.5, 0.5), text, "muted", (0, 0), bold=False)
            return
        if result.refused:
            canvas.caption(f"{result.refused} values give no posterior", "fault")
        if not result.values or self._model is None:
            return
        x, (low, high) = self._across(result.values), map(result.column, ("q2.5", "q97.5"))
        canvas.band(x, low, high, "accepted", 0.14)
        curves = [
            Named("97.5%", "accepted", high),
            Named("2.5%", "accepted", low),
            Named("mean", "target", result.column("mean")),
            Named("median", "ink", result.column("q50"), dashed=True),
        ]
        for curve in curves:
            canvas.line(
                x, curve.y, curve.colour, 1.5 if curve.colour == "accepted" else 3, curve.dashed
            )
        symbol = self._model.likelihood.model.symbol
        canvas.caption(f"{symbol}'s exact posterior, by the prior's {self.knob.name}", right=False)
        for curve, across, up in zip(curves, (0.15, 0.15, 0.8, 0.8), (1, -1, 1, -1), strict=True):
            place = x[0] + across * (x[-1] - x[0])
            canvas.label(
                place, np.interp(place, x, curve.y), curve.name, curve.colour, (-0.3 * up, up)
            )

    def _draw_rate(self, canvas: Canvas) -> None:
        if self.knob and self.result.values:
            x, y = self._across(self.result.values), self.result.column("acceptance")
            canvas.line(x, y, "envelope")
            name_curves(canvas, x, [Named("acceptance rate", "envelope", y)])

    def _mark(self, canvas: Canvas, figure: str, colour: str) -> tuple[float, float] | None:
        if self.knob is None or self._model is None or not self.result.values:
            return None
        x, y = (
            float(self._across(self.knob.value)),
            self._model.belief.tally.estimates.exact[figure],
        )
        canvas.segments(x, canvas.y[0], x, canvas.y[1], "muted", 1.5, 0.7)
        canvas.marker(x, y, "dot", colour, 13)
        return x, y

    def _mark_centre(self, canvas: Canvas) -> None:
        if (place := self._mark(canvas, "mean", "target")) and self.knob:
            text = f"{self.knob.name} = {formatting.figure(self.knob.value)}  ↔"
            canvas.label(place[0], canvas.y[0], text, "ink", size=13)

    def _mark_rate(self, canvas: Canvas) -> None:
        self._mark(canvas, "acceptance", "envelope")
