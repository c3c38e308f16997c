"""Rejection in d dimensions, for two targets whose acceptance is known for every d.

An attempt draws all thirty coordinates, and is judged in each dimension by its first d of them.
Both tests only get harder as d grows, so one number, `depth`, records all those verdicts.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.reading.sources import build
from samplers.methods.base import Sampler, Trace
from samplers.numbers import Array

MOST_DIMENSIONS = 30


@dataclass(frozen=True, eq=False)
class DepthTrace(Trace):
    """`x` is the first coordinate."""

    y: Array
    """The second coordinate, which plays no part in one dimension."""
    square: Array
    """The squared length of the first d coordinates."""
    limit: Array
    """The largest squared length that is accepted."""
    depth: Array
    """The highest dimension in which the attempt is accepted."""


class InDimensions(Sampler[DepthTrace]):
    """`target` is the distribution of the first coordinate of an accepted point."""

    def __init__(self, d: int, first: Distribution) -> None:
        self.d, self.target = d, first

    @abstractmethod
    def log_acceptance_in(self, d: int) -> float: ...

    @abstractmethod
    def _proposals(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """A column for each point, and each one's limit."""

    @property
    def _log_acceptance(self) -> float:
        return self.log_acceptance_in(self.d)

    def _attempts(self, count: int, rng: np.random.Generator) -> DepthTrace:
        points, limit = self._proposals(count, rng)
        x, y = points[0].copy(), points[1].copy()
        squares, depth = np.square(points, out=points), np.zeros(count, dtype=np.int8)
        for index, row in enumerate(squares):
            row += squares[index - 1] if index else 0
            depth += row <= limit
        return DepthTrace(x, depth >= self.d, y, squares[self.d - 1].copy(), limit, depth)


class BallInCube(InDimensions):
    """The uniform distribution on the unit ball, from the cube around it."""

    def __init__(self, d: int) -> None:
        super().__init__(d, build(f"(1 - x^2)^({d - 1}/2), -1<x<1"))

    def log_acceptance_in(self, d: int) -> float:
        return d / 2 * math.log(math.pi / 4) - math.lgamma(d / 2 + 1)

    def _proposals(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        return rng.uniform(-1, 1, (MOST_DIMENSIONS, count)), np.ones(count)

    def _cost(self, trace: Trace) -> tuple[float, float]:
        return self.d * len(trace), len(trace)


class NormalUnderNormal(InDimensions):
    """A standard normal under one with `sigma` > 1 times its spread, for which c = σᵈ."""

    def __init__(self, d: int, sigma: float) -> None:
        super().__init__(d, build("normal(0, 1)"))
        self.sigma = sigma

    def log_acceptance_in(self, d: int) -> float:
        return -d * math.log(self.sigma)

    def _proposals(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """u ≤ f/h = exp(−|x|²·(1 − 1/σ²)/2), solved for |x|²."""
        limit = -2 * np.log1p(-rng.random(count)) / (1 - self.sigma**-2)
        return rng.normal(0, self.sigma, (MOST_DIMENSIONS, count)), limit

    def _cost(self, trace: Trace) -> tuple[float, float]:
        return (self.d + 1) * len(trace), len(trace)
