"""The elements that most pictures are made of."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from explorer.model.colours import Colour
from explorer.pictures.canvas import Canvas
from explorer.pictures.frame import Frame, Point
from explorer.pictures.graph import Graph
from explorer.pictures.picture import Element
from samplers.numbers import Array, quiet

STEM = 0.4
"""Half the width of what stands over one whole number."""


@dataclass(frozen=True)
class Still(Element):
    """Anything else that holds still, as a function that draws it."""

    paint: Callable[[Canvas], object]

    def draw(self, canvas: Canvas) -> None:
        self.paint(canvas)


@dataclass(frozen=True)
class Live(Still):
    """The same, for what follows a run or the pointer."""

    @property
    def is_live(self) -> bool:
        return True


@dataclass(frozen=True)
class Curve(Element):
    """Over a few whole numbers it is drawn as stems; or if `dashed`, diamonds; or else lids."""

    graph: Graph
    colour: Colour
    label: str = ""
    """Written beside it by `labelled`."""
    dashed: bool = False
    width: float = 3
    lids: bool = False
    hint: str = ""

    def draw(self, canvas: Canvas) -> None:
        frame = canvas.frame
        x, y = self.graph.over(frame)
        if not self.graph.has_stems(frame.x):
            canvas.line(x, y, self.colour, self.width, self.dashed)
            return
        x, y = x[y > frame.y[0]], y[y > frame.y[0]]
        if self.lids:
            canvas.segments(x - STEM, y, x + STEM, y, self.colour, self.width)
            return
        if not self.dashed:
            canvas.segments(x, frame.y[0], x, y, self.colour, 2)
        canvas.markers(
            x, y, "diamond" if self.dashed else "dot", self.colour, 9 if len(x) < 50 else 5
        )


@dataclass(frozen=True)
class Band(Element):
    """What lies under all of the graphs `under`, and `over` another or else the floor."""

    under: tuple[Graph, ...]
    colour: Colour
    alpha: float
    over: Graph | None = None
    hatched: bool = False

    def draw(self, canvas: Canvas) -> None:
        frame = canvas.frame
        graphs = [*self.under, self.over] if self.over else self.under
        x = reduce(np.union1d, [graph.over(frame)[0] for graph in graphs])
        if not len(x):
            return
        high = np.min([_heights(graph, frame, x) for graph in self.under], axis=0)
        low = np.minimum(_heights(self.over, frame, x), high) if self.over else frame.y[0]
        if self.under[0].has_stems(frame.x):
            canvas.boxes(x - STEM, x + STEM, low, high, self.colour, self.alpha + 0.04)
        else:
            canvas.band(x, low, high, self.colour, self.alpha, self.hatched)


def _heights(graph: Graph, frame: Frame, x: Array) -> Array:
    """As drawn, and no further out than just beyond the frame."""
    (at, y), (low, high) = graph.over(frame), frame.y
    y = np.fmin(np.fmax(y, low), high + (high - low) / 4)
    return np.interp(x, at, y, low, low) if len(at) else np.full(len(x), low)


def labelled(*curves: Curve, size: float = 14) -> list[Element]:
    """The curves, and then their labels, each where it is clear of all of them."""
    graphs = tuple(curve.graph for curve in curves)
    names = (CurveLabel(curve.name, curve, graphs, size) for curve in curves if curve.label)
    return [*curves, *names]


@dataclass(frozen=True)
class CurveLabel(Element):
    curve: Curve
    graphs: tuple[Graph, ...]
    size: float

    def draw(self, canvas: Canvas) -> None:
        text = self.curve.label + canvas.hint(self.curve.hint)
        if found := self._best_place(canvas, *canvas.label_size(text, self.size)):
            canvas.label(*found[0], text, self.curve.colour, found[1], self.size)

    @quiet
    def _best_place(
        self, canvas: Canvas, width: float, height: float
    ) -> tuple[Point, Point] | None:
        """A point of the curve and a side of it. Lengths here are shares of the frame's."""
        frame, box = canvas.frame, canvas.frame.box
        across = np.linspace(0, 1, 81)
        x, (low, high) = frame.x_at(across), frame.y
        own, *others = (
            (_heights(graph, frame, x) - low) / (high - low)
            for graph in (self.curve.graph, *(g for g in self.graphs if g != self.curve.graph))
        )
        wide, tall = width / box.width, height / box.height
        rise = np.gradient(own, across) * wide
        above = np.array([[1.0], [-1.0]])
        aside = np.where(np.abs(rise) < tall / 3, 0.0, -np.sign(rise)) * above
        left = across + aside * (wide / 2 + canvas.px(6) / box.width) - wide / 2
        bottom = own + above * (tall / 2 + canvas.px(6) / box.height) - tall / 2

        score = 0.1 * np.minimum(own, 0.45) + 0.06 * above - 0.05 * (2 * across - 1.05) ** 4
        score -= (left < 0) | (left + wide > 1) | (bottom < 0) | (bottom + tall > 1)
        behind = (across >= left[..., None]) & (across <= left[..., None] + wide)
        for curve in (own, *others):
            over = (behind & (curve > bottom[..., None])).any(axis=-1)
            score -= 0.3 * (over & (behind & (curve < bottom[..., None] + tall)).any(axis=-1))
        for other in others:
            score += 0.4 * np.minimum(np.abs(other - own), 0.25) / len(others)
        for taken in canvas.taken:
            dx = np.abs(left + wide / 2 - (taken.centre[0] - box.left) / box.width)
            dy = np.abs(bottom + tall / 2 - (box.bottom - taken.centre[1]) / box.height)
            score -= 0.5 * ((dx < wide / 2 + 0.6 * taken.width / box.width) & (dy < 1.5 * tall))
        score[:, (own < 0.004) | (own > 1)] = -np.inf
        row, i = np.unravel_index(np.argmax(score), score.shape)
        if score[row, i] == -np.inf:
            return None
        return frame.at(across[i], own[i]), (aside[row, i], above[row, 0])
