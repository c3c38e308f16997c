"""Where a formula is typed: one line high at rest, and as high as its text while it has focus."""

from __future__ import annotations

import re
from collections.abc import Callable

from PySide6.QtCore import QMimeData, QStringListModel, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QPainter, QPaintEvent, QTextCursor
from PySide6.QtWidgets import QCompleter, QPlainTextEdit

from explorer.theme import theme
from samplers.formula import MAX_LENGTH, TYPED_FUNCTIONS

_MOST_LINES = 12
_COMING_BACK = Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason
_KEEP = QTextCursor.MoveMode.KeepAnchor


class FormulaEdit(QPlainTextEdit):
    """Completes the word at the cursor: a family at the start, a function anywhere."""

    committed, escaped = Signal(), Signal()
    edited = Signal()
    """By the user, and not by `setText`."""
    claimed = (Qt.Key.Key_Escape,)

    def __init__(self, families: list[str]) -> None:
        super().__init__()
        self.diverts: Callable[[QMimeData], bool] = lambda source: False
        """Takes what is pasted, if that is no formula."""
        self._families, self._words = families, QStringListModel(self)
        self._known = ""
        self.suggestions = QCompleter(self._words, self)
        self.suggestions.setWidget(self)
        self.suggestions.activated.connect(self._complete)
        self.setProperty("role", "formula")
        self.setTabChangesFocus(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setLineWrapMode(self.LineWrapMode.NoWrap)
        self.setMinimumWidth(60)
        self.document().setDocumentMargin(0)
        self.document().documentLayout().documentSizeChanged.connect(self._resize)
        self.textChanged.connect(self._notice_edit)
        theme.changed.connect(self._resize)
        self._resize()

    def text(self) -> str:
        return self.toPlainText()

    def setText(self, text: str) -> None:
        self._known = text
        self.setPlainText(text)
        self._known = self.text()

    def select_at(self, position: int) -> None:
        """One character. Qt counts in UTF-16, where a letter such as 𝑥 is two."""
        cursor = self.textCursor()
        cursor.setPosition(len(self.text()[:position].encode("utf-16-le", "replace")) // 2)
        cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, _KEEP)
        self.setTextCursor(cursor)

    def place_of(self, position: int) -> str:
        """In words, unless it is the very start."""
        before = self.text()[:position].split("\n")
        if self.blockCount() > 1:
            return f"Line {len(before)}, column {len(before[-1]) + 1}: "
        return f"At character {position + 1}: " if position else ""

    @property
    def is_suggesting(self) -> bool:
        popup = self.suggestions.popup()
        return popup is not None and popup.isVisible()

    def _notice_edit(self) -> None:
        if (text := self.text()) != self._known:
            self._known = text
            self._suggest()
            self.edited.emit()

    def _word(self) -> str:
        cursor = self.textCursor()
        cursor.movePosition(QTextCursor.MoveOperation.StartOfBlock, _KEEP)
        match = re.search(r"(?<![A-Za-z_\\.])[A-Za-z_]+$", cursor.selectedText()[-40:])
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
        cursor = self.textCursor()
        cursor.movePosition(QTextCursor.MoveOperation.PreviousCharacter, _KEEP, len(self._word()))
        cursor.insertText(choice)
        if choice.endswith(")"):
            self.committed.emit()

    def canInsertFromMimeData(self, source: QMimeData) -> bool:
        """A dropped file is the window's to open."""
        return source.hasText() and not source.hasUrls()

    def insertFromMimeData(self, source: QMimeData) -> None:
        """Enough of too long a text is kept for the reader to say that it is too long."""
        if not self.diverts(source):
            self.insertPlainText(source.text()[: MAX_LENGTH + 1].strip("\r\n"))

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
        if enter and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.insertPlainText("\n")
        elif enter:
            self.committed.emit()
        elif event.key() == Qt.Key.Key_Escape and not self.is_suggesting:
            self.clearFocus()
            self.escaped.emit()
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.setLineWrapMode(self.LineWrapMode.WidgetWidth)
        self._resize()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in _COMING_BACK:
            self.setLineWrapMode(self.LineWrapMode.NoWrap)
            self.moveCursor(QTextCursor.MoveOperation.Start)
            self._resize()

    def _resize(self) -> None:
        is_open = self.lineWrapMode() == self.LineWrapMode.WidgetWidth
        lines = round(self.document().size().height()) if is_open else 1
        self.setFixedHeight(theme.px(9 + 19 * min(max(lines, 1), _MOST_LINES)))
        if lines <= _MOST_LINES and (is_open or self.blockCount() > 1):
            self.verticalScrollBar().setValue(0)

    def paintEvent(self, event: QPaintEvent) -> None:
        """At rest, it says how many lines are out of sight."""
        super().paintEvent(event)
        if (more := self.blockCount() - 1) and self.lineWrapMode() == self.LineWrapMode.NoWrap:
            with QPainter(self.viewport()) as painter:
                room, first = self.viewport().rect(), self.firstVisibleBlock()
                below = round(self.blockBoundingRect(first).height())
                painter.fillRect(room.adjusted(0, below, 0, 0), theme.colour("paper"))
                painter.setFont(theme.font())
                painter.setPen(theme.colour("muted"))
                painter.setBackground(theme.colour("paper"))
                painter.setBackgroundMode(Qt.BGMode.OpaqueMode)
                right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                painter.drawText(room, right, f"  +{more} line{'s' * (more > 1)}")
