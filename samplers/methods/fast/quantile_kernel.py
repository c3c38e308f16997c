"""`QuantileTable.__call__` as a compiled loop. It loads Numba, so it is imported late."""

from __future__ import annotations

import numpy as np

from samplers.methods.fast import DEGREE
from samplers.methods.fast.compiling import Compiled
from samplers.numbers import Array


@Compiled
def invert(edges: Array, guide: Array, coefficients: Array, uniforms: Array, out: Array) -> None:
    one, terms, cells = np.uint64(1), np.uint64(coefficients.shape[1]), coefficients.ravel()
    for i in range(len(out)):
        u = uniforms[i]
        piece = np.uint64(guide[np.uint64(np.int64(u * (len(guide) - 1)))])
        while u > edges[piece + one]:
            piece += one
        t, row = u - edges[piece], piece * terms
        x = cells[row]
        if terms > one:
            for term in range(1, DEGREE + 1):  # a fixed count, so that the loop is unrolled
                x = x * t + cells[row + np.uint64(term)]
        out[i] = x
