"""One moment of one scene: what files, lessons, pins and undo all hold."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Annotated, Any

from explorer.model.catalogue import SCENES, setup_type
from explorer.model.clock import FASTEST, SLOWEST, USUAL
from explorer.model.fields import Between, decode, from_fields
from explorer.model.focus import Focus
from explorer.model.setups import Setup, changed
from samplers import InputError
from samplers.methods import MOST_ATTEMPTS

_End = Annotated[float, Between(-1e301, 1e301)]


@dataclass(frozen=True)
class Axes:
    plot: str
    x: tuple[_End, _End]
    y: tuple[_End, _End]


@dataclass(frozen=True)
class Bookmark:
    scene: str
    setup: Setup
    position: Annotated[int, Between(0, MOST_ATTEMPTS)] = 0
    playing: bool = False
    speed: Annotated[float, Between(SLOWEST, FASTEST)] = USUAL
    axes: tuple[Axes, ...] = ()
    focus: Focus = Focus()  # noqa: RUF009 - immutable

    @classmethod
    def opening(cls, scene: str, **fields: object) -> Bookmark:
        """A scene as it first opens, but for these fields of its set-up."""
        return cls(scene, changed(setup_type(scene)(), fields), playing=True)

    @classmethod
    def from_json(cls, value: dict[str, Any], where: str) -> Bookmark:
        place: Bookmark = from_fields(cls, value, where)
        if place.scene not in SCENES:
            raise InputError(f"{where}.scene must be one of {', '.join(SCENES)}.")
        return replace(place, setup=decode(setup_type(place.scene), place.setup, f"{where}.setup"))
