"""Solving F(x) = u by undoing one operation at a time, as it is done by hand."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from samplers.working.algebra.expressions import Expr, Point, U, X, exponential, sign, value
from samplers.working.algebra.forms import is_small, shortest, tidy
from samplers.working.algebra.kept import cbrt, held, pnorm, qnorm, tan
from samplers.working.algebra.pieces import Piece
from samplers.working.algebra.roots import roots, substitutions

Equation = tuple[Expr, Expr]


def _tangent(angle: Expr) -> Expr:
    return tan(sp.pi * sp.expand(angle / sp.pi) if angle.has(sp.pi) else angle)


_MOST_MOVES = 14
_UNDO = {sp.exp: sp.log, sp.log: exponential, sp.atan: _tangent, sp.asin: sp.sin, sp.acos: sp.cos}
_UNDO |= {sp.sinh: sp.asinh, sp.asinh: sp.sinh, sp.tanh: sp.atanh, sp.atanh: sp.tanh}
_UNDO |= {sp.acosh: sp.cosh, pnorm: qnorm}
_BRANCHING = {sp.sin: sp.asin, sp.cos: sp.acos, sp.tan: sp.atan, sp.cosh: sp.acosh}


def solved(cdf: Expr, piece: Piece) -> list[Equation] | None:
    """The equations worth writing down, of which the last has x alone on its left.

    Each branch is chosen to pass through the piece's own point, where u is F(x).
    """
    at = {**piece.at, U: sp.N(cdf.xreplace(piece.at), 40)}
    left, right, kept = cdf, U, []
    for _ in range(_MOST_MOVES):
        left, right = _isolated(left, right)
        kept.append((left, _neat(right)))
        if left == X:
            return kept
        move = _undone(*kept[-1], at, piece) if _is_nested(left) else _rearranged(*kept.pop(), at)
        if move is None:
            return None
        left, right = move
    return None


def _is_nested(left: Expr) -> bool:
    """Whether the outermost operation can be undone, because only one of its operands holds x."""
    return not (left.is_Add or left.is_Mul) and sum(arg.has(X) for arg in left.args) == 1


def _isolated(left: Expr, right: Expr) -> Equation:
    """With constant terms and factors taken across."""
    while True:
        shift, rest = left.as_independent(X, as_Add=True)
        scale, rest = (sp.factor_terms(rest) if rest.is_Add else rest).as_independent(
            X, as_Add=False
        )
        if (shift, scale) == (0, 1):
            return left, right
        left, right = rest, (right - shift) / scale


def _neat(expr: Expr) -> Expr:
    if not is_small(expr):
        return expr
    expanded = sp.expand(
        expr, power_base=False, power_exp=False, log=False, multinomial=False, deep=False
    )
    if (
        expr.is_polynomial(U)
        and (line := expr.as_poly(U)).degree() == 1
        and not line.domain.is_Numerical
    ):
        slope, start = (shortest(sp.expand(c), tidy(sp.simplify(c))) for c in line.all_coeffs())
        return start + slope * U
    return shortest(expanded, expr, sp.together(expr), sp.factor_terms(expanded))


def _undone(left: Expr, right: Expr, at: Point, piece: Piece) -> Equation | None:
    if left.is_Pow and left.exp.is_odd and roots(left.base, X, piece.low, piece.high, {}).places:
        odd_root = sp.sign(right) * sp.Abs(right) ** (1 / left.exp)
        return left.base, cbrt(right) if left.exp == 3 else odd_root
    if left.is_Pow and left.base.has(X):
        side = sign(left.base, at)
        if left.exp.is_odd and left.exp != -1 and side < 0:
            right = -right
        return left.base, 1 / right if left.exp == -1 else side * _root(right, 1 / left.exp, at)
    if left.is_Pow:
        return left.exp, sp.log(right) / sp.log(left.base)
    inner = left.args[0]
    if left.func in _UNDO:
        return inner, _UNDO[left.func](right)
    if left.func in _BRANCHING:
        for angle in (_BRANCHING[left.func](right), -_BRANCHING[left.func](right)):
            turns = value((inner - angle) / sp.pi, at)
            if abs(turns - round(turns)) < 1e-12:
                return inner, angle + round(turns) * sp.pi
    return None


def _root(expr: Expr, power: Expr, at: Point) -> Expr:
    """2u^(1/3) and 2/(1 − u)^(1/3), but √(2u): a factor comes out only if it is then rational."""
    scale, rest = sp.factor_terms(expr, clear=True).as_independent(U, as_Add=False)
    if sign(scale) < 0:
        scale, rest = -scale, -rest
    if rest.is_Pow:
        return scale**power * rest.base ** (rest.exp * power)
    apart = shortest(scale**power * rest**power, scale**power * held(rest) ** power)
    if (scale**power).is_Rational:
        return apart
    return shortest(apart, sp.Pow(expr, power), held(expr) ** power)


def _rearranged(left: Expr, right: Expr, at: Point) -> Equation | None:
    """The same equation in a form that is nearer to having x in one place."""
    if left.has(sp.sin) and left.has(sp.cos) and _is_nested(joined := sp.trigsimp(left)):
        return joined, right
    if left.has(sp.log) and _is_nested(joined := sp.logcombine(left, force=True)):
        return joined, right
    for inner, of_t, t in substitutions(left, X):
        for form, level in _rational_moves(sp.cancel(of_t), t, right):
            form = form.xreplace({t: inner})
            if abs(value(form - level, at)) < 1e-12 * (1 + abs(value(form, at))):
                return form, level
    if left.is_Mul and (square := sp.cancel(left**2)).is_rational_function(X):
        for inner, level in _signed_roots(square, right):
            if abs(value(inner - level, at)) < 1e-12:
                return inner, level
    return None


def _signed_roots(square: Expr, right: Expr) -> Iterator[Equation]:
    """x/√(p + qx²) = w, in which x has the sign of w."""
    top, bottom = (part.as_poly(X) for part in sp.fraction(square))
    if top.monoms() == [(2,)] and bottom.monoms() == [(2,), (0,)]:
        q, _, p = (coefficient / top.LC() for coefficient in bottom.all_coeffs())
        yield X, right * sp.sqrt(p) / sp.sqrt(sp.expand(1 - q * right**2))


def _rational_moves(rational: Expr, t: Expr, right: Expr) -> Iterator[Equation]:
    top, bottom = (part.as_poly(t) for part in sp.fraction(rational))
    degree = max(top.degree(), bottom.degree())
    if degree == 1:
        (a, b), (c, d) = (([0, *part.all_coeffs()])[-2:] for part in (top, bottom))
        yield t, sp.factor((d * right - b) / (a - c * right))
    elif bottom.degree() == 0:
        yield from _polynomial_moves(rational.as_poly(t), t, right)
    else:
        yield from _inner_moves(rational, t, right)


def _inner_moves(rational: Expr, t: Expr, right: Expr) -> Iterator[Equation]:
    """x²/(1 + x²) is linear in x², and (x/(1 + x))² a square."""
    if (apart := sp.apart(rational, t)).count(t) == 1:
        yield apart, right
    equation = sp.numer(sp.together(rational - U)).as_poly(t)
    if equation.degree() == 2:
        for root in sp.roots(equation):
            yield t, root.xreplace({U: right})


def _polynomial_moves(polynomial: Expr, t: Expr, right: Expr) -> Iterator[Equation]:
    degree, (lead, second, *_) = polynomial.degree(), polynomial.all_coeffs()
    shift = second / (degree * lead)
    depressed = sp.Poly(sp.expand(polynomial.as_expr().xreplace({t: t - shift})), t)
    constant = depressed.coeff_monomial(1)
    if (depressed - constant).is_monomial:  # completing the square, or a higher power
        yield (t + shift) ** degree, (right - constant) / lead
    elif len(parts := polynomial.decompose()) > 1:
        inner = sp.Poly(t, t)
        for part in reversed(parts[1:]):
            inner = part.compose(inner)
        for form, level in _polynomial_moves(parts[0], t, right):
            yield form.xreplace({t: inner.as_expr()}), level
    elif degree == 3:  # sin 3θ = 3 sin θ − 4 sin³θ, and likewise for sinh
        p, w = depressed.coeff_monomial(t) / lead, (right - constant) / lead
        size = 2 * sp.sqrt(abs(p) / 3)
        triple = sp.expand(4 * w / size**3)
        angle = sp.sinh(sp.asinh(triple) / 3) if p > 0 else sp.sin(sp.asin(-triple) / 3)
        yield t, size * angle - shift
