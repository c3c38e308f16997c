"""Where things go among a ziggurat's layers, and the parts that all its pictures share."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from explorer.model.formatting import figure, figure_of_log, located, power_of_ten
from explorer.model.ziggurat_figures import heights_of
from explorer.pictures.canvas import Canvas
from explorer.pictures.crowd import Kind, Points
from explorer.pictures.elements import Band
from explorer.pictures.frame import Range
from explorer.pictures.graph import Graph, Of
from explorer.pictures.picture import Axis, Element
from samplers.diagnostics import bulk, padded
from samplers.methods import ZigguratTrace
from samplers.numbers import Array, quiet
from samplers.teaching import Layers

KINDS: tuple[Kind, ...] = (
    ("dot", "accepted"),
    ("diamond", "target"),
    ("cross", "fault"),
    ("triangle", "extra"),
)
"""For each of the paths."""
_bulk = lru_cache(maxsize=4)(bulk)


@dataclass(frozen=True)
class Stage:
    layers: Layers
    is_half: bool
    """Whether only the first half is on show, with any mirror image folded onto it."""
    scale: Literal["plain", "log", "spread"] = "plain"

    @property
    def mirrors(self) -> tuple[int, ...]:
        """What each row's side is multiplied by, to draw it once or twice."""
        return (1, -1) if self.layers.is_symmetric and not self.is_half else (1,)

    @quiet
    def up(self, y: ArrayLike, side: ArrayLike = 1) -> Array:
        """Heights on the stage. Spread out, they count layers, which differ from side to side."""
        if self.scale != "spread":
            return np.log10(y) if self.scale == "log" else np.asarray(y, dtype=float)
        tops = self.layers.top.reshape(-1, self.layers.sampler.layers)
        right, left = (
            np.interp(np.asarray(y), [0, *top], range(len(top) + 1)) for top in tops[[0, -1]]
        )
        return np.where(np.asarray(side) > 0, right, left)

    def curve(self, x: Array) -> Array:
        return self.up(self.layers.f(x), x - self.layers.mode)

    def graph(self, beyond: float = 0.0, side: float = 0) -> Graph:
        """f; or its part that is `beyond` a distance from the mode, on one side."""
        side = side or self.layers.side[0] * self.is_half
        start = self.layers.mode + side * beyond
        within = (start if side > 0 else -math.inf, start if side < 0 else math.inf)
        return Graph(
            Of(self, Stage.curve), (self.layers.sampler.target,), (self.layers.mode,), within
        )

    def folded(self, x: Array) -> Array:
        mode = self.layers.mode
        return mode + np.abs(x - mode) if self.is_half and self.layers.is_symmetric else x

    def __call__(self, rows: ZigguratTrace) -> Points:
        y = self.up(heights_of(self.layers, rows), rows.x - self.layers.mode)
        return self.folded(rows.x), y, rows.path.view(np.uint8)

    def span(self) -> Range:
        """The bulk of f, and the base's edges unless they are very far out."""
        layers, target = self.layers, self.layers.sampler.target
        ends = [layers.mode]
        for base in np.flatnonzero(layers.bottom == 0)[: 1 if self.is_half else 2]:
            for side in layers.side[base] * np.array(self.mirrors):
                natural, wanted = (
                    abs(_bulk(target)[int(side > 0)] - layers.mode),
                    1.25 * layers.inner[base],
                )
                reach = max(
                    natural, min(wanted, 1.6 * natural) if self.scale == "plain" else wanted
                )
                ends.append(float(np.clip(layers.mode + side * reach, *target.support())))
        return padded((min(ends), max(ends)))

    def heights(self) -> Range:
        top = float(self.up(max(self.layers.peak, self.layers.top.max())))
        low = math.log10(self.layers.top.min()) - 0.8 if self.scale == "log" else 0.0
        return low, top + 0.12 * (top - low)

    def height_axis(self) -> Axis:
        """Its title changes with its units, and so the axes are fitted again."""
        if self.scale == "spread":
            return Axis(
                f"{self.layers.sampler.layers} layers, spread evenly", self.heights(), whole=True
            )
        unit = f", in units of {figure_of_log(self.layers.log_unit, 1)}" * bool(
            self.layers.log_unit
        )
        if self.scale == "log":
            return Axis(
                f"height of {self.layers.sampler.layers} layers{unit}, log scale",
                self.heights(),
                power_of_ten,
                True,
            )
        return Axis(f"height{unit}", self.heights())


def tail_band(stage: Stage, r: float, side: float) -> Element:
    return Band("tail", (stage.graph(r, side),), "extra", 0.25)


def outline_layers(canvas: Canvas, mode: float, outer: Array, low: Array, high: Array) -> None:
    """Lines closer than a few pixels would merge into a block, so they are drawn fainter."""
    pixels = partial(canvas.frame.pixels, 0)
    roomy = pixels(low)[1] - pixels(high)[1] > canvas.px(5)
    canvas.segments(mode, high[roomy], outer[roomy], high[roomy], "envelope", 1.6)
    close = np.flatnonzero(~roomy)
    lines = pixels(high[close])[1] // 2 + 1e6 * (outer[close] < mode)
    close = close[np.unique(lines, return_index=True)[1]]
    canvas.segments(mode, high[close], outer[close], high[close], "envelope", alpha=0.4)
    canvas.segments(outer, low, outer, high, "envelope", 1.6 if len(outer) < 300 else 1)


def draw_base_edge(stage: Stage, r: float, is_handle: bool, canvas: Canvas) -> None:
    frame, side = canvas.frame, stage.layers.side[0]
    edge, top = stage.layers.mode + side * r, frame.at(0, 0.24)[1]
    if frame.sees(edge, top):
        canvas.line([edge, edge], [frame.y[0], top], "ink", 3 if is_handle else 1.5, not is_handle)
        name = "r" if edge == r else f"mode {'+' if side > 0 else '−'} r"
        text = f"{name} = {located(edge, r / 10 if is_handle else 10 * r)}" + canvas.hint(
            "  ↔" * is_handle
        )
        canvas.label(edge, top, text, "ink", (0.8 * side, 1))
        if is_handle:
            canvas.markers(edge, top, "dot", "ink", 14)


def draw_base_width(stage: Stage, r: float, width: float, top: float, canvas: Canvas) -> None:
    """The base as a plain rectangle of the same area: its overhang is the tail's share."""
    side, floor = stage.layers.side[0], canvas.frame.y[0]
    near, far = (stage.layers.mode + side * t for t in (r, width))
    if abs(far - near) > canvas.frame.width / 400:
        canvas.line([near, far, far], [top, top, floor], "extra", 2, dashed=True)
        canvas.label(far, top, f"width v/f(r) = {figure(width)}", "extra", (0.75 * side, 1), 13)
