"""A parsed tree as LaTeX, so that people can see how their text was read."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction

from samplers.formula import vocabulary
from samplers.formula.functions import FUNCTIONS
from samplers.formula.operators import is_condition
from samplers.formula.tree import Node

_RELATIONS = {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "==": "=", "!=": r"\ne"}
_PRECEDENCE = {"+": 2, "-": 2, "neg": 2, "*": 3, "/": 4, "^": 5, "where": 1, "guard": 1}
_PLACE = re.compile(r"[#@]\d")


def name_latex(name: str) -> str:
    if vocabulary.CONSTANTS.get(name) == "inf":
        return r"\infty"
    base, _, subscript = re.sub(r"[^\w]", "", name).partition("_")
    if base in vocabulary.GREEK.values() and base != "omicron":
        base = f"\\{base} "
    elif len(base) > 1:
        base = rf"\mathrm{{{base}}}"
    return f"{base}_{{{name_latex(subscript)}}}" if subscript else base


def number_latex(value: Fraction | float) -> str:
    if abs(value) == float("inf"):
        return r"\infty" if value > 0 else r"-\infty"
    exact = Fraction(value)
    text = f"{Decimal(exact.numerator) / Decimal(exact.denominator):.10g}"
    digits, _, exponent = text.partition("e")
    digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
    return rf"{digits}\times 10^{{{int(exponent)}}}" if exponent else digits


def latex(node: Node, variable: str = "x") -> str:
    return _Typesetter(variable).plain(node)


class _Typesetter:
    def __init__(self, variable: str) -> None:
        self.variable = variable

    def operand(self, node: Node, least: int) -> str:
        if is_condition(node):
            return self.indicator(node)
        text = self.plain(node)
        exponential = node.op == "call" and node.value == "exp" and least > 5
        loose = _PRECEDENCE.get(node.op, 9) < least or (least > 5 and r"\times" in text)
        return rf"\left({text}\right)" if loose or exponential else text

    def indicator(self, node: Node) -> str:
        return rf"\mathbf{{1}}\left[{self.plain(node)}\right]"

    def plain(self, node: Node) -> str:
        op, args = node.op, node.args
        if op == "num":
            return number_latex(node.value)
        if op == "name":
            return name_latex(node.value or self.variable)
        if op in ("+", "-"):
            return self.chain(node)
        if op == "neg":
            return f"-{self.operand(args[0], 3)}"
        if op == "*":
            return self.product(node)
        if op == "/":
            return rf"\frac{{{self.operand(args[0], 0)}}}{{{self.operand(args[1], 0)}}}"
        if op == "^":
            return f"{{{self.operand(args[0], 6)}}}^{{{self.exponent(args[1])}}}"
        if op == "keyword":
            return rf"\text{{{re.sub('[^A-Za-z0-9]', '', node.value)}}}={self.plain(args[0])}"
        if op in ("where", "guard"):
            return self.cases(node)
        return self.condition(node) if is_condition(node) else self.call(node)

    def chain(self, node: Node) -> str:
        text = ""
        while node.op in ("+", "-"):
            text = f" {node.op} {self.operand(node.args[1], 3)}{text}"
            node = node.args[0]
        return self.operand(node, 2) + text

    def product(self, node: Node) -> str:
        text = ""
        while node.op == "*":
            factor = self.operand(node.args[1], 3)
            text = (r"\cdot " if re.match(r"\{*(\d|\\frac)", factor) else r"\,") + factor + text
            node = node.args[0]
        return self.operand(node, 2 if node.op == "neg" else 3) + text

    def exponent(self, node: Node) -> str:
        """Stacked fractions are too small to read in an exponent."""
        if node.op == "neg" and node.args[0].op == "/":
            return f"-{self.exponent(node.args[0])}"
        if node.op == "/":
            top = node.args[0]
            return (
                f"{self.operand(top, 2 if top.op == 'neg' else 3)}/{self.operand(node.args[1], 5)}"
            )
        return self.operand(node, 0)

    def condition(self, node: Node) -> str:
        op, args = node.op, node.args
        if op in _RELATIONS:
            return f"{self.operand(args[0], 2)} {_RELATIONS[op]} {self.operand(args[1], 2)}"
        if op == "not":
            return rf"\text{{not}}\;\left({self.plain(args[0])}\right)"
        if op == "among":
            listed = [self.plain(arg) for arg in args[1:]]
            if node.value != "list":
                listed.insert(len(listed) - (node.value == "to"), r"\ldots")
            return f"{self.plain(args[0])} = {', '.join(listed)}"
        first, second = args
        relations = first.op in _RELATIONS and second.op in _RELATIONS
        if op == "and" and relations and first.args[1] == second.args[0]:
            return f"{self.plain(first)} {_RELATIONS[second.op]} {self.plain(second.args[1])}"
        sides = [rf"\left({self.plain(a)}\right)" if a.op == "or" else self.plain(a) for a in args]
        return rf"\;\text{{{op}}}\;".join(sides)

    def cases(self, node: Node) -> str:
        rows = []
        while node.op == "where":
            rows.append(f"{self.plain(node.args[1])} & {self.plain(node.args[0])}")
            node = node.args[2]
        if node.op == "guard":
            rows.append(f"{self.plain(node.args[0])} & {self.plain(node.args[1])}")
        elif node.op != "num" or node.value:
            rows.append(rf"{self.plain(node)} & \text{{otherwise}}")
        return r"\begin{cases}" + r" \\ ".join(rows) + r"\end{cases}"

    def argument(self, place: str, args: tuple[Node, ...]) -> str:
        node = args[int(place[1]) - 1]
        return self.plain(node) if place[0] == "#" else self.operand(node, 6)

    def call(self, node: Node) -> str:
        name, args = node.value, node.args
        form = FUNCTIONS[name].latex if node.op == "call" and name in FUNCTIONS else ""
        if _PLACE.search(form):
            return _PLACE.sub(lambda place: self.argument(place[0], args), form)
        if node.op == "call":
            if name == "exp" and len(power := self.exponent(args[0])) < 44:
                return f"e^{{{power}}}"
            if name == "indicator":
                return self.indicator(args[0])
            if name in ("pow", "where"):
                return rf"{{{self.operand(Node('^' if name == 'pow' else name, args), 2)}}}"
        head = form or rf"\text{{{re.sub('[^A-Za-z0-9.-]', ' ', name)}}}"
        separator = r",\;"
        return rf"{head}\left({separator.join(map(self.plain, args))}\right)"
