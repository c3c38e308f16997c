"""A verdict on h(x, y) = c·g(x)·g(y)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import build
from samplers.envelopes.envelope import Envelope
from samplers.envelopes.findings import GAP, Findings, rounded_up
from samplers.envelopes.plane_ratio import NEAR, Peak, PlaneRatio
from samplers.envelopes.verdict import LOG_USELESS
from samplers.errors import InputError
from samplers.numbers import Array, log_sum, quiet, safe_exp, show
from samplers.numerics.growth import keeps_pace
from samplers.plane import cubature, rectangles
from samplers.plane.surface import Surface

Point = tuple[float, float]


@dataclass(frozen=True)
class PlaneGrowth:
    """f/g grows without limit: far out, or else toward the fit's `touch`."""

    far: bool
    confirmed: bool


@dataclass(frozen=True)
class PlaneFit(Findings):
    axes = 2
    ratio: PlaneRatio
    log_c_min: float = math.inf
    touch: Point = (math.nan, math.nan)
    proved: bool = False
    gap: Point | None = None
    """A point where f has mass and g is zero."""
    growth: PlaneGrowth | None = None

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

    _roof = "c·g(x)·g(y)"
    _otherwise = "another proposal"

    def _better(self) -> str | None:
        return _working_proposal(self._fit.ratio.target, LOG_USELESS + math.log(10))

    def _variables(self) -> str:
        return "x and y"

    def _place(self) -> str:
        return place(self._fit.touch)

    def _fault(self) -> str:
        if self._fit.gap:
            return f"g is zero at {place(self._fit.gap)}, where f has mass"
        if self._fit.growth.far:
            return "f/g grows without limit far out, because the target's tail is heavier"
        cause = "where f has a pole or g falls to zero"
        return f"f/g grows without limit toward {self._place()}, {cause}"


def place(point: Point, digits: int = 4) -> str:
    return f"({show(round(point[0], 9), digits)}, {show(round(point[1], 9), digits)})"


def tightest(target: Surface, proposal: Distribution, thorough: bool = True) -> PlaneEnvelope:
    """Unless `thorough`, skip the proof, to keep up with a slider."""
    if proposal.discrete:
        raise InputError("The target is continuous, so the proposal must be continuous too.")
    found: Any = _fit(PlaneRatio(target, proposal), thorough)
    suggestion = None if found.works else _working_proposal(target)
    return PlaneEnvelope(found, found.log_c_min, safe_exp(found.log_c_min), suggestion)


@lru_cache(maxsize=4)
def _working_proposal(target: Surface, least: float = -math.inf) -> str | None:
    """One that passes the search, with a log acceptance above `least`."""
    for text in (likely_proposal(target), "(1 + abs(x))^-1.1"):
        proposal = build(text)
        found = _fit(PlaneRatio(target, proposal), prove=False)
        if found.works and target.log_mass - found.log_c_min - 2 * proposal.log_mass > least:
            return text
    return None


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
    near, peak, high, rows = _highest(ratio, prove)
    if ratio.tree is not None and ratio.refutes(np.array([peak.point]), peak.value).any():
        ratio = PlaneRatio(ratio.target, ratio.proposal, wary=True)
        near, peak, high, rows = _highest(ratio, prove)
    if high > peak.value + GAP:
        if growth := _growth(ratio, near, peak):
            return PlaneFit(ratio, touch=peak.point, growth=growth)
    elif rows is not None and ratio.region == ratio.target.support():
        bound = rounded_up(ratio.proved_bound(rows))
        if bound <= peak.value + 1e-9:
            return PlaneFit(ratio, bound, peak.point, proved=True)
    closed = peak.value - GAP <= high < peak.value + 1e-7
    return PlaneFit(ratio, (high if closed else peak.value) + 1e-12, peak.point)


def _highest(ratio: PlaneRatio, prove: bool) -> tuple[Peak, Peak, float, Array | None]:
    """The highest point nearby, the highest anywhere, a bound in floats, and its tiling."""
    near = ratio.search()
    far = ratio.best_of(*rectangles.strewn(ratio.region, 1e150, 6000))
    peak, high, rows = far if far.value > near.value + GAP else near, math.inf, None
    if prove and ratio.tree is not None and not _growth(ratio, near, peak):
        peak, high, rows = ratio.branch(peak)
    if high > peak.value + GAP and peak is not near:
        peak = ratio.climbed(peak)
    return near, peak, high, rows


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


def _growth(ratio: PlaneRatio, near: Peak, peak: Peak) -> PlaneGrowth | None:
    """Whether a peak that no bound confirms is only as far as the search could follow f/g."""
    point = np.array(peak.point)
    is_far = np.abs(point).max() >= NEAR and peak.value > near.value + 1e-2
    if not np.isfinite(ratio.region).all() and (is_far or _outruns(ratio, peak)):
        return PlaneGrowth(far=True, confirmed=ratio.confirms(peak))
    ways = np.array([(a, b) for a in (-1, 0, 1) for b in (-1, 0, 1) if a or b])
    distances = np.array([1e-12, 1e-9, 1e-6])[:, None, None] * np.hypot(1, point)
    around = (point + distances * ways).reshape(-1, 2).clip(*np.transpose(ratio.region))
    close, middle, apart = ratio(around).reshape(3, -1)
    # The search finds a pole's place only roughly, which slackens the pace close to it.
    if np.any((apart > -np.inf) & keeps_pace(middle - apart, close - middle, 0.01, pace=0.5)):
        return PlaneGrowth(far=False, confirmed=ratio.confirms(peak))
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
