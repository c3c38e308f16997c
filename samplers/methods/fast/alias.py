"""Walker's alias table over rectangles: one random word picks a rectangle and a point across it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from samplers.numbers import Array, quiet


class AliasTable(NamedTuple):
    """A word's low bits pick a column. Its high bits, less that column's threshold, are an excess.

    A negative excess picks the column's own rectangle, and any other its alias. On either side of
    zero the excess is still uniform, so it also gives the point.
    """

    shift: np.uint64
    thresholds: Array
    entries: Array
    """For each column, a row for its alias and one for itself: the left edge, and a scale."""

    def look_up(self, words: Array) -> tuple[Array, Array]:
        """The left edge of each word's rectangle, and the point's offset from it."""
        column = (words & np.uint64(len(self.thresholds) - 1)).view(np.int64)
        excess = (words >> self.shift).view(np.int64) - self.thresholds.take(column)
        left, scale = self.entries.take(2 * column + (excess < 0), axis=0).T
        return left, scale * excess


@quiet
def alias_table(areas: Array, left: Array, reach: Array) -> AliasTable:
    bits = max(len(areas) - 1, 1).bit_length()
    size, shift = 1 << bits, max(12, bits)
    kept, other = _share_out(np.pad(areas * size / areas.sum(), (0, size - len(areas))))
    own, whole = np.minimum(np.arange(size), len(areas) - 1), 2.0 ** (64 - shift)
    thresholds = np.round(kept * whole)
    above, below = np.maximum(whole - thresholds, 1), np.maximum(thresholds, 1)
    entries = np.column_stack([left[other], reach[other] / above, left[own], -reach[own] / below])
    return AliasTable(np.uint64(shift), thresholds.astype(np.int64), entries.reshape(-1, 2))


def _share_out(shares: Array) -> tuple[Array, Array]:
    """For shares that average 1: how much of its column each keeps, and who fills the remainder.

    Lay the deficits of the small shares end to end, and beside them the surpluses of the large.
    Each deficit is met in full by the surplus in which it starts. A large share that gives too
    much in this way is made up by the next large one.
    """
    is_large = shares >= min(shares.max(), 1)
    small, large = np.flatnonzero(~is_large), np.flatnonzero(is_large)
    deficits, surpluses = np.append(0, np.cumsum(1 - shares[small])), np.cumsum(shares[large] - 1)
    kept, other = shares.copy(), np.empty(len(shares), dtype=int)
    other[small] = large[np.searchsorted(surpluses[:-1], deficits[:-1], side="right")]
    given = deficits[np.searchsorted(deficits[:-1], surpluses)]
    kept[large] = np.clip(1 - (given - surpluses), 0, 1)
    other[large] = np.append(large[1:], large[-1])
    return kept, other
