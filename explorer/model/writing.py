"""Writing a user's file, unless it is marked read-only."""

from __future__ import annotations

import os
import stat
from contextlib import AbstractContextManager
from pathlib import Path
from typing import BinaryIO

from samplers import InputError
from samplers.files import ELSEWHERE, replacing


def writing(path: Path) -> AbstractContextManager[BinaryIO]:
    """As `replacing`, which would swap out even a file that is marked read-only."""
    if os.path.isfile(path) and not (os.access(path, os.W_OK) and _marked_writable(path)):
        raise InputError(f"Cannot write {path}: it is read-only. {ELSEWHERE}")
    return replacing(path)


def _marked_writable(path: Path) -> bool:
    return bool(path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
