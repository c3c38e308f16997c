"""The methods that need nothing but a target. Each raises `InputError` if it does not fit."""

from __future__ import annotations

from collections.abc import Callable

from samplers.distributions.base import Distribution
from samplers.methods.adaptive import AdaptiveRejection
from samplers.methods.auto import auto
from samplers.methods.base import Sampler
from samplers.methods.grid import Grid
from samplers.methods.inversion import Inversion
from samplers.methods.recipes.sampler import Recipe
from samplers.methods.ziggurat.sampler import Ziggurat

FROM_TARGET: dict[str, Callable[[Distribution], Sampler]] = {
    "auto": auto,
    "ziggurat": Ziggurat,
    "adaptive": AdaptiveRejection,
    "inversion": Inversion,
    "grid": Grid,
    "recipe": Recipe,
}
