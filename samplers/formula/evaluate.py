"""A typed number, which may be an expression such as sqrt(2e/pi) or 1e-1461."""

from __future__ import annotations

import math
from fractions import Fraction

from samplers.errors import InputError, MissingValueError
from samplers.formula.advice import decimal_comma
from samplers.formula.constants import to_float
from samplers.formula.family_names import NO_FAMILIES
from samplers.formula.lowering import Lowering
from samplers.formula.statement import Reader


def exact_value(text: str) -> Fraction:
    if not text.strip():
        raise InputError("Type a number.")
    reader = Reader(text, NO_FAMILIES)
    tree = reader.expression()
    if reader.token.kind != "end":
        remedies = decimal_comma(text, reader.token.start)
        raise reader.error("One number is needed here.", None, *remedies)
    try:
        value = Lowering(text, "", {}).constant(tree)
    except MissingValueError:
        value = math.nan
    if isinstance(value, float):
        raise InputError(f"'{text.strip()}' is not a finite number.")
    return value


def value_of(text: str) -> float:
    if not math.isfinite(value := to_float(exact_value(text))):
        raise InputError(f"'{text.strip()}' is too large.")
    return value


def log_value_of(text: str, name: str) -> float:
    """The log of a positive number, which need not fit in float64 itself."""
    if (value := exact_value(text)) <= 0:
        raise InputError(f"{name} must be above 0, not {text.strip()}.")
    return math.log(value.numerator) - math.log(value.denominator)
