"""The cards beside the envelopes scene: those of the rejection scene, and some for one mode."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from explorer.model import formatting
from explorer.model.playback import Clock, Run
from explorer.model.rejection import ACTS
from explorer.scenes.envelopes.bars import Bars
from explorer.scenes.rejection.side import RejectionSide
from explorer.widgets.controls import label, restyle
from explorer.widgets.curve_plot import CurvePlot
from explorer.widgets.panels import Card, Note
from samplers import Distribution
from samplers.numbers import Array, show_log

STEP_LINES = ("Draw x from h", "Draw a height y under h(x)", "Accept x if y ≤ f(x)")
SQUEEZE_LINES = (*STEP_LINES[:2], "Accept x if y ≤ s(x), the squeeze", "Else accept x if y ≤ f(x)")
ADAPTIVE_LINES = (*SQUEEZE_LINES, "If f was needed, add a tangent")
_LIT_FROM = (ACTS[1], ACTS[3], 0.72, 0.86)


class EnvelopesSide(RejectionSide):
    def __init__(self) -> None:
        super().__init__()
        self.rejection_lines = self.algorithm.lines
        self.show_me.hide()
        self.times, self.moral = Bars("Measured time per accepted draw", 0.36), label(wrap=True)
        self.tightening = CurvePlot("Acceptance against the number of tangents", margin=44)
        self.race_card = Card(self.times, self.moral, title="Measured time per draw")
        self.adaptive_card = Card((self.tightening, 1), title="As tangents are added")
        self.waits_card = _card_of(self.waits)
        last = self.waits_card, self.adaptive_card
        self.parts[-1:] = [self.race_card, *((card, 1000) for card in last), None]

    def use(self, lines: Sequence[str], last: QWidget | None) -> None:
        """The algorithm on show, and the card at the bottom; with none, only the verdict."""
        if lines != self.algorithm.lines:
            self.algorithm.lines = lines
            self.algorithm.updateGeometry()
            self.algorithm.update()
        for card in (self.waits_card, self.race_card, self.adaptive_card):
            card.setVisible(card is last)
        for widget in (self.algorithm, self.figures):
            _card_of(widget).setVisible(last is not None)

    def show_verdict(self, verdict: str | None, sentence: str, fixable: bool = False) -> None:
        self.badge.setVisible(verdict is not None)
        self.badge.display(verdict or "")
        self.sentence.setText(sentence)
        restyle(self.sentence, "role", "" if verdict else "fault")
        self.fix.setVisible(fixable)

    def show_squeezed(self, target: Distribution, floor: Any, run: Run, clock: Clock) -> None:
        """One attempt under steps or tangents, whose squeeze is `floor.log_floor`."""
        number, lines = run.position - (not clock.acting), self.algorithm.lines
        if number < 0:
            self.algorithm.display((), None)
            return
        row = run.rows(number, number + 1)

        def height(logs: Array) -> str:
            return show_log(float(logs[0]) - target.log_mass, 3)

        y = height(row.log_envelope + math.log(row.u[0]))
        f, s = height(target._curve(row.x)), height(floor.log_floor(row.x))
        place = formatting.located(row.x[0], 10 * target._survey.bulk()[1])
        notes = [Note(f"x = {place}"), Note(f"h = {height(row.log_envelope)},  y = {y}")]
        if not row.evaluated[0]:
            notes += [Note(f"{y} ≤ {s}: accept", "accepted"), Note("f is not evaluated", "muted")]
        else:
            notes += [Note(f"{y} > {s}")] * (lines != STEP_LINES)
            verdict = (f"{y} ≤ {f}: accept", "accepted") if row.accepted[0] else None
            notes.append(Note(*verdict or (f"{y} > {f}: reject", "rejected")))
        if lines == ADAPTIVE_LINES:
            added = run.rows(number + 1, number + 2).tangents[0] > row.tangents[0]
            notes.append(Note(f"tangent {row.tangents[0] + 1}", "envelope") if added else Note())
        lit = None
        if clock.acting:
            last = len(lines) - 1 if row.evaluated[0] else 2
            lit = min(sum(clock.phase >= start for start in _LIT_FROM), last)
        self.algorithm.display(notes if lit is None else notes[: lit + 1], lit)


def _card_of(widget: QWidget) -> QWidget:
    card = widget.parentWidget()
    assert card is not None
    return card
