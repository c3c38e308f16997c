"""What the app may know of a distribution, beyond its public methods."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from samplers.distributions.base import Distribution, Reading
from samplers.distributions.reading.scipy_objects import FromScipy
from samplers.numbers import Array


def reading_of(density: Distribution) -> Reading:
    return density._reading


def variable_of(density: Distribution) -> str:
    """The letter that it was written in."""
    return density._curve.name


def log_height(density: Distribution, x: ArrayLike) -> Array:
    """The log of the formula as it was written, not normalised."""
    return density._curve(np.atleast_1d(np.asarray(x, dtype=float)))


def scipy_call(density: Distribution) -> str:
    """Such as "stats.gamma(2, scale=3)", if it was made from a frozen SciPy distribution."""
    return density._call if isinstance(density, FromScipy) else ""


def surveyed(density: Distribution) -> Distribution:
    """Do now the slow work that its first plot or CDF would do."""
    density._cumulative  # noqa: B018
    return density
