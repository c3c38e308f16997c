"""Random words that depend only on a key and a position: the SplitMix64 generator.

The word for draw number i needs no state from draw i − 1. So a compiled loop, a NumPy trace and
any number of threads all see the same words, and give the same draws.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from samplers.numbers import Array

Words = TypeVar("Words", np.uint64, Array)
GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


def mixed(z: Words) -> Words:
    """The output for the state `z`, written so that both NumPy and Numba can run it."""
    z = (z ^ (z >> np.uint64(30))) * _FIRST
    z = (z ^ (z >> np.uint64(27))) * _SECOND
    return z ^ (z >> np.uint64(31))


@dataclass(frozen=True)
class Stream:
    key: np.uint64

    @classmethod
    def seeded_by(cls, rng: np.random.Generator) -> Stream:
        return cls(rng.integers(2**64, dtype=np.uint64))

    def branch(self, label: int) -> Stream:
        """An unrelated stream, for another purpose or another try at the same positions."""
        with np.errstate(over="ignore"):
            return Stream(mixed(~self.key + GOLDEN * np.uint64(label + 1)))

    def words(self, positions: Array) -> Array:
        return np.asarray(mixed(self.key + GOLDEN * positions))

    def uniform(self, positions: Array) -> Array:
        """In the open interval (0, 1)."""
        return np.asarray(
            ((self.words(positions) >> np.uint64(12)).view(np.int64) + 0.5) * 2.0**-52
        )
