"""In 'f(x) = 6x(1 − x) = 6x − 6x²' one side is read. The other is compared with it at points."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from samplers.errors import InputError
from samplers.formula.lowering import Lowering
from samplers.formula.statement import Statement
from samplers.formula.tree import Node, number

_POINTS = (0.013, 0.13, 0.37, 0.71, 0.93, 1.3, 1.9, 2, 3, 4, 5, 7, 23, 150, -0.4, -0.9, -2)
_CONSTANTS = ("c", "C", "K", "A", "Z")
_ROUNDING = Fraction(1, 100)
"""As in s = sqrt(2) = 1.41."""


def doubts_about_chains(statement: Statement) -> Iterator[str]:
    for read, other in statement.restated:
        ratios = [*_ratios(statement, read, other)]
        if statement.unvalued(*statement.with_values(read)):  # a constant factor changes nothing
            agree = len(ratios) > 1 and all(abs(r / ratios[0] - 1) < 1e-6 for r in ratios)
        else:
            agree = bool(ratios) and abs(ratios[0] - 1) < _ROUNDING
        if not agree:
            kept, left = (statement.text[slice(*node.span)] for node in (read, other))
            verdict = "differs from it" if len(ratios) > 1 else "could not be compared with it"
            yield f"'{kept}' was read, and '{left}', which {verdict}, was left out."


def _ratios(statement: Statement, read: Node, other: Node) -> Iterator[Fraction]:
    """At the points that lie in the range. Each further unknown is given a value of its own."""
    names = [*statement.unvalued(*statement.conditions, *statement.with_values(read, other))]
    variable = statement.variable or ("x" if "x" in names or not names else names[0])
    for count, point in enumerate(_POINTS):
        given = {name: number(Fraction(1 + count % 3, 4 + i)) for i, name in enumerate(names)}
        constants = {name: number(2) for name in given if name in _CONSTANTS}
        values = {**given, **constants, variable: number(point), **statement.values}
        lower = Lowering(statement.text, "", values, point=Node("num", value=number(point).value))
        with suppress(InputError):
            if all(lower.constant(condition) for condition in statement.conditions):
                a, b = lower.constant(read), lower.constant(other)
                if isinstance(a, Fraction) and isinstance(b, Fraction) and a and b:
                    yield a / b
