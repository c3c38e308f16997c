"""An envelope by hand: steps whose knots and heights are dragged."""

from __future__ import annotations

from functools import partial

import numpy as np

from explorer.model import envelopes
from explorer.model.envelopes import LIFTS, MOST_KNOTS, Refused, StepsModel
from explorer.model.formatting import rounded
from explorer.pictures.envelopes.squeeze import Heights, refused, under_steps
from explorer.pictures.frame import Point
from explorer.pictures.graph import Graph
from explorer.pictures.histogram import histogram
from explorer.pictures.waits import waits
from explorer.scenes.envelopes.squeezed import SqueezedPage
from explorer.scenes.page import Parts
from explorer.theme import theme
from explorer.widgets.cards import PlotCard
from explorer.widgets.controls import Button, Controls, column, label, row
from explorer.widgets.keys import Key
from explorer.widgets.plot import Drag, Plot
from samplers.envelopes import StepEnvelope
from samplers.teaching import verdict_on_steps

_HINT = "Click the picture to add a knot.\nDrag a knot sideways, or a step up and down."


class StepsPage(SqueezedPage[StepsModel]):
    title = "By hand"
    steady = ("knots", "lifts", "squeeze")
    prepare = staticmethod(envelopes.steps)

    def build(self) -> Parts:
        bind, change = self.bind, self.scene.change
        self.steps: StepEnvelope | None = None
        self.chosen = 1
        """The step that the keys act on, with the knot at its left."""
        self.stage = Plot("Points under the steps", zoomable=True)
        self.stage.grip = self._grip
        self.stage.clicked.connect(self._click)
        target = bind.target(lambda: {"knots": tuple(self._asked()[0])} if self.steps else {})
        self.refine = bind.button("Refine", "Split the most wasteful step", "S", self._refine)
        squeeze = bind.toggle("squeeze", "Squeeze", "Put steps under f too", "Q")
        self.fewer = bind.button(
            "Remove knot", "Remove the marked knot", "Del Backspace", self._remove
        )
        again = Button("Reset", partial(change, knots=None, lifts=()), "Back to the first steps")
        fix = bind.button(
            "Fix it", "All steps to their least height", "T X", partial(change, lifts=()), "primary"
        )
        bind.action("Next step", Key.NEXT_PART, lambda: self._choose(self.chosen + 1))
        bind.pair(("Raise the step", "Lower the step"), "Up Down", self._nudge)
        bind.pair(("Move the knot right", "Move the knot left"), "] [", self._shift)
        self.buttons = Controls(self.refine, squeeze, self.fewer, again, None, spacing=4)
        beside = column(self.buttons, Controls((label(_HINT, "muted", wrap=True), 1)), None)
        chart = PlotCard("Attempts for each accepted draw", "the waits")
        cards = self.build_cards("steps", chart, self.stage, fix=fix)
        top = row((target, 1), (beside, 1), spacing=22)
        return Parts(
            [None],
            [top, (self.stage, 12), (self.histogram, 5)],
            cards,
            optional={"histogram": self.histogram},
        )

    def draw(self, fit: bool) -> None:
        model, fit = self.model, fit or self.steps is None
        self.buttons.setEnabled(isinstance(model, StepsModel))
        if isinstance(model, Refused):
            self.steps = None
            self.show_refusal(model)
            self.stage.display(refused(model), fit)
            return
        self.show_refusal(None)
        self.play(model.run, fit)
        steps, verdict = model.sampler.envelope, verdict_on_steps(model.sampler)
        self.steps, self.chosen = steps, min(1 if fit else self.chosen, len(steps.knots))
        self.refine.setEnabled(len(steps.knots) < MOST_KNOTS)
        self.fewer.setEnabled(bool(steps.knots))
        self.follow(model, steps, verdict, model.sampler.squeeze)
        self.verdict.display(verdict, self.is_thorough, fixable=not verdict.holds)
        self.chart.plot.display(waits(model.run, verdict.log_acceptance), fit=True)
        self.stage.display(under_steps(model, self.chosen), fit)
        drawn = Graph(model.sampler.density_drawn, (model.target,), tuple(steps.knots))
        actual = None if verdict.holds else drawn
        self.histogram.display(histogram(model.run, model.target, model.span, actual=actual), fit)

    def _asked(self) -> tuple[list[float], list[float]]:
        """The knots and lifts as last asked for, as the model may be a key behind. Or none."""
        setup, steps = self.setup, self.steps
        if steps is None:
            return [], []
        if setup != self.made_from and setup.knots and len(setup.lifts) == len(setup.knots) + 1:
            return list(setup.knots), list(setup.lifts)
        return list(steps.knots), steps.lifts.tolist()

    def _ask(self, knots: list[float], lifts: list[float], chosen: int) -> None:
        self.chosen = chosen
        self.scene.slide(knots=tuple(knots), lifts=tuple(lifts))

    def _choose(self, step: int) -> None:
        if self.steps:
            self.chosen = step % len(self.steps.pieces)
            self.draw(fit=False)

    def _knot_near(self, pixel: Point) -> int | None:
        gaps = np.abs(self.stage.frame.pixels(self._asked()[0], 0)[0] - pixel[0])
        return int(np.argmin(gaps)) if len(gaps) and gaps.min() < theme.px(9) else None

    def _grip(self, pixel: Point) -> Drag | None:
        frame, steps = self.stage.frame, self.steps
        if not (steps and frame.box.holds(pixel)):
            return None
        if (knot := self._knot_near(pixel)) is not None:
            return lambda x, y: self._move_knot(knot, x)
        at = np.array(frame.data(pixel)[:1])
        roof, step = Heights(steps.target).of(steps.log_roof(at))[0], int(steps.piece_at(at)[0])
        if roof > 0 and abs(frame.pixel(0, roof)[1] - pixel[1]) < theme.px(10):
            return partial(self._drag_step, step, roof / steps.lifts[step])
        return None

    def _drag_step(self, step: int, least: float, x: float, y: float) -> None:
        frame = self.stage.frame
        touching = abs(frame.pixel(x, y)[1] - frame.pixel(x, least)[1]) < theme.px(5)
        self._lift(step, 1.0 if touching else float(y / least))

    def _click(self, x: float, y: float) -> None:
        if (knot := self._knot_near(self.stage.frame.pixel(x, y))) is None:
            self._add_knot(rounded(x, self.stage.frame.width, 3))
        else:
            self._choose(knot + 1)

    def _refine(self) -> None:
        if self.steps and isinstance(self.model, StepsModel) and self.model.split is not None:
            self._add_knot(self.model.split)

    def _add_knot(self, x: float) -> None:
        (knots, lifts), steps = self._asked(), self.steps
        if (
            steps
            and len(knots) < MOST_KNOTS
            and steps.edges[0] < x < steps.edges[-1]
            and x not in knots
        ):
            step = int(np.searchsorted(knots, x))
            knots.insert(step, x)
            lifts.insert(step, lifts[step])
            self._ask(knots, lifts, step + 1)

    def _move_knot(self, index: int, x: float) -> None:
        """It stops short of its neighbours, and of the edge of the picture."""
        (knots, lifts), (low, high) = self._asked(), self.model.target.support()
        if index < len(knots):
            frame, (left, _, right) = self.stage.frame, [low, *knots, high][index : index + 3]
            gap = min(frame.width / 200, (right - left) / 4)
            x = rounded(np.clip(x, *frame.x), frame.width, 3)
            knots[index] = min(max(x, left + gap), right - gap)
            self._ask(knots, lifts, index + 1)

    def _lift(self, step: int, factor: float) -> None:
        knots, lifts = self._asked()
        if step < len(lifts):
            lifts[step] = round(min(max(factor, LIFTS[0]), LIFTS[1]), 3)
            self._ask(knots, lifts, step)

    def _remove(self) -> None:
        knots, lifts = self._asked()
        if knots:
            index = min(max(self.chosen, 1), len(knots)) - 1
            del knots[index], lifts[index + 1]
            self._ask(knots, lifts, min(index + 1, len(knots)))

    def _nudge(self, way: int) -> None:
        if lifts := self._asked()[1]:
            step = min(self.chosen, len(lifts) - 1)
            self._lift(step, lifts[step] + 0.05 * way)

    def _shift(self, way: int) -> None:
        if 0 < self.chosen <= len(knots := self._asked()[0]):
            self._move_knot(
                self.chosen - 1, knots[self.chosen - 1] + way * self.stage.frame.width / 80
            )
