"""Build a ziggurat on any density, draw from it, and look inside each layer and the tail."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from explorer.model import ziggurat
from explorer.model.playback import Run, snapshot
from explorer.model.ziggurat import MODES, Counts, PlacedTail, ZigguratModel, ZigguratSetup
from explorer.scenes.base import Scene
from explorer.scenes.ziggurat.side import ZigguratSide
from explorer.scenes.ziggurat.stage import LayerStage, View
from explorer.scenes.ziggurat.wedge import WedgePlot
from explorer.widgets.actions import Action
from explorer.widgets.controls import (
    Button,
    Choice,
    CountSlider,
    Slider,
    Toggle,
    column,
    holding,
    label,
    row,
)
from explorer.widgets.curve_plot import CurvePlot, Series
from explorer.widgets.histogram import HistogramPlot
from explorer.widgets.saving import ask_and_save
from explorer.widgets.worker import Worker
from samplers.diagnostics import outline
from samplers.methods import MOST_LAYERS
from samplers.teaching import ziggurat_layers

_BINS = 70


class ZigguratScene(Scene):
    name = "ziggurat"
    slow_fields = ("target", "layers")
    setup: ZigguratSetup
    model: ZigguratModel

    def __init__(self) -> None:
        super().__init__(ZigguratSetup())
        self.cards = ZigguratSide()
        self._make_plots()
        self._make_controls()
        self._curves, self._tails, self._sweep = Worker(self), Worker(self), Worker(self)
        self.tail: PlacedTail | None = None
        self._guesses: list[float] = []
        self._solving = QTimer(self, interval=380)
        self._solving.timeout.connect(self._next_guess)
        self._moving = False
        self._swept: object = None
        self.zooms = holding(
            column(
                label("The selected wedge", "heading"),
                (self.wedge, 1),
                label("Against the number of layers", "heading"),
                (self.efficiency, 1),
            )
        )
        plots = column(
            (self.stage, 12),
            (self.tail_histogram, 12),
            (self.histogram, 6),
            (self.residual, 7),
            (self.tail_rate, 7),
        )
        choices = column(
            self.controls((self.layers, 1)),
            self.controls((self.r, 1), self.solve),
            None,
        )
        target = self.formula_box("target", "f", "target")
        self.lay_out(
            [
                self.controls(self.modes, None, self.mirror, self.log_height, self.examples),
                row((target, 1), (choices, 1), spacing=22),
                (row((plots, 5), (self.zooms, 2)), 1),
            ],
            self.cards.parts,
        )
        self._show_controls()

    def _make_plots(self) -> None:
        self.stage, self.wedge = LayerStage(self.clock), WedgePlot()
        self.histogram, self.tail_histogram = (
            HistogramPlot(),
            HistogramPlot("Histogram of the tail"),
        )
        self.histogram.title = "all draws"
        self.tail_histogram.title, self.tail_histogram.curve_name = (
            "draws from the tail",
            "f beyond r, normalised",
        )
        self.efficiency = CurvePlot("Acceptance against the number of layers", margin=56)
        self.efficiency.x_axis.word(lambda power: f"{2**power:.0f}", whole=True)
        self.residual = CurvePlot("The residual against r", draggable=True)
        self.tail_rate = CurvePlot("The tail's acceptance against r", draggable=True)
        for plot in (self.efficiency, self.tail_rate):
            plot.y_axis.word(lambda share: f"{share:.0%}" if share < 1.01 else "")
        for dragged in (self.stage.r_dragged, self.residual.dragged, self.tail_rate.dragged):
            dragged.connect(self.try_r)
        self.stage.clicked.connect(self._select_at)
        self.stage.moved.connect(self._on_move)

    def _make_controls(self) -> None:
        self.layers = CountSlider("layers", 2, MOST_LAYERS)
        self.layers.on_change(lambda count: self.set_layers(int(count)))
        self.modes = Choice({mode: mode.capitalize() for mode in MODES}, "Change the mode (V)")
        self.modes.chosen.connect(self.set_mode)
        self.mirror = Toggle("Mirror", partial(self.flip, "mirror"), "Show the mirror half (M)")
        self.log_height = Toggle(
            "Log height", partial(self.flip, "log_height"), "A log scale for heights (H)"
        )
        self.r = Slider("r", (1, 3), letters=8)
        self.r.spell = lambda r: f"{r:.8g}"
        self.r.on_change(self.try_r)
        self.solve = Button("Solve", self.start_solving, "Find r by bisection (S)", "primary")
        for widget in (self.r, self.solve):  # so that the plots stay put when they come and go
            policy = widget.sizePolicy()
            policy.setRetainSizeWhenHidden(True)
            widget.setSizePolicy(policy)
        self.cards.copy.clicked.connect(self.copy_table)
        self.cards.save.clicked.connect(self.save_table)

    def own_actions(self) -> list[Action]:
        return [
            Action("Type the target", "F", self.boxes["target"].start_typing),
            Action("More layers", "]", lambda: self.set_layers(self.setup.layers * 2)),
            Action("Fewer layers", "[", lambda: self.set_layers(self.setup.layers // 2)),
            Action("The layer above, or a larger r", "Up", lambda: self.walk(1)),
            Action("The layer below, or a smaller r", "Down", lambda: self.walk(-1)),
            Action(
                "Next mode", "V", lambda: self.set_mode(MODES[MODES.index(self.setup.mode) - 2])
            ),
            Action("Solve for r", "S", self.start_solving),
            Action("Mirror half", "M", partial(self.flip, "mirror")),
            Action("Log height", "H", partial(self.flip, "log_height")),
            Action("Copy the layer table", "C", self.copy_table),
            Action("Save the layer table…", "T", self.save_table),
        ]

    def prepare(self, setup: ZigguratSetup, thorough: bool) -> ZigguratModel:
        return ziggurat.prepare(setup)

    def enter(self, field: str, text: str) -> None:
        self.setup = replace(self.setup, r=None)
        super().enter(field, text)

    def show_readings(self) -> None:
        self.boxes["target"].show_reading(self.model.sampler.target)

    def show_model(self, fresh: bool) -> None:
        self._solving.stop()
        self._start(keep_place=not fresh)
        self._look(refit=fresh)
        self._show_mode(new_curves=True)
        if fresh:
            self.efficiency.display(())
        if self._swept is not (target := self.model.sampler.target) or fresh:
            self._swept = target
            self._sweep.submit(
                partial(ziggurat.efficiency, target), self._show_efficiency, self._refused
            )

    def show_setup(self, before: ZigguratSetup) -> None:
        now = self.setup
        restart = before.seed != now.seed or (before.mode == "tail") != (now.mode == "tail")
        if restart:
            self._start(keep_place=before.seed != now.seed)
        rescaled = (before.mirror, before.log_height) != (now.mirror, now.log_height)
        if restart or rescaled:
            self._look(refit=rescaled)
        elif before.selected != now.selected:
            self.wedge.show_row(self._layers_run, self.model, self.row)
        self._show_mode(new_curves=before.mode != now.mode)

    @property
    def row(self) -> int:
        return min(self.setup.selected, len(self.model.anatomy.outer) - 1)

    def _start(self, keep_place: bool) -> None:
        run = self._layers_run = self.start_run(self.model.run.rewound(), keep_place)
        self.tail = None
        self.summary = run.follow("summary", snapshot(self.model.summary))
        self.counts = run.follow("counts", Counts(self.model.sampler))

    def refit(self) -> None:
        if self.model:
            self._look(refit=True)
            self.touch()

    def _look(self, refit: bool, keep: bool = False) -> None:
        sampler, run = self.model.sampler, self._layers_run
        view = View(self.model, sampler._symmetric and not self.setup.mirror, self.setup.log_height)
        self._moving = True
        if refit or (not keep and view.loses_base(self.stage.frame)):
            self.stage.look_at(*view.ranges())
        low, high = self.stage.frame.x
        self.histogram.look_at((2 * sampler._mode - high, high) if view.folded else (low, high))
        self.stage.show_run(run, view, keep)
        self.histogram.count(run, sampler.target, _BINS)
        if refit:
            self.histogram.fit_height()
        self.wedge.show_row(run, self.model, self.row)
        self._moving = False

    def _on_move(self) -> None:
        if self.stage.view and not self._moving:
            self._look(refit=False, keep=True)
            self.touch()

    def _show_controls(self) -> None:
        setup, mode = self.setup, self.setup.mode
        shown: dict[Any, bool] = {self.stage: mode != "tail", self.r: mode != "draw"}
        shown |= dict.fromkeys((self.histogram, self.zooms), mode == "draw")
        shown |= dict.fromkeys((self.residual, self.solve), mode == "build")
        shown |= dict.fromkeys((self.tail_histogram, self.tail_rate), mode == "tail")
        for widget, visible in shown.items():
            widget.setVisible(visible)
        self.cards.show_mode(mode)
        self.transport.setVisible(mode != "build")
        self.modes.show_choice(mode)
        self.layers.display(setup.layers)
        self.mirror.setChecked(setup.mirror)
        self.log_height.setChecked(setup.log_height)
        self.stage.setup = setup

    def _show_mode(self, new_curves: bool) -> None:
        sampler, mode = self.model.sampler, self.setup.mode
        self._show_controls()
        self.mirror.setEnabled(sampler._symmetric)
        self.efficiency.mark(
            math.log2(sampler.layers), sampler.acceptance, self.model.anatomy.path_chances[0]
        )
        self.stage.trial = None
        if mode != "draw":
            if new_curves:
                self._request_curves()
            r = self.setup.r or (sampler.r if mode == "build" else min(sampler.r, self.r.span[1]))
            self.r.display(r)
            (self._show_trial if mode == "build" else self._request_tail)(r)
        self.stage.redraw()

    def _request_curves(self) -> None:
        sampler, building = self.model.sampler, self.setup.mode == "build"
        self.r.span = (ziggurat_layers.r_range if building else ziggurat_layers.tail_r_range)(
            sampler
        )
        self.residual.trail = []
        job = partial(
            ziggurat_layers.residuals if building else ziggurat_layers.tail_acceptances, sampler
        )
        self._curves.submit(
            job, self._show_residuals if building else self._show_tail_rate, self._refused
        )

    def _height_unit(self) -> float:
        return math.exp(self.model.sampler._halves[0].log_peak - self.model.anatomy.log_unit)

    def _show_residuals(self, curve: tuple[Any, Any]) -> None:
        r, residual = curve[0], curve[1] * self._height_unit()
        reach = 1.3 * (residual.max() if residual.max() > 0 else -residual.min())
        self.residual.display(
            [Series("residual: the top layer's area − v", "envelope", r, residual)],
            (r[0], r[-1]),
            (-1.5 * reach, reach),
        )

    def _show_tail_rate(self, curve: tuple[Any, Any]) -> None:
        self.tail_rate.display(
            [Series("acceptance against r", "accepted", *curve)], (0, curve[0][-1]), (0, 1.1)
        )

    def _show_efficiency(self, curves: Any) -> None:
        x = np.log2(curves[0])
        series = [
            Series("accepted", "target", x, curves[1]),
            Series("fast path", "accepted", x, curves[2], dashed=True),
        ]
        self.efficiency.display(series, (0.6, 12.4), (0.0, 1.2))

    def _show_trial(self, r: float) -> None:
        sampler = self.model.sampler
        stack = (
            sampler._stacks[0]
            if r == sampler.r
            else sampler._halves[0].stack_at(r, sampler.layers, sampler.layers <= 512)
        )
        self.stage.trial = stack
        self.cards.show_trial(self.model, stack)
        self.residual.mark(r, stack.residual * self._height_unit())

    def _request_tail(self, r: float) -> None:
        job = partial(ziggurat.prepare_tail, self.model.sampler, r, self.setup.seed)
        self._tails.submit(job, self._show_tail, self._refused, interrupt=False)

    def _show_tail(self, made: tuple[PlacedTail, Run, Any]) -> None:
        if self.setup.mode != "tail":
            return
        first, (self.tail, run, summary) = self.tail is None, made
        run = self.start_run(run, keep_place=True)
        self.tail_summary = run.follow("summary", summary)
        low, high = outline.padded(outline.bulk(self.tail.target))
        seen = self.tail_histogram.frame.x
        if moved := first or low < seen[0] or low > (seen[0] + seen[1]) / 2:
            self.tail_histogram.look_at((low - (high - low) / 4, high))
        self.tail_histogram.count(run, self.tail.target, _BINS)
        if moved:
            self.tail_histogram.fit_height()
        self.tail_rate.mark(self.tail.tail.r, self.tail.tail.acceptance)
        self.touch()

    def tick(self, seconds: float) -> None:
        super().tick(0.0 if self.setup.mode == "build" else seconds)

    def show_frame(self) -> None:
        for plot in (self.stage, self.histogram, self.tail_histogram):
            plot.next_frame()

    def show_figures(self) -> None:
        if self.tail:
            self.cards.show_tail(self.model, self.tail, self.tail_summary.tally)
            return
        table = self.counts.tally.table
        self.cards.show_attempt(self.model, self._layers_run, self.clock)
        self.cards.show_paths(self.model, table, self.summary.tally)
        self.cards.show_layer(self.model, self.row, table)
        self.wedge.next_frame()

    def flip(self, field: str) -> None:
        self.change(**{field: not getattr(self.setup, field)})

    def set_layers(self, count: int) -> None:
        self.slide(layers=min(max(count, 2), MOST_LAYERS), r=None, settle=False)
        self.layers.display(self.setup.layers)

    def set_mode(self, mode: str) -> None:
        """Build mode opens on a wrong guess, so that there is something to solve."""
        self._solving.stop()
        guess = None
        if mode == "build" and self.model:
            widest = ziggurat_layers.r_range(self.model.sampler)[1]
            guess = float(f"{0.7 * self.model.sampler.r + 0.3 * widest:.3g}")
            guess = min(guess, self.model.sampler._halves[0].length)
        self.change(mode=mode, r=guess)

    def try_r(self, r: float) -> None:
        self._solving.stop()
        self.residual.trail = []
        self.change(r=min(max(r, self.r.span[0]), self.r.span[1]))

    def walk(self, step: int) -> None:
        if not self.model:
            return
        if self.setup.mode == "draw":
            self.change(selected=(self.row + step) % len(self.model.anatomy.outer))
        else:
            self.try_r(
                (self.setup.r or self.model.sampler.r)
                + step * (self.r.span[1] - self.r.span[0]) / 50
            )

    def _select_at(self, x: float, y: float) -> None:
        if (
            self.model
            and self.setup.mode == "draw"
            and (found := self.stage.row_at(x, y)) is not None
        ):
            self.change(selected=found)

    def start_solving(self) -> None:
        if not self.model:
            return
        if self.setup.mode != "build" or self.setup.r is None:
            self.set_mode("build")
        self._guesses = ziggurat_layers.bisections(
            self.model.sampler, self.setup.r or self.model.sampler.r
        )
        self.residual.trail = []
        self._solving.start()

    def _next_guess(self) -> None:
        if trial := self.stage.trial:
            self.residual.trail.append((trial.r, trial.residual * self._height_unit()))
        guess = self._guesses.pop(0)
        self.change(r=guess if self._guesses else None)
        if not self._guesses:
            self._solving.stop()

    def copy_table(self) -> None:
        if self.model:
            QApplication.clipboard().setText(
                ziggurat.layer_table(self.model, self.counts.tally.table, "\t")
            )

    def save_table(self) -> None:
        if self.model:
            table = ziggurat.layer_table(self.model, self.counts.tally.table, ",")
            ask_and_save(self, "layers.csv", "CSV (*.csv)", table.encode(), self.failed.emit)
