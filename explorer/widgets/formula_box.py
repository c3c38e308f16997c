"""Pick or type a density, see it typeset as it was read, and slide its parameters."""

from __future__ import annotations

import html
import math
import re
from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QStringListModel, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QGridLayout, QLineEdit, QMenu, QWidget

from explorer.model.formatting import shortened
from explorer.theme import theme
from explorer.widgets.controls import Button, Slider, column, holding, label, restyle, row
from explorer.widgets.typeset import Typeset
from samplers import InputError
from samplers.distributions import EXAMPLES, Knob, Reading
from samplers.formula import GREEK, MAX_LENGTH, TYPED_FUNCTIONS

_PAUSE_MS = 600
_MOST_KNOBS = 6
_LETTERS = {name: letter for letter, name in reversed(GREEK.items())}


class _Edit(QLineEdit):
    """Completes the word at the cursor: a family at the start, a function anywhere."""

    committed = Signal()
    claimed = (Qt.Key.Key_Escape,)

    def __init__(self, families: list[str]) -> None:
        super().__init__()
        self._families, self._words = families, QStringListModel(self)
        self.suggestions = QCompleter(self._words, self)
        self.suggestions.setWidget(self)
        self.suggestions.activated.connect(self._complete)
        self.setMaxLength(MAX_LENGTH + 1)
        self.setProperty("role", "formula")
        self.textEdited.connect(self._suggest)

    @property
    def is_suggesting(self) -> bool:
        popup = self.suggestions.popup()
        return popup is not None and popup.isVisible()

    def _word(self) -> str:
        match = re.search(
            r"(?<![A-Za-z_\\.])[A-Za-z_]+$", self.text()[: self.cursorPosition()][-40:]
        )
        return match[0] if match else ""

    def _suggest(self) -> None:
        word = self._word().lower()
        choices = [f"{name}(" for name in TYPED_FUNCTIONS]
        choices = self._families + choices if word == self.text().strip().lower() else choices
        self._words.setStringList(
            [c for c in choices if len(word) > 1 and c.startswith(word) and word != "pi"]
        )
        self.suggestions.complete()

    def _complete(self, choice: str) -> None:
        self.cursorBackward(True, len(self._word()))
        self.insert(choice)
        if choice.endswith(")"):
            self.committed.emit()

    def focusNextPrevChild(self, forward: bool) -> bool:
        """While there are suggestions, Tab takes one and does not move on."""
        return not self.is_suggesting and super().focusNextPrevChild(forward)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self.suggestions.popup()
        enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if popup and self.is_suggesting and (enter or event.key() == Qt.Key.Key_Tab):
            popup.hide()
            if popup.currentIndex().isValid() or not enter:
                self._complete(popup.currentIndex().data() or self._words.stringList()[0])
                return
        if enter:
            self.committed.emit()
        elif event.key() == Qt.Key.Key_Escape and not self.is_suggesting:
            self.clearFocus()
        else:
            super().keyPressEvent(event)


def _slider_for(knob: Knob) -> Slider:
    name, value = _LETTERS.get(knob.name, knob.name), knob.value
    value = math.copysign(min(abs(value), 1e299), value)
    whole = knob.kind in ("count", "integer")
    if knob.kind == "positive":
        value = max(value, 1e-299)
        return Slider(
            name, (max(value / 8, 1e-300), min(value * 8, 1e300)), logarithmic=True, letters=4
        )
    if knob.kind == "probability":
        return Slider(name, (0.01, 0.99), letters=4)
    reach = (
        max(min(abs(value), 1e3), 1e-6 * abs(value), 10 if whole else 3)
        if abs(value) > 0.1 or not value
        else abs(value)
    )
    span = (1.0, value + 2 * reach) if knob.kind == "count" else (value - reach, value + reach)
    return Slider(name, span, whole=whole, letters=4 if abs(value) < 1e4 else 8)


