"""Keeps the window's state for the next start, and sets aside the work that is displaced."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from explorer.model.bookmarks import Bookmark
from explorer.model.recovery import MOST_SET_ASIDE, Recovery
from explorer.model.saved import Document
from explorer.model.work import Kind, Work, described, without, work_at, work_in
from explorer.scenes.stack import SceneStack
from explorer.shell.notices import Notices
from explorer.shell.slots import Slot
from explorer.widgets.data_box import DataBox
from explorer.widgets.keys import Key, hint
from explorer.widgets.saving import ask_whether
from explorer.widgets.worker import Worker
from samplers import InputError

_KEEP_PLAYING_EVERY = 30


class Keeper(QObject):
    """`files` gives the user's own files, in which some of the work may be safe already."""

    def __init__(
        self,
        stack: SceneStack,
        notices: Notices,
        folder: Path | None,
        document: Callable[[], Document],
        files: Callable[[], list[Path]],
    ) -> None:
        super().__init__(stack)
        self._stack, self._notices, self._document, self._files = stack, notices, document, files
        self.recovery = Recovery(folder and folder / "recover")
        self.writer = Worker(self, every_job=True)
        """All writing is in one queue, so that work is set aside before it is written over."""
        self._slot = Slot(folder, self.recovery) if folder else None
        self._kept: Document | None = None
        self._kept_at = 0.0
        self._failing = self._may_lose = False
        self._watched: set[DataBox] = set()
        self._timer = QTimer(self, interval=2000)
        self._timer.timeout.connect(self.keep)
        stack.switched.connect(self._watch_data_boxes)
        stack.displacing.connect(self._set_observations_aside)
        if folder:
            self._timer.start()

    def last_state(self) -> Document | None:
        try:
            return self._slot.last_state() if self._slot else None
        except InputError as error:
            self._notices.report(f"The last state was not restored. {error}")
            return None

    def keep(self) -> None:
        """Soon after any change, but only now and then for a run that is merely playing on."""
        if self._slot is None or self.writer.busy or not self._stack.scenes:
            return
        document = self._document()
        due = time.monotonic() > self._kept_at + _KEEP_PLAYING_EVERY
        if document != self._kept and (due or _at_rest(document) != _at_rest(self._kept)):
            self._kept, self._kept_at = document, time.monotonic()
            job = partial(self._slot.write, document, self._files())
            self.writer.submit(job, self._was_kept, self._was_not_kept)

    def _was_kept(self, aside: list[Work]) -> None:
        self._failing = False
        self.tell(aside, "from last time")

    def _was_not_kept(self, error: Exception) -> None:
        """Said once. Each later change is tried again, as the disk may have room by then."""
        if not self._failing:
            self._notices.report(f"The state cannot be kept for the next start. {error}")
        self._failing = True

    def in_hand(self) -> Document:
        """The state, but with any data that a scene has refused, or has yet to work through."""
        document = self._document()
        return replace(document, places=tuple(map(self._as_typed, document.places)))

    def _as_typed(self, place: Bookmark) -> Bookmark:
        scene = self._stack.scenes.get(place.scene)
        if scene is None or scene.bookmark() != place:
            return place
        typed = replace(place, setup=scene.setup)
        return typed if without(work_at(typed), work_at(place)) else place

    def make_way(self, staying: list[Work], then: Callable[[], object]) -> None:
        """Set aside all the unsaved work but what is `staying`; or, failing that, ask."""
        present = self.in_hand()
        displaced = without(work_in(present), staying)

        def done(aside: list[Work]) -> None:
            then()
            self.tell(aside)

        def failed(error: Exception) -> None:
            question = f"Opening this would lose {described(displaced)}, unsaved. {error}"
            ask_whether(self._stack, question, "Open anyway", then)

        job = partial(self.recovery.set_aside, present, displaced, self._files())
        self.writer.submit(job, done, failed)

    def _watch_data_boxes(self) -> None:
        for box in set(self._stack.scene.layout.findChildren(DataBox)) - self._watched:
            self._watched.add(box)
            box.displacing.connect(self._set_observations_aside)

    def _set_observations_aside(self) -> None:
        def failed(_: Exception) -> None:
            self._notices.say(f"{hint(Key.UNDO)} brings back the data that were here.")

        present = self.in_hand()
        kinds = Kind.OBSERVATIONS, Kind.TABLE
        data = [work for work in work_at(present.places[0]) if work.kind in kinds]
        if data:
            job = partial(self.recovery.set_aside, present, data, self._files())
            self.writer.submit(job, self.tell, failed)

    def tell(self, aside: list[Work], origin: str = "") -> None:
        if aside:
            what = f"{described(aside)} {origin}".strip()
            self._notices.say(f"Kept under File ▸ Recover: {what}")
            job = partial(self.recovery.surplus, self._files())
            self.writer.submit(job, self._ask_to_delete, self._notices.report)

    def _ask_to_delete(self, oldest: list[Path]) -> None:
        def delete() -> None:
            for path in oldest:
                with contextlib.suppress(OSError):
                    path.unlink()

        if oldest:
            names = "\n".join(path.stem for path in oldest)
            question = f"File ▸ Recover holds over {MOST_SET_ASIDE} pieces of unsaved work."
            ask_whether(self._stack, f"{question} Delete the oldest?\n\n{names}", "Delete", delete)

    def close(self) -> bool:
        """False if work would be lost, which the user is then asked about."""
        if self._slot and self._stack.scenes and not self._may_lose:
            try:
                self.writer.finish()
                self._keep_all(self._slot)
            except InputError as error:
                if lost := self.recovery.only_here(work_in(self.in_hand()), self._files()):
                    question = f"Quitting would lose {described(lost)}, unsaved. {error}"
                    ask_whether(self._stack, question, "Quit anyway", self._quit_anyway)
                    return False
        self._timer.stop()
        self.writer.close()
        if self._slot:
            self._slot.release()
        self._slot = None
        return True

    def _keep_all(self, slot: Slot) -> None:
        document, present = self._document(), self.in_hand()
        slot.write(document, self._files())
        refused = without(work_in(present), work_in(document))
        self.recovery.set_aside(present, refused, self._files())

    def _quit_anyway(self) -> None:
        self._may_lose = True
        self._stack.window().close()


def _at_rest(document: Document | None) -> Document | None:
    if document is None:
        return None
    places = (replace(place, position=0) if place.playing else place for place in document.places)
    return replace(document, places=tuple(places))
