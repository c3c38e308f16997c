"""The layers with the draws in them, a magnifier on one wedge, and one attempt acted out."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from explorer.model.clock import Moment
from explorer.model.colours import Colour
from explorer.model.formatting import figure
from explorer.model.playback import Run
from explorer.model.ziggurat import DrawModel
from explorer.model.ziggurat_figures import ACTS, layer_name, row_on_show
from explorer.pictures.canvas import Canvas
from explorer.pictures.crowd import Crowd, Hover
from explorer.pictures.elements import Band, Curve, Live, Still, labelled
from explorer.pictures.frame import Box, Frame, Range
from explorer.pictures.histogram import histogram, x_axis
from explorer.pictures.picture import Element, Key, Picture
from explorer.pictures.ziggurat.stage import (
    KINDS,
    Stage,
    draw_base_edge,
    draw_base_width,
    outline_layers,
    tail_band,
)
from samplers import Trace
from samplers.methods import CORE, PATHS, TAIL, ZigguratTrace
from samplers.numbers import Array

_LENS = 0.3, 0.5
"""The magnifier's shares of the width and the height."""
_KEPT_IN_LENS = 250


def layers_with_draws(run: Run[ZigguratTrace], stage: Stage, selected: int = 2) -> Picture:
    layers = stage.layers
    keys = tuple(Key(path, *kind) for path, kind in zip(PATHS, KINDS, strict=True))
    crowd = Crowd("points", run, stage, KINDS, most=350, keys=keys)
    bases = np.flatnonzero(layers.bottom == 0)
    r, width, top = layers.inner[0], layers.outer[0], float(stage.up(layers.top[0], layers.side[0]))
    f, *f_label = labelled(Curve("target", stage.graph(), "target", "f"), size=17)
    return Picture(
        x_axis(layers.sampler.target, _span(stage)),
        stage.height_axis(),
        [
            Still(
                "cores",
                partial(_draw_parts, stage, np.zeros(len(layers)), layers.inner, "accepted", 0.1),
            ),
            Still(
                "wedges", partial(_draw_parts, stage, layers.inner, _edges(stage), "envelope", 0.24)
            ),
            *(
                tail_band(stage, layers.inner[b], m * layers.side[b])
                for b in bases
                for m in stage.mirrors
            ),
            crowd,
            Still("layers", partial(_draw_outlines, stage)),
            f,
            Still("base width", partial(draw_base_width, stage, r, width, top)),
            Still("r", partial(draw_base_edge, stage, r, False)),
            Still("magnifier", lambda canvas: canvas.taken.append(_lens(stage, canvas.frame))),
            *f_label,
            _Magnifier("magnifier", run, stage, selected),
            Live("attempt", partial(_act_out, run, stage)),
            Hover("points", crowd, _described),
        ],
    )


@dataclass(frozen=True)
class _Folded:
    stage: Stage

    def __call__(self, rows: Trace) -> Array:
        return self.stage.folded(rows.x.compress(rows.accepted))


def all_draws(model: DrawModel, stage: Stage) -> Picture:
    if stage.is_half and model.half:
        values = _Folded(replace(stage, scale="plain"))
        return histogram(
            model.run, model.half, _span(stage), 70, words="draws, before the sign", values=values
        )
    return histogram(model.run, model.layers.sampler.target, _span(stage), 70, words="draws")


def row_at(stage: Stage, x: float, y: float) -> int | None:
    layers = stage.layers
    on_this_side = (layers.side * (x - layers.mode) >= 0) | layers.is_symmetric
    low, high = (stage.up(height, layers.side) for height in (layers.bottom, layers.top))
    return next(map(int, np.flatnonzero(on_this_side & (low <= y) & (y < high))), None)


def _span(stage: Stage) -> Range:
    """Widened, if need be, so that the magnifier covers no layer."""
    (low, high), (floor, ceiling), layers = stage.span(), stage.heights(), stage.layers
    behind = stage.up(layers.top, layers.side) > ceiling - _LENS[1] * (ceiling - floor)
    edge = (
        layers.mode + layers.side[0] * layers.outer[behind & (layers.side == layers.side[0])].max()
    )
    clear = 0.97 - _LENS[0]
    if layers.side[0] > 0:
        return low, max(high, low + (edge - low) / clear)
    return min(low, high - (high - edge) / clear), high


def _edges(stage: Stage) -> Array:
    """How far each layer is drawn: the base stops at r, where its tail begins."""
    return np.where(stage.layers.bottom == 0, stage.layers.inner, stage.layers.outer)


