"""The cards beside the ziggurat."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from explorer.model import formatting
from explorer.model.playback import Clock, Run
from explorer.model.tallies import Summary
from explorer.model.ziggurat import PlacedTail, ZigguratModel
from explorer.scenes.base import summary_rows
from explorer.scenes.ziggurat.stage import ACTS, STYLES, View
from explorer.widgets.controls import Button, Controls, Part, label
from explorer.widgets.panels import AlgorithmPanel, Card, Figures, Note
from samplers.methods import CORE, PATHS, TAIL, WEDGE_ACCEPTED, Stack
from samplers.numbers import Array, show_log
from samplers.teaching import ziggurat_layers

_DRAW = (
    "Pick a layer, and a sign",
    "x = u × the layer's width",
    "Inside the core? Accept x",
    "Else: wedge test, or the tail",
)
_BUILD = (
    "Guess the base edge r",
    "v = r·f(r) + the tail's area",
    "Next edge: f⁻¹(f(x) + v/x)",
    "Is the top layer's area v too?",
)


class ZigguratSide:
    def __init__(self) -> None:
        self.algorithm, self.recipe = AlgorithmPanel(_DRAW), AlgorithmPanel(_BUILD)
        self.paths = Figures("Paths", ("observed", "exact"), split=0.44)
        self.paths.colours = {name: colour for name, (_, colour) in zip(PATHS, STYLES, strict=True)}
        self.layer_title, self.layer = (
            label(role="heading"),
            Figures("The selected layer", split=0.34),
        )
        self.copy = Button("Copy table", tip="Copy every layer's numbers (C)")
        self.save = Button("Save table…", tip="Save every layer's numbers as CSV (T)")
        self.tail_method, self.tail = (
            label(wrap=True),
            Figures("The tail", ("observed", "exact"), 0.36),
        )
        self.edges, self.tail_share = (
            Figures("The layers so far", ("edge", "top"), 0.3),
            label(wrap=True),
        )
        advice = label(
            "Every layer must have the same area v, and r fixes v. Too large an r makes the layers "
            "thin, and they stop short of the peak; too small, and they overshoot it. "
            "Drag r on either plot, or let bisection find it.",
            wrap=True,
        )
        self._cards = {
            "draw": [
                Card(self.algorithm),
                Card(self.paths),
                Card(self.layer_title, self.layer, Controls(self.copy, self.save)),
            ],
            "build": [Card(self.recipe), Card(advice, title="Equal areas"), Card(self.edges)],
            "tail": [
                Card(self.tail_method, title="Beyond r"),
                Card(self.tail),
                Card(self.tail_share, title="How often it is needed"),
            ],
        }
        self.parts: list[Part] = [*(card for cards in self._cards.values() for card in cards), None]

    def show_mode(self, mode: str) -> None:
        for name, cards in self._cards.items():
            for card in cards:
                card.setVisible(name == mode)

    def show_attempt(self, model: ZigguratModel, run: Run, clock: Clock) -> None:
        number = run.position - (not clock.acting)
        if number < 0:
            self.algorithm.display((), None)
            return
        notes = _notes(model, run.rows(number, number + 1))
        lit = (
            min(sum(clock.phase >= start for start in ACTS[1:]), len(notes) - 1)
            if clock.acting
            else None
        )
        self.algorithm.display(notes if lit is None else notes[: lit + 1], lit)

    def show_paths(self, model: ZigguratModel, counts: Array, summary: Summary) -> None:
        pairs = zip(PATHS, counts.sum(axis=0), model.anatomy.path_chances, strict=True)
        rows = [
            (
                name,
                formatting.percent(formatting.share_of(seen, counts.sum())),
                formatting.percent(chance),
            )
            for name, seen, chance in pairs
        ]
        self.paths.display([*rows, *summary_rows(summary)])

    def show_layer(self, model: ZigguratModel, row: int, counts: Array) -> None:
        parts, layers = model.anatomy, model.sampler.layers
        core, wedge, waste, tail = map(formatting.percent, parts.shares[row])
        is_base = row % layers == 0

        def height(value: float) -> str:
            return show_log(math.log(value) + parts.log_unit, 4) if value else "0"

        side = (", right" if parts.side[row] > 0 else ", left") * ziggurat_layers.has_two_shapes(
            model.sampler
        )
        self.layer_title.setText(f"Layer {row % layers}{' (the base)' * is_base}{side}   ↑ ↓")
        self.layer.display(
            [
                (
                    "edges",
                    f"{formatting.figure(parts.inner[row], 5)} to {formatting.figure(parts.outer[row], 5)}",
                ),
                ("heights", f"{height(parts.bottom[row])} to {height(parts.top[row])}"),
                ("area", height(parts.area[row])),
                ("core", core),
                *(
                    [("tail", tail), ("waste", waste)]
                    if is_base
                    else [("wedge", wedge), ("waste", waste)]
                ),
                ("expected", f"{parts.chance[row] * counts.sum():,.1f}"),
                ("observed", f"{counts[row].sum():,}"),
            ]
        )

    def show_trial(self, model: ZigguratModel, stack: Stack) -> None:
        log_peak = model.sampler._halves[0].log_peak

        def area(value: float) -> str:
            return (
                "−" * bool(value < 0) + show_log(math.log(abs(value)) + log_peak) if value else "0"
            )

        numbers = [*range(len(stack.edges))]
        numbers = numbers if len(numbers) <= 12 else [*numbers[:6], *numbers[-6:]]
        outer = np.append(stack.r, stack.edges[1:])
        self.edges.display(
            [
                (f"layer {i}", formatting.figure(outer[i], 6), area(stack.heights[i + 1]))
                for i in numbers[::-1]
            ]
        )
        solved = abs(stack.residual) < 1e-9 * stack.area
        edges = ", ".join(formatting.figure(edge) for edge in stack.edges[2:5]) + ", …" * (
            len(stack.edges) > 5
        )
        last = (
            Note("yes: residual 0", "accepted")
            if solved
            else Note(f"no: residual {area(stack.residual)}", "fault")
        )
        self.recipe.display(
            [
                Note(f"r = {formatting.figure(stack.r, 8)}"),
                Note(f"v = {area(stack.area)}"),
                Note(edges),
                last,
            ],
            None,
        )

    def show_tail(self, model: ZigguratModel, tail: PlacedTail, summary: Summary) -> None:
        self.tail_share.setText(
            f"With {model.sampler.layers} layers, r is {formatting.figure(model.sampler.r)} and "
            f"{formatting.percent(model.anatomy.path_chances[TAIL])} of attempts reach the tail. "
            "So this method may be slow, but it must be exact: a test of the whole histogram "
            "would hardly notice if it were wrong."
        )
        self.tail_method.setText(tail.tail.description)
        observed = formatting.percent(formatting.share_of(summary.moments.count, summary.attempts))
        self.tail.display(
            [
                ("accepted", observed, formatting.percent(tail.tail.acceptance)),
                *summary_rows(summary),
            ]
        )


def _notes(model: ZigguratModel, attempt: Any) -> list[Note]:
    parts, row = model.anatomy, int(ziggurat_layers.rows_of(model.sampler, attempt)[0])
    path, u, x = attempt.path[0], attempt.u[0], attempt.x[0]
    across, inner = formatting.figure(u * parts.outer[row]), formatting.figure(parts.inner[row])
    notes = [
        Note(f"layer {attempt.layer[0]}, {'left' if x < parts.mode else 'right'}"),
        Note(f"{u:.3f} × {formatting.figure(parts.outer[row])} = {across}"),
    ]
    if path == CORE:
        return [*notes, Note(f"{across} < {inner}: accept", "accepted")]
    view = View(model, False, False)
    y, f = (formatting.figure(v[0], 3) for v in (view.place(attempt)[1], view.f(attempt.x)))
    last = f"y = {y} < f = {f}: accept" if path == WEDGE_ACCEPTED else f"y = {y} > f = {f}: again"
    return [
        *notes,
        Note(f"{across} ≥ {inner}: no"),
        Note(f"tail: x = {formatting.figure(x)}" if path == TAIL else last, STYLES[path][1]),
    ]
