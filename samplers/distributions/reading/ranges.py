"""A range of the variable, in words for a message and as a clause to be typed."""

from __future__ import annotations

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from samplers.numbers import Range, show, show_apart

EVERYWHERE = (-math.inf, math.inf)
_ROUNDING = 1e-7


def describe_range(name: str, low: float, high: float) -> str:
    low, high = _without_dust(low, high)
    a, b = show_apart(low, high) if low != high else (show(low, 15),) * 2
    if math.isinf(low):
        return f"all {name}" if math.isinf(high) else f"{name} < {b}"
    if math.isinf(high):
        return f"{name} > {a}"
    return f"{name} = {a}" if a == b else f"{a} < {name} < {b}"


def range_clause(name: str, low: float, high: float, discrete: bool) -> str:
    """Ends that were found by bisection are made round, or else rounded inward."""
    low, high = _without_dust(low, high)
    sign = "<=" if discrete else "<"
    a, b = _end(low, ROUND_CEILING), _end(high, ROUND_FLOOR)
    if math.isinf(high):
        return "" if math.isinf(low) else f"{name} {sign.replace('<', '>')} {a}"
    return f"{name} {sign} {b}" if math.isinf(low) else f"{a} {sign} {name} {sign} {b}"


def _without_dust(low: float, high: float) -> Range:
    """Where terms cancel at 0, rounding puts the change of sign a few floats to one side."""
    dust = 1e-14 * min(1, high - low)
    return (0.0 if abs(low) < dust else low), (0.0 if abs(high) < dust else high)


def _end(value: float, rounding: str) -> str:
    if not math.isfinite(value):
        return show(value)
    if value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if math.isclose(float(show(value, 4)), value, rel_tol=_ROUNDING):
        return show(value, 4)
    halves = round(2 * value / math.pi)
    if abs(halves) < 9 and math.isclose(halves * math.pi / 2, value, rel_tol=_ROUNDING):
        count, over = (halves, "/2") if halves % 2 else (halves // 2, "")
        return f"{ {1: '', -1: '-'}.get(count, count) }pi{over}"
    return show(float(Context(6, rounding).plus(Decimal(value))))
