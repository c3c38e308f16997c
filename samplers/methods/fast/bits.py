"""Random words that depend only on a key and a position: the SplitMix64 generator.

The word for draw number i needs no state from draw i − 1. So a compiled loop, a NumPy trace and
any number of threads all see the same words, and give the same draws.
"""

from __future__ import annotations

import os
from typing import NamedTuple, TypeVar

import numpy as np

from samplers.methods.base import Seed, generator
from samplers.numbers import Array

Words = TypeVar("Words", np.uint64, Array)
GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_12, _27, _30, _31 = map(np.uint64, (12, 27, 30, 31))


def mixed(z: Words) -> Words:
    """The output for the state `z`, written so that both NumPy and Numba can run it."""
    z = z ^ (z >> _30)
    z *= _FIRST
    z ^= z >> _27
    z *= _SECOND
    z ^= z >> _31
    return z


def key_from(rng: Seed) -> int:
    """One word from `rng`: the one that `integers` gives, by a shorter way where there is one."""
    if type(rng) is not np.random.Generator:
        if rng is None:
            return int.from_bytes(os.urandom(8))
        rng = generator(rng)
    if type(source := rng.bit_generator) is np.random.PCG64:
        return source.random_raw()
    return int(rng.integers(2**64, dtype=np.uint64))


class Stream(NamedTuple):
    key: int

    @classmethod
    def seeded_by(cls, rng: np.random.Generator) -> Stream:
        return cls(key_from(rng))

    def branch(self, label: int) -> Stream:
        """An unrelated stream, for another purpose or another try at the same positions.

        Its key is `mixed` in Python's integers, which for one word are far quicker than NumPy's.
        """
        z = (~self.key + int(GOLDEN) * (label + 1)) % 2**64
        z = (z ^ z >> 30) * int(_FIRST) % 2**64
        z = (z ^ z >> 27) * int(_SECOND) % 2**64
        return Stream(z ^ z >> 31)

    def words(self, positions: Array) -> Array:
        return np.asarray(mixed(GOLDEN * positions + self.key))

    def uniform(self, positions: Array) -> Array:
        """In the open interval (0, 1)."""
        return np.asarray(((self.words(positions) >> _12).view(np.int64) + 0.5) * 2.0**-52)
