"""The places that a line of working speaks of, marked on whichever picture has their curve."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from explorer.model.formatting import located
from explorer.pictures.canvas import Canvas
from explorer.pictures.elements import Curve, Still
from explorer.pictures.graph import Graph
from explorer.pictures.picture import Picture

PLACES = "places"
_MOST_NAMED = 6
_IN_THE_WAY = "touch", "maximum"
"""Their words would stand where those of a place do."""


def with_places(places: Sequence[float], on: Sequence[str], picture: Picture) -> Picture:
    """A dashed line at each, up to a ring where the element named in `on` is a curve."""
    found = [each for each in (*picture.elements, *picture.asides) if each.name in on]
    if not found:
        return picture
    graph = next((each.graph for each in found if isinstance(each, Curve)), None)
    marks = Still(PLACES, partial(_draw, places, graph, picture.x.title))
    rest = [each for each in picture.elements if each.name not in _IN_THE_WAY]
    return replace(picture, elements=rest, asides=[marks, *picture.asides])


def _draw(places: Sequence[float], graph: Graph | None, name: str, canvas: Canvas) -> None:
    frame, (floor, ceiling) = canvas.frame, canvas.frame.y
    for x in (x for x in places if frame.x[0] <= x <= frame.x[1]):
        y = _height(graph, x, frame.width_at(x)) if graph else ceiling
        canvas.line([x, x], [floor, top := min(max(y, floor), ceiling)], "ink", 1.5, dashed=True)
        if graph and y <= ceiling:
            canvas.markers(x, top, "ring", "ink", 15)
        if graph and len(places) <= _MOST_NAMED:
            canvas.label(x, top, f"{name} = {located(x, 10 * frame.width_at(x))}", "ink", (0, 1.3))


def _height(graph: Graph, x: float, width: float) -> float:
    """At an end or a jump, that of the higher side."""
    beside = [x] if graph.is_discrete else x + 1e-7 * width * np.array([-1, 1])
    return float(np.nan_to_num(graph.f(np.array(beside)), nan=-np.inf).max())
