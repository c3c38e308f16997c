"""Two number systems for the ends of intervals, both on arrays and both rounding outward.

`Floats` is fast, and trusts NumPy's and SciPy's functions to a few units in the last place.
`Balls` trusts only FLINT's ball arithmetic, and has no overflow; proofs use it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import TypeAlias

import numpy as np

from samplers.formula.constants import to_ball, to_float, working_precision
from samplers.numbers import Array, Ball, log_difference

End: TypeAlias = Array | Ball
Interval = tuple[End, End]

_ROUNDING = 2.0**-51


@dataclass(frozen=True)
class Routine:
    """One function's values, in both number systems."""

    floats: Callable[..., Array]
    """On arrays."""
    ball: Callable[..., Ball]
    """On an exact ball or ±∞, and a side: −1 or 1 if only a lower or upper bound is wanted."""
    error: float = 0.0
    """How far `floats` may be out, beyond a few units in the last place."""
    is_exact: bool = False
    parameters: tuple[Fraction, ...] = ()
    """Those that were `given`."""

    def given(self, parameters: tuple[Fraction, ...] | None) -> Routine:
        """With the constant parameters filled in, which both callables take last."""
        if not parameters:
            return self
        rounded = tuple(map(to_float, parameters))
        return replace(
            self,
            parameters=parameters,
            floats=lambda u: self.floats(u, *rounded),
            ball=lambda u, side: self.ball(u, side, *map(to_ball, parameters)),
        )


def by_flint(
    name: str, at_zero: float | None = None, limit: Callable[[Ball], Ball] | None = None
) -> Callable[[Ball, int], Ball]:
    """A ball's own method, with the values at a pole and at ±∞ for which FLINT gives NaN.

    `limit` makes the value at ∞ from the type of balls; that at −∞ is its negative.
    """

    def evaluate(u: Ball, side: int) -> Ball:
        if at_zero is not None and u.is_zero():
            return type(u)(at_zero)
        if u.is_finite():
            return getattr(u, name)()
        return u if limit is None else limit(type(u)) if u > 0 else -limit(type(u))

    return evaluate


def _log_add(a: Array, b: Array) -> Array:
    # Vectorised exp and log1p make this several times as fast as np.logaddexp.
    return np.maximum(a, b) + np.fmax(np.log1p(np.exp(-np.abs(a - b))), 0.0)


def _log_add_balls(a: Ball, b: Ball, side: int) -> Ball:
    top, bottom = (a, b) if a > b else (b, a)
    if not (top.is_finite() and bottom.is_finite()):
        return top
    return top + _decayed(bottom - top).log1p()


def _log_subtract_balls(a: Ball, b: Ball, side: int) -> Ball:
    top, bottom = (a, b) if a > b else (b, a)
    if not (top.is_finite() and bottom.is_finite()):
        return top
    gap = bottom - top
    if gap.is_zero():
        return type(gap)(-math.inf)
    return top + ((-gap.expm1()).log() if gap > -1 else (-_decayed(gap)).log1p())


def _decayed(gap: Ball) -> Ball:
    return type(gap)(0, 1e-80) if gap < -200 else gap.exp()


LOG_ADD = Routine(_log_add, _log_add_balls, 4e-16)
LOG_SUBTRACT = Routine(log_difference, _log_subtract_balls, 4e-16)


def magnitude(s: Floats, u: Interval) -> Interval:
    return np.maximum(np.maximum(u[0], -u[1]), s.zero), np.maximum(-u[0], u[1])


