"""The betting game against exact enumeration, in fractions, of every run of tosses."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from samplers import InputError
from samplers.cancel import Cancelled, cancel_when
from samplers.teaching import betting
from samplers.teaching.betting import STRATEGIES, Game

GAMES = [
    Game(games=6),
    Game(
        start=900,
        heads_pays=2.5,
        least_stake=200,
        most_stake=700,
        heads_chance=0.45,
        hedge=0.25,
        games=6,
    ),
]


def final_wealth(game, name, tosses):
    """Straight from the rules, for a game in which heads is the better side."""
    wealth, least, most = (
        Fraction(game.start),
        Fraction(game.least_stake),
        Fraction(game.most_stake),
    )
    p, odds = Fraction(game.heads_chance), Fraction(game.heads_pays) - 1
    for heads in tosses:
        if wealth < least:
            break
        wanted = {"smallest": least, "kelly": wealth * (p - (1 - p) / odds)}.get(name, wealth)
        stake = min(max(wanted, least), most)
        on_tails = stake * Fraction(game.hedge) if name == "hedge" else 0
        won = (stake - on_tails) * (odds + 1) if heads else on_tails * Fraction(game.tails_pays)
        wealth += won - stake
    return float(wealth)


def enumerated(game):
    runs = np.array(list(itertools.product((0, 1), repeat=game.games)))
    chances = np.where(runs, game.heads_chance, 1 - game.heads_chance).prod(axis=1)
    finals = np.array([[final_wealth(game, name, run) for run in runs] for name in STRATEGIES])
    return runs, chances, finals


def worst_error(outcome, game):
    """Of the means and the chances of ruin, in standard errors."""
    _, chances, finals = enumerated(game)
    ruin = (finals < game.least_stake) @ chances
    means = np.abs(outcome.mean - finals @ chances) / outcome.mean_error
    return max(*means, *(np.abs(outcome.ruin - ruin) / np.maximum(outcome.ruin_error, 1e-9)))


def simulated(game, repeats=40_000):
    return list(betting.simulate(game, repeats, np.random.default_rng(1)))[-1]


@pytest.mark.parametrize("game", GAMES)
def test_every_run_of_tosses_ends_where_the_rules_say(game):
    runs, _, finals = enumerated(game)
    assert betting.wealth_paths(game, runs.T)[-1] == pytest.approx(finals, abs=1e-7)


@pytest.mark.parametrize("game", GAMES)
def test_the_simulation_agrees_with_enumeration(game):
    outcome, (_, chances, finals) = simulated(game), enumerated(game)
    assert outcome.repeats == 40_000
    assert worst_error(outcome, game) < 4
    variance = finals**2 @ chances - (finals @ chances) ** 2
    assert outcome.mean_error == pytest.approx(np.sqrt(variance / 40_000), rel=0.02)


def test_a_slightly_bent_coin_is_caught():
    assert worst_error(simulated(replace(GAMES[0], heads_chance=0.515)), GAMES[0]) > 4


def test_the_better_side_is_backed_and_a_bad_bet_gets_the_least():
    assert Game(heads_pays=2, tails_pays=100).plan("largest").on_tails == 1
    for pays in (0, 1, 1.5):
        assert Game(heads_pays=pays, tails_pays=pays).plan("kelly").fraction == 0


def test_edge_cases():
    broke = simulated(Game(start=499, games=3), 1)
    assert (broke.mean.tolist(), broke.ruin.tolist()) == ([499] * 4, [1] * 4)
    assert math.isnan(broke.mean_error[0])
    with pytest.raises(InputError, match="smallest stake, 3000, is above"):
        Game(least_stake=3000).plan("kelly")
    with cancel_when(lambda: True), pytest.raises(Cancelled):
        simulated(Game())
