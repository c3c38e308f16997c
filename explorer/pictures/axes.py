"""What stands around a picture: ticks, titles, and a legend that can never cover the data."""

from __future__ import annotations

import math
from collections.abc import Iterable

from explorer.model.formatting import figure, power_of_ten
from explorer.pictures.canvas import Canvas
from explorer.pictures.frame import Box, Frame, Range
from explorer.pictures.picture import Axis, Element, Key, Picture
from samplers.numbers import quiet

_TYPE, _TICK_TYPE = 13, 12
_ROW, _TICK_ROW, _TICK, _MARK = 19, 22, 4, 20
_RIGHT = 16
_SHORT_TITLE = 2
"""A title of x with no more letters than this stands at the end of the axis, not beneath it."""


def draw_framed(canvas: Canvas, picture: Picture, frame: Frame) -> None:
    draw_axes(canvas, picture, frame)
    with canvas.within(frame):
        draw_each(canvas, picture.elements)


@quiet
def draw_each(canvas: Canvas, elements: Iterable[Element]) -> None:
    """A height may be infinite, as where c is far too large for the picture's unit."""
    for element in elements:
        element.draw(canvas)


def inner_box(canvas: Canvas, picture: Picture) -> Box:
    """What is left of the canvas for the data."""
    x, y, px = picture.x, picture.y, canvas.px
    rows = max((row + 1 for row, _, _ in _heading(canvas, picture)), default=0)
    below = _TICK_ROW + (_ROW - 4) * (len(x.full_title) > _SHORT_TITLE) if x.shown else 2
    margins = y.room if y.shown else 6, _ROW * rows + 7, _RIGHT, below
    return Box(*map(round, canvas.frame.box.inset(*map(px, margins))))


def draw_axes(canvas: Canvas, picture: Picture, frame: Frame) -> None:
    """Around `frame`, on a canvas whose data are its pixels."""
    if picture.x.shown:
        _draw_across(canvas, picture.x, frame)
    elif picture.y.shown:
        box = frame.box
        canvas.segments(box.left, box.bottom, box.right, box.bottom, "muted", alpha=0.7)
    if picture.y.shown:
        _draw_up(canvas, picture.y, frame)
    for row, left, entry in _heading(canvas, picture):
        middle = canvas.frame.box.top + canvas.px(_ROW * (row + 0.5) + 1)
        if isinstance(entry, Key):
            _draw_key(canvas, entry, left, middle)
        else:
            _write(canvas, entry, left, middle, 0, _TYPE)


