"""Files to tables. A file's kind is told from its first bytes, not from its name."""

from __future__ import annotations

import codecs
import io
import re
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from samplers.data.table import MOST_BYTES, MOST_COLUMNS, Column, Table, from_array
from samplers.data.text import read_text
from samplers.data.workbook import SAVE, read_workbook
from samplers.errors import InputError

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".npy")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"\x1f\x8b": "compressed, or an R data file",
    b"BZh9": "compressed",
    b"\xfd7zXZ": "compressed",
    b"PAR1": "in Parquet format",
    b"%PDF": "a PDF",
    b"{\\rtf": "rich text",
}


def read_file(path: Path) -> Table:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise _too_large()
        with path.open("rb") as stream:
            return read_stream(stream)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None


def read_stream(stream: BinaryIO) -> Table:
    content = stream.read(MOST_BYTES + 1)
    if len(content) > MOST_BYTES:
        raise _too_large()
    if content.startswith(b"PK\x03\x04"):
        return read_workbook(content)
    if content.startswith(b"\x93NUMPY"):
        return _array(content)
    for start, kind in _OTHER_KINDS.items():
        if content.startswith(start):
            raise InputError(f"This file is {kind}. {SAVE}")
    return read_text(_decoded(content))


def _too_large() -> InputError:
    return InputError(f"The file is larger than the limit of {MOST_BYTES // 10**6} MB.")


def _decoded(content: bytes) -> str:
    start = content[:4096]
    encoding = next((name for mark, name in _MARKS if start.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and 4 * start.count(0) > len(start):
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        # Digits and separators are the same in every code page: only names can be misread.
        text = content.decode(encoding, errors="replace")
        if encoding == "utf-8-sig" and text.replace("\ufffd", "").isascii():
            text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    if not text.strip():
        raise InputError("The file is empty.")
    if re.search(r"[\x00-\x08\x0e-\x19]", text[:4096]):
        raise InputError(f"This file is not text, a workbook or a NumPy array. {SAVE}")
    return text


def _array(content: bytes) -> Table:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except Exception:  # NumPy's parser of headers fails in many ways
        raise InputError(
            "This .npy file is damaged, or holds Python objects, which are never loaded."
        ) from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"This array holds {array.dtype.name}, not real numbers.")
    array = np.atleast_1d(array.squeeze())
    if array.ndim == 1 or not array.size:
        return Table([Column("array", lambda: from_array(array.ravel().astype(float)))])
    if array.ndim > 2 or array.shape[1] > MOST_COLUMNS:
        raise InputError(
            f"This array has shape {array.shape}. Save one with a row for each observation, "
            f"and at most {MOST_COLUMNS} columns."
        )
    columns = enumerate(array.T.astype(float), 1)
    return Table(
        [Column(f"column {i}", partial(from_array, part, "row"), position=i) for i, part in columns]
    )
