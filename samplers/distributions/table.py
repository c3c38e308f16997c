"""A finite table of values and weights, as a distribution."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from samplers.distributions.base import Distribution, Reading
from samplers.distributions.curves import Curve
from samplers.distributions.survey import Survey, survey
from samplers.errors import InputError
from samplers.formula.intervals import Enclosure
from samplers.numbers import EXACT_INTEGERS, Array, log_sum, quiet, show


class _Atoms(Curve):
    def __init__(self, values: Array, logs: Array) -> None:
        held = values[logs > -np.inf]
        super().__init__((float(held[0]), float(held[-1])), discrete=True)
        self._values, self._logs = values, logs

    def __call__(self, x: Array) -> Array:
        return np.where(np.isnan(x), np.nan, self.inside(x))

    def inside(self, x: Array) -> Array:
        row = np.searchsorted(self._values, x).clip(max=len(self._values) - 1)
        return np.where(self._values[row] == x, self._logs[row], -np.inf)

    def bounds(self, first: Array, last: Array) -> Enclosure:
        start, stop = np.searchsorted(self._values, first), self._values.searchsorted(last, "right")
        high = np.where(stop > start, self._logs.max(), -np.inf)
        low = np.where(first == last, self.inside(first), -np.inf)
        return Enclosure(low, np.where(first == last, low, high), 0 * first, 0 * first)

    def landmarks(self) -> list[float]:
        return self._values.tolist()


class Table(Distribution):
    """`values` rise. With `labels`, they are the labels' positions."""

    @quiet
    def __init__(
        self, values: Array, logs: Array, reading: Reading, labels: Array | None = None
    ) -> None:
        super().__init__(_Atoms(values, logs), reading)
        self._values, self._logs, self._labels = values, logs, labels
        weights = np.exp(logs - logs.max())
        below, above = np.cumsum(weights), np.cumsum(weights[::-1])[::-1]
        self._chances = weights / below[-1]
        self._below, self._above = np.append(0, below / below[-1]), np.append(above / above[0], 0)
        self._whole = bool(np.all((values % 1 == 0) & (np.abs(values) < EXACT_INTEGERS - 2)))

    @property
    def log_mass(self) -> float:
        return float(log_sum(self._logs))

    @property
    def _is_plain(self) -> bool:
        """Whether it is one more distribution on the integers, which any method can take."""
        return self._whole and self._labels is None

    @cached_property
    def _survey(self) -> Survey:
        if not self._is_plain:
            held = "other numbers" if self._labels is None else "labels"
            raise InputError(
                f"A table needs whole numbers as its values here, and this one has {held}. "
                "Inversion takes any table."
            )
        return survey(self._curve)

    @cached_property
    @quiet
    def _moments(self) -> tuple[float, float]:
        mean = float(self._chances @ self._values)
        return mean, float(self._chances @ (self._values - mean) ** 2)

    def _tail(self, x: Array, upper: bool) -> Array:
        return (self._above if upper else self._below)[np.searchsorted(self._values, x, "right")]

    def _log_tail(self, x: Array, upper: bool) -> Array:
        return np.log(self._tail(x, upper))

    def _solve(self, p: Array, upper: bool) -> Array:
        """A hair of slack keeps ppf(cdf(x)) at x."""
        totals, level = (-self._above, -p * (1 + 1e-14)) if upper else (self._below, p - 1e-14 * p)
        return self._values[np.searchsorted(totals[1:], level)]

    def _within(self, low: float, high: float) -> Table:
        logs = np.where((self._values >= low) & (self._values <= high), self._logs, -np.inf)
        if logs.max() == -math.inf:
            raise InputError(f"The table has no weight from {show(low)} to {show(high)}.")
        return Table(self._values, logs, self._reading, self._labels)

    def _by_position(self) -> Table:
        """The same weights on 0, 1, 2, …"""
        text = f"positions in {self._reading.text}"
        positions = np.arange(len(self._values), dtype=float)
        return Table(positions, self._logs, replace(self._reading, text=text))


def labels_of(target: object) -> Array | None:
    return target._labels if isinstance(target, Table) else None


def holds_integers(target: Distribution) -> bool:
    return target._whole if isinstance(target, Table) else target.discrete
