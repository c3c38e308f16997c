"""The compare scene's set-up: pinned runs, each drawn afresh and tested against its own target."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Annotated, Literal

import numpy as np

from explorer.model import catalogue
from explorer.model.bookmarks import Bookmark
from explorer.model.calls import drawing, rejection_call, rejection_name
from explorer.model.catalogue import NamedSampler
from explorer.model.fields import Between, ChosenFor, Seed
from explorer.model.formatting import NOTHING, duration, figure, located
from explorer.model.inputs import FieldError, already_read, density
from explorer.model.rejection import fitted
from explorer.model.tallies import Figure, Range
from samplers import Distribution, InputError, Rejection, Trace
from samplers.cancel import checkpoint
from samplers.diagnostics import Costs, Decades, Sample, affordable, bulk, decades, measured
from samplers.distributions import reading_of
from samplers.envelopes import working_proposal
from samplers.methods import FROM_TARGET, Sampler
from samplers.numbers import Array
from samplers.teaching import caveat_of, with_too_small_a_c

MOST_PINS, MOST_BINS, MOST_DRAWS, REPEATS = 8, 200, 10**6, 200
_TITLES = {"broken": "Rejection, c too small", "adaptive": "Adaptive rejection"}


@dataclass(frozen=True)
class Pin:
    """A `run` from another scene; or, for the scene's own target, a `method` or someone's draws."""

    run: Bookmark | None = None
    method: str = ""
    name: str = ""
    draws: tuple[float, ...] = ()


@dataclass(frozen=True)
class CompareSetup:
    target: str = "beta(2.7, 6.3)"
    pins: tuple[Pin, ...] = (Pin(method="rejection"), Pin(method="broken"), Pin(method="auto"))
    draws: Annotated[int, Between(50, MOST_DRAWS)] = 10_000
    seed: Seed = 1
    mode: Literal["panels", "overlay", "ecdf", "qq", "repeats"] = "panels"
    bins: Annotated[int, Between(2, MOST_BINS)] = 40
    log_scale: bool = False
    selected: Annotated[int, Between(0, MOST_PINS - 1)] = 1
    log_x: Annotated[bool, ChosenFor("target")] = False


@dataclass(frozen=True)
class Result:
    """A pin's results, or the `fault` that left it with none."""

    name: str
    sample: Sample | None = None
    sampler: Sampler[Trace] | None = None
    costs: Costs = Costs()  # noqa: RUF009 - immutable
    fault: str = ""


@dataclass(frozen=True)
class CompareModel:
    target: Distribution
    results: tuple[Result, ...]
    span: Range
    wide_span: Range
    """Out to the rarest draws, for the log scale."""
    decades: Decades | None


def with_pin(setup: CompareSetup, pin: Pin, target: Distribution | None = None) -> CompareSetup:
    """The opening example makes way for the first pin. A run brings its `target`, if it can."""
    pins = () if setup.pins == CompareSetup().pins else setup.pins
    if len(pins) >= MOST_PINS:
        raise InputError(f"{MOST_PINS} runs are pinned already. Remove one in the compare scene.")
    text = reading_of(target).text if target and all(old.run for old in pins) else ""
    text = text if already_read(text) else setup.target
    return replace(setup, target=text, pins=(*pins, pin), selected=len(pins))


def fitting_methods(setup: CompareSetup) -> CompareSetup:
    """Add every method that takes the target, as far as there is room."""
    pins = list(setup.pins)
    density(setup.target, "target")
    for method in ("rejection", *FROM_TARGET):
        try:
            _by_method(method, setup.target)
        except (InputError, FieldError):
            continue
        if Pin(method=method) not in pins:
            pins.append(Pin(method=method))
    return replace(setup, pins=tuple(pins[:MOST_PINS]))


@lru_cache(maxsize=2 * MOST_PINS)
def _by_method(method: str, text: str) -> NamedSampler:
    target, name = density(text, "target"), _TITLES.get(method, method.capitalize()[:40])
    if method in FROM_TARGET:
        return NamedSampler(name, FROM_TARGET[method](target))
    if method == "broken":
        return NamedSampler(name, with_too_small_a_c(target))
    if method != "rejection":
        raise InputError("This is not a method that the app knows.")
    if (proposal := working_proposal(target)) is None:
        raise InputError("No simple proposal covers this target.")
    sampler = fitted(target, proposal, True)
    return NamedSampler(rejection_name(sampler.envelope), sampler)


@lru_cache(maxsize=2 * MOST_PINS)
def _of_run(run: Bookmark) -> NamedSampler:
    return catalogue.to_pin(run.scene, run.setup)


@lru_cache(maxsize=2 * MOST_PINS)
def _drawn(named: NamedSampler, draws: int, seed: tuple[int, int]) -> Result:
    sampler = named.sampler
    count = affordable(sampler, draws)
    x, costs = measured(sampler, count, np.random.default_rng(seed))
    return Result(named.name, Sample(x, sampler.target), sampler, costs)


