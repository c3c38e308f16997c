"""A typed model for one observation, such as normal(theta, 2): a tree in x and one unknown."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from samplers.distributions.base import Knob, Reading
from samplers.distributions.families.catalogue import FAMILIES
from samplers.distributions.families.record import Family
from samplers.distributions.families.spellings import SPELLINGS
from samplers.distributions.reading import family_calls
from samplers.distributions.reading.doubts import COUNTING_LETTERS
from samplers.errors import InputError, MissingValueError
from samplers.formula import algebra as al
from samplers.formula import logs, vocabulary
from samplers.formula.advice import with_clause
from samplers.formula.constants import to_float
from samplers.formula.headings import Gives
from samplers.formula.latex import latex, name_latex
from samplers.formula.lowering import Lowered, Lowering
from samplers.formula.operators import both
from samplers.formula.statement import read
from samplers.formula.tree import THE_VARIABLE, Node, names_in, number, rewrite, walk

DATUM = Node("datum")
"""The observation. In these trees the variable of the algebra is the unknown."""

_EXAMPLES = "poisson, normal(theta, 2) or theta exp(-theta x), x > 0"
_MOST_NODES = 400
_LETTERS = {name: letter for letter, name in reversed(vocabulary.GREEK.items())}


@dataclass(frozen=True)
class Cut:
    """A family with a range, as trees in the observation and the unknown."""

    family_name: str
    point: Node
    """What the family's CDF is taken at: x, or SciPy's (x − loc)/scale."""
    parameters: tuple[Node, ...]
    support: Node
    kept: Node

    @property
    def family(self) -> Family:
        return FAMILIES[self.family_name]


class _Lowering(Lowering):
    observation = "x"
    datum = DATUM

    def _name(self, name: str) -> Lowered:
        return Lowered(self.datum) if name in ("", self.observation) else super()._name(name)


@lru_cache(maxsize=32)
def read_model(text: str) -> Model:
    try:
        return Model(text)
    except RecursionError:
        raise InputError("The formula is too long or too deeply nested to work with.") from None


def _completed(text: str) -> str:
    """A family's bare name stands for the family with its one parameter unknown."""
    if ranged := re.fullmatch(r"\s*(\w+(?:\(\w*\))?)\s*(,.+)", text):
        return _completed(ranged[1]) + ranged[2] if _completed(ranged[1]) != ranged[1] else text
    name = re.sub(r"\(\s*\)$", "", text.strip())
    if not name:
        raise InputError(f"Type the model for one observation, such as {_EXAMPLES}.")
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


def _signed_log(value: Node) -> tuple[Node, Node]:
    """x − θ is kept whole meanwhile, or its log would be built up from log x and log θ."""

    def wrap(node: Node) -> Node:
        is_linear = node.op == "sum" and len(node.args) == 2 and DATUM in node.args
        return Node("whole", (node,)) if is_linear and al.coefficients(node.args[1]) else node

    def unwrap(node: Node) -> Node:
        if node.op == "whole":
            return node.args[0]
        return al.combine(al.terms(node)) if node.op == "sum" else node

    negative, log = logs.signed_log(rewrite(value, wrap))
    return rewrite(negative, unwrap), rewrite(log, unwrap)


