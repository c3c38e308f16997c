"""Discrete targets: by a table if there are few values, and else by successive terms."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

import sympy as sp

from samplers.formula.headings import Gives
from samplers.working.algebra import envelope, inverse, peaks
from samplers.working.algebra.calculus import limit
from samplers.working.algebra.expressions import Expr, Near, U, X, sign, value
from samplers.working.algebra.extremes import Candidate, highest
from samplers.working.algebra.forms import as_product, can_show, length, tidy
from samplers.working.algebra.patience import NoClosedForm, attempt
from samplers.working.algebra.pieces import Cutter, Piece, piecewise
from samplers.working.algebra.roots import middle, roots
from samplers.working.algebra.sheet import Sheet
from samplers.working.conclusions import (
    RATIO_WORDS,
    cumulative_table,
    inversion_algorithm,
    ratio_head,
    table_algorithm,
    test_step,
    total,
)
from samplers.working.notation import Math, joined, line, over, unbroken
from samplers.working.problems import LEVELS, Density
from samplers.working.records import Topic

_MOST_TERMS = 400
_FIRST_ROWS = 5


def weight(density: Density, k: Expr) -> Expr:
    if not density.support[0] <= value(k) <= density.support[1]:
        return sp.S.Zero
    if density.tree is None:
        return sp.Rational(str(density.weights.get(Fraction(k.p, k.q), 0)))
    return Near({X: k})(density.tree).xreplace({X: k})


def term(density: Density, cutter: Cutter) -> Piece:
    """Its one formula, on the whole of its support."""
    if density.tree is None:
        raise NoClosedForm
    low, high = (sp.Integer(end) if math.isfinite(end) else end * sp.oo for end in density.support)
    at = {**cutter.at, X: sp.floor(middle(low, high))}
    formula = Near(at, cutter.letter, keeps_bars=True)(density.tree)
    formula = formula.replace(sp.gamma, lambda z: sp.factorial(z - 1) if z.has(X) else sp.gamma(z))
    return Piece(low, high, tidy(formula, at), formula, at)


def sum_of(density: Density) -> Expr:
    low, high = density.support
    if density.is_normalised:
        return sp.S.One
    if density.tree is None:
        return sp.Rational(str(sum(density.weights.values())))
    if high - low < _MOST_TERMS:
        return tidy(
            sp.Add(*(weight(density, sp.Integer(k)) for k in range(int(low), int(high) + 1)))
        )
    piece, k = term(density, Cutter(())), sp.Dummy("k", integer=True)
    found = attempt(
        lambda: tidy(sp.summation(piece.formula.xreplace({X: k}), (k, piece.low, piece.high)))
    )
    is_shown = found is not None and can_show(found)
    return found if is_shown else sp.exp(sp.Float(density.log_area, 17))


def _values(sheet: Sheet) -> list[Expr]:
    return [sp.Rational(repr(k)) for k in sheet.problem.values]


def derive_envelope(sheet: Sheet) -> None:
    f, g = sheet.problem.f, sheet.problem.g
    assert g is not None
    if sheet.problem.values:
        _by_table(sheet, f, g)
        return
    top, bottom = term(f, Cutter(())), term(g, Cutter(()))
    envelope.state(sheet, [top], [bottom])
    if top.high > bottom.high or top.low < bottom.low:
        gap = (bottom.high + 1, top.high) if top.high > bottom.high else (top.low, bottom.low - 1)
        envelope.missed(sheet, *gap)
        return
    formula = tidy(top.formula / bottom.formula, top.at)
    ratio = replace(top, formula=formula, shown=formula)
    envelope.show_ratio(sheet, [ratio])
    found = _by_successive_terms(sheet, ratio)
    if runaway := next((c for c in found if c.height == sp.oo), None):
        envelope.unbounded(sheet, runaway)
        return
    best = highest(found)
    if len(found) > len(best):
        rows = [
            line("{}{}", peaks.height(sheet, sheet.r, c), sheet.equals(c.height)) for c in found
        ]
        sheet.say(
            Topic.CANDIDATES,
            "Compare the places where it stops rising.",
            joined(",  ", rows),
            (c.x for c in found),
        )
    envelope.touch(sheet, best, opening="So this is c.")
    envelope.conclude(sheet, [ratio], best[0].height, sum_of(f), sum_of(g))


def _by_table(sheet: Sheet, f: Density, g: Density) -> None:
    found, r = [], sheet.r
    for topic, name, density in ((Topic.TARGET, "f", f), (Topic.PROPOSAL, "g", g)):
        if density.as_typed is not None:
            sheet.state(topic, f"The {topic.value} is:", name, density, [term(density, Cutter(()))])
    sheet.say(Topic.RATIO, f"{RATIO_WORDS} There are few values, so try each.", ratio_head(sheet))
    for k in _values(sheet):
        top, bottom = tidy(weight(f, k)), tidy(weight(g, k))
        if bottom == 0:
            envelope.missed(sheet, k, k)
            return
        found.append(Candidate(k, tidy(top / bottom), {}))
        shown = line(
            "{}({}) = {} ÷ {}{}",
            r,
            sheet(k),
            sheet.operand(top),
            sheet.operand(bottom),
            sheet.equals(found[-1].height),
        )
        sheet.say(Topic.CANDIDATES, f"At {sheet.x} = {sheet(k)}:", shown, [value(k)])
    best = highest(found)
    envelope.touch(sheet, best)
    c = best[0].height
    tests = [(tidy(candidate.height / c), candidate.place) for candidate in found]
    test_step(sheet, line("{}({})/c", r, sheet.x))
    rows = [line("{}({})/c = {}", r, sheet(k), sheet(test)) for test, k in tests]
    sheet.say(
        Topic.TEST,
        "These are the chances of passing it.",
        joined(",  ", rows),
        sheet.problem.values,
    )
    sheet.keep("test", piecewise(tests, X, closed=True), X, sheet.problem.values)
    envelope.finish(sheet, c, sum_of(f), sum_of(g), None)


def growth(piece: Piece) -> Expr:
    """The next term over this one."""
    varying = piece.formula.as_independent(X, as_Add=False)[1]
    quotient = (varying.xreplace({X: X + 1}) / varying).rewrite(sp.gamma)
    return tidy(sp.gammasimp(sp.powsimp(as_product(quotient, piece.at))), piece.at)


def next_over_this(sheet: Sheet, name: Math) -> Math:
    return over(line("{}({} + 1)", name, sheet.x), line("{}({})", name, sheet.x))


def successive_terms(sheet: Sheet, ratio: Piece) -> Expr:
    factor = growth(ratio)
    words = (
        f"{sheet.x} is a whole number, so compare each term with the next, "
        f"in place of a derivative."
    )
    sheet.say(
        Topic.DERIVATIVE, words, line(("{} = {}"), next_over_this(sheet, sheet.r), sheet(factor))
    )
    return factor


def _by_successive_terms(sheet: Sheet, ratio: Piece) -> list[Candidate]:
    """The ratio's local peaks, and its limit at an end toward which it rises."""
    if ratio.formula.has(sp.Abs) or ratio.low.is_infinite:
        raise NoClosedForm
    factor, head = successive_terms(sheet, ratio), next_over_this(sheet, sheet.r)
    turns = roots(factor - 1, X, ratio.low - sp.S.Half, ratio.high, {}, sheet.problem.probes).places
    near = {sp.floor(turn) + shift for turn in turns for shift in (0, 1)} | {ratio.low, ratio.high}
    places = sorted(k for k in near if k.is_finite and ratio.low <= k <= ratio.high)

    def change(k: Expr) -> int:
        return sign(factor.xreplace({X: k}) - 1)

    found = [
        Candidate(k, tidy(ratio.formula.xreplace({X: k})), {})
        for k in places
        if (k == ratio.low or change(k - 1) >= 0) and (k == ratio.high or change(k) <= 0)
    ]
    if ratio.high.is_infinite and change(places[-1] + 1) > 0:
        found.append(Candidate(sp.oo, limit(ratio.formula, X, sp.oo, -1, {}), {}, -1, True))
    _turning_step(sheet, head, turns, change(ratio.low), found)
    return found


