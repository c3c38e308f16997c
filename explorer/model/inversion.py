"""The inversion scene's set-up, and what follows from it for one u."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Literal

import numpy as np

from explorer.model.attempts import Algorithm, Note
from explorer.model.calls import drawing
from explorer.model.catalogue import NamedSampler
from explorer.model.clock import Moment
from explorer.model.fields import Between, ChosenFor, Seed
from explorer.model.formatting import counted, figure, figure_of_log, located, rounded, share_of
from explorer.model.inputs import blaming, density
from explorer.model.playback import Run
from explorer.model.tallies import Figure, Range, Summary
from samplers import Distribution, Grid, InputError, Inversion, Trace
from samplers.diagnostics import decades
from samplers.distributions import build, holds_integers, is_table, labels_of
from samplers.methods import (
    InversionTrace,
    QuantileSampler,
    closed_form,
    comparisons,
    exponential_rate,
    mean_comparisons,
    memoryless,
)
from samplers.numbers import Array, show
from samplers.teaching import (
    GridStairs,
    NewtonStep,
    Truncation,
    by_position,
    from_above,
    inversion_range,
    inverted,
    is_from_above,
    newton_steps,
    quickened,
    tail_area,
)

MOST_POINTS = 1000
ACTS = (0.0, 0.2, 0.5, 0.76, 1.0)
"""Slow motion: when u is drawn, runs across, drops to x, and falls into the histogram."""
_STEPS_LISTED = 8

End = Annotated[float, Between(-1e300, 1e300)]


@dataclass(frozen=True)
class InversionSetup:
    target: str = "exponential(1)"
    mode: Literal["exact", "truncated", "grid"] = "exact"
    u: Annotated[float, Between(1e-6, 1 - 1e-6)] = 0.8
    survivor: bool = False
    low: Annotated[End | None, ChosenFor("target")] = None
    high: Annotated[End | None, ChosenFor("target")] = None
    """The ends when truncated. None leaves that tail on; with neither, the scene picks two."""
    points: Annotated[int, Between(2, MOST_POINTS)] = 12
    bins: Annotated[int, Between(2, 400)] = 50
    seed: Seed = 1
    log_x: Annotated[bool, ChosenFor("target")] = False


@dataclass(frozen=True)
class Probe:
    """One u, followed to its x."""

    u: float
    x: float
    area: float
    """F(x), or S(x)."""
    steps: tuple[NewtonStep, ...]


class InversionModel:
    def __init__(
        self,
        sampler: QuantileSampler,
        seed: int,
        whole: Distribution | None = None,
        ends: Range | None = None,
    ) -> None:
        """The sampler's target may be a `whole` one that was cut to `ends`."""
        self.sampler, self.target, self.quick = sampler, sampler.target, quickened(sampler)
        self.whole, self.ends, self.run = whole or self.target, ends, Run(sampler, seed)
        self.survivor = is_from_above(sampler)
        self.letter, self.level = "S" if self.survivor else "F", "v" if ends else "u"
        self.squeeze = Truncation.of(self.whole, self.target, self.survivor)
        self.grid = GridStairs.of(sampler) if isinstance(sampler, Grid) else None
        self.closed = None if self.grid else closed_form(self.whole, self.survivor)
        self.searches = self.target.discrete and not self.grid
        self.solves = not (self.closed or self.grid or self.searches)
        """Whether x takes Newton's method."""
        self.mean_comparisons = mean_comparisons(self.target) if self.searches else math.nan
        self.span = inversion_range(self.quick)
        self.whole_span = _range(self.whole) if ends else self.span
        self.decades = None if self.grid else _decades(self.quick)
        self.whole_decades = _decades(self.whole) if ends else self.decades
        self.errors = _errors(self.target) if self.grid else None
        self._probe: Probe | None = None

    def probe(self, u: float) -> Probe:
        if self._probe is None or self._probe.u != u:
            steps = newton_steps(self.target, u, self.span, self.survivor) if self.solves else []
            x = inverted(self.sampler, u)
            self._probe = Probe(u, x, float(tail_area(self.target, x, self.survivor)[0]), (*steps,))
        return self._probe

    def on_show(self, u: float) -> Probe:
        """The draw that is being acted out, or was just stepped to; or else the chosen u."""
        moment = self.run.moment()
        return self.probe(float(moment.row.u[0]) if moment and moment.is_marked else u)

    def named(self, x: float, finer: float = 1) -> str:
        """A value as the scene prints it."""
        if (labels := labels_of(self.target)) is not None:
            return str(labels[int(x)])[:16] if 0 <= x < len(labels) else ""
        spread = (self.span[1] - self.span[0]) / finer
        spread = min(spread, 9 * x) if self.decades and self.decades.helps else spread
        return figure(x, 12) if self.target.discrete else located(x, spread)

    def memoryless(self, u: float) -> float | None:
        """For a truncated exponential, x by the shortcut."""
        if self.ends is None or (rate := exponential_rate(self.whole)) is None:
            return None
        return float(memoryless(rate, self.target.support(), 1 - u if self.survivor else u))


_range, _decades = lru_cache(maxsize=4)(inversion_range), lru_cache(maxsize=4)(decades)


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
        low, high = whole.ppf([0.35, 0.9]).tolist()
        width = high - low
        return (low, high) if whole.discrete else (rounded(low, width, 1), rounded(high, width, 1))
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


@lru_cache(maxsize=4)
def _sampler(whole: Distribution, ends: Range | None, points: int | None) -> QuantileSampler:
    target = build(whole, support=ends)
    return Grid(target, points) if points else Inversion(target)


