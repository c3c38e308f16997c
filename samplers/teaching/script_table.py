"""What a script that stands alone needs of a density: its formula, its draws, or a CDF table."""

from __future__ import annotations

from dataclasses import dataclass
from textwrap import fill

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.families.named import Named
from samplers.distributions.tabulated import Tabulated
from samplers.errors import InputError
from samplers.formula.source import number, source
from samplers.numbers import Array, quiet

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
