"""Our mathematical symbols as one would type them: √(2/π)·x² is sqrt(2/pi)*x^2."""

from __future__ import annotations

import re
import unicodedata

from samplers.formula.vocabulary import GREEK

_NAMES = GREEK | {"∞": "inf", "∫": "integral", "Σ": "sum", "∏": "product", "∈": "in"}
_NAMES |= {"√": "sqrt", "⌊": "floor(", "⌈": "ceil(", "∝": "proportional to"}
_SIGNS = str.maketrans(
    dict(zip("−–—·×÷′‘’“”⌋⌉", "---**/'''\"\"))", strict=True))
    | {"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~=", "→": "->", "⇔": "<=>", "±": "+/-", "…": "..."}
    | {"½": "(1/2)", "\N{COMBINING CIRCUMFLEX ACCENT}": "_hat"}
)
_LETTER = "[A-Za-z0-9α-ωΑ-Ω]"
_SCRIPTS = re.compile("([⁰¹²³⁴-⁻ⁿ]+)|[₀-₋ᵢⱼₖₙ]+")


def spelled(text: str) -> str:
    """Whatever comes before the first symbol is left as it is."""
    text = re.sub(rf"√((?:{_LETTER}|[_₀-₉]|\.\d)+)", r"√(\1)", text)
    text = _SCRIPTS.sub(_script, text)
    return re.sub(f"[Ά-ώ]{{3,}}|[{''.join(_NAMES)}]", _name, text).translate(_SIGNS)


def _script(match: re.Match[str]) -> str:
    plain = unicodedata.normalize("NFKC", match[0])
    gap = " " if re.match(_LETTER, match.string[match.end() :]) else ""
    return ("^" if match[1] else "_") + (plain if plain.isalnum() else f"({plain})") + gap


def _name(match: re.Match[str]) -> str:
    """Set apart from its neighbours, since aπx is not apix. A word in Greek stays as it is."""
    name, start = _NAMES.get(match[0], match[0]), match.start()
    before = name != match[0] and match.string[start - 1 : start].isalpha()
    after = name[-1].isalpha() and re.match("[A-Za-z0-9]", match.string[match.end() :])
    return " " * before + name + " " * bool(after)
