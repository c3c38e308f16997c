"""A curve as it is being drawn, with draws from it that follow the pen."""

from __future__ import annotations

from functools import partial

import numpy as np

from explorer.model.sketch import Sketch
from explorer.pictures.canvas import Canvas
from explorer.pictures.elements import Live
from explorer.pictures.picture import Axis, Key, Picture
from samplers import tabulated

_DRAWS = 1500


def sketch_picture(sketch: Sketch) -> Picture:
    low, high = sketch.span
    margin = 0.02 * (high - low)
    draws = Key("draws, each at a random height under f", "dot", "accepted")
    elements = [
        Live("points", partial(_draw_points, sketch), keys=(draws,)),
        Live("target", partial(_draw_curve, sketch), keys=(Key("f", "line", "target"),)),
    ]
    return Picture(
        Axis("x", (low - margin, high + margin)), Axis("f, on any scale", (-0.04, 1.04)), elements
    )


def _draw_curve(sketch: Sketch, canvas: Canvas) -> None:
    canvas.line(sketch.x, sketch.heights, "target", 3)
    if sketch.is_blank:
        canvas.notice("Hold the mouse button down, and draw.")


def _draw_points(sketch: Sketch, canvas: Canvas) -> None:
    """By inversion of the same uniforms every time, so that they glide as the curve changes."""
    if sketch.is_blank:
        return
    u, v = np.random.default_rng(1).random((2, _DRAWS))
    x = tabulated(sketch.x, sketch.heights).ppf(u)
    canvas.band(sketch.x, 0, sketch.heights, "target", 0.08)
    canvas.markers(x, v * np.interp(x, sketch.x, sketch.heights), "dot", "accepted", 5, 0.7)
