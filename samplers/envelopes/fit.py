"""How a proposal fits a target, whatever c is: the slow part of checking an envelope."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from samplers.distributions import regions
from samplers.distributions.base import Distribution
from samplers.distributions.reading.ranges import describe_range
from samplers.envelopes.findings import Findings
from samplers.envelopes.overlap import Overlap
from samplers.envelopes.poles import unlisted_pole
from samplers.envelopes.proof import supremum
from samplers.envelopes.ratio import Growth, Ratio
from samplers.errors import InputError
from samplers.formula import algebra as al
from samplers.numbers import Range, quiet


@dataclass(frozen=True)
class Fit(Findings):
    axes = 1
    ratio: Ratio
    log_c_min: float = math.inf
    touch: float = math.nan
    proved: bool = False
    gap: Range | None = None
    """A stretch where f has mass and g is zero."""
    growth: Growth | None = None

    def log_area(self, log_c: float) -> float:
        return self.overlap.log_area(log_c)

    def gap_in_words(self) -> str:
        assert self.gap
        (low, high), f = self.gap, self.ratio.f
        widen = f.discrete and low != high
        return describe_range(f.name, low - widen, high + widen)

    @cached_property
    def overlap(self) -> Overlap:
        return Overlap(self.ratio.target, self.ratio.proposal)

    @cached_property
    @quiet
    def log_c_plausible(self) -> float:
        """c_min, or where there is none, the c that a plot of the target's bulk would suggest."""
        if self.works:
            return self.log_c_min
        ratio = self.ratio
        x = ratio.target.ppf(np.linspace(0.02, 0.98, 97))
        logs = ratio.f(x) - ratio.g(x)
        fair = ratio.target.log_mass - ratio.proposal.log_mass
        return float(min(logs[np.isfinite(logs)].max(initial=fair), fair + math.log(8)))


@quiet
def fit(target: Distribution, proposal: Distribution, prove: bool = True) -> Fit:
    if target.discrete != proposal.discrete:
        kinds = ("continuous", "discrete")
        example = "geometric(0.2)" if target.discrete else "cauchy(0, 1)"
        raise InputError(
            f"The target is {kinds[target.discrete]} but the proposal is "
            f"{kinds[proposal.discrete]}. Use a {kinds[target.discrete]} proposal, "
            f"such as {example}."
        )
    ratio = Ratio(target, proposal)
    if gap := _outside_support(ratio) or _switched_off(ratio):
        return Fit(ratio, gap=gap)
    growth = ratio.growth()
    # In a light tail g underflows to zero, which is no gap; the edge of a gap is no pole.
    in_tail = growth is not None and math.isinf(growth.point)
    if not in_tail and (gap := _zero_at_points(ratio, growth)):
        return Fit(ratio, gap=gap)
    if growth:
        return Fit(ratio, touch=growth.point, growth=growth)
    touch, low = ratio.peak()
    high, proved = low, False
    if prove and ratio.tree is not None and math.isfinite(low):
        found = supremum(ratio.tree, ratio.support, ratio.discrete, touch, low)
        touch, high, proved = found.touch, found.high, found.proved
    growth = Growth(touch, 1) if high == math.inf else unlisted_pole(ratio, touch, high)
    if growth:
        return Fit(ratio, touch=growth.point, growth=growth)
    if not proved:
        high += 1e-12
    return Fit(ratio, high, _tidy_touch(ratio, touch), proved)


def _outside_support(ratio: Ratio) -> Range | None:
    f, g, steps = ratio.f, ratio.g, ratio.target._survey.steps
    for side in (1, 0):
        own, other, outward = f.support[side], g.support[side], 2 * side - 1
        slack = 0.0 if ratio.discrete or math.isinf(other) else 64 * math.ulp(other)
        if own == other or outward * (own - other) <= slack:
            continue
        start = other + outward * ratio.discrete
        low, high = (max(start, f.support[0]), own) if side else (own, min(start, f.support[1]))
        if f.tree is not None:
            return low, high
        # A function's support is only what was declared, so ask where it has mass.
        x = np.concatenate([steps.left, (steps.left + steps.right) / 2, [low, high]])
        x = x[(outward * (x - other) > slack + 1e-300) & np.isfinite(x)]
        if np.any(f(x) > -np.inf):
            return low, high
    return None


def _switched_off(ratio: Ratio) -> Range | None:
    if ratio.f.tree is None or ratio.g.tree is None:
        return None
    exposed = al.both(
        regions.is_positive(ratio.f.tree), al.negate(regions.is_positive(ratio.g.tree))
    )
    return (
        None
        if exposed == al.ZERO
        else regions.decide(exposed, ratio.support, ratio.discrete).stretch()
    )


def _zero_at_points(ratio: Ratio, growth: Growth | None) -> Range | None:
    x = ratio.points
    f = ratio.f.inside(x)
    exposed = (f > f[f < np.inf].max() - 300) & (ratio.g.inside(x) == -np.inf)
    if not ratio.discrete:  # g may round to zero right beside a root
        exposed &= np.abs(x[:, None] - np.array(ratio.landmarks[:50])).min(axis=1, initial=1) > 1e-7
    if growth:  # or underflow on the way to one, as exp(−1/x) does
        alive = ratio.g.inside(x)
        exposed &= ratio.tree is not None and not np.any((alive < -1e100) & (alive > -np.inf))
    if exposed.sum() <= (0 if ratio.discrete else 2):
        return None
    first = int(np.argmax(exposed))
    length = int(np.argmin(np.append(exposed[first:], False)))
    return float(x[first]), float(x[first + length - 1])


def _tidy_touch(ratio: Ratio, touch: float) -> float:
    """A flat peak fixes its place to only half the digits; a parabola through it does better."""
    near = [p for p in ratio.landmarks if abs(p - touch) <= max(4 * math.ulp(p), 1e-290)]
    if near or ratio.discrete:
        return near[0] if near else touch
    step = 1e-5 * ratio.spread
    below, here, above = ratio(np.clip(touch + step * np.array([-1.0, 0, 1]), *ratio.support))
    moved = touch + step * (above - below) / (2 * (2 * here - above - below))
    if not abs(moved - touch) < step / 10 or ratio(np.array([moved]))[0] < here - 1e-13:
        return touch
    return 0.0 if abs(moved) < 1e-4 * step else float(moved)
