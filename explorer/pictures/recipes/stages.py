"""A small histogram for each stage of a recipe, joined by arrows, with one draw marked on each."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

import numpy as np

from explorer.model.clock import Moment
from explorer.model.colours import Colour
from explorer.model.playback import AnyRun
from explorer.model.recipes.stages import RecipeModel, Stage
from explorer.model.tallies import Bins
from explorer.pictures.canvas import Canvas
from explorer.pictures.elements import Live, Still
from explorer.pictures.frame import Box, Frame
from explorer.pictures.picture import Key, Picture, unseen
from samplers import Trace
from samplers.diagnostics import Histogram
from samplers.numbers import Array
from samplers.teaching import family_name

_WIDEST, _TALLEST = 420, 320
_TEXT = 23
"""The height of the rows above and below a histogram."""
_BARS = Key("steps", "bar", "envelope"), Key("draws", "bar", "accepted")


@dataclass(frozen=True)
class _Card:
    stage: Stage[Trace]
    box: Box
    frame: Frame
    """Of its histogram."""

    @cached_property
    def bar_sides(self) -> tuple[Array, Array]:
        stage = self.stage
        edges = Histogram(*stage.span, stage.bins, stage.discrete).edges
        x = np.minimum(self.frame.pixels(edges, 0)[0], self.frame.box.right)
        inset = 0.12 * (x[1] - x[0]) * stage.discrete
        return x[:-1] + inset, x[1:] - inset

    def counted(self, run: AnyRun, canvas: Canvas) -> tuple[Histogram, Frame]:
        """Its counts, and its frame with room for the tallest bar."""
        bars = _counted(run, self.stage, wait=not canvas.on_screen)
        return bars, replace(self.frame, y=(0, max(self.stage.top, float(bars.density().max()))))


def _counted(run: AnyRun, stage: Stage[Trace], wait: bool = False) -> Histogram:
    recipe = stage.span, stage.bins, stage.discrete, stage.values
    return run.counting(f"stage {stage.symbol}", Bins, recipe, wait=wait).tally.histogram


def is_settled(run: AnyRun, stages: Sequence[Stage[Trace]]) -> bool:
    """Whether every bar fits its stage's usual scale, so that the curves hold still."""
    return all(_counted(run, stage).density().max() <= stage.top for stage in stages)


_Cards = dict[str, _Card]


def stage_cards(
    model: RecipeModel[Trace],
    stages: Sequence[Stage[Trace]],
    on_show: Callable[[], Moment[Trace] | None],
    settled: bool = False,
) -> Picture:
    """`stages` are the model's, over any ranges. `on_show` gives the attempt to mark."""

    def in_pixels(draw: Callable[[_Cards, Canvas], None]) -> Callable[[Canvas], None]:
        return partial(_draw_in_pixels, tuple(stages), draw)

    bars = tuple(_BARS[kind] for kind in sorted({stage.is_result for stage in stages}))
    exact, pin = Key("exact", "line", "target"), Key("this attempt", "diamond", "ink")
    curves = in_pixels(partial(_draw_curves, model.run))
    elements = [
        Still("stages", in_pixels(_draw_cards)),
        Live("stage histograms", in_pixels(partial(_draw_bars, model.run)), keys=bars),
        (Still if settled else Live)("exact", curves, keys=(exact,)),
        Live("attempt", in_pixels(partial(_draw_attempt, model, on_show)), keys=(pin,)),
    ]
    return Picture(unseen((0, 1)), unseen((0, 1)), elements)


def _draw_in_pixels(
    stages: tuple[Stage[Trace], ...], draw: Callable[[_Cards, Canvas], None], canvas: Canvas
) -> None:
    with canvas.within(Frame.of_pixels(canvas.frame.box)):
        draw(_laid_out(stages, canvas.frame.box, canvas.scale), canvas)


@lru_cache(maxsize=1)
def _laid_out(stages: tuple[Stage[Trace], ...], room: Box, scale: float) -> _Cards:
    columns, rows = (1 + max(places) for places in zip(*(s.place for s in stages), strict=True))
    gap, leading = scale * (26 if any(stage.inputs for stage in stages) else 10), scale * 8
    wide = min((room.width - 4 + gap) / columns, scale * _WIDEST + gap)
    tall = min((room.height - 4 + leading) / rows, scale * _TALLEST)
    left = room.centre[0] - (columns * wide - gap) / 2
    top = room.centre[1] - (rows * tall - leading) / 2
    cards = {}
    for stage in stages:
        box = Box(
            left + stage.place[0] * wide, top + stage.place[1] * tall, wide - gap, tall - leading
        )
        inner = box.inset(*[scale * 9, scale * _TEXT] * 2)
        cards[stage.symbol] = _Card(stage, box, Frame(inner, stage.span, (0, stage.top)))
    return cards


