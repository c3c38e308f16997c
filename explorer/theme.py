"""The look in force: its palette, and sizes that follow the window's."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass
from functools import lru_cache

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontDatabase, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from explorer.model.assets import asset
from explorer.model.colours import DARK, LIGHT, Colour

STALE = 0.3
"""The opacity of what belongs to the last good set-up, while the present one has a fault."""

_STYLE = """
QWidget {{ color: {ink}; font-size: {text}px; }}
QDialog, #stage {{ background: {paper}; }}
QDialog {{ border: 1px solid {rule}; }}
#rail, #side, #side > QWidget > QWidget, QMenuBar {{ background: {panel}; border: none; }}
#working {{ background: {panel}; border-radius: {round}px; }}
#sheet, #sheet > QWidget > QWidget {{ background: transparent; }}
#working QPushButton:enabled:!checked[role=""] {{ background: {paper}; }}
QLabel[large="true"] {{ font-size: {large}px; }}
QLabel[role="right"] {{ color: {accepted}; font-weight: 700; }}
QLabel[role="wrong"] {{ color: {fault}; font-weight: 700; }}
#lesson {{ background: {panel}; border-bottom: 1px solid {rule}; }}
QLabel[role="toast"] {{ background: {ink}; color: {paper}; border-radius: {round}px;
    padding: {pad}px {knob}px; }}
#notice {{ background: {paper}; border: 2px solid {fault}; border-radius: {round}px; }}
#card {{ background: {paper}; border: 1px solid {rule}; border-radius: {round}px; }}
QLabel[role="heading"] {{ color: {muted}; font-weight: 600; }}
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="fault"] {{ color: {fault}; }}
QLabel[role="target"] {{ color: {target}; font-weight: 700; font-size: {large}px; }}
QLabel[role="envelope"] {{ color: {envelope}; font-weight: 700; font-size: {large}px; }}
QLabel[role="extra"] {{ color: {extra}; font-weight: 700; font-size: {large}px; }}
QLabel:disabled {{ color: {muted}; }}
QLineEdit, QSpinBox, QComboBox {{ background: {paper}; border: 1px solid {rule};
    border-radius: {round}px; padding: {tight}px {pad}px;
    selection-background-color: {target}; selection-color: {paper}; }}
QPlainTextEdit[role="formula"] {{ font-size: {large}px; padding: {tight}px {pad}px 0; }}
QLineEdit[role="compact"], QPushButton[role="compact"] {{ padding: 0 {tight}px; }}
QSpinBox::up-button, QSpinBox::down-button {{ width: 0; border: none; }}
QLineEdit:focus {{ border-color: {target}; }}
QLineEdit[faulty="true"], QPlainTextEdit[role="formula"][faulty="true"] {{ border-color: {fault}; }}
QPushButton {{ background: {panel}; border: 1px solid {rule}; border-radius: {round}px;
    padding: {tight}px {pad}px; }}
QPushButton:hover {{ border-color: {target}; }}
QPushButton:focus {{ border: 2px solid {ink}; padding: {tight_in}px {pad_in}px; }}
QPushButton:checked, QPushButton[role="primary"] {{ background: {target}; color: {paper};
    border-color: {target}; }}
QPushButton:checked:focus, QPushButton[role="primary"]:focus {{ border: 2px dotted {paper}; }}
QPushButton:disabled {{ color: {muted}; background: transparent; border-color: {rule}; }}
QPushButton::menu-indicator {{ width: 0; }}
#rail QPushButton {{ text-align: left; padding: {round}px {pad}px; border-width: 2px; }}
#rail QPushButton:!checked:!hover:!focus {{ border-color: transparent; }}
QSlider {{ min-height: {knob}px; }}
QSlider::groove {{ height: {groove}px; background: {rule}; border-radius: 2px; }}
QSlider::handle {{ background: {target}; width: {handle}px; margin: -{lip}px 0;
    border-radius: {radius}px; }}
QSlider[role="envelope"]::handle {{ background: {envelope}; }}
QSlider::handle:focus, QSlider::handle:hover {{ background: {ink}; }}
QMenu, QAbstractItemView, QToolTip {{ background: {paper}; color: {ink}; border: 1px solid {rule};
    selection-background-color: {target}; selection-color: {paper}; }}
