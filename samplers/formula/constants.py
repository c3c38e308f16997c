"""Arithmetic on constants: exact where the result is rational, else rounded to 256 bits."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache

from samplers.errors import InputError
from samplers.numbers import Ball

PRECISION = 256
MAX_BITS = 100_000
"""Constants stay between 2^-MAX_BITS and 2^MAX_BITS, about 10^±30000."""

FLOAT_BITS = 900
"""Coefficients beyond 2^±FLOAT_BITS are too near the limits of float64 to use as they are."""

_precision_lock = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """FLINT's precision is one setting for the whole process, so threads take turns."""
    from flint import ctx

    with _precision_lock, ctx.workprec(bits):
        yield


def to_ball(value: Fraction) -> Ball:
    from flint import arb, fmpq

    return arb(fmpq(value.numerator, value.denominator))


def to_float(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def log2_size(value: Fraction) -> int:
    return abs(value.numerator.bit_length() - value.denominator.bit_length())


def in_two_factors(value: Fraction) -> tuple[Fraction, Fraction]:
    """Factors of about equal size, for a constant that float64 cannot hold in one."""
    first = Fraction(2) ** ((value.numerator.bit_length() - value.denominator.bit_length()) // 2)
    return first, value / first


def tidy(value: Fraction) -> Fraction:
    """Keep a constant short, and return to a simple fraction it rounds to: (√2)² is 2."""
    if log2_size(value) > MAX_BITS:
        raise too_large()
    if min(value.numerator.bit_length(), value.denominator.bit_length()) < PRECISION - 60:
        return value
    return _shortened(value)


@lru_cache(maxsize=4096)
def _shortened(value: Fraction) -> Fraction:
    if log2_size(value) < 64:
        simple = value.limit_denominator(2**80)
        if abs(simple - value) * 2 ** (PRECISION - 24) < abs(value):
            return simple
    scale = Fraction(2) ** (
        PRECISION + value.denominator.bit_length() - value.numerator.bit_length()
    )
    return round(value * scale) / scale


def too_large() -> InputError:
    return InputError("A constant in the formula is too large or too small: the limit is 1e±30000.")


def _rounded(compute: Callable[[], Ball]) -> Fraction:
    with working_precision(PRECISION + 64):
        return from_ball(compute())


def from_ball(ball: Ball) -> Fraction:
    if not ball.is_finite():
        raise InputError("A constant in the formula is undefined or infinite.")
    if ball.contains(0):
        return Fraction(0)
    mantissa, exponent = map(int, ball.mid().man_exp())
    if abs(exponent) > 2 * MAX_BITS:
        raise too_large()
    return tidy(mantissa * Fraction(2) ** exponent)


@lru_cache(maxsize=1024)
def apply(function: str, value: Fraction) -> Fraction:
    """One of FLINT's functions, by name, at a constant."""
    return _rounded(lambda: getattr(to_ball(value), function)())


@lru_cache(maxsize=1024)
def at(function: Callable[..., Ball], value: Fraction, *parameters: Fraction) -> Fraction:
    """A routine on balls, at a constant."""
    return _rounded(lambda: function(to_ball(value), 0, *map(to_ball, parameters)))


def bernoulli(order: int, value: Fraction) -> Fraction:
    """The Bernoulli polynomial, which gives the terms of Stirling's series."""
    return _rounded(lambda: to_ball(value).bernoulli_poly(order))


def hurwitz_zeta(order: int, start: Fraction) -> Fraction:
    """Σ (start + k)^−order, which gives the derivatives of log Γ."""
    return _rounded(lambda: to_ball(Fraction(order)).zeta(to_ball(start)))


@lru_cache(maxsize=1)
def pi() -> Fraction:
    from flint import arb

    return _rounded(arb.pi)


@lru_cache(maxsize=1024)
def power(base: Fraction, exponent: Fraction) -> Fraction:
    if base == 0 and exponent < 0:
        raise InputError("The formula divides by zero.")
    if base < 0 and exponent.denominator != 1:
        raise InputError(f"A root of the negative constant {to_float(base):g} is undefined.")
    if base in (0, 1) or exponent == 0:
        return Fraction(1) if exponent == 0 else base
    if exponent.denominator == 1 and abs(exponent) <= 64:
        if log2_size(base) * abs(exponent) > MAX_BITS:
            raise too_large()
        return tidy(base ** int(exponent))
    sign = -1 if base < 0 and exponent.numerator % 2 else 1
    return sign * _rounded(lambda: to_ball(abs(base)) ** to_ball(exponent))
