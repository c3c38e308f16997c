"""A sampler that is wrong on purpose, for a test to catch."""

from __future__ import annotations

import math
from collections.abc import Iterator

from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import build
from samplers.envelopes.check import tightest
from samplers.envelopes.proposals.suggest import working_proposal
from samplers.errors import InputError
from samplers.methods.rejection import Rejection
from samplers.teaching.rejection import at_c, distance_from_target, rejection_under

_WRONG_BY = 0.05
"""In total variation: ten thousand draws are sure to show it."""
_SHARES = (0.7, 0.5, 0.3, 0.1, 0.01)


def with_too_small_a_c(target: Distribution) -> Rejection:
    """Rejection with c cut until the draws are plainly wrong.

    Under a proposal of the target's own shape no c is wrong, so others are tried after it.
    """
    for proposal in _proposals(target):
        try:
            right = rejection_under(tightest(target, build(proposal)))
        except InputError:
            continue
        for share in _SHARES:
            wrong = at_c(right, right.envelope.log_c + math.log(share))
            if distance_from_target(wrong.envelope) > _WRONG_BY:
                return wrong
    raise InputError("No simple proposal gives wrong draws for this target, however small c is.")


def _proposals(target: Distribution) -> Iterator[str]:
    """The usual one, and then lopsided bumps with heavy tails, each steeper than the last."""
    if usual := working_proposal(target):
        yield usual
    first, third = target.ppf([0.25, 0.75]).tolist()
    for narrower in (2, 8):
        z = f"(x - ({first!r})) / {(third - first or 1) / narrower:.2g}"
        yield f"1 / (1 + ({z})^2)" + ", x in Z" * target.discrete
