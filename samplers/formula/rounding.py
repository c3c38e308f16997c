"""Finds where float64 loses a formula's logarithm, and patches the tree there or refuses it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from samplers.errors import InputError
from samplers.formula import algebra as al
from samplers.formula import logs
from samplers.formula.algebra import ONE, ZERO
from samplers.formula.arithmetic import balls
from samplers.formula.calculus import breaks, centres
from samplers.formula.functions import PRIMITIVES
from samplers.formula.functions.piecewise import has_floor
from samplers.formula.intervals import Bounds
from samplers.formula.regimes import Near, multiplied_out
from samplers.formula.series import root_at_zero
from samplers.formula.tree import Node, rewrite, walk
from samplers.formula.values import Values
from samplers.numbers import Array, Range, log_sum, quiet, show

Signed = tuple[Node, Node]
"""Trees for 'f < 0' and for log |f|."""

_SIZES = np.concatenate([10.0 ** np.arange(-300, 301, 6), 2.0 ** np.arange(-60, 60, 0.5)]) * 1.0123
"""Distances from zero at which trees are tried; not round, since that is where jumps are."""
_MOST_PATCHES = 4
_MOST_NODES = 400
_MATTERS = 3e-6
"""A share of the area, or of a moment, that may not be left to rounding."""
_CANCELS = (
    "The terms of this formula cancel so nearly{} that float64 keeps only their rounding errors. "
    "Rewrite it without the subtraction."
)


@dataclass(frozen=True)
class Logs:
    negative: Node
    tree: Node
    """log |f|, to be surveyed and drawn from."""
    sharper: Node | None = None
    """The same, but also accurate within `blurred`, where `tree` is not but has next to no mass."""
    blurred: tuple[Range, ...] = ()


@quiet
def logs_of(value: Node, is_log: bool, inside: Node, within: Range, discrete: bool) -> Logs:
    """The logarithm of a density `value`, where the condition `inside` holds."""

    def signed(tree: Node) -> Signed:
        return (ZERO, tree) if is_log else logs.signed_log(tree)

    def suited(near: Near) -> Signed:
        negative, tree = signed(multiplied_out(near(value)))
        return negative, near(tree)

    plain = signed(value)
    if not _may_cancel(plain[1]):
        return Logs(*plain)
    x = _probes(within, discrete, plain[1], inside)
    x = x[Values(inside)(x) > 0]
    if not len(x) or not (before := _Trial.of(plain[1], x)).lost.any():
        return Logs(*plain)
    (negative, tree), after = _patched(plain, suited, before, within)
    _refuse_if_only_rounding(before, after, discrete)
    if tree == plain[1] or _matters(before, after):
        return Logs(negative, tree)
    edges = np.concatenate([[-np.inf], x, [np.inf]])
    blurred = tuple((edges[a], edges[b + 2]) for a, b in _runs(before.lost & ~after.lost))
    return Logs(negative, plain[1], tree, blurred)


@quiet
def log_ratio(log_f: Node, log_g: Node, within: Range, discrete: bool) -> Node:
    """log f − log g, with what is infinite in both at zero or far out cancelled."""
    difference, tree = al.sub(log_f, log_g), logs.log_ratio(log_f, log_g)

    def suited(near: Near) -> Signed:
        return ZERO, logs.log_ratio(near(difference), ZERO)

    if within[0] < within[1] and any(_grows(node) for node in walk(tree)):
        trial = _Trial.of(tree, _probes(within, discrete, tree))
        tree = _patched((ZERO, tree), suited, trial, within)[0][1]
    if not discrete and within[0] <= 0 <= within[1]:
        tree = _without_zero_over_zero(difference, tree)
    return tree


def _grows(node: Node) -> bool:
    found = PRIMITIVES.get(node.op)
    return bool(found and found.regimes and not found.bounded and node.op != "log")


def _may_cancel(tree: Node) -> bool:
    nodes = list(walk(tree))
    return len(nodes) <= _MOST_NODES and any(
        node.op in ("logadd", "logsub")
        or _grows(node)
        or (node.op == "log" and node.args[0].op != "poly")
        for node in nodes
    )


def _probes(within: Range, discrete: bool, *trees: Node) -> Array:
    """Points on every scale, about zero and the ends, and at the trees' own landmarks."""
    low, high = within
    marks = np.unique(
        [mark for mark in (*within, *breaks(*trees), *centres(*trees)) if np.isfinite(mark)]
    )
    steps = np.concatenate([_SIZES, -_SIZES])
    nearby = steps[(np.abs(steps) > 1e-3) & (np.abs(steps) < 1e3)]
    between = np.linspace(marks[:-1], marks[1:], 19)[1:-1]
    beside = marks[:, None] * np.array([1 - 1e-9, 1, 1 + 1e-9])
    x = np.concatenate([steps, between, beside, marks[:8, None] + nearby], axis=None)
    x = np.unique(np.round(x) if discrete else x[~np.isin(x, marks)])
    return x[(x >= low) & (x <= high)]


