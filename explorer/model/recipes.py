"""The recipes scene's set-up, and the story that each of its modes tells."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Annotated, Literal, get_args

from explorer.model import formatting
from explorer.model.catalogue import Specimen
from explorer.model.fields import Between, Seed
from explorer.model.inputs import blaming, density
from explorer.model.stories.base import Spans, Story
from explorer.model.stories.betting import PLAYERS, BettingStory
from explorer.model.stories.chain import ChainStory, chosen_recipe
from explorer.model.stories.planes import BoxMullerStory, PolarStory, ShearStory
from explorer.model.stories.vectors import DirichletStory, MultinomialStory
from samplers import Dirichlet, InputError, Multinomial, MultivariateNormal, Recipe
from samplers.methods import Marginal
from samplers.teaching.betting import Game

Mode = Literal["chain", "box-muller", "polar", "multinomial", "dirichlet", "shear", "betting"]
MODES: tuple[Mode, ...] = get_args(Mode)
MOST_PARTS = 6
Share = Annotated[float, Between(0, 1)]
Coordinate = Annotated[float, Between(-1e6, 1e6)]
Money = Annotated[float, Between(0.01, 1e9)]
Payback = Annotated[float, Between(0, 1e6)]


@dataclass(frozen=True)
class RecipesSetup:
    mode: Mode = "chain"
    seed: Seed = 1

    target: str = "normal(10, 2)"
    recipe: str | None = None
    """None, or a name that the target's family does not have, stands for its default."""

    trials: Annotated[int, Between(1, 10**6)] = 10
    weights: tuple[Annotated[float, Between(0, 1e6)], ...] = (5.0, 3.0, 2.0)
    """The multinomial's chances are in proportion to these."""
    alpha: tuple[Annotated[float, Between(0.01, 1e6)], ...] = (2.0, 3.0, 5.0)

    mean: tuple[Coordinate, Coordinate] = (1.0, 0.5)
    variances: tuple[Coordinate, Coordinate] = (2.0, 1.0)
    covariance: Coordinate = 1.1
    shear: Share = 1.0
    """How far the picture has gone from the round cloud to the sheared one."""

    start: Money = 1000.0
    heads_pays: Payback = 100.0
    tails_pays: Payback = 2.0
    heads_chance: Share = 0.5
    least_stake: Money = 500.0
    most_stake: Money = 2000.0
    hedge: Share = 0.5
    """The share of the hedge's stake that goes on tails."""
    games: Annotated[int, Between(1, 10_000)] = 1000
    repeats: Annotated[int, Between(2, 10**7)] = 100_000
    strategy: Literal["largest", "smallest", "kelly", "hedge"] = "kelly"
    player: Annotated[int, Between(1, PLAYERS)] = 4
    """The strategy, and the run of tosses, that are followed game by game."""


def _parts(values: tuple[float, ...]) -> list[float]:
    if not 2 <= len(values) <= MOST_PARTS:
        raise InputError(f"The picture shows 2 to {MOST_PARTS} parts, not {len(values)}.")
    return list(values)


def _vector_call(setup: RecipesSetup) -> tuple[type, tuple[object, ...]]:
    """The class and the arguments of the mode's vector sampler."""
    if setup.mode == "dirichlet":
        return Dirichlet, (_parts(setup.alpha),)
    if setup.mode == "multinomial":
        if not (total := math.fsum(_parts(setup.weights))):
            raise InputError("Every weight is 0. Give some category a weight above 0.")
        return Multinomial, (setup.trials, [weight / total for weight in setup.weights])
    (first, second), both = setup.variances, setup.covariance
    return MultivariateNormal, (list(setup.mean), [[first, both], [both, second]])


def _recipe(setup: RecipesSetup) -> Recipe:
    if setup.mode != "chain":
        return Recipe(density("normal(0, 1)", "target"), setup.mode)
    with blaming("target"):
        return chosen_recipe(density(setup.target, "target"), setup.recipe)[0]


def _game(setup: RecipesSetup) -> Game:
    return Game(
        start=setup.start,
        heads_pays=setup.heads_pays,
        tails_pays=setup.tails_pays,
        least=setup.least_stake,
        most=setup.most_stake,
        heads_chance=setup.heads_chance,
        hedge=setup.hedge,
        games=setup.games,
    )


def prepare(setup: RecipesSetup, held: Spans) -> Story:
    if setup.mode == "chain":
        with blaming("target"):
            return ChainStory(density(setup.target, "target"), setup.recipe, setup.seed, held)
    if setup.mode == "betting":
        return BettingStory(_game(setup), setup.repeats, setup.seed)
    if setup.mode in ("box-muller", "polar"):
        return (PolarStory if setup.mode == "polar" else BoxMullerStory)(_recipe(setup), setup.seed)
    kind, arguments = _vector_call(setup)
    story = {"multinomial": MultinomialStory, "dirichlet": DirichletStory}.get(setup.mode)
    return (story or ShearStory)(kind(*arguments), setup.seed, held)


def specimen(setup: RecipesSetup) -> Specimen:
    if setup.mode == "betting":
        raise InputError("The betting game has no known distribution to compare its draws with.")
    if setup.mode in ("chain", "box-muller", "polar"):
        recipe = _recipe(setup)
        return Specimen(f"Recipe: {recipe._method.title}", recipe)
    kind, arguments = _vector_call(setup)
    return Specimen(f"{kind.__name__}, x₁", Marginal(kind(*arguments), 0))


def as_code(setup: RecipesSetup) -> str:
    if setup.mode == "betting":
        return _betting_code(setup)
    if setup.mode in ("chain", "box-muller", "polar"):
        recipe = _recipe(setup)
        target = setup.target if setup.mode == "chain" else "normal(0, 1)"
        return formatting.drawing(f"samplers.Recipe({target!r}, {recipe.name!r})", setup.seed)
    kind, arguments = _vector_call(setup)
    kind(*arguments)  # code that would fail is refused here, with the reason
    return formatting.drawing(
        f"samplers.{kind.__name__}({', '.join(map(repr, arguments))})", setup.seed
    )


def _betting_code(setup: RecipesSetup) -> str:
    """The followed strategy, with each repeat's final wealth as a draw."""
    plan = _game(setup).strategy(setup.strategy)
    tails, heads = plan.paybacks().tolist()
    least, most = setup.least_stake, setup.most_stake
    return (
        "import numpy as np\n\n"
        f"coin = samplers.Recipe('bernoulli({setup.heads_chance!r})')\n"
        f"rng = np.random.default_rng({setup.seed})\n"
        f"x = np.full(10_000, {setup.start!r})\n"
        f"for game in range({setup.games}):\n"
        f"    stake = np.clip({plan.fraction!r} * x, {least!r}, {most!r}) * (x >= {least!r})\n"
        f"    x += stake * (np.where(coin.sample(len(x), rng), {heads!r}, {tails!r}) - 1)\n"
    )
