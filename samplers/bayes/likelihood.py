"""log L(θ) = Σ log f(x | θ), up to a constant, at a cost that the data's size seldom affects."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from samplers.bayes import terms
from samplers.bayes.model import Model, read_model
from samplers.bayes.terms import Distinct, Inseparable, evaluate, exactly, has_datum, has_unknown
from samplers.bayes.truncation import RangeChance
from samplers.cancel import checkpoint
from samplers.data.table import ObservationError
from samplers.distributions import regions
from samplers.errors import InputError
from samplers.formula import algebra as al
from samplers.formula.tree import Node
from samplers.formula.values import Values
from samplers.numbers import Array, quiet, show
from samplers.numerics import boxes

Range = tuple[float, float]
MOST_WRITTEN_OUT = 16
"""With no sufficient statistic, up to this many different values get a term each in the tree."""
_LOST = 1e11
"""Beyond this, a log divisor and Σ log f cancel to rounding noise, which would pass for a peak."""
_CELLS = 2**14
"""Evaluations at a time: few enough to stay in the processor's cache."""


def observations(data: ArrayLike | Iterator[float]) -> Array:
    if isinstance(data, str | bytes):
        raise InputError("The data must be numbers, such as [3, 2, 4], not text.")
    try:
        if np.iscomplexobj(listed := list(data) if isinstance(data, Iterator) else data):
            raise TypeError
        values: Array = np.ma.filled(np.ma.asarray(listed, dtype=float), np.nan)
    except (TypeError, ValueError, OverflowError):
        raise InputError("The data must be a sequence of real numbers.") from None
    if sum(length > 1 for length in values.shape) > 1:
        raise InputError(f"The data must be one column of numbers, not of shape {values.shape}.")
    values = values.ravel()
    if len(bad := np.flatnonzero(~np.isfinite(values))):
        cause = "missing (NaN). Leave it out" if np.isnan(values[bad[0]]) else "infinite"
        raise ObservationError(int(bad[0]), f"the value is {cause}.")
    return values


class Likelihood:
    """A model and its data. It knows nothing of the prior, so many priors can share it."""

    def __init__(self, model: str, data: ArrayLike) -> None:
        if not isinstance(model, str):
            raise InputError("The likelihood is text, such as 'poisson' or 'normal(theta, 2)'.")
        self.model: Model = read_model(model)
        self.values = observations(data)
        self.data = Distinct(*np.unique(self.values, return_counts=True))
        if self.model.discrete:
            self._refuse(
                self.data.x[self.data.x % 1 != 0], "is not a whole number, so {} cannot give it"
            )
        gates, self._cases = [], []
        for tree, group in terms.cases(self.model.tree, self.data) if len(self.values) else ():
            if tree == al.VOID:
                self._refuse(group.x, "is outside the range of {}")
            found = dict(_gates(regions.is_positive(tree), True, group))
            gates += [gate for _, gate in found.values()]
            known = {condition: outcome for condition, (outcome, _) in found.items()}
            self._cases.append((terms.settled(tree, known), group))
        self.gate: Node = reduce(al.both, dict.fromkeys(gates), al.ONE)
        """Where on the line the data are possible, as far as comparisons tell."""
        self._sums: dict[tuple[Range, bool], Sum] = {}

    def _refuse(self, bad: Array, cause: str) -> None:
        if len(bad):
            index = int(np.argmax(np.isin(self.values, bad)))
            more = int(np.isin(self.values, bad).sum()) - 1
            others = f" The same goes for {more:,} more." if more else ""
            cause = cause.format(self.model.typed.strip()[:60])
            raise ObservationError(index, f"{show(self.values[index], 15)} {cause}.{others}")

    def within(self, support: Range, discrete: bool) -> Sum:
        """log L for θ in `support`, wherever `gate` holds."""
        if (found := self._sums.get((support, discrete))) is None:
            found = self._renormalised(self._summed(support, discrete), support, discrete)
            self._sums = {(support, discrete): found}
        return found

    def _renormalised(self, total: Sum, support: Range, discrete: bool) -> Sum:
        """A range with the same chance for every θ, as x ≥ 0 has for counts, changes nothing."""
        if self.model.cut is None or not len(self.values):
            return total
        chance = RangeChance(self.model, self.model.cut)
        low, high = regions.clamp(*support, 1e30)
        scales = np.geomspace(1e-6, 1e6, 97)
        theta = np.concatenate(
            [boxes.LADDER, scales, -scales, np.linspace(low, high, 65), self.data.x[[0, -1]]]
        )
        theta = np.round(theta) if discrete else theta
        theta = theta[(theta >= low) & (theta <= high)]
        logs = chance(theta[evaluate(self.gate, theta, theta) > 0])
        logs = logs[~np.isnan(logs)]
        if len(logs) > 1 and np.ptp(logs) < 1e-12:
            return total
        return Sum(total.tree, [*total.rest, _Divisor(chance, len(self.values))])

    def _summed(self, support: Range, discrete: bool) -> Sum:
        weighted, rest = [], []
        for tree, group in self._cases:
            for weight, term in al.terms(regions.restrict(tree, support, discrete)):
                try:
                    weighted += self._totals(al.scale(weight, term), group)
                except Inseparable:
                    rest.append(_over_data(weight, term, group))
        if rest and len(self.data.x) <= MOST_WRITTEN_OUT:
            pairs = zip(self.data.counts.tolist(), self.data.x.tolist(), strict=True)
            each = ((n, regions.restrict(self.model.at(x), support, discrete)) for n, x in pairs)
            return Sum(al.combine(each), [])
        return Sum(al.combine(weighted), rest)

    @quiet
    def _totals(self, term: Node, group: Distinct) -> list[tuple[Fraction, Node]]:
        found = []
        for a, b in terms.products(term, group):
            bad = ~np.isfinite(np.broadcast_to(a, group.x.shape))
            self._refuse(group.x[bad], "has a density of zero or infinity under {}")
            if has_unknown(b):
                if not np.isfinite(total := group.total(a)):
                    raise InputError("The data are too large to sum in float64. Rescale them.")
                found.append((exactly(total), b))
        return found


