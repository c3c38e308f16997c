"""One family's members, swept; and all the families, ranked."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMenu, QSizePolicy

from explorer.model import formatting
from explorer.model.envelopes import SweepModel, probes_of
from explorer.model.rejection import density_drawn
from explorer.model.tallies import as_recorded
from explorer.scenes.base import Scene
from explorer.scenes.envelopes.bars import Bar, Bars
from explorer.scenes.envelopes.landscape import Landscape
from explorer.scenes.envelopes.lanes import RejectionPage, fit_together, follow, percent_of_log
from explorer.scenes.envelopes.page import BINS
from explorer.scenes.envelopes.side import EnvelopesSide
from explorer.widgets.controls import Button, Choice, Slider, Toggle, column, holding, label, row
from explorer.widgets.envelope_stage import EnvelopeStage
from explorer.widgets.histogram import HistogramPlot
from explorer.widgets.task import Task
from explorer.widgets.typeset import Typeset
from samplers import Distribution, InputError
from samplers.distributions import describe_range
from samplers.envelopes import BestOfFamily, Values, families_for, rank
from samplers.formula import value_of

_VIEWS = {"0": "", "1": "", "map": "both", "ranking": "All families"}


def _ranked(target: Distribution) -> Iterator[tuple[float, list[BestOfFamily]]]:
    for entries in rank(probes_of(target)):
        yield len(entries) / len(families_for(target)), entries


def _bar(entry: BestOfFamily) -> Bar:
    envelope, name = entry.envelope, entry.family.replace("_", " ")
    gap, x = envelope._fit.gap, envelope.target._curve.name
    if entry.works:
        return Bar(name, percent_of_log(envelope._log_acceptance), envelope.acceptance)
    if gap:
        widen = envelope.target.discrete and gap[0] != gap[1]
        reason = f"zero for {describe_range(x, gap[0] - widen, gap[1] + widen)}"
    elif math.isinf(envelope.touch):
        reason = f"tail too light as {x} → {formatting.figure(envelope.touch)}"
    else:
        reason = f"f/g has no limit at {x} = {formatting.figure(envelope.touch)}"
    return Bar(name, f"✕ {reason}", None, "fault")


class SweepPage(RejectionPage):
    model: SweepModel

    def __init__(self, scene: Scene, cards: EnvelopesSide) -> None:
        super().__init__(scene, cards)
        self.family = Button("", tip="Pick the family (G)")
        self.family.setAccessibleName("The proposal's family")
        self.menu = QMenu(self.family)
        self.family.setMenu(self.menu)
        self.best = Toggle("Best", self.choose_best, "Go to the family's best member (T)")
        self.formula = Typeset(2.6)
        self.sliders: list[Slider] = []
        self._slider_row = row(spacing=12)
        top = scene.controls(label("g", "envelope"), (self.family, 1), self.best, spacing=4)
        knobs = scene.controls((holding(self._slider_row), 1))
        self.beside.setLayout(column(top, self.formula, knobs, None, spacing=2))
        self.views = Choice(_VIEWS, "What to sweep (W)")
        self.views.chosen.connect(self.set_view)
        self.landscape = Landscape()
        self.landscape.dragged.connect(self.set_values)
        self._make_ranking()
        self.stage = EnvelopeStage(scene.clock, "Points under the swept envelope", draggable=False)
        self.histogram = HistogramPlot("Histogram of the draws under the swept envelope")
        views = scene.controls(self.views, None)
        left = column(views, (self.landscape, 1), (self.ranking, 1), self.task)
        self.setLayout(
            row((left, 1), (column((self.stage, 3), (self.histogram, 2)), 1), spacing=22)
        )
        self.link(self.stage, self.histogram)

    def _make_ranking(self) -> None:
        self.entries: list[BestOfFamily] = []
        self._ranked: Distribution | None = None
        self.ranking = Bars("Families, by the acceptance of their best member", 0.32)
        self.ranking.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.ranking.chosen.connect(lambda index: self.set_family(self.entries[index].family))
        self.task = Task()
        self.task.cancelled.connect(lambda: self._show_ranking(self.entries, cancelled=True))
        self._cancelled = False

    def _axes(self) -> list[int]:
        count, setup = len(self.model.values), self.model.setup
        if count == 2 and setup.view != "map":
            return [setup.parameter]
        return list(range(count))

    def _view(self) -> str:
        if self.model.setup.view == "ranking":
            return "ranking"
        return "map" if len(axes := self._axes()) == 2 else str(max(axes, default=0))

    def show_state(self, fresh: bool) -> None:
        model, envelope = self.model, self.model.lanes[0].envelope
        self.show_lane(self.cards.waits_card)
        self.cards.waits.count(self.run, as_recorded, envelope.acceptance)
        self.cards.fix.setVisible(model.optimum.works and not envelope._holds)
        if not model.optimum.works:
            self.cards.sentence.setText(f"No member of this family works. {envelope.explanation}")
        self.formula.display(envelope.proposal._reading.latex, model.texts[0])
        self.best.setChecked(model.values == model.optimum.values and model.optimum.works)
        self.best.setEnabled(model.optimum.works)
        if fresh:
            self._show_family()
        ahead = model.setup != self.scene.setup and len(self.landscape.values) == len(model.values)
        self._show_values(self.landscape.values if ahead else model.values)
        ranking = self._view() == "ranking"
        self.views.show_choice(self._view())
        self.landscape.setVisible(not ranking)
        self.ranking.setVisible(ranking)
        self.landscape.display(model, self._axes(), fresh)
        if ranking:
            self._rank()
        else:
            self.leave()

    def _show_family(self) -> None:
        model, parameters = self.model, self.model.members.parameters
        self.family.setText(f"{model.members.family.replace('_', ' ')} ▾")
        self.menu.clear()
        for name in families_for(model.target):
            self.menu.addAction(name.replace("_", " "), partial(self.set_family, name))
        for old in self.sliders:
            old.hide()
            old.deleteLater()
        self.sliders = []
        for index, (p, best) in enumerate(zip(parameters, model.optimum.values, strict=True)):
            low, high = p.around(best)
            slider = Slider(p.name, (low or high / 100, high), letters=6)
            slider.box.read = partial(self._read, index)
            slider.on_change(partial(self._set_value, index))
            self._slider_row.addWidget(slider, 1)
            self.sliders.append(slider)
        names = [p.name for p in parameters] or ["c"]
        for key, name in zip("01", [*names, ""], strict=False):
            self.views.buttons[key].setText(name)
        for key in ("1", "map"):
            self.views.buttons[key].setVisible(len(parameters) == 2)

    def _show_values(self, values: Values) -> None:
        self.landscape.mark(values)
        for slider, value in zip(self.sliders, values, strict=True):
            slider.display(value)

    def _rank(self) -> None:
        target = self.model.target
        if target is not self._ranked and self.model.thorough:
            self._ranked, self.ranking.room_for = target, len(families_for(target))
            self._show_ranking([])
            failed = self.scene.failed
            self.task.start(
                "Ranking",
                partial(_ranked, target),
                self._show_ranking,
                lambda e: failed.emit(str(e)),
            )
        self._show_ranking(self.entries, self._cancelled)

    def _show_ranking(self, entries: list[BestOfFamily], cancelled: bool = False) -> None:
        self.entries, self._cancelled = entries, cancelled
        families, current = [entry.family for entry in entries], self.model.members.family
        bars = [_bar(entry) for entry in entries]
        if cancelled:
            bars.append(Bar("the rest", "not tried: cancelled", None, "muted"))
        self.ranking.display(bars, families.index(current) if current in families else None)

    def leave(self) -> None:
        self.task.cancel()
        if self._cancelled:
            self._ranked = None

    def fit_heights(self) -> None:
        fit_together([self.stage], [self.envelope], self.model.span)
        self.stage.look_at(y=(0, 1.15 * self.stage.frame.y[1]))  # room for worse members

    def fit_histogram(self) -> None:
        self.histogram.fit_height()

    def refit(self) -> None:
        self.landscape.display(self.model, self._axes(), fresh=True)
        super().refit()

    def count(self, keep: bool) -> None:
        follow(self.stage, self.run, self.envelope, keep)
        drawn = partial(density_drawn, self.envelope), "┅ what the draws follow"
        self.histogram.actual = None if self.envelope._holds else drawn
        self.histogram.count(self.run, self.model.target, BINS)

    def show_figures(self) -> None:
        super().show_figures()
        self.cards.waits.next_frame()

    def held(self) -> dict[str, Any]:
        return {"family": self.model.members.family}

    def set_family(self, family: str) -> None:
        self.scene.change(family=family, values=())

    def set_view(self, view: str) -> None:
        if self._cancelled:  # asking for the ranking again starts it afresh
            self._ranked = None
        if view in ("map", "ranking"):
            self.scene.change(view=view)
        else:
            self.scene.change(view="curve", parameter=int(view))

    def set_values(self, values: Values) -> None:
        if not values:
            self.choose_best()
            return
        values = self.model.members.allowed(values)
        self.scene.slide(values=values)
        self._show_values(values)

    def _set_value(self, index: int, value: float) -> None:
        values = self.landscape.values
        self.set_values((*values[:index], value, *values[index + 1 :]))

    def _read(self, index: int, text: str) -> float:
        value, members = value_of(text), self.model.members
        low, high = (
            members.allowed([end] * len(self.sliders))[index] for end in (-math.inf, math.inf)
        )
        if not low <= value <= high:
            limits = f"from {formatting.figure(low, 3)} to {formatting.figure(high, 3)}"
            raise InputError(f"{members.parameters[index].name} must be {limits}, not {text}.")
        return value

    def _step(self, index: int, direction: int) -> None:
        if 0 <= index < len(self.sliders):
            low, high = self.sliders[index].span
            value = self.landscape.values[index] + direction * (high - low) / 40
            self._set_value(index, round(value, 2 - math.floor(math.log10(high - low))))

    def nudge(self, direction: int) -> None:
        """In the ranking, to the next family up or down the list."""
        if self._view() != "ranking":
            self._step(max(self._axes(), default=0), direction)
        elif self.entries:
            index = -1 if self.ranking.lit is None else self.ranking.lit
            self.set_family(self.entries[(index - direction) % len(self.entries)].family)

    def shift(self, direction: int) -> None:
        self._step(1 - max(self._axes(), default=0), direction)

    def choose_best(self) -> None:
        self.scene.change(values=())

    def next_part(self) -> None:
        views = [key for key, button in self.views.buttons.items() if not button.isHidden()]
        self.set_view(views[(views.index(self._view()) + 1) % len(views)])

    def type_proposal(self) -> None:
        self.menu.popup(self.beside.mapToGlobal(QPoint(0, self.family.height())))