def ticks(axis: Axis, span: Range, count: float) -> list[tuple[float, str]]:
    """About `count` round values, and never fewer than two, with their words."""
    low, high = span
    rough = (high - low) / max(count, 3.2 if count > 1 else 2.1)
    if not 0 < rough < math.inf:
        return []
    unit = 10.0 ** math.floor(math.log10(rough))
    steps = [m * unit for m in (1, 2, 5, 10) if m == 1 or 2 * m * unit <= high - low]
    step = max(next((s for s in steps if s >= rough * 0.9), steps[-1]), axis.whole)
    values = [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
    digits = max(int(math.log10(max(step, abs(low), abs(high)) / step)) + 2, 5)
    return [(v, axis.words(v) if axis.words else figure(v, digits)) for v in values]


def log_ticks(span: Range, count: float) -> list[tuple[float, str]]:
    """Powers of ten; with 2 and 5 between them if they are few, and plain ticks if fewer still."""
    low, high = map(math.log10, span)
    if high - low < 1:
        return ticks(Axis("", span), span, count / 1.5)
    if 3 * (high - low) <= max(count, 6):
        powers = range(math.floor(low), math.ceil(high) + 1)
        values = (m * 10.0**power for power in powers for m in (1, 2, 5))
        return [(value, figure(value)) for value in values if span[0] <= value <= span[1]]
    exponents = Axis("", (low, high), power_of_ten, whole=True)
    return [(10.0**power, words) for power, words in ticks(exponents, (low, high), count)]


def _draw_across(canvas: Canvas, axis: Axis, frame: Frame) -> None:
    box, px = frame.box, canvas.px
    far_from_zero = max(map(abs, frame.x)) > 1e3 * frame.width
    canvas.segments(box.left, box.bottom, box.right, box.bottom, "muted", alpha=0.7)
    count = box.width / px(170 if far_from_zero else 85)
    marks = log_ticks(frame.x, count) if frame.log_x else ticks(axis, frame.x, count)
    places = [frame.pixel(value, 0)[0] for value, _ in marks]
    canvas.segments(places, box.bottom, places, box.bottom + px(_TICK), "muted", alpha=0.7)
    for at, (_, words) in zip(places, marks, strict=True):
        _write(canvas, words, at, box.bottom + px(_TICK_ROW / 2 + 2), 0.5, _TICK_TYPE)
    if len(axis.full_title) > _SHORT_TITLE:
        _write(canvas, axis.full_title, box.centre[0], box.bottom + px(_TICK_ROW + 6), 0.5, _TYPE)
    else:
        _write(canvas, axis.title, box.right + px(4), box.bottom - px(3), 0, _TYPE)


def _draw_up(canvas: Canvas, axis: Axis, frame: Frame) -> None:
    box, px = frame.box, canvas.px
    canvas.segments(box.left - 1, box.top, box.left - 1, box.bottom, "muted", alpha=0.7)
    marks = ticks(axis, frame.y, box.height / px(42))
    places = [frame.pixel(0, value)[1] for value, _ in marks]
    canvas.segments(box.left - px(_TICK), places, box.left - 1, places, "muted", alpha=0.7)
    for at, (_, words) in zip(places, marks, strict=True):
        _write(canvas, words, box.left - px(_TICK + 3), at, 1, _TICK_TYPE)


def _write(canvas: Canvas, text: str, x: float, y: float, anchor: float, size: float) -> None:
    """`anchor` is the share of the text that lies left of x. It is kept on the canvas."""
    (width, height), room = canvas.measure(text, size, False), canvas.frame.box
    left = max(min(x - anchor * width, room.right - width), room.left)
    canvas.text(Box(left, y - height / 2, width, height), text, "muted", size, False)


def _heading(canvas: Canvas, picture: Picture) -> list[tuple[int, float, str | Key]]:
    """The title of y and then the legend, in rows above the data: each one's row and left edge."""
    box, px, title = canvas.frame.box, canvas.px, picture.y.title
    start, end = box.left + px(6), box.right - px(4)
    placed: list[tuple[int, float, str | Key]] = [(0, start, title)] if title else []
    free = end - start - (canvas.measure(title, _TYPE, False)[0] + px(10) if title else 0)
    rows: list[list[tuple[Key, float]]] = [[]]
    for key in picture.keys:
        width = canvas.measure(key.words, _TYPE, True)[0] + px(_MARK + 12)
        if width > free and (title or rows[-1]):
            rows.append([])
            free = end - start
        rows[-1].append((key, width))
        free -= width
    for number, row in enumerate(rows):
        left = max(end - sum(width for _, width in row), start)
        for key, width in row:
            placed.append((number, left, key))
            left += width
    return placed


def _draw_key(canvas: Canvas, key: Key, left: float, y: float) -> None:
    px, x = canvas.px, left + canvas.px(_MARK / 2 - 2)
    if key.mark == "line" or key.mark == "dashes":
        canvas.line([x - px(7), x + px(7)], [y, y], key.colour, 2.2, key.mark == "dashes")
    elif key.mark == "bar":
        canvas.boxes(x - px(5), x + px(5), y + px(6), y - px(6), key.colour, 0.55)
    elif key.mark == "tick":
        canvas.segments(x, y - px(6), x, y + px(6), key.colour, 1.5)
    else:
        canvas.markers(x, y, key.mark, key.colour, 8)
    width, height = canvas.measure(key.words, _TYPE, True)
    canvas.text(
        Box(left + px(_MARK), y - height / 2, width, height), key.words, key.colour, _TYPE, True
    )
