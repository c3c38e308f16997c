"""Stand-ins for the controls that are put away for an audience, to work them from the desk."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain

from PySide6.QtCore import QPoint, QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QLabel,
    QLayout,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QSlider,
    QWidget,
)

from explorer.scenes.stack import AnyScene
from explorer.theme import theme
from explorer.widgets.controls import (
    Button,
    Controls,
    NumberBox,
    Part,
    column,
    label,
    restyle,
    row,
)
from explorer.widgets.data_box import DataBox
from explorer.widgets.formula_box import FormulaBox
from explorer.widgets.lectern import pop_up


class _Text(QLineEdit):
    """The room sees nothing of it until it is entered."""

    claimed = (Qt.Key.Key_Escape,)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Escape, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.setModified(False)
            self.clearFocus()


_StandIn = tuple[QWidget, Callable[[], object]]
"""A control, and what brings it up to date."""


class Remote(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._stand_ins: dict[QWidget, _StandIn] = {}
        self._sources: list[list[QWidget]] = []
        self._rows = column(spacing=5)
        self.setLayout(self._rows)

    def stand_in(self, source: QWidget) -> QWidget | None:
        return self._stand_ins[source][0] if source in self._stand_ins else None

    def follow(self, scene: AnyScene) -> None:
        if (sources := _put_away(scene)) != self._sources:
            self._sources = sources
            self._lay_out()
        for source, (copy, update) in self._stand_ins.items():
            copy.setEnabled(source.isEnabled())
            update()

    def _lay_out(self) -> None:
        """Those that stay are left alone, for one of them may be in the middle of a drag."""
        old, self._stand_ins = self._stand_ins, {}
        while item := self._rows.takeAt(0):
            if layout := item.layout():
                layout.deleteLater()
        for sources in self._sources:
            for source in sources:
                self._stand_ins[source] = (
                    old.pop(source) if source in old else _stand_in_for(source)
                )
            copies = [self._stand_ins[source][0] for source in sources]
            shares = [3 if isinstance(c, _Text) else int(isinstance(c, QSlider)) for c in copies]
            parts: list[Part] = [*zip(copies, shares, strict=True), *[None] * (not any(shares))]
            self._rows.addLayout(row(*parts, spacing=6))
        for copy, _ in old.values():
            copy.hide()
            copy.deleteLater()


def _stand_in_for(source: QWidget) -> _StandIn:
    if isinstance(source, QSlider):
        copy, update = _slider(source)
    elif isinstance(source, NumberBox):
        copy, update = _number(source)
    elif isinstance(source, QPushButton):
        copy, update = _button(source)
    elif isinstance(source, QPlainTextEdit):
        copy, update = _text(source)
    else:
        copy, update = _label(source)
    copy.setAccessibleName(source.accessibleName())
    copy.setToolTip(source.toolTip())
    copy.setProperty("role", source.property("role"))
    return copy, update


def _label(source: QWidget) -> _StandIn:
    words = label()
    words.setMinimumWidth(1)
    return words, lambda: words.setText(source.property("text") or "")


def _text(source: QPlainTextEdit) -> _StandIn:
    def enter() -> None:
        box = source.parent()
        while box and not isinstance(box, FormulaBox | DataBox):
            box = box.parent()
        if isinstance(box, FormulaBox | DataBox) and edit.isModified():
            box.enter(edit.text())

    def update() -> None:
        if not edit.isModified() and edit.text() != source.toPlainText():
            edit.setText(source.toPlainText())
        edit.setReadOnly(source.isReadOnly())
        restyle(edit, "faulty", source.property("faulty"))

    edit = _Text(placeholderText=source.placeholderText())
    edit.returnPressed.connect(enter)
    return edit, update


def _slider(source: QSlider) -> _StandIn:
    def update() -> None:
        if not slider.isSliderDown():
            with QSignalBlocker(slider):
                slider.setValue(source.value())

    slider = type(source)(Qt.Orientation.Horizontal)
    slider.setRange(source.minimum(), source.maximum())
    slider.setSingleStep(source.singleStep())
    slider.setPageStep(source.pageStep())
    slider.setFocusPolicy(source.focusPolicy())
    slider.valueChanged.connect(source.setValue)
    return slider, update


def _number(source: NumberBox) -> _StandIn:
    def update() -> None:
        if box.text() != source.text():
            box.display(source.text())
        box.setFixedWidth(round(source.maximumWidth() * theme.scale_at(box) / theme.scale))

    box = NumberBox("", read=source.read)
    box.entered.connect(source.entered)
    return box, update


def _button(source: QPushButton) -> _StandIn:
    def press() -> None:
        menu = source.menu()
        pop_up(menu, button, QPoint(0, button.height())) if menu else source.click()

    def update() -> None:
        button.setText(source.text())
        button.setChecked(source.isChecked())

    button = Button("", press)
    button.setCheckable(source.isCheckable())
    return button, update


def _put_away(scene: AnyScene) -> list[list[QWidget]]:
    """Row by row. The transport bar's own buttons stay on the projector, and in the mirror."""
    formulas = [
        part
        for box in sorted(scene.layout.findChildren(FormulaBox), key=_reading_order)
        if box.isVisible()
        for part in (box.symbol, box.edit, *chain.from_iterable(map(_leaves, box.sliders.values())))
    ]
    transport, rows = scene.player.transport, [formulas]
    for controls in scene.layout.findChildren(Controls):
        if controls.isVisible() and not transport.isAncestorOf(controls):
            leaves = [leaf for leaf in _leaves(controls.inside) if leaf not in formulas]
            if len(leaves) > 2 or len(rows) == 1:
                rows.append([])
            rows[-1] += leaves
    if transport.isVisible():
        rows.append([leaf for c in transport.findChildren(Controls) for leaf in _leaves(c.inside)])
    return [leaves for leaves in rows if any(not isinstance(leaf, QLabel) for leaf in leaves)]


def _reading_order(box: QWidget) -> tuple[int, int]:
    """Qt lists widgets as they are stacked, and a box is raised whenever it has much to say."""
    corner = box.mapToGlobal(QPoint())
    return corner.y(), corner.x()


def _leaves(part: QWidget | QLayout) -> Iterator[QWidget]:
    """In the order in which they stand."""
    layout = part.layout()
    if isinstance(part, QWidget) and layout is None:
        yield part
    elif layout:
        for item in filter(None, map(layout.itemAt, range(layout.count()))):
            if inner := item.layout():
                yield from _leaves(inner)
            elif (widget := item.widget()) and not widget.isHidden():
                yield from _leaves(widget)
