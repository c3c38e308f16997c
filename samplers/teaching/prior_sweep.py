"""How the posterior moves as one of the prior's parameters does."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from samplers.bayes.likelihood import Likelihood
from samplers.bayes.updating import update
from samplers.cancel import checkpoint
from samplers.diagnostics.estimates import exact_figures
from samplers.distributions.base import Knob
from samplers.distributions.reading.sources import build
from samplers.errors import InputError
from samplers.methods.posterior import prior_as_envelope
from samplers.numbers import Array, Range

POINTS = 33


@dataclass(frozen=True)
class Sweep:
    values: tuple[float, ...]
    """The parameter's values that gave a posterior, in rising order."""
    figures: tuple[dict[str, float], ...]
    refused: int

    def column(self, name: str) -> Array:
        return np.array([row[name] for row in self.figures])


def usual_range(knob: Knob) -> Range:
    value = knob.value
    if knob.kind == "positive":
        return value / 20, value * 20
    if knob.kind == "probability":
        return 0.01, 0.99
    reach = max(abs(value), 10 if knob.kind in ("count", "integer") else 3)
    return max(value - reach, 1) if knob.kind == "count" else value - reach, value + reach


def nudged(knob: Knob, way: int) -> float:
    """One small step up (1) or down (−1)."""
    if knob.kind == "positive":
        return float(f"{knob.value * 1.1**way:.3g}")
    if knob.kind == "probability":
        return min(max(round(knob.value + 0.02 * way, 6), 0.01), 0.99)
    return knob.value + way * (0.1 if knob.kind == "real" else 1)


def with_value(knob: Knob, value: float) -> str:
    return f"{knob.before}{value:.12g}{knob.after}"


def sweep(knob: Knob, span: Range, likelihood: Likelihood) -> Iterator[tuple[float, Sweep]]:
    """The share done and the results so far. The range is covered first, then filled in."""
    spaced = np.geomspace if knob.kind == "positive" and span[0] > 0 else np.linspace
    grid = spaced(*span, POINTS)
    grid = np.round(grid) if knob.kind in ("count", "integer") else grid
    order = sorted(range(POINTS), key=lambda index: -math.gcd(index, POINTS - 1))
    wanted = list(dict.fromkeys(grid[order].tolist()))
    rows: dict[float, dict[str, float]] = {}
    for done, value in enumerate(wanted, 1):
        checkpoint()
        if figures := _figures(with_value(knob, value), likelihood):
            rows[value] = figures
        values = tuple(sorted(rows))
        yield done / len(wanted), Sweep(values, tuple(rows[v] for v in values), done - len(rows))


def _figures(prior: str, likelihood: Likelihood) -> dict[str, float] | None:
    try:
        found = update(build(prior), likelihood)
        return exact_figures(found.exact, prior_as_envelope(found, thorough=False).acceptance)
    except InputError:
        return None
