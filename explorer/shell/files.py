"""Opening and saving, and recent files."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, QStandardPaths

from explorer.model import saved
from explorer.model.catalogue import SCENES
from explorer.model.recovery import Recovery
from explorer.model.saved import Document
from explorer.model.work import Work, described, without, work_in
from explorer.scenes.stack import SceneStack
from explorer.shell.keeper import Keeper
from explorer.shell.lesson_bar import LessonBar
from explorer.shell.notices import Notices
from explorer.widgets.actions import Action
from explorer.widgets.keys import Key, hint
from explorer.widgets.saving import ask_to_open, ask_where
from explorer.widgets.worker import Worker
from samplers import InputError

_KINDS = "Sampling Explorer files (*.json)"
_MOST_RECENT = 8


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
        self._settings = folder and QSettings(
            str(folder / "settings.ini"), QSettings.Format.IniFormat
        )
        self._reader = Worker(self)
        self._keeper = Keeper(stack, notices, folder, self.document, self._known_files)
        self.keep, self.last_state = self._keeper.keep, self._keeper.last_state
        self.path: Path | None = None
        self._seen: dict[Path, list[Work]] = {}
        """What each file held when this window last opened or saved it."""

    def own_actions(self) -> list[Action]:
        return [
            Action("Open…", Key.OPEN, lambda: ask_to_open(self._stack, _KINDS, self.open)),
            Action("Save", "Ctrl+S", lambda: self.save(self.path) if self.path else self.save_as()),
            Action("Save as…", Key.SAVE_AS, self.save_as),
            Action("Save my lesson…", "Ctrl+Shift+L", self.save_lesson),
        ]

    def setting(self, name: str) -> str:
        return str(self._settings.value(name, "")) if self._settings else ""

    def set(self, name: str, value: str) -> None:
        if self._settings:
            self._settings.setValue(name, value)

    def _recent_paths(self) -> list[Path]:
        return [Path(text) for text in self.setting("recent").splitlines()]

    def _known_files(self) -> list[Path]:
        return list(dict.fromkeys([*self._recent_paths(), *self._seen]))

    def recent(self) -> list[Action]:
        paths = self._recent_paths()
        return [Action(f"{p.name}  ({p.parent})", "", partial(self.open, p)) for p in paths]

    def recoverable(self) -> list[Action]:
        entries = self._keeper.recovery.entries()
        return [Action(p.stem, "", partial(self.open, p, recovered=True)) for p in entries]

    def _note(self, path: Path, document: Document) -> None:
        self._seen[path.resolve()] = work_in(document)
        paths = dict.fromkeys([path.resolve(), *self._recent_paths()])
        self.set("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))

    def document(self) -> Document:
        bar = self._lessons
        lesson = bar.own if bar.own.steps else None
        return Document(
            self._stack.bookmarks(), lesson, bar.showing, bar.page if bar.showing else 0
        )

    def open(self, path: Path, recovered: bool = False) -> None:
        """What is `recovered` has no file of its own, so Ctrl+S will ask for one."""
        opened = partial(self._make_way, None if recovered else path)
        self._reader.submit(partial(saved.read, path), opened, self._notices.report)

    def _make_way(self, path: Path | None, document: Document) -> None:
        self._notices.hide()
        staying = work_in(_after_opening(document, self._keeper.in_hand()))
        self._keeper.make_way(staying, partial(self.use, document, path))

    def make_way_for_lesson(self, then: Callable[[], object]) -> None:
        self._keeper.make_way(work_in(replace(self._keeper.in_hand(), lesson=None)), then)

    def use(self, document: Document, path: Path | None = None) -> None:
        bar = self._lessons
        bar.end()
        if document.lesson and document.lesson != bar.own:
            bar.own = document.lesson
        if document.places:
            self._stack.restore(document.places)
        if document.showing or not document.places:
            bar.start(document.showing or saved.OWN, document.page, visit=not document.places)
        if not self._stack.scenes:
            self._stack.open(SCENES[0])
        self.path = path if document.places else None
        if path:
            self._note(path, document)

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
        def done(aside: list[Work]) -> None:
            self.path = path if document.places else self.path
            self._note(path, document)
            self._notices.say(f"Saved {path.name}")
            self._keeper.tell(aside, f"from the earlier {path.name}")

        others = [file for file in self._known_files() if file != path.resolve()]
        seen = self._seen.get(path.resolve(), [])
        job = partial(_write_over, path, document, seen, self._keeper.recovery, others)
        self._keeper.writer.submit(job, done, self._not_saved)

    def _not_saved(self, error: Exception) -> None:
        advice = f"Your work is still in this window, and {hint(Key.SAVE_AS)} saves it elsewhere."
        self._notices.report(f"{error} {advice}" if isinstance(error, InputError) else error)
        self.keep()

    def close(self) -> bool:
        """False if work would be lost, which the user is then asked about."""
        if not self._keeper.close():
            return False
        self._reader.close()
        if self._settings:
            self._settings.sync()
        return True


def _after_opening(document: Document, present: Document) -> Document:
    """A state leaves the lesson alone, and a lesson the scenes that it does not visit."""
    steps = document.lesson.steps if document.lesson else ()
    visited = {place.scene for step in steps for place in (step.place, step.shown(True))}
    spared = tuple(place for place in present.places if place.scene not in visited)
    return replace(
        document, places=document.places or spared, lesson=document.lesson or present.lesson
    )


def _write_over(
    path: Path, document: Document, seen: list[Work], recovery: Recovery, others: list[Path]
) -> list[Work]:
    """Set aside what the file would lose, but for earlier versions of work `seen` and edited."""
    try:
        old = saved.read(path)
    except InputError:
        old = Document()
    new = work_in(document)
    edited = [work for work in seen if any(work.kind is later.kind for later in new)]
    lost = without(work_in(old), new + edited)
    try:
        aside = recovery.set_aside(old, lost, others)
    except InputError as error:
        held = f"{path.name} holds {described(lost)}, which could not be set aside"
        raise InputError(f"{held}, so it was not replaced. {error}") from None
    saved.write(document, path)
    return aside
