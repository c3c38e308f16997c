"""What is to be explained, with the numerical truth about it, and as a problem for the algebra."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from samplers.distributions import Named, Table, labels_of
from samplers.distributions.base import Distribution
from samplers.envelopes.envelope import Envelope
from samplers.envelopes.proposals.free_letter import FreeLetter
from samplers.formula.headings import Gives
from samplers.formula.operators import is_condition
from samplers.formula.textbook import has_decimals
from samplers.formula.tree import THE_VARIABLE, Node, number, substitute, walk
from samplers.working.problems import LETTER, LEVELS, Density, Letter, Problem

MOST_ROWS = 12


@dataclass(frozen=True)
class Subject:
    target: Distribution
    envelope: Envelope | None = None
    """With a free letter, that of the best member."""
    free: FreeLetter | None = None

    @property
    def variable(self) -> str:
        return self.target._curve.name


def problem_of(
    target: Distribution, proposal: Distribution | None, free: FreeLetter | None
) -> Problem | None:
    """None if there is no formula to work from."""
    f, g = (
        density_of(target),
        density_of(proposal, free.name if free else None) if proposal else None,
    )
    if f is None or (proposal and g is None):
        return None
    trees = [density.tree for density in (f, g) if density and density.tree]
    return Problem(
        f,
        target._curve.name,
        tuple(dict.fromkeys(target.ppf(LEVELS).tolist())),
        median=median_of(target),
        discrete=target.discrete,
        decimals=has_decimals(*trees) or _has_decimal_weights(target),
        g=g,
        letter=Letter(free.name, free.trial_value, free.range) if free else None,
        values=few_values(target),
    )


def median_of(target: Distribution) -> float:
    """With 0 in place of a rounding error beside it."""
    first, median, third = map(float, target.ppf([0.25, 0.5, 0.75]))
    return 0.0 if first < 0 < third and abs(median) < 1e-10 * (third - first) else median


def _has_decimal_weights(target: Distribution) -> bool:
    return isinstance(target, Table) and "/" not in target._reading.text


def few_values(target: Distribution) -> tuple[float, ...]:
    """All that a discrete target can take, or none if there are too many for a table."""
    low, high = target.support()
    if not target.discrete or not (isinstance(target, Table) or high - low < 50 * MOST_ROWS):
        return ()
    values = target._values if isinstance(target, Table) else np.arange(low, high + 1)
    values = values[target.logpdf(values) > -np.inf]
    return tuple(values.tolist()) if len(values) <= MOST_ROWS else ()


def density_of(source: Distribution, free: str | None = None) -> Density | None:
    support, written = source.support(), source._reading.written
    if isinstance(source, Table):
        weights = _weights(source)
        return Density(None, support, False, source.log_mass, weights) if weights else None
    if written is None:
        return None
    names = {free: Node("name", value=LETTER)} if free else {}
    tree, *conditions = (
        substitute(written.filled(part, free), names)
        for part in (written.body, *written.conditions)
    )
    cdf, is_normalised = None, isinstance(source, Named)
    if written.gives.is_cumulative:
        cdf = _cdf(tree, written.gives, source.discrete)
        tree = Node("-", (cdf, _shifted(cdf, -1))) if source.discrete else Node("slope", (cdf,))
        is_normalised = abs(source.log_mass) < 1e-9
    for condition in conditions:
        tree = Node("where", (condition, tree, number(0)))
    typed = substitute(written.formula(free), names)
    plain = None if any(is_condition(node) for node in walk(typed)) else typed
    return Density(tree, support, is_normalised, source.log_mass, {}, plain, written.gives, cdf)


def _cdf(formula: Node, gives: Gives, discrete: bool) -> Node:
    """P(X ≤ x), from a formula for any of the four one-sided events."""
    if discrete and gives in (Gives.BELOW, Gives.AT_LEAST):
        formula = _shifted(formula, 1)
    return Node("-", (number(1), formula)) if gives.is_survival else formula


def _shifted(tree: Node, step: int) -> Node:
    return substitute(tree, {"": Node("+", (THE_VARIABLE, number(step)))})


def _weights(table: Table) -> dict[Fraction, Fraction]:
    if (
        labels_of(table) is not None
        or len(table._values) > 50 * MOST_ROWS
        or table._logs.max() > 700
    ):
        return {}
    pairs = zip(table._values.tolist(), np.exp(table._logs).tolist(), strict=True)
    found = {Fraction(repr(value)): as_typed(weight) for value, weight in pairs}
    exact = {value: weight for value, weight in found.items() if weight is not None}
    return exact if len(exact) == len(found) else {}


def as_typed(value: float) -> Fraction | None:
    """The short decimal or fraction that a float was rounded from, if there is one."""
    guesses = Fraction(f"{value:.10g}"), Fraction(value).limit_denominator(10**5)
    return next((guess for guess in guesses if math.isclose(guess, value, rel_tol=4e-15)), None)
