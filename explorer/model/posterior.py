"""The posterior scene's set-up, and what is worked out from it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, Literal, get_args

import numpy as np

from explorer.model import formatting
from explorer.model.catalogue import Specimen
from explorer.model.fields import Between, Seed
from explorer.model.inputs import FieldError, blaming, density
from explorer.model.playback import Run
from explorer.model.rejection import MOST_BINS, Projection
from explorer.model.tallies import Range
from samplers import Distribution, Envelope, InputError, Posterior, auto
from samplers.bayes import Likelihood, Model, Update, read_model, update
from samplers.data import ObservationError
from samplers.diagnostics import outline
from samplers.diagnostics.estimates import Estimates
from samplers.distributions import Knob
from samplers.methods import Sampler, acceptance_advice, prior_as_envelope
from samplers.numbers import Array, quiet, show_log
from samplers.teaching.prior_sweep import usual_range

Mode = Literal["draws", "sweep", "priors"]
MODES = get_args(Mode)
Number = Annotated[float, Between(-1e300, 1e300)]
_MOST_IN_CODE = 2000


@dataclass(frozen=True)
class PosteriorSetup:
    prior: str = "gamma(2, 1)"
    likelihood: str = "poisson"
    data: tuple[float, ...] = (3.0, 2.0, 4.0, 3.0, 2.0, 3.0, 2.0)
    seed: Seed = 1
    mode: Mode = "draws"
    method: Literal["rejection", "auto"] = "rejection"
    view: Literal["ratio", "envelope"] = "ratio"
    bins: Annotated[int, Between(2, MOST_BINS)] = 60
    swept: str = ""
    """The name of the prior's parameter to sweep. Any other text means its first."""
    sweep_range: tuple[Number, Number] | None = None
    """None is a range around the parameter's value."""
    pinned: str = "lognormal(log(2), 1)"
    """The prior to compare with."""


class DataError(FieldError):
    """The data are at fault, and both formulas were read."""

    def __init__(self, error: InputError, prior: Distribution, model: Model) -> None:
        super().__init__("data", error)
        self.prior, self.model = prior, model


class Tally:
    def __init__(self, estimates: Estimates) -> None:
        self.estimates = estimates

    def add(self, rows: Any) -> None:
        self.estimates.add(rows.x.compress(rows.accepted), len(rows))


@dataclass(frozen=True, eq=False)
class Belief:
    """A prior, and all that follows from it for the data."""

    update: Update
    envelope: Envelope
    tally: Tally
    """With no draws in it."""
    span: Range
    thorough: bool

    @quiet
    def scaled_likelihood(self, theta: Array) -> Array:
        """L over its maximum, or where it has none, over its highest value at these points."""
        logs = self.update.log_l(theta)
        top = self.envelope.log_c if self.envelope._holds else outline.log_ceiling(theta, logs)
        return np.exp(logs - top)

    def projection(self, view: str, span: Range) -> tuple[Projection, Range]:
        """In the view under the prior, heights are the prior's density."""
        prior = self.update.prior
        if view == "ratio":
            return Projection(self.envelope, view), (0.0, 1.2)
        x = outline.points(span, prior)
        top = max(math.exp(outline.log_ceiling(x, prior.logpdf(x))), 1e-290)
        return Projection(self.envelope, view, self.envelope.log_c + prior.log_mass), (0, 1.2 * top)


@dataclass(frozen=True, eq=False)
class PosteriorModel:
    data: tuple[float, ...]
    belief: Belief
    sampler: Sampler
    run: Run
    advice: str
    pinned: Belief | str | None
    """In the mode with two priors: the other one, or why it gives no posterior."""

    @property
    def rejects(self) -> bool:
        return isinstance(self.sampler, Posterior)

    @property
    def likelihood(self) -> Likelihood:
        return self.belief.update.likelihood

    @property
    def span(self) -> Range:
        if not self.rejects:
            own = _close_up(self.belief)
            other = _close_up(self.pinned) if isinstance(self.pinned, Belief) else own
        else:
            own = self.belief.span
            other = self.pinned.span if isinstance(self.pinned, Belief) else own
        return min(own[0], other[0]), max(own[1], other[1])

    def knob(self, name: str) -> Knob | None:
        knobs = self.belief.update.prior._reading.knobs
        return next((knob for knob in knobs if knob.name == name), knobs[0] if knobs else None)


@lru_cache(maxsize=2)
def _likelihood(text: str, data: tuple[float, ...]) -> Likelihood:
    return Likelihood(text, np.array(data))


@lru_cache(maxsize=6)
def _belief(prior: str, likelihood: Likelihood, thorough: bool) -> Belief:
    distribution = density(prior, "prior")
    try:
        found = update(distribution, likelihood)
        envelope = prior_as_envelope(found, thorough)
        tally = Tally(Estimates(found.exact, envelope.acceptance))
        return Belief(found, envelope, tally, _span(found, envelope), thorough)
    except ObservationError:
        raise
    except InputError as error:
        raise FieldError("prior", error) from None


