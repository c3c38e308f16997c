"""The derivative of a canonical tree, and the places where a tree has something going on."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache

from samplers.formula import algebra as al
from samplers.formula import constants
from samplers.formula.algebra import ONE, ZERO
from samplers.formula.constants import to_float
from samplers.formula.functions import FUNCTIONS, PRIMITIVES, Domain
from samplers.formula.tree import Node, walk

_BREAK_AT_ZERO = {"step", "pow"} | {
    name for name in PRIMITIVES if FUNCTIONS[name].domain in (Domain.POSITIVE, Domain.NON_NEGATIVE)
}
_WAVES = {name for name, primitive in PRIMITIVES.items() if primitive.periodic}


@lru_cache(maxsize=8192)
def derivative(node: Node) -> Node:
    op, args = node.op, node.args
    if op in ("num", "void"):
        return ZERO
    if op == "poly":
        return al.poly(node.value[1], 2 * node.value[2])
    if op == "logquad":
        offset = al.poly(-node.value[0], Fraction(1))
        return al.mul(al.num(2), offset, al.exp(al.scale(-1, node)))
    if op == "sum":
        return al.combine((weight, derivative(term)) for weight, term in al.terms(node))
    if op == "mul":
        return al.add(
            *(al.mul(derivative(a), *args[:i], *args[i + 1 :]) for i, a in enumerate(args))
        )
    if op == "step" or (op in PRIMITIVES and not _has_slope(node)):
        return Node("jump", (node,))
    if op == "where":
        branches = al.where(args[0], derivative(args[1]), derivative(args[2]))
        return al.add(branches, Node("jump", (args[0],)))
    if op == "max":
        return al.where(al.step(al.sub(*args)), derivative(args[0]), derivative(args[1]))
    if op in ("logadd", "logsub"):
        sign = 1 if op == "logadd" else -1
        return al.add(*(al.mul(derivative(a), _share(a, b, sign)) for a, b in (args, args[::-1])))
    slope = al.mul(_outer_derivative(node), derivative(args[0]))
    if op == "pow" and node.value < 0 and node.value % 2 == 1:
        # 1/u falls on both sides of u = 0, yet leaps from −∞ to ∞ there.
        return al.add(slope, Node("jump", (Node("step", args, True),)))
    return slope


def _has_slope(node: Node) -> bool:
    """A primitive's slope is known in its first argument alone."""
    is_steady = all(derivative(arg) == ZERO for arg in node.args[1:])
    return is_steady and PRIMITIVES[node.op].slope is not None


def _share(a: Node, b: Node, sign: int) -> Node:
    """e^a / (e^a ± e^b), with the difference taken first so that common terms cancel."""
    return Node(
        "pow", (al.combine([(1, ONE), (sign, Node("exp", (al.sub(b, a),)))]),), Fraction(-1)
    )


def _outer_derivative(node: Node) -> Node:
    op, u = node.op, node.args[0]
    if op == "pow":
        return al.scale(node.value, al.power(u, node.value - 1))
    if op == "pieces":
        return Node(op, node.args, node.value.slope)
    if op == "abs":
        return al.where(al.step(u), ONE, al.num(-1))
    slope = PRIMITIVES[op].slope
    assert slope is not None
    return slope(u, node, *node.value or ())


def breaks(*trees: Node) -> list[float]:
    """Where a comparison flips or a factor is zero, as far as algebra can tell."""
    found: set[float] = set()
    for node in walk(*trees):
        if node.op in _BREAK_AT_ZERO and node.args[0].op == "poly":
            found.update(map(to_float, al.roots(node.args[0].value)))
        elif node.op == "pieces" and node.args[0] == al.X:
            found.update(node.value.breaks)
    return sorted(x for x in found if math.isfinite(x))


def centres(*trees: Node) -> list[float]:
    """The vertices of quadratics, which is where bumps and spikes usually sit."""
    found = set()
    for node in walk(*trees):
        if node.op == "logquad":
            found.add(to_float(node.value[0]))
        elif node.op == "poly" and node.value[2]:
            found.add(to_float(al.vertex(node.value)[0]))
    return sorted(x for x in found if math.isfinite(x))


def period(tree: Node) -> float | None:
    """A period, rounded up, if x enters only through waves of commensurate frequencies."""
    frequencies = set()
    for node in walk(tree):
        takes_x = [arg for arg in node.args if arg.op == "poly"]
        if node.op in _WAVES and takes_x and not takes_x[0].value[2]:
            frequencies.add(abs(takes_x[0].value[1]))
        elif takes_x or node.op == "logquad":
            return None
    if not frequencies:
        return None
    slowest = min(frequencies)
    turns = math.lcm(*(constants.tidy(each / slowest).denominator for each in frequencies))
    return 6.2832 * turns / to_float(slowest) if turns <= 100 else None
