"""The scenes, in the order of the rail, and what each one's model offers to the rest of the app.

`explorer.model.<scene>` has the dataclass `<Scene>Setup`, and two functions of a set-up:
`specimen`, the run to pin, and `as_code`, the `samplers` call that makes the same kind of draws.
"""

from __future__ import annotations

import importlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from samplers.methods.base import Sampler

SCENES = (
    "rejection",
    "envelopes",
    "ziggurat",
    "inversion",
    "recipes",
    "posterior",
    "dimensions",
    "compare",
)


@dataclass(frozen=True)
class Specimen:
    """A sampler of single numbers, and a short name for it."""

    name: str
    sampler: Sampler


def _model(scene: str) -> Any:
    return importlib.import_module(f"explorer.model.{scene}")


def setup_type(scene: str) -> Any:
    return getattr(_model(scene), f"{scene.capitalize()}Setup")


def specimen(scene: str, setup: Any) -> Specimen:
    """This may be slow, and may raise as the scene's `prepare` does."""
    return _model(scene).specimen(setup)


def as_code(scene: str, setup: Any) -> str:
    """Python statements that follow `import samplers`, and leave the draws in `x`."""
    return _model(scene).as_code(setup)
