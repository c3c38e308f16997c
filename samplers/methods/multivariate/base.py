"""What the samplers of vectors share."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from samplers.cancel import checkpoint
from samplers.distributions.base import Distribution
from samplers.errors import InputError
from samplers.methods.base import Sampler, Trace
from samplers.numbers import Array, show

_BLOCK_NUMBERS = 2**16


@dataclass(frozen=True, eq=False)
class VectorTrace(Trace):
    uniforms: Array


V = TypeVar("V", bound=VectorTrace, covariant=True)


def checked_array(values: ArrayLike, name: str, dimensions: int = 1) -> Array:
    wanted = "a list of numbers" if dimensions == 1 else "a square table of numbers"
    try:
        if np.iscomplexobj(values):
            raise TypeError
        array = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be {wanted}, not {values!r:.60}.") from None
    if array.ndim != dimensions or not array.size:
        raise InputError(f"{name} must be {wanted}, not {values!r:.60}.")
    require(np.isfinite(array), array, name, "a finite number")
    return array


def require(holds: Array, values: Array, name: str, wanted: str) -> None:
    if not holds.all():
        place = np.argwhere(~holds)[0].tolist()
        raise InputError(f"{name}{place} must be {wanted}, not {show(values[tuple(place)])}.")


class VectorSampler(Sampler[V]):
    """Each draw is a row. Every attempt is accepted, and there is no `target` on the line."""

    _dtype: type = float

    def __repr__(self) -> str:
        return f"<{type(self).__name__} in {self._dimension} dimensions>"

    @property
    def _dimension(self) -> int:
        return self._shape[0]

    def _marginal(self, index: int) -> Distribution | None:
        """The distribution of one coordinate, unless that is a constant."""
        raise NotImplementedError

    def _moments(self) -> tuple[Array, Array]:
        """The exact mean and covariance."""
        raise NotImplementedError

    def _cost(self, trace: VectorTrace) -> tuple[float, float]:
        return float(trace.uniforms.sum()), 0

    def _traces(self, n: int, rng: np.random.Generator) -> Iterator[V]:
        rows = max(_BLOCK_NUMBERS // self._dimension, 1)
        for start in range(0, max(n, 1), rows):
            checkpoint()
            yield self._attempts(min(rows, n - start), rng)

    def _draws(self, n: int, rng: np.random.Generator) -> Iterator[Array]:
        return (block.x for block in self._traces(n, rng))


class Marginal(Sampler[VectorTrace]):
    """One coordinate of a vector sampler's draws."""

    def __init__(self, whole: VectorSampler[VectorTrace], index: int) -> None:
        if (target := whole._marginal(index)) is None:
            raise InputError(f"Coordinate {index + 1} is a constant, so it has no distribution.")
        self.target, self._whole, self._index = target, whole, index

    def _attempts(self, count: int, rng: np.random.Generator) -> VectorTrace:
        made = self._whole._attempts(count, rng)
        return VectorTrace(made.x[:, self._index].copy(), made.accepted, made.uniforms)

    def _cost(self, trace: VectorTrace) -> tuple[float, float]:
        return self._whole._cost(trace)
