"""A betting game on a coin. Limits on the stake make simulation the easy way to judge a plan."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from samplers.cancel import checkpoint
from samplers.errors import InputError
from samplers.numbers import Array, Between, show

STRATEGIES = ("largest", "smallest", "kelly", "hedge")
_BATCH = 8192
"""Repeats played side by side: few enough to stay in the processor's cache."""
_Money = Annotated[float, Between(0.01, 1e9)]
_Payback = Annotated[float, Between(0, 1e6)]
_Share = Annotated[float, Between(0, 1)]


@dataclass(frozen=True, kw_only=True)
class Game:
    """The app saves these fields under these names, and keeps them within these limits."""

    start: _Money = 1000.0
    heads_pays: _Payback = 100.0
    tails_pays: _Payback = 2.0
    """A winning bet is paid back this many times its stake, which is not returned besides."""
    least_stake: _Money = 500.0
    most_stake: _Money = 2000.0
    """The limits on a game's total stake. Play ends when wealth is below the least."""
    heads_chance: _Share = 0.5
    hedge: _Share = 0.5
    """The share of the hedge's stake that goes on tails."""
    games: Annotated[int, Between(1, 10_000)] = 1000

    def can_play(self, wealth: Array) -> Array:
        """Rounding must not ruin a player who has exactly the smallest stake."""
        return wealth >= self.least_stake * (1 - 1e-12)

    def stake(self, fraction: float | Array, wealth: Array) -> Array:
        """A fraction of wealth, clipped to the limits; or nothing, after ruin."""
        stake = fraction * wealth
        stake.clip(self.least_stake, self.most_stake, out=stake)
        stake *= self.can_play(wealth)
        return stake

    def plan(self, name: str) -> Strategy:
        """All but the hedge back one side: the one that pays back more on average."""
        if self.least_stake > self.most_stake:
            least, most = show(self.least_stake), show(self.most_stake)
            raise InputError(f"The smallest stake, {least}, is above the largest, {most}.")
        sides = (self.heads_chance, self.heads_pays), (1 - self.heads_chance, self.tails_pays)
        on_tails = math.prod(sides[1]) > math.prod(sides[0])
        chance, pays = sides[on_tails]
        kelly = max((chance * pays - 1) / (pays - 1), 0.0) if pays > 1 else 0.0
        fraction = {"largest": 1.0, "smallest": 0.0, "kelly": kelly, "hedge": 1.0}[name]
        return Strategy(self, fraction, self.hedge if name == "hedge" else float(on_tails))


@dataclass(frozen=True)
class Strategy:
    """Stake a `fraction` of wealth, clipped to the limits, with a share of it `on_tails`."""

    game: Game
    fraction: float
    on_tails: float

    def paybacks(self) -> Array:
        """For each unit staked: after tails, and after heads."""
        game = self.game
        return np.array([self.on_tails * game.tails_pays, (1 - self.on_tails) * game.heads_pays])


def _wealths(game: Game, count: int, tosses: Iterable[Array]) -> Iterator[Array]:
    """Wealth by (strategy, repeat), at the start and after each game. All see the same tosses.

    A toss is an index: 1 for heads and 0 for tails.
    """
    strategies = [game.plan(name) for name in STRATEGIES]
    fractions = np.array([[strategy.fraction] for strategy in strategies])
    gains = np.array([strategy.paybacks() - 1 for strategy in strategies])
    wealth = np.full((len(strategies), count), float(game.start))
    yield wealth
    for heads in tosses:
        checkpoint()
        change = game.stake(fractions, wealth)
        change *= gains.take(heads, axis=1, mode="wrap")
        wealth = np.add(wealth, change, out=change)
        yield wealth


def tosses(game: Game, count: int, rng: np.random.Generator) -> Iterator[Array]:
    """Game by game, the tosses of `count` repeats."""
    return ((rng.random(count) < game.heads_chance).astype(np.intp) for _ in range(game.games))


def wealth_paths(game: Game, heads: Array) -> Array:
    """Wealth by (game, strategy, repeat), from tosses by (game, repeat)."""
    return np.array(list(_wealths(game, heads.shape[1], heads)))


def landmarks(games: int) -> Array:
    """The games at which wealth is averaged: all the early ones, then evenly on a log scale."""
    return np.unique(np.round(np.geomspace(1, games + 1, 160)).astype(int)) - 1


@dataclass(frozen=True)
class Outcome:
    """What some repeats came to. The last axis of each array is the strategy."""

    repeats: int
    means: Array
    """At each landmark."""
    squares: Array
    """The sum of the squared deviations of final wealth."""
    ruined: Array

    @property
    def mean(self) -> Array:
        return self.means[-1]

    @property
    def mean_error(self) -> Array:
        return np.sqrt(self.squares / (self.repeats * (self.repeats - 1) or math.nan))

    @property
    def ruin(self) -> Array:
        return self.ruined / self.repeats

    @property
    def ruin_error(self) -> Array:
        return np.sqrt(self.ruin * (1 - self.ruin) / self.repeats)

    def joined(self, other: Outcome) -> Outcome:
        """By Chan's update, which is stable far from zero."""
        repeats, shift = self.repeats + other.repeats, other.means - self.means
        between = shift[-1] ** 2 * (self.repeats * other.repeats / repeats)
        return replace(
            self,
            repeats=repeats,
            means=self.means + shift * (other.repeats / repeats),
            squares=self.squares + other.squares + between,
            ruined=self.ruined + other.ruined,
        )


def _batch(game: Game, count: int, rng: np.random.Generator) -> Outcome:
    marks, means = set(landmarks(game.games).tolist()), []
    for number, wealth in enumerate(_wealths(game, count, tosses(game, count, rng))):
        if number in marks:
            means.append(wealth.mean(axis=1))
    return Outcome(
        count, np.array(means), count * wealth.var(axis=1), np.sum(~game.can_play(wealth), axis=1)
    )


def simulate(game: Game, repeats: int, rng: np.random.Generator) -> Iterator[Outcome]:
    """The outcome so far, batch by batch, in memory that does not grow with the repeats."""
    total = None
    for start in range(0, repeats, _BATCH):
        batch = _batch(game, min(_BATCH, repeats - start), rng)
        total = batch if total is None else total.joined(batch)
        yield total
