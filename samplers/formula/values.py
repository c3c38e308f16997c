"""A canonical tree's values at points, in float64."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

import numpy as np

from samplers.formula import algebra as al
from samplers.formula.arithmetic import LOG_ADD, LOG_SUBTRACT
from samplers.formula.constants import FLOAT_BITS, in_two_factors, log2_size, to_float
from samplers.formula.functions import PRIMITIVES
from samplers.formula.tree import Node, walk
from samplers.numbers import Array, Reals, quiet

Step = Callable[..., Any]


_OPERATIONS: dict[str, Step] = {
    "abs": np.abs,
    "max": np.maximum,
    "logadd": LOG_ADD.floats,
    "logsub": LOG_SUBTRACT.floats,
    "where": np.where,
    "jump": lambda u: 0.0,
}
_MOST_AT_ONCE = 2**17
"""Points. Every part of a formula holds an array of them until the end."""


class Program:
    """The distinct subtrees of some trees, in an order in which they can be evaluated."""

    def __init__(self, *roots: Node) -> None:
        self.nodes = list(walk(*roots))
        index = {node.key: i for i, node in enumerate(self.nodes)}
        self.inputs = [[index[arg.key] for arg in node.args] for node in self.nodes]
        self.outputs = [index[root.key] for root in roots]

    def run(self, steps: list[Step], x: Any) -> list[Any]:
        results: list[Any] = []
        for step, inputs in zip(steps, self.inputs, strict=True):
            results.append(step(*[results[i] for i in inputs]) if inputs else step(x))
        return [results[i] for i in self.outputs]


class Values:
    """Callable on arrays. It pickles as its tree."""

    def __init__(self, tree: Node) -> None:
        self.tree = tree
        self._program = Program(tree)
        self._steps = [_step(node) for node in self._program.nodes]
        self._floors = {
            index: len(al.terms(node.args[0])) > 1
            for index, node in enumerate(self._program.nodes)
            if node.op == "floor"
        }
        """The steps that need x as well, and whether each is the floor of a sum."""

    def __reduce__(self) -> tuple[object, ...]:
        return Values, (self.tree,)

    @quiet
    def __call__(self, x: Array) -> Array:
        if x.size > _MOST_AT_ONCE:
            parts = np.array_split(x.ravel(), x.size // _MOST_AT_ONCE + 1)
            return np.concatenate([self(part) for part in parts]).reshape(x.shape)
        steps = self._steps.copy() if self._floors else self._steps
        for index, is_sum in self._floors.items():
            steps[index] = partial(_floor, x, is_sum)
        result = np.asarray(self._program.run(steps, x)[0], dtype=float)
        return result if result.shape == x.shape else np.full(x.shape, result)


def prefers_vertex(c: al.Coefficients) -> bool:
    """c2·(x − m)² + k is accurate near m, unless k dwarfs the value near zero."""
    return abs(c[2] * al.vertex(c)[1]) <= max(abs(c[0]), Fraction(1000))


@lru_cache(maxsize=4096)
def _step(node: Node) -> Step:
    op = node.op
    if op in ("num", "void"):
        value = np.float64(to_float(node.value) if op == "num" else -math.inf)
        return lambda x: value
    if op == "poly":
        return _polynomial(node.value)
    if op == "logquad":
        return _log_quadratic(*map(to_float, node.value))
    if op == "sum":
        return _weighted_sum([to_float(weight) for weight in node.value])
    if op == "mul":
        return lambda first, *rest: math.prod(rest, start=first)
    if op == "opaque":
        return partial(node.value)
    if op == "pow":
        return _power(node.value)
    if op == "pieces":
        return partial(node.value)
    if op == "step":
        return (lambda u: 1.0 * (u >= 0)) if node.value else (lambda u: 1.0 * (u > 0))
    return _OPERATIONS.get(op) or PRIMITIVES[op].routine.given(node.value).floats


def _floor(x: Array, is_sum: bool, u: Array) -> Array:
    """At a whole x, a u within rounding of a whole number is that number: 0.7·90 is not 62.999….

    A sum's rounding is that of its terms, whose size is taken to be that of x.
    """
    slack = np.minimum(2.0**-49 * (np.abs(u) + is_sum * np.abs(x)), 1e-7)
    return np.asarray(np.floor(np.where(x == np.floor(x), u + slack, u)))


def _polynomial(c: al.Coefficients) -> Step:
    c0, c1, c2 = map(to_float, c)
    if c[2]:
        if not prefers_vertex(c):
            return lambda x: (c2 * x + c1) * x + c0
        centre, depth = al.vertex(c)
        m, k = to_float(centre), to_float(depth * c[2])
        return lambda x: c2 * (x - m) * (x - m) + k
    root = to_float(-c[0] / c[1])
    if log2_size(c[1]) > FLOAT_BITS and math.isfinite(root):
        first, second = map(to_float, in_two_factors(c[1]))
        return lambda x: (x - root) * first * second
    if c[1] == 1:
        return (lambda x: x + c0) if c0 else (lambda x: x)
    if not math.isfinite(root):
        return lambda x: c1 * x + c0
    if abs(c[1].numerator) == 1:  # dividing keeps floor(x/49) exact at 49
        divisor = to_float(1 / c[1])
        return lambda x: (x - root) / divisor
    return lambda x: c1 * (x - root)


def _log_quadratic(m: float, k: float) -> Step:
    def evaluate(x: Array) -> Array:
        result = np.log((x - m) ** 2 + k)
        if np.max(result, initial=0) < np.inf:
            return result
        return np.where(np.isinf(result), 2 * np.log(np.abs(x - m)), result)

    return evaluate


def _weighted_sum(weights: list[float]) -> Step:
    def evaluate(*terms: Reals) -> Reals:
        total = weights[0] * terms[0]
        for weight, term in zip(weights[1:], terms[1:], strict=True):
            total += term if weight == 1 else weight * term  # in place, once it is an array
        return total

    return evaluate


def _by_squaring(exponent: int, u: Array) -> Array:
    """Many times as fast as NumPy's power, most of all for a negative base."""
    if exponent == 1:
        return u
    half = _by_squaring(exponent // 2, u)
    return half * half * u if exponent % 2 else half * half


def _power(exponent: Fraction) -> Step:
    p = to_float(exponent)
    if exponent.denominator == 1:
        return partial(_by_squaring, int(p)) if 2 < p <= 16 else lambda u: u**p
    return lambda u: np.maximum(u, 0.0) ** p
