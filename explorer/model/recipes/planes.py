"""A plane mapped onto another: Box–Muller's square, the polar method's disc, and a shear."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from explorer.model.attempts import Note
from explorer.model.clock import Moment
from explorer.model.formatting import counted
from explorer.model.playback import Rows, Run
from explorer.model.recipes import RecipesSetup, recipe_of
from explorer.model.recipes.reasons import BY_MODE
from explorer.model.recipes.stages import SUBSCRIPTS, Stage, named_law
from explorer.model.recipes.vectors import VectorModel, latex_number, vector
from samplers import MultivariateNormal
from samplers.diagnostics import JointSummary
from samplers.methods import NormalTrace, RecipeTrace, box_muller, polar
from samplers.numbers import Array, quiet
from samplers.plane import Region
from samplers.teaching import JointLaw, cholesky_factor, joint_law, sheared, steps_of

_TURN = np.linspace(0, math.tau, 97)
_CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
_SQUARE = np.array([(1.0, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)])
_NORMAL_VIEW = (-3.6, 3.6), (-3.6, 3.6)


class PlaneMap(VectorModel[Rows]):
    """Points and curves are arrays with a row (x, y) each."""

    source_letter: str
    source_law: str
    titles: tuple[str, str]
    views: tuple[Region, Region]
    kind_names: tuple[str, ...]
    """Two that make a pattern by which the map can be seen, and one for any rejected points."""
    grid: tuple[Array, ...]
    """Curves in the source plane, drawn again where the map takes them."""
    border: tuple[Array, ...]
    maps_border = False

    def source(self, rows: Rows) -> Array:
        raise NotImplementedError

    def image(self, points: Array) -> Array:
        """NaN for a point that the map does not take."""
        raise NotImplementedError

    def way(self, point: Array, lines_done: float) -> Array:
        """The track of a point in the second plane, so far into the algorithm."""
        raise NotImplementedError

    def kinds(self, rows: Rows) -> Array:
        raise NotImplementedError

    def result(self, rows: Rows) -> Array:
        return self.image(self.source(rows))

    def _source_coordinate(self, index: int, rows: Rows) -> Array:
        return self.source(rows)[:, index]

    def _follow(self, run: Run[Rows], exact: JointLaw) -> None:
        self.run, self.exact, stages = run, exact, list[Stage[Rows]]()
        for i, (s, law) in enumerate(zip(SUBSCRIPTS, exact.marginals, strict=False)):
            before, after = partial(self._source_coordinate, i), partial(self.coordinate, i)
            stages += [
                Stage(self.source_letter + s, before, named_law(self.source_law), 0, (i, 0)),
                Stage(self.letter + s, after, law, len(self.lines) - 1, (i + 2, 0), is_result=True),
            ]
        self.stages = [stage.fitted(run) for stage in stages]
        self.blank = JointSummary(self.result, exact.mean, exact.marginals[0])


class _NormalPair(PlaneMap[RecipeTrace]):
    letter = "z"

    def __init__(self, setup: RecipesSetup) -> None:
        recipe, _ = recipe_of(setup)
        self.reason, self.log_acceptance = (
            BY_MODE[setup.mode],
            math.log(steps_of(recipe).acceptance),
        )
        self._follow(Run(recipe, setup.seed), JointLaw(np.zeros(2), np.eye(2), [recipe.target] * 2))

    def source(self, rows: RecipeTrace) -> Array:
        return np.column_stack([rows.steps[self.source_letter + n] for n in "12"])


class BoxMullerMap(_NormalPair):
    source_letter, source_law = "u", "uniform(0, 1)"
    titles = "the unit square", "two independent normals"
    views = ((-0.04, 1.04), (-0.04, 1.14)), _NORMAL_VIEW
    kind_names = "strips 1 and 3", "strips 2 and 4"
    grid = (
        *(np.linspace((u, 0), (u, 1), 97) for u in (0.25, 0.5, 0.75)),
        *(np.linspace((1e-9, u), (1, u)) for u in np.arange(8) / 8),
    )
    border = ((_SQUARE + 1) / 2,)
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

    @quiet
    def image(self, points: Array) -> Array:
        inside = ((points >= 0) & (points <= 1)).all(axis=1, keepdims=True)
        return np.where(inside, np.column_stack(box_muller(*points.T)), np.nan)

    def way(self, point: Array, lines_done: float) -> Array:
        """Out along the axis by r, then round by θ."""
        out, turned = np.clip(lines_done - np.array([1, 2]), 0, 1)
        arc = self.image(np.linspace((point[0], 0), (point[0], turned * point[1]), 60))
        return np.vstack([(0, 0), out * arc])

    def kinds(self, rows: RecipeTrace) -> Array:
        return (4 * rows.steps["u1"]).astype(np.uint8) % 2

    def notes(self, moment: Moment[RecipeTrace]) -> list[Note]:
        row, angle = moment.row, moment.row.steps["theta"][0]
        return [
            Note(f"u = {vector(self.source(row)[0])}"),
            Note(f"r = {counted(row.steps['r'][0])}"),
            Note(f"θ = {counted(angle)}, or {math.degrees(angle):.0f}°"),
            Note(f"z = {vector(self.result(row)[0])}", "accepted"),
        ]


class PolarMap(_NormalPair):
    source_letter, source_law = "v", "uniform(-1, 1)"
    titles = "a disc in a square", "two independent normals"
    views = ((-1.08, 1.08), (-1.08, 1.28)), _NORMAL_VIEW
    kind_names = "rings 1, 3", "rings 2, 4", "rejected"
    grid = (
        *(math.sqrt(s) * _CIRCLE for s in (0.25, 0.5, 0.75)),
        *(np.linspace(1e-5 * way, (1 - 1e-9) * way) for way in _CIRCLE[:-1:12]),
    )
    border = _CIRCLE, _SQUARE
    latex = (r"S = V_1^2 + V_2^2 < 1, \quad (Z_1, Z_2) = (V_1, V_2) \, \sqrt{-2 \ln S \, / \, S}",)
    lines = "Draw v₁ and v₂, from −1 to 1", "Accept if s = v₁² + v₂² < 1", "z = v·√(−2 ln s / s)"
    test_line = 1

    @quiet
    def image(self, points: Array) -> Array:
        return np.column_stack(polar(*points.T))

    def way(self, point: Array, lines_done: float) -> Array:
        """Along its own ray."""
        end = point + max(lines_done - 2, 0) * (self.image(point[None])[0] - point)
        return np.linspace(point, end)

    def kinds(self, rows: RecipeTrace) -> Array:
        return np.where(rows.accepted, (4 * rows.steps["s"]).astype(np.uint8) % 2, 2)

    def notes(self, moment: Moment[RecipeTrace]) -> list[Note]:
        row = moment.row
        drawn, s = Note(f"v = {vector(self.source(row)[0])}"), counted(row.steps["s"][0])
        if not row.accepted[0]:
            return [drawn, Note(f"s = {s}: reject", "rejected")]
        z = vector(self.result(row)[0])
        return [drawn, Note(f"s = {s}: accept", "accepted"), Note(f"z = {z}", "accepted")]


def _matrix(rows: Array) -> str:
    body = r" \\ ".join(r" \;\; & ".join(map(latex_number, row)) for row in rows)
    return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"


class ShearMap(PlaneMap[NormalTrace]):
    source_letter, source_law = "z", "normal(0, 1)"
    titles = "a round cloud, z", "sheared and moved, μ + Az"
    kind_names = "z₁z₂ > 0", "z₁z₂ < 0"
    grid = (*(r * _CIRCLE for r in (1, 2, 3)), *(np.array([-end, end]) for end in 3 * np.eye(2)))
    border, maps_border = (3 * _SQUARE,), True
    lines = "Draw normals z₁ and z₂", "Shear by A, where AAᵀ = Σ", "Move by μ"
    reason = BY_MODE["shear"]

    def __init__(self, setup: RecipesSetup) -> None:
        self._sampler = sampler = MultivariateNormal(setup.mean, setup.cov())
        self._follow(Run(sampler, setup.seed), joint_law(sampler))
        mean, factor = _matrix(self.exact.mean[:, None]), _matrix(cholesky_factor(sampler))
        self.latex = (rf"X = \mu + A Z = {mean} + {factor} Z",)
        (x, y), reach = setup.mean, 3.6 * (math.sqrt(self.exact.cov.max()) or 1.0)
        self.views = _NORMAL_VIEW, ((x - reach, x + reach), (y - reach, y + reach))

    def source(self, rows: NormalTrace) -> Array:
        return rows.z

    def image(self, points: Array) -> Array:
        return sheared(self._sampler, points)

    def way(self, point: Array, lines_done: float) -> Array:
        """From z to Az, then on by μ."""
        end = self.image(point[None])[0]
        stops, along = np.array([point, end - self.exact.mean, end]), np.linspace(1, lines_done, 41)
        return np.column_stack([np.interp(along, (1, 2, 3), values) for values in stops.T])

    def kinds(self, rows: NormalTrace) -> Array:
        return (rows.z[:, 0] * rows.z[:, 1] < 0).view(np.uint8)

    def notes(self, moment: Moment[NormalTrace]) -> list[Note]:
        z, x = moment.row.z[0], moment.row.x[0]
        moved = Note(f"x = {vector(x)}", "accepted")
        return [Note(f"z = {vector(z)}"), Note(f"Az = {vector(x - self.exact.mean)}"), moved]
