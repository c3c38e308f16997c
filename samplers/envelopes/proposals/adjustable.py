"""The named families as proposals for one target: placed on its support, with free parameters.

Reading a member from text takes milliseconds, and a search needs thousands, so each family's log
density is written here again for arrays of parameters.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy import log, log1p

from samplers.distributions.base import Distribution
from samplers.distributions.families.catalogue import FAMILIES, Formula, sp
from samplers.numbers import Array, quiet

Values = tuple[float, ...]
_LOG_ROOT_2PI = math.log(2 * math.pi) / 2


@dataclass(frozen=True)
class _Form:
    log_pdf: Formula
    start: Formula
    """Parameters that roughly match a median and a spread."""
    home: str = "line"
    """Its support: "line", "half" (from 0 up), "unit" (0 to 1), or "own" if parameters set it."""
    call: str = ""
    """The density's name in a formula, for a member that has been moved."""
    free: slice | None = None


def _placed(standard: Formula) -> _Form:
    return _Form(lambda x, m, s: standard((x - m) / s) - log(s), lambda m, s: (m, s))


def _log1p_square(z: Array) -> Array:
    logs = log1p(z * z)
    return logs if logs.max() < np.inf else np.where(logs < np.inf, logs, 2 * log(np.abs(z)))


def _gamma(x: Array, shape: Any, rate: Any) -> Array:
    return shape * log(rate) - sp.gammaln(shape) + (shape - 1) * log(x) - rate * x


def _f(x: Array, m: Any, n: Any) -> Array:
    constant = m / 2 * log(m / n) - sp.betaln(m / 2, n / 2)
    return constant + (m / 2 - 1) * log(x) - (m + n) / 2 * log1p(m / n * x)


def _triangular(x: Array, low: Any, high: Any, mode: Any) -> Array:
    share = np.fmin((x - low) / (mode - low), (high - x) / (high - mode))
    return np.where((low <= mode) & (mode <= high), log(2 * share / (high - low)), -np.inf)


def _binomial(k: Array, n: Any, p: Any) -> Array:
    ways = sp.gammaln(n + 1) - sp.gammaln(k + 1) - sp.gammaln(n - k + 1)
    return np.where((k >= 0) & (k <= n), ways + k * log(p) + (n - k) * log1p(-p), -np.inf)


def _negative_binomial(k: Array, size: Any, p: Any) -> Array:
    return size * log(p) + k * log1p(-p) - sp.betaln(size, k + 1) - log(k + size)


def _beta_start(m: float, s: float) -> Values:
    m = min(max(m, 1e-9), 1 - 1e-9)
    total = max(m * (1 - m) / s / s - 1, 1)
    return m * total, (1 - m) * total


def _box(extra: int) -> _Form:
    return _Form(
        lambda x, a, b: np.where((a <= x) & (x <= b), -log(b - a + extra), -np.inf),
        lambda m, s, low, high: (low, high),
        "own",
        free=slice(0),
    )


_FORMS = {
    "uniform": _box(0),
    "normal": _placed(lambda z: -z * z / 2 - _LOG_ROOT_2PI),
    "laplace": _placed(lambda z: -np.abs(z) - math.log(2)),
    "cauchy": _placed(lambda z: -_log1p_square(z) - math.log(math.pi)),
    "logistic": _placed(lambda z: -np.abs(z) - 2 * log1p(np.exp(-np.abs(z)))),
    "t": _Form(
        lambda x, df: (
            -sp.betaln(df / 2, 0.5) - log(df) / 2 - (df + 1) / 2 * _log1p_square(x / np.sqrt(df))
        ),
        lambda m, s: (1.0,),
    ),
    "exponential": _Form(lambda x, r: log(r) - r * x, lambda m, s: (0.7 / m,), "half", "dexp"),
    "halfnormal": _Form(
        lambda x, s: log(2 / s) - (x / s) ** 2 / 2 - _LOG_ROOT_2PI,
        lambda m, s: (1.5 * m,),
        "half",
        "dhalfnorm",
    ),
    "gamma": _Form(_gamma, lambda m, s: (m * m / s / s, m / s / s), "half", "dgamma"),
    "lognormal": _Form(
        lambda x, m, s: -(((log(x) - m) / s) ** 2) / 2 - log(x) - log(s) - _LOG_ROOT_2PI,
        lambda m, s: (math.log(m), math.log1p(s / m)),
        "half",
        "dlnorm",
    ),
    "weibull": _Form(
        lambda x, k, s: log(k / s) + (k - 1) * (log(x) - log(s)) - (x / s) ** k,
        lambda m, s: (m / s, m),
        "half",
        "dweibull",
    ),
    "rayleigh": _Form(
        lambda x, s: log(x) - 2 * log(s) - (x / s) ** 2 / 2, lambda m, s: (m,), "half", "drayleigh"
    ),
    "chi2": _Form(lambda x, df: _gamma(x, df / 2, 0.5), lambda m, s: (m + 0.6,), "half", "dchisq"),
    "f": _Form(_f, lambda m, s: (2.0, 2.0), "half", "df"),
    "pareto": _Form(
        lambda x, k, s: np.where(x >= s, log(k / s) - (k + 1) * log(x / s), -np.inf),
        lambda m, s, low, high: (0.7 / math.log(m / low), low) if 0 < low < m else (1.0, 1.0),
        "own",
        free=slice(1),
    ),
    "beta": _Form(
        lambda x, a, b: (a - 1) * log(x) + (b - 1) * log1p(-x) - sp.betaln(a, b),
        _beta_start,
        "unit",
        "dbeta",
    ),
    "triangular": _Form(
        _triangular, lambda m, s, low, high: (low, high, m), "own", free=slice(2, 3)
    ),
    "discrete_uniform": _box(1),
    "geometric": _Form(
        lambda k, p: log(p) + k * log1p(-p), lambda m, s: (1 / (1.5 + m),), "half", "dgeom"
    ),
    "poisson": _Form(
        lambda k, m: k * log(m) - m - sp.gammaln(k + 1), lambda m, s: (m + 0.3,), "half", "dpois"
    ),
    "negative_binomial": _Form(
        _negative_binomial,
        lambda m, s: ((m + 0.3) ** 2 / s / s, (m + 0.3) / (m + 0.3 + s * s)),
        "half",
        "dnbinom",
    ),
    "binomial": _Form(
        _binomial,
        lambda m, s, low, high: (max(high, 1), (max(m, 0) + 0.5) / (max(high, 1) + 1)),
        "own",
        free=slice(1, 2),
    ),
    "bernoulli": _Form(lambda k, p: _binomial(k, 1, p), lambda m, s: (0.5,)),
}
NAMES = tuple(_FORMS)


