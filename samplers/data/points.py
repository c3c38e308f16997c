"""Two columns as the points of a curve: in order, with each fault named by its row."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from samplers.data.table import Column, Observations, Table, as_column, counted
from samplers.errors import InputError
from samplers.numbers import Array, show

_LARGEST = 1e150
_INDEX = re.compile(r"#|i|id|idx|index|n[or]?\.?|row|unnamed: 0")


@dataclass(frozen=True, eq=False)
class Points:
    x: Array
    """Rising, but for a jump, whose two heights share an x."""
    y: Array
    notes: tuple[str, ...] = ()


def from_sequences(x: ArrayLike, y: ArrayLike) -> Points:
    across, up = as_column(x, "x"), as_column(y, "y")
    if len(across) != len(up):
        raise InputError(f"x has {counted(len(across), 'value')}, but y has {len(up):,}.")
    for name, values in (("x", across), ("y", up)):
        if len(bad := np.flatnonzero(~np.isfinite(values))):
            fault = "missing" if np.isnan(values[bad[0]]) else "infinite"
            raise _faulty(bad + 1, f"{name} is {fault}", "Fill it in, or remove the row.")
    return _ordered(across, up, np.arange(1, len(up) + 1), ())


def points_of(table: Table) -> Points:
    """The columns x and y, or else the first two that hold measurements."""
    columns, notes = _two_columns(table)
    x, y = (column.read() for column in columns)
    for column, read in zip(columns, (x, y), strict=True):
        if len(read.gaps):
            raise _faulty(
                read.gaps, f"{column.name!r:.40} is missing", "Fill it in, or remove the row."
            )
    if len(odd := np.setxor1d(x.places, y.places, assume_unique=True)):
        raise _faulty(odd, "only one of the two columns has a value", "Remove the row.")
    if _is_sorted(y.values) and not _is_sorted(x.values) and columns[0].heading != "x":
        notes += (
            f"{columns[0].name!r:.40} was read as x, though it is the other column that is in "
            "order. To change them over, head them y and x.",
        )
    return _ordered(x.values, y.values, x.places, (*notes, *_notes_of(x, y)))


def _is_sorted(values: Array) -> bool:
    return bool(np.all(np.diff(values) >= 0) or np.all(np.diff(values) <= 0))


def _notes_of(*columns: Observations) -> tuple[str, ...]:
    return tuple(dict.fromkeys(note for column in columns for note in column.notes))


def _two_columns(table: Table) -> tuple[list[Column], tuple[str, ...]]:
    columns = table.side_by_side()
    if not any(column.numeric for column in table.columns):
        table.columns[-1].read()  # to name the first cell that is no number
    numeric = [column for column in columns if column.numeric]
    named = {column.heading.lower(): column for column in numeric}
    if "x" in named and "y" in named:
        return [named["x"], named["y"]], ()
    if len(columns) == 2 and len(numeric) < 2:
        return columns, ()  # reading them names the first cell that is no number
    if len(numeric) < 2:
        raise InputError(
            f"A curve needs two columns of numbers, x and then y, and here there is "
            f"{'one' if numeric else 'none'}."
        )
    if len(numeric) == 2:
        return numeric, ()
    is_index = numeric[0].counter and _INDEX.fullmatch(numeric[0].heading.lower())
    x, y = numeric[1:3] if is_index else numeric[:2]
    return [x, y], (
        f"Of {len(numeric)} columns, {x.name!r:.40} was read as x and {y.name!r:.40} as y. "
        "To choose others, head them x and y.",
    )


def _faulty(rows: Array, fault: str, advice: str) -> InputError:
    more = len(rows) - 1
    others = f", as in {counted(more, 'more row')}" if more else ""
    return InputError(f"Row {rows[0]}: {fault}{others}. {advice}")


def _ordered(x: Array, y: Array, rows: Array, notes: tuple[str, ...]) -> Points:
    if len(bad := np.flatnonzero(y < 0)):
        fault = f"y is negative ({show(y[bad[0]])})"
        raise _faulty(rows[bad], fault, "A density cannot be: if that is only noise, set it to 0.")
    if len(bad := np.flatnonzero(np.abs(x) > _LARGEST)):
        raise _faulty(rows[bad], f"x is beyond ±{_LARGEST:g}", "Rescale it.")
    if not len(x) or x.min() == x.max():
        raise InputError("A curve needs points at two different values of x, at least.")
    is_sorted = _is_sorted(x)
    order = np.arange(len(x))[::-1] if is_sorted and x[0] > x[-1] else np.argsort(x, kind="stable")
    x, y, rows = x[order], y[order], rows[order]
    new = np.append(True, (np.diff(x) != 0) | (np.diff(y) != 0))
    x, y, rows = x[new] + 0.0, y[new] + 0.0, rows[new]
    return Points(x, y, (*notes, *_jumps(x, rows, is_sorted)))


def _jumps(x: Array, rows: Array, is_sorted: bool) -> tuple[str, ...]:
    """A note on them. Only sorted rows can say which height is on which side of one."""
    twice = np.flatnonzero(np.diff(x) == 0)
    if not len(twice):
        return ()
    unclear = twice[:-1][np.diff(twice) == 1] if is_sorted else twice
    first = (unclear if len(unclear) else twice)[0]
    one, other = sorted(rows[first : first + 2])
    found = f"Rows {one} and {other} give x = {show(x[first], 10)} different heights"
    if len(unclear):
        raise InputError(
            f"{found}. Average repeated measurements. For a jump, sort the rows by x, and give "
            "just the height before it and the height after."
        )
    others = f", as were {len(twice) - 1:,} more such pairs" if len(twice) > 1 else ""
    return (f"{found}, which was read as a jump{others}.",)
