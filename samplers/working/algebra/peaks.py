"""The steps of finding where a function is largest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from samplers.formula import textbook
from samplers.working.algebra.expressions import Expr, X, value
from samplers.working.algebra.extremes import Candidate, Slope, candidates, highest, slope_on
from samplers.working.algebra.forms import length, tidy, tree
from samplers.working.algebra.patience import attempt
from samplers.working.algebra.pieces import Piece
from samplers.working.algebra.roots import middle
from samplers.working.algebra.sheet import Sheet
from samplers.working.notation import Math, bracketed, derivative, joined, limit, line
from samplers.working.records import Topic

_MOST_LISTED = 6
_LONGEST_ASIDE = 32


def peak(sheet: Sheet, name: Math, pieces: Sequence[Piece]) -> list[Candidate]:
    """Differentiate, and compare the candidates. Returns those that tie for the top."""
    pieces = _one_period(sheet, name, one_side(sheet, name, pieces))
    slopes = [slope_on(piece, X, sheet.problem.probes) for piece in pieces]
    for slope in slopes:
        begin(sheet, name, slope, len(slopes) > 1)
        solve(sheet, name, slope, X)
    found = candidates(slopes, X)
    if len(slopes) > 1 or slopes[0].piece.formula.has(X):
        compare(sheet, name, found, len(slopes) > 1)
    return highest(found)


def begin(sheet: Sheet, name: Math, slope: Slope, is_one_of_many: bool) -> None:
    """The derivative on one piece, after its formula if that has so far been shown with |…|."""
    piece = slope.piece
    where = f"For {sheet.range(piece.low, piece.high)}"
    if piece.shown.has(sp.Abs):
        shown = line("{}({}) = {}", name, sheet.x, sheet(piece.formula))
        sheet.say(Topic.RATIO, f"{where}, the bars can be taken off.", shown, span=piece.span)
    differentiate(sheet, name, slope, X, where * (is_one_of_many and not piece.shown.has(sp.Abs)))


def one_side(sheet: Sheet, name: Math, pieces: Sequence[Piece]) -> Sequence[Piece]:
    """The right half of an even function with a kink at 0, whose two sides would say the same."""
    if (right := right_half(pieces)) is pieces:
        return pieces
    words = f"{name} is even, so it is enough to look at {sheet.x} ≥ 0."
    shown = line("{}(−{}) = {}({})", name, sheet.x, name, sheet.x)
    sheet.say(Topic.RATIO, words, shown, span=(0.0, right[-1].span[1]))
    return right


def right_half(pieces: Sequence[Piece]) -> Sequence[Piece]:
    """Or all of them, if they are not mirror images of each other."""
    right = [piece for piece in pieces if piece.span[0] >= 0]
    is_even = 2 * len(right) == len(pieces) and all(
        (a.low, a.high) == (-b.high, -b.low)
        and tidy(a.formula / b.formula.xreplace({X: -X}), a.at) == 1
        for a, b in zip(pieces, reversed(right), strict=False)
    )
    return right if is_even else pieces


def _one_period(sheet: Sheet, name: Math, pieces: Sequence[Piece]) -> Sequence[Piece]:
    piece = pieces[0]
    if len(pieces) > 1 or not piece.formula.has(sp.sin, sp.cos):
        return pieces
    period = attempt(lambda: sp.periodicity(piece.formula, X), 0.5)
    if not period or value(piece.high - piece.low - period) <= 0:
        return pieces
    low = next(end for end in (piece.low, piece.high - period, sp.S.Zero) if end.is_finite)
    piece = replace(piece, low=low, high=low + period, at={X: middle(low, low + period)})
    words = f"{name} is periodic, so it is enough to look at {sheet.range(piece.low, piece.high)}."
    shown = line("{}({} + {}) = {}({})", name, sheet.x, sheet(period), name, sheet.x)
    sheet.say(Topic.RATIO, words, shown, span=piece.span)
    return [piece]


def _head(sheet: Sheet, name: Math, slope: Slope, x: Expr) -> Math:
    if slope.log:
        return line("{}ln {}({})", derivative(sheet(x)), name, sheet(x))
    return line("{}′({})", name, sheet(x))


def differentiate(
    sheet: Sheet,
    name: Math,
    slope: Slope,
    x: Expr,
    where: str = "",
    topic: Topic = Topic.DERIVATIVE,
) -> None:
    def sentence(words: str) -> str:
        return f"{where}, {words}" if where else words[0].upper() + words[1:]

    span, forms = slope.piece.span, [slope.factorised]
    if not slope.piece.formula.has(x):
        words = f"{where or 'Everywhere'}, {name} is constant."
        sheet.say(topic, words, line("{} = 0", _head(sheet, name, slope, x)), span=span)
        return
    if slope.log:
        constant, terms = slope.log
        logs = [sp.log(tidy(constant, slope.piece.at), evaluate=False)] * (constant != 1) + terms
        total = textbook.added(
            [t for log in logs for t in textbook.terms_of(tree(log, sheet.problem.decimals))]
        )
        words = sentence(
            "take logarithms. That keeps the turning points, and eases the derivative."
        )
        sheet.say(
            topic, words, line("ln {}({}) = {}", name, sheet(x), sheet.written(total)), span=span
        )
        is_new = slope.by_terms.is_Add and sheet(slope.by_terms) != sheet(slope.factorised)
        if is_new and length(slope.by_terms) < _LONGEST_ASIDE:
            forms.insert(0, slope.by_terms)
    words = (
        f"Differentiate with respect to {sheet(x)}." if slope.log else sentence("differentiate.")
    )
    sheet.say(
        topic, words, joined(" = ", [_head(sheet, name, slope, x), *map(sheet, forms)]), span=span
    )


def solve(sheet: Sheet, name: Math, slope: Slope, x: Expr, topic: Topic = Topic.DERIVATIVE) -> None:
    piece, zeros, head = slope.piece, slope.zeros.places, _head(sheet, name, slope, x)
    if not piece.formula.has(x):
        return
    inside = sheet.range(piece.low, piece.high, sheet(x))
    if not zeros:
        way, sign = ("rises", ">") if slope.direction > 0 else ("falls", "<")
        has = (
            "A numerical search finds no zero of it" if slope.zeros.by_search else "It has no zero"
        )
        words = f"{has} for {inside}, so {name} {way} all the way."
        sheet.say(topic, words, line(f"{{}} {sign} 0", head), span=piece.span)
        return
    words = f"Set it to zero, and solve for {inside}."
    if any(zero.has(sp.Float) for zero in zeros):
        words = (
            "Set it to zero. No closed form was found, so a root given as a decimal is numerical."
        )
    elif slope.zeros.by_search:
        words = (
            f"Set it to zero. This holds exactly, "
            f"and a numerical search finds no other root for {inside}."
        )
    listed = [line("{}{}", sheet(x), sheet.equals(zero)) for zero in zeros[:_MOST_LISTED]]
    listed += [line("…")] * (len(zeros) > _MOST_LISTED)
    places = [value(zero, piece.at) for zero in zeros]
    sheet.say(topic, words, line("{} = 0 ⇔ {}", head, joined(",  ", listed)), places)


def height(
    sheet: Sheet, name: Math, candidate: Candidate, x: Expr = X, sided: bool = False
) -> Math:
    """r(1/4), or its limit."""
    if not (candidate.is_limit or sided):
        return line("{}{}", name, bracketed(sheet.place(candidate.place)))
    side = "" if candidate.place.is_infinite else "+" if candidate.side > 0 else "-"
    return line("{}{}({})", limit(sheet(x), sheet.place(candidate.place), side), name, sheet(x))


def compare(
    sheet: Sheet,
    name: Math,
    found: Sequence[Candidate],
    has_joins: bool,
    x: Expr = X,
    topic: Topic = Topic.CANDIDATES,
) -> None:
    kinds = ["at the ends"]
    kinds += ["where the pieces join"] * has_joins
    kinds += ["where the derivative is zero"] * any(not candidate.side for candidate in found)
    words = (
        f"Compare {name} {' and '.join([', '.join(kinds[:-1]), kinds[-1]]).removeprefix(' and ')}."
    )
    places = [candidate.place for candidate in found]
    if len(found) > _MOST_LISTED:
        words += f" These are the highest {_MOST_LISTED - 2} of the {len(found)}."
        best = sorted(found, key=lambda candidate: -candidate.log)[: _MOST_LISTED - 2]
        found = [candidate for candidate in found if candidate in best]
    rows = [
        line(
            "{}{}",
            height(sheet, name, c, x, sided=places.count(c.place) > 1),
            sheet.equals(c.height),
        )
        for c in found
    ]
    sheet.say(topic, words, joined(",  ", rows), (c.x for c in found))
