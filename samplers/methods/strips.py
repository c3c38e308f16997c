"""What `auto` uses: rejection under a step envelope with a squeeze, both from interval bounds.

The rectangles under the squeeze hold nearly all the area. An alias table picks one, and any point
in it is a draw. The rest (the slivers between squeeze and envelope, and the power laws at poles
and infinity) is one more entry in that table, and only there is f evaluated.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import refuse_if_unresolved
from samplers.distributions.survey import Steps, Survey, refine, with_finite_bounds
from samplers.errors import InputError
from samplers.methods.base import Trace
from samplers.methods.fast.alias import alias_table
from samplers.methods.fast.bits import Stream
from samplers.methods.fast.loading import kernels
from samplers.methods.fast.table_sampler import Loop, TableSampler
from samplers.numbers import (
    EXACT_INTEGERS,
    Array,
    log_difference,
    log_sum,
    number_kind,
    quiet,
    show,
)
from samplers.numerics import boxes

_STRIPS = 4095
_CHORDS = 2**15
_SLIGHT_WASTE = 1e-7
"""A box that wastes less than this share of the area is not worth cutting."""
_SQUEEZE, _SLIVER, _END = range(3)


@dataclass(frozen=True, eq=False)
class StripsTrace(Trace):
    _part: Array
    """Whether each attempt fell under the squeeze, in a sliver above it, or in a power-law end."""

    def _costs(self) -> Array:
        """A row of uniforms and a row of evaluations of f, with a column for each attempt.

        After the first word, a uniform picks a sliver or an end and another the point across it.
        A sliver then takes a third for the height, and compares that with f.
        """
        return np.array([[1, 4, 3], [0, 1, 0]]).take(self._part, axis=1)


class Strips(TableSampler[StripsTrace]):
    @quiet
    def __init__(self, target: Distribution, strips: int = _STRIPS) -> None:
        self.target = target
        refuse_if_unreachable(target)
        found = target._survey
        self._laws, steps = found.end_laws, _narrow_steps(found, strips)
        scale = log_sum(steps.high + steps.log_width)
        # A rectangle too slight to matter would only cost the table its precision.
        squeeze = np.where(steps.low + steps.log_width > scale - 21, steps.low, -np.inf)
        self._steps = steps
        self._floor = np.nan_to_num(np.exp(squeeze - steps.high))
        slivers = log_difference(steps.high, squeeze) + steps.log_width
        rest = np.exp(np.append(slivers, [law.log_mass for law in self._laws]) - scale)
        # Smallest first, so that the running total keeps even the slightest share.
        self._order = np.argsort(rest, kind="stable")
        self._totals = np.cumsum(rest[self._order])
        used = squeeze > -np.inf
        areas = np.append(np.exp(squeeze + steps.log_width - scale)[used], self._totals[-1])
        left, width = steps.left[used], (steps.right - steps.left)[used]
        # Stopping an ulp short keeps rounding from carrying a draw into the next box.
        ulp = np.spacing(width if target.discrete else np.abs(left) + width)
        reach = np.maximum(width - 2 * ulp, 0.0)
        self._alias = alias_table(areas, np.append(left, np.nan), np.append(reach, 0))
        self._share_accepted = min(target.log_mass - scale - math.log(areas.sum()), 0.0)
        if self._share_accepted < math.log(1e-3):
            raise InputError(
                "The density varies too wildly to bound: an envelope accepts under 0.1%. "
                "Simplify the formula, or give a narrower range."
            )

    def __repr__(self) -> str:
        return f"<auto for {self.target._reading.text!r}>"

    @quiet
    def _attempt(self, stream: Stream, positions: Array) -> StripsTrace:
        x, in_rest = self._look_up(stream, positions)
        accepted, part = np.ones(len(x), dtype=bool), np.full(len(x), _SQUEEZE, dtype=np.int8)
        if len(rows := np.flatnonzero(in_rest)):
            x[rows], accepted[rows], part[rows] = self._attempt_in_rest(stream, positions[rows])
        return StripsTrace(self._as_values(x), accepted, part)

    def _look_up(self, stream: Stream, positions: Array) -> tuple[Array, Array]:
        x = self._placed(*self._alias.look_up(stream.words(positions)))
        return x, np.isnan(x)

    def _cost(self, trace: StripsTrace) -> tuple[float, float]:
        uniforms, evaluations = trace._costs().sum(axis=1).tolist()
        return uniforms, evaluations

    def _placed(self, left: Array, offset: Array) -> Array:
        """Far from zero, rounding the sum would favour some integers, so the offset is floored."""
        return np.asarray(left + (np.floor(offset) if self.target.discrete else offset))

    def _attempt_in_rest(self, stream: Stream, positions: Array) -> tuple[Array, Array, Array]:
        pick, across = (stream.branch(lane).uniform(positions) for lane in range(2))
        part = self._order[np.searchsorted(self._totals, pick * self._totals[-1])]
        x, accepted = np.empty(len(part)), np.ones(len(part), dtype=bool)
        in_sliver = part < len(self._steps)
        rows = slice(None) if in_sliver.all() else np.flatnonzero(in_sliver)
        up = stream.branch(2).uniform(positions[rows])
        x[rows], accepted[rows] = self._attempt_in_slivers(part[rows], across[rows], up)
        for index, law in enumerate(self._laws, len(self._steps)):
            if (inside := part == index).any():
                x[inside] = law.invert(across[inside])
                if self.target.discrete:
                    x[inside] = np.floor(x[inside])
                if not np.all(np.abs(x[inside]) <= _largest(self.target)):
                    raise InputError("A draw fell beyond the largest number that can be held.")
        return x, accepted, np.where(in_sliver, _SLIVER, _END)

    def _attempt_in_slivers(self, box: Array, across: Array, up: Array) -> tuple[Array, Array]:
        left, right, floor = self._steps.left[box], self._steps.right[box], self._floor[box]
        x = self._placed(left, across * (right - left))
        height = self.target._curve.inside(x) - self._steps.high[box]
        if self.target._curve.tree is None:
            self._refuse_if_exceeded(x[(height > 1e-6) & (x > left) & (x < right)])
        return x, np.log(floor + up * (1 - floor)) <= height

    def _refuse_if_exceeded(self, places: Array) -> None:
        if len(places):
            raise InputError(
                f"The function has a spike near x = {show(places[0])} that the search missed, so "
                "the draws would be wrong. Type it as a formula, or narrow its support."
            )

    def _compile(self, sharp: bool) -> Loop:
        steps, ends = self._steps, len(self._laws)
        slivers = [steps.left, steps.right - steps.left, self._floor]
        rest = np.pad(slivers, ((0, 0), (0, ends)), constant_values=np.nan)[:, self._order]
        # A function's bounds are only sampled, and evaluating it is what shows up a missed spike.
        sharp = sharp and self.target._curve.tree is not None
        chords = self._chords() if sharp else np.full((len(steps), 1, 5), np.nan)
        chords = np.pad(chords, ((0, ends), (0, 0), (0, 0)), constant_values=np.nan)
        shift, thresholds, entries = self._alias
        tables = thresholds, entries.ravel(), np.vstack([self._totals, rest]), chords[self._order]
        return self._bound(kernels().strips, shift, *map(np.ascontiguousarray, tables))

    @quiet
    def _chords(self) -> Array:
        """For equal parts of each box: the first and last point, height, slope and margin of log f.

        Where the slope of log f varies by s across a width w, log f is within s·w/4 of its chord,
        so the compiled loop can settle a sliver without f.
        """
        curve, steps = self.target._curve, self._steps
        across = np.linspace(0, 1, min(_CHORDS // len(steps), 7) + 2)
        edges = self._placed(steps.left[:, None], np.outer(steps.right - steps.left, across))
        ends = boxes.first_and_last(steps.left[:, None], steps.right[:, None], curve.discrete)
        edges = edges.clip(*ends)
        first, last = edges[:, :-1].ravel(), edges[:, 1:].ravel()
        found, start, end = curve.bounds(first, last), curve.inside(first), curve.inside(last)
        margin = found.roughness / 4 + 16 * found.noise + 1e-9 + 1e-12 * np.abs(start)
        margin[~np.isfinite(end - start) | ~(found.noise < 1e-6)] = np.nan
        height = start - steps.high.repeat(len(across) - 1)
        slope = np.where(first < last, (end - start) / (last - first), 0.0)
        return np.column_stack([first, last, height, slope, margin]).reshape(len(steps), -1, 5)


def _largest(target: Distribution) -> float:
    return EXACT_INTEGERS - 1 if target.discrete else float(np.finfo(float).max)


def refuse_if_unreachable(target: Distribution) -> None:
    """Raise if a real share of the draws would overflow, or pile up on a pole's neighbour."""
    found = target._survey
    refuse_if_unresolved(target)
    for law in found.end_laws:
        if law.is_tail:
            edge = _largest(target)
            limit, where = 1e-7, f"beyond {show(law.side * edge, 2)}"
        else:
            edge = float(np.nextafter(law.point, law.side * np.inf))
            limit, where = 1e-3, f"closer to {show(law.point)} than the next number"
        if (share := math.exp(law.log_mass_beyond(edge) - target.log_mass)) > limit:
            kind = number_kind(target.discrete)
            raise InputError(
                f"A share of {show(share, 2)} of the mass lies {where}, which {kind} cannot hold. "
                "Give a range that stops short of there, or draw a transformed variable."
            )


def _narrow_steps(found: Survey, strips: int) -> Steps:
    steps = refine(found.curve, found.steps, _even_out_waste, strips)
    if log_sum(steps.log_waste) > steps.log_floor() + math.log(0.01):  # very many bumps
        steps = refine(found.curve, steps, _even_out_waste, 16 * strips)
    return with_finite_bounds(found.curve, steps)


def _even_out_waste(steps: Steps, open_: Array, room: int) -> Array:
    """Cutting a box in n divides its waste by n, so the total is least with n ∝ √waste.

    Each round leaves some room, for the boxes that turn out worse than that.
    """
    share = np.nan_to_num(np.minimum(steps.log_waste - steps.log_floor(), 0.0), nan=-np.inf)
    roots = np.where(open_, np.exp(share / 2), 0.0)
    if room < len(steps) / 16:
        return np.ones(len(roots), dtype=int)
    units = np.geomspace(math.sqrt(_SLIGHT_WASTE), 2, 128).tolist()
    unit = units[bisect_left(units, True, key=lambda u: np.floor(roots / u).sum() <= 0.8 * room)]
    return np.asarray(np.minimum(roots / unit, 255).astype(int) + 1)
