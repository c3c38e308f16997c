"""How do I choose g? Race some, sweep a family, build steps, let it adapt, or condition."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from explorer.model import envelopes
from explorer.model.envelopes import MODES, EnvelopesSetup, Model
from explorer.model.inputs import FieldError
from explorer.model.playback import Clock
from explorer.scenes.base import Scene
from explorer.scenes.envelopes.adaptive import AdaptivePage
from explorer.scenes.envelopes.conditioning import ConditioningPage
from explorer.scenes.envelopes.page import Page
from explorer.scenes.envelopes.race import RacePage
from explorer.scenes.envelopes.side import EnvelopesSide
from explorer.scenes.envelopes.steps import StepsPage
from explorer.scenes.envelopes.sweep import SweepPage
from explorer.widgets.actions import Action
from explorer.widgets.controls import Choice, Part, row

_TITLES = ("Race", "Sweep", "By hand", "Adaptive", "Conditioning")
_WATCHABLE = 2.0
"""Attempts a second at which each new tangent can be seen."""


class EnvelopesScene(Scene):
    name, title = "envelopes", "Envelopes"
    slow_fields = ("mode", "target", "family")
    setup: EnvelopesSetup
    model: Model

    def __init__(self) -> None:
        super().__init__(EnvelopesSetup())
        self.cards = EnvelopesSide()
        self.modes = Choice(dict(zip(MODES, _TITLES, strict=True)), "Change the mode (V)")
        self.modes.chosen.connect(self.set_mode)
        target = self.formula_box("target", "f", "target")
        self.race, self.sweep = RacePage(self, self.cards), SweepPage(self, self.cards)
        self.steps, self.adaptive = StepsPage(self, self.cards), AdaptivePage(self, self.cards)
        self.conditioning = ConditioningPage(self, self.cards)
        self.pages: dict[str, Page] = {mode: getattr(self, mode) for mode in MODES}
        self.page: Page = self.race
        self.cards.fix.clicked.connect(lambda: self.page.fix())
        middle: list[Part] = [
            self.controls(self.modes, None, self.examples),
            row((target, 1), *((page.beside, 1) for page in self.pages.values()), spacing=22),
            *((page, 1) for page in self.pages.values()),
        ]
        self.lay_out(middle, self.cards.parts)
        self._turn_to(self.setup.mode)

    def own_actions(self) -> list[Action]:
        def ask(verb: str, *arguments: int) -> None:
            if self.model and not self.model.refusal:
                getattr(self.page, verb)(*arguments)

        return [
            Action("Next mode", "V", self.next_mode),
            Action("Type the target, or a", "F", lambda: self.page.type_target()),
            Action("Type the proposal, or pick its family", "G", partial(ask, "type_proposal")),
            Action("Next proposal, view or step", "W", partial(ask, "next_part")),
            Action("Choose the best for me", "T", partial(ask, "choose_best")),
            Action("Raise the parameter, step or a", "Up", partial(ask, "nudge", 1)),
            Action("Lower the parameter, step or a", "Down", partial(ask, "nudge", -1)),
            Action("Raise the other parameter, or the knot", "]", partial(ask, "shift", 1)),
            Action("Lower the other parameter, or the knot", "[", partial(ask, "shift", -1)),
            Action("Add a proposal, or refine the steps", "S", partial(ask, "add")),
            Action("Remove the proposal or knot", "Del Backspace", partial(ask, "remove")),
            Action("Squeeze under the steps", "Q", partial(ask, "toggle_squeeze")),
            Action("Fix the envelope", "X", partial(ask, "fix")),
        ]

    def prepare(self, setup: EnvelopesSetup, thorough: bool) -> Model:
        return envelopes.prepare(setup, thorough)

    def change(self, **fields: Any) -> None:
        """Every field needs a new model, but only the slow ones start the run and axes afresh."""
        if any(
            getattr(self.setup, name) != fields[name] for name in fields.keys() & self.slow_fields
        ):
            super().change(**fields)
        else:
            self.setup = replace(self.setup, **fields)
            self._request()

    def slide(self, settle: bool = True, **fields: Any) -> None:
        """While the target slides, what was chosen for it stays."""
        held = self.page.held() if "target" in fields and self.model else {}
        super().slide(settle, **(held | fields))

    def enter(self, field: str, text: str) -> None:
        """Proposals and knots that suited the old target mean nothing for a new one."""
        if text != self.setup.target and not self.boxes[field].is_turning:
            self.setup = replace(self.setup, proposals=(), values=(), knots=None, lifts=())
        super().enter(field, text)

    def set_mode(self, mode: str) -> None:
        if self.error and self.model:
            self.setup = self.model.setup
        self._suit_speed(mode)
        self.change(mode=mode)

    def next_mode(self) -> None:
        self.set_mode(MODES[(MODES.index(self.setup.mode) + 1) % len(MODES)])

    def open_example(self, fields: dict[str, Any]) -> None:
        self._suit_speed(fields.get("mode", "race"))
        super().open_example(fields)

    def _suit_speed(self, mode: str) -> None:
        """At the usual speed, the hull would be tight before anyone saw it."""
        if mode == "adaptive" != self.setup.mode:
            self.set_speed(_WATCHABLE)
        elif mode != "adaptive" == self.setup.mode and self.clock.speed == _WATCHABLE:
            self.set_speed(Clock().speed)

    def _turn_to(self, mode: str) -> None:
        if self.page is not self.pages[mode]:
            self.page.leave()
        self.page = self.pages[mode]
        for page in sorted(self.pages.values(), key=lambda page: page is self.page):
            page.setVisible(page is self.page)
            page.beside.setVisible(page is self.page)
        self.boxes["target"].setVisible(mode != "conditioning")
        self.modes.show_choice(mode)

    def show_readings(self) -> None:
        if self.model.setup.mode != "conditioning":
            self.boxes["target"].show_reading(self.model.target)

    def _refused(self, error: Exception) -> None:
        if (
            isinstance(error, FieldError)
            and error.field == "proposal"
            and self.setup.mode == "race"
        ):
            self.error, self._arriving = error, None
            self._turn_to("race")
            self.race.show_error(error)
            return
        if isinstance(error, FieldError) and error.field == "target":
            self.boxes["target"].show()
        super()._refused(error)

    def show_model(self, fresh: bool) -> None:
        model = self.model
        fresh = fresh or self.page is not self.pages[model.setup.mode]
        self._turn_to(model.setup.mode)
        if model.run is None:
            self.run = None
            self.transport.show_count("")
        elif model.run.seed == self.setup.seed:
            self.start_run(model.run, keep_place=not fresh)
        else:  # a model for the new seed is on its way
            self.run = model.run
        self.page.show_model(model, fresh)

    def refit(self) -> None:
        if self.model:
            self.page.refit()

    def show_frame(self) -> None:
        self.page.show_frame()
        if self.clock.acting:
            self.show_figures()

    def show_figures(self) -> None:
        if self.run:
            self.page.show_figures()
