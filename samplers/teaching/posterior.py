"""A posterior by rejection from its parts, and where to look at it."""

from __future__ import annotations

import numpy as np

from samplers.bayes.priors import Improper
from samplers.bayes.updating import Update
from samplers.diagnostics.outline import bulk, padded
from samplers.distributions.base import Distribution
from samplers.envelopes.envelope import Envelope
from samplers.methods.posterior import Posterior
from samplers.numbers import Range


def posterior_under(found: Update, envelope: Envelope) -> Posterior:
    return Posterior._of(found, envelope)


def update_of(sampler: Posterior) -> Update:
    return sampler._update


def posterior_range(posterior: Distribution, envelope: Envelope) -> Range:
    """Its bulk, widened toward the prior's and L's peak while it stays legible."""
    prior, (low, high) = envelope.proposal, bulk(posterior)
    width = high - low + prior.discrete
    wanted = (posterior if isinstance(prior, Improper) else prior).ppf([0.1, 0.9])
    if envelope._holds and low - 2 * width < envelope.touch < high + 2 * width:
        wanted = np.append(wanted, envelope.touch)
    ends = np.clip([wanted.min() - 0.45 * width, wanted.max() + 0.45 * width], *prior.support())
    start, stop = ends.clip(low - 2.4 * width, high + 2.4 * width).tolist()
    return padded((min(low, start), max(high, stop)), prior.discrete)
