"""Limits, derivatives and areas, each in the form that a solution would give."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import sympy as sp

from samplers.working.algebra.expressions import Expr, Point, X, log_value, sign, value
from samplers.working.algebra.forms import (
    as_product,
    can_show,
    is_small,
    powers_of,
    shortest,
    tidy,
)
from samplers.working.algebra.kept import in_plain_terms, pnorm, with_phi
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
    is_linear = (
        slope.is_polynomial() and slope.as_poly().total_degree() == 1
        if slope.free_symbols
        else True
    )
    return shortest(product, sp.expand(slope)) if is_linear else product


def antiderivative(piece: Piece) -> Expr | None:
    """In functions that we can show, and real on the piece."""
    formula, at = piece.formula, piece.at
    found = next(_by_inspection(piece), None)
    if found is None and not _is_hopeless(formula):
        found = attempt(lambda: _integrated(formula, piece))
    if found is None or not can_show(found):
        return None
    found = found.replace(sp.log, lambda inner: sp.log(inner * (sign(inner, at) or 1)))
    return None if math.isnan(value(found, at)) else found


def _is_hopeless(formula: Expr) -> bool:
    """SymPy would search for a second, and find nothing that is worth showing."""
    has_wave = any(power.has(sp.sin, sp.cos) for power in formula.atoms(sp.exp))
    return has_wave or any(p.exp.is_Rational and abs(p.exp) > 40 for p in formula.atoms(sp.Pow))


def _by_inspection(piece: Piece) -> Iterator[Expr]:
    """Standard integrals, which SymPy would multiply out or miss."""
    for guess in _standard_forms(piece):
        ratio = as_product(piece.formula / sp.together(sp.diff(guess, X)), piece.at)
        if ratio.has(X) and ratio.is_rational_function(X) and is_small(ratio):
            ratio = sp.cancel(ratio)
        if not ratio.has(X):
            yield ratio * guess


def _standard_forms(piece: Piece) -> Iterator[Expr]:
    for base, exponent in powers_of(piece.formula, piece.at).items():
        if base.has(X) and not exponent.has(X):
            yield sp.log(base) if exponent == -1 else base ** (exponent + 1)
            if exponent == sp.Rational(-3, 2):
                yield X / sp.sqrt(base)
            if exponent == -sp.S.Half and (width := piece.high - piece.low).is_finite:
                yield sp.asin(sp.sqrt((X - piece.low) / width))
        elif exponent.has(X) and not base.has(X):
            yield base**exponent
            square = powers_of(sp.factor(-2 * exponent), piece.at).items()
            if base == sp.E and all(e == 2 for b, e in square if b.has(X)):
                z = sp.Mul(*(b ** (e / 2) for b, e in square))
                yield from [pnorm(z * sign(sp.diff(z, X), piece.at))] * (not z.has(sp.I))


def _integrated(formula: Expr, piece: Piece) -> Expr:
    if formula.is_polynomial(X):
        return formula.as_poly(X).integrate().as_expr()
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
    return with_phi(limit(in_plain_terms(primitive), X, end, side, piece.at))


def _definite(piece: Piece) -> Expr | None:
    if (primitive := antiderivative(piece)) is not None:
        try:
            return rise(primitive, piece)
        except NoClosedForm:
            return None
    if _is_hopeless(piece.formula):
        return None
    limits = X, piece.low, piece.high
    found = attempt(
        lambda: sp.gammasimp(with_phi(sp.integrate(piece.formula, limits, meijerg=True))), 0.7
    )
    return found if found is not None and can_show(found) else None
