"""The verbs that pictures are drawn with: places in data, sizes in pixels, colours by meaning."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from numpy.typing import ArrayLike

from explorer.model.colours import Colour, Shape
from explorer.pictures.frame import Box, Frame, Point, Range
from samplers.numbers import Array

_PAD = 3


@dataclass(frozen=True, eq=False)
class Raster:
    """An image whose cells index `shades`, each a colour and its opacity. Row 0 is the bottom."""

    cells: Array
    shades: Sequence[tuple[Colour, float]]


class Canvas(ABC):
    """Widths and sizes are those for a window of 1280×720, and grow by `scale`."""

    def __init__(self, frame: Frame, scale: float = 1.0) -> None:
        self.frame, self.scale = frame, scale
        self.on_screen = False
        """If not, it is drawn once and for good, so it waits for its counts and has no hints."""
        self.is_fine = False
        """Whether it may be looked at closely, so that no image on it may show its cells."""
        self.weight = 1.0
        """Below 1, the opacity of all that is drawn. Above it, how much pale areas deepen."""
        self.pointer: Point | None = None
        self.taken: list[Box] = []
        """Where labels stand already."""
        self.written: list[str] = []
        """Their texts, for a screen reader."""

    @abstractmethod
    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: Colour,
        width: float = 3,
        dashed: bool = False,
        alpha: float = 1,
    ) -> None: ...

    @abstractmethod
    def segments(
        self,
        x0: ArrayLike,
        y0: ArrayLike,
        x1: ArrayLike,
        y1: ArrayLike,
        colour: Colour,
        width: float = 1,
        alpha: float = 1,
    ) -> None: ...

    @abstractmethod
    def band(
        self,
        x: Array,
        low: ArrayLike,
        high: ArrayLike,
        colour: Colour,
        alpha: float,
        hatched: bool = False,
    ) -> None: ...

    @abstractmethod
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
        """With `gap`, neighbours are a pixel apart."""

    @abstractmethod
    def markers(
        self,
        x: ArrayLike,
        y: ArrayLike,
        shape: Shape,
        colour: Colour,
        size: float | Array = 6.5,
        alpha: float = 1,
    ) -> None: ...

    @abstractmethod
    def image(self, raster: Raster, x: Range, y: Range) -> None: ...

    @abstractmethod
    def text(
        self, box: Box, text: str, colour: Colour, size: float, bold: bool, backed: bool = False
    ) -> None:
        """Centred in a box of pixels; if `backed`, on a patch of paper that fills the box."""

    @abstractmethod
    def measure(self, text: str, size: float, bold: bool) -> Point:
        """The width and height of a text, in pixels."""

    @contextmanager
    def within(self, frame: Frame) -> Iterator[None]:
        """Draw in another frame, and clipped to it: an inset, or one of some small multiples."""
        outer, self.frame = self.frame, frame
        try:
            yield
        finally:
            self.frame = outer

    @contextmanager
    def weighted(self, weight: float) -> Iterator[None]:
        outer, self.weight = self.weight, self.weight * weight
        try:
            yield
        finally:
            self.weight = outer

    def deepened(self, alpha: float) -> float:
        """The opacity of an area, at the present weight."""
        return max(alpha, min(alpha * max(self.weight, 1) ** 2, 0.45))

    def px(self, size: float) -> float:
        return size * self.scale

    def hint(self, text: str) -> str:
        """Words about dragging, which mean nothing on paper."""
        return text if self.on_screen else ""

    def label_size(self, text: str, size: float = 14, bold: bool = True) -> Point:
        width, height = self.measure(text, size, bold)
        return width + self.px(4 * _PAD), height + self.px(_PAD)

    def label(
        self,
        x: float,
        y: float,
        text: str,
        colour: Colour,
        side: Point = (0, 1),
        size: float = 14,
        bold: bool = True,
    ) -> None:
        """Text on the given `side` of a point, inside the frame and clear of earlier labels."""
        (width, height), pad = self.label_size(text, size, bold), self.px(_PAD)
        (across, down), room = self.frame.pixel(x, y), self.frame.box.inset(pad, 0, pad, pad)
        left = across + side[0] * (width / 2 + 2 * pad) - width / 2
        top = down - side[1] * (height / 2 + 2 * pad) - height / 2
        left = max(min(left, room.right - width), room.left)
        box = Box(left, max(min(top, room.bottom - height), room.top), width, height)
        step = pad if box.centre[1] < room.centre[1] else -pad
        while self.weight >= 1 and any(map(box.meets, self.taken)):
            box = box._replace(top=box.top + step)
        self.taken += [box] * (self.weight >= 1)  # one that is fading makes way for none
        self.written.append(text)
        self.text(box, text, colour, size, bold, backed=True)

    def caption(self, text: str, colour: Colour = "muted", right: bool = True) -> None:
        """A line in a top corner; further ones stack beneath it."""
        self.label(*self.frame.at(right, 1), text, colour, size=13, bold=colour != "muted")

    def notice(self, text: str) -> None:
        """Words in the middle, in place of a picture."""
        self.label(*self.frame.at(0.5, 0.5), text, "muted", (0, 0), bold=False)
