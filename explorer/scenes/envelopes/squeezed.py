"""What the pages of steps and of tangents share; and the page of tangents, which is little more."""

from __future__ import annotations

from explorer.model import envelopes
from explorer.model.envelope_runs import Evaluations, squeeze_algorithm
from explorer.model.envelopes import AdaptiveModel, EnvelopesSetup, Refused, StepsModel
from explorer.model.inputs import FieldError
from explorer.model.tallies import Figure, Summary
from explorer.pictures.envelopes.squeeze import refused, tightening, under_tangents
from explorer.pictures.histogram import histogram
from explorer.scenes.page import M, Page, Parts
from explorer.widgets.cards import AttemptCard, Card, FiguresCard, PlotCard, VerdictCard
from explorer.widgets.controls import Button, Controls, Part, column, holding, label, row
from explorer.widgets.plot import Plot, share_x
from samplers import InputError
from samplers.envelopes import Hull, Verdict
from samplers.teaching import Pieces, verdict_on_hull

_IDEA = (
    "Where log f is concave, its tangents lie above it and its chords below. "
    "Each point that needs f adds a tangent, so rejections die out."
)


class SqueezedPage(Page[EnvelopesSetup, M | Refused]):
    key_figures = ("accepted", "without f", "calls of f", "χ² fit to f")

    def build_cards(
        self, name: str, chart: PlotCard, *stages: Plot, fix: Button | None = None
    ) -> list[Part]:
        self.histogram = Plot(f"Histogram of the draws under the {name}", zoomable=True)
        share_x(*stages, self.histogram)
        self.attempt, self.verdict = AttemptCard(), VerdictCard(fix)
        self.figures, self.chart = FiguresCard(split=0.36), chart
        self.reason = label(role="fault", wrap=True)
        self._refusal = Card(self.reason, name="the refusal")
        self._refusal.must_read = self.reason
        self._refusal.hide()
        return [self._refusal, self.attempt, self.verdict, self.figures, (self.chart, 1)]

    def objection(self) -> FieldError | None:
        fault = FieldError("target", InputError("This mode cannot take this target."))
        return fault if isinstance(self.model, Refused) else None

    def show_refusal(self, model: Refused | None) -> None:
        self.focusing.set_present(self.histogram, not model)
        for part in (self.attempt, self.verdict, self.figures, self.chart):
            part.setVisible(not model)
        self._refusal.setVisible(bool(model))
        if model:
            self.play(None, fit=True)
            self.reason.setText(model.error.message)

    def follow(
        self, model: StepsModel | AdaptiveModel, pieces: Pieces, verdict: Verdict, squeezed: bool
    ) -> None:
        def rows(summary: Summary) -> list[Figure]:
            calls = model.run.tally("evaluations", Evaluations)
            squeeze = pieces if squeezed else None
            return [*calls.figures(verdict.log_acceptance, squeeze), *summary.fit_figures()]

        self.attempt.follow(model.run, squeeze_algorithm(model.run, pieces, squeezed, model.span))
        self.figures.summarise(model.run, model.target, rows)


class AdaptivePage(SqueezedPage[AdaptiveModel]):
    title = "Adaptive"
    speed = 2.0
    prepare = staticmethod(envelopes.adaptive)

    def build(self) -> Parts:
        self.logs = Plot("Tangents and chords of log f", zoomable=True)
        self.plain = Plot("Points under the adaptive envelope", zoomable=True)
        self.hull: Hull | None = None
        """The one that the next attempt is made under."""
        chart = PlotCard("Acceptance against the number of tangents", "the tightening")
        cards = self.build_cards("tangents", chart, self.logs, self.plain)
        idea = column(Controls((label(_IDEA, "muted", wrap=True), 1)), None)
        top = row((self.bind.target(), 1), (idea, 1), spacing=22)
        right = holding(column((self.plain, 3), (self.histogram, 2)))
        plots = row((self.logs, 1), (right, 1), spacing=22)
        return Parts(
            [None],
            [top, (plots, 1)],
            cards,
            {"the plain scale": right},
            {"histogram": self.histogram},
        )

    def draw(self, fit: bool) -> None:
        model, fit = self.model, fit or self.hull is None
        if isinstance(model, Refused):
            self.hull = None
            self.show_refusal(model)
            self.logs.display(refused(model, logarithmic=True), fit)
            self.plain.display(refused(model), fit)
            return
        self.show_refusal(None)
        self.play(model.run, fit)
        self.verdict.display(verdict_on_hull(model.target, model.run.hulls[0]))
        self.histogram.display(histogram(model.run, model.target, model.span), fit)
        self._show_hull(model, fit)

    def show_frame(self) -> None:
        if (
            self.hull
            and isinstance(model := self.model, AdaptiveModel)
            and model.run.hull_at(model.run.position) is not self.hull
        ):
            self._show_hull(model, fit=False)
        super().show_frame()

    def _show_hull(self, model: AdaptiveModel, fit: bool) -> None:
        hull = self.hull = model.run.hull_at(model.run.position)
        self.logs.display(under_tangents(model, hull, logarithmic=True), fit)
        self.plain.display(under_tangents(model, hull, logarithmic=False), fit)
        self.chart.plot.display(tightening(model, hull))
        self.follow(model, hull, verdict_on_hull(model.target, hull), squeezed=True)