class FormulaBox(QWidget):
    entered = Signal(str)
    """With new text, typed or picked."""
    turned = Signal(str, bool)
    """With the same text but for one parameter, and whether its slider is still moving."""

    def __init__(
        self,
        symbol: str,
        role: str,
        name: str,
        choices: Mapping[str, Sequence[str]] = EXAMPLES,
        hint: str = "a family, or a formula such as x(1-x), 0<x<1",
        lines: float = 2.6,
    ) -> None:
        """`choices` are the picker's texts, under their headings."""
        super().__init__()
        self.edit = _Edit([text for group in choices.values() for text in group if "(" in text])
        self.edit.setAccessibleName(name)
        self.edit.setPlaceholderText(hint)
        self.picker = Button("▾", tip=f"Pick the {name.lower()}")
        self.picker.setAccessibleName(f"Pick the {name.lower()}")
        self.picker.setMenu(menu := QMenu(self.picker))
        menu.aboutToShow.connect(partial(self._fill, menu, choices))
        self.typeset = Typeset(lines, f"{name.lower()} formula")
        self.message = label(wrap=True)
        self.offer = Button("Use it", lambda: self.enter(self._remedy), role="primary")
        self.sliders: dict[str, Slider] = {}
        self.knobs: dict[str, Knob] = {}
        self._remedy = ""
        self._notes = "", ""
        """On how the text was read: all of them, and those that an audience needs."""
        self._last_slid = self._sent = ""
        self._grid = QGridLayout()
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(12)
        self._top = holding(row(label(symbol, role), (self.edit, 1), self.picker, spacing=4))
        self._symbol, self._knob_rows = label(symbol, role), holding(self._grid)
        reading = row(self._symbol, (self.typeset, 1))
        notes = row((self.message, 1), self.offer)
        self.setLayout(column(self._top, reading, notes, self._knob_rows, None, spacing=2))
        theme.changed.connect(self._restyle)
        self._restyle()
        self._say("")
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._after_pause)
        self.edit.textEdited.connect(lambda: self._pause.start())
        self.edit.committed.connect(self._commit)
        self._committed = False

    def enter(self, text: str) -> None:
        self.edit.setText(text)
        self._commit()

    def _restyle(self, typing: bool = False) -> None:
        """An audience sees only the typeset formula, except while it is being typed."""
        self._top.setVisible(typing or not theme.bare)
        self._symbol.setVisible(theme.bare and not typing)
        self._knob_rows.setVisible(not theme.bare)
        if not self.edit.property("faulty"):
            self._say(self._notes[theme.bare])

    def start_typing(self) -> None:
        self._restyle(typing=True)
        self.edit.setFocus()
        self.edit.selectAll()

    def _commit(self) -> None:
        self._pause.stop()
        self._committed, self._sent = True, self.edit.text()
        self.entered.emit(self._sent)

    def _after_pause(self) -> None:
        if not self.edit.is_suggesting:
            self._committed, self._sent = False, self.edit.text()
            self.entered.emit(self._sent)

    def show_text(self, text: str) -> None:
        """The set-up's text. If this box sent it, whatever was typed since is left alone."""
        if text != self._sent:
            self._sent = text
            self.edit.setText(text)
            self.edit.setCursorPosition(0)

    def _fill(self, menu: QMenu, choices: Mapping[str, Sequence[str]]) -> None:
        menu.clear()
        for heading, group in choices.items():
            submenu = menu.addMenu(heading) if len(choices) > 1 else menu
            for text in group:
                submenu.addAction(text, partial(self.enter, text))

    def show_reading(self, reading: Reading) -> None:
        self.typeset.display(reading.latex, reading.text)
        self._notes = " ".join(reading.doubts + reading.notes), " ".join(reading.doubts)
        self._remedy = ""
        self._say(self._notes[theme.bare])
        if self._committed:
            self.edit.clearFocus()  # so that the one-key shortcuts work again
        self._restyle(typing=self.edit.hasFocus())
        self._committed = False
        self._show_knobs(
            reading.knobs[:_MOST_KNOBS],
            keep=bool(self._last_slid) and self._sent == self._last_slid,
        )

    def show_remark(self, words: str, other: str = "") -> None:
        """Something was done for the user, who may have the `other` text instead."""
        self._notes = f"{words} {self._notes[0]}".strip(), self._notes[1]
        self._offer(other, "Keep mine")
        self._say(self._notes[theme.bare])

    def _offer(self, text: str, title: str) -> None:
        self._remedy = text
        self.offer.setText(title.replace("&", "&&"))
        self.offer.setToolTip(f"<p>{html.escape(text)}</p>")

    def show_error(self, error: InputError) -> None:
        text, typed = next(iter(error.suggestions), ""), self.edit.text()
        added = text.removeprefix(typed).lstrip(",; ") if text.startswith(typed) else ""
        self._offer(text, f"Add {shortened(added, 16)}" if added else f"Use {shortened(text, 16)}")
        place = ""
        if error.position is not None and error.text == self.edit.text():
            place = f"At character {error.position + 1}: " if error.position else ""
            if self._committed and not self._remedy:
                self.edit.setSelection(min(error.position, len(error.text) - 1), 1)
        self._committed = False
        self._say(place + error.message, faulty=True)

    def _say(self, text: str, faulty: bool = False) -> None:
        self.message.setText(shortened(text, 400))
        self.message.setVisible(bool(text))
        self.message.setMinimumHeight(self.typeset.minimumHeight() if faulty else 0)
        self.typeset.setVisible(not faulty)
        self.offer.setVisible(bool(text and self._remedy))
        restyle(self.message, "role", "fault" if faulty else "muted")
        restyle(self.edit, "faulty", faulty)

    def _show_knobs(self, knobs: tuple[Knob, ...], keep: bool) -> None:
        """While a slider is in use they all keep their ranges; new text gets new ones."""
        self.knobs = {knob.name: knob for knob in knobs}
        if not (keep and self.knobs.keys() == self.sliders.keys()):
            for old in self.sliders.values():
                self._grid.removeWidget(old)
                old.hide()
                old.deleteLater()
            self.sliders = {knob.name: _slider_for(knob) for knob in knobs}
            for index, (name, slider) in enumerate(self.sliders.items()):
                slider.slid.connect(partial(self.turn, name, True))
                slider.typed.connect(partial(self.turn, name, False))
                self._grid.addWidget(slider, index // 2, index % 2, 1, 2 if len(knobs) == 1 else 1)
        for knob in knobs:
            self.sliders[knob.name].display(knob.value)

    def turn(self, name: str, sliding: bool, value: float) -> None:
        knob = self.knobs[name]
        text = f"{knob.before}{value:.12g}{knob.after}"
        self.show_text(text)
        self.sliders[name].display(value)
        self._last_slid = text if sliding else ""
        self.turned.emit(text, sliding)
