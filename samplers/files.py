"""Writing files so that a failure never leaves half of one."""

from __future__ import annotations

import errno
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from samplers.errors import InputError

_LOCKS_OPEN_FILES = sys.platform == "win32"
_FULL = "Free some space, or save to another disk."
_HELD = "If another program has it open, close it there. Otherwise, save to another folder."
ELSEWHERE = "Save it under another name, or to another folder."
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
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` only once it is whole."""
    try:
        if path.exists() and not path.is_file():  # a pipe or a device is written to, not replaced
            with path.open("wb") as stream:
                yield stream
            return
        final = path.resolve()
        if _LOCKS_OPEN_FILES and final.exists():  # refuse now, and not after a long export
            _patiently(lambda: final.open("r+b").close())
        partial = final.with_name(f".{final.name}.{os.getpid()}.part")
        try:
            with partial.open("wb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            _patiently(lambda: partial.replace(final))
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        cause, remedy = str(error.strerror or error), _REMEDIES.get(error.errno, ELSEWHERE)
        raise InputError(f"Cannot write {path}: {cause.rstrip('.')}. {remedy}") from None


def _patiently(act: Callable[[], object]) -> None:
    """A virus scanner or a syncing folder holds each file for a moment after it is written."""
    for pause in (0.02, 0.08, 0.4) * _LOCKS_OPEN_FILES:
        with suppress(PermissionError):
            act()
            return
        time.sleep(pause)
    act()


def as_text(label: str) -> str:
    """A CSV cell that a spreadsheet will not take for a formula."""
    return "'" * label.lstrip().startswith(("=", "+", "-", "@")) + label
