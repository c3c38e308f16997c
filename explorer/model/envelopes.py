"""The envelopes scene's set-up, and the model that each of its modes makes of it."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Literal
from weakref import WeakValueDictionary

from explorer.model.calls import drawing, rejection_call, rejection_name
from explorer.model.catalogue import NamedSampler
from explorer.model.envelope_runs import AdaptiveRun, Lockstep
from explorer.model.exercises import Exercise, Question
from explorer.model.fields import Between, ChosenFor, Seed
from explorer.model.formatting import rounded
from explorer.model.inputs import FieldError, blaming, density
from explorer.model.playback import Run
from explorer.model.rejection import fitted
from explorer.model.tallies import Range
from samplers import AdaptiveRejection, Distribution, InputError, Rejection, envelopes, teaching
from samplers.diagnostics import bulk, padded, stage_range
from samplers.distributions import reading_of, variable_of
from samplers.envelopes import BestOfFamily, StepEnvelope, Sweep, Values
from samplers.methods import RejectionTrace, SqueezeTrace, StepRejection

MOST_LANES, MOST_KNOTS, FURTHEST = 4, 40, 40.0
LIFTS = (0.01, 100.0)
_FOR_TARGET = ChosenFor("target")
_Finite = Annotated[float, Between(-1e300, 1e300)]
_proved: WeakValueDictionary[tuple[Distribution, str], Rejection] = WeakValueDictionary()
points_of = lru_cache(maxsize=4)(envelopes.TargetPoints)
_adaptive_sampler = lru_cache(maxsize=4)(AdaptiveRejection)


@dataclass(frozen=True)
class EnvelopesSetup:
    mode: Literal["race", "sweep", "steps", "adaptive", "conditioning"] = "race"
    target: str = "normal(0, 1)"
    seed: Seed = 1
    proposals: Annotated[tuple[str, ...], _FOR_TARGET] = ()
    """The race's; with none given, they are chosen for the target."""
    lane: Annotated[int, Between(0, MOST_LANES - 1)] = 0
    """The one whose attempts are spelled out."""
    family: str = ""
    """The sweep's; with none that fits the target, one is chosen."""
    values: Annotated[tuple[_Finite, ...], _FOR_TARGET] = ()
    """Its free parameters; with none given, the best."""
    view: Literal["curve", "map", "ranking"] = "curve"
    parameter: Annotated[int, Between(0, 1)] = 1
    """The one that the curve runs along."""
    knots: Annotated[tuple[_Finite, ...] | None, _FOR_TARGET] = None
    lifts: Annotated[tuple[Annotated[float, Between(*LIFTS)], ...], _FOR_TARGET] = ()
    """Each step's height over the least that covers f, from the left."""
    squeeze: bool = False
    a: Annotated[float, Between(0, FURTHEST)] = 2.0


@dataclass(frozen=True)
class Model:
    target: Distribution
    span: Range


@dataclass(frozen=True)
class LanesModel(Model):
    lanes: list[Rejection]
    run: Lockstep

    @property
    def texts(self) -> list[str]:
        return [reading_of(lane.envelope.proposal).text for lane in self.lanes]

    def lane(self, setup: EnvelopesSetup) -> int:
        return min(setup.lane, len(self.lanes) - 1)


@dataclass(frozen=True)
class SweepModel(Model):
    sampler: Rejection
    run: Run[RejectionTrace]
    sweep: Sweep
    values: Values
    optimum: BestOfFamily


@dataclass(frozen=True)
class StepsModel(Model):
    sampler: StepRejection
    run: Run[SqueezeTrace]
    split: float | None
    """Where refining would put a knot."""


@dataclass(frozen=True)
class AdaptiveModel(Model):
    run: AdaptiveRun


@dataclass(frozen=True)
class Refused(Model):
    """A target that steps or tangents cannot take. It is still drawn, to show why."""

    error: InputError


def _target(setup: EnvelopesSetup) -> tuple[Distribution, Range]:
    target = density(setup.target, "target")
    with blaming("target"):
        return target, padded(bulk(target), target.discrete)


@lru_cache(maxsize=8)
def _contenders(target: Distribution) -> list[BestOfFamily]:
    """Those whose own draws float64 can hold."""
    usable = []
    for entry in envelopes.contenders(points_of(target), MOST_LANES):
        with suppress(InputError):
            teaching.rejection_under(entry.envelope)
            usable.append(entry)
    return usable


def _lane(target: Distribution, text: str, thorough: bool) -> Rejection:
    """While one lane slides, the others keep their proofs."""
    sampler = _proved.get((target, text)) or fitted(target, text, thorough)
    if thorough:
        _proved[target, text] = sampler
    return sampler


@blaming("target")
def race(setup: EnvelopesSetup, thorough: bool) -> LanesModel:
    (target, span), texts, lanes = _target(setup), list(setup.proposals[:MOST_LANES]), []
    texts = texts or [reading_of(entry.envelope.proposal).text for entry in _contenders(target)]
    for number, text in enumerate(texts or [envelopes.working_proposal(target) or setup.target]):
        try:
            lanes.append(_lane(target, text, thorough))
        except FieldError as fault:
            if number != min(setup.lane, max(len(texts) - 1, 0)):
                fault.error = InputError(f"In proposal {number + 1}: {fault.error.message}")
            raise
    return LanesModel(target, span, lanes, Lockstep(lanes, setup.seed))


@lru_cache(maxsize=32)
@blaming("proposal")
def _optimum(target: Distribution, family: str, thorough: bool) -> BestOfFamily:
    digits = envelopes.FINE if thorough else envelopes.ROUGH
    return envelopes.best_member(Sweep(points_of(target), family), digits)