@lru_cache(maxsize=4)
def _errors(target: Distribution) -> tuple[Array, Array]:
    """Numbers of points for a grid, and its error with each."""
    found = {}
    for points in (2, 4, 8, 16, 32, 64, 128, 256, 512, MOST_POINTS):
        try:
            found[points] = Grid(target, points).error
        except InputError:  # too few points to meet the mass
            continue
    return np.array([*found], dtype=float), np.array([*found.values()])


def prepare(setup: InversionSetup, thorough: bool = True) -> InversionModel:
    whole = _read(setup.target)
    with blaming("target"):
        ends = _ends(setup, whole)
        sampler = _sampler(whole, ends, setup.points if setup.mode == "grid" else None)
        return InversionModel(
            from_above(sampler) if setup.survivor else sampler, setup.seed, whole, ends
        )


def formula(model: InversionModel, exact: str = "") -> tuple[str, str]:
    """How x follows from u: as LaTeX, and in words. `exact` is the working's closed form."""
    letter, level = model.letter, model.level
    reaches = rf"S(x) \le {level}" if model.survivor else rf"F(x) \ge {level}"
    if model.closed:
        latex, method = f"{letter}^{{-1}}({level}) = {model.closed.latex(level)}", "Closed form."
    elif exact:
        latex, method = f"F^{{-1}}(u) = {exact}", "Newton's method reaches the same x."
    elif model.solves:
        latex = rf"{letter}^{{-1}}({level}) = \inf\{{x : {reaches}\}}"
        method = "By Newton's method, kept in a bracket."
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


def shortcut(model: InversionModel) -> str:
    """The LaTeX of `memoryless`."""
    inner = rf"1-{'(1-u)' if model.survivor else 'u'}\left(1-e^{{-\lambda (b-a)}}\right)"
    if math.isinf(model.target.support()[1]):
        inner = "u" if model.survivor else "1-u"
    return rf"x = a - \frac{{1}}{{\lambda}}\log\left({inner}\right)"


def algorithm(model: InversionModel) -> Algorithm[InversionTrace]:
    def notes(moment: Moment[InversionTrace]) -> list[Note]:
        u, x = float(moment.row.u[0]), float(moment.row.x[0])
        drawn = f"u = {u:.4f}" + (f",  v = {model.squeeze(u):.4f}" if model.ends else "")
        if model.searches:
            found = f"comparisons: {_comparisons(model, x)}"
        elif model.grid:
            found = f"point {np.searchsorted(model.grid.points, x) + 1:,}"
        else:
            found = f"{model.letter}(x) = {tail_area(model.whole, x, model.survivor)[0]:.4f}"
        number = Note(f"draw {moment.index + 1:,}", "accepted")
        return [Note(drawn, "envelope"), Note(found), Note(f"x = {model.named(x)}"), number]

    height = f"the grid's {model.letter}" if model.grid else f"{model.letter}(x)"
    lines = (
        "Draw u, and squeeze it to v" if model.ends else "Draw u between 0 and 1",
        f"Go across until {height} {'≤' if model.survivor else '≥'} {model.level}",
        "Go down to x",
        "Count x among the draws",
    )
    return Algorithm(lines, notes, ACTS[:4])


def _comparisons(model: InversionModel, x: float) -> str:
    return counted(float(comparisons(model.target, np.array([x]))[0]))


def answer_figures(model: InversionModel, probe: Probe) -> list[Figure]:
    rows: list[Figure] = [("u", figure(probe.u)), ("x", model.named(probe.x))]
    if model.ends:
        rows.append(("share kept", figure_of_log(model.squeeze.log_share, 3)))
    return [*rows, ("comparisons", _comparisons(model, probe.x))] if model.searches else rows


def newton_figures(model: InversionModel, probe: Probe) -> list[Figure]:
    """Always as many rows, so that the card holds still in a drag."""
    rows: list[Figure] = [
        (
            f"{n} {'tangent' if step.tangent else 'halve' if n else 'start'}",
            model.named(step.x, 100),
            figure(abs(step.area - probe.u), 1),
        )
        for n, step in enumerate(probe.steps)
    ]
    if len(rows) > _STEPS_LISTED:
        rows[_STEPS_LISTED - 3 : -2] = [("…", "", "")]
    return rows + [("", "", "")] * (_STEPS_LISTED - len(rows))


class _Searches:
    """The comparisons that a search upward from the least value makes."""

    def __init__(self, target: Distribution) -> None:
        self.target, self.total, self.draws = target, 0.0, 0

    def add(self, rows: Trace) -> None:
        self.total += float(comparisons(self.target, rows.x).sum())
        self.draws += len(rows)


def draw_figures(model: InversionModel, summary: Summary) -> list[Figure]:
    rows = summary.fit_figures()
    if not model.searches:
        return rows
    made = model.run.tally("searches", _Searches, model.target)
    cost = "comparisons", figure(share_of(made.total, made.draws)), figure(model.mean_comparisons)
    return [cost, *(rows if labels_of(model.target) is None else rows[-1:])]  # labels have no mean


def to_pin(setup: InversionSetup) -> NamedSampler:
    model = prepare(setup)
    if positions := by_position(model.target):
        return NamedSampler("Inversion, by position", Inversion(positions))
    name = f"Grid of {setup.points:,} points" if model.grid else "Inversion"
    cut = " on [{}, {}]".format(*map(show, model.ends)) if model.ends else ""
    return NamedSampler(name + cut, model.sampler)


def as_code(setup: InversionSetup) -> str:
    target = repr(setup.target)
    if ends := prepare(setup).ends:
        support = tuple(end if math.isfinite(end) else None for end in ends)
        target = f"samplers.distribution({target}, support={support!r})"
    call = f"Grid({target}, {setup.points})" if setup.mode == "grid" else f"Inversion({target})"
    return drawing(f"samplers.{call}", setup.seed)
