"""From text in x and y to a `Surface`."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from samplers.distributions import regions
from samplers.distributions.base import Distribution
from samplers.distributions.reading.densities import MAX_NODES
from samplers.distributions.reading.doubts import doubts_of
from samplers.distributions.reading.shown import reading_of
from samplers.distributions.reading.sources import Source, build
from samplers.distributions.reading.suggestions import explained_by, tried_by
from samplers.distributions.reading.typed import TypedText, statement_of
from samplers.distributions.reading.unknown_constant import with_constant_found
from samplers.distributions.reading.variable import TwoDimensions
from samplers.errors import InputError, warn_of
from samplers.formula import algebra as al
from samplers.formula import logs
from samplers.formula.headings import Gives
from samplers.formula.operators import both
from samplers.formula.statement import Statement
from samplers.formula.tree import Node, names_in, refuse_if_over, substitute, within_depth
from samplers.numbers import show
from samplers.plane import cubature, rectangles
from samplers.plane.surface import Surface
from samplers.plane.trees import Heights

_CELLS = {True: 12_000, False: 2500}
_X, _Y = Node("name", value="x"), Node("name", value="y")


def either(source: Source, warn: bool = True, thorough: bool = True) -> Distribution | Surface:
    """A target of one dimension or two. Unless `thorough`, a volume is found quickly."""
    if isinstance(source, Surface):
        return source
    result: Distribution | Surface | None
    try:
        result = build(source)
    except TwoDimensions:
        result = None
    result = result or _surface(source, thorough)
    if warn and isinstance(source, str):
        warn_of(result._reading.doubts)
    return result


def _surface(text: str, thorough: bool) -> Surface:
    with tried_by(partial(_read, cells=_CELLS[False]), text):
        return _read(text, _CELLS[thorough])


@within_depth()
def _read(text: str, cells: int) -> Surface:
    statement = statement_of(text)
    statement.variable = None
    doubts = statement.doubts
    doubts[:] = [
        doubt for doubt in doubts if not doubt.startswith(("'xy'", "'yx'", "'x_1x_2'", "'x1x2'"))
    ]
    doubts += statement.heading.as_density(text)
    _share_ranges(statement)

    def read(completed: Statement) -> Surface:
        typed = TypedText(completed, discrete=False, log=False, other="y")
        with explained_by(doubts, statement.other_readings):
            return _density(typed, cells)

    return with_constant_found(statement, read)


def _share_ranges(statement: Statement) -> None:
    """'on [0, 1]' names no variable and '0 < x, y < 1' names both, so each is for both."""
    conditions, shared = statement.conditions, []
    for condition in conditions:
        unnamed = "" in names_in(condition)
        shared += [substitute(condition, {"": v}) for v in (_X, _Y)[: 1 + unnamed]]
    if len(conditions) == 2 and all(c.op in ("<", "<=") for c in conditions):
        (low, x), (y, high) = (c.args for c in conditions)
        if (x, y) == (_X, _Y) and not {"x", "y"} & names_in(low, high).keys():
            shared = [both([Node("<", (low, v)), Node("<", (v, high))]) for v in (x, y)]
            statement.doubts.append("The range was read as that of both x and y.")
    statement.conditions = shared


def _density(typed: TypedText, cells: int) -> Surface:
    if typed.discrete or typed.statement.heading.gives is Gives.MASS:
        raise InputError("A density in x and y must be continuous in both.")
    formula, ranged = typed.lower(typed.body), typed.gate()
    negative, body = (al.ZERO, formula.value) if typed.log else logs.signed_log(formula.value)
    refuse_if_over(MAX_NODES, body)
    gate = al.both(ranged, formula.defined)
    while body.op == "where" and body.args[2] == al.VOID:
        gate, body = al.both(gate, body.args[0]), body.args[1]
    region = rectangles.hull(al.both(gate, regions.is_positive(body)))
    if region is None:
        raise InputError("The density is zero everywhere: no point satisfies its ranges.")
    result = Surface(gate, body, region, replace(reading_of(typed), doubts=doubts_of(typed)), cells)
    _refuse(result, al.both(gate, negative), "negative")
    if typed.statement.conditions:
        _refuse(result, al.both(ranged, al.negate(formula.defined)), "undefined")
    return result


def _refuse(surface: Surface, condition: Node, fault: str) -> None:
    """Look at the cubature's nodes, and at points strewn wherever the fault is not ruled out."""
    if condition == al.ZERO or (region := rectangles.hull(condition)) is None:
        return
    x, y = (v.ravel() for v in np.broadcast_arrays(*cubature.nodes(surface._cells.rows[-2000:])))
    strewn = rectangles.strewn(region, 1e3, 20_000)
    x, y = np.append(x, strewn[0]), np.append(y, strewn[1])
    holds, nudge = Heights(condition), 1e-9 * (np.abs(x) + np.abs(y))
    # A fault that vanishes a hair away is only rounding at an edge.
    faulty = (holds(x, y) > 0) & (
        holds(x + nudge, y + nudge / 3) * holds(x - nudge, y - nudge / 3) > 0
    )
    if faulty.any():
        near = np.argmin(np.where(faulty, np.hypot(x, y), np.inf))
        raise InputError(
            f"The formula is {fault} at ({show(x[near], 3)}, {show(y[near], 3)}), so it is not a "
            "density. Check it, or narrow the ranges."
        )
