"""A proposal that works, to offer when the user's does not."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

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
    """Those that a person would write come first, and all have round parameters."""
    low, high = target.support()
    try:
        first, median, third = map(float, target.ppf([0.25, 0.5, 0.75]))
        mean = target.mean() if math.isfinite(low) and math.isinf(high) else math.nan
    except InputError:  # it has too much detail for areas, but its bounds say where it lies
        (median, width), mean = target._survey.bulk(), math.nan
        first, third = median - width / 2, median + width / 2
    spread = _round(max(0.65 * (third - first), float(target.discrete), 1e-300))
    centre = round(median, -math.floor(math.log10(spread))) + 0.0
    clauses = _clauses(low, high, target.discrete)
    if math.isfinite(high - low):
        yield from _on_an_interval(target, low, high)
    elif math.isfinite(low):
        yield from _on_a_half_line(target, low, mean - low)
    if not target.discrete:
        yield f"cauchy({exact(centre)}, {exact(spread)}){clauses}"
    yield from _made_to_measure(target, centre, spread, trouble, clauses)


def _round(size: float, down: bool = False) -> float:
    """The nearest of 1, 2 and 5 times a power of ten, or the next one `down`."""
    sizes = [float(f"{digit}e{math.floor(math.log10(size))}") for digit in (1, 2, 5, 10)]
    if down:
        return max((near for near in sizes if near <= size * (1 + 1e-9)), default=size)
    return min(sizes, key=lambda near: abs(near - size) / (near + size))


def _fraction(value: float) -> str:
    """1/3 for 0.333…, and pi/2 for 1.57…. Any other number is given in full."""
    for unit, name in ((1.0, ""), (math.pi, "pi"), (math.e, "e")):
        share = Fraction(value / unit).limit_denominator(12)
        if (
            len(exact(value)) > 6
            and abs(share) < 100
            and value == float(share.numerator * unit / share.denominator)
        ):
            top = {1: name or "1", -1: f"-{name or 1}"}.get(
                share.numerator, f"{share.numerator}{name}"
            )
            return top + f"/{share.denominator}" * (share.denominator > 1)
    return exact(value)


def _clauses(low: float, high: float, discrete: bool) -> str:
    limits = [
        f"x {sign} {_fraction(end)}"
        for sign, end in ((">=", low), ("<=", high))
        if math.isfinite(end)
    ]
    if len(limits) == 2:
        limits = [f"{_fraction(low)} <= x <= {_fraction(high)}"]
    return "".join(f", {clause}" for clause in limits + ["integer"] * discrete)


def _shape_at(target: Distribution, end: float) -> float:
    """A round s for which distance^(s − 1) has a pole as strong as the target's, or 1 if none."""
    laws = [law for law in target._survey.end_laws if law.point == end and not law.is_tail]
    shape = min([1.0, *(1 + law.power for law in laws)]) if end in target._survey.poles else 1.0
    return _round(max(shape, 1e-3) * (1 + 1e-4), down=True)


def _on_an_interval(target: Distribution, low: float, high: float) -> Iterator[str]:
    yield f"{'discrete_' * target.discrete}uniform({_fraction(low)}, {_fraction(high)})"
    if (low, high) == (0, 1) and target._survey.poles:
        yield f"beta({exact(_shape_at(target, 0))}, {exact(_shape_at(target, 1))})"


def _on_a_half_line(target: Distribution, low: float, mean: float) -> Iterator[str]:
    """`mean` is measured from the end, `low`."""
    if target.discrete:
        if low == 0 and 0 < mean < math.inf:
            yield f"geometric({exact(_round(1 / (1 + mean), down=True))})"
        return
    if 0 < mean < math.inf:
        shape = _shape_at(target, low)
        rate = _round(shape / mean, down=True)
        for slower in map(exact, (rate, _round(rate / 2, down=True))):
            if low == 0:
                yield f"exponential({slower})" if shape == 1 else f"gamma({exact(shape)}, {slower})"
            elif low > 0 and shape == 1:
                yield f"exponential({slower}), x >= {_fraction(low)}"
    if low >= 0:
        yield f"pareto(1, {_fraction(low)})" if low else "1/(1 + x)^2, x >= 0"


def _made_to_measure(
    target: Distribution, centre: float, spread: float, trouble: float, clauses: str
) -> Iterator[str]:
    """A pole a little stronger than each of the target's, and a tail a little heavier."""
    (low, high), laws, poles = target.support(), target._survey.end_laws, target._survey.poles
    slowest = min([1.0, *((-law.power - 1) * 0.9 for law in laws if law.is_tail)])
    tail = 1 + _round(max(slowest, 1e-6), down=True)
    bounded = math.isfinite(high - low) and bool(poles)
    distance = f"(1 + abs({offset(centre)}){f'/{exact(spread)}' * (spread != 1)})"
    factors = [] if bounded else [f"{distance}^(-{tail:.7g})"]
    for point in poles[:6]:
        shape = (1 + min(c.power for c in laws if c.point == point and not c.is_tail)) * 0.9
        pole = f"abs({offset(point)})^(-{1 - _round(max(shape, 1e-6), down=True):.7g})"
        factors.append(pole if bounded else f"(1 + {pole})")
    yield " * ".join(factors) + clauses
    if math.isfinite(trouble) and not target.discrete:
        pole = f"(1 + abs({offset(trouble)})^(-0.5))"
        yield f"{distance}^(-{min(tail, 1.5):.7g}) * {pole}{clauses}"
