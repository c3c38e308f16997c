"""The recipes scene's set-up. Each kind of mode has its model in a module beside this one."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Annotated, Literal

from explorer.model.calls import drawing
from explorer.model.catalogue import NamedSampler
from explorer.model.fields import Between, Seed
from explorer.model.inputs import blaming, density
from samplers import Dirichlet, InputError, Multinomial, MultivariateNormal, Recipe
from samplers.methods import Marginal
from samplers.teaching import Game, chosen_recipe, steps_of

Mode = Literal["chain", "box-muller", "polar", "multinomial", "dirichlet", "shear", "betting"]
MOST_PARTS, PLAYERS = 6, 24
Coordinate = Annotated[float, Between(-1e6, 1e6)]
_VECTORS = {"multinomial": Multinomial, "dirichlet": Dirichlet, "shear": MultivariateNormal}


@dataclass(frozen=True)
class RecipesSetup(Game):
    """The rules of the betting game are among its fields."""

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
    shear: Annotated[float, Between(0, 1)] = 1.0
    """How far the picture has gone from the round cloud to the sheared one."""

    repeats: Annotated[int, Between(2, 10**7)] = 100_000
    strategy: Literal["largest", "smallest", "kelly", "hedge"] = "kelly"
    player: Annotated[int, Between(1, PLAYERS)] = 4
    """The strategy, and the run of tosses, that are followed game by game."""

    def parts(self) -> list[float]:
        """The Dirichlet's shapes, or else the multinomial's chances."""
        values = self.alpha if self.mode == "dirichlet" else self.weights
        if not 2 <= len(values) <= MOST_PARTS:
            raise InputError(f"The picture shows 2 to {MOST_PARTS} parts, not {len(values)}.")
        if not (total := math.fsum(values)):
            raise InputError("Every weight is 0. Give some category a weight above 0.")
        return [*values] if self.mode == "dirichlet" else [value / total for value in values]

    def cov(self) -> list[list[float]]:
        return [[self.variances[0], self.covariance], [self.covariance, self.variances[1]]]


def _vector_arguments(setup: RecipesSetup) -> tuple[object, ...]:
    if setup.mode == "shear":
        return list(setup.mean), setup.cov()
    return (setup.parts(),) if setup.mode == "dirichlet" else (setup.trials, setup.parts())


def recipe_of(setup: RecipesSetup) -> tuple[Recipe, str]:
    """With a sentence, if it is not the recipe that was asked for."""
    if setup.mode != "chain":
        return Recipe(density("normal(0, 1)", "target"), setup.mode), ""
    with blaming("target"):
        return chosen_recipe(density(setup.target, "target"), setup.recipe)


def to_pin(setup: RecipesSetup) -> NamedSampler:
    if setup.mode == "betting":
        raise InputError("The betting game has no known distribution to compare its draws with.")
    if kind := _VECTORS.get(setup.mode):
        return NamedSampler(f"{kind.__name__}, x₁", Marginal(kind(*_vector_arguments(setup)), 0))
    recipe, _ = recipe_of(setup)
    return NamedSampler(f"Recipe: {steps_of(recipe).title}", recipe)


def as_code(setup: RecipesSetup) -> str:
    if setup.mode == "betting":
        return _betting_code(setup)
    if kind := _VECTORS.get(setup.mode):
        kind(*(arguments := _vector_arguments(setup)))  # code that would fail is refused here
        return drawing(f"samplers.{kind.__name__}({', '.join(map(repr, arguments))})", setup.seed)
    target = setup.target if setup.mode == "chain" else "normal(0, 1)"
    return drawing(f"samplers.Recipe({target!r}, {recipe_of(setup)[0].name!r})", setup.seed)


def _betting_code(setup: RecipesSetup) -> str:
    """The followed strategy, with each repeat's final wealth as a draw."""
    plan = setup.plan(setup.strategy)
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
