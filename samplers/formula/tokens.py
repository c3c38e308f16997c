"""Text to tokens. The spellings of R, Python, MATLAB, LaTeX and slides all end here."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, replace

from samplers.errors import InputError
from samplers.formula.vocabulary import GREEK

MAX_LENGTH = 20_000


@dataclass(frozen=True)
class Token:
    kind: str  # "number", "name", "op" or "end"
    text: str
    start: int
    end: int
    spaced: bool = False
    """Whether white space comes before it."""


def _table(**spellings: str) -> dict[str, str]:
    symbols = {"times": "*", "over": "/", "minus": "-", "power": "^", "le": "<=", "ge": ">="}
    symbols |= {"ne": "!=", "lt": "<", "gt": ">", "define": "=", "dots": "...", "bar": "|"}
    return {
        other: symbols.get(name, name.rstrip("_"))
        for name, others in spellings.items()
        for other in others.split()
    }


_OPERATORS = {
    **{op: op for op in ["+", "-", "*", "/", "^", "(", ")", "[", "]", "{", "}", ",", ";", ":", "<", ">", "<=", ">=", "==", "!=", "=", "!", "|", "&", "_", "@", "%", "..."]},
    **_table(
        times=r".* × · ⋅ ∙ ∗ • \cdot \times \ast",
        over=r"./ ÷ ∕ ⁄ \div",
        minus="− – — ‐ ‑",
        power="** .^ ˆ",
        le=r"≤ ⩽ ≦ \le \leq \leqslant",
        ge=r"≥ ⩾ ≧ \ge \geq \geqslant",
        ne=r"≠ ~= \ne \neq",
        lt=r"\lt",
        gt=r"\gt",
        define=r":= ∝ ~ ∼ \propto \sim",
        dots=r".. … ⋯ \dots \ldots \cdots",
        bar=r"∣ \vert \lvert \rvert \mid",
        and_=r"&& ∧ and \land \wedge",
        or_=r"|| ∨ or \lor \vee",
        in_=r"∈ in on \in",
        if_="if for when",
        else_="else",
        not_=r"not ¬ \neg",
        otherwise="otherwise elsewhere",
        with_="with",
        frac=r"\frac \dfrac \tfrac \cfrac",
        binom=r"\binom \dbinom \tbinom",
        root=r"√ \sqrt",
        choose=r"\choose",
        lfloor=r"⌊ \lfloor",
        rfloor=r"⌋ \rfloor",
    ),
    "%%": "%", r"\{": "{", r"\}": "}", r"\\": ";",
}
_NAMES = {"∞": "inf", "ℯ": "e", "ⅇ": "e", "𝟙": "I", "𝕀": "I", "ℝ": "Reals", "ℤ": "Integers"}
_NAMES |= {"ℕ": "Naturals", **GREEK}
_SETS = {"R": "Reals", "Z": "Integers", "N": "Naturals", "1": "I", "I": "I"}
_SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿˣᵏᵗ", "0123456789+-()nxkt", strict=True))

_SPACE = r"(?:[\s\u200b-\u200d\u2060-\u2062\ufeff$`]|\\[,;:! \[\]()]|\\q?quad(?![A-Za-z]))+"
_DECORATION = (
    r"\\(?:left\.|right\.|(?:left|right|[bB]igg?[lr]?|displaystyle|textstyle|rm)(?![A-Za-z]))"
    r"|\\(?:begin|end)\{(?:equation|align|aligned|displaymath)\*?\}|\#[^\n]*"
)
_PATTERN = re.compile(
    "|".join(
        f"(?P<{name}>{pattern})"
        for name, pattern in {
            "row": r"\\\\(?:\[\d+\w\w\])?",
            "space": _SPACE,
            "decoration": _DECORATION,
            "begin": r"(?:\\\{\s*)?\\begin\{(?:d?cases\*?\}|array\}\s*\{[lcr| ]*\}|matrix\})",
            "finish": r"\\end\{(?:d?cases\*?|array|matrix)\}",
            "set": r"\\math(?:bb|bbm|bf|ds)\s*(?:\{[RZN1I]\}|[RZN1I])",
            "words": r"\\(?:text\w*|math\w+|operatorname|mbox)\s*\{(?P<inner>[^{}]*)\}",
            "command": r"\\[A-Za-z]+",
            "number": r"(?:[0-9]+(?:\.(?![.*/^])[0-9]*)?|\.[0-9]+)(?:[eE][+\-−]?[0-9]+)?",
            "name": r"[A-Za-z][A-Za-z0-9]*(?:(?:_|\.(?=[A-Za-z]))[A-Za-z0-9]+)*",
            "method": r"\.(?:pdf|pmf|logpdf|logpmf|cdf)\b",
            "superscript": f"[{''.join(_SUPERSCRIPTS)}]+",
            "subscript": "[₀-₉]+",
            "operator": "|".join(
                re.escape(op)
                for op in sorted(_OPERATORS, key=len, reverse=True)
                if not op[-1].isalpha()
            ),
            "other": "(?s:.)",
        }.items()
    )
)


def tokenize(text: str) -> list[Token]:
    if len(text) > MAX_LENGTH:
        raise InputError(f"The text has {len(text):,} characters; the limit is {MAX_LENGTH:,}.")
    return [*_scan(text, 0, len(text)), Token("end", "", len(text), len(text))]


def _scan(text: str, start: int, end: int) -> list[Token]:
    tokens: list[Token] = []
    spaced = False
    for match in _PATTERN.finditer(text, start, end):
        kind = match.lastgroup
        if kind in ("space", "decoration"):
            spaced = spaced or kind == "space"
            if "\n" in match[0] and _ends_statement(text, tokens, match.end()):
                tokens.append(Token("op", ";", *match.span()))
            continue
        if kind == "words":
            tokens += [replace(t, spaced=True) for t in _scan(text, *match.span("inner"))]
        else:
            for index, (token_kind, spelling) in enumerate(_spell(match)):
                tokens.append(Token(token_kind, spelling, *match.span(), spaced and not index))
        spaced = False
    return tokens


def _ends_statement(text: str, tokens: list[Token], position: int) -> bool:
    """A line break separates clauses, unless the formula plainly goes on across it."""
    if not tokens or "\\" in text or text[position : position + 1] in "+-−*/^)]},":
        return False
    depth = sum((t.text in "([{") - (t.text in ")]}") for t in tokens if t.kind == "op")
    return depth == 0 and (tokens[-1].kind != "op" or tokens[-1].text in (")", "]", "otherwise"))


def _spell(match: re.Match[str]) -> list[tuple[str, str]]:
    kind, text = match.lastgroup, match[0]
    if kind == "row":
        return [("op", ";")]
    if text in _OPERATORS:
        return [("op", _OPERATORS[text])]
    if kind in ("begin", "finish", "method"):
        return [("op", text if kind == "method" else kind)]
    if kind == "set":
        return [("name", _SETS[text.rstrip("}")[-1]])]
    if kind == "command":
        return [("name", text[1:].removeprefix("var"))]
    if kind == "number":
        return [("number", text.replace("−", "-"))]
    if kind == "name":
        return [("name", text)]
    if kind == "subscript":
        return [("op", "_"), ("number", unicodedata.normalize("NFKC", text))]
    if kind == "superscript":
        plain = "".join(_SUPERSCRIPTS[c] for c in text)
        inner = [(t.kind, t.text) for t in _scan(plain, 0, len(plain))]
        return [("op", "^"), ("op", "{"), *inner, ("op", "}")]
    return _spell_character(match)


def _spell_character(match: re.Match[str]) -> list[tuple[str, str]]:
    character = match[0]
    plain = unicodedata.normalize("NFKC", character)  # 𝑥 and （ from slides, ½ as 1⁄2
    if (name := _NAMES.get(character) or _NAMES.get(plain)) is not None:
        return [("name", name)]
    if fraction := re.fullmatch("([0-9]+)⁄([0-9]+)", plain):
        parts = [("number", fraction[1]), ("op", "/"), ("number", fraction[2])]
        return [("op", "("), *parts, ("op", ")")]
    if plain in _OPERATORS:
        return [("op", _OPERATORS[plain])]
    if plain.isalpha():
        return [("letter", plain)]
    if character == "." and not match.string[match.end() :].strip(" \n$\\]"):
        return []  # the full stop of the sentence that the formula was copied from
    hint = " Remove the quotation marks." if character in "'\"‘’“”" else ""
    raise InputError(
        f"{character!r} has no meaning in a formula.{hint}", match.string, match.start()
    )
