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

_Link = tuple[list[Token], Token]
_LETTER = rf"(?:{'|'.join(GREEK.values())}|Omega|[A-Za-z])(?:_\w)?"
_TOP = rf"d{_LETTER}(?:\({_LETTER}\))?"
_BOTTOM = rf"d(?P<log>(?:ln|log)(?:_?\{{?10\}}?)?)?\(?(?P<variable>{_LETTER})\)?"
_DERIVATIVE = re.compile(rf"(?:frac\{{{_TOP}\}}\{{|{_TOP}/){_BOTTOM}\}}?")
_SUBSCRIPTED = re.compile(r"[fpFP]_\{[^{}]*[|,][^{}]*\}\(.*\)")
_UNNORMALISED = re.compile(
    rf"(?:(?:wide)?tilde\{{?(?:[fpqg]|pi)\}}?|(?:[fpqg]|pi)\^?\{{?\*\}}?|(?P<bars>\|)[pP]si)"
    rf"\((?P<variable>{_LETTER})\)(?(bars)\|\^\{{?2\}}?)"
)
"""A density with a tilde or a star, which marks a missing constant; or |ψ|²."""
_LABELS = ("pdf", "pmf", "cdf", "density")
_SYMBOLIC_PRODUCT = re.compile(rf"(?:(?:[fpPL]|pi)\((?:{_LETTER}|data|[|;,])+\)[*/]?){{2,}}")


def with_plain_headings(tokens: list[Token]) -> list[Token]:
    result: list[Token] = []
    if tokens[0].text.lower() in _LABELS and tokens[1].text == ":":
        tokens = [tokens[0], replace(tokens[1], text="="), *tokens[2:]]
    for link, mark in _without_differentials(list(_links(tokens))):
        spelled = _spelled(link) if len(link) < 40 else ""
        if mark.text != "=":
            result += [*link, mark]
        elif found := _DERIVATIVE.fullmatch(spelled):
            result += [*_heading(PER_LOG if found["log"] else "f", found["variable"], link), mark]
        elif not result and (found := _UNNORMALISED.fullmatch(spelled)):
            result += [*_heading("f", found["variable"], link), mark]
        elif _SUBSCRIPTED.fullmatch(spelled):
            closer = [token.text for token in link].index("}")
            result += [link[0], *link[closer + 1 :], mark]
        elif not (result and result[-1].text == "=" and _SYMBOLIC_PRODUCT.fullmatch(spelled)):
            result += [*link, mark]  # but the p(y|θ) p(θ) between two signs only names what follows
    return result


def _spelled(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens)


def _heading(name: str, variable: str, written: list[Token]) -> list[Token]:
    whole = replace(written[0], end=written[-1].end)
    parts = ("name", name), ("op", "("), ("name", variable), ("op", ")")
    return [replace(whole, kind=kind, text=word) for kind, word in parts]


def _without_differentials(links: list[_Link]) -> list[_Link]:
    """'N(E) dE ∝ E⁻³ dE' and 'dP = 2x dx' have one on each side."""
    if len(links) < 2 or links[0][1].text != "=":
        return links
    (left, sign), (right, mark) = links[:2]
    for size in 1, 2:
        last = re.fullmatch(f"d({_LETTER})", _spelled(right[-size:]))
        if last and len(right) > size and right[-size].text in ("d", last[0]):
            own = re.escape(last[1])
            if re.fullmatch(rf"d[NPn]|[fpPnN]\({own}\)d{own}", _spelled(left)):
                return [(_heading("f", last[1], left), sign), (right[:-size], mark), *links[2:]]
    return links


def _links(tokens: list[Token]) -> Iterator[_Link]:
    """The stretches between the signs and separators outside brackets, each with what ends it."""
    start = depth = 0
    for index, token in enumerate(tokens):
        depth += (token.text in CLOSERS) - (token.text in CLOSERS.values())
        if token.kind == "end" or (not depth and token.text in ("=", ",", ";")):
            yield tokens[start:index], token
            start = index + 1
