"""An .xlsx workbook as a table: the columns of all its visible sheets."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from samplers.data.grid import Grid, Row
from samplers.data.table import Table
from samplers.errors import InputError

MOST_UNPACKED = 300_000_000


def read_workbook(content: bytes) -> Table:
    import openpyxl

    with _explained(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED:
            limit = MOST_UNPACKED // 10**6
            raise InputError(f"The workbook unpacks to more than the limit of {limit} MB.")
    with _explained(), warnings.catch_warnings(action="ignore"):  # about styles, which are unused
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    sheets = {
        sheet.title: Grid(partial(_rows, sheet), aligned=True).columns()
        for sheet in book.worksheets
        if sheet.sheet_state == "visible"
    }
    with_numbers = {t: found for t, found in sheets.items() if any(c.numeric for c in found)}
    if not with_numbers:
        raise InputError("No sheet of this workbook has a column of numbers.")
    if len(with_numbers) == 1:
        return Table(with_numbers.popitem()[1])
    return Table(
        [replace(c, name=f"{t}: {c.name}") for t, found in with_numbers.items() for c in found]
    )


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception:  # a damaged archive can fail anywhere in the zip and XML readers
        raise InputError(
            "This file is damaged, or is not an .xlsx workbook. Save the data as CSV or .xlsx."
        ) from None


def _rows(sheet: Any) -> Iterator[Row]:
    with _explained():
        sheet.reset_dimensions()  # some programs record a size that is too small
        for number, cells in enumerate(sheet.iter_rows(values_only=True), 1):
            yield number, ["" if cell is None else _spelled(cell) for cell in cells]


def _spelled(cell: object) -> str:
    """An exponent marks a stored number, so that 1.234 is never taken for grouped thousands."""
    text = str(cell)
    return f"{text}e0" if isinstance(cell, float) and "e" not in text else text
