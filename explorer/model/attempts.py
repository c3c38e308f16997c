"""An algorithm's lines, and what each of them did in one attempt."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple

import numpy as np

from explorer.model.clock import Moment
from explorer.model.colours import Colour
from explorer.model.formatting import figure, figure_of_log
from explorer.model.playback import Rows
from samplers import Envelope
from samplers.distributions import log_height
from samplers.methods import RejectionTrace

ACTS = (0.0, 0.18, 0.4, 0.62, 0.78, 1.0)
"""Rejection in slow motion: when x is drawn, the line rises, u is drawn, it is judged, it drops."""


class Note(NamedTuple):
    """What one line did."""

    text: str = ""
    colour: Colour = "ink"


@dataclass(frozen=True)
class Algorithm(Generic[Rows]):
    lines: Sequence[str]
    notes: Callable[[Moment[Rows]], Sequence[Note]]
    """One for each line that the attempt came to."""
    starts: Sequence[float] = ()
    """The phase at which each line begins, in slow motion. By default they share it evenly."""

    def told(self, moment: Moment[Rows]) -> tuple[Sequence[Note], int | None]:
        """The notes so far, and the line that is being acted out."""
        notes = self.notes(moment)
        if not moment.is_acting:
            return notes, None
        starts = self.starts or even_starts(len(notes))
        lit = min(sum(moment.phase >= start for start in starts[1:]), len(notes) - 1)
        return notes[: lit + 1], lit


def even_starts(lines: int) -> list[float]:
    """And when the last line ends. It then lingers, to be read."""
    return [line / (lines + 0.6) for line in range(lines + 1)]


def comparison_note(left: str, right: str, accepted: bool) -> Note:
    if accepted:
        return Note(f"{left} ≤ {right}: accept", "accepted")
    return Note(f"{left} > {right}: reject", "rejected")


def ratio_in_words(envelope: Envelope, row: RejectionTrace) -> str:
    """f/h, for one attempt."""
    log_ratio = float(np.fmax(row.log_ratio[0], -np.inf)) - envelope.log_c
    return f"{np.exp(log_ratio):.3f}" if -6 < log_ratio < 6 else figure_of_log(log_ratio, 2)


def rejection_algorithm(envelope: Envelope) -> Algorithm[RejectionTrace]:
    lines = (
        "Draw x from g",
        "Rise to h(x) = c·g(x)",
        "Draw u between 0 and 1",
        "Accept x if u ≤ f(x)/h(x)",
    )
    return Algorithm(lines, lambda moment: _notes(envelope, moment.row), ACTS[:4])


def attempt_in_words(envelope: Envelope, row: RejectionTrace) -> str:
    return "\n".join(note.text for note in _notes(envelope, row))


def _notes(envelope: Envelope, row: RejectionTrace) -> list[Note]:
    x, u = float(row.x[0]), f"{row.u[0]:.3f}"
    f, g = (float(log_height(each, x)[0]) for each in (envelope.target, envelope.proposal))
    return [
        Note(f"x = {figure(x, 4 if abs(x) < 30 else 6 if abs(x) < 1e3 else 10)}"),
        Note(f"h = {figure_of_log(g + envelope.log_c)},  f = {figure_of_log(f)}"),
        Note(f"u = {u}"),
        comparison_note(u, ratio_in_words(envelope, row), bool(row.accepted[0])),
    ]
