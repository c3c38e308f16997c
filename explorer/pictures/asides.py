"""The regions that proofs speak of. A picture draws one only when it is asked for by name."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from explorer.model.colours import Colour
from explorer.model.playback import Rows
from explorer.pictures.canvas import Canvas
from explorer.pictures.crowd import Crowd
from explorer.pictures.elements import STEM, Live, Still
from explorer.pictures.frame import Frame, Point, Range
from explorer.pictures.graph import Graph
from explorer.pictures.picture import Element
from samplers import Distribution
from samplers.numbers import Array, quiet

_LONGEST_WAIT = 12
_RING, _SECTOR = (0.14, 0.3), (0.07, 0.16)
"""A stretch of u₁, and one of u₂."""


def of_rejection(f: Graph, h: Graph, crowd: Crowd[Rows]) -> list[Element]:
    """The strip stands where f and the waste above it are both tall."""
    where = partial(_highest, lambda x: np.minimum(f.f(x), h.f(x) - f.f(x)), f)
    return [
        Still("strip", partial(_draw_strip, where, h, "envelope", "c·g(x)")),
        Still("strip under f", partial(_draw_strip, where, f, "accepted", "f(x)")),
        Still("tallest strip", partial(_draw_strip, partial(_highest, f.f, f), f, "accepted", "")),
        Live("one wait", partial(_draw_wait, crowd)),
    ]


@quiet
def _highest(score: Callable[[Array], Array], like: Graph, frame: Frame) -> float:
    """The rightmost, of places that are all but equal."""
    x = frame.x_at(np.linspace(0, 1, 801))
    x = np.round(x) if like.is_discrete else x
    return float(x[np.argmax(np.nan_to_num(score(x), nan=-np.inf) * np.linspace(0.98, 1, len(x)))])


def _draw_strip(
    where: Callable[[Frame], float], graph: Graph, colour: Colour, height: str, canvas: Canvas
) -> None:
    frame, x = canvas.frame, where(canvas.frame)
    half = STEM if graph.has_stems(frame.x) else frame.width_at(x) / 60
    floor, top = frame.y[0], float(np.clip(graph.f(np.array([x]))[0], *frame.y))
    canvas.boxes(x - half, x + half, floor, top, "paper", 0.3)
    canvas.boxes(x - half, x + half, floor, top, colour, 0.25)
    canvas.line(x + half * np.array([-1, -1, 1, 1]), [floor, top, top, floor], colour, 2)
    if height:
        canvas.label(x + half, top, height, colour, (1, -0.6), 17)
    if colour == "envelope":
        canvas.label(x - half, floor, "width dx", "ink", (-1, 1), 15)


def _draw_wait(crowd: Crowd[Rows], canvas: Canvas) -> None:
    """The newest attempts, numbered from the draw before them."""
    x, y, kinds = crowd.place(rows := crowd.run.recent(_LONGEST_WAIT))
    first = max(np.flatnonzero(rows.accepted[:-1]), default=-1) + 1
    if first == 0 and crowd.run.position > len(rows):
        return
    for number, index in enumerate(range(first, len(x)), 1):
        shape, colour = crowd.kinds[kinds[index]]
        canvas.markers(x[index], y[index], shape, colour, 16)
        canvas.label(x[index], y[index], str(number), colour, (1.2, 0), 17)


def of_inversion(
    target: Distribution, height: Callable[[Array], Array], probed: Callable[[], float]
) -> list[Element]:
    """`height` is the curve that is inverted, and `probed` gives the x in hand."""
    return [
        Live("X ≤ x", partial(_draw_values_below, probed)),
        Live("U ≤ F(x)", partial(_draw_uniforms_below, height, probed)),
        Still("even steps", partial(_draw_even_steps, target, height)),
    ]


def _draw_values_below(probed: Callable[[], float], canvas: Canvas) -> None:
    left, x = canvas.frame.x[0], probed()
    canvas.segments(left, 0, x, 0, "accepted", 9)
    canvas.label((left + x) / 2, 0, "X ≤ x", "accepted", (0.5, 1.1), 17)


def _draw_uniforms_below(
    height: Callable[[Array], Array], probed: Callable[[], float], canvas: Canvas
) -> None:
    x = np.linspace(left := canvas.frame.x[0], probed(), 200)
    y, edge = height(x), canvas.frame.at(0.011, 0)[0]
    canvas.band(x, y, y[-1], "envelope", 0.07)
    canvas.segments(edge, y[0], edge, y[-1], "envelope", 9)
    words = "U ≤ F(x)" if y[0] <= y[-1] else "U ≥ S(x)"
    canvas.label(2 * edge - left, y[-1], words, "envelope", (1, 1), 17)


def _draw_even_steps(
    target: Distribution, height: Callable[[Array], Array], canvas: Canvas
) -> None:
    x = target.ppf((np.arange(15) + 0.5) / 15)
    (left, floor), y = canvas.frame.at(0, 0), height(x)
    canvas.segments(left, y, x, y, "envelope", 1.5)
    canvas.segments(x, y, x, floor, "accepted", 1.5)
    canvas.markers(x, 0, "dot", "accepted", 9)


class _Part(NamedTuple):
    """A rectangle in the unit square. Its labels are for before the map, and after it."""

    across: Range
    up: Range
    colour: Colour
    alpha: float
    words: tuple[str, str]
    places: tuple[Point, Point]
    """The points of the square at whose right the words stand."""


_PARTS = {
    "ring": _Part(_RING, (0, 1), "extra", 0.12, ("du₁", "dr"), ((0.3, 0.8), (0.1, 0.85))),
    "sector": _Part(
        (1e-9, 1), _SECTOR, "envelope", 0.12, ("du₂", "dθ"), ((0.7, 0.27), (0.004, 0.17))
    ),
    "cell": _Part(
        _RING, _SECTOR, "accepted", 0.9, ("du₁ du₂", "r dr dθ"), ((0.05, 0.3), (0.7, 0.0))
    ),
}


def of_the_unit_square(moved: Callable[[Array], Array], is_mapped: bool) -> list[Element]:
    """Parts of it, wherever a map has `moved` them: Box and Muller's makes rings and sectors."""
    return [Still(name, partial(_draw_part, p, moved, is_mapped)) for name, p in _PARTS.items()]


def _draw_part(
    part: _Part, moved: Callable[[Array], Array], is_mapped: bool, canvas: Canvas
) -> None:
    inner, outer = (moved(np.linspace((u, part.up[0]), (u, part.up[1]), 90)) for u in part.across)
    x, y = np.vstack([inner, outer[::-1], inner[:1]]).T
    canvas.band(x, y[0], y, part.colour, part.alpha)
    canvas.line(x, y, part.colour, 1.5)
    across, up = moved(np.array(part.places))[int(is_mapped)]
    canvas.label(across, up, part.words[is_mapped], part.colour, (1, 0), 15)
