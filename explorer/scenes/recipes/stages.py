"""A small histogram for each stage of a recipe, joined by arrows, with one draw marked on each."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from PySide6.QtGui import QFontMetrics

from explorer.model.playback import Follower, Run
from explorer.model.stories.base import Stage, StageCounts
from explorer.scenes.recipes.page import Moment
from explorer.theme import theme
from explorer.widgets.canvas import Canvas
from explorer.widgets.plot import Plot
from samplers.numbers import Array, quiet

_WIDEST, _TALLEST = 420, 320
_TEXT = 23
"""The height of the rows above and below a histogram."""
_Marks = tuple[Array, tuple[float, float, str] | None]
"""The pins, as rows of x, foot, top and head; and a label's place and text."""


def _fits(text: str, room: float, bold: bool = False) -> bool:
    return QFontMetrics(theme.font(13, bold)).horizontalAdvance(text) + theme.px(16) <= room


@dataclass(frozen=True)
class _Card:
    """A stage's place, in pixels from the plot's bottom left."""

    stage: Stage
    left: float
    right: float
    bottom: float
    top: float

    @property
    def floor(self) -> float:
        return self.bottom + theme.px(_TEXT)

    @property
    def ceiling(self) -> float:
        return max(self.top - theme.px(_TEXT), self.floor)

    @quiet
    def across(self, values: Any) -> Array:
        (low, high), pad = self.stage.span, theme.px(9)
        share = np.clip((np.asarray(values, dtype=float) - low) / (high - low), 0, 1)
        return self.left + pad + share * (self.right - self.left - 2 * pad)

    def up(self, densities: Array) -> Array:
        return self.floor + np.minimum(densities / self.stage.top, 1) * (self.ceiling - self.floor)

    @cached_property
    def bars(self) -> tuple[Array, Array, Array]:
        """The left, right and foot of each."""
        edges = self.across(self.stage.histogram().edges)
        inset = 0.12 * (edges[1] - edges[0]) * self.stage.discrete
        return edges[:-1] + inset, edges[1:] - inset, np.full(len(edges) - 1, self.floor)

    def marks(self, row: Any) -> _Marks:
        """A pin for each of this attempt's values, and a label if there is only one."""
        values, top = self.stage.values(row), self.ceiling - theme.px(9)
        x, label = self.across(values), None
        heights = self.floor, (self.floor + top) / 2, (self.floor + top) / 2
        if len(values) == 1:
            text = self.stage.worded(float(values[0]), 3)
            reach = QFontMetrics(theme.font(13, True)).horizontalAdvance(text) / 2 + theme.px(9)
            label = min(max(float(x[0]), self.left + reach), self.right - reach), top, text
            heights = self.floor, top, self.floor
        return np.array(np.broadcast_arrays(x, *heights)), label


