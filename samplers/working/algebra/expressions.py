"""A parsed tree as a SymPy expression, for the values of the variable near one point."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import sympy as sp

from samplers.formula import vocabulary
from samplers.formula.functions import FUNCTIONS, piecewise
from samplers.formula.statement import template
from samplers.formula.tree import Node, substitute
from samplers.numbers import Range
from samplers.working.algebra.patience import NoClosedForm
from samplers.working.problems import LETTER

Expr: TypeAlias = Any
"""SymPy has no types."""
Point: TypeAlias = Mapping[Expr, Expr]
"""A value for each symbol, at which signs are decided."""

X, U = sp.Symbol("x", real=True), sp.Symbol("level", positive=True)

_SPELLED_OUT = {function.name for function in piecewise.FUNCTIONS} | {"beta", "sech"}
"""Taken by their formulas: SymPy would hide their kinks from us, or not work them out."""
_CONSTANTS = {"pi": sp.pi, "e": sp.E, "inf": sp.oo}
_ARITHMETIC: dict[str, Callable[..., Expr]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "neg": operator.neg,
}
_SIGNS = {"<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}, "==": {0}, "!=": {-1, 1}}


def value(expr: Expr, at: Point | None = None) -> float:
    """NaN where it is not a real number."""
    number = sp.N(expr.xreplace(at) if at else expr, 20)
    return float(number) if number.is_extended_real and number.is_Number else math.nan


def exact_ends(span: Range) -> list[Expr]:
    """The ends as the decimals that they print as."""
    return [sp.Rational(repr(end)) if math.isfinite(end) else end * sp.oo for end in span]


def log_value(expr: Expr, at: Point | None = None) -> float:
    number = sp.N(expr.xreplace(at) if at else expr, 25)
    if not (number.is_Number and number.is_extended_nonnegative):
        return math.nan
    return float(sp.log(number)) if number else -math.inf


def sign(expr: Expr, at: Point | None = None) -> int:
    """0 where it is not a real number, too."""
    number = sp.N(expr.xreplace(at) if at else expr, 20)
    is_signed = number.is_Number and number is not sp.nan and number.is_comparable
    return int(sp.sign(number)) if is_signed else 0


def exponential(power: Expr) -> Expr:
    """e to this power, with e^(x ln 2) as 2^x."""
    plain, result = sp.S.Zero, sp.S.One
    for term in sp.Add.make_args(power):
        logs = [factor for factor in sp.Mul.make_args(term) if isinstance(factor, sp.log)]
        if len(logs) == 1:
            result *= logs[0].args[0] ** (term / logs[0])
        else:
            plain += term
    return result * sp.exp(plain)


class Near:
    """Translates trees, taking at each choice the branch that holds `at` a point."""

    def __init__(self, at: Point, letter: Expr = None, keeps_bars: bool = False) -> None:
        self.at, self.letter, self.keeps_bars = at, letter, keeps_bars
        self.switches: set[Expr] = set()
        """What was compared with zero. The formula may change where one of them is zero."""
        self.poles: set[Expr] = set()
        """What was divided by, or had a root or a log taken."""

    def __call__(self, node: Node) -> Expr:
        op, args = node.op, node.args
        if op == "num":
            return sp.Rational(node.value.numerator, node.value.denominator)
        if op == "rounded":
            return sp.Float(node.value, 17)
        if op == "name":
            return self._name(node.value)
        if op in _ARITHMETIC:
            factors = [self(arg) for arg in args]
            return sp.S.Zero if op == "*" and 0 in factors else _ARITHMETIC[op](*factors)
        if op == "/":
            return self(args[0]) * self._power(self(args[1]), sp.S.NegativeOne)
        if op == "^":
            return self._power(self(args[0]), self(args[1]))
        if op == "call":
            return self._call(node.value, args)
        if op == "where":
            return self(args[1] if self._holds(args[0]) else args[2])
        if op == "slope":
            smooth = Near(self.at, self.letter)(args[0]) if self.keeps_bars else self(args[0])
            return sp.diff(smooth, X)
        if op == "guard":
            return self(args[0]) if self._holds(args[1]) else sp.S.Zero
        return sp.Integer(self._holds(node))

    def _name(self, name: str) -> Expr:
        if name in ("", LETTER):
            return self.letter if name else X
        if name.lower() in ("true", "false"):
            return sp.Integer(name.lower() == "true")
        return _CONSTANTS[vocabulary.CONSTANTS[name]]

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        if base == sp.E:
            return exponential(exponent)
        if not (exponent.is_Integer and exponent >= 0):
            self.poles.add(base)
        return base**exponent

    def _sign(self, expr: Expr) -> int:
        self.switches.add(expr)
        return sign(expr, self.at)

    def _holds(self, node: Node) -> bool:
        op, args = node.op, node.args
        if op in _SIGNS:
            return self._sign(self(args[0]) - self(args[1])) in _SIGNS[op]
        if op in ("and", "or", "not"):
            outcomes = [self._holds(arg) for arg in args]
            return {"and": all(outcomes), "or": any(outcomes), "not": not outcomes[0]}[op]
        if op != "among":
            return self._sign(self(node)) != 0
        gaps = [self._sign(self(args[0]) - self(arg)) for arg in args[1:]]
        if node.value == "list":
            return 0 in gaps
        listed = [self(arg) for arg in args[1 : len(args) - (node.value == "to")]]
        if len(listed) > 1 and (self(args[0]).xreplace(self.at) - listed[0]) % (
            listed[1] - listed[0]
        ):
            return False
        return min(gaps[:1], default=0) >= 0 and (node.value != "to" or gaps[-1] <= 0)

    def _call(self, name: str, args: tuple[Node, ...]) -> Expr:
        if name == "indicator":
            return sp.Integer(self._holds(args[0]))
        record = FUNCTIONS[name]
        if record.formula and (name in _SPELLED_OUT or not record.sympy):
            bindings = dict(zip(record.arguments.split(), args, strict=True))
            return self(substitute(template(record.formula), bindings))
        first, *rest = map(self, args)
        if name == "max":
            return first if self._sign(first - rest[0]) > 0 else rest[0]
        if name == "abs" and not self.keeps_bars:
            return first * (self._sign(first) or 1)
        if name == "floor":
            below = sp.floor(first.xreplace(self.at))
            self.switches |= {first - below, first - below - 1}
            return below
        if name == "log":
            self.poles.add(first)
        if name in ("exp", "sqrt"):
            return exponential(first) if name == "exp" else self._power(first, sp.S.Half)
        if name == "lgamma":
            return sp.log(sp.gamma(first), evaluate=False)
        if not record.sympy:
            raise NoClosedForm
        return getattr(sp, record.sympy)(first, *rest)
