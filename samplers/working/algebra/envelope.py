"""The smallest c for a continuous target, or why there is none."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from samplers.working.algebra import calculus, peaks
from samplers.working.algebra.expressions import Expr, X, value
from samplers.working.algebra.extremes import Candidate, end_of
from samplers.working.algebra.forms import tidy
from samplers.working.algebra.kept import held
from samplers.working.algebra.patience import NoClosedForm
from samplers.working.algebra.pieces import Cutter, Piece, as_shown, piecewise
from samplers.working.algebra.sheet import Sheet
from samplers.working.conclusions import (
    GROWS,
    RATIO_WORDS,
    area_step,
    gap_step,
    ratio_head,
    test_step,
    touch_step,
)
from samplers.working.notation import Math, line
from samplers.working.problems import Density
from samplers.working.records import Topic


def derive(sheet: Sheet) -> None:
    problem, cutter = sheet.problem, Cutter(sheet.problem.probes)
    assert problem.g is not None
    f, g = cutter.own(problem.f), cutter.own(problem.g)
    state(sheet, f, g)
    ratio = ratio_of(f, problem.g, cutter)
    if gap := next((piece for piece in ratio if piece.formula == sp.oo), None):
        missed(sheet, gap.low, gap.high)
        return
    show_ratio(sheet, ratio)
    if runaway := unbounded_end(ratio):
        unbounded(sheet, runaway)
        return
    top = peaks.peak(sheet, sheet.r, ratio)
    touch(sheet, top, is_flat=not any(piece.formula.has(X) for piece in ratio))
    conclude(sheet, ratio, top[0].height, area_of(problem.f, f), area_of(problem.g, g))


def state(sheet: Sheet, f: Sequence[Piece], g: Sequence[Piece]) -> None:
    assert sheet.problem.g is not None
    sheet.state(Topic.TARGET, "The target is:", "f", sheet.problem.f, f)
    sheet.state(Topic.PROPOSAL, "The proposal is:", "g", sheet.problem.g, g)


def ratio_of(f: Sequence[Piece], g: Density, cutter: Cutter) -> list[Piece]:
    """f/g wherever f is not zero. It is ∞ on a piece where g is."""
    if g.tree is None:
        raise NoClosedForm
    pieces: list[Piece] = []
    for over_line in f:
        for under in cutter.between(g.tree, over_line.low, over_line.high):
            low, high = under.span
            if under.formula == 0 or (
                not cutter.letter and (high <= g.support[0] or low >= g.support[1])
            ):
                pieces.append(replace(under, formula=sp.oo, shown=sp.oo))
                continue
            formula = tidy(over_line.formula / under.formula, under.at)
            pieces.append(replace(under, formula=formula, shown=over_line.shown / under.shown))
    return pieces


def show_ratio(sheet: Sheet, ratio: Sequence[Piece]) -> None:
    sheet.cases(Topic.RATIO, RATIO_WORDS, ratio_head(sheet), ratio, ranged=False)


def unbounded_end(ratio: Sequence[Piece]) -> Candidate | None:
    ends = (end_of(piece, X, side) for piece in reversed(ratio) for side in (-1, 1))
    try:
        return next((end for end in ends if end.height == sp.oo), None)
    except NoClosedForm:  # a periodic ratio has no limit
        return None


def missed(sheet: Sheet, low: Expr, high: Expr) -> None:
    gap_step(sheet, sheet.range(low, high), (value(low), value(high)))


def unbounded(sheet: Sheet, end: Candidate) -> None:
    words = GROWS.format(x=sheet.x, place=sheet.place(end.place))
    sheet.say(Topic.FAILURE, words, line("{} = ∞", peaks.height(sheet, sheet.r, end)), [end.x])
    sheet.keep("c", sp.oo)
    sheet.keep("touch", end.place)


def touch(
    sheet: Sheet,
    top: Sequence[Candidate],
    is_flat: bool = False,
    opening: str = "The largest of these is c.",
) -> None:
    best, x = top[0], sheet.x
    places = [c for c in top if c.is_limit == best.is_limit]
    listed = " and ".join(
        dict.fromkeys(
            f"{x} "
            f"{'→' if c.is_limit else '≈' if c.place.has(sp.Float) else '='} {sheet.place(c.place)}"
            for c in places
        )
    )
    words = f"{opening} The envelope c·g touches f at {listed}."
    if best.is_limit:
        words = f"{opening} It is approached as {listed}, so no smaller c will do."
    head = line("c = {}", peaks.height(sheet, sheet.r, best))
    if is_flat:
        words, head = "So c is the largest value that the ratio takes.", line("c")
    touch_step(sheet, words, head, sheet.amount(best.height), (c.x for c in top))
    sheet.keep("c", best.height)
    sheet.keep(
        "touch",
        next((c.place for c in top if c.place.is_finite), sp.S.Zero) if is_flat else best.place,
    )


def area_of(density: Density, pieces: Sequence[Piece]) -> Expr:
    found = sp.S.One if density.is_normalised else calculus.area(pieces)
    return sp.exp(sp.Float(density.log_area, 17)) if found is None else found


def conclude(sheet: Sheet, ratio: Sequence[Piece], c: Expr, area_f: Expr, area_g: Expr) -> None:
    """The test, the acceptance rate and the algorithm."""
    tests = [replace(piece, shown=_over(piece, c)) for piece in as_shown(ratio)]
    for piece in tests:
        where = sheet.range(piece.low, piece.high) if len(tests) > 1 else None
        test_step(
            sheet, sheet(piece.shown), where, piece is tests[0], piece.span, not c.has(sp.Float)
        )
    test = piecewise([(piece.shown, piece.high) for piece in tests], X)
    sheet.keep("test", test, X, sheet.problem.probes)
    finish(sheet, c, area_f, area_g, sheet(test) if len(tests) == 1 else None)


def _over(piece: Piece, c: Expr) -> Expr:
    ratio = tidy(piece.shown, piece.at)
    return ratio / held(c) if c.is_Float and ratio.is_Add else tidy(ratio / c, piece.at)


def finish(sheet: Sheet, c: Expr, area_f: Expr, area_g: Expr, test: Math | None) -> None:
    areas = sheet.amount(area_f), sheet.amount(area_g)
    area_step(sheet, *areas, sheet.problem.discrete)
    if not math.isfinite(areas[0].log - areas[1].log):
        raise NoClosedForm
    rate, tries = tidy(area_f / (c * area_g)), tidy(c * area_g / area_f)
    sheet.acceptance(sheet.amount(rate), sheet.amount(tries), *areas)
    sheet.algorithm(test or line("{}({})/c", sheet.r, sheet.x))
    for name, result in (("area", area_f), ("acceptance", rate), ("tries", tries)):
        sheet.keep(name, result)
