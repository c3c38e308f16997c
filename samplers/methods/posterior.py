"""A posterior by rejection: draw θ from the prior, and keep it with probability L(θ)/L(θ̂)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from samplers.bayes.likelihood import Likelihood
from samplers.bayes.priors import NO_PROPOSAL, Improper, read_prior
from samplers.bayes.rows import Data
from samplers.bayes.updating import Update, update
from samplers.distributions.reading.sources import Source
from samplers.envelopes.envelope import Envelope
from samplers.envelopes.fit import Fit, fit
from samplers.envelopes.ratio import Ratio
from samplers.envelopes.verdict import Status
from samplers.errors import EnvelopeError, InputError, warn_of
from samplers.methods.base import MOST_ATTEMPTS
from samplers.methods.rejection import Rejection, RejectionTrace
from samplers.methods.strips import Strips, refuse_if_unreachable
from samplers.numbers import Array, safe_exp, show, show_log, whole_number


class _NoEnvelope(Envelope):
    """An improper prior: whatever c is, c·g has an infinite area, and nothing is accepted."""

    @property
    def explanation(self) -> str:
        return NO_PROPOSAL

    @property
    def _status(self) -> Status:
        return Status.UNBOUNDED


def prior_as_envelope(found: Update, thorough: bool = True) -> Envelope:
    """Rejection with f = prior × L and g = prior, so that f/g is the likelihood L.

    The smallest c is then L's maximum, and the test u ≤ f/(c·g) reads u ≤ L(θ)/L(θ̂).
    """
    if isinstance(found.prior, Improper):
        return _NoEnvelope(Fit(Ratio(found.target, found.prior)), math.inf, math.inf)
    highest = fit(found.target, found.prior, prove=thorough)
    return Envelope(highest, highest.log_c_min, safe_exp(highest.log_c_min))


HOPELESS = 0.01
"""Below this acceptance rate, `auto` is offered in place of the prior."""


class Posterior(Rejection):
    """Draw from a Bayesian posterior by rejection, with the prior as the proposal.

    Parameters
    ----------
    prior : str, Distribution, SciPy distribution or callable
        It may be improper, as ``"flat"`` and ``"1/x, x > 0"`` are. It then cannot be the
        proposal: `acceptance` is 0, and the draws are those of `samplers.auto`.
    likelihood : str
        The distribution of one observation, with one unknown: a family with one parameter
        (``"poisson"``), a family with the rest given (``"normal(theta, 2)"``), or a density in x
        (``"theta exp(-theta x), x > 0"``). A family with a range (``"poisson, x > 0"``) is
        renormalised for each value of the unknown. It may name the columns of `data`, as in
        ``"y ~ poisson(e*lambda)"`` or ``"t ~ exponential(rate), censored if died == 0"``.
    data : sequence of float, dict of them, or data frame
        Independent observations. With none, the posterior is the prior.

    Attributes
    ----------
    target : Distribution
        The posterior. `samplers.auto` draws from it quickly however much data there is.
    acceptance : float
        The chance that a draw from the prior is kept.
    envelope : Envelope
        Its `touch` is θ̂, which maximises the likelihood on the prior's support, and its `verdict`
        says whether that is proved. L is scaled by a constant, so its `c` is not L(θ̂).

    Raises
    ------
    InputError
        If an observation is impossible, the prior rules the data out, or the posterior is improper.
    EnvelopeError
        If the likelihood has no maximum, because it grows without limit.

    Warns
    -----
    ReadingWarning
        If the likelihood is a formula whose area changes with the unknown. It is used as typed.

    Examples
    --------
    >>> import samplers
    >>> p = samplers.Posterior("gamma(2, 1)", "poisson", [3, 2, 4, 3, 2, 3, 2])
    >>> print(f"{p.acceptance:.1%} {p.target.mean():.3f} {p.envelope.verdict}")
    27.1% 2.625 proved
    >>> p.sample(1000, rng=1).shape
    (1000,)
    >>> table = {"y": [1, 0, 4], "n": [20, 11, 47]}
    >>> print(f"{samplers.Posterior('beta(1, 1)', 'y ~ binomial(n, p)', table).target.mean():.3f}")
    0.075
    """

    def __init__(self, prior: Source, likelihood: str, data: Data) -> None:
        found = update(read_prior(prior, warn=True), Likelihood(likelihood, data))
        self._adopt(found, prior_as_envelope(found))
        self.target._reading = replace(self.target._reading, doubts=found.doubts)
        warn_of(found.doubts)

    @classmethod
    def _of(cls, found: Update, envelope: Envelope) -> Posterior:
        sampler = cls.__new__(cls)
        sampler._adopt(found, envelope)
        return sampler

    def _adopt(self, found: Update, envelope: Envelope) -> None:
        self._auto = Strips(found.target) if isinstance(envelope, _NoEnvelope) else None
        if self._auto:
            self.envelope, self.target = envelope, found.target
        elif not envelope._holds:
            raise EnvelopeError(verdict_in_words(envelope))
        else:
            refuse_if_unreachable(found.target)
            self._use(envelope)
        self._caveat, self._update = found.caveat, found

    @property
    def acceptance(self) -> float:
        return self.envelope.acceptance

    def _draws(self, n: int, rng: np.random.Generator) -> Iterator[Array]:
        return self._auto._draws(n, rng) if self._auto else super()._draws(n, rng)

    def _traces(self, n: int, rng: np.random.Generator) -> Iterator[RejectionTrace]:
        """Auto's attempts have only the columns of every trace."""
        if self._auto:
            return cast("Iterator[RejectionTrace]", self._auto._traces(n, rng))
        return super()._traces(n, rng)

    def _count(self, n: float) -> int:
        if self._auto:
            return self._auto._count(n)
        n = whole_number(n, "The number of draws")
        if n and self.acceptance < HOPELESS and n > MOST_ATTEMPTS * self.acceptance:
            raise InputError(
                f"{_hopeless(self.envelope)} That is over the limit of 1e10 attempts in all. "
                "samplers.auto(posterior.target) draws from the same posterior."
            )
        return super()._count(n)


