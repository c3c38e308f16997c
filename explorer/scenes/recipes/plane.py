"""A plane and its image, side by side, over each of their coordinates."""

from __future__ import annotations

import math
from typing import ClassVar

from PySide6.QtCore import QEvent, QObject, QVariantAnimation

from explorer.model.playback import Rows
from explorer.model.recipes.planes import BoxMullerMap, PlaneMap, PolarMap, ShearMap
from explorer.model.setups import Number
from explorer.pictures.frame import Point
from explorer.pictures.recipes.planes import after, before
from explorer.scenes.page import Parts
from explorer.scenes.recipes.staged import StagedPage
from explorer.theme import theme
from explorer.widgets.controls import Controls, Part, column, row
from explorer.widgets.plot import Plot
from samplers.methods import NormalTrace, RecipeTrace

_COVARIANCE = Number("Σ₁₂", "covariance")


class _PlanePage(StagedPage[PlaneMap[Rows]]):
    key_figures: ClassVar[tuple[str, ...]] = ("accepted", "sd z₁", "correlation", "χ² fit of z₁")

    def build(self) -> Parts:
        self.before, self.after = Plot("Points before the map"), Plot("Points after the map")
        self.before.installEventFilter(self)
        cards = self.build_shared("Each coordinate, before and after", [3.1])
        planes = row((self.before, 1), (self.after, 1))
        return Parts(
            [None],
            [self.written, *self.controls(), (planes, 9), (self.stages, 4)],
            cards,
            {"each coordinate": self.stages},
        )

    def controls(self) -> list[Part]:
        return []

    def draw(self, fit: bool) -> None:
        super().draw(fit)
        share = self.setup.shear if isinstance(self.model, ShearMap) else 1
        self.before.display(before(self.model, self._pointed), fit)
        self.after.display(after(self.model, share, self._pointed), fit)

    def _pointed(self) -> Point | None:
        pointer, frame = self.before.pointer, self.before.frame
        return frame.data(pointer) if pointer and frame.box.holds(pointer) else None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.MouseMove, QEvent.Type.Leave):
            self.after.next_frame()
        return False


class BoxMullerPage(_PlanePage[RecipeTrace]):
    title, model_type = "Box–Muller", BoxMullerMap


class PolarPage(_PlanePage[RecipeTrace]):
    title, model_type = "Polar", PolarMap


class ShearPage(_PlanePage[NormalTrace]):
    title, model_type = "Normal cloud", ShearMap
    quick = ("shear",)
    key_figures = ("sd x₁", "sd x₂", "correlation")

    def controls(self) -> list[Part]:
        bind = self.bind
        self.shearing = QVariantAnimation(self, startValue=0.0, endValue=1.0, duration=1600)
        self.shearing.valueChanged.connect(self._shear_on)
        self._sheared = self.setup
        self.main_number("the covariance", self._nudge, self._scale)
        self.covariance = bind.slider(_COVARIANCE, (-3, 3))
        means = [bind.slider(Number(f"μ{s}", "mean", i), (-3, 3)) for i, s in enumerate("₁₂")]
        spreads = [
            bind.slider(Number(f"Σ{s}{s}", "variances", i), (0, 4)) for i, s in enumerate("₁₂")
        ]
        replay = bind.button("Shear it", "Watch the cloud being sheared", "S", self._start)
        shear = row((bind.slider(Number("shear", "shear")), 1), replay)
        upper = row(*((slider, 1) for slider in (*spreads, self.covariance)), spacing=14)
        lower = row(*((slider, 1) for slider in means), (shear, 1), spacing=14)
        return [Controls((column(upper, lower, spacing=4), 1))]

    def _start(self) -> None:
        self.shearing.stop()
        self.scene.change(shear=float(theme.reduced_motion and self.setup.shear < 1))
        self._sheared = self.setup
        if not theme.reduced_motion:
            self.shearing.start()

    def _shear_on(self, share: float) -> None:
        """Until anything else changes the set-up."""
        if self.setup != self._sheared:
            self.shearing.stop()
        elif round(share, 2) != self.setup.shear:
            self.scene.change(shear=round(share, 2))
            self._sheared = self.setup

    def _nudge(self, way: int) -> None:
        """To the next tenth of a correlation, as far as ±1."""
        limit = math.sqrt(abs(math.prod(self.setup.variances)))
        tenths = round(10 * self.setup.covariance / limit) + way if limit else 0
        self.scene.slide(covariance=limit * min(max(tenths / 10, -1), 1))

    def _scale(self, factor: float) -> None:
        self.bind.set(_COVARIANCE, self.setup.covariance * factor, sliding=True)
