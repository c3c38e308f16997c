"""Areas and sums of exp(log f) over many boxes at once, in logs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from samplers.cancel import checkpoint
from samplers.numbers import Array, log_difference, log_sum, quiet
from samplers.numerics import boxes

LogFunction = Callable[[Array], Array]

ORDER = 12
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(ORDER)
_NODES, _LOG_WEIGHTS = (_NODES + 1) / 2, np.log(_WEIGHTS / 2)
_GENTLE = 2e-4
"""A sum may be an integral where log f moves less than this a step: the error is slope²/24."""


@quiet
def nodes(left: Array, right: Array, discrete: bool) -> tuple[Array, Array]:
    """A row of Gauss–Legendre points and log weights for each box; a few integers are listed."""
    width = (right - left)[:, None]
    x, weights = left[:, None] + width * _NODES, _LOG_WEIGHTS + np.log(width)
    if not discrete:
        return x, weights
    few, offsets = width <= ORDER, np.arange(ORDER)
    x = np.where(few, left[:, None] + offsets, x - 0.5)
    weights = np.where(few, np.where(offsets < width, 0.0, -np.inf), weights)
    return np.clip(x, left[:, None], np.maximum(left, right - 1)[:, None]), weights


@quiet
def _rule(log_f: LogFunction, left: Array, right: Array, discrete: bool) -> tuple[Array, Array]:
    """The log mass of each box, and whether the rule suits the box."""
    x, weights = nodes(left, right, discrete)
    logs = log_f(x)
    mass = log_sum(np.where(logs == np.inf, -np.inf, logs) + weights, axis=1)
    if not discrete:
        return mass, np.ones(len(left), dtype=bool)
    count = right - left
    return mass, (count <= ORDER) | ((np.ptp(logs, axis=1) < _GENTLE * count) & (count > 128))


def fixed(log_f: LogFunction, left: Array, right: Array, discrete: bool) -> Array:
    """For parts of pieces on which `adaptive` found the rule accurate."""
    parts = []
    for start in range(0, max(len(left), 1), 4096):
        checkpoint()
        chunk = slice(start, start + 4096)
        parts.append(_rule(log_f, left[chunk], right[chunk], discrete)[0])
    return np.concatenate(parts)


@dataclass(frozen=True)
class Pieces:
    left: Array
    right: Array
    log_mass: Array
    owner: Array
    """The index of the box that each piece came from."""
    rough: Array
    """Whether the budget ran out before the rule was accurate on each piece."""
    log_error: float


def joined(parts: Sequence[tuple[Array, Pieces]]) -> Pieces:
    """The pieces of several sets of boxes, each set given by its boxes' indices."""
    columns = [(p.left, p.right, p.log_mass, index[p.owner], p.rough) for index, p in parts]
    left, right, mass, owner, rough = map(np.concatenate, zip(*columns, strict=True))
    error = log_sum(np.array([p.log_error for _, p in parts]))
    return Pieces(left, right, mass, owner, rough, float(error))


def listed(log_f: LogFunction, left: Array, right: Array) -> Pieces:
    """Exact sums over boxes of at most `ORDER` integers."""
    mass, owner = fixed(log_f, left, right, discrete=True), np.arange(len(left))
    return Pieces(left, right, mass, owner, owner < 0, -np.inf)


def scattered(count: int) -> Array:
    """A fraction in each of `count` equal parts of (0, 1), in step with no stride or wave."""
    index = np.arange(count)
    return np.asarray((index + np.sqrt(index + 0.5) * 61.8034 % 1) / count)


@quiet
def sampled(log_f: LogFunction, left: Array, right: Array) -> Pieces:
    """Rough sums over boxes of integers, from a few of each; all of the result is in doubt."""
    width, owner = right - left, np.arange(len(left))
    k = left[:, None] + np.floor(width[:, None] * scattered(32))
    mass = log_sum(log_f(k), axis=1) + np.log(width / 32)
    return Pieces(left, right, mass, owner, owner >= 0, float(log_sum(mass)))


@quiet
def adaptive(
    log_f: LogFunction,
    left: Array,
    right: Array,
    discrete: bool,
    noise: float | Array = 0.0,
    each: bool = False,
    budget: int = 150_000,
) -> Pieces:
    """Halve boxes until halving changes nothing: next to the total, or to `each` box's own mass.

    `noise` is the rounding error of log f, and `budget` the most boxes that halving may make.
    """
    count, owner = len(left), np.arange(len(left))
    mass, suits = _rule(log_f, left, right, discrete)
    settled, noises = np.full(count, -np.inf), np.broadcast_to(noise, count)
    done: list[tuple[Array, ...]] = []
    log_error = -np.inf
    while len(left):
        checkpoint()
        middle = boxes.between(left, right, np.array([0.5]), discrete)[:, 0]
        first, second = (
            _rule(log_f, *ends, discrete) for ends in ((left, middle), (middle, right))
        )
        error = np.where(suits, log_difference(mass, np.logaddexp(first[0], second[0])), mass)
        scale = settled.copy()
        np.logaddexp.at(scale, owner, np.minimum(mass, np.logaddexp(first[0], second[0])))
        grain = 0.0 if discrete else 4 * np.spacing(np.abs(middle)) / (right - left)
        rounding = mass + np.log(1e-14 + noises[owner] + 2e-15 * np.abs(mass) + grain)
        negligible = (scale[owner] if each else log_sum(scale)) + np.log(1e-15)
        wanted = (error > np.fmax(rounding, negligible)) & (left < middle) & (middle < right)
        again = boxes.largest(wanted, error, max(budget // 8, 0) if len(done) < 120 else 0)
        budget -= 2 * int(again.sum())
        log_error = np.logaddexp(log_error, log_sum(error[wanted & ~again]))
        done.append(tuple(column[~again] for column in (left, right, mass, owner, wanted)))
        np.logaddexp.at(settled, owner[~again], mass[~again])
        left, right, mass, suits, owner = (
            np.concatenate([a[again], b[again]])
            for a, b in (
                (left, middle),
                (middle, right),
                *zip(first, second, strict=True),
                (owner, owner),
            )
        )
    left, right, mass, owner, rough = (np.concatenate(column) for column in zip(*done, strict=True))
    return Pieces(left, right, mass, owner, rough, float(log_error))
