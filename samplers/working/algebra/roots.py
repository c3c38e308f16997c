"""Where an expression is zero: exactly where that can be done, and else as a decimal."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import mpmath
import numpy as np
import sympy as sp

from samplers.working.algebra.expressions import Expr, Point, value
from samplers.working.algebra.forms import length, shortest, without_nested_surds
from samplers.working.algebra.patience import NoClosedForm, attempt

_LONGEST_ROOT = 40
_MOST_ROOTS = 60


@dataclass(frozen=True)
class Roots:
    places: list[Expr]
    """Rising, and strictly inside the interval."""
    by_search: bool
    """Whether it is only a numerical search that says there are no others."""


def middle(low: Expr, high: Expr, at: Point | None = None) -> Expr:
    """A rational inside an interval, where no textbook formula is likely to be special."""
    a, b = value(low, at), value(high, at)
    if math.isinf(a) or math.isinf(b):
        end = next((end for end in (a, b) if math.isfinite(end)), 0.0)
        reach = 2.7 * (1 + abs(end))
        a, b = (end, end + reach) if math.isinf(b) else (end - reach, end)
    share = Fraction(a) + (Fraction(b) - Fraction(a)) * Fraction(419, 1009)
    simple = share.limit_denominator(int(1e5 / min(b - a, 1)))
    return sp.Rational(simple.numerator, simple.denominator)


def vanishing(expr: Expr, x: Expr) -> list[Expr]:
    """The factors of the numerator that hold x and can be zero."""
    if expr.is_Add:
        expr = sp.numer(sp.together(expr))
        expr = sp.factor_terms(expr) if expr.has(sp.Float) else sp.factor(expr)
    if expr.is_Mul:
        return [part for factor in expr.args for part in vanishing(factor, x)]
    if expr.is_Pow:
        return vanishing(expr.base, x) if expr.base.has(x) and not expr.exp.is_negative else []
    if isinstance(expr, sp.Abs):
        return vanishing(expr.args[0], x)
    return [expr] if expr.has(x) and not expr.is_positive and not isinstance(expr, sp.exp) else []


def roots(
    expr: Expr, x: Expr, low: Expr, high: Expr, at: Point, probes: Sequence[float] = ()
) -> Roots:
    """`at` gives the value of any other symbol, for ordering the roots, which stay symbolic."""
    ends, found, by_search = (value(low, at), value(high, at)), {}, False
    for factor in vanishing(expr, x):
        solved = formulas(factor, x)
        if solved is None:
            if factor.free_symbols - {x}:
                raise NoClosedForm
            solved = [_recognised(factor, x, root) for root in _search(factor, x, ends, probes)]
            by_search |= not factor.is_polynomial(x) and not _is_wave(factor, x)
        for root in solved:
            place = value(root, at)
            slack = 1e-13 * abs(place)
            is_inside = ends[0] + slack < place < ends[1] - slack
            if is_inside and abs(value(factor.xreplace({x: root}), at)) < 1e-6 * _size(
                factor, x, root, at
            ):
                found[float(f"{place:.13g}")] = root
    return Roots([found[place] for place in sorted(found)], by_search)


def _size(factor: Expr, x: Expr, root: Expr, at: Point) -> float:
    return 1e-9 + sum(abs(value(term.xreplace({x: root}), at)) for term in sp.Add.make_args(factor))


def _is_wave(factor: Expr, x: Expr) -> bool:
    return isinstance(factor, sp.sin | sp.cos) and bool(factor.args[0].is_polynomial(x))


def formulas(factor: Expr, x: Expr) -> list[Expr] | None:
    """Every root, real or not, if it is a quadratic in one power, exponential or log of x."""
    for inner, of_t, t in substitutions(factor, x):
        polynomial = sp.numer(sp.together(of_t)).as_poly(t)
        if polynomial is None or isinstance(inner, sp.sin | sp.cos | sp.tan):
            continue
        step = math.gcd(*(power for (power,) in polynomial.monoms()))
        if not step or polynomial.degree() > 2 * step:
            continue
        coefficients = polynomial.all_coeffs()[::step]
        levels = [root ** sp.Rational(1, step) for root in _quadratic(*coefficients)]
        levels += [-level for level in levels] * (step % 2 == 0)
        found: list[Expr] = [_undone(inner, level, x) for level in levels]
        if None not in found:
            return [_neat(root) for root in found if not _is_unreal(root)]
    return _by_squaring(factor, x)


def _is_unreal(root: Expr) -> bool:
    return root.has(sp.I, sp.zoo, sp.nan) or (root.is_number and math.isnan(value(root)))


def _by_squaring(factor: Expr, x: Expr) -> list[Expr] | None:
    """Squaring brings in false roots, which `roots` leaves out."""
    surds = [p for p in factor.atoms(sp.Pow) if p.has(x) and not p.exp.is_Integer]
    if len(surds) != 1 or surds[0].exp != sp.S.Half or factor.free_symbols != {x}:
        return None
    squared = sp.expand(factor * factor.xreplace({surds[0]: -surds[0]}))
    if not squared.is_polynomial(x):
        return None
    solved = [formulas(part, x) for part in vanishing(squared, x)]
    return None if None in solved else [root for part in solved for root in part or ()]


def _quadratic(*coefficients: Expr) -> list[Expr]:
    if len(coefficients) == 2:
        return [-coefficients[1] / coefficients[0]]
    a, b, c = coefficients
    root = sp.sqrt(sp.factor(b * b - 4 * a * c))
    return [(-b - root) / (2 * a), (-b + root) / (2 * a)]


def _neat(root: Expr) -> Expr:
    root = without_nested_surds(root)
    return shortest(sp.factor(root), sp.expand(root), sp.together(root))


def _undone(inner: Expr, level: Expr, x: Expr) -> Expr | None:
    """x, given that `inner` is `level`."""
    if inner == x:
        return level
    if isinstance(inner, sp.log) and inner.args[0] == x:
        return sp.exp(level)
    base, exponent = inner.as_base_exp()
    if base == x:
        return level ** (1 / exponent)
    slope = sp.diff(exponent, x)
    return None if base.has(x) or slope.has(x) else sp.log(level) / (slope * sp.log(base))


def substitutions(expr: Expr, x: Expr) -> Iterator[tuple[Expr, Expr, Expr]]:
    """Each part t of `expr` in which it is rational: that part, the expression in t, and t."""
    t = sp.Dummy("t")
    if expr.is_rational_function(x):
        yield x, expr.xreplace({x: t}), t
        return
    spread = sp.expand_power_exp(expr.replace(sp.exp, lambda power: sp.exp(sp.expand(power))))
    parts = [
        p
        for p in spread.atoms(sp.Pow, sp.Function)
        if p.has(x) and not (p.is_Pow and p.exp.is_Integer)
    ]
    for part in sorted(parts, key=sp.default_sort_key):
        base, exponent = part.as_base_exp()
        kin = [
            p for p in [*parts, *[x] * spread.has(x) * (base == x)] if p.as_base_exp()[0] == base
        ]
        ratios = {p: sp.cancel(p.as_base_exp()[1] / exponent) for p in kin}
        if x in ratios and not ratios[x].is_Rational:
            del ratios[x]
        if all(ratio.is_Rational for ratio in ratios.values()):
            unit = sp.gcd_list(list(ratios.values())) if len(ratios) > 1 else sp.S.One
            of_t = spread.xreplace({p: t ** (ratio / unit) for p, ratio in ratios.items()})
            if not of_t.has(x) and of_t.is_rational_function(t):
                yield base ** (exponent * unit), of_t, t


def _search(
    factor: Expr, x: Expr, ends: tuple[float, float], probes: Sequence[float]
) -> list[Expr]:
    polynomial = factor.as_poly(x)
    if polynomial is not None and polynomial.domain in (sp.ZZ, sp.QQ):
        return [sp.N(root, 25) for root in polynomial.real_roots(radicals=False)]
    function = sp.lambdify(x, factor, "mpmath")
    found = []
    with mpmath.workdps(30):
        grid = [mpmath.mpf(point) for point in _grid(ends, probes)]
        heights = [mpmath.re(function(point)) for point in grid]
        for (a, left), (b, right) in pairwise(zip(grid, heights, strict=True)):
            if left * right < 0 or not right:
                root = (
                    mpmath.findroot(function, (a, b), solver="anderson", verify=False)
                    if right
                    else b
                )
                found.append(sp.Float(mpmath.re(root), 25))
            if len(found) > _MOST_ROOTS:
                raise NoClosedForm
    return found


def _grid(ends: tuple[float, float], probes: Sequence[float]) -> list[float]:
    low, high = ends
    if math.isfinite(high - low):
        shares = np.concatenate([np.linspace(0, 1, 401), np.geomspace(1e-6, 2e-3, 12)])
        points = np.concatenate([low + (high - low) * shares, high - (high - low) * shares[-12:]])
    else:
        first, last = (min(probes), max(probes)) if probes else (-10.0, 10.0)
        outward = (last - first) * np.geomspace(1e-6, 0.5, 40)
        near = [end + side * outward for end in (low, high, first, last) for side in (-1, 1)]
        points = np.concatenate([np.linspace(first, last, 401), *near])
    return [float(point) for point in np.unique(points) if low < point < high]


def _recognised(factor: Expr, x: Expr, root: Expr) -> Expr:
    """A short exact form of a decimal root, if putting one in gives exactly zero."""
    for guess in _guesses(root):
        is_near = guess is not None and abs(value(guess - root)) < 1e-15 * (1 + abs(value(root)))
        if is_near and length(guess) < _LONGEST_ROOT and _is_zero(factor.xreplace({x: guess})):
            return guess
    return root


def _guesses(root: Expr) -> Iterator[Expr | None]:
    def fraction(number: Expr, most: int) -> Expr:
        return sp.Rational(str(Fraction(value(number)).limit_denominator(most)))

    yield fraction(root, 1000)
    yield fraction(root / sp.pi, 100) * sp.pi
    for forward, back in ((sp.tan, sp.atan), (sp.cos, sp.acos), (sp.sin, sp.asin)):
        level = sp.N(forward(root), 25)
        angle = back(sp.sign(level) * sp.sqrt(fraction(level**2, 100)))
        for turned in (angle, -angle):
            yield turned + sp.pi * round(value((root - turned) / sp.pi))


def _is_zero(expr: Expr) -> bool:
    return expr == 0 or attempt(lambda: sp.simplify(expr), 0.3) == 0
