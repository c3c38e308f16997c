"""The layers over the curve."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, Signal

from explorer.model import formatting
from explorer.model.playback import Clock, Run
from explorer.model.ziggurat import ZigguratModel, ZigguratSetup
from explorer.theme import theme
from explorer.widgets.canvas import Canvas, Frame, Range
from explorer.widgets.plot import Drag, Plot, power_of_ten
from explorer.widgets.points import PointLayer
from samplers.diagnostics import outline
from samplers.methods import PATHS, TAIL, Stack
from samplers.numbers import Array, quiet, show_log
from samplers.teaching import ziggurat_layers

STYLES = (("dot", "accepted"), ("diamond", "target"), ("cross", "fault"), ("triangle", "extra"))
ACTS = (0.0, 0.22, 0.48, 0.72)
"""Slow motion: when the layer is picked, x is placed, the core is tested, and the rest."""


@dataclass(frozen=True)
class View:
    """Where things go on the stage, for one model and one choice of mirror and height scale."""

    model: ZigguratModel
    folded: bool
    """Whether the left half of a symmetric density is drawn on top of the right."""
    logarithmic: bool

    @quiet
    def up(self, y: Any) -> Array:
        return np.log10(y) if self.logarithmic else np.asarray(y)

    @quiet
    def f(self, x: Array) -> Array:
        return np.exp(self.model.sampler.target._curve(x) - self.model.anatomy.log_unit)

    def place(self, rows: Any) -> tuple[Array, Array, Array]:
        parts = self.model.anatomy
        row = ziggurat_layers.rows_of(self.model.sampler, rows)
        y = parts.bottom[row] + rows.v * (parts.top - parts.bottom)[row]
        tail = np.flatnonzero(rows.path == TAIL)
        y[tail] = rows.v[tail] * self.f(rows.x[tail])
        x = parts.mode + np.abs(rows.x - parts.mode) if self.folded else rows.x
        return x, self.up(y), rows.path.view(np.uint8)

    def sides(self, row: int) -> list[int]:
        mirrored = self.model.sampler._symmetric and not self.folded
        return [1, -1] if mirrored else [int(self.model.anatomy.side[row])]

    def loses_base(self, frame: Frame) -> bool:
        """Whether more layers have taken the base off the bottom of a log scale."""
        return self.logarithmic and float(self.up(self.model.anatomy.top.min())) < frame.y[0] + 0.1

    def ranges(self) -> tuple[Range, Range]:
        sampler, parts = self.model.sampler, self.model.anatomy
        bulk = outline.bulk(sampler.target)
        ends = [parts.mode]
        for half, stack, side in zip(sampler._halves, sampler._stacks, sampler._sides, strict=True):
            natural = abs(bulk[side > 0] - parts.mode)
            reach = max(
                natural, 1.25 * stack.r if self.logarithmic else min(1.25 * stack.r, 1.6 * natural)
            )
            ends += (
                [] if self.folded and side < 0 else [parts.mode + side * min(reach, half.length)]
            )
        peak = math.exp(max(half.log_peak for half in sampler._halves) - parts.log_unit)
        heights = (0.0, 1.18 * peak)
        if self.logarithmic:
            low = math.log10(parts.top.min()) - 0.8
            heights = low, math.log10(peak) + 0.14 * (math.log10(peak) - low)
        return outline.padded((min(ends), max(ends))), heights


class LayerStage(Plot):
    r_dragged = Signal(float)

    def __init__(self, clock: Clock) -> None:
        super().__init__("The layers of the ziggurat", zoomable=True)
        self.view: View | None = None
        self.setup = ZigguratSetup()
        self.trial: Stack | None = None
        """In build mode, the stack from the r being tried."""
        self._clock = clock
        self.points = PointLayer(self, STYLES)
        self.points.markers = 350
        self.add_layer(self._draw_layers, still=True)
        self.add_layer(lambda canvas: None if self.trial else self.points.draw(canvas, clock))
        self.add_layer(self._draw_curve, still=True)
        self.add_layer(self._draw_attempt)
        self.grip = self._grip

    def show_run(self, run: Run, view: View, keep: bool = False) -> None:
        self._run, self.view = run, view
        self.points.show(run, view.place, keep=keep)
        self.y_axis.word(power_of_ten if view.logarithmic else None, view.logarithmic)
        self.redraw()

    def row_at(self, x: float, y: float) -> int | None:
        assert self.view
        parts, up = self.view.model.anatomy, self.view.up
        same_side = (parts.side * (x - parts.mode) >= 0) | self.view.model.sampler._symmetric
        found = np.flatnonzero(same_side & (up(parts.bottom) <= y) & (y < up(parts.top)))
        return int(found[0]) if len(found) else None

    def _draw_layers(self, canvas: Canvas) -> None:
        if (view := self.view) is None:
            return
        if self.trial:
            self._draw_trial(canvas, view, self.trial)
            return
        parts = view.model.anatomy
        is_base = parts.bottom == 0
        for mirror in (1, -1)[: len(view.sides(0))]:
            inner, outer = (
                parts.mode + mirror * parts.side * t
                for t in (parts.inner, np.where(is_base, parts.inner, parts.outer))
            )
            low, high = view.up(parts.bottom), view.up(parts.top)
            canvas.boxes(parts.mode, inner, low, high, "accepted", 0.1)
            canvas.boxes(inner, outer, low, high, "envelope", 0.24)
            for row in np.flatnonzero(is_base):
                x = np.linspace(inner[row], canvas.x[int(mirror * parts.side[row] > 0)], 200)
                canvas.band(x, canvas.y[0], view.up(view.f(x)), "extra", 0.25)

    def _draw_trial(self, canvas: Canvas, view: View, stack: Stack) -> None:
        half, parts = view.model.sampler._halves[0], view.model.anatomy
        heights = view.up(stack.heights * math.exp(half.log_peak - parts.log_unit))
        for side in view.sides(0):
            outer = parts.mode + side * np.append(stack.r, stack.edges[1:])
            canvas.boxes(parts.mode, outer, heights[:-1], heights[1:], "envelope", 0.16)
            canvas.boxes(parts.mode, outer[-1], heights[-2], heights[-1], _state(stack)[1], 0.3)
            _outline_layers(canvas, parts.mode, outer, heights[:-1], heights[1:])
            x = np.linspace(outer[0], canvas.x[side > 0], 200)
            canvas.band(x, canvas.y[0], view.up(view.f(x)), "extra", 0.25)

    def _draw_curve(self, canvas: Canvas) -> None:
        if (view := self.view) is None:
            return
        sampler, parts = view.model.sampler, view.model.anatomy
        if not self.trial:
            reach = parts.side * np.where(parts.bottom == 0, parts.inner, parts.outer)
            for mirror in (1, -1)[: len(view.sides(0))]:
                _outline_layers(
                    canvas,
                    parts.mode,
                    parts.mode + mirror * reach,
                    view.up(parts.bottom),
                    view.up(parts.top),
                )
        x = outline.points(canvas.x, sampler.target)
        x = x[x >= parts.mode] if view.folded else x
        canvas.line(x, view.up(view.f(x)), "target")
        side = sampler._sides[0]
        if self.trial:
            self._draw_verdict(canvas, view, self.trial)
        else:
            self._frame_row(canvas, view, min(self.setup.selected, len(parts.outer) - 1), "ink")
            for name, (shape, colour) in zip(PATHS, STYLES, strict=True):
                symbol = {"dot": "●", "diamond": "◆", "cross": "✕", "triangle": "▲"}[shape]
                canvas.caption(f"{symbol} {name}", colour, right=side > 0)
        r = self.trial.r if self.trial else sampler.r
        edge, mark = parts.mode + side * r, canvas.at(0, 0.22)[1]
        if canvas.x[0] < edge < canvas.x[1]:
            canvas.line(
                [edge, edge],
                [canvas.y[0], mark],
                "ink",
                3 if self.trial else 1.5,
                dashed=not self.trial,
            )
            canvas.label(
                edge,
                mark,
                f"r = {formatting.figure(r, 6)}" + "  ↔" * bool(self.trial),
                "ink",
                (0.8 * side, 1),
            )
            if self.trial:
                canvas.marker(edge, mark, "dot", "ink", 14)
        if parts.log_unit:
            canvas.caption(f"heights × {show_log(parts.log_unit, 1)}", right=side < 0)

    def _draw_verdict(self, canvas: Canvas, view: View, stack: Stack) -> None:
        sampler = view.model.sampler
        peak = float(view.up(math.exp(sampler._halves[0].log_peak - view.model.anatomy.log_unit)))
        canvas.line(canvas.x, [peak, peak], "muted", 1.5, dashed=True)
        text, colour = _state(stack)
        if len(stack.edges) < sampler.layers:
            text = f"past the peak after {len(stack.edges)} of {sampler.layers} layers: raise r"
        canvas.label(canvas.x[1], peak, text, colour, (-1, 1), 15)

    def _frame_row(self, canvas: Canvas, view: View, row: int, colour: str) -> None:
        parts = view.model.anatomy
        low, high = view.up([parts.bottom[row], parts.top[row]])
        for side in view.sides(row):
            a, b = (
                parts.mode,
                parts.mode + side * (parts.outer if parts.bottom[row] else parts.inner)[row],
            )
            canvas.line([a, b, b, a, a], [low, low, high, high, low], colour, 2.2)

    def _draw_attempt(self, canvas: Canvas) -> None:
        view, clock = self.view, self._clock
        if view is None or self.trial:
            return
        run = self._run
        if clock.acting or (run.position and clock.inspecting):
            number = run.position - (not clock.acting)
            self._act_out(
                canvas, view, run.rows(number, number + 1), clock.phase if clock.acting else 1.0
            )
        self.points.draw_hover(
            canvas,
            lambda a, n: _described(a, n),
        )

    def _act_out(self, canvas: Canvas, view: View, attempt: Any, phase: float) -> None:
        parts, row = (
            view.model.anatomy,
            int(ziggurat_layers.rows_of(view.model.sampler, attempt)[0]),
        )
        (x,), (y,), (path,) = view.place(attempt)
        if phase < 1:
            self._frame_row(canvas, view, row, "envelope")
        share = min(max((phase - ACTS[1]) / (ACTS[2] - ACTS[1]), 0), 1)
        if share > 0 and phase < 1:
            across = np.sign(x - parts.mode) * attempt.u[0] * parts.outer[row]
            at = parts.mode + share * across
            canvas.segments(at, view.up(parts.bottom[row]), at, view.up(parts.top[row]), "ink", 3)
        if phase >= ACTS[2 if path == 0 else 3] + 0.08:
            shape, colour = STYLES[path]
            x, y = min(max(x, canvas.x[0]), canvas.x[1]), max(y, canvas.y[0])
            canvas.marker(x, y, shape, colour, 16)
            canvas.label(x, y, PATHS[path], colour, (1.15, 0.8), 15)

    def _grip(self, pointer: QPointF) -> Drag | None:
        if self.view is None or self.trial is None:
            return None
        mode, side = self.view.model.anatomy.mode, self.view.model.sampler._sides[0]
        if abs(self.frame.pixel(mode + side * self.trial.r, 0).x() - pointer.x()) > theme.px(24):
            return None
        return lambda x, y: self.r_dragged.emit(side * (x - mode))


def _described(attempt: Any, number: int) -> str:
    place = f"layer {attempt.layer[0]},  x = {formatting.figure(attempt.x[0])}"
    return f"attempt {number:,}\n{place}\n{PATHS[attempt.path[0]]}"


def _state(stack: Stack) -> tuple[str, str]:
    if abs(stack.residual) < 1e-6 * stack.area:
        return "the top layer meets the peak", "accepted"
    return (
        ("falls short: lower r", "fault")
        if stack.residual > 0
        else ("overshoots: raise r", "fault")
    )


def _outline_layers(canvas: Canvas, mode: float, outer: Array, low: Array, high: Array) -> None:
    """Lines closer than a few pixels would merge into a block, so they are drawn fainter."""
    thickness = canvas.pixels(0, low)[1] - canvas.pixels(0, high)[1]
    roomy = thickness > theme.px(5)
    canvas.segments(mode, high[roomy], outer[roomy], high[roomy], "envelope", 1.6)
    close = np.flatnonzero(~roomy)
    close = close[
        np.unique(
            canvas.pixels(0, high[close])[1] // 2 + 1e6 * (outer[close] < mode), return_index=True
        )[1]
    ]
    canvas.segments(mode, high[close], outer[close], high[close], "envelope", alpha=0.4)
    canvas.segments(outer, low, outer, high, "envelope", 1.6 if len(outer) < 300 else 1)