@dataclass(frozen=True)
class _Trial:
    """A tree's bounds at single points, which rounding alone holds apart."""

    tree: Node
    x: Array
    low: Array
    high: Array

    @staticmethod
    def of(tree: Node, x: Array) -> _Trial:
        return _Trial(tree, x, *Bounds(tree, with_slope=False).plain(x, x))

    @property
    def noise(self) -> Array:
        return np.where(self.low == self.high, 0.0, self.high - self.low)

    @property
    def lost(self) -> Array:
        size = np.minimum(np.abs(self.low), np.abs(self.high))
        return np.asarray(
            (self.noise > 1e-9 * (1 + np.minimum(size, 1e308))) & (self.high > -1e300)
        )


def _runs(marked: Array) -> list[tuple[int, int]]:
    """The first and last index of each stretch of true values."""
    changes = np.flatnonzero(np.diff(marked, prepend=False, append=False))
    return [(int(a), int(b) - 1) for a, b in zip(changes[::2], changes[1::2], strict=True)]


def _patched(
    trees: Signed, suited: Callable[[Near], Signed], trial: _Trial, within: Range
) -> tuple[Signed, _Trial]:
    """The trees, with the form that suits each stretch of lost points wherever that wins digits."""
    x, untried = trial.x, np.ones(len(trial.x), dtype=bool)
    for _ in range(_MOST_PATCHES):
        if not (runs := _runs(trial.lost & untried)):
            break
        first, last = max(runs, key=lambda run: run[1] - run[0])
        untried[first : last + 1] = False
        near = Near(point := float(x[(first + last) // 2]))
        try:
            negative, form = suited(near)
        except InputError:  # a constant of that form is out of range, though the formula's are not
            continue
        if form == trees[1] or sum(1 for _ in walk(form)) > _MOST_NODES:
            continue
        valid = _stretch(near.condition, point, x, within)
        run = _between(x, first - 1, last + 1)
        for there in (valid, al.both(run, valid)):
            patched = _Trial.of(al.where(there, form, trees[1]), x)
            if (trial.lost & ~patched.lost).any() and not (patched.lost & ~trial.lost).any():
                trees, trial = (al.where(there, negative, trees[0]), patched.tree), patched
                untried[first : last + 1] = True
                break
    return trees, trial


def _stretch(condition: Node, point: float, x: Array, within: Range) -> Node:
    """A range around `point` on which bounds show that the condition holds, as a simpler one."""
    ends, marks = (
        np.clip(within, -np.finfo(float).max, np.finfo(float).max),
        np.array([*breaks(condition), *within]),
    )
    beside = [marks + side * (1e-12 * np.abs(marks) + 1e-305) for side in (1, -1)]
    cuts = np.concatenate([x, ends, *beside])
    cuts = np.unique(cuts[(cuts >= ends[0]) & (cuts <= ends[1])])
    holds = Bounds(condition, with_slope=False).plain(cuts[:-1], cuts[1:])[0] > 0
    for first, last in _runs(holds):
        if cuts[first] <= point <= cuts[last + 1]:
            return _between(cuts, first or -1, last + 1 + (last + 1 == len(holds)))
    return ZERO


def _between(x: Array, first: int, last: int) -> Node:
    """The condition of lying between two of the points. An index past either end sets no limit."""
    above = al.poly(-Fraction(x[first]), Fraction(1)) if first >= 0 else ONE
    below = al.poly(Fraction(x[last]), Fraction(-1)) if last < len(x) else ONE
    return al.both(al.step(above, closed=True), al.step(below, closed=True))


def _matters(before: _Trial, after: _Trial) -> bool:
    """Whether the digits that were lost would change the area, the mean or the variance."""
    x, known = before.x, ~after.lost & np.isfinite(after.low)
    if known.sum() < 2:
        return True
    x, truth, noise = x[known], after.low[known], before.noise[known]
    log_width, log_size = np.log(np.gradient(x)), np.log(np.abs(x) + 1e-300)
    high = before.high[known]
    seen = np.where(high > truth.max(), high, np.fmax(Values(before.tree)(x), -np.inf))
    error = np.where(noise < 1, truth + np.log(noise), np.maximum(truth, seen))
    error[~before.lost[known] | (high == np.inf)] = -np.inf
    # The survey extends a power law, far out or near zero, before rounding spoils it.
    rises = np.diff([Values(after.tree)(x * factor) for factor in (1, 3, 9)], axis=0)
    is_power_law = (np.abs(rises[1] - rises[0]) < 1e-3) & (np.abs(rises[0]) < 200)
    error[is_power_law & (np.abs(log_size) > 7)] = -np.inf
    for order in range(3):
        weight, outermost = log_width + order * log_size, np.argmax(log_size)
        mass = truth + weight
        diverges = log_size[outermost] > 600 and mass[outermost] > mass.max() - 5
        if not diverges and log_sum(error + weight) > log_sum(mass) + np.log(_MATTERS):
            return True
    return False


def _refuse_if_only_rounding(before: _Trial, after: _Trial, discrete: bool) -> None:
    """Raise if rounding hides whether f is zero, over a range that may hold much of the mass."""
    x, unknown = before.x, after.lost & (after.low == -np.inf)
    hidden = x[before.lost & (before.low == -np.inf)]
    on_jumps = discrete and has_floor(before.tree)
    if on_jumps or len(hidden) < min(len(x), 8):
        return
    if np.any(after.low > -np.inf):
        log_width = np.log(np.gradient(x))
        area, most = log_sum(after.low + log_width), after.high + log_width
        runs = [(a, b) for a, b in _runs(unknown) if b - a > 2 and not discrete]
        # Far beyond the range's own scale, the survey's verdict on the tail says more.
        runs = [(a, b) for a, b in runs if min(abs(x[[a, b]])) < 1e4 * max(1, np.abs(x).min())]
        if spoilt := [x[a] for a, b in runs if most[a : b + 1].min() > area - 7]:
            raise InputError(_CANCELS.format(f" near {show(min(spoilt, key=abs), 3)}"))
        return
    tried = hidden[np.argsort(np.abs(np.log(np.abs(hidden))))[:24]]
    if np.any(Bounds(before.tree, balls(), with_slope=False).plain(tried, tried)[0] > -np.inf):
        raise InputError(_CANCELS.format(""))
    raise InputError(
        "The formula is zero but for rounding: its terms cancel at every point tried, so it is "
        "not a density. Check its signs and constants."
    )


def _without_zero_over_zero(difference: Node, tree: Node) -> Node:
    """Near zero, log sin x is log x and a series, so that it cancels against another log x."""
    candidates = [node for node in walk(difference) if node.op in ("log", "logsub")]
    log_x = Node("log", (al.X,))
    if len(candidates) < 2:
        return tree
    roots = {node: root for node in candidates if (root := root_at_zero(node))}
    if not roots or len(roots) + (log_x in candidates) < 2:
        return tree

    def change(node: Node) -> Node:
        if (root := roots.get(node)) is None:
            return al.rebuilt(node)
        return al.combine(
            [
                (1, logs.log_abs(al.num(root.lead))),
                (root.order, log_x),
                (1, Node("log", (root.rest,))),
            ]
        )

    near = al.near_zero(min(root.reach for root in roots.values()))
    return al.where(near, logs.log_ratio(rewrite(difference, change), ZERO), tree)
