"""Looking at draws that are vectors: their moments, and three shares as a point in a triangle."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Generic, TypeVar

import numpy as np

from samplers.diagnostics.goodness import GoodnessOfFit
from samplers.distributions.base import Distribution
from samplers.numbers import Array, quiet

if TYPE_CHECKING:
    from samplers.methods.base import Trace

Rows = TypeVar("Rows", bound="Trace")
CORNERS = np.array([[0.0, 0.0], [1.0, 0.0], [0.5, math.sqrt(3) / 2]])
_CELLS = 120


@quiet
def correlation(cov: Array) -> float:
    """Of the first two coordinates."""
    return float(cov[0, 1] / np.sqrt(cov[0, 0]) / np.sqrt(cov[1, 1]))


class JointSummary(Generic[Rows]):
    """The moments of the accepted `vectors`, and the fit of their first coordinate to `first`.

    Sums are taken about a `centre` near the mean, so that none cancel.
    """

    def __init__(
        self, vectors: Callable[[Rows], Array], centre: Array, first: Distribution | None
    ) -> None:
        self.attempts = self.count = 0
        self._vectors, self._centre = vectors, centre
        self._sums, self._products = np.zeros(len(centre)), np.zeros((len(centre),) * 2)
        self.fit = GoodnessOfFit(first) if first else None
        if self.fit:
            self.fit.p_value()  # loads SciPy now

    def add(self, rows: Rows) -> None:
        x = self._vectors(rows).compress(rows.accepted, axis=0)
        if self.fit:
            self.fit.add(x[:, 0])
        offsets = x - self._centre
        self.attempts += len(rows)
        self.count += len(x)
        self._sums += offsets.sum(axis=0)
        self._products += offsets.T @ offsets

    @property
    def mean(self) -> Array:
        return self._centre + self._sums / (self.count or math.nan)

    @property
    def cov(self) -> Array:
        if self.count < 2:
            return self._products * math.nan
        return (self._products - np.outer(self._sums, self._sums) / self.count) / (self.count - 1)


def in_three(parts: Array) -> Array:
    """The first two parts and the sum of the rest, which is again multinomial or Dirichlet."""
    return np.stack([parts[..., 0], parts[..., 1], parts[..., 2:].sum(axis=-1)], axis=-1)


def on_triangle(parts: Array) -> tuple[Array, Array]:
    """Each row's centre of mass, with its three parts as weights at the corners."""
    three = in_three(parts)
    point = three @ CORNERS / three.sum(axis=-1, keepdims=True)
    return point[..., 0], point[..., 1]


def lattice(n: int, p: Array) -> tuple[Array, Array]:
    """Every way to share n trials in three, and its chance."""
    from scipy.special import gammaln, xlogy

    counts = np.array([(i, j, n - i - j) for i in range(n + 1) for j in range(n + 1 - i)])
    logs = gammaln(n + 1) + np.sum(xlogy(counts, in_three(p)) - gammaln(counts + 1), axis=1)
    return counts, np.exp(logs)


@quiet
def contours(alpha: Array, draws: Array) -> Array:
    """Level lines of a Dirichlet density, as rows (x0, y0, x1, y1), by marching triangles.

    The levels are those that part the `draws` into fifths. A peak too narrow for the mesh, or a
    density that lives on an edge, gets none.
    """
    powers, three = in_three(alpha) - 1, in_three(draws)
    if len(alpha) < 3 or three.std(axis=0).min() < 1.5 / _CELLS:
        return np.empty((0, 4))
    mesh, found = _mesh(), []
    heights, points = np.log(mesh) @ powers, mesh @ CORNERS
    for level in np.quantile(np.log(three + 1e-300) @ powers, [0.03, 0.2, 0.4, 0.6, 0.8]):
        above = heights > level
        cell, start = np.nonzero(above != np.roll(above, -1, axis=1))  # two edges of a cut cell
        a, b = (cell, start), (cell, (start + 1) % 3)
        share = (level - heights[a]) / (heights[b] - heights[a])
        found.append((points[a] + share[:, None] * (points[b] - points[a])).reshape(-1, 4))
    return np.concatenate(found)


def _mesh() -> Array:
    """Shares by (cell, corner, part), kept just inside the edges, where the density may be ∞."""
    origins = np.indices((_CELLS, _CELLS)).reshape(2, -1).T[:, None]
    shapes = np.array([[(0, 0), (1, 0), (0, 1)], [(1, 1), (1, 0), (0, 1)]])
    cells = np.concatenate([origins + shape for shape in shapes])
    cells = cells[cells.sum(axis=2).max(axis=1) <= _CELLS]
    return (np.dstack([cells, _CELLS - cells.sum(axis=2)]) + 0.1) / (_CELLS + 0.3)
