"""What most scenes count as attempts go by, and the figures that are read from it."""

from __future__ import annotations

import math
from collections.abc import Callable

from explorer.model.formatting import (
    NOTHING,
    chance,
    figure,
    figure_of_log,
    fit_in_brief,
    located,
    percent,
    share_of,
)
from samplers import Distribution, Trace
from samplers.diagnostics import GoodnessOfFit, Histogram, Moments
from samplers.numbers import Array

Range = tuple[float, float]
Values = Callable[[Trace], Array]
Figure = tuple[str, ...]
"""A name, what was observed, and what is exact, if anything is."""


def accepted_values(rows: Trace) -> Array:
    return rows.x.compress(rows.accepted)


def proposed_values(rows: Trace) -> Array:
    return rows.x


class Bins:
    def __init__(
        self, span: Range, bins: int, discrete: bool, values: Values, log_x: bool = False
    ) -> None:
        self.histogram, self._values = Histogram(*span, bins, discrete, log_x), values

    def add(self, rows: Trace) -> None:
        self.histogram.add(self._values(rows))


class Summary:
    """Making one is slow, so an empty one is made off the GUI thread, and copied."""

    def __init__(self, target: Distribution | None) -> None:
        """With no target it is made at once, and has nothing to hold the draws against."""
        self.exact = (target.mean(), target.var()) if target else (math.nan, math.nan)
        self.attempts = 0
        self.moments = Moments()
        self.fit = GoodnessOfFit(target) if target else None
        if self.fit:
            self.fit.p_value()  # loads SciPy now

    def add(self, rows: Trace) -> None:
        x = accepted_values(rows)
        self.attempts += len(rows)
        self.moments.add(x)
        if self.fit:
            self.fit.add(x)

    def fit_figures(self) -> list[Figure]:
        """Mean, standard deviation and fit."""
        mean, variance = self.exact
        drawn = math.sqrt(self.moments.variance)
        spread = math.sqrt(variance) if 0 < variance < math.inf else drawn
        exact = [located(mean, spread), figure(math.sqrt(variance))]
        exact = ["none" if text == NOTHING and self.fit else text for text in exact]
        return [
            ("mean", located(self.moments.mean, spread), exact[0]),
            ("sd", figure(drawn), exact[1]),
            ("χ² fit to f", fit_in_brief(self.fit.p_value()) if self.fit else NOTHING),
        ]


def acceptance_figures(draws: int, attempts: int, log_acceptance: float) -> list[Figure]:
    return [
        ("accepted", percent(share_of(draws, attempts)), chance(log_acceptance)),
        ("tries per draw", figure(share_of(attempts, draws)), figure_of_log(-log_acceptance)),
    ]


def rejection_figures(log_acceptance: float, summary: Summary) -> list[Figure]:
    counts = summary.moments.count, summary.attempts
    return [*acceptance_figures(*counts, log_acceptance), *summary.fit_figures()]
