"""An .xlsx workbook as a table: the columns of all its visible sheets."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from samplers.data.formulas import SheetCell
from samplers.data.grid import Grid, Row, why_no_numbers
from samplers.data.table import Column, Table
from samplers.errors import InputError

MOST_UNPACKED = 300_000_000
SAVE = "Save the data as CSV or .xlsx."
_OTHER_ARCHIVES = {
    "content.xml": f"an OpenDocument file, such as .ods. {SAVE}",
    "xl/workbook.bin": f"a binary .xlsb workbook. {SAVE}",
    "word/document.xml": "a Word document. Copy the numbers from it, and paste them.",
}
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_FORMULA_TAG = re.compile(rb"[<:]f[ >/]")


def read_workbook(content: bytes) -> Table:
    book = _Book(content)
    sheets = book.columns("visible")
    with_numbers = {t: found for t, found in sheets.items() if any(c.numeric for c in found)}
    if not with_numbers:
        raise InputError(_why_no_sheet(book, [c for found in sheets.values() for c in found]))
    if len(with_numbers) == 1:
        return Table(with_numbers.popitem()[1])
    columns = ((title, column) for title, found in with_numbers.items() for column in found)
    return Table([replace(c, name=f"{title}: {c.name}", sheet=title) for title, c in columns])


def _why_no_sheet(book: _Book, columns: list[Column]) -> str:
    for title, found in book.columns("hidden").items():
        if any(column.numeric for column in found):
            return f"The numbers are on the hidden sheet {title!r}. Unhide it, and save the file."
    if not columns:
        return "The workbook is empty."
    return why_no_numbers(columns) or "No column of this workbook has numbers near its top."


class _Book:
    """openpyxl gives either the saved values or the formulas, so a book with both is read twice."""

    def __init__(self, content: bytes) -> None:
        with _explained():
            self._content = _transitional(content)
            with zipfile.ZipFile(io.BytesIO(self._content)) as archive:
                sheets = (name for name in archive.namelist() if "worksheets/" in name)
                self._has_formulas = any(_FORMULA_TAG.search(archive.read(s)) for s in sheets)
                # A program that cannot calculate saves 0 for each formula, and sets this flag.
                books = (name for name in archive.namelist() if name.endswith("workbook.xml"))
                self._is_uncalculated = any(b'CalcOnLoad="1"' in archive.read(b) for b in books)
            self._values = self._load(data_only=True)

    def _load(self, data_only: bool) -> Any:
        import openpyxl

        with warnings.catch_warnings(action="ignore"):  # about styles, which are unused
            stream = io.BytesIO(self._content)
            book = openpyxl.load_workbook(stream, read_only=True, data_only=data_only)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs record a size that is too small
        return book

    @cached_property
    def _formulas(self) -> Any:
        return self._load(data_only=False)

    def columns(self, state: str) -> dict[str, list[Column]]:
        titles = (sheet.title for sheet in self._values.worksheets if sheet.sheet_state == state)
        return {title: Grid(partial(self._rows, title), aligned=True).columns() for title in titles}

    def _rows(self, title: str) -> Iterator[Row]:
        with _explained():
            if not self._has_formulas:
                for number, values in enumerate(self._values[title].values, 1):
                    yield number, [_spelled(value) for value in values]
                return
            rows = zip(self._values[title].rows, self._formulas[title].rows, strict=True)
            for number, (saved, typed) in enumerate(rows, 1):
                yield number, list(map(self._text, saved, typed))

    def _text(self, saved: Any, typed: Any) -> str:
        """A formula with no saved value stands as its own text, as it would in a CSV file."""
        if typed.data_type not in ("f", "e"):
            return _spelled(saved.value)
        formula = str(getattr(typed.value, "text", typed.value)) * (typed.data_type == "f")
        is_blank = saved.value is None and saved.data_type == "str"  # as from =IF(…, "")
        is_unsaved = saved.value is None or (self._is_uncalculated and saved.value == 0)
        text = formula if is_unsaved and not is_blank else _spelled(saved.value)
        return SheetCell(text, typed.coordinate, formula)


def _transitional(content: bytes) -> bytes:
    """The workbook in the usual format. The Strict one differs in its XML namespaces."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED:
            limit = MOST_UNPACKED // 10**6
            raise InputError(f"The workbook unpacks to more than the limit of {limit} MB.")
        names = archive.namelist()
        for name, kind in _OTHER_ARCHIVES.items():
            if name in names:
                raise InputError(f"This file is {kind}")
        if names and "[Content_Types].xml" not in names and not names[0].endswith((".xml", "/")):
            raise InputError(f"This is a zip archive. Unpack it, and open {names[0]!r:.60} itself.")
        if not _STRICT.search(archive.read("_rels/.rels")):
            return content
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
            for name in names:
                usual = rb"http://schemas.openxmlformats.org/\1/2006/"
                copy.writestr(name, _STRICT.sub(usual, archive.read(name)))
    return stream.getvalue()


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception:  # a damaged archive can fail anywhere in the zip and XML readers
        raise InputError(f"This file is damaged, or is not an .xlsx workbook. {SAVE}") from None


def _spelled(value: object) -> str:
    """An exponent marks a stored number, so that 1.234 is never taken for grouped thousands."""
    text = "" if value is None else str(value)
    return f"{text}e0" if isinstance(value, float) and "e" not in text else text
