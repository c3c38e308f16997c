"""Each distribution from uniforms by its textbook recipe, and a game that shows why to simulate."""

from __future__ import annotations

from explorer.model.recipes import RecipesSetup
from explorer.scenes.recipes.betting import BettingPage
from explorer.scenes.recipes.chain import ChainPage
from explorer.scenes.recipes.plane import BoxMullerPage, PolarPage, ShearPage
from explorer.scenes.recipes.simplex import DirichletPage, MultinomialPage
from explorer.scenes.scene import Scene


class RecipesScene(Scene[RecipesSetup, object]):
    name = "recipes"
    pages = {
        "chain": ChainPage,
        "box-muller": BoxMullerPage,
        "polar": PolarPage,
        "multinomial": MultinomialPage,
        "dirichlet": DirichletPage,
        "shear": ShearPage,
        "betting": BettingPage,
    }
