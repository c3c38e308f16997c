"""Uniforms, and the draws that several recipes make from them: normal, gamma, binomial, Poisson.

Each function gives one draw for each row of its source of uniforms. Callers silence NumPy's
warnings, because infinities and underflow are ordinary values here.
"""

from __future__ import annotations

import copy
import math
from typing import NamedTuple

import numpy as np

from samplers.cancel import checkpoint
from samplers.numbers import Array

Floats = Array | float
"""One value for each row, or one for them all."""
LONGEST_PRODUCT = 30.0
"""The largest Poisson mean that is left to a product of uniforms."""


class Uniforms:
    """A call gives each row one more uniform from the open interval (0, 1).

    With `kept`, it counts the uniforms that each row has `used`, and keeps the `first` few.
    """

    def __init__(self, rng: np.random.Generator, count: int, kept: int = 0) -> None:
        self._rng, self._count, self._kept = rng, count, kept
        self._rows: Array | None = None
        self.used: Array = np.zeros(count if kept else 0, dtype=np.int64)
        self.first: Array = np.full((count, kept), np.nan)

    def __len__(self) -> int:
        return self._count

    def __call__(self) -> Array:
        u = self._rng.random(self._count)
        np.maximum(u, 2.0**-54, out=u)
        if self._kept:
            self._record(u)
        return u

    def among(self, rows: Array) -> Uniforms:
        """The same source, for some of its rows."""
        part = copy.copy(self)
        part._count = len(rows)
        if self._kept:
            part._rows = rows if self._rows is None else self._rows[rows]
        return part

    def _record(self, u: Array) -> None:
        rows = slice(None) if self._rows is None else self._rows
        used = self.used[rows]
        early = np.flatnonzero(used < self._kept)
        self.first[early if self._rows is None else self._rows[early], used[early]] = u[early]
        self.used[rows] = used + 1


def radius(u: Array) -> Array:
    """A standard normal pair's distance from the origin: half its square is exponential."""
    return np.sqrt(-2 * np.log(u))


def box_muller(u1: Array, u2: Array) -> tuple[Array, Array]:
    r, angle = radius(u1), 2 * np.pi * u2
    return r * np.cos(angle), r * np.sin(angle)


def polar(v1: Array, v2: Array) -> tuple[Array, Array]:
    """Box–Muller with s for u₁ and the point's own direction for the angle. NaN off the disc."""
    s = v1 * v1 + v2 * v2
    stretch = np.sqrt(-2 * np.log(s) / s)
    return v1 * stretch, v2 * stretch


def normal(u: Uniforms) -> Array:
    return radius(u()) * np.cos(2 * np.pi * u())


def cube(d: Floats, z: Array) -> Array:
    """Marsaglia and Tsang's v: d·v is very nearly a gamma of shape d + 1/3."""
    root = 1 + z / (3 * np.sqrt(d))
    return root * root * root


def cube_log_chance(d: Floats, z: Array) -> Array:
    """z²/2 + d(1 − v + ln v), the log of the chance of keeping d·v. NaN where v < 0.

    With v = (1 + w)³ this is 3d times the series of ln(1 + w) from its fourth term on. In that
    form nothing cancels, however large d is.
    """
    w = z / (3 * np.sqrt(d))
    square = w * w
    series = square * square * (w / 5 - 0.25 - square / 6)
    return d * (3 * np.where(square < 1e-6, series, np.log1p(w) - w + square * (0.5 - w / 3)))


def cube_acceptance(d: float) -> float:
    """Γ(d + 1/3)·e^d / (√(2π)·d^(d − 1/6)), by Stirling's series where that would cancel."""
    if d > 1e4:
        return math.exp(-1 / (36 * d))
    return math.exp(math.lgamma(d + 1 / 3) + d - (d - 1 / 6) * math.log(d)) / math.sqrt(math.tau)