def _result(setup: CompareSetup, index: int, target: Distribution) -> Result:
    pin = setup.pins[index]
    try:
        if pin.draws:
            return Result(pin.name or "Your draws", Sample(np.array(pin.draws), target))
        found = _of_run(pin.run) if pin.run else _by_method(pin.method, setup.target)
        return _drawn(found, setup.draws, (setup.seed, index))
    except (InputError, FieldError) as error:
        name = pin.run.scene if pin.run else pin.name or pin.method
        fault = error.message if isinstance(error, InputError) else error.error.message
        return Result(_TITLES.get(name, name.capitalize()), fault=fault)


def prepare(setup: CompareSetup, thorough: bool = True) -> CompareModel:
    target = density(setup.target, "target")
    results = tuple(_result(setup, i, target) for i in range(min(len(setup.pins), MOST_PINS)))
    targets = [result.sample.target for result in results if result.sample] or [target]
    ends = [bulk(each) for each in targets]
    rare = [each.ppf([0.3 / setup.draws, 1 - 0.3 / setup.draws]) for each in targets]
    low, high = float(np.min(ends)), float(np.max(ends))
    reach = 4 * (high - low)
    wide = (
        float(np.clip(np.min(rare), low - reach, low)),
        float(np.clip(np.max(rare), high, high + reach)),
    )
    return CompareModel(target, results, (low, high), wide, decades(*targets))


def repeats(model: CompareModel, seed: int) -> Iterator[tuple[float, Array]]:
    """The share done, and the p-values so far: a row for each result, with NaN for the rest."""
    table = np.full((len(model.results), REPEATS), np.nan)
    for turn in range(REPEATS):
        for index, result in enumerate(model.results):
            if result.sampler and result.sample:
                checkpoint()
                x = result.sampler.sample(len(result.sample.x), [seed, index, turn + 1])
                table[index, turn] = result.sample.test(x)
        yield (turn + 1) / REPEATS, table.copy()


def finding(result: Result) -> str:
    """The fit test in words that claim no more than it shows, and any caveat of the method's."""
    return f"{_fit_in_words(result)} {caveat_of(result.sampler) if result.sampler else ''}".strip()


def moment_figures(sample: Sample) -> list[Figure]:
    drawn, target = sample.moments, sample.target
    means = (located(mean, drawn.variance**0.5) for mean in (drawn.mean, target.mean()))
    return [("mean", *means), ("variance", figure(drawn.variance), figure(target.var()))]


def _fit_in_words(result: Result) -> str:
    if result.sample is None:
        return result.fault
    p, wrong = result.sample.p_value, result.sample.impossible
    if wrong:
        return f"{wrong:,} of the draws are values that f never takes, so they are not from f."
    if math.isnan(p):
        return "There are too few draws, or too few values, for a test."
    if p < 1e-3:
        return (
            "These draws do not follow f. A correct sampler fits this badly less than one time "
            "in a thousand."
        )
    if p < 0.05:
        return (
            f"This fails at 5% (p = {p:.3f}), but so does a correct sampler one time in twenty. "
            "Repeat it before you judge."
        )
    return (
        f"No sign of a fault (p = {p:.2f}). That is no proof: a small fault needs more draws to "
        "show. A correct sampler fails at 5% one time in twenty."
    )


def cells(result: Result) -> tuple[str, ...]:
    """A row of the table, after its name."""
    if (sample := result.sample) is None:
        return (*[NOTHING] * 6, "no draws")
    costs, moments, p = result.costs, sample.moments, sample.p_value
    return (
        f"{len(sample.x):,}",
        figure(costs.uniforms, 3),
        figure(costs.evaluations, 3 if costs.evaluations > 0.1 else 1),
        duration(costs.seconds),
        located(moments.mean, 10 * math.sqrt(moments.variance)),
        figure(moments.variance, 3),
        NOTHING if math.isnan(p) else "✕ < 0.001" if p < 1e-3 else f"{p:.3f}",
    )


def to_pin(setup: CompareSetup) -> NamedSampler:
    raise InputError("Runs are pinned from the other scenes.")


def as_code(setup: CompareSetup) -> str:
    """For the selected run."""
    pin = setup.pins[min(setup.selected, len(setup.pins) - 1)] if setup.pins else Pin()
    if pin.run:
        return catalogue.as_code(pin.run.scene, pin.run.setup)
    if not pin.method:
        raise InputError("Select a run that the app drew itself.")
    sampler = _by_method(pin.method, setup.target).sampler
    if isinstance(sampler, Rejection):
        return rejection_call(sampler.envelope, setup.seed, with_c=pin.method == "broken")
    call = "auto" if pin.method == "auto" else type(sampler).__name__
    return drawing(f"samplers.{call}({setup.target!r})", setup.seed)
