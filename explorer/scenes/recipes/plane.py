"""Two planes side by side, with the same points and grid before and after a map."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QTimer

from explorer.model.playback import Clock, Run
from explorer.model.recipes import RecipesSetup
from explorer.model.stories.planes import PlaneStory, ShearStory, Window
from explorer.model.stories.vectors import vector
from explorer.scenes.base import Scene
from explorer.scenes.recipes.page import Moment, Number, Page, Written
from explorer.scenes.recipes.stages import StagesPlot
from explorer.theme import theme
from explorer.widgets.canvas import Canvas
from explorer.widgets.controls import Button, column, row
from explorer.widgets.plot import Plot
from explorer.widgets.points import Bookmark, PointLayer
from samplers.numbers import Array

_STYLES = (("dot", "accepted"), ("triangle", "extra"), ("cross", "rejected"))
_COVARIANCE = Number("Σ₁₂", "covariance")
_SHEAR = Number("shear", "shear")
_SHEAR_SECONDS = 1.6


class CloudPlot(Plot):
    """Points in a plane, at the same scale across and up."""

    def __init__(self, name: str, clock: Clock) -> None:
        super().__init__(name, margin=38)
        self.points, self._clock = PointLayer(self, _STYLES), clock
        self.points.markers = 400
        self._window: Window = (0, 1), (0, 1)
        self._shown: tuple[Run, Bookmark] | None = None
        self._fitting = False
        self.moved.connect(self._fit)

    def show_points(self, run: Run, place: Bookmark | None, window: Window | None) -> None:
        """Without a `window`, the axes hold still."""
        self._shown, self._window = (run, place) if place else None, window or self._window
        self._fit()
        self.redraw()

    def _fit(self) -> None:
        if self._fitting:
            return
        self._fitting = True
        sides = max(self.frame.rect.width(), 1), max(self.frame.rect.height(), 1)
        unit = max((b - a) / side for (a, b), side in zip(self._window, sides, strict=True))
        x, y = (
            ((a + b - unit * side) / 2, (a + b + unit * side) / 2)
            for (a, b), side in zip(self._window, sides, strict=True)
        )
        self.look_at(x, y)
        self._fitting = False
        if self._shown:
            self.points.show(*self._shown)

    def draw_points(self, canvas: Canvas) -> None:
        if self._shown:
            self.points.draw(canvas, self._clock)


def _draw_grid(canvas: Canvas, curves: Sequence[Array], colour: str, width: float) -> None:
    """In short pieces, because a long line that leaves the frame would be bent at its edge."""
    for curve in curves:
        steps = np.linspace(0, len(curve) - 1, (len(curve) - 1) * (1 + 160 // len(curve)) + 1)
        x, y = (np.interp(steps, np.arange(len(curve)), values) for values in curve.T)
        canvas.line(x, y, colour, width)


class PlanePage(Page):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self.story: PlaneStory | None = None
        self.moment: Moment | None = None
        self._share = 1.0
        self._pointer: QPointF | None = None
        self.before = CloudPlot("Points before the map", scene.clock)
        self.after = CloudPlot("Points after the map", scene.clock)
        self.stages, self.written = StagesPlot("Each coordinate, before and after"), Written([3.1])
        for plot, curves, marks in (
            (self.before, self._draw_source_grid, self._draw_source_marks),
            (self.after, self._draw_image_grid, self._draw_image_marks),
        ):
            plot.add_layer(plot.draw_points)
            plot.add_layer(curves, still=True)
            plot.add_layer(marks)
        self._make_controls()
        planes = row((self.before, 1), (self.after, 1))
        top = row((self.written, 4), (self.message, 5))
        parts = top, self.shear_controls, (planes, 10), (self.stages, 4)
        self.setLayout(column(*parts, spacing=2))

    def _make_controls(self) -> None:
        means = [self.slider(Number(f"μ{s}", "mean", i), (-3, 3)) for i, s in enumerate("₁₂")]
        variances = [
            self.slider(Number(f"Σ{s}{s}", "variances", i), (0, 4)) for i, s in enumerate("₁₂")
        ]
        self.replay = Button("Shear it", self.start, "Watch the cloud being sheared (S)")
        self._shearing = QTimer(self, interval=33)
        self._shearing.timeout.connect(self._shear_on)
        upper = row(*((s, 1) for s in (*variances, self.slider(_COVARIANCE, (-3, 3)))), spacing=14)
        lower = row(
            *((s, 1) for s in means),
            (row((self.slider(_SHEAR, (0, 1)), 1), self.replay), 1),
            spacing=14,
        )
        self.shear_controls = self.scene.controls((column(upper, lower, spacing=4), 1))

    def slide(self, **fields: Any) -> None:
        self._shearing.stop()
        (self.scene.change if "shear" in fields else super().slide)(**fields)

    def start(self) -> None:
        if self.scene.setup.mode == "shear":
            self.scene.change(shear=float(theme.reduced_motion and self.scene.setup.shear < 1))
            self._began = time.perf_counter()
            if not theme.reduced_motion:
                self._shearing.start()

    def _shear_on(self) -> None:
        share = min(round((time.perf_counter() - self._began) / _SHEAR_SECONDS, 2), 1.0)
        self.scene.change(shear=share)
        if share == 1:
            self._shearing.stop()

    def stop(self) -> None:
        self._shearing.stop()

    def nudge(self, direction: int) -> None:
        """The covariance, as far as a correlation of ±1."""
        setup = self.scene.setup
        if setup.mode == "shear" and isinstance(self.story, ShearStory):
            self.slide(covariance=self.story.nudged_covariance(setup.covariance, direction))

    def scale(self, factor: float) -> None:
        if (setup := self.scene.setup).mode == "shear":
            self.slide(**_COVARIANCE.set_to(setup.covariance * factor, setup))

    def show_controls(self, setup: RecipesSetup) -> None:
        super().show_controls(setup)
        self.shear_controls.setVisible(setup.mode == "shear")
        share = setup.shear if isinstance(self.story, ShearStory) else 1.0
        if share != self._share:
            self._share = share
            self._show_image(None)

    def show_story(self, story: PlaneStory, run: Run, fresh: bool) -> None:
        self.story, self._run, self.moment = story, run, None
        self._share = self.scene.setup.shear if isinstance(story, ShearStory) else 1.0
        self.written.display(story.latex, story.lines)
        self.stages.count(run, story.stages)
        self.before.show_points(run, self._placing(story.source), story.windows[0])
        self._show_image(story.windows[1] if fresh else None)

    def _placing(self, points: Callable[[Any], Array]) -> Bookmark:
        assert self.story
        kinds = self.story.kinds

        def place(rows: Any) -> tuple[Array, Array, Array]:
            x, y = points(rows).T
            return x, y, kinds(rows)

        return place

    def _show_image(self, window: Window | None) -> None:
        if story := self.story:
            share = self._share
            place = self._placing(lambda rows: story.image(story.source(rows), share))
            self.after.show_points(self._run, place, window)

    def show_moment(self, moment: Moment | None) -> None:
        self.moment = self.stages.moment = moment

    def next_frame(self) -> None:
        for plot in (self.before, self.after, self.stages):
            plot.next_frame()

    def _draw_source_grid(self, canvas: Canvas) -> None:
        if story := self.story:
            _draw_grid(canvas, story.grid, "target", 1.3)
            _draw_grid(canvas, story.border, "target", 2.2)
            canvas.caption(story.titles[0], "ink", right=False)

    def _draw_image_grid(self, canvas: Canvas) -> None:
        if story := self.story:
            _draw_grid(canvas, [story.image(c, self._share) for c in story.grid], "target", 1.3)
            if isinstance(story, ShearStory):
                _draw_grid(
                    canvas, [story.image(c, self._share) for c in story.border], "target", 2.2
                )
            title = story.titles[1] if self._share == 1 else f"{self._share:.0%} of the way"
            canvas.caption(title, "ink", right=False)

    def _followed(self) -> tuple[Array, bool] | None:
        """The source point to ring in both planes, and whether it is the pointer's."""
        pointer, clock = self.before.pointer, self.scene.clock
        if pointer is not None and self.before.frame.rect.contains(pointer):
            return np.array([self.before.frame.data(pointer)]), True
        if self.story and self.moment and (clock.acting or not clock.playing):
            return self.story.source(self.moment.row), False
        return None

    def _draw_source_marks(self, canvas: Canvas) -> None:
        followed = self._followed()
        if followed and self.story:
            _ring(canvas, followed[0][0], self.story.source_letter)
        if self.before.pointer != self._pointer:
            self._pointer = self.before.pointer
            self.after.next_frame()

    def _draw_image_marks(self, canvas: Canvas) -> None:
        story, moment, followed = self.story, self.moment, self._followed()
        if story is None or followed is None:
            return
        source, pointed = followed
        if not np.isfinite(end := story.image(source, self._share)[0]).all():
            return
        if not pointed and moment and moment.lit is not None and self._share == 1:
            if len(way := story.way(source[0], moment.lit, moment.progress)):
                canvas.line(way[:, 0], way[:, 1], "envelope", 3)
                canvas.marker(way[-1, 0], way[-1, 1], "dot", "envelope", 12)
            if moment.lit < len(story.lines) - 1 or moment.progress < 1:
                return
        _ring(canvas, end, story.letter if self._share == 1 else "")


def _ring(canvas: Canvas, point: Array, letter: str) -> None:
    x, y = map(float, point)
    if math.isfinite(x + y):
        canvas.marker(x, y, "ring", "ink", 16)
        if letter:
            canvas.label(x, y, f"{letter} = {vector(point)}", "ink", (0, 1.4), 13)
