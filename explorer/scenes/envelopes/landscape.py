"""c against a family's parameters: a curve for one, and a heat map for two."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, Signal

from explorer.model import formatting
from explorer.model.envelopes import SweepModel
from explorer.theme import theme
from explorer.widgets.canvas import Canvas, Range
from explorer.widgets.plot import Drag, Plot
from explorer.widgets.worker import Worker
from samplers.envelopes import Values
from samplers.numbers import Array, quiet, show_log

POINTS = 100
_CELLS = 90
_LEVELS = np.array([1.03, 1.1, 1.25, 1.5, 2, 3, 5, 10])
"""The edges of the heat map's shades, as multiples of the least c."""


def _centres(span: Range, count: int) -> Array:
    return span[0] + (np.arange(count) + 0.5) / count * (span[1] - span[0])


class Landscape(Plot):
    dragged = Signal(object)
    """With all of the member's free parameters."""

    def __init__(self) -> None:
        super().__init__("c against the proposal's parameters")
        self.model: SweepModel | None = None
        self.axes: Sequence[int] = ()
        """The parameter that runs across, and on a map, the one that runs up."""
        self.values: Values = ()
        self.across = self.up = self.logs = np.empty(0)
        self._log_unit = 0.0
        self._swept: object = None
        self._worker = Worker(self)
        self.add_layer(self._draw_sweep, still=True)
        self.add_layer(self._draw_member)
        self.grip = self._grip
        self.clicked.connect(self._click)

    def display(self, model: SweepModel, axes: Sequence[int], fresh: bool) -> None:
        fresh, self.model, self.axes = fresh or axes != self.axes, model, axes
        if fresh:
            self._fit(model)
        fixed = [v for i, v in enumerate(model.values) if i not in axes]
        swept = model.target, model.members.family, axes, fixed, self.frame.x, self.frame.y
        if axes and swept != self._swept:
            self._swept = swept
            self._sweep(model, keep=not fresh)
        self.redraw()

    def mark(self, values: Values) -> None:
        self.values = values
        self.next_frame()

    def _least(self, model: SweepModel) -> float:
        """log c at the optimum; with none, what a perfect fit would have."""
        return model.optimum.envelope.log_c if model.optimum.works else model.target.log_mass

    def _fit(self, model: SweepModel) -> None:
        spans = []
        for i in self.axes:
            times = 3.6 if len(self.axes) == 1 else 2.2
            low, high = model.members.parameters[i].around(model.optimum.values[i], times)
            value, margin = model.values[i], (high - low) / 20
            spans.append(
                (value - margin if value < low else low, value + margin if value > high else high)
            )
        least = self._least(model)
        self._log_unit = 0.0 if abs(least) < 9 else math.log(10) * (least // math.log(10))
        if spans:
            self.look_at(*[*spans, (0, 4 * math.exp(least - self._log_unit))][:2])

    def _sweep(self, model: SweepModel, keep: bool) -> None:
        """With `keep`, the old picture stays until the new one is whole."""
        first = self.axes[0]
        others: list[Any] = list(model.values)
        allowed = model.members.parameters[first].allowed
        if len(self.axes) == 1:
            across = np.append(_centres(self.frame.x, POINTS), model.optimum.values[first])
            across = np.unique([allowed(value) for value in across])
        else:
            across, self.up = _centres(self.frame.x, _CELLS), _centres(self.frame.y, _CELLS)
            others[self.axes[1]] = self.up
        if not keep:
            self.logs = np.empty(0)
        show = partial(self._show_logs, across)
        job = partial(model.sweep.in_parts, across, others, first)
        self._worker.stream(job, (lambda logs: None) if keep else show, show, lambda error: None)

    def _show_logs(self, across: Array, logs: Array) -> None:
        self.across, self.logs = across, logs
        self.redraw()

    def _draw_sweep(self, canvas: Canvas) -> None:
        if self.model is None:
            return
        if not self.axes:
            text = "The target's range fixes this family:\nthere is nothing to tune."
            canvas.label(*canvas.at(0.5, 0.5), text, "muted", (0, 0), bold=False)
            return
        names = [self.model.members.parameters[i].name for i in self.axes]
        if len(self.logs) and self.logs.ndim == len(self.axes):
            (self._draw_curve if len(self.axes) == 1 else self._draw_map)(canvas)
        unit = f" / {show_log(self._log_unit, 1)}" if self._log_unit else ""
        canvas.label(*canvas.at(0, 1), f"↑ {[*names, f'c{unit}'][1]}", "muted")
        canvas.label(*canvas.at(1, 0), f"{names[0]} →", "muted")

    @quiet
    def _height(self, logs: Array | float) -> Array:
        return np.exp(np.subtract(logs, self._log_unit))

    def _draw_curve(self, canvas: Canvas) -> None:
        x, none = self.across[: len(self.logs)], self.logs == np.inf
        edges = np.concatenate([[canvas.x[0]], self.across, [canvas.x[1]]])
        starts = np.flatnonzero(np.diff(none, prepend=~none[0])).tolist()
        for start, stop in zip(starts, [*starts[1:], len(x)], strict=True):
            if none[start]:
                ends = edges[[start, stop + 1]]
                canvas.band(ends, np.full(2, canvas.y[0]), canvas.y[1], "fault", 0.08, hatched=True)
                canvas.label(ends.mean(), canvas.at(0, 0.6)[1], "no c\nworks", "fault", (0, 0))
            else:
                canvas.line(x[start:stop], self._height(self.logs[start:stop]), "envelope")
        assert self.model
        ideal = self._height(self.model.target.log_mass)
        canvas.line(canvas.x, [ideal, ideal], "accepted", 1.5, dashed=True)
        canvas.label(canvas.x[0], float(ideal), "all accepted", "accepted", (1, -1), 13, False)

    def _draw_map(self, canvas: Canvas) -> None:
        assert self.model
        least = self._least(self.model)
        x, y = np.meshgrid(self.across[: len(self.logs)], self.up, indexing="ij")
        dx, dy = np.ptp(canvas.x) / _CELLS / 2, np.ptp(canvas.y) / _CELLS / 2
        shade, none = np.searchsorted(least + np.log(_LEVELS), self.logs), self.logs == np.inf
        alphas = 0.85 * 0.76 ** np.arange(len(_LEVELS))
        areas = [(shade == level, "accepted", alpha) for level, alpha in enumerate(alphas)]
        for cells, colour, alpha in [*areas, (none, "fault", 0.1)]:
            a, b = x[cells], y[cells]
            canvas.boxes(a - dx, a + dx, b - dy, b + dy, colour, alpha)
        some = (slice(3, None, 6),) * 2
        canvas.markers(x[some][none[some]], y[some][none[some]], "cross", "fault", 5)
        if not none.all():
            low, high = (show_log(least + math.log(n), 3) for n in (1, _LEVELS[-1]))
            canvas.caption(f"▮ c from {low}, fading by {high}", "accepted")
        if none.any():
            canvas.caption("✕ no c works", "fault")

    def _place(self, values: Values, log_c: float) -> tuple[float, float]:
        x, y = [*(values[i] for i in self.axes), float(self._height(log_c))][:2]
        return x, min(y, self.frame.y[1])

    def _optimum(self) -> tuple[float, float] | None:
        if not (self.model and self.axes and self.model.optimum.works):
            return None
        return self._place(self.model.optimum.values, self.model.optimum.envelope.log_c)

    def _draw_member(self, canvas: Canvas) -> None:
        if self.model is None or not self.axes:
            return
        log_c = self.model.lanes[0].envelope.log_c_min
        if self.values != self.model.values:  # the drag is ahead of the check
            log_c = float(self.model.sweep.log_c(*self.values))
        x, y = self._place(self.values, log_c)
        if len(self.axes) == 1:
            canvas.segments(x, canvas.y[0], x, canvas.y[1], "muted", alpha=0.6)
        if log_c < math.inf:
            canvas.label(x, y, f"c = {show_log(log_c, 4)}", "envelope", (0, 1.6))
        if best := self._optimum():
            place = ", ".join(formatting.figure(self.model.optimum.values[i]) for i in self.axes)
            canvas.label(*best, f"best at {place}", "ink", (0, -1.5), 13, bold=False)
            canvas.marker(*best, "ring", "ink", 19)
        canvas.marker(x, y, "dot", "paper", 16)
        canvas.marker(x, y, "dot", "envelope" if log_c < math.inf else "fault", 12)

    def _grip(self, pointer: QPointF) -> Drag | None:
        return self._move_to if self.axes and self.frame.rect.contains(pointer) else None

    def _move_to(self, *point: float) -> None:
        values = list(self.values)
        for i, value, (low, high) in zip(
            self.axes, point, (self.frame.x, self.frame.y), strict=False
        ):
            value = min(max(value, low + (high - low) / 200), high - (high - low) / 200)
            values[i] = round(value, 2 - math.floor(math.log10(high - low))) + 0.0
        self.dragged.emit(tuple(values))

    def _click(self, x: float, y: float) -> None:
        """A click on the ring goes to the optimum itself, which no values stand for."""
        best, frame = self._optimum(), self.frame
        if best and (frame.pixel(*best) - frame.pixel(x, y)).manhattanLength() < theme.px(16):
            self.dragged.emit(())
        elif self.axes:
            self._move_to(x, y)
