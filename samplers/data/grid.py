"""Rows of cells to columns: find the header under any title, the row names and a row of totals."""

from __future__ import annotations

import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise

import numpy as np

from samplers.cancel import checkpoint
from samplers.data.cells import (
    FOR_DATES,
    MISSING,
    about_a_total,
    has_decimal_comma,
    is_computed,
    is_date,
    is_datum,
    is_number,
    numbers,
    tidy,
)
from samplers.data.table import (
    MOST_COLUMNS,
    MOST_VALUES,
    TOO_MANY,
    Column,
    Observations,
    counted,
    distinct,
)
from samplers.errors import InputError
from samplers.numbers import Array

Row = tuple[int, Sequence[str]]
"""A row's number in its source, and its cells."""
ALL = "all values"
HEAD = 200
"""The layout is judged from this many rows."""
_HEDGED = re.compile(r"(about|around|approx\w*|circa|ca)\.? ?\d")
_SUMMARY = re.compile(r"(grand )?(totals?|sum|summe|gesamt|mean|average|median|sd|stdev):?")


def _filled(cells: Sequence[str]) -> list[int]:
    return [index for index, cell in enumerate(cells) if cell.strip()]


def _has_data(cells: Sequence[str]) -> bool:
    return any(map(is_datum, cells[:MOST_COLUMNS]))


def _counts_up(cells: Sequence[str], least: int = 3) -> bool:
    texts = [tidy(cell) for cell in cells]
    if len(texts) < least or not all(text.isdecimal() and len(text) < 16 for text in texts):
        return False
    return all(int(b) == int(a) + 1 for a, b in pairwise(texts))


def _refuse_words(cells: Sequence[str]) -> Observations:
    words = ", ".join(f"{cells[index].strip()!r:.30}" for index in _filled(cells)[:3])
    cause = (
        f"{words} is not a number"
        if len(_filled(cells)) == 1
        else f"There are only words ({words})"
    )
    raise InputError(
        f"{cause}, and there are no rows of data under it. If it is a header, save or copy the "
        "data with it."
    )


def why_no_numbers(columns: Sequence[Column]) -> str:
    """Nothing, if some column can be read after all: its numbers may start far down."""
    if dates := [f"{column.name!r:.40}" for column in columns if column.dates]:
        found = f"No column holds numbers: there are dates or times in {', '.join(dates[:3])}"
        return f"{found}. {FOR_DATES}"
    faults = []
    for column in reversed(columns[-12:]):  # names come first, and measurements last
        try:
            if len(column.read().values):
                return ""
        except InputError as error:
            faults.append(f"In {column.name!r:.40}: " * (len(columns) > 1) + error.message)
    return f"No column holds numbers. {faults[0] if faults else 'Every value is missing.'}"


