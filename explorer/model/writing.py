"""Writing a user's file, with what to do when it cannot be written."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from samplers import InputError
from samplers.files import replacing

_FULL = "Free some space, or save to another disk."
_HELD = "If another program has it open, close it there. Otherwise, save to another folder."
_ELSEWHERE = "Save it under another name, or to another folder."
_REMEDIES: dict[int | None, str] = {
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
    errno.EACCES: _HELD,  # which is how Windows reports a file in use
    errno.EPERM: _HELD,
    errno.EBUSY: _HELD,
    errno.EROFS: "Save to another disk.",
    errno.ENOENT: "Its folder is not there. Save to another folder.",
}


@contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """As `replacing`, which would swap out even a file that is marked read-only."""
    if os.path.isfile(path) and not (os.access(path, os.W_OK) and _marked_writable(path)):
        raise InputError(f"Cannot write {path}: it is read-only. {_ELSEWHERE}")
    try:
        with replacing(path) as stream:
            yield stream
    except InputError as error:
        if not isinstance(cause := error.__context__, OSError):
            raise
        raise InputError(f"{error} {_REMEDIES.get(cause.errno, _ELSEWHERE)}") from None


def _marked_writable(path: Path) -> bool:
    return bool(path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