def _draw_parts(
    stage: Stage, near: Array, far: Array, colour: Colour, alpha: float, canvas: Canvas
) -> None:
    layers = stage.layers
    low, high = (stage.up(y, layers.side) for y in (layers.bottom, layers.top))
    for side in np.multiply.outer(stage.mirrors, layers.side):
        canvas.boxes(layers.mode + side * near, layers.mode + side * far, low, high, colour, alpha)


def _draw_outlines(stage: Stage, canvas: Canvas) -> None:
    layers = stage.layers
    low, high = (stage.up(y, layers.side) for y in (layers.bottom, layers.top))
    for side in np.multiply.outer(stage.mirrors, layers.side):
        outline_layers(canvas, layers.mode, layers.mode + side * _edges(stage), low, high)


def _rectangle(canvas: Canvas, x: Range, y: Range, colour: Colour, width: float) -> None:
    canvas.line([x[0], x[1], x[1], x[0], x[0]], [y[0], y[0], y[1], y[1], y[0]], colour, width)


def _rows_heights(stage: Stage, row: int) -> Range:
    low, high = stage.up([stage.layers.bottom[row], stage.layers.top[row]], stage.layers.side[row])
    return max(low, high - 1) if stage.scale == "log" and low == -np.inf else low, high


def _lens(stage: Stage, frame: Frame) -> Box:
    """In the top corner on the side of the first half."""
    box = frame.box
    width, height = _LENS[0] * box.width, _LENS[1] * box.height
    return Box(
        box.right - width - 2 if stage.layers.side[0] > 0 else box.left + 2,
        box.top + 2,
        width,
        height,
    )


def _unsigned(stage: Stage, attempt: ZigguratTrace) -> tuple[float, float]:
    """Where an attempt stands before any sign is tossed for."""
    (x,), (y,), _ = replace(stage, is_half=True)(attempt)
    return x, y


class _InOneLayer:
    """The newest points of one row, beyond a distance from the mode."""

    def __init__(self, stage: Stage, row: int, near: float) -> None:
        self._stage, self._row, self._near = replace(stage, is_half=True), row, near
        self.points = np.empty((3, 0))

    def add(self, rows: ZigguratTrace) -> None:
        layers = self._stage.layers
        own = (layers.row_of(rows) == self._row) & (np.abs(rows.x - layers.mode) >= self._near)
        found = self._stage(rows[np.flatnonzero(own)])
        self.points = np.hstack([self.points, found])[:, -_KEPT_IN_LENS:]


@dataclass(frozen=True)
class _Magnifier(Element):
    """One layer, outlined, and its wedge enlarged. In slow motion it is the attempt's."""

    run: Run[ZigguratTrace]
    stage: Stage
    selected: int

    @property
    def is_live(self) -> bool:
        return True

    def draw(self, canvas: Canvas) -> None:
        stage, layers, moment, frame = (
            self.stage,
            self.stage.layers,
            self.run.moment(),
            canvas.frame,
        )
        row = row_on_show(self.run, layers, self.selected)
        y, side = _rows_heights(stage, row), layers.side[row]
        _rectangle(canvas, (layers.mode, layers.mode + side * layers.outer[row]), y, "ink", 2.2)
        grown = 1.0
        if moment and moment.is_acting:
            grown = moment.progress(ACTS, 3) * (moment.row.path[0] != CORE)
        if not grown:
            return
        near, far = self._reach(row)
        x = min(ends := (layers.mode + side * near, layers.mode + side * far)), max(ends)
        (left, bottom), (right, top) = frame.pixel(x[0], y[0]), frame.pixel(x[1], y[1])
        start, lens = (
            np.array([left, top, max(right - left, 2), max(bottom - top, 2)]),
            _lens(stage, frame),
        )
        box = Box(*(start + grown**2 * (3 - 2 * grown) * (lens - start)).tolist())
        with canvas.within(Frame.of_pixels(frame.box)):
            canvas.segments(
                [left, right], top, [box.left, box.right], box.bottom, "muted", alpha=0.6
            )
        with canvas.within(Frame(box, x, y)):
            self._draw_inside(canvas, row, near, moment if moment and moment.is_marked else None)

    def _reach(self, row: int) -> Range:
        """The wedge or the start of the tail, with a little of the core."""
        layers = self.stage.layers
        inner, outer = layers.inner[row], layers.outer[row]
        outer = outer if layers.bottom[row] else inner + 4 * (outer - inner)
        if outer <= inner * (1 + 1e-9):  # a plain rectangle, with no wedge
            return 0.0, outer
        return max(inner - (outer - inner) / 6, 0.0), outer

    def _draw_inside(
        self, canvas: Canvas, row: int, near: float, moment: Moment[ZigguratTrace] | None
    ) -> None:
        stage, layers, frame = self.stage, self.stage.layers, canvas.frame
        side, is_base = layers.side[row], not layers.bottom[row]
        edge, f = layers.mode + side * layers.inner[row], stage.graph(layers.inner[row], side)
        canvas.boxes(*frame.x, *frame.y, "paper", 1)
        canvas.boxes(frame.x[int(side < 0)], edge, *frame.y, "accepted", 0.1)
        if not is_base:
            canvas.boxes(edge, frame.x[int(side > 0)], *frame.y, "envelope", 0.2)
        Band("", (f,), "paper", 1).draw(canvas)
        Band("", (f,), "extra" if is_base else "target", 0.14).draw(canvas)
        canvas.line(*f.over(frame), "target")
        counting = self.run.counting(
            "lens", _InOneLayer, (stage, row, near), 2**24, not canvas.on_screen
        )
        x, y, path = counting.tally.points
        for index, (shape, colour) in enumerate(KINDS):
            canvas.markers(x[path == index], y[path == index], shape, colour, 6)
        if moment and moment.row.path[0] != CORE and moment.phase > ACTS[4]:
            _draw_second_test(stage, moment, canvas)
        _rectangle(canvas, frame.x, frame.y, "ink", 3)
        if frame.box.width > canvas.px(150):
            text = f"{layer_name(layers, row)}, magnified"
            width, height = canvas.label_size(text, 13, False)
            left = frame.box.right - width - 3 if side > 0 else frame.box.left + 3
            canvas.text(Box(left, frame.box.top + 3, width, height), text, "ink", 13, False, True)


