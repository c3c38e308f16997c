"""Common factors taken out of sums, so that what cancels does so exactly."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction

from samplers.formula import algebra as al
from samplers.formula.tree import Node

Powers = dict[Node, Fraction]


def factored(node: Node) -> Node:
    """1/(1+x) − x/(1+x)², which loses every digit far out, becomes 1/(1+x)²."""
    if node.op == "where":
        return al.where(node.args[0], *map(factored, node.args[1:]))
    if node.op == "mul":
        return al.mul(*map(factored, node.args))
    if node.op != "sum":
        return node
    parts = [(weight, factored(term)) for weight, term in al.terms(node)]
    parts = [(weight * inner, term) for weight, part in parts for inner, term in _lone(part)]
    powers = [_powers(term) for _, term in parts]
    common = {}
    for base in {base for term in powers for base in term}:
        exponents = [term.get(base, Fraction(0)) for term in powers]
        if all((exponent - exponents[0]).denominator == 1 for exponent in exponents):
            common[base] = min(exponents)
    if len(parts) == 1 or not any(common.values()):
        return al.combine(parts)
    rests = (
        {b: term.get(b, Fraction(0)) - common.get(b, 0) for b in term | common} for term in powers
    )
    rest = al.combine((w, _product(r)) for (w, _), r in zip(parts, rests, strict=True))
    return al.mul(rest, _product(common))


def _lone(node: Node) -> list[tuple[Fraction, Node]]:
    return al.terms(node) if len(node.args) == 1 else [(Fraction(1), node)]


def _powers(term: Node) -> Powers:
    found: Powers = defaultdict(Fraction)
    for factor in term.args if term.op == "mul" else (term,):
        base, exponent = (factor.args[0], factor.value) if factor.op == "pow" else (factor, 1)
        found[base] += exponent
    return dict(found)


def _product(powers: Powers) -> Node:
    return al.mul(*(al.power(base, exponent) for base, exponent in powers.items()))
