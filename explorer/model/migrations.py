"""Files of older format versions, brought up to date as JSON before they are read."""

from __future__ import annotations

from collections.abc import Iterator

Fields = dict[str, object]


def migrated(fields: Fields, version: int) -> Fields:
    """Damage is left as it is, for the reader to name."""
    for step in _STEPS[version - 1 :]:
        step(fields)
    return fields


def _bookmarks(value: object) -> Iterator[tuple[Fields, Fields]]:
    """Each with its set-up, wherever it stands: among the scenes, in a lesson or in a pin."""
    if isinstance(value, dict):
        if "scene" in value and isinstance(setup := value.get("setup"), dict):
            yield value, setup
        value = [*value.values()]
    if isinstance(value, list):
        for item in value:
            if not isinstance(item, float):  # a million observations, quickly
                yield from _bookmarks(item)


def _to_version_2(fields: Fields) -> None:
    """Version 1 showed every plot and card, and half of a symmetric ziggurat."""
    bookmarks = [*_bookmarks(fields)]
    pinned = {id(pin) for _, setup in bookmarks for pin, _ in _bookmarks(setup)}
    for bookmark, setup in bookmarks:
        if id(bookmark) not in pinned:
            bookmark.setdefault("focus", {"details": True})
        if bookmark["scene"] == "ziggurat":
            setup.setdefault("mirror", False)


_STEPS = [_to_version_2]
