"""The compare scene's set-up: pinned runs, each drawn afresh and tested against its own target."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Annotated, Literal, get_args

import numpy as np

from explorer.model import catalogue, formatting
from explorer.model.bookmarks import Bookmark
from explorer.model.catalogue import Specimen
from explorer.model.fields import Between, Seed
from explorer.model.inputs import FieldError, already_read, density
from explorer.model.tallies import Range
from samplers import Distribution, InputError, Rejection
from samplers.cancel import checkpoint
from samplers.diagnostics import comparison, outline
from samplers.diagnostics.comparison import Costs, Sample
from samplers.distributions import build
from samplers.envelopes import tightest, working_proposal
from samplers.methods import FROM_TARGET, Sampler
from samplers.numbers import Array

Mode = Literal["panels", "overlay", "ecdf", "qq", "repeats"]
MODES = get_args(Mode)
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
    mode: Mode = "panels"
    bins: Annotated[int, Between(2, MOST_BINS)] = 40
    log_scale: bool = False
    selected: Annotated[int, Between(0, MOST_PINS - 1)] = 1


@dataclass(frozen=True)
class Entry:
    """A pin's results, or the `fault` that left it with none."""

    name: str
    sample: Sample | None = None
    sampler: Sampler | None = None
    costs: Costs = Costs()  # noqa: RUF009 - immutable
    fault: str = ""


@dataclass(frozen=True)
class CompareModel:
    target: Distribution
    entries: tuple[Entry, ...]
    span: Range
    wide_span: Range
    """Out to the rarest draws, for the log scale."""


def with_pin(setup: CompareSetup, pin: Pin, target: Distribution | None = None) -> CompareSetup:
    """The opening example makes way for the first pin. A run brings its `target`, if it can."""
    pins = () if setup.pins == CompareSetup().pins else setup.pins
    if len(pins) >= MOST_PINS:
        raise InputError(f"{MOST_PINS} runs are pinned already. Remove one in the compare scene.")
    text = target._reading.text if target and all(old.run for old in pins) else ""
    text = text if already_read(text) else setup.target
    return replace(setup, target=text, pins=(*pins, pin), selected=len(pins))


def fitting_methods(setup: CompareSetup) -> CompareSetup:
    """Add every method that takes the target, as far as there is room."""
    pins = list(setup.pins)
    density(setup.target, "target")
    for method in ("rejection", *FROM_TARGET):
        try:
            _by_method(method, setup.target)
        except InputError:
            continue
        if Pin(method=method) not in pins:
            pins.append(Pin(method=method))
    return replace(setup, pins=tuple(pins[:MOST_PINS]))


@lru_cache(maxsize=2 * MOST_PINS)
def _by_method(method: str, text: str) -> Specimen:
    target, name = density(text, "target"), _TITLES.get(method, method.capitalize()[:40])
    if method in FROM_TARGET:
        return Specimen(name, FROM_TARGET[method](target))
    if method not in ("rejection", "broken"):
        raise InputError("This is not a method that the app knows.")
    if (proposal := working_proposal(target)) is None:
        raise InputError("No simple proposal covers this target.")
    envelope = tightest(target, build(proposal))
    if method == "broken":
        return Specimen(name, Rejection._under(envelope._at(envelope.log_c + math.log(0.7))))
    return Specimen(f"Rejection under {proposal}", Rejection._under(envelope))


@lru_cache(maxsize=2 * MOST_PINS)
def _of_run(run: Bookmark) -> Specimen:
    return catalogue.specimen(run.scene, run.setup)


@lru_cache(maxsize=2 * MOST_PINS)
def _drawn(specimen: Specimen, draws: int, seed: tuple[int, int]) -> Entry:
    sampler = specimen.sampler
    count = comparison.affordable(sampler, draws)
    x, costs = comparison.measured(sampler, count, np.random.default_rng(seed))
    return Entry(specimen.name, Sample(x, sampler.target), sampler, costs)


