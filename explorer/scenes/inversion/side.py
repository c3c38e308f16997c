"""The cards beside the inversion stage."""

from __future__ import annotations

import math

import numpy as np

from explorer.model import formatting
from explorer.model.inversion import ACTS, MOST_POINTS, InversionModel, Probe, Searches
from explorer.model.playback import Clock, Run
from explorer.model.tallies import Summary
from explorer.scenes.base import summary_rows
from explorer.scenes.inversion.draws import UniformsPlot
from explorer.widgets.controls import Part, label
from explorer.widgets.curve_plot import CurvePlot, Series
from explorer.widgets.panels import AlgorithmPanel, Card, Figures, Note
from explorer.widgets.plot import power_of_ten
from explorer.widgets.typeset import Typeset
from samplers.distributions import labels_of
from samplers.methods import comparisons
from samplers.numbers import show_log
from samplers.teaching.inversion_steps import area

_STEPS_LISTED = 8
_Rows = list[tuple[str, ...]]


class InversionSide:
    def __init__(self) -> None:
        self.algorithm = AlgorithmPanel([""] * 4)
        self.figures = Figures("Figures", ("observed", "exact"), split=0.4)
        self.answer = Figures("From u to x", split=0.5)
        self.caveat = label(wrap=True)
        self.shortcut, self.shortcut_answer = Typeset(3), Figures("The shortcut's x", split=0.5)
        self.steps = Figures("Newton's steps", ("x", "miss"), split=0.3)
        self.errors = CurvePlot("Error against the number of grid points", 46, draggable=True)
        self.errors.legend = (1.0, 1.0)
        for axis in (self.errors.x_axis, self.errors.y_axis):
            axis.word(power_of_ten, whole=True)
        self._shortcut = Card(self.shortcut, self.shortcut_answer, title="Memoryless shortcut")
        self._steps = Card(self.steps, title="Newton's steps")
        self._errors = Card((self.errors, 1), title="CDF error against points")
        self.uniforms = UniformsPlot()
        self._uniforms = Card((self.uniforms, 1), title="The uniforms u that went in")
        self.parts: list[Part] = [
            Card(self.algorithm),
            Card(self.answer, self.caveat),
            self._shortcut,
            Card(self.figures),
            self._steps,
            (self._errors, 100),
            (self._uniforms, 100),
            None,
        ]

    def show_model(self, model: InversionModel) -> None:
        letter, level = model.letter, "v" if model.ends else "u"
        height = f"the grid's {letter}" if model.grid else f"{letter}(x)"
        self.algorithm.lines = [
            "Draw u, and squeeze it to v" if model.ends else "Draw u between 0 and 1",
            f"Go across until {height} {'≤' if model.survivor else '≥'} {level}",
            "Go down to x",
            "Count x among the draws",
        ]
        self.algorithm.update()
        self.caveat.setText(getattr(model.sampler, "_caveat", ""))
        self.caveat.setVisible(bool(self.caveat.text()))
        self._steps.setVisible(model.solves)
        self._errors.setVisible(model.grid is not None)
        self._shortcut.setVisible(model.memoryless(0.5) is not None)
        self._uniforms.setVisible(model.grid is None)
        if model.memoryless(0.5) is not None:
            self._show_shortcut(model)
        if model.grid and model.errors:
            points, errors = np.log10(model.errors[0]), np.log10(np.maximum(model.errors[1], 1e-9))
            heights = min(errors.min(initial=0) - 0.3, -2.2), 0.15
            series = Series("largest gap", "fault", points, errors)
            self.errors.display([series], (0.2, math.log10(MOST_POINTS) + 0.15), heights)
            here = len(model.grid._axes[0]), max(model.grid.error, 1e-9)
            self.errors.mark(*map(math.log10, here))

    def _show_shortcut(self, model: InversionModel) -> None:
        p = "(1-u)" if model.survivor else "u"
        inner = rf"1-{p}\left(1-e^{{-\lambda (b-a)}}\right)"
        if math.isinf(model.target.support()[1]):
            inner = "u" if model.survivor else "1-u"
        latex = rf"x = a - \frac{{1}}{{\lambda}}\log\left({inner}\right)"
        self.shortcut.display(latex, "x is a, plus a fresh exponential wait")

    def show_probe(self, model: InversionModel, probe: Probe) -> None:
        rows: _Rows = [(f"x for u = {formatting.figure(probe.u, 4)}", model.named(probe.x))]
        if model.ends:
            rows.append(("share kept", show_log(model.squeeze.log_share, 3).replace("-", "−")))
        if model.searches:
            rows.append(("comparisons", _count(model, probe.x)))
        self.answer.display(rows)
        if (x := model.memoryless(probe.u)) is not None:
            self.shortcut_answer.display([("the same x", model.named(x))])
        steps: _Rows = [
            (
                f"{n} {'tangent' if step.tangent else 'halve' if n else 'start'}",
                model.named(step.x, 100),
                formatting.figure(abs(step.area - probe.u), 1),
            )
            for n, step in enumerate(probe.steps)
        ]
        if len(steps) > _STEPS_LISTED:
            steps[_STEPS_LISTED - 3 : -2] = [("…", "", "")]
        self.steps.display(steps + [("", "", "")] * (_STEPS_LISTED - len(steps)))

    def show_attempt(self, model: InversionModel, run: Run, clock: Clock) -> None:
        number = run.position - (not clock.acting)
        if number < 0:
            self.algorithm.display((), None)
            return
        row = run.rows(number, number + 1)
        u, x = float(row.u[0]), float(row.x[0])
        drawn = f"u = {u:.4f}" + (f",  v = {model.squeeze(u):.4f}" if model.ends else "")
        if model.searches:
            found = f"comparisons: {_count(model, x)}"
        elif model.grid:
            found = f"point {np.searchsorted(model.grid._axes[0], x) + 1:,}"
        else:
            found = f"{model.letter}(x) = {area(model.whole, x, model.survivor)[0]:.4f}"
        notes = [Note(drawn, "envelope"), Note(found), Note(f"x = {model.named(x)}")]
        notes.append(Note(f"draw {number + 1:,}", "accepted"))
        lit = sum(clock.phase >= start for start in ACTS[1:4]) if clock.acting else None
        self.algorithm.display(notes if lit is None else notes[: lit + 1], lit)

    def show_figures(self, summary: Summary, searches: Searches | None) -> None:
        self.uniforms.next_frame()
        rows = summary_rows(summary)
        if searches:
            observed = formatting.figure(formatting.share_of(searches.total, searches.draws))
            if labels_of(searches.target) is not None:  # labels have no mean
                rows = rows[-1:]
            rows.insert(0, ("comparisons", observed, formatting.figure(searches.exact)))
        self.figures.display(rows)


def _count(model: InversionModel, x: float) -> str:
    return f"{int(comparisons(model.target, np.array([x]))[0]):,}"
