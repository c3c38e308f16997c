"""The posterior scene's set-up, and what is worked out from it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Annotated, Literal, cast

import numpy as np

from explorer.model.attempts import ACTS, Algorithm, Note, comparison_note, ratio_in_words
from explorer.model.calls import drawing
from explorer.model.catalogue import NamedSampler
from explorer.model.clock import Moment
from explorer.model.colours import Colour
from explorer.model.curves import listed
from explorer.model.fields import Between, ChosenFor, Seed
from explorer.model.formatting import NOTHING, figure
from explorer.model.inputs import FieldError, blaming, density
from explorer.model.playback import AnyRun, Run, snapshot
from explorer.model.sheets import Sheet
from explorer.model.tallies import Figure, Range, accepted_values
from samplers import Distribution, Envelope, InputError, Posterior, Trace, auto
from samplers.bayes import (
    Improper,
    Likelihood,
    Model,
    Update,
    columns_for,
    model_for,
    read_prior,
    update,
)
from samplers.data import ObservationError, Rows, together
from samplers.diagnostics import Estimates, log_ceiling, plot_points
from samplers.distributions import Knob, reading_of, variable_of
from samplers.envelopes import verdict_of
from samplers.methods import (
    RejectionTrace,
    Sampler,
    acceptance_advice,
    prior_as_envelope,
    verdict_in_words,
)
from samplers.numbers import Array, quiet
from samplers.teaching import posterior_range, posterior_under, usual_range

End = Annotated[float, Between(-1e300, 1e300)]
LIKELIHOODS = {
    "Counts": ("poisson", "binomial(10, p)", "geometric", "negative_binomial(3, p)"),
    "Yes or no": ("bernoulli",),
    "Waiting times": ("exponential", "gamma(2, theta)", "weibull(theta, 1)", "uniform(0, theta)"),
    "Measurements": (
        "normal(theta, 2)",
        "normal(0, sigma)",
        "cauchy(theta, 1)",
        "laplace(theta, 1)",
    ),
    "Columns of a table": (
        "y ~ poisson(e*lambda)",
        "y ~ binomial(n, p)",
        "y ~ normal(mu, se)",
        "t ~ exponential(rate), censored if d == 0",
    ),
    "A formula in x": ("theta x^(theta - 1), 0<x<1",),
}
_TITLES = {
    "mean": "mean m",
    "variance": "variance",
    "lower": "m − 1.96 sd",
    "upper": "m + 1.96 sd",
    "q2.5": "2.5%",
    "q50": "median",
    "q97.5": "97.5%",
    "acceptance": "accepted",
}
_MOST_LISTED = 2000
_SLOW_IN_CODE = 1e-3
"""A copied call that accepts less than this would keep its user waiting."""


@dataclass(frozen=True)
class PosteriorSetup:
    prior: str = "gamma(2, 1)"
    likelihood: str = "poisson"
    data: tuple[float, ...] = (3.0, 2.0, 4.0, 3.0, 2.0, 3.0, 2.0)
    seed: Seed = 1
    mode: Literal["draws", "sweep", "priors"] = "draws"
    method: Literal["rejection", "auto"] = "rejection"
    view: Literal["ratio", "envelope"] = "ratio"
    bins: Annotated[int, Between(2, 400)] = 60
    swept: str = ""
    """The name of the prior's parameter to sweep. Any other text means its first."""
    sweep_range: Annotated[tuple[End, End] | None, ChosenFor("prior")] = None
    """None is a range around the parameter's value."""
    pinned: str = "lognormal(log(2), 1)"
    """The prior to compare with."""
    table: Sheet | None = None
    """A likelihood that names its columns takes them in place of `data`."""


@dataclass
class _Tally:
    estimates: Estimates

    def add(self, rows: Trace) -> None:
        self.estimates.add(accepted_values(rows), len(rows))


class Belief:
    """A prior, and all that follows from it for the data."""

    def __init__(self, found: Update, thorough: bool) -> None:
        self.update, self.prior, self.posterior = found, found.prior, found.exact
        self.envelope = envelope = prior_as_envelope(found, thorough)
        self.verdict = replace(verdict_of(envelope), explanation=verdict_in_words(envelope))
        about_prior = (
            envelope.explanation if self.is_improper else acceptance_advice(found, envelope)
        )
        self.advice = " ".join([about_prior, *found.notes()]).strip()
        self.blank = _Tally(Estimates(found.exact, envelope.acceptance))
        self.exact, self.knobs = self.blank.estimates.exact, reading_of(found.prior).knobs
        self.span = posterior_range(found.exact, envelope)
        x = plot_points(self.span, found.target)
        self._log_top = envelope.log_c if self.verdict.holds else log_ceiling(x, found.log_l(x))

    @quiet
    def scaled_likelihood(self, theta: Array) -> Array:
        """L over its maximum, or where it has none, over a high value in its span."""
        return np.exp(self.update.log_l(theta) - self._log_top)

    @property
    def is_improper(self) -> bool:
        return isinstance(self.prior, Improper)

    @property
    def close_up(self) -> Range:
        first, last = self.exact["q2.5"], self.exact["q97.5"]
        reach = last - first + self.prior.discrete
        return max(first - reach, self.span[0]), min(last + reach, self.span[1])

    def knob(self, name: str) -> Knob | None:
        return next(
            (knob for knob in self.knobs if knob.name == name), next(iter(self.knobs), None)
        )