class StagesPlot(Plot):
    """It has no axes of its own: its coordinates are its pixels."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.y_axis.hide()
        self.x_axis.hide()
        self.counts: dict[str, Follower] = {}
        self.moment: Moment | None = None
        self._stages: Sequence[Stage] = ()
        self._cards: dict[str, _Card] = {}
        self._marked: tuple[Moment, list[_Marks]] | None = None
        self.moved.connect(self._lay_out)
        self.add_layer(self._draw_cards, still=True)
        self.add_layer(self._draw_bars)
        self.add_layer(self._draw_curves, still=True)
        self.add_layer(self._draw_moment)

    def count(self, run: Run, stages: Sequence[Stage]) -> None:
        self._stages, self.moment = stages, None
        self.counts = {s.symbol: run.follow(f"stage {s.symbol}", StageCounts(s)) for s in stages}
        self._lay_out()
        self.redraw()

    def _lay_out(self) -> None:
        width, height = max(self.frame.rect.width(), 1), max(self.frame.rect.height(), 1)
        self.look_at((0, width), (0, height))
        columns = 1 + max((stage.place[0] for stage in self._stages), default=0)
        rows = 1 + max((stage.place[1] for stage in self._stages), default=0)
        gap = theme.px(26 if any(stage.inputs for stage in self._stages) else 10)
        wide = min((width - 4 + gap) / columns, theme.px(_WIDEST) + gap)
        tall = min((height - 6 + theme.px(8)) / rows, theme.px(_TALLEST))
        start, top = (width - columns * wide + gap) / 2, (height + rows * tall - theme.px(8)) / 2
        self._cards, self._marked = {}, None
        for stage in self._stages:
            left, upper = start + stage.place[0] * wide, top - stage.place[1] * tall
            sides = left, left + wide - gap, upper - tall + theme.px(8), upper
            self._cards[stage.symbol] = _Card(stage, *sides)

    def _arrows(self, card: _Card) -> list[tuple[float, float, float, float]]:
        """Each runs as nearly level as the two cards allow."""
        arrows = []
        for source in (self._cards[symbol] for symbol in card.stage.inputs):
            here, there = (source.top + source.bottom) / 2, (card.top + card.bottom) / 2
            lean = min(abs(there - here) / 2, (card.top - card.bottom) / 2 - theme.px(8))
            lean = math.copysign(max(lean - theme.px(6), 0), there - here)
            arrows.append((source.right + 3, here + lean, card.left - 3, there - lean))
        return arrows

    def _draw_arrows(self, canvas: Canvas, card: _Card, colour: str, width: float) -> None:
        for x0, y0, x1, y1 in self._arrows(card):
            barbs = math.atan2(y0 - y1, x0 - x1) + np.array([-0.55, 0.55])
            x, y = x1 + theme.px(8) * np.cos(barbs), y1 + theme.px(8) * np.sin(barbs)
            canvas.segments([x0, *x], [y0, *y], x1, y1, colour, width)

    def _draw_outline(self, canvas: Canvas, card: _Card, colour: str, width: float) -> None:
        x = card.left, card.right, card.right, card.left
        y = card.bottom, card.bottom, card.top, card.top
        canvas.segments(x, y, np.roll(x, 1), np.roll(y, 1), colour, width)

    def _draw_cards(self, canvas: Canvas) -> None:
        for card in self._cards.values():
            stage, room = card.stage, card.right - card.left
            middle = (card.left + card.right) / 2
            title = stage.title if _fits(stage.title, room, bold=True) else stage.symbol
            colour = "accepted" if stage.is_result else "ink"
            canvas.label(middle, card.top - theme.px(_TEXT) / 2 - 1, title, colour, (0, 0), 13)
            self._draw_scale(canvas, card)
        for card in self._cards.values():
            self._draw_outline(canvas, card, "rule", 1)
            self._draw_arrows(canvas, card, "muted", 2)

    def _draw_scale(self, canvas: Canvas, card: _Card) -> None:
        """The ends of the axis, with the name of the law between them if there is room."""
        stage, room, y = card.stage, card.right - card.left, card.bottom + theme.px(_TEXT) / 2
        ends = stage.span[0] + stage.discrete / 2, stage.span[1] - stage.discrete / 2
        low, high = (stage.worded(end, 3) for end in ends)
        if _fits(low + high, room - theme.px(12)):
            canvas.label(card.left - theme.px(4), y, low, "muted", (1, 0), 13, False)
            canvas.label(card.right + theme.px(4), y, high, "muted", (-1, 0), 13, False)
        if stage.law_name and _fits(
            stage.law_name + 2 * max(low, high, key=len), room - theme.px(26)
        ):
            middle = (card.left + card.right) / 2
            canvas.label(middle, y, stage.law_name, "target", (0, 0), 13, False)
        canvas.segments(
            card.across(stage.span[0]), card.floor, card.across(stage.span[1]), card.floor, "muted"
        )

    def _draw_bars(self, canvas: Canvas) -> None:
        """All the cards' bars of one colour at once: a call costs more than its bars do."""
        for is_result, colour in enumerate(("envelope", "accepted")):
            bars = [
                (*card.bars, card.up(self.counts[symbol].tally.histogram.density()))
                for symbol, card in self._cards.items()
                if card.stage.is_result == is_result
            ]
            if bars:
                left, right, low, high = map(np.concatenate, zip(*bars, strict=True))
                canvas.boxes(left, right, low, high, colour, 0.5, gap=True)

    def _draw_curves(self, canvas: Canvas) -> None:
        for card in self._cards.values():
            x, y = card.stage.curve
            if card.stage.discrete and 0 < len(x) <= 40:
                canvas.markers(card.across(x), card.up(y), "dot", "target", 6)
            elif (seen := y <= card.stage.top).any():
                canvas.line(card.across(x[seen]), card.up(y[seen]), "target", 2)

    def _draw_moment(self, canvas: Canvas) -> None:
        if (moment := self.moment) is None:
            return
        for card in self._cards.values():
            if card.stage.line == moment.lit:
                self._draw_outline(canvas, card, "envelope", 2.5)
                self._draw_arrows(canvas, card, "envelope", 3)
        if self._marked is None or self._marked[0] is not moment:
            shown = [card for card in self._cards.values() if moment.shows(card.stage.line)]
            self._marked = moment, [card.marks(moment.row) for card in shown]
        if marks := self._marked[1]:
            x, low, high, head = np.concatenate([pins for pins, _ in marks], axis=1)
            canvas.segments(x, low, x, high, "ink", 1.5)
            canvas.markers(x, head, "diamond", "ink", 7)
        for _, label in marks:
            if label:
                canvas.label(*label, "ink", (0, 0), 13)
