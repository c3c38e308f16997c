"""The envelopes scene's set-up, and the model that each of its modes makes of it."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Annotated, Any, Literal, get_args
from weakref import WeakValueDictionary

from explorer.model import formatting
from explorer.model.catalogue import Specimen
from explorer.model.envelope_runs import AdaptiveRun, Lockstep
from explorer.model.fields import Between, Seed
from explorer.model.inputs import FieldError, blaming, density, proposal_for
from explorer.model.playback import Run
from explorer.model.tallies import Range, Summary
from samplers import AdaptiveRejection, Distribution, InputError, Rejection
from samplers.diagnostics import outline
from samplers.envelopes import (
    FINE,
    ROUGH,
    BestOfFamily,
    ProposalFamily,
    StepEnvelope,
    Sweep,
    TargetPoints,
    Values,
    best_member,
    contenders,
    families_for,
    tightest,
    working_proposal,
)
from samplers.methods import StepRejection
from samplers.teaching import normal_tail

Mode = Literal["race", "sweep", "steps", "adaptive", "conditioning"]
MODES = get_args(Mode)
MOST_LANES, MOST_KNOTS, FURTHEST = 4, 40, 40.0
LIFTS = (0.01, 100.0)
_proved: WeakValueDictionary[tuple[Distribution, str], Rejection] = WeakValueDictionary()


@dataclass(frozen=True)
class EnvelopesSetup:
    mode: Mode = "race"
    target: str = "normal(0, 1)"
    seed: Seed = 1
    proposals: tuple[str, ...] = ()
    """The race's; with none given, they are chosen for the target."""
    lane: Annotated[int, Between(0, MOST_LANES - 1)] = 0
    """The one whose attempts are spelled out."""
    family: str = ""
    """The sweep's; with none that fits the target, one is chosen."""
    values: tuple[Annotated[float, Between(-1e300, 1e300)], ...] = ()
    """Its free parameters; with none given, the best."""
    view: Literal["curve", "map", "ranking"] = "curve"
    parameter: Annotated[int, Between(0, 1)] = 1
    """The one that the curve runs along."""
    knots: tuple[Annotated[float, Between(-1e300, 1e300)], ...] | None = None
    lifts: tuple[Annotated[float, Between(*LIFTS)], ...] = ()
    """Each step's height over the least that covers f, from the left."""
    squeeze: bool = False
    a: Annotated[float, Between(0, FURTHEST)] = 2.0


@dataclass(frozen=True)
class Model:
    """Without a `run`, `refusal` says why the mode cannot take this target."""

    setup: EnvelopesSetup
    thorough: bool
    target: Distribution
    span: Range
    run: Any = None
    summary: Summary | None = None
    refusal: InputError | None = None
    lanes: list[Rejection] = field(default_factory=list)

    @property
    def lane(self) -> int:
        return min(self.setup.lane, len(self.lanes) - 1)

    @property
    def texts(self) -> list[str]:
        return [lane.envelope.proposal._reading.text for lane in self.lanes]


@dataclass(frozen=True, kw_only=True)
class SweepModel(Model):
    sweep: Sweep
    values: Values
    optimum: BestOfFamily

    @property
    def members(self) -> ProposalFamily:
        return self.sweep.proposals


@dataclass(frozen=True, kw_only=True)
class StepsModel(Model):
    split: float | None
    """Where refining would put a knot."""


def prepare(setup: EnvelopesSetup, thorough: bool) -> Model:
    if setup.mode == "conditioning":
        return _conditioning(setup, thorough)
    target = density(setup.target, "target")
    with blaming("target"):
        bare = Model(setup, thorough, target, outline.padded(outline.bulk(target), target.discrete))
        if setup.mode in ("race", "sweep"):
            return (_race if setup.mode == "race" else _sweep)(bare)
    try:
        return (_steps if setup.mode == "steps" else _adaptive)(bare)
    except InputError as refusal:
        return replace(bare, refusal=refusal)


@lru_cache(maxsize=4)
def _summary(target: Distribution) -> Summary:
    """Empty, and only ever copied."""
    return Summary(target)


@lru_cache(maxsize=4)
def probes_of(target: Distribution) -> TargetPoints:
    return TargetPoints(target)


@lru_cache(maxsize=8)
def _contenders(target: Distribution) -> list[BestOfFamily]:
    """Those whose own draws float64 can hold."""
    usable = []
    for entry in contenders(probes_of(target), MOST_LANES):
        with suppress(InputError):
            Rejection._under(entry.envelope)
            usable.append(entry)
    return usable


def _lane(target: Distribution, text: str, thorough: bool) -> Rejection:
    """While one lane slides, the others keep their proofs."""
    sampler = _proved.get((target, text)) or _fitted(target, text, thorough)
    if thorough:
        _proved[target, text] = sampler
    return sampler


@lru_cache(maxsize=16)
def _fitted(target: Distribution, text: str, thorough: bool) -> Rejection:
    proposal = proposal_for(target, text, "proposal")
    with blaming("proposal"):
        envelope = tightest(target, proposal, thorough)
        sampler = Rejection._under(envelope._at(envelope._fit.log_c_plausible))
        sampler.envelope.acceptance  # noqa: B018 - an integral, if the envelope fails
        return sampler


