"""Draw θ from the prior, keep it with probability L(θ)/max L, and watch the posterior appear."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QMenu, QSizePolicy

from explorer.model import posterior
from explorer.model.posterior import PosteriorModel, PosteriorSetup
from explorer.pictures.elements import Curve
from explorer.pictures.frame import Range
from explorer.pictures.posterior import beliefs
from explorer.pictures.posterior.sweep import Swept
from explorer.pictures.series import notice
from explorer.scenes.page import Parts
from explorer.scenes.posterior.page import PosteriorPage
from explorer.scenes.scene import Scene
from explorer.widgets.cards import AttemptCard
from explorer.widgets.controls import Button, NumberBox, label, restyle, row
from explorer.widgets.keys import Key, tip
from explorer.widgets.plot import Plot, share_x
from explorer.widgets.task import Task
from samplers.data import counted
from samplers.distributions import Knob
from samplers.numbers import show
from samplers.teaching import Sweep, sweep

_VIEWS = {"ratio": "L / max L", "envelope": "Under the prior"}
_NO_SWEEP = Sweep((), (), 0)
_NO_KNOB = notice("This prior has no parameter to vary.\nName one, as in exp(-a x), x>0, a=1.")


class _HistogramPage(PosteriorPage):
    def plots_under(self, name: str) -> tuple[Plot, Plot]:
        """One with this name, and the histogram below it."""
        plots = Plot(name, True), Plot("Histograms of the prior and the posterior", True)
        share_x(*plots)
        self.histogram = plots[1]
        return plots

    def likelihood(self, heights: Range) -> Curve | None:
        belief = self.model.belief
        curve = beliefs.likelihood_curve(belief.scaled_likelihood, belief.posterior, heights)
        return curve if len(self.model.likelihood.values) else None

    def draw_histogram(self, fit: bool, proposals: bool) -> None:
        model, own, pinned = self.model, self.model.belief, self.model.pinned
        rival = pinned.posterior if pinned else own.prior
        heights = (
            beliefs.room_for(model.span, own.posterior, rival) if fit else self.histogram.ranges[1]
        )
        others = (
            [beliefs.pinned_curve("pinned posterior", rival)]
            if pinned
            else [beliefs.prior_curve(own.prior, own.posterior, heights), self.likelihood(heights)]
        )
        given = counted(len(model.likelihood.values), "observation")
        picture = beliefs.posterior_draws(
            model.run,
            own.posterior,
            model.span,
            heights,
            *filter(None, others),
            bins=self.setup.bins,
            proposals=proposals,
            given=given,
        )
        self.histogram.display(picture, fit)


class DrawsPage(_HistogramPage):
    title = "Draws"

    def build_own(self) -> Parts:
        self.stage, histogram = self.plots_under("Draws from the prior, under the likelihood")
        self.views = self.bind.choice("view", _VIEWS, "Likelihood, or under the prior", "U")
        self.attempt = AttemptCard()
        tools = self.views, (self.bind.count("bins"), 1)
        return Parts(
            tools,
            [(self.stage, 10), (histogram, 9)],
            [self.attempt],
            optional={"the draws from the prior": self.stage, "the histogram": histogram},
        )

    def draw(self, fit: bool) -> None:
        super().draw(fit)
        model, envelope, run = self.model, self.model.belief.envelope, self.model.rejection
        self.focusing.set_present(self.stage, run is not None)
        self.views.setVisible(run is not None)
        self.draw_histogram(fit, proposals=True)
        if run:
            under_prior = self.setup.view == "envelope"
            self.stage.display(
                beliefs.under_the_likelihood(run, envelope, model.span, under_prior), fit
            )
            self.stage.look_at(self.histogram.ranges[0])
            self.attempt.follow(run, posterior.from_the_prior(envelope))
        else:
            self.attempt.follow(model.run, posterior.by_auto(model.likelihood.model.symbol))


class PriorsPage(_HistogramPage):
    title = "Two priors"
    headings = ("this prior", "pinned")

    def build_own(self) -> Parts:
        self.priors, histogram = self.plots_under("Two priors and the likelihood")
        pinned = label(role="muted")
        pinned.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.bind.on_show(lambda setup: pinned.setText(f"pinned: {setup.pinned}"))
        self._bins = self.bind.count("bins")  # for its keys: the row has no room for it
        swap = self.bind.button("Swap", "Swap with the pinned prior", "S", self._swap)
        tools = Button("Pin this prior", self.pin_prior, self.pin), swap, (pinned, 1)
        return Parts(
            tools,
            [(self.priors, 1), (histogram, 1)],
            [],
            optional={"the priors": self.priors, "the histogram": histogram},
        )

    def _swap(self) -> None:
        self.scene.change(prior=self.setup.pinned, pinned=self.setup.prior, sweep_range=None)

    def draw(self, fit: bool) -> None:
        super().draw(fit)
        span, own, pinned = self.model.span, self.model.belief, self.model.pinned
        heights = (
            beliefs.room_for(
                span, own.posterior if own.is_improper else own.prior, (pinned or own).prior, 1e3
            )
            if fit
            else self.priors.ranges[1]
        )
        curves = (
            [beliefs.prior_curve(pinned.prior, pinned.posterior, heights, pinned=True)]
            if pinned
            else []
        )
        curves.append(beliefs.prior_curve(own.prior, own.posterior, heights))
        self.priors.display(
            beliefs.priors(own.update.target, span, heights, self.likelihood(heights), *curves), fit
        )
        self.draw_histogram(fit, proposals=False)

    def show_summary(self) -> None:
        own, pinned = self.model.belief, self.model.pinned
        self.figures.figures.display(posterior.exact_figures(own, pinned))
        sources = pinned and f"This: {own.update.source}.\nPinned: {pinned.update.source}."
        self.source.setText(sources or f"The pinned prior: {self.model.objection}")
        self.figures.must_read = None if pinned else self.source
        restyle(self.source, "role", "muted" if pinned else "fault")


class SweepPage(PosteriorPage):
    title = "Sweep"

    def build_own(self) -> Parts:
        self.result, self.task = _NO_SWEEP, Task()
        self._begun: object = None
        """What the sweep is of."""
        self._axis: object = None
        self._fits = True
        self.task.cancelled.connect(lambda: setattr(self, "_begun", None))
        self.centre = Plot("The posterior against the prior's parameter")
        self.rate = Plot("The acceptance rate against the prior's parameter")
        for plot in (self.centre, self.rate):
            plot.always_drags(self._drag)
        self.swept = Button("Parameter ▾", tip=tip("Choose the parameter to sweep", Key.NEXT_PART))
        self._knobs = QMenu(self.swept)
        self.swept.setMenu(self._knobs)
        self.ends = NumberBox("Sweep from"), NumberBox("Sweep to")
        for side, end in enumerate(self.ends):
            end.entered.connect(partial(self._set_end, side))
        self.bind.boxes["prior"].turned.connect(lambda text, sliding: self._hold_range())
        ends = label("from", "muted"), self.ends[0], label("to", "muted"), self.ends[1]
        tools = [(row(self.swept, *ends, (self.task, 9), None, spacing=6), 1)]
        details = {"the acceptance rate": self.rate}
        return Parts(tools, [(self.centre, 2), (self.rate, 1)], [], details, foot=self.rate)

    def draw(self, fit: bool) -> None:
        super().draw(fit)
        self._knobs.clear()
        for each in self.model.belief.knobs:
            self._knobs.addAction(each.name, partial(self.choose_knob, each.name))
        self.swept.setText(f"{self.knob.name[:12] if self.knob else 'Parameter'} ▾")
        self.focusing.set_present(self.rate, self.knob is not None)
        if self.knob:
            self._sweep(self.knob, fit)
        else:
            self.leave()
            self.centre.display(_NO_KNOB)

    def _sweep(self, knob: Knob, fit: bool) -> None:
        span, likelihood = posterior.sweep_range(self.setup, knob), self.model.likelihood
        for box, end in zip(self.ends, span, strict=True):
            box.display(show(end, 4))
        wanted, result = (knob.before, knob.after, span, likelihood), self.result
        self._fits = (
            fit or (knob.name, span) != self._axis or (self._fits and self.task.worker.busy)
        )
        if wanted != self._begun and self.is_thorough:
            self._begun, self._axis, result = (
                wanted,
                (knob.name, span),
                _NO_SWEEP if self._fits else result,
            )
            self.task.start(
                "Sweeping", partial(sweep, knob, span, likelihood), self._take, self.report
            )
        self._take(result)

    def _view(self, knob: Knob) -> Swept:
        return Swept(
            self.result, knob, posterior.sweep_range(self.setup, knob), self.model.belief.exact
        )

    def _take(self, result: Sweep) -> None:
        self.result = result
        if self.knob:
            view = self._view(self.knob)
            self.centre.display(view.centre(self.model.likelihood.model.symbol), self._fits)
            self.rate.display(view.rate(), self._fits)

    def leave(self) -> None:
        self.task.cancel()

    def _drag(self, x: float, y: float) -> None:
        if self.knob and self.result.values:
            self.turn(self.knob, self._view(self.knob).value_at(x))

    def turn(self, knob: Knob, value: float) -> None:
        self._hold_range()
        super().turn(knob, value)

    def _hold_range(self) -> None:
        """It is written down, or it would move along with the value."""
        if self.knob and self.setup.sweep_range is None:
            self.scene.change(sweep_range=posterior.sweep_range(self.setup, self.knob))

    def _set_end(self, side: int, value: float) -> None:
        if self.knob:
            ends = list(posterior.sweep_range(self.setup, self.knob))
            ends[side] = min(max(value, -1e300), 1e300)
            self.scene.change(sweep_range=tuple(ends))


class PosteriorScene(Scene[PosteriorSetup, PosteriorModel]):
    name = "posterior"
    pages = {"draws": DrawsPage, "sweep": SweepPage, "priors": PriorsPage}
