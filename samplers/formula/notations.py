"""Which front end reads a text: that of pasted code, or that of formulas."""

from __future__ import annotations

import re
from contextlib import suppress

from samplers.errors import InputError
from samplers.formula.chains import doubts_about_chains
from samplers.formula.family_names import FamilyNames
from samplers.formula.pasted import reader as pasted
from samplers.formula.pasted.program import CodeError, OtherMeaning
from samplers.formula.statement import Statement
from samplers.formula.statement import read as read_formula
from samplers.formula.tokens import refuse_if_too_long

_ASSIGNS_WITHIN = re.compile(r"\{[^}]*<- ")
"""A formula would take R's arrow inside a function for 'is less than minus'."""


def read(text: str, families: FamilyNames[object]) -> Statement:
    statement = _statement(text, families)
    statement.doubts += doubts_about_chains(statement)
    return statement


def _statement(text: str, families: FamilyNames[object]) -> Statement:
    refuse_if_too_long(text)
    if front_end := pasted.function_in(text):
        try:
            return pasted.read(text, front_end, families)
        except CodeError as error:
            return _as_a_formula(text, families, error)
    try:
        return read_formula(text, families)
    except InputError:
        if front_end := pasted.expression_in(text):
            with suppress(InputError):
                return pasted.read(text, front_end, families)
        raise


def _as_a_formula(text: str, families: FamilyNames[object], error: CodeError) -> Statement:
    """'lambda x: 6x(1-x)' is no Python, but a formula under a heading."""
    if _ASSIGNS_WITHIN.search(text):
        raise error from None
    try:
        statement = read_formula(text, families)
    except InputError:
        raise error from None
    is_one_line = "\n" not in text.strip()
    unvalued = statement.unvalued(statement.body, *statement.values.values())
    if unvalued.keys() - {statement.variable} and not (is_one_line and statement.variable):
        raise error from None
    if isinstance(error, OtherMeaning) or not is_one_line:
        statement.doubts.append(f"{error._cause} So the text was read as a formula, not as code.")
    return statement
