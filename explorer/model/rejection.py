"""The rejection scene's set-up, and what is worked out from it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated

from explorer.model.calls import rejection_call, rejection_name
from explorer.model.catalogue import NamedSampler
from explorer.model.exercises import Exercise, Question
from explorer.model.fields import Between, ChosenFor, Seed
from explorer.model.formatting import shortened
from explorer.model.free_letter import FreeLetter, free_letter
from explorer.model.inputs import Adjustment, FieldError, blaming, density, proposal_for
from explorer.model.playback import Run
from explorer.model.projection import View
from explorer.model.tallies import Range
from samplers import Distribution, Envelope, InputError, Rejection
from samplers.diagnostics import Decades, decades, stage_range
from samplers.envelopes import tightest, verdict_of, working_proposal
from samplers.methods import RejectionTrace
from samplers.teaching import at_c, distance_from_target, rejection_under

_LOG_POOR = math.log(1e-3)
"""A proposal that accepts less than this was meant for some other target."""


@dataclass(frozen=True)
class RejectionSetup:
    target: str = "beta(2.7, 6.3)"
    proposal: str = "uniform(0, 1)"
    log_c: Annotated[float | None, ChosenFor("target", "proposal")] = None
    """None follows the smallest valid c."""
    seed: Seed = 1
    view: View = "envelope"
    bins: Annotated[int, Between(2, 400)] = 50
    proposals: bool = False
    log_x: Annotated[bool, ChosenFor("target")] = False
    letter: Annotated[float | None, ChosenFor("target", "proposal")] = None
    """For a letter that the proposal leaves free. None is its best value."""


@dataclass(frozen=True)
class RejectionModel:
    sampler: Rejection
    """With the smallest valid c."""
    run: Run[RejectionTrace]
    span: Range
    decades: Decades | None
    free: FreeLetter | None = None


@lru_cache(maxsize=16)
def fitted(target: Distribution, proposal: str, thorough: bool) -> Rejection:
    """Rejection with the smallest valid c, or if there is none, one that shows the failure."""
    read = proposal_for(target, proposal, "proposal")
    with blaming("proposal"):
        sampler = rejection_under(tightest(target, read, thorough))
        distance_from_target(sampler.envelope)  # now, so that dragging c never waits for it
        verdict_of(sampler.envelope)  # likewise, as it may search for a better proposal
        return sampler


def _tightest(setup: RejectionSetup, thorough: bool) -> tuple[Rejection, FreeLetter | None]:
    target = density(setup.target, "target")
    free = free_letter(target, setup.proposal, setup.letter, thorough)
    return fitted(target, free.member if free else setup.proposal, thorough), free


def prepare(setup: RejectionSetup, thorough: bool) -> RejectionModel:
    sampler, free = _tightest(setup, thorough)
    with blaming("proposal"):
        run = Run(sampler, setup.seed)
    span = stage_range(sampler.target, sampler.envelope.proposal)
    return RejectionModel(sampler, run, span, decades(sampler.target), free)


def _with_c(c: float | None) -> dict[str, float | None]:
    if c is not None and not 0 < c < math.inf:
        raise InputError("c must be a positive number.")
    return {"log_c": None if c is None else math.log(c)}


def exercise(model: RejectionModel, envelope: Envelope) -> Exercise:
    """`envelope` is the one on show, whose c may not be the smallest."""
    if (free := model.free) is None:
        return Exercise(model.sampler, None, Question.of_c(_with_c), envelope)
    question = Question.of_letter(free.name, free.name, lambda a: {"letter": a, "log_c": None})
    return Exercise(envelope.target, free.text, question, envelope)


def sampler_of(setup: RejectionSetup) -> Rejection:
    return at_c(_tightest(setup, True)[0], setup.log_c)


def adjustment(setup: RejectionSetup) -> Adjustment | None:
    """A proposal that does not fit the new target gives way to one that does."""
    target = density(setup.target, "target")
    try:
        verdict = verdict_of(_tightest(setup, True)[0].envelope)
        if verdict.holds and verdict.log_acceptance > _LOG_POOR:
            return None
    except FieldError:
        free_letter(target, setup.proposal, 1, True)  # text that is being mended is left alone
    if (new := working_proposal(target)) in (None, setup.proposal):
        return None
    words = f"{shortened(setup.proposal, 30)} does not fit this f, so g was changed."
    return Adjustment("proposal", setup.proposal, new or "", words)


def to_pin(setup: RejectionSetup) -> NamedSampler:
    sampler = sampler_of(setup)
    return NamedSampler(rejection_name(sampler.envelope, with_c=setup.log_c is not None), sampler)


def as_code(setup: RejectionSetup) -> str:
    return rejection_call(sampler_of(setup).envelope, setup.seed, with_c=setup.log_c is not None)
