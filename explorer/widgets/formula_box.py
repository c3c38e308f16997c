"""Pick or type a density, see it typeset as it was read, and slide its parameters."""

from __future__ import annotations

import html
import math
import re
from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent, QTextCursor
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit

from explorer.model.formatting import shortened
from explorer.theme import theme
from explorer.widgets.chooser import Chooser
from explorer.widgets.controls import Button, Slider, Toggle, column, holding, label, restyle, row
from explorer.widgets.curve_input import CurveInput
from explorer.widgets.formula_edit import FormulaEdit
from explorer.widgets.overhang import Overhang
from explorer.widgets.typeset import Typeset
from samplers import InputError
from samplers.distributions import EXAMPLES, Knob, Reading
from samplers.formula import GREEK_LETTERS

_PAUSE_MS = 600
_MOST_KNOBS, _KNOBS_ON_SHOW = 6, 2
_HEIGHT, _READING_HEIGHT = 74, 44
"""Of the whole box, and of the row under its text, which is all that an audience sees."""
_NARROW = 400
_FAMILY = re.compile(r"^\\text\{[^{}]*\}\\left\([^()]*\\right\) = ")


def _slider_for(knob: Knob) -> Slider:
    name, value = GREEK_LETTERS.get(knob.name, knob.name), knob.value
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


