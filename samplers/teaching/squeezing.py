"""Steps and tangents, as they are shown: their verdicts, and a hull that grows as it is used."""

from __future__ import annotations

import math

import numpy as np

from samplers.distributions.base import Distribution
from samplers.envelopes.proposals.hull import Hull
from samplers.envelopes.proposals.steps import StepEnvelope
from samplers.envelopes.verdict import Status, Verdict
from samplers.methods.adaptive import AdaptiveRejection, AdaptiveTrace
from samplers.methods.squeeze import StepRejection

Pieces = StepEnvelope | Hull
"""An envelope and a squeeze that change their formulas at `edges`."""


def verdict_on_steps(sampler: StepRejection) -> Verdict:
    steps = sampler.envelope
    return Verdict(Status(steps.verdict), steps.explanation, sampler._log_acceptance)


def verdict_on_hull(target: Distribution, hull: Hull) -> Verdict:
    words = "A search found log f concave, and each evaluation of f tests that again."
    return Verdict(Status.CHECKED, words, min(target.log_mass - hull.log_area, 0.0))


def share_squeezed(pieces: Pieces) -> float:
    """The chance that an attempt is accepted without f."""
    return math.exp(pieces.log_floor_area - pieces.log_area)


def first_hull(sampler: AdaptiveRejection) -> Hull:
    return sampler._first


def attempts_from(
    sampler: AdaptiveRejection, hull: Hull, count: int, rng: np.random.Generator
) -> tuple[AdaptiveTrace, list[Hull]]:
    """`count` attempts that begin under `hull`, and each tighter hull that they lead to."""
    hulls = [hull]
    return sampler._advance(hulls, count, rng), hulls[1:]
