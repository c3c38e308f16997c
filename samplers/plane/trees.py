"""Trees in two variables: x is the canonical one, and y is the opaque leaf `OTHER`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from operator import itemgetter

import numpy as np

from samplers.formula import algebra as al
from samplers.formula import logs
from samplers.formula.arithmetic import FLOATS, Floats, Interval
from samplers.formula.intervals import Rules
from samplers.formula.lowering import OTHER
from samplers.formula.tree import Node, rewrite, walk
from samplers.formula.values import Program, Step, _step
from samplers.numbers import Array, Reals, quiet


def exchanged(tree: Node) -> Node:
    """The same function with the two variables swapped, so that algebra and slopes apply to y."""

    def change(node: Node) -> Node:
        op, args = node.op, node.args
        if node == OTHER:
            return al.X
        if op == "poly":
            return _in_other(node.value)
        if op == "logquad":
            return Node("log", (_in_other(al.from_vertex(*node.value)),))
        if op == "log" and args[0].op == "poly":
            return logs.log_abs(args[0])
        return al.rebuilt(node)

    return rewrite(tree, change)


def _in_other(c: al.Coefficients) -> Node:
    if not c[2]:
        return al.combine([(c[0], al.ONE), (c[1], OTHER)])
    m, k = al.vertex(c)
    return al.combine([(c[2], al.power(al.sub(OTHER, al.num(m)), 2)), (c[2] * k, al.ONE)])


def is_in_y_alone(tree: Node) -> bool:
    nodes = list(walk(tree))
    return OTHER in nodes and not any(node.op in ("poly", "logquad") for node in nodes)


def _on_x(step: Step, pair: tuple[Reals, Reals]) -> Array:
    return step(pair[0])


def _compiled(tree: Node, step_for: Callable[[Node], Step]) -> tuple[Program, list[Step]]:
    program = Program(tree)
    steps: list[Step] = []
    for node in program.nodes:
        if node == OTHER:
            steps.append(itemgetter(1))
        else:
            steps.append(step_for(node) if node.args else partial(_on_x, step_for(node)))
    return program, steps


class Heights:
    """A tree's values at points. It pickles as its tree."""

    def __init__(self, tree: Node) -> None:
        self.tree = tree
        self._program, self._steps = _compiled(tree, _step)

    def __reduce__(self) -> tuple[object, ...]:
        return Heights, (self.tree,)

    @quiet
    def __call__(self, x: Array, y: Array) -> Array:
        shape = np.broadcast_shapes(x.shape, y.shape)
        pair = np.broadcast_to(x, shape).ravel(), np.broadcast_to(y, shape).ravel()
        result = np.asarray(self._program.run(self._steps, pair)[0], dtype=float)
        return np.broadcast_to(result, pair[0].shape).reshape(shape)


class Limits:
    """A tree's bounds over boxes, in one number system. It pickles as its tree."""

    def __init__(self, tree: Node, system: Floats = FLOATS) -> None:
        self.tree = tree
        self._program, self._steps = _compiled(tree, Rules(system).step_for)
        self.size = len(self._steps)

    def __reduce__(self) -> tuple[object, ...]:
        return Limits, (self.tree,)

    @quiet
    def __call__(self, x: Interval, y: Interval) -> Interval:
        return self._program.run(self._steps, (x, y))[0]
