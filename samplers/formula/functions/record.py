"""The record that holds all that is known of one function."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from typing import Any

import numpy as np

from samplers.errors import InputError
from samplers.formula import algebra as al
from samplers.formula import constants
from samplers.formula.arithmetic import Floats, Interval, Routine
from samplers.formula.tree import Node
from samplers.numbers import Ball

Shape = Callable[[Floats, Routine, Interval], Interval]
"""Bounds a function over intervals, in either number system, from its bounds at points."""

Regime = tuple[Node, Node]
"""A condition, and another form of a function that equals it there, to 24 digits or better."""

_SMALL = Fraction(1, 10**8)


class Domain(Enum):
    ALL = auto()
    NON_NEGATIVE = auto()
    POSITIVE = auto()
    UNIT = auto()  # from −1 to 1


@dataclass(frozen=True)
class Primitive:
    """How to compute a function that canonical trees hold as it is, with its name as their `op`.

    The function's constant parameters, if any, are that node's `value`. They follow the arguments
    named here in every callable. A node may instead hold them as further `args`, which can vary;
    `slope` is then asked for only where they do not.
    """

    routine: Routine
    shape: Shape
    slope: Callable[..., Node] | None
    """The derivative at u, given u and the node itself. None if it is flat but for jumps."""
    numpy: str
    r: str
    """Code, with {0} for the argument and {1}, {2}, … for the parameters."""
    series: Callable[..., Any] | None = None
    """The function of a FLINT power series."""
    exact: Callable[..., Fraction] | None = None
    """The value at a constant, where rounding FLINT's ball would not do."""
    bounded: bool = False
    keeps_sign: bool = False
    """Whether it is negative just where its argument is."""
    periodic: bool = False
    """Whether it repeats after 2π."""
    plus: Callable[..., Node | None] | None = None
    """f(u) + c, given u and c, if there is a form of it that stays accurate where it is small."""
    regimes: Callable[..., Iterable[Regime]] | None = None
    """Forms of f(u) that set its limit or its growth apart from the rest, so that this can cancel.

    The log of a function that tends to a constant is given as `log` of a positive sum.
    """


@dataclass(frozen=True)
class Function:
    """A function is a `formula` in other functions, a canonical `tree`, or a `primitive`."""

    name: str
    formula: str = ""
    spellings: str = ""
    """Its other names, in any case."""
    arguments: str = "a"
    parameters: str = ""
    """Those of a primitive's arguments that must be constants: all but one."""
    symbol: str = ""
    """A name that means it only before a bracket, and only if the text gives that no value."""
    latex: str = ""
    """Its symbol, or all of it: #1 is the first argument, and @1 the same in brackets if loose."""
    sympy: str = ""
    """The name of SymPy's function of the same arguments, if there is one."""
    domain: Domain = Domain.ALL
    requires: str = ""
    """Where it is defined, as a condition on its arguments, if `domain` cannot say."""
    tree: Callable[..., Node] | None = None
    primitive: Primitive | None = None
    typed: bool = True
    """False for one that only stands in the trees of other functions."""

    def __call__(self, *args: Node) -> Node:
        """The canonical tree, from those of the arguments."""
        if self.tree is not None:
            return self.tree(*args)
        assert self.primitive is not None
        u, parameters = self.separated(*args)
        if u.op != "num":
            return Node(self.name, (u,), parameters or None)
        if self.primitive.exact is not None:
            return al.num(self.primitive.exact(u.value, *parameters))
        return al.num(constants.at(self.primitive.routine.ball, u.value, *parameters))

    def separated(self, *args: Node) -> tuple[Node, tuple[Fraction, ...]]:
        """The argument that may vary, and the values of the parameters."""
        named = dict(zip(self.arguments.split(), args, strict=True))
        parameters = {name: named.pop(name) for name in self.parameters.split()}
        for name, value in parameters.items():
            if value.op != "num":
                raise InputError(
                    f"In {self.name}({', '.join(self.arguments.split())}), {name} must be a number."
                )
        return next(iter(named.values())), tuple(value.value for value in parameters.values())


def above(u: Node, level: Fraction | int) -> Node:
    return al.step(al.sub(u, al.num(level)))


def near_a_constant(u: Node) -> tuple[Fraction, Node] | None:
    """c and v such that u is c·(1 + v), if u has a constant term."""
    c = (al.coefficients(al.terms(u)[-1][1]) or [Fraction(0)])[0]
    return (c, al.combine([(1 / c, u), (-1, al.ONE)])) if c else None


def small_series(v: Node, *c: Fraction) -> Regime:
    """c[0]·v + c[1]·v² + …, where v is small, as a product so that its log is accurate."""
    rest = al.combine((weight, al.power(v, j)) for j, weight in enumerate(c))
    return al.both(above(v, -_SMALL), above(al.scale(-1, v), -_SMALL)), al.mul(v, rest)


def log_of_one_plus(v: Node) -> Regime:
    return small_series(v, Fraction(1), Fraction(-1, 2), Fraction(1, 3))


def saturating(plus: Callable[..., Node | None]) -> Callable[[Node], Iterable[Regime]]:
    """The regimes of a function that rises from −1 to 1, from its `plus`."""

    def regimes(u: Node) -> Iterable[Regime]:
        for side in map(Fraction, (1, -1)):
            if (rest := plus(u, -side)) is not None:
                yield above(al.scale(side, u), 1), al.add(al.num(side), rest)

    return regimes


def rising(s: Floats, f: Routine, *args: Interval) -> Interval:
    return s.lower(f, *(u[0] for u in args)), s.upper(f, *(u[1] for u in args))


def falling(s: Floats, f: Routine, u: Interval) -> Interval:
    return s.lower(f, u[1]), s.upper(f, u[0])


def monotone(s: Floats, f: Routine, u: Interval) -> Interval:
    """For a function whose parameters decide whether it rises or falls."""
    first, last = (s.around(f, end) for end in u)
    return np.minimum(first[0], last[0]), np.maximum(first[1], last[1])


def directed(*signs: int) -> Shape:
    """The shape of a function that rises (1) or falls (−1) with each of its arguments."""

    def bounds(s: Floats, f: Routine, *args: Interval) -> Interval:
        ends = (u if sign > 0 else (u[1], u[0]) for sign, u in zip(signs, args, strict=True))
        return rising(s, f, *ends)

    return bounds


def precisely(compute: Callable[[], Ball]) -> Ball:
    """A ball from a series whose terms may cancel, with as many more bits as it takes; or NaN."""
    from flint import arb, ctx

    wanted = ctx.prec
    for bits in (wanted, 2 * wanted, 6 * wanted, 32 * wanted):
        with constants.working_precision(bits):
            ball = compute()
        if ball.is_finite() and ball.rad() < (1 + abs(ball.mid())) * 2.0 ** (-0.7 * wanted):
            return ball
    return arb.nan()