class Floats:
    zero: End = 0.0
    one: End = 1.0
    infinity: End = math.inf

    def working(self) -> AbstractContextManager[object]:
        return nullcontext()

    def lift(self, x: Array) -> Array:
        return x

    def as_floats(self, low: Array, high: Array) -> tuple[Array, Array]:
        return low, high

    def constant(self, value: Fraction) -> Interval:
        """Rounded as `values` rounds it: these bounds are on the function that is sampled."""
        return (np.float64(to_float(value)),) * 2

    def down(self, value: Array) -> Array:
        """A lower bound of the exact result that was rounded to `value`; −∞ for ∞ − ∞."""
        return np.fmax(value * (1 - np.copysign(_ROUNDING, value)), -np.inf)

    def up(self, value: Array) -> Array:
        return np.fmin(value * (1 + np.copysign(_ROUNDING, value)), np.inf)

    def times(self, a: Array, b: Array) -> Array:
        product = a * b
        return np.where(np.isnan(product), 0.0, product)  # as a limit of bounds, 0·∞ is 0

    def lower(self, f: Routine, *args: Array) -> Array:
        return self._widened(f, f.floats(*args), -1)

    def upper(self, f: Routine, *args: Array) -> Array:
        return self._widened(f, f.floats(*args), 1)

    def around(self, f: Routine, *args: Array) -> Interval:
        """Both bounds at the same arguments."""
        value = f.floats(*args)
        return self._widened(f, value, -1), self._widened(f, value, 1)

    def _widened(self, f: Routine, value: Array, side: int) -> Array:
        """A function is trusted half as far as plain arithmetic."""
        if f.is_exact:
            return value
        margin = np.copysign(2 * _ROUNDING, value)
        value = value * (1 + margin if side > 0 else 1 - margin)
        if f.error:
            value = value + side * f.error
        return np.fmin(value, np.inf) if side > 0 else np.fmax(value, -np.inf)

    def power(self, size: Array, exponent: Fraction) -> Array:
        """`size` ≥ 0 to a power, still to be rounded."""
        return size ** to_float(exponent)


class Balls(Floats):
    """Object arrays of `flint.arb`. Each end of an interval is an exact number or ±∞."""

    def __init__(self) -> None:
        from flint import arb

        self._arb = arb
        self.zero, self.one, self.infinity = (_boxed(arb(v)) for v in (0, 1, math.inf))
        self._infinity = arb(math.inf)
        self._down = np.frompyfunc(self._round_down, 1, 1)
        self._up = np.frompyfunc(self._round_up, 1, 1)
        self._times = np.frompyfunc(self._multiply, 2, 1)

    def working(self) -> AbstractContextManager[object]:
        return working_precision(128)

    def lift(self, x: Array) -> Array:
        return np.asarray(np.frompyfunc(self._arb, 1, 1)(x), dtype=object)

    def as_floats(self, low: Array, high: Array) -> tuple[Array, Array]:
        low, high = (np.asarray(end, dtype=object).astype(float) for end in (low, high))
        return (
            np.where(low == 0, low, np.nextafter(low, -np.inf)),
            np.where(np.isinf(high) | (high == 0), high, np.nextafter(high, np.inf)),
        )

    def constant(self, value: Fraction) -> Interval:
        with self.working():
            ball = to_ball(value)
            return _boxed(ball.lower()), _boxed(ball.upper())

    def _round_down(self, ball: Ball) -> Ball:
        if ball.is_exact():
            return ball
        return ball.lower() if ball.is_finite() else -self._infinity

    def _round_up(self, ball: Ball) -> Ball:
        if ball.is_exact():
            return ball
        return ball.upper() if ball.is_finite() else self._infinity

    def _multiply(self, a: Ball, b: Ball) -> Ball:
        return a if a.is_zero() else b if b.is_zero() else a * b

    def down(self, value: Array) -> Array:
        return _boxed(self._down(value))

    def up(self, value: Array) -> Array:
        return _boxed(self._up(value))

    def times(self, a: Array, b: Array) -> Array:
        return self._times(a, b)

    def lower(self, f: Routine, *args: Array) -> Array:
        return self.down(np.frompyfunc(f.ball, len(args) + 1, 1)(*args, -1))

    def upper(self, f: Routine, *args: Array) -> Array:
        return self.up(np.frompyfunc(f.ball, len(args) + 1, 1)(*args, 1))

    def around(self, f: Routine, *args: Array) -> Interval:
        ball = np.frompyfunc(f.ball, len(args) + 1, 1)(*args, 0)
        return self.down(ball), self.up(ball)

    def power(self, size: Array, exponent: Fraction) -> Array:
        p = int(exponent) if exponent.denominator == 1 else to_ball(exponent)

        def one(u: Ball) -> Ball:
            if u.is_finite() and not u.is_zero():
                return u**p
            return self._infinity if u.is_zero() == (exponent < 0) else self._arb(0)

        return np.frompyfunc(one, 1, 1)(size)


def _boxed(value: Array) -> Array:
    """NumPy must see a ball as an element, even a lone one."""
    return np.asarray(value, dtype=object)


FLOATS = Floats()


@cache
def balls() -> Balls:
    return Balls()
