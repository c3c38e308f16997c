"""The `samplers` call that makes a scene's kind of draws, as Python."""

from __future__ import annotations

import math

from explorer.model.formatting import c_in_words
from samplers import Envelope
from samplers.distributions import reading_of
from samplers.envelopes import verdict_of

_AFFORDABLE = 1e8
"""Attempts, for code that should end within seconds."""


def drawing(sampler: str, seed: int, log_acceptance: float = 0.0) -> str:
    """Statements that build a sampler and draw from it: fewer draws, if each takes long."""
    affordable = math.floor((math.log(_AFFORDABLE) + max(log_acceptance, -99)) / math.log(10))
    count = 10 ** min(affordable, 4) if affordable >= 0 else 0
    why = "" if count else "  # even one draw would take over 1e8 attempts"
    return f"sampler = {sampler}\nx = sampler.sample({count:_}, rng={seed}){why}\n"


def rejection_call(envelope: Envelope, seed: int, with_c: bool = False) -> str:
    verdict = verdict_of(envelope)
    arguments = [repr(reading_of(each).text) for each in (envelope.target, envelope.proposal)]
    if with_c and 0 < envelope.c < math.inf:
        arguments.append(f"c={envelope.c!r}")
    if not verdict.holds:
        arguments.append("allow_invalid=True")
    return drawing(f"samplers.Rejection({', '.join(arguments)})", seed, verdict.log_acceptance)


def rejection_name(envelope: Envelope, proposal: str = "", with_c: bool = False) -> str:
    """For the compare scene's table."""
    c = f"{c_in_words(envelope.log_c, envelope.log_c_min, 3)}·" * with_c
    fault = "" if verdict_of(envelope).holds else f", {envelope.verdict}"
    return f"Rejection under {c}{proposal or reading_of(envelope.proposal).text}{fault}"
