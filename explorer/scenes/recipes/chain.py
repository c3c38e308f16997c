"""A named family's recipe: its stages from uniforms to result, over the histogram of the draws."""

from __future__ import annotations

from functools import partial

from explorer.model.recipes.chain import ChainModel
from explorer.pictures.histogram import histogram
from explorer.scenes.bindings import cycled
from explorer.scenes.page import Parts
from explorer.scenes.recipes.staged import StagedPage
from explorer.widgets.controls import Controls, Toggle, column, label, row
from explorer.widgets.formula_box import FormulaBox
from explorer.widgets.overhang import Overhang
from explorer.widgets.plot import Plot
from samplers.methods import RECIPES


class _FamilyBox(FormulaBox):
    """Its sliders stop at whole numbers for a recipe that needs them."""

    whole: tuple[str, ...] = ()

    def turn(self, name: str, sliding: bool, value: float) -> None:
        is_whole = sliding and name in self.whole
        super().turn(name, sliding, max(round(value), 1) if is_whole else value)

    def shift(self, way: int, factor: float = 1) -> None:
        """Nudge or scale the first parameter, as far as its kind allows."""
        for knob in list(self.knobs.values())[:1]:
            value, tenth = knob.value * factor, 0.1 * (abs(knob.value) or 1)
            if knob.kind == "probability":
                value = min(max(float(f"{value + 0.05 * way:.4g}"), 0), 1)
            elif knob.kind == "integer":
                value = round(value + way)
            elif knob.kind == "count" or knob.name in self.whole:
                value = max(round(value + way), 1)
            else:
                value = float(f"{value + way * max(tenth, 0.5 * (knob.kind == 'real')):.4g}")
            self.turn(knob.name, factor == 1, value)


class ChainPage(StagedPage[ChainModel]):
    title, model_type = "Chain", ChainModel
    key_figures = ("uniforms/draw", "accepted", "χ² fit to f", "mean")

    def build(self) -> Parts:
        cards = self.build_shared("The stages of the recipe", (2.3, 2.0))
        self.target = _FamilyBox("f", "target", "Target", hint="a family, such as gamma(2.5, 1)")
        self.bind.formula("target", self.target, "F")
        self.main_number("the first parameter", self.target.shift, partial(self.target.shift, 0))
        tip = self.bind.action("Next recipe", "M", self.with_model(self._next_recipe))
        most = max(map(len, RECIPES.values()))
        self.recipes = [Toggle("", partial(self._choose, i), tip) for i in range(most)]
        self.note = self.reason.must_read = label(role="muted", wrap=True)
        self.reason.rows.addWidget(self.note)
        self.histogram = Plot("Histogram of the recipe's draws", zoomable=True)
        for unused in (*self.recipes, self.note):
            unused.hide()
        for button in self.recipes:
            button.setProperty("role", "compact")
        recipe = row(Controls(column(*self.recipes, None, spacing=2)), (self.written, 1))
        top = row((self.target, 5), (Overhang(recipe, height=74), 6), spacing=22)
        self._plots = column((self.stages, 8), (self.histogram, 5))
        return Parts(
            [None],
            [top, (self._plots, 1)],
            cards,
            optional={"histogram": self.histogram},
        )

    def _choose(self, index: int) -> None:
        self.scene.change(recipe=[*self.model.working.choices][index])

    def _next_recipe(self) -> None:
        names, asked = [*self.model.working.choices], self.setup.recipe or ""
        self.scene.change(recipe=cycled(names, asked if asked in names else self.model.recipe.name))

    def draw(self, fit: bool) -> None:
        super().draw(fit)
        model, choices, asked = self.model, self.model.working.choices, self.setup.recipe
        for index, button in enumerate(self.recipes):
            button.setVisible(index < len(choices))
        for button, (name, method) in zip(self.recipes, choices.items(), strict=False):
            button.setText(method.title)
            button.setChecked(name == model.recipe.name)
        self.target.whole = choices[asked].whole if asked in choices else ()
        self.note.setText(model.note)
        self.note.setVisible(bool(model.note))
        self._plots.setStretch(0, 13 if any(stage.place[1] for stage in model.stages) else 8)
        drawn = histogram(model.run, model.recipe.target, model.span, 60, words="draws", curve="f")
        self.histogram.display(drawn, fit)
