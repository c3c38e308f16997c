"""A finished sample beside its target: what it cost, and every way of seeing how it fits."""

from __future__ import annotations

import copy
import math
import time
from dataclasses import dataclass

import numpy as np

from samplers.cancel import checkpoint
from samplers.diagnostics.goodness import GoodnessOfFit
from samplers.diagnostics.running import Histogram, Moments
from samplers.distributions.base import Distribution
from samplers.errors import InputError
from samplers.methods.base import Sampler
from samplers.numbers import Array, quiet, show_log

MOST_ATTEMPTS = 2e7
"""A run with a poor acceptance rate gives fewer draws, so that nobody waits long for it."""
BAND = 1.96
_PLOTTED = 400


@dataclass(frozen=True)
class Costs:
    """For each draw."""

    uniforms: float = math.nan
    evaluations: float = math.nan
    seconds: float = math.nan


def affordable(sampler: Sampler, n: int) -> int:
    count = min(n, int(MOST_ATTEMPTS * math.exp(sampler._log_acceptance)))
    if count < min(n, 20):
        rate = show_log(-sampler._log_acceptance, 2)
        raise InputError(f"One draw takes about {rate} attempts, which is too slow to compare.")
    return count


def measured(sampler: Sampler, n: int, rng: np.random.Generator) -> tuple[Array, Costs]:
    parts, spent = [], np.zeros(2)
    for trace in sampler._traces(n, rng):
        checkpoint()
        parts.append(trace.x.compress(trace.accepted))
        spent += sampler._cost(trace)
    uniforms, evaluations = spent / n
    return np.concatenate(parts).astype(float), Costs(
        uniforms, evaluations, _seconds_each(sampler, n)
    )


def _seconds_each(sampler: Sampler, n: int) -> float:
    """In bulk, the best of three; this thread's own time, so that a busy machine adds little."""
    count = max(min(n, 20), min(2**15, int(2**17 * math.exp(sampler._log_acceptance))))
    fine = time.get_clock_info("thread_time").resolution < 1e-8
    clock, times = time.thread_time if fine else time.perf_counter, []
    for seed in range(3):
        checkpoint()
        start = clock()
        sampler.sample(count, seed)
        times.append(clock() - start)
    return min(times) / count


class Sample:
    """Draws, and how they sit against `target`."""

    @quiet
    def __init__(self, x: Array, target: Distribution) -> None:
        self.drawn, self.x, self.target = x, np.sort(x), target
        self.moments = Moments()
        self.moments.add(self.x)
        self._cells = GoodnessOfFit(target)
        low, high = target.support()
        self.impossible = int(np.sum((x < low) | (x > high) | (target.discrete & (x % 1 != 0))))
        """How many draws are values that the target never takes."""
        self.p_value = 0.0 if self.impossible else self.test(x)
        ranks = self._ranks()
        self.quantiles = target.ppf((ranks + 0.5) / len(x)), self.x[ranks]
        """The target's against the sample's."""
        self.steps = np.unique(self.x[ranks])
        self.ecdf = self.x.searchsorted(self.steps, "right") / len(x)
        self.cdf = target.cdf(self.steps)

    def _ranks(self) -> Array:
        """Evenly spread, and ever denser toward both ends."""
        last = len(self.x) - 1
        ends = np.geomspace(1, last / 20 + 1, 40) - 1
        spread = np.concatenate([np.linspace(0, last, _PLOTTED), ends, last - ends])
        return np.unique(spread.round().astype(np.intp))

    def test(self, x: Array) -> float:
        """The chi-square p-value of any draws against the same target."""
        cells = copy.copy(self._cells)
        cells.counts = np.zeros_like(cells.counts)
        cells.add(x)
        return cells.p_value()

    @property
    def ecdf_band(self) -> float:
        """A right sampler's ECDF stays this close to F 19 times in 20 (Massart's DKW bound)."""
        return math.sqrt(math.log(2 / 0.05) / (2 * len(self.x)))

    @quiet
    def binned(
        self, span: tuple[float, float], bins: int, logarithmic: bool = False
    ) -> tuple[Histogram, Array]:
        """The histogram, and each bin's residual in standard deviations.

        Deviance residuals stay near normal where few draws are expected, as Pearson's do not.
        """
        histogram = Histogram(*span, bins, self.target.discrete, logarithmic)
        histogram.add(self.x)
        chances, seen = histogram.chances(self.target), histogram.counts
        expected = chances * len(self.x)
        deviance = 2 * (np.where(seen > 0, seen * np.log(seen / expected), 0) - seen + expected)
        residuals = np.sign(seen - expected) * np.sqrt(np.maximum(deviance, 0) / (1 - chances))
        return histogram, np.where((seen > 0) | (expected > 0.5), residuals, np.nan)
