"""The working for a ziggurat: its base, its recurrence, and the first layers in numbers."""

from __future__ import annotations

import math

from samplers.methods.ziggurat.sampler import Ziggurat
from samplers.working import numerical
from samplers.working.notation import Math, decimal, from_log, indexed, integral, line, over
from samplers.working.page import Amount, Page
from samplers.working.problems import Derivation
from samplers.working.records import Topic

_LAYERS_SHOWN = 3
_DIGITS = 6


def derive(ziggurat: Ziggurat) -> Derivation:
    return _Layers(ziggurat).found


class _Layers(Page):
    """Of the first half. Edges are distances from the mode, at which the curve is called h."""

    def __init__(self, ziggurat: Ziggurat) -> None:
        super().__init__(ziggurat.target._curve.name)
        self.half, self.stack = ziggurat._halves[0], ziggurat._stacks[0]
        self.area = from_log(math.log(self.stack.area) + self.half.log_peak, _DIGITS)
        self.f = line("f" if (self.half.mode, self.half.side) == (0, 1) else "h")
        numerical.state(self, Topic.TARGET, "The target is:", "f", ziggurat.target)
        self._side(ziggurat)
        self._base(ziggurat.layers)
        self._recurrence()
        for layer in range(1, min(_LAYERS_SHOWN + 1, ziggurat.layers - 1)):
            self._layer(layer)
        self._top(ziggurat.layers)
        words = (
            "A try picks a layer and a point in it, and is accepted if that lies under the curve."
        )
        rate = Amount(math.log(ziggurat.acceptance))
        self.say(Topic.ACCEPTANCE, words, line("P(accept){}", rate.as_chance()))
        for name, value in (
            ("r", ziggurat.r),
            ("v", ziggurat.area),
            ("acceptance", ziggurat.acceptance),
        ):
            self.keep_decimal(name, value)

    def _at(self, distance: float) -> float:
        return self.half.mode + self.half.side * float(distance)

    def _height(self, share: float) -> Math:
        return from_log(math.log(share) + self.half.log_peak, _DIGITS) if share else line("0")

    def _side(self, ziggurat: Ziggurat) -> None:
        other = (
            "A random sign gives the other half."
            if ziggurat._symmetric
            else "The other side is layered likewise."
        )
        words = (
            f"Work outward from the mode, where f is falling. {other * (len(ziggurat._halves) > 1)}"
        )
        sign, mode = "+" if self.half.side > 0 else "−", decimal(self.half.mode, _DIGITS)
        shown = line(f"h({{}}) = f({{}} {sign} {{}}),  {{}} ≥ 0", self.x, mode, self.x, self.x)
        shown = shown if self.f.text == "h" else line("{} ≥ 0", self.x)
        self.say(Topic.TARGET, words.strip(), shown, [self.half.mode])

    def _base(self, layers: int) -> None:
        r, x, f = self.stack.r, self.x, self.f
        tail = integral(line("{}({})", f, x), x, line("r"), decimal(self.half.length, _DIGITS))
        words = (
            f"All {layers} layers have the same area v. The base is a rectangle out to r, "
            f"with the tail beyond."
        )
        if self.half.tail(r) == 0:
            words = (
                f"All {layers} layers have the same area v. "
                f"The base is a rectangle of height y₁ out to the end, r."
            )
        shown = line("v = r·{}(r) + {}", f, tail) if self.half.tail(r) else line("v = r·y₁")
        self.say(Topic.BASE, words, shown, [self._at(r)])
        words = (
            "r has no closed form. "
            "It is adjusted numerically until the last layer ends at the peak."
        )
        self.say(
            Topic.BASE,
            words,
            line("r ≈ {},  v ≈ {}", decimal(r, _DIGITS), self.area),
            [self._at(r)],
        )

    def _recurrence(self) -> None:
        x, f = self.x, self.f
        words = (
            f"Layer i starts at height yᵢ and is {x}ᵢ wide, so it must be v/{x}ᵢ thick. "
            f"The next is as wide as the curve at its top."
        )
        thickness = over(line("v"), line("{}ᵢ", x))
        self.say(
            Topic.RECURRENCE, words, line("yᵢ₊₁ = yᵢ + {},  {}ᵢ₊₁ = {}⁻¹(yᵢ₊₁)", thickness, x, f)
        )
        first = line(
            "{} = r ≈ {},  y₁ ≈ {}",
            indexed(self.variable, 1),
            decimal(self.stack.r, _DIGITS),
            self._height(self.stack.heights[1]),
        )
        self.say(Topic.LAYER, "Layer 1 stands on the base.", first, [self._at(self.stack.r)])

    def _layer(self, layer: int) -> None:
        edges, heights = self.stack.edges, self.stack.heights
        y, x = indexed("y", layer + 1), indexed(self.variable, layer + 1)
        below, above = self._height(heights[layer]), self._height(heights[layer + 1])
        thickness = over(self.area, decimal(edges[layer], _DIGITS))
        shown = line("{} ≈ {} + {} ≈ {}", y, below, thickness, above)
        self.say(
            Topic.LAYER, f"Add the thickness of layer {layer}.", shown, [self._at(edges[layer])]
        )
        shown = line("{} = {}⁻¹({}) ≈ {}", x, self.f, above, decimal(edges[layer + 1], _DIGITS))
        self.say(
            Topic.LAYER,
            f"Read off the width of layer {layer + 1}.",
            shown,
            [self._at(edges[layer + 1])],
        )

    def _top(self, layers: int) -> None:
        top = float(self.stack.heights[-1])
        words = "The last layer ends at the peak, which is what fixes r."
        if top > 1 + 1e-7:
            words = (
                "The last layer covers the peak. f is flat there, so it cannot end exactly at it."
            )
        shown = line(
            "{} ≈ {},  {}(0) ≈ {}", indexed("y", layers), self._height(top), self.f, self._height(1)
        )
        self.say(Topic.LAYER, words, shown, [self.half.mode])
