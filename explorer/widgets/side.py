"""The column of cards beside a scene's stage."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea

from explorer.theme import theme
from explorer.widgets.controls import Part, column, holding
from explorer.widgets.plot import Plot

_UNLIMITED = 2**24 - 1
_MARGIN = 8
_LEAST_PLOT = 135


class Side(QScrollArea):
    """It scrolls; but for an audience, a card that does not fit whole is left out."""

    def __init__(self, parts: Sequence[Part]) -> None:
        super().__init__()
        self._cards = column(*parts, spacing=_MARGIN)
        self._cards.addStretch(0)
        self._veiled = False
        self._cards.setContentsMargins(*[_MARGIN] * 4)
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

    def veil(self, veiled: bool) -> None:
        """Show only the first card, so that the figures do not give a question's answer away."""
        self._veiled = veiled
        self._fit_cards()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_cards()
        super().resizeEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest and (theme.bare or self._veiled):
            self._fit_cards()
        return super().eventFilter(watched, event)

    def _fit_cards(self) -> None:
        room, width = self.height() - _MARGIN, self.maximumWidth() - 2 * _MARGIN
        shown = False
        for index in range(self._cards.count()):
            item = self._cards.itemAt(index)
            if item and (card := item.widget()) and not card.isHidden():
                needed = _MARGIN + max(card.heightForWidth(width), card.minimumSizeHint().height())
                needed = max(needed, theme.px(_LEAST_PLOT) if card.findChild(Plot) else 0)
                fits = (needed <= room or not theme.bare) and not (self._veiled and shown)
                room, shown = room - needed * fits, shown or fits
                card.setMaximumHeight(_UNLIMITED if fits else 0)  # scenes show and hide it too
