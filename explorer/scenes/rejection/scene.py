"""Pick f and g, drag c, and watch the histogram become f."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np

from explorer.model import rejection
from explorer.model.exercises import Exercise
from explorer.model.projection import Projection
from explorer.model.rejection import RejectionModel, RejectionSetup
from explorer.pictures.frame import Point, Range
from explorer.pictures.rejection import accepted_draws, under_the_envelope
from explorer.scenes.envelope_parts import Multiplier, RejectionCards
from explorer.scenes.log_axis import LogAxis
from explorer.scenes.page import Page, Parts
from explorer.scenes.scene import Scene
from explorer.theme import theme
from explorer.widgets.controls import row
from explorer.widgets.plot import Drag, Plot, share_x
from samplers.diagnostics import failure_range
from samplers.distributions import Reading
from samplers.envelopes import Status

_VIEWS = {"envelope": "f and h", "ratio": "f/h", "supremum": "f/g"}


class RejectionPage(Page[RejectionSetup, RejectionModel]):
    quick = ("log_c", "view", "bins", "proposals", "log_x")
    steady = ("letter",)
    key_figures = ("c", "accepted", "tries per draw")
    prepare = staticmethod(rejection.prepare)
    view: Projection

    def build(self) -> Parts:
        bind = self.bind
        self.stage = Plot("Points under the envelope", zoomable=True)
        self.stage.grip = self._grip
        self.histogram = Plot("Histogram of the draws", zoomable=True)
        share_x(self.stage, self.histogram)
        formulas = row((bind.target(), 1), (bind.proposal(), 1), spacing=22)
        self.c = Multiplier(self.scene, bind)
        show_me = bind.button(
            "Show me", "Zoom to the tightest place", "S", self.with_model(self._show_me)
        )
        self.cards = RejectionCards(self.c.fix, show_me)
        self.log_x = LogAxis(bind)
        return Parts(
            [
                bind.choice("view", _VIEWS, "Next view", "V"),
                self.log_x.toggle,
                (None, 1),
                (bind.count("bins"), 2),
                bind.toggle("proposals", "Proposals", "Histogram of all proposals", "P"),
            ],
            [formulas, self.c.row, (self.stage, 12), (self.histogram, 5)],
            self.cards.parts,
            optional={"histogram": self.histogram},
        )

    def exercise(self) -> Exercise | None:
        return rejection.exercise(self.model, self.view.envelope)

    def reading(self, field: str) -> Reading | None:
        free = self.model.free if self.made_from and field == "proposal" else None
        if free and free.text == self.setup.proposal:
            return free.reading(self.model.sampler.envelope.proposal)
        return super().reading(field)

    def draw(self, fit: bool) -> None:
        model, setup = self.model, self.setup
        self.play(model.run, fit)
        envelope = self.c.applied(model.sampler, model.run, setup.log_c, fit)
        self.cards.follow(model.run, envelope, self.is_thorough)
        fit |= self.log_x.follow(model.decades, setup.log_x)
        span, log_x = self.log_x.span or model.span, self.log_x.is_on
        self.histogram.display(
            accepted_draws(model.run, envelope, span, setup.bins, setup.proposals, log_x), fit
        )
        if fit or setup.view != self.view.kind:
            self._look(
                Projection(envelope, setup.view, log_x=log_x), span if fit else self.stage.ranges[0]
            )
        else:
            self.view = replace(self.view, envelope=envelope)
            self.stage.display(under_the_envelope(model.run, self.view, *self.stage.ranges))

    def _look(self, view: Projection, span: Range, closely: bool = False) -> None:
        """The units of height are chosen along with the axes."""
        self.view, heights = view.fitted(span, closely)
        self.stage.display(under_the_envelope(self.model.run, self.view, span, heights), fit=True)

    def _show_me(self) -> None:
        envelope = self.view.envelope
        view = "envelope" if envelope.verdict == Status.UNCOVERED else "supremum"
        self.scene.change(view=view, log_x=False)
        if not self.view.log_x:  # as it still is, if this is only the last good picture
            self._look(self.view, span := failure_range(envelope), closely=True)
            self.histogram.fit(span)

    def _grip(self, pixel: Point) -> Drag | None:
        """The curve that c moves can be picked up anywhere."""
        frame = self.stage.frame
        if not (self.made_from and frame.box.holds(pixel)):
            return None
        reach = np.arange(-8, 9, 2)
        x = frame.x_at((pixel[0] - frame.box.left + reach) / frame.box.width)
        x = np.round(x) if self.view.envelope.target.discrete else x
        y = self.view.target(x) if self.view.kind == "ratio" else self.view.roof(x)
        gaps = np.where(y > frame.y[0], np.abs(frame.pixels(x, y)[1] - pixel[1]), math.inf)
        anchor = float(x[np.argmin(gaps + np.abs(reach) / 2)])
        return partial(self._drag, anchor) if gaps.min() <= theme.px(12) else None

    def _drag(self, anchor: float, x: float, y: float) -> None:
        if (log_c := self.view.log_c_through(anchor, y)) is not None:
            self.c.set(log_c)


class RejectionScene(Scene[RejectionSetup, RejectionModel]):
    name = "rejection"
    pages = {"": RejectionPage}
