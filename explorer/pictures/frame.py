"""The map between data and pixels."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from samplers.numbers import Array, quiet

Range = tuple[float, float]
Point = tuple[float, float]

_OVERHANG = 0.25
"""Far-off and infinite values stop this share of the frame outside it, where painters cope."""


class Box(NamedTuple):
    """A rectangle of pixels. They count down from the top."""

    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def centre(self) -> Point:
        return self.left + self.width / 2, self.top + self.height / 2

    def holds(self, point: Point) -> bool:
        return self.left <= point[0] <= self.right and self.top <= point[1] <= self.bottom

    def meets(self, other: Box) -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom

    def inset(self, left: float, top: float, right: float, bottom: float) -> Box:
        width, height = self.width - left - right, self.height - top - bottom
        return Box(self.left + left, self.top + top, max(width, 1), max(height, 1))


@dataclass(frozen=True)
class Frame:
    """The ranges `x` and `y`, stretched over `box`."""

    box: Box
    x: Range
    y: Range
    log_x: bool = False
    heading_for: Frame | None = field(default=None, compare=False)
    """While the axes glide, where they will rest."""

    @property
    def at_rest(self) -> Frame:
        """What is counted for a frame is counted for this, and so only once."""
        return self.heading_for or self

    @quiet
    def across(self, x: ArrayLike) -> Array:
        """The share of the width that lies left of x."""
        if self.log_x:
            return _share(np.log(np.maximum(x, 0.0)), (math.log(self.x[0]), math.log(self.x[1])))
        return _share(x, self.x)

    @quiet
    def x_at(self, across: ArrayLike) -> Array:
        """The other way."""
        low, high = np.log(self.x) if self.log_x else self.x
        even = low + np.asarray(across) * (high - low)
        return np.asarray(np.exp(even) if self.log_x else even)

    @quiet
    def pixels(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
        box = self.box
        px, py = (
            box.left + box.width * _near(self.across(x)),
            box.bottom - box.height * _near(_share(y, self.y)),
        )
        return (px, py) if px.shape == py.shape else (px + 0 * py, py + 0 * px)

    def pixel(self, x: float, y: float) -> Point:
        if self.log_x:
            px, py = self.pixels(x, y)
            return float(px), float(py)
        across, up = (
            min(max(-_OVERHANG, (float(value) - low) / (high - low)), 1 + _OVERHANG)
            for value, (low, high) in ((x, self.x), (y, self.y))
        )
        return self.box.left + across * self.box.width, self.box.bottom - up * self.box.height

    def data(self, pixel: Point) -> Point:
        box = self.box
        return self.at((pixel[0] - box.left) / box.width, (box.bottom - pixel[1]) / box.height)

    def at(self, across: float, up: float) -> Point:
        """The data point at these shares of the width and the height."""
        (left, right), (bottom, top) = self.x, self.y
        x = float(self.x_at(across)) if self.log_x else left + across * (right - left)
        return x, bottom + up * (top - bottom)

    def sees(self, x: float, y: float) -> bool:
        return self.x[0] <= x <= self.x[1] and self.y[0] <= y <= self.y[1]

    @property
    def width(self) -> float:
        """Of the range of x."""
        return self.x[1] - self.x[0]

    def width_at(self, x: float) -> float:
        """What that would be, if the whole axis had the scale that it has at x."""
        return x * (math.log(self.x[1]) - math.log(self.x[0])) if self.log_x else self.width

    @classmethod
    def of_pixels(cls, box: Box) -> Frame:
        """One whose data are the pixels themselves."""
        return cls(box, (box.left, box.right), (box.bottom, box.top))


def _share(values: ArrayLike, span: Range) -> Array:
    return (np.asarray(values, dtype=float) - span[0]) / (span[1] - span[0])


def _near(share: Array) -> Array:
    return np.fmin(np.fmax(share, -_OVERHANG), 1 + _OVERHANG)