def _draw_outline(cards: _Cards, card: _Card, canvas: Canvas, lit: bool = False) -> None:
    """With the arrows that lead to it, each as nearly level as the two cards allow."""
    box, px = card.box, canvas.px
    x, y = (box.left, box.right, box.right, box.left), (box.top, box.top, box.bottom, box.bottom)
    edge: Colour = "envelope" if lit else "rule"
    canvas.segments(x, y, np.roll(x, 1), np.roll(y, 1), edge, 1 + 1.5 * lit)
    for source in (cards[symbol].box for symbol in card.stage.inputs):
        here, there = source.centre[1], box.centre[1]
        lean = min(abs(there - here) / 2, box.height / 2 - px(8)) - px(6)
        lean = math.copysign(max(lean, 0), there - here)
        tail, tip = complex(source.right + 3, here + lean), complex(box.left - 3, there - lean)
        barbs = tip + px(8) * np.exp(1j * (np.angle(tail - tip) + np.array([-0.55, 0.55])))
        ends = np.append(barbs, tail)
        canvas.segments(ends.real, ends.imag, tip.real, tip.imag, edge if lit else "muted", 2 + lit)


def _draw_cards(cards: _Cards, canvas: Canvas) -> None:
    for card in cards.values():
        stage, box = card.stage, card.box
        title = f"{stage.symbol} = {stage.formula}"
        if not stage.formula or canvas.label_size(title, 13)[0] + canvas.px(4) > box.width:
            title = stage.symbol
        y = box.top + canvas.px(_TEXT) / 2 + 1
        canvas.label(box.centre[0], y, title, "accepted" if stage.is_result else "ink", (0, 0), 13)
        _draw_scale(card, canvas)
        _draw_outline(cards, card, canvas)


def _draw_scale(card: _Card, canvas: Canvas) -> None:
    """The ends of the axis, with the name of the law between them if there is room."""
    stage, box, inner, px = card.stage, card.box, card.frame.box, canvas.px
    ends = stage.span[0] + stage.discrete / 2, stage.span[1] - stage.discrete / 2
    low, high = (stage.worded(end, 3) for end in ends)
    law = family_name(stage.law).replace("_", " ").replace("chi2", "chi-square")
    left, right, middle = (canvas.label_size(text, 13, False)[0] for text in (low, high, law))
    y, room = box.bottom - px(_TEXT) / 2, box.width - px(5)
    if left + right <= room:
        canvas.label(box.left - px(4), y, low, "muted", (1, 0), 13, False)
        canvas.label(box.right + px(4), y, high, "muted", (-1, 0), 13, False)
    if law and middle + 2 * max(left, right) <= room:
        canvas.label(box.centre[0], y, law, "target", (0, 0), 13, False)
    canvas.segments(inner.left, inner.bottom, inner.right, inner.bottom, "muted")


def _draw_bars(run: AnyRun, cards: _Cards, canvas: Canvas) -> None:
    """All the cards' bars of one colour at once: a call costs more than its bars do."""
    found: dict[Colour, list[Array]] = {}
    for card in cards.values():
        bars, frame = card.counted(run, canvas)
        floor, heights = frame.box.bottom, bars.density() * (frame.box.height / frame.y[1])
        sides = *card.bar_sides, np.full(len(heights), floor), floor - heights
        found.setdefault(_BARS[card.stage.is_result].colour, []).append(np.array(sides))
    for colour, boxes in found.items():
        left, right, low, high = np.concatenate(boxes, axis=1)
        canvas.boxes(left, right, low, high, colour, 0.5, gap=True)


def _draw_curves(run: AnyRun, cards: _Cards, canvas: Canvas) -> None:
    for card in cards.values():
        curve, frame = card.stage.curve, card.counted(run, canvas)[1]
        x, y = frame.pixels(*curve[:, curve[1] <= frame.y[1]])
        if card.stage.discrete and len(x) <= 40:
            canvas.markers(x, y, "dot", "target", 6)
        else:
            canvas.line(x, y, "target", 2)


@lru_cache(maxsize=16)
def _placed(card: _Card, row: Trace) -> tuple[list[float], str]:
    """Where an attempt's values stand; and the value in words, if there is only one."""
    values = card.stage.values(row)
    across = card.frame.pixels(np.clip(values, *card.stage.span), 0)[0].tolist()
    return across, card.stage.worded(float(values[0]), 3) if len(values) == 1 else ""


def _draw_attempt(
    model: RecipeModel[Trace],
    on_show: Callable[[], Moment[Trace] | None],
    cards: _Cards,
    canvas: Canvas,
) -> None:
    """A pin for each of the attempt's values, and a label on a stage that has only one."""
    if (moment := on_show()) is None:
        return
    line, pins, labels = model.reached(moment)[0], [], []
    for card in (card for card in cards.values() if card.stage.line <= line):
        if moment.is_acting and card.stage.line == line:
            _draw_outline(cards, card, canvas, lit=True)
        (across, text), floor = _placed(card, moment.row), card.frame.box.bottom
        top = card.frame.box.top + canvas.px(10)
        ends = (top, floor) if text else ((top + floor) / 2,) * 2
        pins += [(x, floor, *ends) for x in across]
        if text:
            reach = canvas.label_size(text, 13)[0] / 2 + canvas.px(3)
            x = min(max(across[0], card.box.left + reach), card.box.right - reach)
            labels.append((x, top, text))
    x, low, high, head = np.reshape(pins, (-1, 4)).T
    canvas.segments(x, low, x, high, "ink", 1.5)
    canvas.markers(x, head, "diamond", "ink", 7)
    for label in labels:
        canvas.label(*label, "ink", (0, 0), 13)
