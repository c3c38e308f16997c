"""What the ziggurat's cards say: the lines of its two algorithms, and each layer's numbers."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from explorer.model.attempts import Algorithm, Note
from explorer.model.clock import Moment
from explorer.model.formatting import NOTHING, figure, figure_of_log, located, percent, share_of
from explorer.model.playback import Run
from explorer.model.tallies import Figure, Summary
from samplers.methods import CORE, PATHS, TAIL, ZigguratTrace
from samplers.numbers import Array
from samplers.teaching import Layers, Trial

ACTS = (0.0, 0.12, 0.28, 0.42, 0.55, 0.7, 0.81, 0.89)
"""Slow motion: pick a layer, place x, test the core, zoom in, test again, flip the sign, drop."""
BUILDING = (
    "Guess the base edge r",
    "v = r·f(r) + the tail's area",
    "Next height: y + v/x",
    "Next edge: f⁻¹ of that height",
    "Is what is left v too?",
)


class Counts:
    """Attempts by row of the layer table and by path."""

    def __init__(self, layers: Layers) -> None:
        self._layers, self.table = layers, np.zeros((len(layers), len(PATHS)), np.int64)

    def add(self, rows: ZigguratTrace) -> None:
        cells = self._layers.row_of(rows) * len(PATHS) + rows.path
        self.table += np.bincount(cells, minlength=self.table.size).reshape(self.table.shape)


def counts_of(run: Run[ZigguratTrace], layers: Layers) -> Array:
    return run.tally("counts", Counts, layers).table


def row_on_show(run: Run[ZigguratTrace], layers: Layers, selected: int) -> int:
    """That of the attempt being singled out, or else the one that was chosen."""
    moment = run.moment()
    marked = moment and moment.is_marked
    return (
        int(layers.row_of(moment.row)[0]) if moment and marked else min(selected, len(layers) - 1)
    )


def heights_of(layers: Layers, rows: ZigguratTrace) -> Array:
    """In the tail, where the method draws no height, one is chosen under the curve."""
    row, tail = layers.row_of(rows), np.flatnonzero(rows.path == TAIL)
    y = layers.bottom[row] + rows.v * (layers.top - layers.bottom)[row]
    y[tail] = rows.v[tail] * layers.f(rows.x[tail])
    return y


def drawing_algorithm(layers: Layers) -> Algorithm[ZigguratTrace]:
    lines = (
        "Pick a layer",
        "Go u of the way across it",
        "Inside the core? Accept",
        "Else test the wedge, or use the tail",
    )
    last = "Toss for the sign" if layers.is_symmetric else "Count it"
    return Algorithm((*lines, last), partial(_notes, layers), (*ACTS[:4], ACTS[5]))


def _notes(layers: Layers, moment: Moment[ZigguratTrace]) -> list[Note]:
    attempt, row = moment.row, int(layers.row_of(moment.row)[0])
    path, u, x = attempt.path[0], attempt.u[0], attempt.x[0]
    across, inner = figure(u * layers.outer[row]), figure(layers.inner[row])
    y, f = (_height(layers, v[0], 3) for v in (heights_of(layers, attempt), layers.f(attempt.x)))
    second = [
        Note("not needed: f is never called", "muted"),
        Note(f"y = {y} < f = {f}: accept", "target"),
        Note(f"y = {y} > f = {f}: again", "fault"),
        Note(f"from the tail: {figure(abs(x - layers.mode))}", "extra"),
    ]
    sign = f"{'+' if x > layers.mode else '−'}, so " * layers.is_symmetric
    return [
        Note(layer_name(layers, row)),
        Note(f"{u:.3f} × {figure(layers.outer[row])} = {across}"),
        Note(f"{across} < {inner}: accept", "accepted")
        if path == CORE
        else Note(f"{across} ≥ {inner}: no"),
        second[path],
        *[Note(f"{sign}x = {located(x, layers.outer[0])}", "accepted")] * int(attempt.accepted[0]),
    ]


def layer_name(layers: Layers, row: int) -> str:
    count = layers.sampler.layers
    side = (", right" if layers.side[row] > 0 else ", left") * (len(layers) > count)
    return (f"layer {row % count}" if row % count else "the base") + side


def _height(layers: Layers, value: float, digits: int = 4) -> str:
    """In the units of the formula as written."""
    size = figure_of_log(math.log(abs(value)) + layers.log_unit, digits) if value else "0"
    return "−" * bool(value < 0) + size


def path_figures(run: Run[ZigguratTrace], layers: Layers, summary: Summary) -> list[Figure]:
    counts = counts_of(run, layers).sum(axis=0)
    shares = zip(PATHS, counts, layers.path_chances, strict=True)
    rows: list[Figure] = [
        (name, percent(share_of(n, counts.sum())), percent(p)) for name, n, p in shares
    ]
    return rows + summary.fit_figures()


def layer_figures(run: Run[ZigguratTrace], layers: Layers, selected: int) -> list[Figure]:
    row, counts = row_on_show(run, layers, selected), counts_of(run, layers)
    core, wedge, waste, tail = map(percent, layers.shares[row])
    inner, outer = (
        figure(layers.mode + layers.side[row] * t[row], 5) for t in (layers.inner, layers.outer)
    )
    return [
        ("on show", layer_name(layers, row)),
        ("edges", f"{inner} to {outer}"),
        ("heights", " to ".join(_height(layers, y[row]) for y in (layers.bottom, layers.top))),
        ("area", _height(layers, layers.area[row])),
        ("core", core),
        ("wedge", wedge) if layers.bottom[row] else ("tail", tail),
        ("waste", waste),
        ("expected", f"{layers.chance[row] * counts.sum():,.1f}"),
        ("observed", f"{counts[row].sum():,}"),
    ]


def building_notes(layers: Layers, trial: Trial, built: int) -> list[Note]:
    """The numbers of the newest layer that stands, and at the end, the verdict."""
    notes, i = [Note(f"r = {figure(trial.r, 8)}")], min(built, len(trial.edges) - 1) - 1
    notes += [Note(f"v = {_height(layers, trial.area, 6)}")] * (built > 0)
    if i > 0:
        y, higher = (_height(layers, height) for height in trial.heights[i : i + 2])
        notes += [
            Note(f"{y} + v/{figure(trial.edges[i])} = {higher}"),
            Note(f"f⁻¹({higher}) = {figure(layers.mode + layers.side[0] * trial.edges[i + 1])}"),
        ]
    if built < len(trial.edges):
        return notes
    out_by = Note(f"no: out by {_height(layers, trial.residual, 6)}", "fault")
    return [*(*notes, Note(), Note())[:4], Note("yes", "accepted") if trial.is_solved else out_by]


def total_figures(layers: Layers, trial: Trial, built: int) -> list[Figure]:
    left = _height(layers, trial.area + trial.residual, 5) if built >= len(trial.edges) else NOTHING
    return [
        ("r", figure(trial.r, 8)),
        ("area v", _height(layers, trial.area, 5)),
        ("what is left", left),
    ]


def trial_figures(layers: Layers, trial: Trial, built: int) -> list[Figure]:
    numbers = [*range(min(built, len(trial.edges)))]
    numbers = numbers if len(numbers) <= 12 else [*numbers[:6], *numbers[-6:]]
    outer = layers.mode + layers.side[0] * np.append(trial.r, trial.edges[1:])
    return [
        (f"layer {i}", figure(outer[i], 6), _height(layers, trial.heights[i + 1], 6))
        for i in numbers[::-1]
    ]


def layer_table(layers: Layers, counts: Array, separator: str) -> str:
    """Numbers and fixed headings only, so a spreadsheet finds no formula in it."""
    unit = math.exp(layers.log_unit) if abs(layers.log_unit) < 700 else math.nan
    columns = {
        "layer": np.arange(len(layers)) % layers.sampler.layers,
        "side": layers.side.astype(int),
        "inner_edge": layers.inner,
        "outer_edge": layers.outer,
        "bottom": layers.bottom * unit,
        "top": layers.top * unit,
        "area": layers.area * unit,
        **dict(zip(("core", "wedge", "waste", "tail"), layers.shares.T, strict=True)),
        "expected": layers.chance * counts.sum(),
        "observed": counts.sum(axis=1),
    }
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return "".join(separator.join(map(str, row)) + "\n" for row in [tuple(columns), *rows])
