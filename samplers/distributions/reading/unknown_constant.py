"""The c of 'c x², 0 < x < 1': a factor with no value is the one that makes the total 1."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Protocol, TypeVar

from samplers.distributions.base import Reading
from samplers.distributions.reading.variable import TwoDimensions
from samplers.errors import MissingValueError
from samplers.formula.statement import Statement
from samplers.formula.textbook import PI, call, literal, rational
from samplers.formula.tree import Node, names_in, number, walk
from samplers.numbers import show

_USUAL = re.compile(r"[cCkKAZ](_\w|[0-9])?|const|constant|norm")
_POSSIBLE = re.compile(r"([abBDN]|alpha|beta|kappa|lambda)(_\w)?")
"""These are as often a parameter whose value was forgotten."""


class _Density(Protocol):
    _reading: Reading

    @property
    def log_mass(self) -> float: ...


Density = TypeVar("Density", bound=_Density)


def with_constant_found(statement: Statement, read: Callable[[Statement], Density]) -> Density:
    try:
        return read(statement)
    except MissingValueError as error:
        name = error.names[0] if len(error.names) == 1 else ""
        if isinstance(error, TwoDimensions) or not (power := _power_in_front(statement, name)):
            raise

    def given(value: Node) -> Density:
        return read(replace(statement, values={**statement.values, name: value}))

    log_value = -given(number(1)).log_mass / power
    result = given(_recognised(log_value))
    size = show(math.exp(log_value), 6) if abs(log_value) < 700 else f"e^{show(log_value, 6)}"
    said = (f"{name} has no value, so it was taken to be {size}, which makes the total 1.",)
    reading = result._reading
    if _USUAL.fullmatch(name):
        result._reading = replace(reading, notes=said + reading.notes)
    else:
        result._reading = replace(reading, doubts=said + reading.doubts)
    return result


def _power_in_front(statement: Statement, name: str) -> Fraction | None:
    """p, if the density is name^p times what does not hold the name."""
    is_elsewhere = name in names_in(*statement.conditions, *statement.values.values())
    if is_elsewhere or statement.log or statement.heading.gives.is_cumulative:
        return None
    if not (_USUAL.fullmatch(name) or _POSSIBLE.fullmatch(name)):
        return None
    if re.search(rf"(?<![A-Za-z]){name}\(\s*[^\W\d]\w*\s*\)", statement.text):
        return None  # k(x) is a function that was not given
    powers: dict[Node, Fraction | None] = {}
    for node in walk(statement.body):
        parts = [powers[arg] for arg in node.args]
        known = [part for part in parts if part is not None]
        is_it = node.op == "name" and node.value == name
        powers[node] = Fraction(1) if is_it else _power(node, known) if known == parts else None
    return powers[statement.body]


def _power(node: Node, parts: list[Fraction]) -> Fraction | None:
    if not any(parts):
        return Fraction(0)
    if node.op in ("*", "/"):
        return parts[0] + parts[1] if node.op == "*" else parts[0] - parts[1]
    if node.op == "^" and (exponent := rational(node.args[1])) is not None:
        return parts[0] * exponent
    terms = {"+": (0, 1), "-": (0, 1), "neg": (0,), "guard": (0,), "where": (1, 2)}.get(node.op, ())
    found = {parts[i] for i in terms if node.args[i] != number(0)}
    in_condition = any(part for i, part in enumerate(parts) if i not in terms)
    return found.pop() if len(found) == 1 and not in_condition else None


def _recognised(log_value: float) -> Node:
    """3/8 or 2/π, where that is the value to within the error of the area."""
    if abs(log_value) > 700:
        return call("exp", number(log_value))
    value = math.exp(log_value)
    for divisor, size in (None, 1.0), (PI, math.pi), (call("sqrt", PI), math.sqrt(math.pi)):
        simple = Fraction(value * size).limit_denominator(10_000)
        if simple.numerator < 10**6 and math.isclose(simple, value * size, rel_tol=1e-12):
            return literal(simple) if divisor is None else Node("/", (literal(simple), divisor))
    return number(value)
