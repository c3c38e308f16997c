"""Small numerical helpers shared by every layer."""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass, fields
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Decimal, localcontext
from typing import Any, NamedTuple, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from samplers.errors import InputError

Array: TypeAlias = NDArray[Any]
Reals: TypeAlias = float | Array
Range: TypeAlias = tuple[float, float]
Alike = TypeVar("Alike", float, Array)
"""For a function that gives a number for a number, and an array for an array."""
Ball: TypeAlias = Any
"""FLINT's `arb`, which has no annotations in the older releases that we run on."""

EXACT_INTEGERS = 2.0**53
"""Beyond this, float64 skips integers."""

LOG_ROOT_2PI = math.log(2 * math.pi) / 2

_ROUNDING = 9e-10
"""A bound this little above a round number, relatively, is that number but for rounding."""

quiet = np.errstate(all="ignore")
"""A decorator for code in which infinities and underflow are ordinary values."""


@quiet
def log_sum(logs: Array, axis: int | None = None) -> Any:
    """log Σ exp(logs), without the import time of `scipy.special`."""
    top = np.max(logs, axis=axis, keepdims=True, initial=-np.inf)
    top = np.where(np.isfinite(top), top, 0.0)
    return np.log(np.sum(np.exp(logs - top), axis=axis)) + np.squeeze(top, axis)


@quiet
def log_difference(a: Reals, b: Reals) -> Array:
    """log |exp(a) − exp(b)|."""
    top = np.maximum(a, b)
    return np.where(np.isinf(top), top, top + np.log(-np.expm1(-np.abs(a - b))))


def safe_exp(log_value: float) -> float:
    return math.inf if log_value > 709.78 else math.exp(log_value)


def show(value: float, digits: int = 6) -> str:
    """A number as it reads best in a sentence."""
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    return f"{value:.{digits}g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


def show_log(log_value: float, digits: int = 6) -> str:
    """exp(`log_value`) as text, even where float64 cannot hold it."""
    if abs(log_value) < 700 or not math.isfinite(log_value):
        return show(safe_exp(log_value), digits)
    if abs(log_value) > 1e12:
        return f"exp({show(log_value, digits)})"
    exponent = math.floor(log_value / math.log(10))
    return f"{show(math.exp(log_value - exponent * math.log(10)), digits)}e{exponent}"


def show_at_least(log_bound: float, digits: int = 6) -> str:
    """exp(`log_bound`) rounded up, so that a smallest valid c is still valid when typed back."""
    return _show_rounded(log_bound, digits, 1)


def show_at_most(log_bound: float, digits: int = 6) -> str:
    """exp(`log_bound`) rounded down, so that a c that is too small is still so when typed back."""
    return _show_rounded(log_bound, digits, -1)


def _show_rounded(log_bound: float, digits: int, side: int) -> str:
    if not math.isfinite(log_bound):
        return show_log(log_bound)
    if abs(log_bound) > 1e12:
        size = _show_rounded(math.log(abs(log_bound)), digits, side if log_bound > 0 else -side)
        return f"exp({'-' * (log_bound < 0)}{size})"
    with localcontext(Emax=MAX_EMAX, Emin=MIN_EMIN, prec=30) as context:
        value = Decimal(log_bound).exp()
        context.prec = min(digits, 6)
        shown = +value
        context.prec = 30
        if abs(shown / value - 1) > (_ROUNDING if side > 0 else 1e-13):
            context.prec, context.rounding = digits, ROUND_CEILING if side > 0 else ROUND_FLOOR
            shown = +value
        if abs(log_bound) < 700:
            return show(float(shown), digits)
        return f"{show(float(shown.scaleb(-shown.adjusted())), digits)}e{shown.adjusted()}"


def show_apart(low: float, high: float) -> tuple[str, str]:
    """Two numbers with enough digits to tell them apart."""
    digits = next((d for d in range(4, 17) if show(low, d) != show(high, d)), 15)
    return show(low, digits + 1), show(high, digits + 1)


def whole_number(value: Any, name: str, least: int = 0, most: float = math.inf) -> int:
    """`value` as an int, accepting 1e6 but not 2.5."""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        value = int(value)
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number, not {value!r}.") from None
    if isinstance(value, bool) or not least <= number <= most:
        span = f"at least {least}" if most == math.inf else f"from {least:,} to {int(most):,}"
        raise InputError(f"{name} must be {span}, not {value}.")
    return number


@dataclass(frozen=True, eq=False)
class Parallel:
    """A record whose fields are arrays of one length, which are cut and joined together."""

    def __getitem__(self, rows: slice | Array) -> Self:
        return type(self)(*(getattr(self, column.name)[rows] for column in fields(self)))

    @classmethod
    def _join(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(p, c.name) for p in parts]) for c in fields(cls)))


def counts_between(cuts: Array, x: Array) -> Array:
    """How many of x fall up to each cut from the one before, and beyond the last."""
    return np.diff(np.searchsorted(np.sort(x), cuts, "right"), prepend=0, append=len(x))


def number_kind(discrete: bool) -> str:
    """What holds a draw, in words."""
    return "float64's exact integers" if discrete else "float64"


class Between(NamedTuple):
    """The limits of a number, for its annotation."""

    least: float
    most: float
