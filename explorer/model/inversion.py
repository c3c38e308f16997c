"""The inversion scene's set-up, and what follows from it for one u."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, Literal, get_args

import numpy as np

from explorer.model import formatting
from explorer.model.catalogue import Specimen
from explorer.model.fields import Between, Seed
from explorer.model.inputs import blaming, density
from explorer.model.playback import Run
from explorer.model.tallies import Range, Summary
from samplers import Distribution, Grid, InputError, Inversion
from samplers.diagnostics import outline
from samplers.diagnostics.running import Histogram
from samplers.distributions import Table, build, holds_integers, is_table, labels_of
from samplers.methods import (
    ClosedForm,
    QuantileSampler,
    closed_form,
    comparisons,
    exponential_rate,
    mean_comparisons,
    memoryless,
)
from samplers.numbers import Array, show
from samplers.teaching.inversion_steps import Squeeze, Step, area, newton_steps, quickened

Mode = Literal["exact", "truncated", "grid"]
MODES = get_args(Mode)
MOST_BINS, MOST_POINTS = 400, 1000
LEAST_U = 1e-6
SLIGHT = math.log(0.03)
"""A truncation that keeps less than this is too thin to see on the whole F."""
ACTS = (0.0, 0.2, 0.5, 0.76, 1.0)
"""Slow motion: when u is drawn, runs across, drops to x, and falls into the histogram."""

End = Annotated[float, Between(-1e300, 1e300)]


@dataclass(frozen=True)
class InversionSetup:
    target: str = "exponential(1)"
    mode: Mode = "exact"
    u: Annotated[float, Between(LEAST_U, 1 - LEAST_U)] = 0.8
    survivor: bool = False
    low: End | None = None
    high: End | None = None
    """The ends when truncated. None leaves that tail on; with neither, the scene picks two."""
    points: Annotated[int, Between(2, MOST_POINTS)] = 12
    bins: Annotated[int, Between(2, MOST_BINS)] = 50
    seed: Seed = 1


class Searches:
    """The comparisons that a search upward from the least value makes."""

    def __init__(self, target: Distribution) -> None:
        self.target, self.exact = target, mean_comparisons(target)
        self.total = self.draws = 0.0

    def add(self, rows: Any) -> None:
        self.total += float(comparisons(self.target, rows.x).sum())
        self.draws += len(rows)


class Uniforms:
    def __init__(self) -> None:
        self.histogram = Histogram(0, 1, 20)

    def add(self, rows: Any) -> None:
        self.histogram.add(rows.u)


@dataclass(frozen=True)
class Probe:
    """One u, followed to its x."""

    u: float
    x: float
    area: float
    """F(x), or S(x)."""
    steps: tuple[Step, ...]


@dataclass(frozen=True, eq=False)
class InversionModel:
    whole: Distribution
    """The target as typed; the sampler's own may be a cut of it."""
    sampler: QuantileSampler
    ends: Range | None
    squeeze: Squeeze
    closed: ClosedForm | None
    run: Run
    summary: Summary
    searches: Searches | None
    spans: tuple[Range, Range]
    """Where to look for the whole, and for the cut."""
    errors: tuple[Array, Array] | None
    """For a grid: numbers of points, and the error with each."""

    @property
    def target(self) -> Distribution:
        return self.sampler.target

    @property
    def survivor(self) -> bool:
        return self.sampler._survivor

    @property
    def letter(self) -> str:
        return "S" if self.survivor else "F"

    @property
    def grid(self) -> Grid | None:
        return self.sampler if isinstance(self.sampler, Grid) else None

    @property
    def solves(self) -> bool:
        """Whether x takes Newton's method."""
        return not (self.closed or self.grid or self.target.discrete)

    def probe(self, u: float) -> Probe:
        steps = newton_steps(self.target, u, self.spans[1], self.survivor) if self.solves else []
        # A typed u is often exactly a stair's height, which rounding must not put above it.
        level = u + (1e-13 if self.survivor else -1e-13) * bool(self.grid or self.searches)
        x = float(self.sampler._invert(np.array([level]))[0])
        return Probe(u, x, float(area(self.target, x, self.survivor)[0]), tuple(steps))

    def named(self, x: float, finer: float = 1) -> str:
        """A value as the scene prints it."""
        if (labels := labels_of(self.target)) is not None:
            return str(labels[int(x)])[:16]
        low, high = self.spans[1]
        spread = (high - low) / finer
        return formatting.figure(x, 12) if self.target.discrete else formatting.located(x, spread)

    def memoryless(self, u: float) -> float | None:
        """For a truncated exponential, x by the shortcut."""
        if self.ends is None or (rate := exponential_rate(self.whole)) is None:
            return None
        return float(memoryless(rate, self.target.support(), 1 - u if self.survivor else u))


def _read(text: str) -> Distribution:
    return _table(text) if is_table(text) else density(text, "target")


@lru_cache(maxsize=4)
def _table(text: str) -> Distribution:
    with blaming("target"):
        return build(text)


