"""Multinomial counts and Dirichlet shares, on their triangle and one coordinate at a time."""

from __future__ import annotations

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGridLayout

from explorer.model.playback import Follower, Run
from explorer.model.recipes import MOST_PARTS, RecipesSetup
from explorer.model.stories.base import SUBSCRIPTS
from explorer.model.stories.vectors import LatticeCounts, SimplexStory, vector
from explorer.scenes.base import Scene
from explorer.scenes.recipes.page import Moment, Number, Page, Written
from explorer.scenes.recipes.plane import CloudPlot
from explorer.scenes.recipes.stages import StagesPlot
from explorer.theme import theme
from explorer.widgets.canvas import Canvas, draw_marker
from explorer.widgets.controls import Button, Slider, column, row
from samplers.diagnostics.vectors import CORNERS, in_three, on_triangle
from samplers.numbers import Array

_WINDOW = (-0.08, 1.08), (-0.12, 1.0)
_TRIALS = Number("trials", "trials")


def _level(corner: int, share: float) -> tuple[Array, Array]:
    """The line across the triangle on which one part has this share."""
    return on_triangle(np.roll([[share, 1 - share, 0], [share, 0, 1 - share]], corner, axis=1))


def _place(rows: Any) -> tuple[Array, Array, Array]:
    return *on_triangle(rows.x), np.zeros(len(rows), dtype=np.uint8)


