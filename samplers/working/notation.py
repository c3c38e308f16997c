"""Mathematics written two ways at once: as plain Unicode text, and as LaTeX."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from samplers.formula.latex import name_latex
from samplers.formula.vocabulary import GREEK, GREEK_LETTERS
from samplers.numbers import show_log

_LETTERS = GREEK_LETTERS | {"inf": "∞"}
RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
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
    "÷": r"\div ",
    **{letter: name_latex(name) for letter, name in GREEK.items() if letter != "Σ"},
    **{str(k).translate(RAISED): f"{{}}^{k}" for k in range(10)},
    **{str(k).translate(_LOWERED): f"{{}}_{k}" for k in range(10)},
}
"""The LaTeX for what our plain text holds beyond ASCII."""
_WORDS = r" ?\b[a-z]{2,}(?: [a-z]{2,})*\b ?"
_SPELLED = re.compile("|".join([_WORDS, ",  ", *SYMBOLS]))
_SEAMS = re.compile(r"(\{\})|(?= [=≈≤∝⇔+−×÷] )|(?<=,  )")


@dataclass(frozen=True)
class Math:
    """A piece of mathematics, as plain `text` and as `latex`."""

    text: str
    latex: str
    parts: tuple[Math, ...] = field(default=(), repr=False, compare=False)
    """The same in a row of smaller pieces, for breaking it over lines."""

    def __str__(self) -> str:
        return self.text


def line(template: str, *fillings: Math) -> Math:
    """Plain text with a {} for each filling, as in line("f({}) ≤ {}", x, c)."""
    remaining = iter(fillings)
    parts = [
        next(remaining) if piece == "{}" else Math(piece, _SPELLED.sub(_spelled, piece))
        for piece in _SEAMS.split(template)
        if piece
    ]
    return parts[0] if len(parts) == 1 else in_a_row(parts)


def in_a_row(parts: Sequence[Math]) -> Math:
    return Math("".join(p.text for p in parts), "".join(p.latex for p in parts), tuple(parts))


def unbroken(whole: Math) -> Math:
    """The same, never to be broken over lines."""
    return Math(whole.text, whole.latex)


def _spelled(match: re.Match[str]) -> str:
    found, word = match[0], match[0].strip()
    if found == ",  " or found in SYMBOLS:
        return SYMBOLS.get(found, r",\quad ")
    if word in ("ln", "max"):
        return rf"\{word} "
    return found.replace(word, "{}").replace(" ", r"\;").format(rf"\text{{{word}}}")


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
    return from_log(math.log(abs(value)), digits, "-" if value < 0 else "")


def from_log(log_size: float, digits: int = 5, sign: str = "") -> Math:
    """A decimal that float64 need not be able to hold."""
    return scientific(sign + show_log(log_size, digits))


def scientific(text: str) -> Math:
    digits, _, exponent = text.partition("e") if "exp" not in text else (text, "", "")
    latex = rf"{digits}\times 10^{{{int(exponent)}}}" if exponent else digits
    return Math(text.replace("-", "−"), latex.replace("∞", r"\infty "))


def percent(share: float) -> Math:
    if 0.1 <= share < 0.999 and not math.isclose(100 * share, round(100 * share)):
        return line(f"{100 * share:.1f}%")
    return line("{}%", decimal(100 * share, 3 if share < 0.999 else 6))


def over(top: Math, bottom: Math) -> Math:
    """A fraction of two parts that need no brackets."""
    return Math(f"{top}/{bottom}", rf"\frac{{{top.latex}}}{{{bottom.latex}}}")


def derivative(by: Math) -> Math:
    return Math(f"d/d{by} ", rf"\frac{{d}}{{d{by.latex}}}")


def limit(variable: Math, point: Math, side: str = "") -> Math:
    """`side` is "+" from above and "-" from below."""
    text = f"lim[{variable} → {point}{side.replace('-', '−')}] "
    return Math(text, rf"\lim_{{{variable.latex}\to {point.latex}{side and '^' + side}}}")


def between(symbol: str, low: Math, high: Math) -> Math:
    """∫ or Σ with its limits."""
    return Math(f"{symbol}[{low}, {high}] ", f"{SYMBOLS[symbol]}_{{{low.latex}}}^{{{high.latex}}}")


def integral(of: Math, variable: Math, low: Math, high: Math) -> Math:
    return line("{}{}{}d{}", between("∫", low, high), of, Math(" ", r"\,"), variable)


def evaluated(of: Math, low: Math, high: Math) -> Math:
    """An antiderivative between its limits."""
    words, ends = f"] from {low} to {high}", f"_{{{low.latex}}}^{{{high.latex}}}"
    parts = line("["), of, Math(words, f"]{ends}")
    return Math(f"[{of}{words}", rf"\left[{of.latex}\right]{ends}", parts)


def bracketed(inner: Math) -> Math:
    plain = line("({})", inner)
    return (
        replace(plain, latex=rf"\left({inner.latex}\right)") if r"\frac" in inner.latex else plain
    )


def hat(name: Math) -> Math:
    return Math(f"{name}\N{COMBINING CIRCUMFLEX ACCENT}", rf"\hat{{{name.latex}}}")


def word(label: str) -> Math:
    """Someone's own text, of which nothing can act as LaTeX."""
    return Math(label, rf"\text{{{re.sub('[^A-Za-z0-9 .+-]', '?', label[:20])}}}")
