"""The scenes, in the order of the rail. Each is imported only when first opened."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from explorer.scenes.base import Scene

SCENES = ("rejection", "ziggurat")


def create(name: str) -> Scene:
    module = importlib.import_module(f"explorer.scenes.{name}.scene")
    scene: Scene = getattr(module, f"{name.capitalize()}Scene")()
    return scene


def setup_type(name: str) -> type:
    setup: type = getattr(
        importlib.import_module(f"explorer.model.{name}"), f"{name.capitalize()}Setup"
    )
    return setup
