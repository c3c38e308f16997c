"""The points under the likelihood, and the prior and posterior that they add up to."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from explorer.model import formatting
from explorer.model.playback import Clock
from explorer.model.posterior import Belief, PosteriorModel, attempt_in_words
from explorer.scenes.posterior.naming import Named, draw_named
from explorer.widgets.canvas import Canvas
from explorer.widgets.envelope_stage import STYLES, EnvelopeStage, act_out, attempt_on_show
from explorer.widgets.histogram import HistogramPlot
from explorer.widgets.plot import Plot
from samplers import Distribution
from samplers.data import counted
from samplers.diagnostics import outline
from samplers.numbers import Array

_LIKELIHOOD_HEIGHT = 0.62
"""As a share of the plot, so that it holds still while the prior moves."""


def peak_of(span: tuple[float, float], *densities: Distribution) -> float:
    x = outline.points(span, *densities)
    return max(1e-290, *(math.exp(outline.log_ceiling(x, each.logpdf(x))) for each in densities))


class PosteriorStage(EnvelopeStage):
    def __init__(self, clock: Clock) -> None:
        super().__init__(clock, "Draws from the prior, under the likelihood")
        self.grip = lambda pointer: None

    def _draw_curves(self, canvas: Canvas) -> None:
        if (projection := self.projection) is None:
            return
        x, under, roof = self._heights(canvas.x)
        envelope, name = projection.envelope, projection.envelope.target._curve.name
        if projection.view == "ratio":
            if not envelope.target.discrete:
                canvas.line(x, roof, "envelope", 1.5)
            curves = [Named(f"likelihood L({name}) / max L", "extra", under)]
        else:
            curves = [Named("prior", "envelope", roof), Named("prior × L / max L", "target", under)]
        draw_named(canvas, envelope.target, x, curves)
        if canvas.x[0] <= envelope.touch <= canvas.x[1] and envelope.acceptance < 1 - 1e-9:
            y = 1.0 if projection.view == "ratio" else float(envelope.proposal.pdf(envelope.touch))
            place = formatting.located(envelope.touch, 10 * np.ptp(canvas.x))
            canvas.marker(envelope.touch, y, "ring", "ink", 15)
            side = 0.0 if projection.view == "ratio" else 1.0
            canvas.label(
                envelope.touch, y, f"max L at {name} = {place}", "ink", (side, 1.2), 13, False
            )

    def _draw_attempt(self, canvas: Canvas) -> None:
        projection, clock, run = self.projection, self._clock, self._run
        if projection is None or run is None:
            return

        def described(row: Any, number: int) -> str:
            theta, _, _, verdict = attempt_in_words(projection.envelope, row)
            return f"attempt {number:,}\n{theta}\n{verdict}"

        if shown := attempt_on_show(run, clock):
            row, phase = shown
            (x,), (y,) = projection.point(row)
            shape, colour = STYLES[int(row.accepted[0])]
            roof = float(projection.roof(row.x.astype(float))[0])
            act_out(canvas, (x, y), roof, (shape, colour, colour), phase)
        self.points.draw_hover(canvas, described)


class BeliefPlot(HistogramPlot):
    def __init__(self) -> None:
        super().__init__("Histograms of the prior and the posterior")
        self.model: PosteriorModel | None = None

    def fit_height(self) -> None:
        if self.model:
            belief, other = self.model.belief.update, self.model.pinned
            own = peak_of(self.frame.x, belief.target)
            rival = other.update.target if isinstance(other, Belief) else belief.prior
            top = max(own, min(peak_of(self.frame.x, rival), 3 * own))
            self.look_at(y=(0, 1.25 * top))

    def _draw_curves(self, canvas: Canvas) -> None:
        if (model := self.model) is None or self.bins is None:
            return
        found, other = model.belief.update, model.pinned
        if isinstance(other, Belief):
            x = outline.points(canvas.x, found.target, other.update.target)
            curves = [Named("pinned posterior", "ink", other.update.exact.pdf(x), dashed=True)]
        else:
            x = outline.points(canvas.x, found.target, found.prior)
            curves = [Named("prior", "envelope", found.prior.pdf(x))]
            curves += _likelihood(canvas, model.belief, x)
        curves.append(Named("posterior", "target", found.exact.pdf(x)))
        right = model.belief.tally.estimates.exact["q50"] < canvas.at(0.55, 0)[0]
        canvas.caption("▮ accepted" if model.rejects else "▮ draws by auto", "accepted", right)
        if self.bins.tally.proposed:
            canvas.caption("▮ all proposals", "envelope", right)
        canvas.caption(counted(len(found.likelihood.values), "observation"), right=right)
        draw_named(canvas, found.target, x, curves)


def _likelihood(canvas: Canvas, belief: Belief, x: Array) -> list[Named]:
    if not len(belief.update.likelihood.values):
        return []
    y = _LIKELIHOOD_HEIGHT * canvas.y[1] * belief.scaled_likelihood(x)
    return [Named("likelihood, scaled", "extra", y, dashed=True)]


class PriorsPlot(Plot):
    def __init__(self) -> None:
        super().__init__("Two priors and the likelihood", zoomable=True)
        self.model: PosteriorModel | None = None
        self.add_layer(self._draw, still=True)

    def _priors(self) -> list[Distribution]:
        assert self.model
        beliefs = self.model.belief, self.model.pinned
        return [belief.update.prior for belief in beliefs if isinstance(belief, Belief)]

    def fit_height(self) -> None:
        self.look_at(y=(0, 1.25 * peak_of(self.frame.x, *self._priors())))

    def _draw(self, canvas: Canvas) -> None:
        if self.model is None:
            return
        own, *others = self._priors()
        x = outline.points(canvas.x, own, *others, self.model.belief.update.target)
        curves = _likelihood(canvas, self.model.belief, x)
        if curves and not own.discrete:
            canvas.band(x, 0, curves[0].y, "extra", 0.1)
        curves += [Named("pinned prior", "ink", other.pdf(x), dashed=True) for other in others]
        draw_named(canvas, own, x, [*curves, Named("prior", "envelope", own.pdf(x))])
