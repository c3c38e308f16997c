"""An envelope by hand: steps whose knots and heights are dragged."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF

from explorer.model import formatting
from explorer.model.envelopes import LIFTS, MOST_KNOTS, tidy
from explorer.model.tallies import as_recorded
from explorer.scenes.base import Scene
from explorer.scenes.envelopes.side import SQUEEZE_LINES, STEP_LINES, EnvelopesSide
from explorer.scenes.envelopes.squeeze_stage import SqueezeStage
from explorer.scenes.envelopes.squeezed import SqueezedPage
from explorer.theme import theme
from explorer.widgets.canvas import Canvas
from explorer.widgets.controls import Button, Toggle, column, label
from explorer.widgets.plot import Drag
from samplers.envelopes import StepEnvelope

_HINT = "Click the picture to add a knot.\nDrag a knot sideways, or a step up and down."


class StepsPage(SqueezedPage):
    def __init__(self, scene: Scene, cards: EnvelopesSide) -> None:
        self.stage = stage = SqueezeStage(scene.clock, "Points under the steps")
        super().__init__(scene, cards, [stage], "steps")
        self.chosen = 1
        """The step that the keys act on, with the knot at its left."""
        self.refine = Button("Refine", self.add, "Split the most wasteful step (S)")
        self.squeeze = Toggle("Squeeze", self.toggle_squeeze, "Put steps under f too (Q)")
        self.fewer = Button("Remove knot", self.remove, "Remove the marked knot (Delete)")
        self.again = Button("Reset", self.start_again, "Back to the first steps")
        buttons = scene.controls(self.refine, self.squeeze, self.fewer, self.again, None, spacing=4)
        hint = scene.controls((label(_HINT, "muted", wrap=True), 1))
        self.beside.setLayout(column(buttons, hint, None))
        self.setLayout(column((stage, 12), (self.histogram, 6)))
        stage.add_layer(self._draw_knots, still=True)
        stage.grip = self._grip
        stage.clicked.connect(self._click)

    @property
    def envelope(self) -> StepEnvelope:
        return self.model.run.sampler.envelope

    def show_state(self, fresh: bool) -> None:
        model, cards = self.model, self.cards
        self.squeezed = model.setup.squeeze
        self.squeeze.setChecked(self.squeezed)
        self.beside.setEnabled(model.run is not None)
        if not self.follow_run(SQUEEZE_LINES if self.squeezed else STEP_LINES, cards.waits_card):
            return
        envelope, sampler = self.envelope, model.run.sampler
        self.chosen = min(1 if fresh else self.chosen, len(envelope.knots))
        self.refine.setEnabled(len(envelope.knots) < MOST_KNOTS)
        self.fewer.setEnabled(bool(envelope.knots))
        sentence = envelope.explanation
        if envelope.holds and not model.thorough:
            sentence = "A numerical search found no crossing. The proof follows when you let go."
        cards.show_verdict(envelope.verdict, sentence, fixable=not envelope.holds)
        cards.waits.count(model.run, as_recorded, math.exp(sampler._log_acceptance))
        drawn = sampler.density_drawn, "┅ what the draws follow"
        self.histogram.actual = None if envelope.holds else drawn
        self.show_pieces(envelope)

    def fit_heights(self) -> None:
        self.stage.fit_height(self.model.target, self.stage.pieces, headroom=3)

    def show_figures(self) -> None:
        run = self.model.run
        self.cards.show_squeezed(self.model.target, self.envelope, run, self.scene.clock)
        self.show_counts(self.envelope, run.sampler._log_acceptance)
        self.cards.waits.next_frame()

    def _draw_knots(self, canvas: Canvas) -> None:
        if not (self.model and self.model.run):
            return
        envelope, knots = self.envelope, np.array(self.envelope.knots)
        tops = self.stage.level(np.maximum(envelope.log_tops[1:], envelope.log_tops[:-1]))
        canvas.segments(knots, 0, knots, tops, "envelope", alpha=0.5)
        canvas.markers(knots, tops, "dot", "paper", 15)
        canvas.markers(knots, tops, "dot", "envelope", 11)
        if 0 < self.chosen <= len(knots) and not theme.bare:  # a new knot may be on its way
            canvas.marker(knots[self.chosen - 1], tops[self.chosen - 1], "ring", "ink", 18)
        accepts = formatting.percent(math.exp(self.model.run.sampler._log_acceptance))
        count = len(envelope.pieces)
        text = f"{count} piece{'s' * (count > 1)}: accepts {accepts}"
        canvas.label(*canvas.at(1, 1), text, "envelope" if envelope.holds else "fault", size=15)
        if self.squeezed:
            canvas.caption("● accepted without f", "accepted", right=False)
            canvas.caption("◆ accepted by f", "extra", right=False)

    def _state(self) -> tuple[list[float], list[float]]:
        """The knots and the lifts, as last asked for: the model may be a key press behind."""
        setup, envelope = self.scene.setup, self.envelope
        if setup != self.model.setup and setup.knots and len(setup.lifts) == len(setup.knots) + 1:
            return list(setup.knots), list(setup.lifts)
        return list(envelope.knots), envelope.lifts.tolist()

    def _ask(self, knots: list[float], lifts: list[float], chosen: int) -> None:
        self.chosen = chosen
        self.scene.slide(knots=tuple(knots), lifts=tuple(lifts))

    def _knot_near(self, pointer: QPointF) -> int | None:
        gaps = np.abs(self.stage.frame.pixels(self.envelope.knots, 0)[0] - pointer.x())
        return int(np.argmin(gaps)) if len(gaps) and gaps.min() < theme.px(9) else None

    def _grip(self, pointer: QPointF) -> Drag | None:
        frame = self.stage.frame
        if not (self.model and self.model.run and frame.rect.contains(pointer)):
            return None
        if (knot := self._knot_near(pointer)) is not None:
            return lambda x, y: self.move_knot(knot, x)
        at = np.array([frame.data(pointer)[0]])
        roof, step = self.stage.level(self.envelope.log_roof(at))[0], self.envelope.piece_at(at)[0]
        if roof > 0 and abs(frame.pixel(at[0], roof).y() - pointer.y()) < theme.px(10):
            return partial(self._drag_step, int(step), roof / self.envelope.lifts[step])
        return None

    def _drag_step(self, step: int, least: float, x: float, y: float) -> None:
        frame = self.stage.frame
        touching = abs(frame.pixel(x, y).y() - frame.pixel(x, least).y()) < theme.px(5)
        self.lift(step, 1.0 if touching else float(y / least))

    def _click(self, x: float, y: float) -> None:
        if not (self.model and self.model.run):
            return
        if (knot := self._knot_near(self.stage.frame.pixel(x, y))) is None:
            self.add_knot(tidy(x, self.stage.frame.x))
        else:
            self._choose(knot + 1)

    def _choose(self, step: int) -> None:
        self.chosen = step
        self.stage.redraw()

    def add_knot(self, x: float) -> None:
        (knots, lifts), (low, high) = self._state(), self.model.target.support()
        if len(knots) < MOST_KNOTS and low < x < high and x not in knots:
            step = int(np.searchsorted(knots, x))
            knots.insert(step, x)
            lifts.insert(step, lifts[step])
            self._ask(knots, lifts, step + 1)

    def move_knot(self, index: int, x: float) -> None:
        """It stops short of its neighbours, and of the edge of the picture."""
        (knots, lifts), (low, high) = self._state(), self.model.target.support()
        if index >= len(knots):
            return
        view, edges = self.stage.frame.x, [low, *knots, high]
        left, right = edges[index], edges[index + 2]
        gap = min((view[1] - view[0]) / 200, (right - left) / 4)
        x = min(max(tidy(min(max(x, view[0]), view[1]), view), left + gap), right - gap)
        knots[index] = x
        self._ask(knots, lifts, index + 1)

    def lift(self, step: int, factor: float) -> None:
        knots, lifts = self._state()
        if step < len(lifts):
            lifts[step] = round(min(max(factor, LIFTS[0]), LIFTS[1]), 3)
            self._ask(knots, lifts, step)

    def held(self) -> dict[str, Any]:
        return {"knots": tuple(self._state()[0])} if self.model.run else {}

    def add(self) -> None:
        if self.model.split is not None:
            self.add_knot(self.model.split)

    def remove(self) -> None:
        knots, lifts = self._state()
        if knots:
            index = min(max(self.chosen, 1), len(knots)) - 1
            del knots[index], lifts[index + 1]
            self._ask(knots, lifts, min(index + 1, len(knots)))

    def start_again(self) -> None:
        self.scene.change(knots=None, lifts=())

    def choose_best(self) -> None:
        self.scene.change(lifts=())

    def toggle_squeeze(self) -> None:
        self.scene.change(squeeze=not self.scene.setup.squeeze)

    def next_part(self) -> None:
        self._choose((self.chosen + 1) % len(self.envelope.pieces))

    def nudge(self, direction: int) -> None:
        lifts = self._state()[1]
        step = min(self.chosen, len(lifts) - 1)
        self.lift(step, lifts[step] + 0.05 * direction)

    def shift(self, direction: int) -> None:
        knots, (low, high) = self._state()[0], self.stage.frame.x
        if 0 < self.chosen <= len(knots):
            self.move_knot(self.chosen - 1, knots[self.chosen - 1] + direction * (high - low) / 80)
