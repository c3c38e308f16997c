"""Taylor series at 0, for sums such as x − sin x whose terms cancel there beyond float64."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from samplers.errors import InputError
from samplers.formula import algebra as al
from samplers.formula import constants
from samplers.formula.constants import to_ball
from samplers.formula.functions import PRIMITIVES
from samplers.formula.tree import Node, walk
from samplers.formula.values import Values

Series: TypeAlias = Any
"""FLINT's `arb_series`."""

_LENGTH = 24
_REMAINDER = 1e-25
_SERIES = {name: primitive.series for name, primitive in PRIMITIVES.items() if primitive.series}
_SMOOTH = {"num", "poly", "sum", "mul", "pow", "logquad", *_SERIES}


@dataclass(frozen=True)
class Root:
    """Where |x| < `reach`, the sum is `lead`·x^`order`·`rest`, and `rest` is close to 1."""

    reach: Fraction
    lead: Fraction
    order: int
    rest: Node


def multiple_root(node: Node) -> Root | None:
    """The series of a sum that vanishes at 0 to second order or more, and faster than its terms."""
    if any(part.op not in _SMOOTH for part in walk(node)):
        return None
    if not abs(Values(node)(np.zeros(1))[0]) < 1e-13 * constants.to_float(
        max(map(abs, node.value))
    ):
        return None
    if (found := _coefficients([node, *node.args])) is None:
        return None
    total, *terms = found
    return _root(total) if _order(total) > max(1, min(map(_order, terms))) else None


@lru_cache(maxsize=256)
def root_at_zero(log: Node) -> Root | None:
    """The series of what a `log` or `logsub` is the log of, if that vanishes at 0."""
    node = log.args[0] if log.op == "log" else al.sub(*map(al.exp, log.args))
    if node.op == "poly" and not node.value[0]:
        return None
    if any(part.op not in _SMOOTH for part in walk(node)):
        return None
    found = _coefficients([node]) if abs(Values(node)(np.zeros(1))[0]) < 1e-9 else None
    return _root(found[0]) if found else None


def _root(total: list[Fraction]) -> Root | None:
    if not 0 < (order := _order(total)) <= _LENGTH // 3:
        return None
    ratios = [c / total[order] for c in total[order:]]
    # The terms fall at least as fast as a geometric series that ends below the remainder.
    pace = math.log2(_REMAINDER) / len(ratios)
    sizes = [_log2(c) / j for j, c in enumerate(ratios) if j and c]
    reach = Fraction(2) ** math.floor(pace - max(sizes, default=0))
    if constants.log2_size(reach) > 500:
        return None
    t = al.poly(Fraction(0), 1 / reach)
    rest = al.combine((c * reach**j, al.power(t, j)) for j, c in enumerate(ratios))
    return Root(reach, total[order], order, rest)


def _log2(value: Fraction) -> float:
    return math.log2(abs(value.numerator)) - math.log2(value.denominator)


def _order(series: list[Fraction]) -> int:
    return next((j for j, c in enumerate(series) if c), len(series))


def _coefficients(roots: list[Node]) -> list[list[Fraction]] | None:
    """None unless every part is analytic at 0."""
    from flint import ctx

    with constants.working_precision(constants.PRECISION + 64):
        cap, ctx.cap = ctx.cap, _LENGTH
        try:
            done: dict[Node, Series] = {}
            for node in walk(*roots):
                done[node] = _series(node, [done[arg] for arg in node.args])
                if done[node] is None or not all(c.is_finite() for c in done[node].coeffs()):
                    return None
        finally:
            ctx.cap = cap
        try:
            return [[constants.from_ball(done[root][j]) for j in range(_LENGTH)] for root in roots]
        except InputError:  # a coefficient is out of range, though the formula's constants are not
            return None


def _series(node: Node, args: list[Series]) -> Series:
    from flint import arb_series

    def polynomial(*c: Fraction) -> Series:
        return arb_series([_blurred(value) for value in c], prec=_LENGTH)

    op = node.op
    if (c := al.coefficients(node)) is not None:
        return polynomial(*c)
    if op == "logquad":
        return polynomial(*al.from_vertex(*node.value)).log()
    if op == "sum":
        return sum(arg * _blurred(weight) for weight, arg in zip(node.value, args, strict=True))
    if op == "mul":
        return math.prod(args)
    u = args[0]
    if op in _SERIES:
        return _SERIES[op](u, *map(to_ball, node.value or ()))
    if node.value.denominator == 1 and 0 < node.value <= 64:
        return math.prod([u] * int(node.value))
    return (u.log() * _blurred(node.value)).exp() if u[0] > 0 else None


def _blurred(value: Fraction) -> Series:
    """Constants were rounded, so what cancels only to within that rounding must count as zero."""
    from flint import arb

    return to_ball(value) * arb(1, 2.0 ** (24 - constants.PRECISION))