@lru_cache(maxsize=2)
def _sampler(belief: Belief, method: str) -> Sampler:
    with blaming("prior"):
        if method == "auto" or not belief.envelope._holds:
            return auto(belief.update.target)
        return Posterior._of(belief.update, belief.envelope)


def _span(found: Update, envelope: Envelope) -> Range:
    """The posterior's bulk, widened toward the prior's and L's peak while it stays legible."""
    prior, (low, high) = found.prior, outline.bulk(found.exact)
    width, wanted = high - low + prior.discrete, prior.ppf([0.1, 0.9])
    if envelope._holds and low - 2 * width < envelope.touch < high + 2 * width:
        wanted = np.append(wanted, envelope.touch)
    ends = np.clip([wanted.min() - 0.45 * width, wanted.max() + 0.45 * width], *prior.support())
    start, stop = ends.clip(low - 2.4 * width, high + 2.4 * width).tolist()
    return outline.padded((min(low, start), max(high, stop)), prior.discrete)


def _close_up(belief: Belief) -> Range:
    first, last = (belief.tally.estimates.exact[name] for name in ("q2.5", "q97.5"))
    reach = last - first + belief.update.prior.discrete
    return max(first - reach, belief.span[0]), min(last + reach, belief.span[1])


def prepare(setup: PosteriorSetup, thorough: bool) -> PosteriorModel:
    prior = density(setup.prior, "prior")
    with blaming("likelihood"):
        model = read_model(setup.likelihood)
    try:
        likelihood = _likelihood(setup.likelihood, setup.data)
        belief = _belief(setup.prior, likelihood, thorough)
    except InputError as error:
        raise DataError(error, prior, model) from None
    sampler = _sampler(belief, setup.method)
    run = Run(sampler, setup.seed)
    with blaming("prior"):
        run.block(0)
    pinned: Belief | str | None = None
    if setup.mode == "priors":
        try:
            pinned = _belief(setup.pinned, likelihood, False)
        except FieldError as error:
            pinned = error.error.message
        except InputError as error:
            pinned = error.message
    advice = " ".join(
        [acceptance_advice(belief.update, belief.envelope), *belief.update.notes()]
    ).strip()
    return PosteriorModel(setup.data, belief, sampler, run, advice, pinned)


def sweep_range(setup: PosteriorSetup, knob: Knob) -> Range:
    low, high = sorted(setup.sweep_range or (0.0, 0.0))
    return (low, high) if high - low > 1e-9 * abs(high) + 1e-290 else usual_range(knob)


def is_possible(likelihood: Likelihood, value: float) -> bool:
    try:
        Likelihood(likelihood.model.typed, [value])
    except InputError:
        return False
    return True


@quiet
def attempt_in_words(envelope: Envelope, row: Any) -> tuple[str, str, str, str]:
    """θ, L(θ)/max L, u, and the comparison."""
    theta, name = float(row.x[0]), envelope.target._curve.name
    log_ratio = min(float(np.fmax(row.log_ratio[0], -np.inf)) - envelope.log_c, 0.0)
    ratio = f"{math.exp(log_ratio):.3f}" if log_ratio > -6 else show_log(log_ratio, 2)
    u = f"{row.u[0]:.3f}"
    verdict = f"{u} ≤ {ratio}: accept" if row.accepted[0] else f"{u} > {ratio}: reject"
    return f"{name} = {formatting.figure(theta, 5)}", f"r = {ratio}", f"u = {u}", verdict


def specimen(setup: PosteriorSetup) -> Specimen:
    model = prepare(setup, thorough=True)
    how = "by rejection from" if model.rejects else "by auto, for the prior"
    return Specimen(f"Posterior {how} {setup.prior}", model.sampler)


def as_code(setup: PosteriorSetup) -> str:
    model = prepare(setup, thorough=True)
    if not model.belief.envelope._holds:
        raise InputError("The likelihood has no maximum, so samplers.Posterior cannot take it.")
    call = f"samplers.Posterior({setup.prior!r}, {setup.likelihood!r}, data)"
    call = call if model.rejects else f"samplers.auto({call}.target)"
    return _data_as_code(model.likelihood) + formatting.drawing(call, setup.seed)


def _data_as_code(likelihood: Likelihood) -> str:
    def spelled(values: Array) -> str:
        return f"[{', '.join(repr(value).removesuffix('.0') for value in values.tolist())}]"

    count, distinct = len(likelihood.values), likelihood.data
    if count <= 50 or (count <= _MOST_IN_CODE and 4 * len(distinct.x) > count):
        return f"data = {spelled(likelihood.values)}\n"
    if len(distinct.x) <= _MOST_IN_CODE:
        values, counts = spelled(distinct.x), spelled(distinct.counts)
        return f"import numpy\ndata = numpy.repeat({values}, {counts})\n"
    return f"import numpy\ndata = numpy.loadtxt('data.txt')  # your {count:,} values, one a line\n"
