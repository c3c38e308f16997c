"""A ziggurat taken apart: each layer's place and shares, and how the construction responds."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from samplers.cancel import checkpoint
from samplers.methods.ziggurat.layers import Half, Stack
from samplers.methods.ziggurat.sampler import Ziggurat
from samplers.methods.ziggurat.tails import tail_of
from samplers.numbers import Array, quiet

_LAYER_COUNTS = (2, 3, 4, 6, 8, 12, 16, 32, 64, 128, 256, 1024)


def has_two_shapes(sampler: Ziggurat) -> bool:
    return len(sampler._halves) == 2 and not sampler._symmetric


def rows_of(sampler: Ziggurat, attempts: Any) -> Array:
    """Each attempt's row in the `Anatomy`, where mirror images share one."""
    return attempts.layer + sampler.layers * (
        has_two_shapes(sampler) & (attempts.x < sampler._mode)
    )


@dataclass(frozen=True)
class Anatomy:
    """A row for each layer, from the base up; a second shape follows the first.

    Edges are distances from the mode. Heights and areas are in units of exp(`log_unit`).
    """

    mode: float
    log_unit: float
    side: Array
    inner: Array
    outer: Array
    bottom: Array
    top: Array
    area: Array
    shares: Array
    """Of each layer: core, wedge under f, waste above f, and tail; the paths, in their order."""
    chance: Array

    @property
    def unit(self) -> float:
        return math.exp(self.log_unit) if abs(self.log_unit) < 700 else math.nan

    @property
    def path_chances(self) -> Array:
        return self.chance @ self.shares


@quiet
def of(sampler: Ziggurat) -> Anatomy:
    shapes = list(zip(sampler._halves, sampler._stacks, strict=True))[: 1 + has_two_shapes(sampler)]
    peak = max(half.log_peak for half, _ in shapes)
    log_unit = 0.0 if abs(peak) < 12 else math.log(10) * math.floor(peak / math.log(10))
    columns = [_half(half, stack, math.exp(half.log_peak - log_unit)) for half, stack in shapes]
    side, inner, outer, bottom, top, area, shares = map(np.concatenate, zip(*columns, strict=True))
    return Anatomy(
        sampler._mode, log_unit, side, inner, outer, bottom, top, area, shares, area / area.sum()
    )


def _half(half: Half, stack: Stack, scale: float) -> tuple[Array, ...]:
    outer, bottom, top = stack.edges, stack.heights[:-1], stack.heights[1:]
    inner = np.where(top < 1, np.append(outer[1:], 0.0), 0.0)
    core, beyond = inner / outer, half.tails(np.stack([inner, outer]).ravel()).reshape(2, -1)
    wedge = np.clip((beyond[0] - beyond[1] - bottom * (outer - inner)) / stack.area, 0, 1 - core)
    shares = np.column_stack([core, wedge, 1 - core - wedge, np.zeros_like(core)])
    shares[0, 1:] = 0, 0, 1 - core[0]
    area = np.full(len(outer), stack.area * scale)
    return np.full(len(outer), half.side), inner, outer, bottom * scale, top * scale, area, shares


def against_layers(sampler: Ziggurat) -> tuple[Array, Array, Array]:
    """Numbers of layers, with the acceptance and the share that takes the fast path."""
    chances = np.array([of(sampler._with_layers(count)).path_chances for count in _LAYER_COUNTS])
    return np.array(_LAYER_COUNTS), 1 - chances[:, 2], chances[:, 0]


def r_range(sampler: Ziggurat) -> tuple[float, float]:
    """Base edges worth trying: those whose layers have from half to twice the right area."""
    half, stack = sampler._halves[0], sampler._stacks[0]
    r = stack.r * np.geomspace(0.3, 4, 200)
    r = r[r < half.length] if stack.r < half.length else np.linspace(0.3, 1, 50) * half.length
    areas = (r * half.height(r) + half.tails(r)) / stack.area
    fair = r[(areas > 0.5) & (areas < 1.8)]
    return (float(fair[0]), float(fair[-1])) if len(fair) > 1 else (float(r[0]), float(r[-1]))


def residuals(sampler: Ziggurat) -> tuple[Array, Array]:
    """The residual against r, as a share of the peak's height."""
    r, values = np.linspace(*r_range(sampler), 120), []
    for edge in r:
        checkpoint()
        values.append(sampler._halves[0].stack_at(edge, sampler.layers, precise=False).residual)
    return r, np.array(values)


def bisections(sampler: Ziggurat, start: float) -> list[float]:
    """The guesses that bisection makes from `start`, ending on the solved r."""
    low, high = r_range(sampler)
    guesses = [start]
    for _ in range(11):
        short = sampler._halves[0].stack_at(guesses[-1], sampler.layers, precise=False).residual > 0
        low, high = (low, guesses[-1]) if short else (guesses[-1], high)
        guesses.append((low + high) / 2)
    return [*guesses[1:], sampler.r]


def tail_r_range(sampler: Ziggurat) -> tuple[float, float]:
    return sampler.r / 10, min(sampler.r * 2, sampler._halves[0].length * 0.999)


def tail_acceptances(sampler: Ziggurat) -> tuple[Array, Array]:
    r = np.geomspace(*tail_r_range(sampler), 24)
    return r, np.array([tail_of(sampler._halves[0], edge).acceptance for edge in r])
