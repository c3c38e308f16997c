"""The cards beside the posterior's stage."""

from __future__ import annotations

import math
from dataclasses import replace

from PySide6.QtWidgets import QSizePolicy

from explorer.model import formatting
from explorer.model.playback import Clock, Run
from explorer.model.posterior import Belief, PosteriorModel, attempt_in_words
from explorer.model.rejection import ACTS
from explorer.scenes.posterior.dots import DataPlot
from explorer.theme import theme
from explorer.widgets.controls import Button, Controls, Part, column, holding, label, restyle
from explorer.widgets.panels import AlgorithmPanel, Card, Figures, Note
from explorer.widgets.verdict import Badge
from samplers.diagnostics.estimates import TITLES, Estimate, Estimates, table
from samplers.methods import HOPELESS, verdict_in_words

_SHORT = TITLES | {"q2.5": "2.5%", "q97.5": "97.5%", "acceptance": "accepted"}
_SHORT |= {"lower": "m − 1.96 sd", "upper": "m + 1.96 sd", "mean": "mean m"}


def _exact(belief: Belief) -> dict[str, str]:
    exact = belief.tally.estimates.exact
    figures = {name: Estimate(math.nan, math.nan, value) for name, value in exact.items()}
    return {name: row[2] for name, row in table(figures, belief.envelope._log_acceptance).items()}


class _LowCard(Card):
    def __init__(self, *parts: Part) -> None:
        super().__init__(*parts)
        theme.changed.connect(self._resize)
        self._resize()

    def _resize(self) -> None:
        self.setMaximumHeight(theme.px(230))


class PosteriorSide:
    def __init__(self) -> None:
        self.algorithm = AlgorithmPanel([""] * 3)
        self.figures = Figures("Summary", ("drawn", "± error", "exact"), split=0.33)
        self.figures.display([(title, "", "", "") for title in _SHORT.values()])
        self.source = label(role="muted", wrap=True)
        self.both = Figures("Two posteriors", ("this prior", "pinned"), split=0.36)
        self.both_note = label(role="muted", wrap=True)
        self.badge, self.sentence, self.advice = Badge(), label(wrap=True), label(wrap=True)
        self.switch = Button("Draw with auto", tip="Draw the same posterior another way (M)")
        self.dots, self.dots_title = DataPlot(), label(role="heading")
        self.dots_title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._switch_row = Controls(self.switch, None)
        self._algorithm, self._both = Card(self.algorithm), Card(self.both, self.both_note)
        self._summary = Card(self.figures, self.source)
        self._advice = Card(self.advice, self._switch_row)
        self._data = _LowCard(self.dots_title, (self.dots, 1))
        self.parts: list[Part] = [
            self._algorithm,
            self._both,
            self._summary,
            self._advice,
            Card(self.badge, self.sentence),
            (holding(column((self._data, 1000), None)), 1),
        ]
        for card in (self._both, self._advice):
            card.hide()

    def show_model(self, model: PosteriorModel, mode: str) -> None:
        belief, envelope = model.belief, model.belief.envelope
        name = model.likelihood.model.symbol
        by_prior = (
            f"Draw {name} from the prior",
            f"Draw u; find r = L({name}) / max L",
            f"Accept {name} if u ≤ r",
        )
        by_auto = (
            "Cover the posterior with thin strips",
            "Draw a point in them",
            "Keep it if it lies under the curve",
        )
        self.algorithm.lines = by_prior if model.rejects else by_auto
        self.algorithm.update()
        self._algorithm.setVisible(mode == "draws")
        self.source.setText(f"Exact: {belief.update.source}.")
        self.badge.display(envelope.verdict)
        self.sentence.setText(verdict_in_words(envelope))
        self._show_advice(model)
        self._show_both(model)

    def _show_advice(self, model: PosteriorModel) -> None:
        envelope = model.belief.envelope
        offered = envelope._holds and (envelope.acceptance < HOPELESS or not model.rejects)
        lead = "" if model.rejects else "These draws are auto's."
        self.advice.setText(f"{lead} {model.advice}".strip())
        self.switch.setText("Draw with auto" if model.rejects else "Draw from the prior")
        restyle(self.switch, "role", "primary" if model.rejects else "")
        self._switch_row.setVisible(offered)
        self._advice.setVisible(bool(self.advice.text()))

    def _show_both(self, model: PosteriorModel) -> None:
        self._both.setVisible(model.pinned is not None)
        self._summary.setVisible(model.pinned is None)
        other = model.pinned
        restyle(self.both_note, "role", "fault" if isinstance(other, str) else "muted")
        if isinstance(other, Belief):
            own, theirs = _exact(model.belief), _exact(other)
            self.both.display([(title, own[k], theirs[k]) for k, title in _SHORT.items()])
            self.both_note.setText(
                f"This: {model.belief.update.source}.\nPinned: {other.update.source}."
            )
        elif other:
            self.both.display(
                [(_SHORT[k], v, formatting.NOTHING) for k, v in _exact(model.belief).items()]
            )
            self.both_note.setText(f"The pinned prior: {other}")

    def show_attempt(self, model: PosteriorModel, run: Run, clock: Clock) -> None:
        number = run.position - (not clock.acting)
        if number < 0:
            self.algorithm.display((), None)
            return
        row = run.rows(number, number + 1)
        colour = "accepted" if row.accepted[0] else "rejected"
        if model.rejects:
            theta, ratio, u, verdict = attempt_in_words(model.belief.envelope, row)
            notes = [Note(theta), Note(f"{u},  {ratio}"), Note(verdict, colour)]
        else:
            theta = f"{model.likelihood.model.symbol} = {formatting.figure(float(row.x[0]), 7)}"
            notes = [Note("once, beforehand", "muted"), Note(theta), Note(colour, colour)]
        lit = sum(clock.phase >= start for start in ACTS[2:4]) if clock.acting else None
        self.algorithm.display(notes if lit is None else notes[: lit + 1], lit)

    def show_figures(self, model: PosteriorModel, estimates: Estimates) -> None:
        figures = estimates.figures()
        if not model.rejects:  # the exact rate is the prior's, and auto's says nothing about it
            figures["acceptance"] = replace(figures["acceptance"], value=math.nan, error=math.nan)
        rows = table(figures, model.belief.envelope._log_acceptance)
        self.figures.display([(title, *rows[name]) for name, title in _SHORT.items()])
