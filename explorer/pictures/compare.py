"""Finished runs beside their targets: the draws, and how far they are from what is expected."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from explorer.model.colours import Colour, Shape
from explorer.model.compare import REPEATS, CompareModel, Result
from explorer.model.formatting import power_of_ten, shortened
from explorer.pictures.canvas import Canvas
from explorer.pictures.crowd import Kind
from explorer.pictures.elements import Curve, Still
from explorer.pictures.frame import Box, Range
from explorer.pictures.graph import Graph, peak
from explorer.pictures.picture import Axis, Element, Key, Picture
from samplers import Distribution
from samplers.diagnostics import BAND, Histogram, Sample, padded
from samplers.numbers import Array, quiet

_COLOURS: tuple[Colour, ...] = ("accepted", "envelope", "extra", "rejected")
_SHAPES: tuple[Shape, ...] = ("dot", "diamond", "triangle", "cross")
_RESIDUALS = (-6.0, 6.0)
_P_BINS = 20
_F = Key("f, normalised", "line", "target")
_BAND = Key("95% band", "bar", "target")


def style_of(index: int) -> Kind:
    """A shape and a colour; no two of the first sixteen share both."""
    return _SHAPES[(index + index // 4) % 4], _COLOURS[index % 4]


@dataclass(frozen=True, eq=False)
class Binned:
    """One run that has draws."""

    index: int
    name: str
    sample: Sample
    histogram: Histogram
    residuals: Array


@dataclass(frozen=True)
class Comparison:
    model: CompareModel
    bins: int = 40
    log_scale: bool = False
    selected: int = 0
    log_span: Range | None = None
    """The range to see, if x has a log scale."""

    @property
    def _log_x(self) -> bool:
        return self.log_span is not None

    @property
    def _density(self) -> str:
        return "density" + " per decade" * self._log_x

    @property
    def _span(self) -> Range:
        return self.log_span or (self.model.wide_span if self.log_scale else self.model.span)

    @cached_property
    def runs(self) -> list[Binned]:
        (low, high), results = self._span, enumerate(self.model.results)
        return [
            Binned(
                i,
                r.name,
                r.sample,
                *r.sample.binned((low, high + r.sample.target.discrete), self.bins, self._log_x),
            )
            for i, r in results
            if r.sample
        ]

    @property
    def _targets(self) -> list[Distribution]:
        return list(dict.fromkeys(run.sample.target for run in self.runs)) or [self.model.target]

    def _x(self, title: str = "x") -> Axis:
        if self.log_span:
            return Axis(title, self.log_span, logarithmic=True)
        discrete = [target.discrete for target in self._targets]
        return Axis(title, padded(self._span, any(discrete)), whole=all(discrete))

    def _y(self, title: str, span: Range, shown: bool = True) -> Axis:
        if self.log_scale:
            return Axis(f"{title}, log scale", span, power_of_ten, True, shown)
        return Axis(title, span, shown=shown)

    @quiet
    def _scaled(self, y: Array) -> Array:
        return np.log10(y) if self.log_scale else y

    def _heights(self) -> Range:
        curves = (peak(self._span, target, log_x=self._log_x) for target in self._targets)
        top = max(*curves, 0, *(run.histogram.density().max() for run in self.runs))
        least = min(
            (1 / (len(r.sample.x) * r.histogram.width) for r in self.runs), default=top / 99
        )
        return (
            (math.log10(min(least, top) / 3), math.log10(top) + 0.5)
            if self.log_scale
            else (0, 1.15 * top)
        )

    def _curve(self, target: Distribution) -> Curve:
        density = Graph.of(target, self._log_x).f
        return Curve(
            "target", Graph(lambda x: self._scaled(density(x)), (target,)), "target", keys=(_F,)
        )

    def _each(self, draw: Callable[[Binned, Canvas], object]) -> list[Element]:
        """The selected run comes last, in front."""
        runs = sorted(self.runs, key=lambda run: run.index == self.selected)
        return [Still(f"run {run.index + 1}", partial(draw, run)) for run in runs]

    def _strips(
        self, name: str, draw: Callable[[Binned, Canvas], object], y: Range, *keys: Key
    ) -> Element:
        parts = [
            (
                shortened(run.name, 48) * (name == "histograms"),
                style_of(run.index)[1],
                partial(draw, run),
            )
            for run in self.runs
        ]
        return Still(name, partial(_draw_strips, parts, y), keys=keys)

    def _marked_line(self, run: Binned, x: Array, y: Array, canvas: Canvas) -> None:
        """With a few markers, at places of its own, so that it needs no colour to be told apart."""
        shape, colour = style_of(run.index)
        canvas.line(x, y, colour, 3 if run.index == self.selected else 1.8)
        offset = (run.index + 0.5) / len(self.model.results)
        places = canvas.frame.x_at((np.arange(6) + offset) / 6)
        some = x.searchsorted(places[(places >= x[0]) & (places < x[-1])])
        canvas.markers(x[some], y[some], shape, colour, 8)

    def side_by_side(self) -> tuple[Picture, Picture]:
        def bars(run: Binned, canvas: Canvas) -> None:
            edges, floor = run.histogram.edges, canvas.frame.y[0]
            heights = np.maximum(self._scaled(run.histogram.density()), floor)
            canvas.boxes(
                edges[:-1], edges[1:], floor, heights, style_of(run.index)[1], 0.55, gap=True
            )
            self._curve(run.sample.target).draw(canvas)

        def residuals(run: Binned, canvas: Canvas) -> None:
            _draw_band(BAND, canvas)
            _draw_residuals(run, canvas, stems=True)

        x, misses = self._x(), Axis("residual", (0, 1), shown=False)
        return (
            Picture(
                x,
                self._y(self._density, (0, 1), False),
                [self._strips("histograms", bars, self._heights(), _F)],
            ),
            Picture(x, misses, [self._strips("residuals", residuals, _RESIDUALS, _BAND)]),
        )

    def overlaid(self) -> tuple[Picture, Picture]:
        def outline(run: Binned, canvas: Canvas) -> None:
            x = np.repeat(run.histogram.edges, 2)[1:-1]
            y = np.repeat(self._scaled(run.histogram.density()), 2)
            canvas.band(x, canvas.frame.y[0], y, style_of(run.index)[1], 0.25 / len(self.runs))
            self._marked_line(run, x, y, canvas)

        x, band = self._x(), Still("band", partial(_draw_band, BAND), keys=(_BAND,))
        return (
            Picture(
                x,
                self._y(self._density, self._heights()),
                [*self._each(outline), *map(self._curve, self._targets)],
            ),
            Picture(x, Axis("residual", _RESIDUALS), [band, *self._each(_draw_residuals)]),
        )

    def cumulative(self) -> tuple[Picture, Picture]:
        def heights(p: Array) -> Array:
            return self._scaled(np.minimum(p, 1 - p).clip(0) if self.log_scale else p)

        def exact(target: Distribution, canvas: Canvas) -> None:
            x = Graph.of(target).over(canvas.frame)[0]
            x = np.sort([*x, *(x - 1e-6)]) if target.discrete else x
            canvas.line(x, heights(target.cdf(x)), "target", 7, alpha=0.35)

        def stairs(run: Binned, canvas: Canvas) -> None:
            x = np.append(np.repeat(run.sample.steps, 2), max(canvas.frame.x[1], run.sample.x[-1]))
            self._marked_line(
                run, x, heights(np.repeat(np.append(0, run.sample.ecdf), 2)[1:]), canvas
            )

        def gap(run: Binned, canvas: Canvas) -> None:
            self._marked_line(run, run.sample.steps, run.sample.ecdf - run.sample.cdf, canvas)

        samples = [run.sample for run in sorted(self.runs, key=lambda r: r.index != self.selected)]
        most = max((len(sample.x) for sample in samples), default=1000)
        reach = 1.4 * max(
            [1e-4, *(max(np.abs(s.ecdf - s.cdf).max(), 1.5 * s.ecdf_band) for s in samples)]
        )
        y = (
            self._y("the nearer tail", (-math.log10(3 * most), 0.3))
            if self.log_scale
            else Axis("share of draws ≤ x", (0, 1.05))
        )
        curves = [
            Still("target", partial(exact, f), keys=(Key("F", "line", "target"),))
            for f in self._targets
        ]
        bands = [
            Still("band", partial(_draw_band, s.ecdf_band), keys=(_BAND,)) for s in samples[:1]
        ]
        return (
            Picture(self._x(), y, [*curves, *self._each(stairs)]),
            Picture(self._x(), Axis("ECDF − F", (-reach, reach)), [*bands, *self._each(gap)]),
        )

    def quantiles(self) -> tuple[Picture]:
        def points(run: Binned, canvas: Canvas) -> None:
            exact, drawn = run.sample.quantiles
            canvas.markers(exact, height(drawn), *style_of(run.index), 5.5)

        def height(x: Array) -> Array:
            return np.log10(np.maximum(x, 1e-300)) if self.log_span else x

        def diagonal(canvas: Canvas) -> None:
            canvas.line(x := np.array(canvas.frame.x), height(x), "target", 2)

        up = self._x("quantiles of the draws")
        if self.log_span:
            up = Axis(up.title, tuple(height(np.array(self.log_span))), power_of_ten, True)

        key = Key("where a perfect sample lies", "line", "target")
        line = Still("diagonal", diagonal, keys=(key,))
        return (
            Picture(
                self._x("quantiles of f"),
                up,
                [line, *self._each(points)],
            ),
        )


def p_values(results: Sequence[Result], table: Array) -> Picture:
    """`table` has a row for each result, with NaN for the repeats that are yet to come."""
    edges, parts, tallest = np.linspace(0, 1, _P_BINS + 1), [], 3.0 * REPEATS / _P_BINS

    def draw(colour: Colour, counts: Array, canvas: Canvas) -> None:
        """A pile at zero has a scale of its own, so that the flat ones can still be read."""
        scale = min(tallest / max(counts.max(), 1), 1)
        canvas.boxes(edges[:-1], edges[1:], 0, counts * scale, colour, 0.55, gap=True)
        canvas.line((0, 1), [scale * counts.sum() / _P_BINS] * 2, "target", 2, dashed=True)

    for index, (result, row) in enumerate(zip(results, table, strict=False)):
        p, colour = row[~np.isnan(row)], style_of(index)[1]
        outcome = (
            f"{np.sum(p < 0.05)} of {len(p)} fail at 5%" if result.sampler else "cannot be repeated"
        )
        parts.append(
            (
                f"{shortened(result.name, 32)}: {outcome}",
                colour,
                partial(draw, colour, np.histogram(p, edges)[0]),
            )
        )
    key = Key("flat, as for a right sampler", "dashes", "target")
    strips = Still("p-values", partial(_draw_strips, parts, (0, 1.05 * tallest)), keys=(key,))
    return Picture(Axis("p-value", (-0.01, 1.01)), Axis("repeats", (0, 1), shown=False), [strips])


def _draw_strips(
    parts: Sequence[tuple[str, Colour, Callable[[Canvas], object]]], y: Range, canvas: Canvas
) -> None:
    """Small multiples: one strip under another, sharing x, each with its name above it."""
    whole, title = canvas.frame, canvas.px(18)
    step = whole.box.height / max(len(parts), 1)
    for index, (name, colour, draw) in enumerate(parts):
        box = whole.box._replace(top=whole.box.top + index * step, height=step)
        with canvas.within(replace(whole, box=box.inset(0, title * (step > 3 * title), 0, 1), y=y)):
            canvas.segments(whole.x[0], y[0], whole.x[1], y[0], "rule")
            draw(canvas)
        width = canvas.measure(name, 13, True)[0]
        canvas.text(Box(box.right - width, box.top, width, title), name, colour, 13, True)
        canvas.written.append(name)


def _draw_band(reach: float, canvas: Canvas) -> None:
    left, right = canvas.frame.x
    canvas.boxes(left, right, -reach, reach, "target", 0.12)
    canvas.segments(left, 0, right, 0, "target", alpha=0.6)


def _draw_residuals(run: Binned, canvas: Canvas, stems: bool = False) -> None:
    known, (shape, colour) = ~np.isnan(run.residuals), style_of(run.index)
    edges = canvas.frame.across(run.histogram.edges)
    x = canvas.frame.x_at((edges[:-1] + edges[1:]) / 2)[known]
    y = run.residuals[known].clip(*np.multiply(_RESIDUALS, 0.92))
    if stems:
        canvas.segments(x, 0, x, y, colour, 1.5, 0.6)
    canvas.markers(x, y, shape, colour, 5.5)
    beyond = y != run.residuals[known]
    canvas.markers(x[beyond], y[beyond], "ring", "fault", 9)
