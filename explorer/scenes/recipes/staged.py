"""What the pages with a recipe share: it is typeset, told line by line, and drawn as stages."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from explorer.model.attempts import Algorithm
from explorer.model.clock import Moment
from explorer.model.playback import Run
from explorer.model.recipes import RecipesSetup
from explorer.model.recipes.stages import RecipeModel, Stage
from explorer.pictures.recipes.stages import is_settled, stage_cards
from explorer.scenes.page import Page
from explorer.widgets.cards import AttemptCard, FiguresCard, TextCard
from explorer.widgets.controls import Part, column, holding
from explorer.widgets.plot import Plot
from explorer.widgets.typeset import Typeset
from samplers import Trace

Model = TypeVar("Model", bound=RecipeModel[Trace], covariant=True)


class StagedPage(Page[RecipesSetup, Model]):
    model_type: Callable[[RecipesSetup], Model]

    def prepare(self, setup: RecipesSetup, thorough: bool) -> Model:
        return self.model_type(setup)

    def build_shared(self, stages: str, heights: Sequence[float]) -> list[Part]:
        """Returns the cards. `heights` are those of the typeset lines."""
        self.stages, self._typeset = (
            Plot(stages),
            [Typeset(height, "recipe formula") for height in heights],
        )
        self.written = holding(column(*self._typeset, spacing=0))
        self.attempt, self.figures, self.reason = (
            AttemptCard(),
            FiguresCard(),
            TextCard(title="Why"),
        )
        self.scaled: list[Stage[Trace]] = []
        """The stages over the ranges on show, which hold still while a slider moves."""
        self._told: Moment[Trace] | None = None
        return [self.attempt, self.figures, self.reason, None]

    def draw(self, fit: bool) -> None:
        model, run = self.model, self.model.run
        if run is self.scene.player.run and not fit:
            return
        self.play(run, fit)
        self.attempt.follow(run, Algorithm(model.lines, model.notes))
        self.figures.follow(model.figures)
        self.reason.words.setText(model.reason)
        for index, line in enumerate(self._typeset):
            latex = "".join(model.latex[index : index + 1]).replace(r"\sim", r"\; \sim \;")
            line.setVisible(bool(latex))
            line.display(latex, "" if index else "; ".join(model.lines))
        held = {} if fit else {stage.symbol: stage.span for stage in self.scaled}
        self.scaled = [
            s.fitted(run, held[s.symbol]) if held.get(s.symbol, s.span) != s.span else s
            for s in model.stages
        ]
        self._told, self._settled = None, False
        self._show_stages()

    def _show_stages(self) -> None:
        on_show = partial(self._on_show, self.model.run)
        self.stages.display(stage_cards(self.model, self.scaled, on_show, self._settled))

    def show_frame(self) -> None:
        if self.made_from and is_settled(self.model.run, self.scaled) != self._settled:
            self._settled = not self._settled
            self._show_stages()
        super().show_frame()

    def show_figures(self) -> None:
        super().show_figures()
        self._told = self.model.run.moment() if self.made_from else None

    def _on_show(self, run: Run[Trace]) -> Moment[Trace] | None:
        """While attempts fly by, it is the one in the card, which stays long enough to be read."""
        is_flying = run is self.model.run and run.clock.playing and not run.clock.acting
        return self._told if is_flying else run.moment()

    def main_number(
        self, name: str, nudge: Callable[[int], object], scale: Callable[[float], object]
    ) -> None:
        self.bind.pair((f"Raise {name}", f"Lower {name}"), "Up Down", nudge)
        self.bind.pair((f"Double {name}", f"Halve {name}"), "] [", lambda way: scale(2.0**way))
