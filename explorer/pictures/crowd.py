"""A run's attempts as points: the newest as markers, and all of them as one image."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic
from weakref import WeakKeyDictionary

import numpy as np

from explorer.model.colours import Colour, Shape
from explorer.model.playback import BLOCK, Rows, Run
from explorer.pictures.canvas import Canvas, Raster
from explorer.pictures.frame import Frame, Range
from explorer.pictures.picture import Element, Key
from explorer.pictures.stipple import stippled
from samplers.cancel import checkpoint
from samplers.numbers import Array, quiet

Kind = tuple[Shape, Colour]
Points = tuple[Array, Array, Array]
"""x, y, and the index of each point's kind as uint8."""

REJECTED, ACCEPTED = Key("rejected", "cross", "rejected"), Key("accepted", "dot", "accepted")
JUDGED: tuple[Kind, Kind] = (("cross", "rejected"), ("dot", "accepted"))
"""The kinds of point, indexed by whether they were accepted."""

_SOLID = 2**22
"""By this many points the image is solid, so later ones are shown only as markers."""
_A_HANDFUL = 20
"""So few points are drawn larger, for the back row."""
_SHADES = 32
_ROOM_EACH = 280
_FALL_SECONDS = 0.3
_MOST_SPECKS = 5000
"""On paper, up to this many points are each a shape."""
_stipples: WeakKeyDictionary[object, dict[str, tuple[object, Raster]]] = WeakKeyDictionary()
"""The last one of each of a run's crowds, with all that it depends on."""


