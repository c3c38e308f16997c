"""Observations typed, pasted or opened from a file, with a picker when there are columns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QMimeData, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QMenu, QPlainTextEdit, QWidget

from explorer.model.formatting import shortened
from explorer.model.saved import is_saved
from explorer.model.sheets import Sheet, sheet_of
from explorer.theme import theme
from explorer.widgets.controls import Button, column, label, restyle, row
from explorer.widgets.keys import Key, hint
from explorer.widgets.saving import ask_to_open
from explorer.widgets.worker import Worker
from samplers import InputError
from samplers.bayes import name_for
from samplers.data import (
    SUFFIXES,
    Column,
    ObservationError,
    Observations,
    Table,
    from_array,
    read_file,
    read_text,
)
from samplers.numbers import Array

MOST_SHOWN = 300
_LONG_PASTE = 10_000
_LONGEST_MESSAGE = 1500
"""Room for all of the reader's notes at once, each of which keeps its own lists short."""
_PAUSE_MS = 700
_HINT = "3, 2, 4, or paste a column"
_TYPED, _PASTED = "typed data", "pasted data"


def _spelled(values: Sequence[float] | Array) -> str:
    return ", ".join(repr(float(value)).removesuffix(".0") for value in values)


class _Edit(QPlainTextEdit):
    """One line high. A table or a long paste is handed on whole, and never laid out."""

    committed = Signal()
    claimed = (Qt.Key.Key_Escape,)
    pasted = Signal(str)
    abandoned = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Data")
        self.setTabChangesFocus(True)
        self.setAcceptDrops(False)  # so that a dropped file reaches the window
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        theme.changed.connect(self._resize)
        self._resize()

    def _resize(self) -> None:
        self.document().setDocumentMargin(theme.px(6))
        self.setFixedHeight(theme.px(29))

    def insertFromMimeData(self, source: QMimeData) -> None:
        text = source.text()
        if len(text) > _LONG_PASTE or any(mark in text.strip() for mark in "\n\r\t"):
            self.pasted.emit(text)
        else:
            self.insertPlainText(text.strip("\r\n"))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.committed.emit()
        elif event.key() == Qt.Key.Key_Escape:
            self.abandoned.emit()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.horizontalScrollBar().setValue(0)