def verdict_in_words(envelope: Envelope) -> str:
    if isinstance(envelope, _NoEnvelope):
        return envelope.explanation
    name, place = envelope.target._curve.name, show(envelope.touch).replace("-", "−")
    if not envelope._holds:
        return (
            f"The likelihood grows without limit as {name} → {place}, so it has no maximum to "
            "divide by. Give the prior a range that stops short of there."
        )
    if envelope.acceptance > 1 - 1e-9:
        return f"L is the same for every {name}, so every draw is kept."
    ratio, spread = envelope._fit.ratio, envelope.target._survey.bulk()[1]
    far = [end for end in ratio.support if math.isinf(end) and end * envelope.touch > 0]
    peak = f"L is largest at {name} = {place}"
    if far and ratio(envelope.touch + np.sign(far) * 1e3 * spread)[0] > envelope.log_c_min - 1e-9:
        peak = f"L is largest as {name} → {show(far[0])}"
    elif envelope.touch in envelope.proposal.support():
        peak += ", the prior's edge"
    return f"{peak}, by {'a proof' if envelope.verdict == 'proved' else 'a search'}."


def _hopeless(envelope: Envelope) -> str:
    attempts = -envelope._log_acceptance
    figure = (
        f"{float(f'{math.exp(attempts):.2g}'):,.0f}" if attempts < 20 else show_log(attempts, 2)
    )
    return f"The prior is a hopeless proposal here: a draw takes about {figure} attempts."


def acceptance_advice(found: Update, envelope: Envelope) -> str:
    """What an acceptance rate under 10% or over 60% says about the prior."""
    if not len(found.likelihood.values):
        return "With no data, the posterior is the prior."
    if not envelope._holds or 0.1 <= envelope.acceptance <= 0.6:
        return ""
    if envelope.acceptance > 0.6:
        return "Over 60% is accepted: the prior may dominate the data."
    start = _hopeless(envelope) if envelope.acceptance < HOPELESS else "Under 10% is accepted."
    prior, peak = found.prior, envelope.touch
    # Gamma(0.001, 0.001) has nearly every value in its tail, and yet is as vague as can be.
    is_near = abs(peak - prior.mean()) < 2 * math.sqrt(prior.var()) < math.inf
    if not (is_near or 0.025 < prior.cdf(peak) < 0.975):
        return f"{start} The prior disagrees with the data, which point to its tail."
    return f"{start} The prior is vague beside what the data say."
