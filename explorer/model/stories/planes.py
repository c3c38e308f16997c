"""A plane mapped onto another: Box–Muller's square, the polar method's disc, and a shear."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np

from explorer.model import formatting
from explorer.model.playback import Run
from explorer.model.stories.base import (
    SUBSCRIPTS,
    Remark,
    Spans,
    Stage,
    latex_number,
    named_law,
    number,
)
from explorer.model.stories.vectors import JointSummary, VectorStory, vector
from explorer.model.tallies import Range
from samplers import Distribution, MultivariateNormal, Recipe
from samplers.methods import box_muller, polar
from samplers.numbers import Array, quiet

Window = tuple[Range, Range]
REJECTED = 2
"""The kind of a rejected point. The others are 0 and 1, in a pattern that shows the map."""
_TURN = np.linspace(0, math.tau, 97)
_CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
_SQUARE = np.array([(1.0, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)])
_NORMAL_WINDOW = (-3.6, 3.6), (-3.6, 3.6)


def _straight(x0: float, y0: float, x1: float, y1: float) -> Array:
    return np.linspace((x0, y0), (x1, y1), 40)


class PlaneStory(VectorStory):
    """Points and curves are arrays with a row (x, y) each."""

    source_letter: str
    titles: tuple[str, str]
    windows: tuple[Window, Window]
    grid: list[Array]
    """Curves in the source plane, drawn again where the map takes them."""
    border: list[Array]

    def source(self, rows: Any) -> Array:
        raise NotImplementedError

    def image(self, points: Array, share: float = 1.0) -> Array:
        """NaN for a point that the map does not take. Only a shear can go a `share` of the way."""
        raise NotImplementedError

    def way(self, point: Array, line: int, progress: float) -> Array:
        """The track of a point in the second plane, so far into this line of the algorithm."""
        raise NotImplementedError

    def kinds(self, rows: Any) -> Array:
        raise NotImplementedError

    def result(self, rows: Any) -> Array:
        return self.image(self.source(rows))

    def _finish(self, source: str, laws: list[Distribution | None], held: Spans) -> None:
        def read(index: int, rows: Any) -> Array:
            return self.source(rows)[:, index]

        self.stages = []
        for i, last in enumerate([0, 0, *[len(self.lines) - 1] * 2]):
            name = (self.letter if last else self.source_letter) + SUBSCRIPTS[i % 2]
            pick = partial(self.coordinate if last else read, i % 2)
            exact = laws[i % 2] if last else named_law(source)
            self.stages.append(Stage(name, name, pick, exact, last, (i, 0), is_result=last > 0))
        self._fit(held)
        self.tally = JointSummary(self, laws[0])


class BoxMullerStory(PlaneStory):
    mode = "box-muller"
    letter, source_letter = "z", "u"
    titles = "the unit square", "two independent normals"
    windows = ((-0.04, 1.04), (-0.04, 1.14)), _NORMAL_WINDOW
    latex = (
        r"R = \sqrt{-2 \ln U_1}, \quad \Theta = 2 \pi U_2, \quad"
        r" (Z_1, Z_2) = (R \cos \Theta, \; R \sin \Theta)",
    )
    lines = (
        "Draw u₁ and u₂, from 0 to 1",
        "Radius r = √(−2 ln u₁)",
        "Angle θ = 2πu₂",
        "z = (r·cos θ, r·sin θ)",
    )

    def __init__(self, recipe: Recipe, seed: int) -> None:
        self.run, self.exact = Run(recipe, seed), (np.zeros(2), np.eye(2))
        self.grid = [np.linspace((u, 0), (u, 1), 97) for u in (0.25, 0.5, 0.75)]
        self.grid += [_straight(1e-9, u, 1, u) for u in np.arange(8) / 8]
        self.border = [(_SQUARE + 1) / 2]
        self._finish("uniform(0, 1)", [recipe.target] * 2, {})

    def source(self, rows: Any) -> Array:
        return np.column_stack([rows.steps["u1"], rows.steps["u2"]])

    @quiet
    def image(self, points: Array, share: float = 1.0) -> Array:
        inside = ((points >= 0) & (points <= 1)).all(axis=1, keepdims=True)
        return np.where(inside, np.column_stack(box_muller(*points.T)), np.nan)

    def way(self, point: Array, line: int, progress: float) -> Array:
        """Out along the axis by r, then round by θ."""
        if line == 0:
            return np.empty((0, 2))
        out, turned = np.clip(line + progress - np.array([1, 2]), 0, 1)
        arc = self.image(np.linspace((point[0], 0), (point[0], turned * point[1]), 60))
        return np.vstack([(0, 0), out * arc])

    def kinds(self, rows: Any) -> Array:
        return (4 * rows.steps["u1"]).astype(np.uint8) % 2

    def remarks(self, row: Any) -> list[Remark]:
        angle = row.steps["theta"][0]
        return [
            (f"u = {vector(self.source(row)[0])}", "ink"),
            (f"r = {number(row.steps['r'][0])}", "ink"),
            (f"θ = {number(angle)}, or {math.degrees(angle):.0f}°", "ink"),
            (f"z = {vector(self.result(row)[0])}", "accepted"),
        ]


class PolarStory(PlaneStory):
    mode = "polar"
    letter, source_letter = "z", "v"
    titles = "a disc in a square", "two independent normals"
    windows = ((-1.08, 1.08), (-1.08, 1.28)), _NORMAL_WINDOW
    latex = (r"S = V_1^2 + V_2^2 < 1, \quad (Z_1, Z_2) = (V_1, V_2) \, \sqrt{-2 \ln S \, / \, S}",)
    lines = (
        "Draw v₁ and v₂, from −1 to 1",
        "Accept if s = v₁² + v₂² < 1",
        "z = v·√(−2 ln s / s)",
    )

    def __init__(self, recipe: Recipe, seed: int) -> None:
        self.run, self.exact = Run(recipe, seed), (np.zeros(2), np.eye(2))
        self._acceptance = recipe._acceptance
        self.grid = [math.sqrt(s) * _CIRCLE for s in (0.25, 0.5, 0.75)]
        self.grid += [_straight(*(1e-5 * way), *((1 - 1e-9) * way)) for way in _CIRCLE[:-1:12]]
        self.border = [_CIRCLE, _SQUARE]
        self._finish("uniform(-1, 1)", [recipe.target] * 2, {})

    def source(self, rows: Any) -> Array:
        return np.column_stack([rows.steps["v1"], rows.steps["v2"]])

    @quiet
    def image(self, points: Array, share: float = 1.0) -> Array:
        return np.column_stack(polar(*points.T))

    def way(self, point: Array, line: int, progress: float) -> Array:
        """Along its own ray."""
        if line < 2:
            return np.empty((0, 2))
        return np.linspace(point, point + progress * (self.image(point[None])[0] - point), 20)

    def kinds(self, rows: Any) -> Array:
        return np.where(rows.accepted, (4 * rows.steps["s"]).astype(np.uint8) % 2, REJECTED)

    def remarks(self, row: Any) -> list[Remark]:
        drawn, s = (f"v = {vector(self.source(row)[0])}", "ink"), number(row.steps["s"][0])
        if not row.accepted[0]:
            return [drawn, (f"s = {s}: reject", "rejected")]
        z = vector(self.result(row)[0])
        return [drawn, (f"s = {s}: accept", "accepted"), (f"z = {z}", "accepted")]

    def figures(self, tally: JointSummary) -> list[tuple[str, ...]]:
        shares = formatting.share_of(tally.moments.count, tally.attempts), self._acceptance
        return [("accepted", *map(formatting.percent, shares)), *super().figures(tally)]


def _matrix(rows: Array) -> str:
    body = r" \\ ".join(r" \;\; & ".join(map(latex_number, row)) for row in rows)
    return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"


class ShearStory(PlaneStory):
    mode = "shear"
    source_letter = "z"
    titles = "a round cloud, z", "sheared and moved, μ + Az"
    lines = ("Draw normals z₁ and z₂", "Shear by A, where AAᵀ = Σ", "Move by μ")

    def __init__(self, sampler: MultivariateNormal, seed: int, held: Spans) -> None:
        self.run, self.exact, self.sampler = Run(sampler, seed), sampler._moments(), sampler
        mean, cov = self.exact
        self.latex = (rf"X = \mu + A Z = {_matrix(mean[:, None])} + {_matrix(sampler._factor)} Z",)
        reach = 3.6 * (math.sqrt(cov.max()) or 1.0)
        self.windows = (
            _NORMAL_WINDOW,
            (
                (mean[0] - reach, mean[0] + reach),
                (mean[1] - reach, mean[1] + reach),
            ),
        )
        self.grid = [radius * _CIRCLE for radius in (1, 2, 3)]
        self.grid += [_straight(-3, 0, 3, 0), _straight(0, -3, 0, 3)]
        self.border = [3 * _SQUARE]
        self._finish("normal(0, 1)", [sampler._marginal(i) for i in range(2)], held)

    def source(self, rows: Any) -> Array:
        return rows.z

    def image(self, points: Array, share: float = 1.0) -> Array:
        return self.sampler._sheared(points, share)

    def way(self, point: Array, line: int, progress: float) -> Array:
        """From z to Az, then on by μ."""
        end = self.image(point[None])[0]
        stops = np.array([point, end - self.exact[0], end])
        along = np.linspace(0, max(line + progress - 1, 0), 41)
        return np.column_stack([np.interp(along, range(3), values) for values in stops.T])

    def nudged_covariance(self, covariance: float, direction: int) -> float:
        """The next tenth of a correlation, as far as ±1."""
        limit = math.sqrt(np.diag(self.exact[1]).prod())
        tenths = round(10 * covariance / limit) + direction if limit else 0
        return limit * min(max(tenths / 10, -1), 1)

    def result(self, rows: Any) -> Array:
        return rows.x

    def kinds(self, rows: Any) -> Array:
        return (rows.z[:, 0] * rows.z[:, 1] < 0).view(np.uint8)

    def remarks(self, row: Any) -> list[Remark]:
        return [
            (f"z = {vector(row.z[0])}", "ink"),
            (f"Az = {vector(row.x[0] - self.exact[0])}", "ink"),
            (f"x = {vector(row.x[0])}", "accepted"),
        ]
