"""A named family's recipe: its stages from uniforms to result, over the histogram of the draws."""

from __future__ import annotations

from functools import partial

from explorer.model.playback import Run
from explorer.model.recipes import RecipesSetup
from explorer.model.stories.chain import ChainStory
from explorer.scenes.base import Scene
from explorer.scenes.recipes.page import Moment, Page, Written
from explorer.scenes.recipes.stages import StagesPlot
from explorer.widgets.controls import Button, Toggle, column, label, row
from explorer.widgets.formula_box import FormulaBox
from explorer.widgets.histogram import HistogramPlot
from samplers.methods import RECIPES

_BINS = 60


class _FamilyBox(FormulaBox):
    """Its sliders stop at whole numbers for a recipe that needs them."""

    whole: tuple[str, ...] = ()

    def _turn(self, name: str, sliding: bool, value: float) -> None:
        super()._turn(
            name, sliding, max(round(value), 1) if sliding and name in self.whole else value
        )

    def shift(self, direction: int = 0, factor: float = 1) -> None:
        """Nudge or scale the first parameter, as far as its kind allows."""
        for knob in list(self._knobs.values())[:1]:
            whole = knob.kind in ("count", "integer") or knob.name in self.whole
            step = (
                1 if whole else 0.05 if knob.kind == "probability" else 0.1 * (abs(knob.value) or 1)
            )
            value = knob.value * factor + direction * (
                max(step, 0.5) if knob.kind == "real" else step
            )
            if knob.kind == "probability":
                value = min(max(value, 0), 1)
            elif whole:
                value = round(value) if knob.kind == "integer" else max(round(value), 1)
            self._turn(knob.name, factor == 1, value if whole else float(f"{value:.4g}"))


class ChainPage(Page):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self.story: ChainStory | None = None
        self.target = scene.boxes["target"] = _FamilyBox("f", "target", "Target")
        self.target.edit.setPlaceholderText("a family, such as gamma(2.5, 1)")
        self.target.entered.connect(lambda text: scene.enter("target", text))
        self.target.slid.connect(lambda text: self.slide(target=text))
        self.recipes: list[Button] = [
            Toggle("", partial(self._choose, i), "Choose the recipe (M)")
            for i in range(max(map(len, RECIPES.values())))
        ]
        self.written, self.note = Written(), label(role="muted", wrap=True)
        self.stages = StagesPlot("The stages of the recipe")
        self.histogram = HistogramPlot("Histogram of the recipe's draws")
        self.histogram.title, self.histogram.curve_name = "draws", "f"
        self.histogram.moved.connect(self._count)
        self._run: Run | None = None
        recipe = column(
            scene.controls(*self.recipes, None, spacing=2), self.written, None, spacing=2
        )
        top = row((self.target, 5), (recipe, 6), spacing=22)
        self._rows = column(top, self.message, self.note, (self.stages, 8), (self.histogram, 5))
        self.setLayout(self._rows)

    def _choose(self, index: int) -> None:
        if self.story:
            self.scene.change(recipe=self.story.choices[index])
            self.show_controls(self.scene.setup)

    def next_choice(self) -> None:
        if self.story:
            names, asked = self.story.choices, self.scene.setup.recipe
            self._choose(names.index(asked if asked in names else self.story.recipe.name) - 1)

    def nudge(self, direction: int) -> None:
        self.target.shift(direction=direction)

    def scale(self, factor: float) -> None:
        self.target.shift(factor=factor)

    def show_controls(self, setup: RecipesSetup) -> None:
        methods = RECIPES[self.story.recipe.target._name] if self.story else {}
        for button, (name, method) in zip(self.recipes, methods.items(), strict=False):
            button.setText(method.title)
            button.setChecked(self.story is not None and name == self.story.recipe.name)
        for index, button in enumerate(self.recipes):
            button.setVisible(index < len(methods))
        self.target.whole = methods[setup.recipe].whole if setup.recipe in methods else ()

    def show_story(self, story: ChainStory, run: Run, fresh: bool) -> None:
        self.story, self._run = story, run
        self.written.display(story.latex, story.lines)
        self.note.setText(story.note)
        self.note.setVisible(bool(story.note))
        one_row = not any(stage.place[1] for stage in story.stages)
        self._rows.setStretchFactor(self.stages, 4 if one_row else 8)
        self.stages.count(run, story.stages)
        if fresh:
            self.histogram.look_at(story.span)
        self._count()
        if fresh:
            self.histogram.fit_height()

    def _count(self) -> None:
        if self.story and self._run:
            self.histogram.count(self._run, self.story.recipe.target, _BINS)
            self.scene.touch()

    def show_moment(self, moment: Moment | None) -> None:
        self.stages.moment = moment

    def next_frame(self) -> None:
        self.stages.next_frame()
        self.histogram.next_frame()
