"""Any sampler's attempts, a fixed number at a time, for a player to step through."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from samplers.methods.base import Sampler, Trace

Rows = TypeVar("Rows", bound=Trace)


def attempts_of(sampler: Sampler[Rows], count: int, rng: np.random.Generator) -> Rows:
    """Exactly `count` attempts, however many of them are accepted."""
    return sampler._attempts(count, rng)


def joined(parts: Sequence[Rows]) -> Rows:
    return parts[0] if len(parts) == 1 else type(parts[0])._join(parts)


def caveat_of(sampler: Sampler[Trace]) -> str:
    """How far its draws are from exact, if they are."""
    return sampler._caveat
