"""Distributions from Python functions, which can only be evaluated."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from samplers.distributions.base import Distribution, Reading
from samplers.distributions.curves import MOST_LISTED, MOST_PEAKS, UNDERFLOW, FunctionCurve
from samplers.distributions.survey import Survey
from samplers.errors import InputError
from samplers.formula.intervals import Enclosure
from samplers.numbers import Array, Range, log_sum, quiet, show
from samplers.numerics import boxes
from samplers.numerics.peaks import tops

_LARGEST_EXACT = 5000
_MOST_VERIFIED = 2**20
"""A range of this many integers is checked at every one; an eighth as many, if one at a time."""


class _LogOf:
    """The logarithm of a user's function, which may take arrays or only single numbers."""

    def __init__(
        self, function: Callable[..., Any], support: Range, discrete: bool, log: bool
    ) -> None:
        self.function, self.discrete, self.log = function, discrete, log
        self.bounded = all(map(math.isfinite, support))
        self.support = support
        self.vectorised = True
        self.overflow_errors = {-1: math.inf, 1: math.inf}
        """On each side of zero, the least distance above 1 at which the function overflowed."""

    def _one(self, x: float) -> float:
        # Python's integers never overflow, so far out they would make k! run for ever.
        exact = self.discrete and abs(x) < (_LARGEST_EXACT if self.bounded else 1000)
        try:
            value = self.function(int(x) if exact else x)
            return math.nan if isinstance(value, complex) else float(value)
        except (ZeroDivisionError, ValueError):
            return math.nan
        except (ArithmeticError, TypeError) as error:
            if isinstance(error, TypeError) and (exact or not self.discrete):
                message = f"The function must take one number and return one; at {show(x)}: {error}"
                raise InputError(message) from error
            if abs(x) > 1:
                side = 1 if x > 0 else -1
                self.overflow_errors[side] = min(self.overflow_errors[side], abs(x))
            return math.nan

    def _values(self, x: Array) -> Array:
        if self.vectorised:
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    values = np.asarray(self.function(x.copy()), dtype=float)
                if values.shape == x.shape:
                    return values
            except (TypeError, ValueError, IndexError, ArithmeticError):
                pass
            self.vectorised = False
        distinct, places = np.unique(x, return_inverse=True)
        return np.array([self._one(value) for value in distinct.tolist()])[places]

    @quiet
    def __call__(self, x: Array) -> Array:
        flat = np.round(x.ravel()).clip(*self.support) if self.discrete else x.ravel()
        values = self._values(flat)
        if not self.log and (values < -1e-14 * np.nanmax(np.abs(values), initial=0)).any():
            self._refuse(flat, values < 0, "negative")
        if self.bounded and (undefined := np.isnan(values)).any():
            margin = 1e-9 * (self.support[1] - self.support[0])
            inner = (flat > self.support[0] + margin) & (flat < self.support[1] - margin)
            undefined &= inner & (np.abs(flat) > margin)
            if undefined.sum() > 2:
                self._refuse(flat, undefined, "undefined (nan)")
        return (values if self.log else np.log(np.maximum(values, 0))).reshape(x.shape)

    def overflows(self, x: float) -> bool:
        """Whether a term overflows at x, even if the function goes on to give 0 or NaN."""
        if not self.vectorised:
            return abs(x) >= self.overflow_errors[1 if x > 0 else -1]
        try:
            with np.errstate(all="ignore", over="raise"):
                self.function(np.full(2, np.round(x) if self.discrete else x))
        except FloatingPointError:
            return True
        # SciPy's Γ overflows without a signal, but a quotient of two is 0 and then ∞/∞.
        here, beyond = self._values(
            np.array([np.round(x) if self.discrete else x, np.round(1.2 * x)])
        )
        return bool(abs(x) > 100 and here == 0 and np.isnan(beyond))

    def _refuse(self, x: Array, faulty: Array, fault: str) -> None:
        place = show(x[faulty][np.argmin(np.abs(np.log(np.abs(x[faulty]))))])
        raise InputError(
            f"The function is {fault} at x = {place}, so it is not a density there. "
            "Check it, or narrow support=(low, high)."
        )


class _PythonCurve(FunctionCurve):
    _log_density: _LogOf

    def __init__(self, log_of: _LogOf) -> None:
        super().__init__(log_of, log_of.support, log_of.discrete)
        self.floor = -math.inf if log_of.log else UNDERFLOW

    def overflows(self, x: float) -> bool:
        return self._log_density.overflows(x)

    @quiet
    def jagged_place(self) -> float | None:
        """An integer far from zero near which f jumps about, as a few points a box cannot show."""
        k = np.array(self._peaks)
        far = (np.abs(k) > 2000) & (np.abs(k) < 1e9) & (k > self.support[0]) & (k < self.support[1])
        if not far.any():
            return None
        below, here, above = self.inside(k[far] + np.array([[-1], [0], [1]]))
        matters = here > np.max(self.inside(k)) - 30
        sharp = matters & (np.abs(2 * here - below - above) > 1e-3)
        alone = matters & (np.maximum(below, above) == -np.inf)
        return float(k[far][sharp][0]) if alone.any() or sharp.sum() >= 10 else None


