"""The dimensions scene's set-up: rejection in the plane, and in up to thirty dimensions."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Literal

import numpy as np

from explorer.model.attempts import Algorithm, Note, comparison_note, ratio_in_words
from explorer.model.calls import rejection_call
from explorer.model.catalogue import NamedSampler
from explorer.model.clock import Moment
from explorer.model.curves import digest_in
from explorer.model.fields import Between, ChosenFor, Seed
from explorer.model.formatting import NOTHING, chance, figure, fit_in_brief, located
from explorer.model.inputs import FieldError, blaming, density
from explorer.model.playback import Run, snapshot
from explorer.model.tallies import Figure, acceptance_figures
from samplers import Distribution, Envelope, InputError, Rejection
from samplers.diagnostics import PairSummary, plane_view
from samplers.distributions import TwoDimensions
from samplers.envelopes import ONE_AXIS, likely_proposal, tightest, verdict_of
from samplers.methods import RejectionTrace
from samplers.numbers import Array, show
from samplers.plane import Region, Surface, either
from samplers.teaching import (
    MOST_DIMENSIONS,
    BallInCube,
    DepthTrace,
    FirstCoordinate,
    InDimensions,
    NormalUnderNormal,
    at_c,
    rejection_under,
)

ACTS = (0.0, 0.22, 0.44, 0.68)
"""Slow motion: when each of the algorithm's four lines begins."""
_LISTED = (1, 2, 3, 5, 10, 15, 20, 30)


@dataclass(frozen=True)
class DimensionsSetup:
    mode: Literal["plane", "ball", "normal"] = "plane"
    target: str = "x+y, 0<x<1, 0<y<1"
    proposal: str = "uniform(0, 1)"
    log_c: Annotated[float | None, ChosenFor("target", "proposal")] = None
    """None follows the smallest valid c."""
    d: Annotated[int, Between(1, MOST_DIMENSIONS)] = 5
    sigma: Annotated[float, Between(1.01, 4.0)] = 1.2
    bins: Annotated[int, Between(2, 200)] = 30
    seed: Seed = 1


@dataclass(frozen=True)
class PlaneModel:
    sampler: Rejection
    """With the smallest valid c."""
    run: Run[RejectionTrace]
    blank: PairSummary
    view: Region

    def figures(self, log_acceptance: float) -> list[Figure]:
        drawn = self.run.tally("summary", snapshot, self.blank)
        rows = acceptance_figures(drawn.x.count, drawn.attempts, log_acceptance)[:1]
        for name, moments, exact in zip("xy", (drawn.x, drawn.y), drawn.exact_means, strict=True):
            spread = 10 * math.sqrt(moments.variance) if moments.count > 1 else abs(exact) + 1
            rows.append((f"mean of {name}", located(moments.mean, spread), located(exact, spread)))
        correlations = drawn.correlation, drawn.exact_correlation
        return [
            *rows,
            ("correlation", *(figure(round(r, 3)) for r in correlations)),
            ("χ² fit of x", fit_in_brief(drawn.x_fit.p_value())),
            ("χ² fit of y", fit_in_brief(drawn.y_fit.p_value())),
        ]


def plane_algorithm(envelope: Envelope) -> Algorithm[RejectionTrace]:
    def notes(moment: Moment[RejectionTrace]) -> list[Note]:
        row = moment.row
        (x, y), u = row.x[0], f"{row.u[0]:.3f}"
        judged = comparison_note(u, ratio_in_words(envelope, row), bool(row.accepted[0]))
        return [Note(f"x = {figure(x)}"), Note(f"y = {figure(y)}"), Note(f"u = {u}"), judged]

    lines = "Draw x from g", "Draw y from g", "Draw u between 0 and 1", "Accept if u ≤ f/h"
    return Algorithm(lines, notes, ACTS)


class _Depths:
    def __init__(self) -> None:
        self.counts = np.zeros(MOST_DIMENSIONS + 1, dtype=np.int64)

    def add(self, rows: DepthTrace) -> None:
        self.counts += np.bincount(rows.depth, minlength=len(self.counts))


