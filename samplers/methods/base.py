"""What all samplers share: `sample`, `trace`, and the checks on their arguments."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar

import numpy as np

from samplers.distributions.base import Distribution
from samplers.errors import InputError
from samplers.numbers import Array, Parallel, show_log, whole_number

Seed: TypeAlias = (
    "int | np.integer | Sequence[int] | Array"
    " | np.random.SeedSequence | np.random.BitGenerator | np.random.Generator | None"
)

Size: TypeAlias = "int | Sequence[int]"

MOST_ATTEMPTS = 1e10


@dataclass(frozen=True, eq=False)
class Trace(Parallel):
    """Every attempt behind some draws, as arrays with one row each. Methods add columns.

    Attributes
    ----------
    x : ndarray
        The value that each attempt proposed.
    accepted : ndarray of bool
        Whether it became a draw.

    Examples
    --------
    >>> import samplers
    >>> t = samplers.Rejection("6x(1-x), 0<x<1", "uniform(0, 1)").trace(100, rng=1)
    >>> len(t.x[t.accepted])
    100
    """

    x: Array
    accepted: Array

    def __init_subclass__(cls) -> None:
        cls.__repr__ = Trace.__repr__  # type: ignore[method-assign]  # or `dataclass` writes one

    def __repr__(self) -> str:
        columns = ", ".join(c.name for c in fields(self) if not c.name.startswith("_"))
        accepted = np.count_nonzero(self.accepted)
        return f"<Trace of {len(self):,} attempts, {accepted:,} accepted: columns {columns}>"

    def __len__(self) -> int:
        return len(self.accepted)


if TYPE_CHECKING:  # before Python 3.13, only a type checker knows of defaults
    import typing_extensions

    T = typing_extensions.TypeVar("T", bound=Trace, covariant=True, default=Trace)
else:
    T = TypeVar("T", bound=Trace, covariant=True)


def until_accepted(n: int, attempts_for: Callable[[int], T]) -> Iterator[T]:
    """Blocks of attempts at the draws still wanted, the last cut off at the n-th acceptance."""
    while (count := int(np.count_nonzero((block := attempts_for(n)).accepted))) < n:
        n -= count
        yield block
    yield block[: np.flatnonzero(block.accepted)[n - 1] + 1 if n else 0]


def generator(rng: Seed) -> np.random.Generator:
    if isinstance(rng, np.random.RandomState):  # as NumPy does itself, from 2.2 on
        return np.random.Generator(rng._bit_generator)
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        message = f"rng must be a whole number from 0 up or a NumPy Generator, not {rng!r}."
        raise InputError(message) from None


def shape_of(size: Size) -> tuple[int, ...]:
    """A number of draws or the shape of an array of them, as a shape."""
    lengths = size if isinstance(size, tuple | list) else [size]
    return tuple(whole_number(length, "The number of draws") for length in lengths)


class Sampler(ABC, Generic[T]):
    """A way of drawing from `target`, whose attempts are recorded in a trace of type `T`."""

    target: Distribution
    _shape: tuple[int, ...] = ()
    """The shape of one draw."""
    _caveat = ""
    """How the draws fall short of exact, if they do."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__} for {self.target._reading.text!r}{self._particulars()}>"

    def _particulars(self) -> str:
        """What follows the target in the `repr`."""
        return ""

    def sample(self, n: Size, rng: Seed = None) -> Array:
        """Exactly `n` draws, or an array of the shape `n`: float64, or int64 for integers.

        `rng` is a seed or a `numpy.random.Generator`.
        """
        shape = shape_of(n)
        n = self._count(math.prod(shape))
        return self._collect(n, self._draws(n, generator(rng))).reshape(shape + self._shape)

    def rvs(self, size: Size | None = None, random_state: Seed = None) -> Any:
        """`sample` in SciPy's spelling: one draw by itself, unless there is a `size`."""
        return self.sample(1, random_state)[0] if size is None else self.sample(size, random_state)

    def trace(self, n: int, rng: Seed = None) -> T:
        """Every attempt behind `sample(n, rng)`: `t.x[t.accepted]` is that sample."""
        n = self._count(n)
        try:
            parts = list(self._traces(n, generator(rng)))
            return type(parts[0])._join(parts)
        except MemoryError:
            raise InputError(f"The trace of {n:,} draws does not fit in memory.") from None

    @property
    def _log_acceptance(self) -> float:
        return 0.0

    @abstractmethod
    def _attempts(self, count: int, rng: np.random.Generator) -> T:
        """Exactly `count` independent attempts."""

    def _cost(self, trace: T) -> tuple[float, float]:  # type: ignore[misc]  # only its own traces
        """The uniforms and the evaluations of f that these attempts used.

        A draw from a proposal counts as one uniform, as it would take by inversion.
        """
        return 2 * len(trace), len(trace)

    def _traces(self, n: int, rng: np.random.Generator) -> Iterator[T]:
        def attempts_for(wanted: int) -> T:
            expected = (wanted + 3 * math.sqrt(wanted)) * math.exp(min(-self._log_acceptance, 30))
            return self._attempts(min(math.ceil(expected), 2**14), rng)

        return until_accepted(n, attempts_for)

    def _draws(self, n: int, rng: np.random.Generator) -> Iterator[Array]:
        """The sample in parts, for callers that stream it."""
        return (block.x.compress(block.accepted, axis=0) for block in self._traces(n, rng))

    def _count(self, n: float) -> int:
        n = whole_number(n, "The number of draws")
        log_attempts = math.log(n) - self._log_acceptance if n else 0.0
        if log_attempts > math.log(MOST_ATTEMPTS) + 1e-9:
            advice = "Ask for fewer draws."
            if self._log_acceptance < -3:
                advice = "Use a proposal closer to the target, or the auto method."
            raise InputError(
                f"{n:,} draw{'s' * (n != 1)} would take about {show_log(log_attempts, 2)} "
                f"attempts, and the limit is 1e10. {advice}"
            )
        return n

    @cached_property
    def _dtype(self) -> type:
        return np.int64 if self.target.discrete else float

    def _empty(self, n: int) -> Array:
        try:
            return np.empty((n, *self._shape), dtype=self._dtype)
        except MemoryError:
            raise InputError(f"{n:,} draws do not fit in memory. Draw them in parts.") from None

    def _collect(self, n: int, parts: Iterable[Array]) -> Array:
        result, filled = self._empty(n), 0
        for part in parts:
            result[filled : filled + len(part)] = part
            filled += len(part)
        return result

    def _as_values(self, x: Array) -> Array:
        return x.clip(-(2.0**62), 2.0**62).astype(np.int64) if self.target.discrete else x
