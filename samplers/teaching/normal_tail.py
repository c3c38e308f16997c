"""A normal beyond a: by waiting for normals to land there, or under a shifted exponential."""

from __future__ import annotations

import math

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.insides import surveyed
from samplers.distributions.reading.sources import build
from samplers.envelopes.envelope import Envelope, tightest
from samplers.envelopes.fit import Fit
from samplers.envelopes.proposals.adjustable import exact, offset
from samplers.envelopes.ratio import Ratio
from samplers.methods.rejection import Rejection
from samplers.numbers import Alike, Array, safe_exp
from samplers.special import sp

NORMAL = "normal(0, 1)"


def best_rate(a: Alike) -> Alike:
    """f/g peaks at x = rate, and that peak is least where rate² − a·rate = 1."""
    return (a + np.sqrt(a * a + 4)) / 2


def _log_c(a: Alike) -> Alike:
    rate = best_rate(a)
    return rate * (rate / 2 - a) - np.log(rate * math.sqrt(2 * math.pi))


def log_acceptances(a: Alike) -> tuple[Alike, Alike]:
    """Of crude rejection, and of the best exponential."""
    beyond = sp.log_ndtr(-a)
    return beyond, beyond - _log_c(a)


def tail_text(a: float) -> str:
    return f"{NORMAL}, x > {exact(a)}"


def exponential_text(a: float, rate: str = "") -> str:
    """By default with the best rate."""
    return f"dexp({offset(a)}, {rate or exact(best_rate(a))}), x >= {exact(a)}"


def _envelope(
    tail: Distribution, proposal: Distribution, log_c: float, touch: float, thorough: bool
) -> Envelope:
    """The closed form is enough while a slider moves; the proof finds c afresh."""
    if thorough:
        return tightest(tail, proposal)
    return Envelope(Fit(Ratio(tail, proposal), log_c, touch), log_c, safe_exp(log_c))


class UnderExponential(Rejection):
    """Its proposals are a + E/rate, with no table to build."""

    def __init__(self, tail: Distribution, proposal: Distribution, thorough: bool) -> None:
        a = tail.support()[0]
        self.envelope = _envelope(tail, proposal, float(_log_c(a)), float(best_rate(a)), thorough)
        self.target, self._propose = tail, self._shifted

    def _shifted(self, rng: np.random.Generator, count: int) -> Array:
        a = self.target.support()[0]
        return a + rng.standard_exponential(count) / best_rate(a)


def two_ways_beyond(a: float, thorough: bool) -> list[Rejection]:
    """Crude rejection, and rejection under the best exponential."""
    a = a if a > 1e-100 else 0.0
    texts = tail_text(a), NORMAL, exponential_text(a)
    tail, normal, exponential = (surveyed(build(text)) for text in texts)
    crude = Rejection._under(_envelope(tail, normal, 0.0, a, thorough))
    return [crude, UnderExponential(tail, exponential, thorough)]
