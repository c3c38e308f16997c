"""Rejection sampling: draw x from g and u from (0, 1], and keep x if u ≤ f(x) / (c·g(x))."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from samplers.distributions.reading.sources import Source
from samplers.envelopes.check import check_envelope
from samplers.envelopes.envelope import Envelope
from samplers.envelopes.plane_envelope import place
from samplers.errors import EnvelopeError
from samplers.methods.base import Sampler, Trace
from samplers.methods.strips import Strips, refuse_if_unreachable
from samplers.numbers import Array, quiet, show
from samplers.plane.surface import Surface


def rejection(
    draw_from_g: Callable[[int], Array],
    log_f_over_g: Callable[[Array], Array],
    log_c: float,
    count: int,
    rng: np.random.Generator,
) -> RejectionTrace:
    """`count` attempts. Those that are accepted follow f, provided that f ≤ c·g everywhere."""
    x = draw_from_g(count)
    u = 1 - rng.random(count)
    log_ratio = log_f_over_g(x)
    return RejectionTrace(x, is_under_f(u, log_ratio, log_c), u, log_ratio)


def is_under_f(u: Array, log_ratio: Array, log_c: float) -> Array:
    """u·c·g(x) ≤ f(x), in logs."""
    return np.log(u) + log_c <= log_ratio


_NOTICED = 1e-4
"""How far, relatively, f must rise over an unproved envelope for sampling to stop."""


@dataclass(frozen=True, eq=False)
class RejectionTrace(Trace):
    u: Array
    log_ratio: Array
    """log f(x) − log g(x), whatever c is."""


class Rejection(Sampler[RejectionTrace]):
    """Draw from `target` by rejection under the envelope c·`proposal`.

    Parameters
    ----------
    target, proposal : str, Distribution, SciPy distribution or callable
        f and g, as written: neither has to integrate to 1. If the target is text in x and y, g
        is used along each axis, and the draws have shape (n, 2).
    c : float, optional
        By default, the smallest valid multiplier.
    allow_invalid : bool
        Run even if c·g does not cover f. The draws then follow min(f, c·g), not f.

    Attributes
    ----------
    envelope : Envelope

    Raises
    ------
    EnvelopeError
        If c·g does not cover f, unless that is allowed.
    InputError
        If float64 cannot hold the draws.

    Notes
    -----
    A trace has the further columns `u` and `log_ratio`, which is log f(x) − log g(x).

    Examples
    --------
    >>> import samplers
    >>> sampler = samplers.Rejection("halfnormal(1)", "exponential(1)")
    >>> print(f"{sampler.envelope.acceptance:.2%}", sampler.sample(1000, rng=1).shape)
    76.02% (1000,)
    """

    def __init__(
        self,
        target: Source,
        proposal: Source,
        c: float | None = None,
        *,
        allow_invalid: bool = False,
    ) -> None:
        envelope = check_envelope(target, proposal, c)
        refuse_if_unfit(envelope, allow_invalid)
        self._use(envelope if c is not None else envelope._at(envelope._fit.log_c_plausible))

    def _particulars(self) -> str:
        return f" under {self.envelope.proposal._reading.text!r}, {self.envelope._summary()}"

    def _use(self, envelope: Envelope) -> None:
        self.envelope, self.target = envelope, envelope.target
        self._shape = (2,) if isinstance(envelope.target, Surface) else ()
        self._propose = envelope.proposal._direct_draws() or Strips(envelope.proposal)._floats

    @classmethod
    def _under(cls, envelope: Envelope) -> Rejection:
        """For an envelope that is already checked, valid or not."""
        sampler = cls.__new__(cls)
        sampler._use(envelope)
        return sampler

    def _at(self, log_c: float) -> Rejection:
        sampler = copy.copy(self)
        sampler.envelope = self.envelope._at(log_c)
        return sampler

    @property
    def _log_acceptance(self) -> float:
        return self.envelope._log_acceptance

    def _cost(self, trace: Trace) -> tuple[float, float]:
        return (math.prod(self._shape) + 1) * len(trace), len(trace)

    @quiet
    def _attempts(self, count: int, rng: np.random.Generator) -> RejectionTrace:
        def draw_from_g(count: int) -> Array:
            return self._propose(rng, count * math.prod(self._shape)).reshape(count, *self._shape)

        envelope = self.envelope
        made = rejection(draw_from_g, envelope._fit.ratio.at_draws, envelope.log_c, count, rng)
        return replace(made, x=self._as_values(made.x))

    def _traces(self, n: int, rng: np.random.Generator) -> Iterator[RejectionTrace]:
        for block in super()._traces(n, rng):
            if self.envelope.verdict == "checked":
                self._refuse_if_exceeded(block)
            yield block

    def _refuse_if_exceeded(self, block: RejectionTrace) -> None:
        """Without a proof, an attempt may land on a spike that the search missed."""
        limit = self.envelope.log_c + _NOTICED
        x = block.x[block.log_ratio > limit].astype(float)
        if len(x) and len(x := x[self.envelope._fit.ratio(x) > limit]):
            at = place(x[0]) if x.ndim > 1 else f"{self.target._curve.name} = {show(x[0], 9)}"
            raise EnvelopeError(
                f"f rises above c·g at {at}, which the search missed, so the draws would be "
                "wrong. Give a larger c, or type f and g as formulas."
            )

    def _accepts(self, u: Array, log_ratio: Array) -> Array:
        return is_under_f(u, log_ratio, self.envelope.log_c)


def refuse_if_unfit(envelope: Envelope, allow_invalid: bool = False) -> None:
    if not (envelope._holds or allow_invalid):
        raise EnvelopeError(envelope.explanation)
    if not isinstance(envelope.target, Surface):
        refuse_if_unreachable(envelope.target)
