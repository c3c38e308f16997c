"""A parsed tree as plain text and LaTeX, with no more brackets than a book would print."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction

from samplers.formula.textbook import E, rational
from samplers.formula.tree import Node, rewrite
from samplers.working.notation import (
    RAISED,
    Math,
    bracketed,
    joined,
    letter,
    line,
    over,
    scientific,
)

_CONDITION, _SUM, _QUOTIENT, _PRODUCT, _POWER, _ATOM = range(6)
_LEVELS = {"+": _SUM, "-": _SUM, "neg": _SUM, "/": _QUOTIENT, "*": _PRODUCT, "^": _POWER}
_LEVELS |= dict.fromkeys(["num", "name", "call"], _ATOM)
_BETWEEN = {"+": "+", "-": "−", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_FENCES = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_HEADS = {
    "log": Math("ln", r"\ln"),
    "gamma": Math("Γ", r"\Gamma"),
    "beta": Math("B", r"\mathrm{B}"),
    "pnorm": Math("Φ", r"\Phi"),
    "qnorm": Math("Φ⁻¹", r"\Phi^{-1}"),
    **{f"a{name}": Math(f"arc{name}", rf"\arc{name}") for name in ("sin", "cos", "tan")},
    **{name: Math(name, rf"\{name}") for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
}


def typeset(node: Node, variable: str = "x") -> Math:
    """A parsed tree, in which the name "" stands for `variable`."""
    return _Writer(variable).write(rewrite(node, _sign_in_front))


def _sign_in_front(node: Node) -> Node:
    """The parser reads −a(x − 3) as (−a)(x − 3), which need not be shown."""
    if node.op in ("*", "/") and node.args[0].op == "neg":
        return Node("neg", (node.with_args(node.args[0].args[0], node.args[1]),))
    return node


class _Writer:
    def __init__(self, variable: str, in_exponent: bool = False) -> None:
        self.variable, self.in_exponent = variable, in_exponent

    def write(self, node: Node) -> Math:
        op, args = node.op, node.args
        if op == "num":
            return _number(node.value)
        if op == "name":
            return letter(node.value or self.variable)
        if op == "neg":
            return line("−{}", self.operand(args[0], _QUOTIENT))
        if op in ("*", "/", "^"):
            return {"*": self.product, "/": self.quotient, "^": self.power}[op](*args)
        if op in ("+", "-"):
            left, right = self.operand(args[0], _SUM), self.operand(args[1], _QUOTIENT)
            return line(f"{{}} {_BETWEEN[op]} {{}}", left, right)
        if op == "call":
            return self.call(node.value, args)
        if op == "where":
            return self.cases(node)
        parts = [self.write(arg) for arg in args]
        if op in ("not", "among"):
            return line(f"{op} {{}}", bracketed(joined(", ", parts)))
        return joined(f" {'if' if op == 'guard' else _BETWEEN.get(op, op)} ", parts)

    def cases(self, node: Node) -> Math:
        rows = []
        while node.op == "where":
            rows.append((self.write(node.args[1]), line("for {}", self.write(node.args[0]))))
            node = node.args[2]
        rows.append((self.write(node), line("otherwise")))
        flat = joined(
            ",  ", (line("{}{}{}", value, Math(" ", r"\;"), when) for value, when in rows)
        )
        body = r" \\ ".join(f"{value.latex} & {when.latex}" for value, when in rows)
        text = "; ".join(f"{value} {when}" for value, when in rows)
        return Math(text, rf"\begin{{cases}}{body}\end{{cases}}", flat.parts)

    def operand(self, node: Node, least: int) -> Math:
        written = self.write(node)
        is_power = node.op == "call" and node.value == "exp"
        level = _POWER if is_power else _LEVELS.get(node.op, _CONDITION)
        return written if level >= least else bracketed(written)

    def product(self, left: Node, right: Node) -> Math:
        first, second = self.operand(left, _PRODUCT), self.operand(right, _PRODUCT)
        if left.op == "/" and not self.in_exponent:
            first = Math(first.text, self.write(left).latex)
        if second.text[0].isdigit():
            return line("{}·{}", first, second)
        # In plain text, a root or an exponent must be seen to end, and letters not to make a word.
        is_open = re.search(r"[√^][\w.]*$|[√^]\(.*\)$|!$", first.text) or left.op == "/"
        is_like_a_float = re.search(r"([\d.]{4} e|\de−?\d+ .)$", f"{first} {second.text[0]}")
        is_word = re.match(r"[a-z]{2}|e\^|[ΓΦBC][(⁻]", second.text)
        gap = (
            "·"
            if is_open or is_like_a_float
            else " "
            if is_word and not first.text[-1].isdigit()
            else ""
        )
        parts = line("{} × {}", first, second).parts
        space = r"\," if gap else " "
        return Math(f"{first}{gap}{second}", f"{first.latex}{space}{second.latex}", parts)

    def quotient(self, top: Node, bottom: Node) -> Math:
        flat = line("{}/{}", self.operand(top, _PRODUCT), self.operand(bottom, _POWER))
        if self.in_exponent:  # a stacked fraction is too small to read there
            return flat
        parts = line("{} ÷ {}", self.operand(top, _PRODUCT), self.operand(bottom, _POWER)).parts
        return Math(flat.text, over(self.write(top), self.write(bottom)).latex, parts)

    def power(self, base: Node, exponent: Node) -> Math:
        low, high = self.operand(base, _ATOM), _Writer(self.variable, True).write(exponent)
        if base.op == "call" and base.value in ("sqrt", "log", "factorial"):
            low = bracketed(low)
        if high.text.isascii() and high.text.isdigit():
            text = high.text.translate(RAISED)
        else:
            text = f"^{high}" if exponent.op in ("num", "name") else f"^({high})"
        if base == E and len(high.text) > 30:
            return line("{}{}", Math("e^", r"\exp"), bracketed(self.write(exponent)))
        if base.op == "call" and base.value in ("sin", "cos", "tan") and high.text.isdigit():
            head = Math(f"{base.value}{text}", f"{_HEADS[base.value].latex}^{{{high.latex}}}")
            return line("{}{}", head, bracketed(self.write(base.args[0])))
        raised = Math(text, f"^{{{high.latex}}}")
        return Math(f"{low}{text}", low.latex + raised.latex, (low, raised))

    def call(self, name: str, args: tuple[Node, ...]) -> Math:
        if name == "exp":
            return self.power(E, args[0])
        if name == "indicator":
            return line("1[{}]", self.write(args[0]))
        if name == "factorial":
            return line("{}!", self.operand(args[0], _ATOM))
        inner = joined(", ", map(self.write, args))
        if name == "sqrt":
            is_bare = args[0].op == "name" or (args[0].op == "num" and rational(args[0]))
            return Math(f"√{inner}" if is_bare else f"√({inner})", rf"\sqrt{{{inner.latex}}}")
        if name == "cbrt":
            return Math(f"cbrt({inner})", rf"\sqrt[3]{{{inner.latex}}}")
        if name in _FENCES:
            left, right = (line(fence) for fence in _FENCES[name])
            return Math(
                f"{left}{inner}{right}", rf"\left{left.latex}{inner.latex}\right{right.latex}"
            )
        if name == "choose":
            top, bottom = (self.write(arg).latex for arg in args)
            return Math(f"C({inner})", rf"\binom{{{top}}}{{{bottom}}}")
        head = _HEADS.get(name) or Math(name, rf"\mathrm{{{name.replace('_', '')}}}")
        return line("{}{}", head, bracketed(inner))


def _number(value: Fraction) -> Math:
    """A whole number is never rounded, though its zeros may be counted."""
    if value.denominator == 1 and (abs(value) < 10**15 or len(str(value).rstrip("0")) > 12):
        return line(str(value).replace("-", "−"))
    rounded = Decimal(f"{Decimal(value.numerator) / Decimal(value.denominator):.12g}")
    return scientific(f"{rounded.normalize():g}".replace("e+", "e"))