def _turning_step(
    sheet: Sheet, head: Math, turns: Sequence[Expr], first: int, found: Sequence[Candidate]
) -> None:
    x, r = sheet.x, sheet.r
    if not turns:
        way, relation = {
            1: ("always rises", ">"),
            0: ("is constant", "="),
            -1: ("always falls", "<"),
        }[first]
        words, shown = f"Compare that with 1: {r} {way}.", line(f"{{}} {relation} 1", head)
    elif len(turns) == 1 and first >= 0 and not found[-1].is_limit:
        where = " and ".join(f"{x} = {sheet(c.place)}" for c in found)
        words = (
            f"{r} rises while that is above 1 and falls afterwards, so it is largest at {where}."
        )
        shown = line("{} ≥ 1 ⇔ {} ≤ {}", head, x, sheet.place(turns[0]))
    else:
        words = f"{r} rises where that is above 1, and turns where it passes 1."
        shown = line(
            "{} = 1 ⇔ {}", head, joined(",  ", (line("{}{}", x, sheet.equals(t)) for t in turns))
        )
    sheet.say(Topic.DERIVATIVE, words, shown, (c.x for c in found))


def derive_inversion(sheet: Sheet) -> None:
    f = sheet.problem.f
    piece = None if f.tree is None else term(f, Cutter(()))
    values = _values(sheet)
    if piece and values and any(piece.formula.xreplace({X: k}) != weight(f, k) for k in values):
        piece = None
    if piece:
        sheet.state(Topic.TARGET, "The target is:", "f", f, [piece])
    area = sum_of(f)
    if not f.is_normalised:
        words = (
            "First add up the weights, by which each must be divided."
            if area != 1
            else "First check that the probabilities add up to 1."
        )
        sheet.say(Topic.AREA, words, line("A = {}{}", total(sheet, "f", True), sheet.equals(area)))
    sheet.keep("area", area)
    is_run = not values or len(values) == values[-1] - values[0] + 1
    if piece and is_run and piece.low.is_finite and _closed_form(sheet, piece, area):
        return
    if not values and (
        piece is None or piece.low.is_infinite or sheet.problem.median > piece.low + 20
    ):
        raise NoClosedForm
    rows = values or [piece.low + k for k in range(_FIRST_ROWS)]  # type: ignore[union-attr]
    if piece and not values:
        words = "Each probability comes cheaply from the one before."
        sheet.say(
            Topic.CDF,
            words,
            line("{} = {}", next_over_this(sheet, line("f")), sheet(growth(piece))),
        )
    chances = [tidy(weight(f, k) / area) for k in rows]
    totals = [tidy(running) for running in accumulate(chances)]
    table = zip(rows, chances, totals, strict=True)
    cumulative_table(
        sheet,
        [(value(k), sheet.place(k), sheet.place(p), sheet.equals(t)) for k, p, t in table],
        bool(values),
    )
    if values:
        _table_inverse(sheet, values, totals)
    table_algorithm(sheet)


