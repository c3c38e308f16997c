"""Put runs side by side, and test each against its target."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from explorer.model import compare, formatting
from explorer.model.compare import (
    MODES,
    MOST_BINS,
    MOST_DRAWS,
    REPEATS,
    CompareModel,
    CompareSetup,
    Entry,
    Pin,
)
from explorer.model.tables import Table, table_of
from explorer.scenes.base import Scene
from explorer.scenes.compare.plots import DrawsPlot, Picture, ResidualPlot
from explorer.scenes.compare.table import RunTable
from explorer.widgets.actions import Action
from explorer.widgets.controls import (
    Button,
    Choice,
    CountSlider,
    NumberBox,
    Toggle,
    column,
    holding,
    label,
    row,
    whole_between,
)
from explorer.widgets.data_box import DataBox
from explorer.widgets.panels import Card, Figures
from explorer.widgets.task import Task
from explorer.widgets.worker import Worker
from samplers import InputError
from samplers.numbers import Array

_TITLES = ("Side by side", "Overlaid", "ECDF", "Q-Q", f"Repeat {REPEATS} times")
_RESIDUALS = (
    "A residual is a bin's count minus its expected count, in standard deviations. About 19 in "
    "20 fall inside the band. A ring marks one that is off the scale."
)
_READING = {
    "panels": _RESIDUALS,
    "overlay": _RESIDUALS,
    "ecdf": "A correct sampler's whole curve stays inside the band at least 19 times in 20.",
    "qq": "A bend away from the line shows a wrong shape. The ends always scatter most.",
    "repeats": (
        "Each repeat draws afresh and gives one p-value. They lie flat for a right sampler, "
        "and pile up at zero for a wrong one."
    ),
}
_HEADINGS = {"ecdf": "ECDF − F", "qq": "Q-Q plot", "repeats": "Histograms of the p-values"}


class CompareScene(Scene):
    name = "compare"
    slow_fields = ("target", "pins", "draws", "seed")
    setup: CompareSetup
    model: CompareModel

    def __init__(self) -> None:
        super().__init__(CompareSetup())
        self.stage, self.residuals, self.table = DrawsPlot(), ResidualPlot(), RunTable()
        self.table.chosen.connect(lambda index: self.change(selected=index))
        self.task, self._search = Task(), Worker(self)
        self._repeated: CompareModel | None = None
        self._make_controls()
        self.heading, self.residual_heading = label(role="heading"), label(role="heading")
        self.right = holding(column(self.residual_heading, (self.residuals, 1), spacing=0))
        choices = column(
            self.controls((self.draws, 1), label("seed", "muted"), self.seed),
            self.controls((self.bins, 1), self.log_scale),
            None,
        )
        middle: list[Any] = [
            self.controls(self.modes, None, self.examples),
            row((self.formula_box("target", "f", "target"), 1), (choices, 1), spacing=22),
            (row((column(self.heading, (self.stage, 1), spacing=0), 3), (self.right, 2)), 1),
            self.task,
            self.table,
        ]
        self.lay_out(middle, self._make_cards())
        self.transport.hide()

    def _make_controls(self) -> None:
        self.modes = Choice(dict(zip(MODES, _TITLES, strict=True)), "Change the view (V)")
        self.modes.chosen.connect(lambda mode: self.change(mode=mode))
        self.draws = CountSlider("draws", 50, MOST_DRAWS)
        self.draws.on_change(self.set_draws)
        self.bins = CountSlider("bins", 2, MOST_BINS)
        self.bins.on_change(self.set_bins)
        self.seed = NumberBox("Seed of the comparison", 4, whole_between("The seed", 0, 2**53))
        self.seed.entered.connect(lambda seed: self.change(seed=int(seed)))
        self.log_scale = Toggle("Log scale", self.toggle_log, "Make the tails visible (H)")

    def _make_cards(self) -> list[Any]:
        self.chosen, self.finding = label(role="heading", wrap=True), label(wrap=True)
        self.exact = Figures("The selected run", ("drawn", "exact"), split=0.3)
        self.reading = label(role="muted", wrap=True)
        self.every = Button("Every method", self.run_every_method, "Run all that fit f (M)")
        self.remove = Button("Remove", self.remove_selected, "Remove the selected run (Delete)")
        self.data = DataBox()
        self.data.loaded.connect(self._pin_draws)
        own = column(label("Test your own draws against f", "heading"), self.data)
        return [
            Card(
                self.chosen, self.finding, self.exact, self.controls(self.every, self.remove, None)
            ),
            Card(self.reading),
            self.controls(Card(own)),
            None,
        ]

    def playback_actions(self) -> list[Action]:
        return [action for action in super().playback_actions() if action.keys == "N"]

    def own_actions(self) -> list[Action]:
        return [
            Action("Type the target", "F", self.boxes["target"].start_typing),
            Action("Run every method that fits", "M", self.run_every_method),
            Action("Test your own draws…", "O", self.data.ask_for_file),
            Action("Select the run above", "Up", lambda: self.walk(-1)),
            Action("Select the run below", "Down", lambda: self.walk(1)),
            Action("Remove the selected run", "Del", self.remove_selected),
            Action("Next view", "V", self.next_mode),
            Action(f"Repeat {REPEATS} times", "P", lambda: self.change(mode="repeats")),
            Action("Log scale", "H", self.toggle_log),
            Action("More draws", "Right", lambda: self.set_draws(self.setup.draws * 10)),
            Action("Fewer draws", "Left", lambda: self.set_draws(self.setup.draws // 10)),
            Action("More bins", "]", lambda: self.set_bins(self.setup.bins * 3 // 2)),
            Action("Fewer bins", "[", lambda: self.set_bins(self.setup.bins * 2 // 3)),
        ]

    def prepare(self, setup: CompareSetup, thorough: bool) -> CompareModel:
        return compare.prepare(setup)

    def show_readings(self) -> None:
        self.boxes["target"].show_reading(self.model.target)

    def show_model(self, fresh: bool) -> None:
        self.refit()

    def show_setup(self, before: CompareSetup) -> None:
        self.refit()

    @property
    def selected(self) -> int:
        return min(self.setup.selected, len(self.model.entries) - 1)

    def refit(self) -> None:
        if not self.model:
            return
        mode = self.setup.mode
        picture = Picture(self.model, replace(self.setup, selected=self.selected))
        self._show_controls()
        self.right.setVisible(mode not in ("qq", "repeats"))
        histograms = "Histograms" + ", log scale" * self.setup.log_scale
        self.heading.setText("ECDF" if mode == "ecdf" else _HEADINGS.get(mode, histograms))
        self.residual_heading.setText(_HEADINGS.get(mode, "Residuals, 95% band"))
        self.reading.setText(_READING[mode])
        self._repeat_if_shown()
        self.stage.display(picture)
        self.residuals.display(picture)
        self.table.display(self.model.entries, self.selected)
        self._show_finding(self.model.entries[self.selected] if self.model.entries else None)

    def _show_controls(self) -> None:
        self.modes.show_choice(self.setup.mode)
        self.draws.display(self.setup.draws)
        self.draws.box.display(str(self.setup.draws))
        self.bins.display(self.setup.bins)
        self.seed.display(str(self.setup.seed))
        self.log_scale.setChecked(self.setup.log_scale)
        self.remove.setEnabled(bool(self.setup.pins))

    def _show_finding(self, entry: Entry | None) -> None:
        self.chosen.setText(entry.name[:120] if entry else "Nothing is pinned")
        caveat = getattr(entry and entry.sampler, "_caveat", "")
        text = compare.finding(entry) if entry else "Press K in any scene to pin its run."
        self.finding.setText(f"{text} {caveat}".strip())
        self.exact.setVisible(bool(entry and entry.sample))
        if entry and entry.sample:
            drawn, target = entry.sample.moments, entry.sample.target
            means = (
                formatting.located(m, drawn.variance**0.5) for m in (drawn.mean, target.mean())
            )
            variances = map(formatting.figure, (drawn.variance, target.var()))
            self.exact.display([("mean", *means), ("variance", *variances)])

    def _repeat_if_shown(self) -> None:
        wanted = self.model if self.setup.mode == "repeats" else None
        if wanted is not self._repeated:
            self.task.cancel()
            self._repeated = wanted
            self.stage.p_values = self.stage.p_values[:0]
            if wanted:
                job = partial(compare.repeats, wanted, self.setup.seed)
                self.task.start("Repeating", job, self._show_p_values, self._refused)

    def _show_p_values(self, table: Array) -> None:
        self.stage.p_values = table
        self.stage.redraw()

    def exported(self, trace: bool) -> Table:
        entry = self.model.entries[self.selected] if self.model and self.model.entries else None
        if trace or entry is None or entry.sample is None:
            raise InputError("Here only the selected run's draws can be saved, and no trace.")
        return table_of(entry.sample.drawn)

    def next_mode(self) -> None:
        self.change(mode=MODES[(MODES.index(self.setup.mode) + 1) % len(MODES)])

    def set_draws(self, draws: float) -> None:
        self.slide(draws=int(min(max(draws, 50), MOST_DRAWS)), settle=False)
        self._show_controls()

    def set_bins(self, bins: float) -> None:
        self.change(bins=int(min(max(bins, 2), MOST_BINS)))

    def toggle_log(self) -> None:
        self.change(log_scale=not self.setup.log_scale)

    def walk(self, step: int) -> None:
        if self.model and self.model.entries:
            self.change(selected=(self.selected + step) % len(self.model.entries))

    def remove_selected(self) -> None:
        pins, index = self.setup.pins, min(self.setup.selected, len(self.setup.pins) - 1)
        self.change(pins=pins[:index] + pins[index + 1 :])

    def run_every_method(self) -> None:
        job = partial(compare.fitting_methods, self.setup)
        self._search.submit(job, lambda setup: self.change(pins=setup.pins), self._refused)

    def open_data(self, path: Path) -> None:
        self.data.open_file(path)

    def _pin_draws(self, values: Array, name: str) -> None:
        """Draws from the same source take the place of the earlier ones."""
        others = tuple(pin for pin in self.setup.pins if not (pin.draws and pin.name == name))
        try:
            if len(values):
                pin = Pin(name=name, draws=tuple(values.tolist()))
                self.load(compare.with_pin(replace(self.setup, pins=others), pin))
        except InputError as error:
            self.failed.emit(error.message)
