"""The picture of inversion: u runs across to F, and down to x."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from explorer.model.colours import Colour
from explorer.model.formatting import figure, figure_of_log
from explorer.model.inversion import ACTS, InversionModel
from explorer.pictures.asides import of_inversion
from explorer.pictures.canvas import Canvas
from explorer.pictures.elements import Curve, Live, Still
from explorer.pictures.frame import Frame, Range
from explorer.pictures.graph import Graph
from explorer.pictures.histogram import x_axis
from explorer.pictures.picture import Axis, Element, Key, Picture
from samplers import Distribution
from samplers.distributions import holds_integers, labels_of
from samplers.numbers import Array
from samplers.teaching import Truncation, atoms_in, tail_area

_RECENT, _FEW, _IN_FLIGHT, _NUMBERED = 120, 12, 7, 4
_DRAWS = Key("each u", "tick", "envelope"), Key("its x", "tick", "accepted")


def value_axis(model: InversionModel, span: Range, log_x: bool = False) -> Axis:
    words = None if labels_of(model.target) is None else model.named
    return replace(
        x_axis(model.whole, span, log_x), words=words, whole=holds_integers(model.target)
    )


def handle_places(ends: Range, frame: Frame) -> list[float]:
    """An end that is out of sight waits at the edge, where it can be picked up."""
    return [min(max(end, frame.at(0.012, 0)[0]), frame.at(0.988, 0)[0]) for end in ends]


@dataclass(frozen=True)
class Stage:
    """It is kept while u is dragged, so that what holds still is not painted again."""

    model: InversionModel
    magnified: bool = False
    """Whether the axis shows only the stretch from F(a) to F(b)."""
    log_span: Range | None = None
    """The range to see, if x has a log scale."""

    @property
    def squeeze(self) -> Truncation:
        """From u to its height here."""
        return Truncation() if self.magnified else self.model.squeeze

    @property
    def span(self) -> Range:
        return self.log_span or (self.model.span if self.magnified else self.model.whole_span)

    def picture(self, u: float, ends: Range | None = None) -> Picture:
        """With handles at `ends`, which in a drag are ahead of the model's."""
        model = self.model
        elements = [*self._scenery, Live("draws", self._draw_draws, keys=_DRAWS)]
        if ends:
            elements.append(Live("ends", partial(_draw_handles, ends)))
        elements.append(Live("u", partial(self._draw_across, u)))
        elements.append(Live("x", partial(self._draw_down, u)))
        if model.searches:
            key = Key("fell short", "cross", "rejected")
            elements.append(Live("search", partial(self._draw_search, u), keys=(key,)))
        if model.solves:
            key = Key("Newton's steps", "diamond", "extra")
            elements.append(Live("Newton's steps", partial(self._draw_newton, u), keys=(key,)))
        heights = Axis("u" if self.magnified else model.level, (-0.07, 1.08))
        asides = of_inversion(model.target, self._height, lambda: model.on_show(u).x)
        return Picture(
            value_axis(model, self.span, bool(self.log_span)), heights, elements, asides=asides
        )

    @property
    def _shown(self) -> Distribution:
        return self.model.target if self.magnified else self.model.whole

    def _height(self, x: Array | float) -> Array:
        return tail_area(self._shown, x, self.model.survivor)

    @cached_property
    def _scenery(self) -> list[Element]:
        model = self.model
        elements: list[Element] = [Still("0 and 1", _draw_limits)]
        if model.ends:
            elements.append(Still("kept stretch", self._draw_kept))
        if not self._shown.discrete:
            graph = Graph(self._height, (self._shown,))
            elements.append(Curve("CDF", graph, "target", dashed=bool(model.grid)))
        if model.grid:
            elements += [Still("grid", self._draw_grid), Still("error", self._draw_error)]
        return [*elements, Still("CDF", self._draw_cdf)]

    def _name(self, canvas: Canvas, x: float, y: float, name: str, colour: Colour) -> None:
        canvas.label(x, y, name, colour, (0, 1.1 if self.model.survivor else -1.1), 17)

    def _draw_cdf(self, canvas: Canvas) -> None:
        frame, name = canvas.frame, self.model.letter + ", cut" * self.magnified
        if self._shown.discrete:
            x = atoms_in(self._shown, frame.x)
            _draw_stairs(canvas, x, self._height(np.append(frame.x[0], x)), "target")
        across = frame.at(0.95, 0)[0]
        self._name(canvas, across, self._height(across)[0], name, "target")

    def _draw_kept(self, canvas: Canvas) -> None:
        model, frame, low, high = self.model, canvas.frame, self.squeeze(0.0), self.squeeze(1.0)
        (a, b), left = model.target.support(), frame.x[0]
        canvas.boxes([left, a], b, [low, frame.y[0]], [high, low], "accepted", 0.09)
        if self.magnified:
            share = figure_of_log(model.squeeze.log_share, 2)
            text = f"magnified: this stretch is {share} of the whole"
            canvas.label(*frame.at(1, 0.5), text, "muted", size=13, bold=False)
            return
        canvas.segments(left, [low, high], b, [low, high], "accepted", alpha=0.6)
        near, far = "ba" if model.survivor else "ab"
        canvas.label(left, low, f"{model.letter}({near})", "accepted", (1, -0.7), 13)
        canvas.label(left, high, f"{model.letter}({far})", "accepted", (1, 0.7), 13)

    def _draw_grid(self, canvas: Canvas) -> None:
        assert self.model.grid
        (x, levels, _, _), across = self.model.grid, canvas.frame.at(0.82, 0)[0]
        _draw_stairs(canvas, x, levels, "extra")
        if len(x) <= 150:
            canvas.markers(x, 0, "triangle", "extra", 7)
        self._name(canvas, across, levels[np.searchsorted(x, across)], "grid", "extra")

    def _draw_error(self, canvas: Canvas) -> None:
        assert self.model.grid
        x, levels, error, worst = self.model.grid
        if error > 1e-9 and canvas.frame.sees(worst, 0):
            true, step = self._height(worst)[0], levels[np.searchsorted(x, worst) + np.arange(2)]
            far = step[np.argmax(np.abs(step - true))]
            canvas.segments(worst, true, worst, far, "fault", 5)
            canvas.label(worst, (true + far) / 2, f"error {figure(error, 2)}", "fault", (1.2, 0))

    def _draw_draws(self, canvas: Canvas) -> None:
        """Evenly spread u on the left edge, and the x that they become on the floor."""
        rows, clock = self.model.run.recent(_RECENT), self.model.run.clock
        x, v = rows.x.astype(float), self.squeeze(rows.u)
        (left, floor), tick = canvas.frame.at(0, 0), canvas.frame.at(0.018, 0.045)
        canvas.segments(left, v, tick[0], v, "envelope", alpha=0.7)
        canvas.segments(x, floor, x, tick[1], "accepted", alpha=0.8)
        if not clock.acting:
            traced = _FEW if len(x) <= _FEW else _IN_FLIGHT if clock.playing else 1
            x, v = x[-traced:], v[-traced:]
            canvas.segments(left, v, x, v, "envelope", alpha=0.35)
            canvas.segments(x, v, x, floor, "accepted", alpha=0.45)
            canvas.markers(x, v, "dot", "accepted", 7)

    @property
    def _done(self) -> Callable[[int], float]:
        """How much of each act is done."""
        moment = self.model.run.moment()
        return partial(moment.progress, ACTS) if moment else lambda act: 1.0

    def _draw_across(self, u: float, canvas: Canvas) -> None:
        model, frame, probe, done = self.model, canvas.frame, self.model.on_show(u), self._done
        (left, right), v = frame.x, self.squeeze(probe.u)
        reach = left + done(1) * (min(max(probe.x, left), right) - left)
        canvas.line([left, reach], [v, v], "envelope", 3)
        canvas.markers(frame.at(0.011, 0)[0], v, "dot", "envelope", 8 + 8 * done(0))
        text = figure(u, 6) + canvas.hint("  ↕") if probe.u == u else figure(probe.u, 3)
        side = 1, -1 if v > 0.9 or (model.survivor and v > 0.1) else 1
        canvas.label(
            frame.at(0.06 if model.ends else 0.01, 0)[0], v, f"u = {text}", "envelope", side, 15
        )

    def _draw_down(self, u: float, canvas: Canvas) -> None:
        if not (done := self._done(2)):
            return
        model, frame, probe = self.model, canvas.frame, self.model.on_show(u)
        x, v = min(max(probe.x, frame.x[0]), frame.x[1]), self.squeeze(probe.u)
        canvas.line([x, x], [v, down := v + done * (frame.y[0] - v)], "ink", 2.5)
        canvas.markers(x, v, "ring", "ink", 13)
        if down <= 0:
            text = f"x = {model.named(probe.x)}{' →' * (probe.x > x)}{' ←' * (probe.x < x)}"
            canvas.label(x, 0.2 if model.ends else 0.0, text, "ink", (1, 1), 15)

    def _draw_search(self, u: float, canvas: Canvas) -> None:
        """A cross on each stair that was tested and fell short."""
        target, found = self.model.target, self.model.on_show(u).x
        x = atoms_in(target, (canvas.frame.x[0], found))
        x = x[(x < found) & (target.pdf(x) > 0)]
        if 0 < len(x) <= 60 and self._done(2):
            canvas.markers(x, self._height(x), "cross", "rejected", 15)

    def _draw_newton(self, u: float, canvas: Canvas) -> None:
        """From each point tried, the tangent to the level of u; beneath, the shrinking bracket."""
        probe, frame = self.model.on_show(u), canvas.frame
        if len(steps := probe.steps) < 2 or not self._done(2):
            return
        x, v = np.array([step.x for step in steps]), self.squeeze(probe.u)
        y = self.squeeze(np.array([step.area for step in steps]))
        apart = np.abs(frame.pixels(x, 0)[0] - frame.pixel(probe.x, 0)[0])
        seen = np.flatnonzero(apart[:-1] > canvas.px(4))
        tangents = seen[np.array([steps[i + 1].tangent for i in seen], dtype=bool)]
        canvas.segments(x[seen], v, x[seen], y[seen], "extra", alpha=0.7)
        canvas.segments(x[tangents], y[tangents], x[tangents + 1], v, "extra", 2)
        canvas.markers(x[seen], y[seen], "diamond", "extra", 9)
        low, high = np.transpose([step.bracket for step in steps[:_NUMBERED]])
        levels = -0.014 * (np.arange(len(low)) + 0.6)
        canvas.boxes(low, high, levels - 0.004, levels + 0.004, "extra", 0.6)
        side = -0.7 if self.model.survivor else 0.7, -0.9
        for i in np.flatnonzero(apart[:_NUMBERED] > canvas.px(16)):
            canvas.label(x[i], y[i], f"x{'₀₁₂₃'[i]}", "extra", side)


def _draw_limits(canvas: Canvas) -> None:
    canvas.segments(canvas.frame.x[0], [0, 1], canvas.frame.x[1], [0, 1], "muted", alpha=0.35)


def _draw_handles(ends: Range, canvas: Canvas) -> None:
    frame = canvas.frame
    for name, x, side in zip("ab", handle_places(ends, frame), (-1, 1), strict=True):
        canvas.segments(x, frame.y[0], x, frame.y[1], "accepted", 2)
        canvas.markers(x, 0, "diamond", "accepted", 13)
        canvas.label(x, 0.06, name + canvas.hint(" ↔"), "accepted", (side, 1), 15)


def _draw_stairs(canvas: Canvas, x: Array, levels: Array, colour: Colour) -> None:
    """`levels` has the height before the first x, and after each."""
    left, right = canvas.frame.x
    edges = np.concatenate([[left], x.clip(left, right), [right]])
    canvas.segments(x, levels[:-1], x, levels[1:], colour, 1.5 if len(x) < 100 else 2.5, 0.7)
    canvas.segments(edges[:-1], levels, edges[1:], levels, colour, 3)
    if len(x) <= 60:
        canvas.markers(x, levels[1:], "dot", colour, 8)
