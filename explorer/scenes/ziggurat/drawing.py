"""Draws from the layers, with any one of them under the magnifier."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QApplication

from explorer.model import ziggurat
from explorer.model.exercises import Exercise
from explorer.model.ziggurat import DrawModel, ZigguratSetup
from explorer.model.ziggurat_figures import (
    counts_of,
    drawing_algorithm,
    layer_figures,
    layer_table,
    path_figures,
    row_on_show,
)
from explorer.pictures.series import WORKING
from explorer.pictures.ziggurat.building import against_the_number_of_layers
from explorer.pictures.ziggurat.drawing import all_draws, layers_with_draws, row_at
from explorer.pictures.ziggurat.stage import KINDS, Stage
from explorer.scenes.page import Page, Parts
from explorer.scenes.ziggurat.controls import heading
from explorer.widgets.cards import AttemptCard, FiguresCard, PlotCard
from explorer.widgets.controls import Controls
from explorer.widgets.later import Later
from explorer.widgets.plot import Plot, share_x
from explorer.widgets.saving import ask_and_save
from samplers.methods import PATHS
from samplers.numbers import Array


class DrawPage(Page[ZigguratSetup, DrawModel]):
    title = "Draw"
    quick = ("mirror", "log_height", "spread", "selected", "r", "built")
    step_seconds = 5.0
    key_figures = ("core", "wedge rejected", "tail")
    prepare = staticmethod(ziggurat.prepare_draws)
    shown: Stage | None = None

    def build(self) -> Parts:
        bind, with_model = self.bind, self.with_model
        self.stage = Plot("The layers of the ziggurat", zoomable=True)
        self.histogram = Plot("Histogram of the draws", zoomable=True)
        share_x(self.stage, self.histogram)
        self.stage.clicked.connect(with_model(self._select_at))
        bind.pair(("The layer above", "The layer below"), "Up Down", with_model(self._walk))
        self.mirror = bind.toggle("mirror", "Both halves", "Show both halves, or fold them", "M")
        self.copy = bind.button("Copy table", "Copy the layer table", "C", with_model(self._copy))
        self.save = bind.button("Save table…", "Save the layer table…", "T", with_model(self._save))
        self.attempt, self.paths = AttemptCard(), FiguresCard("Paths", split=0.44)
        self.paths.figures.colours = {
            path: kind[1] for path, kind in zip(PATHS, KINDS, strict=True)
        }
        self.layer = FiguresCard(
            "The layer on show", (), 0.3, below=[Controls(self.copy, self.save)]
        )
        self.efficiency = PlotCard("Acceptance against the number of layers")
        self._curves: Later[tuple[Array, Array, Array]] = Later(self, self._draw_efficiency)
        return Parts(
            [
                None,
                self.mirror,
                bind.toggle("log_height", "Log height", "A log scale for heights", "H"),
                bind.toggle("spread", "Even layers", "Draw every layer equally thick", "S"),
            ],
            [heading(bind), (self.stage, 14), (self.histogram, 5)],
            [self.attempt, self.paths, self.layer, (self.efficiency, 1)],
            optional={"histogram": self.histogram},
        )

    def exercise(self) -> Exercise | None:
        return Exercise(self.model.layers.sampler)

    def draw(self, fit: bool) -> None:
        run, layers, setup = self.model.run, self.model.layers, self.setup
        is_half = layers.is_symmetric and not setup.mirror
        old, stage = (
            self.shown,
            Stage(
                layers,
                is_half,
                "spread" if setup.spread else "log" if setup.log_height else "plain",
            ),
        )
        self.shown = stage
        self.play(run, fit)
        fit |= old is None or (old.is_half, old.scale) != (stage.is_half, stage.scale)
        self.stage.display(layers_with_draws(run, stage, setup.selected), fit)
        self.histogram.display(all_draws(self.model, stage), fit)
        self.mirror.setEnabled(layers.is_symmetric)
        self.attempt.follow(run, drawing_algorithm(layers))
        self.paths.summarise(run, layers.sampler.target, partial(path_figures, run, layers))
        self.layer.follow(partial(layer_figures, run, layers, setup.selected))
        self._draw_efficiency()

    def _draw_efficiency(self) -> None:
        target = self.model.layers.sampler.target
        curves = self._curves.get(target, partial(ziggurat.efficiency, target))
        picture = against_the_number_of_layers(curves, self.model.layers) if curves else WORKING
        self.efficiency.plot.display(picture, fit=True)

    def _select(self, row: int) -> None:
        """The hand takes the magnifier from the last attempt."""
        self.scene.player.clock.inspecting = False
        self.scene.change(selected=row % len(self.model.layers))

    def _select_at(self, x: float, y: float) -> None:
        if self.shown and (row := row_at(self.shown, x, y)) is not None:
            self._select(row)

    def _walk(self, way: int) -> None:
        self._select(row_on_show(self.model.run, self.model.layers, self.setup.selected) + way)

    def _table(self, separator: str) -> str:
        return layer_table(
            self.model.layers, counts_of(self.model.run, self.model.layers), separator
        )

    def _copy(self) -> None:
        QApplication.clipboard().setText(self._table("\t"))

    def _save(self) -> None:
        ask_and_save(
            self,
            "layers.csv",
            "CSV (*.csv)",
            self._table(",").encode(),
            self.report,
        )
