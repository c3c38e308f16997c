"""Reading the commands' arguments."""

from __future__ import annotations

import sys

from samplers.distributions.base import Distribution
from samplers.distributions.build import build
from samplers.envelopes.check import Envelope, tightest
from samplers.errors import InputError
from samplers.formula.evaluate import log_value_of


def density(text: str, role: str) -> Distribution:
    """Notes on how the text was read go to standard error, so they never mix with the output."""
    try:
        result = build(text)
    except InputError as error:
        raise InputError(f"In the {role}: {error.message}", error.text, error.position) from None
    for note in result.notes:
        print(f"note on the {role}: {note}", file=sys.stderr)
    return result


def envelope(target: str, proposal: str, c: str | None) -> Envelope:
    log_c = None if c is None else log_value_of(c, "c")
    found = tightest(density(target, "target"), density(proposal, "proposal"))
    return found if log_c is None else found._at(log_c)
