"""The dimensions scene's set-up: rejection in the plane, and in up to thirty dimensions."""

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
from explorer.model.tallies import Judge, as_recorded
from samplers import Distribution, InputError, Rejection
from samplers.diagnostics import pairs
from samplers.diagnostics.running import Histogram
from samplers.distributions import TwoDimensions
from samplers.envelopes import ONE_AXIS, PlaneEnvelope, likely_proposal, tightest
from samplers.numbers import Array, show, show_log
from samplers.plane import Region, Surface, either
from samplers.teaching.ball_in_cube import MOST, BallInCube, InDimensions, NormalUnderNormal
from samplers.teaching.coordinate import Coordinate

Mode = Literal["plane", "ball", "normal"]
MODES = get_args(Mode)
MOST_BINS = 200
SIGMAS = (1.01, 4.0)
ACTS = (0.0, 0.22, 0.44, 0.68, 1.0)
"""Slow motion: when each of the algorithm's four lines begins."""


@dataclass(frozen=True)
class DimensionsSetup:
    mode: Mode = "plane"
    target: str = "x+y, 0<x<1, 0<y<1"
    proposal: str = "uniform(0, 1)"
    log_c: float | None = None
    """None follows the smallest valid c."""
    d: Annotated[int, Between(1, MOST)] = 5
    sigma: Annotated[float, Between(*SIGMAS)] = 1.2
    bins: Annotated[int, Between(2, MOST_BINS)] = 30
    seed: Seed = 1


class PlaneSummary:
    def __init__(self, target: Surface) -> None:
        self.judge: Judge = as_recorded
        self.attempts = 0
        self.drawn = pairs.PairMoments(target)
        self.drawn.x_fit.p_value()  # loads SciPy now, off the GUI thread
        self.exact = (*(marginal.mean() for marginal in target._marginals), target._correlation)

    def add(self, rows: Any) -> None:
        self.attempts += len(rows)
        self.drawn.add(rows.x.compress(self.judge(rows), axis=0))


class AxisBins:
    def __init__(self, axis: int, histogram: Histogram, judge: Judge) -> None:
        self.axis, self.histogram, self.judge = axis, histogram, judge

    def add(self, rows: Any) -> None:
        self.histogram.add(rows.x[:, self.axis].compress(self.judge(rows)))


class Depths:
    """How many attempts were accepted in each dimension."""

    def __init__(self) -> None:
        self.counts = np.zeros(MOST + 1, dtype=np.int64)

    def add(self, rows: Any) -> None:
        self.counts += np.bincount(rows.depth, minlength=MOST + 1)

    def accepted(self) -> Array:
        """Indexed by d. In no dimensions, every attempt is accepted."""
        return np.cumsum(self.counts[::-1])[::-1]


@dataclass(frozen=True, eq=False)
class PlaneModel:
    target: Surface
    sampler: Rejection
    run: Run
    summary: PlaneSummary
    view: Region
    thorough: bool

    def at(self, log_c: float | None) -> Rejection:
        return self.sampler if log_c is None else self.sampler._at(log_c)


@dataclass(frozen=True, eq=False)
class DepthModel:
    sampler: InDimensions
    run: Run
    exact: Array
    """The log of the acceptance, indexed by d."""
    view: Region

    @property
    def is_ball(self) -> bool:
        return isinstance(self.sampler, BallInCube)

    def formula(self) -> tuple[str, str]:
        """The exact acceptance as LaTeX, and what it is of."""
        if self.is_ball:
            return (
                r"P(\text{accept}) = \frac{\text{ball}}{\text{cube}} = "
                r"\frac{\pi^{d/2}}{2^d\,\Gamma(d/2+1)}",
                "A point of the cube [−1, 1]ᵈ is kept if it lies in the unit ball.",
            )
        return (
            r"P(\text{accept}) = \frac{1}{c} = \sigma^{-d}",
            "A standard normal in d dimensions, under one that is σ times as wide.",
        )


@lru_cache(maxsize=8)
def _surface(text: str, thorough: bool) -> Surface:
    with blaming("target"):
        result = either(text, warn=False, thorough=thorough)
        if not isinstance(result, Surface):
            raise InputError("Use both x and y, as in x+y, 0<x<1, 0<y<1.")
    return result


