"""The column of cards beside a scene's stage."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from explorer.theme import theme
from explorer.widgets.controls import Part, column, holding

_UNLIMITED = 2**24 - 1
_MARGIN = 8


class Side(QScrollArea):
    """It scrolls; but for an audience, a card that does not fit whole is left out."""

    def __init__(self, parts: Sequence[Part]) -> None:
        super().__init__()
        self._cards = column(*parts, spacing=_MARGIN)
        self._cards.addStretch(0)
        self._cards.setContentsMargins(*[_MARGIN] * 4)
        self.wanted: Collection[QWidget] = ()
        self.setObjectName("side")
        self.setAccessibleName("Details")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWidgetResizable(True)
        self.setWidget(holding(self._cards))
        theme.changed.connect(self._restyle)
        self._restyle()

    def _restyle(self) -> None:
        self.setFixedWidth(theme.px(262 if theme.bare else 300))
        policy = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(
            policy.ScrollBarAlwaysOff if theme.bare else policy.ScrollBarAsNeeded
        )
        self._fit_cards()

    def show_only(self, cards: Collection[QWidget]) -> None:
        self.wanted = cards
        self._fit_cards()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_cards()
        super().resizeEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest and theme.bare:
            self._fit_cards()
        return super().eventFilter(watched, event)

    def _fit_cards(self) -> None:
        """By their heights, because pages show and hide cards too."""
        room, width = self.height() - _MARGIN, self.maximumWidth() - 2 * _MARGIN
        for index in range(self._cards.count()):
            item = self._cards.itemAt(index)
            if item and (part := item.widget()):
                needed = _MARGIN + max(part.heightForWidth(width), part.minimumSizeHint().height())
                is_wanted = any(part is card or part.isAncestorOf(card) for card in self.wanted)
                fits = is_wanted and (needed <= room or not theme.bare)
                room -= needed * (fits and not part.isHidden())
                part.setMaximumHeight(_UNLIMITED if fits else 0)
