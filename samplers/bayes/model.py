"""A typed model for one observation, such as normal(theta, 2): a tree in x and one unknown."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from samplers.bayes.names import roles
from samplers.bayes.notation import (
    EXAMPLES,
    completed,
    name_for,
    parsed,
    with_plain_names,
)
from samplers.distributions.base import Knob, Reading
from samplers.distributions.families.catalogue import FAMILIES
from samplers.distributions.families.record import Family
from samplers.distributions.reading import family_calls
from samplers.distributions.reading.doubts import COUNTING_LETTERS
from samplers.errors import InputError
from samplers.formula import algebra as al
from samplers.formula import logs, vocabulary
from samplers.formula.constants import to_float
from samplers.formula.headings import Gives
from samplers.formula.latex import latex, name_latex
from samplers.formula.lowering import Lowered, Lowering
from samplers.formula.operators import both
from samplers.formula.tree import (
    THE_VARIABLE,
    Node,
    names_in,
    number,
    refuse_if_over,
    rewrite,
    walk,
    within_depth,
)

DATUM = Node("datum")
"""The observation. In these trees the variable of the algebra is the unknown."""

RECORDED = "as recorded"
"""The name of a censored row's own value, among its columns."""

_MOST_NODES = 400
_PLAIN_TAILS = ("exponential", "weibull", "normal", "lognormal")
"""The families whose tails have formulas that keep censored rows within reach of a proof."""


def column(name: str) -> Node:
    """What stands in that column, in the observation's row."""
    return Node("datum", value=name)


def columns_of(*trees: Node) -> set[str]:
    return {node.value for node in walk(*trees) if node.op == "datum" and node != DATUM}


@dataclass(frozen=True)
class Cut:
    """A family with a range, as trees in the observation and the unknown."""

    family_name: str
    point: Node
    """What the family's CDF is taken at: x, or SciPy's (x − loc)/scale."""
    parameters: tuple[Node, ...]
    support: Node
    kept: Node
    log_density: Node

    @property
    def columns(self) -> set[str]:
        return columns_of(self.point, *self.parameters, self.kept, self.log_density)

    @property
    def family(self) -> Family:
        return FAMILIES[self.family_name]


class _Lowering(Lowering):
    observation: str
    row: Mapping[str, Node]

    def _name(self, name: str) -> Lowered:
        found = self.row.get(name or self.observation)
        return super()._name(name) if found is None else Lowered(found)


@lru_cache(maxsize=32)
def read_model(text: str, headings: tuple[str, ...] = ()) -> Model:
    """`headings` are those of the columns that the text may name."""
    with within_depth():
        return Model(text, headings)


def _signed_log(value: Node) -> tuple[Node, Node]:
    """x − θ is kept whole meanwhile, or its log would be built up from log x and log θ."""

    def wrap(node: Node) -> Node:
        is_linear = node.op == "sum" and len(node.args) == 2 and node.args[0].op == "datum"
        return Node("whole", (node,)) if is_linear and al.coefficients(node.args[1]) else node

    def unwrap(node: Node) -> Node:
        if node.op == "whole":
            return node.args[0]
        return al.combine(al.terms(node)) if node.op == "sum" else node

    negative, log = logs.signed_log(rewrite(value, wrap))
    return rewrite(negative, unwrap), rewrite(log, unwrap)


