"""A picture is a value: two axes, and elements with names."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from explorer.model.colours import Colour, Shape
from explorer.pictures.canvas import Canvas
from explorer.pictures.frame import Box, Frame, Range


class Key(NamedTuple):
    """One entry of the legend: a kind of mark, and what it means."""

    words: str
    mark: Shape | Literal["line", "dashes", "bar", "tick"]
    colour: Colour
    in_motion: bool = False
    """Whether such marks are seen only while a run plays."""


@dataclass(frozen=True, eq=False)
class Element(ABC):
    """One thing that can be pointed at. Elements with the same name are parts of one thing.

    A still element is painted once, and again only when it is replaced by one that is not equal
    to it. So it depends on nothing but its fields, and one that holds an array has `eq=False`.
    """

    name: str
    keys: tuple[Key, ...] = field(default=(), kw_only=True)
    is_exact: bool = field(default=False, kw_only=True)
    """Whether it shows what the draws should come to, and so is hidden with the exact values."""

    @property
    def is_live(self) -> bool:
        """Whether it follows a run or the pointer, and so is painted in every frame."""
        return False

    @abstractmethod
    def draw(self, canvas: Canvas) -> None: ...

    def top(self, frame: Frame, wait: bool) -> float:
        """A height that must be in view just now, whatever the axis says. `wait` for counts."""
        return -math.inf


@dataclass(frozen=True)
class Axis:
    title: str
    span: Range | Callable[[Range], Range]
    """What to see when the axes are fitted. Heights may be a function of the range of x."""
    words: Callable[[float], str] | None = None
    """For the ticks, if not plain numbers."""
    whole: bool = False
    """Whether ticks stand only at integers."""
    shown: bool = True
    room: float = 52
    """The width of the ticks' words, if it runs up. Plots that share x have the same."""
    logarithmic: bool = False
    """Only x can be. A density over it is drawn per decade, so that areas stay true."""

    @property
    def full_title(self) -> str:
        return self.title + ", on a log scale" * self.logarithmic


def unseen(span: Range) -> Axis:
    return Axis("", span, shown=False)


@dataclass(frozen=True)
class Picture:
    x: Axis
    y: Axis
    elements: Sequence[Element]
    """From back to front."""
    one_scale: bool = False
    """Whether a range is widened so that a circle looks round."""
    asides: Sequence[Element] = ()
    """What a proof points at. Each is drawn, in front, only while it is opened or spotlit."""

    @property
    def keys(self) -> list[Key]:
        return list(dict.fromkeys(key for element in self.elements for key in element.keys))

    def on_paper(self) -> Picture:
        """Its legend names nothing that is seen only in motion."""
        still = (tuple(key for key in e.keys if not key.in_motion) for e in self.elements)
        pairs = zip(self.elements, still, strict=True)
        return replace(self, elements=[replace(element, keys=keys) for element, keys in pairs])

    def fitted(self, x: Range | None = None) -> tuple[Range, Range]:
        """The ranges to see: its own, or this range of x with heights that suit it."""
        assert not callable(self.x.span)
        x = x or self.x.span
        return x, self.y.span(x) if callable(self.y.span) else self.y.span

    def framed(self, box: Box, x: Range, y: Range, wait: bool = True) -> Frame:
        """These ranges in `box`, widened as the picture and its tallest bar need."""
        if self.one_scale:
            unit = max((x[1] - x[0]) / box.width, (y[1] - y[0]) / box.height)
            x, y = _about(x, unit * box.width), _about(y, unit * box.height)
        frame = Frame(box, x, y, self.x.logarithmic and x[0] > 0)
        top = max((element.top(frame, wait) for element in self.elements), default=-math.inf)
        return frame if top <= y[1] else replace(frame, y=(y[0], top))


def _about(span: Range, width: float) -> Range:
    middle = (span[0] + span[1]) / 2
    return middle - width / 2, middle + width / 2


NOTHING_YET = Picture(unseen((0, 1)), unseen((0, 1)), ())
