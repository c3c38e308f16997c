"""Writing a lesson: what joins its editor to the stage, the lesson bar and the files."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from explorer.model import saved
from explorer.model.bookmarks import Bookmark
from explorer.model.drafts import page_after_edit, unasked
from explorer.model.lessons import Lesson
from explorer.scenes.stack import SceneStack
from explorer.shell.files import Files
from explorer.shell.lesson_bar import LessonBar
from explorer.shell.lesson_editor import LessonEditor
from explorer.shell.thumbnails import Thumbnails
from explorer.widgets.actions import Action
from explorer.widgets.keys import Key
from explorer.widgets.lectern import lectern


class Authoring(QObject):
    def __init__(
        self, stack: SceneStack, bar: LessonBar, files: Files, thumbnails: Thumbnails
    ) -> None:
        super().__init__(stack)
        self._stack, self._bar, self._files, self._thumbnails = stack, bar, files, thumbnails
        self.editor: LessonEditor | None = None
        bar.replaced.connect(self.close)

    def own_actions(self) -> list[Action]:
        return [
            Action("Add this as a step…", Key.ADD_STEP, lambda: self.edit().add_step()),
            Action("Edit my lesson…", "Ctrl+J Ctrl+M", self.edit),
            Action("Edit a copy of this lesson…", "Ctrl+Shift+J", self._copy_present),
        ]

    def edit(self) -> LessonEditor:
        """While the lesson plays, it opens at the step on show."""
        bar, editor = self._bar, self.editor or self._new_editor()
        is_playing = bar.showing == saved.OWN
        bar.draft.select(bar.lesson.pages()[bar.page][0] if is_playing else bar.draft.selected)
        editor.show_lesson()
        editor.show()
        editor.raise_()
        editor.activateWindow()
        editor.edits["caption"].setFocus()
        return editor

    def _new_editor(self) -> LessonEditor:
        editor = LessonEditor(lectern(self._stack), self._bar.draft, self._thumbnails, self._stage)
        editor.changed.connect(self._follow_edit)
        editor.saving.connect(self._files.save_lesson)
        editor.playing.connect(self._play)
        editor.copying.connect(self._copy)
        editor.finished.connect(self._forget_editor)
        self.editor = editor
        return editor

    def _forget_editor(self) -> None:
        self.editor = None
        lectern(self._stack).activateWindow()

    def close(self) -> None:
        """Nothing goes with it: each letter is in the draft as soon as it is typed."""
        if self.editor:
            self.editor.reject()

    def _stage(self) -> Bookmark:
        bar, place = self._bar, self._stack.scene.bookmark()
        return unasked(place, bar.asked) if bar.showing and bar.asked else place

    def _play(self, index: int) -> None:
        self.close()
        self._bar.start(saved.OWN, self._bar.own.pages().index((index, False)))

    def _follow_edit(self) -> None:
        """The words follow at once. The stage stays, for it may be the next picture to be used."""
        bar = self._bar
        if bar.showing == saved.OWN and bar.own.steps:
            bar.start(saved.OWN, page_after_edit(bar.lesson, bar.page, bar.own), visit=False)
        elif bar.showing == saved.OWN:
            bar.end()

    def _copy_present(self) -> None:
        if self._bar.showing in saved.lesson_titles():
            self._copy(self._bar.showing)
        else:
            self.edit().copy.animateClick()

    def _copy(self, name: str) -> None:
        lesson = saved.built_in_lesson(name)
        lesson = replace(lesson, title=f"{lesson.title} (my copy)")
        self._files.make_way_for_lesson(partial(self._take_up, lesson, name))

    def _take_up(self, lesson: Lesson, name: str) -> None:
        bar = self._bar
        bar.draft.start_from(lesson)
        if bar.showing in (name, saved.OWN):
            bar.start(saved.OWN, bar.page * (bar.showing == name), visit=bar.showing != name)
        self.edit()
