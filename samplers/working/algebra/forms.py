"""The form of an expression that a person would write, and its tree."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache

import sympy as sp

from samplers.formula import textbook
from samplers.formula.functions import FUNCTIONS
from samplers.formula.textbook import Product, call, literal
from samplers.formula.tree import Node
from samplers.working.algebra.expressions import Expr, Point, X, sign
from samplers.working.algebra.kept import Kept, held
from samplers.working.algebra.patience import NoClosedForm
from samplers.working.typesetting import typeset

_OUR_NAMES = {record.sympy: name for name, record in FUNCTIONS.items() if record.sympy}
_NAMES = {sp.pi: "pi", sp.E: "e", sp.oo: "inf", X: ""}
_MOST_OPERATIONS = 60
_HIGHEST_POWER, _HIGHEST_POWER_OF_E = 12, 60
_LARGEST_NUMBER = 10**30
_WORTH_OF_FACTORS = 3
"""In characters: 6x(1 − x) says more than 6x − 6x², though it is longer."""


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
            return self._sum(expr)
        if isinstance(expr, Kept):
            inner = self(expr.args[0])
            return inner if isinstance(expr, held) else call(type(expr).__name__, inner)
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

    def _sum(self, expr: Expr) -> Node:
        """(1 − x²)/2, where every term has that denominator."""
        denominators = {term.as_coeff_Mul(rational=True)[0].q for term in expr.args}
        if len(denominators) > 1 or denominators == {1} or self.decimals:
            return textbook.added([self(term) for term in _in_order(expr)])
        content, rest = expr.primitive()
        if all(term.could_extract_minus_sign() for term in rest.args):
            content, rest = -content, -rest
        return Product(self._fraction(content), [(self(rest), literal(1))]).node()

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
        coefficient, powers = _under_one_root(coefficient, powers)
        if coefficient < 0 and (place := _best_to_negate(powers)) is not None:
            coefficient, powers[place] = -coefficient, (-powers[place][0], powers[place][1])
        powers.sort(key=lambda power: (bool(power[0].has(X)), sp.count_ops(power[0])))
        nodes = [(self(base), self(exponent)) for base, exponent in powers]
        if coefficient.is_Float:
            rest = Product(Fraction(1), nodes, self.decimals).node()
            top, *under = rest.args if rest.op == "/" else [rest]
            size = self(abs(coefficient))
            top = textbook.multiplied([part for part in (size, top) if part != literal(1)])
            result = Node("/", (top, *under)) if under else top
            return textbook.negated(result) if coefficient < 0 else result
        decimals = self.decimals and 10**4 % coefficient.q == 0
        return Product(
            self._fraction(coefficient), nodes, decimals or (self.decimals and coefficient.q == 1)
        ).node()


def _under_one_root(
    coefficient: Expr, powers: list[tuple[Expr, Expr]]
) -> tuple[Expr, list[tuple[Expr, Expr]]]:
    """(3/2)^(1/3), which SymPy keeps as 2^(2/3)·3^(1/3)/2."""
    roots = [(b, e) for b, e in powers if b.is_Integer and b > 0 and e.is_Rational and e.q > 2]
    if roots and coefficient.is_Rational and (len(roots) > 1 or coefficient.q > 1):
        degree = math.lcm(*(exponent.q for _, exponent in roots))
        inside = sp.Mul(abs(coefficient) ** degree, *(b ** (e * degree) for b, e in roots))
        if degree <= 6 and max(inside.p, inside.q) < 100:
            others = [power for power in powers if power not in roots]
            return sp.sign(coefficient), [(inside, sp.Rational(1, degree)), *others]
    return coefficient, powers


def _best_to_negate(powers: list[tuple[Expr, Expr]]) -> int | None:
    """The factor to take a minus sign: −(4x − 1) is 1 − 4x, and −2/(a − 1) is 2/(1 − a)."""
    ranks = {}
    for place, (base, exponent) in enumerate(powers):
        signs = {term.could_extract_minus_sign() for term in sp.Add.make_args(base)}
        is_backward = base.free_symbols and base.as_coeff_Add()[0] < 0
        if len(signs) == 2 and (
            exponent == 1 or (is_backward and exponent.is_odd and exponent < 0)
        ):
            ranks[place] = bool(is_backward), exponent == 1
    return max(ranks, key=ranks.__getitem__, default=None)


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


def can_show(expr: Expr) -> bool:
    """Whether a formula may hold each of its functions."""
    try:
        return length(expr) > 0
    except NoClosedForm:
        return False


def shortest(*forms: Expr) -> Expr:
    """The first of the shortest."""
    return min(dict.fromkeys(forms), key=length)


def is_small(expr: Expr) -> bool:
    """Whether it can be expanded or factorised in a moment."""
    exponents = [power.exp for power in expr.atoms(sp.Pow) if power.exp.is_Rational]
    is_low = all(abs(e.p) <= _HIGHEST_POWER for e in exponents) and not _has_high_power_of_e(expr)
    return is_low and sp.count_ops(expr) <= _MOST_OPERATIONS and not expr.has(sp.Float)


def _has_high_power_of_e(expr: Expr) -> bool:
    """Inside a sum, SymPy takes e^(800 − x) for a polynomial of degree 800 in e."""
    powers = (power for total in expr.atoms(sp.Add) for power in total.atoms(sp.exp))
    terms = (term for power in powers for term in sp.Add.make_args(power.exp))
    return any(abs(term.as_coeff_Mul(rational=True)[0].p) > _HIGHEST_POWER_OF_E for term in terms)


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
    return (
        a * (X - _whole(sp.expand(-b / (2 * a)))) ** 2
        if sp.expand(b * b - 4 * a * c) == 0
        else expr
    )


def _whole(number: Expr) -> Expr:
    return held(number) if number.is_Add and number.is_number else number


def at_point(expr: Expr, x: Expr, point: Expr, at: Point) -> Expr:
    """Its value there, with large powers of fractions left as powers."""
    powers = powers_of(expr, at).items()
    if is_small(expr) or point.has(sp.Float) or not sign(expr.xreplace({x: sp.N(point, 30)}), at):
        return tidy(expr.xreplace({x: point}), at)
    result = sp.S.One
    for base, exponent in ((b.xreplace({x: point}), e.xreplace({x: point})) for b, e in powers):
        is_large = exponent.is_Rational and abs(exponent.p) > _HIGHEST_POWER
        is_held = is_large and base.is_Rational and base != 1
        result *= (held(base) if is_held else _sum(base)) ** _sum(exponent)
    result = _rounded_if_long(result)
    return tidy(result, at) if result.has(sp.Float) else result


def _inside(base: Expr, at: Point) -> Expr:
    """A factor that is a sum or a function, tidied within."""
    if base.is_Add:
        return shortest(base, sp.expand(base, power_exp=False)) if is_small(base) else base
    if base.is_Function and not isinstance(base, held):
        return base.func(*(shortest(arg, _sum(arg)) for arg in base.args))
    return base


def tidy(expr: Expr, at: Point | None = None) -> Expr:
    """The shortest of a few forms, which agree while each factor keeps its sign `at` there."""
    at = at or {}
    expr = without_nested_surds(_rounded_if_long(expr))
    if expr.is_Atom or (expr.has(sp.Float) and not expr.free_symbols):
        return expr if expr.is_Atom else sp.N(expr, 20)
    if expr.has(sp.Float):
        constant, rest = expr.as_independent(*expr.free_symbols, as_Add=False)
        return sp.N(constant, 20) * rest if constant.has(sp.Float) and not rest.is_Add else expr
    forms = [as_product(expr, at), expr]
    if is_small(expr):
        bases = powers_of(expr, at).items() if sign(expr, at) else ()
        factored = sp.Mul(*(_factorised(base) ** exponent for base, exponent in bases))
        forms += [as_product(factored, at)] if bases else []
        if not expr.free_symbols and any(p.base.is_Add for p in expr.atoms(sp.Pow)):
            forms.append(as_product(sp.radsimp(forms[0]), at))
        forms.append(_with_surds_multiplied(forms[0]))
        spread = sp.powsimp(sp.expand(expr, power_exp=False, log=False))
        forms += [] if spread.is_Add else [as_product(spread, at)]
        forms += [spread] * (length(spread) + _WORTH_OF_FACTORS < length(shortest(*forms)))
    return _rounded_if_long(shortest(*forms))


def _with_surds_multiplied(product: Expr) -> Expr:
    """(√5 − 1)(3 + √5) is 2(1 + √5)."""
    surds, others = sp.sift(sp.Mul.make_args(product), _is_of_surds, binary=True)
    if not any(surd.has(sp.Add) for surd in surds):
        return product
    return sp.Mul(*others, *sp.expand(sp.radsimp(sp.Mul(*surds))).as_content_primitive())


def _is_of_surds(number: Expr) -> bool:
    return bool(number.is_number and number.is_algebraic and is_small(number))


def without_nested_surds(expr: Expr) -> Expr:
    """√(7 + 4√3) is 2 + √3, and 4/(3 − √5) is 3 + √5."""

    def is_surd(part: Expr) -> bool:
        is_root = part.is_Pow and part.exp in (sp.S.Half, -1) and part.base.is_Add
        return is_root and _is_of_surds(part)

    def plain(part: Expr) -> Expr:
        return sp.radsimp(part) if part.exp == -1 else sp.sqrtdenest(part)

    if (other := expr.replace(is_surd, plain)) == expr:
        return expr
    return shortest(other, sp.expand(other, power_exp=False, deep=False), expr)


def _rounded_if_long(expr: Expr) -> Expr:
    """A number such as 300! tells a reader less than its first few digits do."""
    long = [q for q in expr.atoms(sp.Rational) if max(abs(q.p), q.q) > _LARGEST_NUMBER]
    return expr.xreplace({q: sp.Float(q, 30) for q in long})


def _factorised(base: Expr) -> Expr:
    if not base.is_Add:
        return base
    return sp.factor(base) if base.free_symbols else sp.expand(base)
