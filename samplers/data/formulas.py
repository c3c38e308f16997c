"""A spreadsheet's formulas and errors: cells that are left out, and always named."""

from __future__ import annotations

import re
from collections.abc import Sequence

from samplers.data.table import counted

_FORMULA = re.compile(r"\s*=\s*[^=>\s].*(?<!=)", re.DOTALL)
_ERROR = re.compile(r"\s*(#[¡¿]?[\w/]+[!?]|#n/?[adv]|err:\d{3})\s*", re.IGNORECASE)
_RANGE = re.compile(r"(?<![!\w$])\$?([A-Z]{1,3})\$?\d*:\$?([A-Z]{1,3})\$?\d*(?![\w(])")
_MOST_NAMED = 5


class SheetCell(str):
    """The text of a workbook's cell that holds a formula or an error."""

    address: str
    formula: str

    def __new__(cls, text: str, address: str = "", formula: str = "") -> SheetCell:
        cell = super().__new__(cls, text)
        cell.address, cell.formula = address, formula
        return cell


def is_formula(cell: str) -> bool:
    return bool(_FORMULA.fullmatch(cell))


def is_error(cell: str) -> bool:
    return bool(_ERROR.fullmatch(cell))


def formula_of(cell: str) -> str:
    return cell.formula if isinstance(cell, SheetCell) else cell.strip() * is_formula(cell)


def sums_up(cell: str, heading: str, along_row: bool) -> bool:
    """Whether it is a SUM, an AVERAGE or the like, of the very column or row that it stands in."""
    formula = formula_of(cell)
    if heading and f"[{heading}]".lower() in formula.lower() and "#this row" not in formula.lower():
        return True  # a column of an Excel table
    ranges = _RANGE.findall(formula.upper())
    if along_row:
        return bool(ranges)
    own = cell.address.rstrip("0123456789") if isinstance(cell, SheetCell) else ""
    return any(first == last == (own or first) for first, last in ranges)


def listed(cells: Sequence[str], places: Sequence[int], unit: str) -> str:
    """Such as: A3 (=10+10), A4 (=20+20)."""
    named = []
    for cell, place in zip(cells[:_MOST_NAMED], places, strict=False):
        where = cell.address if isinstance(cell, SheetCell) else f"{unit} {place}"
        text = cell.strip() if is_error(cell) else formula_of(cell)
        named.append(f"{where} ({text[:24]}{'…' * (len(text) > 24)})")
    more = len(cells) - len(named)
    return ", ".join(named) + (f" and {more:,} more" if more else "")


def unsaved(cells: Sequence[str], places: Sequence[int], unit: str) -> str:
    return (
        f"{counted(len(cells), 'formula')} with no saved value: {listed(cells, places, unit)}. "
        "Open the file in a spreadsheet, recalculate and save it, or type the values."
    )
