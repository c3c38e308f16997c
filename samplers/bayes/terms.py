"""Trees in an observation x and the unknown θ, and their sums over the data.

A term a(x)·b(θ) sums to (Σ a)·b(θ). Finding the terms of that form finds the sufficient statistics
of any exponential family, named or typed.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache, partial, reduce

import numpy as np

from samplers.bayes.model import DATUM, columns_of
from samplers.bayes.rows import Columns, Distinct
from samplers.formula import algebra as al
from samplers.formula.constants import to_float
from samplers.formula.tree import Node, rewrite, walk
from samplers.formula.values import Program, Step, _step
from samplers.numbers import Array, quiet

Products = list[tuple[Array | float, Node]]
"""Σ a·b, where a holds a value for each x, or is one number for them all, and b is free of x."""
_MOST_PRODUCTS = 64
_NONE: Columns = {}


class Inseparable(Exception):
    """A term is not a sum of products a(x)·b(θ)."""


@lru_cache(maxsize=4096)
def has_datum(node: Node) -> bool:
    return node.op == "datum" or any(map(has_datum, node.args))


@lru_cache(maxsize=4096)
def has_unknown(node: Node) -> bool:
    return node.op in ("poly", "logquad") or any(map(has_unknown, node.args))


@quiet
def evaluate(node: Node, x: Array, theta: Array | float = 0.0, known: Columns = _NONE) -> Array:
    """`x`, `theta` and the `known` columns broadcast against each other."""
    program, steps = _program(node)
    filled = [
        step or partial(_constant, x if each == DATUM else known[each.value])
        for each, step in zip(program.nodes, steps, strict=True)
    ]
    values = np.asarray(program.run(filled, theta)[0], dtype=float)
    return np.broadcast_to(values, np.broadcast_shapes(x.shape, np.shape(theta)))


def _constant(values: Array, theta: object) -> Array:
    return values


def in_rows(node: Node, data: Distinct, theta: Array | float = 0.0) -> Array:
    return evaluate(node, data.x, theta, data.known)


@lru_cache(maxsize=256)
def _program(node: Node) -> tuple[Program, list[Step | None]]:
    program = Program(node)
    return program, [None if each.op == "datum" else _broadcasting(each) for each in program.nodes]


def _broadcasting(node: Node) -> Step:
    """The usual sum adds in place, which fails for terms of different shapes."""
    if node.op != "sum":
        return _step(node)
    weights = [to_float(weight) for weight in node.value]
    return lambda *parts: reduce(
        np.add, (p if w == 1 else w * p for w, p in zip(weights, parts, strict=True))
    )


def settled(tree: Node, known: Mapping[Node, bool]) -> Node:
    """The tree, given the outcome of some of its conditions."""

    def change(node: Node) -> Node:
        if node in known:
            return al.ONE if known[node] else al.ZERO
        return al.collected(node)

    return rewrite(tree, change)


def with_signs_apart(tree: Node) -> Node:
    """e·θ > 0 as θ > 0 for the rows with e > 0, and so on, so that `cases` can part those rows."""

    def change(node: Node) -> Node:
        if node.op != "step" or not columns_of(node):
            return node
        (weight, product), *others = al.terms(node.args[0])
        factors = product.args if product.op == "mul" and not others else ()
        in_row = [factor for factor in factors if not has_unknown(factor)]
        rest = al.mul(*(factor for factor in factors if has_unknown(factor)))
        if not in_row or has_datum(rest):
            return node
        outcome = al.ONE if node.value else al.ZERO
        for side in (-1, 1):
            has_side = al.step(al.scale(side * weight, al.mul(*in_row)))
            outcome = al.where(has_side, al.step(al.scale(side, rest), node.value), outcome)
        return outcome

    return rewrite(tree, change)


def cases(tree: Node, data: Distinct) -> list[tuple[Node, Distinct]]:
    """The data in groups, each with a tree that no longer branches on x alone."""
    branches = (n for n in walk(tree) if n.op == "step" and has_datum(n) and not has_unknown(n))
    if (branch := next(branches, None)) is None:
        return [(tree, data)]
    holds = in_rows(branch, data) > 0
    return [
        case
        for outcome, chosen in ((True, holds), (False, ~holds))
        if chosen.any()
        for case in cases(settled(tree, {branch: outcome}), data[chosen])
    ]


def without_log_sums(tree: Node) -> Node:
    """log(a·u² + b) as it stands, in a third of the time of a sum in logs. Cauchy's is one."""

    def change(node: Node) -> Node:
        constants = [arg for arg in node.args if arg.op == "num" and abs(arg.value) < 100]
        if node.op != "logadd" or len(constants) != 1:
            return node
        other = node.args[node.args[0] == constants[0]]
        weight, log = al.terms(other)[0]
        shift = al.sub(other, al.scale(weight, log))
        if weight != 2 or (log.op, shift.op) != ("log", "num") or abs(shift.value) > 100:
            return node
        square = al.mul(al.exp(shift), al.power(log.args[0], 2))
        return Node("log", (al.add(square, al.exp(constants[0])),))

    return rewrite(tree, change)


