"""The draws beyond r, and what moving r does to their acceptance."""

from __future__ import annotations

import math
from functools import partial

from explorer.model import ziggurat
from explorer.model.exercises import Exercise
from explorer.model.formatting import figure, percent
from explorer.model.tallies import rejection_figures
from explorer.model.ziggurat import TailModel, ZigguratSetup
from explorer.pictures.histogram import histogram
from explorer.pictures.series import WORKING
from explorer.pictures.ziggurat.building import tail_acceptance_against_r
from explorer.scenes.page import Page, Parts
from explorer.scenes.ziggurat.controls import heading, r_slider, try_r
from explorer.widgets.cards import FiguresCard, TextCard
from explorer.widgets.controls import Controls
from explorer.widgets.later import Later
from explorer.widgets.plot import Plot
from samplers.methods import TAIL
from samplers.numbers import Array


class TailPage(Page[ZigguratSetup, TailModel]):
    title = "Tail"
    steady = ("r",)
    key_figures = ("accepted", "mean", "χ² fit to f")
    prepare = staticmethod(ziggurat.prepare_tail)

    def build(self) -> Parts:
        self.histogram = Plot("Histogram of the tail", zoomable=True)
        self.rate, self.r = Plot("The tail's acceptance against r"), r_slider(self.bind)
        self.rate.always_drags(lambda x, y: try_r(self.bind, self.r, x))
        self.method, self.figures = TextCard(title="Beyond r"), FiguresCard("The tail")
        self.need = TextCard(title="How often it is needed")
        self._curve: Later[tuple[Array, Array]] = Later(self, lambda: self.draw(fit=False))
        return Parts(
            [None],
            [heading(self.bind, Controls((self.r, 1))), (self.histogram, 12), (self.rate, 7)],
            [self.method, self.figures, self.need, None],
            details={"acceptance against r": self.rate},
        )

    def exercise(self) -> Exercise | None:
        return Exercise(self.model.layers.sampler)

    def draw(self, fit: bool) -> None:
        layers, tail, run = self.model.layers, self.model.tail, self.model.run
        is_new = run is not self.scene.player.run
        self.play(run, fit)
        self.r.span = layers.tail_r_range()
        self.r.display(self.setup.r or tail.r)
        (low, high), seen = self.model.span, self.histogram.ranges[0]
        picture = histogram(
            run,
            tail.target,
            (low - (high - low) / 4, high),
            70,
            words="draws from the tail",
            curve="f beyond r, normalised",
        )
        self.histogram.display(picture, fit or (is_new and not seen[0] <= low <= sum(seen) / 2))
        curve = self._curve.get(layers, layers.tail_acceptances)
        self.rate.display(
            tail_acceptance_against_r(curve, tail.r, tail.acceptance) if curve else WORKING,
            fit=True,
        )
        self.method.words.setText(tail.description)
        self.figures.summarise(
            run, tail.target, partial(rejection_figures, math.log(tail.acceptance))
        )
        self.need.words.setText(
            f"With {layers.sampler.layers} layers, r is {figure(layers.sampler.r)} and "
            f"{percent(layers.path_chances[TAIL])} of attempts reach the tail. So this method may "
            "be slow, but it must be exact: a test of the whole histogram would hardly notice."
        )
