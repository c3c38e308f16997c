"""The data files that come with the app."""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path
from typing import Any


def asset(name: str) -> Path:
    """A wheel carries them inside the package; a checkout keeps them beside it."""
    package = Path(__file__).parents[1]
    installed = package / "assets" / name
    return installed if installed.exists() else package.parent / "assets" / name


@cache
def gallery(scene: str) -> dict[str, dict[str, dict[str, Any]]]:
    """Heading -> title -> the fields of a set-up."""
    return json.loads(asset(f"gallery/{scene}.json").read_text(encoding="utf-8"))


@cache
def lesson_files() -> dict[str, Path]:
    """By name, in the order of a course."""
    return {path.stem.split("-", 1)[1]: path for path in sorted(asset("lessons").glob("*.json"))}
