"""From a lowered formula and its range to a `Distribution`, unless it is no density."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from samplers.distributions import regions
from samplers.distributions.base import Distribution, Reading
from samplers.distributions.curves import TreeCurve
from samplers.distributions.families.named import Named
from samplers.distributions.reading.examine import examined
from samplers.distributions.reading.ranges import EVERYWHERE, describe_range, range_clause
from samplers.distributions.reading.shown import reading_of
from samplers.distributions.reading.typed import TypedText
from samplers.errors import InputError, Remedy
from samplers.formula import algebra as al
from samplers.formula import rounding
from samplers.formula.advice import with_clause
from samplers.formula.functions.piecewise import has_floor, without_nested_floors
from samplers.formula.intervals import Bounds
from samplers.formula.tree import Node, refuse_if_over
from samplers.numbers import EXACT_INTEGERS, Range, show
from samplers.numerics import boxes

MAX_NODES = 3000


@dataclass(frozen=True)
class Candidate:
    """What would be a density: the text's own formula, or the slope of its CDF."""

    typed: TypedText
    value: Node
    defined: Node
    gate: Node
    discrete: bool
    log: bool = False

    @staticmethod
    def as_typed(typed: TypedText) -> Candidate:
        formula = typed.lower(typed.body)
        value = formula.value if typed.discrete else without_nested_floors(formula.value)
        return Candidate(typed, value, formula.defined, typed.gate(), typed.discrete, typed.log)

    def distribution(self, limits: Range = EVERYWHERE) -> Distribution:
        typed, gate, defined = self.typed, self.gate, self.defined
        ranged = self.hull(gate, limits, "The range is empty: no value satisfies it.")
        inside = al.both(gate, defined)
        found = rounding.logs_of(self.value, self.log, inside, ranged, self.discrete)
        negative, tree = found.negative, found.tree
        refuse_if_over(MAX_NODES, tree)
        is_ranged = bool(typed.statement.conditions) or limits != EVERYWHERE
        if is_ranged:
            self._refuse(al.both(gate, al.negate(defined)), ranged, "undefined")
        tree = al.where(gate, tree if is_ranged else al.where(defined, tree, al.VOID), al.VOID)
        alive = regions.is_positive(tree)
        support = self.hull(
            alive, ranged, "The density is zero or undefined everywhere in its range."
        )
        negative = al.both(alive, negative)
        if self.discrete and has_floor(negative):
            # A remainder is often exactly zero, which its logarithm takes for either sign.
            negative = al.both(negative, al.negate(al.step(self.value, closed=True)))
        self._refuse(negative, support, "negative")
        curve = TreeCurve(tree, support, self.discrete, typed.variable)
        curve.heights = None if self.log else self.value
        if found.sharper is not None:
            sharper = al.where(gate if is_ranged else defined, found.sharper, al.VOID)
            curve.sharpen(sharper, found.blurred)
        reading = reading_of(typed, limits)
        if typed.lone and not is_ranged and self.discrete == typed.lone.family.discrete:
            return Named(curve, reading, typed.lone.family.name)
        if not (typed.lone or is_ranged):
            reading = self._with_natural_domain(reading, support)
        result = Distribution(curve, reading)
        self._refuse_negative_mass(result, negative)
        return examined(result)

    def attempt(self, limits: Range = EVERYWHERE) -> Distribution | None:
        try:
            return self.distribution(limits)
        except InputError:
            return None

    def hull(self, condition: Node, within: Range, complaint: str) -> Range:
        low, high = within
        if self.discrete:
            low, high = float(np.ceil(low)), float(np.floor(high))
        hull = regions.decide(condition, (low, high), self.discrete).hull() if low <= high else None
        if hull is None:
            conditions = self.typed.statement.conditions
            raise InputError(complaint, self.typed.text, conditions[0].span[0] if conditions else 0)
        if self.discrete and any(EXACT_INTEGERS < abs(end) < math.inf for end in hull):
            raise InputError("Integers beyond 2^53 ≈ 9e15 do not fit in float64. Narrow the range.")
        return hull

    def _with_natural_domain(self, reading: Reading, support: Range) -> Reading:
        over = "the integers with " if self.discrete and support != EVERYWHERE else ""
        ends = support[0] - self.discrete, support[1] + self.discrete
        shown = describe_range(self.typed.variable, *ends)
        note = f"No range was given, so it is the natural domain: {over}{shown}."
        return replace(reading, notes=(note,), asides=(note,) * (support == EVERYWHERE))

    def _refuse(self, condition: Node, within: Range, fault: str) -> None:
        if condition == al.ZERO:
            return
        name = self.typed.variable
        if stretch := regions.decide(condition, within, self.discrete).stretch():
            place = describe_range(name, *stretch)
            if self.discrete:
                place = f"{name} = {show(min(stretch, key=abs))}"
            error = InputError(f"The formula is {fault} for {place}, so it is not a density.")
            if self.typed.calls and not self.typed.holds_variable(self.typed.body):
                raise error  # a difference of families is not mended by a range
            remedies = []
            for side in (max(within[0], 0.0), within[1]), within:  # the positive side is likelier
                if side[0] >= side[1]:
                    continue
                fine = regions.decide(al.negate(condition), side, self.discrete).stretch()
                if fine and (clause := range_clause(name, *fine, self.discrete)):
                    words = f"Check it, or use the range {clause}."
                    remedies.append(Remedy(with_clause(self.typed.text, clause), words))
            raise error._offering(remedies)

    def _refuse_negative_mass(self, result: Distribution, negative: Node) -> None:
        """The search above has a budget; the survey knows where the mass is, so look there too."""
        if negative == al.ZERO:
            return
        steps = result._survey.steps
        first, last = boxes.first_and_last(steps.left, steps.right, self.discrete)
        x = boxes.between(first, last, np.array([0.5]), self.discrete)[:, 0]
        certain = (Bounds(negative, with_slope=False).plain(x, x)[0] > 0) & (steps.low > -np.inf)
        certain &= self.discrete | (last - first > 64 * np.spacing(np.abs(x)))
        if certain.any():
            place = f"{self.typed.variable} = {show(x[certain][np.argmax(steps.low[certain])])}"
            raise InputError(f"The formula is negative at {place}, so it is not a density.")
