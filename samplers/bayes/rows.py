"""The data of a likelihood: observations, and the known quantities that stand beside each."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from samplers.data.table import ObservationError, as_column
from samplers.errors import InputError
from samplers.numbers import Array

Data: TypeAlias = Any
"""A sequence of numbers, a dictionary of them, or any library's data frame."""
Columns: TypeAlias = Mapping[str, Array]


@dataclass(frozen=True, eq=False)
class Distinct:
    """Different rows in order of x, with how often each occurs and where it first does."""

    x: Array
    counts: Array
    first: Array
    known: Columns = field(default_factory=dict)

    @classmethod
    def of(cls, x: Array, known: Columns) -> Distinct:
        order = np.lexsort([*known.values(), x])
        is_new = np.arange(len(x)) == 0
        for column in (x, *known.values()):
            is_new[1:] |= column[order[1:]] != column[order[:-1]]
        first, counts = order[is_new], np.diff(np.flatnonzero(is_new), append=len(x))
        return cls(x[first], counts, first, {name: c[first] for name, c in known.items()})

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, chosen: Array | slice) -> Distinct:
        known = {name: column[chosen] for name, column in self.known.items()}
        return Distinct(self.x[chosen], self.counts[chosen], self.first[chosen], known)

    def total(self, a: Array | float) -> float:
        return float(np.sum(self.counts * a))

    def by(self, names: Collection[str]) -> Distinct:
        """The rows as far as these columns tell them apart."""
        known = {name: np.repeat(self.known[name], self.counts) for name in sorted(names)}
        return Distinct.of(np.zeros(self.counts.sum()), known)


def columns_in(data: Data) -> dict[str, Callable[[], Array]] | None:
    """A way to read each column of a table, or None if the data are a plain sequence."""
    keys = list(data) if isinstance(data, Mapping) else getattr(data, "column_names", None)
    if keys is None:
        keys = getattr(data, "columns", getattr(getattr(data, "dtype", None), "names", None))
    if keys is None:
        return None
    return {str(key): partial(_column, data, key) for key in keys}


def _column(data: Data, key: object) -> Array:
    return finite(as_column(data[key], f"The column {key!r:.40}"), f"{key!r:.40}")


def finite(values: Array, subject: str = "the value") -> Array:
    if len(bad := np.flatnonzero(~np.isfinite(values))):
        cause = "missing (NaN). Leave it out" if np.isnan(values[bad[0]]) else "infinite"
        raise ObservationError(int(bad[0]), f"{subject} is {cause}.")
    return values


def refuse_unequal(columns: Columns) -> None:
    if len({len(column) for column in columns.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(column):,}" for name, column in columns.items())
        raise InputError(f"The columns must have the same number of rows, but {lengths}.")
