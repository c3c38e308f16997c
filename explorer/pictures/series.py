"""A few curves through known points, with a mark on each at the present value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from explorer.model.colours import Colour
from explorer.pictures.canvas import Canvas
from explorer.pictures.elements import Still
from explorer.pictures.picture import Axis, Element, Key, Picture, unseen
from samplers.numbers import Array


@dataclass(frozen=True, eq=False)
class Series(Element):
    """A line through points. Its name stands in the legend."""

    x: Array
    y: Array
    colour: Colour
    dashed: bool = False

    def __post_init__(self) -> None:
        key = Key(self.name, "dashes" if self.dashed else "line", self.colour)
        object.__setattr__(self, "keys", (key,))

    def draw(self, canvas: Canvas) -> None:
        canvas.line(self.x, self.y, self.colour, 2.5, self.dashed)


def against(x: Axis, y: Axis, series: Sequence[Series], at: float, *heights: float) -> Picture:
    """The mark stands `at` one x, with a height for each of the series."""
    mark = Still("present value", partial(_draw_mark, series, at, heights))
    return Picture(x, y, [Still("zero", _draw_zero), *series, mark])


def notice(text: str) -> Picture:
    """Words in place of a picture."""
    return Picture(unseen((0, 1)), unseen((0, 1)), [Still("notice", lambda c: c.notice(text))])


WORKING = notice("working…")


def _draw_zero(canvas: Canvas) -> None:
    if canvas.frame.y[0] < 0 < canvas.frame.y[1]:
        canvas.line(canvas.frame.x, [0, 0], "muted", 1, dashed=True)


def _draw_mark(
    series: Sequence[Series], x: float, heights: Sequence[float], canvas: Canvas
) -> None:
    low, high = canvas.frame.y
    canvas.segments(x, low, x, high, "muted", alpha=0.5)
    for each, y in zip(series, heights, strict=False):
        canvas.markers(x, np.clip(y, low, high), "dot", each.colour, 12)
