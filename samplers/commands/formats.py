"""Draws as the kind of file that a name asks for. Each kind is written as the draws are made."""

from __future__ import annotations

import importlib
import json
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

import numpy as np

from samplers.errors import InputError
from samplers.files import as_text, replacing
from samplers.numbers import Array

MOST_SHEET_ROWS = 2**20


@dataclass(frozen=True)
class Draws:
    parts: Iterable[Array]
    count: int
    empty: Array
    """An array of no draws, for its type and its number of columns."""
    labels: Array | None
    """A table's labels, which the draws are indices into."""

    def rows(self, quote: Callable[[str], str], separator: str) -> Iterator[Iterable[str]]:
        """Batches of draws as text: each is a number, a pair or a label."""
        names = [] if self.labels is None else [quote(label) for label in self.labels.tolist()]
        for part in self.parts:
            for start in range(0, len(part), 2**16):
                batch = part[start : start + 2**16].tolist()
                if part.ndim > 1:
                    yield (f"{x!r}{separator}{y!r}" for x, y in batch)
                else:
                    yield map(names.__getitem__ if names else repr, batch)


Writer = Callable[[Draws, IO[bytes]], None]


def lines(draws: Draws, separator: str = ",") -> Iterator[str]:
    def quote(label: str) -> str:
        is_plain = label and not set(label) & {'"', "\r", "\n", separator}
        return as_text(label) if is_plain else '"' + as_text(label).replace('"', '""') + '"'

    return ("\n".join(batch) + "\n" for batch in draws.rows(quote, separator))


def _text(draws: Draws, stream: IO[bytes], separator: str = ",") -> None:
    stream.writelines(text.encode() for text in lines(draws, separator))


def _json_values(draws: Draws) -> Iterator[Iterable[str]]:
    batches = draws.rows(json.dumps, ", ")
    return (map("[{}]".format, batch) if draws.empty.ndim > 1 else batch for batch in batches)


def _json(draws: Draws, stream: IO[bytes]) -> None:
    stream.write(b"[")
    for index, batch in enumerate(_json_values(draws)):
        stream.write((",\n" * bool(index) + ",\n".join(batch)).encode())
    stream.write(b"]\n")


def _json_lines(draws: Draws, stream: IO[bytes]) -> None:
    stream.writelines(("\n".join(batch) + "\n").encode() for batch in _json_values(draws))


def _npy(draws: Draws, stream: IO[bytes]) -> None:
    kind = draws.empty if draws.labels is None else draws.labels
    shape = draws.count, *kind.shape[1:]
    header = {"descr": kind.dtype.str, "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(stream, header)
    for part in draws.parts:
        values = part if draws.labels is None else draws.labels[part]
        stream.write(values.astype(kind.dtype, copy=False).tobytes())


def _npz(draws: Draws, stream: IO[bytes]) -> None:
    with (
        zipfile.ZipFile(stream, "w") as zipped,
        zipped.open("draws.npy", "w", force_zip64=True) as member,
    ):
        _npy(draws, member)


def _workbook(draws: Draws, stream: IO[bytes]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("draws")
    for batch in draws.rows(lambda label: "".join(filter(str.isprintable, label)), "\t"):
        for row in batch:
            cells = [WriteOnlyCell(sheet, text) for text in row.split("\t")]
            for cell in cells:  # so that a number keeps its 17th digit, and a label is no formula
                cell.data_type = "n" if draws.labels is None else "s"
            sheet.append(cells)
    book.save(stream)


def _compressed(module: str, write: Writer, draws: Draws, stream: IO[bytes]) -> None:
    with importlib.import_module(module).open(stream, "wb") as packed:
        write(draws, packed)


_WRITERS: dict[str, Writer] = {
    **dict.fromkeys((".tsv", ".tab"), partial(_text, separator="\t")),
    **dict.fromkeys((".jsonl", ".ndjson"), _json_lines),
    ".json": _json,
    ".npy": _npy,
    ".npz": _npz,
    ".xlsx": _workbook,
}
_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_UNWRITTEN = """
    xls xlsm xlsb xltx ods numbers parquet pq feather arrow orc avro h5 hdf hdf5 nc fits root zarr
    mat rds rda rdata sav dta sas7bdat xpt jld jld2 arff pkl pickle joblib pt pth safetensors
    db sqlite sqlite3 duckdb xml yaml yml toml html htm ipynb doc docx odt rtf pptx pdf ps eps
    png jpg jpeg gif svg tif tiff bmp webp wav mp3 mp4 zip tar tgz 7z rar zst lz4 lzma
"""
"""Suffixes that promise something other than lines of text."""


def writer_for(path: Path, count: int) -> Callable[[Draws], None]:
    """Asked before any drawing, so that a name that cannot be honoured costs no wait."""
    compressor = _COMPRESSORS.get(path.suffix.lower())
    inner = Path(path.stem) if compressor else path
    suffix = inner.suffix.lower()
    others = [str(path.with_name(inner.stem + s)) for s in (".csv", ".npy")] if suffix else []
    is_archive = suffix in (".npz", ".xlsx", *_COMPRESSORS)
    if suffix[1:] in _UNWRITTEN.split() or (compressor and is_archive):
        raise InputError(
            f"Draws cannot be written as {path.name[len(inner.stem) :]}. Use --out {others[0]}, "
            "or .tsv, .json, .npy, .npz or .xlsx.",
            str(path),
            suggestions=others,
        )
    if suffix == ".xlsx" and count > MOST_SHEET_ROWS:
        raise InputError(
            f"A worksheet holds {MOST_SHEET_ROWS:,} rows, too few for {count:,} draws. "
            f"Use --out {' or '.join(others)}.",
            str(path),
            suggestions=others,
        )
    write = _WRITERS.get(suffix, _text)
    return partial(_save, path, partial(_compressed, compressor, write) if compressor else write)


def _save(path: Path, write: Writer, draws: Draws) -> None:
    with replacing(path) as stream:
        write(draws, stream)