class Model:
    def __init__(self, text: str, headings: tuple[str, ...] = ()) -> None:
        self.typed, self.text = text, completed(with_plain_names(text, headings))
        self._headings = headings
        offered = list(dict.fromkeys(filter(None, map(name_for, headings))))
        statement, self.censoring = parsed(self.text, offered)
        self._statement = statement
        nodes = walk(statement.body, *statement.values.values())
        self._calls = {n: family_calls.resolve(n, self.text) for n in nodes if n.op == "density"}
        found = roles(replace(statement, text=self.text), self._calls, offered, self.censoring)
        self.observation, self.unknown, self.columns = found
        self.is_headed = self.observation in (statement.heading.name, statement.variable)
        """Whether the text starts by naming its observation, as y ~ poisson does."""
        self.names_observation = self.observation in offered and (
            self.observation in (statement.heading.name, *names_in(*self._trees))
        )
        self.symbol = vocabulary.GREEK_LETTERS.get(self.unknown, self.unknown)
        self.discrete = statement.discrete or self._counts()
        doubts = (*statement.doubts, *(d for call in self._calls.values() for d in call.doubts))
        doubts += statement.heading.as_density(self.text)
        self._family_call = self._lone_family()
        self.is_family = self._family_call is not None
        """Whether its area over x is known: 1, or the chance of the range in `cut`."""
        if self.censoring and not self.is_family:
            raise InputError(
                "Censoring needs a named family. For any other, type the likelihood of a row, as "
                "in lambda^d exp(-lambda t), where d is 0 for a censored row and else 1."
            )
        self._lower = self._lowering({name: column(name) for name in self.columns}, DATUM)
        ranges = [c for c in statement.conditions if DATUM in walk(self._lower(c).value)]
        self.has_range = bool(ranges)
        self.tree = self._log_density(self._lower)
        refuse_if_over(_MOST_NODES, self.tree)
        if DATUM not in walk(self.tree):
            raise InputError(f"The formula must hold the observation x, as in {EXAMPLES}.")
        self.cut = self._cut(both(ranges)) if self.is_family and ranges else None
        self.beyond = self._beyond(ranges) if self.censoring and not self._tail else None
        """The values that a censored row stands for, unless `tree` holds their chance."""
        self.wants_integers = any(
            family_calls.kind_of(call.family, name) in ("count", "integer")
            and self.unknown in names_in(v)
            for call in self._calls.values()
            for name, v in call.written.items()
        )
        self.reading = Reading(self.text, self._latex(), knobs=tuple(self._knobs()), doubts=doubts)

    def __reduce__(self) -> tuple[type[Model], tuple[str, tuple[str, ...]]]:
        return Model, (self.typed, self._headings)

    def at(self, x: float, known: Mapping[str, float]) -> Node:
        """log f(x | θ) for one row, as a tree in θ alone."""
        row = {name: al.num(number(float(value)).value) for name, value in known.items()}
        return self._log_density(self._lowering(row, al.num(number(x).value)))

    @property
    def needs_table(self) -> bool:
        """A formula in x, y or k alone is for any column, though the table has one so called."""
        is_own = self.is_headed or self.observation not in ("x", "y", "k")
        return bool(self.columns) or (self.names_observation and is_own)

    @property
    def _trees(self) -> list[Node]:
        statement, extra = self._statement, [self.censoring.condition] if self.censoring else []
        return [statement.body, *statement.conditions, *statement.values.values(), *extra]

    @property
    def flag(self) -> Node:
        """What says of a row whether it is censored, as it was typed."""
        return self._lower(self.censoring.condition).value if self.censoring else al.ZERO

    @property
    def _tail(self) -> Node | None:
        """A censored row's chance, if it has a formula."""
        call, censoring = self._family_call, self.censoring
        if not (call and censoring and call.family.name in _PLAIN_TAILS) or self.has_range:
            return None
        assert call.family.tails
        tail = call.fill(call.family.tails[censoring.above])
        return Node("where", (call.fill(call.family.support), tail, number(int(censoring.above))))

    def _beyond(self, ranges: list[Node]) -> Cut:
        assert self.censoring
        cut, side = self._cut(both(ranges) if ranges else number(1)), 2 * self.censoring.above - 1
        gap = al.scale(side, al.sub(DATUM, column(RECORDED)))
        return replace(cut, kept=al.both(al.step(gap, not self.censoring.is_status), cut.kept))

    def _lone_family(self) -> family_calls.Call | None:
        """The call, if the model is one family's density at the observation itself."""
        call = self._calls.get(self._statement.body)
        if call is None or call.is_tail or call.family.discrete != self.discrete:
            return None
        point = call.written.get("x", THE_VARIABLE)
        at_datum = point.op == "name" and point.value in ("", self.observation)
        others = names_in(*(value for name, value in call.written.items() if name != "x"))
        is_density = call.method.startswith("log") == self._statement.log
        return call if at_datum and is_density and self.observation not in others else None

    def _cut(self, condition: Node) -> Cut:
        call = self._family_call
        assert call
        family = call.family
        point, support, kept, *parameters = (
            self._lower(node).value
            for node in (
                *(call.point, call.fill(family.support), condition),
                *(call.parameters[name] for name in family.parameters),
            )
        )
        density = self._log_density(self._lower, censored=False)
        return Cut(family.name, point, tuple(parameters), support, kept, density)

    def _counts(self) -> bool:
        listed = any(n.op == "among" for n in walk(*self._statement.conditions))
        is_mass = self._statement.heading.gives is Gives.MASS and not self._calls
        listed |= is_mass and self.observation in COUNTING_LETTERS
        return listed or any(call.family.discrete for call in self._calls.values())

    def _lowering(self, known: Mapping[str, Node], datum: Node) -> _Lowering:
        def expanded(node: Node) -> Node:
            call = family_calls.resolve(node, self.text)
            formula = call.expanded()
            for rule in call.rules:
                if lower(rule.holds).value == al.ZERO:
                    raise InputError(f"{rule.complaint}.", self.text, rule.subject.span[0])
                formula = Node("where", (rule.holds, formula, number(0)))
            return rewrite(formula, lambda n: Node(n.op, n.args, n.value, node.span))

        lower = _Lowering(self.text, self.unknown, self._statement.values, expanded)
        lower.observation, lower.row = self.observation, {**known, self.observation: datum}
        return lower

    def _log_density(self, lower: Lowering, censored: bool = True) -> Node:
        """Where the formula is negative or undefined, that value of the unknown is ruled out."""
        statement = self._statement
        formula = lower(statement.body)
        negative, tree = (al.ZERO, formula.value) if statement.log else _signed_log(formula.value)
        gate = lower(both(statement.conditions)).value if statement.conditions else al.ONE
        for condition in (al.negate(negative), formula.defined):
            tree = al.where(condition, tree, al.VOID)
        if censored and self.censoring:
            tree = al.where(lower(self.censoring.holds).value, self._log_tail(lower), tree)
        return al.where(gate, tree, al.VOID)

    def _log_tail(self, lower: Lowering) -> Node:
        assert self._family_call
        tree = al.ZERO if self._tail is None else _signed_log(lower(self._tail).value)[1]
        for rule in self._family_call.rules:
            tree = al.where(lower(rule.holds).value, tree, al.VOID)
        return tree

    @property
    def is_censored(self) -> Node:
        return self._lower(self.censoring.holds).value if self.censoring else al.ZERO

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
        if censoring := self.censoring:
            side = "" if censoring.above else r"left\ "
            parts.append(
                rf"\mathrm{{{side}censored\ if}}\ {latex(censoring.holds, self.observation)}"
            )
        return r",\quad ".join(parts)
