"""Tilings of the line by half-open boxes [left, right), as pairs of arrays."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from samplers.numbers import Array, quiet

_POWERS = 2.0 ** np.array([0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128, 256, 512])
LADDER = np.unique([0.0, *_POWERS, *-_POWERS, *(1 / _POWERS), *(-1 / _POWERS)])
"""First cuts that suit any scale: dense near 1, sparse toward 0 and infinity."""
OFF_INTEGER = 0.3183
"""A distance from a whole number at which no formula is likely to jump."""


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


def first_and_last(left: Array, right: Array, discrete: bool) -> tuple[Array, Array]:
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
    points = left + fractions * (right - left)
    if (wide := (far > 4 * near) & (flipped | (left >= 0))).any():
        share = np.where(flipped, 1 - fractions, fractions)
        geometric = np.exp(np.log(near) + share * (np.log(far) - np.log(near)))
        points = np.where(wide, np.where(flipped, -geometric, geometric), points)
    return np.asarray(np.minimum(np.maximum(np.round(points) if discrete else points, left), right))


def points_in(left: Array, right: Array, fractions: Array, discrete: bool) -> Array:
    """The distinct points at those fractions of every box, in order."""
    return np.unique(between(*first_and_last(left, right, discrete), fractions, discrete))


def split(
    left: Array, right: Array, ways: int | Array, discrete: bool
) -> tuple[Array, Array, Array]:
    """Each box in up to `ways` parts, with the index of each part's parent."""
    counts: Array = np.zeros(len(left), dtype=int) + ways
    parent = np.repeat(np.arange(len(left)), counts)
    ends = np.cumsum(counts)
    fractions = (np.arange(len(parent)) - (ends - counts)[parent]) / counts[parent]
    starts = between(left[parent], right[parent], fractions[:, None], discrete)[:, 0]
    starts[ends - counts] = left
    stops = np.roll(starts, -1)
    stops[ends - 1] = right
    real = starts < stops
    return starts[real], stops[real], parent[real]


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
