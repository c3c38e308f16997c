"""The offer of a log x axis, for a page whose set-up has the field `log_x`."""

from __future__ import annotations

from explorer.model.setups import S
from explorer.pictures.frame import Range
from explorer.scenes.bindings import Bindings
from samplers.diagnostics import Decades


class LogAxis:
    def __init__(self, bind: Bindings[S]) -> None:
        self.toggle = bind.toggle("log_x", "Log x", "A log scale for x, if x > 0", "Shift+X")
        self.toggle.hide()
        self.span: Range | None = None
        """The range to see, while the axis is logarithmic."""

    @property
    def is_on(self) -> bool:
        return self.span is not None

    def follow(self, decades: Decades | None, wanted: bool) -> bool:
        """Returns whether the scale changed, and so the axes must be fitted anew."""
        was_on, self.span = self.is_on, decades.span if decades and wanted else None
        self.toggle.setVisible(decades is not None and (wanted or decades.helps))
        return self.is_on != was_on
