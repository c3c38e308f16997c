"""Each distribution from uniforms by its textbook recipe, and a game that shows why to simulate."""

from __future__ import annotations

from dataclasses import fields, replace
from functools import partial
from typing import Any

from explorer.model import recipes
from explorer.model.inputs import FieldError
from explorer.model.playback import Follower, Run, snapshot
from explorer.model.recipes import MODES, RecipesSetup
from explorer.model.stories.base import Remark, Story, with_steps_apart
from explorer.model.stories.betting import BettingStory
from explorer.model.stories.chain import ChainStory
from explorer.model.tables import Table
from explorer.scenes.base import Scene, summary_rows
from explorer.scenes.recipes.betting import BettingPage
from explorer.scenes.recipes.chain import ChainPage
from explorer.scenes.recipes.page import Moment, Page
from explorer.scenes.recipes.plane import PlanePage
from explorer.scenes.recipes.simplex import SimplexPage
from explorer.widgets.actions import Action
from explorer.widgets.controls import Choice, label
from explorer.widgets.panels import AlgorithmPanel, Card, Figures, Note
from samplers import InputError

_QUICK = "shear", "strategy", "player"
_TITLES = "Chain", "Box–Muller", "Polar", "Multinomial", "Dirichlet", "Normal cloud", "Betting"


