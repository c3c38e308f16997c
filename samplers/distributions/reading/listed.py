"""Tables as books print them, with no braces: 'P(0) = 0.2, P(2) = 0.8', '1: 0.2, 2: 0.8', rows."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from samplers.formula.advice import renamed

_NUMBER = r"[+\-−]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?(?:/[0-9]+)?"
_VALUE = rf"{_NUMBER}|[^\W\d]\w+|[A-Z]"
_CHANCE = r"(?:Pr?|Prob|prob|p|f|ℙ|\\Pr|\\mathbb\{P\})"
_EVENT = re.compile(
    rf"\s*(?:{_CHANCE}(?:_[A-Z])? ?\\?[(\[{{] *(?:[A-Za-z] *==? *)?(?P<value>{_VALUE}) *\\?[)\]}}]"
    r"|[pP]_?(?P<index>[0-9]+))\s*="
)
_HAS = r":|->|→|with prob(?:ability|\.)?|w\.p\."
_PAIR = re.compile(rf"""\s*(?P<value>{_NUMBER}|[^\W\d][\w ]*|"[^"]*"|'[^']*') *(?:{_HAS})""")
_CLAUSE = re.compile(r"[^,;\n]+")
_WEIGHT = re.compile(r"\s*[0-9.(][0-9./()*^+\-−eE% ]*\s*")
_MULTIPLE = re.compile(r"\s*(?:[0-9./]+ ?\*? ?)?([a-df-zA-Z])(?:/[0-9]+)?\s*")
_GIVEN = re.compile(r"[,;\n] *([^\W\d]) *= *([0-9./]+) *(?=[,;\n]|\Z)")
_REST_IS_ZERO = re.compile(r"\s*0 (otherwise|elsewhere)\s*")
_CELLS = rf"((?:{_NUMBER})%?(?:[ \t|,&]+(?:{_NUMBER})%?)+)[ \t|]*"
_TITLES, _OF = r"p|pr|prob\w*|pmf|weights?", r"(?:\([\w =]+\))?"
_ROWS = re.compile(
    rf"[\s|]*[A-Za-z]\w*[ \t:=|&]+{_CELLS}[;\r\n][-\s|:]*(?i:f|{_TITLES}){_OF}[ \t:=|&]+{_CELLS}\s*"
)
_COLUMN_ROW = re.compile(rf"\n[ \t|]*({_NUMBER})[ \t|,]+({_NUMBER}%?)[ \t|\r]*")
_COLUMNS = re.compile(
    rf"[\s|]*[A-Za-z]\w*[ \t|,]+(?i:{_TITLES}){_OF}[ \t|\r]*(?:\n[- \t|:\r]+(?=\n))?"
    rf"(?:{_COLUMN_ROW.pattern}){{2,}}\s*"
)
"""A column headed f would be as likely a measured curve."""


@dataclass(frozen=True)
class Listed:
    value: str
    weight: str
    place: int


@dataclass(frozen=True)
class Listing:
    entries: list[Listed]
    are_chances: bool
    """Whether they claim to add up to 1."""


def listing_in(text: str) -> Listing | None:
    text = re.sub(r"\.\s*\Z", "", text.replace("$", " ").replace("\xa0", " "))
    if rows := _ROWS.fullmatch(text):
        values, weights = (re.split(r"[ \t|,&]+", row) for row in rows.groups())
        entries = [Listed(*cells, rows.start(2)) for cells in zip(values, weights, strict=False)]
        return Listing(entries, True) if len(values) == len(weights) else None
    if _COLUMNS.fullmatch(text):
        return Listing([Listed(r[1], r[2], r.start(2)) for r in _COLUMN_ROW.finditer(text)], True)
    if _EVENT.match(text) and re.match(r"[^=]*[(\[{]", text):
        return _with_values(text)
    for pattern in _EVENT, _PAIR:
        if len(entries := _entries(text, pattern)) > 1:
            return _weighed(entries, pattern is _EVENT)
    return None


def _with_values(text: str) -> Listing | None:
    """After P(0) = any number may follow, even one in a letter that a later clause gives."""
    values = dict(_GIVEN.findall(text))
    entries = _entries(_GIVEN.sub(lambda found: " " * len(found[0]), text), _EVENT)
    for name, value in values.items():
        entries = [replace(e, weight=renamed(e.weight, name, f"({value})")) for e in entries]
    return (_weighed(entries, True) or Listing(entries, True)) if len(entries) > 1 else None


def _entries(text: str, pattern: re.Pattern[str]) -> list[Listed]:
    """One for each value, as P(1) = P(2) = 0.5 has two. None if any clause has another form."""
    entries, text = [], text.replace(" and ", " ,   ")
    for clause in _CLAUSE.finditer(text):
        values, place = [], clause.start()
        if clause[0].isspace() or _REST_IS_ZERO.fullmatch(clause[0]):
            continue
        while head := pattern.match(text, place, clause.end()):
            values.append(head[str(head.lastgroup)].strip())
            place = head.end()
        if not values or (pattern is _PAIR and len(values) > 1):
            return []
        entries += [Listed(value, text[place : clause.end()], place) for value in values]
    return entries


def _weighed(entries: list[Listed], are_chances: bool) -> Listing | None:
    """The weights are numbers, or else all multiples of one unknown, as c, 2c and 3c are."""
    if all(_WEIGHT.fullmatch(entry.weight.strip().removeprefix("-")) for entry in entries):
        return Listing(entries, are_chances)
    letters = {(found := _MULTIPLE.fullmatch(entry.weight)) and found[1] for entry in entries}
    if len(letters) > 1 or not (letter := letters.pop()):
        return None
    return Listing(
        [Listed(e.value, e.weight.replace(letter, "(1)"), e.place) for e in entries], False
    )
