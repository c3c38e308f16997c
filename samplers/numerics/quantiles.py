"""Quantiles from tail areas, by Newton's method kept safe by a bracket."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from samplers.cancel import checkpoint
from samplers.numbers import Array, quiet
from samplers.numerics import boxes

_LARGEST = np.finfo(float).max


def halfway(low: Array, high: Array, discrete: bool = False) -> Array:
    middle = boxes.between(low, high, np.array([0.5]), discrete)[:, 0]
    return np.where((low < 0) & (high > 0), 0.0, middle)


@quiet
def continuous(
    log_tail: Callable[[Array], Array],
    log_pdf: Callable[[Array], Array],
    log_p: Array,
    bracket: tuple[Array, Array],
    upper: bool,
) -> Array:
    """Solve log_tail(x) = log_p. In logs, a tail that falls exponentially is a straight line."""
    low, high = (np.clip(end, -_LARGEST, _LARGEST) for end in bracket)
    x, active = halfway(low, high), np.arange(len(log_p))
    sign = -1 if upper else 1
    for attempt in range(200):
        checkpoint()
        here, tail = x[active], log_tail(x[active])
        excess = sign * (tail - log_p[active])
        high[active] = np.where(excess >= 0, here, high[active])
        low[active] = np.where(excess < 0, here, low[active])
        a, b, density = low[active], high[active], log_pdf(here)
        newton = here - excess * np.exp(tail - density)
        usable = (newton >= a) & (newton <= b) & (attempt < 6 or attempt % 2 == 0)
        close = np.abs(excess) < 1e-13 * (1 + np.abs(tail))
        # Where both logs are huge, their difference is rounding error and so is Newton's step.
        usable &= (reliable := np.abs(tail) < 1e9)
        arrived = (close | (newton == here)) & np.isfinite(density) & reliable
        collapsed = ~boxes.divisible(a, b, False)
        onward = np.where(usable, newton, np.where(arrived, here, halfway(a, b)))
        x[active] = np.where(collapsed & ~arrived, b, onward)
        active = active[~(arrived | collapsed)]
        if not len(active):
            break
    return np.where(np.abs(x) > _LARGEST / 2, x * np.inf, x)


@quiet
def discrete(
    log_tail: Callable[[Array], Array], log_p: Array, bracket: tuple[Array, Array], upper: bool
) -> Array:
    """The least integer whose CDF reaches p; a hair of slack keeps ppf(cdf(k)) at k."""
    low, high = (np.clip(end, -_LARGEST, _LARGEST) for end in (bracket[0] - 1, bracket[1]))
    # Beyond 2^53 the search ends at neighbouring floats.
    while len(active := np.flatnonzero(_next_integer(low) < high)):
        checkpoint()
        a, b = low[active], high[active]
        middle = np.clip(halfway(a, b, True), _next_integer(a), -_next_integer(-b))
        excess = log_tail(middle) - log_p[active]
        reached = (-excess if upper else excess) >= -1e-12
        high[active], low[active] = np.where(reached, middle, b), np.where(reached, a, middle)
    return np.where(np.abs(high) > _LARGEST / 2, high * np.inf, high + 0.0)


def _next_integer(k: Array) -> Array:
    return np.asarray(np.maximum(k + 1, np.nextafter(k, np.inf)))