class RecipesScene(Scene):
    name = "recipes"
    slow_fields = tuple(f.name for f in fields(RecipesSetup) if f.name not in _QUICK)
    setup: RecipesSetup
    model: Any

    def __init__(self) -> None:
        super().__init__(RecipesSetup())
        self.chain, self.plane = ChainPage(self), PlanePage(self)
        self.simplex, self.betting = SimplexPage(self), BettingPage(self)
        pages = self.chain, self.plane, self.plane, self.simplex, self.simplex, self.plane
        self.pages: dict[str, Page] = dict(zip(MODES, (*pages, self.betting), strict=True))
        self.modes = Choice(dict(zip(MODES, _TITLES, strict=True)), "Change the mode (V)")
        self.modes.chosen.connect(self.set_mode)
        self.algorithm = AlgorithmPanel(())
        self.figures = Figures("Figures", ("observed", "exact"), split=0.38)
        self.reason = label(wrap=True)
        self._cards = Card(self.algorithm), Card(self.figures), Card(self.reason, title="Why")
        self.summary: Follower | None = None
        self._mode = ""
        """The mode on show, which lags the set-up's until its story is ready."""
        self._ran_out = False
        distinct = [(page, 1) for page in dict.fromkeys(self.pages.values())]
        self.lay_out(
            [self.controls(self.modes, None, self.examples), *distinct],
            [*self._cards[:2], *self.betting.cards, self._cards[2], None],
        )
        self._turn_page()

    @property
    def page(self) -> Page:
        return self.pages[self._mode]

    def own_actions(self) -> list[Action]:
        return [
            Action("Type the family", "F", self.type_target),
            Action("Next mode", "V", partial(self.next_mode, 1)),
            Action("Previous mode", "Shift+V", partial(self.next_mode, -1)),
            Action("Next recipe, or strategy", "M", lambda: self.page.next_choice()),
            Action("Raise the main number", "Up", lambda: self.page.nudge(1)),
            Action("Lower the main number", "Down", lambda: self.page.nudge(-1)),
            Action("Double it", "]", lambda: self.page.scale(2)),
            Action("Halve it", "[", lambda: self.page.scale(0.5)),
            Action("One part more", "+ =", lambda: self.page.add_part(1)),
            Action("One part fewer", "-", lambda: self.page.add_part(-1)),
            Action("Follow the next player", "P", self.betting.next_player),
            Action("Shear the cloud, or run the repeats", "S", lambda: self.page.start()),
        ]

    def set_mode(self, mode: str) -> None:
        if mode != self.setup.mode:
            self.plane.stop()
            self.change(mode=mode)

    def next_mode(self, step: int) -> None:
        self.set_mode(MODES[(MODES.index(self.setup.mode) + step) % len(MODES)])

    def type_target(self) -> None:
        self.set_mode("chain")
        if self._mode != "chain":
            self._drop_story()
            self._turn_page()
        self.chain.target.start_typing()

    def load(self, setup: RecipesSetup) -> None:
        self.plane.stop()
        self._ran_out = False
        super().load(setup)

    def prepare(self, setup: RecipesSetup, thorough: bool) -> Story:
        last = None if thorough else self.model
        return recipes.prepare(setup, {s.symbol: s.span for s in last.stages} if last else {})

    def _turn_page(self) -> None:
        if self._mode not in ("", self.setup.mode):
            self.page.stop()
        self._mode = self.setup.mode
        for page in self.pages.values():
            if page is not self.page:
                page.hide()
        self.page.show_picture(self.model is not None)
        self.page.show()
        self.page.show_controls(self.setup)
        self.modes.show_choice(self._mode)
        betting = self._mode == "betting"
        for card in self._cards:
            card.setVisible(self.model is not None and not (betting and card is self._cards[1]))
        for card in self.betting.cards:
            card.setVisible(betting and self.model is not None)

    def _drop_story(self) -> None:
        self._forget_attempts()
        self.model = self.run = None
        self.transport.show_count("")

    def _forget_attempts(self) -> None:
        """A page that is left holds on to its run, which can make its attempts again."""
        if self.run:
            self.run._blocks.clear()

    def _refused(self, error: Exception) -> None:
        if self._mode != self.setup.mode:  # the old mode's run has nothing to do with this page
            self._drop_story()
        self._turn_page()
        self.page.say(str(error) if isinstance(error, InputError) else "")
        if isinstance(error, FieldError) or not isinstance(error, InputError):
            super()._refused(error)
        else:
            self.error, self._arriving = error, None

    def show_readings(self) -> None:
        if isinstance(self.model, ChainStory):
            self.chain.target.show_reading(self.model.recipe.target)

    def show_model(self, fresh: bool) -> None:
        story: Story = self.model
        if self.setup.mode != story.mode:  # a slider's last story, overtaken by a new mode
            self._drop_story()
            return
        self._forget_attempts()
        run = self.start_run(story.run, keep_place=not fresh)
        self.summary = run.follow("summary", snapshot(story.tally)) if story.tally else None
        self.reason.setText(story.reason)
        self.algorithm.lines = story.lines
        self.algorithm.display((), None)
        self.algorithm.updateGeometry()
        self.algorithm.update()
        self.pages[story.mode].show_story(story, run, fresh)
        self._turn_page()
        self.page.say("")
        if self._ran_out:
            self._ran_out, self.clock.playing = False, True

    def show_setup(self, before: RecipesSetup) -> None:
        if self._mode == self.setup.mode:
            self.page.show_controls(self.setup)

    def refit(self) -> None:
        if self.run and self.error is None:
            self.visit(replace(self.bookmark(), axes=()))

    def tick(self, seconds: float) -> None:
        if isinstance(self.model, BettingStory) and self.run:
            last = self.model.game.games
            self.stop_at = None if self.stop_at is None else min(self.stop_at, last)
            if self.run.position == last and self.clock.running and self.stop_at is None:
                self._ran_out = self.clock.playing
                self.clock.pause()
                self.touch()
        super().tick(seconds)

    def toggle_play(self) -> None:
        """When the games have run out, play starts them again."""
        self._ran_out = False
        story = self.model
        if isinstance(story, BettingStory) and self.run and self.run.position == story.game.games:
            self.go_to(0)
        super().toggle_play()

    def _show_count(self, run: Run) -> None:
        if self._mode == "betting":
            self.transport.show_count(f"game {run.position:,} of {self.model.game.games:,}")
        else:
            super()._show_count(run)

    def show_frame(self) -> None:
        if self.clock.acting:
            self._show_attempt()
        self.page.next_frame()

    def show_figures(self) -> None:
        self._show_attempt()
        if self.run and self.summary:
            rows = self.model.figures(self.summary.tally)
            extra = summary_rows(self.summary.tally) if self._mode == "chain" else []
            self.figures.display([*rows, *extra])

    def _remarks(self, number: int) -> tuple[Any, list[Remark]]:
        assert self.run
        if isinstance(self.model, BettingStory):
            return None, self.model.played(
                self.setup.strategy, self.setup.player - 1, min(number, self.model.game.games - 1)
            )
        row = self.run.rows(number, number + 1)
        return row, self.model.remarks(row)

    def _show_attempt(self) -> None:
        if self.run is None:
            return
        if (number := self.run.position - (not self.clock.acting)) < 0:
            self.algorithm.display((), None)
            self.page.show_moment(None)
            return
        row, remarks = self._remarks(number)
        moment = Moment.of(row, len(remarks), self.clock)
        notes = [Note(*remark) for line, remark in enumerate(remarks) if moment.shows(line)]
        self.algorithm.display(notes, moment.lit)
        self.page.show_moment(moment)

    def exported(self, trace: bool) -> Table:
        table = super().exported(trace)
        if isinstance(self.model, BettingStory) and self.run:
            return self.model.table(
                self.setup.strategy, self.setup.player - 1, self.run.position, trace
            )
        return with_steps_apart(table)