def _ends(setup: InversionSetup, whole: Distribution) -> Range | None:
    if setup.mode != "truncated":
        return None
    if setup.low is None and setup.high is None:
        low, high = whole.ppf([0.35, 0.9])
        return (float(low), float(high)) if whole.discrete else rounded((low, high), high - low)
    low = -math.inf if setup.low is None else setup.low
    high = math.inf if setup.high is None else setup.high
    start, stop = whole.support()
    first, last = max(low, start), min(high, stop)
    first = np.ceil(first) if holds_integers(whole) else first
    if first > last or (first == last and not whole.discrete):
        raise InputError(
            f"Nothing is left of it from a = {show(low)} to b = {show(high)}. Move a or b."
        )
    return low, high


def rounded(ends: Range, width: float) -> Range:
    """To about a hundredth of `width`."""
    digits = 2 - math.ceil(math.log10(max(width, 1e-300)))
    return round(float(ends[0]), digits) + 0.0, round(float(ends[1]), digits) + 0.0


def _sampler(setup: InversionSetup) -> tuple[Distribution, Range | None, QuantileSampler]:
    whole = _read(setup.target)
    with blaming("target"):
        ends = _ends(setup, whole)
        target = build(whole, support=ends)
        sampler = Grid(target, setup.points) if setup.mode == "grid" else Inversion(target)
    return whole, ends, sampler._from_above() if setup.survivor else sampler


@lru_cache(maxsize=8)
def _span(target: Distribution) -> Range:
    if not isinstance(target, Table):
        return outline.padded(outline.bulk(target, 1e-3), target.discrete)
    values = target._values
    margin = max(0.04 * np.ptp(values), 0.7 * min(np.diff(values), default=abs(values[0]) or 1))
    return float(values[0] - margin), float(values[-1] + margin)


_summary = lru_cache(maxsize=4)(Summary)


@lru_cache(maxsize=4)
def _errors(target: Distribution) -> tuple[Array, Array]:
    found = {}
    for points in (2, 4, 8, 16, 32, 64, 128, 256, 512, MOST_POINTS):
        try:
            found[points] = Grid(target, points).error
        except InputError:  # too few points to meet the mass
            continue
    return np.array([*found], dtype=float), np.array([*found.values()])


def prepare(setup: InversionSetup) -> InversionModel:
    whole, ends, sampler = _sampler(setup)
    target, quick, on_grid = sampler.target, quickened(sampler), setup.mode == "grid"
    with blaming("target"):
        run = Run(sampler, setup.seed)
        run.block(0)
    return InversionModel(
        whole,
        sampler,
        ends,
        Squeeze.of(whole, target, setup.survivor),
        None if on_grid else closed_form(whole, setup.survivor),
        run,
        _summary(quick),
        Searches(target) if target.discrete and not on_grid else None,
        (_span(quick if target is whole else whole), _span(quick)),
        _errors(target) if on_grid else None,
    )


def formula(model: InversionModel) -> tuple[str, str]:
    """How x follows from u: as LaTeX, and in words."""
    letter, level = model.letter, "v" if model.ends else "u"
    reaches = rf"S(x) \le {level}" if model.survivor else rf"F(x) \ge {level}"
    if model.closed:
        latex, method = f"{letter}^{{-1}}({level}) = {model.closed.latex(level)}", "Closed form."
    elif model.solves:
        latex = rf"{letter}^{{-1}}({level}) = \inf\{{x : {reaches}\}}"
        method = "Newton's method, kept in a bracket; a table for bulk draws."
    elif model.grid:
        reaches = reaches.replace(f"{letter}(x)", rf"\hat{{{letter}}}(x_i)")
        latex, method = rf"\min\{{x_i : {reaches}\}}", "Approximate: only grid points are drawn."
    else:
        latex, method = rf"\min\{{x : {reaches}\}}", "Search upward until the staircase passes."
    if model.ends:
        near, far = "ba" if model.survivor else "ab"
        low, high = (
            f"{letter}({end}{'−' * (end == 'a' and model.target.discrete)})" for end in (near, far)
        )
        method = f"with v = {low} + u·({high} − {low})"
    return f"x = {latex}", method


def specimen(setup: InversionSetup) -> Specimen:
    _, ends, sampler = _sampler(setup)
    name = f"Grid of {setup.points:,} points" if setup.mode == "grid" else "Inversion"
    if isinstance(sampler.target, Table) and not sampler.target._is_plain:
        return Specimen("Inversion, by position", Inversion(sampler.target._by_position()))
    return Specimen(f"{name} on [{show(ends[0])}, {show(ends[1])}]" if ends else name, sampler)


def as_code(setup: InversionSetup) -> str:
    target = repr(setup.target)
    if ends := _sampler(setup)[1]:
        support = tuple(end if math.isfinite(end) else None for end in ends)
        target = f"samplers.distribution({target}, support={support!r})"
    call = f"Grid({target}, {setup.points})" if setup.mode == "grid" else f"Inversion({target})"
    return formatting.drawing(f"samplers.{call}", setup.seed)


def progress(phase: float, act: int) -> float:
    return min(max((phase - ACTS[act]) / (ACTS[act + 1] - ACTS[act]), 0.0), 1.0)
