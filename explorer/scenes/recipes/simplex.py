"""Multinomial counts and Dirichlet shares, on their triangle and one coordinate at a time."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QGridLayout

from explorer.model.playback import Rows
from explorer.model.recipes import MOST_PARTS, RecipesSetup
from explorer.model.recipes.simplex import DirichletModel, MultinomialModel, SimplexModel
from explorer.model.recipes.stages import SUBSCRIPTS
from explorer.model.setups import Number
from explorer.pictures.recipes.triangle import triangle
from explorer.scenes.page import Parts
from explorer.scenes.recipes.staged import StagedPage
from explorer.widgets.controls import Controls, Part, column, row
from explorer.widgets.plot import Plot
from samplers.methods import DirichletTrace, VectorTrace

_TRIALS = Number("trials", "trials")


class _SimplexPage(StagedPage[SimplexModel[Rows]]):
    key_figures = ("mean x₁", "sd x₁", "correlation")
    letter: str
    field: str
    span: tuple[float, float]
    """Of each part's slider, which is logarithmic unless it starts at 0."""

    def build(self) -> Parts:
        bind, grid = self.bind, QGridLayout()
        self.triangle = Plot("The draws on their triangle")
        cards = self.build_shared("Each part of the draws", (2.0, 1.7))
        self.fewer = bind.button("Fewer", "One part fewer", "-", partial(self._add_part, -1))
        self.more = bind.button("More parts", "One part more", "+ =", partial(self._add_part, 1))
        numbers = [Number(self.letter + s, self.field, i) for i, s in enumerate(SUBSCRIPTS)]
        self.sliders = [bind.slider(number, self.span, self.span[0] > 0) for number in numbers]
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(4)
        for index, slider in enumerate(self.sliders):
            grid.addWidget(slider, index // 3, index % 3)
        bind.on_show(self._show_parts)
        counts = column(row(None, self.fewer, self.more, spacing=2), *self.controls(), None)
        top = row((self.written, 2), (Controls((counts, 1)), 1), spacing=14)
        plots = row((self.triangle, 11), (self.stages, 9))
        return Parts(
            [None], [top, Controls((grid, 1)), (plots, 1)], cards, {"each part": self.stages}
        )

    def controls(self) -> list[Part]:
        raise NotImplementedError

    def _add_part(self, change: int) -> None:
        values = getattr(self.setup, self.field)
        count = min(max(len(values) + change, 2), MOST_PARTS)
        self.scene.change(**{self.field: (*values, 2.0, 2.0)[:count]})

    def _show_parts(self, setup: RecipesSetup) -> None:
        count = len(getattr(setup, self.field))
        for index, slider in enumerate(self.sliders):
            slider.setVisible(index < count)
        self.fewer.setEnabled(count > 2)
        self.more.setEnabled(count < MOST_PARTS)

    def draw(self, fit: bool) -> None:
        super().draw(fit)
        self.triangle.display(triangle(self.model))


class MultinomialPage(_SimplexPage[VectorTrace]):
    title, model_type = "Multinomial", MultinomialModel
    letter, field, span = "w", "weights", (0, 10)

    def controls(self) -> list[Part]:
        self.main_number(
            "the trials",
            lambda way: self.bind.set(_TRIALS, self.setup.trials + way),
            lambda factor: self.bind.set(_TRIALS, self.setup.trials * factor),
        )
        return [self.bind.slider(_TRIALS, (1, 200), logarithmic=True)]


class DirichletPage(_SimplexPage[DirichletTrace]):
    title, model_type = "Dirichlet", DirichletModel
    letter, field, span = "α", "alpha", (0.1, 50)

    def controls(self) -> list[Part]:
        self.main_number(
            "every α",
            lambda way: self.scene.slide(alpha=self._scaled(1.15**way)),
            lambda factor: self.scene.change(alpha=self._scaled(factor)),
        )
        return []

    def _scaled(self, factor: float) -> tuple[float, ...]:
        least, most = Number("α", "alpha").limits(self.setup)[1]
        return tuple(min(max(float(f"{a * factor:.3g}"), least), most) for a in self.setup.alpha)
