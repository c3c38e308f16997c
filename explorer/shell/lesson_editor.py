"""A lecturer's own lesson: its title, the words of each step, and their order."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QListWidget, QWidget

from explorer.model.drafts import Draft
from explorer.model.lessons import Step
from explorer.theme import theme
from explorer.widgets.controls import Button, column, label, row
from explorer.widgets.prose import LONGEST

_HINTS = {
    "caption": "A sentence or two. Mathematics goes between dollar signs: $f(x) \\le c\\,g(x)$",
    "question": "Optional. The picture then waits, and runs as the answer.",
    "answer": "Shown while it runs",
}


_UNDO, _REDO = ("Ctrl+Z",), ("Ctrl+Shift+Z", "Ctrl+Y")


def _is_one_of(keys: tuple[str, ...], event: QKeyEvent) -> bool:
    return QKeySequence(event.keyCombination()).toString() in keys


class _Words(QLineEdit):
    """Leaves undo to the editor, so that there is one history for words and steps alike."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if _is_one_of(_UNDO + _REDO, event):
            event.ignore()
        else:
            super().keyPressEvent(event)


class LessonEditor(QDialog):
    changed = Signal()

    def __init__(self, parent: QWidget, draft: Draft) -> None:
        super().__init__(parent)
        theme.dress(self)
        self.setWindowTitle("My lesson")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._draft = draft
        self.title = _Words(maxLength=120)
        self.title.setAccessibleName("Title")
        self.title.textEdited.connect(partial(self._apply, draft.retitle))
        self.list = QListWidget()
        self.list.setAccessibleName("Steps")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self._select)
        self.up = Button("Move &up", partial(self._apply, draft.move, -1))
        self.down = Button("Move &down", partial(self._apply, draft.move, 1))
        self.remove = Button("&Remove", partial(self._apply, draft.remove))
        self.undo = Button("Undo", partial(self._apply, draft.undo), f"Undo ({_UNDO[0]})")
        self.redo = Button("Redo", partial(self._apply, draft.redo), f"Redo ({_REDO[0]})")
        self.save, self.play = Button("&Save lesson…"), Button("&Play", self.accept)
        self.edits = {name: _Words(maxLength=LONGEST) for name in _HINTS}
        self._lay_out()
        draft.select(draft.selected)  # typing from now on is a new edit
        self._show_lesson()
        self.edits["caption"].setFocus()

    def _lay_out(self) -> None:
        form = QFormLayout()
        for name, edit in self.edits.items():
            edit.setAccessibleName(name.capitalize())
            edit.setPlaceholderText(_HINTS[name])
            edit.textEdited.connect(partial(self._apply, self._draft.reword, name))
            form.addRow(name.capitalize(), edit)
        done = Button("Done", self.accept, role="primary")
        buttons = column(self.up, self.down, self.remove, None, self.undo, self.redo)
        layout = column(
            row(label("Title"), (self.title, 1)),
            (row((self.list, 1), buttons), 1),
            form,
            row(
                label("Ctrl+Enter in any scene adds a step.", "muted"),
                None,
                self.save,
                self.play,
                done,
            ),
            spacing=10,
        )
        layout.setContentsMargins(16, 14, 16, 14)
        self.setLayout(layout)
        done.setDefault(True)
        self.resize(theme.px(680), theme.px(400))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if _is_one_of(_UNDO, event):
            self._apply(self._draft.undo)
        elif _is_one_of(_REDO, event):
            self._apply(self._draft.redo)
        else:
            super().keyPressEvent(event)

    def _apply(self, edit: Callable[..., None], *arguments: object) -> None:
        edit(*arguments)
        self._show_lesson()
        self.changed.emit()

    def _select(self, index: int) -> None:
        self._draft.select(index)
        self._show_step()

    def _show_lesson(self) -> None:
        draft = self._draft
        _show(self.title, draft.lesson.title)
        with QSignalBlocker(self.list):
            self.list.clear()
            self.list.addItems([_summary(i, step) for i, step in enumerate(draft.lesson.steps)])
            self.list.setCurrentRow(draft.selected)
        self.undo.setEnabled(draft.can_undo)
        self.redo.setEnabled(draft.can_redo)
        self._show_step()

    def _show_step(self) -> None:
        steps, index = self._draft.lesson.steps, self._draft.selected
        for name, edit in self.edits.items():
            edit.setEnabled(index >= 0)
            _show(edit, getattr(steps[index], name) if index >= 0 else "")
        self.up.setEnabled(index > 0)
        self.down.setEnabled(0 <= index < len(steps) - 1)
        for button in (self.remove, self.save, self.play):
            button.setEnabled(index >= 0)


def _show(edit: QLineEdit, text: str) -> None:
    if edit.text() != text:  # or the cursor would jump to the end at each letter
        edit.setText(text)


def _summary(index: int, step: Step) -> str:
    return f"{index + 1}. {step.place.scene.capitalize()}: {step.caption or step.question}"[:200]
