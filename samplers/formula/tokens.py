"""Text to tokens. The spellings of R, Python, MATLAB, LaTeX and slides all end here."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, replace

from samplers.errors import InputError, Remedy
from samplers.formula.vocabulary import GREEK

MAX_LENGTH = 20_000
METHODS = ("pdf", "pmf", "logpdf", "logpmf", "cdf", "sf", "logcdf", "logsf")
"""Those of SciPy's distributions."""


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
    **{op: op for op in [*"+-*/^()[]{},;:<>=!|&_@%", "<=", ">=", "==", "!=", "//", "..."]},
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
        union=r"∪ \cup",
        in_=r"∈ in on \in",
        if_="if for when",
        else_="else",
        not_=r"not ¬ \neg",
        otherwise="otherwise elsewhere o.w",
        with_="with",
        from_="from",
        to="to",
        frac=r"\frac \dfrac \tfrac \cfrac",
        binom=r"\binom \dbinom \tbinom",
        root=r"√ \sqrt",
        choose=r"\choose",
        above=r"\over",
        lceil=r"⌈ \lceil",
        rceil=r"⌉ \rceil",
        lfloor=r"⌊ \lfloor",
        rfloor=r"⌋ \rfloor",
    ),
    "%%": "%",
    r"\{": "{",
    r"\}": "}",
    r"\\": ";",
}
_NAMES = {"∞": "inf", "ℯ": "e", "ⅇ": "e", "𝟙": "I", "𝕀": "I", "ℝ": "Reals", "ℤ": "Integers"}
_NAMES |= {"ℕ": "Naturals", **GREEK}
_SETS = {"R": "Reals", "Z": "Integers", "N": "Naturals", "1": "I", "I": "I"}
_SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿˣᵏᵗ", "0123456789+-()nxkt", strict=True))

_QUOTES = "'\"‘’“”"
_OPENING, _CLOSING = ("(", "[", "{"), (")", "]", "}")

_SPACE = r"(?:[\s\u200b-\u200d\u2060-\u2062\ufeff$`]|\\[,;:! \[\]()]|\\q?quad(?![A-Za-z]))+"
_DECORATION = (
    r"\\(?:left\.|right\.|(?:left|right|[bB]igg?[lr]?|displaystyle|textstyle|rm)(?![A-Za-z]))"
    r"|\\(?:begin|end)\{(?:equation|align|aligned|displaymath)\*?\}|\#[^\n]*"
    r"|(?m:^[ \t]*(?:from [\w.]+ )?import [\w., ]+|^library\(\w+\))|\breturn\b|&(?==\s)"
)
_AFTER_FULL_STOP = re.compile(r"[\s$]*(?:\Z|\}|\\[\])\\]|\\end|\\right)")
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
            "mixed": "[0-9]+[¼-¾⅐-⅞]",
            "number": r"(?:[0-9]+(?:\.(?![.*/^])[0-9]*)?|\.[0-9]+)(?:[eE][+\-−]?[0-9]+)?",
            "student": r"[Ss]tudent['’]s[ -]t\b",
            "ranging": r"\bon(?= +[-\w./]+ *(?:[<>≤≥]|\\[lg]e))",
            "slope": r"F['′’](?=\(\w\)\s*=)",
            "name": r"[A-Za-z][A-Za-z0-9]*(?:(?:_|\.(?=[A-Za-z]))[A-Za-z0-9]+)*(?:_(?=\s*=))?",
            "arrow": r"<-(?=\s|function)",
            "method": rf"\.(?:{'|'.join(METHODS)})\b",
            "tail": r"(?P<quote>['\"])(?:upper|lower)(?P=quote)",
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


def refuse_if_too_long(text: str) -> None:
    if len(text) > MAX_LENGTH:
        raise InputError(f"The text has {len(text):,} characters; the limit is {MAX_LENGTH:,}.")


def tokenize(text: str) -> list[Token]:
    refuse_if_too_long(text)
    tokens = _with_double_bars(_scan(text, 0, len(text)), text)
    return [*tokens, Token("end", "", len(text), len(text))]


