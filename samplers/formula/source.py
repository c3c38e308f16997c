"""A canonical tree as an expression in Python (with NumPy's names) or in R.

Only operations and numbers are written, so nothing that was typed can reach the code.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction

from samplers.formula import algebra as al
from samplers.formula.constants import to_float
from samplers.formula.functions import PRIMITIVES
from samplers.formula.tree import Node, walk
from samplers.formula.values import prefers_vertex

_SUM, _PRODUCT, _ATOM = range(3)
_Code = tuple[str, int]
_TEMPLATES = {
    **{name: (primitive.numpy, primitive.r) for name, primitive in PRIMITIVES.items()},
    "abs": ("np.abs({})", "abs({})"),
    "max": ("np.maximum({}, {})", "pmax({}, {})"),
    "logadd": ("np.logaddexp({}, {})", "log_add({}, {})"),
    "logsub": ("log_subtract({}, {})", "log_subtract({}, {})"),
    "where": ("np.where({}, {}, {})", "ifelse({}, {}, {})"),
}
HELPERS = {
    "log_add": ("", "ifelse(a == b, a + log(2), pmax(a, b) + log1p(exp(-abs(a - b))))"),
    "log_subtract": (
        "np.maximum(a, b) + np.log(-np.expm1(-abs(a - b)))",
        "pmax(a, b) + log(-expm1(-abs(a - b)))",
    ),
}
"""Functions of a and b that the code may call, in Python and in R."""


def number(value: float | Fraction, r: bool) -> str:
    value = to_float(value) if isinstance(value, Fraction) else float(value)
    if math.isinf(value):
        return "-" * (value < 0) + ("Inf" if r else "np.inf")
    return repr(value + 0.0).removesuffix(".0")


def source(tree: Node, r: bool) -> tuple[list[tuple[str, str]], str]:
    """Assignments for the parts that are used twice, and then the expression."""
    uses = Counter(arg for node in walk(tree) for arg in node.args)
    done: dict[Node, _Code] = {}
    assignments: list[tuple[str, str]] = []
    for node in walk(tree):
        text, level = _written(node, [done[arg] for arg in node.args], r)
        if node != tree and len(text) > (24 if uses[node] > 1 else 90):
            assignments.append((f"t{len(assignments) + 1}", text))
            text, level = assignments[-1][0], _ATOM
        done[node] = text, level
    return assignments, done[tree][0]


def _at_least(code: _Code, level: int) -> str:
    return code[0] if code[1] >= level else f"({code[0]})"


def _written(node: Node, args: list[_Code], r: bool) -> _Code:
    op, value = node.op, node.value
    if op in ("num", "void"):
        text = number(value if op == "num" else -math.inf, r)
        return text, _SUM if text[0] == "-" else _ATOM
    if op == "datum":  # of a likelihood: the observation, or another column, by its number
        return (f"z{value:d}_i" if value else "x_i"), _ATOM
    if op == "poly":
        return _polynomial(value, r)
    if op == "logquad":
        square = _sum([(Fraction(1), _square(value[0], r)), (value[1], None)], r)[0]
        return f"{'' if r else 'np.'}log({square})", _ATOM
    if op == "sum":
        pairs = zip(value, node.args, args, strict=True)
        return _sum([(w * a.value, None) if a.op == "num" else (w, c) for w, a, c in pairs], r)
    if op == "mul":
        return " * ".join(_at_least(arg, _PRODUCT) for arg in args), _PRODUCT
    if op == "pow":
        base = _at_least(args[0], _ATOM)
        if value.denominator != 1:
            base = f"{'pmax' if r else 'np.maximum'}({args[0][0]}, 0)"
        return f"{base}{'^' if r else '**'}{number(value, r)}", _PRODUCT
    if op == "step":
        return f"1.0 * ({args[0][0]} {'>=' if value else '>'} 0)", _PRODUCT
    parameters = (number(parameter, r) for parameter in value or ())
    return _TEMPLATES[op][r].format(*(text for text, _ in args), *parameters), _ATOM


def _square(centre: Fraction, r: bool) -> _Code:
    offset = _sum([(Fraction(1), ("x", _ATOM)), (-centre, None)], r)
    return f"{_at_least(offset, _ATOM)}{'^' if r else '**'}2", _PRODUCT


def _polynomial(c: al.Coefficients, r: bool) -> _Code:
    if c[2] and prefers_vertex(c):
        centre, depth = al.vertex(c)
        return _sum([(c[2], _square(centre, r)), (c[2] * depth, None)], r)
    return _sum([(c[2], _square(Fraction(0), r)), (c[1], ("x", _ATOM)), (c[0], None)], r)


def _sum(terms: Iterable[tuple[Fraction, _Code | None]], r: bool) -> _Code:
    """A term of None stands for 1."""
    kept = sorted((term for term in terms if term[0]), key=lambda term: term[0] < 0)
    if len(kept) == 1 and kept[0][0] == 1 and kept[0][1]:
        return kept[0][1]
    text = ""
    for weight, code in kept:
        factors = [number(abs(weight), r)] * (code is None or abs(weight) != 1)
        factors += [_at_least(code, _PRODUCT)] if code else []
        text += f" {'-+'[weight > 0]} {' * '.join(factors)}"
    return (text[3:] if text[1] == "+" else f"-{text[3:]}"), _SUM
