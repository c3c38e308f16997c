"""Reading the commands' arguments."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import build
from samplers.distributions.reading.text import TwoDimensions
from samplers.envelopes.check import ONE_AXIS, tightest
from samplers.envelopes.envelope import Envelope
from samplers.errors import InputError
from samplers.formula.evaluate import log_value_of
from samplers.plane.reading import either
from samplers.plane.surface import Surface

Read = TypeVar("Read", bound=Distribution | Surface)


def density(text: str, role: str) -> Distribution:
    return _noted(build, text, role)


def target(text: str) -> Distribution | Surface:
    """Of one dimension or two."""
    return _noted(partial(either, warn=False), text, "target")


def _noted(read: Callable[[str], Read], text: str, role: str) -> Read:
    """Notes on how the text was read go to standard error, so they never mix with the output."""
    try:
        result = read(text)
    except InputError as error:
        is_planar = role == "proposal" and isinstance(error, TwoDimensions)
        message = ONE_AXIS if is_planar else error.message
        raise InputError(f"In the {role}: {message}", error.text, error.position) from None
    for note in result.notes:
        print(f"note on the {role}: {note}", file=sys.stderr)
    return result


def envelope(f: str, proposal: str, c: str | None) -> Envelope:
    log_c = None if c is None else log_value_of(c, "c")
    found = tightest(target(f), density(proposal, "proposal"))
    return found if log_c is None else found._at(log_c)


def shielded(arguments: Sequence[str] | None) -> list[str]:
    """A leading space keeps argparse from taking '-log(x)' for an option."""
    given = sys.argv[1:] if arguments is None else arguments
    return [f" {a}" if re.match(r"-(?!-|n[\d=]).*[(^*,/]", a) else a for a in given]
