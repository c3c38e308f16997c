"""A function of x, and the points that draw it to within a fraction of a pixel."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Generic, TypeVar

import numpy as np

from explorer.pictures.frame import Frame, Range
from samplers import Distribution
from samplers.diagnostics import (
    beside_breaks,
    log_ceiling,
    log_plot_points,
    per_decade,
    plot_points,
)
from samplers.numbers import Array, quiet

MOST_STEMS = 150
_TOLERANCE = 0.3
"""In pixels: once for the choice of points, and once more for dropping some of them."""
_FINEST, _MOST_POINTS = 0.05, 6000
_Subject = TypeVar("_Subject")


@dataclass(frozen=True)
class Graph:
    f: Callable[[Array], Array]
    like: tuple[Distribution, ...] = ()
    """Densities whose jumps and spikes it shares. If the first is discrete, so is it."""
    breaks: tuple[float, ...] = ()
    """Any other places where it jumps."""
    within: Range = (-math.inf, math.inf)

    @classmethod
    def of(cls, density: Distribution, log_x: bool = False) -> Graph:
        return cls(density.pdf, (density,)).for_axis(log_x)

    def for_axis(self, log_x: bool) -> Graph:
        """A density, per decade if it is to stand over a log axis."""
        return replace(self, f=_PerDecade(self.f)) if log_x else self

    @property
    def is_discrete(self) -> bool:
        return bool(self.like) and self.like[0].discrete

    def has_stems(self, span: Range) -> bool:
        return bool(self.like) and has_stems(self.like[0], span)

    def over(self, frame: Frame) -> tuple[Array, Array]:
        """Shared between callers, so they must not be changed."""
        return _sampled(self, frame)


@dataclass(frozen=True)
class Of(Generic[_Subject]):
    """A method of a value. Unlike a bound method, it equals the same method of an equal value."""

    subject: _Subject
    method: Callable[[_Subject, Array], Array]

    def __call__(self, x: Array) -> Array:
        return self.method(self.subject, x)


@dataclass(frozen=True)
class _PerDecade:
    density: Callable[[Array], Array]

    @quiet
    def __call__(self, x: Array) -> Array:
        return np.asarray(self.density(x) * per_decade(x))


def has_stems(target: Distribution, span: Range) -> bool:
    """Whether its values are few enough to be drawn one by one."""
    return target.discrete and span[1] - span[0] <= MOST_STEMS


def peak(span: Range, *densities: Distribution, log_x: bool = False) -> float:
    """The greatest height, short of a pole or a spike that would flatten the rest."""
    x = (log_plot_points if log_x else plot_points)(span, *densities)
    even, stretch = (np.log(x), np.log(per_decade(x))) if log_x else (x, 0)
    tops = (log_ceiling(even, f.logpdf(x) + stretch) for f in densities)
    return max(1e-290, *(math.exp(min(top, 690)) for top in tops))


_first_points = {
    False: lru_cache(maxsize=16)(plot_points),
    True: lru_cache(maxsize=16)(log_plot_points),
}


@lru_cache(maxsize=32)
@quiet
def _sampled(graph: Graph, frame: Frame) -> tuple[Array, Array]:
    span = max(frame.x[0], graph.within[0]), min(frame.x[1], graph.within[1])
    if span[0] >= span[1]:
        return np.empty(0), np.empty(0)
    x = _first_points[frame.log_x](span, *graph.like, count=max(int(frame.box.width / 3), 200))
    x = beside_breaks(x, graph.breaks) if graph.breaks else x
    y = np.asarray(graph.f(x), dtype=float)
    return (x, y) if graph.is_discrete else _refined(graph, frame, x, y)


def _refined(graph: Graph, frame: Frame, x: Array, y: Array) -> tuple[Array, Array]:
    """Halve each stretch whose middle is off its chord, which also closes in on kinks and jumps."""
    unsure = np.arange(len(x) - 1)
    while len(x) < _MOST_POINTS:
        px, py = frame.pixels(x, y)
        unsure = unsure[px[unsure + 1] - px[unsure] > _FINEST]
        middle = (x[unsure] + x[unsure + 1]) / 2
        heights = np.asarray(graph.f(middle), dtype=float) if len(middle) else middle
        off = np.abs(frame.pixels(middle, heights)[1] - (py[unsure] + py[unsure + 1]) / 2)
        split = np.flatnonzero(off > _TOLERANCE)
        if not len(split):
            break
        after = unsure[split]
        x, y = np.insert(x, after + 1, middle[split]), np.insert(y, after + 1, heights[split])
        unsure = ((after + np.arange(len(after)))[:, None] + [0, 1]).ravel()
    return x, y


@quiet
def thinned(x: Array, y: Array) -> tuple[Array, Array]:
    """The same line in pixels, to within the tolerance, with fewer points: strokes cost by them."""
    if len(x) < 64:
        return x, y
    dx, dy = np.diff(x), np.diff(y)
    turn = np.abs((np.diff(np.arctan2(dy, dx)) + np.pi) % (2 * np.pi) - np.pi)
    effort = np.cumsum(np.sqrt(turn * np.hypot(dx, dy)[1:])) // 0.8
    keep = np.ones(len(x), dtype=bool)
    keep[1:-1] = (np.diff(effort, prepend=0) > 0) | (turn > 0.2)
    while (astray := _distances(x, y, keep) > _TOLERANCE).any():
        keep |= astray
    return x[keep], y[keep]


def _distances(x: Array, y: Array, keep: Array) -> Array:
    """From each point to the chord between the kept points on either side of it."""
    points = x + 1j * y
    kept = points[keep]
    before = np.minimum(np.cumsum(keep) - 1, len(kept) - 2)
    offset, chord = points - kept[before], kept[before + 1] - kept[before]
    along = np.fmin(np.fmax((offset / chord).real, 0), 1)
    return np.abs(offset - along * chord)
