"""Huge terms that nearly cancel, as in poisson(1e12), replaced near their peak by one series.

There x·log λ and log x! are both 3e13, so float64 knows their difference only to 0.01. In a Taylor
series about the peak they cancel coefficient by coefficient, at 256 bits.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from samplers.distributions import regions
from samplers.formula import algebra as al
from samplers.formula import constants
from samplers.formula.calculus import breaks
from samplers.formula.constants import to_float
from samplers.formula.tree import Node, rewrite
from samplers.formula.values import Values
from samplers.numbers import quiet
from samplers.numerics import boxes
from samplers.numerics.peaks import climb

Term = tuple[Fraction, Node]

_HUGE = 2e8
"""Rounding a term of this size costs log f about 1e-7."""
_REMAINDER = 1e-25
_DEPTH = 5000
"""The series is used until log f has fallen this far."""


def recentred(tree: Node, support: tuple[float, float], discrete: bool) -> Node:
    span = regions.clamp(*support, regions.reach_of(discrete))
    if support[0] == support[1]:
        return tree
    return rewrite(tree, lambda node: _near_peak(node, span) if _may_cancel(node) else node)


def _has_series(term: Node) -> bool:
    if term.op in ("log", "lgamma"):
        return term.args[0].op == "poly" and not term.args[0].value[2]
    return term.op == "logquad"


def _may_cancel(node: Node) -> bool:
    if node.op != "sum" or not any(map(_has_series, node.args)):
        return False
    polynomials = [term.args[0] if term.op == "lgamma" else term for term in node.args]
    offsets = [c[0] for c in map(al.coefficients, polynomials) if c]
    return max(map(abs, [*node.value, *offsets])) > _HUGE / 100


@quiet
def _near_peak(node: Node, span: tuple[float, float]) -> Node:
    values = Values(node)
    left, right = boxes.tile(*span, [*boxes.LADDER, *breaks(node)], False)
    grid = boxes.points_in(left, right, np.linspace(0, 1, 9), False)
    place, peak = climb(lambda x: np.fmax(values(x), -np.inf), grid, False)
    sizes = {
        (weight, term): abs(to_float(weight)) * (1 + abs(Values(term)(np.array([place]))[0]))
        for weight, term in al.terms(node)
        if _has_series(term)
    }
    huge, size = [pair for pair in sizes if sizes[pair] > _HUGE], sum(sizes.values())
    if not huge or not 100 * abs(peak) < size < 1e40:
        return node
    centre = Fraction(place)
    radius = min(_radius(term, centre) for _, term in huge)
    if not 1e-250 < radius < 1e250:
        return node
    reach = _reach(values, place, peak - _DEPTH - 1e-14 * size, radius / 64, span)
    degree = math.ceil(math.log(_REMAINDER / size) / math.log(reach / radius))
    return _with_series(node, huge, centre, Fraction(reach), max(degree, 2))


def _reach(
    values: Values, place: float, level: float, most: float, span: tuple[float, float]
) -> float:
    """A distance, at most `most`, beyond which the values are below `level` on both sides."""
    distances = most / 2.0 ** np.arange(30)
    x = place + np.array([[-1], [1]]) * distances
    alive = ((values(x) > level) & (x >= span[0]) & (x <= span[1])).any(axis=0)
    return float(distances[max(int(np.argmax(np.append(alive, True))) - 1, 0)])


def _with_series(
    node: Node, huge: list[Term], centre: Fraction, reach: Fraction, degree: int
) -> Node:
    t = al.poly(-centre / reach, 1 / reach)
    parts = [pair for pair in al.terms(node) if pair not in huge]
    for weight, term in huge:
        series = _series(term, centre, reach, degree)
        parts += [(weight * c, al.power(t, j)) for j, c in enumerate(series)]
    near = al.both(al.step(al.add(al.ONE, t)), al.step(al.sub(al.ONE, t)))
    return al.where(near, al.combine(parts), node)


def _radius(term: Node, centre: Fraction) -> float:
    """The distance to the term's nearest singularity, real or complex."""
    if term.op == "logquad":
        return math.sqrt(to_float((centre - term.value[0]) ** 2 + term.value[1]))
    c0, c1, _ = term.args[0].value
    argument = c0 + c1 * centre
    return 0.0 if term.op == "lgamma" and argument < 0 else abs(to_float(argument / c1))


def _series(term: Node, centre: Fraction, reach: Fraction, degree: int) -> list[Fraction]:
    """Taylor coefficients in t = (x − centre)/reach."""
    if term.op == "logquad":
        offset = centre - term.value[0]
        value = offset**2 + term.value[1]
        return _log_series(value, 2 * offset * reach / value, reach**2 / value, degree)
    c0, c1, _ = term.args[0].value
    z, step = c0 + c1 * centre, c1 * reach
    if term.op == "log":
        return _log_series(abs(z), step / z, Fraction(0), degree)
    higher = [(-step) ** j * constants.hurwitz_zeta(j, z) / j for j in range(2, degree + 1)]
    return [constants.apply("lgamma", z), constants.apply("digamma", z) * step, *higher]


def _log_series(value: Fraction, a: Fraction, b: Fraction, degree: int) -> list[Fraction]:
    """log(value·(1 + a·t + b·t²)), from the power sums of the reciprocal roots (Newton)."""
    sums = [Fraction(2), -a]
    while len(sums) <= degree:
        sums.append(constants.tidy(-a * sums[-1] - b * sums[-2]))
    return [constants.apply("log", value), *(-sums[j] / j for j in range(1, degree + 1))]
