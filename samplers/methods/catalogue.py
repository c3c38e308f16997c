"""The methods that need nothing but a target."""

from __future__ import annotations

import importlib

from samplers.distributions.base import Distribution
from samplers.methods.base import Sampler

_CLASSES = {
    "auto": "auto",
    "ziggurat": "Ziggurat",
    "adaptive": "AdaptiveRejection",
    "inversion": "Inversion",
    "grid": "Grid",
    "recipe": "Recipe",
}
FROM_TARGET = tuple(_CLASSES)


def sampler_by(method: str, target: Distribution) -> Sampler:
    """Raises `InputError` if the method does not fit the target."""
    module = importlib.import_module(f"samplers.methods.{method}")
    return getattr(module, _CLASSES[method])(target)
