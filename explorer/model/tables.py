"""Draws and traces as CSV or .npy, written a block at a time."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterator
from dataclasses import fields
from pathlib import Path
from typing import BinaryIO

import numpy as np

from explorer.model.playback import BLOCK, AnyRun
from explorer.model.writing import writing
from samplers import InputError
from samplers.files import as_text
from samplers.numbers import Array

Columns = dict[str, Array]
Table = Callable[[], Iterator[tuple[float, Columns]]]
"""Yields the share done with each block of rows."""

_HEADER = 4096


def table_of(x: Array) -> Table:
    return lambda: (
        (min((start + BLOCK) / len(x), 1), {"x": x[start : start + BLOCK]})
        for start in range(0, len(x), BLOCK)
    )


def table_of_run(run: AnyRun, trace: bool) -> Table:
    """Exactly the attempts that the picture shows."""
    if not (stop := run.position):
        raise InputError("Nothing has been drawn yet. Press Space to play.")
    own = run.apart()

    def blocks() -> Iterator[tuple[float, Columns]]:
        for start in range(0, stop, BLOCK):
            rows = own.rows(start, min(start + BLOCK, stop))
            columns = {f.name: getattr(rows, f.name) for f in fields(rows) if f.name[0] != "_"}
            if (steps := columns.get("steps")) is not None and steps.dtype.names is not None:
                del columns["steps"]  # a recipe's records: each step gets a column
                columns |= {name: steps[name] for name in steps.dtype.names}
            yield min((start + BLOCK) / stop, 1), columns if trace else {"x": rows.x[rows.accepted]}

    return blocks


def write(table: Table, path: Path) -> Iterator[tuple[float, None]]:
    """If it is not run to its end, whatever was at `path` stays."""
    with writing(path) as stream:
        yield from (_npy if path.suffix.lower() == ".npy" else _csv)(table, stream)


def _csv(table: Table, stream: BinaryIO) -> Iterator[tuple[float, None]]:
    for number, (share, columns) in enumerate(table()):
        flat = dict(_flattened(columns))
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        if not number:
            writer.writerow(flat)
        cells = [_cells(values) for values in flat.values()]
        for start in range(0, len(cells[0]), 512):  # short calls let the window keep painting
            writer.writerows(zip(*(c[start : start + 512] for c in cells), strict=True))
        stream.write(text.getvalue().encode())
        yield share, None


def _flattened(columns: Columns) -> Iterator[tuple[str, Array]]:
    for name, values in columns.items():
        if values.ndim == 1:
            yield name, values
        else:
            parts = values.reshape(len(values), int(np.prod(values.shape[1:]))).T
            yield from ((f"{name}{i}", part) for i, part in enumerate(parts, 1))


def _cells(values: Array) -> list[object]:
    if values.dtype.kind in "UO":
        return [as_text(str(value)) for value in values]
    return (values.astype(np.int8) if values.dtype == bool else values).tolist()


def _npy(table: Table, stream: BinaryIO) -> Iterator[tuple[float, None]]:
    """The header holds the count of rows, so room is left for it and it is written last."""
    stream.write(bytes(_HEADER))
    count = 0
    for share, columns in table():
        block = columns["x"] if len(columns) == 1 else _records(columns)
        stream.write(np.ascontiguousarray(block).tobytes())
        count += len(block)
        yield share, None
    kind = np.lib.format.dtype_to_descr(block.dtype)
    header = repr({"descr": kind, "fortran_order": False, "shape": (count, *block.shape[1:])})
    stream.seek(0)
    stream.write(np.lib.format.magic(1, 0) + (_HEADER - 10).to_bytes(2, "little"))
    stream.write(header.ljust(_HEADER - 11).encode() + b"\n")


def _records(columns: Columns) -> Array:
    kinds = [(name, values.dtype, values.shape[1:]) for name, values in columns.items()]
    records = np.empty(len(columns["x"]), kinds)
    for name, values in columns.items():
        records[name] = values
    return records
