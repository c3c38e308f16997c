"""The picture of inversion: u runs across to F, and down to x."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QPointF, Signal

from explorer.model import formatting
from explorer.model.inversion import ACTS, InversionModel, Probe, progress
from explorer.model.playback import Clock, Run
from explorer.model.tallies import Range
from explorer.theme import theme
from explorer.widgets.canvas import Canvas
from explorer.widgets.plot import Drag, Plot
from samplers import Distribution
from samplers.diagnostics import outline
from samplers.numbers import Array, show_log
from samplers.teaching.inversion_steps import Squeeze, area, atoms_in

HEIGHTS = (-0.07, 1.08)
_RECENT, _IN_FLIGHT, _NUMBERED = 120, 7, 4


class InversionStage(Plot):
    u_dragged = Signal(float)
    end_dragged = Signal(int, float)
    """With 0 for a or 1 for b, and the new place."""

    def __init__(self, clock: Clock) -> None:
        super().__init__("From u across to F and down to x", zoomable=True)
        self.model: InversionModel | None = None
        self.probe: Probe | None = None
        self.ends: Range | None = None
        """Where the handles are; in a drag, ahead of the model."""
        self.magnified = False
        """Whether the axis shows only the stretch from F(a) to F(b)."""
        self._clock = clock
        self._run: Run | None = None
        self.add_layer(self._draw_curves, still=True)
        self.add_layer(self._draw_draws)
        self.add_layer(self._draw_handles)
        self.add_layer(self._draw_probe)
        self.grip = self._grip
        self.clicked.connect(lambda x, y: self.u_dragged.emit(self._squeeze.undone(y)))

    def show_run(self, run: Run, model: InversionModel) -> None:
        self._run, self.model, self.ends = run, model, model.ends
        self.redraw()

    @property
    def _squeeze(self) -> Squeeze:
        return Squeeze() if self.magnified or self.model is None else self.model.squeeze

    def _draw_curves(self, canvas: Canvas) -> None:
        if (model := self.model) is None:
            return
        canvas.segments(canvas.x[0], [0, 1], canvas.x[1], [0, 1], "muted", alpha=0.35)
        shown = model.target if self.magnified else model.whole
        if model.ends:
            self._draw_squeeze(canvas, model)
        if shown.discrete:
            x = atoms_in(shown, canvas.x)
            before = area(shown, canvas.x[0], model.survivor)
            y = area(shown, x, model.survivor)
            _draw_stairs(canvas, x, np.append(before, y), "target")
        else:
            x = outline.points(canvas.x, shown, count=500)
            y = area(shown, x, model.survivor)
            canvas.line(x, y, "target", dashed=model.grid is not None)
        if model.grid:
            self._draw_grid(canvas, model)
        if len(x):
            across = canvas.at(0.95, 0)[0]
            height = float(area(shown, across, model.survivor)[0])
            name = f"{model.letter}, cut" if self.magnified else model.letter
            canvas.label(across, height, name, "target", (0, 1.1 if model.survivor else -1.1), 17)

    def _draw_squeeze(self, canvas: Canvas, model: InversionModel) -> None:
        (a, b), low, high = model.target.support(), self._squeeze(0), self._squeeze(1)
        a, b = max(a, canvas.x[0]), min(b, canvas.x[1])
        canvas.boxes(canvas.x[0], b, low, high, "accepted", 0.09)
        canvas.boxes(a, b, canvas.y[0], low, "accepted", 0.09)
        if self.magnified:
            share = show_log(model.squeeze.log_share, 2).replace("-", "−")
            text = f"magnified: this stretch is {share} of the whole"
            canvas.label(*canvas.at(1, 0.5), text, "muted", size=13, bold=False)
            return
        canvas.segments(canvas.x[0], [low, high], b, [low, high], "accepted", alpha=0.6)
        for y, end, side in zip(
            (low, high), "ba" if model.survivor else "ab", (-1, 1), strict=True
        ):
            canvas.label(canvas.x[0], y, f"{model.letter}({end})", "accepted", (1, 0.7 * side), 13)

    def _draw_grid(self, canvas: Canvas, model: InversionModel) -> None:
        assert model.grid and model.grid._inverse
        (x,), levels, worst = model.grid._axes, model.grid._inverse.edges, model.grid._worst
        levels = 1 - levels if model.survivor else levels
        _draw_stairs(canvas, x, levels, "extra")
        if len(x) <= 150:
            canvas.markers(x, 0 * x, "triangle", "extra", 7)
        if model.grid.error > 1e-9 and canvas.x[0] < worst < canvas.x[1]:
            true = float(area(model.whole, worst, model.survivor)[0])
            step = levels[np.searchsorted(x, worst) + np.arange(2)]
            far = step[np.argmax(np.abs(step - true))]
            canvas.segments(worst, true, worst, far, "fault", 5)
            text = f"error {formatting.figure(model.grid.error, 2)}"
            canvas.label(worst, (true + far) / 2, text, "fault", (1.2, 0), 14)
        across = canvas.at(0.82, 0)[0]
        side = (0, 1.1 if model.survivor else -1.1)
        canvas.label(across, levels[np.searchsorted(x, across)], "grid", "extra", side, 15)

    def _draw_draws(self, canvas: Canvas) -> None:
        """Evenly spread u on the left edge, and the x that they become on the floor."""
        run, clock = self._run, self._clock
        if run is None:
            return
        rows = run.recent(_RECENT)
        x, v = rows.x.astype(float), self._squeeze(rows.u)
        (left, floor), tick = canvas.at(0, 0), canvas.at(0.018, 0.045)
        canvas.segments(left, v, tick[0], v, "envelope", alpha=0.7)
        canvas.segments(x, floor, x, tick[1], "accepted", alpha=0.8)
        if clock.acting or not len(x):
            return
        x, v = x[-_IN_FLIGHT if clock.playing else -1 :], v[-_IN_FLIGHT if clock.playing else -1 :]
        canvas.segments(left, v, x, v, "envelope", alpha=0.35)
        canvas.segments(x, v, x, floor, "accepted", alpha=0.45)
        canvas.markers(x, v, "dot", "accepted", 7)

    def _handle_places(self) -> list[float]:
        """An end that is out of sight waits at the edge, where it can be picked up."""
        low, high = self.frame.at(0.012, 0)[0], self.frame.at(0.988, 0)[0]
        return [min(max(end, low), high) for end in self.ends or ()]

    def _draw_handles(self, canvas: Canvas) -> None:
        for name, x, side in zip("ab", self._handle_places(), (-1, 1), strict=False):
            canvas.segments(x, canvas.y[0], x, canvas.y[1], "accepted", 2)
            canvas.marker(x, 0, "diamond", "accepted", 13)
            canvas.label(x, 0.06, f"{name} ↔", "accepted", (side, 1), 15)

    def _draw_probe(self, canvas: Canvas) -> None:
        probe, model, acting = self.probe, self.model, self._clock.acting
        if probe is None or model is None:
            return
        phase = self._clock.phase if acting else 1.0
        (left, floor), v = canvas.at(0, 0), self._squeeze(probe.u)
        x = min(max(probe.x, left), canvas.x[1])
        across, down = left + progress(phase, 1) * (x - left), v + progress(phase, 2) * (floor - v)
        canvas.line([left, across], [v, v], "envelope", 3)
        canvas.marker(canvas.at(0.011, 0)[0], v, "dot", "envelope", 8 + 8 * progress(phase, 0))
        text = f"u = {formatting.figure(probe.u, 3 if acting else 6)}{'' if acting else '  ↕'}"
        side = (1, -1 if v > 0.9 or (model.survivor and v > 0.1) else 1)
        canvas.label(canvas.at(0.06 if model.ends else 0.01, 0)[0], v, text, "envelope", side, 15)
        if phase < ACTS[2]:
            return
        canvas.line([x, x], [v, down], "ink", 2.5)
        canvas.marker(x, v, "ring", "ink", 13)
        if down <= 0:
            arrow = " →" if probe.x > x else " ←" if probe.x < x else ""
            place = 0.2 if model.ends else 0.0
            canvas.label(x, place, f"x = {model.named(probe.x)}{arrow}", "ink", (1, 1), 15)
        if model.searches:
            self._draw_search(canvas, model.target, probe)
        self._draw_newton(canvas, probe)

    def _draw_search(self, canvas: Canvas, target: Distribution, probe: Probe) -> None:
        """A cross on each stair that was tested and fell short."""
        assert self.model
        x = atoms_in(target, (canvas.x[0], probe.x))
        x = x[(x < probe.x) & (target.pdf(x) > 0)]
        if 0 < len(x) <= 60:
            y = self._squeeze(area(target, x, self.model.survivor))
            canvas.markers(x, y, "cross", "rejected", 15)

    def _draw_newton(self, canvas: Canvas, probe: Probe) -> None:
        """From each point tried, the tangent to the level of u; beneath, the shrinking bracket."""
        if len(steps := probe.steps) < 2 or self.model is None:
            return
        x, v = np.array([step.x for step in steps]), self._squeeze(probe.u)
        y = self._squeeze(np.array([step.area for step in steps]))
        apart = np.abs(canvas.pixels(x, 0)[0] - canvas.pixel(probe.x, 0).x())
        seen = np.flatnonzero(apart[:-1] > theme.px(4))
        tangents = seen[np.array([steps[i + 1].tangent for i in seen], dtype=bool)]
        canvas.segments(x[seen], v, x[seen], y[seen], "extra", alpha=0.7)
        canvas.segments(x[tangents], y[tangents], x[tangents + 1], v, "extra", 2)
        canvas.markers(x[seen], y[seen], "diamond", "extra", 9)
        low, high = np.transpose([step.bracket for step in steps[:_NUMBERED]])
        levels = -0.014 * (np.arange(len(low)) + 0.6)
        canvas.boxes(low, high, levels - 0.004, levels + 0.004, "extra", 0.6)
        side = (-0.7 if self.model.survivor else 0.7, -0.9)
        for i in np.flatnonzero(apart[:_NUMBERED] > theme.px(16)):
            canvas.label(x[i], y[i], f"x{'₀₁₂₃'[i]}", "extra", side, 14)

    def _grip(self, pointer: QPointF) -> Drag | None:
        frame, reach = self.frame, theme.px(10)
        if self.probe is None or not frame.rect.contains(pointer):
            return None
        gaps = [abs(frame.pixel(x, 0).x() - pointer.x()) for x in self._handle_places()]
        corner = frame.pixel(self.probe.x, self._squeeze(self.probe.u))
        on_line = abs(corner.y() - pointer.y()) < reach and pointer.x() < corner.x() + reach
        if gaps and min(gaps) < reach and not on_line:
            return lambda x, y: self.end_dragged.emit(int(np.argmin(gaps)), x)
        if on_line or pointer.x() < frame.rect.left() + 2 * reach:
            return lambda x, y: self.u_dragged.emit(self._squeeze.undone(y))
        return None


def _draw_stairs(canvas: Canvas, x: Array, levels: Array, colour: str) -> None:
    """`levels` has the height before the first x, and after each."""
    edges = np.concatenate([[canvas.x[0]], x.clip(*canvas.x), [canvas.x[1]]])
    canvas.segments(x, levels[:-1], x, levels[1:], colour, 1.5 if len(x) < 100 else 2.5, 0.7)
    canvas.segments(edges[:-1], levels, edges[1:], levels, colour, 3)
    if len(x) <= 60:
        canvas.markers(x, levels[1:], "dot", colour, 8)
