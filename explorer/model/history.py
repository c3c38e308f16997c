"""Undo and redo, across all scenes."""

from __future__ import annotations

from collections import deque
from typing import Any

_DEPTH = 200


class History:
    def __init__(self) -> None:
        self._known: dict[str, Any] = {}
        self._past: deque[tuple[str, Any]] = deque(maxlen=_DEPTH)
        self._future: deque[tuple[str, Any]] = deque()

    def note(self, scene: str, setup: Any) -> None:
        """A set-up that has come to rest."""
        before = self._known.get(scene, setup)
        self._known[scene] = setup
        if before != setup:
            self._past.append((scene, before))
            self._future.clear()

    def known(self, scene: str) -> Any:
        return self._known.get(scene)

    def undo(self) -> tuple[str, Any] | None:
        return self._move(self._past, self._future)

    def redo(self) -> tuple[str, Any] | None:
        return self._move(self._future, self._past)

    def _move(
        self, source: deque[tuple[str, Any]], other: deque[tuple[str, Any]]
    ) -> tuple[str, Any] | None:
        if not source:
            return None
        scene, setup = source.pop()
        other.append((scene, self._known[scene]))
        self._known[scene] = setup
        return scene, setup
