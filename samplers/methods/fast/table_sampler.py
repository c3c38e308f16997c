"""Samplers that settle almost every draw with one look into a table.

A loop makes those draws and lists the rest, which are then settled together, attempt by attempt.
The loop is NumPy's or a compiled one, so no formula is ever compiled, and nothing needs a compiler.
"""

from __future__ import annotations

import itertools
import math
from abc import abstractmethod
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from samplers.methods.base import Sampler, Seed, Size, T, shape_of
from samplers.methods.fast import loading
from samplers.methods.fast.bits import Stream, key_from
from samplers.numbers import Array, quiet, whole_number

if TYPE_CHECKING:
    from samplers.methods.fast.compiling import Compiled

_NUMPY_CHUNK = 2**14
_WORTH_SHARPENING = 30_000
"""Settling this many draws takes about as long as making tables that leave far fewer to settle."""
_SETTLING = 500
"""A call to settle draws costs about as much as this many of them, whatever its size."""

Loop: TypeAlias = Callable[[int, int, Array, Array], tuple[int, int]]
"""Given a key and the first position, it fills an array of draws and lists those that it leaves
undecided, until that list is full. It returns how many it went through, and how many it listed."""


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
    _compiled: Loop | None = None
    _settled = 0

    @abstractmethod
    def _look_up(self, stream: Stream, positions: Array) -> tuple[Array, Array]:
        """Each position's first attempt as the table gives it, and whether that takes more."""

    @abstractmethod
    def _compile(self, sharp: bool) -> Loop:
        """A `sharp` loop takes longer to set up, and leaves fewer draws undecided."""

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_compiled": None, "_settled": 0}

    def sample(self, n: Size, rng: Seed = None, *, workers: int = 1) -> Array:
        """Exactly `n` draws, or an array of the shape `n`: float64, or int64 for integers.

        `rng` is a seed or a `numpy.random.Generator`. The draws are the same for any number of
        threads, `workers`.
        """
        if self._compiled and type(n) is int and 0 <= n <= _NUMPY_CHUNK and workers == 1:
            # A few draws take less time than the checks below, which these arguments would pass.
            out: Array = np.empty(n, self._dtype)
            key, undecided = key_from(rng), np.empty(n, np.int64)
            if count := self._compiled(key, 0, out, undecided)[1]:
                self._finish(key, 0, out, undecided[:count])
            return out
        shape, workers = shape_of(n), whole_number(workers, "workers", 1, 1024)
        n = self._count(math.prod(shape))
        key, out, loop = key_from(rng), self._empty(n), self._loop_for(n)
        if workers == 1 or n < workers * _NUMPY_CHUNK:
            self._fill(loop, key, 0, out)
        else:
            size = math.ceil(n / workers)
            with ThreadPoolExecutor(workers) as pool:
                starts = range(0, n, size)
                list(pool.map(lambda i: self._fill(loop, key, i, out[i : i + size]), starts))
        return out.reshape(shape)

    def _draws(self, n: int, rng: np.random.Generator) -> Iterator[Array]:
        key, loop, size = key_from(rng), self._loop_for(n), 2**20
        for start in range(0, n, size):
            part = self._empty(min(size, n - start))
            self._fill(loop, key, start, part)
            yield part

    def _floats(self, rng: np.random.Generator, count: int) -> Array:
        """Draws for another method to use as proposals."""
        positions = np.arange(count, dtype=np.uint64)
        return self._settle(Stream.seeded_by(rng), positions).astype(float, copy=False)

    def _loop_for(self, n: int) -> Loop:
        if not self._compiled and loading.worth_compiling(n):
            self._compiled = self._compile(sharp=self._settled + n // 1000 >= _WORTH_SHARPENING)
        return self._compiled or self._numpy_loop

    def _bound(self, kernel: Compiled[..., tuple[int, int]], *tables: object) -> Loop:
        nothing = np.uint64(0), 0, self._empty(0), np.empty(0, dtype=np.int64)
        return partial(kernel.loaded(*tables, *nothing), *tables)

    @quiet
    def _numpy_loop(self, key: int, start: int, out: Array, undecided: Array) -> tuple[int, int]:
        stream, count = Stream(key).branch(0), 0
        for first in range(0, len(out), _NUMPY_CHUNK):
            block = out[first : first + _NUMPY_CHUNK]
            if count + len(block) > len(undecided):
                return first, count
            positions = np.arange(start + first, start + first + len(block), dtype=np.uint64)
            block[:], missed = self._look_up(stream, positions)
            rows = missed.nonzero()[0]
            undecided[count : count + len(rows)] = first + rows
            count += len(rows)
        return len(out), count

    def _fill(self, loop: Loop, key: int, start: int, out: Array) -> None:
        undecided = np.empty(min(len(out), 2 * _NUMPY_CHUNK), dtype=np.int64)
        while len(out):
            done, count = loop(key, start, out[: 2**24], undecided)
            if count:
                self._finish(key, start, out, undecided[:count])
            start, out = start + done, out[done:]

    def _finish(self, key: int, start: int, out: Array, rows: Array) -> None:
        out[rows] = self._settle(Stream(key), (rows + start).view(np.uint64))
        before, self._settled = self._settled, self._settled + _SETTLING + len(rows)
        if self._compiled and before < _WORTH_SHARPENING <= self._settled:
            self._compiled = self._compile(sharp=True)
