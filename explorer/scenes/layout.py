"""How any scene is laid out: modes and tools on top, a page, the transport bar, and the cards."""

from __future__ import annotations

from PySide6.QtCore import QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QLabel, QWidget

from explorer.theme import theme
from explorer.widgets.controls import Controls, Part, Slider, column, holding, label, row
from explorer.widgets.formula_box import FormulaBox
from explorer.widgets.panels import Painted
from explorer.widgets.plot import Plot
from explorer.widgets.side import Side
from explorer.widgets.task import Task
from explorer.widgets.typeset import Typeset

_NARROWEST_WITH_SIDE = 860
_BESIDE = 41
"""The working's share of the width, in hundredths."""


class SceneLayout(QWidget):
    reshaped = Signal()

    def __init__(self, modes: list[Part], examples: QWidget, transport: QWidget) -> None:
        super().__init__()
        self._tools, self._bodies = row(), row()
        self._stage = row((self._bodies, 100 - _BESIDE), spacing=14)
        top = Controls(*modes, (self._tools, 1), examples, spacing=12)
        middle = column(top, (self._stage, 1), transport)
        middle.setContentsMargins(14, 10, 14, 10)
        self._middle = holding(middle, "stage")
        self._whole = row((self._middle, 1), spacing=0)
        self.setLayout(self._whole)
        self._shown: tuple[QWidget, QWidget, Side] | None = None
        self.overlay = label(role="toast", wrap=True)
        self.overlay.setParent(self)
        self.overlay.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.overlay.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.overlay.hide()
        theme.changed.connect(self._arrange)

    def turn_to(self, tools: QWidget, body: QWidget, side: Side) -> None:
        for old in self._shown or ():
            old.hide()
        self._shown = tools, body, side
        for layout, part in zip((self._tools, self._bodies, self._whole), self._shown, strict=True):
            if layout.indexOf(part) < 0:
                layout.addWidget(part)
        tools.show()
        body.show()
        self._arrange()

    def show_beside(self, panel: QWidget, shown: bool) -> None:
        if self._stage.indexOf(panel) < 0:
            self._stage.addWidget(panel, _BESIDE)
        panel.setVisible(shown)

    def say(self, text: str) -> None:
        """Words over the picture, which move nothing. No text takes them away."""
        self.overlay.setText(text)
        self.overlay.setVisible(bool(text))
        if text:
            self._arrange()
            QTimer.singleShot(0, self, self._arrange)  # once a new message has taken its room

    @property
    def is_cramped(self) -> bool:
        """Whether type for the back row leaves no room for the cards."""
        return theme.bare and self.window().width() < theme.px(_NARROWEST_WITH_SIDE)

    @property
    def is_tall(self) -> bool:
        """Whether the window has height to spare, as on a 4:3 projector."""
        return self.window().width() < 1.5 * self.window().height()

    @property
    def is_short(self) -> bool:
        """Whether it is cramped, and a caption takes some of its height too."""
        return self.is_cramped and self.height() < 0.9 * self.window().height()

    def _arrange(self) -> None:
        if middle := self._middle.layout():
            middle.setContentsMargins(14, gap := 0 if self.is_short else 10, 14, gap)
        self.reshaped.emit()
        overlay, room = self.overlay, self._middle.geometry()
        if overlay.text():
            overlay.ensurePolished()
            words = overlay.fontMetrics().size(0, overlay.text()).width() + theme.px(48)
            width = min(words, room.width() * 3 // 4)
            overlay.resize(width, overlay.heightForWidth(width))
            overlay.move(room.center() - overlay.rect().center() + QPoint(0, room.height() // 12))
            overlay.raise_()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def showEvent(self, event: QShowEvent) -> None:
        self._arrange()

    def figure_parts(self) -> list[QWidget]:
        """What an exported figure holds: the page from its first plot down, without controls."""
        words = self.words_above()
        return [part for part in self._page_parts() if part not in words]

    def words_above(self) -> list[Typeset | QLabel]:
        """The formulas and remarks among the controls, over the first plot."""
        parts = self._page_parts()
        top = min((p.mapTo(self, QPoint()).y() for p in parts if isinstance(p, Plot)), default=0)
        words = (part for part in parts if isinstance(part, Typeset | QLabel))
        return [part for part in words if part.mapTo(self, QPoint(0, part.height())).y() <= top]

    def _page_parts(self) -> list[QWidget]:
        return _readable(self._shown[1]) if self._shown else []

    def card_parts(self) -> list[QWidget]:
        """The same of the cards that are on show."""
        return _readable(self._shown[2]) if self._shown else []


def _readable(widget: QWidget) -> list[QWidget]:
    """The plots and words that are seen in it, in the order of reading."""
    if not (widget.isVisible() and widget.height()):
        return []
    if isinstance(widget, Plot | Painted | Typeset | QLabel):
        return [widget]
    if isinstance(widget, Controls | FormulaBox | Task | Slider):
        return []
    return [part for c in widget.children() if isinstance(c, QWidget) for part in _readable(c)]
