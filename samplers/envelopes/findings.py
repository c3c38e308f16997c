"""What is found out about a target and a proposal, whatever c is: on the line or in the plane."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from samplers.numbers import Array, quiet

GAP = 4e-10
"""The width to which log c_min is enclosed."""
BALL_STEPS = 150_000
"""A proof's budget in boxes times operations, so that no verdict depends on the machine's speed."""


class Findings(ABC):
    axes: ClassVar[int]
    """How many times the proposal is used for one attempt."""
    log_c_min: float
    proved: bool
    gap: tuple[float, float] | None
    growth: object

    @property
    def works(self) -> bool:
        """Whether any c does."""
        return self.gap is None and self.growth is None

    @abstractmethod
    def log_area(self, log_c: float) -> float:
        """The log of the area, or the volume, under both f and c·g."""


def rounded_up(log_bound: float) -> float:
    """A proved bound, with room for the rounding of exp()."""
    return log_bound + (4e-16 * abs(log_bound) + 4e-16 * (log_bound != 0))


@quiet
def refuted(value: Array | float, ceiling: Array | float) -> Array:
    """Whether a log ratio in float64 is above its bound in balls, and so only rounding."""
    margin = 1e-6 + 1e-9 * np.minimum(np.abs(ceiling), 1e300)
    return np.asarray((value > ceiling + margin) & (value > -math.inf))
