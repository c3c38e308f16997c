"""Rejection under any envelope, even one that fails, and the same attempts under another c."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from samplers.envelopes.envelope import Envelope
from samplers.methods.rejection import Rejection, RejectionTrace
from samplers.numbers import Array, quiet


def rejection_under(envelope: Envelope, log_c: float | None = None) -> Rejection:
    """By default with the smallest valid c; or if there is none, one that shows the failure."""
    return Rejection._under(envelope._at(envelope._fit.log_c_plausible if log_c is None else log_c))


def at_c(sampler: Rejection, log_c: float | None) -> Rejection:
    """The same sampler with another c, at no cost. None leaves it as it is."""
    return sampler if log_c is None else sampler._at(log_c)


@dataclass(frozen=True)
class AtC:
    """Which of some attempts, made under any c, this sampler accepts."""

    sampler: Rejection = field(compare=False)
    log_c: float

    def __call__(self, rows: RejectionTrace) -> Array:
        return self.sampler._accepts(rows.u, rows.log_ratio)


@quiet
def density_drawn(envelope: Envelope, x: Array) -> Array:
    """min(f, h), normalised: what the draws follow, whether or not h covers f."""
    logs = np.minimum(envelope.target._curve(x), envelope.proposal._curve(x) + envelope.log_c)
    return np.exp(logs - envelope._fit.overlap.log_area(envelope.log_c))


def distance_from_target(envelope: Envelope) -> float:
    """The total variation between what the draws follow and f. The first call is the slow one."""
    return envelope._fit.overlap.distance(envelope.log_c)
