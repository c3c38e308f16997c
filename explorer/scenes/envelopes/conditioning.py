"""A normal beyond a: crude rejection against a shifted exponential."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from explorer.model import envelopes
from explorer.model.exercises import Exercise
from explorer.model.formatting import figure
from explorer.model.setups import Number
from explorer.pictures.envelopes.lanes import common_scale, crude_lane, lane, rates
from explorer.pictures.histogram import histogram
from explorer.scenes.envelopes.lanes import LanesPage, Legend
from explorer.scenes.page import Parts
from explorer.widgets.controls import Controls, column, row
from explorer.widgets.plot import Plot, share_x
from explorer.widgets.typeset import Typeset
from samplers.envelopes import verdict_of
from samplers.teaching import best_rate, exponential_text

_A = Number("a", "a")
_USELESS = "Its draws would be exact, but hardly a normal lands beyond a. Use the exponential."
_BEST_RATE = r"\text{best rate} = \frac{a + \sqrt{a^2 + 4}}{2}"


class ConditioningPage(LanesPage):
    title = "Conditioning"
    prepare = staticmethod(envelopes.conditioning)

    def build(self) -> Parts:
        bind, slide = self.bind, partial(self.bind.set, _A, sliding=True)
        self.slider, formula = bind.slider(_A, letters=5, role="target"), Typeset(2.6)
        formula.display(r"\mathrm{Normal}(0, 1),\ x > a", "A standard normal, given that x > a")
        rate = Typeset(2.6, "best rate")
        rate.display(_BEST_RATE, "The best rate is (a + √(a² + 4))/2")
        bind.action("Type a", "F", self.slider.box.start_typing)
        bind.pair(("Raise a", "Lower a"), "Up Down", lambda way: slide(self.setup.a + way / 2))
        bind.pair(("Double a", "Halve a"), "] [", lambda way: slide(self.setup.a * 2.0**way or way))
        cards = self.build_lanes(("Crude rejection", "Under a shifted exponential"))
        self.rates = Plot("Acceptance against a, on a log scale")
        self.rates.always_drags(lambda x, y: slide(round(x, 1) + 0.0))
        bind.on_show(lambda setup: self.rates.display(rates(setup.a)))
        self.histogram = Plot("Histogram of the draws beyond a", zoomable=True)
        share_x(self.lanes[1].stage, self.histogram)
        self._a = -1.0
        top = row((formula, 2), (rate, 3), (Controls((self.slider, 1)), 4), spacing=22)
        left = column((self.lanes[0], 2), (self.rates, 1))
        right = column((self.lanes[1], 2), (self.histogram, 1))
        details = {"acceptance against a": self.rates, "the histogram": self.histogram}
        return Parts(
            [None], [top, Legend(), (row((left, 1), (right, 1), spacing=22), 1)], cards, details
        )

    def names(self) -> list[tuple[str, str]]:
        rate = figure(best_rate(self.model.target.support()[0]))
        self.lanes[1].heading.in_title = "best rate", rate
        return [("Normals until x > a", "crude"), (f"a + exponential({rate})", "exponential")]

    def exercise(self) -> Exercise | None:
        """For the exponential, how its best rate is found."""
        if self.chosen == 0:
            return super().exercise()
        target, envelope = self.model.target, self.model.lanes[1].envelope
        return Exercise(target, exponential_text(target.support()[0], "lambda"), None, envelope)

    def draw(self, fit: bool) -> None:
        """The exponential's axes must go with a, or its draws would leave the picture."""
        super().draw(fit)
        model, a = self.model, self.model.target.support()[0]
        runs, (crude, shifted) = model.run.lanes, (each.envelope for each in model.lanes)
        if self.chosen == 0 and (verdict := verdict_of(crude)).useless:
            self.cards.verdict.display(replace(verdict, explanation=_USELESS))
        self.lanes[0].stage.display(crude_lane(runs[0], crude, a), fit)
        fit, self._a, scale = fit or a != self._a, a, common_scale([shifted], model.span)
        self.lanes[1].stage.display(lane(runs[1], shifted, model.span, scale, named=False), fit)
        self.histogram.display(histogram(runs[1], model.target, model.span, words="its draws"), fit)
