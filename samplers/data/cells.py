"""Cells of text to numbers. A column is judged whole, because one cell can settle another."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from samplers.cancel import checkpoint
from samplers.data import formulas
from samplers.data.table import MOST_VALUES, TOO_MANY, Observations, counted
from samplers.errors import InputError
from samplers.numbers import Array

MISSING = frozenset(
    {
        "",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "#nv",
        "#n/d",
        "<na>",
        "nan",
        "-nan",
        "null",
        "none",
        "missing",
    }
    | {".", "..", "...", "-", "--", "—", "?", "\\n"}
)
FOR_DATES = (
    "For a number that is shown as a date, set its format to Number. For the time between dates, "
    "subtract them in a new column with that format."
)
_TRUTHS = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0}
_TIDY = str.maketrans("−–’．，－", "--'.,-", "\u200b\u200e\u200f\ufeff")
_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(rf"\d{{1,4}}([-/.])\d\d?\1\d|\d\d?:\d\d|\d\d?[- ]{_MONTH}|{_MONTH}[- ]\d")
_CHUNK = 2**14


def _grouped(marks: str, point: str) -> re.Pattern[str]:
    return re.compile(rf"[+-]?[1-9]\d{{0,2}}([{marks}]\d\d)*([{marks}]\d{{3}})+({point}\d*)?")


_GROUPED = {".": _grouped(", '", r"\."), ",": _grouped(". '", ",")}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def tidy(cell: str) -> str:
    if not cell.isascii():
        # Not NFKC, which would turn 10² into 102.
        cell = re.sub(r"\s", " ", unicodedata.normalize("NFC", cell)).translate(_TIDY)
    return cell.strip().removeprefix("=").strip("\"' ").lower()


def _number(cell: str, point: str) -> float | None:
    """A tidy cell's value, with `point` as its decimal mark."""
    if _GROUPED[point].fullmatch(cell):
        cell = re.sub(rf"[^\d+\-{point}]", "", cell)
    elif point == "," and "." in cell:
        return None
    cell = cell.replace(point, ".").removesuffix("l")  # R writes an integer as 3L
    return float(cell) if _PLAIN.fullmatch(cell) else None


def is_number(cell: str) -> bool:
    cell = tidy(cell)
    return cell in _TRUTHS or any(_number(cell, point) is not None for point in ".,")


def has_decimal_comma(cell: str) -> bool:
    cell = tidy(cell)
    return _number(cell, ".") is None and _number(cell, ",") is not None


def is_datum(cell: str) -> bool:
    """A number, a mark for a missing one, or a mistyped one: anything that is not a name."""
    if is_computed(cell):
        return True
    cell = tidy(cell)
    mistyped = re.match(r"\W{0,2}\d", cell) and not re.search(r"[^\W\d]{2}", cell)
    return bool(cell and (cell in MISSING or mistyped or _is_infinite(cell) or is_number(cell)))


def is_computed(cell: str) -> bool:
    """A formula, or a spreadsheet's error: either stands where a number should."""
    return _is_unsaved(cell) or formulas.is_error(cell)


def _is_unsaved(cell: str) -> bool:
    """Spreadsheets also write ="007", to keep a cell as it is."""
    return formulas.is_formula(cell) and not (is_number(cell) or re.fullmatch('="[^"]*"', cell))


def is_date(cell: str) -> bool:
    return bool(_DATE.match(tidy(cell)))


def _is_infinite(cell: str) -> bool:
    return cell.lstrip("+-") in ("inf", "infinity", "∞")


def numbers(
    cells: Sequence[str], places: Array, unit: str, point: str = "", heading: str = ""
) -> Observations:
    """`point` is the decimal mark that the rest of the source suggests, if it suggests one."""
    if len(cells) > MOST_VALUES:
        raise InputError(TOO_MANY)
    values = _plain(cells) if point != "," else None
    notes: tuple[str, ...] = ()
    totals: list[int] = []
    if values is None or formulas.SheetCell in set(map(type, cells)):
        totals, unsaved, notes = _left_out(cells, places, unit, heading)
        cells = list(cells)
        for index in totals + unsaved:
            cells[index] = ""
        values, assumed = _Spelled(cells, places, unit).read(point)
        notes += assumed
    kept = ~np.isnan(values)
    values, places, gaps = values[kept], places[kept], np.setdiff1d(places[~kept], places[totals])
    notes += about_a_total(values, places, unit)
    return Observations(values, places, unit, len(gaps), notes, heading, gaps)


