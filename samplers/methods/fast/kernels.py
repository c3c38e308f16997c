"""The compiled fast paths. Importing this module loads Numba, so it is imported late.

Each loop reads the same random words as its method's `_attempt`, and the conformance test holds
the two to the same draws. After its tables, each has the arguments and results of a `Loop`.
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
_HEIGHT, _LAYER, _HALF, _TAIL = range(4)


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


@_inlined
def _look_up(word: Word, shift: Word, thresholds: Array, cells: Array) -> tuple[float, float]:
    """The left edge of the word's rectangle, or NaN for the rest, and the offset from it."""
    column = word & np.uint64(len(thresholds) - 1)
    excess = np.int64(word >> shift) - thresholds[column]
    cell = np.uint64(2) * (column + column + (np.uint64(excess) >> np.uint64(63)))
    return cells[cell], cells[cell + np.uint64(1)] * excess


@_helper
def _through_slivers(
    key: Word,
    position: int,
    alias: tuple[Word, Array, Array],
    rest: Array,
    chords: Array,
    whole: bool,
) -> float:
    """A draw whose first attempt missed the squeeze, or NaN if only f itself can tell."""
    attempt = 0
    while True:
        stream = _branch(key, attempt)
        left, offset = _look_up(_word(stream, position), alias[0], alias[1], alias[2])
        if left == left:
            return left + (np.floor(offset) if whole else offset)
        totals = rest[0]
        part = np.searchsorted(totals, _fraction(_word(_branch(stream, 0), position)) * totals[-1])
        left, width, floor = rest[1:, part]
        across = _fraction(_word(_branch(stream, 1), position))
        x = left + (np.floor(across * width) if whole else across * width)
        first, last, height, slope, margin = chords[part, int(across * chords.shape[1])]
        up = _fraction(_word(_branch(stream, 2), position))
        above_chord = np.log(floor + up * (1 - floor)) - (height + slope * (x - first))
        if not (first <= x <= last and abs(above_chord) > margin):
            return np.nan
        if above_chord < 0:
            return x
        attempt += 1


@Compiled
def strips(
    shift: Word,
    thresholds: Array,
    cells: Array,
    rest: Array,
    chords: Array,
    key: Word,
    start: int,
    out: Array,
    undecided: Array,
) -> tuple[int, int]:
    state, count = _branch(key, 0) + bits.GOLDEN * np.uint64(start), 0
    for i in range(len(out)):
        left, offset = _look_up(_mixed(state), shift, thresholds, cells)
        state += bits.GOLDEN
        if left != left:
            whole = isinstance(out[i], np.int64)
            x = _through_slivers(key, start + i, (shift, thresholds, cells), rest, chords, whole)
            if x == x:
                out[i] = x
                continue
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
        verdicts[j] = (v < stairs[row, step + np.uint64(1)] - 1e-6) - (v > stairs[row, step] + 1e-6)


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


@_helper
def _tail_uniform(key: Word, position: int, normal_edge: float) -> float:
    """The uniform that a closed tail turns into its draw, or NaN if it is too close to call.

    `normal_edge` is r in standard deviations, or 0 for an exponential tail.
    """
    attempt = 0
    while normal_edge:
        stream = _branch(key, attempt)
        u = _fraction(_word(_branch(stream, 0), position))
        y = -np.log(_fraction(_word(_branch(stream, 1), position)))
        spare = 2 * y - (np.log(u) / normal_edge) ** 2
        if spare > -1e-9:
            return u if spare > 1e-9 else np.nan
        attempt += 1
    return _fraction(_word(_branch(key, 0), position))


@Compiled
def ziggurat(
    layers: int,
    mask: Word,
    second_half: float,
    mode: float,
    normal_edge: float,
    table: Array,
    stairs: Array,
    key: Word,
    start: int,
    out: Array,
    undecided: Array,
) -> tuple[int, int]:
    """A draw i from a tail is listed as ~i, and holds its side, times the uniform of a closed tail.

    The logarithm of that is left to NumPy, whose last digit may differ from the compiler's. A tail
    that is not closed has NaN for its `normal_edge`, and is listed so only at a first attempt.
    """
    shape, count = (layers, mask, second_half), 0
    outside, verdicts = np.empty((2, min(len(out), _BLOCK)), np.int64)
    for first in range(0, len(out), _BLOCK):
        block, origin = out[first : first + _BLOCK], start + first
        if count + len(block) > len(undecided):
            return first, count
        attempt, stream = 0, _branch(key, 0)
        found = _fill_cores(stream, origin, shape, mode, table.ravel(), block, outside)
        while found:
            _test_wedges(stream, origin, shape, table, stairs, outside[:found], verdicts)
            rejected = 0
            for j in range(found):
                i = outside[j]
                if not verdicts[j]:
                    undecided[count] = first + i
                    row = _row(_word(stream, origin + i), stream, origin + i, shape)
                    u = np.nan if attempt else 1.0
                    if normal_edge >= 0:
                        u = _tail_uniform(_branch(stream, _TAIL), origin + i, normal_edge)
                    if np.int64(row) % layers == 0 and u == u:
                        block[i], undecided[count] = np.sign(table[row, 0]) * u, ~(first + i)
                    count += 1
                outside[np.uint64(rejected)] = i
                rejected += verdicts[j] < 0
            attempt += 1
            stream = _branch(key, attempt)
            found = _try_again(stream, origin, shape, mode, table, block, outside[:rejected])
    return len(out), count
