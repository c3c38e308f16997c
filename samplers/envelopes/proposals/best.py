"""`best_proposal`: the member of a family, or of any family, that wastes the fewest attempts."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from samplers.cancel import checkpoint
from samplers.distributions.base import Distribution
from samplers.distributions.families.catalogue import FAMILIES
from samplers.distributions.families.named import Named
from samplers.distributions.families.spellings import SPELLINGS
from samplers.distributions.reading.sources import Source, build, distribution
from samplers.envelopes.envelope import Envelope, tightest
from samplers.envelopes.proposals.adjustable import (
    NAMES,
    Values,
    covers_unmoved,
    exact,
    families_for,
)
from samplers.envelopes.proposals.free_letter import FreeLetter, free_letter_in
from samplers.envelopes.proposals.sweep import Sweep, TargetPoints
from samplers.errors import InputError
from samplers.formula.advice import meant_by
from samplers.numbers import Array, quiet
from samplers.numerics.simplex import descend

FINE, ROUGH = 8, 4
"""Significant digits in a member's parameters."""
_REACH = math.log(1000)
"""A positive parameter is sought within this factor of its first guess."""
_MOST_CHECKS = 5
_CLEAR_GAIN = 1e-7
_FAMILIAR = (
    *("uniform", "exponential", "cauchy", "laplace", "logistic", "normal", "t", "beta", "gamma"),
    *("pareto", "discrete_uniform", "geometric", "poisson", "negative_binomial", "binomial"),
)


def best_proposal(target: Source, family: str | None = None) -> Envelope:
    """Find the proposal whose tightest envelope accepts the most attempts.

    Parameters
    ----------
    target : str, Distribution, SciPy distribution or callable
    family : str, optional
        A family's name, such as ``"cauchy"``. By default every family is tried. One that lives
        on x > 0 is tried both where it stands and moved to start where the target does, and a
        beta is tried stretched over its range too. Or a formula with one letter that has no
        value, such as ``"a exp(-a x), x>0"``; the value found is in the proposal's `parameters`.

    Returns
    -------
    Envelope
        As from `check_envelope`, with the member in `proposal`. If no member works, the verdict
        is "unbounded" or "uncovered", and the explanation says why.

    Notes
    -----
    The verdict is about the envelope. That no member does better rests on a numerical search.

    Examples
    --------
    >>> import samplers
    >>> e = samplers.best_proposal("halfnormal(1)", "exponential")
    >>> print(e.proposal.parameters, f"{e.acceptance:.2%}", e.verdict)
    {'rate': 1.0} 76.02% proved
    """
    density = distribution(target)
    if member := _typed_member(density, family):
        return tightest(density, member)
    asked = families_for(density) if family is None else [family_named(family, density)]
    points, found, faults = TargetPoints(density), [], []
    for name in _finalists(points) if family is None else asked:
        try:
            found.append(best_member(Sweep(points, name), FINE))
        except InputError as fault:  # moved there, its members would be beyond float64
            faults.append(fault)
    best = min(found, key=_standing, default=None)
    for name in asked:
        best = _better(best, _unmoved(points, name, _log_rate(best)))
        best = _better(best, _uncut(density, name))
    if best is None:
        raise faults[0]
    return tightest(density, best.envelope.proposal)


def _typed_member(target: Distribution, family: object) -> Distribution | None:
    """The best member, if the family is typed with a free letter."""
    if not isinstance(family, str) or re.fullmatch(r"[\w -]*", family):
        return None
    try:
        build(family)
    except InputError as error:
        if not (name := free_letter_in(error)):
            raise
        return FreeLetter(target, family, name).best()
    return None


def _finalists(points: TargetPoints) -> list[str]:
    """The families that a rough search puts within 1% of the best."""
    *_, ranking = rank(points)
    close = _log_rate(ranking[0]) - 0.01
    working = [entry.family for entry in ranking if entry.works and _log_rate(entry) >= close]
    return working or ["geometric" if points.target.discrete else "cauchy"]


