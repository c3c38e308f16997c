"""Four strategies in a betting game: a few players' paths, and the verdict of many repeats."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtWidgets import QGridLayout

from explorer.model.playback import Run
from explorer.model.recipes import RecipesSetup
from explorer.model.stories.betting import PLAYERS, TITLES, BettingStory, mean_text, ruin_text
from explorer.scenes.base import Scene
from explorer.scenes.recipes.page import Number, Page
from explorer.theme import theme
from explorer.widgets.canvas import Canvas
from explorer.widgets.controls import Button, Choice, column, label, row
from explorer.widgets.panels import Card, Figures
from explorer.widgets.plot import Plot, power_of_ten
from explorer.widgets.task import Task
from samplers.numbers import Array
from samplers.teaching.betting import STRATEGIES, Outcome

_START, _GAMES = Number("start", "start"), Number("games", "games")
_NUMBERS = (
    (
        _START,
        Number("smallest stake", "least_stake"),
        Number("largest stake", "most_stake"),
        _GAMES,
        Number("repeats", "repeats"),
    ),
    (
        Number("P(heads)", "heads_chance"),
        Number("heads pays ×", "heads_pays"),
        Number("tails pays ×", "tails_pays"),
        Number("hedge", "hedge"),
    ),
)


def _game_name(power: float) -> str:
    return f"{10**power:,.0f}" if power else "game 1"


class PathsPlot(Plot):
    """Both axes are logarithmic, because ruin comes early and at small sums."""

    def __init__(self, strategy: str) -> None:
        super().__init__(f"Wealth under the {strategy} strategy", margin=46)
        self._name, self._index = strategy, STRATEGIES.index(strategy)
        self._story: BettingStory | None = None
        self.outcome: Outcome | None = None
        self.followed, self.player, self._now = False, 0, 0.0
        self.x_axis.word(_game_name, whole=True)
        self.y_axis.word(power_of_ten, whole=True)
        self.add_layer(self._draw_paths, still=True)
        self.add_layer(self._draw_present)
        self.add_layer(self._draw_verdict, still=True)

    def show_story(self, story: BettingStory) -> None:
        self._story, self.outcome = story, None
        self._x = np.log10(np.maximum(story.landmarks, 0.5))
        self._y = self._heights(story.paths[story.landmarks, self._index])
        low = math.log10(min(story.game.least, story.game.start)) - 0.7
        high = max(math.log10(story.paths.max()), low + 2)
        self.look_at((-0.33, self._x[-1] + 0.06), (low, high + 0.22 * (high - low)))
        self.redraw()

    def _heights(self, wealth: Array) -> Array:
        """A wealth of nothing is drawn a little under the line of ruin."""
        assert self._story
        game = self._story.game
        return np.log10(np.maximum(wealth, min(game.least, game.start) / 2.5))

    def show_game(self, game: float) -> None:
        if game != self._now:
            self._now = game
            self.next_frame()

    def _draw_paths(self, canvas: Canvas) -> None:
        if (story := self._story) is None:
            return
        playing = story.game.can_play(story.paths[story.landmarks, self._index])
        for player in [*range(PLAYERS), self.player]:
            end = int(playing[:, player].sum()) + 1
            x, y = self._x[:end], self._y[:end, player]
            if player != self.player:
                canvas.line(x, y, "accepted", 1.1, alpha=0.55)
            else:
                canvas.line(x, y, "envelope", 3)
            if not playing[-1, player]:
                canvas.marker(x[-1], y[-1], "cross", "fault", 11)

    def _draw_present(self, canvas: Canvas) -> None:
        """The paths are one still picture, and the games yet to come are covered up."""
        if (story := self._story) is None or self._now >= story.game.games:
            return
        whole, part = divmod(self._now, 1)
        x = (1 - part) * math.log10(max(whole, 0.5)) + part * math.log10(whole + 1)
        canvas.boxes(x + 0.035 * (part == 0), canvas.x[1], *canvas.y, "paper", 1)
        if story.game.can_play(story.paths[int(whole), self._index, self.player]):
            canvas.marker(x, np.interp(x, self._x, self._y[:, self.player]), "dot", "envelope", 10)

    def _draw_verdict(self, canvas: Canvas) -> None:
        if (story := self._story) is None:
            return
        ruin = math.log10(story.game.least)
        canvas.line(canvas.x, [ruin, ruin], "fault", 1.5, dashed=True)
        title = story.plan(self._name)
        canvas.caption(title, "envelope" if self.followed else "ink", right=False)
        if outcome := self.outcome:
            mean = self._heights(outcome.means[:, self._index])
            canvas.line(self._x, mean, "target", 2.5, dashed=True)
            roomy = canvas.rect.width() > theme.px(320)
            texts = (
                (f"✕ ruin {ruin_text(outcome, self._index)}", "fault", 1),
                (f"┅ mean {mean_text(outcome, self._index)}" if roomy else "┅ mean", "target", 2.5),
            )
            for text, colour, height in texts:
                canvas.label(canvas.x[1], ruin, text, colour, (-1, height), 13)


class BettingPage(Page):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self.story: BettingStory | None = None
        self.outcome: Outcome | None = None
        self.plots = {name: PathsPlot(name) for name in STRATEGIES}
        self.rules, self.status = label(wrap=True), label(role="muted")
        self.task = Task()
        self.task.cancelled.connect(self._show_status)
        self.again = Button("Run again", self.start, "Play all the repeats again (S)")
        self.strategies = Choice(TITLES, "Follow this strategy (M)")
        self.strategies.chosen.connect(lambda name: scene.change(strategy=name))
        self.means, self.ruins = (
            Figures("Mean final wealth", split=0.3),
            Figures("Chance of ruin", split=0.3),
        )
        self.cards = [
            Card(self.means, title="Mean final wealth ± s.e."),
            Card(self.ruins, title="Chance of ruin ± s.e."),
        ]
        numbers, plots = QGridLayout(), QGridLayout()
        numbers.setVerticalSpacing(4)
        for line, group in enumerate(_NUMBERS):
            for place, number in enumerate(group):
                pair = row(None, label(number.name, "muted"), self.box(number, 5.5), spacing=5)
                numbers.addLayout(pair, line, place)
        for index, (name, plot) in enumerate(self.plots.items()):
            plots.addWidget(plot, index // 2, index % 2)
            plot.clicked.connect(lambda x, y, name=name: scene.change(strategy=name))
        follow = scene.controls(
            label("follow", "muted"),
            self.strategies,
            Button("Next player", self.next_player, "Follow another run of tosses (P)"),
        )
        progress = row(follow, (self.status, 1), (self.task, 1), self.again, spacing=14)
        self.setLayout(
            column(scene.controls((numbers, 1)), self.message, self.rules, (plots, 1), progress)
        )

    def nudge(self, direction: int) -> None:
        setup = self.scene.setup
        self.scene.change(**_START.set_to(setup.start + direction * setup.least_stake, setup))

    def scale(self, factor: float) -> None:
        self.scene.change(**_GAMES.set_to(self.scene.setup.games * factor, self.scene.setup))

    def next_choice(self) -> None:
        self.scene.change(strategy=STRATEGIES[STRATEGIES.index(self.scene.setup.strategy) - 3])

    def next_player(self) -> None:
        if self.scene.setup.mode == "betting":
            self.scene.change(player=self.scene.setup.player % PLAYERS + 1)

    def stop(self) -> None:
        self.task.cancel()

    def show_controls(self, setup: RecipesSetup) -> None:
        super().show_controls(setup)
        self.strategies.show_choice(setup.strategy)
        for name, plot in self.plots.items():
            if (plot.followed, plot.player) != (
                wanted := (name == setup.strategy, setup.player - 1)
            ):
                plot.followed, plot.player = wanted
                plot.redraw()

    def show_story(self, story: BettingStory, run: Run, fresh: bool) -> None:
        known = self.outcome if self.story and self.story.key == story.key else None
        self.story = story
        self.rules.setText(story.rules)
        for plot in self.plots.values():
            plot.show_story(story)
        self._show_outcome(known)
        if known is None or known.repeats < story.repeats:
            self.start()

    def start(self) -> None:
        if story := self.story:
            title = f"{story.repeats:,} repeats"
            self.task.start(
                title, story.outcomes, self._show_outcome, self._failed, self._show_outcome
            )
            self._show_status()

    def _failed(self, error: Exception) -> None:
        self.say(f"The repeats could not be played ({error}).")
        self._show_status()

    def _show_outcome(self, outcome: Outcome | None) -> None:
        self.outcome = outcome
        for plot in self.plots.values():
            plot.outcome = outcome
            plot.redraw()
        for figures, text in ((self.means, mean_text), (self.ruins, ruin_text)):
            names = enumerate(TITLES.values())
            figures.display([(name, text(outcome, i) if outcome else "…") for i, name in names])
        self._show_status()

    def _show_status(self) -> None:
        running, done = not self.task.isHidden(), self.outcome.repeats if self.outcome else 0
        finished = self.story is not None and done == self.story.repeats
        text = f"figures from {done:,} repeats"
        self.status.setText(text if finished else f"Cancelled after {done:,} repeats")
        self.status.setVisible(not running)
        self.again.setVisible(not (running or finished))

    def next_frame(self) -> None:
        run, clock = self.scene.run, self.scene.clock
        for plot in self.plots.values():
            late = min(max(2.3 * clock.phase - 1, 0), 0.999) * clock.acting  # once the coin is down
            plot.show_game(run.position + late if run else 0)
