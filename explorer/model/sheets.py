"""A table of several columns, as a set-up holds it for a likelihood to name."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Annotated

import numpy as np

from explorer.model.fields import Between
from samplers import InputError
from samplers.data import Column, Observations, Table

_MOST_CELLS = 6_000_000


@dataclass(frozen=True)
class SheetColumn:
    name: str
    values: tuple[float, ...] = ()
    absent: tuple[int, ...] = ()
    """The places of the rows that have no value, from 0. A 0 stands in `values` for each."""
    fault: str = ""
    """Why it could not be read, which matters only if it is used."""

    def read(self, first_row: int) -> Observations:
        if self.fault:
            raise InputError(f"In {self.name!r:.40}: {self.fault}")
        kept = np.setdiff1d(np.arange(len(self.values)), self.absent, assume_unique=True)
        return Observations(np.array(self.values)[kept], kept + first_row, column=self.name)


@dataclass(frozen=True)
class Sheet:
    columns: tuple[SheetColumn, ...]
    chosen: str = ""
    """The column that the set-up's plain data came from, if any did."""
    first_row: Annotated[int, Between(1, 10**9)] = 1

    @property
    def headings(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    def table(self) -> Table:
        places = enumerate(self.columns, 1)
        return Table(
            [Column(c.name, partial(c.read, self.first_row), position=i) for i, c in places]
        )


def sheet_of(table: Table, chosen: Column | None, found: Observations | None) -> Sheet | None:
    """The columns beside the `chosen` one, whose values are `found`. None if it stands alone."""
    columns = [column for column in table.side_by_side(chosen) if column.numeric]
    if len(columns) < 2 or (chosen and not chosen.position) or (table.doubt and not chosen):
        return None
    read: dict[str, Observations] = {}
    faults: list[SheetColumn] = []
    for column in columns:
        try:
            if sum(len(each.values) for each in read.values()) > _MOST_CELLS:
                raise InputError("the table is too large to keep whole. Save fewer columns.")
            read[column.heading] = found if found and column is chosen else column.read()
        except InputError as error:
            faults.append(SheetColumn(column.heading, fault=error.message))
    ends = [int(end) for each in read.values() for end in (*each.places[:1], *each.places[-1:])]
    rows = range(min(ends, default=1), max(ends, default=0) + 1)
    whole = [_filled_out(name, each, rows) for name, each in read.items()]
    return Sheet((*whole, *faults), chosen.heading if chosen else "", rows.start)


def _filled_out(name: str, found: Observations, rows: range) -> SheetColumn:
    values = np.full(len(rows), np.nan)
    values[found.places - rows.start] = found.values
    absent = np.flatnonzero(np.isnan(values))
    return SheetColumn(name, tuple(np.nan_to_num(values).tolist()), tuple(absent.tolist()))
