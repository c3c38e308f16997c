"""Text to a table: a list as R or Python writes it, or rows with some separator."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import islice

import numpy as np

from samplers.cancel import checkpoint
from samplers.data.cells import is_datum, is_number, numbers
from samplers.data.formulas import is_error
from samplers.data.grid import ALL, HEAD, Grid, Row, why_no_numbers
from samplers.data.table import MOST_BYTES, MOST_VALUES, TOO_MANY, Column, Observations, Table
from samplers.errors import InputError
from samplers.numbers import Array

DECIMAL_COMMAS = "decimal commas"
_OPENING = re.compile(
    r"\s*(?:[\w.]{1,40}\s*(?:<-|=)\s*)?(?:(?:c|list|(?:np\.|numpy\.)?array)\s*\(\s*\[?|[(\[{])"
)
_R_INDEX = re.compile(r"^[ \t]*(?:## )?[ \t]*\[\d+\](?=[ \t]+\S)", re.MULTILINE)
_COMMA_NUMBER = re.compile(r"[+\-−]?(\d{1,3}(\.\d{3})+(?=,)|\d+)(,\d+)?([eE][+-]?\d+)?")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_WORTH_A_BLOCK = 10_000
_SPACES = " "
_WHOLE_LINE = "\n"


def read_text(text: str) -> Table:
    if len(text) > MOST_BYTES:
        raise InputError(f"The text is longer than the limit of {MOST_BYTES:,} characters.")
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n")
    text = text.replace("\r", "\n")
    if text.count("\n") > 2 * MOST_VALUES:
        raise InputError(TOO_MANY)
    if not text.strip():
        return _list("")
    if _R_INDEX.search(text[:2000]):
        return _list(_R_INDEX.sub("", re.sub(r"(?m)^>.*", "", text)))
    if (inside := _inside_brackets(text)) is not None:
        return _list(inside)
    return _rows_of(text.splitlines())


def _inside_brackets(text: str) -> str | None:
    opening, end = _OPENING.match(text), text.rstrip().removesuffix(";")
    if opening and end.endswith((")", "]", "}")):
        return re.sub(r"\],\s*dtype=\w+$", "", end[opening.end() : -1]).removesuffix("]")
    if opening and re.match(r"\s*[-+.\d]", text[opening.end() :]) and "\n" not in end:
        raise InputError(f"The bracket in {opening[0].strip()!r} is not closed.")
    return None


def _list(text: str, point: str = ".") -> Table:
    return Table([Column(ALL, partial(_items, text, point))])


def _items(text: str, point: str) -> Observations:
    """Items parted by commas, semicolons or spaces. Nothing between two commas is missing."""
    text = re.sub(r"=[^,;\n]*", lambda found: re.sub(r" *([-+*/^]) +", r"\1", found[0]), text)
    marks = "[,;]" if point == "." else r";|,(?!\d)"
    parts = re.split(marks, text.strip().rstrip(",;"), maxsplit=MOST_VALUES) if text.strip() else []
    cells = [cell for part in parts for cell in part.split(maxsplit=MOST_VALUES) or [""]]
    return numbers(cells, np.arange(1, len(cells) + 1), "value", point)


def _is_spreadsheet_error(line: str) -> bool:
    first = re.split(r"[,;|\s]", line, maxsplit=1)[0]
    return first.isupper() and is_error(first)


def _is_comment(line: str) -> bool:
    return line.startswith(("#", "```")) and not _is_spreadsheet_error(line)


def _rows_of(lines: list[str]) -> Table:
    separator = ""
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE):
        separator, lines[0] = declared[1], ""
    head = list(islice((s for s in lines if s.strip() and not _is_comment(s)), HEAD))
    untitled = head and not re.search(r"[^\W\d]", head[0])
    sample = [line[:5000] for line in head[0 if untitled else len(head) // 2 :]]
    separator = separator or _separator(sample)
    if separator == "," and (table := _with_doubtful_commas(lines, head)):
        return table
    if len(head) == 1 and separator in ",; " and is_datum(re.split(r"[,;\s]", head[0].strip())[0]):
        return _typed_line(head[0], separator)
    uses_commas = separator == ";" and any(re.search(r"\d,\d", line) for line in sample)
    block = cache(partial(_block, lines, separator))
    grid = Grid(partial(_split, lines, separator), "," if uses_commas else "", block=block)
    is_wrapped = grid.ragged or all(line.rstrip().endswith(",") for line in head[:-1] or [""])
    only_data = all(is_datum(cell) for _, cells in grid.body for cell in cells[:50] if cell.strip())
    if is_wrapped and only_data and separator in ", " and not grid.header and grid.width > 1:
        return Table([Column(ALL, grid.flattened)])
    if not grid.body:
        raise InputError("There are no values here, only comments or separators.")
    columns = grid.columns()
    if (
        len(columns) > 1
        and not any(c.numeric for c in columns)
        and (why := why_no_numbers(columns))
    ):
        raise InputError(why)
    return Table(columns)


def _block(lines: list[str], separator: str, first: int) -> Array | None:
    """From this row on, if there are many and each holds the same count of plain numbers."""
    stop = len(lines)
    while stop and not lines[stop - 1].strip():
        stop -= 1
    if not _WORTH_A_BLOCK < stop - first < MOST_VALUES or separator == _WHOLE_LINE:
        return None
    mark, parts = None if separator == _SPACES else separator, []
    try:
        for start in range(first - 1, stop, _WORTH_A_BLOCK):
            checkpoint()
            some = lines[start : min(start + _WORTH_A_BLOCK, stop)]
            if not all(map(str.strip, some)):
                return None
            parts.append(np.loadtxt(some, delimiter=mark, comments=None, quotechar='"', ndmin=2))
        block = np.concatenate(parts)
    except (ValueError, TypeError):
        return None
    return block if len(block) == stop - first + 1 and np.isfinite(block).all() else None


def _typed_line(line: str, separator: str) -> Table:
    """3, 2, 4 or 3 2 4, or with decimal commas 1,5; 2,25."""
    has_inner_commas = separator != "," and re.search(r"\d,\d", line)
    return _list(line, "," if has_inner_commas else ".")


def _separator(sample: Sequence[str]) -> str:
    bare = [re.sub(r'"[^"]*"|^=[^,;\t|]*(\(.*\))?$', "q", line) for line in sample]
    half = max(len(bare), 1) / 2
    for mark in "	;|,":
        if sum(mark in line for line in bare) >= half:
            return mark
    if any(re.search(r"\d,", line) for line in bare):
        return ","
    spaced = sum(len(re.split(" +", line.strip())) > 1 and _ends_in_datum(line) for line in bare)
    return _SPACES if spaced >= half else _WHOLE_LINE


def _ends_in_datum(line: str) -> bool:
    words = line.split()
    return is_datum(words[-1]) or len(words) > 2 or is_number(words[0])


def _with_doubtful_commas(lines: Sequence[str], head: Sequence[str]) -> Table | None:
    """The table, if its commas could be decimal marks."""
    start = next((i for i, line in enumerate(head) if is_datum(re.split("[,\t]", line)[0])), 0)
    rows = [line[:5000].rsplit(maxsplit=len(line) > 5000 or -1) for line in head[start:]]
    words = [word.removesuffix(",") for row in rows for word in row if re.search(r"\d", word)]
    example = next((word for word in words if "," in word), None)
    if example is None or not all(_COMMA_NUMBER.fullmatch(word) for word in words):
        return None
    if start and "," in head[start - 1] and all("," in word for word in words):
        return None
    doubt = f"{example!r} could be one number with a decimal comma, or two numbers."
    if len(head) == 1:
        decimal = replace(_list(head[0], ",").columns[0], name=DECIMAL_COMMAS)
        if len(words) > 1 and not re.search(r",\s", head[0]):
            return Table([decimal])
        return Table([*_list(head[0]).columns, decimal], doubt)
    if any(word.endswith(",") for row in rows for word in row):
        return None
    separator = _SPACES if max(map(len, rows)) > 1 else _WHOLE_LINE
    columns = Grid(partial(_split, lines, separator)).columns()
    if start or separator == _SPACES or not all("," in word for word in words):
        return Table(columns)
    pairs = Grid(partial(_split, lines, ",")).columns()
    return Table([replace(columns[0], name=DECIMAL_COMMAS, position=None), *pairs], doubt)


def _split(lines: Sequence[str], separator: str) -> Iterator[Row]:
    kept = ("" if line[:1] in "#`" and _is_comment(line) else line for line in lines)
    if separator == _WHOLE_LINE:
        return enumerate(zip(kept), 1)
    return enumerate(map(_words, kept), 1) if separator == _SPACES else _delimited(kept, separator)


def _words(line: str) -> list[str]:
    return [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()


def _delimited(lines: Iterator[str], separator: str) -> Iterator[Row]:
    ended = False

    def fed() -> Iterator[str]:
        nonlocal ended
        for line in lines:
            yield f"{line}\n"
        ended = True

    reader = csv.reader(fed(), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if ended:  # only a quoted cell makes the reader ask for a line beyond the last
                raise InputError(f"Row {number} opens a quotation mark that is never closed.")
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"Row {number} has a very long cell, or a quotation mark that is never closed."
        ) from None
