"""The controls that the ziggurat's pages share."""

from __future__ import annotations

from explorer.model.setups import Number
from explorer.model.ziggurat import ZigguratSetup
from explorer.scenes.bindings import Bindings
from explorer.widgets.controls import Controls, Part, Slider, column, row

R = Number("r", "r")


def heading(bind: Bindings[ZigguratSetup], *more: Part) -> Part:
    """The target, with the number of layers beside it, and `more` under that."""
    layers = Controls((bind.count("layers", factor=2), 1))
    return row((bind.target(), 1), (column(layers, *more, None), 1), spacing=22)


def r_slider(bind: Bindings[ZigguratSetup]) -> Slider:
    """Its span is set once the layers are known. Nothing beyond that is asked for."""
    slider = Slider("r", (1, 3), letters=8)
    slider.spell = lambda r: f"{r:.8g}"
    slider.on_change(lambda r: try_r(bind, slider, r))

    def nudge(way: int) -> None:
        try_r(bind, slider, slider.value + way * (slider.span[1] - slider.span[0]) / 50)

    bind.pair(("A larger r", "A smaller r"), "Up Down", nudge)
    return slider


def try_r(bind: Bindings[ZigguratSetup], slider: Slider, r: float) -> None:
    bind.set(R, min(max(r, slider.span[0]), slider.span[1]), sliding=True)