def sweep(setup: EnvelopesSetup, thorough: bool) -> SweepModel:
    target, family = density(setup.target, "target"), setup.family
    with blaming("target"):
        if family not in envelopes.families_for(target):
            tunable = (entry.family for entry in _contenders(target) if entry.values)
            family = next(tunable, "geometric" if target.discrete else "cauchy")
        swept, optimum = Sweep(points_of(target), family), _optimum(target, family, thorough)
    is_given = len(setup.values) == len(optimum.values)
    values = swept.proposals.allowed(setup.values) if is_given else optimum.values
    try:
        sampler = _lane(target, text := swept.proposals.text(values), thorough)
    except FieldError:
        raise InputError(f"{text} is too extreme for float64. Choose other values.") from None
    span = stage_range(target, optimum.envelope.proposal)
    return SweepModel(target, span, sampler, Run(sampler, setup.seed), swept, values, optimum)


def sweep_exercise(model: SweepModel, index: int | None) -> Exercise:
    """The parameter at `index` is left free, and any other stays as it is."""
    family, envelope = model.sweep.proposals, model.sampler.envelope
    if index is None:
        return Exercise(model.sampler, envelope=envelope)
    name = family.parameters[index].name
    letter = next(c for c in (name, "a", "b") if len(c) == 1 and c != variable_of(model.target))

    def fields(value: float | None) -> dict[str, Values]:
        best = model.optimum.values
        values = (
            *model.values[:index],
            best[index] if value is None else value,
            *model.values[index + 1 :],
        )
        if (
            value is None
        ):  # unless the other parameter is at its best, that would change the question
            return {"values": ()} if values == best else {}
        if family.allowed(values) != values:
            raise InputError(f"The family has no member with {name} = {value:g}.")
        return {"values": values}

    proposal = family.text_with_letter(model.values, name, letter)
    question = Question.of_letter(letter, name, fields)
    note = "" if letter == name else f"Here {letter} stands for the {name} of g."
    return Exercise(model.target, proposal, question, envelope, note)


def steps(setup: EnvelopesSetup, thorough: bool) -> StepsModel | Refused:
    (target, span), knots = _target(setup), setup.knots
    try:
        if knots is None:
            quantiles = target.ppf([0.02, 0.2, 0.8, 0.98])
            knots = tuple(rounded(x, span[1] - span[0], 3) for x in quantiles)
        envelope = StepEnvelope(target, knots[:MOST_KNOTS], setup.lifts, thorough)
        sampler = StepRejection(envelope, setup.squeeze)
        return StepsModel(target, span, sampler, Run(sampler, setup.seed), envelope.best_split())
    except InputError as error:
        return Refused(target, span, error)


def adaptive(setup: EnvelopesSetup, thorough: bool) -> AdaptiveModel | Refused:
    target, span = _target(setup)
    try:
        return AdaptiveModel(target, span, AdaptiveRun(_adaptive_sampler(target), setup.seed))
    except InputError as error:
        return Refused(target, span, error)


def conditioning(setup: EnvelopesSetup, thorough: bool) -> LanesModel:
    lanes = teaching.two_ways_beyond(setup.a, thorough)
    for lane in lanes:
        envelopes.verdict_of(lane.envelope)  # here, as it may search for a better proposal
    span = padded((setup.a, setup.a + 5 / teaching.best_rate(setup.a)))
    return LanesModel(lanes[0].target, span, lanes, Lockstep(lanes, setup.seed))


def _sampler(setup: EnvelopesSetup) -> Rejection | StepRejection | AdaptiveRejection:
    """The one that stands for the scene: when conditioning, the one that works."""
    if setup.mode == "race":
        return (lanes := race(setup, True)).lanes[lanes.lane(setup)]
    if setup.mode == "sweep":
        return sweep(setup, True).sampler
    if setup.mode == "conditioning":
        return conditioning(setup, True).lanes[1]
    model = steps(setup, True) if setup.mode == "steps" else adaptive(setup, True)
    if isinstance(model, Refused):
        raise model.error
    return model.sampler if isinstance(model, StepsModel) else model.run.sampler


def to_pin(setup: EnvelopesSetup) -> NamedSampler:
    sampler, name = _sampler(setup), "Adaptive rejection"
    if isinstance(sampler, Rejection):
        proposal = "a shifted exponential" * (setup.mode == "conditioning")
        name = rejection_name(sampler.envelope, proposal)
    elif isinstance(sampler, StepRejection):
        built = sampler.envelope
        name = f"Rejection under {len(built.pieces)} steps{' with a squeeze' * setup.squeeze}"
        name += "" if built.holds else f", {built.verdict}"
    return NamedSampler(name, sampler)


def as_code(setup: EnvelopesSetup) -> str:
    sampler = _sampler(setup)
    if isinstance(sampler, Rejection):
        return rejection_call(sampler.envelope, setup.seed)
    if isinstance(sampler, AdaptiveRejection):
        return drawing(f"samplers.AdaptiveRejection({setup.target!r})", setup.seed)
    verdict = teaching.verdict_on_steps(sampler)
    arguments = f"{setup.target!r}, {sampler.envelope.text()!r}"
    if not verdict.holds:
        with suppress(OverflowError):
            arguments += f", c={area!r}" if (area := math.exp(sampler.target.log_mass)) else ""
        arguments += ", allow_invalid=True"
    return drawing(f"samplers.Rejection({arguments})", setup.seed, verdict.log_acceptance)