def _proposal(target: Surface, text: str) -> Distribution:
    try:
        proposal = density(text, "proposal")
    except FieldError as fault:
        if isinstance(fault.error, TwoDimensions):
            raise FieldError("proposal", InputError(ONE_AXIS), likely_proposal(target)) from None
        raise
    if proposal.discrete:
        error = InputError("The target is continuous, so the proposal must be continuous too.")
        raise FieldError("proposal", error, likely_proposal(target))
    return proposal


@lru_cache(maxsize=8)
def _envelope(target: Surface, text: str, thorough: bool) -> PlaneEnvelope:
    proposal = _proposal(target, text)
    with blaming("proposal"):
        found = tightest(target, proposal, thorough)
    assert isinstance(found, PlaneEnvelope)
    return found


def _plane(setup: DimensionsSetup, thorough: bool) -> PlaneModel:
    target = _surface(setup.target, thorough)
    envelope = _envelope(target, setup.proposal, thorough)
    with blaming("proposal"):
        sampler = Rejection._under(envelope._at(envelope._fit.log_c_plausible))
        run = Run(sampler, setup.seed)
        run.block(0)
    view = pairs.view(target, envelope.proposal)
    return PlaneModel(target, sampler, run, PlaneSummary(target), view, thorough)


def _depths(setup: DimensionsSetup) -> DepthModel:
    is_ball = setup.mode == "ball"
    sampler = BallInCube(setup.d) if is_ball else NormalUnderNormal(setup.d, setup.sigma)
    run = Run(sampler, setup.seed)
    run.block(0)
    exact = np.array([sampler.log_acceptance_in(d) for d in range(MOST + 1)])
    reach = 1.1 if is_ball else 3.2 * setup.sigma
    return DepthModel(sampler, run, exact, ((-reach, reach), (-reach, reach)))


def prepare(setup: DimensionsSetup, thorough: bool) -> PlaneModel | DepthModel:
    return _plane(setup, thorough) if setup.mode == "plane" else _depths(setup)


def specimen(setup: DimensionsSetup) -> Specimen:
    """The first coordinate of the accepted points."""
    if setup.mode != "plane":
        name = "Ball" if setup.mode == "ball" else f"Normal under σ = {show(setup.sigma)}"
        return Specimen(f"{name}, d = {setup.d}: x₁", _depths(setup).sampler)
    model = _plane(setup, thorough=True)
    sampler, marginal = model.at(setup.log_c), model.target._marginals[0]
    fault = "" if sampler.envelope._holds else f", {sampler.envelope.verdict}"
    return Specimen(f"x of (x, y) under {setup.proposal}{fault}", Coordinate(sampler, 0, marginal))


def as_code(setup: DimensionsSetup) -> str:
    if setup.mode == "plane":
        envelope = _plane(setup, thorough=True).at(setup.log_c).envelope
        arguments = [repr(setup.target), repr(setup.proposal)]
        if setup.log_c is not None and 0 < envelope.c < math.inf:
            arguments.append(f"c={envelope.c!r}")
        if not envelope._holds:
            arguments.append("allow_invalid=True")
        return formatting.drawing(f"samplers.Rejection({', '.join(arguments)})", setup.seed)
    head = f"import numpy as np\n\nrng, d = np.random.default_rng({setup.seed}), {setup.d}\n"
    if setup.mode == "ball":
        return f"{head}z = rng.uniform(-1, 1, (100_000, d))\nx = z[(z**2).sum(axis=1) <= 1]\n"
    return (
        f"{head}sigma = {setup.sigma!r}\nz = rng.normal(0, sigma, (100_000, d))\n"
        "ratio = np.exp(-(z**2).sum(axis=1) * (1 - sigma**-2) / 2)\n"
        "x = z[rng.random(100_000) <= ratio]\n"
    )


def chance(log_chance: float) -> str:
    """As a percentage while that is readable."""
    if log_chance > math.log(1e-4) or log_chance == -math.inf:
        return formatting.percent(math.exp(log_chance))
    return show_log(log_chance, 2).replace("-", "−")
