"""The area and CDF of a curve, by quadrature over its survey."""

from __future__ import annotations

import math

import numpy as np

from samplers.distributions.curves import MOST_LISTED
from samplers.distributions.fine_structure import Tiling, Treatment, listing, tiling_for_areas
from samplers.distributions.survey import Survey
from samplers.errors import InputError
from samplers.numbers import Array, log_difference, log_sum, quiet, show
from samplers.numerics import quadrature

MOST_ERROR = 1e-4
"""Areas in doubt by more than this share are not given at all."""
_FAR = math.log(1e-5)
"""Tail areas below this share are integrated afresh, to relative accuracy."""
_DEEP = -60.0
"""Those below this log share are steep and slow to integrate, so they wait to be asked for."""


def _totals(shares: Array, upper: bool) -> Array:
    """The log of the area below each edge, or above it."""
    if upper:
        return np.append(np.logaddexp.accumulate(shares[::-1])[::-1], -np.inf)
    return np.append(-np.inf, np.logaddexp.accumulate(shares))


class Cumulative:
    @quiet
    def __init__(self, survey: Survey) -> None:
        self.curve, self.end_laws = survey.curve, survey.end_laws
        tiling = tiling_for_areas(survey)
        pieces = self._start_from(tiling, survey)
        if self.curve.discrete and self.curve.repeats and pieces.rough.any():
            tiling, pieces = self._with_failures_listed(tiling, pieces, survey)
        steps = tiling.steps
        self._pieces, self._treatment = pieces, tiling.treatment[pieces.owner]
        left = np.concatenate([pieces.left, [law.edges[0] for law in self.end_laws]])
        mass = np.concatenate([pieces.log_mass, [law.log_mass for law in self.end_laws]])
        order = np.argsort(left)
        top = max([pieces.right.max(), *(law.edges[1] for law in self.end_laws)])
        self.edges: Array = np.append(left[order], top)
        self.log_mass = float(log_sum(mass))
        # Where integers were only sampled, the bounds say more of the error than the sample does.
        sampled = np.any(self._treatment == Treatment.SAMPLED)
        doubt = np.logaddexp(tiling.log_unseen, -np.inf if sampled else pieces.log_error)
        self.error = math.exp(min(doubt - self.log_mass, 0.0))
        """An estimate of the area's relative error where the budget ran out; else 0."""
        self.shares = mass[order] - self.log_mass
        self._rough: Array = np.append(pieces.rough, np.zeros(len(self.end_laws), dtype=bool))[
            order
        ]
        self._far: dict[tuple[bool, bool], Array] = {}
        ceilings = (steps.high + steps.log_width)[pieces.owner] - self.log_mass
        self._ceilings = np.append(ceilings, np.zeros(len(self.end_laws)))[order]
        self.below, self.above = _totals(self.shares, False), _totals(self.shares, True)

    def _start_from(self, tiling: Tiling, survey: Survey) -> quadrature.Pieces:
        steps = tiling.steps
        self._cuts, self._noise = steps.left[1:], np.clip(steps.noise, survey.noise(), 1) / 8
        return self._by_treatment(self.curve.inside, steps.left, steps.right, tiling.treatment)

    def _with_failures_listed(
        self, tiling: Tiling, pieces: quadrature.Pieces, survey: Survey
    ) -> tuple[Tiling, quadrature.Pieces]:
        """A ripple too faint for the bounds to show still defeats the rule."""
        failed = pieces.owner[pieces.rough]
        if not np.any(tiling.treatment[failed] == Treatment.INTEGRATED):
            return tiling, pieces
        lefts = np.append(tiling.steps.left[failed], tiling.steps.left[tiling.treatment > 0])
        few = np.ptp(self.curve.support) < MOST_LISTED
        tiling = listing(survey.steps, np.isin(survey.steps.left, lefts) | few)
        return tiling, self._start_from(tiling, survey)

    @property
    def errors_are_real(self) -> bool:
        """Not for smooth weights, where all of a steep run counts as error, though little is."""
        return self.curve.repeats or not self.curve.discrete

    def refuse_if_unresolved(self) -> None:
        """Raise unless the areas can be trusted. Rejection needs none, so it may still go on."""
        if self.error > MOST_ERROR and self.errors_are_real:
            share = f"{show(100 * self.error, 2)}%" if self.error < 0.5 else "much"
            raise InputError(
                f"The density has too many steps, spikes or waves to add up: {share} of its area "
                "is in doubt, so its probabilities would be wrong. Give a narrower range."
            )

    def integrate(self, log_f: quadrature.LogFunction) -> quadrature.Pieces:
        """The areas of another function, which has the curve's detail, on the same pieces."""
        self.refuse_if_unresolved()
        return self._by_treatment(log_f, self._pieces.left, self._pieces.right, self._treatment)

    def _by_treatment(
        self, log_f: quadrature.LogFunction, left: Array, right: Array, treatment: Array
    ) -> quadrature.Pieces:
        if not treatment.any():
            return self._integrate(log_f, left, right)
        ways = self._integrate, quadrature.listed, quadrature.sampled
        chosen = [np.flatnonzero(treatment == each) for each in Treatment]
        pairs = zip(chosen, ways, strict=True)
        return quadrature.joined([(i, way(log_f, left[i], right[i])) for i, way in pairs if len(i)])

    def _integrate(
        self, log_f: quadrature.LogFunction, left: Array, right: Array, each: bool = False
    ) -> quadrature.Pieces:
        budget = 150_000
        if each:  # if the whole area defeated the rule, so will its tails
            budget = (
                2000 if self.error > 1e-9 else min(4000 + 400 * len(left), budget + 40 * len(left))
            )
        noise = self._noise[np.searchsorted(self._cuts, left, side="right")]
        return quadrature.adaptive(log_f, left, right, self.curve.discrete, noise, each, budget)

    @quiet
    def _share(self, left: Array, right: Array, careful: bool = False) -> Array:
        """The log share of the area in each of some boxes, none of which crosses an edge."""
        mass, plain = np.full(len(left), -np.inf), left < right
        for law in self.end_laws:
            inside = plain & (left >= law.edges[0]) & (right <= law.edges[1])
            ends = law.log_mass_beyond(left[inside]), law.log_mass_beyond(right[inside])
            mass[inside] = log_difference(*ends)
            plain &= ~inside
        if self.error:
            # Where f oscillates beyond the budget, an even spread at least keeps the CDF rising.
            i = self._piece(left)
            even = plain & self._rough[i]
            fraction = (right - left)[even] / (self.edges[i + 1] - self.edges[i])[even]
            mass[even] = self.shares[i[even]] + self.log_mass + np.log(fraction)
            plain &= ~even
        curve = self.curve
        if careful and (wide := plain & (right - left > quadrature.ORDER * curve.discrete)).any():
            pieces = self._integrate(curve.inside, left[wide], right[wide], each=True)
            np.logaddexp.at(mass, np.flatnonzero(wide)[pieces.owner], pieces.log_mass)
            plain &= ~wide
        if plain.any():
            mass[plain] = quadrature.fixed(curve.inside, left[plain], right[plain], curve.discrete)
        return mass - self.log_mass

    @quiet
    def log_tail(self, x: Array, upper: bool, far_too: bool = True) -> Array:
        """log P(X > x) if `upper`, else log P(X ≤ x), for a flat array without NaN.

        Without `far_too` it is quick, but tiny areas are accurate only next to the whole.
        """
        self.refuse_if_unresolved()
        edges = self.edges
        cut = np.clip(np.floor(x) + 1 if self.curve.discrete else x, edges[0], edges[-1])
        i = self._piece(cut)
        if upper:
            result = np.logaddexp(self.above[i + 1], self._share(cut, edges[i + 1]))
        else:
            result = np.logaddexp(self.below[i], self._share(edges[i], cut))
        far = (result < _FAR) & (cut != edges[-1 if upper else 0])
        if far_too and far.any():
            result[far] = self._far_tail(cut[far], upper)
        return np.minimum(result, 0.0)

    def _piece(self, x: Array) -> Array:
        return np.searchsorted(self.edges[1:-1], x, side="right")

    @quiet
    def _far_totals(self, upper: bool, least: float) -> Array:
        """The log tail area at each edge: down to `least`, accurate relative to its own size."""
        key = upper, bool(least < _DEEP)
        if key not in self._far:
            far = (self.above[1:] if upper else self.below[:-1]) < _FAR
            if least >= _DEEP:
                far &= self._ceilings > _DEEP - 40
            shares = self.shares.copy()
            shares[far] = self._share(self.edges[:-1][far], self.edges[1:][far], careful=True)
            self._far[key] = _totals(shares, upper)
        return self._far[key]

    def _far_tail(self, cut: Array, upper: bool) -> Array:
        """Integrate from each cut outward: to the next cut in its piece, or to the piece's end."""
        distinct, places = np.unique(-cut if upper else cut, return_inverse=True)
        x = -distinct if upper else distinct  # from the outermost inward
        end = self._piece(x) + upper
        starts = np.append(True, end[1:] != end[:-1])
        outer = np.where(starts, self.edges[end], np.roll(x, 1))
        shares = self._share(np.minimum(x, outer), np.maximum(x, outer), careful=True)
        totals = self._far_totals(
            upper, least=np.logaddexp(shares[0], (self.above if upper else self.below)[end[0]])
        )
        shares[starts] = np.logaddexp(shares, totals[end])[starts]
        runs = np.split(shares, np.flatnonzero(starts)[1:])
        return np.concatenate([np.logaddexp.accumulate(run) for run in runs])[places]

    def bracket(self, log_p: Array, upper: bool) -> tuple[Array, Array]:
        """Edges on both sides of the point whose tail area is exp(`log_p`)."""
        edges, totals = self.edges, self.above if upper else self.below
        if log_p.min() < _FAR:
            totals = self._far_totals(upper, log_p.min())
        if upper:
            edges, totals = edges[::-1], totals[::-1]
        inner = np.searchsorted(totals, log_p + 1e-8).clip(1, len(edges) - 1)
        outer = (np.searchsorted(totals, log_p - 1e-8) - 1).clip(0, len(edges) - 1)
        return (edges[inner], edges[outer]) if upper else (edges[outer], edges[inner])