def _gates(node: Node, outcome: bool, data: Distinct) -> Iterator[tuple[Node, tuple[bool, Node]]]:
    """Conditions with the outcome each must have, and the condition on θ that all the data set."""
    if not has_datum(node):
        if node.op != "num":
            yield node, (outcome, node if outcome else al.negate(node))
    elif node.op == "where":
        condition, yes, no = node.args
        failing = al.ZERO if outcome else al.ONE
        if failing in (yes, no):
            yield from _gates(condition, no == failing, data)
            yield from _gates(yes if no == failing else no, outcome, data)
    elif node.op == "step":
        try:
            in_x, in_theta = terms.apart(al.scale(1 if outcome else -1, node.args[0]))
        except Inseparable:
            return
        # x ≤ θ for every x is max x ≤ θ.
        if np.isfinite(least := evaluate(in_x, data.x).min()):
            margin = al.add(in_theta, al.num(exactly(least)))
            yield node, (outcome, al.step(margin, closed=node.value == outcome))


class Sum:
    """A tree in θ, and the terms that must be summed over the data for each θ."""

    def __init__(self, tree: Node, rest: Sequence[Callable[[Array], Array]]) -> None:
        self.tree, self.rest = tree, rest
        self._values: Callable[[Array], Array] = Values(tree)
        self.cost = sum(len(part.data.x) for part in rest if isinstance(part, _Pass))
        """The observations that one evaluation passes over."""
        self.divisor = next((part for part in rest if isinstance(part, _Divisor)), None)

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


@dataclass(frozen=True)
class _Divisor:
    """Each observation's density is divided by the chance of the range that it was kept for."""

    log_chance: RangeChance
    count: int

    def __call__(self, theta: Array) -> Array:
        logs = -self.count * self.log_chance(theta)
        return np.where(logs < _LOST, logs, -np.inf)

    def is_lost(self, theta: Array) -> Array:
        return -self.count * self.log_chance(theta) >= _LOST


def _over_data(weight: Fraction, term: Node, data: Distinct) -> _Pass | _Distances:
    try:
        if term.op == "abs":
            return _Distances(float(weight), *terms.apart(term.args[0]), data)
    except Inseparable:
        pass
    return _Pass(al.scale(weight, terms.without_log_sums(term)), data)


class _Pass:
    def __init__(self, term: Node, data: Distinct) -> None:
        self.term, self.data = term, Distinct(data.x, data.counts.astype(float))

    def __call__(self, theta: Array) -> Array:
        x, counts, totals = self.data.x, self.data.counts, np.zeros(len(theta))
        rows = max(_CELLS // len(x), 1)
        for first in range(0, len(theta), rows):
            checkpoint()
            for start in range(0, len(x), _CELLS):
                some, part = slice(first, first + rows), slice(start, start + _CELLS)
                values = evaluate(self.term, x[part], theta[some, None])
                totals[some] += (values * counts[part]).sum(axis=1)
        return totals


class _Distances:
    """Σ |u(x) + v(θ)|, from running totals of the sorted u: no polynomial follows its kinks."""

    def __init__(self, weight: float, in_x: Node, in_theta: Node, data: Distinct) -> None:
        u = evaluate(in_x, data.x)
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