class _ListedCurve(_PythonCurve):
    """Weights with a stride or a remainder in them, evaluated at every integer that matters."""

    repeats = True

    def __init__(self, log_of: _LogOf, centre: float) -> None:
        super().__init__(log_of)
        count = MOST_LISTED if log_of.vectorised else MOST_LISTED // 4
        low, high = self.span()
        self._start = max(low, min(centre - count // 2, high + 1 - count))
        self._logs = self.inside(np.arange(self._start, min(self._start + count, high + 1)))
        cut = self._start > low, self._start + count <= high
        for is_cut, edge in zip(cut, (self._logs, self._logs[::-1]), strict=True):
            if is_cut and log_sum(edge[: count // 4]) > log_sum(self._logs) + math.log(1e-6):
                raise InputError(
                    "The function jumps about from one integer to the next, over more than "
                    f"{count:,} of them: too many to add up. Narrow its support, or type it as a "
                    "formula."
                )

    def bounds(self, first: Array, last: Array) -> Enclosure:
        found = self.sampled_bounds(first, last)
        start, stop = first - self._start, last + 1 - self._start
        rows = np.flatnonzero((stop > 0) & (start < len(self._logs)))
        rows = rows[np.argsort(start[rows])]
        cuts = np.column_stack([start, stop])[rows].clip(0, len(self._logs)).astype(int).ravel()
        padded = np.append(self._logs, 0.0)
        low, high = (extreme.reduceat(padded, cuts)[::2] for extreme in (np.minimum, np.maximum))
        whole = (start[rows] >= 0) & (stop[rows] <= len(self._logs))
        found.low[rows] = np.where(whole, low, -np.inf)
        found.high[rows] = np.where(whole, high, np.maximum(high, found.high[rows]))
        found.roughness[rows] = np.where(high > low, np.inf, 0.0)
        return found


def from_function(
    function: Callable[..., Any], support: Range, discrete: bool, log: bool
) -> Distribution:
    log_of = _LogOf(function, support, discrete, log)
    note = "A function can only be sampled at points: a spike between them would be missed."
    reading = Reading(getattr(function, "__name__", "function"), notes=(note,))
    curve = _PythonCurve(log_of)
    place = curve.jagged_place() if discrete else None
    result = Distribution(curve if place is None else _ListedCurve(log_of, place), reading)
    try:
        if discrete and place is None and _misses_an_integer(result._survey, log_of):
            result = Distribution(_ListedCurve(log_of, support[0]), reading)
        if math.isfinite(result.log_mass):
            _refuse_overflow(result, log_of)
    except InputError as error:
        raise _blamed_on_overflow(curve) or error from None
    if not discrete:
        _refuse_unseen_peaks(curve, result._survey)
    return result


def _misses_an_integer(found: Survey, log_of: _LogOf) -> bool:
    """Whether a weight that matters lies outside its box's bounds, if all can be afforded."""
    low, high = log_of.support
    if not high - low < _MOST_VERIFIED / (1 if log_of.vectorised else 8):
        return False
    steps, logs = found.steps, found.curve.inside(np.arange(low, high + 1))
    starts, level = (steps.left - low).astype(int), logs.max() - 30
    least, most = (extreme.reduceat(logs, starts) for extreme in (np.minimum, np.maximum))
    above, below = most > np.maximum(steps.high + 1e-6, level), least < steps.low - 1e-6
    return bool(np.any(above | (below & (steps.low > level))))


@quiet
def _refuse_unseen_peaks(curve: _PythonCurve, found: Survey) -> None:
    """With more peaks than a survey starts from, see that it found the others too."""
    low, _, high = curve._maxima[:, : 25 * MOST_PEAKS]
    if len(low) <= MOST_PEAKS:
        return
    x, logs = tops(curve.inside, low, high)
    missed = (logs > found.around(x).high + 1) & (logs > logs.max() - 7)
    if missed.sum() > 2:
        raise InputError(
            f"The function has too many narrow peaks to follow, as at x = {show(x[missed][0])}. "
            "Narrow its support, or type it as a formula."
        )


def _overflow_error(place: float) -> InputError:
    return InputError(
        f"The function overflows at x = {show(place)}, where it still has mass. "
        "Either it is not integrable, or it needs to return its logarithm, with log=True."
    )


def _blamed_on_overflow(curve: _PythonCurve) -> InputError | None:
    """x¹⁵⁰·e⁻ˣ is infinite from 114 on, which is no pole."""
    x = np.outer(np.geomspace(2, 1e6, 600), [1, -1]).ravel()
    x = np.round(x) if curve.discrete else x
    infinite = x[curve(x) == np.inf]
    return _overflow_error(infinite[0]) if len(infinite) and curve.overflows(infinite[0]) else None


def _refuse_overflow(result: Distribution, log_of: _LogOf) -> None:
    """An overflow counts as zero, which is right only where the density has already died away."""
    steps = result._survey.steps
    alive = steps[steps.high > -np.inf]
    _, last = boxes.first_and_last(alive.left, alive.right, result.discrete)
    for side, end in ((-1, alive.left[0] - result.discrete), (1, last[-1] + result.discrete)):
        distance = log_of.overflow_errors[side]
        if 1 < side * end < min(distance, side * result._curve.span()[side > 0]):
            distance = side * end if log_of.overflows(end * (1 + 1e-9)) else distance
        near = side * np.array([0.99 * distance - 2 * result.discrete, distance])
        if math.isfinite(distance) and np.ptp(result.cdf(near)) > 1e-9:
            raise _overflow_error(side * distance)
