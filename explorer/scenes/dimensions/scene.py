"""Rejection in the plane, and why it fails in thirty dimensions."""

from __future__ import annotations

from functools import partial

from explorer.model.assets import gallery
from explorer.model.dimensions import (
    DepthModel,
    DimensionsSetup,
    PlaneModel,
    plane_algorithm,
    prepare_depths,
    prepare_plane,
)
from explorer.model.setups import Number
from explorer.pictures.dimensions import acceptance, first_two_coordinates, marginal, plane
from explorer.pictures.waits import waits
from explorer.scenes.envelope_parts import Multiplier, RejectionCards, can_be_fixed
from explorer.scenes.page import Page, Parts
from explorer.scenes.scene import Scene
from explorer.widgets.cards import AttemptCard, FiguresCard, PlotCard
from explorer.widgets.controls import Controls, Part, column, holding, label, row
from explorer.widgets.formula_box import FormulaBox
from explorer.widgets.plot import Plot
from explorer.widgets.typeset import Typeset
from samplers.distributions import Reading, reading_of
from samplers.envelopes import verdict_of

_STAGE = "Accepted and rejected points in the plane"
_D, _SIGMA = Number("d", "d"), Number("σ", "sigma", note="With σ below 1, no c works.")


class PlanePage(Page[DimensionsSetup, PlaneModel]):
    title = "x and y"
    quick = ("log_c", "bins")
    key_figures = ("accepted", "correlation", "χ² fit of x")
    prepare = staticmethod(prepare_plane)

    def build(self) -> Parts:
        bind, examples = self.bind, gallery("dimensions").values()
        texts = [
            each["target"] for group in examples for each in group.values() if "target" in each
        ]
        hint = "a formula such as x+y, 0<x<1, 0<y<1"
        target = FormulaBox("f", "target", "Target", {"": [*dict.fromkeys(texts)]}, hint)
        formulas = row((bind.formula("target", target, "F"), 3), (bind.proposal(), 2), spacing=22)
        self.c = Multiplier(self.scene, bind)
        self.cards = RejectionCards(self.c.fix)
        self.stage = Plot(_STAGE)
        self.marginals = [Plot(f"Histogram of {letter}") for letter in "xy"]
        marginals = holding(column(*((plot, 1) for plot in self.marginals)))
        plots = row((self.stage, 6), (marginals, 4))
        tools: list[Part] = [(None, 1), (bind.count("bins", factor=2), 1)]
        return Parts(
            tools,
            [formulas, self.c.row, (plots, 1)],
            self.cards.parts,
            {"the marginals": marginals},
        )

    def reading(self, field: str) -> Reading | None:
        if field != "target":
            return super().reading(field)
        is_read = self.made_from and self.made_from.target == self.setup.target
        return reading_of(self.model.sampler.target) if is_read else None

    def draw(self, fit: bool) -> None:
        model, cards = self.model, self.cards
        self.play(model.run, fit)
        envelope = self.c.applied(model.sampler, model.run, self.setup.log_c, fit)
        verdict = verdict_of(envelope)
        more = "" if verdict.holds else "The draws follow min(f, h)."
        cards.verdict.display(verdict, self.is_thorough, "", more, can_be_fixed(envelope))
        cards.attempt.follow(model.run, plane_algorithm(envelope))
        cards.figures.follow(partial(model.figures, verdict.log_acceptance))
        cards.waits.plot.display(waits(model.run, verdict.log_acceptance), fit=True)
        self.stage.display(plane(model, envelope), fit)
        for axis, plot in enumerate(self.marginals):
            plot.display(marginal(model, axis, self.setup.bins), fit)


class BallPage(Page[DimensionsSetup, DepthModel]):
    title = "Ball"
    key_figures = ("accepted", "tries per draw")
    prepare = staticmethod(prepare_depths)
    meaning = "A point of the cube [−1, 1]ᵈ is kept if it lies in the unit ball."
    latex = r"\frac{\text{ball}}{\text{cube}} = \frac{\pi^{d/2}}{2^d\,\Gamma(d/2+1)}"
    first_line, last_line = "Draw x₁ from −1 to 1", "Accept if |x|² ≤ 1"

    def build(self) -> Parts:
        set_d = partial(self.bind.set, _D, sliding=True)
        self.bind.pair(("Raise d", "Lower d"), "Up Down", lambda way: set_d(self.setup.d + way))
        self.stage, self.acceptance = Plot(_STAGE), Plot("Acceptance against the dimension")
        self.acceptance.always_drags(lambda x, y: set_d(x))
        self.attempt, self.figures = AttemptCard(), FiguresCard()
        self.table = FiguresCard("Each dimension", split=0.3, title="Share accepted")
        self.waits = PlotCard("Attempts for each accepted draw", "the waits")
        self.table.figures.kind = "accepted"
        formula = Typeset(3.4, "acceptance formula")
        formula.display(rf"P(\text{{accept}}) = {self.latex}", self.meaning)
        body: list[Part] = [
            row((formula, 1), (label(self.meaning, "muted", wrap=True), 1), spacing=22),
            Controls(*self.sliders(), spacing=12),
            (row((self.stage, 1), (self.acceptance, 1)), 1),
        ]
        cards: list[Part] = [self.attempt, self.figures, self.table, (self.waits, 1)]
        return Parts([None], body, cards, {"acceptance against d": self.acceptance})

    def sliders(self) -> list[Part]:
        return [(self.bind.slider(_D, letters=2, role="envelope"), 1)]

    def draw(self, fit: bool) -> None:
        model, sampler = self.model, self.model.sampler
        self.play(model.run, fit)
        self.attempt.follow(model.run, model.algorithm(self.first_line, self.last_line))
        self.figures.follow(model.figures)
        self.table.follow(model.table)
        self.waits.plot.display(waits(model.run, sampler.log_acceptance_in(sampler.d)), fit=True)
        self.stage.display(first_two_coordinates(model), fit)
        self.acceptance.display(acceptance(model), fit)


class NormalPage(BallPage):
    title = "Normal"
    meaning = "A standard normal in d dimensions, under one that is σ times as wide."
    latex = r"\frac{1}{c} = \sigma^{-d}"
    first_line, last_line = "Draw x₁ with sd σ", "Accept if u ≤ f/h"

    def sliders(self) -> list[Part]:
        def widen(way: int) -> None:
            self.bind.set(_SIGMA, round(1 + (self.setup.sigma - 1) * 2.0**way, 4), sliding=True)

        self.bind.pair(("A wider proposal", "A narrower proposal"), "] [", widen)
        self.sigma = self.bind.slider(_SIGMA, logarithmic=True)
        return [*super().sliders(), (self.sigma, 1)]


class DimensionsScene(Scene[DimensionsSetup, PlaneModel | DepthModel]):
    name = "dimensions"
    pages = {"plane": PlanePage, "ball": BallPage, "normal": NormalPage}