def families_for(target: Distribution) -> list[str]:
    return [name for name in NAMES if FAMILIES[name].discrete == target.discrete]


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

    def at(self, steps: Any) -> Any:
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

    def __init__(self, target: Distribution, family: str) -> None:
        self.family, self._form = family, _FORMS[family]
        low, high = self._ends = _ends(target)
        self._origin, self._width = _placement(self._form.home, low, high)
        first, median, third = map(float, target.ppf([0.25, 0.5, 0.75]))
        spread = max((third - first) / 1.35, 0.7 * target.discrete, 1e-150)
        if self._form.home == "own":
            far = np.round(target.ppf([1e-3, 1 - 1e-3]), 2 - math.floor(math.log10(spread)))
            ends = np.where(np.isfinite(self._ends), self._ends, far)
            start = self._form.start(median, spread, *ends)
        else:
            centre, spread = (median - self._origin) / self._width, spread / abs(self._width)
            if self._form.home == "unit" and math.isinf(high - low):
                centre, spread = 0.5, 0.2
            elif self._form.home == "half":
                centre = max(centre, 0.5) if target.discrete else centre if centre > 0 else spread
            start = self._form.start(centre, spread)
        self._all = dict(zip(FAMILIES[family].parameters, map(float, start), strict=True))
        unit = start[1] if family == "lognormal" else spread
        self.parameters = tuple(
            Parameter(name, FAMILIES[family].parameters[name][0], self._all[name], unit)
            for name in list(self._all)[self._form.free or slice(None)]
        )

    @property
    def start(self) -> Values:
        return tuple(p.rounded(p.start, 3) for p in self.parameters)

    def allowed(self, values: Sequence[float]) -> Values:
        """The nearest values that make a member."""
        kept = tuple(p.allowed(value) for p, value in zip(self.parameters, values, strict=True))
        if self.family == "triangular":
            return (min(max(kept[0], self._all["low"]), self._all["high"]),)
        return kept

    def _with(self, values: Sequence[Any]) -> dict[str, Any]:
        return self._all | {p.name: v for p, v in zip(self.parameters, values, strict=True)}

    @quiet
    def log_pdf(self, x: Array, values: Sequence[Any]) -> Array:
        z = (x - self._origin) / self._width
        logs = self._form.log_pdf(z, *self._with(values).values()) - math.log(abs(self._width))
        return np.fmax(np.where(z < 0, -np.inf, logs) if self._form.call else logs, -np.inf)

    def text(self, values: Sequence[float]) -> str:
        named = {name: exact(value) for name, value in self._with(values).items()}
        if (self._origin, self._width) == (0, 1):
            return f"{self.family}({', '.join(named.values())})"
        origin, divisor = exact(self._origin), ""
        if self._form.home == "unit":
            top = exact(self._ends[1])
            divisor = f"/({offset(self._origin).replace('x', top)})" if self._origin else f"/{top}"
            point = f"({offset(self._origin)}){divisor}".replace("(x)", "x")
            limits = f"{origin} <= x <= {top}"
        elif self._width > 0:
            point, limits = offset(self._origin), f"x >= {origin}"
        else:
            point, limits = f"{origin} - x", f"x <= {origin}"
        clauses = ", ".join(f"{name}={value}" for name, value in named.items())
        return f"{self._form.call}({point}, {', '.join(named)}){divisor}, {limits}, {clauses}"


def _ends(target: Distribution) -> tuple[float, float]:
    """The support; but a function that is zero below 0 or above 1 need not have said so."""
    (low, high), steps = target.support(), target._survey.steps
    if target._curve.tree is None:
        alive = steps[steps.high > -np.inf]
        low = max(low, 0.0) if alive.left[0] > -1e-9 * alive.right[-1] else low
        high = min(high, 1.0) if low == 0 and abs(alive.right[-1] - 1) < 1e-9 else high
    return low, high


def _placement(home: str, low: float, high: float) -> tuple[float, float]:
    """The origin and the signed unit of the family's own variable."""
    if home == "unit" and math.isfinite(high - low):
        return low, high - low
    if home == "half" and math.isfinite(low):
        return low, 1.0
    return (high, -1.0) if home == "half" and math.isfinite(high) else (0.0, 1.0)
