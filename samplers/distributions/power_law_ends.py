"""The last stretch before a pole or infinity, where float64 runs out, as a power law."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from samplers.distributions.curves import Curve
from samplers.errors import InputError
from samplers.numbers import Array, Reals, number_kind, quiet, show
from samplers.numerics.growth import keeps_pace

_HALF_DECADES = 10.0 ** np.arange(2, 300.1, 0.5)


@dataclass(frozen=True)
class PowerLawEnd:
    """f ∝ t^power in the distance t from `point`: below `width` at a pole, above it in a tail."""

    point: float
    side: int
    width: float
    power: float
    log_mass: float
    drift: float
    """How much the power changes between scales; 0 for a true power law."""
    is_tail: bool

    @property
    def edges(self) -> tuple[float, float]:
        ends = (
            self.point + self.side * self.width,
            self.side * math.inf if self.is_tail else self.point,
        )
        return min(ends), max(ends)

    @quiet
    def log_mass_beyond(self, x: Reals) -> Array:
        """The mass between x and the pole, or between x and infinity."""
        return self.log_mass + (self.power + 1) * np.log(np.abs(x - self.point) / self.width)

    @quiet
    def invert(self, u: Array) -> Array:
        """The point with the share u of this end's mass beyond it; never the pole itself."""
        distance = self.width * u ** (1 / (self.power + 1))
        step = abs(np.nextafter(self.point, self.side * np.inf) - self.point)
        return np.asarray(self.point + self.side * np.maximum(distance, step))

    def place(self, name: str) -> str:
        if self.is_tail:
            return f"as {name} → {show(self.side * math.inf)}"
        return f"near {name} = {show(self.point)}"


class NotIntegrable(InputError):
    """An infinite area. A prior may have one, so the survey says of which curve."""

    curve: Curve | None = None
    place = ""


def not_integrable(place: str, advice: str) -> InputError:
    error = NotIntegrable(f"The density is not integrable: its area is infinite {place}. {advice}")
    error.place = place
    return error


TAIL_ADVICE = "Check for a missing minus sign, or give a range such as ', 0<{0}<5'."


@quiet
def trusted_reach(curve: Curve) -> float:
    """How far out to evaluate f before its tails are left to power laws.

    Γ(x)/Γ(x + 3) is a power law long before the rounding of its two huge logs swamps it, and
    1 − exp(−1/x²) long before x² overflows.
    """
    sides = [side for side, end in zip((-1, 1), curve.support, strict=True) if math.isinf(end)]
    if not sides:
        return curve.reach
    distances = _HALF_DECADES[: np.searchsorted(_HALF_DECADES, curve.reach)]
    reaches = [_reach_before_rounding(curve, side * distances) for side in sides]
    marks = curve.landmarks() if curve.tree is not None else []  # noise has peaks too
    features = [abs(p) for p in (*marks, *curve.support) if math.isfinite(p)]
    return min(reaches) if max(features, default=0) < min(reaches) / 100 else curve.reach


def _reach_before_rounding(curve: Curve, x: Array) -> float:
    powers = np.diff(curve.inside(x)) / math.log(x[1] / x[0])
    # Entry i says whether f is one power law from x[i] to x[i + 2].
    steady = (np.abs(np.diff(powers)) < 1e-2) & (np.abs(powers[1:]) < 200)
    if not steady.any() or (steady[-1] and np.ptp(powers[np.argmax(steady) :]) < 0.1):
        return curve.reach
    if curve.tree is None:
        noise = _noise_seen(curve, x[1:], int(np.argmax(steady)))
    else:
        noise = curve.bounds(x[2:], x[2:]).noise
        if (vanishes := steady[:-2] & (powers[3:] == -np.inf)).any():
            noise[int(0.9 * np.argmax(vanishes)) :] = np.inf  # underflow wears away digits first
    lost = np.flatnonzero(noise > 0.05)
    accurate = np.flatnonzero(noise[: lost[0]] < 1e-5) if len(lost) else lost
    if not len(accurate) or not steady[accurate[-1]]:
        return curve.reach
    return float(np.round(abs(x[accurate[-1] + 2])))


def _noise_seen(curve: Curve, x: Array, start: int) -> Array:
    """A function's rounding error between each point and the next, from `start` on.

    Rounding sets in by degrees, or with an overflow. A function that ends or jumps with neither
    means to, so it shows none.
    """
    close = np.geomspace(x[start:-1], x[start + 1 :], 65, axis=1)
    logs = curve.inside(close)
    seen = np.fmin(np.abs(np.diff(logs, 4)).max(axis=1) / 6, np.inf)
    if (lost := seen > 0.05).any():
        first = int(np.argmax(lost))
        by_degrees = first >= 2 and seen[first - 2 : first].min() > 1e-4
        if not (by_degrees or curve.overflows(close[first, -1])):
            seen[:] = 0.0
    return np.append(np.zeros(start), seen)


