"""What the stories share: the lines of an algorithm, and a small histogram for each stage."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from explorer.model import formatting
from explorer.model.playback import Run, Tally
from explorer.model.stories.reasons import BY_MODE
from explorer.model.tables import Columns, Table
from explorer.model.tallies import Range
from samplers import Distribution, InputError
from samplers.diagnostics import outline
from samplers.diagnostics.running import Histogram
from samplers.distributions import Named, build
from samplers.numbers import Array, quiet

Remark = tuple[str, str]
"""What a line did in one attempt, and its colour."""
Spans = Mapping[str, Range]
"""The ranges that stages are to keep, by symbol, while a slider moves."""
SUBSCRIPTS = "₁₂₃₄₅₆"
_BINS = 24
_MOST_BARS = 40
_PILOT = 4000


@lru_cache(maxsize=32)
def named_law(text: str) -> Distribution | None:
    try:
        return build(text) if text else None
    except InputError:  # its parameters overflow, so the stage goes without a curve
        return None


def number(value: float, digits: int = 4) -> str:
    """A count in full, and anything else to some digits."""
    if math.isfinite(value) and value == round(value) and abs(value) < 2**53:
        return f"{round(value):,}".replace("-", "−")
    return formatting.figure(value, digits)


def latex_number(value: float) -> str:
    mantissa, _, exponent = f"{value + 0.0:.3g}".partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa


def with_steps_apart(table: Table) -> Table:
    """The same table with a column for each step of a recipe, in place of one of records."""

    def apart(columns: Columns) -> Columns:
        steps = columns.pop("steps", None)
        return (
            columns | {name: steps[name] for name in steps.dtype.names or ()}
            if steps is not None
            else columns
        )

    return lambda: ((share, apart(columns)) for share, columns in table())


@dataclass
class Stage:
    """One value on the way to a draw. `pick` reads it from a trace, with NaN where it has none."""

    symbol: str
    title: str
    pick: Callable[[Any], Array]
    law: Distribution | None
    line: int
    """The line of the algorithm that makes it."""
    place: tuple[int, float]
    """Its column, and its row from the top, which may lie between two."""
    inputs: tuple[str, ...] = ()
    is_result: bool = False
    span: Range = (0.0, 1.0)
    discrete: bool = False
    top: float = 1.0
    curve: tuple[Array, Array] = field(default_factory=lambda: (np.empty(0), np.empty(0)))

    def values(self, rows: Any) -> Array:
        values = np.asarray(self.pick(rows), dtype=float).ravel()
        return values[~np.isnan(values)]

    @property
    def law_name(self) -> str:
        if not isinstance(self.law, Named):
            return ""
        return self.law._name.replace("_", " ").replace("chi2", "chi-square")

    def worded(self, value: float, digits: int = 4) -> str:
        """With enough digits to place it on this stage's axis."""
        low, high = self.span
        extra = math.log10(max(abs(low), abs(high)) / (high - low))
        return number(value, min(digits + max(int(extra), 0), 15))

    def histogram(self) -> Histogram:
        low, high = self.span
        if self.discrete:
            return Histogram(low, high, _MOST_BARS, discrete=True)
        return Histogram(low, high, _BINS)

    @quiet
    def fit(self, run: Run, held: Spans) -> None:
        """Choose the axes from the first attempts, and work out the exact curve."""
        values = self.values(run.rows(0, _PILOT))
        whole = len(values) > 0 and bool(np.all((values % 1 == 0) & (np.abs(values) < 2**40)))
        self.discrete = self.law.discrete if self.law else whole
        self.span = held.get(self.symbol) or self._span(values)
        pilot = self.histogram()
        pilot.add(values)
        heights = pilot.chances(self.law) / pilot.width if self.law else pilot.density()
        self.top = 1.45 * float(np.nan_to_num(heights).max()) or 1.0
        if self.law:
            x = np.linspace(*self.span, 120)
            x = np.unique(np.round(x[1:-1])) if self.discrete else (x[1:] + x[:-1]) / 2
            self.curve = x, np.nan_to_num(self.law.pdf(x))

    def _span(self, values: Array) -> Range:
        if self.law and not self.discrete:
            low, high = outline.bulk(self.law, 2e-3)
        elif len(values := values[np.isfinite(values)]):
            low, high = np.quantile(values, [0.001, 0.999], method="nearest")
        else:
            low, high = 0.0, 1.0
        if self.discrete:
            return (0.0 if 0 < low < (high - low) / 3 else low) - 0.5, high + 0.5
        if self.law and (low, high) == self.law.support():
            return low, high
        if not 1e-290 < high - low < 1e300:
            return low - max(abs(low) * 1e-6, 1), low + max(abs(low) * 1e-6, 1)
        unit = 10.0 ** math.floor(math.log10((high - low) / 2))
        return math.floor(low / unit) * unit, math.ceil(high / unit) * unit


class StageCounts:
    def __init__(self, stage: Stage) -> None:
        self.stage, self.histogram = stage, stage.histogram()

    def add(self, rows: Any) -> None:
        self.histogram.add(self.stage.values(rows))


class Story:
    """A subclass sets these in its constructor, which runs off the GUI thread."""

    mode: str
    run: Run
    lines: Sequence[str]
    latex: Sequence[str] = ()
    stages: Sequence[Stage] = ()
    tally: Tally | None = None
    """The empty tally from which `figures` are read."""

    @property
    def reason(self) -> str:
        return BY_MODE[self.mode]

    def remarks(self, row: Any) -> list[Remark]:
        """One for each line, as far as this attempt got."""
        raise NotImplementedError

    def figures(self, tally: Any) -> list[tuple[str, ...]]:
        """Rows of a name, what was observed and what is exact."""
        raise NotImplementedError

    def _fit(self, held: Spans) -> None:
        for stage in self.stages:
            try:
                stage.fit(self.run, held)
            except InputError:  # float64 cannot follow the exact curve, so there will be none
                stage.law = None
                stage.fit(self.run, held)
