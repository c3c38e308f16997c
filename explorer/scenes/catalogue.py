"""Each scene is imported only when first opened."""

from __future__ import annotations

import importlib

from explorer.scenes.base import Scene


def create(name: str) -> Scene:
    module = importlib.import_module(f"explorer.scenes.{name}.scene")
    scene: Scene = getattr(module, f"{name.capitalize()}Scene")()
    return scene
