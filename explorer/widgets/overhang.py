"""A place of fixed height in a layout, for something that at times needs more."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QSize
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from explorer.theme import theme
from explorer.widgets.controls import Part, column, holding

_HEM = 5


class Overhang(QWidget):
    """What does not fit hangs over whatever lies beneath, so that nothing else moves."""

    def __init__(self, *parts: Part, height: float, bare_height: float | None = None) -> None:
        """`bare_height` is for when the controls are put away."""
        super().__init__()
        self._heights = height, height if bare_height is None else bare_height
        self.rows = column(*parts, spacing=2)
        self._sheet = holding(column(self.rows, None, spacing=0))
        self._sheet.setParent(self)
        self._sheet.installEventFilter(self)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        theme.changed.connect(self.updateGeometry)

    def sizeHint(self) -> QSize:
        """Borders and gaps do not shrink with the type, so neither does all of its height."""
        height = self._heights[theme.bare]
        return QSize(100, max(theme.px(height), theme.px(0.7 * height) + round(0.3 * height)))

    @property
    def hangs_over(self) -> bool:
        return self.height() > self.sizeHint().height()

    def refit(self) -> None:
        sheet, own = self._sheet, self.sizeHint().height()
        needed = max(sheet.heightForWidth(self.width()), sheet.minimumSizeHint().height())
        sheet.resize(self.width(), max(needed, own))
        self.resize(self.width(), needed + theme.px(_HEM) if needed > own else own)
        if self.hangs_over:
            self.raise_()

    def eventFilter(self, watched: object, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.refit()
        return False

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refit()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.hangs_over:
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), theme.colour("paper"))
                painter.fillRect(0, self.height() - 2, self.width(), 2, theme.colour("rule"))