def _draw_second_test(stage: Stage, moment: Moment[ZigguratTrace], canvas: Canvas) -> None:
    """In the magnifier, a height is drawn, and is seen to lie under the curve or over it."""
    (x, y), floor, done = _unsigned(stage, moment.row), canvas.frame.y[0], moment.progress(ACTS, 4)
    canvas.segments(x, floor, x, floor + min(2 * done, 1) * (y - floor), "ink", 2)
    if done > 0.5:
        shape, colour = KINDS[moment.row.path[0]]
        canvas.markers(x, y, shape, colour, 16)


def _act_out(run: Run[ZigguratTrace], stage: Stage, canvas: Canvas) -> None:
    moment, layers, frame = run.moment(), stage.layers, canvas.frame
    if not (moment and moment.is_marked):
        return
    attempt, done = moment.row, partial(moment.progress, ACTS)
    row, path = int(layers.row_of(attempt)[0]), attempt.path[0]
    side, (low, high) = layers.side[row], _rows_heights(stage, row)
    placed = layers.mode + side * done(1) * attempt.u[0] * layers.outer[row]
    if moment.is_acting:
        canvas.boxes(
            layers.mode,
            layers.mode + side * layers.outer[row],
            low,
            high,
            "envelope",
            0.25 * done(0),
        )
    if moment.phase < (ACTS[3] if path == CORE else (ACTS[4] + ACTS[5]) / 2):
        if done(2):
            canvas.boxes(
                layers.mode,
                layers.mode + side * layers.inner[row],
                low,
                high,
                "accepted",
                0.4 * done(2),
            )
        canvas.segments(placed, low, placed, high, "ink", 3)
        words = (
            "core" if path == CORE else "past r: to the tail" if path == TAIL else "in the wedge"
        )
        words = (
            words
            if done(2) > 0.5
            else f"u = {attempt.u[0]:.3f}"
            if done(1)
            else layer_name(layers, row)
        )
        canvas.label(placed, high, words, "ink", (0, 1), 15)
        return
    (x, y), (shape, colour), final = (
        _unsigned(stage, attempt),
        KINDS[path],
        float(stage.folded(attempt.x)[0]),
    )
    if attempt.accepted[0]:
        canvas.line([x, x + done(5) * (final - x)], [y, y], colour, 1.5, dashed=True)
        x += done(5) * (final - x)
    x, y = float(np.clip(x, *frame.x)), max(y, frame.y[0])
    falling = done(6) ** 2 * (frame.y[0] - y) * (moment.is_acting and attempt.accepted[0])
    canvas.markers(x, y + falling, shape, colour, 16)
    tossed = layers.is_symmetric and attempt.accepted[0] and done(5) > 0
    sign = f", sign {'+' if attempt.x[0] > layers.mode else '−'}" * bool(tossed)
    canvas.label(x, y, PATHS[path] + sign, colour, (0, 1.4), 15)


def _described(attempt: ZigguratTrace) -> str:
    return f"layer {attempt.layer[0]},  x = {figure(attempt.x[0])}\n{PATHS[attempt.path[0]]}"
