"""The `Distribution` class."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from samplers.distributions.cumulative import Cumulative
from samplers.distributions.curves import Curve
from samplers.distributions.moments import Moments, moments
from samplers.distributions.survey import Survey, survey
from samplers.distributions.written import Written
from samplers.errors import InputError
from samplers.formula.latex import latex, name_latex
from samplers.formula.tree import Node, substitute
from samplers.numbers import Array, quiet, show
from samplers.numerics import quantiles

Elementwise: TypeAlias = Any
"""A number for a number, and an array for anything else: as open as NumPy leaves its own."""


@dataclass(frozen=True)
class Knob:
    """A number in the text that an interface may vary: the text is `before` + number + `after`."""

    name: str
    value: float
    before: str
    after: str
    kind: str = "real"  # or "positive", "probability", "count", "integer"


@dataclass(frozen=True)
class Reading:
    """How the input was understood."""

    text: str
    latex: str = ""
    parameters: dict[str, float] = field(default_factory=dict)
    knobs: tuple[Knob, ...] = ()
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    written: Written | None = None
    asides: tuple[str, ...] = ()
    """Those of the notes that say only what anyone would take for granted."""

    @property
    def shown(self) -> str:
        """Its LaTeX, even where it has no formula."""
        return self.latex or r"\text{a function with no formula}"

    @property
    def letter(self) -> str:
        """Its variable, in LaTeX."""
        return name_latex(self.written.variable if self.written else "x")

    def in_terms_of(self, variable: str) -> Reading:
        """A bare family names no variable, so its formula can be shown in any."""
        written = self.written
        if not (written and written.is_family) or written.conditions or written.values:
            return self
        old, new = (f" = {latex(written.formula(), each)}" for each in (written.variable, variable))
        body = substitute(written.body, {written.variable: Node("name", value=variable)})
        written = replace(written, body=body, variable=variable)
        return replace(self, latex=self.latex.replace(old, new), written=written)


def displayed(latex: str) -> str:
    """The form in which notebooks take mathematics."""
    return rf"$\displaystyle {latex}$"


def _elementwise(function: Callable[[Array], Array], values: ArrayLike) -> Elementwise:
    """Apply a function of flat arrays to any shape. NaN stays NaN, and a scalar a scalar."""
    try:
        x = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"Numbers are needed here, not {type(values).__name__}.") from None
    flat, result = x.ravel(), np.full(x.size, np.nan)
    known = ~np.isnan(flat)
    if known.any():
        with np.errstate(all="ignore"):
            result[known] = function(flat[known])
    return result.reshape(x.shape)[()]


def _known(moment: float | None, name: str) -> float:
    if moment is None:
        raise InputError(
            f"The {name} cannot be found, and may not exist: it rests on a tail that float64 "
            "cannot follow, or on too many waves. Give a narrower range."
        )
    return moment


class Distribution:
    """A distribution on the line or the integers. `samplers.distribution` makes one.

    The methods are normalised and vectorised, as in SciPy. For a discrete distribution,
    `pdf` is the probability mass.

    Examples
    --------
    >>> import samplers
    >>> f = samplers.distribution("x(1-x), 0<x<1")
    >>> print(f"{f.pdf(0.5):.6f} {f.cdf(0.25):.6f} {f.mean():.6f}")
    1.500000 0.156250 0.500000
    """

    _options = ""
    """The arguments beside its text that made it, for its `repr`."""
    _sampler_of: ClassVar[Callable[[Distribution], Any]]
    """`auto`, which stands on this class and so cannot be imported here, puts itself here."""

    def __init__(self, curve: Curve, reading: Reading) -> None:
        self._curve = curve
        self._reading = reading

    def __repr__(self) -> str:
        if self._reading.latex:
            return f"distribution({self._reading.text!r}{self._options})"
        low, high = map(show, self.support())
        return f"<distribution {self._reading.text!r}, from {low} to {high}>"

    def _repr_latex_(self) -> str | None:
        return displayed(self._reading.latex) if self._reading.latex else None

    @property
    def discrete(self) -> bool:
        """Whether the values are integers."""
        return self._curve.discrete

    @property
    def parameters(self) -> dict[str, float]:
        """The family's parameters, or the values that a formula's clauses give."""
        return dict(self._reading.parameters)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed in reading the input, and any limit on accuracy, as sentences."""
        return self._reading.doubts + self._reading.notes

    @property
    def log_mass(self) -> float:
        """The log of the area under the formula as written."""
        return self._cumulative.log_mass

    def support(self) -> tuple[float, float]:
        """The ends of the range that holds all the mass."""
        return self._curve.support

    def mean(self) -> float:
        """The mean: ±inf if one tail is too heavy, NaN if both are."""
        return _known(self._moments[0], "mean")

    def var(self) -> float:
        """The variance."""
        return _known(self._moments[1], "variance")

    def std(self) -> float:
        """The standard deviation."""
        return math.sqrt(self.var())

    def median(self) -> float:
        """The least x with P(X ≤ x) ≥ 1/2."""
        return float(self.ppf(0.5))

    def interval(self, confidence: ArrayLike) -> tuple[Elementwise, Elementwise]:
        """The ends of the range with this probability and equal tails."""
        tail = _elementwise(lambda p: (1 - p) / 2, confidence)
        if np.any((tail < 0) | (tail > 0.5)):
            raise InputError(f"The confidence must be from 0 to 1, not {confidence!r}.")
        return self.ppf(tail), self.isf(tail)

    def rvs(self, size: int | Sequence[int] | None = None, random_state: Any = None) -> Any:
        """Draws by `auto`: one by itself, or an array with the length or shape `size`.

        `random_state` is a seed or a `numpy.random.Generator`.
        """
        return self._sampler.rvs(size, random_state)

    def pmf(self, k: ArrayLike) -> Elementwise:
        """P(X = k), for a discrete distribution."""
        return self._if_discrete("pdf").pdf(k)

    def logpmf(self, k: ArrayLike) -> Elementwise:
        """log P(X = k), for a discrete distribution."""
        return self._if_discrete("logpdf").logpdf(k)

    def pdf(self, x: ArrayLike) -> Elementwise:
        """The density at x."""
        return _elementwise(lambda v: np.exp(self._log_pdf(v)), x)

    def logpdf(self, x: ArrayLike) -> Elementwise:
        """The log of the density, accurate where the density itself underflows."""
        return _elementwise(self._log_pdf, x)

    def cdf(self, x: ArrayLike) -> Elementwise:
        """P(X ≤ x)."""
        return _elementwise(lambda v: self._tail(v, upper=False), x)

    def sf(self, x: ArrayLike) -> Elementwise:
        """P(X > x)."""
        return _elementwise(lambda v: self._tail(v, upper=True), x)

    def logcdf(self, x: ArrayLike) -> Elementwise:
        """log P(X ≤ x), accurate in both tails."""
        return _elementwise(lambda v: self._log_tail_near_one(v, upper=False), x)

    def logsf(self, x: ArrayLike) -> Elementwise:
        """log P(X > x), accurate in both tails."""
        return _elementwise(lambda v: self._log_tail_near_one(v, upper=True), x)

    def ppf(self, q: ArrayLike) -> Elementwise:
        """The least x with P(X ≤ x) ≥ q."""
        return _elementwise(lambda p: self._quantile(p, upper=False), q)

    def isf(self, q: ArrayLike) -> Elementwise:
        """The least x with P(X > x) ≤ q."""
        return _elementwise(lambda p: self._quantile(p, upper=True), q)

    def _if_discrete(self, otherwise: str) -> Distribution:
        if not self.discrete:
            raise InputError(
                f"This distribution is continuous, so no one value has a probability. Use "
                f"{otherwise}, or give discrete=True for a formula in whole numbers."
            )
        return self

    @cached_property
    def _sampler(self) -> Any:
        return Distribution._sampler_of(self)

    @cached_property
    def _survey(self) -> Survey:
        return survey(self._curve)

    @cached_property
    def _cumulative(self) -> Cumulative:
        return Cumulative(self._survey)

    @cached_property
    def _moments(self) -> Moments:
        return moments(self._cumulative)

    @property
    def _tabulates_by_quadrature(self) -> bool:
        """Whether `_cumulative` is the quickest way to F at many points."""
        return type(self) is Distribution

    def _direct_draws(self) -> Callable[[np.random.Generator, int], Array] | None:
        """NumPy's or SciPy's own way to draw from it, if there is one."""
        return None

    def _log_pdf(self, x: Array) -> Array:
        if type(self) is Distribution:  # the others know their area without quadrature
            self._cumulative.refuse_if_unresolved()
        return self._curve.sharp(x) - self.log_mass

    def _tail(self, x: Array, upper: bool) -> Array:
        result = np.exp(self._log_tail(x, upper))
        low, high = self.support()
        return np.where(x < low, float(upper), np.where(x >= high, float(not upper), result))

    def _log_tail(self, x: Array, upper: bool) -> Array:
        return self._cumulative.log_tail(x, upper)

    def _log_tail_near_one(self, x: Array, upper: bool) -> Array:
        result = self._log_tail(x, upper)
        if (large := result > -1e-3).any():
            result[large] = np.log1p(-self._tail(x[large], not upper))
        return result

    @quiet
    def _quantile(self, p: Array, upper: bool) -> Array:
        """Always solved from the nearer tail, where the area has its full precision."""
        low, high = self.support()[:: -1 if upper else 1]
        result = np.where(p == 0, low, np.where(p == 1, high, math.nan))
        for mask, tail, side in (
            ((p > 0) & (p <= 0.5), p, upper),
            ((p > 0.5) & (p < 1), 1 - p, not upper),
        ):
            if mask.any():
                slack = 4e-16 * (self.discrete and side != upper) * (-1 if upper else 1)
                result[mask] = self._solve(np.maximum(tail[mask] + slack, 5e-324), side)
        return result

    def _bracket(self, log_p: Array, upper: bool) -> tuple[Array, Array]:
        return self._cumulative.bracket(log_p, upper)

    def _solve(self, p: Array, upper: bool) -> Array:
        log_p = np.log(p)
        low, high = self._bracket(log_p, upper)

        def log_tail(x: Array) -> Array:
            return self._log_tail(x, upper)

        if self.discrete:
            k = quantiles.discrete(log_tail, log_p, (low, high), upper)
            return self._with_weight(k) if self._curve.repeats else k
        return quantiles.continuous(log_tail, self._log_pdf, log_p, (low, high), upper)

    def _with_weight(self, k: Array) -> Array:
        """Where a far tail is only estimated, a quantile moves up to the next possible value."""
        for row in np.flatnonzero(np.isfinite(k) & (self._curve(k) == -np.inf)):
            k[row] += np.argmax(self._curve(k[row] + np.arange(2**14)) > -np.inf)
        return k
