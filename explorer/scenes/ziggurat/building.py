"""Guess r, pile the layers up one by one, and let bisection close the gap at the top."""

from __future__ import annotations

import math

from PySide6.QtCore import QTimer

from explorer.model import ziggurat
from explorer.model.exercises import Exercise
from explorer.model.ziggurat import ZigguratSetup
from explorer.model.ziggurat_figures import BUILDING, building_notes, total_figures, trial_figures
from explorer.pictures.frame import Point
from explorer.pictures.series import WORKING
from explorer.pictures.ziggurat.building import layer_by_layer, residual_against_r
from explorer.pictures.ziggurat.stage import Stage
from explorer.scenes.page import Page, Parts
from explorer.scenes.ziggurat.controls import heading, r_slider, try_r
from explorer.theme import theme
from explorer.widgets.cards import AttemptCard, FiguresCard, TextCard
from explorer.widgets.controls import Controls
from explorer.widgets.later import Later
from explorer.widgets.plot import Drag, Plot
from samplers.numbers import Array
from samplers.teaching import Guess, Layers

_IDEA = (
    "Every layer must have the same area v, and r fixes v. Too large an r makes the layers thin, "
    "and too much is left at the top; too small, and they overshoot the peak. "
    "Drag r on either plot, or let bisection find it."
)
_LAYER_SECONDS, _WHOLE_SECONDS = 0.9, 7.0


class BuildPage(Page[ZigguratSetup, Layers]):
    title = "Build"
    quick = ("mirror", "log_height", "spread", "selected", "r", "built")
    plays = False
    key_figures = ("r", "area v", "what is left")
    prepare = staticmethod(ziggurat.layers_of)

    def build(self) -> Parts:
        bind, with_model = self.bind, self.with_model
        self.stage = Plot("The layers of the ziggurat", zoomable=True)
        self.residual = Plot("The residual against r")
        self.r = r_slider(bind)
        self.stage.grip = self._grip
        self.residual.always_drags(lambda x, y: try_r(bind, self.r, x))
        self.solve = bind.button(
            "Solve", "Find r by bisection", "S", with_model(self._solve), "primary"
        )
        self.again = bind.button(
            "Layer by layer", "Build it again from the base", "Space", with_model(self._rebuild)
        )
        bind.pair(("One layer more", "One layer fewer"), "Right Left", with_model(self._add))
        self.recipe, self.edges = (
            AttemptCard(),
            FiguresCard("The layers so far", ("edge", "top"), 0.3),
        )
        self.totals = FiguresCard("The guess", ())
        self.standing = 0.0
        """How many layers are drawn, on the way to the number that the set-up asks for."""
        self.guesses: list[Guess] = []
        self.trail: list[Point] = []
        self._guess: Guess | None = None
        self._curve: Later[tuple[Array, Array]] = Later(self, lambda: self.draw(fit=False))
        self._is_rising, self.solving = False, QTimer(self, interval=600)
        self.solving.timeout.connect(self._next_guess)
        return Parts(
            [
                None,
                self.again,
                bind.toggle("log_height", "Log height", "A log scale for heights", "H"),
            ],
            [
                heading(bind, Controls((self.r, 1), self.solve)),
                (self.stage, 13),
                (self.residual, 6),
            ],
            [self.recipe, self.totals, TextCard(_IDEA, "Equal areas"), self.edges, None],
            details={"what is left, against r": self.residual},
        )

    def exercise(self) -> Exercise | None:
        return Exercise(self.model.sampler)

    def draw(self, fit: bool) -> None:
        layers, setup = self.model, self.setup
        self.r.span = layers.r_range()
        self.trial = trial = layers.trial(
            min(setup.r or layers.sampler.r, max(self.r.span[1], layers.sampler.r))
        )
        if self._guess is None or setup.r not in (self._guess.r, None) or fit:
            self.leave()
        if (
            theme.reduced_motion
            or self._wanted < self.standing
            or (setup.built is None and not self._is_rising)
        ):
            self.standing = self._wanted
        self._is_rising = self.standing < self._wanted
        stage, bracket = (
            Stage(layers, True, "log" if setup.log_height else "plain"),
            self._guess and self._guess.bracket,
        )
        self.r.display(trial.r)
        self.stage.display(layer_by_layer(stage, trial, self.standing, bracket), fit)
        curve = self._curve.get(layers, layers.residuals)
        self.residual.display(
            residual_against_r(curve, trial, [*self.trail], bracket) if curve else WORKING, fit=True
        )
        self.recipe.panel.display(BUILDING, building_notes(layers, trial, int(self.standing)), None)
        self.edges.figures.display(trial_figures(layers, trial, int(self.standing)))
        self.totals.figures.display(total_figures(layers, trial, int(self.standing)))
        self.scene.player.touch()

    @property
    def _wanted(self) -> int:
        count, built = len(self.trial.edges), self.setup.built
        return count if built is None else min(built, count)

    def leave(self) -> None:
        self.solving.stop()
        self._guess, self.trail = None, []

    def advance(self, seconds: float) -> None:
        if self._is_rising:
            pace = max(1 / _LAYER_SECONDS, len(self.trial.edges) / _WHOLE_SECONDS)
            self.standing = min(self.standing + pace * (seconds or math.inf), self._wanted)
            self.draw(fit=False)
        super().advance(seconds)

    def _rebuild(self) -> None:
        self.standing, self._is_rising = 0.0, True
        self.scene.change(built=None)

    def _add(self, way: int) -> None:
        """Past the top, it starts again from nothing."""
        built = (self._wanted + way) % (len(self.trial.edges) + 1)
        self.standing = min(max(self.standing, self._wanted), built)
        self.scene.change(built=built)

    def _solve(self) -> None:
        """From a wrong guess, so that there is something to solve."""
        layers = self.model
        start = self.setup.r or float(f"{0.6 * layers.sampler.r + 0.4 * layers.r_range()[1]:.3g}")
        self.leave()
        self.guesses, self._guess = layers.bisections(start), Guess(start, layers.r_range())
        self.scene.change(r=start, built=None)
        self.solving.start()

    def _next_guess(self) -> None:
        self.trail.append((self.trial.r, self.trial.residual))
        if self.guesses:
            self._guess = self.guesses.pop(0)
            self.scene.change(r=self._guess.r)
        else:
            self.solving.stop()
            self.scene.change(r=None)

    def _grip(self, pixel: Point) -> Drag | None:
        if not self.made_from:
            return None
        mode, side = self.model.mode, self.model.side[0]
        if abs(self.stage.frame.pixel(mode + side * self.trial.r, 0)[0] - pixel[0]) > theme.px(24):
            return None
        return lambda x, y: try_r(self.bind, self.r, side * (x - mode))
