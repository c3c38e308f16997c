"""A lecturer's own lesson: its title, and the words, pictures and order of its steps."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QTextCursor
from PySide6.QtWidgets import QDialog, QFormLayout, QLayout, QMenu, QPlainTextEdit, QWidget

from explorer.model import saved
from explorer.model.bookmarks import Bookmark
from explorer.model.drafts import Draft
from explorer.model.lessons import Step
from explorer.model.markup import spans_of
from explorer.shell.step_list import StepList
from explorer.shell.thumbnails import Thumbnail, Thumbnails
from explorer.theme import theme
from explorer.widgets.actions import Action, fill_menu, filled_when_shown
from explorer.widgets.controls import Button, column, label, row
from explorer.widgets.keys import Key
from explorer.widgets.prose import LONGEST, Prose

_HINTS = {
    "caption": "A sentence or two. Mathematics goes between dollar signs: $f(x) \\le c\\,g(x)$",
    "question": "Optional. The picture then holds back its results until the next press.",
    "answer": "Shown at that press",
}
_ENTER = Qt.Key.Key_Return, Qt.Key.Key_Enter


class _Words(QPlainTextEdit):
    """Leaves undo to the editor, so that there is one history for words and steps alike."""

    def __init__(self, name: str, typed: Callable[[str], object], hint: str = "") -> None:
        super().__init__(tabChangesFocus=True, undoRedoEnabled=False, placeholderText=hint)
        self.setAccessibleName(name.capitalize())
        self.textChanged.connect(lambda: typed(self.toPlainText()))

    def display(self, text: str) -> None:
        if self.toPlainText() != text:  # or the cursor would jump to the end at each letter
            with QSignalBlocker(self):
                self.setPlainText(text)
            self.moveCursor(QTextCursor.MoveOperation.End)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.ShortcutOverride:
            return super().event(event)
        key = QKeySequence(event.keyCombination()).toString()
        return key not in f"{Key.UNDO} {Key.REDO}".split() and super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore() if event.key() in _ENTER else super().keyPressEvent(event)


class LessonEditor(QDialog):
    """It leaves the window free, so that a picture can be set up while it is open."""

    changed, saving = Signal(), Signal()
    playing = Signal(int)
    """From the step with this index."""
    copying = Signal(str)
    """The lesson of this name, of those that come with the app."""

    def __init__(
        self, parent: QWidget, draft: Draft, thumbnails: Thumbnails, stage: Callable[[], Bookmark]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("My lesson")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.draft, self._stage = draft, stage
        self._actions: list[Action] = []
        self.title = _Words("title", partial(self._apply, draft.retitle))
        self.list = StepList(draft, thumbnails)
        self.list.currentRowChanged.connect(partial(self._apply, draft.select))
        self.list.dragged.connect(lambda rows: self._apply(draft.move, rows, True))
        self.edits = {
            name: _Words(name, partial(self._apply, draft.reword, name), hint)
            for name, hint in _HINTS.items()
        }
        self.pictures = [
            Thumbnail(thumbnails, "Picture", "No steps yet"),
            Thumbnail(thumbnails, "Answer's picture", "Only for a step with a question"),
        ]
        self.prose = Prose("The words, as they will be shown")
        self.remark = label(role="muted", wrap=True)
        self._make_buttons()
        self._lay_out()
        fill_menu(keys := QMenu(self), self._actions)
        self.addActions(keys.actions())
        theme.changed.connect(self._restyle)
        self._restyle()
        room, scale = parent.screen().availableSize() * 0.92, theme.scale_at(self)
        self.resize(min(round(1000 * scale), room.width()), min(round(620 * scale), room.height()))

    def _button(self, text: str, title: str, keys: str, run: Callable[[], object]) -> Button:
        button = Button(text, run)
        self._actions.append(Action(title, keys, button.click))
        button.setToolTip(self._actions[-1].tip)
        button.setAccessibleName(title)
        button.setAutoDefault(False)
        return button

    def _make_buttons(self) -> None:
        def editing(text: str, title: str, keys: str, edit: Callable[[], None]) -> Button:
            return self._button(text, title, keys, partial(self._apply, edit))

        draft, stage = self.draft, self._stage
        self.up = editing("↑", "Move up", "Alt+Up Ctrl+Up", partial(draft.move, -1))
        self.down = editing("↓", "Move down", "Alt+Down Ctrl+Down", partial(draft.move, 1))
        self.add = self._button("Add", "Add the window's picture", Key.ADD_STEP, self.add_step)
        self.duplicate = editing("Duplicate", "Duplicate this step", "Ctrl+D", draft.duplicate)
        self.remove = editing("Remove", "Remove this step", "Backspace Del", draft.remove)
        self.undo = editing("Undo", "Undo", Key.UNDO, draft.undo)
        self.redo = editing("Redo", "Redo", Key.REDO, draft.redo)
        self.replace = editing(
            "Replace",
            "Replace the picture with the one in the window",
            "Ctrl+R",
            lambda: draft.repicture(stage()),
        )
        self.replace_answer = editing(
            "Replace",
            "Replace the answer's picture with the one in the window",
            "Ctrl+Shift+R",
            lambda: draft.answer_with(stage()),
        )
        self.just_run = editing(
            "Just run",
            "Answer by running the step's own picture",
            "Ctrl+U",
            partial(draft.answer_with, None),
        )
        self.save = self._button("Save lesson…", "Save my lesson", "Ctrl+S", self.saving.emit)
        self.preview = self._button(
            "Preview", "Play from this step", "Ctrl+P", lambda: self.playing.emit(draft.selected)
        )
        self.play = self._button(
            "Play", "Play from the start", "Ctrl+Shift+P", partial(self.playing.emit, 0)
        )
        self.copy = self._button("Copy a lesson ▾", "Start from a copy", "Ctrl+L", lambda: None)
        self.copy.setMenu(filled_when_shown(QMenu(self), self._copies))

    def _copies(self) -> list[Action]:
        titles = saved.lesson_titles().items()
        return [Action(title, "", partial(self.copying.emit, name)) for name, title in titles]

    def _lay_out(self) -> None:
        order = row(self.add, self.duplicate, self.remove, None, self.up, self.down, spacing=4)
        done = Button("Done", self.accept, role="primary")
        layout = column(
            row(label("Title"), (self.title, 1), self.copy),
            (row((column((self.list, 1), order), 7), (self._step_form(), 12), spacing=16), 1),
            row(self.undo, self.redo, None, self.save, self.preview, self.play, done),
            spacing=10,
        )
        layout.setContentsMargins(16, 14, 16, 14)
        self.setLayout(layout)
        done.setDefault(True)

    def _step_form(self) -> QLayout:
        heads = (
            row(label("Picture", "heading"), None, self.replace),
            row(label("Answer", "heading"), None, self.just_run, self.replace_answer, spacing=4),
        )
        pairs = zip(heads, self.pictures, strict=True)
        pictures = row(*((column(head, (picture, 1)), 1) for head, picture in pairs), spacing=12)
        form = QFormLayout()
        for name, edit in self.edits.items():
            form.addRow(name.capitalize(), edit)
        return column(form, (pictures, 1), self.prose, self.remark, spacing=8)

    def _restyle(self) -> None:
        theme.dress(self)
        self.setPalette(theme.palette())
        for edit, lines in zip((self.title, *self.edits.values()), (1, 3, 2, 2), strict=True):
            edit.ensurePolished()
            edit.setFixedHeight(lines * edit.fontMetrics().lineSpacing() + 12)

    def add_step(self) -> None:
        self._apply(self.draft.add, Step(self._stage()))
        self.edits["caption"].setFocus()

    def _apply(self, edit: Callable[..., None], *arguments: object) -> None:
        before = self.draft.lesson
        edit(*arguments)
        self.show_lesson()
        if self.draft.lesson is not before:
            self.changed.emit()

    def show_lesson(self) -> None:
        draft, step = self.draft, self.draft.step
        self.title.display(draft.lesson.title)
        self.list.show_steps()
        for name, edit in self.edits.items():
            edit.display(getattr(step, name, ""))
        buttons = self.duplicate, self.remove, self.replace, self.save, self.preview, self.play
        for part in (self.title, *self.edits.values(), *buttons):
            part.setEnabled(step is not None)
        self.up.setEnabled(draft.selected > 0)
        self.down.setEnabled(0 <= draft.selected < len(draft.lesson.steps) - 1)
        self.undo.setEnabled(draft.can_undo)
        self.redo.setEnabled(draft.can_redo)
        self.replace_answer.setEnabled(bool(step and step.question))
        self.just_run.setEnabled(bool(step and step.question and step.reveal))
        self.pictures[0].display(step.shown(False) if step else None)
        self.pictures[1].display(step.shown(True) if step and step.question else None)
        self.prose.display(
            [(step.caption, "ink"), (step.question, "target"), (step.answer, "muted")]
            if step
            else []
        )
        self.remark.setText(_remark(step))


def _remark(step: Step | None) -> str:
    if step is None:
        return "Set up a picture in the window, and add it. Or start from a copy of a lesson."
    if long := [name for name in _HINTS if len(getattr(step, name)) > LONGEST]:
        return f"All of the {long[0]} is kept, but only {LONGEST} characters are shown."
    spans = (span for name in _HINTS for span in spans_of(getattr(step, name)))
    if any(span.kind == "words" and re.search(r"\$(?!\d)", span.text) for span in spans):
        return "Mathematics needs a $ at each end, with no space just inside."
    return "An answer is shown only after a question." * bool(step.answer and not step.question)
