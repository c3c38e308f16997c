"""The families whose quantile function is elementary, and how it is written."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from samplers.distributions.base import Distribution
from samplers.distributions.families.named import Named
from samplers.formula.latex import latex
from samplers.formula.statement import template
from samplers.formula.tree import Node, number, rewrite
from samplers.numbers import Array, quiet


@dataclass(frozen=True)
class ClosedForm:
    formula: str
    parameters: dict[str, float]
    survivor: bool

    def latex(self, level: str = "u") -> str:
        """With the parameters' values written in, and `level` as the name of the uniform."""
        u = Node("name", value=level)
        known = {name: _signed(value) for name, value in self.parameters.items()}
        known |= dict(zip("qp" if self.survivor else "pq", (u, Node("-", (_ONE, u))), strict=True))

        def written(node: Node) -> Node:
            return known.get(node.value, node) if node.op == "name" else _tidied(node)

        return latex(rewrite(template(self.formula), written))

    def code(self, r: bool) -> str:
        """x as an expression of the array `u`, in R or in Python with NumPy."""
        words = {name: "np." * (not r) + name for name in ("log", "tan", "sqrt", "sign", "pi")}
        words |= {"min": "pmin" if r else "np.minimum", "^": "^" if r else "**"}
        words |= {name: repr(v) if v >= 0 else f"({v!r})" for name, v in self.parameters.items()}
        words |= dict(zip("qp" if self.survivor else "pq", ("u", "(1 - u)"), strict=True))
        code = re.sub(r"[a-z]+|\^", lambda match: words[match[0]], self.formula)
        return code.replace("((1 - u))", "(1 - u)")


_ZERO, _ONE = number(0), number(1)


def _signed(value: float) -> Node:
    return number(value) if value >= 0 else Node("neg", (number(-value),))


def _tidied(node: Node) -> Node:
    """Without the 0 + and 1· of a standard member."""
    if node.op in ("+", "-") and node.args[0] == _ZERO:
        return node.args[1] if node.op == "+" else Node("neg", node.args[1:])
    if node.op == "*" and node.args[0] == _ONE:
        return node.args[1]
    neutral = {"-": _ZERO, "/": _ONE, "^": _ONE}.get(node.op)
    return node.args[0] if neutral is not None and node.args[1] == neutral else node


def closed_form(target: Distribution, survivor: bool = False) -> ClosedForm | None:
    """x = F⁻¹(u), or S⁻¹(u) if `survivor`, where that has an elementary formula."""
    if not isinstance(target, Named) or not target._family.quantile:
        return None
    parameters = dict(zip(target._family.parameters, target._values, strict=True))
    return ClosedForm(target._family.quantile, parameters, survivor)


def exponential_rate(target: Distribution) -> float | None:
    is_exponential = isinstance(target, Named) and target._name == "exponential"
    return target.parameters["rate"] if is_exponential else None


@quiet
def memoryless(rate: float, ends: tuple[float, float], p: Array | float) -> Array:
    """The quantiles of an exponential cut to `ends`: past a, the wait simply starts afresh."""
    low, high = ends
    return low - np.log1p(p * np.expm1(-rate * (high - low))) / rate
