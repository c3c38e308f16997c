"""Attempts as points in the plane, their marginals, and the acceptance in every dimension."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np

from explorer.model.dimensions import ACTS, DepthModel, PlaneModel
from explorer.model.formatting import chance, power_of_ten
from explorer.model.playback import AnyRun
from explorer.pictures.canvas import Canvas, Raster
from explorer.pictures.crowd import ACCEPTED, JUDGED, REJECTED, Crowd, Points
from explorer.pictures.elements import Live, Still
from explorer.pictures.histogram import histogram
from explorer.pictures.picture import Axis, Element, Key, Picture
from explorer.pictures.series import Series
from samplers import Envelope, Trace
from samplers.diagnostics import heat_map
from samplers.envelopes import verdict_of
from samplers.numbers import Array
from samplers.teaching import MOST_DIMENSIONS, DepthTrace, NormalUnderNormal

_BANDS = 10
_MOST_STRETCH = 3
"""Ranges this unlike are no longer drawn to one scale."""
_EVERY_D = np.arange(1, MOST_DIMENSIONS + 1)
_TURN = np.linspace(0, math.tau, 241)


def _place(rows: Trace) -> Points:
    x, y = (rows.x, rows.y) if isinstance(rows, DepthTrace) else rows.x.T
    return x, y, rows.accepted.view(np.uint8)


def _points(run: AnyRun, x: Axis, y: Axis, ground: list[Element], *marks: Element) -> Picture:
    points = Crowd("points", run, _place, keys=(ACCEPTED, REJECTED))
    attempt = Live("attempt", partial(_draw_attempt, run))
    return Picture(x, y, [*ground, points, *marks, attempt], one_scale=True)


def _draw_attempt(run: AnyRun, canvas: Canvas) -> None:
    moment, frame = run.moment(), canvas.frame
    if not (moment and moment.is_marked):
        return
    (x,), (y,), (kind,) = _place(moment.row)
    is_unseen, x, y = not frame.sees(x, y), np.clip(x, *frame.x), np.clip(y, *frame.y)
    canvas.line([x, x], frame.y, "envelope", 1.5, dashed=True)
    if moment.phase >= ACTS[1]:
        canvas.line(frame.x, [y, y], "envelope", 1.5, dashed=True)
        canvas.markers(x, y, "ring", "ink", 20)
    if moment.phase >= ACTS[3]:
        (shape, colour), side = JUDGED[kind], 1.25 if x < frame.at(0.6, 0)[0] else -1.25
        canvas.markers(x, y, shape, colour, 13)
        canvas.label(x, y, colour + ", out of view" * is_unseen, colour, (side, 0), 15)


def plane(model: PlaneModel, envelope: Envelope) -> Picture:
    (across, up), holds = model.view, verdict_of(envelope).holds
    keys = (Key("f", "bar", "target"), *[Key("f > h", "bar", "fault")] * (not holds))
    edge = (Key("edge of g", "line", "envelope"),) * any(
        map(math.isfinite, envelope.proposal.support())
    )
    picture = _points(
        model.run,
        Axis("x", across),
        Axis("y", up),
        [Still("target", partial(_draw_heat, envelope), keys=keys)],
        Still("envelope", partial(_draw_square, *envelope.proposal.support()), keys=edge),
        Still("touch", partial(_draw_touch, envelope)),
    )
    sizes = np.ptp(model.view, axis=1)
    return replace(picture, one_scale=sizes.max() < _MOST_STRETCH * sizes.min())


def _draw_heat(envelope: Envelope, canvas: Canvas) -> None:
    """f in bands of equal height, and in the fault's colour where it rises over h."""
    frame = canvas.frame
    shape = min(int(frame.box.width), 400), min(int(frame.box.height), 400)
    shape = (900, 900) if canvas.is_fine else shape
    shares, missed = heat_map(envelope, (frame.x, frame.y), shape)
    cells = np.where(missed, _BANDS + 1, np.ceil(shares * _BANDS - 0.1)).astype(np.uint8)
    alphas = 0.085 * np.arange(_BANDS + 1) ** 0.75
    raster = Raster(cells, [*(("target", alpha) for alpha in alphas), ("fault", 0.35)])
    canvas.image(raster, frame.x, frame.y)


def _draw_square(low: float, high: float, canvas: Canvas) -> None:
    canvas.line([low, high, high, low, low], [low, low, high, high, low], "envelope", 2.5)


def _draw_touch(envelope: Envelope, canvas: Canvas) -> None:
    x, y = np.ravel(envelope.touch)
    if envelope.log_c_min < math.inf and canvas.frame.sees(x, y):
        holds = verdict_of(envelope).holds
        canvas.markers(x, y, "ring", "ink" if holds else "fault", 15)
        canvas.label(x, y, "f/g peaks", "ink" if holds else "fault", (-1, -1), 13, bold=False)


