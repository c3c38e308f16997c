"""The area under a continuous density, its CDF, and the CDF's inverse."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from samplers.working.algebra import calculus, inverse
from samplers.working.algebra.expressions import Expr, U, X
from samplers.working.algebra.forms import is_small, shortest, tidy
from samplers.working.algebra.kept import pnorm
from samplers.working.algebra.patience import NoClosedForm, attempt
from samplers.working.algebra.pieces import Cutter, Piece, on_each, piecewise
from samplers.working.algebra.sheet import Sheet
from samplers.working.conclusions import (
    head_of,
    inversion_algorithm,
    numerical_cdf,
    numerical_inverse,
)
from samplers.working.notation import (
    Math,
    bracketed,
    evaluated,
    integral,
    joined,
    letter,
    line,
    over,
)
from samplers.working.problems import LEVELS
from samplers.working.records import Topic


@dataclass(frozen=True)
class _Part:
    """F on one piece, where it rises from `before` to `after`."""

    piece: Piece
    cdf: Expr
    before: Expr
    after: Expr


def derive(sheet: Sheet) -> None:
    problem = sheet.problem
    pieces = Cutter(problem.probes).own(problem.f)
    if problem.f.cdf is not None and problem.f.is_normalised:
        _invert(sheet, _given_parts(sheet, on_each(problem.f.cdf, pieces)))
        return
    sheet.state(Topic.TARGET, "The target is:", "f", problem.f, pieces)
    primitives = [calculus.antiderivative(piece) for piece in pieces]
    if None in primitives:
        _area_alone(sheet, pieces)
        return
    rises = [tidy(calculus.rise(*pair)) for pair in zip(primitives, pieces, strict=True)]
    area = tidy(sp.Add(*rises))
    if not problem.f.is_normalised:
        _area_step(sheet, pieces, primitives, rises, area)
    sheet.keep("area", area)
    parts, below = [], sp.S.Zero
    for piece, primitive, rise in zip(pieces, primitives, rises, strict=True):
        before, below = tidy(below / area), below + rise
        varying = (primitive - calculus.end_value(primitive, piece, 1)) / area
        parts.append(_Part(piece, _neat_cdf(before, varying, piece), before, tidy(below / area)))
        _cdf_step(sheet, parts[-1], area)
    _invert(sheet, parts)


def _given_parts(sheet: Sheet, pieces: Sequence[Piece]) -> list[_Part]:
    """A typed CDF leaves nothing to integrate."""
    f = sheet.problem.f
    sheet.as_given(Topic.TARGET, "The target is:", "f", f, pieces)
    if f.gives.is_survival and f.as_typed is not None:
        head = line("F({}) = 1 − {}", sheet.x, head_of(sheet, "f", f.gives))
        sheet.cases(Topic.CDF, "The CDF is the chance of the opposite.", head, pieces)
    sheet.keep("area", sp.S.One)
    return [
        _Part(
            p,
            _neat_cdf(sp.S.Zero, p.formula, p),
            *(tidy(calculus.end_value(p.formula, p, side)) for side in (1, -1)),
        )
        for p in pieces
    ]


def _neat_cdf(before: Expr, varying: Expr, piece: Piece) -> Expr:
    whole = before + varying
    if whole.has(pnorm):
        return shortest(tidy(whole, piece.at), sp.expand(whole)) if before == 0 else whole
    constant, rest = sp.expand_mul(whole, deep=False).as_independent(X, as_Add=True)
    forms = [tidy(constant) + tidy(rest, piece.at), tidy(whole, piece.at)]
    if is_small(whole):
        spread = sp.expand_mul(sp.expand_mul(whole, deep=False), deep=False)
        constant, rest = spread.as_independent(X, as_Add=True)
        forms[1:1] = [1 - tidy(1 - whole, piece.at), tidy(constant) + tidy(rest, piece.at)]
    return shortest(*forms)


def _with_gaps(parts: Sequence[_Part]) -> list[tuple[Expr, Expr]]:
    cases = []
    for part, following in zip(parts, [*parts[1:], parts[-1]], strict=True):
        cases.append((part.cdf, part.piece.high))
        if following is not part and following.piece.low != part.piece.high:
            cases.append((part.after, following.piece.low))
    return cases


def _integral(sheet: Sheet, piece: Piece, x: Expr = X, high: Expr = None) -> Math:
    formula = tidy(piece.formula, piece.at)
    shown = sheet(formula.xreplace({X: x}))
    ends = sheet.place(piece.low), sheet.place(piece.high if high is None else high)
    return integral(bracketed(shown) if formula.is_Add else shown, sheet(x), *ends)


def _area_step(
    sheet: Sheet,
    pieces: Sequence[Piece],
    primitives: Sequence[Expr],
    rises: Sequence[Expr],
    area: Expr,
) -> None:
    words = "First find the area under f, by which it must be divided."
    if area == 1:
        words = "First check the area under f. It is 1, so f is a density as it stands."
    if len(pieces) == 1:
        piece = pieces[0]
        ends = sheet.place(piece.low), sheet.place(piece.high)
        middle = evaluated(sheet(tidy(primitives[0], piece.at)), *ends)
    else:
        middle = joined(" + ", map(sheet, rises))
    integrals = joined(" + ", (_integral(sheet, piece) for piece in pieces))
    shown = line("A = {} = {}{}", integrals, middle, sheet.equals(area))
    sheet.say(Topic.AREA, words, shown, span=(pieces[0].span[0], pieces[-1].span[1]))


def _cdf_step(sheet: Sheet, part: _Part, area: Expr) -> None:
    piece, x = part.piece, sheet.x
    running = _integral(
        sheet, piece, sp.Symbol("s" if sheet.variable == "t" else "t", real=True), X
    )
    if area != 1:
        running = line("{}{}", Math("(1/A)", over(line("1"), letter("A")).latex), running)
    words = (
        f"For {sheet.range(piece.low, piece.high)}, "
        f"the CDF is the share of the area that lies below {x}."
    )
    if part.before != 0:
        running = line("{} + {}", sheet(part.before), running)
        words = (
            f"For {sheet.range(piece.low, piece.high)}, "
            f"add on to the share that the earlier pieces hold."
        )
    if part.cdf.has(pnorm):
        words += " Φ is the standard normal CDF, which has no elementary form."
    sheet.say(
        Topic.CDF, words, line("F({}) = {} = {}", x, running, sheet(part.cdf)), span=piece.span
    )


def _invert(sheet: Sheet, parts: Sequence[_Part]) -> None:
    sheet.keep("cdf", piecewise(_with_gaps(parts), X), X, sheet.problem.probes)
    solutions = [attempt(lambda p=part: inverse.solved(p.cdf, p.piece)) for part in parts]  # type: ignore[misc]
    solved = [equations for equations in solutions if equations]
    if len(solved) < len(parts):
        equation = sheet(parts[0].cdf) if len(parts) == 1 else None
        numerical_inverse(sheet, equation, sheet.problem.median)
        return
    x, u = sheet.x, sheet.u
    for part, equations in zip(parts, solved, strict=True):
        levels = sheet.range(part.before, part.after, u)
        words = f"Set F({x}) = {u}" + (f", for {levels}" if len(parts) > 1 else "")
        between = [line("{} = {}", sheet(left), sheet(right)) for left, right in equations[:-1]]
        first = line("{} = {}", sheet(part.cdf), u)
        shown = joined(" ⇔ ", [first, *[row for row in between if row.text != first.text][:2]])
        sheet.say(
            Topic.QUANTILE,
            f"{words}{', and rearrange' * (shown.text != first.text)}.",
            shown,
            span=part.piece.span,
        )
        words = (
            f"Solve for {x}"
            + f", taking the root with {sheet.range(part.piece.low, part.piece.high)}"
            * _has_branches(equations)
            + "."
        )
        shown = line("{} = F⁻¹({}) = {}", x, u, sheet(equations[-1][1]))
        sheet.say(Topic.QUANTILE, words, shown, span=part.piece.span)
    cases = [(equations[-1][1], part.after) for part, equations in zip(parts, solved, strict=True)]
    sheet.keep("quantile", piecewise(cases, U), U, LEVELS)
    if len(cases) == 1:
        inversion_algorithm(sheet, line("{} = {}", x, sheet(cases[0][0])))
    else:
        inversion_algorithm(
            sheet,
            line("{} = F⁻¹({})", x, u),
            f"2. Return {x}, by the formula for the range that {u} is in.",
        )


def _has_branches(equations: Sequence[inverse.Equation]) -> bool:
    return any(
        left.has(sp.sin, sp.cos) or (left.is_Pow and left.exp.is_even) for left, _ in equations
    )


def _area_alone(sheet: Sheet, pieces: Sequence[Piece]) -> None:
    area = sp.S.One if sheet.problem.f.is_normalised else calculus.area(pieces)
    if area is None:
        raise NoClosedForm
    if not sheet.problem.f.is_normalised:
        integrals = joined(" + ", (_integral(sheet, piece) for piece in pieces))
        words = "First find the area under f, by which it must be divided."
        sheet.say(Topic.AREA, words, line("A = {}{}", integrals, sheet.equals(area)))
    sheet.keep("area", area)
    numerical_cdf(sheet, sheet.place(pieces[0].low), area == 1)
    numerical_inverse(sheet, None, sheet.problem.median)
