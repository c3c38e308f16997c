"""f between an envelope and a squeeze that are made of pieces: steps, or tangents and chords."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from explorer.model.colours import Colour
from explorer.model.envelopes import AdaptiveModel, Refused, StepsModel
from explorer.model.formatting import chance, figure, located
from explorer.model.playback import Run
from explorer.pictures.canvas import Canvas
from explorer.pictures.crowd import ACCEPTED, JUDGED, REJECTED, Crowd, Hover, Kind
from explorer.pictures.elements import Band, Curve, Still, labelled
from explorer.pictures.frame import Range
from explorer.pictures.graph import Graph
from explorer.pictures.histogram import x_axis
from explorer.pictures.picture import Axis, Element, Key, Picture
from explorer.pictures.rejection import FALLING, ActedOut, areas
from explorer.pictures.series import Series, against
from samplers import Distribution
from samplers.diagnostics import log_ceiling, plot_points
from samplers.envelopes import Hull, NotLogConcaveError
from samplers.methods import SqueezeTrace
from samplers.numbers import Array, quiet
from samplers.teaching import Pieces, share_squeezed, verdict_on_hull, verdict_on_steps

_KINDS: tuple[Kind, ...] = (*JUDGED, ("diamond", "extra"))
_SQUEEZED = Key("accepted without f", "dot", "accepted"), Key("accepted by f", "diamond", "extra")
_CHARTED = 24
"""Tangents, on the small plot: by then both of its curves are flat."""


@dataclass(frozen=True)
class Heights:
    """Those of f normalised, or their logarithms."""

    target: Distribution
    logarithmic: bool = False
    squeezed: bool = True

    @quiet
    def of(self, logs: Array) -> Array:
        logs = logs - self.target.log_mass
        return logs if self.logarithmic else np.exp(logs)

    def __call__(self, rows: SqueezeTrace) -> tuple[Array, Array, Array]:
        kinds = rows.accepted.view(np.uint8) + (rows.accepted & rows.evaluated & self.squeezed)
        return rows.x, self.of(rows.log_envelope + np.log(rows.u)), kinds

    def curve(self) -> Curve:
        f, name = (self.target.logpdf, "log f") if self.logarithmic else (self.target.pdf, "f")
        return Curve("target", Graph(f, (self.target,)), "target", name)

    def graph(self, logs: Callable[[Array], Array], pieces: Pieces) -> Graph:
        return Graph(lambda x: self.of(logs(x)), breaks=tuple(pieces.edges))

    def fitted(self, pieces: Pieces | None, headroom: float, span: Range) -> Range:
        """Room for the envelope, unless it is over `headroom` times as high as f."""
        x = plot_points(span, self.target)
        peak = log_ceiling(x, self.target.logpdf(x))
        roof = pieces.log_roof(x).max() - self.target.log_mass if pieces else peak
        top = min(max(roof, peak), peak + math.log(headroom))
        return (top - 5.5, top + 0.5) if self.logarithmic else (0, 1.25 * math.exp(min(top, 690)))

    def picture(
        self, x: Range, y: Range | Callable[[Range], Range], elements: Sequence[Element]
    ) -> Picture:
        title = "log height" if self.logarithmic else "height"
        return Picture(x_axis(self.target, x), Axis(title, y), elements)


def _between(
    run: Run[SqueezeTrace],
    heights: Heights,
    pieces: Pieces,
    holds: bool,
    keys: tuple[Key, ...],
    *marks: Element,
) -> list[Element]:
    f, names = heights.curve(), ("tangents", "chords") if heights.logarithmic else ("h", "squeeze")
    h = Curve("envelope", heights.graph(pieces.log_roof, pieces), "envelope", names[0])
    s = Curve("squeeze", heights.graph(pieces.log_floor, pieces), "accepted", names[1], True, 2.5)
    accepted, *others = areas(f.graph, h.graph, holds)
    if heights.squeezed:
        accepted = Band("squeezed area", (s.graph,), "accepted", 0.1)
        others.append(Band("evaluated area", (f.graph, h.graph), "extra", 0.14, s.graph))
    tally = f"crowd {heights.logarithmic}"
    crowd = Crowd(
        "points",
        run,
        heights,
        _KINDS,
        lambda rows: heights.of(rows.log_envelope),
        tally=tally,
        keys=keys,
    )
    curves = labelled(h, f, *[s] * heights.squeezed, size=15)
    attempt = ActedOut("attempt", crowd, ("rejected", "accepted", "accepted by f"))
    return [accepted, *others, crowd, *curves, *marks, attempt, Hover("points", crowd, _in_words)]


def _in_words(row: SqueezeTrace) -> str:
    outcome = "accepted" if row.accepted[0] else "rejected"
    how = "" if row.evaluated[0] else ", without f"
    return f"x = {figure(row.x[0])},  u = {row.u[0]:.3f}\n{outcome}{how}"


def under_steps(model: StepsModel, chosen: int) -> Picture:
    """The knot at the left of the `chosen` step is ringed."""
    steps, verdict = model.sampler.envelope, verdict_on_steps(model.sampler)
    heights, knots = Heights(model.target, False, model.sampler.squeeze), np.array(steps.knots)
    tops = heights.of(np.maximum(steps.log_tops[1:], steps.log_tops[:-1]))

    def draw_knots(canvas: Canvas) -> None:
        canvas.segments(knots, 0, knots, tops, "envelope", alpha=0.5)
        canvas.markers(knots, tops, "dot", "paper", 15)
        canvas.markers(knots, tops, "dot", "envelope", 11)
        if canvas.on_screen and 0 < chosen <= len(knots):  # a new knot may be on its way
            canvas.markers(knots[chosen - 1], tops[chosen - 1], "ring", "ink", 18)

    text = (
        f"{len(knots) + 1} piece{'s' * bool(len(knots))}: accepts {chance(verdict.log_acceptance)}"
    )
    marks = Still("knots", draw_knots), _headline("acceptance", text, verdict.holds)
    keys = *(_SQUEEZED if heights.squeezed else [ACCEPTED]), REJECTED, FALLING
    elements = _between(model.run, heights, steps, verdict.holds, keys, *marks)
    return heights.picture(model.span, partial(heights.fitted, steps, 3), elements)


def _headline(name: str, text: str, holds: bool = True) -> Element:
    colour: Colour = "envelope" if holds else "fault"
    return Still(name, lambda canvas: canvas.label(*canvas.frame.at(1, 1), text, colour, size=15))


def under_tangents(model: AdaptiveModel, hull: Hull, logarithmic: bool) -> Picture:
    """The two scales stand side by side, so the legend is on one of them."""
    heights, size = Heights(model.target, logarithmic), 11 if len(hull) < 20 else 7
    x, y = hull.points, heights.of(hull.logs)
    marks = [Still("tangent points", lambda canvas: canvas.markers(x, y, "ring", "ink", size))]
    count = [_headline("count of tangents", f"{len(hull)} tangents")] * logarithmic
    keys = (*_SQUEEZED, REJECTED, Key("f is known", "ring", "ink")) * logarithmic
    elements = _between(model.run, heights, hull, True, keys, *marks, *count)
    fitted = partial(heights.fitted, model.run.hulls[0], 5 if logarithmic else 1.4)
    return heights.picture(model.span, fitted, elements)


def tightening(model: AdaptiveModel, now: Hull) -> Picture:
    """The shares accepted, and accepted without f, as tangents are added."""

    def shares(hull: Hull) -> tuple[float, float]:
        return math.exp(verdict_on_hull(model.target, hull).log_acceptance), share_squeezed(hull)

    hulls = [hull for hull in model.run.hulls if len(hull) <= _CHARTED]
    counts, accepted, squeezed = np.transpose([(len(hull), *shares(hull)) for hull in hulls])
    series = [
        Series("accepted", counts, accepted, "envelope"),
        Series("without f", counts, squeezed, "accepted", dashed=True),
    ]
    x, y = Axis("tangents", (0, _CHARTED + 1), whole=True), Axis("share", (0, 1.08), room=36)
    return against(x, y, series, min(len(now), _CHARTED + 0.7), *shares(now))


def refused(model: Refused, logarithmic: bool = False) -> Picture:
    """f alone; and out to the place where log f bends upward, unless that is very far."""
    heights, fault, (low, high) = Heights(model.target, logarithmic), model.error, model.span
    elements = labelled(f := heights.curve(), size=15)
    if not isinstance(fault, NotLogConcaveError):
        return heights.picture(model.span, partial(heights.fitted, None, 1), elements)
    place, there = fault.place, float(f.graph.f(np.array([fault.place]))[0])
    if abs(place - low) < 30 * (high - low):
        margin = 0.1 * (high - low) * (not low < place < high)
        low, high = min(low, place - margin), max(high, place + margin)

    def draw_bend(canvas: Canvas) -> None:
        x, y = replace(f.graph, within=fault.stretch).over(canvas.frame)
        if len(x) > 1:
            canvas.line(x, y, "fault", 5)
            if logarithmic:  # a chord that should be below the curve
                canvas.line(x[[0, -1]], y[[0, -1]], "fault", 2, dashed=True)
        canvas.markers(place, at := float(np.clip(there, *canvas.frame.y)), "ring", "fault", 18)
        if logarithmic:
            text = f"not concave at {located(place, 10 * canvas.frame.width)}"
            canvas.label(place, at, text, "fault", (0, -1.6), 15)

    bottom, top = heights.fitted(None, 1, (low, high))
    bottom = min(bottom, there - 2) if logarithmic and math.isfinite(there) else bottom
    return heights.picture((low, high), (bottom, top), [*elements, Still("bend", draw_bend)])
