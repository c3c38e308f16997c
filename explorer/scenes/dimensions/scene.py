"""Rejection in the plane, and why it fails in thirty dimensions."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QMenu

from explorer.model import dimensions
from explorer.model.assets import gallery
from explorer.model.dimensions import (
    MODES,
    MOST_BINS,
    SIGMAS,
    DepthModel,
    DimensionsSetup,
    PlaneModel,
)
from explorer.model.playback import Run, snapshot
from explorer.model.tallies import as_recorded
from explorer.scenes.base import Scene
from explorer.scenes.dimensions.plots import AcceptancePlot, MarginalPlot
from explorer.scenes.dimensions.side import DimensionsSide, depth_notes, plane_notes
from explorer.scenes.dimensions.stage import PlaneStage
from explorer.widgets.actions import Action
from explorer.widgets.c_slider import CSlider
from explorer.widgets.controls import (
    Button,
    Choice,
    CountSlider,
    Slider,
    Toggle,
    column,
    holding,
    label,
    row,
    whole_between,
)
from explorer.widgets.typeset import Typeset
from samplers import Envelope, InputError
from samplers.formula import value_of
from samplers.numbers import show
from samplers.teaching.ball_in_cube import MOST

_TITLES = dict(zip(MODES, ("x and y", "Ball", "Normal"), strict=True))


def _read_sigma(text: str) -> float:
    if not SIGMAS[0] <= (sigma := value_of(text)) <= SIGMAS[1]:
        reason = " With σ below 1, no c works." * (sigma < 1)
        raise InputError(f"σ must be from {SIGMAS[0]} to {SIGMAS[1]:g}, not {show(sigma)}.{reason}")
    return sigma


class DimensionsScene(Scene):
    name = "dimensions"
    slow_fields = ("mode", "target", "proposal", "d", "sigma")
    setup: DimensionsSetup
    model: PlaneModel | DepthModel

    def __init__(self) -> None:
        super().__init__(DimensionsSetup())
        self.stage, self.acceptance = PlaneStage(self.clock), AcceptancePlot()
        self.marginals = MarginalPlot(0), MarginalPlot(1)
        self.cards = DimensionsSide()
        self.formula, self.meaning = Typeset(3.4), label(role="muted", wrap=True)
        self.modes = Choice(_TITLES, "Two dimensions, or many (V)")
        self.c = CSlider()
        self.tightest = Toggle("Tightest", self.snap, "Keep c at its smallest valid value (T)")
        self.d = Slider("d", (1, MOST), whole=True, letters=2, role="envelope")
        self.d.box.read = whole_between("The dimension", 1, MOST)
        self.sigma = Slider("σ", SIGMAS, logarithmic=True, letters=4)
        self.sigma.box.read = _read_sigma
        self.bins = CountSlider("bins", 2, MOST_BINS)

        target = self.formula_box("target", "f", "target")
        proposal = self.formula_box("proposal", "g", "envelope")
        self._typed = holding(row((target, 3), (proposal, 2), spacing=22))
        self._explained = holding(row((self.formula, 1), (self.meaning, 1), spacing=22))
        self._pair = holding(column(*((plot, 1) for plot in self.marginals)))
        self._connect()
        knobs = (self.c, 1), self.tightest, (self.d, 1), (self.sigma, 1)
        fit = Button("Fit axes", self.refit, "Fit the axes (A)")
        middle: list[Any] = [
            self.controls(self.modes, (None, 1), (self.bins, 1), fit, self.examples, spacing=12),
            self._typed,
            self._explained,
            self.controls(*knobs, spacing=12),
            (row((self.stage, 6), (self._pair, 4), (self.acceptance, 6)), 1),
        ]
        self.lay_out(middle, self.cards.parts)
        self._show_mode("plane")

    def _connect(self) -> None:
        self.modes.chosen.connect(lambda mode: self.change(mode=mode))
        self.c.on_change(lambda log_c: self.change(log_c=log_c))
        self.d.on_change(self.set_d)
        self.acceptance.d_chosen.connect(self.set_d)
        self.sigma.slid.connect(lambda sigma: self.slide(False, sigma=max(sigma, SIGMAS[0])))
        self.sigma.typed.connect(lambda sigma: self.change(sigma=sigma))
        self.bins.on_change(lambda bins: self.change(bins=int(bins)))
        self.cards.fix.clicked.connect(self.fix)
        self.stage.moved.connect(self.touch)
        # The box's own list holds families of one variable.
        box, examples = self.boxes["target"], gallery(self.name).values()
        menu = QMenu(box.picker)
        for text in dict.fromkeys(
            f["target"] for g in examples for f in g.values() if "target" in f
        ):
            menu.addAction(text, partial(box.enter, text))
        box.picker.setMenu(menu)
        box.edit.setPlaceholderText("a formula such as x+y, 0<x<1, 0<y<1")

    def own_actions(self) -> list[Action]:
        return [
            Action("Type the target", "F", partial(self._type_in, self.boxes["target"])),
            Action("Type the proposal", "G", partial(self._type_in, self.boxes["proposal"])),
            Action("Type c", "C", partial(self._type_in, self.c.box)),
            Action("Raise c, or d", "Up", partial(self.nudge, 1)),
            Action("Lower c, or d", "Down", partial(self.nudge, -1)),
            Action("Smallest valid c", "T", self.snap),
            Action("Fix the envelope", "X", self.fix),
            Action(
                "Next mode", "V", lambda: self.change(mode=MODES[MODES.index(self.setup.mode) - 2])
            ),
            Action("More bins, or a wider proposal", "]", partial(self._scale, 1)),
            Action("Fewer bins, or a narrower proposal", "[", partial(self._scale, -1)),
        ]

    @property
    def envelope(self) -> Envelope:
        assert self.stage.envelope
        return self.stage.envelope

    def prepare(self, setup: DimensionsSetup, thorough: bool) -> PlaneModel | DepthModel:
        return dimensions.prepare(setup, thorough)

    def show_readings(self) -> None:
        if isinstance(self.model, PlaneModel):
            self.boxes["target"].show_reading(self.model.sampler.target)
            self.boxes["proposal"].show_reading(self.model.sampler.envelope.proposal)

    def show_model(self, fresh: bool) -> None:
        self.start_run(self.model.run, keep_place=not fresh)
        if isinstance(self.model, DepthModel):
            latex, meaning = self.model.formula()
            self.formula.display(latex, meaning)
            self.meaning.setText(meaning)
        self._count(fit=fresh)

    def show_setup(self, before: DimensionsSetup) -> None:
        assert self.run
        if before.seed != self.setup.seed:
            self.start_run(Run(self.run.sampler, self.setup.seed), keep_place=True)
        self._count(fit=False)

    def refit(self) -> None:
        if self.model:
            self._count(fit=True)

    def _refused(self, error: Exception) -> None:
        """Only typed text is ever refused, so its boxes must be in sight."""
        super()._refused(error)
        self.modes.show_choice(self.setup.mode)
        self._typed.show()
        self._explained.hide()

    def _show_mode(self, mode: str) -> None:
        for widget in (self._typed, self.c, self.tightest, self._pair, self.bins):
            widget.setVisible(mode == "plane")
        for widget in (self._explained, self.d, self.acceptance):
            widget.setVisible(mode != "plane")
        self.sigma.setVisible(mode == "normal")
        self.modes.show_choice(mode)
        self.cards.show_mode(mode)

    def _count(self, fit: bool) -> None:
        run, model = self.run, self.model
        assert run
        self.stage.model = model
        if isinstance(model, PlaneModel):
            self._show_mode("plane")
            self._count_plane(run, model, fit)
        else:
            self._show_mode("ball" if model.is_ball else "normal")
            self.judge = as_recorded
            self.acceptance.count(run, model, fit)
            self.cards.waits.count(run, as_recorded, math.exp(model.exact[model.sampler.d]))
        self.stage.show_run(run, self.judge, model.view if fit else None)
        for slider, value in ((self.d, "d"), (self.sigma, "sigma"), (self.bins, "bins")):
            slider.display(getattr(self.setup, value))
        self.touch()

    def _count_plane(self, run: Run, model: PlaneModel, fit: bool) -> None:
        sampler, summary = model.at(self.setup.log_c), snapshot(model.summary)
        envelope = self.stage.envelope = sampler.envelope
        self.judge = summary.judge = lambda rows: sampler._accepts(rows.u, rows.log_ratio)
        self.summary = run.follow("summary", summary)
        for plot, marginal, span in zip(
            self.marginals, model.target._marginals, model.view, strict=True
        ):
            plot.count(run, marginal, self.setup.bins, self.judge, span if fit else None)
        self.cards.waits.count(run, self.judge, envelope.acceptance)
        self.cards.show_envelope(envelope, model.thorough)
        if fit:
            centre = model.sampler.envelope.log_c
            self.c.centre_on(centre)
        self.c.display(envelope.log_c)
        self.tightest.setEnabled(envelope._fit.works)
        self.tightest.setChecked(self.setup.log_c is None and envelope._fit.works)

    def show_frame(self) -> None:
        for plot in (self.stage, self.acceptance, *self.marginals):
            plot.next_frame()

    def show_figures(self) -> None:
        assert self.run
        model, number = self.model, self.run.position - (not self.clock.acting)
        attempt = self.run.rows(max(number, 0), max(number, 0) + 1)
        if isinstance(model, PlaneModel):
            notes = plane_notes(self.envelope, attempt, bool(self.judge(attempt)[0]))
            self.cards.show_plane(self.envelope, self.summary.tally)
        else:
            assert self.acceptance.depths
            notes = depth_notes(model, attempt)
            self.cards.show_depths(model, self.acceptance.depths.tally)
        self.cards.show_notes(notes if number >= 0 else [], self.clock)

    def enter(self, field: str, text: str) -> None:
        """A c chosen for the old pair means nothing for a new one."""
        if text != getattr(self.setup, field) and not self.boxes[field].is_turning:
            self.setup = replace(self.setup, log_c=None)
        super().enter(field, text)

    def _type_in(self, box: Any) -> None:
        self.change(mode="plane")
        self._show_mode("plane")
        box.start_typing()

    def set_d(self, d: float) -> None:
        if (d := round(min(max(d, 1), MOST))) != self.setup.d:
            self.slide(settle=False, d=d)

    def nudge(self, sign: int) -> None:
        if isinstance(self.model, PlaneModel):
            self.change(log_c=self.envelope.log_c + sign * math.log(1.03))
        elif self.model:
            self.set_d(self.setup.d + sign)

    def _scale(self, sign: int) -> None:
        if self.setup.mode == "normal":
            sigma = round(1 + (self.setup.sigma - 1) * 2.0**sign, 4)
            self.slide(settle=False, sigma=min(max(sigma, SIGMAS[0]), SIGMAS[1]))
        else:
            self.change(bins=round(min(max(self.setup.bins * 2.0**sign, 2), MOST_BINS)))

    def snap(self) -> None:
        self.change(log_c=None)
        self.tightest.setChecked(self.tightest.isEnabled())

    def fix(self) -> None:
        if isinstance(self.model, PlaneModel) and self.envelope._suggestion:
            self.change(proposal=self.envelope._suggestion, log_c=None)
        else:
            self.snap()
