"""A ziggurat built layer by layer from a guess at r, and the curves that r is chosen on."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from explorer.model.colours import Colour
from explorer.model.formatting import figure, percent
from explorer.pictures.canvas import Canvas
from explorer.pictures.elements import Curve, Still, labelled
from explorer.pictures.frame import Point, Range
from explorer.pictures.histogram import x_axis
from explorer.pictures.picture import Axis, Key, Picture
from explorer.pictures.series import Series, against
from explorer.pictures.ziggurat.stage import (
    Stage,
    draw_base_edge,
    draw_base_width,
    outline_layers,
    tail_band,
)
from samplers.methods import CORE
from samplers.numbers import Array
from samplers.teaching import Layers, Trial


def layer_by_layer(
    stage: Stage, trial: Trial, built: float, bracket: Range | None = None
) -> Picture:
    """`built` layers stand. Its fraction is how far the next one has come."""
    layers, count = stage.layers, len(trial.edges)
    f, *f_label = labelled(Curve("target", stage.graph(), "target", "f"), size=17)
    keys = Key("a layer, of area v", "bar", "envelope"), Key("the tail", "bar", "extra")
    base = partial(
        draw_base_width, stage, trial.r, trial.edges[0], float(stage.up(trial.heights[1]))
    )
    elements = [
        *[tail_band(stage, trial.r, layers.side[0])] * (built > 0),
        Still("layers", partial(_draw_layers, stage, trial, min(built, count - 1)), keys=keys),
        *[Still("top layer", partial(_draw_what_is_left, stage, trial))] * (built >= count),
        f,
        *[Still("base width", base)] * (built >= 1),
        *[Still("next edge", partial(_draw_next_edge, stage, trial, built))] * (0 < built < count),
        *([Still("bracket", partial(_draw_bracket, layers, bracket))] if bracket else []),
        Still("r", partial(draw_base_edge, stage, trial.r, True)),
        *f_label,
    ]
    low, high = stage.heights()
    y = stage.height_axis()
    return Picture(
        x_axis(layers.sampler.target, stage.span()),
        Axis(y.title, (low, high + 0.1 * (high - low)), y.words, y.whole),
        elements,
    )


def _outer(stage: Stage, trial: Trial) -> Array:
    return stage.layers.mode + stage.layers.side[0] * np.append(trial.r, trial.edges[1:])


def _draw_layers(stage: Stage, trial: Trial, built: float, canvas: Canvas) -> None:
    """The newest rises until its area is v."""
    count, mode = int(np.ceil(built)), stage.layers.mode
    outer, low, high = (
        _outer(stage, trial)[:count],
        trial.heights[:count],
        trial.heights[1 : count + 1].copy(),
    )
    high[-1:] -= max(1 - 2 * (built - count + 1), 0) * (high - low)[-1:]
    low, high = np.maximum(stage.up(low), canvas.frame.y[0]), stage.up(high)
    canvas.boxes(mode, outer, low, high, "envelope", 0.16)
    outline_layers(canvas, mode, outer, low, high)
    for x, bottom, top in zip(outer, low, high, strict=True):
        if canvas.frame.pixel(x, bottom)[1] - canvas.frame.pixel(x, top)[1] > canvas.px(20):
            canvas.label((mode + x) / 2, (bottom + top) / 2, "v", "envelope", (0, 0), 13)


def _draw_next_edge(stage: Stage, trial: Trial, built: float, canvas: Canvas) -> None:
    """Along the newest layer's top to the curve, which gives the edge of the one above."""
    i, side = int(np.ceil(built)) - 1, stage.layers.side[0]
    if i == 0 or i + 1 >= len(trial.edges):
        return
    (x, next_x), (low, high) = _outer(stage, trial)[i : i + 2], stage.up(trial.heights[i : i + 2])
    along = 2 * (built - i) - 1
    canvas.label(x, (low + high) / 2, "height v/x", "envelope", (side, 0), 14)
    if along > 0:
        canvas.line([x, x + along * (next_x - x)], [high, high], "ink", 3)
    if along == 1:
        canvas.line([next_x, next_x], [high, canvas.frame.y[0]], "ink", 1.5, dashed=True)
        canvas.markers(next_x, high, "ring", "ink", 14)
        canvas.label(next_x, high, f"f⁻¹ gives {figure(next_x)}", "ink", (side, 1), 14)


