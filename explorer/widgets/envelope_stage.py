"""The picture of rejection sampling: f, the envelope over it, and the points between."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, Signal

from explorer.model import words
from explorer.model.playback import Clock, Run
from explorer.model.rejection import ACTS, Attempt, Projection, progress
from explorer.model.tallies import Cloud, Judge, Range
from explorer.widgets.canvas import Canvas
from explorer.widgets.histogram import draw_density, has_stems
from explorer.widgets.plot import Drag, Plot, power_of_ten
from explorer.widgets.points import PointLayer
from explorer.widgets.theme import theme
from samplers.diagnostics import outline
from samplers.numbers import Array, quiet, show_log

STYLES = (("cross", "rejected"), ("dot", "accepted"))
_NAMES = {"envelope": ("f", "h = c·g"), "ratio": ("f/h", "u = 1"), "supremum": ("f/g", "c")}


def attempt_on_show(run: Run, clock: Clock) -> tuple[Any, float] | None:
    """The attempt being acted out, or the last one if paused, and how far it has come."""
    if clock.acting:
        return run.rows(run.position, run.position + 1), clock.phase
    return (run.recent(1), ACTS[-1]) if run.position and clock.inspecting else None


def act_out(
    canvas: Canvas,
    point: tuple[float, float],
    roof: float,
    outcome: tuple[str, str, str],
    phase: float,
) -> None:
    """One attempt in slow motion. `outcome` is the shape, colour and word that it ends with."""
    (x, y), floor, roof = point, canvas.y[0], min(roof, canvas.y[1])
    if not canvas.x[0] <= x <= canvas.x[1]:
        arrow = f"{words.figure(x)} →" if x > canvas.x[1] else f"← {words.figure(x)}"
        canvas.label(min(max(x, canvas.x[0]), canvas.x[1]), floor, arrow, "ink")
        return
    canvas.segments(x, floor, x, floor + progress(phase, 1) * (roof - floor), "envelope", 2)
    canvas.marker(x, floor, "diamond", "envelope", 8 + 6 * progress(phase, 0))
    y = min(max(y, floor), canvas.y[1])
    if phase >= ACTS[3]:
        shape, colour, word = outcome
        canvas.marker(x, y, shape, colour, 16)
        canvas.label(x, y, word, colour, (1.15 if x < canvas.at(0.7, 0)[0] else -1.15, 0), 15)
        if colour != "rejected" and ACTS[4] < phase < (ACTS[4] + 1) / 2:
            canvas.marker(x, y + (2 * progress(phase, 4)) ** 2 * (floor - y), "dot", colour, 12)
    elif phase >= ACTS[2]:
        canvas.marker(x, roof + progress(phase, 2) * (y - roof), "ring", "ink", 13)


class EnvelopeStage(Plot):
    c_dragged = Signal(float)
    """With the new log c."""

    def __init__(
        self, clock: Clock, name: str = "Points under the envelope", draggable: bool = True
    ) -> None:
        super().__init__(name, zoomable=draggable)
        self.projection: Projection | None = None
        self.names = dict(_NAMES)
        self.draggable = draggable
        self._clock = clock
        self._run: Run | None = None
        self.points = PointLayer(self, STYLES)
        self.points.adapt = self._adapt_cloud
        self.add_layer(self._draw_areas, still=True)
        self.add_layer(self._draw_points)
        self.add_layer(self._draw_curves, still=True)
        self.add_layer(self._draw_attempt)
        self.grip = self._grip
        self._curves: tuple[Any, tuple[Array, ...]] | None = None

    def show_run(self, run: Run, projection: Projection, judge: Judge, keep: bool = False) -> None:
        self._run, self.projection, self._judge = run, projection, judge

        def place(rows: Any) -> tuple[Array, Array, Array]:
            return *projection.point(rows), judge(rows).view(np.uint8)

        self.points.show(run, place, projection.envelope.log_c, keep)
        self.x_axis.word(None, whole=projection.envelope.target.discrete)
        self.y_axis.word(power_of_ten if projection.logarithmic else None, projection.logarithmic)
        self.redraw()

    def _adapt_cloud(self, cloud: Cloud, log_c: float) -> tuple[Range, Array]:
        """The same points under a new c: each column is stretched, and judged again at f."""
        assert self.projection
        span = self.projection.moved_from(log_c, cloud.y)
        x, y = cloud.centres()
        y = span[0] + (y - cloud.y[0]) * (span[1] - span[0]) / (cloud.y[1] - cloud.y[0])
        f = self.projection.target(np.round(x) if self.projection.envelope.target.discrete else x)
        return span, (y[:, None] <= f).view(np.uint8)

    def _heights(self, span: Range) -> tuple[Array, ...]:
        assert self.projection
        if self._curves is None or self._curves[0] != (self.projection, span):
            envelope = self.projection.envelope
            x = outline.points(span, envelope.target, envelope.proposal)
            if span[0] < envelope.touch < span[1] and not envelope.target.discrete:
                x = np.union1d(x, [envelope.touch])
            self._curves = (
                (self.projection, span),
                (x, self.projection.target(x), self.projection.roof(x)),
            )
        return self._curves[1]

    def _draw_areas(self, canvas: Canvas) -> None:
        if self.projection is None:
            return
        x, f, h = self._heights(canvas.x)
        both, floor = np.fmin(f, h), canvas.y[0]
        for low, high, colour, alpha in (
            (floor, both, "accepted", 0.1),
            (both, h, "envelope", 0.12),
            (both, f, "fault", 0.3),
        ):
            if has_stems(self.projection.envelope.target, canvas.x):
                canvas.boxes(x - 0.4, x + 0.4, low, high, colour, alpha + 0.04)
            elif colour != "fault" or not self.projection.envelope._holds:
                canvas.band(x, low, high, colour, alpha, hatched=colour == "fault")

    def _draw_points(self, canvas: Canvas) -> None:
        if projection := self.projection:
            self.points.draw(
                canvas, self._clock, lambda rows: projection.roof(rows.x.astype(float))
            )

    def _draw_curves(self, canvas: Canvas) -> None:
        if (projection := self.projection) is None:
            return
        x, f, h = self._heights(canvas.x)
        target = projection.envelope.target
        if has_stems(target, canvas.x):
            some = h > canvas.y[0]
            canvas.segments(x[some] - 0.4, h[some], x[some] + 0.4, h[some], "envelope", 3)
        else:
            canvas.line(x, h, "envelope")
        draw_density(canvas, target, x, f, "target")
        self._draw_touch(canvas, projection)
        self._draw_labels(canvas, projection, x, f, h)

    def _draw_touch(self, canvas: Canvas, projection: Projection) -> None:
        envelope = projection.envelope
        if not (envelope._fit.works and canvas.x[0] <= envelope.touch <= canvas.x[1]):
            return
        beside = (
            [envelope.touch]
            if envelope.target.discrete
            else np.nextafter(envelope.touch, [-np.inf, np.inf])
        )
        y = float(projection.target(np.array(beside)).max())
        if not canvas.y[0] <= y <= canvas.y[1]:
            return
        colour, place = (
            "ink" if envelope._holds else "fault",
            words.located(envelope.touch, 10 * (canvas.x[1] - canvas.x[0])),
        )
        canvas.marker(envelope.touch, y, "ring", colour, 15)
        verb = (
            "furthest above"
            if not envelope._holds
            else "touch"
            if envelope.log_c < envelope.log_c_min + 1e-6
            else "closest"
        )
        if projection.view == "supremum":
            verb = f"sup f/g = {show_log(envelope.log_c_min)}"
        if self.draggable:
            step = np.ptp(canvas.x) / 40
            left, right = projection.roof(envelope.touch + np.array([-step, step]))
            steep = not envelope.target.discrete and abs(right - left) > np.ptp(canvas.y) / 30
            side = (1.1 if left > right else -1.1, 1.0) if steep else (0.0, 1.35)
            canvas.label(envelope.touch, y, f"{verb} at {place}", colour, side, 13, bold=False)

    @quiet
    def _draw_labels(
        self, canvas: Canvas, projection: Projection, x: Array, f: Array, h: Array
    ) -> None:
        """Each curve is named where it is in view and furthest from the other."""
        if not len(x):
            return
        (low, high), names = canvas.y, self.names[projection.view]
        f_up, h_up = (
            np.clip((np.nan_to_num(v, nan=low) - low) / (high - low), -1, 2) for v in (f, h)
        )
        across = (x - canvas.x[0]) / (canvas.x[1] - canvas.x[0])
        clear = np.minimum(
            np.nan_to_num(np.abs(x - projection.envelope.touch), nan=np.inf) / np.ptp(canvas.x),
            0.25,
        )
        room = clear * (1 - np.abs(2 * across - 1) ** 6)
        for up, other, name, colour in (
            (h_up, f_up, names[1], "envelope"),
            (f_up, h_up, names[0], "target"),
        ):
            apart = np.where(up > other, 1.0, 0.4) * np.minimum(np.abs(up - other), 0.3)
            score = np.where(
                (up > 0.01) & (up < 0.95),
                (apart + 0.15 * np.minimum(up, 0.5)) * room * (1 + across / 50),
                -1,
            )
            if score[i := int(np.argmax(score))] <= 0:
                continue
            slope = np.interp(across[i] + 0.02, across, up) - np.interp(
                across[i] - 0.02, across, up
            )
            side = np.array([0.0 if abs(slope) < 0.02 else -np.sign(slope), 1.0])
            if -0.2 < up[i] - other[i] < 0 and up[i] > 0.15:  # no room between: go beneath
                side = -side
            if self.draggable and (colour == "envelope") != (projection.view == "ratio"):
                name += "  ↕"
            size = 17 if self.draggable else 14
            canvas.label(x[i], canvas.at(0, up[i])[1], name, colour, (side[0], side[1]), size)
            room = room * np.minimum(np.abs(across - across[i]) / 0.15, 1)
        if projection.log_unit:
            canvas.caption(
                f"heights × {show_log(projection.log_unit, 1)}",
                right=bool(across[np.argmax(f_up)] < 0.5),
            )

    def _draw_attempt(self, canvas: Canvas) -> None:
        projection, clock, run = self.projection, self._clock, self._run
        if projection is None or run is None:
            return
        if shown := attempt_on_show(run, clock):
            row, phase = shown
            (x,), (y,) = projection.point(row)
            roof = float(projection.roof(row.x.astype(float))[0])
            shape, colour = STYLES[int(self._judge(row)[0])]
            act_out(canvas, (x, y), roof, (shape, colour, colour), phase)
        self.points.draw_hover(
            canvas, lambda rows, n: Attempt.of(projection.envelope, rows).described(n)
        )

    def _grip(self, pointer: QPointF) -> Drag | None:
        projection, frame = self.projection, self.frame
        if projection is None or not self.draggable or not frame.rect.contains(pointer):
            return None
        near = np.array([frame.data(pointer + QPointF(dx, 0))[0] for dx in range(-8, 9, 2)])
        near = np.round(near) if projection.envelope.target.discrete else near
        curve = projection.target if projection.view == "ratio" else projection.roof
        heights = curve(near)
        gaps = np.where(
            heights > frame.y[0], np.abs(frame.pixels(near, heights)[1] - pointer.y()), math.inf
        )
        if gaps.min() > theme.px(12):
            return None
        anchor = float(near[np.argmin(gaps + np.abs(np.arange(-4, 5)))])

        def drag(x: float, y: float) -> None:
            if self.projection and (log_c := self.projection.log_c_through(anchor, y)) is not None:
                self.c_dragged.emit(log_c)

        return drag
