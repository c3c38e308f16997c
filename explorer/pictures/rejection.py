"""The picture of rejection sampling: f, the envelope over it, and the points between."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic

import numpy as np

from explorer.model.attempts import ACTS, attempt_in_words
from explorer.model.formatting import c_in_words, figure, located, power_of_ten
from explorer.model.playback import AnyRun, Rows, Run
from explorer.model.projection import Projection
from explorer.pictures.asides import of_rejection
from explorer.pictures.canvas import Canvas
from explorer.pictures.crowd import ACCEPTED, REJECTED, Cloud, Crowd, Hover
from explorer.pictures.elements import Band, Curve, Still, labelled
from explorer.pictures.frame import Range
from explorer.pictures.graph import Graph, Of
from explorer.pictures.histogram import DROP, histogram, x_axis
from explorer.pictures.picture import Axis, Element, Key, Picture
from samplers import Envelope
from samplers.envelopes import verdict_of
from samplers.methods import RejectionTrace
from samplers.numbers import Array, show_log
from samplers.teaching import density_drawn

_NAMES = {"envelope": ("f", "h = c·g"), "ratio": ("f/h", "u = 1"), "supremum": ("f/g", "c")}
_TITLES = {"envelope": "height", "ratio": "u", "supremum": "u·c"}
FALLING = Key("untested", "dot", "envelope", in_motion=True)


def under_the_envelope(
    run: Run[RejectionTrace], view: Projection, span: Range, heights: Range, small: bool = False
) -> Picture:
    """A `small` one is one of several: it has no legend, no handle, and no words at the touch."""
    f, h = target_and_roof(view, *_NAMES[view.kind])
    if not small:
        f, h = (replace(f, hint="  ↕"), h) if view.kind == "ratio" else (f, replace(h, hint="  ↕"))
    crowd = points_of(run, view, most=200 if small else 700, named=not small)
    *curves, h_label, f_label = labelled(h, f, size=14 if small else 17)
    return Picture(
        x_axis(view.envelope.target, span, view.log_x),
        height_axis(
            view,
            _TITLES[view.kind] + " per decade" * (view.log_x and view.kind == "envelope"),
            heights,
        ),
        [
            *areas(f.graph, h.graph, verdict_of(view.envelope).holds),
            crowd,
            *curves,
            _Touch("touch", view, not small),
            h_label,
            f_label,
            ActedOut("attempt", crowd),
            Hover("points", crowd, partial(attempt_in_words, view.envelope)),
        ],
        asides=[
            *of_rejection(f.graph, h.graph, crowd),
            *_proposal(view, h),
            *_ratio(view, f, heights[1], small),
        ],
    )


def _proposal(view: Projection, roof: Curve) -> list[Element]:
    """g itself; or where the heights are not densities, the roof that stands for it."""
    if view.kind != "envelope":
        return [replace(roof, name="proposal")]
    unscaled = replace(view, log_unit=view.log_unit + view.envelope.log_c)
    graph = Graph(unscaled.roof, roof.graph.like)
    return labelled(Curve("proposal", graph, "envelope", "g", dashed=True), size=17)


def _ratio(view: Projection, target: Curve, top: float, small: bool) -> list[Element]:
    """f/g, at its true height if that suits the axis. If it has no bound, it is seen to leave."""
    if view.kind != "envelope":
        return labelled(replace(target, name="ratio", hint=""), size=17)
    log_peak = view.envelope.log_c_min
    share, log_peak = (0.8, log_peak) if log_peak < np.inf else (0.4, view.envelope.log_c)
    is_true = np.log(0.3 * top) < log_peak - view.log_unit < np.log(0.95 * top)
    unit = view.log_unit if is_true else log_peak - np.log(share * top)
    graph = Graph(Projection(view.envelope, "supremum", unit).target, target.graph.like)
    label = "f/g" if is_true else "f/g, scaled" if small else "f/g, scaled to fit"
    return labelled(Curve("ratio", graph, "extra", label, width=4), size=14 if small else 17)


def accepted_draws(
    run: AnyRun,
    envelope: Envelope,
    span: Range,
    bins: int = 50,
    proposals: bool = False,
    log_x: bool = False,
) -> Picture:
    """The histogram, with what the draws really follow if the envelope fails."""
    like = envelope.target, envelope.proposal
    actual = None if verdict_of(envelope).holds else Graph(partial(density_drawn, envelope), like)
    return histogram(
        run, envelope.target, span, bins, proposals=proposals, actual=actual, log_x=log_x
    )


def target_and_roof(view: Projection, target: str, roof: str) -> tuple[Curve, Curve]:
    like = view.envelope.target, view.envelope.proposal
    return (
        Curve("target", Graph(Of(view, Projection.target), like), "target", target),
        Curve("envelope", Graph(Of(view, Projection.roof), like), "envelope", roof, lids=True),
    )


def height_axis(view: Projection, title: str, heights: Range) -> Axis:
    unit = f", in units of {show_log(view.log_unit, 1)}" if view.log_unit else ""
    return Axis(title + unit, heights, power_of_ten if view.logarithmic else None, view.logarithmic)


def areas(f: Graph, h: Graph, holds: bool) -> list[Element]:
    """Where points are accepted, where they are rejected, and where they can never fall."""
    bands: list[Element] = [
        Band("accepted area", (f, h), "accepted", 0.1),
        Band("wasted area", (h,), "envelope", 0.12, over=f),
    ]
    missed = Band("missed area", (f,), "fault", 0.3, h, True), Still("missed area", _name_missed)
    return bands if holds else [*bands, *missed]


def _name_missed(canvas: Canvas) -> None:
    """Not in the legend, where one more entry might need a row and move the picture."""
    canvas.caption("hatched: missed", "fault", right=False)


def points_of(
    run: Run[RejectionTrace], view: Projection, most: int = 700, named: bool = True
) -> Crowd[RejectionTrace]:
    keys = (ACCEPTED, REJECTED, FALLING) if named else ()
    restate = partial(_under_another_c, view)
    return Crowd(
        "points", run, view, falls_from=view.roof_over, most=most, restate=restate, keys=keys
    )


def _under_another_c(view: Projection, cloud: Cloud[RejectionTrace]) -> tuple[Range, Array] | None:
    """The same points under a new c: each column is stretched, and judged again at f."""
    old = cloud.place
    if not isinstance(old, Projection) or replace(old, envelope=view.envelope) != view:
        return None
    span = view.moved_from(old.envelope.log_c, cloud.y)
    x, y = cloud.centres(span)
    f = view.target(np.round(x) if view.envelope.target.discrete else x)
    return span, (y[:, None] <= f).view(np.uint8)


@dataclass(frozen=True)
class _Touch(Element):
    view: Projection
    is_worded: bool

    def draw(self, canvas: Canvas) -> None:
        _draw_touch(self.view, self.is_worded, canvas)


def _draw_touch(view: Projection, worded: bool, canvas: Canvas) -> None:
    envelope, frame = view.envelope, canvas.frame
    x, holds = envelope.touch, verdict_of(envelope).holds
    if envelope.log_c_min == np.inf or not frame.x[0] <= x <= frame.x[1]:
        return
    beside = [x] if envelope.target.discrete else np.nextafter(x, [-np.inf, np.inf])
    if not frame.sees(x, y := float(view.target(np.array(beside)).max())):
        return
    canvas.markers(x, y, "ring", "ink" if holds else "fault", 15)
    if not worded:
        return
    verb = "touch" if envelope.log_c < envelope.log_c_min + 1e-6 else "closest"
    verb = verb if holds else "furthest above"
    if view.kind == "supremum":
        verb = f"sup f/g = {c_in_words(envelope.log_c_min)}"
    left, right = view.roof(x + np.array([-1, 1]) * frame.width_at(x) / 40)
    steep = not envelope.target.discrete and abs(right - left) > (frame.y[1] - frame.y[0]) / 30
    side = (1.1 if left > right else -1.1, 1.0) if steep else (0.0, 1.35)
    text = f"{verb} at {located(x, 10 * frame.width_at(x))}"
    canvas.label(x, y, text, "ink" if holds else "fault", side, 13, bold=False)


@dataclass(frozen=True)
class ActedOut(Element, Generic[Rows]):
    """One attempt in slow motion: x is drawn, a line rises, u picks a height, and it is judged."""

    crowd: Crowd[Rows]
    outcomes: tuple[str, ...] = ("rejected", "accepted")
    """A word for each of the crowd's kinds."""

    @property
    def is_live(self) -> bool:
        return True

    def draw(self, canvas: Canvas) -> None:
        moment, frame = self.crowd.run.moment(), canvas.frame
        if not (moment and moment.is_marked):
            return
        (x,), (y,), (kind,) = self.crowd.place(moment.row)
        (left, right), (floor, ceiling) = frame.x, frame.y
        if not left <= x <= right:
            arrow = f"{figure(x)} →" if x > right else f"← {figure(x)}"
            canvas.label(min(max(x, left), right), floor, arrow, "ink")
            return
        assert self.crowd.falls_from
        roof, y = min(self.crowd.falls_from(moment.row)[0], ceiling), min(max(y, floor), ceiling)
        done: Callable[[int], float] = partial(moment.progress, ACTS)
        canvas.segments(x, floor, x, floor + done(1) * (roof - floor), "envelope", 2)
        canvas.markers(x, floor, "diamond", "envelope", 8 + 6 * done(0))
        if moment.phase >= ACTS[3]:
            shape, colour = self.crowd.kinds[kind]
            side = 1.15 if x < frame.at(0.7, 0)[0] else -1.15
            canvas.markers(x, y, shape, colour, 16)
            canvas.label(x, y, self.outcomes[kind], colour, (side, 0), 15)
            if moment.row.accepted[0] and ACTS[4] < moment.phase < DROP:
                canvas.markers(x, y + (2 * done(4)) ** 2 * (floor - y), "dot", colour, 12)
        elif moment.phase >= ACTS[2]:
            canvas.markers(x, roof + done(2) * (y - roof), "ring", "ink", 13)
