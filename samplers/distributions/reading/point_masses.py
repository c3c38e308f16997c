"""Values given at single points of a continuous formula, to which its area is blind."""

from __future__ import annotations

import math

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.reading.shown import noted
from samplers.distributions.reading.typed import TypedText
from samplers.errors import InputError
from samplers.formula.calculus import breaks
from samplers.formula.mixtures import factors, terms
from samplers.formula.tree import Node, walk
from samplers.formula.values import Values
from samplers.numbers import quiet, safe_exp, show

NO_MIXED_KINDS = "A distribution here is continuous or discrete, not part of each."


def single_points(typed: TypedText) -> list[Node]:
    """The comparisons that pick out single values of the variable."""
    nodes = walk(*typed.statement.with_values(typed.body))
    tests = (n for n in nodes if n.op in ("==", "!=", "among") or _is_closed_point(n))
    return [test for test in tests if typed.holds_variable(test)]


def refuse_if_of_both_kinds(typed: TypedText) -> None:
    """As 0.5 Poisson(3) + 0.5 N(0, 1) is, unless it is said to be for whole numbers."""
    kinds = [
        {typed.calls[node].family.discrete for node in walk(term) if node in typed.calls}
        for term in terms(typed.body)
    ]
    is_stated = typed.statement.discrete or any(c.op == "among" for c in typed.statement.conditions)
    if {True} in kinds and {False} in kinds and not is_stated:
        message = f"This adds a family of point masses to a density. {NO_MIXED_KINDS}"
        raise InputError(message, typed.text, typed.body.span[0])


def _is_closed_point(node: Node) -> bool:
    """As 0 <= x <= 0."""
    is_chain = node.op == "and" and all(link.op == "<=" for link in node.args)
    return is_chain and node.args[0].args == node.args[1].args[::-1]


@quiet
def without_point_masses(typed: TypedText, result: Distribution) -> Distribution:
    """A value that only fills a hole, as the 1 of sin(x)/x at 0 does, is harmless."""
    tests = [] if result.discrete or typed.log else single_points(typed)
    x = np.array(breaks(*(typed.lower(test).value for test in tests)))
    if not len(x):
        return result
    height, gate = Values(typed.lower(typed.body).value), Values(typed.gate())
    at = np.nan_to_num(height(x) * gate(x), nan=0, posinf=0)
    nudge = 1e-6 * np.maximum(np.abs(x), 1)
    fills = np.isclose(at, height(x - nudge), 1e-3, 1e-5) | np.isclose(
        at, height(x + nudge), 1e-3, 1e-5
    )
    apart = (at > 0) & ~fills
    missing = 1 - safe_exp(result.log_mass)
    completes = missing > 1e-6 and math.isclose(at.sum(), missing, rel_tol=1e-3)
    if not (apart.any() or completes):
        return result
    place = f"{typed.variable} = {show(x[np.argmax(at * (apart | completes))])}"
    weighted = [f for term in terms(typed.body) for f in factors(term) if f.op != "where"]
    is_term = any(f in tests or (f.value == "indicator" and f.args[0] in tests) for f in weighted)
    if completes or is_term:
        message = f"There is a point mass at {place} beside a density. {NO_MIXED_KINDS}"
        raise InputError(message, typed.text, tests[0].span[0])
    return noted(result, f"The value at {place} was left out: one point has no area under it.")
