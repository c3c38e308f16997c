"""The points on a stage: the newest as markers, and all of them as one image."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PySide6.QtGui import QImage

from explorer.model.playback import Clock, Follower, Run
from explorer.model.tallies import Cloud, Range
from explorer.widgets.canvas import Canvas
from explorer.widgets.plot import Plot
from explorer.widgets.theme import theme
from samplers.numbers import Array

MARKERS = 700
CLOUD_LIMIT = 2**22
"""By this many points the image is solid, so later ones are shown only as markers."""
_SHADES = 32
_ROOM_EACH = 280
_FALL_SECONDS = 0.3

Place = Callable[[Any], tuple[Array, Array, Array]]
"""Rows of a trace -> x, y and the index of each point's style."""


class PointLayer:
    def __init__(self, plot: Plot, styles: Sequence[tuple[str, str]]) -> None:
        """`styles` holds a (shape, colour) for each kind of point."""
        self._plot, self._styles = plot, styles
        self._run: Run | None = None
        self._showings = 0
        self.markers = MARKERS
        """The most that are drawn; a small stage has fewer."""
        self._shown: tuple[Follower, Any] | None = None
        self._coming: tuple[Follower, Any] | None = None
        self._image: tuple[Any, QImage, int] | None = None
        self.adapt: Callable[[Cloud, Any], tuple[Range, Array]] = lambda cloud, tag: (
            cloud.y,
            cloud.kinds,
        )
        """The height range and kinds with which to show an image that is out of date."""

    def show(self, run: Run, place: Place, tag: Any = None, keep: bool = False) -> None:
        """Count the points again. With `keep`, the old image stands in until that is done."""
        frame, cell = self._plot.frame, theme.px(2)
        shape = max(int(frame.rect.height() // cell), 1), max(int(frame.rect.width() // cell), 1)
        self._run, self._place = run, place
        self._showings += 1
        cloud = Cloud(frame.x, frame.y, shape, place)
        self._coming = run.follow(self._plot.accessibleName(), cloud, CLOUD_LIMIT), tag
        if not keep or self._shown is None:
            self._shown = self._coming

    def draw(
        self, canvas: Canvas, clock: Clock, from_height: Callable[[Any], Array] | None = None
    ) -> None:
        """With `from_height`, fresh points are seen falling from there to their places."""
        run = self._run
        if run is None or self._coming is None:
            return
        if not run.is_behind(self._coming[0]):
            self._shown = self._coming
        if run.position > self._count(canvas):
            self._draw_cloud(canvas, self._count(canvas) // 3 * clock.playing)
        rows = run.recent(self._count(canvas))
        x, y, kind = self._place(rows)
        falling = 0
        if (
            from_height
            and clock.playing
            and not clock.acting
            and clock.speed < 1000
            and not theme.calm
        ):
            falling = min(int(_FALL_SECONDS * clock.speed), len(x))
        landed = len(x) - falling
        for index, (shape, colour) in enumerate(self._styles):
            chosen = np.flatnonzero(kind[:landed] == index)
            canvas.markers(x[chosen], y[chosen], shape, colour)
        if from_height and falling:
            left = (1 - (np.arange(falling)[::-1] + clock.phase) / falling) ** 2
            top = np.minimum(from_height(rows[landed:]), canvas.y[1])
            canvas.markers(x[landed:], y[landed:] + left * (top - y[landed:]), "dot", "envelope", 5)

    def _count(self, canvas: Canvas) -> int:
        room = canvas.rect.width() * canvas.rect.height() / (_ROOM_EACH * theme.stroke**2)
        return min(self.markers, max(int(room), 80))

    def _draw_cloud(self, canvas: Canvas, slack: int) -> None:
        """The image may lag by `slack` points, which the markers cover, or by a hundredth."""
        assert self._shown
        follower, tag = self._shown
        cloud = follower.tally
        span, kinds = (
            (cloud.y, cloud.kinds) if self._shown is self._coming else self.adapt(cloud, tag)
        )
        key, lag = (cloud, theme.colours, self._showings), slack and max(slack, cloud.total // 100)
        if self._image is None or key != self._image[0] or cloud.total - self._image[2] > lag:
            self._image = key, self._painted(cloud, kinds), cloud.total
        canvas.image(self._image[1], cloud.x, span)

    def _painted(self, cloud: Cloud, kinds: Array) -> QImage:
        """A lone point is clearly seen; in a crowd, the shade shows the count beside the mean."""
        crowd = max(cloud.total / max(int(np.count_nonzero(cloud.counts)), 1), 1.0)
        step = max(int(crowd / 10), 1)
        levels = np.minimum(
            -(-cloud.counts.view(np.int16) // step) if step > 1 else cloud.counts, _SHADES - 1
        )
        alphas = np.minimum(
            np.arange(_SHADES) * step / crowd * (0.55 if crowd < 1.5 else 0.36), 0.7
        )
        cells = np.ascontiguousarray((levels.astype(np.uint8) + kinds * np.uint8(_SHADES))[::-1])
        image = QImage(
            cells.data,
            cells.shape[1],
            cells.shape[0],
            cells.shape[1],
            QImage.Format.Format_Indexed8,
        )
        colours = [theme.colour(colour).rgb() & 0xFFFFFF for _, colour in self._styles]
        image.setColorTable([rgb | int(255 * alpha) << 24 for rgb in colours for alpha in alphas])
        return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)

    def draw_hover(self, canvas: Canvas, describe: Callable[[Any, int], str]) -> None:
        """Ring the recent point under the pointer, and show `describe(row, its number)`."""
        pointer, run = self._plot.pointer, self._run
        if pointer is None or run is None or not run.position:
            return
        rows = run.recent(self._count(canvas))
        x, y, _ = self._place(rows)
        px, py = canvas.pixels(x, y)
        distance = np.hypot(px - pointer.x(), py - pointer.y())
        if distance[i := int(np.argmin(distance))] < theme.px(9):
            canvas.marker(x[i], y[i], "ring", "ink", 15)
            text = describe(rows[i : i + 1], run.position - len(x) + i + 1)
            canvas.label(
                x[i],
                y[i],
                text,
                "ink",
                (1.1 if px[i] < canvas.rect.center().x() else -1.1, 0),
                13,
                False,
            )
