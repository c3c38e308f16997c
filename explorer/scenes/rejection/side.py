"""The cards beside the rejection stage."""

from __future__ import annotations

import math
from typing import Any

from explorer.model import words
from explorer.model.playback import Clock, Run
from explorer.model.rejection import ACTS, Attempt
from explorer.model.tallies import Summary
from explorer.scenes.base import summary_rows
from explorer.widgets.controls import Button, Controls, Part, label
from explorer.widgets.panels import AlgorithmPanel, Card, Figures, Note
from explorer.widgets.verdict import Badge
from explorer.widgets.waits import WaitsPlot
from samplers import Envelope
from samplers.numbers import show_log

_LINES = (
    "Draw x from g",
    "Rise to h(x) = c·g(x)",
    "Draw u between 0 and 1",
    "Accept x if u ≤ f(x)/h(x)",
)


class RejectionSide:
    def __init__(self) -> None:
        self.algorithm = AlgorithmPanel(_LINES)
        self.badge, self.sentence = Badge(), label(wrap=True)
        self.show_me = Button("Show me", tip="Zoom to where the envelope is tightest, or fails (S)")
        self.fix = Button("Fix it", tip="Use an envelope that works (X)", role="primary")
        self.figures = Figures("Figures", ("observed", "exact"), split=0.36)
        self.waits = WaitsPlot()
        self.parts: list[Part] = [
            Card(self.algorithm),
            Card(self.badge, self.sentence, Controls(self.show_me, self.fix, None)),
            Card(self.figures),
            (Card((self.waits, 1), title="Attempts per accepted draw"), 1),
        ]

    def show_envelope(self, envelope: Envelope, thorough: bool) -> None:
        sentence = envelope.explanation
        if envelope._holds and not thorough:
            sentence = "A numerical search found no crossing. The proof follows when you let go."
        if not envelope._holds:
            distance = words.percent(envelope._fit.overlap.distance(envelope.log_c))
            sentence += (
                f" The draws follow min(f, h), which is {distance} from f in total variation."
            )
        self.badge.display(envelope.verdict, f"c = {show_log(envelope.log_c, 5)}")
        self.sentence.setText(sentence)
        self.fix.setVisible(
            not envelope._holds and (envelope._fit.works or bool(envelope._suggestion))
        )

    def show_attempt(self, envelope: Envelope, run: Run, clock: Clock) -> None:
        number = run.position - (not clock.acting)
        if number < 0:
            self.algorithm.display((), None)
            return
        row: Any = run.rows(number, number + 1)
        a = Attempt.of(envelope, row)
        verdict = (
            Note(f"{a.u} ≤ {a.ratio}: accept", "accepted")
            if a.accepted
            else Note(f"{a.u} > {a.ratio}: reject", "rejected")
        )
        notes = [Note(f"x = {a.x}"), Note(f"h = {a.h},  f = {a.f}"), Note(f"u = {a.u}"), verdict]
        lit = sum(clock.phase >= start for start in ACTS[1:4]) if clock.acting else None
        self.algorithm.display(notes if lit is None else notes[: lit + 1], lit)

    def show_figures(self, envelope: Envelope, summary: Summary) -> None:
        observed, exact = (
            words.share_of(summary.moments.count, summary.attempts),
            envelope.acceptance,
        )
        tries = (
            words.figure(1 / observed if observed else math.nan),
            words.figure(1 / exact if exact else math.inf),
        )
        self.figures.display(
            [
                ("accepted", words.percent(observed), words.percent(exact)),
                ("tries per draw", *tries),
                *summary_rows(summary),
            ]
        )