def large_gamma(u: Uniforms, shape: Floats) -> Array:
    """For shapes of 1 or more. Over 95% of the attempts succeed, so the recursion is shallow."""
    d = np.broadcast_to(shape - 1 / 3, len(u))
    z = normal(u)
    result = d * cube(d, z)
    failed = np.flatnonzero(~(np.log(u()) < cube_log_chance(d, z)))
    if len(failed):
        result[failed] = large_gamma(u.among(failed), np.broadcast_to(shape, len(u))[failed])
    return result


class Gamma(NamedTuple):
    """The draw body·exp(log_shrink), kept in two parts because a small shape underflows."""

    body: Array
    log_shrink: Floats

    def value(self) -> Array:
        return self.body * np.exp(self.log_shrink)

    def over(self, other: Gamma) -> Array:
        return self.body / other.body * np.exp(self.log_shrink - other.log_shrink)


def gamma(u: Uniforms, shape: float) -> Gamma:
    """Below shape 1, a draw of shape + 1 is shrunk by u^(1/shape)."""
    if shape >= 1:
        return Gamma(large_gamma(u, shape), 0.0)
    return Gamma(large_gamma(u, shape + 1), np.log(u()) / shape)


def binomial(u: Uniforms, n: Floats, p: Floats, q: Floats) -> Array:
    """How many of n uniforms fall below p, in about log log n rounds. q is 1 − p.

    The i-th smallest of them is a beta, and given that, those on either side of it are uniform
    there. So one beta, with i near np, settles all the uniforms on the side away from p.
    """
    total = np.broadcast_to(n, len(u)).astype(float)
    flipped = np.broadcast_to(q < p, len(u))  # the smaller chance has the more digits
    chance, count = np.where(flipped, q, p), np.zeros(len(u))
    rows = np.flatnonzero((total > 0) & (chance > 0))
    left, chance = total[rows], chance[rows]
    while len(rows):
        checkpoint()
        i, some = np.clip(np.ceil(left * chance), 1, left), u.among(rows)
        low, high = large_gamma(some, i), large_gamma(some, left + 1 - i)
        cut = low / (low + high)
        below = cut < chance
        count[rows] += i * below
        left = np.where(below, left - i, i - 1)
        chance = np.where(below, (chance - cut) / (1 - cut), chance / cut)
        rows, chance, left = rows[left > 0], chance[left > 0], left[left > 0]
    return np.where(flipped, total - count, count)


def leap(u: Uniforms, mean: Floats) -> tuple[Array, Array]:
    """Most of a Poisson count at once, and the mean that is left, at most `LONGEST_PRODUCT`.

    The m-th event of a process of rate 1 comes after a gamma wait. If that overshoots the mean,
    the m − 1 events before it are uniform over the wait, so a binomial counts those in time.
    """
    left, count = np.broadcast_to(mean, len(u)).astype(float), np.zeros(len(u))
    while len(rows := np.flatnonzero(left > LONGEST_PRODUCT)):
        checkpoint()
        time, some = left[rows], u.among(rows)
        m = np.floor(time - 2 * np.sqrt(time))
        wait = large_gamma(some, m)
        late = np.flatnonzero(wait > time)
        share = time[late] / wait[late]
        m[late] = binomial(some.among(late), m[late] - 1, share, 1 - share)
        count[rows] += m
        left[rows] = np.maximum(time - wait, 0)
    return count, left


def product_count(u: Uniforms, mean: Floats) -> Array:
    """How many running products of uniforms stay above exp(−mean)."""
    count, rows = np.zeros(len(u)), np.arange(len(u))
    product = np.exp(mean) * u()
    while len(above := np.flatnonzero(product > 1)):
        rows = rows[above]
        count[rows] += 1
        product = product[above] * u.among(rows)()
    return count


def poisson(u: Uniforms, mean: Floats) -> Array:
    count, left = leap(u, mean)
    return count + product_count(u, left)
