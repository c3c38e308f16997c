"""A normal beyond a: crude rejection against a shifted exponential."""

from __future__ import annotations

import math

import numpy as np

from explorer.model import formatting
from explorer.model.envelopes import FURTHEST, Model
from explorer.model.rejection import Projection
from explorer.scenes.base import Scene
from explorer.scenes.envelopes.lanes import LanesPage, fit_together, percent_of_log
from explorer.scenes.envelopes.page import BINS
from explorer.scenes.envelopes.side import EnvelopesSide
from explorer.widgets.canvas import Canvas
from explorer.widgets.controls import Slider, column, row
from explorer.widgets.histogram import HistogramPlot
from explorer.widgets.plot import Plot, power_of_ten
from explorer.widgets.typeset import Typeset
from samplers import InputError
from samplers.formula import value_of
from samplers.teaching.normal_tail import best_rate, log_acceptances

_NORMAL_SPAN = (-4.0, 6.0)
_LOG_TEN = math.log(10)
_FORMULA = (
    r"\mathrm{Normal}(0, 1),\ x > a; \qquad "
    r"\text{best rate} = \frac{a + \sqrt{a^2 + 4}}{2}"
)


def _read_a(text: str) -> float:
    if not 0 <= (a := value_of(text)) <= FURTHEST:
        raise InputError(f"a must be from 0 to {FURTHEST:g}, not {a:g}.")
    return a


class RatesPlot(Plot):
    """Both acceptance rates against a, as powers of ten."""

    def __init__(self) -> None:
        super().__init__("Acceptance against a, on a log scale", margin=58)
        self.a = 0.0
        self.y_axis.word(power_of_ten, whole=True)
        self.look_at((-0.8, FURTHEST + 0.8), (-375, 75))
        self.add_layer(self._draw_curves, still=True)
        self.add_layer(self._draw_marks)

    def _draw_curves(self, canvas: Canvas) -> None:
        a = np.linspace(0, FURTHEST, 161)
        crude, exponential = np.divide(log_acceptances(a), _LOG_TEN)
        canvas.line(a, crude, "rejected", dashed=True)
        canvas.line(a, exponential, "accepted")
        canvas.label(*canvas.at(0, 0), "accepted, by a", "muted", size=13, bold=False)

    def _draw_marks(self, canvas: Canvas) -> None:
        crude, exponential = map(float, log_acceptances(self.a))
        canvas.segments(self.a, canvas.y[0], self.a, 0, "muted", alpha=0.6)
        for log_share, name, colour, shape, side in (
            (exponential, "exponential", "accepted", "dot", (0, 1.2)),
            (crude, "crude", "rejected", "diamond", (-1.1, -0.6 if self.a > 25 else -1.6)),
        ):
            canvas.marker(self.a, log_share / _LOG_TEN, shape, colour, 12)
            text = f"{name} {percent_of_log(log_share)}"
            canvas.label(self.a, log_share / _LOG_TEN, text, colour, side)


class ConditioningPage(LanesPage):
    def __init__(self, scene: Scene, cards: EnvelopesSide) -> None:
        super().__init__(scene, cards, ("Crude rejection", "Under a shifted exponential"))
        self.slider = Slider("a", (0, FURTHEST), role="target")
        self.slider.box.read = _read_a
        self.slider.on_change(self.set_a)
        self.formula = Typeset(2.6)
        self.beside.setLayout(
            row((self.formula, 1), (scene.controls((self.slider, 1)), 1), spacing=22)
        )
        self.rates = RatesPlot()
        self.rates.grip = lambda pointer: self._drag
        self.rates.clicked.connect(self._drag)
        self.histogram = HistogramPlot("Histogram of the draws beyond a")
        self.histogram.title = "its draws"
        crude, exponential = self.lanes
        crude.stage.add_layer(self._draw_threshold, still=True)
        crude.stage.moved.connect(lambda: self._follow(self.histogram))
        left = column((crude, 6), (self.rates, 5))
        right = column((exponential, 6), (self.histogram, 5))
        self.setLayout(row((left, 1), (right, 1), spacing=22))
        self.link(exponential.stage, self.histogram)

    def titles(self) -> list[str]:
        rate = formatting.figure(best_rate(self.model.setup.a))
        return ["Normals until x > a", f"a + exponential({rate})"]

    def short_titles(self) -> list[str]:
        return ["crude", "exponential"]

    def _drag(self, x: float, y: float) -> None:
        self.set_a(round(x, 1))

    def set_a(self, a: float) -> None:
        a = min(max(a, 0.0), FURTHEST) + 0.0
        self.scene.slide(a=a)
        self._show_a(a)

    def _show_a(self, a: float) -> None:
        self.slider.display(a)
        self.rates.a = a
        self.rates.next_frame()

    def show_model(self, model: Model, fresh: bool) -> None:
        """The exponential's axes must go with a, or its draws would leave the picture."""
        moved = not self.model or self.model.setup.a != model.setup.a
        self.formula.display(_FORMULA, "A standard normal, given that it is above a")
        self._show_a(self.scene.setup.a)
        super().show_model(model, fresh or moved)

    def fit_heights(self) -> None:
        crude, exponential = (lane.stage for lane in self.lanes)
        crude.projection = Projection(self.model.lanes[0].envelope, "envelope")
        crude.look_at(_NORMAL_SPAN, (0, 0.48))
        fit_together([exponential], [self.model.lanes[1].envelope], self.model.span)

    def fit_histogram(self) -> None:
        self.histogram.fit_height()

    def count(self, keep: bool) -> None:
        super().count(keep)
        self.histogram.count(self.model.run.lanes[1], self.model.target, BINS)

    def show_frame(self) -> None:
        super().show_frame()
        self.lanes[0].stage.next_frame()

    def _draw_threshold(self, canvas: Canvas) -> None:
        if self.model:
            a = self.model.setup.a
            canvas.line([a, a], canvas.y, "target", 1.5, dashed=True)
            text = f"a = {formatting.figure(a)}{' →' * (a > canvas.x[1])}"
            canvas.label(min(a, canvas.x[1]), canvas.y[1], text, "target", (1, -1))

    def nudge(self, direction: int) -> None:
        self.set_a(round(self.scene.setup.a + 0.5 * direction, 9))

    def shift(self, direction: int) -> None:
        self.set_a(self.scene.setup.a * 2.0**direction or max(direction, 0))