def _cell(cells: Sequence[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


class Grid:
    """`rows` is called again for each column that is read, so only that column is ever held."""

    def __init__(
        self,
        rows: Callable[[], Iterable[Row]],
        point: str = "",
        aligned: bool = False,
        block: Callable[[int], Array | None] = lambda first: None,
    ) -> None:
        """In an `aligned` grid, such as a worksheet, a cell cannot slip into the next column.

        `block` gives all the numbers from some row on at once, if it can.
        """
        self._block = block
        self._source, self._point, self._aligned = rows, point, aligned
        head = list(islice(self._rows(), HEAD))
        self._start = start = _first_of_body(head)
        self.body = head[start:]
        if any(has_decimal_comma(c) for _, cells in self.body for c in cells[:50] if "," in c):
            self._point = ","
        widths = Counter(_filled(cells)[-1] + 1 for _, cells in self.body)
        self.width = max(widths, default=0)
        self.ragged = len(widths) > 1
        self.header = self._names(head[start - 1][1], min(widths, default=0)) if start else []
        skipped = start - bool(self.header)
        self._notes = (f"Skipped {counted(skipped, 'line')} of title.",) if skipped else ()

    def _rows(self) -> Iterator[Row]:
        for count, row in enumerate(self._source()):
            if not count % 2048:
                checkpoint()
                if count > MOST_VALUES + HEAD:
                    raise InputError(TOO_MANY)
            if "".join(row[1]).strip():
                yield row

    def _names(self, cells: Sequence[str], narrowest: int) -> list[str]:
        names = [" ".join(cell.split()) for cell in cells[: _filled(cells)[-1] + 1]]
        firsts = [cells[0] for _, cells in self.body]
        if len(names) == narrowest - 1 and _counts_up(firsts, 2) and tidy(firsts[0]) in "01":
            return ["", *names]  # R and pandas give the rows' names no heading
        is_title = len(_filled(names)) == 1 and len(names) < narrowest
        return [] if is_title else names

    def columns(self) -> list[Column]:
        if not self.body:
            return []
        if len(self.body) == 1 and not (_has_data(only := self.body[0][1]) or is_date(only[0])):
            return [Column(ALL, partial(_refuse_words, only), numeric=False)]
        if len(self.body) == 1 and len(_filled(self.header)) <= 1 and self.width > 1:
            return [Column(ALL, self.flattened)]
        width = max(self.width, len(self.header))
        if width > MOST_COLUMNS:
            raise InputError(f"There are {width:,} columns, and the limit is {MOST_COLUMNS}.")
        found = distinct([column for index in range(width) if (column := self._column(index))])
        numeric = [column for column in found if column.numeric and not column.counter]
        if len(numeric) > 1 and (not self.header or len(self.body) == 1):
            found.append(Column(ALL, self.flattened))
        return found

    def _column(self, index: int) -> Column | None:
        name = _cell(self.header, index)
        cells = [_cell(cells, index) for _, cells in self.body]
        present = [cell for cell in cells if tidy(cell) not in MISSING]
        if not (name or _filled(cells)):
            return None
        row_names = index == 0 and bool(self.header) and not name
        count = sum(is_number(cell) or is_computed(cell) for cell in present)
        numeric = not row_names and 0 < len(present) <= 2 * count
        dates = len(present) < 2 * sum(map(is_date, present))
        counter = bool(self.header) and _counts_up(present)
        read = partial(self._read, index, name)
        return Column(name or f"column {index + 1}", read, numeric, counter, index + 1, dates)

    def _body_rows(self) -> Iterator[Row]:
        return islice(self._rows(), self._start, None)

    def _read(self, index: int, name: str) -> Observations:
        first = self.body[0][0]
        block = None if self._point == "," else self._block(first)
        if block is not None and index < block.shape[1] <= (len(self.header) or MOST_COLUMNS):
            values, rows = block[:, index].copy(), first + np.arange(len(block))
            return Observations(
                values, rows, notes=about_a_total(values, rows, "row") + self._notes, column=name
            )
        cells, places = [], []
        widest = len(self.header) if self.header and not self._aligned else MOST_COLUMNS
        last: deque[Row] = deque(maxlen=6)
        for row in self._body_rows():
            number, line = row
            if len(line) > widest and "".join(line[widest:]).strip():
                raise InputError(
                    f"Row {number} has {_filled(line)[-1] + 1} cells, but the header has {widest}. "
                    "Is a comma both a separator and a decimal mark?"
                )
            cells.append(line[index] if index < len(line) else "")
            places.append(number)
            last.append(row)
        notes: tuple[str, ...] = self._notes
        if footer := self._footer(last):
            notes += (f"Left out the totals or notes from row {places[-footer]} on.",)
            del cells[-footer:], places[-footer:]
        found = numbers(cells, np.array(places, dtype=int), "row", self._point, name)
        return replace(found, notes=found.notes + notes)

    def _footer(self, last: Sequence[Row]) -> int:
        """How many of the last rows are totals, or remarks set apart from the table."""
        count = 0
        for (above, _), (number, cells) in reversed(list(pairwise(last))):
            filled = _filled(cells)
            is_total = _SUMMARY.fullmatch(tidy(cells[filled[0]]))
            is_remark = len(filled) == 1 and " " in cells[filled[0]].strip() and number > above + 1
            if not (is_total or (is_remark and not _has_data(cells))):
                break
            count += 1
        return count

    def flattened(self) -> Observations:
        """Every cell, row by row. A lone row may start with its name."""
        cells: list[str] = []
        for _, line in self._body_rows():
            filled = _filled(line)
            cells += line[filled[0] : filled[-1] + 1]
        is_named = len(self.body) == 1 and not is_datum(cells[0])
        name = cells.pop(0).strip().rstrip(":") if is_named else ""
        found = numbers(cells, np.arange(1, len(cells) + 1), "value", self._point, name)
        return replace(found, notes=found.notes + self._notes)


def _first_of_body(head: Sequence[Row]) -> int:
    """Where the data start. What is above them is a header, and above that a title."""
    first = next((i for i, (_, cells) in enumerate(head) if _has_data(cells)), None)
    if first is None:
        return int(len(head) > 1)
    width = Counter(len(_filled(cells)) for _, cells in head[first:]).most_common(1)[0][0]
    for index in range(first + 1, min(len(head) - 1, 20)):
        # Lines such as "Year, 2024" may stand above the header too.
        (above, before), (number, cells) = head[index - 1], head[index]
        if is_datum(before[_filled(before)[0]]) or (width > 2 and len(_filled(before)) >= width):
            break
        set_apart = number > above + 1 or len(_filled(before)) < width
        if set_apart and first == 0 and len(_filled(cells)) >= width and not _has_data(cells):
            return index + 1
    if first == 0:
        return int(_is_numbered_header(head))
    return _under_header(head, first, width)


def _under_header(head: Sequence[Row], first: int, width: int) -> int:
    """Rows above the `first` with a number are data too, if their values are missing or vague."""
    columns = [index for index, cell in enumerate(head[first][1]) if is_datum(cell)]
    for start in range(first, 0, -1):
        cells = head[start - 1][1]
        if any(tidy(_cell(cells, i)) and not _HEDGED.match(tidy(cells[i])) for i in columns):
            if start < first and len(_filled(cells)) >= width:
                return start
            break
    # Under a one-word heading, "about 3" is more likely a bad value than a second heading.
    (above, before), (number, cells) = head[max(first - 2, 0)], head[first - 1]
    is_heading = width == 1 and number == above + 1 and len(" ".join(before).split()) == 1
    return first - (is_heading and any(map(is_number, " ".join(cells).split())))


def _is_numbered_header(rows: Sequence[Row]) -> bool:
    """Headings can be numbers: years, or the 0, 1, … that pandas gives to unnamed columns."""
    first, *rest = rows[0][1]
    if len(rows) < 2 or not rest:
        return False
    if not first.strip():
        return _counts_up(rest, 1) and _counts_up([cells[0] for _, cells in rows[1:]], 2)
    return not is_datum(first) and _counts_up(rest, 2) and 1900 < int(tidy(rest[0])) < 2100