def _accepted_along(axis: int, rows: Trace) -> Array:
    return rows.x[:, axis].compress(rows.accepted)


_ALONG = partial(_accepted_along, 0), partial(_accepted_along, 1)


def marginal(model: PlaneModel, axis: int, bins: int) -> Picture:
    exact, span, letter = model.blank.marginals[axis], model.view[axis], "xy"[axis]
    picture = histogram(
        model.run, exact, span, bins, words="draws", curve="marginal", values=_ALONG[axis]
    )
    bars, _, curve = picture.elements
    bars = replace(bars, name=f"histogram of {letter}")
    return Picture(Axis(letter, span), replace(picture.y, room=40), [bars, curve])


def first_two_coordinates(model: DepthModel) -> Picture:
    sampler = model.sampler
    if isinstance(sampler, NormalUnderNormal):
        reach, ground = 3.2 * sampler.sigma, list[Element]()
        target = partial(_draw_circle, 2, "2 sd of f")
        envelope = partial(_draw_wider_circle, 2 * sampler.sigma)
    else:
        reach, ground = 1.1, [Still("areas", partial(_draw_ball_in_cube, sampler.d))]
        target, envelope = partial(_draw_circle, 1, "ball"), partial(_draw_cube)
    outlines = [Still("envelope", envelope), Still("target", target)]
    x, y = (Axis(title, (-reach, reach)) for title in ("x₁", "x₂" + ", unused" * (sampler.d == 1)))
    return _points(model.run, x, y, ground, *outlines[: 1 if ground and sampler.d == 1 else 2])


def _draw_ball_in_cube(d: int, canvas: Canvas) -> None:
    x = np.cos(_TURN[120:])
    height = np.sqrt(1 - x * x) if d > 1 else np.ones_like(x)
    canvas.boxes(-1, 1, -1, 1, "envelope", 0.08)
    canvas.band(x, -height, height, "paper", 1)
    canvas.band(x, -height, height, "target", 0.12)


def _draw_cube(canvas: Canvas) -> None:
    _draw_square(-1, 1, canvas)
    canvas.label(1, 1, "cube", "envelope", (1, -1), 15)


def _draw_circle(radius: float, words: str, canvas: Canvas) -> None:
    canvas.line(radius * np.cos(_TURN), radius * np.sin(_TURN), "target")
    canvas.label(0, radius, words, "target", (0, -1), 15)


def _draw_wider_circle(radius: float, canvas: Canvas) -> None:
    canvas.line(radius * np.cos(_TURN), radius * np.sin(_TURN), "envelope", dashed=True)
    canvas.label(0, radius, "2 sd of g", "envelope", (0, 1), 15)


def acceptance(model: DepthModel) -> Picture:
    heights = np.array([model.sampler.log_acceptance_in(int(d)) for d in _EVERY_D]) / math.log(10)
    floor, key = min(heights[-1], -4.0), Key("measured", "dot", "accepted")
    return Picture(
        Axis("dimension d", (0, MOST_DIMENSIONS + 1), whole=True),
        Axis("share accepted", (1.06 * floor, -0.06 * floor), power_of_ten, whole=True),
        [
            Series("exact", _EVERY_D, heights, "target"),
            Still("present value", partial(_draw_chosen, model)),
            Live("measured", partial(_draw_measured, model), keys=(key,)),
        ],
    )


def _draw_chosen(model: DepthModel, canvas: Canvas) -> None:
    log_share = model.sampler.log_acceptance_in(d := model.sampler.d)
    y, side = log_share / math.log(10), (1.1, 0.6) if d < 16 else (-1.1, -0.6)
    canvas.line([d, d], canvas.frame.y, "envelope", 2, dashed=True)
    canvas.markers(d, y, "ring", "envelope", 19)
    canvas.label(d, y, f"d = {d}: {chance(log_share)}{canvas.hint('  ↔')}", "envelope", side, 15)


def _draw_measured(model: DepthModel, canvas: Canvas) -> None:
    """Below one in all the attempts, a share cannot be told from zero."""
    frame, counts = canvas.frame, model.accepted(wait=not canvas.on_screen)
    if not counts[0]:
        return
    seen, limit = counts[1:] > 0, -math.log10(counts[0])
    canvas.markers(_EVERY_D[seen], np.log10(counts[1:][seen]) + limit, "dot", "accepted", 9)
    if limit > frame.y[0]:
        canvas.segments(frame.x[0], limit, frame.x[1], limit, "rejected", alpha=0.7)
        canvas.markers(_EVERY_D[~seen], limit, "cross", "rejected", 9)
        canvas.label(0, limit, f"1 in {counts[0]:,}", "rejected", (1, -1), 13, bold=False)
        if not seen.all():
            canvas.label(frame.x[1], limit, "none accepted", "rejected", (-1, 1), 13, bold=False)
