"""A proposal with a free letter: c as a function of it, where that is finite, and its minimum."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import sympy as sp

from samplers.working.algebra import calculus, envelope, peaks, saddle
from samplers.working.algebra.expressions import Expr, X, exact_ends, log_value, value
from samplers.working.algebra.extremes import (
    Candidate,
    Slope,
    candidates,
    highest,
    slope_on,
)
from samplers.working.algebra.forms import powers_of, tidy
from samplers.working.algebra.patience import NoClosedForm
from samplers.working.algebra.pieces import Cutter, Piece
from samplers.working.algebra.roots import formulas, middle, roots, vanishing
from samplers.working.algebra.sheet import Sheet
from samplers.working.notation import Math, line
from samplers.working.problems import LETTER, Letter
from samplers.working.records import Topic

_MOST_CASES = 10


@dataclass(frozen=True)
class Case:
    """Values of the letter, from `low` to `high`, for which f/g peaks in the same way."""

    low: Expr
    high: Expr
    ratio: list[Piece]
    slopes: list[Slope]
    found: list[Candidate]

    @property
    def top(self) -> Candidate:
        return highest(self.found)[0]

    @property
    def works(self) -> bool:
        return bool(self.top.height != sp.oo)

    @property
    def kind(self) -> tuple[Expr, Expr]:
        return self.top.place, self.top.height


def symbol_of(letter: Letter) -> Expr:
    return (
        sp.Symbol(LETTER, positive=True) if letter.range[0] >= 0 else sp.Symbol(LETTER, real=True)
    )


def choose(sheet: Sheet, a: Expr, best: Candidate) -> None:
    assert sheet.problem.letter is not None
    words = f"The least of these gives the best {sheet(a)}."
    sheet.say(Topic.BEST, words, line("{}{}", sheet(a), sheet.equals(best.place)), [best.x])
    sheet.keep(sheet.problem.letter.name, best.place)


def derive(sheet: Sheet) -> None:
    _Family(sheet).derive()


class _Family:
    def __init__(self, sheet: Sheet) -> None:
        problem = sheet.problem
        assert problem.letter is not None and problem.g is not None
        self.sheet, self.g, self.a = sheet, problem.g, symbol_of(problem.letter)
        self.letter, self.name = problem.letter.name, sheet(self.a)
        self.ends = exact_ends(problem.letter.range)
        self.f = Cutter(problem.probes).own(problem.f)
        trial = {self.a: sp.Rational(str(problem.letter.trial))}
        self._trial = Cutter(problem.probes, self.a, trial)
        self.g_pieces = self._trial.own(self.g)
        area = sp.S.One if self.g.is_normalised else calculus.area(self.g_pieces)
        if area is None:
            raise NoClosedForm
        self.area_g: Expr = area
        self._members: dict[Expr, Case] = {}
        self.watched: set[Expr] = set()
        """Expressions in the letter, at whose zeros the case may change."""

    def derive(self) -> None:
        sheet = self.sheet
        envelope.state(sheet, self.f, self.g_pieces)
        try:
            cases = self._cases()
        except NoClosedForm:
            self._by_saddle()
            return
        working = [case for case in cases if case.works]
        slopes = [self._slope(case) for case in working]
        options = candidates(slopes, self.a)
        best = self._best(options) if options else None
        typical = next((c for c in working if best and c.low <= best.place <= c.high), cases[0])
        if typical.slopes:
            envelope.show_ratio(sheet, typical.ratio)
            peaks.one_side(sheet, sheet.r, typical.ratio)
            for slope in typical.slopes:
                peaks.begin(sheet, sheet.r, slope, len(typical.slopes) > 1)
        for case in cases:
            self._state(case, len(cases) > 1)
        if best is None:
            words = f"So no value of {self.name} works. A proposal from another family is needed."
            sheet.say(Topic.FAILURE, words, line("c({}) = ∞", self.name))
            sheet.keep("c", sp.oo)
        self._keep_c(cases)
        if best is not None:
            self._minimise(working, slopes, options, best)

    def _by_saddle(self) -> None:
        sheet, ratio = self.sheet, envelope.ratio_of(self.f, self.g, self._trial)
        envelope.show_ratio(sheet, ratio)
        if len(half := peaks.one_side(sheet, sheet.r, ratio)) > 1 or self.area_g.has(self.a):
            raise NoClosedForm
        best, peak = saddle.best_letter(
            sheet, half[0], self.a, self.ends, lambda place: self._member(place).top
        )
        sheet.keep(self.letter, best)
        self._use(best, [peak])

    def _analysed(self, low: Expr, high: Expr, at: Expr, letter: Expr) -> Case:
        self.watched |= set(powers_of(self.area_g, {self.a: at}))
        if not math.isfinite(log_value(self.area_g, {self.a: at})):
            return Case(low, high, [], [], [Candidate(sp.nan, sp.oo, {})])
        cutter = Cutter(self.sheet.problem.probes, letter, {self.a: at})
        ratio = envelope.ratio_of(self.f, self.g, cutter)
        self._watch(cutter.switches)
        if gap := next((piece for piece in ratio if piece.formula == sp.oo), None):
            return Case(low, high, ratio, [], [Candidate(sp.nan, sp.oo, gap.at)])
        slopes = [
            slope_on(piece, X, self.sheet.problem.probes) for piece in peaks.right_half(ratio)
        ]
        for slope in slopes:
            self._watch([slope.factorised])
            self.watched |= {
                e for b, e in powers_of(slope.piece.formula, slope.piece.at).items() if b.has(X)
            }
        return Case(low, high, ratio, slopes, candidates(slopes, X))

    def _watch(self, expressions: Iterable[Expr]) -> None:
        """A root may cross an end, meet another, or come in from infinity."""
        ends = {end for piece in self.f for end in (piece.low, piece.high) if end.is_finite}
        for expr in expressions:
            self.watched.add(expr.as_independent(X, as_Add=False)[0])
            for factor in vanishing(expr, X):
                self.watched |= {factor.xreplace({X: end}) for end in ends}
                self.watched |= {
                    term.as_independent(X)[0]
                    for term in sp.Add.make_args(sp.collect(sp.expand(factor), X))
                }
                for root in formulas(factor, X) or ():
                    self.watched |= {p.base for p in root.atoms(sp.Pow) if not p.exp.is_Integer}

    def _cases(self) -> list[Case]:
        pending = [tuple(self.ends)]
        done: list[Case] = []
        while pending:
            low, high = pending.pop()
            case = self._analysed(low, high, middle(low, high), self.a)
            cuts = self._zeros(self.watched, low, high) or self._zeros(_rivalries(case), low, high)
            if cuts:
                pending += reversed(list(pairwise([low, *cuts, high])))
            elif done and done[-1].kind == case.kind:
                done[-1] = replace(done[-1], high=high)
            else:
                done.append(case)
            if len(pending) + len(done) > _MOST_CASES:
                raise NoClosedForm
        return done

    def _zeros(self, expressions: Iterable[Expr], low: Expr, high: Expr) -> list[Expr]:
        usable = (
            e for e in expressions if e.free_symbols == {self.a} and not e.has(sp.zoo, sp.nan)
        )
        found = {
            f"{value(z):.11g}": z for e in usable for z in roots(e, self.a, low, high, {}).places
        }
        return sorted(found.values(), key=value)

    def _member(self, place: Expr) -> Case:
        if place not in self._members:
            self._members[place] = self._analysed(place, place, place, place)
        return self._members[place]

    def _includes(self, case: Case, end: Expr) -> bool:
        """Whether the case's formula for c still holds at one of its ends."""
        if end in self.ends:
            return False
        expected = log_value(case.top.height, {self.a: end})
        return math.isclose(self._member(end).top.log, expected, abs_tol=1e-12)

    def _range(self, case: Case) -> Math:
        signs = ["≤" if self._includes(case, end) else "<" for end in (case.low, case.high)]
        low, high = (self.sheet.place(end) for end in (case.low, case.high))
        if case.high.is_infinite and case.low.is_finite:
            return line(f"{{}} {'≥' if signs[0] == '≤' else '>'} {{}}", self.name, low)
        return line(f"{{}} {signs[0]} {{}} {signs[1]} {{}}", low, self.name, high)

    def _state(self, case: Case, is_one_of_many: bool) -> None:
        sheet, top = self.sheet, case.top
        words = (
            f"For {'' if is_one_of_many else 'every '}{self._range(case)}, {self._reason(case)}."
        )
        shown = line("c({}) = ∞", self.name)
        if case.works:
            shown = line(
                "c({}) = {}{}",
                self.name,
                peaks.height(sheet, sheet.r, top),
                sheet.equals(top.height),
            )
        sheet.say(Topic.C_OF_LETTER, words, shown, span=(value(case.low), value(case.high)))

    def _reason(self, case: Case) -> str:
        top, x, r = case.top, self.sheet.x, self.sheet.r
        if not case.slopes:
            return (
                f"{'g is zero where f has mass' if case.ratio else 'g has no finite area'}, "
                f"so no c works"
            )
        place = (
            f"as {x} → {self.sheet.place(top.place)}"
            if top.is_limit
            else f"at {x} = {self.sheet.place(top.place)}"
        )
        if not case.works:
            return f"{r} grows without limit {place}, so no c works"
        if len(case.found) == 2:
            way = {1: "positive", 0: "zero", -1: "negative"}[case.slopes[0].direction]
            return f"the derivative is {way} throughout, so {r} is largest {place}"
        if len(case.found) == 3 and not top.side:
            return (
                f"the derivative changes from positive to negative {place}, so {r} is largest there"
            )
        kind = "an end of a piece" if top.side else "where the derivative is zero"
        return f"of all its ends and stationary points, {r} is largest {place}, {kind}"

    def _keep_c(self, cases: Sequence[Case]) -> None:
        rows, places = [], []
        for case in cases:
            below = sp.Le if self._includes(case, case.high) else sp.Lt
            rows.append(
                (case.top.height, sp.true if case is cases[-1] else below(self.a, case.high))
            )
            centre = middle(case.low, case.high)
            places += [
                value(p) for p in (middle(case.low, centre), centre, middle(centre, case.high))
            ]
        self.sheet.keep(
            "c_of_letter",
            sp.Piecewise(*rows, evaluate=False) if len(rows) > 1 else rows[0][0],
            self.a,
            places,
        )

    def _slope(self, case: Case) -> Slope:
        at = {self.a: middle(case.low, case.high)}
        cost = tidy(case.top.height * self._area_factor(), at)
        return slope_on(Piece(case.low, case.high, cost, cost, at), self.a)

    def _area_factor(self) -> Expr:
        return self.area_g if self.area_g.has(self.a) else sp.S.One

    def _best(self, options: Sequence[Candidate]) -> Candidate:
        best = min(options, key=lambda option: (option.log, option.is_limit))
        if best.place in self.ends or not self._member(best.place).works:
            raise NoClosedForm  # the least c is approached and never reached
        return best

    def _minimise(
        self,
        cases: Sequence[Case],
        slopes: Sequence[Slope],
        options: Sequence[Candidate],
        best: Candidate,
    ) -> None:
        sheet, a, name = self.sheet, self.name, line("c")
        if self.area_g.has(self.a):
            name = line("M")
            words = (
                f"The area under g changes with {a}, "
                f"so the fewest tries come from the least c times that area."
            )
            shown = line("M({}) = c({})·B({}),  B({}) = {}", a, a, a, a, sheet(self.area_g))
            sheet.say(Topic.BEST, words, shown)
        for case, slope in zip(cases, slopes, strict=True):
            where = f"For {self._range(case)}" if len(cases) > 1 else f"To make {name} least"
            peaks.differentiate(sheet, name, slope, self.a, where, Topic.BEST)
            peaks.solve(sheet, name, slope, self.a, Topic.BEST)
        peaks.compare(sheet, name, options, len(cases) > 1, self.a, Topic.BEST)
        choose(sheet, self.a, best)
        self._use(best.place, highest(self._member(best.place).found))

    def _use(self, place: Expr, top: Sequence[Candidate]) -> None:
        sheet, member = self.sheet, self._member(place)
        envelope.touch(
            sheet,
            top,
            not any(p.formula.has(X) for p in member.ratio),
            (f"With that {self.name}, this is c."),
        )
        area_f, area_g = (
            envelope.area_of(sheet.problem.f, self.f),
            tidy(self.area_g.xreplace({self.a: place})),
        )
        envelope.conclude(sheet, member.ratio, top[0].height, area_f, area_g)


def _rivalries(case: Case) -> Iterator[Expr]:
    """The logs of the ratios of local peaks, any of which might overtake another."""
    tops = [
        c
        for i, c in enumerate(case.found)
        if all(c.log >= n.log for n in case.found[max(i - 1, 0) : i + 2])
    ]
    for first, second in combinations(tops, 2):
        if math.isfinite(first.log - second.log) and first.height != second.height:
            yield sp.expand_log(sp.log(first.height / second.height), force=True)
