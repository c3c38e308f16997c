"""Small controls: labels, buttons, choices, and a slider with a box to type in."""

from __future__ import annotations

import html
import math
from collections.abc import Callable, Mapping

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QButtonGroup,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QSlider,
    QToolTip,
    QVBoxLayout,
    QWidget,
)

from explorer.model.focus import UNKNOWN
from explorer.model.formatting import rounded
from explorer.theme import theme
from samplers import InputError
from samplers.formula import value_of
from samplers.numbers import show, whole_number

_TICKS = 1000
Part = QWidget | QLayout | None | tuple[QWidget | QLayout | None, int]
"""None is a stretch; a pair gives a part its share of the spare room."""


def _filled(layout: QBoxLayout, parts: tuple[Part, ...], spacing: int) -> QBoxLayout:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for entry in parts:
        part, share = entry if isinstance(entry, tuple) else (entry, 0)
        if part is None:
            layout.addStretch(share or 1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, share)
        else:
            layout.addWidget(part, share)
    return layout


def row(*parts: Part, spacing: int = 8) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, spacing)


def column(*parts: Part, spacing: int = 6) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing)


def holding(layout: QLayout, name: str = "") -> QWidget:
    widget = QWidget()
    widget.setObjectName(name)
    widget.setLayout(layout)
    return widget


class Controls(QWidget):
    """A row that is put away for an audience, whether or not its owner shows it."""

    def __init__(self, *parts: Part, spacing: int = 8) -> None:
        super().__init__()
        self.inside = holding(row(*parts, spacing=spacing))
        self.setLayout(row(self.inside))
        theme.changed.connect(self._restyle)
        self._restyle()

    def _restyle(self) -> None:
        self.inside.setVisible(not theme.bare)


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """Always plain text: much of what labels show was typed by someone."""
    result = QLabel(text)
    result.setTextFormat(Qt.TextFormat.PlainText)
    result.setProperty("role", role)
    result.setWordWrap(wrap)
    return result


def restyle(widget: QWidget, name: str, value: object) -> None:
    if (widget.property(name) or None) != (value or None):
        widget.setProperty(name, value)
        widget.style().polish(widget)


