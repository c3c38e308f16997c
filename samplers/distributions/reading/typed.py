"""A typed text with its names resolved: the variable, the values and the families' calls."""

from __future__ import annotations

import math
from fractions import Fraction

from samplers.distributions.families.spellings import SPELLINGS
from samplers.distributions.reading import family_calls
from samplers.distributions.reading.variable import in_x_and_y, variable_of
from samplers.distributions.written import Written
from samplers.errors import InputError, Remedy
from samplers.formula import algebra as al
from samplers.formula.advice import replaced
from samplers.formula.constants import to_float
from samplers.formula.lowering import Lowering
from samplers.formula.notations import read
from samplers.formula.operators import both
from samplers.formula.statement import Statement
from samplers.formula.tree import Node, names_in, number, rewrite, walk
from samplers.numbers import show


def statement_of(text: str) -> Statement:
    statement = in_x_and_y(read(text, SPELLINGS))
    body = statement.body
    spelling = SPELLINGS.find(body.value) if body.op == "density" and not body.args else None
    if spelling and spelling.family.name == "uniform" and statement.conditions:
        statement.body = number(1)  # 'uniform on [0, 5]' has its ends in the range
    return statement


class TypedText:
    """`other` is the name of a second variable, for a density on the plane.

    `is_limited` says that a range is given from outside the text.
    """

    def __init__(
        self,
        statement: Statement,
        discrete: bool,
        log: bool,
        other: str | None = None,
        is_limited: bool = False,
    ) -> None:
        self.statement, self.text, self.body = statement, statement.text, statement.body
        self.log = log or statement.log
        nodes = walk(self.body, *statement.values.values())
        self.calls = {
            n: family_calls.resolve(n, self.text, not other) for n in nodes if n.op == "density"
        }
        lone = self.calls.get(self.body)
        self.lone = lone if lone and lone.is_plain and not self.log else None
        """The family, if the formula is nothing else."""
        self.other = other
        self.one_turn = not (statement.conditions or is_limited)
        self.variable = variable_of(statement, any(c.is_plain for c in self.calls.values()), other)
        self.lower = self.lowering(al.X)
        self.discrete = discrete or statement.discrete or self._counts()
        self._refuse_fixed_points()

    def lowering(self, point: Node) -> Lowering:
        values = self.statement.values
        return Lowering(self.text, self.variable, values, self._expanded, self.other, point)

    def written(self) -> Written:
        def expanded(tree: Node) -> Node:
            return rewrite(tree, lambda n: self._expanded(n) if n.op == "density" else n)

        body = Node("call", (self.body,), "exp") if self.log else self.body
        return Written(
            expanded(body),
            tuple(self.statement.conditions),
            {name: expanded(value) for name, value in self.statement.values.items()},
            self.variable,
            is_family=self.lone is not None,
        )

    def gate(self, lower: Lowering | None = None) -> Node:
        """The condition that the variable is in the typed range."""
        conditions = self.statement.conditions
        return (lower or self.lower)(both(conditions)).value if conditions else al.ONE

    def holds_variable(self, *trees: Node) -> bool:
        return bool({"", self.variable} & names_in(*self.statement.with_values(*trees)).keys())

    def is_number(self, node: Node) -> bool:
        return self.lower(node).value.op == "num"

    def number(self, node: Node) -> float:
        value = self.lower.constant(node)
        result = value if isinstance(value, float) else to_float(value)
        if not math.isfinite(result) or (value and not result):
            raise InputError(
                "This value must be finite, and fit in float64.", self.text, node.span[0]
            )
        return result

    def source(self, node: Node) -> str:
        return self.text[slice(*node.span)]

    def _counts(self) -> bool:
        lists = (n.args[0] for n in walk(*self.statement.conditions) if n.op == "among")
        points = (call.point for call in self.calls.values() if call.family.discrete)
        return self.holds_variable(*lists, *points)

    def _refuse_fixed_points(self) -> None:
        """BUGS writes dnorm(0, 4) for a distribution, but in R's reading that is one number."""
        points = [call.point for call in self.calls.values()]
        if points and not self.holds_variable(self.body, *points) and not self.other:
            node = next(iter(self.calls))
            raise InputError(
                f"'{self.source(node)}' is one number: the density at its first argument. Write "
                f"{self.variable} first, and then the parameters as R has them.",
                self.text,
                node.span[0],
            )

    def _expanded(self, node: Node) -> Node:
        """A family's formula, for its call."""
        call = family_calls.resolve(node, self.text, may_sample=True)
        for argument in call.written.values():  # so that a fault in one is reported at its place
            if not self.is_number(argument) and call.is_plain:
                raise self._varying(node, call, argument)
        expanded = call.expanded(self.one_turn)
        for rule in call.rules:
            holds = self.lower(rule.holds).value
            if holds == al.ZERO:
                is_whole_call = rule.subject.op == "density"
                value = "" if is_whole_call else f", not {show(self.number(rule.subject))}"
                raise InputError(f"{rule.complaint}{value}.", self.text, rule.subject.span[0])
            if holds != al.ONE:  # the parameter varies, as in a likelihood
                expanded = Node("where", (rule.holds, expanded, Node("num", value=Fraction(0))))
        return rewrite(expanded, lambda n: Node(n.op, n.args, n.value, node.span))

    def _varying(self, node: Node, call: family_calls.Call, argument: Node) -> InputError:
        if call.family.name == "binomial" and self.discrete and len(node.args) == 2:
            coefficient = f"choose({', '.join(map(self.source, node.args))})"
            remedy = Remedy(
                replaced(self.text, node.span, coefficient),
                f"For the coefficient, write {coefficient}.",
            )
            message = "This is read as the binomial family, whose parameters cannot vary."
            return InputError(message, self.text, argument.span[0])._offering([remedy])
        message = (
            "This parameter varies, so the point must be written too: "
            "as in dnorm(1.5, m, 1) for a likelihood, or dnorm(2x, 0, 1)."
        )
        return InputError(message, self.text, argument.span[0])
