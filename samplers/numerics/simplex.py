"""Nelder and Mead's search, which needs no slopes and steps back from infinite values.

SciPy's takes the same steps but rounds them differently. That moves some best proposals, in the
seventh digit or even the third, and with them the draws for a seed.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from samplers.numbers import Array

_MOST_MOVES = 150


def descend(height: Callable[[Array], float], start: Array, step: float, within: float) -> Array:
    """A low point near `start`, once the simplex has shrunk from `step` to `within`."""

    def corner(point: Array) -> tuple[float, Array]:
        return height(point), point

    corners = [corner(p) for p in (start, *(start + step * np.eye(len(start))))]
    for _ in range(_MOST_MOVES):
        corners.sort(key=lambda pair: pair[0])
        *rest, worst = corners
        if max(np.abs(point - rest[0][1]).max() for _, point in corners) < within:
            break
        centre = sum(point for _, point in rest) / len(rest)
        away = centre - worst[1]
        trial = corner(centre + away)
        if trial[0] < rest[0][0]:
            trial = min(trial, corner(centre + 2 * away), key=lambda pair: pair[0])
        elif trial[0] >= rest[-1][0]:
            bar = min(trial[0], worst[0])
            trial = corner(centre + away * (0.5 if trial[0] < worst[0] else -0.5))
            if trial[0] >= bar:
                corners[1:] = [corner((point + rest[0][1]) / 2) for _, point in corners[1:]]
                continue
        corners[-1] = trial
    return min(corners, key=lambda pair: pair[0])[1]
