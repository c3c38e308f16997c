"""Steps set out as plain text, as a LaTeX document, and as Markdown."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence

from samplers.working.notation import SYMBOLS
from samplers.working.records import Step

_ESCAPED = {c: f"\\{c}{{}}" for c in "#$%&_{}"} | {
    "^": r"\^{}",
    "~": r"\~{}",
    "\\": r"$\backslash$",
}
_ESCAPED |= {c: f"${c}$" for c in "<>|"} | {"‘": "`", "’": "'"}
_LETTER = r"(?<![A-Za-z'])(?:[b-zB-Z](?![A-Za-z])|a(?![A-Za-z]| [^<>≤≥=+−])|(?<=the )a\b)"
"""A letter on its own is mathematics, unless it is the article."""
_HATTED = ".\N{COMBINING CIRCUMFLEX ACCENT}"
_SPECIAL = re.compile("|".join([_HATTED, _LETTER, *SYMBOLS, r"[#$&_{}^~\\<>|]", r"[^ -~]"]))
_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\setlength{\parindent}{0pt}
\begin{document}
"""


def plain(steps: Sequence[Step], notes: Sequence[str]) -> str:
    lines = [textwrap.fill(note, 100) for note in notes]
    for step in steps:
        if step.continues and len(lines[-1]) + len(step.text) < 100:
            lines[-1] += f" {step.text}"
        elif step.continues:
            lines.append(f"        {step.text}")
        else:
            lines += [textwrap.fill(step.words, 100), f"    {step.text}"]
    return "\n".join(lines)


def _grouped(steps: Sequence[Step]) -> list[tuple[str, str]]:
    """Each sentence, with all the lines under it as one display."""
    groups: list[tuple[str, list[str]]] = []
    for step in steps:
        if not step.continues:
            groups.append((step.words, []))
        groups[-1][1].append(step.latex)
    rows = r" \\ {} "
    return [
        (
            words,
            lines[0]
            if len(lines) == 1
            else rf"\begin{{gathered}}{rows.join(lines)}\end{{gathered}}",
        )
        for words, lines in groups
    ]


def latex(steps: Sequence[Step], notes: Sequence[str]) -> str:
    """A whole document in ASCII, which needs only amsmath."""
    paragraphs = [f"{_prose(note)}\n\n" for note in notes]
    paragraphs += [f"{_prose(words)}\n\\[ {shown} \\]\n" for words, shown in _grouped(steps)]
    return f"{_PREAMBLE}{''.join(paragraphs)}\\end{{document}}"


def _prose(words: str) -> str:
    return _SPECIAL.sub(lambda match: _symbol(match[0]), words).replace("$$", " ")


def _symbol(found: str) -> str:
    if found.endswith("\N{COMBINING CIRCUMFLEX ACCENT}"):
        return rf"$\hat{{{SYMBOLS.get(found[0], found[0] if found[0].isascii() else '?')}}}$"
    if found.isascii() and found.isalpha():
        return f"${found}$"
    return _ESCAPED.get(found) or (f"${{{SYMBOLS[found]}}}$" if found in SYMBOLS else "?")


def markdown(steps: Sequence[Step], notes: Sequence[str]) -> str:
    def prose(words: str) -> str:
        return re.sub(r"[\\`*_\[\]<>$|^~]|(?<=^\d)\.", r"\\\g<0>", words)

    paragraphs = [f"{prose(words)}\n\n$${shown}$$" for words, shown in _grouped(steps)]
    return "\n\n".join([*map(prose, notes), *paragraphs])


def display(steps: Sequence[Step], notes: Sequence[str]) -> str:
    """LaTeX with no preamble, in which MathJax finds the displays and TeX can set the rest."""
    return "\n\n".join(
        [*map(_prose, notes), *(f"{_prose(w)}\n$${shown}$$" for w, shown in _grouped(steps))]
    )
