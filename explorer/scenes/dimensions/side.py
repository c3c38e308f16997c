"""The cards beside the dimensions stage."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from explorer.model import formatting
from explorer.model.dimensions import ACTS, DepthModel, Depths, PlaneSummary, chance
from explorer.model.playback import Clock
from explorer.widgets.controls import Button, Part, label, row
from explorer.widgets.panels import AlgorithmPanel, Card, Figures, Note
from explorer.widgets.verdict import Badge
from explorer.widgets.waits import WaitsPlot
from samplers import Envelope
from samplers.numbers import show_log

_LINES = {
    "plane": ("Draw x from g", "Draw y from g", "Draw u between 0 and 1", "Accept if u ≤ f/h"),
    "ball": (
        "Draw x₁ from −1 to 1",
        "Draw the others too",
        "Sum their squares",
        "Accept if |x|² ≤ 1",
    ),
    "normal": (
        "Draw x₁ with sd σ",
        "Draw the others too",
        "Sum their squares",
        "Accept if u ≤ f/h",
    ),
}
_LISTED = (1, 2, 3, 5, 10, 15, 20, 30)


class DimensionsSide:
    def __init__(self) -> None:
        self.algorithm = AlgorithmPanel(_LINES["plane"])
        self.badge, self.sentence = Badge(), label(wrap=True)
        self.fix = Button("Fix it", tip="Use an envelope that works (X)", role="primary")
        self.figures = Figures("Figures", ("observed", "exact"), split=0.38)
        self.table = Figures("Acceptance in each dimension", ("observed", "exact"), split=0.3)
        self.waits = WaitsPlot()
        self.waits.setAccessibleName("Attempts per accepted point")
        self._verdict = Card(self.badge, self.sentence, row(self.fix, None))
        self._table = Card(self.table, title="Share accepted")
        self.parts: list[Part] = [
            Card(self.algorithm),
            self._verdict,
            Card(self.figures),
            self._table,
            (Card((self.waits, 1), title="Attempts per accepted point"), 1),
        ]

    def show_mode(self, mode: str) -> None:
        self.algorithm.lines = _LINES[mode]
        self.algorithm.update()
        self._verdict.setVisible(mode == "plane")
        self._table.setVisible(mode != "plane")

    def show_envelope(self, envelope: Envelope, thorough: bool) -> None:
        sentence = envelope.explanation
        if envelope._holds and not thorough:
            sentence = "A numerical search found no crossing. The proof follows when you let go."
        self.badge.display(envelope.verdict)
        self.sentence.setText(sentence + " The draws follow min(f, h)." * (not envelope._holds))
        can_mend = envelope._fit.works or bool(envelope._suggestion)
        self.fix.setVisible(not envelope._holds and can_mend)

    def show_notes(self, notes: list[Note], clock: Clock) -> None:
        lit = sum(clock.phase >= start for start in ACTS[1:4]) if clock.acting else None
        self.algorithm.display(notes if lit is None else notes[: lit + 1], lit)

    def show_plane(self, envelope: Envelope, summary: PlaneSummary) -> None:
        drawn, (x, y, correlation) = summary.drawn, summary.exact
        share = formatting.share_of(drawn.x.count, summary.attempts)
        spreads = [math.sqrt(moments.variance) * 10 for moments in (drawn.x, drawn.y)]
        fits = [fit.p_value() for fit in (drawn.x_fit, drawn.y_fit)]
        self.figures.display(
            [
                ("accepted", formatting.percent(share), formatting.percent(envelope.acceptance)),
                ("mean of x", *(formatting.located(v, spreads[0]) for v in (drawn.x.mean, x))),
                ("mean of y", *(formatting.located(v, spreads[1]) for v in (drawn.y.mean, y))),
                (
                    "correlation",
                    *(formatting.figure(round(r, 3)) for r in (drawn.correlation, correlation)),
                ),
                ("χ² fit of x", formatting.fit_in_brief(fits[0])),
                ("χ² fit of y", formatting.fit_in_brief(fits[1])),
            ]
        )
        self.waits.next_frame()

    def show_depths(self, model: DepthModel, depths: Depths) -> None:
        self.waits.next_frame()
        counts, d = depths.accepted(), model.sampler.d

        def observed(d: int) -> str:
            if not counts[d]:
                return "none" if counts[0] else formatting.NOTHING
            return chance(math.log(counts[d] / counts[0]))

        tries = formatting.figure(formatting.share_of(counts[0], counts[d]))
        self.figures.display(
            [
                ("accepted", observed(d), chance(model.exact[d])),
                ("tries per draw", tries, show_log(-model.exact[d], 4)),
            ]
        )
        self.table.display([(f"d = {n}", observed(n), chance(model.exact[n])) for n in _LISTED])


def _verdict(left: str, right: str, accepted: bool) -> Note:
    if accepted:
        return Note(f"{left} ≤ {right}: accept", "accepted")
    return Note(f"{left} > {right}: reject", "rejected")


def plane_notes(envelope: Envelope, attempt: Any, accepted: bool) -> list[Note]:
    (x, y), u = attempt.x[0], f"{attempt.u[0]:.3f}"
    ratio = show_log(float(np.fmax(attempt.log_ratio[0], -np.inf)) - envelope.log_c, 3)
    drawn = [Note(f"{name} = {formatting.figure(value)}") for name, value in (("x", x), ("y", y))]
    return [*drawn, Note(f"u = {u}"), _verdict(u, ratio, accepted)]


def depth_notes(model: DepthModel, attempt: Any) -> list[Note]:
    d, square = model.sampler.d, formatting.figure(attempt.square[0], 3)
    others = f"x₂ = {formatting.figure(attempt.y[0], 3)}" + f", and {d - 2} more" * (d > 2)
    limit = formatting.figure(attempt.limit[0], 3)
    return [
        Note(f"x₁ = {formatting.figure(attempt.x[0], 3)}"),
        Note(others if d > 1 else "there are none"),
        Note(f"|x|² = {square}" + f"; u allows {limit}" * (not model.is_ball)),
        _verdict(square, limit, bool(attempt.accepted[0])),
    ]
