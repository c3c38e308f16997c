"""Unsaved work that something else has displaced, set aside as ordinary saved files."""

from __future__ import annotations

import contextlib
import itertools
import re
import time
from collections.abc import Iterable
from pathlib import Path

from explorer.model import saved
from explorer.model.saved import Document
from explorer.model.work import Work, described, without, work_in
from samplers import InputError

MOST_SET_ASIDE = 20


class Recovery:
    """With no `folder`, nothing can be set aside."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder

    def entries(self) -> list[Path]:
        """The newest first. Each is named for when it was set aside, and for what it holds."""
        try:
            paths = self._folder.glob("*.json") if self._folder else ()
            return sorted(paths, key=lambda path: (path.stat().st_mtime, path), reverse=True)
        except OSError:
            return []

    def only_here(self, work: list[Work], files: Iterable[Path]) -> list[Work]:
        """The `work` that is neither in one of the `files` nor set aside already."""
        return _not_in(work, [*files, *self.entries()])

    def set_aside(self, document: Document, work: list[Work], files: Iterable[Path]) -> list[Work]:
        """Keep `document` if it has the only copy of some of `work`, and return that part."""
        if not (work := self.only_here(work, files)):
            return []
        if self._folder is None:
            raise InputError("There is no folder to keep it in.")
        with contextlib.suppress(OSError):  # writing will say why
            self._folder.mkdir(parents=True, exist_ok=True)
        words = re.sub(r"[^\w ,()“”-]", " ", described(work))
        name = f"{time.strftime('%Y-%m-%d %H.%M.%S')} {words}.json"
        saved.write(document, unused(self._folder / name))
        return work

    def surplus(self, files: list[Path]) -> list[Path]:
        """Make room by deleting what is also in `files`. Return the oldest that still overflow."""
        for entry in self.entries()[MOST_SET_ASIDE:]:
            with contextlib.suppress(InputError, OSError):
                others = [path for path in files if path != entry.resolve()]
                if not _not_in(work_in(saved.read(entry)), others):
                    entry.unlink()
        return self.entries()[MOST_SET_ASIDE:]


def unused(path: Path) -> Path:
    """`path`, numbered if there is such a file already."""
    numbered = (path.with_stem(f"{path.stem} {number}") for number in itertools.count(2))
    return next(free for free in itertools.chain([path], numbered) if not free.exists())


def _not_in(work: list[Work], files: list[Path]) -> list[Work]:
    """The files are read afresh, as any of them may have been changed or deleted since."""
    for path in files:
        if work:
            with contextlib.suppress(InputError):
                work = without(work, work_in(saved.read(path)))
    return work