@dataclass(frozen=True)
class DepthModel:
    sampler: InDimensions
    run: Run[DepthTrace]

    def accepted(self, wait: bool = False) -> Array:
        """Counts of attempts, indexed by d. In no dimensions, every one is accepted."""
        counts = self.run.counting("depths", _Depths, (), wait=wait).tally.counts
        return np.cumsum(counts[::-1])[::-1]

    def _shares(self, d: int) -> tuple[str, str]:
        attempts, kept = self.accepted()[[0, d]]
        observed = chance(math.log(kept / attempts)) if kept else "none" if attempts else NOTHING
        return observed, chance(self.sampler.log_acceptance_in(d))

    def figures(self) -> list[Figure]:
        attempts, kept = self.accepted()[[0, d := self.sampler.d]]
        tries = acceptance_figures(kept, attempts, self.sampler.log_acceptance_in(d))[1]
        return [("accepted", *self._shares(d)), tries]

    def table(self) -> list[Figure]:
        return [(f"d = {d}", *self._shares(d)) for d in _LISTED]

    def algorithm(self, first: str, test: str) -> Algorithm[DepthTrace]:
        lines = first, "Draw the others too", "Sum their squares", test
        return Algorithm(lines, self._notes, ACTS)

    def _notes(self, moment: Moment[DepthTrace]) -> list[Note]:
        row, d = moment.row, self.sampler.d
        x, y, square, limit = (figure(v[0], 3) for v in (row.x, row.y, row.square, row.limit))
        has_u = isinstance(self.sampler, NormalUnderNormal)
        return [
            Note(f"x₁ = {x}"),
            Note(f"x₂ = {y}" + f", and {d - 2} more" * (d > 2) if d > 1 else "there are none"),
            Note(f"|x|² = {square}" + f"; u allows {limit}" * has_u),
            comparison_note(square, limit, bool(row.accepted[0])),
        ]


@lru_cache(maxsize=8)
def _surface(text: str, thorough: bool) -> Surface:
    with blaming("target"):
        if digest_in(text):
            raise InputError("A curve has one variable, and this scene needs a density in x and y.")
        result = either(text, warn=False, thorough=thorough)
        if not isinstance(result, Surface):
            raise InputError("Use both x and y, as in x+y, 0<x<1, 0<y<1.")
    return result


def _proposal(target: Surface, text: str) -> Distribution:
    """One of the wrong kind is refused with one of the right kind to offer."""
    try:
        if not (proposal := density(text, "proposal")).discrete:
            return proposal
        message = "The target is continuous, so the proposal must be continuous too."
    except FieldError as fault:
        if not isinstance(fault.error, TwoDimensions):
            raise
        message = ONE_AXIS
    raise FieldError("proposal", InputError(message, suggestions=[likely_proposal(target)]))


@lru_cache(maxsize=8)
def _fitted(target: Surface, proposal: str, thorough: bool) -> Rejection:
    with blaming("proposal"):
        return rejection_under(tightest(target, _proposal(target, proposal), thorough))


def prepare_plane(setup: DimensionsSetup, thorough: bool) -> PlaneModel:
    target = _surface(setup.target, thorough)
    sampler = _fitted(target, setup.proposal, thorough)
    with blaming("proposal"):
        run = Run(sampler, setup.seed)
    view = plane_view(target, sampler.envelope.proposal)
    return PlaneModel(sampler, run, PairSummary(target), view)


def prepare_depths(setup: DimensionsSetup, thorough: bool = True) -> DepthModel:
    is_ball = setup.mode == "ball"
    sampler = BallInCube(setup.d) if is_ball else NormalUnderNormal(setup.d, setup.sigma)
    return DepthModel(sampler, Run(sampler, setup.seed))


def _plane_sampler(setup: DimensionsSetup) -> Rejection:
    return at_c(_fitted(_surface(setup.target, True), setup.proposal, True), setup.log_c)


def to_pin(setup: DimensionsSetup) -> NamedSampler:
    """The first coordinate of the accepted points."""
    if setup.mode != "plane":
        name = "Ball" if setup.mode == "ball" else f"Normal under σ = {show(setup.sigma)}"
        return NamedSampler(f"{name}, d = {setup.d}: x₁", prepare_depths(setup).sampler)
    sampler = _plane_sampler(setup)
    fault = "" if verdict_of(sampler.envelope).holds else f", {sampler.envelope.verdict}"
    return NamedSampler(f"x of (x, y) under {setup.proposal}{fault}", FirstCoordinate(sampler))


def as_code(setup: DimensionsSetup) -> str:
    if setup.mode == "plane":
        return rejection_call(_plane_sampler(setup).envelope, setup.seed, setup.log_c is not None)
    head = f"import numpy as np\n\nrng, d = np.random.default_rng({setup.seed}), {setup.d}\n"
    if setup.mode == "ball":
        return f"{head}z = rng.uniform(-1, 1, (100_000, d))\nx = z[(z**2).sum(axis=1) <= 1]\n"
    return (
        f"{head}sigma = {setup.sigma!r}\nz = rng.normal(0, sigma, (100_000, d))\n"
        "ratio = np.exp(-(z**2).sum(axis=1) * (1 - sigma**-2) / 2)\n"
        "x = z[rng.random(100_000) <= ratio]\n"
    )
