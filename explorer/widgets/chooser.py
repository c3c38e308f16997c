"""The list that a formula box's ▾ opens: searched by any spelling, with each shape drawn."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPen, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
    QWidgetAction,
)

from explorer.model.colours import Colour
from explorer.theme import theme
from explorer.widgets.controls import Button, column, holding, label, row
from explorer.widgets.worker import Worker
from samplers.diagnostics import Thumbnail, thumbnail
from samplers.distributions import closeness

Index = QModelIndex | QPersistentModelIndex

_ROW, _THUMBNAIL, _WIDTH, _MOST_ROWS = 32, 72, 460, 13
_MOVES = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
_thumbnails: dict[str, Thumbnail] = {}


class _Rows(QStyledItemDelegate):
    """`thumbnail_of` is None for a list of texts that have no one shape."""

    def __init__(
        self, parent: QWidget, thumbnail_of: Callable[[str], Thumbnail | None] | None
    ) -> None:
        super().__init__(parent)
        self._thumbnail_of = thumbnail_of

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, theme.px(_ROW))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        is_heading = not index.flags() & Qt.ItemFlag.ItemIsEnabled
        is_chosen = bool(option.state & QStyle.StateFlag.State_Selected)
        box, pad = QRectF(option.rect), theme.px(8)
        painter.save()
        painter.fillRect(box, theme.colour("target" if is_chosen else "paper"))
        box.adjust(pad, 0, -pad, 0)
        if self._thumbnail_of and not is_heading:
            if shape := self._thumbnail_of(index.data()):
                place = QRectF(box.x(), box.y() + pad / 2, theme.px(_THUMBNAIL), box.height() - pad)
                _draw(painter, shape, place, "paper" if is_chosen else "target")
            box.adjust(theme.px(_THUMBNAIL) + 1.5 * pad, 0, 0, 0)
        painter.setFont(theme.font(bold=is_heading))
        painter.setPen(theme.colour("paper" if is_chosen else "muted" if is_heading else "ink"))
        elide = Qt.TextElideMode.ElideRight
        text = painter.fontMetrics().elidedText(index.data(), elide, int(box.width()))
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
        painter.restore()


def _draw(painter: QPainter, shape: Thumbnail, box: QRectF, colour: Colour) -> None:
    tops = [
        QPointF(box.x() + x * box.width(), box.bottom() - y * box.height())
        for x, y in zip(shape.x, shape.y, strict=True)
    ]
    feet = [QPointF(top.x(), box.bottom()) for top in tops]
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if not shape.discrete:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour(colour, 0.2))
        painter.drawPolygon([feet[0], *tops, feet[-1]])
    painter.setPen(QPen(theme.colour(colour), (2 if shape.discrete else 1.4) * theme.scale))
    if shape.discrete:
        painter.drawLines([end for stem in zip(feet, tops, strict=True) for end in stem])
    else:
        painter.drawPolyline(tops)


class _Search(QLineEdit):
    """It keeps the focus, and hands the list the keys that move along it."""

    def __init__(self, rows: QListWidget) -> None:
        super().__init__()
        self._rows = rows
        self.setAccessibleName("Search")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _MOVES:
            QApplication.sendEvent(self._rows, event)
            if self._rows.currentRow() <= 1:
                self._rows.scrollToTop()  # so that the first heading is seen again
        else:
            super().keyPressEvent(event)
        if event.key() in (*_MOVES, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.accept()  # or the menu would act on it too


class Chooser(QMenu):
    """`choices` are texts under their headings. Its insides are made when it first opens."""

    chosen = Signal(str)

    def __init__(
        self, parent: QWidget, choices: Mapping[str, Sequence[str]], with_shapes: bool
    ) -> None:
        super().__init__(parent)
        self._choices, self._with_shapes = choices, with_shapes
        self._wanted: list[str] = []
        self.offers: Mapping[str, Callable[[], object]] = {}
        """Other ways to fill the box, as buttons under the list."""
        self.aboutToShow.connect(self._open)

    def _build(self) -> None:
        self._worker = Worker(self)
        self.rows = QListWidget()
        self.rows.setAccessibleName("Choices")
        self.rows.setItemDelegate(_Rows(self, self._thumbnail_of if self._with_shapes else None))
        self.rows.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.rows.setUniformItemSizes(True)
        self.rows.itemClicked.connect(self._choose)
        self.search = _Search(self.rows)
        self.search.setPlaceholderText(
            "Search: gumbel, dnorm, betaprime…" if self._with_shapes else "Search"
        )
        self.search.textChanged.connect(self._list)
        self.search.returnPressed.connect(lambda: self._choose(self.rows.currentItem()))
        self._nothing = label("Nothing here has that name. Type its formula instead.", "muted")
        buttons = [Button(title, partial(self._take, run)) for title, run in self.offers.items()]
        footer = [row(*buttons, None)] if buttons else []
        self._panel = holding(column(self.search, self._nothing, (self.rows, 1), *footer))
        self._panel.setContentsMargins(6, 6, 6, 6)
        self._holder = QWidgetAction(self)
        self._holder.setDefaultWidget(self._panel)
        self.aboutToHide.connect(self._stop)

    def _open(self) -> None:
        if self.isEmpty():
            self._build()
        else:
            self.removeAction(self._holder)  # a menu measures an action only when it is added
        self.search.clear()
        self._list("")
        height = theme.px(_ROW * min(self.rows.count(), _MOST_ROWS) + 52 + 36 * bool(self.offers))
        self._panel.setFixedSize(theme.px(_WIDTH), min(height, self.screen().size().height() - 160))
        self.addAction(self._holder)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.search.setFocus()

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab moves between the search and the buttons, where a menu would move along its items."""
        return QWidget.focusNextPrevChild(self, forward)

    def _take(self, offer: Callable[[], object]) -> None:
        self.close()
        offer()

    def _list(self, query: str) -> None:
        """Under their headings as usual, with the closest match ready for Enter."""
        self.rows.clear()
        best = 0
        for heading, texts in self._choices.items():
            matches = {text: fit for text in texts if (fit := closeness(query, text))}
            if heading and matches:
                QListWidgetItem(heading, self.rows).setFlags(Qt.ItemFlag.NoItemFlags)
            for text, fit in matches.items():
                item = QListWidgetItem(text, self.rows)
                if fit > best:
                    best = fit
                    self.rows.setCurrentItem(item)
        self._nothing.setVisible(not best)

    def _choose(self, item: QListWidgetItem | None) -> None:
        if item is not None and item.flags() & Qt.ItemFlag.ItemIsEnabled:
            self.close()
            self.chosen.emit(item.text())

    def _thumbnail_of(self, text: str) -> Thumbnail | None:
        """A row asks as it is painted, so only those that are seen are ever worked out."""
        if text not in _thumbnails and text not in self._wanted:
            self._wanted = [*self._wanted, text][-_MOST_ROWS - 2 :]
            wanted = [each for each in self._wanted if each not in _thumbnails]

            def thumbnails() -> Iterator[tuple[str, Thumbnail]]:
                return ((each, thumbnail(each)) for each in wanted if each not in _thumbnails)

            self._worker.stream(thumbnails, self._keep, lambda _: None, lambda _: None)
        return _thumbnails.get(text)

    def _keep(self, found: tuple[str, Thumbnail]) -> None:
        _thumbnails[found[0]] = found[1]
        self.rows.viewport().update()

    def _stop(self) -> None:
        self._wanted = []
        self._worker.cancel()
