"""Does c·g lie over f? The smallest c, its proof, and what goes wrong when it does not."""

from samplers.envelopes.check import ONE_AXIS, tightest
from samplers.envelopes.plane_envelope import likely_proposal
from samplers.envelopes.proposals.adjustable import Values, families_for
from samplers.envelopes.proposals.best import (
    FINE,
    ROUGH,
    BestOfFamily,
    best_member,
    contenders,
    rank,
)
from samplers.envelopes.proposals.concavity import NotLogConcaveError
from samplers.envelopes.proposals.hull import Hull
from samplers.envelopes.proposals.steps import StepEnvelope
from samplers.envelopes.proposals.suggest import working_proposal
from samplers.envelopes.proposals.sweep import Sweep, TargetPoints
from samplers.envelopes.verdict import Status, Verdict, verdict_of

__all__ = [
    "FINE",
    "ONE_AXIS",
    "ROUGH",
    "BestOfFamily",
    "Hull",
    "NotLogConcaveError",
    "Status",
    "StepEnvelope",
    "Sweep",
    "TargetPoints",
    "Values",
    "Verdict",
    "best_member",
    "contenders",
    "families_for",
    "likely_proposal",
    "rank",
    "tightest",
    "verdict_of",
    "working_proposal",
]
