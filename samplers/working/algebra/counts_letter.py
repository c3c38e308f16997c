"""A free letter for counts. The peak of f/g moves in whole steps, so c has many pieces."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import sympy as sp

from samplers.working.algebra import counts, envelope, letter, peaks
from samplers.working.algebra.expressions import Expr, X, exact_ends, log_value, sign, value
from samplers.working.algebra.extremes import Candidate, candidates, slope_on
from samplers.working.algebra.forms import tidy
from samplers.working.algebra.patience import NoClosedForm
from samplers.working.algebra.pieces import Cutter, Piece
from samplers.working.algebra.roots import formulas, middle, roots
from samplers.working.algebra.sheet import Sheet
from samplers.working.notation import line
from samplers.working.records import Topic

_MOST_PEAKS = 40


def derive(sheet: Sheet) -> None:
    problem = sheet.problem
    assert problem.g is not None and problem.letter is not None
    a, (low, high) = letter.symbol_of(problem.letter), exact_ends(problem.letter.range)
    f = counts.term(problem.f, Cutter(()))
    g = counts.term(problem.g, Cutter((), a, {a: sp.Rational(str(problem.letter.trial))}))
    adds_up = abs(problem.g.log_area) < 1e-9  # at the trial value; the guard tries the best one
    if not adds_up or f.low.is_infinite or f.high > g.high or f.low < g.low:
        raise NoClosedForm
    at = {**g.at, **f.at}
    formula = tidy(f.formula / g.formula, at)
    ratio = Piece(f.low, f.high, formula, formula, at)
    envelope.state(sheet, [f], [g])
    envelope.show_ratio(sheet, [ratio])
    factor = counts.successive_terms(sheet, ratio)
    turns = formulas(sp.numer(sp.together(factor - 1)), X) or []
    if len(turns) != 1:
        raise NoClosedForm
    if f.high.is_infinite:
        low, high = _where_it_falls(sheet, sp.limit(factor, X, sp.oo), a, low, high)
    peak = sp.ceiling(turns[0])
    words = (
        f"{sheet.r} rises while that is above 1, "
        f"so it is largest at the first whole number from {sheet(turns[0])} on."
    )
    shown = line("c({}) = {}({})", sheet(a), sheet.r, sheet(peak))
    sheet.say(Topic.C_OF_LETTER, words, shown, span=(value(low), value(high)))
    pieces = _pieces(sheet, ratio, factor, peak, a, (low, high))
    sheet.keep("c_of_letter", formula.xreplace({X: peak}), a, [value(p.at[a]) for p in pieces[:6]])
    best = _least(sheet, pieces, a)
    letter.choose(sheet, a, best)
    chosen = tidy(formula.xreplace({a: best.place}), f.at)
    member = replace(f, formula=chosen, shown=chosen)
    top = [Candidate(peak.xreplace({a: best.place}), best.height, {})]
    envelope.touch(sheet, top, opening=f"With that {sheet(a)}, this is c.")
    envelope.conclude(sheet, [member], best.height, counts.sum_of(problem.f), sp.S.One)


def _where_it_falls(sheet: Sheet, last: Expr, a: Expr, low: Expr, high: Expr) -> tuple[Expr, Expr]:
    """The values of the letter for which the terms shrink in the end."""
    cuts = [low, *roots(last - 1, a, low, high, {}).places, high]
    falling = [ends for ends in pairwise(cuts) if sign(last - 1, {a: middle(*ends)}) < 0]
    if len(falling) != 1:
        raise NoClosedForm
    if len(cuts) > 2:
        words = (
            f"Far out that tends to {sheet(tidy(last, {a: middle(*falling[0])}))}. "
            f"It must end below 1, or no c works."
        )
        sheet.say(Topic.C_OF_LETTER, words, sheet.range(*falling[0], sheet(a)))
    return falling[0]


def _pieces(
    sheet: Sheet, ratio: Piece, factor: Expr, peak: Expr, a: Expr, ends: Sequence[Expr]
) -> list[Piece]:
    """c on each stretch of the letter that has one peak, for peaks among the likely values."""
    last = min(ratio.high, math.ceil(max(sheet.problem.probes)), ratio.low + _MOST_PEAKS)
    ties = (factor.xreplace({X: k}) - 1 for k in range(int(ratio.low), int(last) + 1))
    cuts = sorted(
        {root for tie in ties for root in roots(tie, a, ends[0], ends[1], {}).places}, key=value
    )
    pieces = []
    for low, high in pairwise([ends[0], *cuts, ends[1]]):
        at = {a: middle(low, high)}
        if ratio.low <= (k := peak.xreplace(at)) <= last:
            cost = tidy(ratio.formula.xreplace({X: k}), at)
            pieces.append(Piece(low, high, cost, k, at))
    return pieces


def _least(sheet: Sheet, pieces: Sequence[Piece], a: Expr) -> Candidate:
    """Work on the piece that looks lowest and on its neighbours. The guard checks the choice."""
    lowest = min(range(len(pieces)), key=lambda i: log_value(pieces[i].formula, pieces[i].at))
    slopes, c = [slope_on(piece, a) for piece in pieces[max(lowest - 1, 0) : lowest + 2]], line("c")
    opening = "Evaluated on each stretch with one peak, c is lowest among these. "
    for slope in slopes:
        piece = slope.piece
        words = (
            f"{opening * (slope is slopes[0])}For "
            f"{sheet.range(piece.low, piece.high, sheet(a))}, "
            f"the peak is at {sheet.x} = {piece.shown}."
        )
        shown = line("c({}) = {}", sheet(a), sheet(piece.formula))
        sheet.say(Topic.C_OF_LETTER, words, shown, span=piece.span)
        peaks.differentiate(sheet, c, slope, a, topic=Topic.BEST)
        peaks.solve(sheet, c, slope, a, Topic.BEST)
    options = candidates(slopes, a)
    peaks.compare(sheet, c, options, len(slopes) > 1, a, Topic.BEST)
    return min(options, key=lambda option: option.log)
