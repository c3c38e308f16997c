"""Where each open window keeps its state: `last.json`, `last-2.json` and so on, under a lock."""

from __future__ import annotations

import contextlib
import itertools
import os
import uuid
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QLockFile

from explorer.model import saved
from explorer.model.recovery import Recovery, unused
from explorer.model.saved import Document
from explorer.model.work import Work, without, work_in
from samplers import InputError


class Slot:
    """The first that no other window holds. A crash frees it, and leaves its state there."""

    def __init__(self, folder: Path, recovery: Recovery) -> None:
        self._folder, self._recovery = folder, recovery
        self._inherited = False
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
        for number in itertools.count(1):
            self._path = folder / ("last.json" if number == 1 else f"last-{number}.json")
            self._lock = _lock_on(self._path)
            if self._lock.tryLock(0):
                return
            if self._lock.error() != QLockFile.LockError.LockFailedError:
                self._path = folder / f"last-{uuid.uuid4().int}.json"  # unlocked, but unshared
                return

    def release(self) -> None:
        self._lock.unlock()

    def last_state(self) -> Document | None:
        """That of the window closed last; or, if they are all open, of the one changed last."""
        paths = list(self._abandoned()) or self._states()
        return _read_or_move(paths[0]) if paths else None

    def write(self, document: Document, files: list[Path]) -> list[Work]:
        """The first time, take over from closed windows. Return the work that was set aside."""
        aside: list[Work] = []
        if not self._inherited and os.path.isfile(self._path):
            aside += self._inherit(self._path, document, files)
        saved.write(document, self._path)
        for path in () if self._inherited else self._abandoned():
            if path != self._path:
                aside += self._inherit(path, document, files)
                with contextlib.suppress(OSError):
                    path.unlink()
        self._inherited = True
        return aside

    def _inherit(self, path: Path, document: Document, files: list[Path]) -> list[Work]:
        try:
            old = _read_or_move(path)
        except InputError:
            if path.exists():
                raise
            return []
        return self._recovery.set_aside(old, without(work_in(old), work_in(document)), files)

    def _states(self) -> list[Path]:
        paths = [self._folder / "last.json", *self._folder.glob("last-*.json")]
        return sorted(filter(os.path.isfile, paths), key=os.path.getmtime, reverse=True)

    def _abandoned(self) -> Iterator[Path]:
        """The states of closed windows, newest first. Each is locked while it is in use."""
        for path in self._states():
            lock = _lock_on(path)
            if path == self._path or lock.tryLock(0):
                try:
                    yield path
                finally:
                    lock.unlock()


def _lock_on(path: Path) -> QLockFile:
    return QLockFile(str(path.with_suffix(".lock")))


def _read_or_move(path: Path) -> Document:
    try:
        return saved.read(path)
    except InputError as error:
        with contextlib.suppress(OSError):
            path = path.replace(unused(path.with_name("last.unreadable.json")))
        raise InputError(f"{error} It is kept as {path}.") from None
