"""A parsed tree to a canonical one, together with the tree of where it is defined."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import pairwise

from samplers.errors import InputError, MissingValueError
from samplers.formula import algebra as al
from samplers.formula import constants, logs, vocabulary
from samplers.formula.algebra import ONE, ZERO
from samplers.formula.functions import FLOOR, FUNCTIONS, Domain
from samplers.formula.statement import template
from samplers.formula.tree import Node, substitute, walk

OTHER = Node("void", value="other")
"""A second variable. To algebra it is an opaque leaf, and like `void` it has no slope in x."""


@dataclass(frozen=True)
class Lowered:
    value: Node
    defined: Node = ONE


class Lowering:
    """Lowers the trees of one text, in which `variable` is x and `values` name other trees."""

    def __init__(
        self,
        text: str,
        variable: str,
        values: Mapping[str, Node],
        expand: Callable[[Node], Node] | None = None,
        other: str | None = None,
        point: Node = al.X,
    ) -> None:
        self.point = point
        """What the variable stands for: x, unless the formula is wanted elsewhere, as at x − 1."""
        self.other = other
        """The name of a second variable, if there is one."""
        self.expand = expand
        """Gives the formula of a named family's call."""
        self.text = text
        self.variable = variable
        self.values = values
        self._done: dict[Node, Lowered] = {}
        self._open: list[str] = []

    def __call__(self, node: Node) -> Lowered:
        if node not in self._done:
            try:
                self._done[node] = self._lower(node)
            except InputError as error:
                # A library template has spans of its own, so the outermost call has the last word.
                if not error.text or node.op == "call":
                    error.text, error.position = self.text, node.span[0]
                raise
        return self._done[node]

    def constant(self, node: Node) -> Fraction | float:
        """The exact value of a tree without the variable, or ±inf."""
        if sign := self._infinite(node):
            return sign * math.inf
        value = self(node).value
        if value.op != "num":
            raise InputError("A plain number is needed here.", self.text, node.span[0])
        return Fraction(value.value)

    def _infinite(self, node: Node) -> int:
        if node.op == "neg":
            return -self._infinite(node.args[0])
        return node.op == "name" and vocabulary.CONSTANTS.get(node.value) == "inf"

    def _lower(self, node: Node) -> Lowered:
        op = node.op
        if op == "num":
            return Lowered(al.num(node.value))
        if op == "name":
            return self._name(node.value)
        if op in ("+", "-"):
            return self._sum(node)
        if op in ("*", "/"):
            return self._product(node)
        if op == "^":
            return self._power(*node.args)
        if op in ("<", "<=", ">", ">=", "==", "!="):
            return self._comparison(op, *node.args)
        if op == "among":
            return self._among(node)
        if op == "call":
            return self._call(node)
        if op == "density":
            if self.expand is None:
                raise InputError("A plain number is needed here.")
            return self(self.expand(node))
        if op == "opaque":  # a function that can only be evaluated
            parts = [self(arg) for arg in node.args]
            return Lowered(node.with_args(*(part.value for part in parts)), parts[0].defined)
        if op == "neg":
            return Lowered(al.scale(-1, self(node.args[0]).value), self(node.args[0]).defined)
        if op == "keyword":
            raise InputError(f"This function takes no '{node.value}=' argument.")
        return self._choice(node)

    def _name(self, name: str) -> Lowered:
        if name in ("", self.variable):
            return Lowered(self.point)
        if name == self.other:
            return Lowered(OTHER)
        if name in self.values:
            if name in self._open:
                raise InputError(f"The value of {name} depends on itself.")
            self._open.append(name)
            value = self(self.values[name])
            self._open.pop()
            return value
        constant = vocabulary.CONSTANTS.get(name)
        if constant in ("pi", "e"):
            return Lowered(al.num(constants.pi()) if constant == "pi" else al.exp(ONE))
        if name.lower() in ("true", "false"):
            return Lowered(ONE if name.lower() == "true" else ZERO)
        if constant:
            raise InputError("Infinity can only end a range.")
        raise MissingValueError(f"{name} has no value.")

    def _sum(self, node: Node) -> Lowered:
        parts = []
        while node.op in ("+", "-"):  # a loop, so that long sums need no deep recursion
            parts.append((1 if node.op == "+" else -1, self(node.args[1])))
            node = node.args[0]
        parts.append((1, self(node)))
        value = al.combine((sign, part.value) for sign, part in parts)
        return Lowered(value, _all(*(part.defined for _, part in parts)))

    def _product(self, node: Node) -> Lowered:
        parts = []
        while node.op in ("*", "/"):
            part = self(node.args[1])
            parts.append(
                part if node.op == "*" else Lowered(al.power(part.value, -1), part.defined)
            )
            node = node.args[0]
        parts.append(self(node))
        defined = _all(*(part.defined for part in parts))
        for part in parts:
            if al.is_boolean(part.value):  # sqrt(x)·(x > 0) is 0 below zero, not undefined
                defined = al.where(part.value, defined, ONE)
        return Lowered(al.mul(*(part.value for part in parts)), defined)

    def _power(self, base_node: Node, exponent_node: Node) -> Lowered:
        base, exponent = self(base_node), self(exponent_node)
        b, e, defined = base.value, exponent.value, _all(base.defined, exponent.defined)
        if b == al.exp(ONE):
            return Lowered(al.exp(e), defined)
        if e.op == "num":
            fractional = e.value.denominator != 1
            return Lowered(
                al.power(b, e.value), _all(defined, _at_least_zero(b) if fractional else ONE)
            )
        if b == ZERO:
            return Lowered(al.negate(al.step(e)), _all(defined, al.step(e, closed=True)))
        size = al.exp(al.mul(e, logs.log_abs(b)))
        if b.op == "num" and b.value < 0:
            raise InputError("A negative number to a varying power is undefined. Use cos(pi x).")
        at_zero = ZERO if b.op == "num" else al.both(_is_zero(b), _is_zero(e))
        return Lowered(al.where(at_zero, ONE, size), _all(defined, _at_least_zero(b)))

    def _comparison(self, op: str, left: Node, right: Node) -> Lowered:
        if op[0] == "<":
            op, left, right = op.replace("<", ">"), right, left
        if self._infinite(left) or self._infinite(right):
            for finite in (side for side in (left, right) if not self._infinite(side)):
                self(finite)  # its value does not matter, but a fault in it does
            holds = self._infinite(left) > self._infinite(right) if op[0] == ">" else op == "!="
            return Lowered(ONE if holds else ZERO)
        a, b = self(left), self(right)
        gap = al.sub(a.value, b.value)
        if op[0] == ">":
            value = al.step(gap, closed=op == ">=")
        else:
            value = _is_zero(gap) if op == "==" else al.negate(_is_zero(gap))
        return Lowered(value, _all(a.defined, b.defined))

    def _among(self, node: Node) -> Lowered:
        subject = self(node.args[0]).value
        listed = [self.constant(arg) for arg in node.args[1:]]
        last = listed.pop() if node.value == "to" else math.inf
        if any(value % 1 for value in listed):
            raise InputError("A list of values must hold whole numbers.")
        offsets = [al.sub(subject, al.num(Fraction(value))) for value in listed]
        if node.value == "list":
            return Lowered(reduce(al.either, map(_is_zero, offsets)))
        strides = {b - a for a, b in pairwise(listed)} or {1}
        stride = Fraction(strides.pop())
        if strides or stride <= 0:
            raise InputError("The values before '...' must rise in equal steps.")
        holds = [al.step(offset, closed=True) for offset in offsets[:1]]
        if last != math.inf:
            holds.append(al.step(al.sub(al.num(Fraction(last)), subject), closed=True))
        if stride != 1:
            # Half a step along, so that no rounding can carry an integer across a jump.
            turns = al.scale(1 / stride, al.add(offsets[0], al.num(Fraction(1, 2))))
            fraction = al.sub(turns, FLOOR(turns))
            holds.append(al.step(al.sub(al.num(1 / stride), fraction)))
        return Lowered(_all(*holds))

    def _choice(self, node: Node) -> Lowered:
        if node.value == "support" and (within := self(node.args[0]).value).op == "num":
            return self(node.args[1 if within.value else 2])  # a CDF's formula may fail outside
        parts = [self(arg) for arg in node.args]
        if node.op == "guard":
            parts = [parts[1], parts[0], Lowered(ZERO)]
        test = Lowered(_truth(parts[0].value), parts[0].defined)
        if node.op == "not":
            yes, no = Lowered(ZERO), Lowered(ONE)
        elif node.op in ("and", "or"):
            other = Lowered(_truth(parts[1].value), parts[1].defined)
            yes, no = (other, Lowered(ZERO)) if node.op == "and" else (Lowered(ONE), other)
        else:
            yes, no = parts[1:]
        defined = _all(test.defined, al.where(test.value, yes.defined, no.defined))
        return Lowered(al.where(test.value, yes.value, no.value), defined)

    def _call(self, node: Node) -> Lowered:
        function = FUNCTIONS[node.value]
        bindings = dict(zip(function.arguments.split(), node.args, strict=True))
        if function.formula:
            return self(substitute(template(function.formula), bindings))
        parts = [self(arg) for arg in node.args]
        args = [part.value for part in parts]
        if function.requires:
            domain = self(substitute(template(function.requires), bindings)).value
        else:
            domain = _within(function.domain, function.separated(*args)[0])
        if domain == ZERO:
            signature = f"{function.name}({', '.join(bindings)})"
            needs = f" {signature} needs {function.requires}." * bool(function.requires)
            raise InputError(f"{function.name} is undefined for this argument.{needs}")
        value = logs.log_abs(*args) if function.name == "log" else function(*args)
        return Lowered(value, _all(*(part.defined for part in parts), domain))


def _within(domain: Domain, u: Node) -> Node:
    if domain is Domain.UNIT:
        return al.both(al.step(al.add(ONE, u), closed=True), al.step(al.sub(ONE, u), closed=True))
    if domain is Domain.POSITIVE:
        return al.step(u)
    return _at_least_zero(u) if domain is Domain.NON_NEGATIVE else ONE


def _at_least_zero(node: Node) -> Node:
    if node.op == "sum" and OTHER in walk(node):  # a comparison of logs is hard to bound on a box
        return al.step(node, closed=True)
    return al.negate(logs.is_negative(node))


def _is_zero(node: Node) -> Node:
    return al.both(al.step(node, closed=True), al.step(al.scale(-1, node), closed=True))


def _truth(node: Node) -> Node:
    return node if al.is_boolean(node) else al.negate(_is_zero(node))


def _all(*conditions: Node) -> Node:
    return reduce(lambda a, b: al.both(b, a), dict.fromkeys(conditions), ONE)