def _log_rate(member: BestOfFamily | None) -> float:
    return member.envelope._log_acceptance if member else -math.inf


def _better(best: BestOfFamily | None, other: BestOfFamily | None) -> BestOfFamily | None:
    return other if _log_rate(other) > _log_rate(best) + _CLEAR_GAIN else best


def _uncut(target: Distribution, family: str) -> BestOfFamily | None:
    """The member that the target was cut from: no search moves a binomial's n past its range."""
    given = target.parameters
    if isinstance(target, Named) or given.keys() != FAMILIES[family].parameters.keys():
        return None
    values = tuple(given[name] for name in FAMILIES[family].parameters)
    try:
        member = build(f"{family}({', '.join(map(exact, values))})")
    except InputError:  # the names were a formula's own
        return None
    return BestOfFamily(family, values, tightest(target, member, thorough=False))


def _unmoved(points: TargetPoints, family: str, log_bar: float) -> BestOfFamily | None:
    """A gamma cut off at 1 is best covered by a gamma that starts at 0, not at 1."""
    if log_bar > -_CLEAR_GAIN or not covers_unmoved(points.target, family):
        return None
    try:
        sweep = Sweep(points, family, moved=False)
        rough = _optimum(sweep, 2)
        if rough is None or points.target.log_mass - sweep.log_c(*rough) < log_bar - 0.05:
            return None
        return best_member(sweep, FINE)
    except InputError:  # its members would be beyond float64
        return None


def family_named(family: object, target: Distribution) -> str:
    """The library's own name for a family that can propose for `target`."""
    fitting = families_for(target)
    spelling = SPELLINGS.find(str(family))
    if spelling is None:
        meant = meant_by(str(family), fitting)
        advice = f"Did you mean '{meant}'?" if meant else f"Use one of {', '.join(fitting)}."
        raise InputError(f"{family!r:.40} is not the name of a family. {advice}")
    if (name := spelling.family.name) not in NAMES:
        raise InputError(
            f"The {name} family is not one that can be adjusted. Use one of {', '.join(fitting)}."
        )
    if name not in fitting:
        kind = "discrete" if target.discrete else "continuous"
        raise InputError(
            f"The target is {kind}, and the {name} family is not. Use one of {', '.join(fitting)}."
        )
    return name


@dataclass(frozen=True)
class BestOfFamily:
    """A family's best member, or if none works, one that shows why. Checked, but not proved."""

    family: str
    values: Values
    envelope: Envelope

    @property
    def works(self) -> bool:
        return self.envelope._fit.works


def _standing(entry: BestOfFamily) -> tuple[float, bool, int]:
    """Between equals, as the exponential is a gamma, the one with fewer parameters."""
    waste = round(-entry.envelope._log_acceptance, 9) if entry.works else math.inf
    return waste, entry.envelope._fit.gap is not None, len(entry.values) * entry.works


def rank(points: TargetPoints) -> Iterator[list[BestOfFamily]]:
    """The families tried so far, best first, after each one."""
    entries = []
    for family in families_for(points.target):
        try:
            entries.append(best_member(Sweep(points, family), ROUGH))
        except InputError:  # its members would be beyond float64, as a gamma for 1e9 ± 1 is
            continue
        yield sorted(entries, key=_standing)


def contenders(points: TargetPoints, count: int) -> list[BestOfFamily]:
    """Good members of the first few familiar families that work, other than the target itself."""
    found: list[BestOfFamily] = []
    for family in (name for name in _FAMILIAR if name in families_for(points.target)):
        with suppress(InputError):
            entry = best_member(Sweep(points, family), 3)
            if entry.works and entry.envelope._log_acceptance < -1e-9:
                found.append(entry)
        if sum(entry.envelope.acceptance > 0.2 for entry in found) == count:
            break
    chosen = sorted(found, key=_standing)[:count]
    chosen = [e for e in chosen if e.envelope.acceptance >= chosen[0].envelope.acceptance / 100]
    return [entry for entry in found if entry in chosen]


