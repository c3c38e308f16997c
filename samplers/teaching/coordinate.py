"""The x of points drawn in the plane, as a sampler of single numbers."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from samplers.methods.base import Sampler
from samplers.methods.rejection import Rejection, RejectionTrace
from samplers.plane.surface import Surface


class FirstCoordinate(Sampler[RejectionTrace]):
    def __init__(self, points: Rejection) -> None:
        surface: object = points.target
        assert isinstance(surface, Surface)
        self._points, self.target = points, surface._marginals[0]

    @property
    def _log_acceptance(self) -> float:
        return self._points._log_acceptance

    def _attempts(self, count: int, rng: np.random.Generator) -> RejectionTrace:
        trace = self._points._attempts(count, rng)
        return replace(trace, x=trace.x[:, 0])

    def _cost(self, trace: RejectionTrace) -> tuple[float, float]:
        return self._points._cost(trace)
