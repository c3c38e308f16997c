"""One coordinate of a sampler's points, as a sampler of single numbers."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from samplers.distributions.base import Distribution
from samplers.methods.base import Sampler, Trace


class Coordinate(Sampler):
    def __init__(self, points: Sampler, axis: int, marginal: Distribution) -> None:
        self._points, self._axis, self.target = points, axis, marginal

    @property
    def _log_acceptance(self) -> float:
        return self._points._log_acceptance

    def _attempts(self, count: int, rng: np.random.Generator) -> Trace:
        trace = self._points._attempts(count, rng)
        return replace(trace, x=trace.x[:, self._axis])

    def _cost(self, trace: Trace) -> tuple[float, float]:
        return self._points._cost(trace)