def _draw_what_is_left(stage: Stage, trial: Trial, canvas: Canvas) -> None:
    """The rectangle from the last layer up to the peak, beside the layer of area v that is due."""
    layers, count = stage.layers, len(trial.edges)
    x, (low, due, peak) = (
        _outer(stage, trial)[-1],
        stage.up([*trial.heights[-2:], layers.half_peak]),
    )
    colour: Colour = "accepted" if trial.is_solved else "fault"
    canvas.boxes(layers.mode, x, low, peak, colour, 0.3)
    canvas.line([layers.mode, x, x], [peak, peak, low], colour, 2.5)
    if trial.is_solved:
        words = "what is left is v too: r is right"
    elif count < layers.sampler.layers:
        words = f"only {count} of {layers.sampler.layers} layers fit: raise r"
    else:
        size = "too large: lower r" if trial.residual > 0 else "too small: raise r"
        words = f"what is left is {1 + trial.residual / trial.area:.3f} v,\n{size}"
    if not trial.is_solved:
        canvas.line([layers.mode, x, x], [due, due, low], "envelope", 2, dashed=True)
    canvas.label(x, peak, words, colour, (1.03 * layers.side[0], -0.3), 15)


def _draw_bracket(layers: Layers, bracket: Range, canvas: Canvas) -> None:
    ends, top = layers.mode + layers.side[0] * np.array(bracket), canvas.frame.at(0, 0.2)[1]
    canvas.boxes(ends[0], ends[1], canvas.frame.y[0], top, "target", 0.2)
    canvas.segments(ends, canvas.frame.y[0], ends, top, "target", 2)


def residual_against_r(
    curve: tuple[Array, Array], trial: Trial, trail: Sequence[Point], bracket: Range | None
) -> Picture:
    r, residual = curve
    reach = 1.3 * (residual.max() if residual.max() > 0 else -residual.min())
    series = Series("what is left − v", r, residual, "envelope")
    axes = Axis("the base edge r", (r[0], r[-1])), Axis("area", (-1.5 * reach, reach))
    picture = against(*axes, [series], trial.r, trial.residual)

    def draw_bisection(canvas: Canvas) -> None:
        if bracket:
            canvas.boxes(*bracket, *canvas.frame.y, "target", 0.12)
        canvas.markers([x for x, _ in trail], [y for _, y in trail], "dot", "muted", 7)

    keys = (Key("guesses", "dot", "muted"), Key("bracket", "bar", "target")) * bool(trail)
    return Picture(*axes, [Still("bracket", draw_bisection, keys=keys), *picture.elements])


def _share_axis(title: str) -> Axis:
    return Axis(title, (0, 1.08), lambda share: percent(share).replace(".0", ""), room=46)


def tail_acceptance_against_r(curve: tuple[Array, Array], r: float, acceptance: float) -> Picture:
    series = Series("accepted in the tail", *curve, "accepted")
    return against(
        Axis("the base edge r", (0, curve[0][-1])), _share_axis("share"), [series], r, acceptance
    )


def against_the_number_of_layers(curves: tuple[Array, Array, Array], layers: Layers) -> Picture:
    x = np.log2(curves[0])
    series = (
        Series("accepted", x, curves[1], "target"),
        Series("core", x, curves[2], "accepted", True),
    )
    across = Axis("layers", (0.6, 12.4), lambda power: f"{2**power:.0f}", whole=True)
    here = np.log2(layers.sampler.layers), layers.sampler.acceptance, layers.path_chances[CORE]
    return against(across, _share_axis("share"), series, *here)
