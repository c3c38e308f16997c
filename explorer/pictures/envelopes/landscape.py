"""c against a family's parameters: a curve for one, and a heat map for two."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from explorer.model.colours import Colour
from explorer.model.envelopes import SweepModel
from explorer.model.formatting import c_in_words, figure, figure_of_log
from explorer.pictures.canvas import Canvas, Raster
from explorer.pictures.elements import Still
from explorer.pictures.frame import Point, Range
from explorer.pictures.picture import Axis, Element, Key, Picture
from explorer.pictures.series import notice
from samplers.envelopes import Values
from samplers.numbers import Array, quiet

_POINTS, _CELLS = 100, 90
_LEVELS = np.array([1.03, 1.1, 1.25, 1.5, 2, 3, 5, 10])
"""The edges of the heat map's shades, as multiples of the least c."""
_SHADES: list[tuple[Colour, float]] = [("accepted", 0.85 * 0.76**n) for n in range(len(_LEVELS))]
_SHADES += [("accepted", 0), ("fault", 0.1)]


@dataclass(frozen=True, eq=False)
class Grid:
    """log c at the first few of `across`, and on a map, at each of `up` for those."""

    across: Array
    up: Array
    logs: Array


@dataclass(frozen=True)
class Landscape:
    """Which members are on show."""

    axes: tuple[int, ...]
    """The parameter that runs across, and on a map, the one that runs up."""
    x: Range
    y: Range
    log_unit: float

    @classmethod
    def around(cls, model: SweepModel, axes: tuple[int, ...]) -> Landscape:
        """The optimum, and the present member."""
        spans, least = [], _least(model)
        for i in axes:
            parameter, value = model.sweep.proposals.parameters[i], model.values[i]
            low, high = parameter.around(model.optimum.values[i], 3.6 if len(axes) == 1 else 2.2)
            pad = (high - low) / 20
            spans.append(
                (value - pad if value < low else low, value + pad if value > high else high)
            )
        unit = 0.0 if abs(least) < 9 else math.log(10) * (least // math.log(10))
        x, y, *_ = *spans, (0, 4 * math.exp(least - unit)), (0, 1)
        return cls(axes, x, y, unit)

    def swept(self, model: SweepModel) -> Iterator[Grid]:
        """A little more of it each time."""
        first, others = self.axes[0], list[float | Array](model.values)
        across, up = _centres(self.x, _CELLS), _centres(self.y, _CELLS)
        if len(self.axes) == 2:
            others[self.axes[1]] = up
        else:
            tried = [*_centres(self.x, _POINTS), model.optimum.values[first]]
            across = np.unique([*map(model.sweep.proposals.parameters[first].allowed, tried)])
        return (Grid(across, up, logs) for logs in model.sweep.in_parts(across, others, first))

    @quiet
    def height(self, logs: Array | float) -> Array:
        return np.exp(np.subtract(logs, self.log_unit))

    def place(self, values: Values, log_c: float) -> Point:
        x, y, *_ = *(values[i] for i in self.axes), float(self.height(log_c))
        return x, min(y, self.y[1])

    def best(self, model: SweepModel) -> Point | None:
        optimum = model.optimum
        return self.place(optimum.values, optimum.envelope.log_c) if optimum.works else None


def _centres(span: Range, count: int) -> Array:
    return np.linspace(*span, 2 * count + 1)[1::2]


def _least(model: SweepModel) -> float:
    """log c at the optimum; with none, what a perfect fit would have."""
    return model.optimum.envelope.log_c if model.optimum.works else model.target.log_mass


def landscape(model: SweepModel, view: Landscape, grid: Grid | None, values: Values) -> Picture:
    """`values` are the marked member's, and in a drag may be ahead of the model's."""
    if not view.axes:
        return notice("The target's range fixes this family:\nthere is nothing to tune.")
    names = [model.sweep.proposals.parameters[i].name for i in view.axes]
    names.append(f"c, in units of {figure_of_log(view.log_unit, 1)}" if view.log_unit else "c")
    elements: list[Element] = []
    if len(view.axes) == 2:
        low, high = (figure_of_log(_least(model) + math.log(n), 3) for n in (1, _LEVELS[-1]))
        shades = [Key(f"c from {low}, fading by {high}", "bar", "accepted")] * model.optimum.works
        has_gaps = grid is not None and bool(np.isposinf(grid.logs).any())
        keys = *shades, *[Key("no c works", "cross", "fault")] * has_gaps
        elements.append(_HeatMap("sweep", grid, _least(model), keys=keys))
    else:
        elements.append(_Valley("sweep", grid, view))
        elements.append(_Ideal("all accepted", float(view.height(model.target.log_mass))))
    elements.append(Still("member", partial(_draw_member, model, view, values)))
    elements.append(Still("optimum", partial(_draw_optimum, model, view)))
    return Picture(Axis(names[0], view.x), Axis(names[1], view.y), elements)


@dataclass(frozen=True)
class _Valley(Element):
    grid: Grid | None
    view: Landscape

    def draw(self, canvas: Canvas) -> None:
        if (grid := self.grid) is None:
            return
        frame, none = canvas.frame, grid.logs == np.inf
        edges = np.concatenate([frame.x[:1], grid.across, frame.x[1:]])
        starts = np.flatnonzero(np.diff(none, prepend=~none[0])).tolist()
        for start, stop in zip(starts, [*starts[1:], len(none)], strict=True):
            if none[start]:
                ends = edges[[start, stop + 1]]
                canvas.band(ends, *frame.y, "fault", 0.08, hatched=True)
                canvas.label(ends.mean(), frame.at(0, 0.6)[1], "no c\nworks", "fault", (0, 0))
            else:
                heights = self.view.height(grid.logs[start:stop])
                canvas.line(grid.across[start:stop], heights, "envelope")


@dataclass(frozen=True)
class _Ideal(Element):
    c: float

    def draw(self, canvas: Canvas) -> None:
        canvas.line(canvas.frame.x, [self.c, self.c], "accepted", 1.5, dashed=True)
        canvas.label(canvas.frame.x[0], self.c, self.name, "accepted", (1, -1), 13, bold=False)


@dataclass(frozen=True)
class _HeatMap(Element):
    grid: Grid | None
    log_least: float

    def draw(self, canvas: Canvas) -> None:
        if (grid := self.grid) is None:
            return
        none, frame = grid.logs == np.inf, canvas.frame
        levels = np.searchsorted(self.log_least + np.log(_LEVELS), grid.logs) + none
        swept = frame.x[0], frame.at(len(grid.logs) / _CELLS, 0)[0]
        canvas.image(Raster(np.ascontiguousarray(levels.T, np.uint8), _SHADES), swept, frame.y)
        i, j = 6 * np.array(np.nonzero(none[3::6, 3::6])) + 3
        canvas.markers(grid.across[i], grid.up[j], "cross", "fault", 5)


def _draw_member(model: SweepModel, view: Landscape, values: Values, canvas: Canvas) -> None:
    is_checked = values == model.values
    log_c = model.sampler.envelope.log_c_min if is_checked else float(model.sweep.log_c(*values))
    x, y = view.place(values, log_c)
    if len(view.axes) == 1:
        canvas.segments(x, view.y[0], x, view.y[1], "muted", alpha=0.6)
    if log_c < math.inf:
        text = f"c = {c_in_words(log_c)}" if is_checked else f"c ≈ {figure_of_log(log_c, 3)}"
        canvas.label(x, y, text, "envelope", (0, 1.6))
    canvas.markers(x, y, "dot", "paper", 16)
    canvas.markers(x, y, "dot", "envelope" if log_c < math.inf else "fault", 12)


def _draw_optimum(model: SweepModel, view: Landscape, canvas: Canvas) -> None:
    if best := view.best(model):
        place = ", ".join(figure(model.optimum.values[i]) for i in view.axes)
        canvas.label(*best, f"best at {place}", "ink", (0, -1.5), 13, bold=False)
        canvas.markers(*best, "ring", "ink", 19)
