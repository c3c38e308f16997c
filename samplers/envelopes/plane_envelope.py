"""A verdict on h(x, y) = c·g(x)·g(y)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from samplers.distributions.base import Distribution
from samplers.envelopes.envelope import Envelope
from samplers.envelopes.plane_ratio import GAP, NEAR, Peak, PlaneRatio
from samplers.errors import InputError
from samplers.numbers import log_sum, quiet, safe_exp, show, show_at_least
from samplers.plane import cubature, rectangles
from samplers.plane.surface import Surface

Point = tuple[float, float]


@dataclass(frozen=True)
class PlaneFit:
    """What `envelopes.fit.Fit` is on the line."""

    ratio: PlaneRatio
    log_c_min: float = math.inf
    touch: Point = (math.nan, math.nan)
    proved: bool = False
    gap: Point | None = None
    """A point where f has mass and g is zero."""
    growth: str | None = None
    """Where f/g grows without limit, and why."""

    @property
    def works(self) -> bool:
        return self.gap is None and self.growth is None

    @property
    def overlap(self) -> PlaneFit:
        return self

    @property
    def log_c_plausible(self) -> float:
        """c_min, or where there is none, the c that a plot of the target's bulk would suggest."""
        if self.works:
            return self.log_c_min
        cells = self.ratio.target._cells
        x, y = cubature.nodes(cells.rows[cells.peak > cells.peak.max() - 2])
        seen = self.ratio.best_of(x[:, 2, 0], y[:, 0, 3]).value
        fair = self.ratio.target.log_mass - 2 * self.ratio.proposal.log_mass
        return min(seen, fair + math.log(8)) if abs(seen - fair) < 20 else fair

    @quiet
    def log_area(self, log_c: float) -> float:
        """The log of the volume under min(f, h)."""
        cells, g = self.ratio.target._cells, self.ratio.g
        x, y = cubature.nodes(cells.rows)
        roof = log_c + g(x) + g(y) + cubature.log_weights(cells.rows)
        return float(log_sum(np.fmin(cells.logs, roof)))


class PlaneEnvelope(Envelope):
    """`touch` is a point (x, y), and `target` a density in x and y."""

    _fit: Any

    @property
    def explanation(self) -> str:
        verdict, fit = self.verdict, self._fit
        if verdict == "proved":
            return "f ≤ c·g(x)·g(y) for every x and y, proved by ball arithmetic."
        if verdict == "checked":
            why = "the proof did not close" if fit.ratio.tree else "g has no formula to bound"
            return f"A numerical search found no point with f > h. That is not a proof: {why}."
        if verdict == "violated":
            return (
                f"c is too small: f rises above c·g(x)·g(y) near {place(fit.touch)}. "
                f"Raise c to {show_at_least(self.log_c_min)}."
            )
        advice = f"Try {self._suggestion}." if self._suggestion else "Try another proposal."
        if fit.gap:
            return f"No c works: g is zero at {place(fit.gap)}, where f has mass. {advice}"
        return f"No c works: f/g grows without limit {fit.growth}. {advice}"

    @property
    def _log_acceptance(self) -> float:
        if self.log_c == math.inf:
            return -math.inf
        volume = self.target.log_mass if self._holds else self._fit.log_area(self.log_c)
        return min(volume - self.log_c - 2 * self.proposal.log_mass, 0.0)

    def _at(self, log_c: float) -> PlaneEnvelope:
        return PlaneEnvelope(self._fit, log_c, safe_exp(log_c), self._suggestion)


def place(point: Point, digits: int = 4) -> str:
    return f"({show(round(point[0], 9), digits)}, {show(round(point[1], 9), digits)})"


def tightest(target: Surface, proposal: Distribution, thorough: bool = True) -> PlaneEnvelope:
    """Unless `thorough`, skip the proof, to keep up with a slider."""
    if proposal.discrete:
        raise InputError("The target is continuous, so the proposal must be continuous too.")
    found: Any = _fit(PlaneRatio(target, proposal), thorough)
    at_pole = found.growth is not None and "pole" in found.growth
    suggestion = None if found.works or at_pole else likely_proposal(target)
    suggestion = None if suggestion == proposal._reading.text else suggestion
    return PlaneEnvelope(found, found.log_c_min, safe_exp(found.log_c_min), suggestion)


