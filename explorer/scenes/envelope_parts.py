"""The controls and cards of any page that draws by rejection."""

from __future__ import annotations

import math
from functools import partial
from typing import Generic

from explorer.model.attempts import rejection_algorithm
from explorer.model.formatting import c_in_words, percent
from explorer.model.playback import Run
from explorer.model.setups import S
from explorer.model.tallies import rejection_figures
from explorer.pictures.waits import waits
from explorer.scenes.bindings import Bindings, Host
from explorer.widgets.cards import AttemptCard, FiguresCard, PlotCard, VerdictCard
from explorer.widgets.controls import Button, Controls, Part, Slider, Toggle
from samplers import Envelope, Rejection
from samplers.envelopes import Status, verdict_of
from samplers.formula import log_value_of
from samplers.methods import RejectionTrace
from samplers.teaching import AtC, at_c, distance_from_target


class Multiplier(Generic[S]):
    """The slider for c, bound to a field `log_c`, so that c may be beyond float64."""

    def __init__(self, scene: Host[S], bind: Bindings[S]) -> None:
        self._scene = scene
        self.envelope: Envelope | None = None
        self.slider = Slider("c", (0, 1), letters=8, role="envelope")
        self.slider.box.read = partial(log_value_of, name="c")
        self.slider.on_change(self.set)
        bind.action("Type c", "C", self.slider.box.start_typing)
        bind.pair(("Raise c", "Lower c"), "Up Down", self._nudge)
        tighten = partial(self.set, None)
        self.tightest = Toggle("Tightest", tighten, bind.action("Smallest valid c", "T", tighten))
        self.fix = bind.button("Fix it", "Fix the envelope", "X", self._fix, "primary")
        self.row = Controls((self.slider, 1), self.tightest, spacing=12)

    def applied(
        self, tightest: Rejection, run: Run[RejectionTrace], log_c: float | None, fit: bool
    ) -> Envelope:
        """Show this c, and have the run judge its attempts by it."""
        sampler = at_c(tightest, log_c)
        envelope = self.envelope = sampler.envelope
        run.judge = None if log_c is None else AtC(sampler, log_c)
        if fit:
            self.slider.span = (
                tightest.envelope.log_c - math.log(4),
                tightest.envelope.log_c + math.log(5),
            )
        self.slider.spell = partial(c_in_words, log_least=envelope.log_c_min, digits=6)
        self.slider.display(envelope.log_c)
        self.tightest.setEnabled(envelope.log_c_min < math.inf)
        self.tightest.setChecked(log_c is None and self.tightest.isEnabled())
        return envelope

    def set(self, log_c: float | None) -> None:
        self._scene.change(log_c=log_c)

    def _nudge(self, way: int) -> None:
        if self.envelope:
            self.set(self.envelope.log_c + way * math.log(1.03))

    def _fix(self) -> None:
        if self.envelope and (suggestion := verdict_of(self.envelope).suggestion):
            self._scene.change(proposal=suggestion, log_c=None)
        else:
            self.set(None)


def can_be_fixed(envelope: Envelope) -> bool:
    verdict = verdict_of(envelope)
    return bool(verdict.suggestion) or (not verdict.holds and envelope.log_c_min < math.inf)


class RejectionCards:
    def __init__(self, fix: Button | None = None, *buttons: Button) -> None:
        self.attempt, self.verdict = AttemptCard(), VerdictCard(fix, *buttons)
        self.figures = FiguresCard(split=0.36)
        self.waits = PlotCard("Attempts for each accepted draw", "the waits")
        self.parts: list[Part] = [self.attempt, self.verdict, self.figures, (self.waits, 1)]

    def follow(self, run: Run[RejectionTrace], envelope: Envelope, thorough: bool) -> None:
        verdict, more = verdict_of(envelope), ""
        if not verdict.holds:
            distance = percent(distance_from_target(envelope))
            more = f"The draws follow min(f, h), which is {distance} from f in total variation."
        elif verdict.status is Status.PROVED and not verdict.useless:
            more = "The proof is in ball arithmetic, which allows for all rounding."
        c = c_in_words(envelope.log_c, envelope.log_c_min)
        self.verdict.display(verdict, thorough, c, more, can_be_fixed(envelope))
        self.attempt.follow(run, rejection_algorithm(envelope))
        self.figures.summarise(
            run, envelope.target, partial(rejection_figures, verdict.log_acceptance)
        )
        self.waits.plot.display(waits(run, verdict.log_acceptance), fit=True)