def _entry(setup: CompareSetup, index: int, target: Distribution) -> Entry:
    pin = setup.pins[index]
    try:
        if pin.draws:
            return Entry(pin.name or "Your draws", Sample(np.array(pin.draws), target))
        found = _of_run(pin.run) if pin.run else _by_method(pin.method, setup.target)
        return _drawn(found, setup.draws, (setup.seed, index))
    except (InputError, FieldError) as error:
        name = pin.run.scene if pin.run else pin.name or pin.method
        fault = error.message if isinstance(error, InputError) else error.error.message
        return Entry(_TITLES.get(name, name.capitalize()), fault=fault)


def prepare(setup: CompareSetup) -> CompareModel:
    target = density(setup.target, "target")
    entries = tuple(_entry(setup, i, target) for i in range(min(len(setup.pins), MOST_PINS)))
    targets = [entry.sample.target for entry in entries if entry.sample] or [target]
    ends = [outline.bulk(each) for each in targets]
    rare = [each.ppf([0.3 / setup.draws, 1 - 0.3 / setup.draws]) for each in targets]
    low, high = float(np.min(ends)), float(np.max(ends))
    reach = 4 * (high - low)
    wide = (
        float(np.clip(np.min(rare), low - reach, low)),
        float(np.clip(np.max(rare), high, high + reach)),
    )
    return CompareModel(target, entries, (low, high), wide)


def repeats(model: CompareModel, seed: int) -> Iterator[tuple[float, Array]]:
    """The share done, and the p-values so far: a row for each entry, with NaN for the rest."""
    table = np.full((len(model.entries), REPEATS), np.nan)
    for turn in range(REPEATS):
        for index, entry in enumerate(model.entries):
            if entry.sampler and entry.sample:
                checkpoint()
                x = entry.sampler.sample(len(entry.sample.x), [seed, index, turn + 1])
                table[index, turn] = entry.sample.test(x)
        yield (turn + 1) / REPEATS, table.copy()


def finding(entry: Entry) -> str:
    """The fit test in words that claim no more than it shows."""
    if entry.sample is None:
        return entry.fault
    p, wrong = entry.sample.p_value, entry.sample.impossible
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


def cells(entry: Entry) -> tuple[str, ...]:
    """A row of the table, after its name."""
    if (sample := entry.sample) is None:
        return (*[formatting.NOTHING] * 6, "no draws")
    costs, moments, p = entry.costs, sample.moments, sample.p_value
    return (
        f"{len(sample.x):,}",
        formatting.figure(costs.uniforms, 3),
        formatting.figure(costs.evaluations, 3 if costs.evaluations > 0.1 else 1),
        formatting.duration(costs.seconds),
        formatting.located(moments.mean, 10 * math.sqrt(moments.variance)),
        formatting.figure(moments.variance, 3),
        formatting.NOTHING if math.isnan(p) else "✕ < 0.001" if p < 1e-3 else f"{p:.3f}",
    )


def specimen(setup: CompareSetup) -> Specimen:
    raise InputError("Runs are pinned from the other scenes.")


def as_code(setup: CompareSetup) -> str:
    """For the selected run."""
    pin = setup.pins[min(setup.selected, len(setup.pins) - 1)] if setup.pins else Pin()
    if pin.run:
        return catalogue.as_code(pin.run.scene, pin.run.setup)
    if not pin.method:
        raise InputError("Select a run that the app drew itself.")
    sampler = _by_method(pin.method, setup.target).sampler
    call = "auto" if pin.method == "auto" else type(sampler).__name__
    arguments = [repr(setup.target)]
    if isinstance(sampler, Rejection):
        arguments.append(repr(sampler.envelope.proposal._reading.text))
        if pin.method == "broken":
            arguments.append(f"c={sampler.envelope.c!r}, allow_invalid=True")
    return formatting.drawing(f"samplers.{call}({', '.join(arguments)})", setup.seed)