def best_member(sweep: Sweep, digits: int) -> BestOfFamily:
    """The search's optimum, or the nearest member to it that the real check agrees with."""
    proposals, target, entries = sweep.proposals, sweep.target, []
    for values in candidates(sweep, digits):
        envelope = tightest(target, build(proposals.text(values)), thorough=False)
        entries.append(BestOfFamily(proposals.family, values, envelope))
        enough = len(entries) >= _MOST_CHECKS and any(entry.works for entry in entries)
        if enough or envelope.log_c <= sweep.log_c(*values) + 0.01:
            break
    return min(entries, key=_standing)


def candidates(sweep: Sweep, digits: int) -> Iterator[Values]:
    """Round values near the optimum, the best first.

    The optimum is often on the edge of the region where a c exists, so rounding may cross it:
    each later candidate has fewer digits, and stands further inside.
    """
    proposals, target = sweep.proposals, sweep.target
    if isinstance(target, Named) and target._name == proposals.family:
        yield tuple(target.parameters[p.name] for p in proposals.parameters)
    best = _optimum(sweep, digits) if proposals.parameters else None
    if best is None:
        yield proposals.start
        return
    limit = sweep.log_c(*best) + 4 * sweep.noise(best)
    for few in range(1, digits):
        if sweep.log_c(*(values := _rounded(sweep, best, few))) <= limit:
            yield values
            break
    for few in range(digits, 0, -1):
        if (near := _best_neighbour(sweep, best, few)) is not None:
            yield near
    yield best


def _rounded(sweep: Sweep, values: Values, digits: int) -> Values:
    pairs = zip(sweep.proposals.parameters, values, strict=True)
    return sweep.proposals.allowed([p.rounded(value, digits) for p, value in pairs])


def _best_neighbour(sweep: Sweep, values: Values, digits: int) -> Values | None:
    nearest = _rounded(sweep, values, digits)
    grains = [p.grain(v, digits) for p, v in zip(sweep.proposals.parameters, values, strict=True)]
    options = [
        _rounded(sweep, tuple((np.multiply(moves, grains) + nearest).tolist()), digits)
        for moves in itertools.product((0, -1, 1), repeat=len(values))
    ]
    logs = sweep.log_c(*np.transpose(options))
    chosen = 0 if logs[0] <= logs.min() + 1e-11 else int(np.argmin(logs))
    return options[chosen] if logs[chosen] < math.inf else None


@quiet
def _optimum(sweep: Sweep, digits: int) -> Values | None:
    """The exchange method: minimise over fixed points, add points where f/g peaks, and repeat."""
    parameters = sweep.proposals.parameters

    def values_at(steps: Array) -> list[float]:
        return [p.at(step) for p, step in zip(parameters, steps, strict=True)]

    def height(steps: Array) -> float:
        return float(sweep.log_c(*values_at(steps))) if max(abs(steps)) <= _REACH else math.inf

    ticks = np.array([0, -0.4, 0.4, -1, 1, -2, 2, -3.5, 3.5, -6.5, 6.5])
    grid = np.array(list(itertools.product(ticks, repeat=len(parameters))))
    logs = sweep.log_c(*values_at(grid.T))
    if logs.min() == math.inf:
        return None
    steps, stride, level = grid[np.argmin(logs)], 0.3, logs.min()
    for _ in range(3 * digits):
        checkpoint()
        before, steps = steps, descend(height, steps, -stride, stride / 300)
        found = height(steps)
        sweep.sharpen(values_at(steps))
        change, level = max(level - found, height(steps) - found), height(steps)
        if not level < math.inf:
            return None
        settled = change <= 100.0**-digits + sweep.noise(values_at(steps))
        if settled and stride < 10.0 ** (2 - digits):
            break
        doubt = max(math.sqrt(max(level - found, 0)), *abs(steps - before) / 3)
        stride = min(max(doubt, stride / 100), 0.3)
    return tuple(map(float, values_at(steps)))