def _left_out(
    cells: Sequence[str], places: Array, unit: str, heading: str
) -> tuple[list[int], list[int], tuple[str, ...]]:
    """The totals of these very cells, the formulas with no value, and notes that name them."""

    def named(indices: list[int]) -> tuple[list[str], list[int], str]:
        return [cells[i] for i in indices], places[indices].tolist(), unit

    odd = [
        i for i, c in enumerate(cells) if type(c) is not str or c.lstrip()[:1] in ("=", "#", "E")
    ]
    totals = [i for i in odd if formulas.sums_up(cells[i], heading, along_row=unit != "row")]
    totals = totals if 2 * len(totals) <= len(cells) else []  # a recurrence, as Fibonacci's
    odd = sorted(set(odd) - set(totals))
    unsaved = [i for i in odd if _is_unsaved(cells[i])]
    errors = [i for i in odd if formulas.is_error(cells[i])]
    if faults := [i for i in errors if tidy(cells[i]) not in MISSING]:
        others = f" There are {len(faults):,}: {formulas.listed(*named(faults))}."
        others *= len(faults) > 1
        raise InputError(
            f"{unit.capitalize()} {places[faults[0]]}: {cells[faults[0]].strip()!r} is a "
            f"spreadsheet's error, not a number. Mend the cell or empty it.{others}"
        )
    if unsaved and not any(map(is_number, cells)):
        raise InputError(f"There are no numbers, only {formulas.unsaved(*named(unsaved))}")
    notes = []
    if unsaved:
        notes.append(f"Left out {formulas.unsaved(*named(unsaved))}")
    if totals:
        found = formulas.listed(*named(totals))
        notes.append(f"Left out {counted(len(totals), 'total')} of these same values: {found}.")
    if errors:
        notes.append(f"Taken as missing: {formulas.listed(*named(errors))}.")
    return totals, unsaved, tuple(notes)


def about_a_total(values: Array, places: Array, unit: str) -> tuple[str, ...]:
    """Pasted or exported, a total has lost its formula. Among a few counts, it may be chance."""
    rest = values[:-1]
    with np.errstate(all="ignore"):
        is_sum = np.count_nonzero(rest) >= 5 and math.isclose(rest.sum(), values[-1])
    if not (is_sum and abs(values[-1]) > 2 * np.abs(rest).max()):
        return ()
    return (f"The last value, in {unit} {places[-1]}, is the sum of the rest. Is it a total?",)


def _plain(cells: Sequence[str]) -> Array | None:
    """The quick way, for cells that are all written as a program would write them."""
    values = np.empty(len(cells))
    for start in range(0, len(cells), _CHUNK):
        checkpoint()
        part = cells[start : start + _CHUNK]
        if "_" in "".join(part):  # Python reads 1_2 as 12
            return None
        try:
            values[start : start + _CHUNK] = [
                math.nan if cell in ("", "NA") else float(cell) for cell in part
            ]
        except ValueError:
            return None
    return None if np.isinf(values).any() else values


class _Spelled:
    """Cells with decimal commas, grouped thousands, words or mistakes among them."""

    def __init__(self, cells: Sequence[str], places: Array, unit: str) -> None:
        self.cells, self.places, self.unit = cells, places, unit
        self.values: dict[str, float] = {}
        self.unsettled: list[str] = []
        self.witness: dict[str, str] = {}
        """For each decimal mark, the first cell that can be read only with it."""
        self.has_truths = False

    def read(self, point: str) -> tuple[Array, tuple[str, ...]]:
        for index, cell in enumerate(self.cells):
            if not index % 4096:
                checkpoint()
            if cell not in self.values:
                self.values[cell] = self._value(cell)
        if len(self.witness) == 2:
            first, second = self.witness.values()
            raise self._fault(
                second,
                f"and {first.strip()!r} in {self._place(first)} have different decimal marks. "
                "Use points or commas throughout.",
            )
        point = next(iter(self.witness), point)
        for cell in self.unsettled:
            self.values[cell] = self._settled(cell, point)
        commas = point == "," and (self.witness or self.unsettled)
        notes = ["Commas are read as decimal marks."] if commas else []
        notes += ["True or yes is read as 1, false or no as 0."] if self.has_truths else []
        return np.array([self.values[cell] for cell in self.cells], dtype=float), tuple(notes)

    def _value(self, cell: str) -> float:
        text = tidy(cell)
        if text in MISSING:
            return math.nan
        if text in _TRUTHS:
            self.has_truths = True
            return _TRUTHS[text]
        if _EITHER.fullmatch(text):
            self.unsettled.append(cell)
            return math.nan
        for point in ".,":
            if (value := _number(text, point)) is not None and math.isfinite(value):
                if "." in text or "," in text:
                    self.witness.setdefault(point, cell)
                return value
        raise self._fault(cell, _why_not(text))

    def _settled(self, cell: str, point: str) -> float:
        """1,234 or 1.234. A point is a decimal point unless commas are known to be."""
        text = tidy(cell)
        if ("," in text and not point) or ("." in text and point == "," and not self.witness):
            raise self._fault(
                cell,
                f"could be {text.replace(',', '.')} or {re.sub('[.,]', '', text)}. Write the "
                "numbers with decimal points, and no separators between thousands.",
            )
        value = _number(text, point or ".")
        assert value is not None
        return value

    def _place(self, cell: str) -> str:
        return f"{self.unit} {self.places[self.cells.index(cell)]}"

    def _fault(self, cell: str, cause: str) -> InputError:
        shown = cell.strip() if len(cell) < 30 else f"{cell.strip()[:30]}…"
        return InputError(f"{self._place(cell).capitalize()}: {shown!r} {cause}")


def _why_not(text: str) -> str:
    if _is_infinite(text) or _PLAIN.fullmatch(text):
        return "is infinite, or too large for float64."
    if text.endswith("%"):
        return "is a percentage. Write it as a plain number."
    if is_date(text):
        return f"is a date or a time, not a number. {FOR_DATES}"
    return "is not a number. Write NA for a missing value."