QMenu::item {{ padding: {tight}px {knob}px; }}
QMenu::item:disabled {{ color: {muted}; font-weight: 600; }}
QMenu::item:selected, QMenuBar::item:selected {{ background: {target}; color: {paper}; }}
QProgressBar {{ background: {rule}; border: none; border-radius: 3px; max-height: {pad}px; }}
QProgressBar::chunk {{ background: {target}; border-radius: 3px; }}
QPlainTextEdit {{ background: {paper}; border: 1px solid {rule}; border-radius: {round}px;
    selection-background-color: {target}; selection-color: {paper}; }}
QPlainTextEdit:focus, QAbstractItemView:focus {{ border-color: {target}; }}
QHeaderView::section {{ background: {panel}; color: {muted}; border: none; padding: {tight}px; }}
QScrollBar:vertical {{ width: {pad}px; background: transparent; }}
QScrollBar::handle:vertical {{ background: {muted}; border-radius: 3px; min-height: {knob}px; }}
QScrollBar::handle:vertical:disabled {{ background: transparent; }}
QScrollBar:horizontal {{ height: {pad}px; background: transparent; }}
QScrollBar::handle:horizontal {{ background: {muted}; border-radius: 3px; min-width: {knob}px; }}
QScrollBar::add-line, QScrollBar::sub-line {{ height: 0; width: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
"""


SMALLEST_TYPE = 13
"""While presenting, before scaling."""


@dataclass(frozen=True)
class Style:
    dark: bool = False
    scale: float = 1.0
    presenting: bool = False
    bare: bool = False
    """Whether the controls are put away."""
    reduced_motion: bool = False


def standardise(app: QApplication) -> None:
    """One style and one typeface on every system, for the layouts are fitted to them."""
    if sys.platform == "win32":  # offscreen, Qt looks only here for scripts that ours lacks
        os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%SystemRoot%\Fonts"))
    app.setStyle("Fusion")
    app.styleHints().setTabFocusBehavior(
        Qt.TabFocusBehavior.TabFocusAllControls
    )  # a Mac skips most
    for path in sorted(asset("fonts").glob("*.ttf")):
        QFontDatabase.addApplicationFontFromData(path.read_bytes())
    font = QFont("DejaVu Sans", app.font().pointSize())
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)  # widths as designed
    app.setFont(font)


@lru_cache(maxsize=512)
def _colour(code: str, alpha: float) -> QColor:
    colour = QColor(code)
    colour.setAlphaF(alpha)
    return colour


@lru_cache(maxsize=64)
def _font(pixels: int, bold: bool) -> QFont:
    font = QApplication.font()
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font


class Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.use(Style())

    def use(self, style: Style) -> None:
        self.dark, self.scale, self.reduced_motion = style.dark, style.scale, style.reduced_motion
        self.presenting, self.bare = style.presenting, style.bare
        self.colours = DARK if style.dark else LIGHT
        self.stroke = style.scale * (1.2 if style.presenting else 1.0)
        """The scale of lines and markers."""
        self.changed.emit()

    def px(self, size: float) -> int:
        return round(size * self.scale)

    def colour(self, name: Colour, alpha: float = 1.0) -> QColor:
        """Shared between callers, as the fonts are, so it must not be changed."""
        return _colour(self.colours[name], alpha)

    def font(self, size: float = 13, bold: bool = False) -> QFont:
        return _font(self.px(max(size, SMALLEST_TYPE) if self.presenting else size), bold)

    def scale_at(self, widget: QWidget | None) -> float:
        """The lecturer's own screen has a scale of its own, which all that opens from it shares."""
        while widget and not widget.property("scale"):
            widget = widget.parentWidget()
        return float(widget.property("scale")) if widget else self.scale

    def style_sheet(self, scale: float) -> str:
        def px(size: float) -> int:
            return round(size * scale)

        lip = px(5)
        sizes = {"text": px(13), "large": px(15), "round": px(6), "pad": px(8), "tight": px(4)}
        sizes |= {"groove": 4, "lip": lip, "handle": 4 + 2 * lip, "radius": 2 + lip, "knob": px(20)}
        sizes |= {"tight_in": px(4) - 1, "pad_in": px(8) - 1}
        return _STYLE.format(**dict[str, object](self.colours.items()), **sizes)

    def dress(self, widget: QWidget) -> None:
        """Qt restyles every descendant, seen or not, so each part is dressed only when needed."""
        if widget.styleSheet() != (sheet := self.style_sheet(self.scale_at(widget))):
            widget.setStyleSheet(sheet)

    def palette(self) -> QPalette:
        palette = QPalette(self.colour("panel"), self.colour("paper"))
        palette.setColor(QPalette.ColorRole.PlaceholderText, self.colour("muted"))
        return palette


theme = Theme()
