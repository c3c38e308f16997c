"""Two planes side by side, with the same points and grid before and after a map."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Generic

import numpy as np

from explorer.model.playback import Rows
from explorer.model.recipes.planes import BoxMullerMap, PlaneMap
from explorer.model.recipes.vectors import vector
from explorer.pictures.asides import of_the_unit_square
from explorer.pictures.canvas import Canvas
from explorer.pictures.crowd import Crowd, Kind, Points
from explorer.pictures.elements import Live, Still
from explorer.pictures.frame import Point
from explorer.pictures.picture import Axis, Key, Picture
from samplers.numbers import Array

_KINDS: tuple[Kind, ...] = (("dot", "accepted"), ("triangle", "extra"), ("cross", "rejected"))
Pointed = Callable[[], Point | None]
"""The place in the first plane that the pointer is over."""


@dataclass(frozen=True)
class _PartWay(Generic[Rows]):
    """The map, taken a `share` of the way."""

    model: PlaneMap[Rows]
    share: float

    def moved(self, points: Array) -> Array:
        if not self.share:
            return points
        image = self.model.image(points)
        return image if self.share == 1 else points + self.share * (image - points)

    def __call__(self, rows: Rows) -> Points:
        x, y = self.moved(self.model.source(rows)).T
        return x, y, self.model.kinds(rows)


def before(model: PlaneMap[Rows], pointed: Pointed = lambda: None) -> Picture:
    return _plane(_PartWay(model, 0), 0, model.titles[0], model.source_letter, pointed)


def after(model: PlaneMap[Rows], share: float = 1, pointed: Pointed = lambda: None) -> Picture:
    title = model.titles[1] if share == 1 else f"{share:.0%} of the way"
    return _plane(_PartWay(model, share), 1, title, model.letter, pointed)


def _plane(way: _PartWay[Rows], side: int, title: str, letter: str, pointed: Pointed) -> Picture:
    model = way.model
    keys = tuple(Key(name, *kind) for name, kind in zip(model.kind_names, _KINDS, strict=False))
    border = model.border * (model.maps_border or not side)
    elements = [
        Crowd("points", model.run, way, _KINDS, most=400, tally=letter, keys=keys[: 3 - side]),
        Still("grid", partial(_draw_curves, [*map(way.moved, model.grid)], 1.3)),
        Still("grid", partial(_draw_curves, [*map(way.moved, border)], 2.2)),
        Still("title", lambda canvas: canvas.caption(title, "ink", right=False)),
        Live("attempt", partial(_draw_followed, way, letter * (way.share == side), pointed)),
    ]
    x, y = (
        Axis(letter + s, span, room=38) for s, span in zip("₁₂", model.views[side], strict=True)
    )
    asides = of_the_unit_square(way.moved, bool(side)) if isinstance(model, BoxMullerMap) else ()
    return Picture(x, y, elements, one_scale=True, asides=asides)


def _draw_curves(curves: Sequence[Array], width: float, canvas: Canvas) -> None:
    """In short pieces, because a long line that leaves the frame would be bent at its edge."""
    for curve in curves:
        steps = np.linspace(0, len(curve) - 1, (len(curve) - 1) * (1 + 160 // len(curve)) + 1)
        x, y = (np.interp(steps, np.arange(len(curve)), values) for values in curve.T)
        canvas.line(x, y, "target", width)


def _draw_followed(way: _PartWay[Rows], letter: str, pointed: Pointed, canvas: Canvas) -> None:
    """The place under the pointer, or else the attempt on show unless they fly by."""
    model, place = way.model, pointed() if canvas.on_screen else None
    moment = None if place else model.run.moment()
    if moment and (moment.is_acting or not model.run.clock.playing):
        place = model.source(moment.row)[0]
    if place is None or not np.isfinite(end := way.moved(np.array([place]))[0]).all():
        return
    if moment and moment.is_acting and way.share == 1:
        if (done := sum(model.reached(moment))) > model.test_line + 1:
            x, y = model.way(np.array(place), done).T
            canvas.line(x, y, "envelope")
            canvas.markers(x[-1], y[-1], "dot", "envelope", 12)
        if done < len(model.lines):
            return
    canvas.markers(end[0], end[1], "ring", "ink", 16)
    if letter:
        canvas.label(end[0], end[1], f"{letter} = {vector(end)}", "ink", (0, 1.4), 13)
