"""A page that takes SymPy expressions, and the steps that several derivations share."""

from __future__ import annotations

import math
import pickle
from collections.abc import Iterable, Sequence

import sympy as sp

from samplers.formula.headings import Gives
from samplers.formula.tree import Node, substitute
from samplers.working.algebra.expressions import Expr, Point, U, X, log_value, sign, value
from samplers.working.algebra.forms import tidy, tree
from samplers.working.algebra.kept import in_plain_terms
from samplers.working.algebra.pieces import Piece, as_shown, on_each
from samplers.working.conclusions import head_of
from samplers.working.notation import Math, bracketed, decimal, line
from samplers.working.page import Amount, Page, stretch
from samplers.working.problems import LETTER, Density, Derivation, Problem
from samplers.working.records import Result, Topic
from samplers.working.source import code
from samplers.working.typesetting import typeset

_LONGEST_NUMBER = 60


class Sheet(Page):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.variable)
        self.problem = problem
        self._exact: dict[str, Expr] = {}
        self._names = {"": problem.variable, str(U): self.u.text}
        if problem.letter:
            self._names[LETTER] = problem.letter.name

    def __call__(self, expr: Expr, decimals: bool | None = None) -> Math:
        """An expression as it is to be shown."""
        if decimals is None:
            decimals = self.problem.decimals and not expr.is_Rational
        return self.written(tree(expr, decimals))

    def written(self, node: Node) -> Math:
        return typeset(substitute(node, {k: Node("name", value=v) for k, v in self._names.items()}))

    def place(self, expr: Expr) -> Math:
        return self(expr, self.problem.decimals)

    def operand(self, expr: Expr) -> Math:
        shown = self.place(expr)
        return bracketed(shown) if expr.is_Add or "/" in shown.text else shown

    def amount(self, expr: Expr) -> Amount:
        exact = None if expr.has(sp.Float) else self(expr)
        return Amount(
            log_value(expr), exact if exact and len(exact.text) < _LONGEST_NUMBER else None
        )

    def equals(self, expr: Expr) -> Math:
        """' = 1/4', ' = 2 + √3 ≈ 3.7321' or ' ≈ 1.2564'."""
        if expr.has(sp.Float):
            return line(" ≈ {}", self(expr))
        is_decimal = self.problem.decimals and expr.is_Rational and 10**6 % expr.q == 0
        if (
            expr.free_symbols
            or expr.is_infinite
            or (expr.is_Rational and (expr.q < 20 or is_decimal))
        ):
            return line(" = {}", self.place(expr))
        if sign(expr) > 0:
            return self.amount(expr).stated()
        return line(" = {} ≈ {}", self(expr), decimal(value(expr)))

    def range(self, low: Expr, high: Expr, name: Math | None = None) -> Math:
        ends = [None if end.is_infinite else self.place(end) for end in (low, high)]
        return stretch(
            name or self.x, ends[0], ends[1], "≤" if self.problem.discrete and not name else "<"
        )

    def cases(
        self, topic: Topic, words: str, head: Math, pieces: Sequence[Piece], ranged: bool = True
    ) -> None:
        """`head` = its formula, piece by piece."""
        shown = as_shown(pieces)
        for piece in shown:
            formula = tidy(piece.shown, piece.at)
            row = line(f"{{}} {'≈' if formula.has(sp.Float) else '='} {{}}", head, self(formula))
            if ranged or len(shown) > 1:
                row = line("{},  {}", row, self.range(piece.low, piece.high))
            self.say(
                topic, words if piece is shown[0] else "On the next piece:", row, span=piece.span
            )

    def state(
        self, topic: Topic, words: str, name: str, density: Density, pieces: Sequence[Piece]
    ) -> None:
        """A density as it was typed, or else piece by piece."""
        self.as_given(topic, words, name, density, pieces)
        if density.cdf is not None:
            cdf, x = line(name.upper()), self.x
            words, rule = "The density is the slope of the CDF.", line("{}′({})", cdf, x)
            if self.problem.discrete:
                words = "The chances are the steps of the CDF."
                rule = line("{}({}) − {}({} − 1)", cdf, x, cdf, x)
            self.cases(topic, words, line("{}({}) = {}", line(name), x, rule), pieces)

    def as_given(
        self, topic: Topic, words: str, name: str, density: Density, pieces: Sequence[Piece]
    ) -> None:
        first, *others = as_shown(pieces)
        if density.as_typed is not None and not others:
            parts = head_of(self, name, density.gives), self.written(density.as_typed)
            shown = line("{} = {},  {}", *parts, self.range(first.low, first.high))
            self.say(topic, words, shown, span=first.span)
        elif density.cdf is None:
            self.cases(topic, words, head_of(self, name, Gives.DENSITY), pieces)
        else:
            self.cases(
                topic, words, head_of(self, name, Gives.AT_MOST), on_each(density.cdf, pieces)
            )

    def keep(self, name: str, expr: Expr, of: Expr = None, at: Iterable[float] = ()) -> None:
        """A result: a number, or a function `of` a symbol, with its values `at` some places."""
        is_exact = not expr.has(sp.Float)
        at = list(at)
        runnable = _within_float64(expr, at) if of == X else expr
        shown, precise = self(expr), tree(runnable, self.problem.decimals, 17)
        number = math.nan if of is not None else value(expr)
        source = code(precise, False), code(precise, True)
        self.found.results[name] = Result(shown.text, shown.latex, number, *source, is_exact)
        if of is not None:
            self.found.tables[name] = [(point, _evaluated(expr, of, point)) for point in at]
        elif not math.isnan(log := log_value(expr)):
            self.found.logs[name] = log
        if is_exact:
            plain = {s: sp.Symbol(self._names["" if s == X else str(s)]) for s in expr.free_symbols}
            self._exact[name] = in_plain_terms(expr).xreplace(plain)

    def finished(self) -> Derivation:
        self.found.pickled = pickle.dumps(self._exact)
        return self.found


def _within_float64(expr: Expr, places: Sequence[float]) -> Expr:
    """A product in logarithms, if one of its factors could overflow or underflow."""
    factors = sp.Mul.make_args(expr)
    points = [{X: sp.Float(place)} for place in (min(places), max(places))]
    if not (
        expr.is_Mul
        and any(100 < abs(log_value(f, at)) < math.inf for f in factors for at in points)
    ):
        return expr
    logs = []
    for base, exponent in (factor.as_base_exp() for factor in factors):
        is_factorial = isinstance(base, sp.factorial)
        logs.append(exponent * (sp.loggamma(base.args[0] + 1) if is_factorial else sp.log(base)))
    return sp.exp(sp.Add(*logs), evaluate=False)


def _evaluated(expr: Expr, symbol: Expr, place: float) -> float:
    """In 30 digits, since a high power of an exact fraction takes seconds."""
    at = {symbol: sp.Integer(place) if place % 1 == 0 else sp.Float(repr(place), 30)}
    if isinstance(expr, sp.Piecewise):
        exactly = {symbol: sp.Rational(repr(place))}
        expr = next(case for case, when in expr.args if _holds(when, exactly))
    return value(expr, at)


def _holds(when: Expr, at: Point) -> bool:
    return bool(when == sp.true or when.func(sign(when.lhs - when.rhs, at), 0))
