"""Reading a table such as {red: 2, blue: 1}, from text or from a dictionary."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import SupportsFloat

import numpy as np

from samplers.cancel import checkpoint
from samplers.distributions.base import Reading
from samplers.distributions.reading.listed import listing_in
from samplers.distributions.reading.shown import noted
from samplers.distributions.reading.suggestions import tried_by
from samplers.distributions.table import Table
from samplers.errors import InputError, Remedy
from samplers.formula.evaluate import exact_value, value_of
from samplers.formula.latex import number_latex
from samplers.numbers import quiet, show

MOST_ENTRIES = 100_000
_TYPESET = 4
_QUOTED = r"""(?<!\w)(?:"[^"]*"|'[^']*'|“[^”]*”|‘[^’]*’)"""
_MARKS = re.compile(rf"{_QUOTED}|[(),;:}}\n]")
_DECIMAL = re.compile(r"[+-]?([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][+-]?[0-9]{1,2})?")
_EXAMPLE = "as in {red: 2, blue: 1}"


@dataclass(frozen=True)
class _Entry:
    name: str
    value: float | None
    """None for a label."""
    log_weight: float
    place: int | None = None


def is_table(text: str) -> bool:
    """Cases are written in braces too, but they compare or test something."""
    bare = re.sub(_QUOTED, "", text).strip()
    cases = re.search(r"[<>=≤≥∈\\{]", bare[1:].partition("}")[0])
    return (bare.startswith("{") and ":" in bare and not cases) or bool(listing_in(text))


def from_text(text: str) -> Table:
    with tried_by(_read, text):
        return _read(text)


def _read(text: str) -> Table:
    if listing := listing_in(text):
        entries = [_weighed(text, e.value, e.weight, e.place, e.place) for e in listing.entries]
        table = _table(entries, text, text)
        total = np.logaddexp.reduce([entry.log_weight for entry in entries])
        if listing.are_chances and abs(total) > 1e-9:
            size = show(math.exp(min(total, 700)))
            noted(table, f"The chances add up to {size}, so each was divided by that.")
        return table
    entries = []
    for start, colons, end in _stretches(text):
        checkpoint()
        if text[start:end].strip():
            entries.append(_entry(text, start, colons, end))
    return _table(entries, text, text)


def from_mapping(weights: Mapping[object, SupportsFloat]) -> Table:
    entries = []
    for key, weight in weights.items():
        try:
            size = float(weight)
            value = float(key) if isinstance(key, numbers.Real) else None
        except (TypeError, ValueError, OverflowError):
            size = value = math.nan
        if not (0 <= size < math.inf and math.isfinite(value or 0)):
            raise InputError(
                f"The table needs finite values and weights of 0 or more, not {key!r}: {weight!r}."
            )
        entries.append(_Entry(str(key), value, math.log(size) if size else -math.inf))
    return _table(entries, "", f"a table of {len(entries):,} weights")


def _stretches(text: str) -> Iterator[tuple[int, list[int], int]]:
    """Each entry's start, colons and end."""
    start, depth = text.index("{") + 1, 0
    colons: list[int] = []
    for mark in _MARKS.finditer(text, start):
        depth += (mark[0] == "(") - (mark[0] == ")")
        if mark[0] == ":":
            colons.append(mark.start())
        elif mark[0] == "}" or (mark[0] in ",;\n" and depth <= 0):
            yield start, colons, mark.start()
            start, colons = mark.end(), []
        if mark[0] == "}":
            if rest := text[start:].lstrip():
                raise InputError("Nothing may follow a table.", text, len(text) - len(rest))
            return
    raise InputError("This '{' is never closed. Add '}'.", text, text.index("{"), [text + "}"])


def _entry(text: str, start: int, colons: list[int], end: int) -> _Entry:
    start = end - len(text[start:end].lstrip())
    if len(colons) > 1:
        raise InputError("A comma is missing between two entries.", text, colons[1])
    name, weight = (text[start : colons[0]], text[colons[0] + 1 : end]) if colons else ("", "")
    if not (name.strip() and weight.strip()):
        error = InputError(f"Each entry is a value and its weight, {_EXAMPLE}.", text, start)
        pointed = Remedy(re.sub(r"(:\s*\d+),(?=\d)", r"\1.", text), "Write decimals with a point.")
        raise error._offering([pointed] if re.match(r"\d,\d", text[start - 2 :]) else [])
    return _weighed(text, name, weight, start, end - len(weight.lstrip()))


def _weighed(text: str, name: str, weight: str, start: int, weight_start: int) -> _Entry:
    try:
        log_weight = _log_weight(weight.strip())
    except InputError as error:
        message = f"In the weight of {name.strip()}: {error.message}"
        raise InputError(message, text, weight_start) from None
    name = name.strip()
    if re.fullmatch(_QUOTED, name):
        return _Entry(name[1:-1], None, log_weight, start)
    return _Entry(name, _value(name), log_weight, start)


def _log_weight(text: str) -> float:
    size = float(text) if _DECIMAL.fullmatch(text) else exact_value(re.sub("%$", "/100", text))
    if size < 0:
        raise InputError(f"{text} is negative. A weight is 0 or more.")
    top, bottom = size.as_integer_ratio()
    if not top or 1e-300 < size < 1e300:
        return math.log(size) if top else -math.inf
    return math.log(top) - math.log(bottom)


def _value(name: str) -> float | None:
    """Words are labels, even e and pi. So is a range such as 18-25, which is no subtraction."""
    name = name.replace("−", "-")
    if _DECIMAL.fullmatch(name):
        return float(name)
    if not re.fullmatch(r"[+-]?[0-9.]+([eE][+-]?[0-9]+|\s*/\s*[0-9.]+)?", name):
        return None
    try:
        return value_of(name)
    except InputError:
        return None


@quiet
def _table(entries: list[_Entry], text: str, name: str) -> Table:
    if not 0 < len(entries) <= MOST_ENTRIES:
        raise InputError(f"A table has from 1 to {MOST_ENTRIES:,} entries, {_EXAMPLE}.")
    words = [entry.name for entry in entries if entry.value is None]
    seen = set()
    for entry in entries:
        if (key := entry.name if words else entry.value) in seen:
            raise InputError(f"{entry.name} is in the table twice. Remove one.", text, entry.place)
        seen.add(key)
    logs = np.array([entry.log_weight for entry in entries])
    if logs.max() == -np.inf:
        raise InputError("Every weight in the table is zero. Make one positive.")
    doubts = [f"'{words[0]}' is not a number, so all values were read as labels."] if words else []
    reading = Reading(name, _latex(entries), doubts=tuple(doubts * (len(words) < len(entries))))
    if words:
        labels = np.array([entry.name for entry in entries])
        return Table(np.arange(len(entries), dtype=float), logs, reading, labels)
    values = np.array([entry.value for entry in entries]) + 0.0
    order = np.argsort(values)
    return Table(values[order], logs[order], reading)


def _latex(entries: list[_Entry]) -> str:
    """The first few entries, with their chances."""
    total = np.logaddexp.reduce([entry.log_weight for entry in entries])
    parts = []
    for entry in entries[:_TYPESET]:
        word = re.sub(r"[^\w +-]|_", " ", entry.name[:20])
        name = rf"\text{{{word}}}" if entry.value is None else number_latex(entry.value)
        chance = float(f"{math.exp(entry.log_weight - total):.3g}")
        parts.append(f"P({name})={number_latex(chance)}")
    return r",\; ".join(parts + [r"\ldots"] * (len(entries) > _TYPESET))
