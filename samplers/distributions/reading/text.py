"""From typed text to a `Distribution`."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from samplers.distributions.base import Distribution
from samplers.distributions.reading import doubts
from samplers.distributions.reading.cdfs import from_cumulative
from samplers.distributions.reading.densities import Candidate
from samplers.distributions.reading.point_masses import (
    refuse_if_of_both_kinds,
    single_points,
    without_point_masses,
)
from samplers.distributions.reading.ranges import EVERYWHERE
from samplers.distributions.reading.sampled import from_sampled_calls
from samplers.distributions.reading.shown import noted
from samplers.distributions.reading.suggestions import explained_by, tried_by
from samplers.distributions.reading.typed import TypedText, statement_of
from samplers.distributions.reading.unknown_constant import with_constant_found
from samplers.errors import InputError, Remedy
from samplers.formula.advice import with_clause
from samplers.formula.headings import Gives
from samplers.formula.statement import Statement
from samplers.formula.tree import within_depth
from samplers.numbers import Range


def from_text(text: str, limits: Range, discrete: bool, log: bool) -> Distribution:
    read = partial(_read, limits=limits, discrete=discrete, log=log)
    with tried_by(partial(read, is_trial=True), text):
        return read(text)


@within_depth()
def _read(
    text: str, limits: Range, discrete: bool, log: bool, is_trial: bool = False
) -> Distribution:
    def read(statement: Statement) -> Distribution:
        typed = TypedText(statement, discrete, log, is_limited=limits != EVERYWHERE)
        if not discrete:
            refuse_if_of_both_kinds(typed)
        return _distribution(typed, limits, is_trial)

    return read(statement_of(text)) if log else with_constant_found(statement_of(text), read)


def _distribution(typed: TypedText, limits: Range, is_trial: bool) -> Distribution:
    typed.lower(typed.body)  # a fault in the formula itself comes before any doubt about it
    found, gives = doubts.doubts_of(typed), typed.statement.heading.gives
    with explained_by(found, typed.statement.other_readings):
        if any(call.is_sampled for call in typed.calls.values()):
            return noted(from_sampled_calls(typed, limits), *found)
        if gives.is_cumulative:
            return noted(from_cumulative(typed, limits, must_be=is_trial), *found)
        if gives is Gives.MASS and not typed.discrete:
            return noted(_from_masses(typed, limits), *found)
        result = without_point_masses(typed, _density(Candidate.as_typed(typed), limits))
    return noted(result, *found, *doubts.about_whole_numbers(typed, result))


def _density(candidate: Candidate, limits: Range) -> Distribution:
    try:
        return candidate.distribution(limits)
    except InputError as error:
        typed, clauses = candidate.typed, []
        if single_points(typed) and not candidate.discrete:
            clauses.append(("integer", "For whole numbers"))
        if not (typed.statement.conditions or error._remedies) and limits == EVERYWHERE:
            start = [f"{typed.variable} >= 0", f"{typed.variable} >= 1"]
            ranges = start if candidate.discrete else [f"{typed.variable} > 0"]
            clauses += [(clause, "For the positive side alone") for clause in ranges]
        more = [Remedy(with_clause(typed.text, c), f"{case}, add ', {c}'.") for c, case in clauses]
        error._offering([*error._remedies, *more])
        raise


def _from_masses(typed: TypedText, limits: Range) -> Distribution:
    """P(X = k) is for whole numbers, but people also write it for a density."""
    line, name, written = Candidate.as_typed(typed), typed.variable, typed.statement.heading.written
    whole = replace(line, discrete=True)
    said = f"{name} was read as a whole number, because of '{written}'."
    counts = None if typed.calls else whole.attempt(limits)
    is_spread = counts is not None and counts.support()[0] < counts.support()[1]
    is_count = name in doubts.COUNTING_LETTERS
    if counts and is_spread and (is_count or doubts.has_mass_one(counts.log_mass)):
        return noted(counts, said, warn=False)
    density = line.attempt(limits)
    if density and (not is_spread or doubts.has_mass_one(density.log_mass)):
        return noted(
            without_point_masses(typed, density),
            f"'{written}' is for whole numbers, but its formula is that of a density, so {name} "
            "was read as continuous.",
        )
    return noted(counts or _density(whole, limits), f"{said} For a density, write f({name}).")
