"""A ziggurat taken apart: each layer's place and shares, and how the construction responds."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from samplers.cancel import checkpoint
from samplers.methods.base import Sampler, Trace
from samplers.methods.ziggurat.layers import Half, Stack
from samplers.methods.ziggurat.sampler import Ziggurat, ZigguratTrace
from samplers.methods.ziggurat.tails import tail_of
from samplers.numbers import Array, quiet

_LAYER_COUNTS = (2, 3, 4, 6, 8, 12, 16, 32, 64, 128, 256, 1024)
_BISECTIONS = 11


def with_layers(sampler: Ziggurat, count: int) -> Ziggurat:
    """Quicker than a new one."""
    return sampler._with_layers(count)


@dataclass(frozen=True)
class Trial:
    """The layers that follow from one guess at r, from the base up. There may be too few."""

    r: float
    area: float
    edges: Array
    heights: Array
    """One more than the edges."""
    residual: float
    """The area that is left for the top layer, less the area that it should have."""

    @property
    def is_solved(self) -> bool:
        return abs(self.residual) < 1e-6 * self.area


class Guess(NamedTuple):
    """One step of bisection: the middle of a bracket that holds the right r."""

    r: float
    bracket: tuple[float, float]


class Layers:
    """A row for each layer, from the base up. Mirror images share one; a second shape follows.

    Edges are distances from the mode. Heights and areas are in units of exp(`log_unit`).
    """

    @quiet
    def __init__(self, sampler: Ziggurat) -> None:
        self.sampler, self.mode, self.is_symmetric = sampler, sampler._mode, sampler._symmetric
        halves = sampler._halves[: 1 if self.is_symmetric else 2]
        log_peak = max(half.log_peak for half in halves)
        self.log_unit = 0.0 if abs(log_peak) < 12 else math.log(10) * (log_peak // math.log(10))
        self.peak = math.exp(log_peak - self.log_unit)
        columns = [self._rows(*pair) for pair in zip(halves, sampler._stacks, strict=False)]
        self.side, self.inner, self.outer, self.bottom, self.top, self.area, self.shares = map(
            np.concatenate, zip(*columns, strict=True)
        )
        self.chance = self.area / self.area.sum()

    def _rows(self, half: Half, stack: Stack) -> tuple[Array, ...]:
        """The shares of a layer are its core, wedge under f, waste above f, and tail."""
        inner, outer, bottom, top = stack.cores, stack.edges, stack.heights[:-1], stack.heights[1:]
        core, beyond = inner / outer, half.tails(np.stack([inner, outer]).ravel()).reshape(2, -1)
        wedge = np.clip(
            (beyond[0] - beyond[1] - bottom * (outer - inner)) / stack.area, 0, 1 - core
        )
        shares = np.column_stack([core, wedge, 1 - core - wedge, np.zeros_like(core)])
        shares[0, 1:] = 0, 0, 1 - core[0]
        scale, each = math.exp(half.log_peak - self.log_unit), np.ones(len(outer))
        return (
            half.side * each,
            inner,
            outer,
            bottom * scale,
            top * scale,
            stack.area * scale * each,
            shares,
        )

    def __len__(self) -> int:
        return len(self.outer)

    @property
    def path_chances(self) -> Array:
        return self.chance @ self.shares

    @property
    def _half(self) -> Half:
        """The one that is built and tried: the right, if there is one."""
        return self.sampler._halves[0]

    @property
    def half_peak(self) -> float:
        return math.exp(self._half.log_peak - self.log_unit)

    @quiet
    def f(self, x: Array) -> Array:
        return np.exp(self.sampler.target._curve(x) - self.log_unit)

    def row_of(self, attempts: ZigguratTrace) -> Array:
        count = self.sampler.layers
        return attempts.layer + count * ((len(self) > count) & (attempts.x < self.mode))

    def trial(self, r: float) -> Trial:
        count, scale = self.sampler.layers, self.half_peak
        solved = r == self.sampler.r
        stack = self.sampler._stacks[0] if solved else self._half.stack_at(r, count, count <= 512)
        return Trial(
            r, stack.area * scale, stack.edges, stack.heights * scale, stack.residual * scale
        )

    def _residual(self, r: float) -> float:
        checkpoint()
        return self._half.stack_at(r, self.sampler.layers, precise=False).residual * self.half_peak

    def r_range(self) -> tuple[float, float]:
        """Base edges worth trying: those whose layers have from half to twice the right area."""
        half, stack = self._half, self.sampler._stacks[0]
        r = stack.r * np.geomspace(0.3, 4, 200)
        r = r[r < half.length] if stack.r < half.length else np.linspace(0.3, 1, 50) * half.length
        areas = (r * half.height(r) + half.tails(r)) / stack.area
        fair = r[(areas > 0.5) & (areas < 1.8)]
        return (float(fair[0]), float(fair[-1])) if len(fair) > 1 else (float(r[0]), float(r[-1]))

    def residuals(self) -> tuple[Array, Array]:
        r = np.linspace(*self.r_range(), 120)
        return r, np.array([self._residual(edge) for edge in r])

    def bisections(self, start: float) -> list[Guess]:
        """The guesses that bisection makes after `start`."""
        (low, high), r, guesses = self.r_range(), start, []
        for _ in range(_BISECTIONS):
            low, high = (low, r) if self._residual(r) > 0 else (r, high)
            guesses.append(Guess(r := (low + high) / 2, (low, high)))
        return guesses

    def tail_r_range(self) -> tuple[float, float]:
        return self.sampler.r / 10, min(self.sampler.r * 2, self._half.length * 0.999)

    def tail_acceptances(self) -> tuple[Array, Array]:
        r = np.geomspace(*self.tail_r_range(), 24)
        return r, np.array([tail_of(self._half, edge).acceptance for edge in r])


def against_layers(sampler: Ziggurat) -> tuple[Array, Array, Array]:
    """Numbers of layers, with the acceptance and the share that takes the fast path."""
    chances = np.array([Layers(with_layers(sampler, n)).path_chances for n in _LAYER_COUNTS])
    return np.array(_LAYER_COUNTS), 1 - chances[:, 2], chances[:, 0]


class TailSampler(Sampler[Trace]):
    """The tail beyond r on its own: values of x, with the conditional distribution as target."""

    def __init__(self, sampler: Ziggurat, r: float) -> None:
        half = sampler._halves[0]
        self._tail = tail_of(half, r)
        self.r, self.acceptance, self.description = r, self._tail.acceptance, self._tail.description
        self.target = half.beyond(r)

    def _attempts(self, count: int, rng: np.random.Generator) -> Trace:
        made, half = self._tail._attempts(count, rng), self._tail.half
        return Trace(half.mode + half.side * made.x, made.accepted)
