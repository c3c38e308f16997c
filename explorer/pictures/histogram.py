"""The histogram of a run's draws, against the density that they should follow."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from explorer.model.colours import Colour
from explorer.model.playback import AnyRun
from explorer.model.tallies import Bins, Values, accepted_values, proposed_values
from explorer.pictures.canvas import Canvas
from explorer.pictures.elements import Curve, labelled
from explorer.pictures.frame import Frame, Range
from explorer.pictures.graph import Graph, has_stems, peak
from explorer.pictures.picture import Axis, Element, Key, Picture
from samplers import Distribution
from samplers.diagnostics import Histogram, plot_points
from samplers.distributions import variable_of
from samplers.numbers import Array

DROP = 0.89
"""In slow motion, the phase at which a draw leaves the stage and enters the histogram."""
_RUG = 150


@dataclass(frozen=True)
class Bars(Element):
    """Bars of area 1 over the range in view. The tallest is never cut off."""

    run: AnyRun
    like: Distribution
    """If the values all lie in its support, no bin straddles an end of that."""
    bins: int
    values: Values = accepted_values
    colour: Colour = "accepted"
    alpha: float = 0.55
    is_contained: bool = True

    @property
    def is_live(self) -> bool:
        return True

    def counted(self, frame: Frame, wait: bool = False) -> Histogram:
        span = frame.at_rest.x
        inside = max(span[0], self.like.support()[0]), min(span[1], self.like.support()[1])
        if self.is_contained and not self.like.discrete and inside[0] < inside[1]:
            span = inside
        recipe = span, self.bins, self.like.discrete, self.values, frame.log_x
        return self.run.counting(self.name, Bins, recipe, wait=wait).tally.histogram

    def top(self, frame: Frame, wait: bool) -> float:
        return 1.04 * float(self.counted(frame, wait).density().max())

    def draw(self, canvas: Canvas) -> None:
        counted = self.counted(canvas.frame, wait=not canvas.on_screen)
        edges, inset = counted.edges, 0.1 * has_stems(self.like, canvas.frame.x)
        left, right = edges[:-1] + inset, edges[1:] - inset
        canvas.boxes(left, right, 0, counted.density(), self.colour, self.alpha, gap=True)


@dataclass(frozen=True)
class Arrivals(Element):
    """The newest draws as ticks on the floor; and in slow motion, one falling onto its bar."""

    bars: Bars

    @property
    def is_live(self) -> bool:
        return True

    def draw(self, canvas: Canvas) -> None:
        bars, frame = self.bars, canvas.frame
        if not bars.like.discrete:
            x = bars.values(bars.run.recent(_RUG))
            canvas.segments(x, 0, x, frame.at(0, 0.06)[1], "ink", alpha=0.6)
        moment = bars.run.moment()
        if moment and moment.is_acting and moment.phase > DROP:
            counted, x = bars.counted(frame), bars.values(moment.row)
            lid = np.append(counted.density(), 0)[counted.edges.searchsorted(x, "right") - 1]
            fallen = (moment.phase - DROP) / (1 - DROP)
            canvas.markers(x, frame.y[1] + fallen * (lid - frame.y[1]), "dot", "accepted", 12)


def x_axis(target: Distribution, span: Range, log_x: bool = False) -> Axis:
    return Axis(variable_of(target), span, whole=target.discrete, logarithmic=log_x)


def density_axis(
    target: Distribution, span: Range | Callable[[Range], Range], log_x: bool = False
) -> Axis:
    return Axis("probability" if target.discrete else "density" + " per decade" * log_x, span)


def histogram_bars(
    run: AnyRun,
    target: Distribution,
    bins: int,
    words: str = "accepted draws",
    values: Values = accepted_values,
    proposals: bool = False,
) -> list[Element]:
    """With `proposals`, everything that was proposed stands behind the draws."""
    draws = Bars("histogram", run, target, bins, values, is_contained=not proposals)
    ticks = () if target.discrete else (Key("newest", "tick", "muted"),)
    elements: list[Element] = [
        replace(draws, keys=(Key(words, "bar", "accepted"),)),
        Arrivals("histogram", draws, keys=ticks),
    ]
    if proposals:
        key = Key("all proposals", "bar", "envelope")
        behind = replace(draws, name="proposals", values=proposed_values, keys=(key,))
        elements.insert(0, replace(behind, colour="envelope", alpha=0.25))
    return elements


def histogram(
    run: AnyRun,
    target: Distribution,
    span: Range,
    bins: int = 50,
    *,
    words: str = "accepted draws",
    curve: str = "f, normalised",
    values: Values = accepted_values,
    proposals: bool = False,
    actual: Graph | None = None,
    more: Sequence[Element] = (),
    log_x: bool = False,
) -> Picture:
    """`actual` is the density that the draws really follow, where that is not the target."""
    elements = histogram_bars(run, target, bins, words, values, proposals)
    elements.append(
        Curve(
            "target",
            Graph.of(target, log_x),
            "target",
            keys=(Key(curve, "line", "target"),),
            is_exact=True,
        )
    )
    if actual:
        name = "what the draws follow"
        elements += labelled(
            Curve(name, actual.for_axis(log_x), "fault", name, dashed=True), size=13
        )
    y = density_axis(target, partial(_heights, target, bins, log_x), log_x)
    return Picture(x_axis(target, span, log_x), y, [*elements, *more])


def _heights(target: Distribution, bins: int, log_x: bool, span: Range) -> Range:
    """Room for the curve, and for the bar that a pole or a spike will raise."""
    empty = Histogram(*span, bins, target.discrete, log_x)
    top = peak(span, target, log_x=log_x)
    if log_x or _is_cut_off(target, span, top):
        top = max(top, float(empty.chances(target).max()) / empty.width)
    return 0.0, 1.3 * top


def _is_cut_off(target: Distribution, span: Range, top: float) -> bool:
    """Asked first, as a bin's chance loads SciPy, which the first picture must not wait for."""
    logs: Array = target.logpdf(plot_points(span, target))
    return bool(logs.max(initial=-math.inf) > math.log(top) + 1e-9)
