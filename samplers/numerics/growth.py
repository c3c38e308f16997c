"""The one judge of whether something grows without limit, toward a pole or along a tail.

Everything here is in logs, at points that halve the distance to a pole or double it outward. On
that scale a limit is approached in shrinking steps, while a power keeps its pace.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from samplers.numbers import Array, Reals, log_sum, quiet
from samplers.numerics import boxes, quadrature

_POWER_PACE = 0.8
LOG_PACE = 0.7
"""A logarithm keeps its pace only as the depth doubles, so it is allowed to slacken more."""


@dataclass(frozen=True)
class Approach:
    """The way to `point`, which may be infinite, from `side` of it."""

    point: float
    side: int

    def at(self, depth: Array, centre: float = 0.0, spread: float = 1.0) -> Array:
        """Each unit of depth halves the distance to the point, or doubles it from `centre`."""
        if math.isinf(self.point):
            return np.asarray(centre - self.side * spread * 2.0**depth)
        return np.asarray(self.point + self.side * (abs(self.point) or 1.0) * 2.0**-depth)


def keeps_pace(earlier: Reals, later: Reals, least: Reals, pace: float = _POWER_PACE) -> Array:
    """Whether a `later` rise is over `least`, and about as great as the `earlier` one."""
    return np.logical_and(later > least, later >= pace * earlier)


def windows(deepest: float) -> Array:
    """A row of depths for each place at which `crests_grow` looks."""
    return deepest * (np.array([[1 / 4], [1 / 2], [11 / 12], [1]]) - np.linspace(0, 1 / 48, 64))


@quiet
def crests_grow(logs: Array) -> bool:
    """Whether values at the depths from `windows`, which may oscillate, grow without limit."""
    logs = np.sort(logs, axis=1)
    early, middle, late, last = logs[:, -1]
    if last > 1e300:
        return True
    # If they oscillate, each window's crest is found only to within this scatter.
    scatter = np.nan_to_num(middle - logs[1, -8], posinf=0.0)
    rise = last - middle
    steady = keeps_pace(middle - early, rise, 1e-7 + 3 * scatter, LOG_PACE)
    return bool(steady and last - late >= 0.05 * rise)


@quiet
def rungs_grow(logs: Array, rounding: Array) -> Array:
    """The same for a few evenly spaced depths, along the last axis."""
    rise = np.diff(logs)
    rising = (rise > 1e-9 + 4 * rounding[..., 1:]).all(axis=-1)
    steady = rising & keeps_pace(rise[..., -2], rise[..., -1], 0.0)
    # A wide lognormal is beaten by any power in the end, though perhaps beyond float64.
    bend = np.diff(rise)
    turning = keeps_pace(bend[..., :1], bend, 1e-3 + 8 * rounding[..., 2:], 0.98)
    return np.asarray(steady | turning.all(axis=-1))


@quiet
def log_area_beyond(t: Array, logs: Array) -> tuple[float, float]:
    """The log of ∫ exp(logs) dt beyond the last of four points, and the log of its likely error.

    The integrand is taken as e^(s·t)·t^q. With t = log x, that is a power times a power of log x,
    so 1/(x log x) has no area and 1/(x log² x) has.
    """
    slopes, bends = np.diff(logs) / np.diff(t), np.diff(np.log(t)) / np.diff(t)
    q = np.diff(slopes) / np.diff(bends)
    if not (abs(q[1]) > 0.02 and abs(q[0] - q[1]) < 0.2 * abs(q[1])):  # a plain power
        if slopes[-1] > -min(10 * np.ptp(slopes) + 1e-9, 1e-4):
            return math.inf, -math.inf
        return float(logs[-1] - math.log(-slopes[-1])), -math.inf
    s = slopes[1:] - q * bends[1:]
    if abs(s[1]) <= 20 * abs(s[0] - s[1]) + 1e-9:
        s, q = np.zeros(2), (slopes / bends)[1:]
    inner, outer = (logs[-1] + _log_integral(*fitted, t[-1]) for fitted in zip(s, q, strict=True))
    if math.inf in (inner, outer):
        return float(outer), -math.inf if inner == outer else math.inf
    # The two fits are a fifteenth of the way apart, and their drift goes on for ever.
    return float(outer), float(outer + np.log(15 * abs(np.expm1(inner - outer))))


def _log_integral(s: float, q: float, t: float) -> float:
    """log ∫ e^(s·u)·(1 + u/t)^q du over u > 0."""
    if s >= 0:
        return math.log(t / -(q + 1)) if s == 0 and q < -1 - 1e-6 else math.inf
    left, right = boxes.tile(0.0, 1e15, boxes.LADDER, False)
    pieces = quadrature.adaptive(lambda u: s * u + q * np.log1p(u / t), left, right, False)
    return float(log_sum(pieces.log_mass))


@quiet
def is_pole(function: Callable[[Array], Array], point: float, closest: float) -> bool:
    """A pole gains as much at every scale down to `closest`; a narrow bump levels off."""
    x = point + closest * np.array([[-1], [1]]) * 2.0 ** np.array([0, 5, 10])
    near, middle, far = function(x).T
    return bool(np.any(keeps_pace(middle - far, near - middle, 1e-3) & (far > -np.inf)))
