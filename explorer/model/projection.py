"""The three ways of plotting the same attempts at rejection."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from explorer.model.tallies import Range
from samplers import Envelope
from samplers.diagnostics import log_ceiling, log_plot_points, per_decade, plot_points
from samplers.distributions import log_height
from samplers.methods import RejectionTrace
from samplers.numbers import Array, quiet

View = Literal["envelope", "ratio", "supremum"]
_LOG_TEN = math.log(10)


@dataclass(frozen=True)
class Projection:
    """Heights on the stage. In each view a point is accepted if it lies under `target`.

    envelope: f and h = c·g, with a point at u·h(x).
    ratio: f/h and 1, with a point at u.
    supremum: f/g and c, with a point at u·c; as powers of ten if `logarithmic`.
    """

    envelope: Envelope
    kind: View
    log_unit: float = 0.0
    """Heights are in units of exp(log_unit), for formulas that float64 cannot hold."""
    logarithmic: bool = False
    log_x: bool = False
    """If so, f and h are per decade. Their ratios are the same either way."""

    @quiet
    def _shown(self, logs: Array) -> Array:
        return (
            (logs - self.log_unit) / _LOG_TEN if self.logarithmic else np.exp(logs - self.log_unit)
        )

    @quiet
    def _log_target(self, x: Array) -> Array:
        f = log_height(self.envelope.target, x)
        if self.kind == "envelope":
            return f + self._log_stretch(x)
        ratio = np.where(f > -np.inf, f - log_height(self.envelope.proposal, x), -np.inf)
        return ratio - self.envelope.log_c * (self.kind == "ratio")

    def _log_stretch(self, x: Array) -> Array | float:
        return np.log(per_decade(x)) if self.log_x else 0.0

    @quiet
    def _log_roof(self, x: Array) -> Array:
        g = log_height(self.envelope.proposal, x)
        g = (
            g + self._log_stretch(x)
            if self.kind == "envelope"
            else np.where(g > -np.inf, 0.0, -np.inf)
        )
        return g + self.envelope.log_c * (self.kind != "ratio")

    def target(self, x: Array) -> Array:
        return self._shown(self._log_target(x))

    def roof(self, x: Array) -> Array:
        return self._shown(self._log_roof(x))

    def roof_over(self, rows: RejectionTrace) -> Array:
        return self.roof(rows.x.astype(float))

    def __call__(self, rows: RejectionTrace) -> tuple[Array, Array, Array]:
        """Each attempt's x and height, and 1 if it was accepted."""
        x = rows.x.astype(float)
        y = self._shown(self._log_roof(x) + np.log(rows.u))
        if self.envelope.target.discrete:  # spread across the bar, by the fine digits of u
            x = x + 0.72 * (rows.u * 2**20 % 1 - 0.5)
        return x, y, rows.accepted.view(np.uint8)

    def log_c_through(self, x: float, y: float) -> float | None:
        """The c that puts the dragged curve through a point."""
        if not self.logarithmic and y <= 0:
            return None
        at = np.array([round(x) if self.envelope.target.discrete else x], dtype=float)
        wanted = self.log_unit + (y * _LOG_TEN if self.logarithmic else math.log(y))
        change = (
            self._log_target(at)[0] - wanted
            if self.kind == "ratio"
            else wanted - self._log_roof(at)[0]
        )
        return self.envelope.log_c + float(change) if math.isfinite(change) else None

    def moved_from(self, log_c: float, span: Range) -> Range:
        """Where the heights `span` are now, of points that were placed when c was exp(`log_c`)."""
        change = 0.0 if self.kind == "ratio" else max(min(self.envelope.log_c - log_c, 30), -30)
        if self.logarithmic:
            return span[0] + change / _LOG_TEN, span[1] + change / _LOG_TEN
        return span[0] * math.exp(change), span[1] * math.exp(change)

    def fitted(self, span: Range, closely: bool = False) -> tuple[Projection, Range]:
        """Units and a height range that suit this range of x; `closely` leaves out zero."""
        if self.kind == "ratio":
            return replace(self, log_unit=0.0, logarithmic=False), (0.0, 1.18)
        points = log_plot_points if self.log_x else plot_points
        x = points(span, self.envelope.target, self.envelope.proposal)
        f, h, x = self._log_target(x), self._log_roof(x), np.log(x) if self.log_x else x
        known, log_c = np.append(f[np.isfinite(f)], self.envelope.log_c), self.envelope.log_c
        if self.kind == "envelope":
            peak = log_ceiling(x, f)
            top = max(peak, min(log_ceiling(x, h), peak + math.log(1.5 if closely else 6)))
        else:
            top = float(known.max())
        unit = 0.0 if abs(top) < 12 else _LOG_TEN * math.floor(top / _LOG_TEN)
        if self.kind == "supremum" and top - log_c > 3:
            high = min(top, max(log_ceiling(x, f), log_c) + 12) / _LOG_TEN
            low = log_c / _LOG_TEN - 2.5
            return replace(self, log_unit=0.0, logarithmic=True), (low, high + 0.15 * (high - low))
        high = math.exp(top - unit)
        low = 0.0
        if closely and self.kind == "supremum":  # as much below c as makes the excess plain
            excess = top - log_c if top > log_c + 1e-9 else 0.1
            low = math.exp(log_c - 2 * excess - unit) if excess < 0.3 else 0.0
        return replace(self, log_unit=unit, logarithmic=False), (low, high + 0.25 * (high - low))
