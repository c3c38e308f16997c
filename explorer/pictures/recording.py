"""A canvas that only writes down what is drawn on it, so that it can be checked or compared."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from explorer.model.colours import Colour, Shape
from explorer.pictures.axes import draw_each, inner_box
from explorer.pictures.canvas import Canvas, Raster
from explorer.pictures.frame import Box, Frame, Point, Range
from explorer.pictures.picture import Picture
from samplers.numbers import Array


@dataclass(frozen=True, eq=False)
class Stroke:
    """One use of a verb: its data, in the order of its arguments and all of one shape."""

    element: str
    verb: str
    data: tuple[Array, ...]
    colour: Colour
    frame: Frame
    text: str = ""


class Recording(Canvas):
    def __init__(self, picture: Picture, x: Range | None = None, size: Point = (900, 400)) -> None:
        """Draw the picture, fitted, or over this range of x."""
        super().__init__(Frame.of_pixels(Box(0, 0, *size)))
        self.strokes: list[Stroke] = []
        self._element = ""
        self.frame = picture.framed(inner_box(self, picture), *picture.fitted(x))
        for element in picture.elements:
            self._element = element.name
            draw_each(self, [element])

    def of(self, element: str, verb: str, colour: Colour | None = None) -> list[Stroke]:
        found = (s for s in self.strokes if (s.element, s.verb) == (element, verb))
        return [stroke for stroke in found if colour in (None, stroke.colour)]

    def _note(self, verb: str, colour: Colour, *data: ArrayLike, text: str = "") -> None:
        arrays = np.broadcast_arrays(*(np.atleast_1d(np.asarray(d, dtype=float)) for d in data))
        self.strokes.append(Stroke(self._element, verb, tuple(arrays), colour, self.frame, text))

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: Colour,
        width: float = 3,
        dashed: bool = False,
        alpha: float = 1,
    ) -> None:
        self._note("line", colour, x, y)

    def segments(
        self,
        x0: ArrayLike,
        y0: ArrayLike,
        x1: ArrayLike,
        y1: ArrayLike,
        colour: Colour,
        width: float = 1,
        alpha: float = 1,
    ) -> None:
        self._note("segments", colour, x0, y0, x1, y1)

    def band(
        self,
        x: Array,
        low: ArrayLike,
        high: ArrayLike,
        colour: Colour,
        alpha: float,
        hatched: bool = False,
    ) -> None:
        self._note("band", colour, x, low, high)

    def boxes(
        self,
        left: ArrayLike,
        right: ArrayLike,
        low: ArrayLike,
        high: ArrayLike,
        colour: Colour,
        alpha: float,
        gap: bool = False,
    ) -> None:
        self._note("boxes", colour, left, right, low, high)

    def markers(
        self,
        x: ArrayLike,
        y: ArrayLike,
        shape: Shape,
        colour: Colour,
        size: float | Array = 6.5,
        alpha: float = 1,
    ) -> None:
        self._note("markers", colour, x, y)

    def image(self, raster: Raster, x: Range, y: Range) -> None:
        self._note("image", raster.shades[-1][0], raster.cells)

    def text(
        self, box: Box, text: str, colour: Colour, size: float, bold: bool, backed: bool = False
    ) -> None:
        self._note("text", colour, *self.frame.data(box.centre), text=text)

    def measure(self, text: str, size: float, bold: bool) -> Point:
        lines = text.split("\n")
        return 0.6 * size * max(map(len, lines)), 1.2 * size * len(lines)
