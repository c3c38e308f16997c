"""The named families as proposals for one target: placed on its support, with free parameters."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.families.catalogue import FAMILIES
from samplers.distributions.families.record import Home
from samplers.numbers import Alike, Array, Reals, quiet

Values = tuple[float, ...]
_FORMS = {name: family.proposal for name, family in FAMILIES.items() if family.proposal}
NAMES = tuple(sorted(_FORMS, key=lambda n: len(_FORMS[n].fixed) < len(FAMILIES[n].parameters)))
"""Those with nothing to adjust come first."""


def families_for(target: Distribution) -> list[str]:
    return [name for name in NAMES if FAMILIES[name].discrete == target.discrete]


def covers_unmoved(target: Distribution, family: str) -> bool:
    """Whether a family that would be moved onto the target also covers it where it stands."""
    home, (low, high) = _FORMS[family].home, _ends(target)
    inside = low >= 0 and (home is Home.HALF or high <= 1)
    return inside and _placement(home, low, high) != (0, 1)


def exact(value: float) -> str:
    """Text that reads back as this very float."""
    return repr(float(value) + 0.0).removesuffix(".0")


def offset(point: float) -> str:
    """The text of x − `point`."""
    return "x" if point == 0 else f"x {'-+'[int(point < 0)]} {exact(abs(point))}"


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: str
    """"real", "positive" or "probability"."""
    start: float
    unit: float
    """For a real one, the distance over which it matters."""

    def at(self, steps: Alike) -> Alike:
        """The value so many steps from the start, on a scale that has no ends."""
        if self.kind == "real":
            return self.start + self.unit * steps
        grown = self.start * np.exp(steps)
        return grown if self.kind == "positive" else grown / (grown + 1 - self.start)

    def grain(self, value: float, digits: int) -> float:
        """The worth of the last of so many significant digits."""
        size = {"real": self.unit, "probability": min(value, 1 - value)}.get(self.kind, value)
        return 10.0 ** (math.floor(math.log10(max(size, 1e-290))) + 1 - digits)

    def rounded(self, value: float, digits: int) -> float:
        return round(value, -round(math.log10(self.grain(value, digits)))) + 0.0

    def allowed(self, value: float) -> float:
        """The nearest value to this that is not absurdly far from the start."""
        reach = 1e4 if self.kind == "real" else math.log(1e4)
        return float(min(max(value, self.at(-reach)), self.at(reach)))

    def around(self, value: float, times: float = 3.6) -> tuple[float, float]:
        """A range in which to plot it; for a positive one, up to so many `times` the value."""
        if self.kind == "real":
            return value - 2 * self.unit, value + 2 * self.unit
        return 0.0, times * value if self.kind == "positive" else min(times * value, 1.0)


class ProposalFamily:
    """A family on 0 < x is moved to start where the target does, and a beta is stretched too."""

    def __init__(self, target: Distribution, family: str, moved: bool = True) -> None:
        self.family, self._form = family, _FORMS[family]
        low, high = self._ends = _ends(target)
        placement = _placement(self._form.home, low, high)
        self._origin, self._width = placement if moved else (0.0, 1.0)
        first, median, third = map(float, target.ppf([0.25, 0.5, 0.75]))
        spread = max((third - first) / 1.35, 0.7 * target.discrete, 1e-150)
        if self._form.home is Home.OWN:
            far = np.round(target.ppf([1e-3, 1 - 1e-3]), 2 - math.floor(math.log10(spread)))
            ends = np.where(np.isfinite(self._ends), self._ends, far)
            start = self._form.start(median, spread, *ends)
        else:
            centre, spread = (median - self._origin) / self._width, spread / abs(self._width)
            if self._form.home is Home.UNIT and math.isinf(high - low):
                centre, spread = 0.5, 0.2
            elif self._form.home is Home.HALF:
                centre = max(centre, 0.5) if target.discrete else centre if centre > 0 else spread
            start = self._form.start(centre, spread)
        self._all = dict(zip(FAMILIES[family].parameters, map(float, start), strict=True))
        unit = self._all.get(self._form.unit, spread)
        self.parameters = tuple(
            Parameter(name, FAMILIES[family].parameters[name][0], self._all[name], unit)
            for name in self._all
            if name not in self._form.fixed
        )

    @property
    def start(self) -> Values:
        return tuple(p.rounded(p.start, 3) for p in self.parameters)

    def allowed(self, values: Sequence[float]) -> Values:
        """The nearest values that make a member."""
        kept = tuple(p.allowed(value) for p, value in zip(self.parameters, values, strict=True))
        if len(self._form.fixed) == 2:
            low, high = (self._all[name] for name in self._form.fixed)
            return tuple(min(max(value, low), high) for value in kept)
        return kept

    def _with(self, values: Sequence[Any]) -> dict[str, Any]:
        return self._all | {p.name: v for p, v in zip(self.parameters, values, strict=True)}

    @quiet
    def log_pdf(self, x: Array, values: Sequence[Reals]) -> Array:
        z = (x - self._origin) / self._width
        logs = self._form.log_pdf(z, *self._with(values).values()) - math.log(abs(self._width))
        starts_at_zero = self._form.home in (Home.HALF, Home.UNIT)
        return np.fmax(np.where(z < 0, -np.inf, logs) if starts_at_zero else logs, -np.inf)

    def text(self, values: Sequence[float]) -> str:
        named = {name: exact(value) for name, value in self._with(values).items()}
        return self._text(named, {})

    def text_with_letter(self, values: Sequence[float], free: str, letter: str) -> str:
        """With `letter`, which is given no value, for the parameter named `free`."""
        named = {name: exact(value) for name, value in self._with(values).items()}
        return self._text({}, named | {free: letter})

    def _text(self, named: dict[str, str], inline: dict[str, str]) -> str:
        """Where the family has been moved, the `named` values follow it as clauses."""
        if (self._origin, self._width) == (0, 1):
            return f"{self.family}({', '.join((named or inline).values())})"
        origin, divisor = exact(self._origin), ""
        if self._form.home is Home.UNIT:
            top = exact(self._ends[1])
            divisor = f"/({offset(self._origin).replace('x', top)})" if self._origin else f"/{top}"
            point = f"({offset(self._origin)}){divisor}".replace("(x)", "x")
            limits = f"{origin} <= x <= {top}"
        elif self._width > 0:
            point, limits = offset(self._origin), f"x >= {origin}"
        else:
            point, limits = f"{origin} - x", f"x <= {origin}"
        clauses = "".join(f", {name}={value}" for name, value in named.items())
        call = f"d{FAMILIES[self.family].names.r}"
        return f"{call}({point}, {', '.join(named or inline.values())}){divisor}, {limits}{clauses}"


def _ends(target: Distribution) -> tuple[float, float]:
    """The support; but a function that is zero below 0 or above 1 need not have said so."""
    (low, high), steps = target.support(), target._survey.steps
    if target._curve.tree is None:
        alive = steps[steps.high > -np.inf]
        low = max(low, 0.0) if alive.left[0] > -1e-9 * alive.right[-1] else low
        high = min(high, 1.0) if low == 0 and abs(alive.right[-1] - 1) < 1e-9 else high
    return low, high


def _placement(home: Home, low: float, high: float) -> tuple[float, float]:
    """The origin and the signed unit of the family's own variable."""
    if home is Home.UNIT and math.isfinite(high - low):
        return low, high - low
    if home is Home.HALF and math.isfinite(low):
        return low, 1.0
    return (high, -1.0) if home is Home.HALF and math.isfinite(high) else (0.0, 1.0)
