"""One family's members, swept; and all the families, ranked."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QMenu

from explorer.model import envelopes
from explorer.model.envelopes import EnvelopesSetup, SweepModel
from explorer.model.exercises import Exercise
from explorer.model.formatting import figure, rounded
from explorer.pictures.envelopes.landscape import Grid, Landscape, landscape
from explorer.pictures.envelopes.lanes import common_scale, lane
from explorer.pictures.rejection import accepted_draws
from explorer.scenes.bindings import cycled
from explorer.scenes.envelope_parts import RejectionCards
from explorer.scenes.envelopes.ranking import Ranking
from explorer.scenes.page import Page, Parts
from explorer.theme import theme
from explorer.widgets.controls import (
    Button,
    Choice,
    Controls,
    Slider,
    Toggle,
    column,
    holding,
    label,
    row,
)
from explorer.widgets.keys import Key
from explorer.widgets.lectern import pop_up
from explorer.widgets.overhang import Overhang
from explorer.widgets.plot import Plot, share_x
from explorer.widgets.typeset import Typeset
from explorer.widgets.worker import Worker
from samplers import InputError
from samplers.distributions import reading_of
from samplers.envelopes import Values, families_for, verdict_of
from samplers.formula import value_of

_VIEWS = {"0": "", "1": "", "map": "both", "ranking": "All families"}


class SweepPage(Page[EnvelopesSetup, SweepModel]):
    title = "Sweep"
    quick = ("view", "parameter")
    steady = ("values",)
    key_figures = ("c", "accepted", "tries per draw")
    prepare = staticmethod(envelopes.sweep)
    view: Landscape

    def build(self) -> Parts:
        bind, ready, best = self.bind, self.with_model, partial(self.scene.change, values=())
        target = bind.target(
            lambda: {"family": self.model.optimum.family} if self.made_from else {}
        )
        self.family = Button("", tip=bind.action("Pick the family", "G", self._pick_family))
        self.family.setAccessibleName("The proposal's family")
        self.menu = QMenu(self.family)
        self.family.setMenu(self.menu)
        to_best = bind.action("Go to the family's best member", "T X", best)
        self.best = Toggle("Best", best, to_best)
        self.views = Choice(_VIEWS, bind.action("Next view", Key.NEXT_PART, ready(self._next_view)))
        self.views.chosen.connect(self._set_view)
        bind.pair(("Raise the parameter, or the family", "Lower it"), "Up Down", ready(self._nudge))
        bind.pair(
            ("Raise the other parameter", "Lower the other"),
            "] [",
            ready(partial(self._step, True)),
        )
        self.formula, self._knobs, self.sliders = (
            Typeset(2.5, "proposal formula", spelled_out=True),
            column(spacing=1),
            list[Slider](),
        )
        self.landscape, self.ranking = Plot("c against the proposal's parameters"), Ranking()
        self.landscape.grip = lambda pixel: (
            self._drag if self.sliders and self.landscape.frame.box.holds(pixel) else None
        )
        self.landscape.clicked.connect(self._click)
        self.ranking.chosen.connect(self._choose_ranked)
        self.grid: Grid | None = None
        self._sweeper, self._swept = Worker(self, patient=True), object()
        self.stage = Plot("Points under the swept envelope", zoomable=True)
        self.histogram = Plot("Histogram of the draws under the swept envelope", zoomable=True)
        share_x(self.stage, self.histogram)
        self.fix = Button("Fix it", best, to_best, "primary")
        self.cards = RejectionCards(self.fix)
        picker = Controls(label("g", "envelope"), (self.family, 1), self.best, spacing=4)
        reading = row((self.formula, 3), (Controls((self._knobs, 1)), 2))
        beside = Overhang(picker, reading, height=74, bare_height=44)
        left = column(
            Controls(self.views, None), (self.landscape, 1), (self.ranking, 1), self.ranking.task
        )
        right = holding(column((self.stage, 3), (self.histogram, 2)))
        pictures = row((left, 1), (right, 1), spacing=22)
        return Parts(
            [None],
            [row((target, 1), (beside, 1), spacing=22), (pictures, 1)],
            self.cards.parts,
            details={"the histogram": self.histogram},
            optional={"the envelope": right},
        )

    def exercise(self) -> Exercise | None:
        return envelopes.sweep_exercise(self.model, max(self.view.axes[:1], default=None))

    def draw(self, fit: bool) -> None:
        model, envelope, works = self.model, self.model.sampler.envelope, self.model.optimum.works
        self.play(model.run, fit)
        self.cards.follow(model.run, envelope, self.is_thorough)
        verdict, reading = verdict_of(envelope), reading_of(envelope.proposal)
        if not (works or verdict.holds):
            words = f"No member of this family works. {verdict.explanation}"
            self.cards.verdict.display(replace(verdict, explanation=words))
        self.cards.verdict.set_fixable(works and not verdict.holds)
        self.formula.display(reading.latex, reading.text)
        self.best.setChecked(works and model.values == model.optimum.values)
        self.best.setEnabled(works)
        if fit := fit or self.family.property("family") != model.optimum.family:
            self._show_family()
            self._scale = common_scale([envelope], model.span, 1.06)  # room for worse members
        self.stage.display(lane(model.run, envelope, model.span, self._scale), fit)
        self.histogram.display(accepted_draws(model.run, envelope, model.span), fit)
        self._show_view(fit)

    def _show_family(self) -> None:
        model, parameters = self.model, self.model.sweep.proposals.parameters
        self.family.setProperty("family", model.optimum.family)
        self.family.setText(f"{model.optimum.family.replace('_', ' ')} ▾")
        self.menu.clear()
        for name in families_for(model.target):
            choose = partial(self.scene.change, family=name, values=())
            self.menu.addAction(name.replace("_", " "), choose)
        while self.sliders:
            self.sliders[-1].hide()
            self.sliders.pop().deleteLater()
        for index, (p, best) in enumerate(zip(parameters, model.optimum.values, strict=True)):
            low, high = p.around(best)
            self.sliders.append(slider := Slider(p.name, (low or high / 100, high), letters=6))
            slider.box.read = partial(self._read, index)
            slider.on_change(partial(self._set_one, index))
            slider.box.setProperty("role", "compact")
            self._knobs.addWidget(slider)
        for key, name in zip("01", [p.name for p in parameters] or ["c"], strict=False):
            self.views.buttons[key].setText(name)
        for key in ("1", "map"):
            self.views.buttons[key].setVisible(len(parameters) == 2)

    def _show_view(self, fit: bool) -> None:
        model, setup, count = self.model, self.setup, len(self.model.values)
        axes = (setup.parameter,) if count == 2 and setup.view != "map" else tuple(range(count))
        key = "map" if len(axes) == 2 else str(max(axes, default=0))
        is_ranking = setup.view == "ranking"
        self._view_key = "ranking" if is_ranking else key
        self.views.show_choice(self._view_key)
        self.landscape.setVisible(not is_ranking)
        self.ranking.setVisible(is_ranking)
        if is_ranking:
            self.ranking.rank(model.target, model.optimum.family, self.is_thorough)
        else:
            self.ranking.stop()
        if fit or axes != self.view.axes:
            self.view, self.grid, self._swept = Landscape.around(model, axes), None, None
        swept = model.target, [value for i, value in enumerate(model.values) if i not in axes]
        if not axes:
            self._sweeper.cancel()
        elif swept != self._swept:  # an old picture stays until the new one is whole
            self._swept, each = swept, (lambda grid: None) if self.grid else self._show_grid
            job = partial(self.view.swept, model)
            self._sweeper.stream(job, each, self._show_grid, lambda error: None)
        self._show_grid(self.grid)

    def _show_grid(self, grid: Grid | None) -> None:
        self.grid, values = grid, self._values()
        self.landscape.display(landscape(self.model, self.view, grid, values), fit=True)
        for slider, value in zip(self.sliders, values, strict=True):
            slider.display(value)

    def leave(self) -> None:
        self.ranking.stop()

    def _values(self) -> Values:
        """As last asked for."""
        asked, model = self.setup.values, self.model
        return (
            model.sweep.proposals.allowed(asked)
            if len(asked) == len(model.values)
            else model.values
        )

    def _set(self, changes: dict[int, float]) -> None:
        values = [changes.get(index, value) for index, value in enumerate(self._values())]
        self.scene.slide(values=self.model.sweep.proposals.allowed(values))
        self._show_grid(self.grid)

    def _set_one(self, index: int, value: float) -> None:
        self._set({index: value})

    def _read(self, index: int, text: str) -> float:
        value, members = value_of(text), self.model.sweep.proposals
        low, high = (
            members.allowed([end * math.inf] * len(self.sliders))[index] for end in (-1, 1)
        )
        if not low <= value <= high:
            limits = f"from {figure(low, 3)} to {figure(high, 3)}"
            raise InputError(f"{members.parameters[index].name} must be {limits}, not {text}.")
        return value

    def _drag(self, *point: float) -> None:
        changes, view = {}, self.view
        for index, value, (low, high) in zip(view.axes, point, (view.x, view.y), strict=False):
            margin = (high - low) / 200
            changes[index] = rounded(min(max(value, low + margin), high - margin), high - low)
        self._set(changes)

    def _click(self, x: float, y: float) -> None:
        """A click on the ring goes to the optimum itself, which no values stand for."""
        if not self.sliders:
            return
        best, frame = self.view.best(self.model), self.landscape.frame
        if best and math.dist(frame.pixel(*best), frame.pixel(x, y)) < theme.px(13):
            self.scene.change(values=())
        else:
            self._drag(x, y)

    def _step(self, other: bool, way: int) -> None:
        if (index := max(self.view.axes, default=0) ^ other) < len(self.sliders):
            low, high = self.sliders[index].span
            self._set({index: rounded(self._values()[index] + way * (high - low) / 40, high - low)})

    def _nudge(self, way: int) -> None:
        if self.ranking.isHidden():
            self._step(False, way)
        elif entries := self.ranking.entries:
            lit = self.ranking.lit
            self._choose_ranked(((-1 if lit is None else lit) - way) % len(entries))

    def _choose_ranked(self, index: int) -> None:
        for entry in self.ranking.entries[index : index + 1]:
            self.scene.change(family=entry.family, values=())

    def _set_view(self, key: str) -> None:
        self.ranking.stop()
        view = {"view": "curve", "parameter": int(key)} if key.isdigit() else {"view": key}
        self.scene.change(**view)

    def _next_view(self) -> None:
        keys = [key for key, button in self.views.buttons.items() if not button.isHidden()]
        self._set_view(cycled(keys, self._view_key))

    def _pick_family(self) -> None:
        pop_up(self.menu, self.formula)
