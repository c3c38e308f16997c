"""A text that gives the CDF or the survival function: the density is its slope, or its steps."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.reading.densities import Candidate
from samplers.distributions.reading.doubts import COUNTING_LETTERS
from samplers.distributions.reading.point_masses import NO_MIXED_KINDS
from samplers.distributions.reading.ranges import EVERYWHERE, describe_range
from samplers.distributions.reading.shown import noted, reading_of
from samplers.distributions.reading.tables import MOST_ENTRIES
from samplers.distributions.reading.typed import TypedText
from samplers.distributions.table import Table
from samplers.errors import InputError
from samplers.formula import algebra as al
from samplers.formula.calculus import breaks, derivative
from samplers.formula.factoring import factored
from samplers.formula.functions.piecewise import has_floor
from samplers.formula.headings import Certainty, Gives
from samplers.formula.latex import name_latex
from samplers.formula.tree import Node, rewrite
from samplers.formula.values import Values
from samplers.numbers import Array, Range, quiet, safe_exp, show

_EXACT = 1e-6
_ROUNDED = 2e-3
"""How far a CDF with rounded coefficients may miss 0 and 1."""
_LEAST_KEPT = 0.9
"""A range that holds this much of a CDF's rise is taken to cut off its tail."""
_LEVELS = np.array([1e-7, *np.linspace(0.02, 0.98, 25), 1 - 1e-7])
_RELATIONS = {Gives.AT_MOST: r"\le", Gives.BELOW: "<", Gives.ABOVE: ">", Gives.AT_LEAST: r"\ge"}


class _NoCdf(Exception):
    """The formula does not rise from 0 to 1."""


class _MixedKinds(InputError):
    """A true CDF, but one that both jumps and slopes."""


def from_cumulative(typed: TypedText, limits: Range, must_be: bool) -> Distribution:
    """Read it as its heading says if it can be so read, and else, unless it must, as a density."""
    cdf, heading = _Cdf(typed), typed.statement.heading
    as_density = Candidate.as_typed(typed)
    if heading.certainty is Certainty.HINT and (result := as_density.attempt(limits)):
        if not cdf.is_valid():
            return result
        spelled = "sf" if heading.gives.is_survival else "cdf"
        return noted(
            result,
            f"'{heading.written}' was read as a density. If it is the {cdf.kind}, "
            f"write {spelled}({typed.variable}) in its place.",
        )
    try:
        return cdf.distribution(limits)
    except _NoCdf:
        pass
    fault = f"'{heading.written}' cannot be a {cdf.kind}, as it does not {cdf.course}"
    try:
        result = as_density.distribution(limits)
    except InputError as error:
        if heading.certainty is Certainty.HINT:
            raise
        try:
            return cdf.where_it_is_one(limits)
        except _NoCdf:
            message = f"{fault}. Nor can it be a density. {error._cause}"
            raise InputError(message, typed.text, 0) from None
    if must_be:
        raise InputError(f"{fault}.", typed.text, 0)
    return noted(result, f"{fault}. It was read as a density.")


