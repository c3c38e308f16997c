"""The compiled fast paths. Importing this module loads Numba, so it is imported late.

Each loop repeats, word for word, the first lines of its method's `_attempt`; the conformance
test holds them to the same draws.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from samplers.methods import bits
from samplers.numbers import Array


def _compiled(function: Callable[..., int]) -> Any:
    try:
        return numba.njit(function, nogil=True, cache=True)
    except RuntimeError:  # no folder is writable, so there is nowhere to cache it
        return numba.njit(function, nogil=True)


_word = numba.njit(bits.word, inline="always")
_BLOCK = 512
"""Words are made a block at a time, in a loop of their own that the compiler can vectorise."""


@numba.njit(inline="always")
def _fraction(word: Any) -> Any:
    return (np.int64(word >> np.uint64(12)) + 0.5) * 2.0**-52


@_compiled
def strips(key: Any, start: int, table: Array, out: Array, undecided: Array) -> int:
    mask, count = np.uint64(len(table) - 1), 0
    shift = np.uint64(max(12, int(np.log2(len(table)))))
    unit, cells = 2.0 ** (int(shift) - 64), table.ravel()
    columns, uniforms = np.empty(_BLOCK, np.uint64), np.empty(_BLOCK)
    for first in range(0, len(out), _BLOCK):
        block = out[first : first + _BLOCK]
        for i in range(_BLOCK):
            word = _word(key, np.uint64(start + first + i))
            columns[i], uniforms[i] = (word & mask) * np.uint64(5), np.int64(word >> shift) * unit
        for i in range(len(block)):
            second = np.uint64(uniforms[i] >= cells[columns[i]])
            cell = columns[i] + second + second
            left = cells[cell + np.uint64(1)]
            offset = cells[cell + np.uint64(2)] * (uniforms[i] - np.int64(second))
            if left == left:  # NaN marks the entry that stands for the rest
                block[i] = left + (np.floor(offset) if isinstance(block[i], np.int64) else offset)
            else:
                undecided[count] = first + i
                count += 1
    return count


@numba.njit(inline="always")
def _row(word: Any, keys: tuple[Any, Any], position: Any, shape: tuple[Any, ...]) -> Any:
    layers, mask, second_half = shape
    if mask:
        return word & mask
    half = _fraction(_word(keys[1], position)) < second_half
    return np.uint64(int(_fraction(_word(keys[0], position)) * layers) + half * layers)


@numba.njit(inline="always")
def _across(word: Any) -> Any:
    return (np.int64(word >> np.uint64(13)) + 0.5) * 2.0**-51


@_compiled
def ziggurat(
    keys: Array,
    start: int,
    shape: tuple[Any, ...],
    mode: float,
    table: Array,
    stairs: Array,
    out: Array,
    undecided: Array,
) -> int:
    """`keys` has a row for each round: the keys for position, height, layer and half."""
    count, steps, cells = 0, stairs.shape[1] - 1, table.ravel()
    rows, uniforms, wedges = (
        np.empty(_BLOCK, np.uint64),
        np.empty(_BLOCK),
        np.empty(_BLOCK + 1, np.int64),
    )
    key, row_keys = keys[0, 0], (keys[0, 2], keys[0, 3])
    for first in range(0, len(out), _BLOCK):
        block, found = out[first : first + _BLOCK], np.uint64(0)
        for i in range(_BLOCK):
            position = np.uint64(start + first + i)
            word = _word(key, position)
            rows[i], uniforms[i] = _row(word, row_keys, position, shape), _across(word)
        for i in range(len(block)):
            cell = rows[i] + rows[i]
            block[i] = mode + uniforms[i] * cells[cell]
            wedges[found] = i
            found += np.uint64(uniforms[i] >= cells[cell + np.uint64(1)])
        for i in wedges[:found]:
            position, row, u = np.uint64(start + first + i), rows[i], uniforms[i]
            settled = False
            for attempt in range(len(keys) - 1):
                core = table[row, 1]
                step = min(int((u - core) / (1 - core) * steps), steps - 1)
                v = _fraction(_word(keys[attempt, 1], position))
                settled = v < stairs[row, step + 1] - 1e-9
                if not v > stairs[row, step] + 1e-9:  # under the curve, too close to tell, or tail
                    break
                word, later = _word(keys[attempt + 1, 0], position), keys[attempt + 1]
                row, u = _row(word, (later[2], later[3]), position, shape), _across(word)
                block[i], settled = mode + u * table[row, 0], u < table[row, 1]
                if settled:
                    break
            if not settled:
                undecided[count] = first + i
                count += 1
    return count
