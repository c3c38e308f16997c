"""Samplers that settle almost every draw with one look into a table.

A compiled loop makes those draws and lists the rest, which NumPy then settles. So no formula is
ever compiled, and small samples need no compiler at all.
"""

from __future__ import annotations

import importlib
import itertools
import math
from abc import abstractmethod
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from types import ModuleType
from typing import NamedTuple

import numpy as np

from samplers.methods.base import Sampler, Seed, T, generator
from samplers.methods.fast.bits import Stream
from samplers.numbers import Array, whole_number

_WORTH_LOADING = 10_000_000
"""Loading Numba takes longer than NumPy needs for this many draws, so it waits for as many."""
_BULK = 500_000
_NUMPY_CHUNK = 2**14
_asked_for = 0


class Progress(NamedTuple):
    """How many draws a compiled loop has been through, and how many of them it left undecided."""

    done: int
    undecided: int


class Rounds(Sampler[T]):
    """Each position in the sample is attempted, round after round, until it has a draw."""

    @abstractmethod
    def _attempt(self, stream: Stream, positions: Array) -> T:
        """One attempt for each position, from that position's words in `stream`."""

    def _rounds(self, stream: Stream, positions: Array) -> Iterator[tuple[Array, T]]:
        """Attempts for the rows still without a draw, until none is left."""
        rows = np.arange(len(positions))
        for round_number in itertools.count():
            attempts = self._attempt(stream.branch(round_number), positions)
            yield rows, attempts
            if attempts.accepted.all():
                return
            again = np.flatnonzero(~attempts.accepted)
            rows, positions = rows[again], positions[again]

    def _settle(self, stream: Stream, positions: Array) -> Array:
        rounds = self._rounds(stream, positions)
        result = next(rounds)[1].x
        for rows, attempts in rounds:
            result[rows] = attempts.x  # a rejected one is overwritten in the next round
        return result

    def _traces(self, n: int, rng: np.random.Generator) -> Iterator[T]:
        stream = Stream.seeded_by(rng)
        for start in range(0, max(n, 1), _NUMPY_CHUNK):
            positions = np.arange(start, min(start + _NUMPY_CHUNK, n), dtype=np.uint64)
            rows, parts = zip(*self._rounds(stream, positions), strict=True)
            yield type(parts[0])._join(parts)[np.argsort(np.concatenate(rows), kind="stable")]

    def _attempts(self, count: int, rng: np.random.Generator) -> T:
        return self._attempt(Stream.seeded_by(rng), np.arange(count, dtype=np.uint64))


class TableSampler(Rounds[T]):
    @abstractmethod
    def _compiled(self, stream: Stream, start: int, out: Array, undecided: Array) -> Progress:
        """Fill `out` where the table settles the draw; list the others, until the list is full."""

    def sample(self, n: int, rng: Seed = None, *, workers: int = 1) -> Array:
        """Exactly `n` draws: float64, or int64 for a discrete target.

        `rng` is a seed or a `numpy.random.Generator`. The draws are the same for any number of
        threads, `workers`.
        """
        n, workers = self._count(n), whole_number(workers, "workers", 1, 1024)
        stream, result, compiled = Stream.seeded_by(generator(rng)), self._empty(n), _compiles(n)
        if workers == 1 or n < workers * _NUMPY_CHUNK:
            self._fill(stream, 0, result, compiled)
            return result
        size = math.ceil(n / workers)

        def fill(start: int) -> None:
            self._fill(stream, start, result[start : start + size], compiled)

        with ThreadPoolExecutor(workers) as pool:
            list(pool.map(fill, range(0, n, size)))
        return result

    def _draws(self, n: int, rng: np.random.Generator) -> Iterator[Array]:
        stream, compiled = Stream.seeded_by(rng), _compiles(n)
        size = 2**20 if compiled else _NUMPY_CHUNK
        for start in range(0, n, size):
            part = self._empty(min(size, n - start))
            self._fill(stream, start, part, compiled)
            yield part

    def _floats(self, rng: np.random.Generator, count: int) -> Array:
        """Draws for another method to use as proposals."""
        positions = np.arange(count, dtype=np.uint64)
        return self._settle(Stream.seeded_by(rng), positions).astype(float, copy=False)

    def _fill(self, stream: Stream, start: int, out: Array, compiled: bool) -> None:
        room = np.empty(min(len(out), 2 * _NUMPY_CHUNK), dtype=np.int64)
        while len(out):
            if compiled:
                done, count = self._compiled(stream, start, out[: 2**24], room)
                if len(rows := room[:count]):
                    out[rows] = self._settle(stream, (rows + start).view(np.uint64))
            else:
                done = min(len(out), _NUMPY_CHUNK)
                out[:done] = self._settle(stream, np.arange(start, start + done, dtype=np.uint64))
            start, out = start + done, out[done:]


def _compiles(n: int) -> bool:
    """Small samples never set off the loading, so it cannot surprise an interactive caller."""
    global _asked_for
    _asked_for += n if n >= _BULK else 0
    return _asked_for >= _WORTH_LOADING and can_compile()


@cache
def can_compile() -> bool:
    """Without Numba, NumPy makes the same draws."""
    try:
        importlib.import_module("samplers.methods.fast.compiling")
    except Exception:  # a Numba that does not suit this NumPy or this system fails in many ways
        return False
    return True


@cache
def kernels() -> ModuleType:
    """The compiled loops, which load Numba."""
    return importlib.import_module("samplers.methods.fast.kernels")
