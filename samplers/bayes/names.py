"""What each name in a likelihood is: the observation, the one unknown, or a column."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from samplers.bayes.notation import EXAMPLES, Censoring
from samplers.distributions.reading.family_calls import Call
from samplers.errors import InputError, MissingValueError
from samplers.formula import vocabulary
from samplers.formula.advice import with_clause
from samplers.formula.statement import Statement
from samplers.formula.tree import Node, names_in


class NothingUnknown(InputError):
    """Every name has a value, or is a column's."""


class Roles(NamedTuple):
    observation: str
    unknown: str
    columns: tuple[str, ...]
    """Those beside the observation's own."""


def roles(
    statement: Statement,
    calls: Mapping[Node, Call],
    offered: Sequence[str],
    censoring: Censoring | None,
) -> Roles:
    """A value in the text wins over a column, and a column over a constant such as e."""
    flags = [censoring.condition] if censoring else []
    found = names_in(statement.body, *statement.conditions, *statement.values.values(), *flags)
    known = {"", "TRUE", "FALSE", "True", "False", *statement.values}
    known |= vocabulary.CONSTANTS.keys() - set(offered)
    names = [name for name in found if name not in known]
    observation = _observation(statement, calls, names, offered)
    if observation is None and any(call.is_plain for call in calls.values()):
        observation = "x" if "x" not in offered or "x" not in names_in(statement.body) else "X"
    columns = tuple(name for name in names if name in offered and name != observation)
    unknowns = [name for name in names if name not in (observation or "x", *columns)]
    for name in names_in(*flags).keys() & unknowns:
        message = f"There is no column {name} to say which rows are censored.{_listed(offered)}"
        raise InputError(message, statement.text, found[name].span[0])
    if not unknowns:
        taken = f", since the table has {' and '.join(columns)}" if columns else ""
        raise NothingUnknown(
            f"Nothing is unknown here{taken}. Name one parameter, as in {EXAMPLES}."
        )
    if observation is None:
        raise InputError(f"This is no known family, and holds no observation x. Try {EXAMPLES}.")
    if len(unknowns) > 1:
        raise _too_many(statement.text, {name: found[name] for name in unknowns}, offered)
    return Roles(observation, unknowns[0], columns)


def _observation(
    statement: Statement, calls: Mapping[Node, Call], names: list[str], offered: Sequence[str]
) -> str | None:
    in_body, in_range = names_in(statement.body), names_in(*statement.conditions)
    usual = [name for name in ("x", statement.variable, "y", "k") if name in names]
    if any(call.is_plain for call in calls.values()):
        if statement.heading.name in offered:
            return statement.heading.name
        # A family does not name its observation, but its range may: k > 0.
        if "" in in_body | in_range or ("x" in names and "x" not in offered):
            return None
        only_in_range = (n for n in (*usual, *names) if n in in_range and n not in in_body)
        return next(only_in_range, None)
    points = [call.written["x"].value for call in calls.values() if "x" in call.written]
    named = [name for name in (statement.variable, *points) if name in offered and name in names]
    if "x" in names and "x" not in offered:
        return "x"
    free = [name for name in names if name not in offered]
    spare = [name for name in usual if name in free and (name == statement.variable or free[1:])]
    in_table = [name for name in (*usual, *names) if name in offered]
    return next(iter([*named, *spare, *in_table, *usual]), None)


def _listed(offered: Sequence[str]) -> str:
    return f" The table's columns are {', '.join(offered[:12])}." if len(offered) > 1 else ""


def _too_many(text: str, found: Mapping[str, Node], offered: Sequence[str]) -> InputError:
    unknowns = sorted(found, key=lambda name: name != "theta")
    clause = ", ".join(f"{name}=1" for name in unknowns[1:])
    error = MissingValueError(
        f"{' and '.join(unknowns)} are unknown, and only one may be. "
        f"Add a clause such as ', {clause}'.{_listed(offered)}",
        text,
        found[unknowns[1]].span[0],
        [with_clause(text, clause)],
    )
    error.names = tuple(unknowns[1:])
    return error
