"""For a likelihood with no short formula: where it matters, and a quick copy of it there."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from samplers.cancel import checkpoint
from samplers.numbers import Array, quiet
from samplers.numerics import boxes

Function = Callable[[Array], Array]
DEPTH = 45.0
"""Whatever is this far below the peak, in logs, has a share under 3e-20."""
TOLERANCE = 1e-7
_DEGREE = 10
_NODES = (1 - np.cos(np.pi * (np.arange(_DEGREE + 1) + 0.5) / (_DEGREE + 1))) / 2
_FIT = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, _DEGREE))
_PEAKS = 8


@dataclass(frozen=True, eq=False)
class Scan:
    """log L at points that close in on every peak of the likelihood and of the posterior."""

    x: Array
    logs: Array
    matters: Array
    """For each gap between points, whether L or the posterior is near its peak there."""

    def landmarks(self) -> list[float]:
        edges = self.x[np.append(self.matters, False) | np.append(False, self.matters)]
        return [float(x) for x in edges[:: 1 + len(edges) // 24]]


@quiet
def scan(function: Function, log_prior: Function, x: Array, discrete: bool) -> Scan:
    logs = function(x)
    for _ in range(70):
        checkpoint()
        heights = logs, np.fmax(logs + log_prior(x), -np.inf)
        near = _near_peak(heights[0], 0.0), _near_peak(heights[1], np.log(np.diff(x)))
        wanted = (near[0] & _steep(heights[0], DEPTH)) | (near[1] & _steep(heights[1], DEPTH))
        wanted |= _beside_peaks(heights[0]) | _beside_peaks(heights[1])
        middles = boxes.between(x[:-1][wanted], x[1:][wanted], np.array([0.5]), discrete)
        if not len(new := np.setdiff1d(middles, x)[:64]):
            break
        order = np.argsort(np.append(x, new))
        x, logs = np.append(x, new)[order], np.append(logs, function(new))[order]
    heights = logs, np.fmax(logs + log_prior(x), -np.inf)
    return Scan(x, logs, _near_peak(logs, 0.0) | _near_peak(heights[1], np.log(np.diff(x))))


def _near_peak(logs: Array, log_width: Array | float) -> Array:
    low, high = np.minimum(logs[:-1], logs[1:]), np.maximum(logs[:-1], logs[1:])
    return np.asarray(high + log_width > np.max(low + log_width, initial=-np.inf) - DEPTH)


def _steep(logs: Array, most: float) -> Array:
    return np.asarray(np.abs(np.diff(logs)) > most)


def _beside_peaks(logs: Array) -> Array:
    """The gaps on both sides of the highest local maxima, until those are resolved."""
    padded = np.concatenate([[-np.inf], logs, [-np.inf]])
    peaks = np.flatnonzero((logs > padded[:-2]) & (logs >= padded[2:]))
    peaks = peaks[np.argsort(-logs[peaks])[:_PEAKS]]
    steep, wanted = np.pad(_steep(logs, 2.0), 1), np.zeros(len(logs) + 1, dtype=bool)
    peaks = peaks[steep[peaks] | steep[peaks + 1]]
    wanted[peaks] = wanted[peaks + 1] = True
    return wanted[1:-1]


class Interpolant:
    """Chebyshev pieces where log L matters, and straight lines between exact values elsewhere."""

    @quiet
    def __init__(self, function: Function, found: Scan, budget: int, rounding: Function) -> None:
        """`budget` is the most evaluations of `function` to spend, and `rounding` its noise."""
        self._scan = found
        left, right = found.x[:-1][found.matters], found.x[1:][found.matters]
        pieces = [(left[:0], right[:0], np.empty((0, _DEGREE + 1)))]
        # A jump or a pole is closed in on until what is left of it holds no mass to speak of.
        slightest = 1e-9 * np.median(right - left) if len(left) else 0.0
        self.error = 0.0
        """An estimate of the largest error in log L, where it matters."""
        while len(left):
            logs = function(left[:, None] + (right - left)[:, None] * _NODES)
            budget -= logs.size
            series = logs @ _FIT.T
            errors = np.nan_to_num(np.abs(series[:, -2:]).sum(axis=1), nan=np.inf)
            rough = errors > TOLERANCE + 4e-15 * np.abs(series[:, 0]) + rounding(
                left / 2 + right / 2
            )
            counts = (right - left > slightest + 64 * np.spacing(np.abs(left))) & (
                logs.max(axis=1) > -np.inf
            )
            rough = boxes.largest(rough & counts, errors, max(budget // (2 * len(_NODES)), 0))
            kept = ~rough & np.isfinite(errors)
            pieces.append((left[kept], right[kept], series[kept]))
            self.error = max(self.error, errors[counts & ~rough].max(initial=0.0))
            left, right, _ = boxes.split(left[rough], right[rough], 2, False)
        left, right, series = map(np.concatenate, zip(*pieces, strict=True))
        order = np.argsort(left)
        self._left, self._right, self._series = left[order], right[order], series[order]

    @quiet
    def __call__(self, theta: Array) -> Array:
        x, logs = self._scan.x, self._scan.logs.clip(-1e300, 1e300)
        after = np.searchsorted(x, theta).clip(0, len(x) - 1)
        # On the way from −1e40 up to −1e20, rounding can overshoot to 0.
        result = np.minimum(
            np.interp(theta, x, logs), np.maximum(logs[after], logs[(after - 1).clip(0)])
        )
        result[~(np.abs(result) < 1e290)] = -math.inf  # a slope up from −1e300 may overflow
        if len(self._left):
            piece = (np.searchsorted(self._left, theta, "right") - 1).clip(0)
            left, right = self._left[piece], self._right[piece]
            inside = (theta >= left) & (theta <= right)
            across = (2 * (theta - left) / (right - left) - 1)[inside]
            result[inside] = chebyshev.chebval(across, self._series[piece[inside]].T, tensor=False)
        return result
