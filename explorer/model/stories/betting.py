"""The betting game: a few players' wealth, game by game, and the figures from many repeats."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from explorer.model import words
from explorer.model.playback import Run
from explorer.model.stories.base import Remark, Story, number
from explorer.model.tables import Table
from samplers.methods import betting
from samplers.methods.betting import STRATEGIES, Game, Outcome
from samplers.methods.cookbook.chain import law
from samplers.methods.recipe import Recipe
from samplers.numbers import Array

TITLES = dict(zip(STRATEGIES, ("Largest", "Smallest", "Kelly", "Hedge"), strict=True))
PLAYERS = 24
_UNITS = ((1e12, " tn"), (1e9, " bn"), (1e6, " m"))


class Tosses(Run):
    """The first player's coin, which is tossed only as long as there are games."""

    def __init__(self, game: Game, seed: int) -> None:
        super().__init__(Recipe(law("bernoulli", game.heads_chance)), seed)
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
        return f"{words.figure(mean / unit, 6)}{name}" + " ± 0" * (not math.isnan(error))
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
        others = betting.tosses(game, PLAYERS - 1, np.random.default_rng([seed, 0, 1]))
        heads = np.column_stack([self.run.rows(0, game.games).x, np.array(list(others))])
        self.paths: Array = betting.paths(game, heads)
        self.landmarks = betting.landmarks(game.games)
        self.rules = (
            f"Start with {money(game.start)}. Heads pays back {number(game.heads_pays)}× and tails "
            f"{number(game.tails_pays)}×. Stake {money(game.least)} to {money(game.most)} a game; "
            f"below {money(game.least)} is ruin."
        )

    def outcomes(self) -> Iterator[tuple[float, Outcome]]:
        rng = np.random.default_rng([self.seed, 0, 2])
        for outcome in betting.simulate(self.game, self.repeats, rng):
            yield outcome.repeats / self.repeats, outcome

    def table(self, name: str, games: int, trace: bool) -> Table:
        """The first player's wealth after each game: as x under this strategy, then under all."""
        wealth = self.paths[1 : games + 1, :, 0]
        columns = {"x": wealth[:, STRATEGIES.index(name)]}
        if trace:
            columns |= {
                "heads": self.run.rows(0, games).x,
                **dict(zip(STRATEGIES, wealth.T, strict=True)),
            }
        return lambda: iter([(1.0, columns)])

    def plan(self, name: str) -> str:
        strategy = self.game.strategy(name)
        side = "tails" if strategy.on_tails else "heads"
        return {
            "largest": f"the most allowed, on {side}",
            "smallest": f"the least allowed, on {side}",
            "kelly": f"{words.percent(strategy.fraction)} of wealth, clipped",
            "hedge": f"the most, {100 * strategy.on_tails:.3g}% on tails",
        }[name]

    def played(self, name: str, game: int) -> list[Remark]:
        """What the first player did in one game, counted from 0."""
        strategy, row = self.game.strategy(name), self.run.rows(game, game + 1)
        before, after = self.paths[game : game + 2, STRATEGIES.index(name), :1]
        if not self.game.can_play(before)[0]:
            return [(f"none: ruined, with {money(before[0])}", "fault")]
        stake, heads = float(strategy.stake(before)[0]), int(row.x[0])
        ending = ("play on", "accepted") if self.game.can_play(after)[0] else ("ruin", "fault")
        return [
            (f"{money(stake)} of {money(before[0])}", "ink"),
            (f"u = {row.steps['u'][0]:.3f}: {'heads' if heads else 'tails'}", "ink"),
            (f"{money(stake * strategy.paybacks()[heads])} comes back", "ink"),
            (f"{money(max(after[0], 0))}: {ending[0]}", ending[1]),
        ]
