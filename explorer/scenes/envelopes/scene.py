"""How do I choose g? Race some, sweep a family, build steps, let it adapt, or condition."""

from __future__ import annotations

from collections.abc import Callable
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
from explorer.widgets.controls import Choice, holding, row
from explorer.widgets.plot import Plot

_PAGES: dict[str, tuple[str, Callable[[Scene, EnvelopesSide], Page]]] = {
    "race": ("Race", RacePage),
    "sweep": ("Sweep", SweepPage),
    "steps": ("By hand", StepsPage),
    "adaptive": ("Adaptive", AdaptivePage),
    "conditioning": ("Conditioning", ConditioningPage),
}
_WATCHABLE = 2.0
"""Attempts a second at which each new tangent can be seen."""


class EnvelopesScene(Scene):
    name = "envelopes"
    slow_fields = ("mode", "target", "family")
    setup: EnvelopesSetup
    model: Model

    def __init__(self) -> None:
        super().__init__(EnvelopesSetup())
        self.cards = EnvelopesSide()
        self.modes = Choice({mode: _PAGES[mode][0] for mode in MODES}, "Change the mode (V)")
        self.modes.chosen.connect(self.set_mode)
        target = self.formula_box("target", "f", "target")
        self.pages: dict[str, Any] = {}
        """Each is made when first needed, for plots are slow to make."""
        self.page: Any = None
        self._tools, self._beside, self._pictures = row(), row((target, 1), spacing=22), row()
        self.cards.fix.clicked.connect(lambda: self._ask("fix"))
        top = self.controls(self.modes, None, self._tools, self.examples)
        self.lay_out([top, self._beside, (holding(self._pictures), 1)], self.cards.parts)
        self.cards.use(self.cards.rejection_lines, self.cards.waits_card)

    def _ask(self, verb: str, *arguments: int) -> None:
        """Have the page do something, if it has a run to do it to."""
        if self._is_showing and not self.model.refusal:
            getattr(self.page, verb)(*arguments)

    def own_actions(self) -> list[Action]:
        ask = self._ask
        return [
            Action("Next mode", "V", self.next_mode),
            Action("Type the target, or a", "F", self.type_target),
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
        held = self.page.held() if "target" in fields and self._is_showing else {}
        super().slide(settle, **(held | fields))

    def enter(self, field: str, text: str) -> None:
        """Proposals and knots that suited the old target mean nothing for a new one."""
        if text != self.setup.target and not self.boxes[field].is_turning:
            self.setup = replace(self.setup, proposals=(), values=(), knots=None, lifts=())
        super().enter(field, text)

    def type_target(self) -> None:
        if self.boxes["target"].isHidden():
            self.page.slider.box.start_typing()
        else:
            self.boxes["target"].start_typing()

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

    def _page_for(self, mode: str) -> Page:
        if mode not in self.pages:
            page = self.pages[mode] = _PAGES[mode][1](self, self.cards)
            self._tools.addWidget(page.tools)
            self._beside.addWidget(page.beside, 1)
            self._pictures.addWidget(page)
            self.plots += page.findChildren(Plot)
        return self.pages[mode]

    def _turn_to(self, mode: str) -> None:
        before, self.page = self.page, self._page_for(mode)
        if before and before is not self.page:
            before.leave()
            before.set_shown(False)
        self.page.set_shown(True)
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
            self.page.show_error(error)
            return
        if isinstance(error, FieldError) and error.field == "target":
            self.boxes["target"].show()
        super()._refused(error)

    def show_model(self, fresh: bool) -> None:
        model, focused = self.model, self.focusWidget()
        fresh = fresh or self.page is not self.pages.get(model.setup.mode)
        self._turn_to(model.setup.mode)
        if model.run is None:
            self.run = None
            self.transport.show_count("")
        elif model.run.seed == self.setup.seed:
            self.start_run(model.run, keep_place=not fresh)
        else:  # a model for the new seed is on its way
            self.run = model.run
        self.page.show_model(model, fresh)
        if focused and self.isVisible() and not (focused.isVisible() and focused.isEnabled()):
            self.setFocus()  # or Qt would hand the keys to some button

    @property
    def _is_showing(self) -> bool:
        """False if the page was turned only to show an error."""
        return self.model is not None and self.page.model is self.model

    def refit(self) -> None:
        if self._is_showing:
            self.page.refit()

    def show_frame(self) -> None:
        self.page.show_frame()

    def show_figures(self) -> None:
        if self.run and self._is_showing:
            self.page.show_figures()
