"""The compiled fast paths. Importing this module loads Numba, so it is imported late.

Each loop reads the same random words as its method's `_attempt`, and the conformance test holds
the two to the same draws. A loop returns how far it got, and how many draws it left undecided.
"""

from __future__ import annotations

import numba
import numpy as np

from samplers.methods.fast import bits
from samplers.methods.fast.compiling import Compiled
from samplers.numbers import Array

Word = np.uint64
Shape = tuple[int, Word, float]
"""A ziggurat's number of layers, the mask for a row (or 0), and the second half's chance."""


_inlined = numba.njit(inline="always")
_helper = numba.njit(error_model="numpy")
_mixed = _inlined(bits.mixed)
_BLOCK = 4096
"""Draws are made a block at a time, and the few that leave the fast path are seen to after it."""
_HEIGHT, _LAYER, _HALF = range(3)


@_inlined
def _word(key: Word, position: int) -> Word:
    return _mixed(key + bits.GOLDEN * np.uint64(position))


@_inlined
def _branch(key: Word, label: int) -> Word:
    return _word(~key, label + 1)


@_inlined
def _fraction(word: Word) -> np.float64:
    return (np.int64(word >> np.uint64(12)) + 0.5) * 2.0**-52


@_inlined
def _across(word: Word) -> np.float64:
    return np.int64((word >> np.uint64(12)) | np.uint64(1)) * 2.0**-52


@Compiled
def strips(
    key: Word,
    start: int,
    shift: Word,
    thresholds: Array,
    table: Array,
    out: Array,
    undecided: Array,
) -> tuple[int, int]:
    mask, cells, count = np.uint64(len(thresholds) - 1), table.ravel(), 0
    state = _branch(key, 0) + bits.GOLDEN * np.uint64(start)
    for i in range(len(out)):
        word = _mixed(state)
        state += bits.GOLDEN
        column = word & mask
        excess = np.int64(word >> shift) - thresholds[column]
        cell = np.uint64(2) * (column + column + (np.uint64(excess) >> np.uint64(63)))
        left, offset = cells[cell], cells[cell + np.uint64(1)] * excess
        if left != left:  # NaN marks the entry that stands for the rest
            undecided[count] = i
            count += 1
            if count == len(undecided):
                return i + 1, count
        elif isinstance(out[i], np.int64):
            out[i] = np.int64(left) + np.int64(offset)
        else:
            out[i] = left + offset
    return len(out), count


@_inlined
def _row(word: Word, key: Word, position: int, shape: Shape) -> Word:
    layers, mask, second_half = shape
    if mask:
        return word & mask
    layer = int(_fraction(_word(_branch(key, _LAYER), position)) * layers)
    return np.uint64(
        layer + layers * (_fraction(_word(_branch(key, _HALF), position)) < second_half)
    )


@_helper
def _fill_cores(
    key: Word,
    start: int,
    shape: Shape,
    mode: float,
    cells: Array,
    block: Array,
    outside: Array,
) -> int:
    """Make a first attempt at each draw, and list those that fall outside their layer's core."""
    state, count = key + bits.GOLDEN * np.uint64(start), np.uint64(0)
    for i in range(len(block)):
        word = _mixed(state)
        state += bits.GOLDEN
        cell, u = np.uint64(2) * _row(word, key, start + i, shape), _across(word)
        block[i] = mode + u * cells[cell]
        if u >= cells[cell + np.uint64(1)]:
            outside[count] = i
            count += np.uint64(1)
    return int(np.int64(count))


@_helper
def _test_wedges(
    key: Word,
    start: int,
    shape: Shape,
    table: Array,
    stairs: Array,
    outside: Array,
    verdicts: Array,
) -> None:
    """+1 where a listed attempt is surely under the curve, −1 where surely over it, else 0.

    With no branch to mispredict, the processor works on several wedges at once.
    """
    steps, height_key = stairs.shape[1] - 1, _branch(key, _HEIGHT)
    for j in range(len(outside)):
        word = _word(key, start + outside[j])
        row = _row(word, key, start + outside[j], shape)
        core = table[row, 1]
        step = np.uint64(min(int((_across(word) - core) / (1 - core) * steps), steps - 1))
        v = _fraction(_word(height_key, start + outside[j]))
        verdicts[j] = (v < stairs[row, step + np.uint64(1)] - 1e-9) - (v > stairs[row, step] + 1e-9)


@_helper
def _try_again(
    key: Word,
    start: int,
    shape: Shape,
    mode: float,
    table: Array,
    block: Array,
    listed: Array,
) -> int:
    """A fresh attempt at each listed draw. The list shrinks to those that miss the core again."""
    count = 0
    for j in range(len(listed)):
        i = listed[j]
        word = _word(key, start + i)
        row, u = _row(word, key, start + i, shape), _across(word)
        block[np.uint64(i)] = mode + u * table[row, 0]
        listed[np.uint64(count)] = i
        count += u >= table[row, 1]
    return count


@Compiled
def ziggurat(
    key: Word,
    start: int,
    shape: Shape,
    mode: float,
    table: Array,
    stairs: Array,
    out: Array,
    undecided: Array,
) -> tuple[int, int]:
    outside, verdicts = np.empty(_BLOCK, np.int64), np.empty(_BLOCK, np.int64)
    count = 0
    for first in range(0, len(out), _BLOCK):
        block, origin = out[first : first + _BLOCK], start + first
        if count + len(block) > len(undecided):
            return first, count
        attempt = 0
        found = _fill_cores(_branch(key, 0), origin, shape, mode, table.ravel(), block, outside)
        while found:
            _test_wedges(
                _branch(key, attempt), origin, shape, table, stairs, outside[:found], verdicts
            )
            rejected = 0
            for j in range(found):
                if not verdicts[j]:
                    undecided[count] = first + outside[j]
                    count += 1
                outside[np.uint64(rejected)] = outside[j]
                rejected += verdicts[j] < 0
            attempt += 1
            found = _try_again(
                _branch(key, attempt), origin, shape, mode, table, block, outside[:rejected]
            )
    return len(out), count
