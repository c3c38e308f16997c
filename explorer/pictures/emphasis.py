"""A picture with some elements hidden or spotlit, and one part of the way to another."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from explorer.model.focus import EXACT_VALUES, HEIGHTS, Focus
from explorer.pictures.canvas import Canvas
from explorer.pictures.elements import Band, Curve
from explorer.pictures.frame import Box, Frame, Range
from explorer.pictures.graph import Graph
from explorer.pictures.picture import Element, Picture
from samplers.numbers import Array

_DIM = 0.22
_TOO_UNLIKE = 40
"""Axes do not glide between ranges that differ by more than this many times the narrower."""


@dataclass(frozen=True)
class Weighted(Element):
    """Below 1 it fades. Toward 2 its pale areas deepen, as in a spotlight."""

    element: Element
    weight: float

    @property
    def is_live(self) -> bool:
        return self.element.is_live

    def top(self, frame: Frame, wait: bool) -> float:
        return self.element.top(frame, wait)

    def draw(self, canvas: Canvas) -> None:
        with canvas.weighted(self.weight):
            self.element.draw(canvas)


def _weighted(element: Element, weight: float) -> Element:
    return element if weight == 1 else Weighted(element.name, element, weight, keys=element.keys)


def _unweighted(element: Element) -> tuple[Element, float]:
    return (element.element, element.weight) if isinstance(element, Weighted) else (element, 1.0)


def focused(picture: Picture, focus: Focus) -> Picture:
    """A picture with none of the spotlit elements in it is not dimmed."""
    asides = [each for each in picture.asides if each.name in focus.opened + focus.spotlit]
    if not (focus.hidden or focus.spotlit or asides):
        return picture
    shown = [
        element
        for element in (*picture.elements, *asides)
        if not (element.name in focus.hidden or (element.is_exact and EXACT_VALUES in focus.hidden))
    ]
    if any(element.name in focus.spotlit for element in shown):
        shown = [_weighted(e, 2 if e.name in focus.spotlit else _DIM) for e in shown]
    y = replace(picture.y, words=_no_words) if HEIGHTS in focus.hidden else picture.y
    return replace(picture, y=y, elements=shown, asides=())


def _no_words(value: float) -> str:
    return ""


def between(
    old: Picture, before: Frame, new: Picture, after: Frame, done: float
) -> tuple[Picture, Frame]:
    """Curves and areas of one name morph, the axes glide, and all else fades."""
    left, right = after.across(before.x).tolist()
    alike = before.log_x == after.log_x and _can_glide((left, right), (0, 1))
    alike = alike and _can_glide(before.y, after.y)
    left, right = after.x_at(_mixed_range((left, right), (0, 1), done)).tolist()
    x, y = after.x if before.x == after.x else (left, right), _mixed_range(before.y, after.y, done)
    box = Box(*(a + done * (b - a) for a, b in zip(before.box, after.box, strict=True)))
    frame = replace(after, box=box, x=x, y=y, heading_for=after) if alike else after
    leaving = [_unweighted(element) for element in old.elements] if alike else []
    elements = []
    for element, weight in map(_unweighted, new.elements):
        twins = (
            i
            for i, (e, _) in enumerate(leaving)
            if (e.name, type(e)) == (element.name, type(element))
        )
        was, was_weight = (None, 0.0) if (twin := next(twins, None)) is None else leaving.pop(twin)
        blend = was and _blended(was, element, done, frame)
        if was and not blend:
            elements.append(_weighted(was, (1 - done) * was_weight))
        start = was_weight if blend else 0.0
        elements.append(_weighted(blend or element, start + done * (weight - start)))
    fading = [_weighted(element, (1 - done) * weight) for element, weight in leaving]
    return replace(new, elements=[*fading, *elements]), frame


def _blended(old: Element, new: Element, done: float, frame: Frame) -> Element | None:
    """None if the one must fade into the other. What follows a run shows only its newest state."""
    if new.is_live or old == new:
        return new
    if isinstance(old, Curve) and isinstance(new, Curve):
        graph = _morphed(old.graph, new.graph, done, frame)
        return replace(new, graph=graph) if graph else None
    if isinstance(old, Band) and isinstance(new, Band):
        olds, news = ([*band.under, *filter(None, [band.over])] for band in (old, new))
        graphs = [g for a, b in zip(olds, news, strict=False) if (g := _morphed(a, b, done, frame))]
        if len(graphs) == len(olds) == len(news):
            return replace(
                new, under=tuple(graphs[: len(new.under)]), over=graphs[-1] if new.over else None
            )
    return None


def _morphed(old: Graph, new: Graph, done: float, frame: Frame) -> Graph | None:
    if old.is_discrete != new.is_discrete or old.within != new.within:
        return None
    low, high = frame.y

    def f(x: Array) -> Array:
        a, b = (np.fmin(np.fmax(each.f(x), low), high + 9 * (high - low)) for each in (old, new))
        return a + done * (b - a)

    return Graph(f, tuple(dict.fromkeys(new.like + old.like)), old.breaks + new.breaks, new.within)


def _can_glide(old: Range, new: Range) -> bool:
    return max(*old, *new) - min(*old, *new) < _TOO_UNLIKE * min(old[1] - old[0], new[1] - new[0])


def _mixed_range(old: Range, new: Range, done: float) -> Range:
    return old[0] + done * (new[0] - old[0]), old[1] + done * (new[1] - old[1])
