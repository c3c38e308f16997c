"""`check_envelope` for a target of one dimension or two."""

from __future__ import annotations

import math
from dataclasses import replace

from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import Source, warned
from samplers.distributions.reading.variable import TwoDimensions
from samplers.envelopes import envelope, plane_envelope
from samplers.envelopes.envelope import Envelope
from samplers.envelopes.proposals.free_letter import proposal_for
from samplers.errors import InputError
from samplers.plane.reading import either
from samplers.plane.surface import Surface

ONE_AXIS = "A proposal has one variable. For a target in x and y, it is used along each axis."


def check_envelope(target: Source, proposal: Source, c: float | None = None) -> Envelope:
    """Decide whether c·g lies over f everywhere, and find the smallest c that does.

    Parameters
    ----------
    target, proposal : str, Distribution, SciPy distribution or callable
        f and g, as written: neither has to integrate to 1. If the target is text in x and y, the
        envelope is c·g(x)·g(y), and `touch` is a pair. A proposal with one letter that has no
        value, such as ``"exponential(a)"``, takes the best value, and a warning gives it.
    c : float, optional
        The multiplier to judge. By default, the smallest valid one.

    Returns
    -------
    Envelope

    Examples
    --------
    >>> import samplers
    >>> e = samplers.check_envelope("beta(2.7, 6.3)", "uniform(0, 1)")
    >>> print(f"{e.verdict} {e.c:.5f} {e.acceptance:.1%}")
    proved 2.66974 37.5%
    """
    multiplier = None if c is None else envelope._positive(c)
    read = either(target)
    try:
        found = tightest(read, warned(proposal_for(read, proposal), proposal))
    except TwoDimensions:
        raise InputError(ONE_AXIS) from None
    if multiplier is None:
        return found
    return replace(found, log_c=math.log(multiplier), c=multiplier)


def tightest(
    target: Distribution | Surface, proposal: Distribution, thorough: bool = True
) -> Envelope:
    """The envelope with the smallest c. Unless `thorough`, it is not proved, to save time."""
    if isinstance(target, Surface):
        return plane_envelope.tightest(target, proposal, thorough)
    return envelope.tightest(target, proposal, thorough)
