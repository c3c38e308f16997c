"""A large canvas on which to draw a density with the mouse."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QShortcut
from PySide6.QtWidgets import QDialog, QWidget

from explorer.model import curves
from explorer.model.sketch import Sketch
from explorer.pictures.sketch import sketch_picture
from explorer.theme import theme
from explorer.widgets.controls import Button, NumberBox, column, label, row
from explorer.widgets.keys import Key, tip
from explorer.widgets.plot import Plot
from samplers import InputError
from samplers.formula import value_of
from samplers.numbers import show


class _Paper(Plot):
    pressed = Signal(float, float)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self.pressed.emit(*self.frame.data((event.position().x(), event.position().y())))

    def setCursor(self, cursor: object) -> None:
        """Always a pen, where other plots show a hand."""
        super().setCursor(Qt.CursorShape.CrossCursor)


class SketchPad(QDialog):
    drawn = Signal(str)
    """With the curve's text."""

    def __init__(self, parent: QWidget, sketch: Sketch) -> None:
        super().__init__(parent)
        theme.dress(self)
        self.setWindowTitle("Draw a density")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._history, self._pen = [sketch], (0.0, 0.0)
        self.plot = _Paper("The curve being drawn")
        self.plot.grip = lambda pixel: self._stroke
        self.plot.pressed.connect(self._begin)
        self.ends = [NumberBox(name, 6, self._reader(i)) for i, name in enumerate(("From", "To"))]
        self.ends[0].entered.connect(lambda low: self._rescale(low, self.sketch.span[1]))
        self.ends[1].entered.connect(lambda high: self._rescale(self.sketch.span[0], high))
        self.smooth = self._button("Smooth", "S", lambda: self._change(self.sketch.smoothed()))
        self.clear = self._button("Clear", "C", lambda: self._change(self.sketch.cleared()))
        self.undo = self._button("Undo", Key.UNDO, self._undo)
        self.use = Button("Sample it", self._use, tip("Use this curve", "Enter Return"), "primary")
        self._lay_out()
        self.resize(parent.size() * 0.88)
        self._show()

    def _button(self, text: str, key: str, run: Callable[[], object]) -> Button:
        QShortcut(QKeySequence(key), self).activated.connect(run)
        return Button(text, run, tip(text, key))

    def _lay_out(self) -> None:
        ends = label("x from", "muted"), self.ends[0], label("to", "muted"), self.ends[1]
        cancel = Button("Cancel", self.reject)
        hint = label("A stroke replaces the stretch that it crosses.", "muted")
        layout = column(
            row(label("Draw the density", "heading"), None, hint),
            (self.plot, 1),
            row(*ends, self.smooth, self.clear, self.undo, None, cancel, self.use, spacing=8),
        )
        layout.setContentsMargins(20, 14, 20, 14)
        self.setLayout(layout)
        for button in (self.smooth, self.clear, self.undo, cancel, self.use):
            button.setAutoDefault(False)
        self.plot.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter uses the curve, unless an end that was typed is refused."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif not any(box.complaint for box in self.ends):
            self.use.click()

    @property
    def sketch(self) -> Sketch:
        return self._history[-1]

    def _reader(self, side: int) -> Callable[[str], float]:
        def read(text: str) -> float:
            value, other = value_of(text), self.sketch.span[1 - side]
            width = (value - other) * (1 if side else -1)
            if not 1e-9 * abs(other) + 1e-100 < width < 1e100:
                raise InputError(f"This end must be {('below', 'above')[side]} {show(other)}.")
            return value

        return read

    def _rescale(self, low: float, high: float) -> None:
        self._change(replace(self.sketch, span=(low, high)))

    def _begin(self, x: float, y: float) -> None:
        self._pen = x, y
        self._change(self.sketch)

    def _stroke(self, x: float, y: float) -> None:
        self._history[-1], self._pen = self.sketch.stroked(self._pen, (x, y)), (x, y)
        self._show()

    def _change(self, sketch: Sketch) -> None:
        self._history.append(sketch)
        self._show()

    def _undo(self) -> None:
        del self._history[max(len(self._history) - 1, 1) :]
        self._show()

    def _show(self) -> None:
        self.plot.display(sketch_picture(self.sketch), fit=True)
        for box, end in zip(self.ends, self.sketch.span, strict=True):
            box.display(show(end, 10))
        self.use.setEnabled(not self.sketch.is_blank)
        self.undo.setEnabled(len(self._history) > 1)

    def _use(self) -> None:
        text = curves.keep("drawn", self.sketch.points())
        self.accept()
        self.drawn.emit(text)