@dataclass(frozen=True, eq=False)
class PosteriorModel:
    belief: Belief
    run: AnyRun
    rows: Rows | None = None
    """The part of the table that is used, if the likelihood names any of it."""
    pinned: Belief | None = None
    objection: str = ""
    """Why the pinned prior gives no posterior."""

    @property
    def rejection(self) -> Run[RejectionTrace] | None:
        """The run, unless the draws are auto's."""
        rejects = isinstance(self.run.sampler, Posterior)
        return cast("Run[RejectionTrace]", self.run) if rejects else None

    @property
    def likelihood(self) -> Likelihood:
        return self.belief.update.likelihood

    @property
    def span(self) -> Range:
        beliefs = self.belief, self.pinned or self.belief
        lows, highs = zip(*(b.span if self.rejection else b.close_up for b in beliefs), strict=True)
        return min(lows), max(highs)


@lru_cache(maxsize=2)
def _likelihood(text: str, data: tuple[float, ...] | Rows) -> Likelihood:
    if not isinstance(data, Rows):
        return Likelihood(text, np.array(data))
    try:
        return Likelihood(text, data.columns, next(iter(data.columns)))
    except ObservationError as error:
        raise data.first.locate(error) from None


def model_in(setup: PosteriorSetup) -> Model:
    return model_for(setup.likelihood, setup.table.headings if setup.table else (), True)


@lru_cache(maxsize=2)
def _rows(text: str, sheet: Sheet) -> Rows:
    table = sheet.table()
    columns = columns_for(text, table)
    if not columns and sheet.chosen in sheet.headings:
        columns = columns_for(text, table, table.find(sheet.chosen))
    if not columns:
        raise InputError("Choose the observations under Column, or name them, as in 'y ~ …'.")
    return together({column.name: column.read() for column in columns})


def _data(setup: PosteriorSetup) -> tuple[float, ...] | Rows:
    with blaming("likelihood"):
        model = model_in(setup)
    if not (setup.table and model.needs_table):
        return setup.data
    with blaming("data"):
        return _rows(setup.likelihood, setup.table)


@lru_cache(maxsize=6)
def prior_in(text: str) -> Distribution:
    """Unlike any other density, it may be improper."""
    try:
        return density(text, "prior")
    except FieldError as fault:
        with suppress(InputError):
            if isinstance(prior := read_prior(text), Improper):
                return prior
        raise fault from None


@lru_cache(maxsize=6)
def _belief(prior: str, likelihood: Likelihood, thorough: bool) -> Belief:
    try:
        return Belief(update(prior_in(prior), likelihood), thorough)
    except InputError as error:
        raise FieldError(
            "data" if isinstance(error, ObservationError) else "prior", error
        ) from None


@lru_cache(maxsize=2)
def _sampler(belief: Belief, method: str) -> Sampler[Trace]:
    if method == "auto" or not belief.verdict.holds:
        return auto(belief.update.target)
    return posterior_under(belief.update, belief.envelope)


def prepare(setup: PosteriorSetup, thorough: bool) -> PosteriorModel:
    prior_in(setup.prior)
    data = _data(setup)
    rows = data if isinstance(data, Rows) else None
    with blaming("data"):
        likelihood = _likelihood(setup.likelihood, data)
    belief = _belief(setup.prior, likelihood, thorough)
    with blaming("prior"):
        run = Run(_sampler(belief, setup.method), setup.seed)
    try:
        pinned = _belief(setup.pinned, likelihood, False) if setup.mode == "priors" else None
    except FieldError as fault:
        return PosteriorModel(belief, run, rows, objection=fault.error.message)
    return PosteriorModel(belief, run, rows, pinned)


def sweep_range(setup: PosteriorSetup, knob: Knob) -> Range:
    low, high = sorted(setup.sweep_range or (0.0, 0.0))
    return (low, high) if high - low > 1e-9 * abs(high) + 1e-290 else usual_range(knob)


def is_possible(likelihood: Likelihood, value: float) -> bool:
    known = {name: column[:1] for name, column in likelihood.known.items()}
    try:
        Likelihood(
            likelihood.model.text,
            {**known, likelihood.model.observation: [value]} if known else [value],
        )
    except InputError:
        return False
    return True


