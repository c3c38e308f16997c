"""What inversion draws, with the area under f that matches u; its uniforms; a grid's error."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from operator import attrgetter

import numpy as np

from explorer.model.formatting import figure, power_of_ten
from explorer.model.inputs import density
from explorer.model.inversion import ACTS, MOST_POINTS, InversionModel
from explorer.model.playback import Run
from explorer.pictures.canvas import Canvas
from explorer.pictures.elements import Curve, Live
from explorer.pictures.frame import Frame, Range
from explorer.pictures.graph import MOST_STEMS, Graph, thinned
from explorer.pictures.histogram import Bars, density_axis, histogram
from explorer.pictures.inversion.stage import value_axis
from explorer.pictures.picture import Axis, Element, Key, Picture
from explorer.pictures.series import Series, against
from samplers import Distribution
from samplers.distributions import Table
from samplers.methods import InversionTrace
from samplers.numbers import Array
from samplers.teaching import AtomCounts, atoms_in

_U = attrgetter("u")


def draws(
    model: InversionModel, span: Range, u: float, bins: int = 50, log_x: bool = False
) -> Picture:
    """A histogram; or for a grid or a table, a bar for each value that can be drawn."""
    target, area = model.target, Live("area", partial(_draw_area, model, u))
    atoms = _AtomBars("histogram", model, keys=(Key("draws", "bar", "accepted"),))
    if isinstance(target, Table):
        top = 1.35 * float(target.pdf(atoms_in(target, target.support())).max())
        chances = _Chances("target", target, keys=(Key("f, normalised", "dot", "target"),))
        return Picture(
            value_axis(model, span), density_axis(target, (0, top)), [atoms, chances, area]
        )
    picture = histogram(model.run, target, span, bins, words="draws", more=[area], log_x=log_x)
    if model.grid:
        rest = (element for element in picture.elements if element.name != atoms.name)
        return replace(picture, elements=[atoms, *rest])
    return picture


def _atom_counts(model: InversionModel) -> AtomCounts:
    return AtomCounts(
        model.grid.points if model.grid else atoms_in(model.target, model.target.support())
    )


@dataclass(frozen=True)
class _AtomBars(Element):
    model: InversionModel

    @property
    def is_live(self) -> bool:
        return True

    def _bars(self, frame: Frame, wait: bool) -> tuple[Array, Array, float]:
        """Places, heights and spacing. A grid point stands for a cell: its bar is a density."""
        counts = self.model.run.counting(self.name, _atom_counts, (self.model,), wait=wait).tally
        spacing = float(min(np.diff(counts.values).tolist(), default=frame.width / 3))
        unit = 1.0 if isinstance(self.model.target, Table) else spacing
        return counts.values, counts.shares() / unit, spacing

    def top(self, frame: Frame, wait: bool) -> float:
        x, heights, _ = self._bars(frame, wait)
        return 1.04 * float(heights[(x >= frame.x[0]) & (x <= frame.x[1])].max(initial=0))

    def draw(self, canvas: Canvas) -> None:
        frame, moment = canvas.frame, self.model.run.moment()
        x, heights, spacing = self._bars(frame, wait=not canvas.on_screen)
        share = 0.35 if self.model.target.discrete else 0.14
        half = max(spacing * share, 0.6 * frame.width / frame.box.width)
        canvas.boxes(x - half, x + half, 0, heights, "accepted", 0.6)
        if moment and 0 < (fallen := moment.progress(ACTS, 3)) < 1:
            canvas.markers(moment.row.x, frame.y[1] * (1 - fallen**2), "dot", "accepted", 12)


@dataclass(frozen=True)
class _Chances(Element):
    table: Table

    def draw(self, canvas: Canvas) -> None:
        y = self.table.pdf(x := atoms_in(self.table, canvas.frame.x))
        if len(x) < 100:
            canvas.segments(x, 0, x, y, "target", 2)
        canvas.markers(x, y, "dot", "target", 9 if len(x) < 50 else 4)


@lru_cache(maxsize=2)
def _outline(target: Distribution, end: float, above: bool, frame: Frame) -> tuple[Array, Array]:
    """f up to `end`, or `above` it, in few points: it is filled in every frame."""
    x, y = Graph.of(target, frame.log_x).over(frame)
    if (kept := (x > end) == above).any():
        at = 0 if above else int(kept.sum())
        x, y = np.insert(x[kept], at, end), np.insert(y[kept], at, np.interp(end, x, y))
    else:
        x, y = x[kept], y[kept]
    across, down = thinned(*frame.pixels(x, y))
    box = frame.box
    return frame.x_at((across - box.left) / box.width), np.interp(
        down, (box.top, box.bottom), frame.y[::-1]
    )


def _draw_area(model: InversionModel, u: float, canvas: Canvas) -> None:
    if model.run.clock.acting:
        return
    target, frame, probe = model.target, canvas.frame, model.on_show(u)
    if target.discrete and len(x := atoms_in(target, frame.x)) <= MOST_STEMS:
        size, x = 15 if len(x) < 50 else 8, x[(x > probe.x) == model.survivor]
        canvas.markers(x, target.pdf(x), "ring", "envelope", size)
    else:
        edge, top = _outline(target, probe.x, model.survivor, frame)
        if not model.grid:  # over full bars, the two colours would mix to mud
            canvas.band(edge, 0, top, "paper", 0.6)
        canvas.band(edge, 0, top, "envelope", 0.2, hatched=True)
    canvas.line([probe.x] * 2, frame.y, "ink", 1.5, dashed=True)
    text = f"{'sum' if target.discrete else 'area'} {figure(probe.area)}"
    canvas.label(probe.x, frame.y[1], text, "envelope", (1 if model.survivor else -1, 0), 15)


def uniforms(run: Run[InversionTrace]) -> Picture:
    """What goes in is flat, whatever comes out."""
    key, flat = Key("the u that went in", "bar", "envelope"), density("uniform(0, 1)", "target")
    bars = Bars("uniforms", run, flat, 20, _U, "envelope", 0.45, keys=(key,))
    line = Curve("uniforms", Graph(np.ones_like, within=(0, 1)), "envelope", width=2)
    return Picture(Axis("u", (-0.02, 1.02)), Axis("density", (0, 1.7), room=34), [bars, line])


def grid_errors(model: InversionModel) -> Picture:
    assert model.grid and model.errors
    points, errors = np.log10(model.errors[0]), np.log10(np.maximum(model.errors[1], 1e-9))
    return against(
        Axis("grid points", (0.2, math.log10(MOST_POINTS) + 0.15), power_of_ten, True),
        Axis(
            "CDF error", (min(errors.min(initial=0) - 0.3, -2.2), 0.15), power_of_ten, True, room=46
        ),
        [Series("largest gap", points, errors, "fault")],
        math.log10(len(model.grid.points)),
        math.log10(max(model.grid.error, 1e-9)),
    )
