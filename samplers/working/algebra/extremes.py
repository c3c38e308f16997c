"""Every place at which a function in pieces could be at its largest or smallest."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from samplers.working.algebra import calculus
from samplers.working.algebra.expressions import Expr, Point, log_value, sign, value
from samplers.working.algebra.forms import at_point, tidy
from samplers.working.algebra.patience import NoClosedForm
from samplers.working.algebra.pieces import Piece
from samplers.working.algebra.roots import Roots, roots


@dataclass(frozen=True)
class Candidate:
    place: Expr
    height: Expr
    at: Point
    side: int = 0
    """For an end of a piece, 1 if the piece lies above it and −1 if below."""
    is_limit: bool = False

    @property
    def x(self) -> float:
        return value(self.place, self.at)

    @property
    def log(self) -> float:
        return log_value(self.height, self.at)


@dataclass(frozen=True)
class Slope:
    """The derivative on one piece: of the function, or if `log` is given, of that logarithm."""

    piece: Piece
    log: tuple[Expr, list[Expr]] | None
    by_terms: Expr
    factorised: Expr
    zeros: Roots

    @property
    def direction(self) -> int:
        return sign(self.factorised, self.piece.at)


def slope_on(piece: Piece, x: Expr, probes: Sequence[float] = ()) -> Slope:
    formula, at = piece.formula, piece.at
    log = calculus.logarithm(formula, x, at) if calculus.wants_logs(formula, x, at) else None
    by_terms = sp.Add(*(sp.diff(term, x) for term in (log[1] if log else [formula])))
    factorised = calculus.factorised(by_terms, at)
    others = {symbol: number for symbol, number in at.items() if symbol != x}
    zeros = roots(factorised, x, piece.low, piece.high, others, probes)
    return Slope(piece, log, by_terms, factorised, zeros)


def end_of(piece: Piece, x: Expr, side: int) -> Candidate:
    end, formula, at = piece.low if side > 0 else piece.high, piece.formula, piece.at
    is_limit = end.is_infinite or calculus.plain_value(formula, x, end, at) is None
    return Candidate(end, tidy(calculus.limit(formula, x, end, side, at), at), at, side, is_limit)


def candidates(slopes: Sequence[Slope], x: Expr) -> list[Candidate]:
    """From left to right. Where two pieces meet without a jump, the join is listed once."""
    found: list[Candidate] = []
    for slope in slopes:
        piece = slope.piece
        first = end_of(piece, x, 1)
        if not (found and found[-1].place == first.place and is_level(found[-1], first)):
            found.append(first)
        for zero in slope.zeros.places:
            found.append(Candidate(zero, at_point(piece.formula, x, zero, piece.at), piece.at))
        found.append(end_of(piece, x, -1))
    if any(math.isnan(candidate.log) for candidate in found):
        raise NoClosedForm
    return found


def is_level(first: Candidate, second: Candidate) -> bool:
    return math.isclose(first.log, second.log, rel_tol=1e-14, abs_tol=1e-14)


def highest(found: Sequence[Candidate]) -> list[Candidate]:
    """All that tie. The first is one that is attained, if any is, and is not negative."""
    top = max(found, key=lambda candidate: candidate.log)
    tied = [candidate for candidate in found if is_level(candidate, top)]
    return sorted(tied, key=lambda candidate: (candidate.is_limit, candidate.x < 0))
