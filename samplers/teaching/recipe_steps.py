"""What a recipe or a sampler of vectors does on the way to a draw, and what it should give."""

from __future__ import annotations

from dataclasses import dataclass

from samplers.distributions.base import Distribution
from samplers.distributions.families.named import Named
from samplers.methods.multivariate.base import VectorSampler, VectorTrace
from samplers.methods.multivariate.normal import MultivariateNormal
from samplers.methods.recipes.chain import Method, Step
from samplers.methods.recipes.sampler import RECIPES, Recipe, objection
from samplers.numbers import Array


@dataclass(frozen=True)
class RecipeSteps:
    title: str
    steps: tuple[Step, ...]
    latex: tuple[str, ...]
    acceptance: float
    choices: dict[str, Method]
    """All the recipes for its family, by name."""


def steps_of(recipe: Recipe) -> RecipeSteps:
    choices = RECIPES[recipe.target._name]
    title = choices[recipe.name].title
    return RecipeSteps(title, recipe._steps, recipe._latex, recipe._acceptance, choices)


def family_name(density: Distribution | None) -> str:
    """Empty unless it is a whole named family."""
    return density._name if isinstance(density, Named) else ""


def chosen_recipe(target: Distribution, name: str | None) -> tuple[Recipe, str]:
    """The recipe asked for; or else the family's default, with a sentence if that needs saying."""
    if not isinstance(target, Named) or name is None or name not in RECIPES.get(target._name, ()):
        return Recipe(target), ""
    if reason := objection(target, name):
        recipe, asked = Recipe(target), RECIPES[target._name][name]
        return recipe, f"“{asked.title}” {reason}, so this is “{recipe._method.title}”."
    return Recipe(target, name), ""


@dataclass(frozen=True, eq=False)
class JointLaw:
    mean: Array
    cov: Array
    marginals: list[Distribution | None]
    """None for a coordinate that is a constant."""


def joint_law(sampler: VectorSampler[VectorTrace]) -> JointLaw:
    return JointLaw(*sampler._moments(), [sampler._marginal(i) for i in range(sampler._dimension)])


def cholesky_factor(sampler: MultivariateNormal) -> Array:
    return sampler._factor


def sheared(sampler: MultivariateNormal, z: Array) -> Array:
    """μ + A·z, for each row."""
    return sampler._mean + z @ sampler._factor.T
