"""Tilings of the line by half-open boxes [left, right), as pairs of arrays."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from samplers.numbers import Array, quiet

_POWERS = 2.0 ** np.array([0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128, 256, 512])
LADDER = np.unique([0.0, *_POWERS, *-_POWERS, *(1 / _POWERS), *(-1 / _POWERS)])
"""First cuts that suit any scale: dense near 1, sparse toward 0 and infinity."""


def after(x: Array, discrete: bool) -> Array:
    return x + 1 if discrete else np.nextafter(x, np.inf)


def before(x: Array, discrete: bool) -> Array:
    return x - 1 if discrete else np.nextafter(x, -np.inf)


def tile(low: float, high: float, cuts: Iterable[float], discrete: bool) -> tuple[Array, Array]:
    """Boxes over [low, high]. A discrete cut gets a box of its own."""
    points = np.asarray([*cuts], dtype=float)
    if discrete:
        points, high = np.concatenate([np.ceil(points), np.floor(points) + 1]), high + 1
    edges = np.unique([low, high, *points[(points > low) & (points < high)]]) + 0.0
    return edges[:-1], edges[1:]


def members(left: Array, right: Array, discrete: bool) -> tuple[Array, Array]:
    """The first and last point of each box. Continuous edges have no mass and are left out."""
    last = before(right, discrete)
    return (left if discrete else np.minimum(after(left, False), last)), last


@quiet
def between(left: Array, right: Array, fractions: Array, discrete: bool) -> Array:
    """Points inside each box, a row each; spaced geometrically if it spans many scales."""
    left, right = left[:, None], right[:, None]
    flipped = right <= 0
    near = np.maximum(np.where(flipped, -right, left), 0.5 if discrete else 5e-324)
    far = np.where(flipped, -left, right)
    share = np.where(flipped, 1 - fractions, fractions)
    geometric = np.exp(np.log(near) + share * (np.log(far) - np.log(near)))
    wide = (far > 4 * near) & (flipped | (left >= 0))
    even = left + fractions * (right - left)
    points = np.where(wide, np.where(flipped, -geometric, geometric), even)
    return np.clip(np.round(points) if discrete else points, left, right)


def split(left: Array, right: Array, ways: int, discrete: bool) -> tuple[Array, Array, Array]:
    """Each box in up to `ways` parts, with the index of each part's parent."""
    cuts = between(left, right, np.arange(1, ways) / ways, discrete)
    edges = np.column_stack([left, cuts, right])
    real = edges[:, :-1] < edges[:, 1:]
    return edges[:, :-1][real], edges[:, 1:][real], np.nonzero(real)[0]


def divisible(left: Array, right: Array, discrete: bool) -> Array:
    return after(left, discrete) < right


def largest(wanted: Array, priority: Array, most: int) -> Array:
    """The mask `wanted`, cut down to the `most` of highest priority."""
    index = np.flatnonzero(wanted)
    if len(index) <= most:
        return wanted
    mask = np.zeros_like(wanted)
    mask[index[np.argpartition(-priority[index], most)[:most]]] = True
    return mask
