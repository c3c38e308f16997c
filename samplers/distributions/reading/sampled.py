"""A text that calls something with no formula here: a family of SciPy's, or some CDFs."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from samplers.distributions import regions
from samplers.distributions.base import Distribution, Knob, Reading
from samplers.distributions.curves import UNDERFLOW, FunctionCurve
from samplers.distributions.families import from_scipy as scipys
from samplers.distributions.families.named import Named
from samplers.distributions.reading.densities import Candidate
from samplers.distributions.reading.examine import examined
from samplers.distributions.reading.family_calls import Call, Opaque
from samplers.distributions.reading.ranges import EVERYWHERE
from samplers.distributions.reading.scipy_objects import from_scipy
from samplers.distributions.reading.shown import knob_for, reading_of
from samplers.distributions.reading.typed import TypedText, statement_of
from samplers.errors import InputError
from samplers.formula import algebra as al
from samplers.formula import logs
from samplers.formula.calculus import breaks, centres
from samplers.formula.constants import to_float
from samplers.formula.tree import Node, rewrite, walk
from samplers.formula.values import Values
from samplers.numbers import Array, Range, Reals, show

_LEVELS = np.array([1e-6, 1e-3, *np.linspace(0.05, 0.95, 11), 1 - 1e-3, 1 - 1e-6])


def from_sampled_calls(typed: TypedText, limits: Range) -> Distribution:
    if typed.statement.heading.gives.is_cumulative:
        message = "This CDF can only be sampled, so it has no slope. Type the family's density."
        raise InputError(message, typed.text, 0)
    candidate = Candidate.as_typed(typed)
    ranged = candidate.hull(candidate.gate, limits, "The range is empty: no value satisfies it.")
    is_interval = regions.restrict(candidate.gate, ranged, typed.discrete) == al.ONE
    call = typed.calls.get(typed.body)
    reading = replace(reading_of(typed, limits), written=None)
    if call is None or not (is_interval and _is_the_family_itself(typed, call)):
        return examined(_mixed(candidate, ranged, reading))
    given = {name: node for name, node in call.written.items() if name != "x"}
    values = {name: typed.number(node) for name, node in given.items()}
    placing = {name: values[name] for name in ("loc", "scale") if name in values}
    shapes = (values[name] for name in call.family.parameters)
    result = from_scipy(scipys.frozen(call.family.name, *shapes, **placing), ranged)
    knobs = (*_knobs(typed, call, given), *reading.knobs)
    result._reading = replace(reading, parameters=reading.parameters | values, knobs=knobs)
    return examined(result)


def _is_the_family_itself(typed: TypedText, call: Call) -> bool:
    is_density = not call.is_tail and call.method.startswith("log") == typed.log
    is_fixed = all(typed.is_number(node) for name, node in call.written.items() if name != "x")
    at_the_variable = typed.lower(call.written["x"]).value == al.X
    return is_density and is_fixed and at_the_variable and call.family.discrete == typed.discrete


def _knobs(typed: TypedText, call: Call, given: dict[str, Node]) -> list[Knob]:
    knobs = []
    for name, node in given.items():
        knob, kind = knob_for(typed, name, node), call.family.parameters.get(name, ("real",))[0]
        is_size = kind == "real" and name != "loc" and knob.value > 0
        knobs.append(replace(knob, kind="positive" if is_size else kind))
    return [knob for knob in knobs if knob.before]


@dataclass(frozen=True)
class _Evaluated:
    """The log density of a distribution, or the log of one of its tails."""

    source: Distribution
    method: str

    @cached_property
    def _reach(self) -> Range:
        """Quadrature is slow far past underflow, where a sampled curve has no use for it."""
        if self.method == "logpdf" or not isinstance(self.source, Named) or self.source.discrete:
            return EVERYWHERE
        return self.source.ppf(1e-300), self.source.isf(1e-300)

    def __call__(self, u: Reals) -> Array:
        low, high = self._reach
        logs = getattr(self.source, self.method)(np.clip(u, low, high))
        before, after = (-np.inf, 0.0) if self.method == "logcdf" else (0.0, -np.inf)
        return np.where(u < low, before, np.where(u > high, after, logs))


def _bound(node: Node) -> Node:
    """An opaque call, with its parameters turned into the distribution that they name."""
    if node.op != "opaque":
        return node
    opaque: Opaque = node.value
    if any(arg.op != "num" for arg in node.args[1:]):
        raise InputError(f"Here the parameters of {opaque.family} must be numbers.")
    values = [to_float(arg.value) for arg in node.args[1:]]
    if opaque.family in scipys.FAMILIES:
        source = from_scipy(scipys.frozen(opaque.family, *values), EVERYWHERE)
    else:
        statement = statement_of(f"{opaque.family}({', '.join(map(repr, values))})")
        source = Candidate.as_typed(TypedText(statement, False, False)).distribution()
    source._survey  # noqa: B018 - one that is too slow to examine is refused here
    source._reading = Reading(f"{opaque.family}{values}")  # which tells the nodes apart
    u, result = node.args[0], Node("opaque", node.args[:1], _Evaluated(source, opaque.method))
    for end, side, spared in zip(source.support(), (1, -1), ("logsf", "logcdf"), strict=True):
        if np.isfinite(end) and opaque.method != spared:
            within = al.step(al.scale(side, al.sub(u, al.num(Fraction(end)))), closed=True)
            result = al.where(within, result, al.VOID)
    return result


class _LogDensity:
    def __init__(self, candidate: Candidate) -> None:
        value, inside = (
            rewrite(tree, _bound)
            for tree in (candidate.value, al.both(candidate.gate, candidate.defined))
        )
        negative, log = (al.ZERO, value) if candidate.log else logs.signed_log(value)
        self.tree = al.where(inside, log, al.VOID)
        self._log, self._negative = Values(self.tree), Values(negative)
        self._name = candidate.typed.variable

    def __call__(self, x: Array) -> Array:
        result = self._log(x)
        if (wrong := (self._negative(x) > 0) & (result > UNDERFLOW)).any():
            place = show(min(x[wrong], key=abs))
            raise InputError(
                f"The formula is negative at {self._name} = {place}, so it is not a density."
            )
        return result


def _mixed(candidate: Candidate, ranged: Range, reading: Reading) -> Distribution:
    """The search starts from where each family in it has its mass."""
    log_density = _LogDensity(candidate)
    hints = [*breaks(log_density.tree), *centres(log_density.tree)]
    for node in walk(log_density.tree):
        line = al.coefficients(node.args[0]) if node.op == "opaque" else None
        if line and line[1] and not line[2]:
            source = node.value.source
            places = np.append(source.ppf(_LEVELS), source.support())
            hints += list((places - to_float(line[0])) / to_float(line[1]))
    hints = sorted({hint for hint in hints if np.isfinite(hint)})
    alive = regions.is_positive(log_density.tree)
    if all(node.op != "opaque" for node in walk(alive)):
        ranged = candidate.hull(alive, ranged, "The density is zero everywhere in its range.")
    curve = FunctionCurve(log_density, ranged, candidate.discrete, hints)
    curve.floor, curve.name = UNDERFLOW, candidate.typed.variable
    return Distribution(curve, reading)
