"""The scenes, in the order of the rail, and what each one's model offers to the rest of the app."""

from __future__ import annotations

import importlib
from dataclasses import dataclass
from types import ModuleType
from typing import TYPE_CHECKING

from explorer.model.curves import written_out

if TYPE_CHECKING:
    from explorer.model.inputs import Adjustment
    from explorer.model.setups import Setup
    from samplers import Trace
    from samplers.methods import Sampler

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
class NamedSampler:
    """A sampler of single numbers, and a short name for it."""

    name: str
    sampler: Sampler[Trace]


def _model(scene: str) -> ModuleType:
    """Imported only when first needed, to keep the start quick."""
    return importlib.import_module(f"explorer.model.{scene}")


def setup_type(scene: str) -> type[Setup]:
    return getattr(_model(scene), f"{scene.capitalize()}Setup")


def to_pin(scene: str, setup: Setup) -> NamedSampler:
    """This may be slow, and may raise as preparing the scene's model does."""
    return _model(scene).to_pin(setup)


def as_code(scene: str, setup: Setup) -> str:
    """Python statements that follow `import samplers`, and leave the draws in `x`."""
    return written_out(_model(scene).as_code(setup))


def adjustment(scene: str, setup: Setup) -> Adjustment | None:
    """What else must change now that the target has, if the scene's model has a rule for it."""
    return getattr(_model(scene), "adjustment", lambda setup: None)(setup)