def apart(node: Node) -> tuple[Node, Node]:
    """u(x) and v(θ), where the node is u + v."""
    terms = al.terms(node)
    if any(has_datum(term) and has_unknown(term) for _, term in terms):
        raise Inseparable
    in_x = al.combine(pair for pair in terms if has_datum(pair[1]))
    return in_x, al.sub(node, in_x)


def exactly(value: float) -> Fraction:
    """As its shortest decimal, which is how a typed 2.7 is read too."""
    return Fraction(repr(float(value)))


@quiet
def products(node: Node, data: Distinct) -> Products:
    if not has_datum(node):
        return [(1.0, node)]
    if not has_unknown(node):
        return [(in_rows(node, data), al.ONE)]
    if node.op == "sum":
        return [(a, al.scale(w, b)) for w, term in al.terms(node) for a, b in products(term, data)]
    if node.op == "mul":
        return reduce(_times, (products(factor, data) for factor in node.args))
    if node.op == "pow":
        return _power(products(node.args[0], data), node.value, data)
    if node.op == "exp":
        in_x, in_theta = apart(node.args[0])
        logs = in_rows(in_x, data)
        top = float(np.nan_to_num(logs.max(), posinf=0.0, neginf=0.0))
        return [(np.exp(logs - top), al.exp(al.add(in_theta, al.num(exactly(top)))))]
    if node.op == "where" and not has_datum(condition := node.args[0]):
        yes, no = (products(branch, data) for branch in node.args[1:])
        return [(a, al.where(condition, b, al.ZERO)) for a, b in yes] + [
            (a, al.where(condition, al.ZERO, b)) for a, b in no
        ]
    raise Inseparable


def _times(left: Products, right: Products) -> Products:
    if len(left) * len(right) > _MOST_PRODUCTS:
        raise Inseparable
    return [(a * c, al.mul(b, d)) for a, b in left for c, d in right]


def _power(base: Products, exponent: Fraction, data: Distinct) -> Products:
    if len(base) == 1 and (exponent.denominator == 1 or np.all(np.asarray(base[0][0]) >= 0)):
        return [(base[0][0] ** float(exponent), al.power(base[0][1], exponent))]
    if exponent not in (2, 3, 4):
        raise Inseparable
    # Σ (x − θ)² is expanded about the mean of x, or its terms would be huge and cancel.
    means = [data.total(a) / data.total(1.0) for a, _ in base]
    if not np.all(np.isfinite(means)):
        raise Inseparable
    pairs = list(zip(means, base, strict=True))
    centre = al.combine((exactly(mean), b) for mean, (_, b) in pairs)
    centred = [(1.0, centre), *((a - mean, b) for mean, (a, b) in pairs if np.ndim(a))]
    return reduce(_times, [centred] * int(exponent))
