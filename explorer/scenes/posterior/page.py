"""What every mode of the posterior has: a prior, a likelihood, data, and the cards about them."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from pathlib import Path

from explorer.model import posterior
from explorer.model.exercises import Exercise
from explorer.model.inputs import FieldError
from explorer.model.posterior import LIKELIHOODS, PosteriorModel, PosteriorSetup
from explorer.scenes.bindings import cycled
from explorer.scenes.page import Page, Parts
from explorer.scenes.posterior.cards import AdviceCard, DotsCard
from explorer.theme import theme
from explorer.widgets.cards import FiguresCard, VerdictCard
from explorer.widgets.controls import Controls, column, holding, row
from explorer.widgets.data_box import DataBox
from explorer.widgets.formula_box import FormulaBox
from explorer.widgets.hiding import Statement
from explorer.widgets.keys import Key
from explorer.widgets.overhang import Overhang
from samplers import InputError, Posterior
from samplers.distributions import Knob, Reading, reading_of, variable_of
from samplers.teaching import nudged, with_value


class PosteriorPage(Page[PosteriorSetup, PosteriorModel]):
    quick = ("view", "bins", "swept", "sweep_range")
    key_figures = ("accepted", "mean m", "variance")
    prepare = staticmethod(posterior.prepare)
    headings: tuple[str, ...] = ("drawn", "± error", "exact")

    def build_own(self) -> Parts:
        """This mode's tools, plots and first cards."""
        raise NotImplementedError

    def build(self) -> Parts:
        bind, hint = self.bind, "poisson, normal(theta, 2), or a density in x"
        prior = FormulaBox("prior", "envelope", "Prior")
        likelihood = FormulaBox("likelihood", "extra", "Likelihood", LIKELIHOODS, hint)
        formulas = (
            (bind.formula("prior", prior, "F"), 1),
            (bind.formula("likelihood", likelihood, "G"), 1),
        )
        self._build_data()
        bind.pair(
            ("Raise the prior's parameter", "Lower the prior's parameter"), "Up Down", self._nudge
        )
        bind.action("Next parameter", Key.NEXT_PART, self._next_knob)
        self.pin = bind.action("Pin this prior", "P", self.pin_prior)
        self.advice = AdviceCard(
            bind.button("", "Draw with auto, or from the prior", "M", self._switch)
        )
        self.source, self.verdict = Statement("exact posterior", "muted"), VerdictCard()
        self.figures = FiguresCard("Summary", self.headings, 0.33, below=[self.source])
        own, data = self.build_own(), Overhang(Controls((self.data, 1)), height=48, bare_height=0)
        body = [row(*formulas, spacing=22), data, *own.body]
        return Parts(
            own.tools,
            body,
            [
                *own.cards,
                self.figures,
                self.advice,
                self.verdict,
                (holding(column((self.dots, 1000), None)), 1),
            ],
            own.details,
            own.optional,
            own.foot,
        )

    def _build_data(self) -> None:
        scene, self.data = self.scene, DataBox("data", keeps_tables=True)
        self._data_shown: tuple[float, ...] | None = None
        self.dots = DotsCard(lambda values: scene.slide(data=tuple(values.tolist()), table=None))
        self.data.loaded.connect(
            lambda values, source: scene.change(data=tuple(values.tolist()), table=self.data.sheet)
        )
        self.data.tabled.connect(lambda: scene.change(table=self.data.sheet))
        self.data.unreadable.connect(lambda error: scene.refuse(FieldError("data", error)))
        self.data.edit.abandoned.connect(lambda: scene.change(data=self.setup.data))
        self.bind.on_show(self._show_data)
        self.bind.action("Type the data", "T", self.data.start_typing)
        self.bind.action("Open a data file", "O", self.data.ask_for_file)
        self.bind.action("Remove the last observation", "Backspace", self._remove_last)

    def _remove_last(self) -> None:
        if self.made_from and self.model.rows:
            self.report("These data are a table's columns. Change them in its file.")
        else:
            self.scene.change(data=self.setup.data[:-1], table=None)

    def _show_data(self, setup: PosteriorSetup) -> None:
        if setup.data is not self._data_shown:  # there may be a million
            self._data_shown = setup.data
            self.data.show_values(setup.data)

    def exercise(self) -> Exercise | None:
        sampler = self.model.run.sampler
        return Exercise(sampler) if isinstance(sampler, Posterior) else None

    def draw(self, fit: bool) -> None:
        model = self.model
        self.play(model.run, fit)
        self.data.clear_error()
        self.data.show_rows(model.rows.first if model.rows else None)
        self.advice.display(model)
        self.verdict.display(model.belief.verdict)
        self.verdict.setVisible(not model.belief.is_improper)  # there is no envelope to judge
        self.show_summary()
        if self.made_from and self.made_from.data is self.setup.data:  # or a newer edit is coming
            self.dots.display(model.likelihood, fit, locked=model.rows is not None)

    def show_summary(self) -> None:
        self.figures.follow(partial(posterior.summary_figures, self.model))
        self.source.setText(f"Exact: {self.model.belief.update.source}.")

    def reading(self, field: str) -> Reading | None:
        if field == "prior":
            if not self.made_from:
                return super().reading(field)
            belief, is_current = self.model.belief, self.made_from.prior == self.setup.prior
            prior = reading_of(belief.prior) if is_current else super().reading(field)
            return prior and prior.in_terms_of(variable_of(belief.envelope.target))
        with suppress(InputError):
            return posterior.model_in(self.setup).reading
        return None

    def show_fault(self, fault: FieldError) -> bool:
        if fault.field != "data":
            self.data.clear_error()
            return super().show_fault(fault)
        self.data.show_error(fault.error)
        return not theme.bare  # an audience does not see the box

    def open_data(self, path: Path) -> None:
        self.data.open_file(path)

    @property
    def knob(self) -> Knob | None:
        """The prior's parameter that is nudged and swept."""
        return self.model.belief.knob(self.setup.swept) if self.made_from else None

    def turn(self, knob: Knob, value: float) -> None:
        self.scene.slide(prior=with_value(knob, value))

    def _nudge(self, way: int) -> None:
        if knob := self.knob:
            self.turn(knob, nudged(knob, way))

    def choose_knob(self, name: str) -> None:
        self.scene.change(swept=name, sweep_range=None)

    def _next_knob(self) -> None:
        if knob := self.knob:
            self.choose_knob(cycled([each.name for each in self.model.belief.knobs], knob.name))

    def _switch(self) -> None:
        self.scene.change(method=cycled(["rejection", "auto"], self.setup.method))

    def pin_prior(self) -> None:
        self.scene.change(pinned=self.setup.prior, mode="priors")
