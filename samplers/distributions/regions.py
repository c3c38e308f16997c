"""Where on the line a condition holds, found by interval bounds and bisection."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from samplers.cancel import checkpoint
from samplers.formula import algebra as al
from samplers.formula.calculus import breaks, centres
from samplers.formula.intervals import Bounds
from samplers.formula.tree import Node, rewrite
from samplers.formula.values import Values
from samplers.numbers import EXACT_INTEGERS, Array, quiet
from samplers.numerics import boxes

NO, UNDECIDED, YES = 0, 1, 2
REACH = 1e300
"""How far from zero densities are examined; widths and sums still fit in float64."""


def clamp(low: float, high: float, reach: float) -> tuple[float, float]:
    """The support with infinite ends brought in."""
    return (
        min(-reach, high * 2) if low == -np.inf else low,
        max(reach, low * 2) if high == np.inf else high,
    )


def reach_of(discrete: bool) -> float:
    return EXACT_INTEGERS - 2 if discrete else REACH


@dataclass(frozen=True)
class Regions:
    left: Array
    right: Array
    state: Array
    support: tuple[float, float]
    discrete: bool

    def _ends(self, first: int, last: int) -> tuple[float, float]:
        low = self.support[0] if first == 0 else self.left[first]
        high = self.support[1] if last == len(self.left) - 1 else self.right[last] - self.discrete
        return float(low), float(high)

    def hull(self) -> tuple[float, float] | None:
        """The smallest range outside which the condition certainly fails."""
        possible = np.flatnonzero(self.state != NO)
        return self._ends(possible[0], possible[-1]) if len(possible) else None

    def stretch(self) -> tuple[float, float] | None:
        """The range nearest to zero on which the condition certainly holds."""
        certain = np.flatnonzero(self.state == YES)
        if not self.discrete:  # a few floats at a rounded edge are no stretch
            width = (self.right - self.left)[certain]
            certain = certain[width > 64 * np.spacing(np.abs(self.left[certain]))]
        if not len(certain):
            return None
        first = last = certain[np.argmin(np.minimum(abs(self.left), abs(self.right))[certain])]
        while first > 0 and self.state[first - 1] != NO:
            first -= 1
        while last + 1 < len(self.state) and self.state[last + 1] != NO:
            last += 1
        return self._ends(first, last)


@quiet
def decide(condition: Node, support: tuple[float, float], discrete: bool) -> Regions:
    cuts = [*breaks(condition), *centres(condition), 0.0]
    left, right = boxes.tile(*clamp(*support, reach_of(discrete)), cuts, discrete)
    bounds, values = Bounds(condition, with_slope=False), Values(condition)

    def judge(left: Array, right: Array) -> Array:
        first, last = boxes.first_and_last(left, right, discrete)
        low, high = bounds.plain(first, last)
        state = np.asarray(low + high, dtype=int)
        return np.where(first == last, YES * (values(first) > 0), state) if discrete else state

    state = judge(left, right)
    for _ in range(18):
        checkpoint()
        wanted = (state == UNDECIDED) & boxes.divisible(left, right, discrete)
        if not wanted.any():
            break
        distance = np.minimum(np.abs(left), np.abs(right))
        chosen = boxes.largest(wanted, np.log(right - left) - 2 * np.log1p(distance), 64)
        parts = boxes.split(left[chosen], right[chosen], 16, discrete)[:2]
        left, right, state = (
            np.concatenate([old[~chosen], new])
            for old, new in zip((left, right, state), (*parts, judge(*parts)), strict=True)
        )
    order = np.argsort(left)
    left, right, state = left[order], right[order], state[order]
    if not discrete:  # a lone undecided float, such as the edge of x·1{x > 0}, has no mass
        state[(state == UNDECIDED) & ~boxes.divisible(left, right, False)] = NO
    return Regions(left, right, state, support, discrete)


@lru_cache(maxsize=1024)
def is_positive(log_tree: Node) -> Node:
    """The condition that a density, given as its logarithm, is not switched off."""
    if log_tree.op == "where":
        return al.where(log_tree.args[0], *map(is_positive, log_tree.args[1:]))
    if log_tree.op in ("logadd", "logsub", "max"):
        return al.either(*map(is_positive, log_tree.args))
    result = al.ZERO if log_tree == al.VOID else al.ONE
    for weight, term in al.terms(log_tree) if log_tree.op == "sum" else ():
        result = al.both(is_positive(term), result) if weight > 0 else result
    return result


def restrict(tree: Node, support: tuple[float, float], discrete: bool) -> Node:
    """The same tree without the comparisons that the support already settles."""

    def settle(node: Node) -> Node:
        if node.op == "where":
            return al.where(*node.args)
        if node.op == "sum":
            return al.combine(al.terms(node))
        if node.op != "step" or node.args[0].op != "poly":
            return node
        root, rising = breaks(node), node.args[0].value[1] > 0
        if root and node.args[0].value[2]:  # a quadratic, left by what was settled within it
            settled = rewrite(al.step(node.args[0], node.value), settle)
            return settled if settled.op == "num" else node
        if not root or (discrete and root[0] in support and not node.value):
            return node
        if root[0] <= support[0] and not (discrete and root[0] == support[0] and not rising):
            return al.ONE if rising else al.ZERO
        if root[0] >= support[1] and not (discrete and root[0] == support[1] and rising):
            return al.ZERO if rising else al.ONE
        return node

    return rewrite(tree, settle)
