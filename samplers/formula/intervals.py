"""Bounds of a canonical tree over intervals of x, for many intervals at once."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial, reduce

import numpy as np

from samplers.formula import algebra as al
from samplers.formula.arithmetic import FLOATS, LOG_ADD, LOG_SUBTRACT, Floats, Interval, magnitude
from samplers.formula.calculus import derivative
from samplers.formula.constants import FLOAT_BITS, in_two_factors, log2_size
from samplers.formula.functions import FUNCTIONS, PRIMITIVES, Domain
from samplers.formula.functions.record import rising
from samplers.formula.tree import Node
from samplers.formula.values import Program, Step, prefers_vertex
from samplers.numbers import Array, quiet

_OFF_CENTRE = 0.4987173205080757
"""Boxes end on round numbers, and so do jumps, where bounds say nothing about rounding."""


class Rules:
    """Interval arithmetic in one number system. Arguments are clipped to each domain."""

    def __init__(self, system: Floats) -> None:
        self.s = system
        self.log = self.primitive("log")

    def step_for(self, node: Node) -> Step:
        op, constant = node.op, self.s.constant
        if op in ("num", "void"):
            value = constant(node.value) if op == "num" else (-self.s.infinity,) * 2
            return lambda x: value
        if op == "poly":
            return self.polynomial(node.value)
        if op == "logquad":
            m, k = node.value
            square = self.polynomial(al.from_vertex(m, k), vertex=(m, k))
            return partial(self.log_quadratic, square, constant(-m))
        if op == "sum":
            return partial(self.weighted_sum, [self.times_constant(w) for w in node.value])
        if op == "mul":
            return partial(self.product, [i for i, arg in enumerate(node.args) if arg.op == "exp"])
        if op in ("pow", "step"):
            return partial(getattr(self, op), node.value)
        if op == "pieces":
            return partial(node.value.enclosed, self.s)
        if op in PRIMITIVES:
            return self.primitive(op, node.value)
        rule: Step = getattr(self, op)
        return rule

    def primitive(self, name: str, parameters: tuple[Fraction, ...] | None = None) -> Step:
        s, domain, found = self.s, FUNCTIONS[name].domain, PRIMITIVES[name]
        rule: Step = partial(found.shape, s, found.routine.given(parameters))
        if domain is Domain.ALL or name == "log":  # which takes the size of its argument
            return rule
        if domain is Domain.UNIT:
            return lambda u: rule(tuple(np.minimum(np.maximum(end, -s.one), s.one) for end in u))
        return lambda u, *rest: rule(self.max(u, (s.zero, s.zero)), *rest)

    def add(self, a: Interval, b: Interval) -> Interval:
        return self.s.down(a[0] + b[0]), self.s.up(a[1] + b[1])

    def mul(self, a: Interval, b: Interval) -> Interval:
        s = self.s
        products = [s.times(p, q) for p in a for q in b]
        if s is FLOATS:
            return s.down(reduce(np.minimum, products)), s.up(reduce(np.maximum, products))
        return reduce(np.minimum, map(s.down, products)), reduce(np.maximum, map(s.up, products))

    def product(self, exponentials: list[int], *factors: Interval) -> Interval:
        """An exponential that underflowed is not zero, and a factor that overflowed may undo it."""
        low, high = reduce(self.mul, factors)
        for index in exponentials if self.s is FLOATS else ():
            if np.any(vanished := factors[index][1] == 0):
                rest = reduce(self.mul, factors[:index] + factors[index + 1 :])
                low = np.where(vanished & (rest[1] == -np.inf), -np.inf, low)
                high = np.where(vanished & (rest[0] == np.inf), np.inf, high)
        return low, high

    def scaling(self, weight: Fraction) -> Step:
        if log2_size(weight) <= FLOAT_BITS:
            return self.times_constant(weight)
        first, second = map(self.times_constant, in_two_factors(weight))
        return lambda u: second(first(u))

    def times_constant(self, weight: Fraction) -> Step:
        if abs(weight) == 1:
            return (lambda u: u) if weight > 0 else (lambda u: (-u[1], -u[0]))
        s, ends = self.s, self.s.constant(weight)
        if not np.all(ends[0] == ends[1]):
            return partial(self.mul, ends)
        low, high = (0, 1) if weight > 0 else (1, 0)
        return lambda u: (s.down(ends[0] * u[low]), s.up(ends[0] * u[high]))

    def weighted_sum(self, scalings: list[Step], *terms: Interval) -> Interval:
        return reduce(self.add, [scale(u) for scale, u in zip(scalings, terms, strict=True)])

    def polynomial(
        self, c: al.Coefficients, vertex: tuple[Fraction, Fraction] | None = None
    ) -> Step:
        constant = self.s.constant
        lead = self.scaling(c[2] or c[1])
        if not c[2]:
            shift = constant(c[0] / c[1])
            return (lambda x: lead(self.add(x, shift))) if c[0] else lead
        if vertex is None and not prefers_vertex(c):
            c0, c1 = constant(c[0]), constant(c[1])
            return lambda x: self.add(self.mul(self.add(lead(x), c1), x), c0)
        m, k = vertex or al.vertex(c)
        shift, height, square = constant(-m), constant(k * c[2]), partial(self.pow, Fraction(2))
        if not m and not k:
            return lambda x: lead(square(x))
        return lambda x: self.add(lead(square(self.add(x, shift))), height)

    def log_quadratic(self, square: Step, shift: Interval, x: Interval) -> Interval:
        low, high = self.log(square(x))
        if self.s is FLOATS and np.max(high) == np.inf:  # the square overflowed; k is lost in it
            far = self.log(self.add(x, shift))
            low, high = (
                np.where(e == np.inf, 2 * f, e) for e, f in zip((low, high), far, strict=True)
            )
        return low, high

    def abs(self, u: Interval) -> Interval:
        return magnitude(self.s, u)

    def max(self, a: Interval, b: Interval) -> Interval:
        return np.maximum(a[0], b[0]), np.maximum(a[1], b[1])

    def pow(self, exponent: Fraction, u: Interval) -> Interval:
        s, whole = self.s, exponent.denominator == 1
        size = self.abs(u) if whole else self.max(u, (s.zero, s.zero))
        near, far = size if exponent.numerator > 0 else size[::-1]
        low, high = s.down(s.power(near, exponent)), s.up(s.power(far, exponent))
        if not whole or exponent.numerator % 2 == 0:
            return low, high
        positive, negative = u[0] >= 0, u[1] <= 0
        if exponent.numerator > 0:
            across = -s.up(s.power(np.abs(u[0]), exponent)), s.up(s.power(np.abs(u[1]), exponent))
        else:
            across = -s.infinity, s.infinity
        return (
            np.where(positive, low, np.where(negative, -high, across[0])),
            np.where(positive, high, np.where(negative, -low, across[1])),
        )

    def logadd(self, a: Interval, b: Interval) -> Interval:
        return rising(self.s, LOG_ADD, a, b)

    def logsub(self, a: Interval, b: Interval) -> Interval:
        s = self.s
        one, other = s.around(LOG_SUBTRACT, a[0], b[1]), s.around(LOG_SUBTRACT, a[1], b[0])
        apart, high = np.minimum(one[0], other[0]), np.maximum(one[1], other[1])
        return np.where((a[0] <= b[1]) & (b[0] <= a[1]), -s.infinity, apart), high

    def step(self, closed: bool, u: Interval) -> Interval:
        low, high = (
            np.where(end >= 0 if closed else end > 0, self.s.one, self.s.zero) for end in u
        )
        return low, high

    def where(self, condition: Interval, yes: Interval, no: Interval) -> Interval:
        always, never = condition[0] > 0, condition[1] <= 0
        low, high = (
            np.where(always, y, np.where(never, n, hull(y, n)))
            for y, n, hull in zip(yes, no, (np.minimum, np.maximum), strict=True)
        )
        return low, high

    def jump(self, u: Interval) -> Interval:
        size = np.where(u[0] == u[1], self.s.zero, self.s.infinity)
        return -size, size


@lru_cache(maxsize=8192)
def _rule_for(system: Floats, node: Node) -> Step:
    return Rules(system).step_for(node)


@dataclass(frozen=True)
class Enclosure:
    """Bounds over each of some intervals."""

    low: Array
    high: Array
    roughness: Array
    """How much the slope may vary, times the width. A hidden spike or jump makes it large."""
    noise: Array
    """What cancellation costs the bounds at a single point; no splitting can win it back."""


class Bounds:
    """Encloses one tree. It pickles as that tree."""

    def __init__(self, tree: Node, system: Floats = FLOATS, with_slope: bool = True) -> None:
        self.tree, self._system, self._with_slope = tree, system, with_slope
        self._rules = Rules(system)
        self.batch = 4096 if system is FLOATS else 32
        """Boxes to bound at a time; few for balls, which hold up other threads."""
        self.size = 0
        """Operations for each box."""
        self._value = self._compile(tree)
        self._both = self._compile(tree, derivative(tree)) if with_slope else self._value

    def __reduce__(self) -> tuple[object, ...]:
        return Bounds, (self.tree, FLOATS, self._with_slope)

    def _compile(self, *trees: Node) -> Step:
        program = Program(*trees)
        self.size += len(program.nodes)
        return partial(program.run, [_rule_for(self._system, node) for node in program.nodes])

    def _floats(self, ends: Interval, like: Array) -> tuple[Array, Array]:
        low, high = self._system.as_floats(*ends)
        if np.shape(low) == np.shape(high) == like.shape:
            return low, high
        return np.broadcast_to(low, like.shape), np.broadcast_to(high, like.shape)

    @quiet
    def plain(self, a: Array, b: Array) -> tuple[Array, Array]:
        """Each operation bounded on its own: tight over wide ranges, loose over narrow ones."""
        s = self._system
        with s.working():
            return self._floats(self._value((s.lift(a), s.lift(b)))[0], a)

    @quiet
    def ceiling(self, a: Array, b: Array, whole: bool) -> tuple[Array, Array, Array]:
        """Upper bounds on [a, b], with a promising point (`whole` if asked) and a floor there.

        By the mean value theorem f(x) ∈ f(p) + f′([a, b])·(x − p), which closes quadratically.
        Where f is monotone, taking p at its high end makes the bound exact.
        """
        s, rules = self._system, self._rules
        with s.working():
            box = s.lift(a), s.lift(b)
            value, slope = self._both(box)
            falling, rising = slope[1] <= 0, slope[0] >= 0
            middle = np.floor(a / 2 + b / 2) if whole else np.clip(a / 2 + b / 2, a, b)
            point = np.where(falling, a, np.where(rising, b, middle))
            p = s.lift(point)
            there = self._value((p, p))[0]
            centred = rules.add(there, rules.mul(slope, rules.add(box, (-p, -p))))
            high = self._floats((there[0], np.minimum(value[1], centred[1])), a)
        return high[1], point, high[0]

    @quiet
    def __call__(self, a: Array, b: Array) -> Enclosure:
        """Both bounds on [a, b], by that theorem from three points in it (floats only)."""
        rules = self._rules
        (low, high), slope = self._both((a, b))
        points = np.stack([a, np.clip(a * (1 - _OFF_CENTRE) + b * _OFF_CENTRE, a, b), b])
        there = self._floats(self._value((points, points))[0], points)
        centred = rules.add(there, rules.mul(slope, rules.add((a, b), (-points, -points))))
        overflowed = np.isinf(there[0]) | np.isinf(there[1])
        low = np.maximum(low, np.where(overflowed, -np.inf, centred[0]).max(axis=0))
        high = np.minimum(high, np.where(overflowed, np.inf, centred[1]).min(axis=0))
        roughness = np.where(a < b, np.fmin((slope[1] - slope[0]) * (b - a), np.inf), 0.0)
        width = np.fmin(there[1] - there[0] - 1e-13 * np.abs(there[1]), np.inf)
        noise = np.where(there[0] == there[1], 0.0, np.maximum(width, 0.0)).min(axis=0)
        return Enclosure(low, high, roughness, noise)
