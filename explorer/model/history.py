"""Undo and redo, across all scenes."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping
from typing import NamedTuple

from explorer.model.setups import Setup

_DEPTH = 200


class Change(NamedTuple):
    """The scene in which it was made, and the set-ups to go back to. None is a scene's first."""

    scene: str
    setups: Mapping[str, Setup | None]


class History:
    def __init__(self) -> None:
        self._known: dict[str, Setup | None] = {}
        self._past: deque[Change] = deque(maxlen=_DEPTH)
        self._future: deque[Change] = deque()

    def note(self, scene: str, setups: Mapping[str, Setup]) -> None:
        """The set-ups have come to rest. Opening a scene for the first time is no change."""
        known = self._known
        before = {name: known.get(name) for name in setups if known.get(name) != setups[name]}
        known.update(setups)
        if any(before.values()):
            self._past.append(Change(scene, before))
            self._future.clear()

    def known(self, scene: str) -> Setup | None:
        return self._known.get(scene)

    def undo(self) -> Change | None:
        return self._move(self._past, self._future)

    def redo(self) -> Change | None:
        return self._move(self._future, self._past)

    def _move(self, source: deque[Change], other: deque[Change]) -> Change | None:
        if not source:
            return None
        change = source.pop()
        other.append(Change(change.scene, {name: self._known[name] for name in change.setups}))
        self._known.update(change.setups)
        return change