class FormulaBox(Overhang):
    """Under the text stand the formula as it was read, and its sliders or a message."""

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
    ) -> None:
        """`choices` are the picker's texts, under their headings."""
        super().__init__(height=_HEIGHT, bare_height=_READING_HEIGHT)
        self.edit = FormulaEdit(
            [text for group in choices.values() for text in group if "(" in text]
        )
        self.edit.setAccessibleName(name)
        self.edit.setPlaceholderText(hint)
        self.picker = Button("▾", tip=f"Pick the {name.lower()}")
        self.picker.setAccessibleName(f"Pick the {name.lower()}")
        self.chooser = Chooser(self.picker, choices, with_shapes=choices is EXAMPLES)
        self.chooser.chosen.connect(self.enter)
        self.picker.setMenu(self.chooser)
        self.typeset = Typeset(2.5, f"{name.lower()} formula", spelled_out=True)
        self.message = label(wrap=True)
        self.offer = Button("Use it", lambda: self.enter(self._remedy), role="primary")
        self.sliders: dict[str, Slider] = {}
        self.knobs: dict[str, Knob] = {}
        self._remedy, self._formula = "", Reading("")
        self._notes = "", ""
        """On how the text was read: all of them, and those that an audience needs."""
        self._last_slid = self._sent = self._refusal = ""
        self._first_knob = 0
        self.note = Toggle("Note", self._arrange, "Show or put away the note on the reading")
        self.more = Button("▸", self._next_knobs, "The other parameters", "compact")
        self.more.setAccessibleName("The other parameters")
        self._read_by = QTimer(self, singleShot=True)
        self._read_by.timeout.connect(self._put_note_away)
        self._name = label(symbol, role)
        self.symbol, self._knob_column = label(f"{symbol}:", role), column(spacing=1)
        self._knob_rows = holding(row((self._knob_column, 1), self.more, spacing=2))
        top = row(self._name, (self.edit, 1), self.offer, self.note, self.picker, spacing=4)
        for part in (self._name, self.edit, self.offer, self.note, self.picker):
            top.setAlignment(part, Qt.AlignmentFlag.AlignTop)
        self._top = holding(top)
        self._reading = row(self.symbol, (self.typeset, 3), (self.message, 3), (self._knob_rows, 2))
        self.rows.addWidget(self._top)
        self.rows.addLayout(self._reading)
        self.message.setMinimumWidth(1)
        theme.changed.connect(self._restyle)
        self._restyle()
        self._say("")
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._after_pause)
        self.edit.edited.connect(self._pause.start)
        self.edit.committed.connect(self._commit)
        self._left_at: QTextCursor | None = None
        """Where the typing stopped for Enter, until the text has been read."""
        self.curves = self._take_curves() if choices is EXAMPLES else None

    def _take_curves(self) -> CurveInput:
        """Wherever any family will do, so will a measured or a drawn curve."""
        curves = CurveInput(self, self.edit)
        curves.arrived.connect(self.enter)
        curves.reading.connect(self._say)
        curves.failed.connect(self._refuse_curve)
        self.edit.escaped.connect(self._dismiss_refusal)
        self.chooser.offers = {"Draw…": curves.draw, "Open two columns…": curves.ask_for_file}
        return curves

    def _refuse_curve(self, error: InputError) -> None:
        self.show_error(error)
        self._refusal = self.message.text()

    def _dismiss_refusal(self) -> None:
        """A curve that was refused never took the place of the text, which still stands."""
        if self.message.text() == self._refusal != "":
            self._commit()

    def enter(self, text: str) -> None:
        self.edit.setText(text)
        self._commit()

    def _restyle(self, typing: bool = False) -> None:
        """An audience sees only the typeset formula, except while it is being typed."""
        self._name.setMinimumHeight(theme.px(28))
        self.message.setIndent(theme.px(10))
        self._top.setVisible(typing or not theme.bare)
        self.symbol.setVisible(theme.bare and not typing)
        self._arrange() if self.edit.property("faulty") else self._say(self._notes[theme.bare])

    def start_typing(self) -> None:
        self._left_at = None
        self._restyle(typing=True)
        self.edit.setFocus()
        self.edit.selectAll()

    def _commit(self) -> None:
        """The one-key shortcuts work again at once, however long the reading takes."""
        self._pause.stop()
        self._sent = self.edit.text()
        self._left_at = self.edit.textCursor() if self.window().focusWidget() is self.edit else None
        self.edit.clearFocus()
        self.entered.emit(self._sent)

    def _after_pause(self) -> None:
        if not self.edit.is_suggesting:
            self._left_at, self._sent = None, self.edit.text()
            self.entered.emit(self._sent)

    def show_text(self, text: str) -> None:
        """The set-up's text. If this box sent it, whatever was typed since is left alone."""
        if text != self._sent:
            self._sent = text
            self.edit.setText(text)

    def show_reading(self, reading: Reading) -> None:
        self._formula = reading
        self._show_formula()
        notes = [note for note in reading.notes if note not in reading.asides]
        self._notes = " ".join([*reading.doubts, *notes]), " ".join(reading.doubts)
        self._remedy = ""
        self._say(self._notes[theme.bare])
        if self._left_at is not None and self.edit.text() == self._sent:
            self.edit.clearFocus()  # a list of suggestions may have handed it back on closing
        self._restyle(typing=self.edit.hasFocus())
        self._left_at = None
        self._show_knobs(
            reading.knobs[:_MOST_KNOBS],
            keep=bool(self._last_slid) and self._sent == self._last_slid,
        )

    def _show_formula(self) -> None:
        """In a narrow box, a family's name and numbers are left to the text above."""
        latex, name = self._formula.latex, rf"\mathit{{{self._name.text()}}}"
        if self.width() < theme.px(_NARROW) and not theme.bare:
            latex = _FAMILY.sub(lambda _: f"{name}({self._formula.letter}) = ", latex)
        self.typeset.display(latex, self._formula.text)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._show_formula()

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
        words, is_resumed = error.message, self._resume_typing()
        if error.position is not None and error.text == self.edit.text():
            words = self.edit.place_of(error.position) + re.sub(r"^Line \d+: ", "", words)
            if is_resumed and not self._remedy:
                self.edit.select_at(max(min(error.position, len(error.text) - 1), 0))
        self._say(words, faulty=True)

    def _resume_typing(self) -> bool:
        """For a text that was entered and refused, unless the hand has gone on to another box."""
        cursor, self._left_at = self._left_at, None
        holder = self.window().focusWidget()
        has_gone_on = holder is not self.edit and isinstance(holder, QLineEdit | QPlainTextEdit)
        if cursor is None or has_gone_on or not self.isVisible():
            return False
        self._restyle(typing=True)
        self.edit.setFocus()
        self.edit.setTextCursor(cursor)
        return True

    def _say(self, text: str, faulty: bool = False) -> None:
        """A new note opens for as long as it takes to read, unless a slider is in use."""
        text, is_slid = shortened(text, 600), self._sent == self._last_slid != ""
        if text != self.message.text() and not is_slid:
            self.note.setChecked(True)
            self._read_by.start(4000 + 60 * len(text))
        self.message.setText(text)
        restyle(self.message, "role", "fault" if faulty else "muted")
        restyle(self.edit, "faulty", faulty)
        self._arrange()

    def _put_note_away(self) -> None:
        """If it is in the way of the sliders or the picture."""
        if self.underMouse():
            self._read_by.start(1000)
        elif self.hangs_over or self.sliders:
            self.note.setChecked(False)
            self._arrange()

    def _arrange(self) -> None:
        """A note takes the sliders' place, and a fault the formula's too, unless they made it."""
        faulty, has_words = bool(self.edit.property("faulty")), bool(self.message.text())
        self._place_text(beside=theme.bare and not faulty)
        noting = has_words and not faulty and (self.note.isChecked() or theme.bare)
        self.note.setVisible(has_words and not (faulty or theme.bare))
        self.message.setVisible(faulty or noting)
        self.offer.setVisible(bool(self._remedy) and (faulty or noting))
        self.typeset.setVisible(not faulty)
        gives_way = theme.bare or noting or (faulty and self._sent != self._last_slid)
        self._knob_rows.setVisible(bool(self.sliders) and not gives_way)
        self.more.setVisible(len(self.sliders) > _KNOBS_ON_SHOW)
        for index, slider in enumerate(self.sliders.values()):
            slider.setVisible(0 <= index - self._first_knob < _KNOBS_ON_SHOW)

    def _place_text(self, beside: bool) -> None:
        """Beside its reading, or else above it."""
        home, other = (self._reading, self.rows) if beside else (self.rows, self._reading)
        if home.indexOf(self._top) < 0:
            other.removeWidget(self._top)
            home.insertWidget(0, self._top, 4 * beside)

    def _next_knobs(self) -> None:
        first = self._first_knob + _KNOBS_ON_SHOW
        self._first_knob = first if first < len(self.sliders) else 0
        self._arrange()

    def _show_knobs(self, knobs: tuple[Knob, ...], keep: bool) -> None:
        """While a slider is in use they all keep their ranges; new text gets new ones."""
        keep |= knobs == tuple(self.knobs.values())
        self.knobs = {knob.name: knob for knob in knobs}
        if not (keep and self.knobs.keys() == self.sliders.keys()):
            for old in self.sliders.values():
                self._knob_column.removeWidget(old)
                old.hide()
                old.deleteLater()
            self._first_knob *= self.knobs.keys() == self.sliders.keys()
            self.sliders = {knob.name: _slider_for(knob) for knob in knobs}
            for name, slider in self.sliders.items():
                slider.slid.connect(partial(self.turn, name, True))
                slider.typed.connect(partial(self.turn, name, False))
                slider.box.setProperty("role", "compact")
                self._knob_column.addWidget(slider)
            self._arrange()
        for knob in knobs:
            self.sliders[knob.name].display(knob.value)

    def turn(self, name: str, sliding: bool, value: float) -> None:
        knob = self.knobs[name]
        text = f"{knob.before}{value:.12g}{knob.after}"
        self.note.setChecked(False)
        self.show_text(text)
        self.sliders[name].display(value)
        self._last_slid = text if sliding else ""
        self.turned.emit(text, sliding)
