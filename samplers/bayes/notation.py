"""What a likelihood's text may hold beyond a formula: a bare family, columns and censoring."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from samplers.distributions.families.spellings import SPELLINGS
from samplers.errors import InputError, Remedy
from samplers.formula import vocabulary
from samplers.formula.notations import read
from samplers.formula.operators import is_condition
from samplers.formula.statement import Statement
from samplers.formula.tree import Node, number

EXAMPLES = "poisson, normal(theta, 2) or theta exp(-theta x), x > 0"
_CENSORED = re.compile(
    r"(?i)[,;]\s*(?:(right|left)[- ]?)?censored\b\s*(?:(?:if|when|where)\b|=)?([^,;]*)"
)
_SURV = re.compile(r"\s*Surv\(\s*(\w+)\s*,([^~]+)\)\s*(?=~)")
_GIVEN = re.compile(r"(^\s*\w+\s*)(\|[\w\s,]*)(?=~)")
_WORDS = ("log", "discrete", "integer", "in", "if", "else", "and", "or", "not", "with")
_INDEX = r"(?:_[ij]\b|_\{[ij]\}|\[[ij]\]|[ᵢⱼ])"


@dataclass(frozen=True)
class Censoring:
    """Where `condition` holds, the true value is only known to lie beyond the one recorded."""

    condition: Node
    above: bool = True
    is_status: bool = False
    """Whether it is R's Surv(t, status), where it is the rows with a status of 0 that are."""

    @property
    def is_flag(self) -> bool:
        """Whether the condition is a column of zeros and ones, and no comparison."""
        return not is_condition(self.condition)

    @property
    def holds(self) -> Node:
        if self.is_flag:
            return Node("==", (self.condition, number(int(not self.is_status))))
        return Node("not", (self.condition,)) if self.is_status else self.condition


def name_for(heading: str) -> str:
    """How a formula names the column with this heading: Time_days for 'Time (days)'."""
    name = re.sub(r"\W+", "_", unicodedata.normalize("NFKC", heading)).strip("_")
    return f"X{name}" if name[:1].isdigit() else vocabulary.GREEK.get(name, name)


def completed(text: str) -> str:
    """A family's bare name stands for the family with its one parameter unknown."""
    if headed := re.fullmatch(r"([^~]+~\s*)(\w{2,}(?:\(\w*\))?\s*(?:,.+)?)", text):
        return headed[1] + completed(headed[2])
    if ranged := re.fullmatch(r"\s*(\w+(?:\(\w*\))?)\s*(,.+)", text):
        return completed(ranged[1]) + ranged[2] if completed(ranged[1]) != ranged[1] else text
    name = re.sub(r"\(\s*\)$", "", text.strip())
    if not name:
        raise InputError(f"Type the model for one observation, such as {EXAMPLES}.")
    if short := re.fullmatch(r"(exp|t)\s*(\((?!x\))[^\W\d]+\))", name, re.IGNORECASE):
        return ("student" if short[1].lower() == "t" else "exponential") + short[2]
    if name not in SPELLINGS:
        return text
    spelling = SPELLINGS.spellings[name.lower()]
    family, names = spelling.family.name, list(spelling.family.parameters)
    if len(names) > 1:
        raise InputError(
            f"Say which parameter is unknown, and give the rest: in {family}({', '.join(names)}), "
            "write theta for one and numbers for the others."
        )
    return f"{'student' if family == 't' else family}(theta)"


def with_plain_names(text: str, headings: Collection[str]) -> str:
    """`Time (days)`, n.trials, y_i and y[i] as the names of their columns."""
    names = set(map(name_for, headings))
    text = re.sub(r"`([^`]+)`", lambda found: name_for(found[1]), text) if headings else text
    for heading in headings:
        if re.fullmatch(r"[^\W\d]\w*(\.\w+)+", heading):
            text = re.sub(rf"(?<![\w.]){re.escape(heading)}\b", name_for(heading), text)

    def bare(found: re.Match[str]) -> str:
        is_indexed = name_for(found[1]) in names and found[0] not in names
        return f"{found[1]} " if is_indexed else found[0]

    return re.sub(rf"([^\W\d]\w*?){_INDEX} ?", bare, text)


def parsed(text: str, columns: Collection[str]) -> tuple[Statement, Censoring | None]:
    """What is taken out of the text leaves spaces, so that an error still points to its place."""
    rest, clause = _GIVEN.sub(lambda found: found[1].ljust(found.end()), text), ""
    if surv := _SURV.match(text):
        rest, clause = surv[1].ljust(surv.end()) + text[surv.end() :], _alone(surv, 2)
    if said := _CENSORED.search(rest):
        rest = rest[: said.start()].ljust(said.end()) + rest[said.end() :]
        if surv or _CENSORED.search(rest):
            raise InputError("Only one kind of censoring can be given.", text, said.start())
        if not (clause := re.sub(r"(?<![<>=!])=(?!=)", "==", _alone(said, 2))).strip():
            raise InputError("Say which rows, as in ', censored if d == 0'.", text, said.start())
    with _as_part_of(text):
        statement = _with_columns(rest, columns)
        if not clause:
            return statement, None
        which = _with_columns(clause, columns)
    if which.conditions or which.values:
        raise InputError("Censoring takes one condition, such as d == 0.", text, len(text) - 1)
    is_left = said is not None and (said[1] or "").lower() == "left"
    return statement, Censoring(which.body, not is_left, surv is not None)


def _alone(found: re.Match[str], group: int) -> str:
    return " " * found.start(group) + found[group]


def _with_columns(text: str, columns: Collection[str]) -> Statement:
    """A long name is given a value meanwhile, or the reader might take it for a product."""
    clauses = re.sub(r"\([^()]*\)", "", text)
    variable = re.findall(r"^\s*\w+\((\w+)[^()]*\)\s*[=∝]", text)  # a value would be its range
    long = [
        name
        for name in columns
        if len(name) > 1
        and name not in (*_WORDS, *variable)
        and re.search(rf"(?<![^\W\d]){name}\b(?!\s*\()", text)
        and not re.search(rf"\b{name}\s*=(?!=)", clauses)
    ]
    suffix = "".join(f", {name}=1" for name in long)
    try:
        statement = read(text + suffix, SPELLINGS)
    except InputError as error:
        error._offering(Remedy(r.text.replace(suffix, ""), r.words) for r in error._remedies)
        raise
    if "x" in columns and statement.heading.name not in ("", "x") and "~" in text:
        statement.body = _with_x_known(statement.body)
    return replace(statement, values={k: v for k, v in statement.values.items() if k not in long})


def _with_x_known(call: Node) -> Node:
    """In y ~ normal(x, s), x is the mean: it would be taken for the point, as in dnorm(x, s)."""
    if call.op != "density" or call.args[:1] != (Node("name", value="x"),):
        return call
    return call.with_args(Node("*", (number(1), call.args[0])), *call.args[1:])


@contextmanager
def _as_part_of(text: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error.text and error.text != text:
            error.text, error.position = text, min(error.position or 0, len(text))
            if _SURV.match(text) or _CENSORED.search(text):  # they would lose the censoring
                error._offering(())
        raise
