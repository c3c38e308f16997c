"""A student's F⁻¹ put to work: the CDF that it inverts, and what it really draws."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from explorer.model.formatting import percent
from explorer.model.inversion import InversionModel
from explorer.pictures.canvas import Canvas
from explorer.pictures.elements import Still
from explorer.pictures.frame import Range
from explorer.pictures.histogram import Arrivals, Bars, histogram
from explorer.pictures.inversion.stage import Stage
from explorer.pictures.picture import Key, Picture
from samplers import Trace
from samplers.methods import InversionTrace
from samplers.numbers import Array

Inverse = Callable[[Array], Array]
_ANSWER = "your answer"
_LEVELS = (np.arange(1000) + 0.5) / 1000


@dataclass(frozen=True)
class _Through:
    """Equal for the same answer, so that its histogram is not counted afresh."""

    inverse: Inverse

    def __call__(self, rows: Trace) -> Array:
        assert isinstance(rows, InversionTrace)
        return self.inverse(rows.u)


def with_inverse(picture: Picture, stage: Stage, inverse: Inverse) -> Picture:
    """The right answer would lie along F."""

    def draw(canvas: Canvas) -> None:
        (left, right), x = canvas.frame.x, inverse(_LEVELS)
        u = 1 - _LEVELS if stage.model.survivor else _LEVELS
        known, reach = ~np.isnan(x), right - left
        if known.any():
            x = x[known].clip(left - reach, right + reach)
            canvas.line(x, stage.squeeze(u[known]), "fault", 3, dashed=True)

    curve = Still(_ANSWER, draw, keys=(Key("x = your F⁻¹(u)", "dashes", "fault"),))
    return replace(picture, elements=[*picture.elements, curve])


def drawn_by(
    inverse: Inverse, model: InversionModel, span: Range, bins: int, log_x: bool
) -> Picture:
    """The run's own uniforms go through it, and f stands over what comes out."""
    picture = histogram(model.run, model.target, span, bins, log_x=log_x)
    key = Key("what your answer draws", "bar", "fault")
    bars = Bars(
        "histogram",
        model.run,
        model.target,
        bins,
        _Through(inverse),
        "fault",
        0.4,
        False,
        keys=(key,),
    )
    rest = [each for each in picture.elements if not isinstance(each, Bars | Arrivals)]
    return replace(picture, elements=[bars, *rest, Still(_ANSWER, partial(_draw_lost, inverse))])


def _draw_lost(inverse: Inverse, canvas: Canvas) -> None:
    x, (left, right) = inverse(_LEVELS), canvas.frame.x
    lost = {"are undefined": np.isnan(x), "fall outside the picture": (x < left) | (x > right)}
    for words, which in lost.items():
        if which.mean() >= 0.02:
            canvas.caption(f"{percent(which.mean())} of your draws {words}", "fault")
