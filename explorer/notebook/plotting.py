"""`plot`: the app's picture of a distribution, an envelope or a sampler, on matplotlib's Axes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from importlib.util import find_spec
from typing import TYPE_CHECKING, Literal, cast

import numpy as np

from explorer.model.colours import Colour
from explorer.model.dimensions import PlaneModel
from explorer.model.focus import Focus
from explorer.model.formatting import c_in_words, shortened
from explorer.model.inversion import InversionModel, InversionSetup
from explorer.model.playback import AnyRun, Rows, Run
from explorer.model.posterior import Belief
from explorer.model.projection import Projection
from explorer.pictures.dimensions import plane
from explorer.pictures.elements import Band, Curve
from explorer.pictures.emphasis import focused
from explorer.pictures.graph import Graph, peak
from explorer.pictures.histogram import density_axis, histogram, x_axis
from explorer.pictures.inversion import stage as inversion
from explorer.pictures.inversion.draws import draws
from explorer.pictures.picture import Picture
from explorer.pictures.posterior import beliefs
from explorer.pictures.rejection import accepted_draws, under_the_envelope
from explorer.pictures.ziggurat import stage as ziggurat
from explorer.pictures.ziggurat.drawing import layers_with_draws
from samplers import (
    Distribution,
    Envelope,
    InputError,
    Inversion,
    Posterior,
    Rejection,
    Trace,
    Ziggurat,
    auto,
)
from samplers.diagnostics import PairSummary, bulk, padded, plane_view, stage_range
from samplers.distributions import Table, build, reading_of, scipy_call
from samplers.envelopes import likely_proposal, tightest, verdict_of
from samplers.methods import HOPELESS, QuantileSampler, Sampler
from samplers.numbers import whole_number
from samplers.plane import Surface, either
from samplers.teaching import Layers, rejection_under, update_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

View = Literal["method", "draws"]
_USUAL_ATTEMPTS, _MOST_ATTEMPTS = 2000, 10**8
_IN_TURN: tuple[Colour, ...] = "target", "envelope", "accepted", "extra", "fault", "ink"
"""The colours of densities that are drawn on the same axes."""


def plot(
    thing: object,
    ax: Axes | None = None,
    *,
    n: int | None = None,
    rng: int | np.random.Generator | None = None,
    view: View | None = None,
) -> Axes:
    """Draw the app's picture of a distribution, an envelope or a sampler with matplotlib.

    Parameters
    ----------
    thing : Distribution, str, SciPy distribution, callable, Envelope or sampler
    ax : matplotlib.axes.Axes, optional
        By default, those of a new figure. Whatever they hold already stays in view.
    n : int, optional
        How many attempts to show, accepted or not. By default 2,000 for a sampler, and none
        for a distribution or an envelope.
    rng : int or numpy.random.Generator, optional
        A seed gives the attempts that the app shows for that seed. They are not those of
        ``thing.sample``.
    view : {"method", "draws"}, optional
        A sampler at work, or the histogram of its draws. The default is the histogram for a
        posterior and for what `samplers.auto` returns, and otherwise the method.

    Returns
    -------
    matplotlib.axes.Axes
        In the coordinates of the data.

    Raises
    ------
    ImportError
        If matplotlib is not installed.
    InputError
        If there is no picture of `thing`.

    Examples
    --------
    >>> import explorer, samplers
    >>> from matplotlib.figure import Figure
    >>> sampler = samplers.Rejection("halfnormal(1)", "exponential(1)")
    >>> ax = explorer.plot(sampler, Figure().subplots(), n=500, rng=1)
    >>> ax.get_legend_handles_labels()[1]
    ['f', 'h = c·g, c = 1.3155', 'accepted', 'rejected']
    """
    if find_spec("matplotlib") is None:
        raise ImportError("explorer.plot needs matplotlib. To install it: pip install matplotlib")
    from matplotlib.axes import Axes

    from explorer.canvases.matplotlib import draw_on

    if not isinstance(ax, Axes | None):
        raise InputError(
            f"ax must be one of matplotlib's Axes, not {type(ax).__name__}. "
            "Give one of several as ax=axes[0], and a number of attempts as n=1000."
        )
    if view not in (None, "method", "draws"):
        raise InputError(f"view must be 'method' or 'draws', not {view!r}.")
    n = _USUAL_ATTEMPTS * (isinstance(thing, Sampler) or view == "draws") if n is None else n
    asked = _Asked(whole_number(n, "n", 0, _MOST_ATTEMPTS), _seed(rng), view)
    picture = _picture_of(thing, asked, _densities_on(ax) if ax else 0)
    if not asked.attempts:
        picture = focused(picture, Focus(hidden=("points", "histogram", "draws", "proposals")))
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").subplots()
    draw_on(ax, picture)
    return ax


@dataclass(frozen=True)
class _Asked:
    attempts: int
    seed: int
    view: View | None

    def run(self, sampler: Sampler[Rows]) -> Run[Rows]:
        run = Run(sampler, self.seed)
        run.position = self.attempts
        return run


def _seed(rng: int | np.random.Generator | None) -> int:
    if isinstance(rng, int | np.integer):
        return whole_number(rng, "The seed", 0, 2**128)
    try:
        return int(np.random.default_rng(rng).integers(2**53))
    except (TypeError, ValueError):
        raise InputError(f"rng must be a whole number or a Generator, not {rng!r}.") from None


def _densities_on(ax: Axes) -> int:
    """How many curves the legend names already."""
    return sum(not np.size(line.get_xdata()) and line.get_linestyle() == "-" for line in ax.lines)


def _picture_of(thing: object, asked: _Asked, turn: int) -> Picture:
    if isinstance(thing, Posterior):
        return _posterior(thing, asked)
    if isinstance(thing, Envelope):
        return _rejection(rejection_under(thing, thing.log_c if thing.c < np.inf else None), asked)
    if isinstance(thing, Rejection):
        return _rejection(thing, asked)
    if isinstance(thing, QuantileSampler):
        return _inversion(thing, asked)
    if isinstance(thing, Ziggurat) and asked.view != "draws":
        picture = layers_with_draws(asked.run(thing), ziggurat.Stage(Layers(thing), is_half=False))
        return focused(picture, Focus(hidden=("base width",)))
    if isinstance(thing, Sampler):
        return _draws(cast("AnyRun", asked.run(thing)))
    target = either(thing)
    if isinstance(target, Surface):
        picture = _rejection(
            rejection_under(tightest(target, build(likely_proposal(target)))), asked
        )
        return picture if asked.attempts else focused(picture, Focus(hidden=("envelope", "touch")))
    if isinstance(target, Table):
        return _inversion(Inversion(target), replace(asked, view="draws"))
    return (
        _draws(cast("AnyRun", asked.run(auto(target))))
        if asked.attempts
        else _density(target, turn)
    )


def _density(target: Distribution, turn: int) -> Picture:
    colour, graph = _IN_TURN[turn % len(_IN_TURN)], Graph.of(target)
    curve = Curve(
        "target", graph, colour, shortened(scipy_call(target) or reading_of(target).text, 40)
    )
    area = [] if target.discrete else [Band("area", (graph,), curve.colour, 0.1)]
    heights = density_axis(target, lambda span: (0, 1.08 * peak(span, target)))
    return Picture(x_axis(target, padded(bulk(target), target.discrete)), heights, [*area, curve])


def _draws(run: AnyRun) -> Picture:
    target = getattr(run.sampler, "target", None)
    if not isinstance(target, Distribution):
        raise InputError(
            f"{type(run.sampler).__name__} draws vectors, and there is no one picture of those. "
            "Plot two columns of its sample with ax.scatter."
        )
    return histogram(run, target, padded(bulk(target), target.discrete), words="draws")


def _rejection(sampler: Rejection, asked: _Asked) -> Picture:
    envelope, run = sampler.envelope, asked.run(sampler)
    if isinstance(surface := envelope.target, Surface):
        view = plane_view(surface, envelope.proposal)
        return plane(PlaneModel(sampler, run, PairSummary(surface), view), envelope)
    span = stage_range(envelope.target, envelope.proposal)
    if asked.view == "draws":
        return accepted_draws(cast("AnyRun", run), envelope, span)
    projection, heights = Projection(envelope, "envelope").fitted(span)
    picture = under_the_envelope(run, projection, span, heights)
    c = f", c = {c_in_words(envelope.log_c, envelope.log_c_min)}"
    c += f" ({envelope.verdict})" * (not verdict_of(envelope).holds)
    elements = [
        replace(e, label=e.label + c) if isinstance(e, Curve) and e.name == "envelope" else e
        for e in picture.elements
    ]
    return replace(picture, elements=elements)


def _inversion(sampler: QuantileSampler, asked: _Asked) -> Picture:
    model, u = InversionModel(sampler, asked.seed), InversionSetup.u
    model.run.position = asked.attempts
    if asked.view == "draws":
        return focused(draws(model, model.span, u), Focus(hidden=("area",)))
    return inversion.Stage(model).picture(u)


def _posterior(sampler: Posterior, asked: _Asked) -> Picture:
    """Where the prior would give next to no draws, they are those of `auto`."""
    belief, envelope = Belief(update_of(sampler), thorough=False), sampler.envelope
    if asked.view == "method":
        if belief.is_improper:
            raise InputError(f"{envelope.explanation} Leave out view= to see the draws.")
        return beliefs.under_the_likelihood(asked.run(sampler), envelope, belief.span)
    rejects, posterior = envelope.acceptance >= HOPELESS, belief.posterior
    span = belief.span if rejects else belief.close_up
    run = asked.run(cast("Sampler[Trace]", sampler if rejects else auto(sampler.target)))
    heights = beliefs.room_for(span, posterior, belief.prior)
    likelihood = beliefs.likelihood_curve(belief.scaled_likelihood, posterior, heights)
    prior = beliefs.prior_curve(belief.prior, posterior, heights)
    return beliefs.posterior_draws(
        run, posterior, span, heights, likelihood, prior, proposals=False
    )