def _notes(envelope: Envelope, row: RejectionTrace) -> list[Note]:
    u, ratio = f"{row.u[0]:.3f}", ratio_in_words(envelope, row)
    return [
        Note(f"{variable_of(envelope.target)} = {figure(float(row.x[0]), 5)}"),
        Note(f"u = {u},  r = {ratio}"),
        comparison_note(u, ratio, bool(row.accepted[0])),
    ]


def attempt_in_words(envelope: Envelope, row: RejectionTrace) -> str:
    return "\n".join(note.text for note in _notes(envelope, row))


def from_the_prior(envelope: Envelope) -> Algorithm[RejectionTrace]:
    name = variable_of(envelope.target)
    lines = (
        f"Draw {name} from the prior",
        f"Draw u; find r = L({name}) / max L",
        f"Accept {name} if u ≤ r",
    )
    return Algorithm(lines, lambda moment: _notes(envelope, moment.row), (0, *ACTS[2:4]))


def by_auto(name: str) -> Algorithm[Trace]:
    def notes(moment: Moment[Trace]) -> list[Note]:
        outcome: Colour = "accepted" if moment.row.accepted[0] else "rejected"
        drawn = Note(f"{name} = {figure(float(moment.row.x[0]), 7)}")
        return [Note("once, beforehand", "muted"), drawn, Note(outcome, outcome)]

    lines = (
        "Cover the posterior with thin strips",
        "Draw a point in them",
        "Keep it if it lies under the curve",
    )
    return Algorithm(lines, notes, (0, *ACTS[2:4]))


def summary_figures(model: PosteriorModel) -> list[Figure]:
    tally = model.run.tally("summary", snapshot, model.belief.blank)
    rows = tally.estimates.in_words(model.belief.verdict.log_acceptance)
    if not model.rejection:  # the exact rate is the prior's, and auto's says nothing about it
        rows["acceptance"] = NOTHING, NOTHING, rows["acceptance"][2]
    return [(title, *rows[name]) for name, title in _TITLES.items()]


def exact_figures(*beliefs: Belief | None) -> list[Figure]:
    columns = [b and b.blank.estimates.in_words(b.verdict.log_acceptance) for b in beliefs]
    return [
        (title, *(c[name][2] if c else NOTHING for c in columns)) for name, title in _TITLES.items()
    ]


def to_pin(setup: PosteriorSetup) -> NamedSampler:
    model = prepare(setup, thorough=True)
    how = "by rejection from" if model.rejection else "by auto, for the prior"
    return NamedSampler(f"Posterior {how} {setup.prior}", model.run.sampler)


def as_code(setup: PosteriorSetup) -> str:
    model = prepare(setup, thorough=True)
    lead = _rows_as_code(model.rows) if model.rows else _data_as_code(model.likelihood)
    call = f"samplers.Posterior({setup.prior!r}, {setup.likelihood!r}, data)"
    if model.belief.is_improper:
        lead += "# An improper prior cannot be the proposal, so the draws are auto's.\n"
    elif not model.belief.verdict.holds:
        lead += (
            "# The likelihood has no maximum, so rejection from the prior cannot take it.\n"
            "from samplers.bayes import Likelihood, update\n"
            f"prior = samplers.distribution({setup.prior!r})\n"
        )
        call = f"samplers.auto(update(prior, Likelihood({setup.likelihood!r}, data)).target)"
    elif not model.rejection or model.belief.envelope.acceptance < _SLOW_IN_CODE:
        lead += "# auto draws from the same posterior, without the prior as its proposal.\n"
        call = f"samplers.auto({call})"
    return lead + drawing(call, setup.seed)


def _rows_as_code(rows: Rows) -> str:
    lines = (f"    {name!r}: {listed(values)},\n" for name, values in rows.columns.items())
    return f"data = {{\n{''.join(lines)}}}\n"


def _data_as_code(likelihood: Likelihood) -> str:
    """However many there are, so that the code needs no file."""

    def spelled(values: Array) -> str:
        return ", ".join(repr(value).removesuffix(".0") for value in values.tolist())

    count, distinct = len(likelihood.values), likelihood.data
    if count <= 50 or count <= min(_MOST_LISTED, 4 * len(distinct.x)):
        return f"data = [{spelled(likelihood.values)}]\n"
    if len(distinct.x) <= _MOST_LISTED:
        array = f"repeat([{spelled(distinct.x)}], [{spelled(distinct.counts)}])"
    else:  # Python compiles a long string far faster than a long list
        array = f"array({spelled(likelihood.values)!r}.split(', '), dtype=float)"
    return f"import numpy\ndata = numpy.{array}\n"
