"""Which name in a text is the variable, and what is wrong with any other that has no value."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from samplers.distributions.families.spellings import SPELLINGS
from samplers.errors import InputError, MissingValueError, Remedy
from samplers.formula import vocabulary
from samplers.formula.advice import misspelling, renamed, replaced, with_clause
from samplers.formula.statement import Statement
from samplers.formula.tree import Node, names_in, rewrite, walk

TAKERS = "only rejection and the grid method take two dimensions"
_USUAL_VARIABLES = ("t", "y", "z", "k", "u")
_NUMBERED = re.compile(r"(theta|[xXyYzu])_?[12]")
_FILLERS = ("standard", "truncated", "the", "let", "density", "pdf", "distribution")


class TwoDimensions(InputError):
    """Text in x and y, where a density of one variable is needed."""


class TwoDimensionsOrNoValue(TwoDimensions, MissingValueError):
    """The same, unless y was meant as a parameter."""


def in_x_and_y(statement: Statement) -> Statement:
    """x₁ and x₂ are the two variables, if they alone have no value but for a constant."""
    trees = statement.body, *statement.conditions, *statement.values.values()
    pair = sorted(name for name in statement.unvalued(*trees) if _NUMBERED.fullmatch(name))
    if len(pair) != 2 or pair[0][:-1] != pair[1][:-1] or names_in(*trees).keys() & {"x", "y"}:
        return statement
    families = (SPELLINGS.find(node.value) for node in walk(*trees) if node.op == "density")
    if any(spelling and not spelling.point_first for spelling in families):
        return statement  # they may be its parameters, as in uniform(x_1, x_2)
    letters = dict(zip(pair, "xy", strict=True))

    def renamed_in(tree: Node) -> Node:
        def renamed_node(n: Node) -> Node:
            return Node(n.op, (), letters.get(n.value, n.value), n.span) if n.op == "name" else n

        return rewrite(tree, renamed_node)

    return replace(
        statement,
        body=renamed_in(statement.body),
        conditions=[*map(renamed_in, statement.conditions)],
        values={name: renamed_in(value) for name, value in statement.values.items()},
        variable=None,
    )


def variable_of(statement: Statement, has_family: bool, other: str | None) -> str:
    """`has_family` says that a family is called with no point, so the variable need not occur."""
    in_range = statement.unvalued(*statement.conditions)
    names = statement.unvalued(statement.body, *statement.values.values()) | in_range
    for name, node in names.items():
        if name != statement.variable and name not in in_range:
            _refuse_non_name(statement, name, node)
    variable = _chosen(statement, list(names), list(in_range), has_family)
    if other is None and {"x", "y"} <= names.keys():
        raise _two_dimensional(statement.text, names["y"], "y" in in_range)
    if missing := {name: node for name, node in names.items() if name not in (variable, other)}:
        for name, node in missing.items():
            _refuse_word(statement, name, node)
            _refuse_second_name(statement, name, node, variable, has_family)
        raise _missing(statement.text, missing)
    return variable


def _chosen(statement: Statement, names: list[str], in_range: list[str], has_family: bool) -> str:
    if statement.variable and statement.variable not in statement.values:
        return statement.variable
    if not names:
        return statement.constant_with_a_range() or "x"
    if "x" in names:
        return "x"
    is_lone = has_family and statement.body.op == "density"
    if in_range:
        in_body = statement.unvalued(statement.body)
        names = [name for name in in_range if (name in in_body) != is_lone] or in_range
    elif is_lone:
        return "x"
    usual = [name for name in _USUAL_VARIABLES if name in names]
    is_evident = in_range or (len(names) == 1 and not has_family)
    return usual[0] if usual else names[0] if is_evident else "x"


def _is_word(name: str) -> bool:
    return len(name) > 2 and name.isalpha() and name not in vocabulary.GREEK.values()


def _refuse_non_name(statement: Statement, name: str, node: Node) -> None:
    text, start = statement.text, node.span[0]
    if name.lower() in ("nan", "na", "none", "null"):
        raise InputError(f"{name} is not a number. Give a finite value.", text, start)
    if "." in name:
        raise InputError(f"'{text[slice(*node.span)]}' is not a name known here.", text, start)
    if not _is_word(name):
        return
    if name.lower() in _FILLERS:
        _refuse_word(statement, name, node)
    if name in SPELLINGS:
        error = InputError(f"The family '{name}' needs a bracket with its parameters.", text, start)
        raise error._offering([Remedy(replaced(text, node.span, f"{name}()"))])
    if node == statement.body:
        error = InputError(f"'{name}' is not a known family.", text, start)
        raise error._offering(misspelling(text, name, SPELLINGS.spellings))
    if text[start] == "\\":
        raise InputError(f"\\{name} is not known here.", text, start)


def _refuse_word(statement: Statement, name: str, node: Node) -> None:
    """A value for the 'inverse' of 'inverse gamma(2, 3)' would only hide it."""
    text, (start, end) = statement.text, node.span
    if name == "d" and re.fullmatch(r"\W*[a-z]?\W*([,;\n].*)?", text[end:], re.DOTALL):
        differential = re.compile(r"(\\mathrm\{)?d\}? ?[a-z]\b").search(text, max(0, start - 8))
        if differential and differential.start() <= start:
            error = InputError("A density is typed without its differential.", text, start)
            raise error._offering([Remedy(replaced(text, differential.span(), ""), "Remove it.")])
    is_in_prose = re.match(r"[ -]+[A-Za-z]{2}| +[\w\\]", text[end:]) or re.search(
        r"[\w)] +$", text[:start]
    )
    if _is_word(name) and is_in_prose and text.count(name) == 1:
        remedies = misspelling(text, name, vocabulary.FUNCTION_NAMES)
        if name.lower() in _FILLERS:
            remedies = [Remedy(replaced(text, node.span, "").strip(), "Leave it out.")]
        message = f"'{name}' is not a word known here: not a function, nor part of a family's name."
        raise InputError(message, text, start)._offering(remedies)


def _refuse_second_name(
    statement: Statement, name: str, node: Node, variable: str, has_family: bool
) -> None:
    """In 'f(x) = t^2, 0<t<1' and 'x^2, 0<X<1' the variable goes by two names."""
    in_body = names_in(*statement.with_values(statement.body))
    in_range = names_in(*statement.conditions)
    is_absent = statement.variable and not has_family and variable not in in_body | in_range
    is_only_ranged = name in in_range and name not in in_body and variable not in in_range
    is_alone = (
        len(statement.unvalued(statement.body, *statement.conditions).keys() - {variable}) == 1
    )
    if is_alone and (is_absent or is_only_ranged):
        message = f"The variable is called both {variable} and {name}."
        written = statement.text[slice(*node.span)]
        remedy = Remedy(renamed(statement.text, written, variable), f"Call it {variable} in both.")
        raise InputError(message, statement.text, node.span[0])._offering([remedy])


def _two_dimensional(text: str, y: Node, has_range: bool) -> InputError:
    if has_range:
        return TwoDimensions(f"This is a density in x and y, and {TAKERS}.")
    message = f"y has no value. If y is a second variable: {TAKERS}."
    error = TwoDimensionsOrNoValue(message, text, y.span[0])
    error.names = ("y",)
    return error._offering(_value_clauses(text, ["y"]))


def _missing(text: str, missing: dict[str, Node]) -> InputError:
    names = list(missing)
    message = f"{' and '.join(names)} {'has' if len(names) == 1 else 'have'} no value."
    error = MissingValueError(message, text, missing[names[0]].span[0])
    error.names = tuple(names)
    return error._offering(_value_clauses(text, names))


def _value_clauses(text: str, names: list[str]) -> Iterator[Remedy]:
    """Several choices, as 1 will not do for the a of 1/x^a, nor for both ends of a range."""
    rising = list(range(1, len(names) + 1))
    for values in [1] * len(names), [2] * len(names), rising, rising[::-1], [0.5] * len(names):
        clause = ", ".join(
            f"{name}={0.5 if name in ('p', 'q', 'w', 'rho') and value == 1 else value}"
            for name, value in zip(names, values, strict=True)
        )
        yield Remedy(with_clause(text, clause), f"Add a clause such as ', {clause}'.")