@quiet
def tail_crests(curve: Curve, side: int, count: int) -> tuple[Array, Array]:
    """log |x| and log f at a few points, evenly spaced in the former, out to the curve's reach."""
    x = curve.span()[side > 0] / (curve.reach ** (1 / 15)) ** np.arange(count)[::-1, None]
    # The largest of many close points follows the crests of a tail that oscillates.
    close = np.round(x * (1 - 1e-7 * np.sqrt(np.linspace(0, 1, 256))))
    return np.log(np.abs(x[:, 0])), curve.inside(close).max(axis=1)


@quiet
def tail_laws(curve: Curve) -> list[PowerLawEnd]:
    laws = []
    for side, end, edge in zip((-1, 1), curve.support, curve.span(), strict=True):
        if math.isfinite(end):
            continue
        _, logs = tail_crests(curve, side, 3)
        inner, power = np.diff(logs) / math.log(curve.reach ** (1 / 15))
        if logs[2] == np.inf or power > -1 - 1e-5:
            refuse_if_out_of_reach(curve, side)
            place = f"as {curve.name} → {show(end)}"
            raise not_integrable(place, TAIL_ADVICE.format(curve.name))
        if power > -200:
            mass = logs[2] + math.log(abs(edge) / -(power + 1))
            width = abs(edge) + (curve.discrete and side > 0)
            laws.append(
                PowerLawEnd(0.0, side, width, power, mass, abs(power - inner), is_tail=True)
            )
    return laws


@quiet
def refuse_if_out_of_reach(curve: Curve, side: int) -> None:
    """Raise if a tail that has not fallen where the survey ends does fall further out."""
    if curve.tree is None:
        return
    x = side * np.geomspace(curve.reach, 1e300 if curve.discrete else 1.7e308, 60)
    found = curve.bounds(x, x)
    if found.high[-1] + math.log(abs(x[-1])) < np.max(found.low + np.log(np.abs(x))) - 50:
        kind = number_kind(curve.discrete)
        raise InputError(
            f"Part of the mass lies beyond {show(x[0], 2)}, which {kind} cannot hold. "
            "Give a range that stops short of there, or draw a transformed variable."
        )


def pole_laws(curve: Curve, points: list[float]) -> list[PowerLawEnd]:
    low, high = curve.span()
    sides = [
        (p, s) for p in points for s in (-1, 1) if low <= p <= high and p != (low, high)[s > 0]
    ]
    laws = []
    for point, side in sides:
        width, ratio, broken = _probe_scale(curve, point, side)
        if not low < point + 4 * side * width < high:
            continue
        logs = curve.inside(point + side * width / ratio ** np.array([2.0, 1.0, 0.0]))
        with np.errstate(invalid="ignore"):
            inner, power = np.diff(logs) / math.log(ratio)
        # A pole is as steep close up as further off; the flank of a narrow bump is not.
        is_pole = keeps_pace(-power, -inner, 1e-3)
        if is_pole and point != 0 and logs[0] < np.inf:
            is_pole = -inner > _rounding_at(curve, point + side * width)
        if logs[0] == np.inf or (is_pole and inner <= -1 + (1e-9 if point == 0 else 1e-3)):
            advice = "A pole must be weaker than 1/distance, or lie outside the range."
            if point == 0 and _rounding_at(curve, side * width) > 1:
                advice = "Or else its terms cancel there beyond float64: stop the range short of 0."
            raise not_integrable(f"near {curve.name} = {show(point)}", advice)
        if (is_pole or broken) and -1 < power < 200:
            mass = logs[2] + math.log(width / (power + 1))
            laws.append(
                PowerLawEnd(point, side, width, power, mass, abs(power - inner), is_tail=False)
            )
    return laws


def _rounding_at(curve: Curve, x: float) -> float:
    point = np.array([x])
    return float(curve.bounds(point, point).noise[0])


def _probe_scale(curve: Curve, point: float, side: int) -> tuple[float, float, bool]:
    """A power law's width, the step between its probes, and whether rounding breaks f inside it."""
    if point != 0:
        return 2.0**14 * math.ulp(point), 16.0, False
    # x³/(exp(x) − 1) divides by zero below 1e-16 unless its formula can be rearranged.
    if np.any(curve.inside(side * np.array([1e-300, 1e-100, 1e-50, 1e-20])) == np.inf):
        return 2.0**-30, 16.0, True
    return 2.0**-960, 2.0**20, False
