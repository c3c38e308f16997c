"""Cells of text to numbers. A column is judged whole, because one cell can settle another."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from samplers.cancel import checkpoint
from samplers.data.table import MOST_VALUES, TOO_MANY, Observations
from samplers.errors import InputError
from samplers.numbers import Array

MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "-nan", "null", "none", "missing"}
    | {".", "..", "...", "-", "--", "—", "?", "\\n"}
)
_TRUTHS = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0}
_TIDY = str.maketrans("−–’．，－", "--'.,-", "\u200b\u200e\u200f\ufeff")
_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?")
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
    cell = tidy(cell)
    mistyped = re.match(r"\W{0,2}\d", cell) and not re.search(r"[^\W\d]{2}", cell)
    is_mark = cell in MISSING or re.fullmatch(r"#[a-z/0]+[!?]", cell)
    return bool(cell and (is_mark or mistyped or _is_infinite(cell) or is_number(cell)))


def _is_infinite(cell: str) -> bool:
    return cell.lstrip("+-") in ("inf", "infinity", "∞")


def numbers(cells: Sequence[str], places: Array, unit: str, point: str = "") -> Observations:
    """`point` is the decimal mark that the rest of the source suggests, if it suggests one."""
    if len(cells) > MOST_VALUES:
        raise InputError(TOO_MANY)
    values = _plain(cells) if point != "," else None
    notes: tuple[str, ...] = ()
    if values is None:
        values, notes = _Spelled(cells, places, unit).read(point)
    kept = ~np.isnan(values)
    return Observations(values[kept], places[kept], unit, len(values) - int(kept.sum()), notes)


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
    if re.match(r"\d{1,4}([-/.])\d\d?\1\d|\d\d?:\d\d", text):
        return "is a date or a time, not a number."
    if text.startswith("#"):
        return "is a spreadsheet's error, not a number. Mend the cell or empty it."
    return "is not a number. Write NA for a missing value."
