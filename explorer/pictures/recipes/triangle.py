"""Three shares are a point in a triangle. With more, the third corner holds all the rest."""

from __future__ import annotations

from functools import partial

import numpy as np

from explorer.model.playback import AnyRun, Rows
from explorer.model.recipes.simplex import SimplexModel
from explorer.model.recipes.vectors import vector
from explorer.pictures.canvas import Canvas
from explorer.pictures.crowd import Crowd, Points
from explorer.pictures.elements import Live, Still
from explorer.pictures.picture import Element, Key, Picture, unseen
from samplers import Trace
from samplers.diagnostics import in_three, on_triangle
from samplers.numbers import Array

_DRAWS = (Key("draws", "dot", "accepted"),)


def triangle(model: SimplexModel[Rows]) -> Picture:
    size = len(model.exact.mean)
    corners = ["x₁", "x₂", "x₃" if size == 3 else "the rest"][:size]
    elements: list[Element] = [Still("triangle", partial(_draw_triangle, corners))]
    if model.lattice:
        key = Key("exact chances", "ring", "target")
        elements += [
            Live("points", partial(_draw_discs, model.run, *model.lattice), keys=_DRAWS),
            Still("exact", partial(_draw_rings, *model.lattice), keys=(key,)),
        ]
    else:
        x0, y0, x1, y1 = model.contours.T
        keys = (Key("exact contours", "line", "target"),) * bool(len(x0))
        elements += [
            Crowd("points", model.run, _place, (("dot", "accepted"),), most=400, keys=_DRAWS),
            Still("exact", lambda canvas: canvas.segments(x0, y0, x1, y1, "target", 2), keys=keys),
        ]
    elements.append(Live("attempt", partial(_draw_attempt, model)))
    return Picture(unseen((-0.08, 1.08)), unseen((-0.12, 1.0)), elements, one_scale=True)


def _place(rows: Trace) -> Points:
    return *on_triangle(rows.x), np.zeros(len(rows), dtype=np.uint8)


def _level(corner: int, share: float) -> tuple[Array, Array]:
    """The line across the triangle on which one part has this share."""
    return on_triangle(np.roll([[share, 1 - share, 0], [share, 0, 1 - share]], corner, axis=1))


def _draw_triangle(corners: list[str], canvas: Canvas) -> None:
    for corner in range(3):
        for share in (0.2, 0.4, 0.6, 0.8):
            canvas.line(*_level(corner, share), "rule", 1)
    x, y = on_triangle(np.eye(3)[[0, 1, 2, 0]])
    canvas.line(x, y, "muted", 2)
    for i, (name, side) in enumerate(
        zip(corners, [(0.6, -1.3), (-0.6, -1.3), (0, 1.3)], strict=False)
    ):
        canvas.label(x[i], y[i], f"all in {name}", "ink", side)


class _LatticeCounts:
    """How often each pair of first two counts has come up."""

    def __init__(self, trials: int) -> None:
        self.counts = np.zeros((trials + 1, trials + 1), dtype=np.int64)

    def add(self, rows: Trace) -> None:
        cells = rows.x[:, 0] * len(self.counts) + rows.x[:, 1]
        self.counts += np.bincount(cells, minlength=self.counts.size).reshape(self.counts.shape)


def _sizes(points: Array, ratios: Array, canvas: Canvas) -> Array:
    """Areas go as chances, and the likeliest point nearly touches its neighbours."""
    apart = canvas.frame.box.width / canvas.frame.width / points.max() / canvas.scale
    return min(0.85 * apart, 40) * np.sqrt(np.minimum(ratios, 2))


def _draw_discs(run: AnyRun, points: Array, chances: Array, canvas: Canvas) -> None:
    counting = run.counting("lattice", _LatticeCounts, (points.max(),), wait=not canvas.on_screen)
    counts = counting.tally.counts[points[:, 0], points[:, 1]]
    sizes = _sizes(points, counts[counts > 0] / counts.sum() / chances.max(), canvas)
    canvas.markers(
        *on_triangle(points[counts > 0]), "dot", "accepted", np.maximum(sizes, 2.5), 0.55
    )


def _draw_rings(points: Array, chances: Array, canvas: Canvas) -> None:
    sizes = _sizes(points, chances / chances.max(), canvas)
    canvas.markers(*on_triangle(points[sizes > 3]), "ring", "target", sizes[sizes > 3])


def _draw_attempt(model: SimplexModel[Rows], canvas: Canvas) -> None:
    moment = model.run.moment()
    if moment is None or (model.run.clock.playing and not moment.is_acting):
        return
    parts, line = moment.row.x[0], model.reached(moment)[0]
    is_known = [stage.line <= line for stage in model.stages if stage.is_result]
    for corner, share in enumerate(in_three(parts)[:2] / parts.sum()):
        if is_known[corner]:
            canvas.line(*_level(corner, share), "envelope", 2, dashed=True)
    if all(is_known):
        x, y = map(float, on_triangle(parts))
        canvas.markers(x, y, "diamond", "ink", 11)
        canvas.label(x, y, vector(parts), "ink", (0, 1.4), 13)
