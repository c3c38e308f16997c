"""The slider for an envelope's multiplier."""

from __future__ import annotations

import math
from functools import partial

from explorer.widgets.controls import Slider
from samplers.formula import log_value_of
from samplers.numbers import show_log


class CSlider(Slider):
    """Its value is log c, so that c may be beyond float64."""

    def __init__(self) -> None:
        super().__init__("c", (0, 1), letters=8, role="envelope")
        self.spell = lambda log_c: show_log(log_c, 6 if abs(log_c) < 9 else 3)
        self.box.read = partial(log_value_of, name="c")
        self.centre_on(0.0)

    def centre_on(self, log_c: float) -> None:
        self.span = log_c - math.log(4), log_c + math.log(5)
