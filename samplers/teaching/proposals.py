"""A proposal in a word or two, for a list of several."""

from __future__ import annotations

import math
import re

from samplers.distributions.base import Distribution
from samplers.distributions.families.spellings import SPELLINGS
from samplers.envelopes.envelope import Envelope
from samplers.numbers import show

_ONE_CALL = re.compile(r"\s*(?!exp\(.*x)(\w+)\((?!.*\)\s*[-+*(\w])")


def family_written(density: Distribution) -> str:
    """The family that its text calls, even if that is moved or cut down; or else ""."""
    call = _ONE_CALL.match(density._reading.text)
    spelling = SPELLINGS.spellings.get(call[1].lower()) if call else None
    return spelling.family.name if spelling else ""


def why_no_c(envelope: Envelope) -> str:
    """What is wrong with a proposal under which no c works."""
    if envelope._fit.gap:
        return f"zero for {envelope._fit.gap_in_words()}"
    x = envelope.target._curve.name
    place = show(envelope.touch, 4).replace("-", "−")
    if math.isinf(envelope.touch):
        return f"tail too light as {x} → {place}"
    return f"f/g has no limit at {x} = {place}"
