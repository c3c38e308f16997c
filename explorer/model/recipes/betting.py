"""The betting game: a few players' wealth, game by game, and the figures from many repeats."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from explorer.model.attempts import Algorithm, Note
from explorer.model.formatting import counted, figure, percent
from explorer.model.playback import Run
from explorer.model.recipes import PLAYERS, RecipesSetup
from explorer.model.tables import Table
from samplers import Recipe
from samplers.methods import RecipeTrace, family_text
from samplers.teaching import STRATEGIES, Outcome, landmarks, simulate, wealth_paths

_UNITS = ((1e12, " trillion"), (1e9, " billion"), (1e6, " million"))


def money(value: float) -> str:
    if 1e3 <= abs(value) < 1e9:
        return counted(round(value))
    return counted(value)


def with_error(mean: float, error: float) -> str:
    """In the same unit, to the second digit of the error."""
    unit, name = next(((unit, name) for unit, name in _UNITS if mean >= unit), (1.0, ""))
    if not error > mean * 1e-9:
        return f"{figure(mean / unit, 6)}{name}" + " ± 0" * (not math.isnan(error))
    places = max(1 - math.floor(math.log10(error / unit)), 0)
    return f"{mean / unit:,.{places}f} ± {error / unit:,.{places}f}{name}"


def mean_text(outcome: Outcome, index: int) -> str:
    return with_error(float(outcome.mean[index]), float(outcome.mean_error[index]))


def ruin_text(outcome: Outcome, index: int) -> str:
    """A count where the standard error would be a misleading zero."""
    if (ruined := int(outcome.ruined[index])) in (0, outcome.repeats):
        return f"{ruined:,} of {outcome.repeats:,}"
    return with_error(100 * outcome.ruin[index], 100 * outcome.ruin_error[index]) + "%"


class BettingModel:
    def __init__(self, setup: RecipesSetup) -> None:
        self.game = game = replace(setup, strategy=RecipesSetup.strategy, player=1)
        """Without whom to follow, so that equal games have equal outcomes."""
        self.run = Run(Recipe(family_text("bernoulli", game.heads_chance)), game.seed)
        self.run.end = game.games  # its position counts games, in which every player tosses once
        tosses = self.run.rows(0, game.games * PLAYERS)
        self._u, self._heads = (v.reshape(-1, PLAYERS) for v in (tosses.steps["u"], tosses.x))
        self.paths, self.landmarks = wealth_paths(game, self._heads), landmarks(game.games)
        least, most = money(game.least_stake), money(game.most_stake)
        self.rules = (
            f"Start with {money(game.start)}. Heads pays back {counted(game.heads_pays)}× and "
            f"tails {counted(game.tails_pays)}×. Stake {least} to {most}; below {least} is ruin."
        )

    def outcomes(self) -> Iterator[tuple[float, Outcome]]:
        game = self.game
        for outcome in simulate(game, game.repeats, np.random.default_rng([game.seed, 0, 1])):
            yield outcome.repeats / game.repeats, outcome

    def table(self, name: str, player: int, trace: bool) -> Table:
        """One player's wealth after each game: as x under this strategy, then under all."""
        wealth = self.paths[1 : self.run.position + 1, :, player]
        columns = {"x": wealth[:, STRATEGIES.index(name)]}
        if trace:
            columns["heads"] = self._heads[: len(wealth), player]
            columns |= dict(zip(STRATEGIES, wealth.T, strict=True))
        return lambda: iter([(1.0, columns)])

    def title(self, name: str) -> str:
        plan = self.game.plan(name)
        return {
            "kelly": f"Kelly: {percent(plan.fraction)}, clipped",
            "hedge": f"Hedge: {100 * plan.on_tails:.3g}% on tails",
        }.get(name, f"{name.capitalize()} stake, on {'tails' if plan.on_tails else 'heads'}")

    def algorithm(self, name: str, player: int) -> Algorithm[RecipeTrace]:
        lines = "Choose the stake", "Toss the coin", "Collect any winnings", "Stop if ruined"
        return Algorithm(lines, lambda moment: self._played(name, player, moment.index))

    def _played(self, name: str, player: int, number: int) -> list[Note]:
        """What a player did in a game. Both count from 0."""
        game, plan, heads = self.game, self.game.plan(name), self._heads[number, player]
        wealth = self.paths[number : number + 2, STRATEGIES.index(name), player]
        (before, after), (plays, plays_on) = (
            map(money, np.maximum(wealth, 0)),
            game.can_play(wealth),
        )
        if not plays:
            return [Note(f"none: ruined, with {before}", "fault")]
        stake = float(game.stake(plan.fraction, wealth)[0])
        return [
            Note(f"{money(stake)} of {before}"),
            Note(f"u = {self._u[number, player]:.3f}: {'heads' if heads else 'tails'}"),
            Note(f"{money(stake * plan.paybacks()[heads])} comes back"),
            Note(f"{after}: play on", "accepted") if plays_on else Note(f"{after}: ruin", "fault"),
        ]
