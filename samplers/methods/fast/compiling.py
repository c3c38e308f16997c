"""Numba's compiler, with a cache on disk that is used only while it is sound."""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Generic, ParamSpec, TypeVar

import numba

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

if numba.config.DISABLE_JIT:
    raise ImportError("Interpreted, the loops would be far slower than NumPy.")


class Compiled(Generic[Arguments, Result]):
    """A decorator. Numba runs whatever machine code its cache holds, so ours carries a digest."""

    def __init__(self, function: Callable[Arguments, Result]) -> None:
        self._uncached = self._loop = numba.njit(function, nogil=True)
        self._name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        self._lock, self._sealed = threading.Lock(), 0
        with suppress(RuntimeError, OSError):  # no folder is writable
            cached = numba.njit(function, nogil=True, cache=True)
            self._seal = Path(cached.stats.cache_path, f"{self._name}.digest")
            if not (self._seal.exists() and self._seal.read_bytes() == self._digest()):
                for path in self._files():
                    path.unlink()
            self._loop = cached

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        if self._loop is not self._uncached:
            # A full disk, or another process, can fail the cache in any way before the loop starts.
            with suppress(Exception):
                result: Result = self._loop(*args, **kwargs)
                if len(self._loop.overloads) != self._sealed:
                    self._reseal()
                return result
            self._loop = self._uncached
        result = self._uncached(*args, **kwargs)
        return result

    def loaded(
        self, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Callable[Arguments, Result]:
        """The machine code for arguments of just these types, which it does not check again."""
        self(*args, **kwargs)
        loop: Callable[Arguments, Result] = self._loop.get_overload(tuple(map(numba.typeof, args)))
        return loop

    def _files(self) -> list[Path]:
        return sorted(self._seal.parent.glob(f"{self._name}-*.nb[ic]"))

    def _digest(self) -> bytes:
        return hashlib.blake2b(b"".join(path.read_bytes() for path in self._files())).digest()

    def _reseal(self) -> None:
        with self._lock, suppress(OSError):
            self._sealed = len(self._loop.overloads)
            if self._loop.stats.cache_misses:
                self._seal.write_bytes(self._digest())
