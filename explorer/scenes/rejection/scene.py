"""Pick f and g, drag c, and watch the histogram become f."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Any

from explorer.model import rejection
from explorer.model.playback import Run, snapshot
from explorer.model.rejection import (
    ACTS,
    MOST_BINS,
    VIEWS,
    Projection,
    RejectionModel,
    RejectionSetup,
    progress,
)
from explorer.model.tallies import Range, Summary
from explorer.scenes.base import Scene
from explorer.scenes.rejection.side import RejectionSide
from explorer.widgets.actions import Action
from explorer.widgets.c_slider import CSlider
from explorer.widgets.canvas import Canvas
from explorer.widgets.controls import (
    Button,
    Choice,
    CountSlider,
    Toggle,
    row,
)
from explorer.widgets.envelope_stage import EnvelopeStage
from explorer.widgets.histogram import HistogramPlot
from explorer.widgets.worker import Worker
from samplers import Envelope
from samplers.diagnostics.failure import failure_range
from samplers.numbers import Array


class RejectionScene(Scene):
    name = "rejection"
    slow_fields = ("target", "proposal")
    setup: RejectionSetup
    model: RejectionModel

    def __init__(self) -> None:
        super().__init__(RejectionSetup())
        self.stage = EnvelopeStage(self.clock)
        self.histogram = HistogramPlot()
        self.cards = RejectionSide()
        self.c = CSlider()
        self.tightest = Toggle("Tightest", self.snap, "Keep c at its smallest valid value (T)")
        self.views = Choice(
            dict(zip(VIEWS, ("f and h", "f/h", "f/g"), strict=True)), "Change the view (V)"
        )
        self.bins = CountSlider("bins", 2, MOST_BINS)
        self.proposals = Toggle(
            "Proposals", self.toggle_proposals, "Show the histogram of all proposals (P)"
        )
        self._moving = False
        self._explained: Envelope | None = None
        self._summaries = Worker(self)
        self._blank_summary: Summary | None = None
        self._connect()
        target = self.formula_box("target", "f", "target")
        proposal = self.formula_box("proposal", "g", "envelope")
        fit = Button("Fit axes", self.refit, "Fit the axes (A)")
        tools = (None, 1), (self.bins, 2), self.proposals, fit
        middle: list[Any] = [
            self.controls(self.views, *tools, self.examples, spacing=12),
            row((target, 1), (proposal, 1), spacing=22),
            self.controls((self.c, 1), self.tightest, spacing=12),
            (self.stage, 12),
            (self.histogram, 6),
        ]
        self.lay_out(middle, self.cards.parts)

    def _connect(self) -> None:
        self.c.on_change(self.set_c)
        self.stage.c_dragged.connect(self.set_c)
        self.views.chosen.connect(lambda view: self.change(view=view))
        self.bins.on_change(lambda bins: self.change(bins=int(bins)))
        self.cards.show_me.clicked.connect(self.show_me)
        self.cards.fix.clicked.connect(self.fix)
        self.stage.moved.connect(lambda: self._follow(self.stage.frame.x))
        self.histogram.moved.connect(lambda: self._follow(self.histogram.frame.x))
        self.histogram.add_layer(self._draw_drop)

    def own_actions(self) -> list[Action]:
        return [
            Action("Type the target", "F", self.boxes["target"].start_typing),
            Action("Type the proposal", "G", self.boxes["proposal"].start_typing),
            Action("Type c", "C", self.c.box.start_typing),
            Action("Raise c", "Up", lambda: self.nudge_c(1.03)),
            Action("Lower c", "Down", lambda: self.nudge_c(1 / 1.03)),
            Action("Smallest valid c", "T", self.snap),
            Action("Show me the tightest place", "S", self.show_me),
            Action("Fix the envelope", "X", self.fix),
            Action(
                "Next view", "V", lambda: self.change(view=VIEWS[VIEWS.index(self.setup.view) - 2])
            ),
            Action("Histogram of proposals", "P", self.toggle_proposals),
            Action(
                "More bins", "]", lambda: self.change(bins=min(self.setup.bins * 3 // 2, MOST_BINS))
            ),
            Action("Fewer bins", "[", lambda: self.change(bins=max(self.setup.bins * 2 // 3, 2))),
        ]

    @property
    def envelope(self) -> Envelope:
        return self.sampler.envelope

    def prepare(self, setup: RejectionSetup, thorough: bool) -> RejectionModel:
        return rejection.prepare(setup, thorough)

    def show_readings(self) -> None:
        self.boxes["target"].show_reading(self.model.sampler.target)
        self.boxes["proposal"].show_reading(self.model.sampler.envelope.proposal)

    def show_model(self, fresh: bool) -> None:
        first, self._blank_summary = self.run is None, None
        self.start_run(self.model.run, keep_place=not fresh)
        self._judge_again()
        if fresh:
            self.refit()
        else:
            self._count()
        if first:
            self.stage.viewport().repaint()  # before other threads begin their slow imports
        job = partial(Summary, self.sampler.target)
        self._summaries.submit(job, self._use_summary, self._refused)

    def _use_summary(self, summary: Summary) -> None:
        self._blank_summary = summary
        self._summarise()
        self.touch()

    def _summarise(self) -> None:
        if self.run and self._blank_summary:
            summary = snapshot(self._blank_summary)
            summary.judge = self.judge
            self.summary = self.run.follow("summary", summary)

    def show_setup(self, before: RejectionSetup) -> None:
        assert self.run
        if reseeded := before.seed != self.setup.seed:
            self.start_run(Run(self.run.sampler, self.setup.seed), keep_place=True)
        if reseeded or before.log_c != self.setup.log_c:
            self._judge_again()
        self._show_controls()
        if before.view != self.setup.view:
            self._look_at(self.stage.frame.x)
        else:
            self._count(keep=not reseeded)

    def _judge_again(self) -> None:
        assert self.run
        self.sampler = sampler = self.model.at(self.setup.log_c)

        def judge(rows: Any) -> Array:
            return sampler._accepts(rows.u, rows.log_ratio)

        self.judge = judge
        self._summarise()
        self.cards.waits.count(self.run, judge, self.envelope.acceptance)
        drawn = partial(rejection.density_drawn, self.envelope), "┅ what the draws follow"
        self.histogram.actual = None if self.envelope._holds else drawn
        self._show_controls()

    def _show_controls(self) -> None:
        self.c.display(self.envelope.log_c)
        self.tightest.setEnabled(self.envelope._fit.works)
        self.tightest.setChecked(self.setup.log_c is None and self.envelope._fit.works)
        self.views.show_choice(self.setup.view)
        self.bins.display(self.setup.bins)
        self.proposals.setChecked(self.setup.proposals)

    def refit(self) -> None:
        if self.model:
            centre = self.model.sampler.envelope.log_c
            self.c.centre_on(centre)
            self._show_controls()
            self._look_at(self.model.span)

    def _look_at(self, span: Range, closely: bool = False) -> None:
        self.stage.projection, heights = Projection(self.envelope, self.setup.view).fitted(
            span, closely
        )
        self._moving = True
        self.stage.look_at(span, heights)
        self.histogram.look_at(span)
        self._count()
        self.histogram.fit_height()
        self._moving = False
        self.touch()

    def _follow(self, span: Range) -> None:
        """After a zoom, pan or resize of either plot."""
        if self._moving or self.stage.projection is None:
            return
        self._moving = True
        self.stage.look_at(span)
        self.histogram.look_at(span)
        self._moving = False
        self._count(keep=True)
        self.touch()

    def _count(self, keep: bool = False) -> None:
        assert self.run and self.stage.projection
        projection = replace(self.stage.projection, envelope=self.envelope)
        self.stage.show_run(self.run, projection, self.judge, keep)
        self.histogram.count(
            self.run, self.sampler.target, self.setup.bins, self.judge, self.setup.proposals
        )

    def show_frame(self) -> None:
        self.stage.next_frame()
        self.histogram.next_frame()

    def show_figures(self) -> None:
        assert self.run
        if self._explained is not self.envelope:
            self._explained = self.envelope
            self.cards.show_envelope(self.envelope, self.model.thorough)
        self.cards.show_attempt(self.envelope, self.run, self.clock)
        if self._blank_summary:
            self.cards.show_figures(self.envelope, self.summary.tally)
        self.cards.waits.next_frame()

    def _draw_drop(self, canvas: Canvas) -> None:
        """The second half of an accepted point's fall, from the stage onto its bar."""
        if self.run and self.clock.acting and self.clock.phase > (ACTS[4] + 1) / 2:
            attempt = self.run.rows(self.run.position, self.run.position + 1)
            if self.judge(attempt)[0]:
                self.histogram.draw_falling(
                    canvas, attempt.x[0], 2 * progress(self.clock.phase, 4) - 1
                )

    def enter(self, field: str, text: str) -> None:
        """A c chosen for the old pair means nothing for a new one."""
        if text != getattr(self.setup, field) and not self.boxes[field].is_turning:
            self.setup = replace(self.setup, log_c=None)
        super().enter(field, text)

    def set_c(self, log_c: float) -> None:
        self.change(log_c=log_c)

    def nudge_c(self, factor: float) -> None:
        if self.model:
            self.set_c(self.envelope.log_c + math.log(factor))

    def snap(self) -> None:
        self.change(log_c=None)
        self.tightest.setChecked(self.tightest.isEnabled())

    def toggle_proposals(self) -> None:
        self.change(proposals=not self.setup.proposals)

    def fix(self) -> None:
        if self.model and self.envelope._suggestion:
            self.change(proposal=self.envelope._suggestion, log_c=None, view="envelope")
        else:
            self.snap()

    def show_me(self) -> None:
        if self.model:
            self.change(view="envelope" if self.envelope._fit.gap else "supremum")
            self._look_at(failure_range(self.envelope), closely=True)
