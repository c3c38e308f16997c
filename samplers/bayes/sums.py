"""log L as a tree in θ, and the terms of it that take a pass over the data."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from samplers.bayes import terms
from samplers.bayes.model import Cut
from samplers.bayes.rows import Distinct
from samplers.bayes.terms import Inseparable, in_rows
from samplers.bayes.truncation import RangeChance
from samplers.cancel import checkpoint
from samplers.formula import algebra as al
from samplers.formula.tree import Node
from samplers.formula.values import Values
from samplers.numbers import Array, quiet

_LOST = 1e11
"""Beyond this, a log divisor and Σ log f cancel to rounding noise, which would pass for a peak."""
_CELLS = 2**14
"""Evaluations at a time: few enough to stay in the processor's cache."""
_CHANCE_COST = 30
"""What the chance of a range costs, in evaluations of a density."""


class Sum:
    """A tree in θ, and the terms that must be summed over the data for each θ."""

    def __init__(self, tree: Node, rest: Sequence[Callable[[Array], Array]]) -> None:
        self.tree, self.rest = tree, rest
        self._values: Callable[[Array], Array] = Values(tree)
        self.cost = sum(part.cost for part in rest if isinstance(part, _Pass | Divisor))
        """The observations that one evaluation passes over."""
        self.divisor = next((part for part in rest if isinstance(part, Divisor)), None)

    @quiet
    def __call__(self, theta: Array) -> Array:
        total = self._values(theta)
        if self.rest:
            points, back = np.unique(theta, return_inverse=True)
            total = total + np.sum([part(points) for part in self.rest], axis=0)[back].reshape(
                theta.shape
            )
        return np.fmax(total, -np.inf)

    def rounding(self, theta: Array) -> Array:
        """The noise that is left where a huge divisor cancels the rest."""
        return 4e-15 * np.abs(self.divisor(theta)) if self.divisor else np.zeros(len(theta))


@dataclass(frozen=True, eq=False)
class _Pass:
    term: Callable[[Distinct, Array], Array]
    """Its value in some rows, for a column of values of θ."""
    data: Distinct
    cost: int

    def __call__(self, theta: Array) -> Array:
        totals, step = np.zeros(len(theta)), max(_CELLS // len(self.data), 1)
        for start in range(0, len(self.data), _CELLS):
            rows = self.data[start : start + _CELLS]
            counts = rows.counts.astype(float)
            for first in range(0, len(theta), step):
                checkpoint()
                some = slice(first, first + step)
                totals[some] += (self.term(rows, theta[some, None]) * counts).sum(axis=1)
        return totals


def chances(cut: Cut, data: Distinct) -> _Pass:
    """Σ log P(range | θ) over the rows."""
    chance, distinct = RangeChance(cut), data.by(cut.columns)
    cost = _CHANCE_COST * len(distinct) if cut.columns else 0
    return _Pass(partial(_each_chance, chance), distinct, cost)


def _each_chance(chance: RangeChance, rows: Distinct, theta: Array) -> Array:
    known = {name: np.tile(values, len(theta)) for name, values in rows.known.items()}
    return chance(np.repeat(theta, len(rows)), known).reshape(len(theta), -1)


@dataclass(frozen=True)
class Divisor:
    """Each observation's density is divided by the chance of the range that it was kept for."""

    log_chances: _Pass

    @property
    def cost(self) -> int:
        return self.log_chances.cost

    def __call__(self, theta: Array) -> Array:
        logs = -self.log_chances(theta)
        return np.where(logs < _LOST, logs, -np.inf)

    def is_lost(self, theta: Array) -> Array:
        return -self.log_chances(theta) >= _LOST


def over_data(weight: Fraction, term: Node, data: Distinct) -> _Pass | _Distances:
    try:
        if term.op == "abs":
            return _Distances(float(weight), *terms.apart(term.args[0]), data)
    except Inseparable:
        pass
    return _Pass(partial(in_rows, al.scale(weight, terms.without_log_sums(term))), data, len(data))


class _Distances:
    """Σ |u(x) + v(θ)|, from running totals of the sorted u: no polynomial follows its kinks."""

    def __init__(self, weight: float, in_x: Node, in_theta: Node, data: Distinct) -> None:
        u = in_rows(in_x, data)
        order = np.argsort(u)
        self.weight, self.centre, self._v = weight, u[order[len(u) // 2]], Values(in_theta)
        self._u = u[order] - self.centre
        self._counts = np.append(0, np.cumsum(data.counts[order]))
        self._totals = np.append(0, np.cumsum(data.counts[order] * self._u))

    def __call__(self, theta: Array) -> Array:
        v = self._v(theta) + self.centre
        below = np.searchsorted(self._u, -v)
        counts, totals = self._counts, self._totals
        return self.weight * (totals[-1] - 2 * totals[below] + v * (counts[-1] - 2 * counts[below]))