def _table_inverse(sheet: Sheet, values: Sequence[Expr], totals: Sequence[Expr]) -> None:
    rows = [
        line(
            "{} if {}",
            sheet.place(k),
            unbroken(line("{} < {} ≤ {}", sheet.place(low), sheet.u, sheet.place(high))),
        )
        for k, low, high in zip(values, [sp.S.Zero, *totals], totals, strict=False)
    ]
    sheet.say(Topic.QUANTILE, "Written out, that is:", joined(",  ", rows), sheet.problem.values)
    steps = [(sp.S.Zero, values[0]), *zip(totals, [*values[1:], sp.oo], strict=True)]
    sheet.keep("cdf", piecewise(steps, X), X, sheet.problem.values)
    sheet.keep(
        "quantile", piecewise(list(zip(values, totals, strict=True)), U, closed=True), U, LEVELS
    )


def _closed_form(sheet: Sheet, piece: Piece, area: Expr) -> bool:
    """Write F and its inverse, if the terms are equal or geometric, or their sum telescopes."""
    if (
        piece.formula.has(sp.factorial, sp.binomial)
        or area.has(sp.Float)
        or (sheet.problem.values and piece.formula.has(X))
    ):
        return False
    k, n = sp.Dummy("k", integer=True), sp.Dummy("n", integer=True)
    running = attempt(
        lambda: sp.summation(piece.formula.xreplace({X: k}) / area, (k, piece.low, n)).xreplace(
            {n: X}
        ),
        0.5,
    )
    cdf = running and attempt(
        lambda: min(1 - tidy(1 - running, piece.at), tidy(running, piece.at), key=length)
    )
    if piece.high.is_infinite and not (factor := growth(piece)).has(X):
        cdf = 1 - factor ** (X + 1 - piece.low)
    equations = cdf and attempt(lambda: inverse.solved(cdf, piece))
    if not equations:
        return False
    x, u, root = sheet.x, sheet.u, equations[-1][1]
    if sheet.problem.f.gives is not Gives.AT_MOST or area != 1:
        words = f"The CDF is the sum of the probabilities up to {x}, which has a closed form."
        sheet.say(Topic.CDF, words, line("F({}) = {}", x, sheet(cdf)), span=piece.span)
    words = f"F rises in jumps, so we want the first {x} at which it reaches {u}."
    sheet.say(Topic.QUANTILE, words, line("{} ≥ {} ⇔ {} ≥ {}", sheet(cdf), u, x, sheet(root)))
    quantile = sp.ceiling(root)
    sheet.say(Topic.QUANTILE, "So round up.", line("F⁻¹({}) = {}", u, sheet(quantile)))
    sheet.keep("cdf", cdf, X, sheet.problem.probes)
    sheet.keep("quantile", quantile, U, LEVELS)
    inversion_algorithm(sheet, line("{} = {}", x, sheet(quantile)))
    return True
