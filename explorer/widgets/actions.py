"""Actions as data: menus, shortcuts and the help sheet are all made from them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QGridLayout, QMenu, QWidget

from explorer.widgets.controls import Button, column, label, row


@dataclass(frozen=True)
class Action:
    title: str
    keys: str
    """Key sequences, separated by spaces."""
    run: Callable[[], object]

    def sequences(self) -> list[QKeySequence]:
        return [QKeySequence(key) for key in self.keys.split()]


def fill_menu(menu: QMenu, actions: Sequence[Action]) -> None:
    menu.clear()
    for action in actions:
        item = QAction(action.title, menu)
        item.setShortcuts(action.sequences())
        item.triggered.connect(lambda _=False, run=action.run: run())
        menu.addAction(item)


class ShortcutSheet(QDialog):
    def __init__(self, parent: QWidget, groups: Mapping[str, Sequence[Action]]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Keyboard shortcuts")
        columns = []
        for title, actions in groups.items():
            grid = QGridLayout()
            grid.setHorizontalSpacing(14)
            for index, action in enumerate(actions):
                keys = action.sequences()[0].toString(QKeySequence.SequenceFormat.NativeText)
                grid.addWidget(label(keys, "heading"), index, 0)
                grid.addWidget(label(action.title), index, 1)
            columns.append(column(label(title, "target"), grid, None))
        layout = column(row(*columns, spacing=32), row(None, Button("Close", self.close)))
        layout.setContentsMargins(20, 16, 20, 16)
        self.setLayout(layout)
