"""The two plots of the compare scene: the draws, and how far they are from what is expected."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QRectF

from explorer.model.compare import REPEATS, CompareModel, CompareSetup, Entry
from explorer.model.tallies import Range
from explorer.scenes.compare.table import style_of
from explorer.theme import theme
from explorer.widgets.canvas import Canvas, Frame
from explorer.widgets.histogram import draw_density
from explorer.widgets.plot import Plot, power_of_ten
from samplers import Distribution
from samplers.diagnostics import outline
from samplers.diagnostics.comparison import BAND, Sample
from samplers.diagnostics.running import Histogram
from samplers.numbers import Array, quiet

_RESIDUALS = (-6.0, 6.0)
_P_BINS = 20


@dataclass(frozen=True)
class Shown:
    """One run that has draws, binned for the plots."""

    index: int
    name: str
    sample: Sample
    histogram: Histogram
    residuals: Array


@dataclass(frozen=True)
class Picture:
    model: CompareModel
    setup: CompareSetup

    @property
    def span(self) -> Range:
        return self.model.wide_span if self.setup.log_scale else self.model.span

    @cached_property
    def runs(self) -> list[Shown]:
        low, high = self.span
        return [
            Shown(
                index,
                entry.name,
                entry.sample,
                *entry.sample.binned((low, high + entry.sample.target.discrete), self.setup.bins),
            )
            for index, entry in enumerate(self.model.entries)
            if entry.sample
        ]

    @property
    def targets(self) -> list[Distribution]:
        return list(dict.fromkeys(run.sample.target for run in self.runs)) or [self.model.target]

    @property
    def x(self) -> Range:
        return outline.padded(self.span, any(target.discrete for target in self.targets))

    @quiet
    def scaled(self, y: Array) -> Array:
        return np.log10(y) if self.setup.log_scale else y

    @cached_property
    def heights(self) -> Range:
        grids = [(target, outline.points(self.span, target)) for target in self.targets]
        curve = max(math.exp(outline.log_ceiling(x, target.logpdf(x))) for target, x in grids)
        top = max([curve, 1e-290, *(run.histogram.density().max() for run in self.runs)])
        if not self.setup.log_scale:
            return 0.0, 1.15 * top
        least = min(
            (1 / (len(r.sample.x) * r.histogram.width) for r in self.runs), default=top / 99
        )
        return math.log10(min(least, top) / 3), math.log10(top) + 0.5

    def weight(self, run: Shown) -> float:
        return 3 if run.index == self.setup.selected else 1.8


def _rows(canvas: Canvas, count: int, y: Range) -> Iterator[Canvas]:
    """Small multiples: one strip under another, sharing the x axis."""
    whole, step = canvas.rect, canvas.rect.height() / max(count, 1)
    for index in range(count):
        rect = QRectF(whole.left(), whole.top() + index * step, whole.width(), step)
        rect.adjust(0, theme.px(4), 0, -1)
        canvas.painter.save()
        canvas.painter.setClipRect(rect.adjusted(0, -theme.px(4), 0, 1))
        strip = Canvas(canvas.painter, Frame(rect, canvas.x, y), canvas.written)
        strip.segments(canvas.x[0], y[0], canvas.x[1], y[0], "rule")
        yield strip
        canvas.painter.restore()


def _marked_line(canvas: Canvas, picture: Picture, run: Shown, x: Array, y: Array) -> None:
    """With a few markers, at places of its own, so that it needs no colour to be told apart."""
    shape, colour = style_of(run.index)
    canvas.line(x, y, colour, picture.weight(run))
    offset = (run.index + 0.5) / len(picture.model.entries)
    places = np.interp(np.arange(6) + offset, (0, 6), canvas.x)
    some = x.searchsorted(places[(places >= x[0]) & (places < x[-1])])
    canvas.markers(x[some], y[some], shape, colour, 8)


class _ComparePlot(Plot):
    picture: Picture | None = None

    def __init__(self, name: str, margin: float) -> None:
        super().__init__(name, margin=margin)
        self.add_layer(self._draw, still=True)

    def _look(self, x: Range, y: Range | None, names: Callable[[float], str] | None = None) -> None:
        """With no `y`, the strips have their own."""
        assert self.picture
        discrete = all(target.discrete for target in self.picture.targets)
        self.x_axis.word(None, whole=discrete and self.picture.setup.mode != "repeats")
        self.y_axis.word(names, whole=names is not None)
        self.y_axis.setVisible(y is not None)
        self.look_at(x, y or (0, 1))
        self.redraw()

    def _draw(self, canvas: Canvas) -> None:
        if self.picture:
            getattr(self, f"_draw_{self.picture.setup.mode}", lambda *_: None)(canvas, self.picture)


class DrawsPlot(_ComparePlot):
    def __init__(self) -> None:
        super().__init__("The draws of each run", 52)
        self.p_values = np.empty((0, 0))

    def display(self, picture: Picture) -> None:
        self.picture, mode, log = picture, picture.setup.mode, picture.setup.log_scale
        if mode == "repeats":
            self._look((-0.01, 1.01), None)
        elif mode == "qq":
            self._look(picture.x, picture.x)
        elif mode == "ecdf":
            most = max((len(run.sample.x) for run in picture.runs), default=1000)
            y = (-math.log10(3 * most), 0.3) if log else (0, 1.05)
            self._look(picture.x, y, power_of_ten if log else None)
        else:
            y_range = picture.heights if mode == "overlay" else None
            self._look(picture.x, y_range, power_of_ten if log else None)

    def _draw_target(self, canvas: Canvas, picture: Picture, target: Distribution) -> None:
        x = outline.points(canvas.x, target)
        draw_density(canvas, target, x, picture.scaled(target.pdf(x)), "target")

    def _draw_panels(self, canvas: Canvas, picture: Picture) -> None:
        if not picture.runs:
            self._draw_nothing(canvas)
        strips = _rows(canvas, len(picture.runs), picture.heights)
        for strip, run in zip(strips, picture.runs, strict=True):
            edges, colour = run.histogram.edges, style_of(run.index)[1]
            heights = np.maximum(picture.scaled(run.histogram.density()), strip.y[0])
            strip.boxes(edges[:-1], edges[1:], strip.y[0], heights, colour, 0.55, gap=True)
            self._draw_target(strip, picture, run.sample.target)
            right = run.sample.moments.mean < strip.at(0.6, 0)[0]
            strip.caption(_short(run.name), colour, right)

    def _draw_nothing(self, canvas: Canvas) -> None:
        hint = "Nothing is pinned.\nPress K in any scene, or M here to run every method."
        canvas.label(*canvas.at(0.5, 0.5), hint, "muted", (0, 0), bold=False)

    def _draw_overlay(self, canvas: Canvas, picture: Picture) -> None:
        for run in picture.runs:
            x = np.repeat(run.histogram.edges, 2)[1:-1]
            y = np.repeat(picture.scaled(run.histogram.density()), 2)
            canvas.band(x, canvas.y[0], y, style_of(run.index)[1], 0.25 / len(picture.runs))
            _marked_line(canvas, picture, run, x, y)
        for target in picture.targets:
            self._draw_target(canvas, picture, target)
        canvas.caption("━ f, normalised", "target")

    def _draw_ecdf(self, canvas: Canvas, picture: Picture) -> None:
        log = picture.setup.log_scale

        def heights(p: Array) -> Array:
            return picture.scaled(np.minimum(p, 1 - p).clip(0) if log else p)

        for target in picture.targets:
            x = outline.points(canvas.x, target, count=300)
            x = np.sort([*x, *(x - 1e-6)]) if target.discrete else x
            canvas.line(x, heights(target.cdf(x)), "target", 7, alpha=0.35)
        for run in picture.runs:
            x = np.concatenate(
                [np.repeat(run.sample.steps, 2), [max(canvas.x[1], run.sample.x[-1])]]
            )
            y = np.repeat(np.append(0, run.sample.ecdf), 2)[1:]
            _marked_line(canvas, picture, run, x, heights(y))
        name = "the nearer tail: min(F, 1 − F)" if log else "F, and the share of draws ≤ x"
        canvas.label(*canvas.at(0.5 if log else 1, 0), f"━ {name}", "target", size=13)

    def _draw_qq(self, canvas: Canvas, picture: Picture) -> None:
        canvas.line(canvas.x, canvas.x, "target", 2)
        for run in sorted(picture.runs, key=picture.weight):
            canvas.markers(*run.sample.quantiles, *style_of(run.index), 5.5)
        canvas.caption("↑ quantiles of the draws", right=False)
        canvas.caption("━ where a perfect sample lies", "target", right=False)
        canvas.label(*canvas.at(1, 0), "quantiles of f →", "muted", size=13, bold=False)

    def _draw_repeats(self, canvas: Canvas, picture: Picture) -> None:
        entries = picture.model.entries
        if len(self.p_values) != len(entries):
            return
        flat, edges = REPEATS / _P_BINS, np.linspace(0, 1, _P_BINS + 1)
        for index, strip in enumerate(_rows(canvas, len(entries), (0, 4 * flat))):
            p = self.p_values[index][~np.isnan(self.p_values[index])]
            counts, colour = np.histogram(p, edges)[0], style_of(index)[1]
            strip.boxes(edges[:-1], edges[1:], 0, counts, colour, 0.55, gap=True)
            if len(p):
                strip.line((0, 1), [len(p) / _P_BINS] * 2, "target", 2, dashed=True)
            if counts[0] > strip.y[1]:
                strip.label(edges[1], strip.y[1], f"↑ {counts[0]}", colour, (1, -1), 13)
            strip.caption(_failures(entries[index], int(np.sum(p < 0.05)), len(p)), colour)


def _short(name: str) -> str:
    return name if len(name) <= 32 else f"{name[:31]}…"


def _failures(entry: Entry, failed: int, tried: int) -> str:
    outcome = f"{failed} of {tried} fail at 5%" if entry.sampler else "cannot be repeated"
    return f"{_short(entry.name)}: {outcome}"


class ResidualPlot(_ComparePlot):
    def __init__(self) -> None:
        super().__init__("Departures from what is expected", 52)

    def display(self, picture: Picture) -> None:
        self.picture = picture
        if picture.setup.mode == "ecdf":
            gaps = [np.abs(r.sample.ecdf - r.sample.cdf).max() for r in picture.runs]
            reach = 1.4 * max([*gaps, *(1.5 * r.sample.ecdf_band for r in picture.runs), 1e-4])
            self._look(picture.x, (-reach, reach))
        else:
            self._look(picture.x, _RESIDUALS if picture.setup.mode == "overlay" else None)

    def _draw_band(self, canvas: Canvas, reach: float) -> None:
        canvas.boxes(*canvas.x, -reach, reach, "target", 0.12)
        canvas.segments(canvas.x[0], 0, canvas.x[1], 0, "target", alpha=0.6)

    def _draw_residuals(self, canvas: Canvas, run: Shown, stems: bool) -> None:
        known = ~np.isnan(run.residuals)
        x = (run.histogram.edges[:-1] + run.histogram.width / 2)[known]
        y = run.residuals[known].clip(0.92 * canvas.y[0], 0.92 * canvas.y[1])
        shape, colour = style_of(run.index)
        if stems:
            canvas.segments(x, 0, x, y, colour, 1.5, 0.6)
        canvas.markers(x, y, shape, colour, 5.5)
        beyond = y != run.residuals[known]
        canvas.markers(x[beyond], y[beyond], "ring", "fault", 9)

    def _draw_panels(self, canvas: Canvas, picture: Picture) -> None:
        strips = _rows(canvas, len(picture.runs), _RESIDUALS)
        for strip, run in zip(strips, picture.runs, strict=True):
            self._draw_band(strip, BAND)
            self._draw_residuals(strip, run, stems=True)

    def _draw_overlay(self, canvas: Canvas, picture: Picture) -> None:
        self._draw_band(canvas, BAND)
        for run in picture.runs:
            self._draw_residuals(canvas, run, stems=False)

    def _draw_ecdf(self, canvas: Canvas, picture: Picture) -> None:
        if picture.runs:
            chosen = max(picture.runs, key=picture.weight)
            self._draw_band(canvas, chosen.sample.ecdf_band)
        for run in picture.runs:
            _marked_line(canvas, picture, run, run.sample.steps, run.sample.ecdf - run.sample.cdf)