class KeyClaims(QObject):
    """Lets the focused control keep the keys in its `claimed`, which are also the app's shortcuts.

    It watches only that control: Python in every widget's `event` would make each slow to build.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._follow)

    def _follow(self, old: QWidget | None, new: QWidget | None) -> None:
        if old and hasattr(old, "claimed"):
            old.removeEventFilter(self)
        if new and hasattr(new, "claimed"):
            new.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.ShortcutOverride:
            return False
        if event.key() in getattr(watched, "claimed", ()):
            event.accept()
            return True
        return False


class Button(QPushButton):
    claimed = (Qt.Key.Key_Space,)

    def __init__(
        self, text: str, action: Callable[[], object] | None = None, tip: str = "", role: str = ""
    ) -> None:
        super().__init__(text)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setToolTip(tip)
        self.setProperty("role", role)
        if action:
            self.clicked.connect(lambda: action())


class Toggle(Button):
    def __init__(self, text: str, action: Callable[[], object], tip: str = "") -> None:
        super().__init__(text, action, tip)
        self.setCheckable(True)


class Choice(QWidget):
    """One of a few, side by side."""

    chosen = Signal(str)

    def __init__(self, titles: Mapping[str, str], tip: str = "") -> None:
        super().__init__()
        self.buttons = {key: Button(title, tip=tip) for key, title in titles.items()}
        group = QButtonGroup(self)
        for key, button in self.buttons.items():
            button.setCheckable(True)
            button.clicked.connect(lambda _, key=key: self.chosen.emit(key))
            group.addButton(button)
        self.setLayout(row(*self.buttons.values(), spacing=2))

    def show_choice(self, key: str) -> None:
        self.buttons[key].setChecked(True)


class _Groove(QSlider):
    claimed = Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down


class NumberBox(QLineEdit):
    """A typed number. A bad one is kept for mending, with the reason beside it."""

    entered = Signal(float)
    claimed = (Qt.Key.Key_Escape,)

    def __init__(
        self, name: str, letters: float = 5, read: Callable[[str], float] = value_of
    ) -> None:
        super().__init__()
        self.read, self._letters, self._good = read, letters, ""
        self.complaint, self._veiled = "", False
        self.setAccessibleName(name)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.editingFinished.connect(self._commit)
        theme.changed.connect(self._resize)
        self._resize()

    def _resize(self) -> None:
        self.setFixedWidth(theme.px(8.3 * self._letters + 22))
        self._hold_every_digit()

    def _hold_every_digit(self) -> None:
        """It never shrinks again, or a slider beside it would shake."""
        needed = QFontMetrics(theme.font()).horizontalAdvance(self._good) + theme.px(18) + 8
        if needed > self.maximumWidth():
            self.setFixedWidth(needed)

    def display(self, text: str) -> None:
        if text != self._good or not self.isModified():
            self._good = text
            self.setText(UNKNOWN if self._veiled else text)
            self._hold_every_digit()
            self.setCursorPosition(0)
            self._complain("")

    def veil(self, veiled: bool) -> None:
        if veiled != self._veiled:
            self._veiled = veiled
            self.setModified(False)
            self.display(self._good)

    def start_typing(self) -> None:
        self.setFocus()
        self.selectAll()

    def _complain(self, complaint: str) -> None:
        self.complaint = complaint
        restyle(self, "faulty", bool(complaint))
        if complaint:
            text = f"<p>{html.escape(complaint)}</p>"
            QToolTip.showText(
                self.mapToGlobal(self.rect().bottomLeft()), text, self, msecShowTime=8000
            )

    def _commit(self) -> None:
        if not self.isModified():
            return
        try:
            value = self.read(self.text())
        except InputError as error:
            self._complain(error.message)
            return
        self.setModified(False)
        self._complain("")
        self.clearFocus()
        self.entered.emit(value)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.setModified(False)
            self.display(self._good)
            self.clearFocus()
        else:
            super().keyPressEvent(event)


def whole_between(name: str, least: int, most: float) -> Callable[[str], float]:
    return lambda text: whole_number(value_of(text), name, least, most)


class Slider(QWidget):
    """A name, a slider and a box. The slider stops at round numbers; the box takes any."""

    slid = Signal(float)
    typed = Signal(float)

    def __init__(
        self,
        name: str,
        span: tuple[float, float],
        logarithmic: bool = False,
        whole: bool = False,
        letters: float = 5,
        role: str = "",
    ) -> None:
        super().__init__()
        self.span, self._logarithmic, self._whole = span, logarithmic, whole
        self.value = span[0]
        self.spell: Callable[[float], str] = lambda value: show(value, 9 if abs(value) > 1e3 else 5)
        self.groove = _Groove(Qt.Orientation.Horizontal)
        self.groove.setRange(0, _TICKS)
        self.groove.setSingleStep(10)
        self.groove.setPageStep(100)
        self.groove.setMinimumWidth(40)
        self.groove.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.groove.setAccessibleName(name)
        self.groove.setProperty("role", role)
        self.groove.valueChanged.connect(self._on_slide)
        self.box = NumberBox(name, letters)
        self.box.entered.connect(self.typed)
        self.setLayout(row(label(name, role or "muted"), (self.groove, 1), self.box, spacing=6))

    def on_change(self, action: Callable[[float], object]) -> None:
        self.slid.connect(action)
        self.typed.connect(action)

    def _on_slide(self, tick: int) -> None:
        (low, high), share = self.span, tick / _TICKS
        value = low * (high / low) ** share if self._logarithmic else low + share * (high - low)
        grain = value if self._logarithmic else high - low
        self.slid.emit(round(value) if self._whole else rounded(value, grain))

    def display(self, value: float) -> None:
        (low, high), self.value = self.span, value
        share = (
            math.log(max(value, low) / low, high / low)
            if self._logarithmic
            else (value - low) / (high - low)
        )
        if not (self.groove.isSliderDown() or (self.groove.hasFocus() and self._whole)):
            with QSignalBlocker(self.groove):
                self.groove.setValue(round(_TICKS * min(max(share, 0), 1)))
        self.box.display(self.spell(value))
