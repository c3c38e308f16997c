"""A step envelope on given knots, with a step squeeze under f.

No step can reach infinity, so beyond the outer knots an unbounded target gets a falling tail,
(1 + distance/scale)^−power.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from samplers.cancel import checkpoint
from samplers.distributions.base import Distribution
from samplers.envelopes.proof import supremum
from samplers.envelopes.proposals.adjustable import exact, offset
from samplers.errors import InputError
from samplers.formula import algebra as al
from samplers.formula.logs import log_ratio
from samplers.formula.tree import Node
from samplers.numbers import Array, log_sum, quiet, show
from samplers.numerics import boxes
from samplers.numerics.peaks import climb

_LIGHTEST = 40.0


@dataclass(frozen=True)
class Piece:
    """One step or tail, as low as it can be; `power` is 0 for a step."""

    left: float
    right: float
    scale: float = 1.0
    power: float = 0.0
    log_top: float = math.inf
    """For a tail, its height at the knot."""
    log_bottom: float = -math.inf
    touch: float = math.nan
    proved: bool = False

    @property
    def knot(self) -> float:
        """Where it is highest."""
        return self.right if math.isinf(self.left) else self.left

    @property
    def log_width(self) -> float:
        """Its area at a height of 1."""
        return math.log(self.scale / (self.power - 1) if self.power else self.right - self.left)

    def log_shape(self, x: Array) -> Array:
        return -self.power * np.log1p(np.abs(x - self.knot) / self.scale)

    def shape_tree(self) -> Node:
        if not self.power:
            return al.ZERO
        slope = (-1 if math.isinf(self.left) else 1) / Fraction(self.scale)
        base = al.poly(1 - slope * Fraction(self.knot), slope)
        return al.scale(Fraction(-self.power), Node("log", (base,)))


def _points(target: Distribution, left: float, right: float) -> Array:
    low, high = target._curve.span()
    tiles = boxes.tile(max(left, low), min(right, high), target._survey.steps.left, False)
    return boxes.points_in(*tiles, np.linspace(0, 1, 5), False)


def _tail(target: Distribution, piece: Piece, x: Array) -> Piece:
    """The scale and power with the least area; the power stays under the target's own."""
    side = -1 if math.isinf(piece.left) else 1
    own = [-law.power for law in target._survey.end_laws if law.is_tail and law.side == side]
    power = min([_LIGHTEST, *(1 + 0.97 * (p - 1) for p in own)])
    scales = target._survey.bulk()[1] * 2.0 ** np.arange(-6, 12, 0.25)
    x = x[:: 1 + len(x) // 1000]
    logs = target._curve.inside(x)
    options = [
        replace(piece, scale=float(scale), power=float(f"{p:.6g}"))
        for p in {power, min(power, 6.0), min(power, 2.0)}
        for scale in scales
    ]
    return min(options, key=lambda o: np.max(logs - o.log_shape(x)) + o.log_width)


@lru_cache(maxsize=1024)
@quiet
def _searched(target: Distribution, left: float, right: float) -> Piece:
    piece, x, log_f = Piece(left, right), _points(target, left, right), target._curve.inside
    if math.isinf(right - left):
        piece = _tail(target, piece, x)
    for law in target._survey.end_laws:
        beside = left < law.point < right or law.point == (left if law.side > 0 else right)
        if beside and not law.is_tail and law.power < 0:
            return replace(piece, touch=law.point)
    touch, top = climb(lambda at: log_f(at) - piece.log_shape(at), x, False)
    bottom = -math.inf if piece.power else -climb(lambda at: -log_f(at), x, False)[1]
    return replace(piece, log_top=top + 1e-12, log_bottom=bottom - 1e-9, touch=touch)


@lru_cache(maxsize=1024)
def _proved(target: Distribution, left: float, right: float) -> Piece:
    piece, tree = _searched(target, left, right), target._curve.tree
    if tree is None or not math.isfinite(piece.log_top):
        return replace(piece, proved=tree is not None and _is_zero(target, piece))
    ratio = log_ratio(tree, piece.shape_tree())
    found = supremum(ratio, (left, right), False, piece.touch, piece.log_top - 1e-12)
    bottom = _bound_below(target, piece)
    return replace(
        piece, log_top=found.high, log_bottom=bottom, touch=found.touch, proved=found.proved
    )


def _overlapping(target: Distribution, piece: Piece) -> Array:
    steps = target._survey.steps
    return (steps.right > piece.left) & (steps.left < piece.right)


def _is_zero(target: Distribution, piece: Piece) -> bool:
    return bool(np.all(target._survey.steps.high[_overlapping(target, piece)] == -np.inf))


@quiet
def _bound_below(target: Distribution, piece: Piece) -> float:
    """A squeeze that rose above f would bias the draws, so it rests on interval bounds."""
    if piece.log_bottom == -math.inf:
        return piece.log_bottom
    cuts = np.append(_points(target, piece.left, piece.right)[::2], target._survey.landmarks)
    tiles = boxes.tile(piece.left, piece.right, cuts, False)
    return min(
        piece.log_bottom,
        float(target._curve.bounds(*boxes.first_and_last(*tiles, False)).low.min()),
    )


def _usable(knots: Sequence[float], low: float, high: float) -> list[float]:
    """In order, inside the range, and with room for some numbers between any two."""
    kept = [max(low, -1e100)]
    for knot in sorted(map(float, knots)):
        room = 1e-14 * abs(knot) + 1e-290
        if kept[-1] + room < knot < min(high, 1e100) - room:
            kept.append(knot)
    return kept[1:]


class StepEnvelope:
    """`lifts` multiply the pieces' least heights, in order; under 1 the envelope is too low."""

    def __init__(
        self,
        target: Distribution,
        knots: Sequence[float],
        lifts: Sequence[float] = (),
        thorough: bool = True,
    ) -> None:
        if target.discrete:
            raise InputError("Steps need a continuous target, and this one is discrete.")
        self.target = target
        low, high = target.support()
        self.knots = _usable(knots, *target._curve.span())
        if not self.knots and low == -math.inf and high == math.inf:
            self.knots = [float(target.ppf(0.5))]
        self.edges = np.array([low, *self.knots, high])
        self.pieces = []
        for left, right in zip([low, *self.knots], [*self.knots, high], strict=True):
            checkpoint()
            self.pieces.append((_proved if thorough else _searched)(target, left, right))
        self.lifts = np.array([*lifts, *[1.0] * len(self.pieces)][: len(self.pieces)])
        self.log_tops = np.array([p.log_top for p in self.pieces]) + np.log(self.lifts)
        self.log_bottoms = np.minimum([p.log_bottom for p in self.pieces], self.log_tops)
        widths = np.array([p.log_width for p in self.pieces])
        self.log_areas = self.log_tops + widths
        self.log_area = float(log_sum(self.log_areas))
        self.log_floor_area = float(log_sum(self.log_bottoms + widths))
        self.anchors, self.scales, self.powers = np.transpose(
            [(p.knot, p.scale, p.power) for p in self.pieces]
        )

    @property
    def verdict(self) -> str:
        if self.log_area == math.inf:
            return "unbounded"
        if self._too_low():
            return "violated"
        return "proved" if all(piece.proved for piece in self.pieces) else "checked"

    @property
    def holds(self) -> bool:
        return self.verdict in ("proved", "checked")

    def _too_low(self) -> list[Piece]:
        pairs = zip(self.pieces, self.lifts, strict=True)
        return [piece for piece, lift in pairs if lift < 1 and piece.log_top > -math.inf]

    @property
    def explanation(self) -> str:
        name, verdict = self.target._curve.name, self.verdict
        if verdict == "unbounded":
            pole = self.pieces[int(np.argmax(self.log_tops))].touch
            return f"No step is high enough: f has a pole at {name} = {show(pole)}."
        if verdict == "violated":
            place = show(self._too_low()[0].touch, 4)
            return f"A step is too low near {name} = {place}, so the draws follow min(f, h), not f."
        if verdict == "proved":
            return f"f ≤ h for every {name}: proved, not just checked on a grid."
        return f"A numerical search found no {name} with f > h. That is not a proof."

    def piece_at(self, x: Array) -> Array:
        return np.searchsorted(self.knots, x, "right")

    @quiet
    def log_roof(self, x: Array) -> Array:
        i = self.piece_at(x)
        fall = self.powers[i] * np.log1p(np.abs(x - self.anchors[i]) / self.scales[i])
        inside = (x >= self.edges[0]) & (x <= self.edges[-1])
        return np.where(inside, self.log_tops[i] - fall, -np.inf)

    def log_floor(self, x: Array) -> Array:
        inside = (x >= self.edges[0]) & (x <= self.edges[-1])
        return np.where(inside, self.log_bottoms[self.piece_at(x)], -np.inf)

    @quiet
    def wastes(self) -> Array:
        """The area between each piece and f, as a share of the envelope's."""
        masses = np.diff(self.target.cdf(self.edges)) * np.exp(self.target.log_mass - self.log_area)
        return np.exp(self.log_areas - self.log_area) - masses

    @quiet
    def best_split(self) -> float | None:
        """The knot that takes the most area off the most wasteful piece."""
        piece = self.pieces[int(np.argmax(np.nan_to_num(self.wastes())))]
        low, high = self.target.cdf([piece.left, piece.right])
        if piece.power:
            cut = float(self.target.ppf(low + (0.3 if low == 0 else 0.7) * (high - low)))
        else:
            x = np.linspace(piece.left, piece.right, 202)[1:-1]
            f = np.exp(self.target._curve.inside(x) - piece.log_top)
            before, after = np.maximum.accumulate(f), np.maximum.accumulate(f[::-1])[::-1]
            areas = before * (x - piece.left) + after * (piece.right - x)
            cut = float(x[np.argmin(areas + 1e-6 * np.abs(x - x[100]))])
        return cut if piece.left < cut < piece.right else None

    def text(self) -> str:
        """h as a formula, divided by the area under f so that float64 can hold its heights."""
        heights = np.exp(self.log_tops - self.target.log_mass)

        def between(first: int, stop: int) -> str:
            if stop - first > 1:
                middle = (first + stop) // 2
                knot = exact(self.knots[middle - 1])
                return f"({between(first, middle)} if x < {knot} else {between(middle, stop)})"
            piece = self.pieces[first]
            fall = f"/(1 + abs({offset(piece.knot)})/{exact(piece.scale)})^{exact(piece.power)}"
            return exact(heights[first]) + fall * bool(piece.power)

        ends = zip((">=", "<="), self.target.support(), strict=True)
        limits = [f"x {sign} {exact(end)}" for sign, end in ends if math.isfinite(end)]
        return ", ".join([between(0, len(self.pieces)), *limits])