def _racing(model: Model, lanes: list[Rejection]) -> dict[str, Any]:
    """The fields of a model whose lanes play on one clock."""
    run = Lockstep(lanes, model.setup.seed, min(model.setup.lane, len(lanes) - 1))
    for lane in run.lanes:
        lane.block(0)
    return vars(model) | {"lanes": lanes, "run": run, "summary": _summary(model.target)}


def _race(model: Model) -> Model:
    target, texts = model.target, list(model.setup.proposals[:MOST_LANES])
    texts = texts or [entry.envelope.proposal._reading.text for entry in _contenders(target)]
    lanes = []
    for number, text in enumerate(texts or [working_proposal(target) or model.setup.target]):
        try:
            lanes.append(_lane(target, text, model.thorough))
        except FieldError as error:
            if number != min(model.setup.lane, len(texts) - 1):
                error.error = InputError(f"In proposal {number + 1}: {error.error.message}")
                error.remedy = None
            raise
    return Model(**_racing(model, lanes))


@lru_cache(maxsize=32)
def _optimum(target: Distribution, family: str, digits: int) -> BestOfFamily:
    return best_member(Sweep(probes_of(target), family), digits)


def _sweep(model: Model) -> SweepModel:
    setup, target, family = model.setup, model.target, model.setup.family
    if family not in families_for(target):
        tunable = (entry.family for entry in _contenders(target) if entry.values)
        family = next(tunable, "geometric" if target.discrete else "cauchy")
    sweep = Sweep(probes_of(target), family)
    with blaming("proposal"):
        optimum = _optimum(target, family, FINE if model.thorough else ROUGH)
    values = optimum.values
    if len(setup.values) == len(values):
        values = sweep.proposals.allowed(setup.values)
    try:
        lane = _lane(target, text := sweep.proposals.text(values), model.thorough)
    except FieldError:
        raise InputError(f"{text} is too extreme for float64. Choose other values.") from None
    model = replace(model, span=outline.stage_range(target, optimum.envelope.proposal))
    return SweepModel(**_racing(model, [lane]), sweep=sweep, values=values, optimum=optimum)


def _playing(model: Model, run: Run) -> dict[str, Any]:
    run.block(0)
    return vars(model) | {"run": run, "summary": _summary(model.target)}


def tidy(x: float, span: Range) -> float:
    """A knot, rounded to about a thousandth of what is in view."""
    return round(x, 3 - math.floor(math.log10(span[1] - span[0]))) + 0.0


def _steps(model: Model) -> StepsModel:
    setup, target, knots = model.setup, model.target, model.setup.knots
    if knots is None:
        knots = tuple(tidy(x, model.span) for x in target.ppf([0.02, 0.2, 0.8, 0.98]).tolist())
    envelope = StepEnvelope(target, knots[:MOST_KNOTS], setup.lifts, model.thorough)
    run = Run(StepRejection(envelope, setup.squeeze), setup.seed)
    return StepsModel(**_playing(model, run), split=envelope.best_split())


_adaptive_sampler = lru_cache(maxsize=4)(AdaptiveRejection)


def _adaptive(model: Model) -> Model:
    return Model(**_playing(model, AdaptiveRun(_adaptive_sampler(model.target), model.setup.seed)))


def _conditioning(setup: EnvelopesSetup, thorough: bool) -> Model:
    a = setup.a if setup.a > 1e-100 else 0.0
    texts = normal_tail.tail_text(a), normal_tail.NORMAL, normal_tail.exponential_text(a)
    tail, normal, exponential = (density(text, "a") for text in texts)
    lanes = [
        normal_tail.crude(tail, normal, thorough),
        normal_tail.UnderExponential(tail, exponential, thorough),
    ]
    span = outline.padded((a, a + 5 / normal_tail.best_rate(a)))
    return Model(**_racing(Model(setup, thorough, tail, span), lanes))


def _drawing(setup: EnvelopesSetup) -> tuple[Model, Any]:
    """The model and the sampler that stands for it: when conditioning, the one that works."""
    model = prepare(setup, thorough=True)
    if model.refusal:
        raise model.refusal
    return model, model.lanes[1] if setup.mode == "conditioning" else model.run.sampler


def specimen(setup: EnvelopesSetup) -> Specimen:
    _, sampler = _drawing(setup)
    if setup.mode == "adaptive":
        return Specimen("Adaptive rejection", sampler)
    envelope = sampler.envelope
    if setup.mode == "steps":
        name = f"{len(envelope.pieces)} steps{' with a squeeze' * setup.squeeze}"
    else:
        name = envelope.proposal._reading.text
        name = "a shifted exponential" if setup.mode == "conditioning" else name
    fault = "" if envelope.verdict in ("proved", "checked") else f", {envelope.verdict}"
    return Specimen(f"Rejection under {name}{fault}", sampler)


def as_code(setup: EnvelopesSetup) -> str:
    model, sampler = _drawing(setup)
    arguments = [repr(model.target._reading.text)]
    if setup.mode == "adaptive":
        return formatting.drawing(f"samplers.AdaptiveRejection({arguments[0]})", setup.seed)
    envelope = sampler.envelope
    if setup.mode == "steps":
        arguments.append(repr(envelope.text()))
        with suppress(OverflowError):
            if not envelope.holds and (area := math.exp(model.target.log_mass)):
                arguments.append(f"c={area!r}")
    else:
        arguments.append(repr(envelope.proposal._reading.text))
    if envelope.verdict not in ("proved", "checked"):
        arguments.append("allow_invalid=True")
    return formatting.drawing(f"samplers.Rejection({', '.join(arguments)})", setup.seed)
