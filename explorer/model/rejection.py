"""The rejection scene's set-up, and the three ways of plotting the same attempts."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, get_args

import numpy as np

from explorer.model import words
from explorer.model.catalogue import Specimen
from explorer.model.fields import Between, Seed
from explorer.model.inputs import blaming, density, proposal_for
from explorer.model.playback import Run
from explorer.model.tallies import Range
from samplers import Envelope, Rejection
from samplers.diagnostics import outline
from samplers.envelopes import tightest
from samplers.numbers import Array, quiet, show_log

View = Literal["envelope", "ratio", "supremum"]
VIEWS = get_args(View)
MOST_BINS = 400
_LOG_TEN = math.log(10)


@dataclass(frozen=True)
class RejectionSetup:
    target: str = "beta(2.7, 6.3)"
    proposal: str = "uniform(0, 1)"
    log_c: float | None = None
    """None follows the smallest valid c."""
    seed: Seed = 1
    view: View = "envelope"
    bins: Annotated[int, Between(2, MOST_BINS)] = 50
    proposals: bool = False


@dataclass(frozen=True)
class RejectionModel:
    sampler: Rejection
    run: Run
    span: Range
    thorough: bool

    def at(self, log_c: float | None) -> Rejection:
        return self.sampler if log_c is None else self.sampler._at(log_c)


def prepare(setup: RejectionSetup, thorough: bool) -> RejectionModel:
    target = density(setup.target, "target")
    proposal = proposal_for(target, setup.proposal, "proposal")
    with blaming("proposal"):
        envelope = tightest(target, proposal, thorough)
        envelope._fit.overlap.log_area(0.0)  # built here, so that dragging c never waits for it
        sampler = Rejection._under(envelope._at(envelope._fit.log_c_plausible))
        run = Run(sampler, setup.seed)
        run.block(0)
    return RejectionModel(sampler, run, outline.stage_range(target, proposal), thorough)


def specimen(setup: RejectionSetup) -> Specimen:
    sampler = prepare(setup, thorough=True).at(setup.log_c)
    envelope = sampler.envelope
    c = "" if setup.log_c is None else f"{show_log(envelope.log_c, 3)}·"
    fault = "" if envelope._holds else f", {envelope.verdict}"
    return Specimen(f"Rejection under {c}{setup.proposal}{fault}", sampler)


def as_code(setup: RejectionSetup) -> str:
    envelope = prepare(setup, thorough=True).at(setup.log_c).envelope
    arguments = [repr(setup.target), repr(setup.proposal)]
    if setup.log_c is not None and 0 < envelope.c < math.inf:
        arguments.append(f"c={envelope.c!r}")
    if not envelope._holds:
        arguments.append("allow_invalid=True")
    return words.drawing(f"samplers.Rejection({', '.join(arguments)})", setup.seed)


@dataclass(frozen=True)
class Projection:
    """Heights on the stage. In each view a point is accepted if it lies under `target`.

    envelope: f and h = c·g, with a point at u·h(x).
    ratio: f/h and 1, with a point at u.
    supremum: f/g and c, with a point at u·c; as powers of ten if `logarithmic`.
    """

    envelope: Envelope
    view: str
    log_unit: float = 0.0
    """Heights are in units of exp(log_unit), for formulas that float64 cannot hold."""
    logarithmic: bool = False

    @quiet
    def _shown(self, logs: Array) -> Array:
        return (
            (logs - self.log_unit) / _LOG_TEN if self.logarithmic else np.exp(logs - self.log_unit)
        )

    @quiet
    def _log_target(self, x: Array) -> Array:
        f = self.envelope.target._curve(x)
        if self.view == "envelope":
            return f
        ratio = np.where(f > -np.inf, f - self.envelope.proposal._curve(x), -np.inf)
        return ratio - self.envelope.log_c * (self.view == "ratio")

    def _log_roof(self, x: Array) -> Array:
        g = self.envelope.proposal._curve(x)
        if self.view != "envelope":
            g = np.where(g > -np.inf, 0.0, -np.inf)
        return g + self.envelope.log_c * (self.view != "ratio")

    def target(self, x: Array) -> Array:
        return self._shown(self._log_target(x))

    def roof(self, x: Array) -> Array:
        return self._shown(self._log_roof(x))

    def point(self, rows: Any) -> tuple[Array, Array]:
        x = rows.x.astype(float)
        y = self._shown(self._log_roof(x) + np.log(rows.u))
        if self.envelope.target.discrete:  # spread across the bar, by the fine digits of u
            x = x + 0.72 * (rows.u * 2**20 % 1 - 0.5)
        return x, y

    def log_c_through(self, x: float, y: float) -> float | None:
        """The c that puts the dragged curve through a point."""
        if not self.logarithmic and y <= 0:
            return None
        at = np.array([round(x) if self.envelope.target.discrete else x], dtype=float)
        wanted = self.log_unit + (y * _LOG_TEN if self.logarithmic else math.log(y))
        change = (
            self._log_target(at)[0] - wanted
            if self.view == "ratio"
            else wanted - self._log_roof(at)[0]
        )
        return self.envelope.log_c + float(change) if math.isfinite(change) else None

    def moved_from(self, log_c: float, span: Range) -> Range:
        """Where the heights `span` are now, of points that were placed when c was exp(`log_c`)."""
        change = 0.0 if self.view == "ratio" else max(min(self.envelope.log_c - log_c, 30), -30)
        if self.logarithmic:
            return span[0] + change / _LOG_TEN, span[1] + change / _LOG_TEN
        return span[0] * math.exp(change), span[1] * math.exp(change)

    def fitted(self, span: Range, closely: bool = False) -> tuple[Projection, Range]:
        """Units and a height range that suit this range of x; `closely` leaves out zero."""
        if self.view == "ratio":
            return replace(self, log_unit=0.0, logarithmic=False), (0.0, 1.18)
        x = outline.points(span, self.envelope.target, self.envelope.proposal)
        f, h = self._log_target(x), self._log_roof(x)
        known, log_c = np.append(f[np.isfinite(f)], self.envelope.log_c), self.envelope.log_c
        if self.view == "envelope":
            peak = outline.log_ceiling(x, f)
            top = max(peak, min(outline.log_ceiling(x, h), peak + math.log(1.5 if closely else 6)))
        else:
            top = float(known.max())
        unit = 0.0 if abs(top) < 12 else _LOG_TEN * math.floor(top / _LOG_TEN)
        if self.view == "supremum" and top - log_c > 3:
            high = min(top, max(outline.log_ceiling(x, f), log_c) + 12) / _LOG_TEN
            low = log_c / _LOG_TEN - 2.5
            return replace(self, log_unit=0.0, logarithmic=True), (low, high + 0.15 * (high - low))
        high = math.exp(top - unit)
        low = 0.0
        if closely and self.view == "supremum":  # as much below c as makes the excess plain
            excess = top - log_c if top > log_c + 1e-9 else 0.1
            low = math.exp(log_c - 2 * excess - unit) if excess < 0.3 else 0.0
        return replace(self, log_unit=unit, logarithmic=False), (low, high + 0.25 * (high - low))


ACTS = (0.0, 0.18, 0.4, 0.62, 0.78, 1.0)
"""Slow motion: when x is drawn, the line rises, u picks a height, it is judged, and it drops."""


def progress(phase: float, act: int) -> float:
    return min(max((phase - ACTS[act]) / (ACTS[act + 1] - ACTS[act]), 0.0), 1.0)


@dataclass(frozen=True)
class Attempt:
    """One attempt's numbers, as text."""

    x: str
    u: str
    f: str
    h: str
    ratio: str
    accepted: bool

    @classmethod
    @quiet
    def of(cls, envelope: Envelope, row: Any) -> Attempt:
        x = row.x.astype(float)
        f, g = float(envelope.target._curve(x)[0]), float(envelope.proposal._curve(x)[0])
        log_ratio = float(np.fmax(row.log_ratio[0], -np.inf)) - envelope.log_c
        return cls(
            words.figure(x[0], 4 if abs(x[0]) < 30 else 6 if abs(x[0]) < 1e3 else 10),
            f"{row.u[0]:.3f}",
            show_log(f, 4),
            show_log(g + envelope.log_c, 4),
            f"{math.exp(log_ratio):.3f}" if -6 < log_ratio < 6 else show_log(log_ratio, 2),
            math.log(row.u[0]) <= log_ratio,
        )

    def described(self, number: int) -> str:
        verdict = (
            f"u ≤ f/h = {self.ratio}: accepted"
            if self.accepted
            else f"u > f/h = {self.ratio}: rejected"
        )
        numbers = f"x = {self.x},  u = {self.u}\nf = {self.f},  h = {self.h}"
        return f"attempt {number:,}\n{numbers}\n{verdict}"


@quiet
def density_drawn(envelope: Envelope, x: Array) -> Array:
    """min(f, h), normalised: what the draws follow, whether or not h covers f."""
    logs = np.minimum(envelope.target._curve(x), envelope.proposal._curve(x) + envelope.log_c)
    return np.exp(logs - envelope._fit.overlap.log_area(envelope.log_c))