class Model:
    def __init__(self, text: str) -> None:
        self.typed, self.text = text, _completed(text)
        self._statement = statement = read(self.text, SPELLINGS)
        nodes = walk(statement.body, *statement.values.values())
        self._calls = {n: family_calls.resolve(n, self.text) for n in nodes if n.op == "density"}
        self.observation, self.unknown = self._names()
        self.symbol = _LETTERS.get(self.unknown, self.unknown)
        self.discrete = statement.discrete or self._counts()
        doubts = (*statement.doubts, *(d for call in self._calls.values() for d in call.doubts))
        doubts += statement.heading.as_density(self.text)
        self._family_call = self._lone_family()
        self.is_family = self._family_call is not None
        """Whether its area over x is known: 1, or the chance of the range in `cut`."""
        self._lower = self._lowering(DATUM)
        self.tree = self._log_density(self._lower)
        if sum(1 for _ in walk(self.tree)) > _MOST_NODES:
            raise InputError(f"The formula has over {_MOST_NODES} parts; that is the limit.")
        if DATUM not in walk(self.tree):
            raise InputError(f"The formula must hold the observation x, as in {_EXAMPLES}.")
        ranges = [c for c in statement.conditions if DATUM in walk(self._lower(c).value)]
        self.has_range = bool(ranges)
        self.cut = self._cut(self._family_call, ranges) if self._family_call and ranges else None
        self.wants_integers = any(
            family_calls.kind_of(call.family, name) in ("count", "integer")
            and self.unknown in names_in(v)
            for call in self._calls.values()
            for name, v in call.written.items()
        )
        self.reading = Reading(self.text, self._latex(), knobs=tuple(self._knobs()), doubts=doubts)

    def at(self, x: float) -> Node:
        """log f(x | θ) for one observation, as a tree in θ alone."""
        return self._log_density(self._lowering(al.num(number(x).value)))

    def _lone_family(self) -> family_calls.Call | None:
        """The call, if the model is one family's density at the observation itself."""
        call = self._calls.get(self._statement.body)
        if call is None or call.method == "cdf" or call.family.discrete != self.discrete:
            return None
        point = call.written.get("x", THE_VARIABLE)
        at_datum = point.op == "name" and point.value in ("", self.observation)
        others = names_in(*(value for name, value in call.written.items() if name != "x"))
        is_density = call.method.startswith("log") == self._statement.log
        return call if at_datum and is_density and self.observation not in others else None

    def _cut(self, call: family_calls.Call, ranges: list[Node]) -> Cut:
        family = call.family
        point, support, kept, *parameters = (
            self._lower(node).value
            for node in (
                *(call.point, call.fill(family.support), both(ranges)),
                *(call.parameters[name] for name in family.parameters),
            )
        )
        return Cut(family.name, point, tuple(parameters), support, kept)

    def _names(self) -> tuple[str, str]:
        statement = self._statement
        known = {"", "TRUE", "FALSE", "True", "False", *statement.values, *vocabulary.CONSTANTS}
        found = names_in(statement.body, *statement.conditions, *statement.values.values())
        names = [name for name in found if name not in known]
        spare = [name for name in ("x", statement.variable, "y", "k") if name in names]
        is_implicit = any(call.is_plain for call in self._calls.values())
        if is_implicit:  # a family does not name its observation, but its range may: k > 0
            only_in_range = names_in(*statement.conditions).keys() - names_in(statement.body).keys()
            spare = [name for name in (*spare, *names) if name in only_in_range]
            spare = [] if "" in found or "x" in found else spare
        observation = spare[0] if spare else "x"
        unknowns = [name for name in names if name != observation]
        if not unknowns:
            raise InputError(f"Nothing is unknown here. Name one parameter, as in {_EXAMPLES}.")
        if not (spare or is_implicit):
            raise InputError(
                f"This is no known family, and holds no observation x. Try {_EXAMPLES}."
            )
        if len(unknowns) > 1:
            unknowns.sort(key=lambda name: name != "theta")
            clause = ", ".join(f"{name}=1" for name in unknowns[1:])
            error = MissingValueError(
                f"{' and '.join(unknowns)} are unknown, and only one may be. "
                f"Add a clause such as ', {clause}'.",
                self.text,
                found[unknowns[1]].span[0],
                [with_clause(self.text, clause)],
            )
            error.names = tuple(unknowns[1:])
            raise error
        return observation, unknowns[0]

    def _counts(self) -> bool:
        listed = any(n.op == "among" for n in walk(*self._statement.conditions))
        is_mass = self._statement.heading.gives is Gives.MASS and not self._calls
        listed |= is_mass and self.observation in COUNTING_LETTERS
        return listed or any(call.family.discrete for call in self._calls.values())

    def _lowering(self, datum: Node) -> _Lowering:
        def expanded(node: Node) -> Node:
            call = family_calls.resolve(node, self.text)
            formula = call.expanded()
            for rule in call.rules:
                if lower(rule.holds).value == al.ZERO:
                    raise InputError(f"{rule.complaint}.", self.text, rule.subject.span[0])
                formula = Node("where", (rule.holds, formula, number(0)))
            return rewrite(formula, lambda n: Node(n.op, n.args, n.value, node.span))

        lower = _Lowering(self.text, self.unknown, self._statement.values, expanded)
        lower.observation, lower.datum = self.observation, datum
        return lower

    def _log_density(self, lower: Lowering) -> Node:
        """Where the formula is negative or undefined, that value of the unknown is ruled out."""
        statement = self._statement
        formula = lower(statement.body)
        negative, tree = (al.ZERO, formula.value) if statement.log else _signed_log(formula.value)
        gate = lower(both(statement.conditions)).value if statement.conditions else al.ONE
        for condition in (al.negate(negative), formula.defined, gate):
            tree = al.where(condition, tree, al.VOID)
        return tree

    def _knobs(self) -> Iterator[Knob]:
        given = [(name, node, "real") for name, node in self._statement.values.items()]
        if lone := self._calls.get(self._statement.body):
            given += [(k, v, family_calls.kind_of(lone.family, k)) for k, v in lone.written.items()]
        for name, node, kind in given:
            start, stop = node.span
            if start < stop and not names_in(node):
                value = to_float(Fraction(self._lower.constant(node)))
                if abs(value) < 1e300 and (value > 0 or kind != "positive"):
                    yield Knob(name, value, self.text[:start], self.text[stop:], kind)

    def _latex(self) -> str:
        def displayed(node: Node) -> Node:
            return (
                family_calls.resolve(node, self.text).displayed() if node.op == "density" else node
            )

        statement, x = self._statement, name_latex(self.observation)
        log = r"\log " if statement.log else ""
        head = rf"{log}f({x}\,|\,{name_latex(self.unknown)})="
        head = rf"{x}\sim " if self._family_call and self._family_call.is_plain else head
        parts = [head + latex(rewrite(statement.body, displayed), self.observation)]
        parts += [latex(condition, self.observation) for condition in statement.conditions]
        parts += [f"{name_latex(k)}={latex(v)}" for k, v in statement.values.items()]
        return r",\quad ".join(parts)
