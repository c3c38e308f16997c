"""Mathematics written two ways at once: as plain Unicode text, and as LaTeX."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from samplers.formula.latex import name_latex
from samplers.formula.textbook import E, rational
from samplers.formula.tree import Node
from samplers.formula.vocabulary import GREEK
from samplers.numbers import show_log

_LETTERS = {name: letter for letter, name in reversed(GREEK.items())} | {"inf": "∞"}
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")

SYMBOLS = {
    "⁻¹": "^{-1}",
    "ᵢ₊₁": "_{i+1}",
    "ᵢ": "_i",
    "′": "'",
    "−": "-",
    "̂": r"\hat ",
    "≤": r"\le ",
    "≥": r"\ge ",
    "≈": r"\approx ",
    "≠": r"\ne ",
    "∝": r"\propto ",
    "→": r"\to ",
    "⇔": r"\Leftrightarrow ",
    "∞": r"\infty ",
    "·": r"\cdot ",
    "×": r"\times ",
    "∫": r"\int ",
    "Σ": r"\sum ",
    "∏": r"\prod ",
    "…": r"\ldots ",
    "√": r"\surd ",
    "⌊": r"\lfloor ",
    "⌋": r"\rfloor ",
    "⌈": r"\lceil ",
    "⌉": r"\rceil ",
    "%": r"\%",
    **{letter: name_latex(name) for letter, name in GREEK.items() if letter != "Σ"},
    **{str(k).translate(_RAISED): f"{{}}^{k}" for k in range(10)},
    **{str(k).translate(_LOWERED): f"{{}}_{k}" for k in range(10)},
}
"""The LaTeX for what our plain text holds beyond ASCII."""
_TEMPLATE = re.compile(
    "|".join([r"\{\}", "d/d", r" ?\b[a-z]{2,}(?: [a-z]{2,})*\b ?", ",  ", *SYMBOLS])
)


@dataclass(frozen=True)
class Math:
    """A piece of mathematics, as plain `text` and as `latex`."""

    text: str
    latex: str

    def __str__(self) -> str:
        return self.text


def line(template: str, *parts: Math) -> Math:
    """Plain text with a {} for each part, as in line("f({}) ≤ {}", x, c)."""
    remaining = iter(parts)

    def typeset(match: re.Match[str]) -> str:
        found = match[0]
        if found == "{}":
            return next(remaining).latex
        if found.strip() in ("ln", "max"):
            return rf"\{found.strip()} "
        if found.strip().isascii() and found.strip()[:2].isalpha():
            return (
                r"\;" * (found[0] == " ")
                + rf"\text{{{found.strip()}}}"
                + r"\;" * (found[-1] == " ")
            )
        return r",\quad " if found == ",  " else SYMBOLS.get(found, found)

    return Math(template.format(*parts), _TEMPLATE.sub(typeset, template))


def joined(separator: str, parts: Iterable[Math]) -> Math:
    parts = list(parts)
    return line(separator.join(["{}"] * len(parts)), *parts)


def letter(name: str) -> Math:
    name = GREEK.get(name, name)
    base, _, subscript = name.partition("_")
    low = (
        subscript.translate(_LOWERED) if subscript.isdigit() else f"_{subscript}" * bool(subscript)
    )
    return Math(_LETTERS.get(base, base) + low, name_latex(name))


def indexed(name: str, index: int) -> Math:
    return letter(f"{name}_{index}")


def decimal(value: float, digits: int = 5) -> Math:
    if value == 0 or math.isinf(value):
        return line("0" if value == 0 else "∞" if value > 0 else "−∞")
    return from_log(math.log(abs(value)), digits, "-" * (value < 0))


def from_log(log_size: float, digits: int = 5, sign: str = "") -> Math:
    """A decimal that float64 need not be able to hold."""
    return _scientific(sign + show_log(log_size, digits))


def _scientific(text: str) -> Math:
    digits, _, exponent = text.partition("e") if "exp" not in text else (text, "", "")
    latex = rf"{digits}\times 10^{{{int(exponent)}}}" if exponent else digits
    return Math(text.replace("-", "−"), latex.replace("∞", r"\infty "))


def percent(share: float) -> Math:
    digits = 3 if share < 0.999 else 6
    return line("{}%", decimal(100 * share, digits))


def over(top: Math, bottom: Math) -> Math:
    """A fraction of two parts that need no brackets."""
    return Math(f"{top}/{bottom}", rf"\frac{{{top.latex}}}{{{bottom.latex}}}")


def derivative(of: Math, by: Math) -> Math:
    return Math(f"d/d{by} {of}", rf"\frac{{d}}{{d{by.latex}}}{of.latex}")


def limit(of: Math, variable: Math, point: Math) -> Math:
    return Math(
        f"lim[{variable} → {point}] {of}", rf"\lim_{{{variable.latex}\to {point.latex}}}{of.latex}"
    )


def integral(of: Math, variable: Math, low: Math, high: Math) -> Math:
    return Math(
        f"∫[{low}, {high}] {of} d{variable}",
        rf"\int_{{{low.latex}}}^{{{high.latex}}}{of.latex}\,d{variable.latex}",
    )


def evaluated(of: Math, low: Math, high: Math) -> Math:
    """An antiderivative between its limits."""
    return Math(
        f"[{of}] from {low} to {high}",
        rf"\left[{of.latex}\right]_{{{low.latex}}}^{{{high.latex}}}",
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
    return _Writer(variable).write(node)


def bracketed(inner: Math) -> Math:
    is_tall = r"\frac" in inner.latex
    return Math(f"({inner})", rf"\left({inner.latex}\right)" if is_tall else f"({inner.latex})")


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
        parts = [self.write(arg) for arg in args]
        if op == "where":
            return line("{} if {},  otherwise {}", parts[1], parts[0], parts[2])
        if op in ("not", "among"):
            return line(f"{op} {{}}", bracketed(joined(", ", parts)))
        return joined(f" {'if' if op == 'guard' else _BETWEEN.get(op, op)} ", parts)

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
        is_word = re.match(r"[a-z]{2}|e\^|[ΓΦBC][(⁻]", second.text)
        gap = "·" if is_open else " " if is_word and not first.text[-1].isdigit() else ""
        return Math(f"{first}{gap}{second}", rf"{first.latex}\,{second.latex}")

    def quotient(self, top: Node, bottom: Node) -> Math:
        least = _SUM if top.op == "neg" else _PRODUCT
        flat = line("{}/{}", self.operand(top, least), self.operand(bottom, _POWER))
        if self.in_exponent:  # a stacked fraction is too small to read there
            return flat
        return Math(flat.text, over(self.write(top), self.write(bottom)).latex)

    def power(self, base: Node, exponent: Node) -> Math:
        low, high = self.operand(base, _ATOM), _Writer(self.variable, True).write(exponent)
        if base.op == "call" and base.value == "sqrt":
            low = bracketed(low)
        if high.text.isascii() and high.text.isdigit():
            text = high.text.translate(_RAISED)
        else:
            text = f"^{high}" if exponent.op in ("num", "name") else f"^({high})"
        if base == E and len(high.text) > 30:
            return Math(f"e{text}", rf"\exp{bracketed(self.write(exponent)).latex}")
        return Math(f"{low}{text}", f"{low.latex}^{{{high.latex}}}")

    def call(self, name: str, args: tuple[Node, ...]) -> Math:
        if name == "exp":
            return self.power(E, args[0])
        if name == "factorial":
            return line("{}!", self.operand(args[0], _ATOM))
        inner = joined(", ", map(self.write, args))
        if name == "sqrt":
            is_bare = args[0].op == "name" or (args[0].op == "num" and rational(args[0]))
            return Math(f"√{inner}" if is_bare else f"√({inner})", rf"\sqrt{{{inner.latex}}}")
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
    if value.denominator == 1 and abs(value) < 10**60:
        return line(str(value).replace("-", "−"))
    rounded = Decimal(f"{Decimal(value.numerator) / Decimal(value.denominator):.12g}")
    return _scientific(f"{rounded.normalize():g}".replace("e+", "e"))
