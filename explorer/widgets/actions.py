"""Actions as data: menus, shortcuts and the help sheet are all made from them."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QGridLayout, QLayout, QMenu, QScrollArea, QWidget

from explorer.theme import theme
from explorer.widgets.controls import Button, column, holding, label, row
from explorer.widgets.keys import hint, sequences, tip


@dataclass(frozen=True)
class Action:
    title: str
    keys: str
    """Key sequences, separated by spaces."""
    run: Callable[[], object]

    def sequences(self) -> list[QKeySequence]:
        return sequences(self.keys)

    @property
    def key(self) -> str:
        """The handiest, as this system spells it."""
        return hint(self.keys)

    @property
    def tip(self) -> str:
        return tip(self.title, self.keys)


def fill_menu(menu: QMenu, actions: Sequence[Action]) -> None:
    for old in menu.actions():
        menu.removeAction(old)
        old.setShortcuts([])
        old.deleteLater()  # not at once: it may be the very action that is running
    for action in actions:
        item = QAction(action.title.replace("&", "&&"), menu)
        item.setShortcuts(action.sequences())
        item.triggered.connect(lambda _=False, run=action.run: run())
        menu.addAction(item)


def filled_when_shown(menu: QMenu, actions: Callable[[], Sequence[Action]]) -> QMenu:
    def fill() -> None:
        fill_menu(menu, actions())
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    menu.aboutToShow.connect(fill)
    return menu


class ShortcutSheet(QDialog):
    def __init__(self, parent: QWidget, groups: Mapping[str, Sequence[Action]]) -> None:
        super().__init__(parent)
        theme.dress(self)
        self.setWindowTitle("Keyboard shortcuts")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        grids = _in_columns(groups, max(min(parent.width() // theme.px(400), 3), 1))
        page = holding(row(*(column(grid, None) for grid in grids), spacing=28), "stage")
        page.setContentsMargins(0, 0, theme.px(10), 0)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setAccessibleName("Keyboard shortcuts")
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        scroll.setWidget(page)
        layout = column((scroll, 1), row(None, Button("Close", self.close)))
        layout.setContentsMargins(20, 10, 20, 12)
        self.setLayout(layout)
        for text in page.findChildren(QWidget):
            text.ensurePolished()
        for nested in page.findChildren(QLayout):
            nested.invalidate()
        wanted = page.sizeHint()
        self.resize(
            min(wanted.width() + theme.px(60), parent.width()),
            min(wanted.height() + theme.px(70), parent.height()),
        )


def _in_columns(groups: Mapping[str, Sequence[Action]], count: int) -> list[QGridLayout]:
    """In the order of the menus. A group runs on into the next column, but not from its title."""
    height = math.ceil(sum(1 + len(actions) for actions in groups.values()) / count)
    grids, line = [QGridLayout() for _ in range(count)], 0
    for grid in grids:
        grid.setHorizontalSpacing(12)
        grid.setVerticalSpacing(2)
    for title, actions in groups.items():
        for action in actions:
            grid = grids[line // height]
            if action is actions[0]:
                grid.addWidget(label(title, "target"), grid.rowCount(), 0, 1, 2)
            grid.addWidget(label(action.key, "heading"), index := grid.rowCount(), 0)
            grid.addWidget(label(action.title), index, 1)
            line += 1 + (action is actions[0])
        if actions:
            grid.setRowMinimumHeight(grid.rowCount(), theme.px(8))
    return grids