class Cloud(Generic[Rows]):
    """Points counted on a grid of cells, so that drawing them costs the same at any total."""

    def __init__(self, place: Callable[[Rows], Points], frame: Frame, cell: float) -> None:
        self.place, self.frame, self.x, self.y = place, frame, frame.x, frame.y
        shape = max(int(frame.box.height // cell), 1), max(int(frame.box.width // cell), 1)
        self.counts = np.zeros(shape, dtype=np.uint16)
        self.kinds = np.zeros(shape, dtype=np.uint8)
        self.total = 0
        self._raster: tuple[int, Raster] | None = None

    @quiet
    def add(self, rows: Rows) -> None:
        x, y, kind = self.place(rows)
        height, width = self.counts.shape
        column = self.frame.across(x) * width
        row = (y - self.y[0]) * (height / (self.y[1] - self.y[0]))
        seen = np.flatnonzero((column >= 0) & (column < width) & (row >= 0) & (row < height))
        cells = row.take(seen).astype(np.intp) * width + column.take(seen).astype(np.intp)
        counts = self.counts.ravel()
        np.add.at(counts, cells, np.uint16(1))
        counts[cells] = np.minimum(counts[cells], 30_000)  # a block more still fits in 16 bits
        self.kinds.ravel()[cells] = kind.take(seen)
        self.total += len(seen)

    def centres(self, y: Range) -> tuple[Array, Array]:
        """The x of each column, and the height of each row if they were spread over `y`."""
        height, width = self.counts.shape
        x = self.frame.x_at((np.arange(width) + 0.5) / width)
        return x, np.linspace(*y, 2 * height + 1)[1::2]

    def lately_shaded(self, colours: list[Colour], slack: int) -> Raster:
        """It may lag by `slack` points, which the markers cover, or by a hundredth."""
        lag = slack and max(slack, self.total // 100)
        if self._raster is None or self.total - self._raster[0] > lag:
            self._raster = self.total, self.shaded(colours, self.kinds)
        return self._raster[1]

    def shaded(self, colours: list[Colour], kinds: Array) -> Raster:
        """A lone point is clearly seen; in a crowd, the shade shows the count beside the mean."""
        crowd = max(self.total / max(int(np.count_nonzero(self.counts)), 1), 1.0)
        step = max(int(crowd / 10), 1)
        levels = -(-self.counts.view(np.int16) // step) if step > 1 else self.counts
        alphas = np.arange(_SHADES) * step / crowd * (0.55 if crowd < 1.5 else 0.36)
        cells = np.minimum(levels, _SHADES - 1).astype(np.uint8) + kinds * np.uint8(_SHADES)
        return Raster(cells, [(c, a) for c in colours for a in np.minimum(alphas, 0.7).tolist()])


@dataclass(frozen=True)
class Crowd(Element, Generic[Rows]):
    run: Run[Rows]
    place: Callable[[Rows], Points]
    """Equal ones place the same attempts alike, and so share one image."""
    kinds: tuple[Kind, ...] = JUDGED
    falls_from: Callable[[Rows], Array] | None = None
    """The heights from which fresh points are seen to fall."""
    most: int = 700
    """Markers; a small frame has fewer."""
    tally: str = "crowd"
    """Two pictures of one run give their crowds' tallies different names."""
    restate: Callable[[Cloud[Rows]], tuple[Range, Array] | None] | None = None
    """The heights and kinds with which another `place`'s image can stand in during a recount."""

    @property
    def is_live(self) -> bool:
        return True

    @property
    def is_many(self) -> bool:
        return self.run.position > _MOST_SPECKS

    def newest(self, canvas: Canvas) -> Rows:
        """The attempts that have markers."""
        room = canvas.frame.box.width * canvas.frame.box.height / (_ROOM_EACH * canvas.px(1) ** 2)
        return self.run.recent(min(self.most, max(int(room), 80)))

    def draw(self, canvas: Canvas) -> None:
        rows, clock = self.newest(canvas), self.run.clock
        if self.run.position > len(rows) and canvas.is_fine:
            self._draw_finely(canvas, self.run.position - len(rows))
        elif self.run.position > len(rows):
            self._draw_cloud(canvas, len(rows) // 3 * (clock.playing and canvas.on_screen))
        x, y, kind = self.place(rows)
        falling = min(int(_FALL_SECONDS * clock.speed), len(x))
        falling *= bool(self.falls_from and canvas.on_screen and clock.is_watchable)
        landed, size = len(x) - falling, 10 if self.run.position <= _A_HANDFUL else 6.5
        for index, (shape, colour) in enumerate(self.kinds):
            chosen = np.flatnonzero(kind[:landed] == index)
            canvas.markers(x[chosen], y[chosen], shape, colour, size)
        if self.falls_from and falling:
            left = (1 - (np.arange(falling)[::-1] + clock.phase) / falling) ** 2
            top = np.minimum(self.falls_from(rows[landed:]), canvas.frame.y[1])
            canvas.markers(x[landed:], y[landed:] + left * (top - y[landed:]), "dot", "envelope", 5)

    def _draw_finely(self, canvas: Canvas, older: int) -> None:
        if self.is_many:
            canvas.image(self.stipple(canvas.frame, canvas.scale), canvas.frame.x, canvas.frame.y)
            return
        x, y, kind = self.place(self.run.rows(0, older))
        for index, (_, colour) in enumerate(self.kinds):
            canvas.markers(x[kind == index], y[kind == index], "dot", colour, 2)

    def stipple(self, frame: Frame, scale: float) -> Raster:
        """It is slow, so another thread may ask for it beforehand."""
        run, kept = self.run.apart(), _stipples.setdefault(self.run, {})
        count = min(run.position, _SOLID)

        def batches() -> Iterator[Points]:
            for start in range(0, count, BLOCK):
                checkpoint()
                yield self.place(run.rows(start, min(start + BLOCK, count)))
                run.forget_blocks()

        recipe = self.place, run.judge, count, frame, scale
        if self.tally not in kept or kept[self.tally][0] != recipe:
            colours = [colour for _, colour in self.kinds]
            kept[self.tally] = recipe, stippled(batches(), colours, frame, 0.4 * scale)
        return kept[self.tally][1]

    def _draw_cloud(self, canvas: Canvas, slack: int) -> None:
        make: Callable[..., Cloud[Rows]] = Cloud
        recipe = self.place, canvas.frame.at_rest, round(canvas.px(2)) or 1
        counting = self.run.counting(self.tally, make, recipe, _SOLID, wait=not canvas.on_screen)
        cloud, old, colours = counting.tally, counting.stand_in, [c for _, c in self.kinds]
        if old and old.place == self.place:
            cloud = old
        elif old and self.restate and (restated := self.restate(old)):
            canvas.image(old.shaded(colours, restated[1]), old.x, restated[0])
            return
        canvas.image(cloud.lately_shaded(colours, slack), cloud.x, cloud.y)


@dataclass(frozen=True)
class Hover(Element, Generic[Rows]):
    """A ring on the point under the pointer, with its attempt's number and words."""

    crowd: Crowd[Rows]
    describe: Callable[[Rows], str]

    @property
    def is_live(self) -> bool:
        return True

    def draw(self, canvas: Canvas) -> None:
        if canvas.pointer is None or not len(rows := self.crowd.newest(canvas)):
            return
        x, y, _ = self.crowd.place(rows)
        px, py = canvas.frame.pixels(x, y)
        distance = np.hypot(px - canvas.pointer[0], py - canvas.pointer[1])
        if distance[i := int(np.argmin(distance))] < canvas.px(9):
            number = self.crowd.run.position - len(x) + i + 1
            text = f"attempt {number:,}\n{self.describe(rows[i : i + 1])}"
            side = 1.1 if px[i] < canvas.frame.box.centre[0] else -1.1
            canvas.markers(x[i], y[i], "ring", "ink", 15)
            canvas.label(x[i], y[i], text, "ink", (side, 0), 13, bold=False)
