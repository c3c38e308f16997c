"""The squeeze: a point under a floor that f is known to clear needs no evaluation of f."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from samplers.envelopes.overlap import area_under_both
from samplers.envelopes.proposals.steps import StepEnvelope
from samplers.errors import EnvelopeError
from samplers.methods.base import Sampler, Trace
from samplers.methods.strips import refuse_if_unreachable
from samplers.numbers import Array, quiet


def squeeze_test(
    log_f: Callable[[Array], Array], x: Array, log_height: Array, log_floor: Array
) -> tuple[Array, Array, Array]:
    """Which of the points (x, height) are under f, which needed f to tell, and log f at those."""
    accepted = log_height <= log_floor
    evaluated = ~accepted
    doubtful = np.flatnonzero(evaluated)
    logs = log_f(x[doubtful])
    accepted[doubtful] = log_height[doubtful] <= logs
    return accepted, evaluated, logs


@dataclass(frozen=True, eq=False)
class SqueezeTrace(Trace):
    u: Array
    log_envelope: Array
    """log h(x), so the attempt is the point (x, u·h(x))."""
    evaluated: Array
    """Whether f was evaluated, because the point was not under the squeeze."""


class StepRejection(Sampler[SqueezeTrace]):
    """Rejection under a `StepEnvelope`. If that is too low, the draws follow min(f, h)."""

    def __init__(self, envelope: StepEnvelope, squeeze: bool) -> None:
        if envelope.verdict == "unbounded":
            raise EnvelopeError(envelope.explanation)
        refuse_if_unreachable(envelope.target)
        self.envelope, self.target, self.squeeze = envelope, envelope.target, squeeze
        totals = np.cumsum(np.exp(envelope.log_areas - envelope.log_area))
        self._totals = np.append(0.0, totals / totals[-1])
        self.log_area_drawn = (
            self.target.log_mass
            if envelope.holds
            else area_under_both(self.target, envelope.log_roof, envelope.knots)
        )

    @property
    def _log_acceptance(self) -> float:
        return min(self.log_area_drawn - self.envelope.log_area, 0.0)

    @quiet
    def density_drawn(self, x: Array) -> Array:
        """min(f, h), normalised."""
        logs = np.minimum(self.target._curve(x), self.envelope.log_roof(x))
        return np.exp(logs - self.log_area_drawn)

    @quiet
    def _attempts(self, count: int, rng: np.random.Generator) -> SqueezeTrace:
        x, roof, floor = self._propose(rng.random(count))
        u = 1 - rng.random(count)
        accepted, evaluated, _ = squeeze_test(self.target._curve, x, np.log(u) + roof, floor)
        return SqueezeTrace(x, accepted, u, roof, evaluated)

    def _propose(self, v: Array) -> tuple[Array, Array, Array]:
        """Draws from the envelope by inversion, with its log and the squeeze's at each."""
        steps = self.envelope
        i = np.searchsorted(self._totals, v, "right") - 1
        within = np.minimum((v - self._totals[i]) / np.diff(self._totals)[i], 1 - 2.0**-53)
        x, roof = steps.anchors[i] + within * np.diff(steps.edges)[i], steps.log_tops[i]
        tail = np.flatnonzero(steps.powers[i])
        j = i[tail]
        stretch = -np.log1p(-within[tail]) / (steps.powers[j] - 1)
        outward = np.where(np.isinf(steps.edges[j]), -1, 1)
        x[tail] = steps.anchors[j] + outward * steps.scales[j] * np.expm1(stretch)
        roof[tail] -= steps.powers[j] * stretch
        return x, roof, steps.log_bottoms[i] if self.squeeze else np.full(len(v), np.nan)

    def _cost(self, trace: SqueezeTrace) -> tuple[float, float]:
        return 2 * len(trace), int(trace.evaluated.sum())
