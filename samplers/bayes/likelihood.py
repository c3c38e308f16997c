"""log L(θ) = Σ log f(x | θ), up to a constant, at a cost that the data's size seldom affects."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import reduce

import numpy as np

from samplers.bayes import terms
from samplers.bayes.binding import bind
from samplers.bayes.model import RECORDED, Model, read_model
from samplers.bayes.rows import Columns, Data, Distinct, columns_in, finite, refuse_unequal
from samplers.bayes.sums import Divisor, Sum, chances, over_data
from samplers.bayes.terms import Inseparable, evaluate, exactly, has_datum, has_unknown, in_rows
from samplers.data.table import ObservationError, as_column
from samplers.distributions import regions
from samplers.errors import InputError
from samplers.formula import algebra as al
from samplers.formula.tree import Node
from samplers.numbers import Array, Range, quiet, show
from samplers.numerics import boxes

_FEW_RANGES = 200
"""More different ranges than this are not first tried for whether they matter."""
MOST_WRITTEN_OUT = 16
"""With no sufficient statistic, up to this many different values get a term each in the tree."""


def _read(text: str, data: Data, chosen: str | None) -> tuple[Model, Array, Columns, Columns]:
    if not isinstance(text, str):
        raise InputError("The likelihood is text, such as 'poisson' or 'normal(theta, 2)'.")
    if (table := columns_in(data)) is None:
        return read_model(text), finite(as_column(data, "The data")), {}, {}
    found = bind(text, list(table), chosen)
    columns = {heading: table[heading]() for heading in found.headings}
    refuse_unequal(columns)
    known = {name: columns[heading] for name, heading in found.known.items()}
    return found.model, columns[found.observed], known, columns


class Likelihood:
    """A model and its data. It knows nothing of the prior, so many priors can share it."""

    def __init__(self, model: str, data: Data, observed: str | None = None) -> None:
        """`observed` is the heading of the observations' column, if the text does not say."""
        self.model, self.values, self.known, self.columns = _read(model, data, observed)
        self.data = Distinct.of(self.values, self.known)
        if self.model.discrete:
            fractions = self.data[self.data.x % 1 != 0]
            self._refuse(fractions, "is not a whole number, so {} cannot give it")
        if self.model.censoring and self.model.censoring.is_flag:
            unclear = self.data[~np.isin(in_rows(self.model.flag, self.data), (0, 1))]
            self._refuse(
                unclear, "is marked neither 0 nor 1. Compare, as in ', censored if d == 2'"
            )
        gates, self._cases = [], []
        whole = terms.with_signs_apart(self.model.tree)
        for tree, group in terms.cases(whole, self.data) if len(self.values) else ():
            if tree == al.VOID:
                self._refuse(group, "is outside the range of {}")
            found = dict(_gates(regions.is_positive(tree), True, group))
            gates += [gate for _, gate in found.values()]
            known = {condition: outcome for condition, (outcome, _) in found.items()}
            self._cases.append((terms.settled(tree, known), group))
        self.gate: Node = reduce(al.both, dict.fromkeys(gates), al.ONE)
        """Where on the line the data are possible, as far as comparisons tell."""
        self._sums: dict[tuple[Range, bool], Sum] = {}

    def _refuse(self, bad: Distinct, cause: str) -> None:
        if len(bad):
            index, more = int(bad.first.min()), int(bad.counts.sum()) - 1
            others = f" The same goes for {more:,} more." if more else ""
            beside = " and ".join(f"{k} = {show(v[index], 15)}" for k, v in self.known.items())
            row = show(self.values[index], 15) + (f", with {beside}," if beside else "")
            cause = cause.format(self.model.typed.strip()[:60])
            raise ObservationError(index, f"{row} {cause}.{others}")

    @property
    def censored(self) -> Distinct:
        return self.data[in_rows(self.model.is_censored, self.data) > 0]

    def within(self, support: Range, discrete: bool) -> Sum:
        """log L for θ in `support`, wherever `gate` holds."""
        if (found := self._sums.get((support, discrete))) is None:
            found = self._with_censored(self._summed(support, discrete))
            found = self._renormalised(found, support, discrete)
            self._sums = {(support, discrete): found}
        return found

    def _with_censored(self, total: Sum) -> Sum:
        if self.model.beyond is None or not len(rows := self.censored):
            return total
        rows = replace(rows, known={**rows.known, RECORDED: rows.x})
        return Sum(total.tree, [*total.rest, chances(self.model.beyond, rows)])

    def _renormalised(self, total: Sum, support: Range, discrete: bool) -> Sum:
        """A range with the same chance for every θ, as x ≥ 0 has for counts, changes nothing."""
        if self.model.cut is None or not len(self.values):
            return total
        chance = chances(self.model.cut, self.data)
        if len(chance.data) > _FEW_RANGES:
            return Sum(total.tree, [*total.rest, Divisor(chance)])
        low, high = regions.clamp(*support, 1e30)
        scales = np.geomspace(1e-6, 1e6, 97)
        theta = np.concatenate(
            [boxes.LADDER, scales, -scales, np.linspace(low, high, 65), self.data.x[[0, -1]]]
        )
        theta = np.round(theta) if discrete else theta
        theta = theta[(theta >= low) & (theta <= high)]
        logs = chance(theta[evaluate(self.gate, theta, theta) > 0])
        logs = logs[~np.isnan(logs)] / len(self.values)
        if len(logs) > 1 and np.ptp(logs) < 1e-12:
            return total
        return Sum(total.tree, [*total.rest, Divisor(chance)])

    def _summed(self, support: Range, discrete: bool) -> Sum:
        weighted, rest = [], []
        for tree, group in self._cases:
            for weight, term in al.terms(regions.restrict(tree, support, discrete)):
                try:
                    weighted += self._totals(al.scale(weight, term), group)
                except Inseparable:
                    rest.append(over_data(weight, term, group))
        if rest and len(self.data.x) <= MOST_WRITTEN_OUT:
            each = (regions.restrict(tree, support, discrete) for tree in self._written_out())
            return Sum(al.combine(zip(self.data.counts.tolist(), each, strict=True)), [])
        return Sum(al.combine(weighted), rest)

    def _written_out(self) -> Iterator[Node]:
        for row, x in enumerate(self.data.x.tolist()):
            yield self.model.at(x, {name: known[row] for name, known in self.data.known.items()})

    @quiet
    def _totals(self, term: Node, group: Distinct) -> list[tuple[Fraction, Node]]:
        found = []
        for a, b in terms.products(term, group):
            bad = ~np.isfinite(np.broadcast_to(a, group.x.shape))
            self._refuse(group[bad], "has a density of zero or infinity under {}")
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
        if np.isfinite(least := in_rows(in_x, data).min()):
            margin = al.add(in_theta, al.num(exactly(least)))
            yield node, (outcome, al.step(margin, closed=node.value == outcome))
