"""A family cut down to a range has the density f(x | θ) / P(range | θ). This is that divisor.

The line is cut into cells at every x where the range, or the family's own support, can begin or
end. Each cell is then wholly in or out, and the family's CDF gives its chance.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from samplers.bayes.model import DATUM, Cut
from samplers.bayes.rows import Columns
from samplers.bayes.terms import evaluate
from samplers.errors import InputError
from samplers.formula import algebra as al
from samplers.formula.tree import Node, walk
from samplers.numbers import Array, log_sum, quiet

_STEP = 0.2
_LOG_DISTANCES = np.arange(-45, 45, _STEP)
_TERMS = np.arange(512)
_ROWS = 2**9


@dataclass(frozen=True, eq=False)
class _Given:
    """All that a tree needs but x."""

    theta: Array
    known: Columns

    def __getitem__(self, at: Array | tuple[Array | slice, int | None]) -> _Given:
        return _Given(self.theta[at], {name: values[at] for name, values in self.known.items()})

    def value(self, node: Node, x: Array) -> Array:
        return evaluate(node, x, self.theta, self.known)


class RangeChance:
    """log P(range | θ), for arrays of θ. It is NaN where θ is no valid parameter."""

    def __init__(self, cut: Cut) -> None:
        self._density, self._discrete, self._cut = cut.log_density, cut.family.discrete, cut
        # With no CDF, the density itself is added up, so the line is cut at its kinks too.
        nodes = walk(cut.kept, cut.support) if cut.family.cdf else walk(cut.kept, cut.log_density)
        steps = (node for node in nodes if node.op == "step")
        self._gaps = [step.args[0] for step in steps if DATUM in walk(step)]

    @quiet
    def __call__(self, theta: Array, known: Columns) -> Array:
        """Each of the `known` columns has a value for each θ."""
        given = _Given(theta, known)[:, None]
        edges = self._edges(given)
        left, right = edges[:, :-1], edges[:, 1:]
        probe = self._point_within(left, right)
        possible = (given.value(self._cut.support, probe) > 0) & (left < right)
        kept = possible & (given.value(self._cut.kept, probe) > 0)
        below, above = self._tails(edges, given, possible)
        from_above = above[:, :-1] < below[:, 1:]
        chance = np.where(from_above, -np.diff(above), np.diff(below))
        logs = np.where(kept, np.log(chance), -np.inf)
        # Far out in a tail the CDF underflows, and across a narrow cell its digits cancel.
        tail = np.where(from_above, above[:, :-1], below[:, 1:])
        rows, cells = np.nonzero(kept & ~(chance > 1e-280 + 1e-5 * tail))
        for start in range(0, len(rows), _ROWS):
            at = rows[start : start + _ROWS], cells[start : start + _ROWS]
            logs[at] = self._added_up(left[at][:, None], right[at][:, None], given[at[0]])
        total: Array = log_sum(logs, axis=1)
        return np.where(np.isfinite(total), total, np.nan)

    def _edges(self, given: _Given) -> Array:
        """A rising row for each θ. A cell holds its right edge, and not its left."""
        zero = np.zeros(given.theta.shape)
        roots = np.hstack([x for gap in self._gaps for x in _solutions(gap, zero, given)] or [zero])
        roots = np.where(np.isnan(roots), np.inf, roots)
        if self._discrete:  # an edge that is a whole number is a cell of its own
            roots = np.hstack([np.ceil(roots) - 1, np.floor(roots)])
        return np.sort(np.hstack([zero - np.inf, roots, zero + np.inf]), axis=1)

    def _point_within(self, left: Array, right: Array) -> Array:
        inner = right if self._discrete else left / 2 + right / 2
        inner = np.where(np.isinf(left), right - 1 - np.abs(right), inner)
        return np.nan_to_num(np.where(np.isinf(right), left + 1 + np.abs(left), inner))

    def _tails(self, edges: Array, given: _Given, possible: Array) -> tuple[Array, Array]:
        """P(X ≤ edge) and P(X > edge). A family's formulas hold only inside its support."""
        cells_before = np.pad(np.cumsum(possible, axis=1), ((0, 0), (1, 0)))
        started = cells_before > 0
        inside = started & (cells_before < cells_before[:, -1:])
        x, at = edges[inside], given[np.nonzero(inside)[0], 0]
        arguments = [at.value(node, x) for node in (self._cut.point, *self._cut.parameters)]
        below, above, family = 1.0 * started, 1.0 * ~started, self._cut.family
        below[inside] = family.cdf(*arguments) if family.cdf else np.nan
        above[inside] = family.sf(*arguments) if family.sf else np.nan
        return below, above

    def _added_up(self, left: Array, right: Array, given: _Given) -> Array:
        """The log chance of cells in which the density is flat, or falls away from an end."""
        width = right - left
        if self._discrete:
            x = np.hstack([left + 1 + _TERMS, right - _TERMS])
            weights = np.log(1.0 * np.hstack([width > 2 * _TERMS, width > 2 * _TERMS + 1]))
        else:
            # The trapezium rule in t, where the distance from an end grows as exp(t).
            end = np.where(np.isinf(left), right, left)
            far = np.exp(_LOG_DISTANCES) * np.where(end == 0, 1, np.abs(end))
            share, rest = 1 / (1 + np.exp(-_LOG_DISTANCES)), 1 / (1 + np.exp(_LOG_DISTANCES))
            distance = np.where(np.isinf(width), far, width * share)
            x = end + np.where(np.isinf(left), -distance, distance)
            weights = np.log(_STEP * np.where(np.isinf(width), far, distance * rest))
        logs = given.value(self._density, x) + weights
        logs = np.where(np.isfinite(x + logs), logs, -np.inf)
        total: Array = log_sum(logs, axis=1)
        if self._discrete:  # the terms must have died away before they run out
            error = np.exp(np.maximum(logs[:, len(_TERMS) - 1], logs[:, -1]) - total)
        else:  # halving the step squares the error
            error = np.expm1(log_sum(logs[:, ::2], axis=1) + np.log(2) - total) ** 2
        if np.any((error > 1e-7) & (total > -1e4)):
            raise InputError(
                "The chance of the likelihood's range cannot be found accurately for every value "
                "that the prior allows. Give the prior a narrower range."
            )
        return total


def _solutions(node: Node, level: Array, given: _Given) -> list[Array]:
    """Every x at which `node` equals `level`, for each θ. A spare one does no harm."""
    if node == DATUM:
        return [level]
    holding = [arg for arg in node.args if DATUM in walk(arg)]
    if len(holding) != 1:
        raise _too_involved()
    inner, unused = holding[0], np.zeros(1)
    if node.op == "sum":
        weight = node.value[node.args.index(inner)]
        rest = al.sub(node, al.scale(weight, inner))
        levels = [(level - given.value(rest, unused)) / float(weight)]
    elif node.op == "mul":
        rest = al.mul(*(arg for arg in node.args if arg != inner))
        levels = [level / given.value(rest, unused)]
    elif node.op in ("abs", "pow", "log"):
        size = np.exp(level) if node.op == "log" else np.abs(level) ** (1 / float(node.value or 1))
        levels = [size, -size, 0 * level]
    else:
        raise _too_involved()
    return [x for each in levels for x in _solutions(inner, each, given)]


def _too_involved() -> InputError:
    return InputError(
        "A family that is cut down to a range must be divided by the chance of that range, and "
        "this range is too involved to find it. Give the range by its ends, as in 0 < x < 5."
    )
