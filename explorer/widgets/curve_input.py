"""The ways in which a curve gets into a formula box: pasted, dropped, opened or drawn."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QObject, Signal
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QWidget

from explorer.model import curves
from explorer.model.inputs import already_read
from explorer.model.saved import is_saved
from explorer.model.sketch import Sketch
from explorer.widgets.formula_edit import FormulaEdit
from explorer.widgets.lectern import lectern
from explorer.widgets.saving import ask_to_open
from explorer.widgets.sketch_pad import SketchPad
from explorer.widgets.worker import Worker
from samplers import InputError
from samplers.data import SUFFIXES, Table, points_of, read_file, read_text


class CurveInput(QObject):
    arrived = Signal(str)
    """With the curve's text."""
    reading = Signal(str)
    failed = Signal(InputError)

    def __init__(self, box: QWidget, edit: FormulaEdit) -> None:
        super().__init__(box)
        self._box, self._edit, self.worker = box, edit, Worker(self)
        edit.diverts = self._take
        for widget in (box, edit, edit.viewport()):
            widget.setAcceptDrops(True)
            widget.installEventFilter(self)

    def draw(self) -> None:
        text = self._edit.text()
        pad = SketchPad(lectern(self._box), Sketch.of(already_read(text), curves.span_of(text)))
        pad.drawn.connect(self.arrived)
        pad.open()

    def ask_for_file(self) -> None:
        kinds = f"Two columns, x and y ({' '.join(f'*{suffix}' for suffix in SUFFIXES)})"
        ask_to_open(self._box, kinds, self.open_file)

    def open_file(self, path: Path) -> None:
        self._read(path.stem, path.name, partial(read_file, path))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QDropEvent) and self._way_to_take(event.mimeData())):
            return False
        event.acceptProposedAction()
        return event.type() != QEvent.Type.Drop or self._take(event.mimeData())

    def _take(self, data: QMimeData) -> bool:
        """Whether it held a curve."""
        if take := self._way_to_take(data):
            take()
        return take is not None

    def _way_to_take(self, data: QMimeData) -> Callable[[], None] | None:
        if paths := [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]:
            return None if is_saved(paths[0]) else partial(self.open_file, paths[0])
        if curves.is_columns(text := data.text()):
            return partial(self._read, "pasted", "the pasted columns", partial(read_text, text))
        return None

    def _read(self, name: str, source: str, read: Callable[[], Table]) -> None:
        self.reading.emit(f"Reading {source[:60]}…")
        self.worker.submit(
            lambda: curves.keep(name, points_of(read())),
            self.arrived.emit,
            partial(self._refuse, source),
        )

    def _refuse(self, source: str, error: Exception) -> None:
        cause = str(error) if isinstance(error, InputError) else f"It could not be read: {error!r}."
        self.failed.emit(InputError(f"In {source[:60]}: {cause}"))
