"""Drag u, and follow it across to F and down to x."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from explorer.model import formatting, inversion
from explorer.model.inversion import (
    LEAST_U,
    MODES,
    MOST_BINS,
    MOST_POINTS,
    SLIGHT,
    InversionModel,
    InversionSetup,
)
from explorer.model.playback import Run, snapshot
from explorer.model.tables import Table
from explorer.model.tallies import Range
from explorer.scenes.base import Scene
from explorer.scenes.inversion.draws import DrawsPlot
from explorer.scenes.inversion.side import InversionSide
from explorer.scenes.inversion.stage import HEIGHTS, InversionStage
from explorer.widgets.actions import Action
from explorer.widgets.controls import (
    Button,
    Choice,
    CountSlider,
    NumberBox,
    Slider,
    Toggle,
    column,
    holding,
    label,
    row,
)
from explorer.widgets.typeset import Typeset
from samplers import InputError
from samplers.distributions import holds_integers, labels_of
from samplers.formula import value_of
from samplers.numbers import show
from samplers.teaching.inversion_steps import atoms_in


def _read_u(text: str) -> float:
    if not LEAST_U <= (u := value_of(text)) <= 1 - LEAST_U:
        raise InputError(f"u must be from {LEAST_U:f} to {1 - LEAST_U:f}, not {show(u)}.")
    return u


class InversionScene(Scene):
    name = "inversion"
    slow_fields = ("target", "mode", "survivor", "low", "high", "points")
    counted = "draws"
    setup: InversionSetup
    model: InversionModel

    def __init__(self) -> None:
        super().__init__(InversionSetup())
        self.stage, self.histogram = InversionStage(self.clock), DrawsPlot(self.clock)
        self.cards = InversionSide()
        self.formula, self.method = Typeset(2.8), label(role="muted", wrap=True)
        self.modes = Choice({mode: mode.capitalize() for mode in MODES}, "Change the method (V)")
        self.u = Slider("u", (0.0, 1.0), letters=6, role="envelope")
        self.u.box.read = _read_u
        self.survivor = Toggle("Survivor", self.toggle_survivor, "Invert S = 1 − F instead (S)")
        self.points = CountSlider("points", 2, MOST_POINTS)
        self.bins = CountSlider("bins", 2, MOST_BINS)
        self.ends = [NumberBox(n, 7, partial(self._read_end, i)) for i, n in enumerate("ab")]
        self._cut = holding(
            row(label("from a", "muted"), self.ends[0], label("to b", "muted"), self.ends[1])
        )
        self._moving = False
        self._probed: object = None
        self._connect()
        fit = Button("Fit axes", self.refit, "Fit the axes (A)")
        target = self.formula_box("target", "f", "target")
        tools = (None, 1), (self.points, 2), (self.bins, 2), fit
        middle: list[Any] = [
            self.controls(self.modes, *tools, self.examples, spacing=12),
            row((target, 1), (column(self.formula, self.method, None, spacing=2), 1), spacing=22),
            self.controls((self.u, 1), self.survivor, self._cut, spacing=12),
            (self.stage, 12),
            (self.histogram, 6),
        ]
        self.lay_out(middle, self.cards.parts)

    def _connect(self) -> None:
        self.u.on_change(self.set_u)
        self.stage.u_dragged.connect(lambda u: self.set_u(round(u, 3)))
        self.stage.end_dragged.connect(self._drag_end)
        self.modes.chosen.connect(lambda mode: self.change(mode=mode))
        self.points.on_change(self.set_points)
        self.cards.errors.dragged.connect(lambda power: self.set_points(10 ** min(power, 4)))
        self.bins.on_change(lambda bins: self.change(bins=int(bins)))
        for side, box in enumerate(self.ends):
            box.entered.connect(lambda end, side=side: self.change(**self._ends_with(side, end)))
        self.stage.moved.connect(lambda: self._follow(self.stage.frame.x))
        self.histogram.moved.connect(lambda: self._follow(self.histogram.frame.x))

    def own_actions(self) -> list[Action]:
        return [
            Action("Type the target", "F", self.boxes["target"].start_typing),
            Action("Type u", "U", self.u.box.start_typing),
            Action("Raise u", "Up", lambda: self.set_u(round(self.setup.u + 0.02, 3))),
            Action("Lower u", "Down", lambda: self.set_u(round(self.setup.u - 0.02, 3))),
            Action("Survivor function", "S", self.toggle_survivor),
            Action(
                "Next method",
                "V",
                lambda: self.change(mode=MODES[MODES.index(self.setup.mode) - 2]),
            ),
            Action("Type the lower end, a", "T", partial(self._type_end, 0)),
            Action("Type the upper end, b", "Y", partial(self._type_end, 1)),
            Action("More grid points or bins", "]", partial(self._scale, 2)),
            Action("Fewer grid points or bins", "[", partial(self._scale, 0.5)),
        ]

    def prepare(self, setup: InversionSetup, thorough: bool) -> InversionModel:
        return inversion.prepare(setup)

    def show_readings(self) -> None:
        self.boxes["target"].show_reading(self.model.whole)

    def show_model(self, fresh: bool) -> None:
        self.start_run(self.model.run, keep_place=not fresh)
        latex, method = inversion.formula(self.model)
        self.formula.display(latex, method)
        self.method.setText(method)
        self.cards.show_model(self.model)
        self._follow_run()
        if fresh:
            self.refit()
        else:
            self._count()

    def show_setup(self, before: InversionSetup) -> None:
        assert self.run
        if reseeded := before.seed != self.setup.seed:
            self.start_run(Run(self.run.sampler, self.setup.seed), keep_place=True)
            self._follow_run()
        if reseeded or before.bins != self.setup.bins:
            self._count()
        self._show_controls()

    def _follow_run(self) -> None:
        run, model = self.run, self.model
        assert run
        self.summary = run.follow("summary", snapshot(model.summary))
        self.searches = model.searches and run.follow("searches", snapshot(model.searches))
        self.stage.show_run(run, model)
        self.cards.uniforms.count(run)
        if self.is_changing and model.ends and self.setup.mode == "truncated":
            self.stage.ends = self._ends()
        self._show_controls()

    def _show_controls(self) -> None:
        setup = self.setup
        self.u.display(setup.u)
        self.survivor.setChecked(setup.survivor)
        self.modes.show_choice(setup.mode)
        self.points.display(setup.points)
        self.bins.display(setup.bins)
        self.points.setVisible(setup.mode == "grid")
        self._cut.setVisible(setup.mode == "truncated")
        for box, end in zip(self.ends, self._ends(), strict=True):
            box.display(show(end, 9))

    def _refused(self, error: Exception) -> None:
        """The ends and points that were refused stay in reach, so that they can be mended."""
        super()._refused(error)
        self._show_controls()

    def refit(self) -> None:
        if self.model:
            self.stage.magnified = self.model.squeeze.log_share < SLIGHT
            span = self.model.spans[self.stage.magnified]
            self._moving = True
            self.stage.look_at(span, HEIGHTS)
            self.histogram.look_at(span)
            self._count()
            self.histogram.fit_height()
            self._moving = False
            self.stage.redraw()
            self.touch()

    def _follow(self, span: Range) -> None:
        """After a zoom, pan or resize of either plot."""
        if self._moving or self.run is None:
            return
        self._moving = True
        self.stage.look_at(span)
        self.histogram.look_at(span)
        self._moving = False
        self._count()
        self.touch()

    def _count(self) -> None:
        assert self.run
        target = self.model.target
        self.histogram.show_run(self.run, self.model, self.setup.bins)
        self.bins.setVisible(self.histogram.atoms is None)
        names = None if labels_of(target) is None else self._label_at
        for plot in (self.stage, self.histogram):
            plot.x_axis.word(names, whole=holds_integers(target))
            plot.x_axis.picture = None

    def _label_at(self, x: float) -> str:
        labels = labels_of(self.model.target)
        return self.model.named(x) if labels is not None and 0 <= x < len(labels) else ""

    def show_frame(self) -> None:
        """In slow motion the construction follows the draw being made; otherwise, the chosen u."""
        assert self.run
        position, u = self.run.position, self.setup.u
        if self.clock.acting:
            u = float(self.run.rows(position, position + 1).u[0])
        if (self.model, u) != self._probed:
            self._probed = self.model, u
            self.stage.probe = self.histogram.probe = probe = self.model.probe(u)
            self.cards.show_probe(self.model, probe)
        self.stage.next_frame()
        self.histogram.next_frame()

    def show_figures(self) -> None:
        assert self.run
        self.cards.show_attempt(self.model, self.run, self.clock)
        self.cards.show_figures(self.summary.tally, self.searches.tally if self.searches else None)

    def exported(self, trace: bool) -> Table:
        table, labelled = super().exported(trace), self.model.sampler._labelled
        return lambda: ((share, rows | {"x": labelled(rows["x"])}) for share, rows in table())

    def enter(self, field: str, text: str) -> None:
        """Ends chosen for the old target mean nothing for a new one."""
        if text != self.setup.target and not self.boxes[field].is_turning:
            self.setup = replace(self.setup, low=None, high=None)
        super().enter(field, text)

    def set_u(self, u: float) -> None:
        if self.clock.acting:  # the hand takes over from slow motion
            self.clock.pause()
        self.change(u=u if LEAST_U <= u <= 1 - LEAST_U else 0.001 if u < 0.5 else 0.999)
        self.touch()

    def toggle_survivor(self) -> None:
        self.change(survivor=not self.setup.survivor)

    def set_points(self, points: float) -> None:
        self.slide(settle=False, points=round(min(max(points, 2), MOST_POINTS)))
        self.points.display(self.setup.points)

    def _scale(self, factor: float) -> None:
        if self.setup.mode == "grid":
            self.set_points(self.setup.points * factor)
        else:
            self.change(bins=round(min(max(self.setup.bins * factor, 2), MOST_BINS)))

    def _ends(self) -> Range:
        low, high = self.setup.low, self.setup.high
        if low is None and high is None and self.model and self.model.ends:
            return self.model.ends
        return -math.inf if low is None else low, math.inf if high is None else high

    def _ends_with(self, side: int, end: float) -> dict[str, float | None]:
        """An end that passes the other takes that one away."""
        ends = list(self._ends())
        ends[side] = end
        if ends[0] > ends[1] or (ends[0] == ends[1] and not (self.model and self.model.searches)):
            ends[1 - side] = math.inf
        low, high = (end if math.isfinite(end) else None for end in ends)
        return {"low": low, "high": high}

    def _read_end(self, side: int, text: str) -> float:
        if text.strip().lower().lstrip("+-−") in ("", "inf", "infinity", "∞"):
            return math.inf if side else -math.inf
        if abs(end := value_of(text)) > 1e300:
            raise InputError(f"{formatting.figure(end)} is too large. Type inf for no end.")
        return end

    def _type_end(self, side: int) -> None:
        self.change(mode="truncated")
        self._show_controls()
        self.ends[side].start_typing()

    def _drag_end(self, side: int, x: float) -> None:
        whole, span, (low, high) = self.model.whole, self.stage.frame.x, self._ends()
        gap = (span[1] - span[0]) / 100 * (not whole.discrete)
        start, stop = whole.support()
        limits = (max(low, start) + gap, stop) if side else (start, min(high, stop) - gap)
        x = min(max(x, limits[0]), limits[1])
        if not whole.discrete:
            x = inversion.rounded((x, x), 10 * gap)[0]
        elif len(values := atoms_in(whole, (max(limits[0], span[0]), min(limits[1], span[1])))):
            x = float(values[np.argmin(np.abs(values - x))])
        self.slide(False, **self._ends_with(side, x))
        self.stage.ends = self._ends()
        self._show_controls()
        self.stage.next_frame()
