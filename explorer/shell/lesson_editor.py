"""A lecturer's own lesson: its title, the words of each step, and their order."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QListWidget, QWidget

from explorer.model.lessons import Lesson, Step
from explorer.widgets.controls import Button, column, label, row
from explorer.widgets.prose import LONGEST
from explorer.widgets.theme import theme

_HINTS = {
    "caption": "A sentence or two. Mathematics goes between dollar signs: $f(x) \\le c\\,g(x)$",
    "question": "Optional. The picture then waits, and runs as the answer.",
    "answer": "Shown while it runs",
}


class LessonEditor(QDialog):
    changed = Signal(object)

    def __init__(self, parent: QWidget, lesson: Lesson) -> None:
        super().__init__(parent)
        theme.dress(self)
        self.setWindowTitle("My lesson")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._steps = list(lesson.steps)
        self.title = QLineEdit(lesson.title, maxLength=120)
        self.title.setAccessibleName("Title")
        self.title.textEdited.connect(self._announce)
        self.list = QListWidget()
        self.list.setAccessibleName("Steps")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self._show_step)
        self.up = Button("Move &up", partial(self._move, -1))
        self.down = Button("Move &down", partial(self._move, 1))
        self.remove = Button("&Remove", self._remove)
        self.save, self.play = Button("&Save lesson…"), Button("&Play", self.accept)
        self.edits = {name: QLineEdit(maxLength=LONGEST) for name in _HINTS}
        self._lay_out()
        self._list_steps(len(self._steps) - 1)
        self.edits["caption"].setFocus()

    def _lay_out(self) -> None:
        form = QFormLayout()
        for name, edit in self.edits.items():
            edit.setAccessibleName(name.capitalize())
            edit.setPlaceholderText(_HINTS[name])
            edit.textEdited.connect(partial(self._reword, name))
            form.addRow(name.capitalize(), edit)
        done = Button("Done", self.accept, role="primary")
        layout = column(
            row(label("Title"), (self.title, 1)),
            (row((self.list, 1), column(self.up, self.down, self.remove, None)), 1),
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

    def _announce(self) -> None:
        self.changed.emit(Lesson(self.title.text(), tuple(self._steps)))

    def _list_steps(self, selected: int) -> None:
        with QSignalBlocker(self.list):
            self.list.clear()
            self.list.addItems([_summary(i, step) for i, step in enumerate(self._steps)])
            self.list.setCurrentRow(selected)
        self._show_step(selected)

    def _show_step(self, index: int) -> None:
        for name, edit in self.edits.items():
            edit.setEnabled(index >= 0)
            edit.setText(getattr(self._steps[index], name) if index >= 0 else "")
        self.up.setEnabled(index > 0)
        self.down.setEnabled(0 <= index < len(self._steps) - 1)
        for button in (self.remove, self.save, self.play):
            button.setEnabled(index >= 0)

    def _reword(self, name: str, text: str) -> None:
        index = self.list.currentRow()
        self._steps[index] = replace(self._steps[index], **{name: text})  # type: ignore[arg-type]
        self.list.item(index).setText(_summary(index, self._steps[index]))
        self._announce()

    def _move(self, by: int) -> None:
        index = self.list.currentRow()
        self._steps.insert(index + by, self._steps.pop(index))
        self._list_steps(index + by)
        self._announce()

    def _remove(self) -> None:
        del self._steps[index := self.list.currentRow()]
        self._list_steps(min(index, len(self._steps) - 1))
        self._announce()


def _summary(index: int, step: Step) -> str:
    return f"{index + 1}. {step.place.scene.capitalize()}: {step.caption or step.question}"[:200]
