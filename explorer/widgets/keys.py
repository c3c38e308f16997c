"""Keys, as this system has them and spells them. Qt's Ctrl is a Mac's ⌘."""

from __future__ import annotations

import re
import sys
from enum import StrEnum

from PySide6.QtGui import QKeySequence

from explorer.model.catalogue import SCENES

_ON_A_MAC = sys.platform == "darwin"
_KEPT_BY_MACOS = ("Ctrl+M", "Ctrl+H")
_NEEDS_FN = re.compile(r"\b(F\d+|Del|PgUp|PgDown|Home|End|Enter)$")
"""What a MacBook has no key of its own for. Qt's Enter is the keypad's."""
_AS_ENGRAVED = {"Left": "←", "Right": "→", "Up": "↑", "Down": "↓"}
_AS_ENGRAVED |= {"PgUp": "Page Up", "PgDown": "Page Down"}


def sequences(keys: str) -> list[QKeySequence]:
    """Those of the `keys`, separated by spaces, that work here. The handiest is first."""
    names = keys.split()
    if _ON_A_MAC:
        free = (name for name in names if name not in _KEPT_BY_MACOS)
        names = sorted(free, key=lambda name: bool(_NEEDS_FN.search(name)))
    return [QKeySequence(name) for name in names]


def hint(keys: str) -> str:
    text = sequences(keys)[0].toString(QKeySequence.SequenceFormat.NativeText)
    return re.sub(r"\w+$", lambda key: _AS_ENGRAVED.get(key[0], key[0]), text)


def tip(words: str, keys: str) -> str:
    return f"{words} ({hint(keys)})"


def scene_key(name: str) -> str:
    return f"Ctrl+{SCENES.index(name) + 1}"


class Key(StrEnum):
    """The keys of the actions that a message or a tip elsewhere speaks of."""

    OPEN = "Ctrl+O"
    SAVE_AS = "Ctrl+Shift+S"
    UNDO = "Ctrl+Z"
    REDO = "Ctrl+Shift+Z Ctrl+Y"
    CANCEL = "Esc"
    NEXT_PART = "Shift+W"
    LESSONS = "Ctrl+L"
    ADD_STEP = "Ctrl+Enter Ctrl+Return"
    ONWARD = "PgDown Alt+Right"
    BACK = "PgUp Alt+Left"
    PRESENT = "F5 Shift+F5 Ctrl+Shift+F"
    THEME = "L"
    PLAY = "Space"
    STEP = "Right"
    STEP_BACK = "Left"
    RESET = "R"
