"""A density as smooth formulas on intervals with exact ends."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import sympy as sp

from samplers.formula.tree import Node
from samplers.working.algebra.expressions import Expr, Near, Point, X, exact_ends, sign, value
from samplers.working.algebra.kept import with_phi
from samplers.working.algebra.patience import NoClosedForm
from samplers.working.algebra.roots import middle, roots
from samplers.working.problems import Density

_MOST_PIECES = 16


@dataclass(frozen=True)
class Piece:
    low: Expr
    high: Expr
    formula: Expr
    shown: Expr
    """The same with its |…| kept, so that it may hold on the next piece too."""
    at: Point
    """A point inside it."""

    @property
    def span(self) -> tuple[float, float]:
        return value(self.low, self.at), value(self.high, self.at)


class Cutter:
    """Cuts trees into pieces. `at` gives the free `letter` a value, by which cuts are ordered."""

    def __init__(
        self, probes: Sequence[float], letter: Expr = None, at: Point | None = None
    ) -> None:
        self.probes, self.letter, self.at = probes, letter, at or {}
        self.switches: set[Expr] = set()

    def own(self, density: Density) -> list[Piece]:
        """The pieces on which it is not zero."""
        if density.tree is None:
            raise NoClosedForm
        return [p for p in self.between(density.tree, *self.ends(density)) if p.formula != 0]

    def ends(self, density: Density) -> tuple[Expr, Expr]:
        """The exact numbers that the ends of its support were rounded from."""
        assert density.tree is not None
        rounded = exact_ends(density.support)
        exact = list(rounded)
        for side, end in enumerate(rounded):
            if end.is_finite:
                near = Near({**self.at, X: end + (middle(*rounded) - end) / 10**6}, self.letter)
                near(density.tree)
                slack = (abs(end) + sp.Rational(1, 10**6)) / 10**9
                found = self._cuts(near.switches | near.poles, end - slack, end + slack)
                exact[side] = next((cut for cut in found if not cut.is_Float), end)
        return exact[0], exact[1]

    def between(self, tree: Node, low: Expr, high: Expr) -> list[Piece]:
        pieces: list[Piece] = []
        for piece, starts_at_pole in self._split(tree, low, high, False, _MOST_PIECES):
            if pieces and pieces[-1].formula == piece.formula and not starts_at_pole:
                pieces[-1] = replace(pieces[-1], high=piece.high)
            else:
                pieces.append(piece)
        if len(pieces) > _MOST_PIECES:
            raise NoClosedForm
        return pieces

    def _split(
        self, tree: Node, low: Expr, high: Expr, pole: bool, depth: int
    ) -> list[tuple[Piece, bool]]:
        if not depth:
            raise NoClosedForm
        at = {**self.at, X: middle(low, high, self.at)}
        near = Near(at, self.letter)
        formula = _without_gammas(near(tree))
        bars = {bar.args[0] for bar in formula.atoms(sp.Abs)}  # SymPy writes √(x²) as |x|
        poles = self._cuts(near.poles, low, high) if formula != 0 else []
        if cuts := self._cuts(near.switches | bars, low, high) or poles:
            return [
                found
                for a, b in pairwise([low, *cuts, high])
                for found in self._split(tree, a, b, pole if a is low else a in poles, depth - 1)
            ]
        formula = formula.replace(sp.Abs, lambda inner: inner * sign(inner, at))
        if math.isnan(value(formula, at)):  # outside its natural domain
            return [(Piece(low, high, sp.S.Zero, sp.S.Zero, at), pole)]
        shown = _without_gammas(Near(at, self.letter, keeps_bars=True)(tree))
        return [(Piece(low, high, formula, shown, at), pole)]

    def _cuts(self, switches: Iterable[Expr], low: Expr, high: Expr) -> list[Expr]:
        found = {}
        for switch in switches:
            if switch.has(X) and not switch.has(sp.oo, -sp.oo):
                self.switches.add(switch)
                for root in roots(switch, X, low, high, self.at, self.probes).places:
                    found[value(root, self.at)] = root
        return [found[place] for place in sorted(found)]


def _without_gammas(formula: Expr) -> Expr:
    """Γ(b + 1)/Γ(b) is b."""
    constant, rest = formula.as_independent(X, as_Add=False)
    return (
        sp.gammasimp(constant) * rest
        if constant.free_symbols and constant.has(sp.gamma)
        else formula
    )


def on_each(tree: Node, pieces: Sequence[Piece]) -> list[Piece]:
    """Another tree, which changes its formula only where these pieces meet."""
    formulas = [with_phi(Near(piece.at)(tree)) for piece in pieces]
    return [replace(piece, formula=f, shown=f) for piece, f in zip(pieces, formulas, strict=True)]


def as_shown(pieces: Sequence[Piece]) -> list[Piece]:
    """With neighbours joined where one formula in |…| covers both."""
    joined: list[Piece] = []
    for piece in pieces:
        if joined and joined[-1].high == piece.low and joined[-1].shown == piece.shown:
            joined[-1] = replace(joined[-1], high=piece.high)
        else:
            joined.append(piece)
    return joined


def piecewise(cases: Sequence[tuple[Expr, Expr]], x: Expr, closed: bool = False) -> Expr:
    """From pairs of a formula and the end of its interval."""
    below = sp.Le if closed else sp.Lt
    earlier = [(formula, below(x, end, evaluate=False)) for formula, end in cases[:-1]]
    return sp.Piecewise(*earlier, (cases[-1][0], True), evaluate=False) if earlier else cases[0][0]
