"""Draw θ from the prior, keep it with probability L(θ)/max L, and watch the posterior appear."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu, QSizePolicy, QWidget

from explorer.model import posterior
from explorer.model.playback import Run, snapshot
from explorer.model.posterior import MODES, DataError, PosteriorModel, PosteriorSetup
from explorer.model.rejection import MOST_BINS, progress
from explorer.model.tallies import Range, as_recorded
from explorer.scenes.base import Scene
from explorer.scenes.posterior.likelihood_box import LikelihoodBox
from explorer.scenes.posterior.plots import BeliefPlot, PosteriorStage, PriorsPlot
from explorer.scenes.posterior.side import PosteriorSide
from explorer.scenes.posterior.sweep import SweepPlots
from explorer.theme import theme
from explorer.widgets.actions import Action
from explorer.widgets.canvas import Canvas
from explorer.widgets.controls import (
    Button,
    Choice,
    CountSlider,
    NumberBox,
    Part,
    holding,
    label,
    row,
)
from explorer.widgets.data_box import DataBox
from explorer.widgets.formula_box import FormulaBox
from explorer.widgets.plot import Plot
from samplers import Distribution
from samplers.bayes import Model
from samplers.numbers import Array, show
from samplers.teaching.prior_sweep import nudged, with_value


class PosteriorScene(Scene):
    name = "posterior"
    slow_fields = ("prior", "likelihood", "data", "method", "mode", "pinned")
    setup: PosteriorSetup
    model: PosteriorModel

    def __init__(self) -> None:
        super().__init__(PosteriorSetup())
        self.stage, self.priors = PosteriorStage(self.clock), PriorsPlot()
        self.histogram, self.sweep = BeliefPlot(), SweepPlots()
        self.cards, self.data = PosteriorSide(), DataBox("data")
        self.boxes = {
            "prior": FormulaBox("prior", "envelope", "Prior", lines=1.9),
            "likelihood": LikelihoodBox(),
        }
        self.modes = Choice(
            dict(zip(MODES, ("Draws", "Sweep", "Two priors"), strict=True)), "Change the mode (V)"
        )
        self.data.show_values(self.setup.data)
        self._moving = False
        self._rows = self._mode_rows()
        self._connect()
        middle: list[Part] = [
            self.controls(
                self.modes, *((part, 1) for part in self._rows.values()), self.examples, spacing=14
            ),
            row(*((box, 1) for box in self.boxes.values()), spacing=22),
            self.controls((self.data, 1)),
            (self.stage, 10),
            (self.priors, 9),
            (self.histogram, 9),
            (self.sweep, 19),
        ]
        self.lay_out(middle, self.cards.parts)
        self._show_mode()

    def _mode_rows(self) -> dict[str, QWidget]:
        self.views = Choice(
            {"ratio": "L / max L", "envelope": "Under the prior"}, "Change the view (U)"
        )
        self.bins = CountSlider("bins", 2, MOST_BINS)
        self.swept = Button("Parameter ▾", tip="Choose the parameter to sweep (W)")
        self._knobs = QMenu(self.swept)
        self.swept.setMenu(self._knobs)
        self.ends = NumberBox("Sweep from"), NumberBox("Sweep to")
        self.pinned = label(role="muted")
        self.pinned.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.pin = Button("Pin this prior", self.pin_prior, "Keep this prior to compare with (P)")
        swap = Button("Swap", self.swap, "Swap the prior and the pinned one (S)")
        ends = label("from", "muted"), self.ends[0], label("to", "muted"), self.ends[1]
        return {
            "draws": holding(row(self.views, (self.bins, 1), spacing=14)),
            "sweep": holding(row(self.swept, *ends, (self.sweep.task, 9), None, spacing=6)),
            "priors": holding(row(self.pin, swap, (self.pinned, 1))),
        }

    def _connect(self) -> None:
        for field, box in self.boxes.items():
            box.entered.connect(partial(self.enter, field))
            box.slid.connect(partial(self._slide_text, field))
        self.data.loaded.connect(lambda values, source: self._take_data(values))
        self.cards.dots.edited.connect(lambda values: self.slide(data=tuple(values.tolist())))
        self.cards.switch.clicked.connect(self.switch_method)
        self.modes.chosen.connect(lambda mode: self.change(mode=mode))
        self.views.chosen.connect(lambda view: self.change(view=view))
        self.bins.on_change(lambda bins: self.change(bins=int(bins)))
        self.sweep.dragged.connect(self._set_swept)
        self.sweep.failed.connect(self._refused)
        for side, end in enumerate(self.ends):
            end.entered.connect(partial(self._set_end, side))
        for plot in (self.stage, self.priors, self.histogram):
            plot.moved.connect(partial(self._follow, plot))
        self.histogram.add_layer(self._draw_drop)

    def own_actions(self) -> list[Action]:
        def rebin(factor: float) -> None:
            self.change(bins=min(max(int(self.setup.bins * factor), 2), MOST_BINS))

        def flip_view() -> None:
            self.change(view="envelope" if self.setup.view == "ratio" else "ratio")

        return [
            Action("Type the prior", "F", self.boxes["prior"].start_typing),
            Action("Type the likelihood", "G", self.boxes["likelihood"].start_typing),
            Action("Type the data", "T", self.data.start_typing),
            Action("Open a data file", "O", self.data.ask_for_file),
            Action("Remove the last observation", "Backspace", self.remove_last),
            Action("Raise the prior's parameter", "Up", partial(self.nudge, 1)),
            Action("Lower the prior's parameter", "Down", partial(self.nudge, -1)),
            Action("Next parameter", "W", self.next_knob),
            Action(
                "Next mode", "V", lambda: self.change(mode=MODES[MODES.index(self.setup.mode) - 2])
            ),
            Action("Likelihood, or under the prior", "U", flip_view),
            Action("Draw with auto, or from the prior", "M", self.switch_method),
            Action("Pin this prior", "P", self.pin_prior),
            Action("Swap with the pinned prior", "S", self.swap),
            Action("More bins", "]", partial(rebin, 1.5)),
            Action("Fewer bins", "[", partial(rebin, 1 / 1.5)),
        ]

    def prepare(self, setup: PosteriorSetup, thorough: bool) -> PosteriorModel:
        return posterior.prepare(setup, thorough)

    def open_data(self, path: Path) -> None:
        self.data.open_file(path)

    def load(self, setup: PosteriorSetup) -> None:
        self.data.show_values(setup.data)
        self.data.revert()
        super().load(setup)

    def show_readings(self) -> None:
        self._show_reading(self.model.belief.update.prior, self.model.likelihood.model)

    def _show_reading(self, prior: Distribution, model: Model) -> None:
        self.boxes["prior"].show_reading(prior)
        self.boxes["likelihood"].show_reading(Distribution(prior._curve, model.reading))

    def _refused(self, error: Exception) -> None:
        self.data.clear_error()
        if not isinstance(error, DataError):
            super()._refused(error)
            return
        self.error, self._arriving = error, None
        self._show_reading(error.prior, error.model)
        self.data.show_values(self.setup.data)
        self.data.show_error(error.error)
        if theme.bare:
            self.failed.emit(self.data.message.text())

    def show_model(self, fresh: bool) -> None:
        model = self.model
        same = self.run is not None and self.run.sampler is model.sampler
        self._start(model.run, keep_place=same or not fresh)
        self.histogram.model = self.priors.model = model
        self.cards.show_model(model, self.setup.mode)
        self._show_data(fresh)
        self._show_mode()
        self._show_controls(fresh)
        self.priors.redraw()
        self.histogram.redraw()
        if fresh:
            self._look_at(model.span)
        else:
            self._count()

    def show_setup(self, before: PosteriorSetup) -> None:
        if reseeded := before.seed != self.setup.seed:
            self._start(Run(self.model.sampler, self.setup.seed), keep_place=True)
        self._show_controls(fit=True)
        if before.view != self.setup.view:
            self._look_at(self.histogram.frame.x)
        else:
            self._count(keep=not reseeded)

    def _start(self, run: Run, keep_place: bool) -> None:
        run = self.start_run(run, keep_place)
        self.summary = run.follow("summary", snapshot(self.model.belief.tally))

    def _show_data(self, fresh: bool) -> None:
        likelihood, dots = self.model.likelihood, self.cards.dots
        if self.model.data is not self.setup.data:  # a newer edit is on its way
            return
        self.data.show_values(likelihood.values)
        self.data.clear_error()
        dots.allows = partial(posterior.is_possible, likelihood)
        dots.display(likelihood.values, likelihood.model.discrete, fit=fresh)
        how = "click to add or remove" if dots.editable else f"{len(dots.values):,} values"
        self.cards.dots_title.setText(f"Data: {how}")

    def _show_mode(self) -> None:
        mode = self.setup.mode
        self.modes.show_choice(mode)
        for name, part in self._rows.items():
            part.setVisible(name == mode)
        self.stage.setVisible(mode == "draws" and (self.model is None or self.model.rejects))
        self.views.setVisible(not self.stage.isHidden())
        self.priors.setVisible(mode == "priors")
        self.histogram.setVisible(mode != "sweep")
        self.sweep.setVisible(mode == "sweep")

    def _show_controls(self, fit: bool) -> None:
        self.views.show_choice(self.setup.view)
        self.bins.display(self.setup.bins)
        self.pinned.setText(f"pinned: {self.setup.pinned}")
        if self.setup.mode != "sweep":
            self.sweep.stop()
            return
        knob = self.model.knob(self.setup.swept)
        span = posterior.sweep_range(self.setup, knob) if knob else (0.0, 1.0)
        self.swept.setText(f"{knob.name[:12] if knob else 'Parameter'} ▾")
        self._knobs.clear()
        for each in self.model.belief.update.prior._reading.knobs:
            self._knobs.addAction(each.name, partial(self._choose_knob, each.name))
        for box, end in zip(self.ends, span, strict=True):
            box.display(show(end, 4))
        self.sweep.display(self.model, knob, span, fit)

    def refit(self) -> None:
        if self.model:
            self._look_at(self.model.span)
            self._show_data(fresh=True)
            self._show_controls(fit=True)
            self.sweep.fit()

    def _look_at(self, span: Range) -> None:
        self._align(span)
        self._moving = True
        self.stage.look_at(y=self.model.belief.projection(self.setup.view, span)[1])
        self.histogram.fit_height()
        self.priors.fit_height()
        self._moving = False
        self._count()
        self.touch()

    def _align(self, span: Range) -> None:
        self._moving = True
        for plot in (self.stage, self.priors, self.histogram):
            plot.look_at(span)
        self._moving = False

    def _follow(self, plot: Plot) -> None:
        """After a zoom, pan or resize of one plot."""
        if not self._moving and self.run and not plot.isHidden():
            self._align(plot.frame.x)
            self._count(keep=True)
            self.touch()

    def _count(self, keep: bool = False) -> None:
        assert self.run
        model, setup = self.model, self.setup
        staged = model.rejects and setup.mode == "draws"
        if staged:
            projection = model.belief.projection(setup.view, self.stage.frame.x)[0]
            self.stage.show_run(self.run, projection, as_recorded, keep)
        self.histogram.count(self.run, model.belief.update.exact, setup.bins, proposals=staged)

    def show_frame(self) -> None:
        self.stage.next_frame()
        self.histogram.next_frame()

    def show_figures(self) -> None:
        assert self.run
        self.cards.show_attempt(self.model, self.run, self.clock)
        self.cards.show_figures(self.model, self.summary.tally.estimates)

    def _draw_drop(self, canvas: Canvas) -> None:
        if self.run and self.clock.acting and (share := 2 * progress(self.clock.phase, 4) - 1) > 0:
            attempt = self.run.rows(self.run.position, self.run.position + 1)
            if attempt.accepted[0]:
                self.histogram.draw_falling(canvas, attempt.x[0], share)

    def enter(self, field: str, text: str) -> None:
        """A range chosen for the old prior's parameter means nothing for a new prior."""
        if field == "prior" and text != self.setup.prior and not self.boxes[field].is_turning:
            self.setup = replace(self.setup, sweep_range=None)
        super().enter(field, text)

    def _take_data(self, values: Array) -> None:
        self.setup, self._fresh = replace(self.setup, data=tuple(values.tolist())), True
        self._request()

    def remove_last(self) -> None:
        self.change(data=self.setup.data[:-1])

    def _slide_text(self, field: str, text: str) -> None:
        """The sweep's range is written down first, or it would move along with the value."""
        if (
            self.setup.mode == "sweep"
            and self.model
            and (knob := self.model.knob(self.setup.swept))
        ):
            self.setup = replace(self.setup, sweep_range=posterior.sweep_range(self.setup, knob))
        self.slide(True, **{field: text})

    def _set_swept(self, value: float) -> None:
        if self.model and (knob := self.model.knob(self.setup.swept)):
            self._slide_text("prior", with_value(knob, value))

    def nudge(self, way: int) -> None:
        if self.model and (knob := self.model.knob(self.setup.swept)):
            self._set_swept(nudged(knob, way))

    def _choose_knob(self, name: str) -> None:
        self.change(swept=name, sweep_range=None)

    def next_knob(self) -> None:
        if self.model and (knob := self.model.knob(self.setup.swept)):
            knobs = self.model.belief.update.prior._reading.knobs
            self._choose_knob(knobs[(knobs.index(knob) + 1) % len(knobs)].name)

    def _set_end(self, side: int, value: float) -> None:
        if self.model and (knob := self.model.knob(self.setup.swept)):
            ends = list(posterior.sweep_range(self.setup, knob))
            ends[side] = min(max(value, -1e300), 1e300)
            self.change(sweep_range=(ends[0], ends[1]))

    def switch_method(self) -> None:
        self.change(method="auto" if self.setup.method == "rejection" else "rejection")

    def pin_prior(self) -> None:
        self.change(pinned=self.setup.prior, mode="priors")

    def swap(self) -> None:
        self.change(
            prior=self.setup.pinned, pinned=self.setup.prior, mode="priors", sweep_range=None
        )
