"""Limits, derivatives and areas, each in the form that a solution would give."""

from __future__ import annotations

import math
from collections.abc import Sequence

import sympy as sp

from samplers.working.algebra.expressions import Expr, Point, X, log_value, sign, value
from samplers.working.algebra.forms import (
    as_product,
    is_small,
    length,
    powers_of,
    shortest,
    tidy,
    with_phi,
    without_phi,
)
from samplers.working.algebra.patience import NoClosedForm, attempt
from samplers.working.algebra.pieces import Piece


def plain_value(expr: Expr, x: Expr, point: Expr, at: Point) -> Expr | None:
    """The value at a point, or None if only a limit will do."""
    if not point.is_finite and point.is_number:
        return None if expr.has(x) else expr
    result = expr.xreplace({x: point})
    return None if result.has(sp.zoo, sp.oo, -sp.oo) or math.isnan(value(result, at)) else result


def limit(expr: Expr, x: Expr, point: Expr, side: int, at: Point) -> Expr:
    """From above if `side` is 1. With a free letter, for its values near the one in `at`."""
    if (plain := plain_value(expr, x, point, at)) is not None:
        return plain
    others = {symbol: number for symbol, number in at.items() if symbol != x}
    found = _limit(expr.xreplace(others), x, point.xreplace(others), side)
    if found in (0, sp.oo, -sp.oo) or not expr.free_symbols - {x}:
        return found
    return _limit(expr, x, point, side)


def _limit(expr: Expr, x: Expr, point: Expr, side: int) -> Expr:
    t = sp.Dummy("t", positive=True)
    toward = -side * t if point.is_infinite else point + side / t
    found = attempt(lambda: sp.limit(expr.xreplace({x: toward}), t, sp.oo), 1.5)
    if found is None or found.has(sp.Limit, sp.AccumBounds, sp.nan, sp.zoo, sp.I):
        raise NoClosedForm
    return found


def wants_logs(expr: Expr, x: Expr, at: Point) -> bool:
    """Whether its logarithm is the easier thing to differentiate."""
    varying = [(b, e) for b, e in powers_of(expr, at).items() if b.has(x) or e.has(x)]
    if any(exponent.has(x) for base, exponent in varying):
        return True
    return len(varying) > 1 and not all(e.is_Integer and abs(e) < 12 for _, e in varying)


def logarithm(expr: Expr, x: Expr, at: Point) -> tuple[Expr, list[Expr]]:
    """Its constant factor, and the terms of the logarithm of the rest."""
    constant, terms = sp.S.One, []
    for base, exponent in powers_of(expr, at).items():
        if base.has(x) or exponent.has(x):
            terms.append(exponent * sp.log(base))
        else:
            constant *= base**exponent
    return constant, terms


def factorised(slope: Expr, at: Point) -> Expr:
    """A derivative as a product, from which its zeros can be read."""
    if not is_small(slope):
        return sp.factor_terms(sp.together(slope))
    product = as_product(sp.factor(sp.together(slope)), at)
    plain = shortest(slope, sp.expand(slope)) if slope.is_polynomial() else product
    return plain if length(plain) + 2 < length(product) else product


def antiderivative(piece: Piece) -> Expr | None:
    """In functions that we can show, and real on the piece."""
    formula, at = piece.formula, piece.at
    found = _by_substitution(formula, at)
    if found is None and not any(power.has(sp.sin, sp.cos) for power in formula.atoms(sp.exp)):
        found = attempt(lambda: _integrated(formula, piece))
    if found is None or attempt(lambda: length(found)) is None:
        return None
    found = found.replace(sp.log, lambda inner: sp.log(inner * (sign(inner, at) or 1)))
    return None if math.isnan(value(found, at)) else found


def _by_substitution(formula: Expr, at: Point) -> Expr | None:
    """∫ h′hⁿ and ∫ h′eʰ, whose answers SymPy would multiply out."""
    for base, exponent in powers_of(formula, at).items():
        if base.has(X) == exponent.has(X):
            continue
        guess = base**exponent if exponent.has(X) else base ** (exponent + 1)
        guess = sp.log(base) if exponent == -1 else guess
        ratio = as_product(formula / sp.diff(guess, X), at)
        if ratio.has(X) and ratio.is_rational_function(X) and is_small(ratio):
            ratio = sp.cancel(ratio)
        if not ratio.has(X):
            return ratio * guess
    return None


def _integrated(formula: Expr, piece: Piece) -> Expr:
    t = sp.Dummy("t", positive=True) if piece.span[0] >= 0 else X
    return with_phi(sp.integrate(formula.xreplace({X: t}), t).xreplace({t: X}))


def area(pieces: Sequence[Piece]) -> Expr | None:
    total = sp.S.Zero
    for piece in pieces:
        if (part := _definite(piece)) is None:
            return None
        total += part
    return None if math.isnan(log_value(total, pieces[0].at)) else tidy(total, pieces[0].at)


def rise(primitive: Expr, piece: Piece) -> Expr:
    """An antiderivative at the piece's upper end, less its value at the lower."""
    return end_value(primitive, piece, -1) - end_value(primitive, piece, 1)


def end_value(primitive: Expr, piece: Piece, side: int) -> Expr:
    end = piece.low if side > 0 else piece.high
    return with_phi(limit(without_phi(primitive), X, end, side, piece.at))


def _definite(piece: Piece) -> Expr | None:
    if (primitive := antiderivative(piece)) is not None:
        try:
            return rise(primitive, piece)
        except NoClosedForm:
            return None
    limits = X, piece.low, piece.high
    found = attempt(
        lambda: sp.gammasimp(with_phi(sp.integrate(piece.formula, limits, meijerg=True))), 0.7
    )
    return found if found is not None and attempt(lambda: length(found)) else None
