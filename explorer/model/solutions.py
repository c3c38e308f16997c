"""An exercise's working as the panel's lines, each with the part of the picture that it lights."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from explorer.model.exercises import Exercise, worked
from explorer.model.focus import Line
from explorer.model.markup import Span, spans_of
from samplers.numbers import show_at_least, show_log
from samplers.working import Math, Step, Topic, Working

_CURVES = "target", "envelope", "likelihood"
_LONGEST_INVERSE = 36
_LIGHTS: dict[Topic, tuple[str, ...]] = {
    Topic.TARGET: ("target",),
    Topic.PROPOSAL: ("proposal", "prior"),
    Topic.RATIO: ("ratio", "likelihood"),
    Topic.DERIVATIVE: ("ratio", "likelihood"),
    Topic.CANDIDATES: ("ratio", "likelihood"),
    Topic.TOUCH: (*_CURVES, "touch", "maximum", "c"),
    Topic.TEST: (*_CURVES, "points", "attempt"),
    Topic.ACCEPTANCE: (
        *_CURVES,
        *("accepted area", "wasted area", "cores", "wedges", "tail", "accepted", "tries per draw"),
    ),
    Topic.ALGORITHM: (),
    Topic.FAILURE: ("ratio", "missed area"),
    Topic.AREA: ("target",),
    Topic.CDF: ("CDF", "target", "area"),
    Topic.QUANTILE: ("CDF", "u", "x"),
    Topic.C_OF_LETTER: ("sweep", "member", "ratio"),
    Topic.BEST: ("sweep", "optimum", "target", "envelope", "wasted area"),
    Topic.BASE: ("target", "tail", "r", "base width"),
    Topic.RECURRENCE: ("target", "layers", "next edge"),
    Topic.LAYER: ("target", "layers", "top layer"),
    Topic.LIKELIHOOD: ("likelihood",),
}
_PLACES_ON: dict[Topic, tuple[str, ...]] = {
    Topic.DERIVATIVE: ("ratio", "likelihood"),
    Topic.CANDIDATES: ("ratio", "likelihood"),
    Topic.FAILURE: ("ratio",),
    Topic.BEST: ("sweep",),
    Topic.LAYER: ("target",),
}
_LONGEST_EXACT = 26
_SAME = 3e-9
"""The proof encloses c only so closely."""


@dataclass(frozen=True)
class WorkedLine:
    """A sentence, and the rows of mathematics under it."""

    words: str
    rows: tuple[Math, ...]
    lights: tuple[str, ...]
    places: tuple[float, ...]
    places_on: tuple[str, ...]
    """The elements that the places are marked on."""


@dataclass(frozen=True)
class Solution:
    working: Working
    lines: tuple[WorkedLine, ...]

    def exact_c(self, exercise: Exercise) -> str:
        """Such as "135/64 ≈ 2.1094", if that is the c in the picture and is short."""
        c, envelope = self.working.results.get("c"), exercise.envelope
        if not (c and c.is_exact and envelope and len(c.text) <= _LONGEST_EXACT):
            return ""
        if not (0 < c.value < math.inf and abs(math.log(c.value) - envelope.log_c) < _SAME):
            return ""
        decimal = _safe_and_nearest(math.log(c.value))
        if decimal == c.text or c.text.isdigit():
            return c.text
        return f"{c.text} {'=' if decimal == f'{c.value:.14g}' else '≈'} {decimal}"

    def exact_inverse(self) -> str:
        """F⁻¹(u) as LaTeX, if it has a short elementary form."""
        found = self.working.results.get("quantile")
        if not (found and found.is_exact) or "Φ" in found.text:
            return ""
        return found.latex if len(found.text) <= _LONGEST_INVERSE else ""


def _safe_and_nearest(log_c: float) -> str:
    """With digits enough that it is correctly rounded, and is a valid c when typed back."""
    safe = ((show_at_least(log_c, digits), show_log(log_c, digits)) for digits in range(5, 10))
    return next((up for up, nearest in safe if up == nearest), show_at_least(log_c, 9))


def solve(exercise: Exercise) -> Solution:
    working = worked(exercise.subject, exercise.proposal)
    lines: list[WorkedLine] = []
    for step in working.steps:
        row = Math(step.text, step.latex)
        if step.continues:
            lines[-1] = replace(lines[-1], rows=(*lines[-1].rows, row))
        else:
            lines.append(_line(step, row))
    return Solution(working, tuple(lines))


def _line(step: Step, row: Math) -> WorkedLine:
    """The panel numbers its lines, so the algorithm's own numbers are named as steps."""
    words = re.sub(r"^(\d)\. ", r"Step \1. ", step.words).replace("back to 1", "back to step 1")
    places = tuple(x for x in step.points if math.isfinite(x))
    return WorkedLine(words, (row,), _LIGHTS[step.topic], places, _PLACES_ON.get(step.topic, ()))


def as_latex(lines: Sequence[Line]) -> str:
    """An author's own lines, as paragraphs."""
    return "\n\n".join("".join(map(_span_as_latex, spans_of(line.text))) for line in lines)


def _span_as_latex(span: Span) -> str:
    return re.sub("[#%&_$]", r"\\\g<0>", span.text) if span.kind == "words" else span.as_typed
