"""What to offer in place of faulty text: the text with a part changed, or a misspelled word."""

from __future__ import annotations

import re
from collections.abc import Iterable

from samplers.errors import Remedy

Span = tuple[int, int]

_OTHER_THINGS = re.compile(
    r"sinc|sinpi|erf[iz]|erfcx|exp[in0-9]|expint|acot|asec|acsc|c[os][tc]h|cosc|chi|log[0-9n]|"
    r"[pqr](unif|norm|exp|gamma|beta|t|f|binom|pois|geom)|[dit]gamma|beta[a-z]|gamma[a-z]"
)
"""Names of real functions and families that are one letter away from a known one."""


def replaced(text: str, span: Span, new: str) -> str:
    return text[: span[0]] + new + text[span[1] :]


def renamed(text: str, old: str, new: str) -> str:
    """The text with the word changed wherever it stands."""
    return re.sub(rf"(?<![A-Za-z_]){re.escape(old)}(?!\w)", lambda _: new, text)


def with_clause(text: str, clause: str) -> str:
    last_line = text.rstrip().rpartition("\n")[2]
    if "#" in last_line or ("%" in last_line and re.search(r"@ *\(|function", text)):
        return f"{text.rstrip()}\n, {clause}"
    unfinished = re.sub(r"(?<!\.)\.(?=[\s$]*$)", "", text)
    return f"{unfinished.rstrip().rstrip(',;')}, {clause}"


def decimal_comma(text: str, start: int, end: int | None = None) -> list[Remedy]:
    """For a comma between digits at or near text[start:end]."""
    nearby = re.compile(r"(?<=[0-9]),(?=[0-9])").finditer(
        text, max(0, start - 3), (end or start) + 3
    )
    remedies = []
    for comma in nearby:
        whole = re.split("[^0-9]", text[: comma.start()])[-1]
        part = re.split("[^0-9]", text[comma.end() :])[0]
        if len(part) == 3 and whole.strip("0"):
            words = f"If {whole},{part} is in thousands, write {whole}{part}."
            remedies.append(Remedy(replaced(text, comma.span(), ""), words))
        words = f"If {whole},{part} is a decimal, write {whole}.{part}."
        remedies.append(Remedy(replaced(text, comma.span(), "."), words))
    if len(remedies) == 1:  # who writes one decimal comma writes them all so
        everywhere = re.sub(r"(?<![0-9.,])([0-9]+),([0-9]+)(?![0-9.]|,[0-9])", r"\1.\2", text)
        remedies.append(Remedy(everywhere, remedies[0].words))
    return remedies


def meant_by(word: str, known: Iterable[str]) -> str | None:
    """The known word of which this is a slip of the fingers.

    A word that is merely like another, as invgamma is like gamma, means something else.
    """
    word = word.lower()
    if len(word) < 3 or _OTHER_THINGS.fullmatch(word):
        return None
    allowed = 1 + (len(word) > 7)
    alike = [k for k in known if k[0] == word[0] and len(k) > 2 and abs(len(k) - len(word)) < 3]
    best = min(alike, key=lambda other: _slips(word, other), default=None)
    return best if best and 0 < _slips(word, best) <= allowed else None


def misspelling(text: str, word: str, known: Iterable[str]) -> list[Remedy]:
    meant = meant_by(word, known)
    return [Remedy(renamed(text, word, meant), f"Did you mean '{meant}'?")] if meant else []


def _slips(a: str, b: str) -> int:
    """The fewest letters to add, drop, change or swap with their neighbour, to make a into b."""
    cost = [[max(i, j) for j in range(len(b) + 1)] for i in range(len(a) + 1)]
    for i in range(1, len(a) + 1):
        for j in range(1, len(b) + 1):
            changed = cost[i - 1][j - 1] + (a[i - 1] != b[j - 1])
            cost[i][j] = min(cost[i - 1][j] + 1, cost[i][j - 1] + 1, changed)
            if min(i, j) > 1 and a[i - 2 : i] == b[j - 2 : j][::-1]:
                cost[i][j] = min(cost[i][j], cost[i - 2][j - 2] + 1)
    return cost[-1][-1]
