"""Constructors of canonical trees, in which equal terms meet and cancel exactly.

    num      a rational constant
    poly     c0 + c1·x + c2·x², with value (c0, c1, c2)
    sum      Σ value[i]·args[i], with at most one num or poly among the args
    mul      a product of non-constant factors
    pow      args[0] to the constant power `value`
    step     1 where args[0] > 0 (or ≥ 0, if `value` is true), else 0
    where    args[1] where args[0] is 1, else args[2]
    void     the logarithm of zero
    abs, max the size of args[0], and the larger of two
    logquad  log((x − m)² + k), with value (m, k) and k > 0
    logadd   log(e^a + e^b), and logsub for log |e^a − e^b|
    jump     the slope of a step: 0 where args[0] is constant, else unknown

and the primitives of `functions`, of which log is log |args[0]|.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from samplers.formula import constants
from samplers.formula.constants import tidy
from samplers.formula.tree import Node

Coefficients = tuple[Fraction, Fraction, Fraction]
_0, _1 = Fraction(0), Fraction(1)


def num(value: Fraction | int) -> Node:
    return Node("num", value=tidy(value if isinstance(value, Fraction) else Fraction(value)))


def poly(c0: Fraction, c1: Fraction, c2: Fraction = _0) -> Node:
    if c2 and constants.log2_size(c2) > constants.FLOAT_BITS and vertex((c0, c1, c2))[1] >= 0:
        return _unexpanded_square(c0, c1, c2)
    return Node("poly", value=(tidy(c0), tidy(c1), tidy(c2))) if c1 or c2 else num(c0)


def _unexpanded_square(c0: Fraction, c1: Fraction, c2: Fraction) -> Node:
    """(x/1e-170)² stays a square, because its coefficient would not fit in float64."""
    m, k = vertex((c0, c1, c2))
    slope = constants.power(abs(c2), Fraction(1, 2))
    square = Node("pow", (poly(-m * slope, slope),), Fraction(2))
    return combine([(1 if c2 > 0 else -1, square), (1, num(c2 * k))])


ZERO, ONE, X, VOID = num(0), num(1), poly(_0, _1), Node("void")


def coefficients(node: Node) -> Coefficients | None:
    if node.op == "num":
        return node.value, _0, _0
    return node.value if node.op == "poly" else None


@lru_cache(maxsize=4096)
def vertex(c: Coefficients) -> tuple[Fraction, Fraction]:
    """(m, k) such that the quadratic is c2·((x − m)² + k)."""
    m = -c[1] / (2 * c[2])
    square = tidy(m * m)
    ratio = tidy(c[0] / c[2])
    k = ratio - square
    # With irrational coefficients a perfect square misses by a rounding error.
    return tidy(m), _0 if abs(k) * 2 ** (constants.PRECISION - 24) < square else tidy(k)


def from_vertex(m: Fraction, k: Fraction) -> Coefficients:
    """Those of (x − m)² + k."""
    return m * m + k, -2 * m, _1


def roots(c: Coefficients) -> list[Fraction]:
    if not c[2]:
        return [tidy(-c[0] / c[1])]
    m, k = vertex(c)
    if k > 0:
        return []
    half_gap = constants.power(-k, Fraction(1, 2))
    if not c[0]:
        return sorted([_0, tidy(2 * m)])
    return [tidy(m - half_gap), tidy(m + half_gap)]


def terms(node: Node) -> list[tuple[Fraction, Node]]:
    return list(zip(node.value, node.args, strict=True)) if node.op == "sum" else [(_1, node)]


def combine(weighted: Iterable[tuple[Fraction | int, Node]]) -> Node:
    """Σ weight·node."""
    polynomial = [_0, _0, _0]
    weights: dict[Node, Fraction] = {}
    for outer, node in weighted:
        for inner, term in terms(node) if outer else ():
            weight = inner if outer == 1 else outer * inner
            if (c := coefficients(term)) is not None:
                polynomial = [
                    _plus(a, weight * b) if b else a for a, b in zip(polynomial, c, strict=True)
                ]
            elif term == VOID and weight > 0:
                return VOID
            else:
                weights[term] = _plus(weights.get(term, _0), weight)
    kept = sorted(((tidy(w), t) for t, w in weights.items() if w), key=lambda pair: pair[1].key)
    if any(polynomial) or not kept:
        kept.append((_1, poly(*polynomial)))
    if len(kept) == 1 and kept[0][0] == 1:
        return kept[0][1]
    return Node("sum", tuple(t for _, t in kept), tuple(w for w, _ in kept))


def _plus(a: Fraction, b: Fraction) -> Fraction:
    """a + b, where two roundings of one irrational constant cancel to exactly zero."""
    if not a or not b:
        return a or b
    total = a + b
    if (
        total
        and a.denominator.bit_length() > 150
        and abs(total) * 2 ** (constants.PRECISION - 24) < abs(a)
    ):
        return _0
    return total


def add(*nodes: Node) -> Node:
    return combine((1, node) for node in nodes)


def sub(a: Node, b: Node) -> Node:
    return combine([(1, a), (-1, b)])


def scale(weight: Fraction | int, node: Node) -> Node:
    return combine([(weight, node)])


def mul(*nodes: Node) -> Node:
    weight, factors = _1, []
    pending = list(nodes)
    while pending:
        node = pending.pop()
        if node.op == "num":
            weight = tidy(weight * node.value)
        elif node.op == "mul":
            pending += node.args
        elif node.op == "sum" and len(node.args) == 1:
            pending += [num(node.value[0]), node.args[0]]
        else:
            factors.append(node)
    if not weight or not factors:
        return num(weight)
    if gate := next((f for f in factors if is_boolean(f)), None):
        # An indicator switches the rest off even where the rest overflows.
        factors.remove(gate)
        return where(gate, mul(num(weight), *factors), ZERO)
    if len(factors) == 2 and all(f.op == "poly" and not f.value[2] for f in factors):
        (a0, a1, _), (b0, b1, _) = factors[0].value, factors[1].value
        factors = [poly(a0 * b0, a0 * b1 + a1 * b0, a1 * b1)]
    factors.sort(key=lambda factor: factor.key)
    return scale(weight, factors[0] if len(factors) == 1 else Node("mul", tuple(factors)))


def power(base: Node, exponent: Fraction | int) -> Node:
    exponent = tidy(Fraction(exponent))
    if base.op == "num":
        return num(constants.power(base.value, exponent))
    if exponent in (0, 1):
        return base if exponent else ONE
    if exponent == 2 and base.op == "poly" and not base.value[2]:
        return mul(base, base)
    if base.op == "exp":
        return exp(scale(exponent, base.args[0]))
    if base.op == "pow" and exponent.denominator == 1:
        return power(base.args[0], base.value * exponent)
    is_natural = exponent > 0 and exponent.denominator == 1
    if base.op == "where" and is_natural and all(coefficients(b) for b in base.args[1:]):
        return where(base.args[0], *(power(b, exponent) for b in base.args[1:]))
    return Node("pow", (base,), exponent)


def exp(node: Node) -> Node:
    if node.op == "num" and abs(node.value) < 5000:
        return num(constants.apply("exp", node.value))
    return ZERO if node == VOID else Node("exp", (node,))


def step(node: Node, closed: bool = False) -> Node:
    """Whether `node` is above zero, or at least zero if `closed`."""
    if node.op == "num":
        return ONE if node.value > 0 or (closed and node.value == 0) else ZERO
    if node.op == "where" and all(coefficients(branch) for branch in node.args[1:]):
        return where(node.args[0], *(step(branch, closed) for branch in node.args[1:]))
    if node.op != "poly":
        return Node("step", (node,), closed)
    c = node.value
    if not c[2]:
        return Node("step", (scale(1 / abs(c[1]), node),), closed)
    if not (found := roots(c)):
        return ONE if c[2] > 0 else ZERO
    from_low, to_high = poly(-found[0], _1), poly(found[1], -_1)
    if c[2] < 0:
        return both(step(from_low, closed), step(to_high, closed))
    return negate(both(step(from_low, not closed), step(to_high, not closed)))


def where(condition: Node, yes: Node, no: Node) -> Node:
    if condition.op == "num":
        return yes if condition.value else no
    if yes.op == "where" and yes.args[0] == condition:
        yes = yes.args[1]
    if no.op == "where" and no.args[0] == condition:
        no = no.args[2]
    if yes == no:
        return yes
    return condition if (yes, no) == (ONE, ZERO) else Node("where", (condition, yes, no))


def is_boolean(node: Node) -> bool:
    if node.op == "where":
        return is_boolean(node.args[1]) and is_boolean(node.args[2])
    return node.op == "step" or node in (ZERO, ONE)


def negate(a: Node) -> Node:
    return where(a, ZERO, ONE)


def both(a: Node, b: Node) -> Node:
    return where(a, b, ZERO)


def either(a: Node, b: Node) -> Node:
    return where(a, ONE, b)


def differ(a: Node, b: Node) -> Node:
    return ZERO if a == b else where(a, negate(b), b)


def absolute(node: Node) -> Node:
    if coefficients(node) is None:
        return Node("abs", (node,))
    return where(step(node, closed=True), node, scale(-1, node))


def maximum(a: Node, b: Node) -> Node:
    if VOID in (a, b):
        return b if a == VOID else a
    gap = sub(a, b)
    return Node("max", (a, b)) if coefficients(gap) is None else where(step(gap), a, b)


def collected(node: Node) -> Node:
    """A sum, product or choice in canonical form again, after its arguments have changed."""
    if node.op == "sum":
        return combine(terms(node))
    if node.op in ("mul", "where"):
        return mul(*node.args) if node.op == "mul" else where(*node.args)
    return node


def rebuilt(node: Node) -> Node:
    """As `collected`, but powers and comparisons are worked out again too."""
    if node.op in ("pow", "step"):
        return (power if node.op == "pow" else step)(node.args[0], node.value)
    return collected(node)


def near_zero(reach: Fraction) -> Node:
    """The condition |x| < reach."""
    return both(step(poly(reach, _1)), step(poly(reach, -_1)))
