"""Which parts of a scene are on show, which are hidden, and which stand in the spotlight."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Annotated

from explorer.model.fields import Between

ALL_FIGURES, EXACT_VALUES, VERDICT = "all figures", "exact values", "verdict"
"""Names that stand for more than one element or row."""
HEIGHTS = "the scale of heights"
"""The numbers up the side of every plot."""
KEY_FIGURES = "key figures"
UNKNOWN = "?"
MOST_LINES = 1000
_LineNumber = Annotated[int, Between(0, MOST_LINES)]


@dataclass(frozen=True)
class Line:
    """One line of an author's own working."""

    text: str
    """Words, with $mathematics$ among them and $$displayed mathematics$$ on a line of its own."""
    lights: tuple[str, ...] = ()
    """The elements and figures that are spotlit while it is selected."""


@dataclass(frozen=True)
class Focus:
    """Everything goes by name: a picture's elements, rows of figures, number boxes and cards.

    A name that a scene does not have means nothing there.
    """

    details: bool = False
    """Whether the other plots and cards stand beside the main picture."""
    opened: tuple[str, ...] = ()
    """Those of them that do even without the rest; and any of a picture's asides.

    An opened histogram is as tall as the picture above it.
    """
    hidden: tuple[str, ...] = ()
    spotlit: tuple[str, ...] = ()
    """If there are any, the rest of the picture is dimmed."""
    working: bool = False
    """Whether the working stands beside the picture, in the place of the cards."""
    revealed: _LineNumber | None = None
    """How many of its lines are on show. None is all of them. A line is a sentence with its
    mathematics, and the panel numbers them from 1."""
    selected: _LineNumber = 0
    """The number of the line in hand, which lights its part of the picture. 0 is none."""
    lines: tuple[Line, ...] = ()
    """An author's own lines, such as a proof, which stand in the place of the computed ones."""
    asking: bool = False
    """Whether the panel asks for the answer in place of its lines, with the results hidden."""

    def shows_detail(self, name: str) -> bool:
        return (self.details or name in self.opened) and name not in self.hidden

    def hides_value(self, name: str) -> bool:
        return name in self.hidden or ALL_FIGURES in self.hidden

    def with_details_flipped(self) -> Focus:
        return replace(self, details=not self.details, opened=(), working=False)

    def with_working(self, **fields: object) -> Focus:
        """The panel opens, unless `fields` say otherwise, and the cards make way for it."""
        details = self.details and self.working
        return Focus(**{**vars(self), "working": True, "details": details, **fields})

    def with_shown(self, name: str, shown: bool, is_detail: bool = False) -> Focus:
        opened = _with(self.opened, name, shown and is_detail)
        hidden = _with(self.hidden, name, not shown and (self.details or not is_detail))
        return replace(self, opened=opened, hidden=hidden)

    def with_spotlit(self, name: str, lit: bool) -> Focus:
        hidden = _with(self.hidden, name, False) if lit else self.hidden
        return replace(self, spotlit=_with(self.spotlit, name, lit), hidden=hidden)


def _with(names: tuple[str, ...], name: str, present: bool) -> tuple[str, ...]:
    return (*(other for other in names if other != name), *[name] * present)
