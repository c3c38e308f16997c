"""A proposal that works, to offer when the user's does not."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import build
from samplers.envelopes.fit import fit
from samplers.envelopes.proposals.adjustable import exact, offset
from samplers.errors import InputError


@lru_cache(maxsize=4)
def working_proposal(
    target: Distribution, trouble: float = math.nan, least: float = -math.inf
) -> str | None:
    """The first simple proposal that passes the search and accepts 10%, else the best to pass.

    `trouble` is where another proposal failed: perhaps at a pole too faint for the survey.
    `least` is the log of an acceptance that it must beat.
    """
    best, best_rate = None, least
    for text in _candidates(target, trouble):
        try:
            proposal = build(text)
            found = fit(target, proposal, prove=False)
        except InputError:
            continue
        rate = target.log_mass - found.log_c_min - proposal.log_mass
        if found.works and rate > best_rate:
            best, best_rate = text, rate
        if best_rate > math.log(0.1):
            break
    return best


def _candidates(target: Distribution, trouble: float) -> Iterator[str]:
    low, high = target.support()
    try:
        first, median, third = target.ppf([0.25, 0.5, 0.75])
        mean = target.mean() if low == 0 and math.isinf(high) else math.nan
    except InputError:  # it has too much detail for areas, but its bounds say where it lies
        (median, width), mean = target._survey.bulk(), math.nan
        first, third = median - width / 2, median + width / 2
    spread = float(f"{max((third - first) / 2, float(target.discrete), 1e-300):.2g}")
    centre = float(np.round(median, 1 - math.floor(math.log10(spread)))) + 0.0
    limits = [
        f"x {sign} {exact(end)}" for sign, end in ((">=", low), ("<=", high)) if math.isfinite(end)
    ]
    if len(limits) == 2:
        limits = [f"{exact(low)} <= x <= {exact(high)}"]
    clauses = "".join(f", {clause}" for clause in limits + ["integer"] * target.discrete)
    if math.isfinite(high - low):
        yield f"{'discrete_' * target.discrete}uniform({exact(low)}, {exact(high)})"
    elif 0 < mean < math.inf:
        yield (
            f"geometric({1 / (1 + mean):.2g})"
            if target.discrete
            else f"exponential({1 / mean:.2g})"
        )
    if not target.discrete:
        yield f"cauchy({exact(centre)}, {exact(spread)}){clauses}"
    # In general: a pole a little stronger than each of the target's, and a tail a little heavier.
    laws = target._survey.end_laws
    tail = min([2.0, *(1 + (-law.power - 1) * 0.8 for law in laws if law.is_tail)])
    bounded = math.isfinite(high - low) and bool(target._survey.poles)
    distance = f"(1 + abs({offset(centre)})/{exact(spread)})"
    factors = [] if bounded else [f"{distance}^(-{tail:.4g})"]
    for point in target._survey.poles[:6]:
        power = 1 - (1 + min(c.power for c in laws if c.point == point and not c.is_tail)) * 0.9
        pole = f"abs({offset(point)})^(-{power:.4g})"
        factors.append(pole if bounded else f"(1 + {pole})")
    yield " * ".join(factors) + clauses
    if math.isfinite(trouble) and not target.discrete:
        pole = f"(1 + abs({offset(trouble)})^(-0.5))"
        yield f"{distance}^(-{min(tail, 1.5):.4g}) * {pole}{clauses}"
