"""Headings that are spelled anew before they are read: dN/dM and f_{X|Y}(x|y) are both an f(…)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from samplers.formula.cursor import CLOSERS
from samplers.formula.tokens import Token
from samplers.formula.vocabulary import GREEK

PER_LOG = "f_per_log"
"""The name given to dN/d log M, which is M times the density of M."""

_LETTER = rf"(?:{'|'.join(GREEK.values())}|Omega|[A-Za-z])(?:_\w)?"
_TOP = rf"d{_LETTER}(?:\({_LETTER}\))?"
_BOTTOM = rf"d(?P<log>(?:ln|log)(?:_?\{{?10\}}?)?)?\(?(?P<variable>{_LETTER})\)?"
_DERIVATIVE = re.compile(rf"(?:frac\{{{_TOP}\}}\{{|{_TOP}/){_BOTTOM}\}}?")
_SUBSCRIPTED = re.compile(r"[fpFP]_\{[^{}]*[|,][^{}]*\}\(.*\)")
_SYMBOLIC_PRODUCT = re.compile(rf"(?:(?:[fpPL]|pi)\((?:{_LETTER}|data|[|;,])+\)[*/]?){{2,}}")


def with_plain_headings(tokens: list[Token]) -> list[Token]:
    result: list[Token] = []
    for link, mark in _links(tokens):
        spelled = "".join(token.text for token in link) if len(link) < 40 else ""
        if mark.text != "=":
            result += [*link, mark]
        elif found := _DERIVATIVE.fullmatch(spelled):
            whole = replace(link[0], end=link[-1].end)
            words = PER_LOG if found["log"] else "f", "(", found["variable"], ")"
            kinds = zip(("name", "op") * 2, words, strict=True)
            result += [*(replace(whole, kind=kind, text=word) for kind, word in kinds), mark]
        elif _SUBSCRIPTED.fullmatch(spelled):
            closer = [token.text for token in link].index("}")
            result += [link[0], *link[closer + 1 :], mark]
        elif not (result and result[-1].text == "=" and _SYMBOLIC_PRODUCT.fullmatch(spelled)):
            result += [*link, mark]  # but the p(y|θ) p(θ) between two signs only names what follows
    return result


def _links(tokens: list[Token]) -> Iterator[tuple[list[Token], Token]]:
    """The stretches between the signs and separators outside brackets, each with what ends it."""
    start = depth = 0
    for index, token in enumerate(tokens):
        depth += (token.text in CLOSERS) - (token.text in CLOSERS.values())
        if token.kind == "end" or (not depth and token.text in ("=", ",", ";")):
            yield tokens[start:index], token
            start = index + 1
