"""Put runs side by side, and test each against its target."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import ClassVar

import numpy as np

from explorer.model import compare
from explorer.model.compare import REPEATS, CompareModel, CompareSetup, Pin, Result
from explorer.model.focus import VERDICT
from explorer.model.setups import Number
from explorer.model.tables import Table, table_of
from explorer.pictures.compare import Comparison, p_values
from explorer.pictures.picture import Picture
from explorer.pictures.series import notice
from explorer.scenes.compare.table import RunTable
from explorer.scenes.log_axis import LogAxis
from explorer.scenes.page import Page, Parts
from explorer.scenes.scene import Scene
from explorer.widgets.cards import Card, TextCard
from explorer.widgets.controls import Controls, column, label, row
from explorer.widgets.data_box import DataBox
from explorer.widgets.hiding import Statement
from explorer.widgets.panels import Figures
from explorer.widgets.plot import Plot
from explorer.widgets.task import Task
from explorer.widgets.worker import Worker
from samplers import InputError
from samplers.numbers import Array

_OWN = "your own draws"
_NOTHING = notice("Nothing is pinned.\nPress K in any scene, or M here to run every method.")


class PanelsPage(Page[CompareSetup, CompareModel]):
    title = "Side by side"
    quick = ("bins", "log_scale", "selected", "log_x")
    key_figures = ("mean", "variance")
    plays, shows_x = False, True
    prepare = staticmethod(compare.prepare)
    how_to_read: ClassVar[str] = (
        "A residual is a bin's count minus its expected count, in standard deviations. About 19 "
        "in 20 fall inside the band. A ring marks one that is off the scale."
    )

    def pictures(self, comparison: Comparison) -> Sequence[Picture]:
        return comparison.side_by_side()

    def build(self) -> Parts:
        bind = self.bind
        self.stage, self.residuals = (
            Plot("The draws of each run"),
            Plot("Departures from what is expected"),
        )
        self.table, self.task, self._search = RunTable(), Task(), Worker(self)
        self.table.chosen.connect(lambda index: self.scene.change(selected=index))
        bind.pair(
            ("Select the run below", "Select the run above"), "Down Up", self.with_model(self._walk)
        )
        bind.action(f"Repeat {REPEATS} times", "P", lambda: self.scene.change(mode="repeats"))
        seed = label("seed", "muted"), bind.box(Number("The seed", "seed"), 4)
        self.log_x = LogAxis(bind)
        choices = column(
            Controls((bind.count("draws", "Right Left", 10), 1), *seed),
            Controls(
                (bind.count("bins"), 1),
                bind.toggle("log_scale", "Log height", "Make the tails visible", "H"),
                self.log_x.toggle,
            ),
            None,
        )
        self.chosen, self.finding = label(role="heading", wrap=True), Statement(VERDICT)
        self.exact = Figures("The selected run", ("drawn", "exact"), split=0.3)
        self.every = bind.button(
            "Every method", "Run every method that fits", "M", self._run_every_method
        )
        self.remove = bind.button(
            "Remove", "Remove the selected run", "Del Backspace", self._remove
        )
        self.data = DataBox()
        self.data.loaded.connect(self._pin_draws)
        bind.action("Test your own draws…", "O", self._ask_for_draws)
        finding = Card(self.chosen, self.finding, self.exact, name="the finding")
        finding.must_read = self.finding
        plots = row((self.stage, 3), (self.residuals, 2))
        return Parts(
            [None, (self.task, 2), self.every, self.remove],
            [row((bind.target(), 1), (choices, 1), spacing=22), (plots, 1), self.table],
            [
                finding,
                TextCard(self.how_to_read, name="how to read it"),
                Controls(Card(self.data, title="Test your own draws against f", name=_OWN)),
                None,
            ],
            details={"departures": self.residuals},
            optional={"the table of runs": self.table},
        )

    @property
    def _selected(self) -> int:
        return min(self.setup.selected, len(self.model.results) - 1)

    @property
    def result(self) -> Result | None:
        return self.model.results[self._selected] if self.made_from and self.model.results else None

    def draw(self, fit: bool) -> None:
        setup, result = self.setup, self.result
        self.log_x.follow(self.model.decades if self.shows_x else None, setup.log_x)
        comparison = Comparison(
            self.model, setup.bins, setup.log_scale, self._selected, self.log_x.span
        )
        pictures = self.pictures(comparison) if result else [_NOTHING]
        self.focusing.set_present(self.residuals, len(pictures) > 1)
        for plot, picture in zip((self.stage, self.residuals), pictures, strict=False):
            plot.display(picture, fit=True)
        self.table.display(self.model.results, self._selected)
        self.remove.setEnabled(result is not None)
        self.chosen.setText(result.name[:120] if result else "Nothing is pinned")
        self.finding.setText(
            compare.finding(result) if result else "Press K in any scene to pin its run."
        )
        self.exact.display(
            compare.moment_figures(result.sample) if result and result.sample else []
        )
        self.focusing.show_key_figures()

    def exported(self, trace: bool) -> Table:
        if trace or self.result is None or self.result.sample is None:
            raise InputError("Here only the selected run's draws can be saved, and no trace.")
        return table_of(self.result.sample.drawn)

    def open_data(self, path: Path) -> None:
        self._open_own()
        self.data.open_file(path)

    def _ask_for_draws(self) -> None:
        self._open_own()
        self.data.ask_for_file()

    def _open_own(self) -> None:
        """The box there may ask for a column, or say what is wrong with the file."""
        if not (focus := self.focusing.focus).shows_detail(_OWN):
            self.scene.focus_on(focus.with_shown(_OWN, True, is_detail=True))

    def _walk(self, way: int) -> None:
        self.scene.change(selected=(self._selected + way) % max(len(self.model.results), 1))

    def _remove(self) -> None:
        pins, index = self.setup.pins, min(self.setup.selected, len(self.setup.pins) - 1)
        self.scene.change(pins=pins[:index] + pins[index + 1 :])

    def _run_every_method(self) -> None:
        job = partial(compare.fitting_methods, self.setup)
        self._search.submit(job, lambda setup: self.scene.change(pins=setup.pins), self.report)

    def _pin_draws(self, values: Array, name: str) -> None:
        """Draws from the same source take the place of the earlier ones."""
        others = tuple(pin for pin in self.setup.pins if not (pin.draws and pin.name == name))
        try:
            if len(values):
                pin = Pin(name=name, draws=tuple(values.tolist()))
                self.scene.change(**vars(compare.with_pin(replace(self.setup, pins=others), pin)))
        except InputError as error:
            self.report(error)


class OverlayPage(PanelsPage):
    title = "Overlaid"

    def pictures(self, comparison: Comparison) -> Sequence[Picture]:
        return comparison.overlaid()


class EcdfPage(PanelsPage):
    title = "ECDF"
    how_to_read = "A correct sampler's whole curve stays inside the band at least 19 times in 20."

    def pictures(self, comparison: Comparison) -> Sequence[Picture]:
        return comparison.cumulative()


class QuantilesPage(PanelsPage):
    title = "Q-Q"
    how_to_read = "A bend away from the line shows a wrong shape. The ends always scatter most."

    def pictures(self, comparison: Comparison) -> Sequence[Picture]:
        return comparison.quantiles()


class RepeatsPage(PanelsPage):
    title = f"Repeat {REPEATS} times"
    how_to_read = (
        "Each repeat draws afresh and gives one p-value. They lie flat for a right sampler, "
        "and pile up at zero for a wrong one."
    )
    shows_x = False
    _repeated: CompareModel | None = None

    def pictures(self, comparison: Comparison) -> Sequence[Picture]:
        if self._repeated is not self.model:
            self._repeated, self.p_values = self.model, np.empty((len(self.model.results), 0))
            job = partial(compare.repeats, self.model, self.setup.seed)
            self.task.start("Repeating", job, self._take, self.report)
        return [p_values(self.model.results, self.p_values)]

    def _take(self, table: Array) -> None:
        self.p_values = table
        self.stage.display(p_values(self.model.results, table))

    def leave(self) -> None:
        self.task.cancel()


class CompareScene(Scene[CompareSetup, CompareModel]):
    name = "compare"
    pages = {
        "panels": PanelsPage,
        "overlay": OverlayPage,
        "ecdf": EcdfPage,
        "qq": QuantilesPage,
        "repeats": RepeatsPage,
    }
