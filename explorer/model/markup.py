"""Words with mathematics among them: $in the line$, or $$displayed$$ on a line of its own."""

from __future__ import annotations

import re
from html.entities import html5
from itertools import cycle
from typing import Literal, NamedTuple, get_args

Kind = Literal["words", "displayed", "inline"]
_MATHEMATICS = re.compile(r"\$\$([^$]*[^$\s][^$]*)\$\$|\$([^$\s](?:[^$]*[^$\s])?)\$")
_SIGNS = {"cdot": "·", "infty": "∞", "sqrt": "√", "to": "→", "quad": " ", "qquad": " "}
_SIGNS |= dict.fromkeys(("left", "right", "text", "mathrm", "operatorname", "big"), "")
"""The commands that HTML has under another name, or not at all."""


class Span(NamedTuple):
    text: str
    """Without its dollar signs."""
    kind: Kind

    @property
    def as_typed(self) -> str:
        dollars = {"words": "", "inline": "$", "displayed": "$$"}[self.kind]
        return dollars + self.text + dollars


def spans_of(text: str) -> list[Span]:
    """A lone dollar sign, or a pair with a space just inside it, as in "$5 or $6", is words."""
    parts = zip(_MATHEMATICS.split(text), cycle(get_args(Kind)), strict=False)
    return [Span(part, kind) for part, kind in parts if part]


def unbroken(words: str) -> str:
    """So that no line ends in the middle of 0 < x < 1."""
    return re.sub(" ([=<>≤≥≈]) ", "\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", words)


def in_plain_words(text: str) -> str:
    """Near enough to know it by, where there is no room to typeset it."""
    return "".join(s.text if s.kind == "words" else _spelled(s.text) for s in spans_of(text))


def _spelled(latex: str) -> str:
    def grouped(part: str) -> str:
        return part if re.fullmatch(r"[\w.]+", part) else f"({part})"

    def command(found: re.Match[str]) -> str:
        name = found[1]
        return _SIGNS.get(name, html5.get(f"{name};", name)) if name.isalpha() else " "

    text = re.sub(r"\\(?![dt]?frac)([A-Za-z]+|.)", command, latex)
    innermost = r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}|(?<!frac)(?<!\})\{([^{}]*)\}"
    while found := re.search(innermost, text):
        parts = (grouped(part) for part in found.groups() if part is not None)
        text = text[: found.start()] + "/".join(parts) + text[found.end() :]
    return text
