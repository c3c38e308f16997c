"""Four strategies in a betting game: a few players' paths, and the verdict of many repeats."""

from __future__ import annotations

from PySide6.QtWidgets import QGridLayout

from explorer.model.recipes import PLAYERS, RecipesSetup
from explorer.model.recipes.betting import BettingModel, mean_text, ruin_text
from explorer.model.recipes.reasons import BY_MODE
from explorer.model.setups import Number
from explorer.model.tables import Table
from explorer.pictures.recipes.wealth import wealth
from explorer.scenes.page import Page, Parts
from explorer.widgets.cards import AttemptCard, FiguresCard, TextCard
from explorer.widgets.controls import Controls, Part, label, row
from explorer.widgets.plot import Plot
from explorer.widgets.task import Task
from samplers.teaching import STRATEGIES, Outcome

_TITLES = {name: name.capitalize() for name in STRATEGIES}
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


class BettingPage(Page[RecipesSetup, BettingModel]):
    title = "Betting"
    quick = ("strategy", "player")
    key_figures = ("strategy", "mean", "chance of ruin")
    outcome: Outcome | None = None
    _repeated: RecipesSetup | None = None
    """The game whose repeats were last started."""

    def prepare(self, setup: RecipesSetup, thorough: bool) -> BettingModel:
        return BettingModel(setup)

    def build(self) -> Parts:
        self.paths, plots = (
            {n: Plot(f"Wealth under the {n} strategy") for n in STRATEGIES},
            QGridLayout(),
        )
        for index, (name, plot) in enumerate(self.paths.items()):
            plots.addWidget(plot, index // 2, index % 2)
            plot.clicked.connect(lambda x, y, name=name: self.scene.change(strategy=name))
        self.rules, self.attempt = label(wrap=True), AttemptCard()
        self.means, self.ruins = (
            FiguresCard(name, (), 0.3, f"{title} ± s.e.")
            for name, title in (("The means", "Mean final wealth"), ("The ruins", "Chance of ruin"))
        )
        self.means.figures.kind, self.ruins.figures.kind = "mean", "chance of ruin"
        self.followed = FiguresCard("The strategy followed", (), 0.44)
        cards = (
            self.attempt,
            self.followed,
            self.means,
            self.ruins,
            TextCard(BY_MODE["betting"], "Why"),
            None,
        )
        return Parts([None], [self._numbers(), self.rules, (plots, 1), self._progress()], cards)

    def _numbers(self) -> Controls:
        bind, grid = self.bind, QGridLayout()
        self.boxes = {number.field: bind.box(number, 5.5) for line in _NUMBERS for number in line}
        grid.setVerticalSpacing(4)
        for line, group in enumerate(_NUMBERS):
            for place, number in enumerate(group):
                pair = row(None, label(number.name, "muted"), self.boxes[number.field], spacing=5)
                grid.addLayout(pair, line, place)
        bind.pair(
            ("Start with more", "Start with less"),
            "Up Down",
            lambda way: bind.set(_START, self.setup.start + way * self.setup.least_stake),
        )
        bind.pair(
            ("Double the games", "Halve the games"),
            "] [",
            lambda way: bind.set(_GAMES, self.setup.games * 2.0**way),
        )
        return Controls((grid, 1))

    def _progress(self) -> Part:
        def next_player() -> None:
            self.scene.change(player=self.setup.player % PLAYERS + 1)

        bind, self.task, self.status = self.bind, Task(), label(role="muted")
        self.task.cancelled.connect(self._show_status)
        self.strategies = bind.choice("strategy", _TITLES, "Follow the next strategy", "M")
        player = bind.button("Next player", "Follow another run of tosses", "P", next_player)
        self.again = bind.button(
            "Run again", "Play the repeats again", "S", self.with_model(self._repeat)
        )
        follow = Controls(label("follow", "muted"), self.strategies, player)
        return row(follow, (self.status, 1), (self.task, 1), self.again, spacing=14)

    def draw(self, fit: bool) -> None:
        model, is_new = self.model, self.model.run is not self.scene.player.run
        self.play(model.run, fit)
        self.rules.setText(model.rules)
        self.attempt.follow(model.run, model.algorithm(self.setup.strategy, self.setup.player - 1))
        self._show_outcome(self.outcome if model.game == self._repeated else None)
        if is_new and not self._is_finished():
            self._repeat()

    def _is_finished(self) -> bool:
        return self.outcome is not None and self.outcome.repeats == self.model.game.repeats

    def _repeat(self) -> None:
        self._repeated, show = self.model.game, self._show_outcome
        title = f"{self.model.game.repeats:,} repeats"
        self.task.start(title, self.model.outcomes, show, self._failed, show)
        self._show_status()

    def _failed(self, error: Exception) -> None:
        self._show_status()
        self.status.setText(f"The repeats could not be played ({error}).")

    def _show_outcome(self, outcome: Outcome | None) -> None:
        self.outcome, setup = outcome, self.setup
        for name, plot in self.paths.items():
            picture = wealth(self.model, name, setup.player - 1, name == setup.strategy, outcome)
            plot.display(picture, fit=True)
        for card, text in ((self.means, mean_text), (self.ruins, ruin_text)):
            names = enumerate(_TITLES.values())
            card.figures.display(
                [(name, text(outcome, i) if outcome else "…") for i, name in names]
            )
        index = [*_TITLES].index(setup.strategy)
        (title, mean), (_, ruin) = (card.figures.rows[index] for card in (self.means, self.ruins))
        self.followed.figures.display(
            [("strategy", title), ("mean", mean), ("chance of ruin", ruin)]
        )
        self.focusing.show_key_figures()
        self._show_status()

    def _show_status(self) -> None:
        running, done = not self.task.isHidden(), self.outcome.repeats if self.outcome else 0
        words = "figures from" if self._is_finished() else "Cancelled after"
        self.status.setText(f"{words} {done:,} repeats")
        self.status.setVisible(not running)
        self.again.setVisible(not (running or self._is_finished()))

    def leave(self) -> None:
        self.task.cancel()

    def count_in_words(self, position: int) -> str:
        return f"game {position:,} of {self.model.game.games:,}"

    def exported(self, trace: bool) -> Table:
        super().exported(trace)  # which refuses if no game has been played
        return self.model.table(self.setup.strategy, self.setup.player - 1, trace)
