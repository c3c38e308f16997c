"""What the pages of steps and of tangents share: a squeeze, and targets that they must refuse."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from explorer.model import formatting
from explorer.model.envelope_runs import Evaluations
from explorer.model.playback import snapshot
from explorer.scenes.base import Scene, summary_rows
from explorer.scenes.envelopes.page import BINS, Page
from explorer.scenes.envelopes.side import EnvelopesSide
from explorer.scenes.envelopes.squeeze_stage import SqueezeStage
from explorer.widgets.histogram import HistogramPlot


class SqueezedPage(Page):
    def __init__(
        self, scene: Scene, cards: EnvelopesSide, stages: Sequence[SqueezeStage], name: str
    ) -> None:
        super().__init__(scene, cards)
        self.stages, self.squeezed = stages, True
        self.histogram = HistogramPlot(f"Histogram of the draws under the {name}")
        self.link(*stages, self.histogram)

    def follow_run(self, lines: Sequence[str], last: QWidget) -> bool:
        """False, with the reason on show, if the target was refused."""
        model = self.model
        self.histogram.setVisible(model.run is not None)
        self.cards.use(lines, last if model.run else None)
        if model.run is None:
            self.cards.show_verdict(None, model.refusal.message)
            self.show_pieces(None)
            return False
        self.summary = model.run.follow("summary", snapshot(model.summary))
        self.evaluations = model.run.follow("evaluations", Evaluations())
        return True

    def show_pieces(self, pieces: Any) -> None:
        for stage in self.stages:
            stage.show_pieces(pieces)

    def fit_histogram(self) -> None:
        if self.model.run:
            self.histogram.fit_height()

    def count(self, keep: bool) -> None:
        model = self.model
        for stage in self.stages:
            stage.show_run(model.target, model.run, self.squeezed, keep)
        if model.run:
            self.histogram.count(model.run, model.target, BINS)

    def show_counts(self, pieces: Any, log_acceptance: float) -> None:
        summary, needed = self.summary.tally, self.evaluations.tally.count
        accepted = formatting.share_of(summary.moments.count, summary.attempts)
        rows = [
            ("accepted", formatting.percent(accepted), formatting.percent(math.exp(log_acceptance)))
        ]
        if self.squeezed:
            saved = formatting.share_of(summary.attempts - needed, summary.attempts)
            exact = math.exp(pieces.log_floor_area - pieces.log_area)
            rows.append(("without f", formatting.percent(saved), formatting.percent(exact)))
            rows.append(("calls saved", f"{summary.attempts - needed:,}", ""))
        self.cards.figures.display(
            [*rows, ("calls of f", f"{needed:,}", ""), *summary_rows(summary)]
        )
