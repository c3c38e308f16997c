"""What the three front ends give: a program, as nodes that mirror its text.

Beside a formula's own operations there are these:

    block(statement, ...)     assign(target, value)     if(condition, block, block)
    return(value)             fail()                    refused(), whose value is the reason
    function(body, parameter, ...), where parameter(default) or parameter() holds the name
    apply(callee, argument, ...)     attribute(owner)     index(owner, place)     tuple(item, ...)
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction

from samplers.errors import InputError, Remedy
from samplers.formula.tree import Node

Span = tuple[int, int]
LOOP = "A loop cannot be read. Write out its result, or pass the function itself from Python."


class Language(Enum):
    PYTHON = "Python"
    R = "R"
    MATLAB = "MATLAB"


@dataclass(frozen=True)
class Program:
    language: Language
    block: Node
    end: int
    """Where the code stops, and clauses such as a range may begin."""
    imports: dict[str, str] = field(default_factory=dict)
    """The full name of each thing that was imported."""


class CodeError(InputError):
    """Code that cannot be read. It may still be a formula, as 'lambda x: 6x(1-x)' is."""


class OtherMeaning(CodeError):
    """Code whose language gives a sign another meaning than a formula does, as Python does ^."""


def line_of(text: str, position: int) -> int:
    return len(re.findall(r"\r\n?|\n", text[:position])) + 1


def fault(
    text: str, position: int, message: str, *remedies: Remedy, kind: type[CodeError] = CodeError
) -> CodeError:
    line = f"Line {line_of(text, position)}: " if line_of(text, len(text.rstrip())) > 1 else ""
    return kind(line + message, text, min(position, len(text)))._offering(remedies)


def block(*statements: Node) -> Node:
    return Node("block", statements)


def refused(reason: str, span: Span) -> Node:
    """It is an error only if it is reached, as the rest of a script often is not."""
    return Node("refused", (), reason, span)


def applied(name: str, span: Span, *args: Node) -> Node:
    return Node("apply", (Node("name", (), name, span), *args), None, span)


def literal(digits: str, span: Span) -> Node:
    if re.fullmatch(r"(?i)(?=\.?[0-9])[0-9.]{1,400}(e[+-]?[0-9]{1,4})?", digits):
        return Node("num", (), Fraction(digits), span)
    return refused("This number is too large, or is not a real decimal number.", span)


def blanked(pattern: str, code: str) -> str:
    """The code with spaces for each match, so that every other character keeps its place."""
    return re.sub(pattern, lambda found: re.sub(r"[^\n]", " ", found[0]), code, flags=re.MULTILINE)
