"""The best value of a letter, where c has no formula in it.

Let r(x, a) be largest in x and least in a at one point (x*, a*). Then for every a,
c(a) ≥ r(x*, a) ≥ r(x*, a*) = c(a*). So a* is best, and it solves two equations that are often easy.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

import sympy as sp

from samplers.working.algebra import calculus
from samplers.working.algebra.expressions import Expr, X, log_value, value
from samplers.working.algebra.extremes import Candidate, candidates, slope_on
from samplers.working.algebra.forms import tidy
from samplers.working.algebra.patience import NoClosedForm
from samplers.working.algebra.pieces import Piece
from samplers.working.algebra.roots import formulas, roots, vanishing
from samplers.working.algebra.sheet import Sheet
from samplers.working.notation import derivative, line
from samplers.working.records import Topic


def best_letter(
    sheet: Sheet, ratio: Piece, a: Expr, ends: Sequence[Expr], top: Callable[[Expr], Candidate]
) -> tuple[Expr, Candidate]:
    """With the peak of the ratio. `top` finds that for any value, but perhaps only as a decimal."""
    along_x, along_a = (_log_slope(ratio, symbol) for symbol in (X, a))
    found = _stationary(sheet, ratio, along_x, along_a, a)
    for rule, x in sorted(found, key=lambda point: value(point[1]) < 0):
        best = tidy(rule.xreplace({X: x}))
        if not value(ends[0]) < value(best) < value(ends[1]):
            continue
        section = tidy(ratio.formula.xreplace({X: x}), {a: best})
        across = slope_on(Piece(ends[0], ends[1], section, section, {a: best}), a)
        least = min(option.log for option in candidates([across], a))
        if all(_is_level(log_value(section, {a: best}), log) for log in (least, top(best).log)):
            _write(sheet, a, along_x, along_a, rule, x, best)
            return best, Candidate(x, tidy(section.xreplace({a: best})), {})
    raise NoClosedForm


def _log_slope(ratio: Piece, symbol: Expr) -> Expr:
    terms = calculus.logarithm(ratio.formula, symbol, ratio.at)[1]
    return sp.Add(*(sp.diff(term, symbol) for term in terms))


def _stationary(
    sheet: Sheet, ratio: Piece, along_x: Expr, along_a: Expr, a: Expr
) -> Iterator[tuple[Expr, Expr]]:
    """Where both slopes are zero: the letter as a formula in x, and x."""
    for factor in vanishing(along_a, a):
        for rule in formulas(factor, a) or ():
            slope = sp.together(along_x.xreplace({a: rule}))
            for x in roots(slope, X, ratio.low, ratio.high, {}, sheet.problem.probes).places:
                yield rule, x


def _is_level(first: float, second: float) -> bool:
    return math.isclose(first, second, abs_tol=1e-12)


def _write(
    sheet: Sheet, a: Expr, along_x: Expr, along_a: Expr, rule: Expr, x: Expr, best: Expr
) -> None:
    name, r, at = sheet(a), sheet.r, {X: x, a: best}
    words = f"c has no simple formula in {name}. So look for a point where {r} is largest in "
    words += f"{sheet.x} and least in {name}, and differentiate its logarithm in each."
    shown = line("{}ln {} = {}", derivative(sheet.x), r, sheet(along_x))
    sheet.say(Topic.DERIVATIVE, words, shown)
    shown = line("{}ln {} = {}", derivative(name), r, sheet(along_a))
    shown = line("{} = 0 ⇔ {} = {}", shown, name, sheet(rule))
    sheet.say(Topic.DERIVATIVE, f"Set the derivative in {name} to zero.", shown)
    slope = calculus.factorised(along_x.xreplace({a: rule}), at)
    shown = line("{} = 0,  {}{}", sheet(slope), sheet.x, sheet.equals(x))
    words = f"Put that into the derivative in {sheet.x}, and solve."
    sheet.say(Topic.DERIVATIVE, words, shown, [value(x)])
    words = f"Any other {name} raises {r} at this {sheet.x}, and so raises c. So this one is best."
    sheet.say(Topic.BEST, words, line("{}{}", name, sheet.equals(best)), [value(best)])
