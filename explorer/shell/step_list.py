"""A lesson's steps as a column of thumbnails, which are dragged into order."""

from __future__ import annotations

from PySide6.QtCore import (
    QModelIndex,
    QPersistentModelIndex,
    QRectF,
    QSignalBlocker,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QListWidget, QStyledItemDelegate, QStyleOptionViewItem

from explorer.model.drafts import Draft
from explorer.model.markup import in_plain_words
from explorer.shell.thumbnails import Thumbnails, paint_thumbnail
from explorer.theme import theme
from explorer.widgets.prose import LONGEST

_Index = QModelIndex | QPersistentModelIndex
_ROW, _PICTURE, _PAD = 88, 136, 6


class _Rows(QStyledItemDelegate):
    """Only the rows in sight are painted, so only their thumbnails are made."""

    def __init__(self, parent: QListWidget, draft: Draft, thumbnails: Thumbnails) -> None:
        super().__init__(parent)
        self._list, self._draft, self._thumbnails = parent, draft, thumbnails

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(1, round(_ROW * theme.scale_at(self._list)))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        box, scale = QRectF(self._list.visualRect(index)), theme.scale_at(self._list)
        pad, is_selected = round(_PAD * scale), index.row() == self._draft.selected
        painter.fillRect(box, theme.colour("target" if is_selected else "paper"))
        box.adjust(pad, pad, -pad, -pad)
        step = self._draft.lesson.steps[index.row()]
        picture = QRectF(box.left(), box.top(), round(_PICTURE * scale), box.height())
        paint_thumbnail(painter, picture, self._thumbnails.of(step.shown(False)))
        box.setLeft(picture.right() + pad)
        line = painter.fontMetrics().lineSpacing()
        box.setHeight(box.height() // line * line + 2)
        painter.setPen(theme.colour("paper" if is_selected else "ink"))
        painter.drawText(box, Qt.TextFlag.TextWordWrap, index.data())


class StepList(QListWidget):
    dragged = Signal(int)
    """By this many rows. The steps change places as the hand passes them."""

    def __init__(self, draft: Draft, thumbnails: Thumbnails) -> None:
        super().__init__()
        self._draft, self._is_held = draft, False
        self.setAccessibleName("Steps")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setItemDelegate(_Rows(self, draft, thumbnails))
        thumbnails.made.connect(self.viewport().update)

    def show_steps(self) -> None:
        steps = self._draft.lesson.steps
        with QSignalBlocker(self):
            self.addItems([""] * (len(steps) - self.count()))
            while self.count() > len(steps):
                self.takeItem(len(steps))
            for row, step in enumerate(steps):
                words = f"{step.caption} {step.question}".strip() or step.place.scene.capitalize()
                self.item(row).setText(f"{row + 1}. {in_plain_words(words[:LONGEST])}")
            self.setCurrentRow(self._draft.selected)
        self.viewport().update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self._is_held = self.indexAt(event.position().toPoint()).isValid()
        self._draft.select(self._draft.selected)  # so that each drag is undone by itself

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._is_held and event.buttons() & Qt.MouseButton.LeftButton:
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            held = self.visualItemRect(self.currentItem())
            if rows := int((event.position().y() - held.top()) // held.height()):
                self.dragged.emit(rows)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.viewport().unsetCursor()