def likely_proposal(target: Surface) -> str:
    """A square around a bounded target, or else Cauchy tails."""
    low, high = np.min(target.support()), np.max(target.support())
    if math.isfinite(high - low):
        unit = 10.0 ** math.floor(math.log10(high - low) - 1)
        low, high = math.floor(low / unit + 1e-12) * unit, math.ceil(high / unit - 1e-12) * unit
        return f"uniform({low:.12g}, {high:.12g})"
    quartiles = [marginal.ppf([0.2, 0.8]) for marginal in target._marginals]
    low, high = np.min(quartiles), np.max(quartiles)
    digits = 1 - math.floor(math.log10(high - low))
    centre, scale = (round(float(v) / 2, digits) + 0.0 for v in (high + low, high - low))
    return f"cauchy({centre:.12g}, {scale:.12g})"


@quiet
def _fit(ratio: PlaneRatio, prove: bool) -> PlaneFit:
    if gap := _uncovered(ratio):
        return PlaneFit(ratio, gap=gap)
    near = ratio.search()
    far = ratio.best_of(*rectangles.strewn(ratio.region, 1e150, 6000))
    peak, high, rows = far if far.value > near.value + GAP else near, math.inf, None
    if prove and ratio.tree is not None and not _grows(ratio, near, peak):
        peak, high, rows = ratio.branch(peak)
    if high > peak.value + GAP:
        peak = peak if peak is near else ratio.climbed(peak)
        if growth := _grows(ratio, near, peak):
            return PlaneFit(ratio, touch=peak.point, growth=growth)
    elif rows is not None and ratio.region == ratio.target.support():
        bound = ratio.proved_bound(rows)
        bound += 4e-16 * abs(bound) + 4e-16 * (bound != 0)  # for rounding in exp()
        if bound <= peak.value + 1e-9:
            return PlaneFit(ratio, bound, peak.point, proved=True)
    return PlaneFit(ratio, (high if high < peak.value + 1e-7 else peak.value) + 1e-12, peak.point)


def _uncovered(ratio: PlaneRatio) -> Point | None:
    """The densest point found at which f is positive and g is zero."""
    target, g = ratio.target, ratio.g
    x, y = (v.ravel() for v in np.broadcast_arrays(*cubature.nodes(target._cells.rows[-3000:])))
    across, up = target.support()
    beyond = (-math.inf, g.support[0]), (g.support[1], math.inf)
    strips = [(across, up)]
    for low, high in beyond:
        strips.append(((max(across[0], low), min(across[1], high)), up))
        strips.append((across, (max(up[0], low), min(up[1], high))))
    for strip in strips:
        if all(low + 64 * math.ulp(min(abs(low), 1e300)) < high for low, high in strip):
            more = rectangles.strewn(strip, 1e3, 5000)
            x, y = np.append(x, more[0]), np.append(y, more[1])
    f = target._log_height(x, y)
    outside = (np.minimum(x, y) < g.support[0]) | (np.maximum(x, y) > g.support[1])
    # Within its support, g may only have underflowed where f is negligible too.
    switched_off = (np.minimum(g(x), g(y)) == -np.inf) & (f > target._cells.peak.max() - 300)
    f = np.where(outside | switched_off, f, -np.inf)
    best = np.argmax(f)
    return (float(x[best]), float(y[best])) if f[best] > -np.inf else None


def _grows(ratio: PlaneRatio, near: Peak, peak: Peak) -> str | None:
    """Whether a peak that no bound confirms is only as far as the search could follow f/g."""
    point = np.array(peak.point)
    is_far = np.abs(point).max() >= NEAR and peak.value > near.value + 1e-2
    if not np.isfinite(ratio.region).all() and (is_far or _outruns(ratio, peak)):
        return "far out, because the target's tail is heavier"
    ways = np.array([(a, b) for a in (-1, 0, 1) for b in (-1, 0, 1) if a or b])
    distances = np.array([1e-12, 1e-9, 1e-6])[:, None, None] * np.hypot(1, point)
    around = (point + distances * ways).reshape(-1, 2).clip(*np.transpose(ratio.region))
    close, middle, apart = ratio(around).reshape(3, -1)
    # A pole gains as much at every scale; a narrow bump levels off.
    if np.any((apart > -np.inf) & (close - middle > np.maximum(0.5 * (middle - apart), 0.01))):
        return f"toward {place(peak.point)}, where f has a pole or g falls to zero"
    return None


def _outruns(ratio: PlaneRatio, peak: Peak) -> bool:
    """Whether f/g is clearly higher where f has long died away than anywhere before that."""
    target, (x, y) = ratio.target, np.array(peak.point)[:, None]
    top = target._cells.peak.max()
    if target._log_height(x, y)[0] > top - 1e5:
        return False
    starts = ratio.starts()
    x, y = (np.concatenate(values) for values in zip(*starts, strict=True))
    alive = target._log_height(x, y) > top - 1e4
    return not alive.any() or peak.value > ratio.best_of(x[alive], y[alive]).value + 1
