"""The draws beneath the stage, with the area under f that matches u."""

from __future__ import annotations

import numpy as np

from explorer.model import formatting
from explorer.model.inversion import ACTS, InversionModel, Probe, Uniforms, progress
from explorer.model.playback import Clock, Follower, Run
from explorer.theme import theme
from explorer.widgets.canvas import Canvas
from explorer.widgets.histogram import HistogramPlot, draw_density
from explorer.widgets.plot import Plot
from samplers.diagnostics import outline
from samplers.distributions import Table
from samplers.numbers import Array
from samplers.teaching.inversion_steps import AtomCounts, atoms_in


class DrawsPlot(HistogramPlot):
    """A histogram; or for a grid or a table, a bar for each value that can be drawn."""

    def __init__(self, clock: Clock) -> None:
        super().__init__("Draws by inversion")
        self.title = "draws"
        self.model: InversionModel | None = None
        self.probe: Probe | None = None
        self.atoms: Follower | None = None
        self._clock = clock
        self._outline: tuple[object, Array, Array] | None = None
        self.add_layer(self._draw_atoms)
        self.add_layer(self._draw_chances, still=True)
        self.add_layer(self._draw_area)

    def show_run(self, run: Run, model: InversionModel, bins: int) -> None:
        self.model, target = model, model.target
        if model.grid or isinstance(target, Table):
            values = model.grid._axes[0] if model.grid else atoms_in(target, target.support())
            self._spacing = float(min(np.diff(values), default=np.ptp(self.frame.x) / 3))
            # A grid point stands for its whole cell, so its bar is a density like f.
            self._unit = 1.0 if isinstance(target, Table) else self._spacing
            self.atoms, self.bins = run.follow(self.accessibleName(), AtomCounts(values)), None
        else:
            self.atoms = None
            self.count(run, target, bins)
        self.redraw()

    def fit_height(self) -> None:
        if self.atoms is None:
            super().fit_height()
        else:
            x, y = self._density(self.frame.x)
            with np.errstate(divide="ignore"):
                peak = y.max() if self._is_discrete else np.exp(outline.log_ceiling(x, np.log(y)))
            self.look_at(y=(0, 1.35 * max(float(peak), 1e-290)))

    @property
    def _is_discrete(self) -> bool:
        return self.model is not None and self.model.target.discrete

    def _density(self, span: tuple[float, float]) -> tuple[Array, Array]:
        assert self.model
        target = self.model.target
        if self._outline is None or self._outline[0] != (target, span):
            x = atoms_in(target, span) if target.discrete else outline.points(span, target)
            self._outline = (target, span), x, target.pdf(x)
        return self._outline[1:]

    def _draw_atoms(self, canvas: Canvas) -> None:
        if self.atoms is None:
            return
        x, heights = self.atoms.tally.values, self.atoms.tally.shares() / self._unit
        pixel = np.ptp(canvas.x) / canvas.rect.width()
        half = max(self._spacing * (0.35 if self._is_discrete else 0.14), 0.6 * pixel)
        canvas.boxes(x - half, x + half, 0, heights, "accepted", 0.6)

    def _draw_chances(self, canvas: Canvas) -> None:
        if self.atoms is None or self.model is None:
            return
        x, y = self._density(canvas.x)
        if isinstance(self.model.target, Table):
            canvas.segments(
                x, 0, x, y, "target", 2 if len(x) < 100 else 1, 1 if len(x) < 100 else 0
            )
            canvas.markers(x, y, "dot", "target", 9 if len(x) < 50 else 4)
        else:
            draw_density(canvas, self.model.target, x, y, "target")
        right = bool(y[: len(y) // 2].sum() >= 0.8 * y[(len(y) + 1) // 2 :].sum())
        canvas.caption(f"▮ {self.title}", "accepted", right)
        canvas.caption(f"━ {self.curve_name}", "target", right)

    def _draw_area(self, canvas: Canvas) -> None:
        probe, model = self.probe, self.model
        if probe is None or model is None:
            return
        if self._clock.acting:
            if self._clock.phase > ACTS[3]:
                height = canvas.y[1] * (1 - progress(self._clock.phase, 3) ** 2)
                canvas.marker(probe.x, height, "dot", "accepted", 12)
            return
        x, y = self._density(canvas.x)
        inside = x > probe.x if model.survivor else x <= probe.x
        if model.target.discrete and len(x) <= 150:
            canvas.markers(x[inside], y[inside], "ring", "envelope", 15 if len(x) < 50 else 8)
        elif inside.any():
            stop = np.interp(probe.x, x, y)
            at = 0 if model.survivor else int(inside.sum())
            edge, top = np.insert(x[inside], at, probe.x), np.insert(y[inside], at, stop)
            if not model.grid:  # over full bars, the two colours would mix to mud
                canvas.band(edge, 0, top, "paper", 0.6)
            canvas.band(edge, 0, top, "envelope", 0.2, hatched=True)
        canvas.line([probe.x] * 2, canvas.y, "ink", 1.5, dashed=True)
        text = f"area {formatting.figure(probe.area)}"
        if model.target.discrete:
            text = text.replace("area", "sum")
        side = 1 if model.survivor else -1
        is_central = canvas.at(0.25, 0)[0] < probe.x < canvas.at(0.8, 0)[0]
        height = canvas.at(0, 0.85 if is_central else 0.4)[1]  # the corners hold the captions
        canvas.label(probe.x, height, text, "envelope", (side, 0), 15)


class UniformsPlot(Plot):
    """What goes in is flat, whatever comes out."""

    def __init__(self) -> None:
        super().__init__("Histogram of the uniforms", margin=34)
        self.counted: Follower | None = None
        theme.changed.connect(self._resize)
        self._resize()
        self.look_at((-0.02, 1.02), (0, 1.7))
        self.add_layer(self._draw)

    def _resize(self) -> None:
        self.setMinimumHeight(theme.px(90))

    def count(self, run: Run) -> None:
        self.counted = run.follow(self.accessibleName(), Uniforms())

    def _draw(self, canvas: Canvas) -> None:
        if self.counted:
            edges, heights = (
                self.counted.tally.histogram.edges,
                self.counted.tally.histogram.density(),
            )
            canvas.boxes(edges[:-1], edges[1:], 0, heights, "envelope", 0.45, gap=True)
            canvas.line([0, 1], [1, 1], "envelope", 2)
