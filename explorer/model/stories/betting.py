"""The betting game: a few players' wealth, game by game, and the figures from many repeats."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from explorer.model import formatting
from explorer.model.playback import Run
from explorer.model.stories.base import Remark, Story, number
from explorer.model.tables import Table
from samplers import Recipe
from samplers.methods import family_text
from samplers.numbers import Array
from samplers.teaching import betting
from samplers.teaching.betting import STRATEGIES, Game, Outcome

TITLES = dict(zip(STRATEGIES, ("Largest", "Smallest", "Kelly", "Hedge"), strict=True))
PLAYERS = 24
_UNITS = ((1e12, " trillion"), (1e9, " billion"), (1e6, " million"))


class Tosses(Run):
    """The coin. Its position counts games, in each of which every player tosses once."""

    def __init__(self, game: Game, seed: int) -> None:
        super().__init__(Recipe(family_text("bernoulli", game.heads_chance)), seed)
        self.last = game.games

    def move_to(self, position: int, seconds: float = math.inf) -> None:
        super().move_to(min(position, self.last), seconds)


def money(value: float) -> str:
    if 1e3 <= abs(value) < 1e9:
        return number(round(value))
    return number(value)


def with_error(mean: float, error: float) -> str:
    """In the same unit, to the second digit of the error."""
    unit, name = next(((unit, name) for unit, name in _UNITS if mean >= unit), (1.0, ""))
    if not error > mean * 1e-9:
        return f"{formatting.figure(mean / unit, 6)}{name}" + " ± 0" * (not math.isnan(error))
    places = max(1 - math.floor(math.log10(error / unit)), 0)
    return f"{mean / unit:,.{places}f} ± {error / unit:,.{places}f}{name}"


def mean_text(outcome: Outcome, index: int) -> str:
    return with_error(float(outcome.mean[index]), float(outcome.mean_error[index]))


def ruin_text(outcome: Outcome, index: int) -> str:
    """A count where the standard error would be a misleading zero."""
    if (ruined := int(outcome.ruined[index])) in (0, outcome.repeats):
        return f"{ruined:,} of {outcome.repeats:,}"
    return with_error(100 * outcome.ruin[index], 100 * outcome.ruin_error[index]) + "%"


class BettingStory(Story):
    mode = "betting"
    lines = ("Choose the stake", "Toss the coin", "Collect any winnings", "Stop if ruined")

    def __init__(self, game: Game, repeats: int, seed: int) -> None:
        self.game, self.repeats, self.seed = game, repeats, seed
        self.key = game, repeats, seed
        self.run = Tosses(game, seed)
        tosses = self.run.rows(0, game.games * PLAYERS)
        self._u, self._heads = (v.reshape(-1, PLAYERS) for v in (tosses.steps["u"], tosses.x))
        self.paths: Array = betting.paths(game, self._heads)
        self.landmarks = betting.landmarks(game.games)
        self.rules = (
            f"Start with {money(game.start)}. Heads pays back {number(game.heads_pays)}× and tails "
            f"{number(game.tails_pays)}×. Stake {money(game.least)} to {money(game.most)}; "
            f"below {money(game.least)} is ruin."
        )

    def outcomes(self) -> Iterator[tuple[float, Outcome]]:
        rng = np.random.default_rng([self.seed, 0, 1])
        for outcome in betting.simulate(self.game, self.repeats, rng):
            yield outcome.repeats / self.repeats, outcome

    def table(self, name: str, player: int, games: int, trace: bool) -> Table:
        """One player's wealth after each game: as x under this strategy, then under all."""
        wealth = self.paths[1 : games + 1, :, player]
        columns = {"x": wealth[:, STRATEGIES.index(name)]}
        if trace:
            columns["heads"] = self._heads[:games, player]
            columns |= dict(zip(STRATEGIES, wealth.T, strict=True))
        return lambda: iter([(1.0, columns)])

    def plan(self, name: str) -> str:
        strategy = self.game.strategy(name)
        side = "tails" if strategy.on_tails else "heads"
        return {
            "largest": f"Largest stake, on {side}",
            "smallest": f"Smallest stake, on {side}",
            "kelly": f"Kelly: {formatting.percent(strategy.fraction)}, clipped",
            "hedge": f"Hedge: {100 * strategy.on_tails:.3g}% on tails",
        }[name]

    def played(self, name: str, player: int, game: int) -> list[Remark]:
        """What a player did in a game. Both count from 0."""
        strategy = self.game.strategy(name)
        before, after = self.paths[game : game + 2, STRATEGIES.index(name), player : player + 1]
        if not self.game.can_play(before)[0]:
            return [(f"none: ruined, with {money(max(before[0], 0))}", "fault")]
        stake, heads = (
            float(self.game.stake(strategy.fraction, before)[0]),
            self._heads[game, player],
        )
        ending = ("play on", "accepted") if self.game.can_play(after)[0] else ("ruin", "fault")
        return [
            (f"{money(stake)} of {money(before[0])}", "ink"),
            (f"u = {self._u[game, player]:.3f}: {'heads' if heads else 'tails'}", "ink"),
            (f"{money(stake * strategy.paybacks()[heads])} comes back", "ink"),
            (f"{money(max(after[0], 0))}: {ending[0]}", ending[1]),
        ]
