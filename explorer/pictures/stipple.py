"""A great many points as one fine image for paper: round dots that merge into an even shade."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from explorer.model.colours import Colour
from explorer.pictures.canvas import Raster
from explorer.pictures.frame import Frame
from samplers.numbers import Array, quiet

_DOT = 1.7
"""A point is a Gaussian this many cells wide, cut off at a height, which makes it round."""
_MOST_CELLS = 2.5e6
_PATCH = 8
"""The shade is found for patches this many cells across. Noise in it would only swell the file."""
_SHADES, _DEEPEST = 32, 0.75


@quiet
def stippled(
    batches: Iterable[tuple[Array, Array, Array]],
    colours: Sequence[Colour],
    frame: Frame,
    cell: float,
) -> Raster:
    """Each batch is x, y and the index of a colour. `cell` is in pixels."""
    from scipy.ndimage import gaussian_filter

    box = frame.box
    side = _PATCH * max(cell, math.sqrt(box.width * box.height / _MOST_CELLS))
    height, width = (_PATCH * math.ceil(length / side) for length in (box.height, box.width))
    counts = np.zeros((len(colours), height, width), dtype=np.float32)
    for x, y, kind in batches:
        column = frame.across(x) * width
        row = (y - frame.y[0]) * (height / (frame.y[1] - frame.y[0]))
        seen = (column >= 0) & (column < width) & (row >= 0) & (row < height)
        cells = (kind[seen].astype(int) * height + row[seen].astype(int)) * width
        np.add.at(counts.ravel(), cells + column[seen].astype(int), np.float32(1))
    ink = gaussian_filter(counts, (0, _DOT, _DOT), truncate=1.8) * np.float32(math.tau * _DOT**2)
    cover = np.round(np.clip(10 * ink.sum(axis=0) - 2.4, 0, 3)) / 3
    levels = np.round(cover * _shades(counts.sum(axis=0), cover)).astype(np.uint8)
    kinds = ink.argmax(axis=0).astype(np.uint8) * (levels > 0)
    alphas = np.linspace(0, _DEEPEST, _SHADES).tolist()
    return Raster(levels + kinds * np.uint8(_SHADES), [(c, a) for c in colours for a in alphas])


def _shades(counts: Array, cover: Array) -> Array:
    """Deeper where the points lie thicker than they usually do."""
    from scipy.ndimage import gaussian_filter, zoom

    def nearby(cells: Array) -> Array:
        patches = cells.reshape(-1, _PATCH, cells.shape[1] // _PATCH, _PATCH)
        return gaussian_filter(patches.sum(axis=(1, 3)), 3)

    thickness = nearby(counts) / np.maximum(nearby(cover), 1e-9)
    usual = max(counts.sum() / max(cover.sum(), 1), 1e-9)
    shades = np.clip(16 * np.sqrt(thickness / usual), 9, _SHADES - 1)
    return np.round(zoom(shades, _PATCH, order=1, mode="nearest", grid_mode=True))
