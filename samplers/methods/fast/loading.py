"""When to load the compiler: once NumPy has done about as much work as the loading takes.

So a program never spends much more than twice the least time that it could have. The draws are
the same before and after.
"""

from __future__ import annotations

import importlib
from functools import cache
from types import ModuleType

_WORTH_LOADING = 10_000_000
"""Work, counted in draws."""
_CALL = 1_500
"""Without a compiled loop, a call costs about as much as this many draws, whatever its size."""
_work_done = 0


def worth_compiling(n: int) -> bool:
    """Count a call for `n` draws, and say whether it may use a compiled loop."""
    global _work_done
    _work_done += n + _CALL
    return _work_done >= _WORTH_LOADING and can_compile()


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
