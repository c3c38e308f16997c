"""A result as one expression in NumPy or R. Nothing that was typed can reach it."""

from __future__ import annotations

from samplers.formula import number
from samplers.formula.functions import PRIMITIVES
from samplers.formula.textbook import E
from samplers.formula.tree import Node

_CONDITION, _SUM, _PRODUCT, _POWER, _ATOM = range(5)
_LEVELS = {"+": _SUM, "-": _SUM, "neg": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}
_LEVELS |= dict.fromkeys(["num", "name", "call", "where"], _ATOM)
_NAMES = {"pi": ("np.pi", "pi"), "e": ("np.e", "exp(1)"), "inf": ("np.inf", "Inf")}
_NAMES |= {"": ("x", "x"), "level": ("u", "u"), "letter": ("a", "a")}
_SAME = ("log", "sqrt", "abs", "tan", "sinh", "cosh")
_INVERSES = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_FUNCTIONS = {
    **{name: (primitive.numpy, primitive.r) for name, primitive in PRIMITIVES.items()},
    **{name: (f"np.{name}({{}})", f"{name}({{}})") for name in _SAME},
    **{f"a{name}": (f"np.arc{name}({{}})", f"a{name}({{}})") for name in _INVERSES},
    **{name: (f"special.{name}({{}})", f"{name}({{}})") for name in ("gamma", "factorial")},
    "cbrt": ("np.cbrt({})", "(sign({0}) * abs({0})^(1 / 3))"),
    "sign": ("np.sign({})", "sign({})"),
    "ceil": ("np.ceil({})", "ceiling({})"),
    "choose": ("special.binom({}, {})", "choose({}, {})"),
    "pnorm": ("special.ndtr({})", "pnorm({})"),
    "qnorm": ("special.ndtri({})", "qnorm({})"),
    "erfc": ("special.erfc({})", "(2 * pnorm(-sqrt(2) * ({})))"),
    "where": ("np.where({}, {}, {})", "ifelse({}, {}, {})"),
}


def code(node: Node, r: bool) -> str:
    """The expression, or "" if it holds a function that is not listed here."""
    try:
        return _written(node, r)
    except KeyError:
        return ""


def _written(node: Node, r: bool) -> str:
    op, args = node.op, node.args
    if op == "num":
        return number(node.value, r)
    if op == "name":
        return _NAMES[node.value][r]
    if op == "^" and args[0] == E:
        return _FUNCTIONS["exp"][r].format(_written(args[1], r))
    if op in ("call", "where"):
        return _FUNCTIONS[node.value or op][r].format(*(_written(arg, r) for arg in args))
    if op == "neg":
        return f"-{_operand(args[0], _PRODUCT, r)}"
    if op == "^":
        base = _operand(args[0], _ATOM, r)
        point = ".0" * (base.isdigit() and not r)  # NumPy's integers overflow, and refuse 2**-1
        return f"{base}{point}{'^' if r else '**'}{_operand(args[1], _ATOM, r)}"
    level = _LEVELS.get(op, _CONDITION)
    return f"{_operand(args[0], level, r)} {op} {_operand(args[1], level + 1, r)}"


def _operand(node: Node, least: int, r: bool) -> str:
    is_call = node.op == "^" and node.args[0] == E
    text = _written(node, r)
    return text if is_call or _LEVELS.get(node.op, _CONDITION) >= least else f"({text})"