class SimplexPage(Page):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self.story: SimplexStory | None = None
        self.moment: Moment | None = None
        self.lattice: Follower | None = None
        self.triangle = CloudPlot("The draws on their triangle", scene.clock)
        self.triangle.y_axis.hide()
        self.triangle.x_axis.hide()
        self.triangle.add_layer(self._draw_triangle, still=True)
        self.triangle.add_layer(self._draw_draws)
        self.triangle.add_layer(self._draw_exact, still=True)
        self.triangle.add_layer(self._draw_moment)
        self.stages, self.written = StagesPlot("Each part of the draws"), Written([2.0, 1.7])
        self.fewer = Button("Fewer", lambda: self.add_part(-1), "One part fewer (-)")
        self.more = Button("More parts", lambda: self.add_part(1), "One part more (+)")
        self.trials = self.slider(_TRIALS, (1, 200), logarithmic=True, whole=True)
        self.parts = {
            "weights": self._part_sliders("w", "weights", (0, 10), False),
            "alpha": self._part_sliders("α", "alpha", (0.1, 50), True),
        }
        grid = QGridLayout()
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(4)
        for sliders in self.parts.values():  # only one set is ever on show
            for index, slider in enumerate(sliders):
                grid.addWidget(slider, index // 3, index % 3)
        counts = scene.controls(
            (column(row(None, self.fewer, self.more, spacing=2), self.trials, None), 1)
        )
        top = row((self.written, 2), (counts, 1), spacing=14)
        plots = row((self.triangle, 11), (self.stages, 9))
        self.setLayout(column(top, scene.controls((grid, 1)), self.message, (plots, 1)))

    def _part_sliders(
        self, letter: str, field: str, span: tuple[float, float], log: bool
    ) -> list[Slider]:
        numbers = [Number(letter + s, field, i) for i, s in enumerate(SUBSCRIPTS)]
        return [self.slider(number, span, logarithmic=log) for number in numbers]

    @property
    def _field(self) -> str:
        return "alpha" if self.scene.setup.mode == "dirichlet" else "weights"

    def add_part(self, change: int) -> None:
        values = getattr(self.scene.setup, self._field)
        count = min(max(len(values) + change, 2), MOST_PARTS)
        self.scene.change(**{self._field: (*values, 2.0, 2.0)[:count]})

    def nudge(self, direction: int) -> None:
        self._turn(1.15**direction, direction)

    def scale(self, factor: float) -> None:
        self._turn(factor, 0)

    def _turn(self, factor: float, step: int) -> None:
        """The trials, or all the shapes together."""
        setup = self.scene.setup
        if setup.mode == "multinomial":
            self.scene.change(
                **_TRIALS.set_to(setup.trials + step if step else setup.trials * factor, setup)
            )
            return
        shapes = [
            Number("α", "alpha", 0).set_to(float(f"{shape * factor:.3g}"), setup)["alpha"][0]
            for shape in setup.alpha
        ]
        (self.slide if step else self.scene.change)(alpha=tuple(shapes))

    def show_controls(self, setup: RecipesSetup) -> None:
        super().show_controls(setup)
        count = len(getattr(setup, self._field))
        for field, sliders in self.parts.items():
            for index, slider in enumerate(sliders):
                slider.setVisible(field == self._field and index < count)
        self.trials.setVisible(setup.mode == "multinomial")
        self.fewer.setEnabled(count > 2)
        self.more.setEnabled(count < MOST_PARTS)

    def show_story(self, story: SimplexStory, run: Run, fresh: bool) -> None:
        self.story, self.moment = story, None
        self.written.display(story.latex, story.lines)
        self.stages.count(run, story.stages)
        self.lattice = story.lattice and run.follow(
            "lattice", LatticeCounts(story.lattice[0].max())
        )
        self.triangle.show_points(run, None if story.lattice else _place, _WINDOW)

    def show_moment(self, moment: Moment | None) -> None:
        self.moment = self.stages.moment = moment

    def next_frame(self) -> None:
        self.triangle.next_frame()
        self.stages.next_frame()

    def _draw_triangle(self, canvas: Canvas) -> None:
        if self.story is None:
            return
        for corner in range(3):
            for share in (0.2, 0.4, 0.6, 0.8):
                canvas.line(*_level(corner, share), "rule", 1)
        canvas.line(*on_triangle(np.eye(3)[[0, 1, 2, 0]]), "muted", 2)
        sides = (0.6, -1.3), (-0.6, -1.3), (0, 1.3)
        for (x, y), name, side in zip(CORNERS, self.story.corners, sides, strict=True):
            if name:
                canvas.label(x, y, f"all in {name}", "ink", side, 14)

    def _sizes(self, canvas: Canvas, chances: Array) -> Array:
        """Areas go as chances, and the likeliest point nearly touches its neighbours."""
        assert self.story and self.story.lattice
        counts, exact = self.story.lattice
        apart = (canvas.pixel(1, 0) - canvas.pixel(0, 0)).x() / counts.max() / theme.scale
        return min(0.85 * apart, 40) * np.sqrt(np.minimum(chances / exact.max(), 2))

    def _draw_draws(self, canvas: Canvas) -> None:
        self.triangle.draw_points(canvas)
        if self.story and self.story.lattice and self.lattice:
            points = self.story.lattice[0]
            counts = self.lattice.tally.counts[points[:, 0], points[:, 1]]
            sizes = self._sizes(canvas, counts[counts > 0] / counts.sum())
            x, y = canvas.pixels(*on_triangle(points[counts > 0]))
            canvas.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            pale = theme.colour("accepted", 0.55)  # like the bars, so that the rings show
            for across, up, size in zip(x.tolist(), y.tolist(), sizes.tolist(), strict=True):
                draw_marker(canvas.painter, QPointF(across, up), "dot", pale, max(size, 2.5))

    def _draw_exact(self, canvas: Canvas) -> None:
        if (story := self.story) is None:
            return
        canvas.caption("● draws", "accepted", right=False)
        if story.lattice:
            points, chances = story.lattice
            for x, y, size in zip(*on_triangle(points), self._sizes(canvas, chances), strict=True):
                if size > 3:
                    canvas.marker(x, y, "ring", "target", size)
            canvas.caption("○ exact chances", "target", right=False)
        elif len(story.contours):
            x0, y0, x1, y1 = story.contours.T
            canvas.segments(x0, y0, x1, y1, "target", 2)
            canvas.caption("━ exact contours", "target", right=False)

    def _draw_moment(self, canvas: Canvas) -> None:
        story, moment, clock = self.story, self.moment, self.scene.clock
        if story is None or moment is None or (clock.playing and not clock.acting):
            return
        parts = moment.row.x[0]
        results = [stage for stage in story.stages if stage.is_result]
        for corner, share in enumerate(in_three(parts)[:2] / parts.sum()):
            if moment.shows(results[corner].line):
                canvas.line(*_level(corner, share), "envelope", 2, dashed=True)
        if moment.shows(results[-1].line):
            x, y = map(float, on_triangle(parts))
            canvas.marker(x, y, "diamond", "ink", 11)
            canvas.label(x, y, vector(parts), "ink", (0, 1.4), 13)
