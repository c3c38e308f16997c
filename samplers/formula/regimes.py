"""A tree rewritten for one part of the line, so that what nearly cancels there does so exactly.

Far out, pnorm is 1 less a small tail, and log erfc is −u² and a slow remainder. Once each function
is split like that, the large parts meet in sums, where `algebra` cancels them.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from itertools import product

import numpy as np

from samplers.formula import algebra as al
from samplers.formula import constants, logs
from samplers.formula.algebra import ONE, ZERO
from samplers.formula.functions import PRIMITIVES
from samplers.formula.functions.record import Regime, log_of_one_plus, near_a_constant, small_series
from samplers.formula.tree import Node, rewrite
from samplers.formula.values import Values

Terms = list[tuple[Fraction, Node]]

_MOST_TERMS = 64


class Near:
    """Rewrites trees in the forms that suit one point, and keeps the conditions that they need."""

    def __init__(self, point: float) -> None:
        self._point = np.array([point])
        self._conditions: dict[Node, None] = {}
        self._done: dict[Node, Node] = {}

    @property
    def condition(self) -> Node:
        """Where every tree given so far equals its rewritten form."""
        return reduce(al.both, self._conditions, ONE)

    def __call__(self, node: Node) -> Node:
        if node not in self._done:
            self._done[node] = self._rewritten(node)
        return self._done[node]

    def _rewritten(self, node: Node) -> Node:
        if node.op == "where" and (condition := self(node.args[0])).op == "num":
            return self(node.args[1 if condition.value else 2])
        if node.op == "exp":
            return self._exponential(node.args[0])
        node = al.rebuilt(node.with_args(*map(self, node.args)))
        form = self._form(node)
        return self._form(form) if form.op == "log" and form != node else form

    def _form(self, node: Node) -> Node:
        for condition, form in _regimes(node):
            if Values(condition)(self._point)[0] > 0:
                self._conditions[condition] = None
                return form
        return node

    def _exponential(self, exponent: Node) -> Node:
        """A function that is held as its log comes out of it, where it has a form as a sum."""
        factors, rest = [], []
        for weight, term in al.terms(exponent):
            is_held = term.op in PRIMITIVES and term.op != "log" and weight in range(1, 9)
            if is_held and (form := self._form(term)).op == "log":
                factors.append(al.power(form.args[0], weight))
            else:
                rest.append((weight, self(term)))
        return al.mul(al.exp(al.combine(rest)), *factors)


def _regimes(node: Node) -> Iterable[Regime]:
    op, args = node.op, node.args
    if op == "step" and args[0].op == "poly":
        return [(node, ONE), (al.negate(node), ZERO)]
    if op in ("logadd", "logsub") and al.VOID not in args:
        return _of_log_sum(node)
    if op == "logquad":
        return _regimes(Node("log", (al.poly(*al.from_vertex(*node.value)),)))
    if op == "pow" and node.value < 0 and (parts := near_a_constant(args[0])):
        (c, v), p = parts, node.value
        s = max(Fraction(1), -p / 100)  # for a high power it is p·v that must be small
        terms = p / s, p * (p - 1) / 2 / s**2, p * (p - 1) * (p - 2) / 6 / s**3
        small, series = small_series(al.scale(s, v), *terms)
        return [(small, al.scale(constants.power(c, p), al.add(ONE, series)))] if c > 0 else []
    if op in PRIMITIVES and (regimes := PRIMITIVES[op].regimes) and args[0].op != "num":
        return regimes(*args, *node.value or ())
    return []


def _of_log_sum(node: Node) -> Iterable[Regime]:
    """The larger term and a little more; or if they are alike, with their common part outside."""
    for a, b in (node.args, node.args[::-1]):
        small, rest = log_of_one_plus(
            al.scale(1 if node.op == "logadd" else -1, al.exp(al.sub(b, a)))
        )
        yield small, al.add(a, rest)
    gap = al.sub(a, b)
    if gap.op == "num" and gap.value:
        size = al.combine([(1, al.exp(gap)), (1 if node.op == "logadd" else -1, ONE)])
        yield ONE, al.add(b, logs.log_abs(size))


def multiplied_out(tree: Node) -> Node:
    """Each sum with its products multiplied out, if some of their terms then cancel."""

    def change(node: Node) -> Node:
        node = al.rebuilt(node)
        if node.op != "sum" or len(node.args) < 2:
            return node
        terms = _expanded(node)
        total = al.combine(terms)
        return total if len(_kinds(_expanded(total))) < len(_kinds(terms)) else node

    return rewrite(tree, change)


def _kinds(terms: Terms) -> set[Node]:
    return {term for weight, term in terms if weight}


def _expanded(node: Node) -> Terms:
    if node.op == "num":
        return [(node.value, ONE)]
    if node.op == "sum":
        return [(w * v, part) for w, term in al.terms(node) for v, part in _expanded(term)]
    is_power = node.op == "pow" and node.value in range(2, 9) and node.args[0].op == "sum"
    if node.op != "mul" and not is_power:
        return [(Fraction(1), node)]
    terms = [(Fraction(1), ONE)]
    for factor in node.args * int(node.value) if is_power else node.args:
        pairs = list(product(terms, _expanded(factor)))
        if len(pairs) > _MOST_TERMS:
            return [(Fraction(1), node)]
        total = al.combine((v * w, _times(a, b)) for (v, a), (w, b) in pairs)
        terms = [(w * t.value, ONE) if t.op == "num" else (w, t) for w, t in al.terms(total)]
    return terms


def _times(a: Node, b: Node) -> Node:
    factors = [part for each in (a, b) for part in (each.args if each.op == "mul" else [each])]
    exponent = al.add(*(factor.args[0] for factor in factors if factor.op == "exp"))
    return al.mul(al.exp(exponent), *(factor for factor in factors if factor.op != "exp"))
