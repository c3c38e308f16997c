"""Tidy the names in a token stream: modules, subscripts and run-together products."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import pairwise

from samplers.errors import InputError
from samplers.formula.tokens import Token
from samplers.formula.vocabulary import CONSTANTS, GREEK, function_named

_RELATIONS = ("=", "<", "<=", ">", ">=", "in")
_UNSUBSCRIPTED = ("I", "log", "chi2", "Reals", "Integers", "Naturals")
_METHODS = ("pdf", "pmf", "logpdf", "logpmf", "cdf")
_WORDS = {"where", "integer", "discrete", "True", "TRUE", "False", "FALSE", "def", "function"}
_WORDS |= {"Reals", "Integers", "Naturals", "PDF", *GREEK.values()}


def tidy_names(
    tokens: list[Token], text: str, families: Container[str]
) -> tuple[list[Token], list[str]]:
    """The tokens with one name each, and a note for each doubtful reading.

    The library's own formulas come with no `families`, and their names are never split.
    """
    tokens = list(_joined(tokens))
    plain = {t.text for t in tokens if t.kind == "name"}
    tokens = [p for token in tokens for p in _without_module(token, plain, families)]
    pairs = list(pairwise(tokens))
    declared = {a.text for a, b in pairs if a.kind == "name" and b.text in _RELATIONS}
    letters = {t.text for t in tokens if t.kind == "name" and len(t.text) == 1}
    atoms = declared | letters | {"x", "e", *GREEK.values()}
    result, notes = [], []
    for token, following in pairs:
        known = token.kind != "name" or token.text in atoms or _is_word(token.text, families)
        if known or not families or following.text.startswith("."):
            result.append(token)
            continue
        _refuse_lost_power(token, text, atoms)
        is_multiple = len(token.text) == 2 and token.text[1] == "x"  # the kx of exp(-kx)
        parts = [*token.text] if is_multiple else _split(token.text, atoms) or [token.text]
        if len(parts) > 1:
            notes.append(f"'{token.text}' was read as '{' '.join(parts)}'.")
        result += [replace(token, text=part) for part in parts]
    return [*result, tokens[-1]], notes


def _is_word(name: str, families: Container[str]) -> bool:
    return bool(function_named(name)) or name in CONSTANTS or name in _WORDS or name in families


def _joined(tokens: list[Token]) -> Iterator[Token]:
    """Join σ_0, x_{0} and the separate letters of mathematical italics into single names."""
    index = 0
    while index < len(tokens):
        token = tokens[index]
        index += 1
        while token.kind == "letter" == tokens[index].kind and not tokens[index].spaced:
            token = replace(token, text=token.text + tokens[index].text, end=tokens[index].end)
            index += 1
        if token.kind == "letter":
            token = replace(token, kind="name")
        length = _square_length(tokens[index : index + 4])
        is_keyword = token.text == "sigma" and tokens[index + length].text == "="
        if length and (token.text == "chi" or is_keyword):
            index += length
            token = replace(token, text=f"{token.text}2", end=tokens[index - 1].end)
        if token.kind == "name" and tokens[index].text == "_" and token.text not in _UNSUBSCRIPTED:
            ahead = tokens[index + 1 : index + 4]
            braced = [t.text for t in ahead[::2]] == ["{", "}"]
            subscript = ahead[1 if braced else 0]
            if subscript.kind in ("name", "number"):
                index += 4 if braced else 2
                name = f"{token.text}_{subscript.text}"
                token = replace(token, text=name, end=tokens[index - 1].end)
        yield token


def _square_length(ahead: list[Token]) -> int:
    """How many of these tokens spell a square, as in χ² or σ²=4."""
    spelled = [token.text for token in ahead]
    return 2 if spelled[:2] == ["^", "2"] else 4 if spelled == ["^", "{", "2", "}"] else 0


def _without_module(token: Token, plain: set[str], families: Container[str]) -> list[Token]:
    """np.exp is exp, and any.alias.norm.pdf is SciPy's norm followed by .pdf."""
    if token.kind != "name":
        return [token]
    if base := re.fullmatch(r"log_([0-9]+|[a-z])", token.text):
        kind = "number" if base[1].isdigit() else "name"
        parts = [("name", "log"), ("op", "_"), (kind, base[1])]
        return [replace(token, kind=kind, text=text) for kind, text in parts]
    *path, last = token.text.split(".")
    if path and last in _METHODS:
        return [replace(token, text=path[-1]), replace(token, kind="op", text=f".{last}")]
    if path and ("random" in path or path[0] in {"x", *plain}):
        return [token]  # reported as unknown, where dropping the first part would be a guess
    if path and f"stats.{last}" in families and path[-1] != "special":
        # SciPy's uniform(1, 2) is not R's. The parser tells its gamma from the function.
        return [replace(token, text=f"stats.{last}")]
    return [replace(token, text=last)]


def _refuse_lost_power(token: Token, text: str, atoms: set[str]) -> None:
    """x2 is usually x² that lost its superscript, but may be 2x or another name."""
    match = re.fullmatch(r"([A-Za-z]+)([0-9]+)\w*", token.text)
    if match and match[1] in atoms:
        name, digits = match.groups()
        raise InputError(
            f"'{token.text}' is unclear. Write {name}^{digits} for a power or {digits}{name} for "
            f"a product; if it is a name, give its value, as in ', {token.text}=1'.",
            text,
            token.start,
        )


def _split(name: str, atoms: set[str]) -> list[str] | None:
    """'pix' as pi x, or 'xsinx' as x sin x; None unless every part is known."""
    if len(name) > 24:
        return None
    best: dict[int, list[str]] = {0: []}
    for end in range(1, len(name) + 1):
        for start in sorted(best):
            part = name[start:end]
            if part in atoms or function_named(part):
                best[end] = [*best[start], part]
                break
    return best.get(len(name))
