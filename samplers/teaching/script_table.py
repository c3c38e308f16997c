"""What a script that stands alone needs of a density: its formula, its draws, or a CDF table."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import partial
from textwrap import fill

import numpy as np

from samplers.bayes.model import DATUM, column
from samplers.bayes.terms import in_rows
from samplers.bayes.updating import Update
from samplers.distributions.base import Distribution
from samplers.distributions.families.named import Named
from samplers.distributions.tabulated import Tabulated
from samplers.errors import InputError
from samplers.formula.source import number, source
from samplers.formula.tree import Node, rewrite
from samplers.methods.ziggurat.tails import ExponentialTail, NormalTail, closed_tail
from samplers.numbers import Array, quiet
from samplers.teaching.ziggurat_layers import Layers

CELLS = 5000
"""Between each two knots."""
_LOST = 1e-10
_MOST_INTEGERS = 10**7


def log_density_code(density: Distribution, r: bool) -> tuple[list[tuple[str, str]], str]:
    """Assignments, and then log f as an expression of the array `x`, in R or with NumPy."""
    if isinstance(density, Tabulated):
        return _interpolation(density, r)
    if (tree := density._curve.tree) is None:
        raise InputError("A standalone script needs the density as a formula or a family.")
    return source(tree, r)


def _interpolation(density: Tabulated, r: bool) -> tuple[list[tuple[str, str]], str]:
    line = density._line
    if len(line.x) > CELLS:
        raise InputError(
            "The curve has too many points for a short script. Copy the samplers call."
        )
    lists = (", ".join(number(v, r) for v in part.tolist()) for part in (line.x, line.y))
    filled = (fill(each, 84, subsequent_indent=" " * 8, break_on_hyphens=False) for each in lists)
    across, up = (("[{}]", "c({})")[r].format(each) for each in filled)
    value = "np.log(np.interp(x, at, y))", 'log(approx(at, y, x, rule = 2, ties = "ordered")$y)'
    return [("at", across), ("y", up)], value[r]


def draw_code(density: Distribution, r: bool) -> str | None:
    """An expression for `n` draws, if the language has a generator for this family."""
    if not (isinstance(density, Named) and (code := density._family.draw_code)):
        return None
    return code[r].format(*(number(value, r) for value in density._values))


@dataclass(frozen=True)
class LikelihoodCode:
    """The log density of one row, in `theta`, the observation `x_i`, and columns `z1_i` and on."""

    assignments: list[tuple[str, str]]
    value: str
    columns: list[Array]
    """Of the different rows: the observations first, and then a column for each heading."""
    headings: list[str]
    counts: Array
    log_unit: float
    """By how much the sum over the rows exceeds the log L that the posterior was made with."""


@quiet
def likelihood_code(found: Update, r: bool) -> LikelihoodCode:
    """The sum is held against log L, which may have terms that no formula for a row shows."""
    tree, rows = found.likelihood.model.tree, found.likelihood.data
    theta = found.exact.ppf([0.1, 0.3, 0.5, 0.7, 0.9]).astype(float)
    sums = np.array([np.sum(rows.counts * in_rows(tree, rows, each)) for each in theta])
    gaps = sums - found.log_l(theta)
    if not np.ptp(gaps) < 1e-5:
        raise InputError(
            "This likelihood needs the chance of a range, which a short script cannot give. "
            "Copy the samplers call."
        )
    numbers = {DATUM: 0} | {column(name): k for k, name in enumerate(rows.known, 1)}
    numbered = rewrite(tree, lambda n: Node("datum", value=numbers[n]) if n in numbers else n)
    assignments, value = source(numbered, r)
    in_theta = partial(re.sub, r"\bx\b", "theta")
    return LikelihoodCode(
        [(name, in_theta(text)) for name, text in assignments],
        in_theta(value),
        [rows.x, *rows.known.values()],
        [*rows.known],
        rows.counts,
        float(np.median(gaps)),
    )


@dataclass(frozen=True)
class TailPart:
    """A ziggurat's target beyond r on one side, with its `sd` or `rate` if it has a shortcut."""

    side: int
    r: float
    target: Distribution
    sd: float | None
    rate: float | None


def tail_parts(layers: Layers) -> list[TailPart]:
    """Mirror images share one."""
    sampler, parts = layers.sampler, []
    for half, stack in zip(
        sampler._halves[: 2 - layers.is_symmetric], sampler._stacks, strict=False
    ):
        if half.tail(stack.r) > 1e-12 * stack.area:
            tail = closed_tail(half, stack.r)
            sd = tail.sd if isinstance(tail, NormalTail) else None
            rate = tail.rate if isinstance(tail, ExponentialTail) else None
            parts.append(TailPart(int(half.side), stack.r, half.beyond(stack.r), sd, rate))
    return parts


@dataclass(frozen=True)
class Tabulation:
    knots: Array
    """For a discrete density, just the first and the last value."""
    error: float
    """The largest gap found between the table and the true CDF."""


@quiet
def tabulate(density: Distribution) -> Tabulation:
    """Knots at quantiles, so that the midpoint rule between them copes with poles and tails."""
    if density.discrete:
        ends = np.array([density.ppf(_LOST), density.isf(_LOST)])
        if not ends[1] - ends[0] < _MOST_INTEGERS:
            raise InputError("The density takes too many values for a short script to list.")
        return Tabulation(ends, 2 * _LOST)
    tails = np.geomspace(_LOST, 1e-2, 9)
    quantiles = [*density.ppf([*tails, *np.arange(1, 10) / 10]), *density.isf(tails)]
    breaks = [x for x in density._survey.landmarks[:20] if min(quantiles) < x < max(quantiles)]
    knots = np.unique([*quantiles, *breaks]).clip(-1e300, 1e300)
    rounded = np.unique([float(f"{x:.6g}") for x in knots]).clip(*density.support())
    found = min((Tabulation(k, _error(density, k)) for k in (rounded, knots)), key=_preference)
    if not found.error < 1e-4:
        raise InputError("The density is too rough for a short script to invert accurately.")
    return found


def _preference(table: Tabulation) -> float:
    return max(table.error, 1e-6)


def _error(density: Distribution, knots: Array) -> float:
    steps = np.arange(CELLS * (len(knots) - 1) + 1) / CELLS
    edges = np.interp(steps, np.arange(len(knots)), knots)
    logs = density._curve((edges[1:] + edges[:-1]) / 2) + np.log(np.diff(edges))
    areas = np.append(0, np.cumsum(np.exp(logs - logs.max(initial=-np.inf))))
    gap = np.abs(areas[::97] / areas[-1] - density.cdf(edges[::97])).max()
    return float(np.nan_to_num(gap, nan=1.0))