def _with_double_bars(tokens: list[Token], text: str) -> list[Token]:
    """'||' is 'or' between comparisons, and two bars in ||x| − 1| or |x||y|."""
    result: list[Token] = []
    bars, compared = 0, False
    for token in tokens:
        if text[token.start : token.end] == "||" and (bars % 2 or not compared):
            bar = replace(token, text="|")
            result += [replace(bar, end=token.start + 1), replace(bar, start=token.start + 1)]
            continue
        bars += token.text == "|"
        compared |= token.text in ("<", "<=", ">", ">=", "==", "!=")
        result.append(token)
    return result


def _scan(text: str, start: int, end: int) -> list[Token]:
    tokens: list[Token] = []
    spaced, depth, counted = False, 0, 0
    for match in _PATTERN.finditer(text, start, end):
        kind = match.lastgroup
        if kind in ("space", "decoration"):
            spaced = spaced or kind == "space"
            depth += sum((t.text in _OPENING) - (t.text in _CLOSING) for t in tokens[counted:])
            counted = len(tokens)
            if "\n" in match[0] and not depth and _ends_statement(text, tokens, match.end()):
                tokens.append(Token("op", ";", *match.span()))
            continue
        if kind == "arrow":  # R's assignment after the first name of a statement; else x < -1
            assigns = len(tokens) == 1 or (len(tokens) > 1 and tokens[-2].text == ";")
            spelled = "=" if assigns and tokens[-1].text != "x" else "<-"
            tokens += [Token("op", op, *match.span(), spaced) for op in spelled]
        elif kind == "words":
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
    return tokens[-1].kind != "op" or tokens[-1].text in (*_CLOSING, "|", "!", "otherwise")


def _spell(match: re.Match[str]) -> list[tuple[str, str]]:
    kind, text = match.lastgroup, match[0]
    if kind == "row":
        return [("op", ";")]
    if kind == "ranging":  # 'on 0 < x < 1' is a condition, and 'on [0, 1]' a set
        return [("op", "if")]
    if text in _OPERATORS:
        return [("op", _OPERATORS[text])]
    if kind in ("begin", "finish", "method"):
        return [("op", text if kind == "method" else kind)]
    if kind == "tail":  # MATLAB's flag, as R writes it
        return _respelled(f"lower.tail={int('lower' in text)}")
    if kind == "set":
        return [("name", _SETS[text.rstrip("}")[-1]])]
    if kind == "command":
        if text in (r"\int", r"\sum", r"\prod", r"\lim"):
            message = f"{text} is not known here. Write out its result."
            raise InputError(message, match.string, match.start())
        return [("name", text[1:].removeprefix("var"))]
    if kind == "number":
        return [("number", text.replace("−", "-"))]
    if kind == "mixed":
        return _respelled(f"({text[:-1]}+{text[-1]})")
    if kind in ("name", "student", "slope"):
        return [("name", {"student": "student", "slope": "f"}.get(kind, text))]
    if kind == "subscript":
        return [("op", "_"), ("number", unicodedata.normalize("NFKC", text))]
    if kind == "superscript":
        raised = "".join(_SUPERSCRIPTS[c] for c in text)
        return _respelled("^{" + re.sub("([a-z])([0-9])", r"\1^\2", raised) + "}")  # e⁻ˣ²
    return _spell_character(match)


def _respelled(plain: str) -> list[tuple[str, str]]:
    return [(token.kind, token.text) for token in _scan(plain, 0, len(plain))]


def _spell_character(match: re.Match[str]) -> list[tuple[str, str]]:
    character = match[0]
    plain = unicodedata.normalize("NFKC", character)  # 𝑥 and （ from slides, ½ as 1⁄2
    if (name := _NAMES.get(character) or _NAMES.get(plain)) is not None:
        return [("name", name)]
    if fraction := re.fullmatch("([0-9]+)⁄([0-9]+)", plain):
        return _respelled(f"({fraction[1]}/{fraction[2]})")
    if plain in _OPERATORS:
        return [("op", _OPERATORS[plain])]
    if plain.isalpha():
        return [("letter", plain)]
    if character == "." and _AFTER_FULL_STOP.match(match.string, match.end()):
        return []  # the full stop of the sentence that the formula was copied from
    text = match.string
    error = InputError(f"{character!r} has no meaning in a formula.", text, match.start())
    if character in _QUOTES and not text[match.start() - 1 : match.start()].isalpha():
        unquoted = "".join(c for c in text if c not in _QUOTES)
        error._offering([Remedy(unquoted, "Remove the quotation marks.")])
    raise error
