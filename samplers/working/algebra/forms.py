"""The form of an expression that a person would write, and its tree."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

import sympy as sp

from samplers.formula import textbook
from samplers.formula.functions import FUNCTIONS
from samplers.formula.textbook import Product, call, literal
from samplers.formula.tree import Node
from samplers.working.algebra.expressions import Expr, Point, X, sign
from samplers.working.algebra.patience import NoClosedForm
from samplers.working.typesetting import typeset

_OUR_NAMES = {record.sympy: name for name, record in FUNCTIONS.items() if record.sympy}
_OUR_NAMES |= {"pnorm": "pnorm", "qnorm": "qnorm"}
_NAMES = {sp.pi: "pi", sp.E: "e", sp.oo: "inf", X: ""}
_MOST_OPERATIONS = 60
_HIGHEST_POWER = 12
_WORTH_OF_FACTORS = 3
"""In characters: 6x(1 − x) says more than 6x − 6x², though it is longer."""


class pnorm(sp.Function):
    """Φ, which a course writes where SymPy has erf."""

    def _eval_rewrite_as_erf(self, z: Expr, **_: object) -> Expr:
        return (1 + sp.erf(z / sp.sqrt(2))) / 2

    def _eval_evalf(self, precision: int) -> Expr:
        return (sp.erfc(-self.args[0] / sp.sqrt(2)) / 2)._eval_evalf(precision)


class qnorm(sp.Function):
    """Φ⁻¹."""

    def _eval_rewrite_as_erf(self, p: Expr, **_: object) -> Expr:
        return sp.sqrt(2) * sp.erfinv(2 * p - 1)

    def _eval_evalf(self, precision: int) -> Expr:
        return self._eval_rewrite_as_erf(self.args[0].evalf(60))._eval_evalf(precision)


def with_phi(expr: Expr) -> Expr:
    expr = expr.replace(sp.erfc, lambda z: 1 - sp.erf(z))
    return expr.replace(sp.erf, lambda z: 2 * pnorm(sp.expand(z * sp.sqrt(2))) - 1)


def without_phi(expr: Expr) -> Expr:
    return expr.replace(
        lambda e: isinstance(e, pnorm | qnorm), lambda e: e._eval_rewrite_as_erf(*e.args)
    )


def tree(expr: Expr, decimals: bool = False, digits: int = 5) -> Node:
    """`digits` is for the numbers in it that are not exact."""
    return _Layout(decimals, digits)(expr)


class _Layout:
    def __init__(self, decimals: bool, digits: int) -> None:
        self.decimals, self.digits = decimals, digits

    def __call__(self, expr: Expr) -> Node:
        if expr in _NAMES or expr.is_Symbol:
            return Node("name", value=_NAMES.get(expr, str(expr)))
        if expr == -sp.oo:
            return textbook.negated(self(sp.oo))
        if expr.is_Float:
            size = Node("num", value=self._fraction(abs(expr)))
            return textbook.negated(size) if expr < 0 else size
        if expr.is_Rational:
            return literal(self._fraction(expr), self.decimals and 10**6 % expr.q == 0)
        if expr.is_Add:
            return textbook.added([self(term) for term in _in_order(expr)])
        if expr.is_Mul or expr.is_Pow or isinstance(expr, sp.exp):
            return self._product(expr)
        if isinstance(expr, sp.Piecewise):
            result = self(expr.args[-1].expr)
            for case, when in expr.args[-2::-1]:
                result = Node(
                    "where", (Node(when.rel_op, tuple(map(self, when.args))), self(case), result)
                )
            return result
        if type(expr).__name__ not in _OUR_NAMES:
            raise NoClosedForm
        return call(_OUR_NAMES[type(expr).__name__], *map(self, expr.args))

    def _fraction(self, number: Expr) -> Fraction:
        return (
            Fraction(str(sp.N(number, self.digits)))
            if number.is_Float
            else Fraction(number.p, number.q)
        )

    def _product(self, expr: Expr) -> Node:
        coefficient, factors = expr.as_coeff_mul(rational=False)
        powers = [
            factor.as_base_exp()
            if factor.is_Pow or isinstance(factor, sp.exp)
            else (factor, sp.S.One)
            for factor in factors
        ]
        if power_of_e := sum(exponent for base, exponent in powers if base == sp.E):
            powers = [*(power for power in powers if power[0] != sp.E), (sp.E, power_of_e)]
        powers = [(base, exponent) for base, exponent in powers if base != sp.E or power_of_e]
        for place, (base, exponent) in enumerate(powers):  # −(4x − 1) is 1 − 4x
            is_mixed = base.is_Add and any(t.could_extract_minus_sign() for t in base.args)
            if coefficient < 0 and is_mixed and exponent.is_odd:
                coefficient, powers[place] = -coefficient, (-base, exponent)
        powers.sort(key=lambda power: (bool(power[0].has(X)), sp.count_ops(power[0])))
        nodes = [(self(base), self(exponent)) for base, exponent in powers]
        if coefficient.is_Float:
            rest = Product(Fraction(1), nodes, self.decimals).node()
            top, *under = rest.args if rest.op == "/" else [rest]
            size = self(abs(coefficient))
            top = size if top == literal(1) else Node("*", (size, top))
            result = Node("/", (top, *under)) if under else top
            return textbook.negated(result) if coefficient < 0 else result
        decimals = self.decimals and 10**4 % coefficient.q == 0
        return Product(
            self._fraction(coefficient), nodes, decimals or (self.decimals and coefficient.q == 1)
        ).node()


def _in_order(total: Expr) -> list[Expr]:
    """x² − 4x + 1 and 3 + √13, but 1 + x² and 2 − x."""
    terms = total.as_ordered_terms()
    if not total.free_symbols:
        terms.sort(key=lambda term: not term.is_Number)
    elif len(terms) == 2 and terms[1] == 1:
        terms.reverse()
    first = next((term for term in terms if not term.could_extract_minus_sign()), terms[0])
    if first is terms[-1] and len(terms) > 2:
        return terms[::-1]
    return [first, *(term for term in terms if term is not first)]


@lru_cache(maxsize=4096)
def length(expr: Expr) -> int:
    text = typeset(tree(expr, digits=3)).text
    return len(text.replace(" ", "").replace("level", "u").replace("letter", "a"))


def shortest(*forms: Expr) -> Expr:
    """The first of the shortest."""
    return min(dict.fromkeys(forms), key=length)


def is_small(expr: Expr) -> bool:
    """Whether it can be expanded or factorised in a moment."""
    exponents = [power.exp for power in expr.atoms(sp.Pow) if power.exp.is_Rational]
    is_low = all(abs(e.p) <= _HIGHEST_POWER for e in exponents)
    return is_low and sp.count_ops(expr) <= _MOST_OPERATIONS and not expr.has(sp.Float)


def powers_of(expr: Expr, at: Point) -> dict[Expr, Expr]:
    """Bases and exponents whose product is `expr`. Each base but −1 is positive `at` the point."""
    found: dict[Expr, Expr] = {}

    def gather(part: Expr, exponent: Expr) -> None:
        if part.is_Add:
            part = sp.factor_terms(part, clear=True)
        if part.is_Mul:
            for factor in part.args:
                gather(factor, exponent)
        elif part.is_Pow or isinstance(part, sp.exp):
            base, inner = part.as_base_exp()
            gather(base, inner * exponent)
        elif part.is_Rational and part.q != 1 and not exponent.is_Rational:
            found[abs(part)] = found.get(abs(part), 0) + exponent
        elif part != 1:
            base = -part if sign(part, at) < 0 else part
            found[base] = found.get(base, 0) + exponent

    gather(expr, sp.S.One)
    if sign(expr, at) < 0:
        found[sp.S.NegativeOne] = sp.S.One
    return {base: exponent for base, exponent in found.items() if base != 1 and exponent != 0}


def as_product(expr: Expr, at: Point) -> Expr:
    """With like factors gathered. Valid while none of them changes its sign."""
    if not sign(expr, at):
        return expr
    by_exponent: dict[Expr, Expr] = {}
    factors = []
    for base, exponent in powers_of(expr, at).items():
        if base.is_Rational and exponent.free_symbols:  # 2^x·(3/2)^x is 3^x
            constant, varying = sp.expand(exponent).as_independent(
                *exponent.free_symbols, as_Add=True
            )
            scale, varying = (
                varying.as_coeff_Mul() if varying.could_extract_minus_sign() else (1, varying)
            )
            by_exponent[varying] = by_exponent.get(varying, 1) * base**scale
            factors.append(base**constant)
        else:
            factors.append(_inside(base, at) ** _sum(exponent))
    return sp.Mul(*factors, *(base**exponent for exponent, base in by_exponent.items()))


def _sum(expr: Expr) -> Expr:
    if expr.is_Atom or not is_small(expr):
        return expr
    expanded = sp.expand(expr, power_exp=False, log=False)
    return shortest(sp.factor(expanded), expanded, expr, sp.together(expanded), _square(expanded))


def _square(expr: Expr) -> Expr:
    """A quadratic in x, if it is a perfect square, even with surds in it."""
    quadratic = expr.as_poly(X)
    if quadratic is None or quadratic.degree() != 2:
        return expr
    a, b, c = quadratic.all_coeffs()
    return a * (X + sp.together(b / (2 * a))) ** 2 if sp.expand(b * b - 4 * a * c) == 0 else expr


def _inside(base: Expr, at: Point) -> Expr:
    """A factor that is a sum or a function, tidied within."""
    if base.is_Add:
        return shortest(base, sp.expand(base, power_exp=False)) if is_small(base) else base
    if base.is_Function:
        return base.func(*(shortest(arg, _sum(arg)) for arg in base.args))
    return base


def tidy(expr: Expr, at: Point | None = None) -> Expr:
    """The shortest of a few forms, which agree while no factor changes the sign it has `at` there."""
    at = at or {}
    if expr.is_Atom or (expr.has(sp.Float) and not expr.free_symbols):
        return expr if expr.is_Atom else sp.N(expr, 20)
    if expr.has(sp.Float):
        constant, rest = expr.as_independent(*expr.free_symbols, as_Add=False)
        return sp.N(constant, 20) * rest if constant.has(sp.Float) else expr
    forms = [as_product(expr, at), expr]
    if is_small(expr):
        bases = powers_of(expr, at).items() if sign(expr, at) else ()
        factored = sp.Mul(*(_factorised(base) ** exponent for base, exponent in bases))
        forms += [as_product(factored, at)] if bases else []
        if not expr.free_symbols and any(p.base.is_Add for p in expr.atoms(sp.Pow)):
            forms.append(as_product(sp.radsimp(forms[0]), at))
        spread = sp.powsimp(sp.expand(expr, power_exp=False, log=False))
        forms += [spread] * (length(spread) + _WORTH_OF_FACTORS < length(shortest(*forms)))
    return shortest(*forms)


def _factorised(base: Expr) -> Expr:
    if not base.is_Add:
        return base
    return sp.factor(base) if base.free_symbols else sp.expand(base)
