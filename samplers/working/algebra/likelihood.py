"""Where a likelihood is largest, and the test that follows."""

from __future__ import annotations

import math
from dataclasses import replace

import sympy as sp

from samplers.working.algebra import peaks
from samplers.working.algebra.expressions import Expr, Point, X, sign
from samplers.working.algebra.forms import powers_of, shortest, tidy
from samplers.working.algebra.patience import NoClosedForm
from samplers.working.algebra.pieces import Cutter, as_shown, piecewise
from samplers.working.algebra.sheet import Sheet
from samplers.working.conclusions import likelihood_test
from samplers.working.notation import hat, line
from samplers.working.records import Topic


def derive(sheet: Sheet) -> None:
    x, name = sheet.x, line("L")
    pieces = [
        replace(p, shown=p.formula) for p in Cutter(sheet.problem.probes).own(sheet.problem.f)
    ]
    words = f"Factors without {x} cancel in the test, so leave them out. On the prior's range:"
    sheet.cases(Topic.LIKELIHOOD, words, line("L({})", x), pieces)
    best = peaks.peak(sheet, name, pieces)[0]
    if best.is_limit or not math.isfinite(best.log):
        raise NoClosedForm
    words = f"The largest of these is at the maximum-likelihood estimate {hat(x)}."
    sheet.say(Topic.TOUCH, words, line("{}{}", hat(x), sheet.equals(best.place)), [best.x])
    sheet.keep("touch", best.place)
    cases = [(_relative(p.shown, best.place, best.height, p.at), p.high) for p in as_shown(pieces)]
    test = piecewise(cases, X)
    sheet.keep("test", test, X, sheet.problem.probes)
    likelihood_test(sheet, sheet(test) if len(cases) == 1 else None, not test.has(sp.Float))


def _relative(formula: Expr, peak: Expr, height: Expr, at: Point) -> Expr:
    """L(θ)/L(θ̂), perhaps with each factor over its own value at θ̂, as in (7θ/19)¹⁹e^(19 − 7θ)."""
    plain, factors = tidy(formula / height, at), []
    for base, exponent in powers_of(formula, at).items():
        if base.has(X) and sign(base, {X: peak}) > 0:
            share = (base / base.xreplace({X: peak})) ** sign(exponent, at)
            factors.append(sp.Pow(share, exponent * sign(exponent, at), evaluate=False))
        elif exponent.has(X):
            factors.append(base ** (exponent - exponent.xreplace({X: peak})))
    scaled = sp.Mul(*factors, evaluate=False)
    is_same = abs(sp.N((scaled / plain).xreplace(at)) - 1) < 1e-10
    return shortest(plain, scaled) if is_same else plain
