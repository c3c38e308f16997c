"""The posterior's centre and interval, and the acceptance rate, against one prior parameter."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from explorer.model.colours import Colour
from explorer.model.formatting import figure, power_of_ten, rounded
from explorer.pictures.canvas import Canvas
from explorer.pictures.elements import Band, Curve, Live, Still, labelled
from explorer.pictures.frame import Range
from explorer.pictures.graph import Graph
from explorer.pictures.picture import Axis, Element, Key, Picture
from samplers.distributions import Knob
from samplers.numbers import Array
from samplers.teaching import Sweep

_MEAN, _MEDIAN = Key("mean", "line", "target"), Key("median", "dashes", "ink")
_INTERVAL = Key("2.5% to 97.5%", "bar", "accepted")


@dataclass(frozen=True)
class Swept:
    """A sweep so far, and the `exact` figures at the knob's present value."""

    result: Sweep
    knob: Knob
    span: Range
    exact: Mapping[str, float]

    @property
    def _is_logarithmic(self) -> bool:
        return self.knob.kind == "positive" and 0 < 100 * self.span[0] <= self.span[1]

    def _across(self, values: ArrayLike) -> Array:
        return np.log10(np.maximum(values, 1e-300)) if self._is_logarithmic else np.asarray(values)

    def value_at(self, x: float) -> float:
        """What a hand meant by dragging there, among the values that give a posterior."""
        low, high = self._across(self.span).tolist()
        x = min(max(x, low), high)
        value = rounded(10**x, 10**x) if self._is_logarithmic else rounded(x, high - low)
        value = round(value) if self.knob.kind in ("count", "integer") else value
        return min(max(value, self.result.values[0]), self.result.values[-1])

    def _graph(self, name: str) -> Graph:
        x, y = self._across(self.result.values), self.result.column(name)
        return Graph(lambda at: np.interp(at, x, y), within=(x[0], x[-1]))

    def _picture(self, y: Axis, elements: list[Element]) -> Picture:
        (low, high), logs = self._across(self.span).tolist(), self._is_logarithmic
        x = Axis(f"the prior's {self.knob.name}", (low, high), power_of_ten if logs else None, logs)
        return Picture(x, y, elements)

    def centre(self, symbol: str) -> Picture:
        result, title = self.result, f"{symbol}'s exact posterior"
        words = f"{result.refused} values give no posterior"
        faults: list[Element] = (
            [Still("refused", lambda c: c.caption(words, "fault"))] if result.refused else []
        )
        if not result.values:
            return self._picture(Axis(title, (0, 1)), faults)
        low, high = result.column("q2.5").min(), result.column("q97.5").max()
        room, lower, upper = 0.17 * (high - low) or 1.0, self._graph("q2.5"), self._graph("q97.5")
        curves = [
            *(
                Curve("interval", each, "accepted", width=1.5, keys=(_INTERVAL,))
                for each in (lower, upper)
            ),
            Curve("mean", self._graph("mean"), "target", keys=(_MEAN,)),
            Curve("median", self._graph("q50"), "ink", dashed=True, keys=(_MEDIAN,)),
        ]
        mark = Live("present value", partial(self._draw_mark, "mean", "target", True))
        heights = Axis(title, (max(low - room, -1e300), min(high + room, 1e300)))
        return self._picture(
            heights, [Band("interval", (upper,), "accepted", 0.14, lower), *faults, *curves, mark]
        )

    def rate(self) -> Picture:
        top = (
            1.35 * self.result.column("acceptance").max(initial=1e-290) if self.result.values else 1
        )
        heights = Axis("accepted", (0, top), lambda share: f"{figure(100 * share, 3)}%")
        if not self.result.values:
            return self._picture(heights, [])
        curve = Curve("acceptance rate", self._graph("acceptance"), "envelope", "acceptance rate")
        mark = Live("present value", partial(self._draw_mark, "acceptance", "envelope", False))
        return self._picture(heights, [*labelled(curve), mark])

    def _draw_mark(self, name: str, colour: Colour, worded: bool, canvas: Canvas) -> None:
        x, (low, high) = float(self._across(self.knob.value)), canvas.frame.y
        canvas.segments(x, low, x, high, "muted", 1.5, 0.7)
        canvas.markers(x, self.exact[name], "dot", colour, 13)
        if worded:
            text = f"{self.knob.name} = {figure(self.knob.value)}{canvas.hint('  ↔')}"
            canvas.label(x, low, text, "ink", size=13)
