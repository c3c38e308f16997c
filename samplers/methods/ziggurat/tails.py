"""Exact draws from the part of a half beyond r, each as a rejection method of its own."""

from __future__ import annotations

import math
from abc import abstractmethod

import numpy as np

from samplers.formula.constants import to_float
from samplers.methods.base import T, Trace
from samplers.methods.fast.bits import Stream
from samplers.methods.fast.table_sampler import Rounds
from samplers.methods.strips import Strips, StripsTrace
from samplers.methods.ziggurat.layers import Half
from samplers.numbers import Array


class Tail(Rounds[T]):
    """Attempts give distances from the mode."""

    description: str

    def __init__(self, half: Half, r: float) -> None:
        self.half, self.r, self.target = half, r, half.target

    @property
    @abstractmethod
    def acceptance(self) -> float: ...

    @abstractmethod
    def _costs(self, trace: T) -> Array:  # type: ignore[misc]  # only its own traces
        """A row of uniforms and a row of evaluations of f, with a column for each attempt."""

    def _cost(self, trace: T) -> tuple[float, float]:  # type: ignore[misc]
        uniforms, evaluations = self._costs(trace).sum(axis=1).tolist()
        return uniforms, evaluations

    def draw(self, stream: Stream, positions: Array) -> tuple[Array, Array]:
        """A distance for each position, and the costs of all the attempts behind it."""
        distances, costs = np.empty(len(positions)), np.zeros((2, len(positions)), dtype=int)
        for rows, attempts in self._rounds(stream, positions):
            distances[rows] = attempts.x
            costs[:, rows] += self._costs(attempts)
        return distances, costs


class ClosedTail(Tail):
    """A tail whose draw is a formula in one uniform."""

    normal_edge = 0.0
    """r in standard deviations, if it is a normal's."""

    @abstractmethod
    def distance(self, u: Array) -> Array: ...


class NormalTail(ClosedTail):
    description = "Marsaglia's method: x = −log(u₁)/r, y = −log u₂; accept r + x if 2y > x²."

    def __init__(self, half: Half, r: float, sd: float) -> None:
        super().__init__(half, r)
        self.sd, self.normal_edge = sd, r / sd

    @property
    def acceptance(self) -> float:
        from scipy.special import erfcx

        r = self.normal_edge
        return float(r * math.sqrt(math.pi / 2) * erfcx(r / math.sqrt(2)))

    def distance(self, u: Array) -> Array:
        return self.r + self.sd * (np.log(u) / -self.normal_edge)

    def _attempt(self, stream: Stream, positions: Array) -> Trace:
        u = stream.branch(0).uniform(positions)
        x, y = -np.log(u) / self.normal_edge, -np.log(stream.branch(1).uniform(positions))
        return Trace(self.distance(u), 2 * y > x * x)

    def _costs(self, trace: Trace) -> Array:
        return np.repeat([[2], [0]], len(trace), axis=1)


class ExponentialTail(ClosedTail):
    description = "An exponential has no memory: the tail is r plus a fresh exponential draw."
    acceptance = 1.0

    def __init__(self, half: Half, r: float, rate: float) -> None:
        super().__init__(half, r)
        self.rate = rate

    def distance(self, u: Array) -> Array:
        return self.r - np.log(u) / self.rate

    def _attempt(self, stream: Stream, positions: Array) -> Trace:
        return Trace(self.distance(stream.uniform(positions)), np.ones(len(positions), dtype=bool))

    def _costs(self, trace: Trace) -> Array:
        return np.repeat([[1], [0]], len(trace), axis=1)


class AnyTail(Tail[StripsTrace]):
    description = "Rejection under a step envelope that interval bounds build for this tail."

    def __init__(self, half: Half, r: float) -> None:
        super().__init__(half, r)
        self._strips = Strips(half.beyond(r), strips=500)

    @property
    def acceptance(self) -> float:
        return math.exp(self._strips._share_accepted)

    def _attempt(self, stream: Stream, positions: Array) -> StripsTrace:
        attempts = self._strips._attempt(stream, positions)
        return StripsTrace(np.abs(attempts.x - self.half.mode), attempts.accepted, attempts._part)

    def _costs(self, trace: StripsTrace) -> Array:
        return trace._costs()


def tail_of(half: Half, r: float) -> Tail:
    return closed_tail(half, r) or AnyTail(half, r)


def closed_tail(half: Half, r: float) -> ClosedTail | None:
    tree = half.target._curve.tree
    if tree is not None and tree.op == "poly" and math.isinf(half.length):
        _, linear, square = map(to_float, tree.value)
        if not square:
            return ExponentialTail(half, r, abs(linear))
        if math.isclose(half.mode, -linear / (2 * square), rel_tol=1e-15):
            return NormalTail(half, r, math.sqrt(-0.5 / square))
    return None
