"""Opening and saving, recent files, and the state that is kept from one start to the next."""

from __future__ import annotations

import contextlib
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, QStandardPaths, QTimer
from PySide6.QtWidgets import QMessageBox

from explorer.model import saved
from explorer.model.catalogue import SCENES
from explorer.model.saved import Document
from explorer.scenes.stack import SceneStack
from explorer.shell.lesson_bar import LessonBar
from explorer.shell.notices import Notices
from explorer.widgets.actions import Action
from explorer.widgets.saving import ask_to_open, ask_where
from explorer.widgets.worker import Worker
from samplers import InputError

_KINDS = "Sampling Explorer files (*.json)"
_MOST_RECENT = 8
_KEEP_PLAYING_EVERY = 30


def state_folder() -> Path:
    base = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(base) / "sampling-explorer"


class Files(QObject):
    """With no `folder`, nothing is kept between starts."""

    def __init__(
        self, stack: SceneStack, lessons: LessonBar, notices: Notices, folder: Path | None
    ) -> None:
        super().__init__(stack)
        self._stack, self._lessons, self._notices = stack, lessons, notices
        self._last = folder and folder / "last.json"
        self._settings = folder and QSettings(
            str(folder / "settings.ini"), QSettings.Format.IniFormat
        )
        self._reader, self._keeper = Worker(self), Worker(self)
        self._writer = Worker(self, every_job=True)
        self.path: Path | None = None
        self._kept: Document | None = None
        self._kept_at = 0.0
        self._timer = QTimer(self, interval=2000)
        self._timer.timeout.connect(self.keep)
        lessons.save_own = self.save_lesson
        if folder:
            with contextlib.suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
            self._timer.start()

    def own_actions(self) -> list[Action]:
        return [
            Action("Open…", "Ctrl+O", lambda: ask_to_open(self._stack, _KINDS, self.open)),
            Action("Save", "Ctrl+S", lambda: self.save(self.path) if self.path else self.save_as()),
            Action("Save as…", "Ctrl+Shift+S", self.save_as),
            Action("Save my lesson…", "Ctrl+Shift+L", self.save_lesson),
        ]

    def setting(self, name: str) -> str:
        return str(self._settings.value(name, "")) if self._settings else ""

    def set(self, name: str, value: str) -> None:
        if self._settings:
            self._settings.setValue(name, value)

    def recent(self) -> list[Action]:
        paths = [Path(text) for text in self.setting("recent").splitlines()]
        return [Action(f"{p.name}  ({p.parent})", "", partial(self.open, p)) for p in paths]

    def _note_recent(self, path: Path) -> None:
        paths = dict.fromkeys([str(path.resolve()), *self.setting("recent").splitlines()])
        self.set("recent", "\n".join(list(paths)[:_MOST_RECENT]))

    def document(self) -> Document:
        bar = self._lessons
        lesson = bar.own if bar.own.steps else None
        return Document(self._stack.places(), lesson, bar.showing, bar.page if bar.showing else 0)

    def open(self, path: Path) -> None:
        self._reader.submit(
            partial(saved.read, path), partial(self._ask_before_use, path), self._notices.report
        )

    def _ask_before_use(self, path: Path, document: Document) -> None:
        own = self._lessons.own
        self._notices.hide()
        if not (document.lesson and own.steps) or own in (self._lessons.saved_own, document.lesson):
            self.use(document, path)
            return
        buttons = QMessageBox.StandardButton
        text = "This file has a lesson, which would replace your unsaved one."
        box = QMessageBox(
            QMessageBox.Icon.Question, "Open", text, buttons.Open | buttons.Cancel, self._notices
        )
        box.button(buttons.Open).clicked.connect(lambda: self.use(document, path))
        box.finished.connect(box.deleteLater)
        box.open()

    def use(self, document: Document, path: Path | None = None) -> None:
        bar = self._lessons
        bar.end()
        if document.lesson:
            bar.own = document.lesson
        if document.places:
            self._stack.restore(document.places)
        if document.showing or not document.places:
            bar.start(document.showing or saved.OWN, document.page, visit=not document.places)
        if not self._stack.scenes:
            self._stack.open(SCENES[0])
        if path:
            self.path, bar.saved_own = (
                path if document.places else None,
                document.lesson or bar.saved_own,
            )
            self._note_recent(path)

    def save_as(self) -> None:
        ask_where(self._stack, str(self.path or "sampling.json"), _KINDS, self.save)

    def save(self, path: Path) -> None:
        self._write(self.document(), path)

    def save_lesson(self) -> None:
        if not self._lessons.own.steps:
            self._lessons.start(saved.OWN)  # which says how to add one
            return
        document = Document(lesson=self._lessons.own, showing=saved.OWN)
        ask_where(self._stack, "lesson.json", _KINDS, partial(self._write, document))

    def _write(self, document: Document, path: Path) -> None:
        def done(_: None) -> None:
            self.path = path if document.places else self.path
            self._lessons.saved_own = document.lesson or self._lessons.saved_own
            self._note_recent(path)
            self._notices.say(f"Saved {path.name}")

        self._writer.submit(partial(saved.write, document, path), done, self._notices.report)

    def last_state(self) -> Document | None:
        if not (self._last and self._last.exists()):
            return None
        try:
            return saved.read(self._last)
        except InputError as error:
            aside = self._last.with_name("last.unreadable.json")
            with contextlib.suppress(OSError):
                self._last.replace(aside)
            self._notices.report(f"The last state was not restored. {error} It is kept as {aside}.")
            return None

    def keep(self) -> None:
        """Soon after any change, but only now and then for a run that is merely playing on."""
        if self._last is None or self._keeper.busy or not self._stack.scenes:
            return
        document = self.document()
        due = time.monotonic() > self._kept_at + _KEEP_PLAYING_EVERY
        if document != self._kept and (due or _at_rest(document) != _at_rest(self._kept)):
            self._kept, self._kept_at = document, time.monotonic()
            job = partial(saved.write, document, self._last)
            self._keeper.submit(job, lambda _: None, self._give_up_keeping)

    def _give_up_keeping(self, error: Exception) -> None:
        self._timer.stop()
        self._notices.report(f"The state will not be restored at the next start. {error}")

    def close(self) -> None:
        self._timer.stop()
        for worker in (self._reader, self._keeper, self._writer):
            worker.close()
        if self._last and self._stack.scenes:
            with contextlib.suppress(InputError):
                saved.write(self.document(), self._last)
        self._last = None
        if self._settings:
            self._settings.sync()


def _at_rest(document: Document | None) -> Document | None:
    if document is None:
        return None
    places = (replace(place, position=0) if place.playing else place for place in document.places)
    return replace(document, places=tuple(places))
