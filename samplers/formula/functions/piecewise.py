"""Functions with kinks and jumps."""

from __future__ import annotations

import numpy as np

from samplers.formula import algebra as al
from samplers.formula.arithmetic import Routine, by_flint
from samplers.formula.functions.record import Function, Primitive, rising
from samplers.formula.tree import Node, rewrite, walk

FLOOR = Function(
    "floor",
    latex=r"\lfloor #1\rfloor",
    sympy="floor",
    primitive=Primitive(
        Routine(np.floor, by_flint("floor"), is_exact=True),
        rising,
        slope=None,
        numpy="np.floor({0})",
        r="floor({0})",
        exact=lambda value: value // 1,
    ),
)


def has_floor(*trees: Node) -> bool:
    return any(node.op == "floor" for node in walk(*trees))


def without_nested_floors(tree: Node) -> Node:
    """⌊⌊u⌋/n⌋ is ⌊u/n⌋. Bounds cannot settle the first, which stays on a jump for a stretch."""

    def change(node: Node) -> Node:
        if node.op != "floor":
            return al.rebuilt(node)
        (weight, inner), *rest = al.terms(node.args[0])
        shift = al.scale(1 / weight, al.combine(rest))
        is_whole = shift.op == "num" and shift.value.denominator == 1
        if inner.op == "floor" and weight.numerator == 1 and is_whole:
            return FLOOR(al.scale(weight, al.add(inner.args[0], shift)))
        return node

    floored = [node.args[0] for node in walk(tree) if node.op == "floor"]
    return rewrite(tree, change) if has_floor(*floored) else tree


FUNCTIONS = [
    FLOOR,
    Function("abs", "", "fabs absolute", latex=r"\left|#1\right|", sympy="Abs", tree=al.absolute),
    Function("max", "", "pmax maximum fmax", arguments="a b", sympy="Max", tree=al.maximum),
    Function("min", "-max(-a, -b)", "pmin minimum fmin", arguments="a b", sympy="Min"),
    Function("indicator", "1 if a else 0", "ind boole", symbol="I"),
    Function("sign", "1 if a > 0 else (-1 if a < 0 else 0)", "sgn", sympy="sign"),
    Function("heaviside", "indicator(a >= 0)", "unitstep heavisidetheta"),
    Function("heaviside_with", "b if a == 0 else indicator(a > 0)", arguments="a b"),
    Function("ceil", "-floor(-a)", "ceiling", sympy="ceiling"),
    Function("mod", "a - b * floor(a/b)", arguments="a b", sympy="Mod"),
    Function("where", "b if a else c", "ifelse if_else", arguments="a b c", symbol="If"),
    Function("clip", "min(max(a, b), c)", arguments="a b c"),
    Function("logical_and", "a and b", arguments="a b"),
    Function("logical_or", "a or b", arguments="a b"),
]
