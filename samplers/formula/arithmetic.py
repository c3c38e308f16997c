"""Two number systems for the ends of intervals, both on arrays and both rounding outward.

`Floats` is fast, and trusts NumPy's and SciPy's functions to a few units in the last place.
`Balls` trusts only FLINT's ball arithmetic, and has no overflow; proofs use it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from samplers.formula.constants import to_ball, to_float, working_precision
from samplers.formula.values import FUNCTIONS
from samplers.numbers import Array

_ROUNDING = 2.0**-51
_ABSOLUTE_ERROR = {"lgamma": 2e-15, "digamma": 2e-15, "logadd": 4e-16, "logsub": 4e-16}
_ABSOLUTE_ERROR |= {"logerfc": 4e-16}


class Floats:
    zero: Any = 0.0
    one: Any = 1.0
    infinity: Any = math.inf

    def working(self) -> AbstractContextManager[Any]:
        return nullcontext()

    def lift(self, x: Array) -> Array:
        return x

    def as_floats(self, low: Any, high: Any) -> tuple[Array, Array]:
        return low, high

    def constant(self, value: Fraction) -> tuple[Any, Any]:
        """Rounded as `values` rounds it: these bounds are on the function that is sampled."""
        return (np.float64(to_float(value)),) * 2

    def down(self, value: Any) -> Any:
        """A lower bound of the exact result that was rounded to `value`; −∞ for ∞ − ∞."""
        return np.fmax(value * (1 - np.copysign(_ROUNDING, value)), -np.inf)

    def up(self, value: Any) -> Any:
        return np.fmin(value * (1 + np.copysign(_ROUNDING, value)), np.inf)

    def times(self, a: Any, b: Any) -> Any:
        product = a * b
        return np.where(np.isnan(product), 0.0, product)  # as a limit of bounds, 0·∞ is 0

    def lower(self, name: str, *args: Any) -> Any:
        value = FUNCTIONS[name](*args)
        return value if name == "floor" else self._widened(name, value, -1)

    def upper(self, name: str, *args: Any) -> Any:
        value = FUNCTIONS[name](*args)
        return value if name == "floor" else self._widened(name, value, 1)

    def around(self, name: str, *args: Any) -> tuple[Any, Any]:
        """Both bounds at the same arguments, for a wave, lgamma or logsub."""
        value = FUNCTIONS[name](*args)
        return self._widened(name, value, -1), self._widened(name, value, 1)

    def _widened(self, name: str, value: Any, side: int) -> Any:
        """A function is trusted half as far as plain arithmetic."""
        margin = np.copysign(2 * _ROUNDING, value)
        value = value * (1 + margin if side > 0 else 1 - margin)
        if name in _ABSOLUTE_ERROR:
            value = value + side * _ABSOLUTE_ERROR[name]
        return np.fmin(value, np.inf) if side > 0 else np.fmax(value, -np.inf)

    def power(self, size: Any, exponent: Fraction) -> Any:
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

    def working(self) -> AbstractContextManager[Any]:
        return working_precision(128)

    def lift(self, x: Array) -> Array:
        return np.asarray(np.frompyfunc(self._arb, 1, 1)(x), dtype=object)

    def as_floats(self, low: Any, high: Any) -> tuple[Array, Array]:
        low, high = (np.asarray(end, dtype=object).astype(float) for end in (low, high))
        return (
            np.where(low == 0, low, np.nextafter(low, -np.inf)),
            np.where(np.isinf(high) | (high == 0), high, np.nextafter(high, np.inf)),
        )

    def constant(self, value: Fraction) -> tuple[Any, Any]:
        with self.working():
            ball = to_ball(value)
            return _boxed(ball.lower()), _boxed(ball.upper())

    def _round_down(self, ball: Any) -> Any:
        if ball.is_exact():
            return ball
        return ball.lower() if ball.is_finite() else -self._infinity

    def _round_up(self, ball: Any) -> Any:
        if ball.is_exact():
            return ball
        return ball.upper() if ball.is_finite() else self._infinity

    def _multiply(self, a: Any, b: Any) -> Any:
        return a if a.is_zero() else b if b.is_zero() else a * b

    def down(self, value: Any) -> Any:
        return _boxed(self._down(value))

    def up(self, value: Any) -> Any:
        return _boxed(self._up(value))

    def times(self, a: Any, b: Any) -> Any:
        return self._times(a, b)

    def lower(self, name: str, *args: Any) -> Any:
        return self.down(np.frompyfunc(self._function(name, -1), len(args), 1)(*args))

    def upper(self, name: str, *args: Any) -> Any:
        return self.up(np.frompyfunc(self._function(name, 1), len(args), 1)(*args))

    def around(self, name: str, *args: Any) -> tuple[Any, Any]:
        ball = np.frompyfunc(self._function(name, 0), len(args), 1)(*args)
        return self.down(ball), self.up(ball)

    def power(self, size: Any, exponent: Fraction) -> Any:
        p = int(exponent) if exponent.denominator == 1 else to_ball(exponent)

        def one(u: Any) -> Any:
            if u.is_finite() and not u.is_zero():
                return u**p
            return self._infinity if u.is_zero() == (exponent < 0) else self._arb(0)

        return np.frompyfunc(one, 1, 1)(size)

    def _function(self, name: str, side: int) -> Callable[..., Any]:
        """`name` on exact arguments, with its limits at 0 and ±∞, where FLINT gives NaN."""
        arb, infinity = self._arb, self._infinity
        if name in ("logadd", "logsub"):
            return self._log_add if name == "logadd" else self._log_subtract
        if name == "exp":
            return lambda u: self._exp(u, side)
        if name == "logerfc":
            return lambda u: self._log_erfc(u, side)
        at_zero = {"log": -infinity, "lgamma": infinity, "digamma": -infinity}.get(name)

        def evaluate(u: Any) -> Any:
            if at_zero is not None and u.is_zero():
                return at_zero
            if u.is_finite() or name in ("sin", "cos"):
                return getattr(u, name)()
            limit = {"atan": arb.pi() / 2, "tanh": arb(1), "erf": arb(1)}.get(name, infinity)
            return limit if u > 0 else -limit

        return evaluate

    def _exp(self, u: Any, side: int) -> Any:
        """Beyond e^±1e15 an end is moved outward, because FLINT loses all accuracy there."""
        if abs(u) <= 1e15:
            return u.exp()
        if not u.is_finite() or (u > 0) == (side > 0):
            return self._infinity if u > 0 else self._arb(0)
        return self._arb(1e15 if u > 0 else -1e15).exp()

    def _log_erfc(self, u: Any, side: int) -> Any:
        if u < -30:
            return (2 - self._arb(-30).exp() * (side < 0)).log()
        if u < 1e6:
            return u.erfc().log()
        if not u.is_finite():
            return -u
        # For u > 1, erfc(u)·u·√π·e^(u²) lies between 1 − 1/u² and 1.
        return -u * u - (u * self._arb.pi().sqrt() / (1 - (side < 0) / (u * u))).log()

    def _log_add(self, a: Any, b: Any) -> Any:
        top, bottom = (a, b) if a > b else (b, a)
        if not (top.is_finite() and bottom.is_finite()):
            return top
        return top + self._decayed(bottom - top).log1p()

    def _log_subtract(self, a: Any, b: Any) -> Any:
        top, bottom = (a, b) if a > b else (b, a)
        if not (top.is_finite() and bottom.is_finite()):
            return top
        gap = bottom - top
        if gap.is_zero():
            return -self._infinity
        return top + ((-gap.expm1()).log() if gap > -1 else (-self._decayed(gap)).log1p())

    def _decayed(self, gap: Any) -> Any:
        return self._arb(0, 1e-80) if gap < -200 else gap.exp()


def _boxed(value: Any) -> Array:
    """NumPy must see a ball as an element, even a lone one."""
    return np.asarray(value, dtype=object)


FLOATS = Floats()


@cache
def balls() -> Balls:
    return Balls()
