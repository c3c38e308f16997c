"""What draws say about a distribution, each figure with its Monte Carlo standard error."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

import numpy as np

from samplers.distributions.base import Distribution
from samplers.numbers import Array, counts_between, quiet, show, show_log

Z = 1.96
LEVELS = (0.025, 0.5, 0.975)
TITLES = {
    "mean": "mean",
    "variance": "variance",
    "lower": "mean − 1.96 sd",
    "upper": "mean + 1.96 sd",
    "q2.5": "2.5% quantile",
    "q50": "median",
    "q97.5": "97.5% quantile",
    "acceptance": "acceptance",
}
_GRID = 1 / (1 + np.exp(-np.linspace(-9, 9, 91)))
_PARTS = 48


@dataclass(frozen=True)
class Estimate:
    value: float
    error: float
    """NaN where there are too few draws to say, or the figure's own variance is infinite."""
    exact: float


@quiet
def exact_figures(target: Distribution, acceptance: float) -> dict[str, float]:
    mean, variance = target.mean(), target.var()
    reach = Z * math.sqrt(variance)
    figures = mean, variance, mean - reach, mean + reach, *target.ppf(LEVELS).tolist(), acceptance
    return dict(zip(TITLES, figures, strict=True))


class Estimates:
    """A running tally, of constant size. Quantiles are read from some thousands of narrow cells.

    The target only places those cells and centres the sums; the estimates come from the draws.
    """

    def __init__(self, target: Distribution, acceptance: float) -> None:
        self.exact = exact_figures(target, acceptance)
        self._discrete = target.discrete
        knots = target.ppf(_GRID).clip(-1e300, 1e300)
        cuts = np.linspace(knots[:-1], knots[1:], _PARTS + 1)
        self._cuts: Array = np.unique(np.floor(cuts) if target.discrete else cuts)
        self._cells: Array = np.zeros(len(self._cuts) + 1, dtype=np.int64)
        self._centre = self.exact["q50"]
        self._unit = self.exact["q97.5"] - self.exact["q2.5"] or 1.0
        self._powers: Array = np.zeros(4)
        self.count = self.attempts = 0

    @quiet
    def add(self, x: Array, attempts: int) -> None:
        self.count += len(x)
        self.attempts += attempts
        z = (x - self._centre) / self._unit
        square = z * z
        self._powers += z.sum(), square.sum(), (square * z).sum(), (square * square).sum()
        self._cells += counts_between(self._cuts, x)

    def figures(self) -> dict[str, Estimate]:
        found = [*self._moments(), *map(self._quantile, LEVELS), self._acceptance()]
        return {
            name: Estimate(float(value), float(error), self.exact[name])
            for name, (value, error) in zip(TITLES, found, strict=True)
        }

    def in_words(self, log_acceptance: float) -> dict[str, tuple[str, str, str]]:
        """Each figure's estimate, error and exact value."""
        return table(self.figures(), log_acceptance)

    @quiet
    def _moments(self) -> list[tuple[float, float]]:
        """By the delta method: x̄ and s² have variances m₂/n, (m₄ − m₂²)/n and covariance m₃/n."""
        n, unit = self.count, self._unit
        if n < 2:
            mean = self._centre + unit * self._powers[0] if n else math.nan
            return [(mean, math.nan)] + [(math.nan, math.nan)] * 3
        a, b, c, d = self._powers / n
        m2 = np.maximum(b - a * a, 0.0)
        m3, m4 = c - 3 * a * b + 2 * a**3, d - 4 * a * c + 6 * a * a * b - 3 * a**4
        mean, sd = self._centre + unit * a, unit * np.sqrt(m2 * n / (n - 1))
        spread = np.maximum(m4 - m2 * m2, 0.0)
        scale = unit / math.sqrt(n) if math.isfinite(self.exact["variance"]) else math.nan
        found = [(mean, scale * np.sqrt(m2)), (sd * sd, scale * unit * np.sqrt(spread))]
        for z in (-Z, Z):
            variance = m2 + z * m3 / np.sqrt(m2) + z * z * spread / (4 * m2) if m2 else 0.0
            found.append((mean + z * sd, scale * np.sqrt(np.maximum(variance, 0.0))))
        return found

    def _quantile(self, level: float) -> tuple[float, float]:
        """The count below a quantile is binomial, which brackets it whatever the distribution."""
        if self.count * min(level, 1 - level) < 1:
            return math.nan, math.nan
        reach = Z * math.sqrt(level * (1 - level) / self.count)
        low, value, high = (self._order(level + side * reach) for side in (-1, 0, 1))
        return value, (high - low) / (2 * Z)

    def _order(self, level: float) -> float:
        """The value with this share of the draws at or below it."""
        totals, rank = np.cumsum(self._cells), level * self.count
        cell = int(np.searchsorted(totals, rank))
        if not 0 < level < 1 or cell == len(self._cuts):
            return math.nan
        if cell == 0:
            return float(self._cuts[0])
        low, high = self._cuts[cell - 1 : cell + 1]
        value = high - (high - low) * (totals[cell] - rank) / self._cells[cell]
        return float(np.ceil(value) if self._discrete else value)

    def _acceptance(self) -> tuple[float, float]:
        if not self.attempts:
            return math.nan, math.nan
        share = self.count / self.attempts
        return share, math.sqrt(share * (1 - share) / self.attempts) if self.count else math.nan


def spelled(estimate: Estimate, spread: float) -> tuple[str, str, str]:
    """The estimate, its error and the exact value, to the place `spread` and the error need."""
    scales = [scale for scale in (spread / 50, 10 * estimate.error) if 0 < scale < math.inf]
    place = math.floor(math.log10(min(scales))) - 1 if scales else None
    error = _to_place(estimate.error, place, most=2)
    return _to_place(estimate.value, place), error, _to_place(estimate.exact, place)


def _to_place(value: float, place: int | None, most: int = 15) -> str:
    """Rounded to a multiple of 10^`place`, and to at most so many digits."""
    if math.isnan(value):
        return "–"
    if place is None or math.isinf(value) or not value:
        return show(value, min(most, 6)).replace("-", "−")
    size = math.floor(math.log10(abs(value)))
    place = max(place, size - most + 1)
    if -4 < size < 7 or -5 <= place <= 0:
        return f"{value:z.{max(-place, 0)}f}".replace("-", "−")
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{max(size - place, 0)}e}").replace("-", "−")


def table(figures: dict[str, Estimate], log_acceptance: float) -> dict[str, tuple[str, str, str]]:
    width = (figures["q97.5"].exact - figures["q2.5"].exact) / 4
    rows = {
        name: spelled(figure, figure.exact if name == "variance" else width)
        for name, figure in figures.items()
    }
    rate = figures["acceptance"]
    percent = Estimate(100 * rate.value, 100 * rate.error, 100 * rate.exact)
    a, b, c = (text if text == "–" else f"{text}%" for text in spelled(percent, 4 * percent.exact))
    if log_acceptance < math.log(1e-7):  # perhaps beyond float64; with no maximum there is no rate
        c = show_log(log_acceptance, 2) if log_acceptance > -math.inf else "–"
    return rows | {"acceptance": (a, b, c)}
