"""Where to look at a density, and at which points to evaluate it so that a plot misses nothing."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.families.named import Named
from samplers.distributions.reading.sources import build
from samplers.numbers import Array, Range, quiet


def bulk(target: Distribution, rarity: float = 3e-4) -> Range:
    """Nearly all of the mass, but no heavy tail so far out that the body becomes a sliver."""
    low, high = target.support()
    levels = [rarity, 0.05, 0.25, 0.75, 0.95, 1 - rarity]
    far_low, near_low, first, third, near_high, far_high = _rough_quantiles(target, levels)
    spread = third - first or near_high - near_low or 1.0
    start = max(far_low, min(first - 4 * spread, max(near_low - spread, first - 12 * spread)))
    stop = min(far_high, max(third + 4 * spread, min(near_high + spread, third + 12 * spread)))
    width = stop - start + target.discrete
    start, stop = (
        low if start - low < width / 2 else start,
        high if high - stop < width / 2 else stop,
    )
    return float(start), float(stop)


class Decades(NamedTuple):
    """Where to look at a density on a log axis."""

    span: Range
    helps: bool
    """Whether a plain axis would squeeze half of the mass into its first tenth."""


def decades(*targets: Distribution) -> Decades | None:
    """None unless they are all continuous, and have no mass below zero."""
    if any(target.discrete or target.support()[0] < 0 for target in targets):
        return None
    levels = [5e-4, 0.5, 0.995, 1 - 5e-4]
    each = np.array([_rough_quantiles(target, levels) for target in targets])
    low, median, far, high = each.T.clip(1e-250, 1e250)
    helps = bool(np.any((median - low < 0.1 * (far - low)) & (far > 4 * low)))
    start, stop = padded((math.log10(low.min()), math.log10(high.max())))
    return Decades((10**start, 10**stop), helps) if stop - start > 1e-6 else None


@quiet
def _rough_quantiles(target: Distribution, levels: list[float]) -> Array:
    """A family's own quantiles need SciPy, whose import would double the app's start."""
    if isinstance(target, Named) and not target.discrete:
        table = target._cumulative
        areas, p = np.exp(table.below), np.array(levels)
        if np.diff(areas).max() < 0.05:
            return np.interp(p, areas, table.edges.clip(-1e300, 1e300))
    return target.ppf(levels).clip(-1e300, 1e300)


def padded(span: Range, discrete: bool = False) -> Range:
    margin = max(0.03 * (span[1] - span[0]), 0.7 * discrete, 64 * math.ulp(max(map(abs, span))))
    return span[0] - margin, span[1] + margin


def stage_range(target: Distribution, proposal: Distribution) -> Range:
    """The target's bulk, widened toward the proposal's as far as keeps the target legible."""
    (low, high), (other_low, other_high) = bulk(target), bulk(proposal, 5e-3)
    room = (high - low + target.discrete) * (
        1.0 if math.isfinite(np.ptp(proposal.support())) else 0.2
    )
    span = min(low, max(other_low, low - room)), max(high, min(other_high, high + room))
    return padded(span, target.discrete)


def plot_points(span: Range, *densities: Distribution, count: int = 900) -> Array:
    """An even grid, the survey's boxes wherever they are finer, and both sides of each break."""
    low, high = span
    if densities and densities[0].discrete:
        return np.unique(np.round(np.linspace(math.ceil(low), math.floor(high), count)))
    parts, breaks = [np.linspace(low, high, count)], []
    for density in densities:
        steps = density._survey.steps
        fine = steps.right - steps.left < 4 * (high - low) / count
        seen = fine & (steps.left > low) & (steps.left < high)
        parts.append(_extremes(steps.left[seen], steps.low[seen], (high - low) / count))
        breaks += density._survey.landmarks
    return beside_breaks(np.concatenate(parts), breaks)


def log_plot_points(span: Range, *densities: Distribution, count: int = 900) -> Array:
    """The same for a log axis."""
    edges = np.geomspace(*span, 9).tolist()
    parts = [plot_points(part, *densities, count=count // 24) for part in pairwise(edges)]
    return np.unique(np.concatenate([np.geomspace(*span, count), *parts]).clip(*span))


def per_decade(x: Array) -> Array:
    """What turns a density of x into one of log₁₀ x, so that areas on a log axis are true."""
    return math.log(10) * np.maximum(x, 0)


def beside_breaks(x: Array, breaks: Sequence[float]) -> Array:
    """Sorted, with a point just either side of each break, and none on it.

    A formula may take any value at the break itself, such as 0 between two open ranges.
    """
    at = np.array([point for point in breaks if x.min() <= point <= x.max()])
    gap = np.maximum(4 * np.spacing(np.abs(at)), 1e-13 * np.ptp(x))
    clear = (np.abs(x[:, None] - at) > gap).all(axis=1)
    return np.unique(np.concatenate([x[clear], at - gap, at + gap]))


def _extremes(x: Array, logs: Array, width: float) -> Array:
    """Only the lowest and highest point of each cell of this width."""
    if not len(x):
        return x
    cells = (x - x[0]) // width
    order = np.lexsort((logs, cells))
    first = np.flatnonzero(np.diff(cells[order], prepend=-1))
    last = np.append(first[1:], len(x)) - 1
    return x[order[np.concatenate([first, last])]]


def log_ceiling(x: Array, logs: Array) -> float:
    """The top of a plot: the highest value, unless a pole or spike would flatten the rest."""
    known = np.isfinite(logs)
    if not known.any():
        return 0.0
    widths = np.gradient(x)[known] if len(x) > 1 else np.ones(1)
    order = np.argsort(-logs[known])
    typical = logs[known][order][np.searchsorted(np.cumsum(widths[order]), 0.01 * widths.sum())]
    top = logs[known].max()
    return float(top if top < typical + math.log(3) else typical + math.log(1.3))


@dataclass(frozen=True)
class Thumbnail:
    """A distribution's shape, in the unit square."""

    x: Array
    y: Array
    discrete: bool


@quiet
def thumbnail(text: str) -> Thumbnail:
    target = build(text)
    low, high = padded(bulk(target, 5e-3), target.discrete)
    x = np.arange(math.ceil(low), high) if target.discrete else np.linspace(low, high, 72)
    y = np.nan_to_num(target.pdf(x), posinf=0.0)
    return Thumbnail((x - low) / (high - low), y / y.max(), target.discrete)