class _Cdf:
    def __init__(self, typed: TypedText) -> None:
        self.typed, self.heading = typed, typed.statement.heading
        is_survival = self.heading.gives.is_survival
        self.kind = "survival function" if is_survival else "CDF"
        self.course = f"{'fall from 1 to 0' if is_survival else 'rise from 0 to 1'} over its range"
        self.tree, self.gate = self._at(0)
        self.defined = typed.lower(typed.body).defined
        self.is_strict = self.heading.gives in (Gives.BELOW, Gives.AT_LEAST)

    def _at(self, shift: int) -> tuple[Node, Node]:
        """The CDF at x + shift, and whether that is in the range."""
        lower = self.typed.lowering(al.poly(Fraction(shift), Fraction(1)))
        value = lower(self.typed.body).value
        value = al.exp(value) if self.typed.log else value
        value = al.sub(al.ONE, value) if self.heading.gives.is_survival else value
        return value, self.typed.gate(lower)

    def is_valid(self) -> bool:
        try:
            self.distribution(EVERYWHERE)
        except (_NoCdf, _MixedKinds):
            return False
        return True

    def where_it_is_one(self, limits: Range) -> Distribution:
        """'F(x) = 1 − exp(−x)' leaves unsaid that it is for x > 0, where it lies in [0, 1]."""
        bounded = al.both(al.step(self.tree), al.step(al.sub(al.ONE, self.tree), closed=True))
        if self.typed.discrete or al.ZERO in (bounded, self.slope()):
            raise _NoCdf
        self.gate = al.both(self.gate, al.both(al.step(al.X), bounded))
        result = self.distribution(limits)
        result._reading = replace(result._reading, notes=result._reading.notes[:1] * self.is_stated)
        shown = describe_range(self.typed.variable, *result.support())
        return noted(result, f"It is a {self.kind} only for {shown}, so that is its range.")

    @property
    def is_stated(self) -> bool:
        return self.heading.certainty is Certainty.STATED

    @quiet
    def distribution(self, limits: Range) -> Distribution:
        if self.typed.lone:
            raise _NoCdf
        result, rise = self._read(limits)
        if abs(rise - 1) > _EXACT:
            noted(result, f"The {self.kind} spans {show(rise, 4)}, not 1, so it was rescaled.")
        relation, name = _RELATIONS[self.heading.gives], name_latex(self.typed.variable)
        typeset = f"P(X {relation} {name})={result._reading.latex}"
        written = replace(self.typed.written(), gives=self.heading.gives)
        result._reading = replace(result._reading, latex=typeset, written=written)
        said = f"'{self.heading.written}' was read as a {self.kind}."
        if self.is_stated:
            return noted(result, said, warn=False)
        return noted(result, f"{said} If it is the density, write f({self.typed.variable}).")

    def _read(self, limits: Range) -> tuple[Distribution, float]:
        """The distribution, and by how much the CDF rises."""
        if self.typed.discrete:
            return self._on_integers(limits)
        if self.slope() == al.ZERO:
            return self._staircase(limits) if has_floor(self.tree) else self._steps(limits)
        try:
            return self._sloping(limits)
        except (_NoCdf, _MixedKinds):
            if self.typed.variable not in COUNTING_LETTERS:
                raise
        result, rise = self._on_integers(limits)
        return noted(result, f"{self.typed.variable} was read as a whole number."), rise

    def slope(self) -> Node:
        return factored(rewrite(derivative(self.tree), _without_jump))

    def _sloping(self, limits: Range) -> tuple[Distribution, float]:
        candidate = Candidate(self.typed, self.slope(), self.defined, self.gate, discrete=False)
        whole, offsets = self._compared(candidate)
        rise = safe_exp(whole.log_mass)
        x = np.array(breaks(self.tree, self.gate))
        nudge = 1e-9 * np.maximum(np.abs(x), 1e-3)
        before, after = self._levels(x - nudge), self._levels(x + nudge)
        top = np.nanmax([offsets[-1] + rise, *self._levels(x), *after])
        is_rising = offsets[0] > -_ROUNDED and np.diff(offsets).min() > -_ROUNDED
        if not is_rising or top > 1 + _ROUNDED:
            raise _NoCdf
        if top > 1 - _ROUNDED and rise < 1 - _ROUNDED:
            inner = x[after - before > _ROUNDED]
            if len(inner) or self.is_stated or not Candidate.as_typed(self.typed).attempt():
                place = inner[0] if len(inner) else whole.support()[int(offsets[0] < _ROUNDED)]
                raise _MixedKinds(
                    f"This {self.kind} jumps at {self.typed.variable} = {show(place)}, which is "
                    f"a point mass beside a density. {NO_MIXED_KINDS}"
                )
        if not self._is_flat_outside(whole.support()):
            raise _NoCdf
        return self._checked(candidate, whole, offsets, limits)

    def _is_flat_outside(self, support: Range) -> bool:
        """Whether it is 0 below the support and 1 above it, wherever a case gives it a value."""
        nudge = 1e-6 * np.maximum(np.abs(support), 1e-3)
        levels = self._levels(np.array(support) + nudge * [-1, 1])
        unlisted = float(self.heading.gives.is_survival)
        is_given = np.isfinite(support) & np.isfinite(levels) & (levels != unlisted)
        return bool((np.abs(levels - [0, 1])[is_given] < _ROUNDED).all())

    def _compared(self, candidate: Candidate) -> tuple[Distribution, Array]:
        """What the slope gives, and how far the typed CDF lies above that one's, along it."""
        if (whole := candidate.attempt()) is None or whole.log_mass > _ROUNDED:
            raise _NoCdf
        x = whole.ppf(_LEVELS)
        typed = Values(self.tree)(x + (self.is_strict and candidate.discrete))
        inside = candidate.discrete | (x > whole.support()[0]) & (x < whole.support()[1])
        offsets = (typed - safe_exp(whole.log_mass) * whole.cdf(x))[inside]
        if np.isfinite(offsets).sum() < 2:
            raise _NoCdf
        return whole, offsets[np.isfinite(offsets)]

    def _checked(
        self, candidate: Candidate, whole: Distribution, offsets: Array, limits: Range
    ) -> tuple[Distribution, float]:
        rise = safe_exp(whole.log_mass)
        if np.abs(offsets).max() > _ROUNDED or rise < _LEAST_KEPT:
            raise _NoCdf
        return whole if limits == EVERYWHERE else candidate.distribution(limits), rise

    def _levels(self, x: Array) -> Array:
        """The CDF, or NaN outside its range."""
        return np.where(Values(self.gate)(x) > 0, Values(self.tree)(x), np.nan)

    def _staircase(self, limits: Range) -> tuple[Distribution, float]:
        result, rise = self._on_integers(limits)
        x = np.unique(result.ppf(_LEVELS))
        if (np.abs(self._levels(x + 0.99) - self._levels(x)) > _EXACT).any():
            raise InputError(
                f"The steps of this {self.kind} are not at whole numbers. "
                "Type a table of values and weights, as in {0.5: 1, 1.5: 3}."
            )
        return result, rise

    def _steps(self, limits: Range) -> tuple[Distribution, float]:
        x = np.array(breaks(self.tree, self.gate))
        if not len(x) or not self._is_flat_outside((x[0], x[-1])):
            raise _NoCdf
        after = self._levels((x + np.append(x[1:], x[-1] + abs(x[-1]) + 1)) / 2)
        levels = np.where(np.isnan(after), self._levels(x), after)
        levels = levels[: np.argmax(np.append(levels, 1) == 1) + 1]  # no case need cover the rest
        return self._table(x[: len(levels)], levels, limits)

    def _on_integers(self, limits: Range) -> tuple[Distribution, float]:
        other, other_gate = self._at(1 if self.is_strict else -1)
        if self.is_strict:
            mass = al.where(other_gate, al.sub(other, self.tree), al.sub(al.ONE, self.tree))
        else:
            mass = al.where(other_gate, al.sub(self.tree, other), self.tree)
        mass = factored(rewrite(mass, _without_idle_floor))
        candidate = Candidate(self.typed, mass, self.defined, self.gate, discrete=True)
        listed = self.gate if self.typed.statement.conditions else al.step(self.tree)
        try:
            low, high = candidate.hull(listed, EVERYWHERE, "")
        except InputError:
            raise _NoCdf from None
        if high - low >= MOST_ENTRIES:
            return self._checked(candidate, *self._compared(candidate), limits)
        x = np.arange(low, high + 1)  # the values may skip, so each is compared with the last one
        x = x[Values(listed)(x) > 0]
        levels = self._levels(x)
        if self.is_strict and not abs(levels[0]) < _EXACT:
            x, levels = np.append(x[0] - 1, x), np.append(0, levels)
        return self._table(x, np.append(levels[1:], 1) if self.is_strict else levels, limits)

    def _table(self, x: Array, levels: Array, limits: Range) -> tuple[Distribution, float]:
        masses = np.diff(levels, prepend=0)
        is_spread = (masses > 0).sum() > 1
        if not (is_spread and masses.min() > -1e-12 and _LEAST_KEPT < levels[-1] < 1 + _ROUNDED):
            raise _NoCdf
        table = Table(x[masses > 0], np.log(masses[masses > 0]), reading_of(self.typed))
        return table if limits == EVERYWHERE else table._within(*limits), float(levels[-1])


def _without_jump(node: Node) -> Node:
    """The tree rebuilt by the algebra, so that the zero put for a jump spreads."""
    return al.ZERO if node.op == "jump" else al.collected(node)


def _without_idle_floor(node: Node) -> Node:
    line = al.coefficients(node.args[0]) if node.op == "floor" else None
    is_whole = line is not None and all(c.denominator == 1 for c in line)
    return node.args[0] if is_whole else _without_jump(node)
