"""The points under the likelihood, and the prior and posterior that they add up to."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from explorer.model.formatting import located
from explorer.model.playback import AnyRun, Run
from explorer.model.posterior import attempt_in_words
from explorer.model.projection import Projection
from explorer.pictures.canvas import Canvas
from explorer.pictures.crowd import Hover
from explorer.pictures.elements import Band, Curve, Still, labelled
from explorer.pictures.frame import Range
from explorer.pictures.graph import Graph, peak
from explorer.pictures.histogram import density_axis, histogram_bars, x_axis
from explorer.pictures.picture import Axis, Element, Picture
from explorer.pictures.rejection import ActedOut, areas, points_of
from samplers import Distribution, Envelope, Posterior
from samplers.bayes import Improper
from samplers.distributions import log_height, variable_of
from samplers.methods import RejectionTrace
from samplers.numbers import Array

_IMPROPER_HEIGHT = 0.25
_LIKELIHOOD_HEIGHT = 0.62
"""As a share of the plot, so that it holds still while the prior moves."""


def under_the_likelihood(
    run: Run[RejectionTrace], envelope: Envelope, span: Range, under_prior: bool = False
) -> Picture:
    """Heights are u; or `under_prior`, the prior's density."""
    prior, target, name = envelope.proposal, envelope.target, variable_of(envelope.target)
    unit = envelope.log_c + prior.log_mass
    view = Projection(envelope, "envelope", unit) if under_prior else Projection(envelope, "ratio")
    f, h = Graph(view.target, (target, prior)), Graph(view.roof, (target, prior))
    if under_prior:
        heights = density_axis(target, lambda x: (0, 1.2 * peak(x, prior)))
        curves = (
            Curve("prior", h, "envelope", "prior", lids=True),
            Curve("likelihood", f, "target", "prior × L / max L"),
        )
    else:
        heights = Axis("u", (0, 1.2))
        curves = (
            Curve("prior", h, "envelope", width=1.5, lids=True),
            Curve("likelihood", f, "extra", f"likelihood L({name}) / max L"),
        )
    crowd, (roof, under, *labels) = points_of(run, view), labelled(*curves)
    elements = [
        *areas(f, h, True),
        crowd,
        roof,
        under,
        Still("maximum", partial(_draw_maximum, view)),
        *labels,
    ]
    live: list[Element] = [
        ActedOut("attempt", crowd),
        Hover("points", crowd, partial(attempt_in_words, envelope)),
    ]
    return Picture(x_axis(target, span), heights, elements + live)


def _draw_maximum(view: Projection, canvas: Canvas) -> None:
    envelope, x, is_ratio = view.envelope, view.envelope.touch, view.kind == "ratio"
    if canvas.frame.sees(x, 0) and envelope.acceptance < 1 - 1e-9:
        y = 1.0 if is_ratio else float(envelope.proposal.pdf(x))
        text = f"max L at {variable_of(envelope.target)} = {located(x, 10 * canvas.frame.width)}"
        canvas.markers(x, y, "ring", "ink", 15)
        canvas.label(x, y, text, "ink", (0 if is_ratio else 1, 1.2), 13, bold=False)


def room_for(span: Range, own: Distribution, other: Distribution, most: float = 3) -> Range:
    """Heights for both, unless the other is over `most` times as tall."""
    other = own if isinstance(other, Improper) else other
    return 0.0, 1.25 * max(top := peak(span, own), min(peak(span, other), most * top))


def prior_curve(
    prior: Distribution, posterior: Distribution, heights: Range, pinned: bool = False
) -> Curve:
    name, graph = "pinned prior" if pinned else "prior", Graph.of(prior)
    if is_improper := isinstance(
        prior, Improper
    ):  # with no area to set its height, only its shape means anything
        unit = math.log(_IMPROPER_HEIGHT * heights[1]) - log_height(prior, posterior.ppf(0.5))
        graph = Graph(lambda x: np.exp(unit + log_height(prior, x)), (posterior,))
    words = f"{name} (improper), scaled" if is_improper else name
    return Curve(name, graph, "ink" if pinned else "envelope", words, dashed=pinned)


def pinned_curve(name: str, density: Distribution) -> Curve:
    return Curve(name, Graph.of(density), "ink", name, dashed=True)


def likelihood_curve(
    scaled: Callable[[Array], Array], posterior: Distribution, heights: Range
) -> Curve:
    """`scaled` is L over its maximum."""
    graph = Graph(lambda x: _LIKELIHOOD_HEIGHT * heights[1] * scaled(x), (posterior,))
    return Curve("likelihood", graph, "extra", "likelihood, scaled", dashed=True)


def posterior_draws(
    run: AnyRun,
    posterior: Distribution,
    span: Range,
    heights: Range,
    *others: Curve,
    bins: int = 60,
    proposals: bool = True,
    given: str = "",
) -> Picture:
    """The histogram, under the posterior and `others`. `given` names the data."""
    rejects, target = isinstance(run.sampler, Posterior), run.sampler.target
    words = "accepted" if rejects else "draws by auto"
    bars = histogram_bars(run, posterior, bins, words, proposals=proposals and rejects)
    curves = labelled(*others, Curve("posterior", Graph.of(posterior), "target", "posterior"))
    caption = [Still("data", lambda canvas: canvas.caption(given))] if given else []
    return Picture(x_axis(target, span), density_axis(target, heights), [*bars, *caption, *curves])


def priors(
    target: Distribution, span: Range, heights: Range, likelihood: Curve | None, *curves: Curve
) -> Picture:
    band = [Band("likelihood", (likelihood.graph,), "extra", 0.1)] if likelihood else []
    elements = [*band, *labelled(*filter(None, [likelihood, *curves]))]
    return Picture(x_axis(target, span), density_axis(target, heights), elements)