class DataBox(QWidget):
    loaded = Signal(object, str)
    """An array of floats, which is empty if the box was emptied, and a name for its source."""
    displacing = Signal()
    """A file or a pasted table is about to replace values that may be nowhere else."""
    unreadable = Signal(InputError)
    """What was typed is not data, so whatever is on show is of older values."""
    tabled = Signal()
    """A table was read as the `sheet`, but none of its columns is chosen yet."""

    def __init__(self, symbol: str = "", keeps_tables: bool = False) -> None:
        super().__init__()
        self.sheet: Sheet | None = None
        """With `keeps_tables`, the columns that stood beside the values last loaded."""
        self._keeps_tables = keeps_tables
        self._rows: Observations | None = None
        self.worker = Worker(self)
        self.observations = from_array(np.empty(0))
        self.edit = _Edit()
        self.edit.setPlaceholderText(_HINT)
        self.opener = Button("Open…", self.ask_for_file, "Open a CSV, text, .xlsx or .npy file")
        self.opener.setAccessibleName("Open a data file")
        self.picker = Button("Column ▾", tip="Choose the column to read")
        self.picker.setAccessibleName("Column")
        self.columns = QMenu(self.picker)
        self.picker.setMenu(self.columns)
        self.picker.hide()
        self.message = label(role="muted", wrap=True)
        self.message.setAccessibleName("About the data")
        name = [label(symbol, "heading")] if symbol else []
        top = row(*name, (self.edit, 1), self.picker, self.opener, spacing=4)
        self.setLayout(column(top, self.message, spacing=2))
        self._source = self._told = ""
        self._is_unreadable = False
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(partial(self._read_typed, finished=False))
        self.edit.textChanged.connect(self._pause.start)
        self.edit.committed.connect(partial(self._read_typed, finished=True))
        self.edit.pasted.connect(lambda text: self._open(partial(read_text, text), _PASTED))
        self.edit.abandoned.connect(self.revert)

    def start_typing(self) -> None:
        self.edit.setFocus()
        self.edit.selectAll()

    def enter(self, text: str) -> None:
        self.edit.setPlainText(text)
        self.edit.document().setModified(True)
        self._read_typed(finished=True)

    def ask_for_file(self) -> None:
        ask_to_open(self, f"Data ({' '.join(f'*{suffix}' for suffix in SUFFIXES)})", self.open_file)

    def open_file(self, path: Path) -> None:
        if is_saved(path):
            advice = f"Open a saved file with {hint(Key.OPEN)}."
            self._say(f"{path.name} is not data. {advice}", faulty=True)
        else:
            self._open(partial(read_file, path), path.name)

    def show_values(self, values: Sequence[float] | Array) -> None:
        """Data from elsewhere. If this box sent them, its text and its account of them stay."""
        array = np.asarray(values, dtype=float)
        if not np.array_equal(array, self.observations.values):
            self.observations, self._source = from_array(array), ""
            self.picker.hide()
            self._show_text()
            self._describe()
        elif not self.message.text():
            self._describe()

    def show_rows(self, rows: Observations | None) -> None:
        """Those of a table that are in use in place of the values loaded, if any are."""
        if rows is not self._rows:
            self._rows = rows
            self._show_text()
            self._describe()
            if rows:
                restyle(self.picker, "role", "")

    def show_error(self, error: Exception) -> None:
        """An `ObservationError` about the values last loaded is traced to its row."""
        if self._is_unreadable:
            return
        if isinstance(error, ObservationError) and error.index < len(self.observations.places):
            error = self.observations.locate(error)
        self._say(_prefix(self._source) + str(error), faulty=True)
        self._told = self.message.text()

    def clear_error(self) -> None:
        """Take back `show_error`, and any text that could not be read."""
        if self._is_unreadable:
            self.revert()
        elif self.message.text() == self._told:
            self._describe()

    def _read_typed(self, finished: bool) -> None:
        self._pause.stop()
        text = self.edit.toPlainText()
        if text or self.edit.document().isModified():
            self._open(partial(read_text, text), _TYPED, finished)
        else:
            self.edit.clearFocus()

    def _open(self, read: Callable[[], Table], source: str, finished: bool = True) -> None:
        self._pause.stop()
        if source != _TYPED:
            self._say(f"Reading {source}…")
        self.worker.submit(
            read, partial(self._offer, source, finished), partial(self._refuse, source)
        )

    def _offer(self, source: str, finished: bool, table: Table) -> None:
        self.columns.clear()
        for choice in table.choices:
            title = choice.name[:60].replace("&", "&&")
            self.columns.addAction(title, partial(self._choose, table, choice, source, True))
        self.picker.setVisible(len(table.choices) > 1)
        self.picker.setText("Column ▾")
        restyle(self.picker, "role", "" if table.obvious else "primary")
        if table.obvious:
            self._choose(table, table.obvious, source, finished)
            return
        self._say(f"{_prefix(source)}{table.question()} Choose how to read it, under Column.")
        if self._keeps_tables and source != _TYPED:
            read = partial(sheet_of, table, None, None)
            self.worker.submit(read, self._keep, partial(self._refuse, source))

    def _keep(self, sheet: Sheet | None) -> None:
        if sheet:
            if not _prefix(self._source) and self.sheet:
                self.displacing.emit()
            self.sheet = sheet
            names = ", ".join(name_for(heading) for heading in sheet.headings[:8])
            self._say(f"{self.message.text()} Or name columns in the likelihood: {names}.")
            self.tabled.emit()

    def _choose(self, table: Table, choice: Column, source: str, finished: bool) -> None:
        self.picker.setText(f"{choice.name[:14].replace('&', '&&')} ▾")
        restyle(self.picker, "role", "")

        def read() -> tuple[Observations, Sheet | None]:
            found = choice.read()
            return found, sheet_of(table, choice, found) if self._keeps_tables else None

        self.worker.submit(
            read, partial(self._accept, source, finished), partial(self._refuse, source)
        )

    def _accept(self, source: str, finished: bool, read: tuple[Observations, Sheet | None]) -> None:
        found, self.sheet = read
        self._rows = None
        if source != _TYPED and not _prefix(self._source):
            self.displacing.emit()
        self.observations, self._source, self._is_unreadable = found, source, False
        if finished:
            self.edit.clearFocus()  # so that the one-key shortcuts work again
        if source != _TYPED:
            self._show_text()
        self._describe()
        self.loaded.emit(found.values, f"{source}: {found.column}" if found.column else source)

    def _refuse(self, source: str, error: Exception) -> None:
        cause = str(error) if isinstance(error, InputError) else f"It could not be read: {error!r}."
        self._say(_prefix(source) + cause, faulty=True)
        if source == _TYPED:
            self._is_unreadable = True
            self.unreadable.emit(InputError(cause))

    def revert(self) -> None:
        """Give up whatever was typed or opened since the last good values."""
        self.worker.cancel()
        self._is_unreadable = False
        self._show_text()
        self._describe()
        self.edit.clearFocus()

    def _show_text(self) -> None:
        values = (self._rows or self.observations).values
        many = len(values) > MOST_SHOWN
        self.edit.setPlainText("" if many else _spelled(values))
        self.edit.setPlaceholderText(f"{_spelled(values[:5])}, …" if many else _HINT)
        self._pause.stop()

    def _describe(self) -> None:
        self._say(_prefix(self._source) + (self._rows or self.observations).describe())

    def _say(self, text: str, faulty: bool = False) -> None:
        self.message.setText(shortened(text, _LONGEST_MESSAGE))
        restyle(self.message, "role", "fault" if faulty else "muted")


def _prefix(source: str) -> str:
    return "" if source in ("", _TYPED, _PASTED) else f"{source[:60]}: "
