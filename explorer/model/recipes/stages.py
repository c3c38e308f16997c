"""A recipe as the lines of an algorithm, and the values, or stages, on the way to a draw."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Generic, Self

import numpy as np

from explorer.model.attempts import Note, even_starts
from explorer.model.clock import Moment, Row
from explorer.model.formatting import counted
from explorer.model.playback import Run
from explorer.model.tallies import Figure, Range
from samplers import Distribution, InputError
from samplers.diagnostics import Histogram, bulk
from samplers.distributions import build
from samplers.numbers import Array, quiet

SUBSCRIPTS = "₁₂₃₄₅₆"
_BINS, _MOST_BARS, _PILOT = 24, 40, 4000


@lru_cache(maxsize=32)
def named_law(text: str) -> Distribution | None:
    try:
        return build(text) if text else None
    except InputError:  # its parameters overflow, so the stage goes without a curve
        return None


@dataclass(frozen=True, eq=False)
class Stage(Generic[Row]):
    """One value on the way to a draw. `pick` reads it from a trace, with NaN where it has none."""

    symbol: str
    pick: Callable[[Row], Array]
    law: Distribution | None
    line: int
    """The line of the algorithm that makes it."""
    place: tuple[int, float]
    """Its column, and its row from the top, which may lie between two."""
    formula: str = ""
    inputs: tuple[str, ...] = ()
    is_result: bool = False
    span: Range = (0.0, 1.0)
    discrete: bool = False
    top: float = 1.0
    curve: Array = field(default_factory=lambda: np.empty((2, 0)))

    @property
    def bins(self) -> int:
        return _MOST_BARS if self.discrete else _BINS

    def values(self, rows: Row) -> Array:  # type: ignore[misc]
        values = np.asarray(self.pick(rows), dtype=float).ravel()
        return values[~np.isnan(values)]

    def worded(self, value: float, digits: int = 4) -> str:
        """With enough digits to place it on this stage's axis."""
        low, high = self.span
        extra = math.log10(max(abs(low), abs(high)) / (high - low))
        return counted(value, min(digits + max(int(extra), 0), 15))

    def fitted(self, run: Run[Row], span: Range | None = None) -> Self:
        """With axes chosen from the first attempts, and with its exact curve."""
        values = self.values(run.rows(0, _PILOT))
        try:
            return self._fitted(values, span)
        except InputError:  # float64 cannot follow the exact curve, so there will be none
            if self.law is None:
                raise
            return replace(self, law=None, curve=np.empty((2, 0))).fitted(run, span)

    @quiet
    def _fitted(self, values: Array, span: Range | None) -> Self:
        law = self.law
        whole = len(values) > 0 and bool(np.all((values % 1 == 0) & (np.abs(values) < 2**40)))
        discrete = law.discrete if law else whole
        stage = replace(self, discrete=discrete, span=span or _span(values, law, discrete))
        pilot = Histogram(*stage.span, stage.bins, discrete)
        pilot.add(values)
        heights = pilot.chances(law) / pilot.width if law else pilot.density()
        x = np.linspace(*stage.span, 120)
        x = np.unique(np.round(x[1:-1])) if discrete else (x[1:] + x[:-1]) / 2
        curve = np.array([x, np.nan_to_num(law.pdf(x))]) if law else self.curve
        return replace(stage, top=1.45 * float(np.nan_to_num(heights).max()) or 1.0, curve=curve)


def _span(values: Array, law: Distribution | None, discrete: bool) -> Range:
    if law and not discrete:
        low, high = bulk(law, 2e-3)
    elif len(values := values[np.isfinite(values)]):
        low, high = np.quantile(values, [0.001, 0.999], method="nearest")
    else:
        low, high = 0.0, 1.0
    if discrete:
        return (0.0 if 0 < low < (high - low) / 3 else low) - 0.5, high + 0.5
    if law and (low, high) == law.support():
        return low, high
    if not 1e-290 < high - low < 1e300:
        return low - max(abs(low) * 1e-6, 1), low + max(abs(low) * 1e-6, 1)
    unit = 10.0 ** math.floor(math.log10((high - low) / 2))
    return math.floor(low / unit) * unit, math.ceil(high / unit) * unit


class RecipeModel(Generic[Row]):
    """A subclass sets these in its constructor, which runs off the GUI thread."""

    run: Run[Row]
    lines: Sequence[str]
    latex: Sequence[str]
    stages: Sequence[Stage[Row]]
    reason: str
    """Why it works."""
    test_line = 0
    """Where an attempt that is rejected ends."""

    def notes(self, moment: Moment[Row]) -> list[Note]:
        raise NotImplementedError

    def figures(self) -> list[Figure]:
        raise NotImplementedError

    def reached(self, moment: Moment[Row]) -> tuple[int, float]:
        """The line that an attempt has come to, and the share of that line that is done."""
        count = len(self.lines) if moment.row.accepted[0] else self.test_line + 1
        starts = even_starts(count)
        line = sum(moment.phase >= start for start in starts[1:-1])
        return line, moment.progress(starts, line)
