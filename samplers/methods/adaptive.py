"""Adaptive rejection sampling (Gilks and Wild, 1992): each evaluation of f tightens the hull."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from samplers.cancel import checkpoint
from samplers.distributions.reading.sources import Source, distribution
from samplers.envelopes.proposals.concavity import Profile, concave_profile, not_log_concave
from samplers.envelopes.proposals.hull import Hull
from samplers.errors import InputError
from samplers.formula.calculus import derivative
from samplers.formula.values import Values
from samplers.methods.base import Sampler, until_accepted
from samplers.methods.squeeze import SqueezeTrace, squeeze_test
from samplers.methods.strips import refuse_if_unreachable
from samplers.numbers import Array, quiet


def adaptive_rejection(
    log_f: Callable[[Array], Array],
    tangent: Callable[[float, float], Array],
    check: Callable[[AdaptiveTrace, Array, Array], None],
    hulls: list[Hull],
    v: Array,
    u: Array,
) -> Iterator[AdaptiveTrace]:
    """An attempt for each v and u, in batches. Each tighter hull is appended to `hulls`."""
    while True:
        hull = hulls[-1]
        batch = slice(_batch_size(hull))
        x, roof, floor = hull.propose(v[batch])
        accepted, evaluated, logs = squeeze_test(log_f, x, np.log(u[batch]) + roof, floor)
        tangents = np.full(len(x), len(hull), dtype=np.int16)
        made = AdaptiveTrace(x, accepted, u[batch], roof, evaluated, tangents)
        check(made, floor, logs)
        if evaluated.any() and len(hull) < MOST_POINTS:
            # f was needed, so a tangent goes there. Later attempts are made again, under it.
            made = made[: int(np.argmax(evaluated)) + 1]
            if (tighter := hull.with_tangent(tangent(made.x[-1], logs[0]))) is not hull:
                hulls.append(tighter)
        yield made
        v, u = v[len(made) :], u[len(made) :]
        if not len(u):
            return


def _batch_size(hull: Hull) -> int | None:
    """Twice the usual wait for a point above the chords; no limit once the hull is final."""
    checkpoint()
    if len(hull) >= MOST_POINTS:
        return None
    return 8 + int(2 / max(-math.expm1(hull.log_floor_area - hull.log_area), 1e-9))


MOST_POINTS = 64
"""By now about one attempt in 400 needs f, and a further tangent costs more than it saves."""
_DROP = 1.2
"""The first tangents touch where log f is this far below its peak."""


@dataclass(frozen=True, eq=False)
class AdaptiveTrace(SqueezeTrace):
    tangents: Array
    """How many the envelope had when the attempt was made."""


class AdaptiveRejection(Sampler[AdaptiveTrace]):
    """Draw from a log-concave target, under tangents to log f that are added as it goes.

    Chords below log f accept most points without evaluating f. Every call starts again from the
    same few tangents, so a seed always gives the same draws.

    Parameters
    ----------
    target : str, Distribution, SciPy distribution or callable
        Continuous, with a concave logarithm. It needs no derivative and no starting points.

    Raises
    ------
    EnvelopeError
        If log f is not concave. The message gives the place.
    InputError
        If the target is discrete.

    Notes
    -----
    A trace has the further columns `u`, `log_envelope`, `evaluated` (whether the point was above
    the chords) and `tangents` (how many there were).

    Examples
    --------
    >>> import samplers
    >>> t = samplers.AdaptiveRejection("gamma(3, 1)").trace(10_000, rng=1)
    >>> print(t.accepted.mean() > 0.99, t.evaluated.sum() < 100)
    True True
    """

    def __init__(self, target: Source) -> None:
        self.target = distribution(target)
        if self.target.discrete:
            raise InputError("Adaptive rejection needs a continuous target; this one is discrete.")
        profile, tree = concave_profile(self.target), self.target._curve.tree
        refuse_if_unreachable(self.target)
        self._slope = None if tree is None else Values(derivative(tree))
        self._domain, self._spread = profile.domain, self.target._survey.bulk()[1]
        self._slack = 1e-6 + 100 * self.target._survey.noise() + 1e-11 * abs(self.target.log_mass)
        self._first = self._first_hull(profile)

    def _first_hull(self, profile: Profile) -> Hull:
        """Between steep sides two tangents meet far too high, so more go where they waste most."""
        tangents = [self._tangent(x, log_f) for x, log_f in _starting_points(profile)]
        hull = Hull(np.array(tangents), profile.domain)
        for _ in range(20):
            if hull.log_area < self.target.log_mass + 1.5:
                return hull
            x = hull.propose(np.array([0.5]))[0]
            hull = hull.with_tangent(self._tangent(x[0], self.target._curve(x)[0]))
        raise InputError(
            "No tangents to log f were found that enclose it closely. Use the auto method."
        )

    @quiet
    def _tangent(self, x: float, log_f: float) -> Array:
        if self._slope and math.isfinite(slope := self._slope(np.array([x]))[0]):
            return np.array([x, log_f, log_f, slope])
        # A short chord of a concave curve lies above it outside its ends. Between them the curve
        # is at most twice as far above the chord as it is at the middle.
        step = min(1e-4 * self._spread, (x - self._domain[0]) / 64, (self._domain[1] - x) / 64)
        ends = x + np.array([-step, step])
        below, above = self.target._curve(ends)
        slope = (above - below) / (ends[1] - ends[0])
        return np.array([x, log_f, log_f + abs(log_f - below - slope * (x - ends[0])), slope])

    def _attempts(self, count: int, rng: np.random.Generator) -> AdaptiveTrace:
        return self._advance([self._first], count, rng)

    def _traces(self, n: int, rng: np.random.Generator) -> Iterator[AdaptiveTrace]:
        hulls = [self._first]
        return until_accepted(n, lambda wanted: self._advance(hulls, min(wanted + 8, 2**14), rng))

    @quiet
    def _advance(self, hulls: list[Hull], count: int, rng: np.random.Generator) -> AdaptiveTrace:
        """`count` attempts, starting under the last of `hulls` and appending each tighter one."""
        v, u = rng.random(count), 1 - rng.random(count)
        steps = self.target._curve, self._tangent, self._refuse_if_outside
        parts = list(adaptive_rejection(*steps, hulls, v, u))
        return parts[0] if len(parts) == 1 else AdaptiveTrace._join(parts)

    def _refuse_if_outside(self, made: AdaptiveTrace, floor: Array, logs: Array) -> None:
        """`logs` is log f where it was evaluated, which must lie between chords and tangents."""
        x, roof = made.x, made.log_envelope
        if self._slope:
            x, roof, floor = x[made.evaluated], roof[made.evaluated], floor[made.evaluated]
        else:  # nothing bounds a function between the points searched, so every attempt tests it
            logs = self.target._curve(x)
        outside = (logs > roof + self._slack) | (logs < floor - self._slack)
        if (outside := outside & (x > self._domain[0]) & (x < self._domain[1])).any():
            fault = "a draw met a bump or a dip that the search missed"
            raise not_log_concave(self.target, fault, float(x[outside][0]))

    def _cost(self, trace: AdaptiveTrace) -> tuple[float, float]:
        return 2 * len(trace), int(trace.evaluated.sum()) if self._slope else len(trace)


def _starting_points(profile: Profile) -> list[tuple[float, float]]:
    """One on each side of the peak. Toward infinity, its tangent must fall."""
    x, logs = profile.x, profile.logs
    high = np.flatnonzero(logs >= logs.max() - _DROP)
    first, last = high[0], high[-1]
    inner = np.searchsorted(x, x[first] + (x[last] - x[first]) * np.array([0.15, 0.85]))
    low_end, high_end = np.isfinite(profile.domain)
    chosen = (
        inner[0] if low_end else max(first - 1, 0),
        inner[1] if high_end else min(last + 1, len(x) - 1),
    )
    return [(float(x[i]), float(logs[i])) for i in sorted(set(chosen))]
