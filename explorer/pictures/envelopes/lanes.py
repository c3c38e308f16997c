"""Envelopes side by side, and the two ways to a normal beyond a."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from explorer.model.envelopes import FURTHEST
from explorer.model.formatting import chance, figure, power_of_ten
from explorer.model.playback import Run
from explorer.model.projection import Projection
from explorer.pictures.canvas import Canvas
from explorer.pictures.crowd import ACCEPTED, REJECTED, Crowd
from explorer.pictures.elements import Curve, Still
from explorer.pictures.frame import Box, Range
from explorer.pictures.graph import Graph
from explorer.pictures.picture import Axis, Key, Picture, unseen
from explorer.pictures.rejection import FALLING, under_the_envelope
from samplers import Envelope
from samplers.methods import RejectionTrace
from samplers.teaching import log_acceptances

Scale = tuple[float, Range]
"""The log of the unit of height, and the heights to see."""
_KEYS = ACCEPTED, REJECTED, FALLING, Key("touch", "ring", "ink")
LEGEND = Picture(
    unseen((0, 1)),
    Axis("height", (0, 1), shown=False),
    [Still("points", lambda _: None, keys=_KEYS)],
)
_LOG_TEN = math.log(10)
_CRUDE = Graph(lambda a: log_acceptances(a)[0] / _LOG_TEN, within=(0, FURTHEST))
_EXPONENTIAL = Graph(lambda a: log_acceptances(a)[1] / _LOG_TEN, within=(0, FURTHEST))


def common_scale(envelopes: Sequence[Envelope], span: Range, room: float = 0.92) -> Scale:
    """The same for all, so that areas can be compared by eye."""
    fitted = [Projection(envelope, "envelope").fitted(span) for envelope in envelopes]
    tallest, heights = max(fitted, key=lambda pair: pair[0].log_unit + math.log(pair[1][1]))
    return tallest.log_unit, (0, room * heights[1])


def lane(
    run: Run[RejectionTrace], envelope: Envelope, span: Range, scale: Scale, named: bool = True
) -> Picture:
    """Unless `named`, it shares the `LEGEND`, with others; and its title, if it has no unit."""
    view = Projection(envelope, "envelope", scale[0])
    picture = under_the_envelope(run, view, span, scale[1], small=True)
    keyed = partial(replace, keys=_KEYS * named)
    elements = [keyed(each) if isinstance(each, Crowd) else each for each in picture.elements]
    y = picture.y if named or view.log_unit else replace(picture.y, title="")
    return replace(picture, y=y, elements=elements)


def crude_lane(run: Run[RejectionTrace], envelope: Envelope, a: float) -> Picture:
    def draw_threshold(canvas: Canvas) -> None:
        (_, right), heights = canvas.frame.x, canvas.frame.y
        canvas.line([a, a], heights, "target", 1.5, dashed=True)
        text = f"a = {figure(a)}{' →' * (a > right)}"
        canvas.label(min(a, right), heights[1], text, "target", (1, -1))
        # So that no curve's name is written across the line.
        canvas.taken += [Box(*canvas.frame.pixel(a, y), 1, 1) for y in (0.14, 0.22, 0.3, 0.38)]

    picture = lane(run, envelope, (-4, 6), (0, (0, 0.48)), named=False)
    return replace(picture, elements=[Still("threshold", draw_threshold), *picture.elements])


def rates(a: float) -> Picture:
    """Both acceptance rates against a, as powers of ten."""
    return Picture(
        Axis("a", (-0.8, FURTHEST + 0.8)),
        Axis("share accepted", (-375, 75), power_of_ten, whole=True, room=58),
        [
            Curve("crude", _CRUDE, "rejected", dashed=True),
            Curve("exponential", _EXPONENTIAL, "accepted"),
            Still("present value", partial(_draw_rates, a)),
        ],
    )


def _draw_rates(a: float, canvas: Canvas) -> None:
    logs = log_acceptances(a)
    low, high = np.divide(logs, _LOG_TEN)
    canvas.segments(a, canvas.frame.y[0], a, 0, "muted", alpha=0.6)
    canvas.markers(a, high, "dot", "accepted", 12)
    canvas.label(a, high, f"exponential {chance(logs[1])}", "accepted", (0, 1.2))
    canvas.markers(a, low, "diamond", "rejected", 12)
    canvas.label(a, low, f"crude {chance(logs[0])}", "rejected", (-1.1, -0.6 if a > 25 else -1.6))
