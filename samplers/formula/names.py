"""Tidy the tokens' names: subscripts, names of several words, and run-together products."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from samplers.errors import InputError
from samplers.formula.advice import renamed
from samplers.formula.family_names import FamilyNames
from samplers.formula.modules import without_modules
from samplers.formula.tokens import Token
from samplers.formula.vocabulary import CONSTANTS, GREEK, function_named

_RELATIONS = ("=", "<", "<=", ">", ">=", "in")
_PAIRED = re.compile(r"[xXyYzu]_?[12]")
_UNSUBSCRIPTED = ("I", "log", "chi2", "Reals", "Integers", "Naturals")
_WORDS = {"where", "integer", "discrete", "True", "TRUE", "False", "FALSE", "def", "function"}
_WORDS |= {"Reals", "Integers", "Naturals", "PDF", *GREEK.values()}


def tidy_names(
    tokens: list[Token], text: str, families: FamilyNames[object]
) -> tuple[list[Token], list[str]]:
    """The tokens with one name each, and a note for each doubtful reading."""
    notes: list[str] = []
    tokens = list(_with_log_bases(list(_joined(tokens))))
    tokens = without_modules(tokens, text, families, notes)
    tokens = list(_with_whole_families(tokens, text, families))
    pairs = list(pairwise(tokens))
    heading = _heading_name(tokens)
    declared = {a.text for a, b in pairs if a.kind == "name" and b.text in _RELATIONS}
    letters = {t.text for t in tokens if t.kind == "name" and len(t.text) == 1}
    atoms = declared | letters | _numbered_pair(tokens) | {"x", "e", *GREEK.values()}
    helpers = re.findall(r"[,;] (\w+) \( \w+ \) =", " ".join(token.text for token in tokens))
    result = []
    has_p = any((a.text, b.text) == ("p", "=") for a, b in pairs)
    for index, (token, following) in enumerate(pairs):
        known = (
            token.kind != "name"
            or token.text in (heading, *atoms, *helpers)
            or _is_word(token.text, families)
        ) and not _is_times_p(tokens[index : index + 4], families, has_p, heading)
        if known or "." in token.text or following.text.startswith("."):
            result.append(token)
            continue
        _refuse_lost_power(token, text, atoms)
        is_multiple = len(token.text) == 2 and token.text[1] == "x"  # the kx of exp(-kx)
        parts = [*token.text] if is_multiple else _split(token.text, atoms) or [token.text]
        if len(parts) == 1 and letters and token.text[0] in "cCkKA":  # the unknown C of Ce^(-x)
            rest = _split(token.text[1:], atoms)
            parts = [token.text[0], *rest] if rest and {*rest} <= atoms else parts
        if len(parts) > 1:
            notes.append(f"'{token.text}' was read as '{' '.join(parts)}'.")
        result += [replace(token, text=part) for part in parts]
    return [*result, tokens[-1]], notes


def _is_times_p(
    ahead: list[Token], families: FamilyNames[object], has_p: bool, heading: str
) -> bool:
    """Whether R's name of a CDF is a product here, as in exp(-pt), or in pexp(-x), p=2."""
    name, *rest = (token.text for token in ahead)
    if name[:1] != "p" or f"d{name[1:]}" not in families or function_named(name) or name == heading:
        return False
    return rest[0] not in ("(", "=") or (has_p and rest not in (["(", "x", ","], ["(", "t", ","]))


def _heading_name(tokens: list[Token]) -> str:
    """The fx of 'fx(x) =' is the writer's own name, and no product."""
    texts = [token.text for token in tokens]
    closer = texts.index(")") if ")" in texts else 0
    if texts[1:2] == ["("] and texts[closer + 1] == "=":
        return texts[0]
    return texts[1] if texts[0] == "def" else ""


def _is_word(name: str, families: FamilyNames[object]) -> bool:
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


def _numbered_pair(tokens: list[Token]) -> set[str]:
    """x1 and x2, if both occur: then x2 is no square, and x_1x_2 is a product."""
    names = (t.text for t in tokens if t.kind == "name" and not _PAIRED.sub("", t.text))
    found = {member for name in names for member in _PAIRED.findall(name)}
    return found if len(found) == 2 else set()


def _square_length(ahead: list[Token]) -> int:
    """How many of these tokens spell a square, as in χ² or σ²=4."""
    spelled = [token.text for token in ahead]
    return 2 if spelled[:2] == ["^", "2"] else 4 if spelled == ["^", "{", "2", "}"] else 0


def _with_log_bases(tokens: list[Token]) -> Iterator[Token]:
    for token in tokens:
        if base := re.fullmatch(r"log_([0-9]+|[abe])", token.text):
            kind = "number" if base[1].isdigit() else "name"
            for part_kind, text in ("name", "log"), ("op", "_"), (kind, base[1]):
                yield replace(token, kind=part_kind, text=text)
        else:
            yield token


def _with_whole_families(
    tokens: list[Token], text: str, families: FamilyNames[object]
) -> Iterator[Token]:
    """'negative binomial', 'log-normal' and 'normal distribution' are one name each."""
    index = 0
    while index < len(tokens):
        token = tokens[index]
        index += 1
        for length in (3, 2, 1) if token.kind == "name" and len(token.text) > 2 else ():
            rest = tokens[index : index + length]
            if len(rest) < length or rest[-1].kind != "name":
                continue
            words = text[token.start : rest[-1].end]
            name = re.sub(r"(?i)[ -]distribution$", "", words)
            is_split = rest[-1].start > token.start and re.fullmatch(r"[A-Za-z -]+", words)
            if is_split and " - " not in name and (spelled := families.spelled(name)):
                token, index = replace(token, text=spelled, end=rest[-1].end), index + length
                break
        yield token


def _refuse_lost_power(token: Token, text: str, atoms: set[str]) -> None:
    """x2 is usually x² that lost its superscript, but may be 2x or another name."""
    match = re.fullmatch(r"([A-Za-z]+)([0-9]+)(\w*)", token.text)
    is_product = not _PAIRED.sub("", token.text) and {*_PAIRED.findall(token.text)} <= atoms
    if match and match[1] in atoms and not is_product:
        name, digits, rest = match.groups()
        spellings = [f"{name}^{digits} {rest}".strip(), f"({digits}{name}){rest}"]
        raise InputError(
            f"'{token.text}' is unclear. Write {name}^{digits} for a power or {digits}{name} for "
            f"a product; if it is a name, give its value, as in ', {token.text}=1'.",
            text,
            token.start,
            [renamed(text, token.text, spelling) for spelling in spellings],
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
