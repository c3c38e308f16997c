"""What a source of data offers: columns to choose from, and the observations in one of them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from samplers.errors import InputError
from samplers.numbers import Array

MOST_BYTES = 100_000_000
MOST_VALUES = 2_000_000
MOST_COLUMNS = 500
TOO_MANY = f"There are more than {MOST_VALUES:,} rows or values, which is the limit."


class ObservationError(InputError):
    """One observation is impossible. Whoever read the data can say which row it came from."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(f"Observation {index + 1:,}: {cause}")
        self.index, self.cause = index, cause


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


@dataclass(frozen=True, eq=False)
class Observations:
    values: Array
    places: Array
    """The row of each value in its source, or its place in a list, from 1."""
    unit: str = "row"
    missing: int = 0
    notes: tuple[str, ...] = ()
    column: str = ""
    gaps: Array = field(default_factory=lambda: np.empty(0, dtype=int))
    """The places of the missing values."""
    beside: tuple[str, ...] = ()
    """The other columns that were read with it."""

    def describe(self) -> str:
        count = counted(len(self.values), "value") if len(self.values) else "No values"
        column = f" in {self.column!r}" if self.column else ""
        column += f", with {', '.join(map(repr, self.beside))}" if self.beside else ""
        missing = f"; {self.missing:,} missing, left out" if self.missing else ""
        return " ".join([f"{count}{column}{missing}.", *self.notes])

    def locate(self, error: ObservationError) -> InputError:
        return InputError(f"{self.unit.capitalize()} {self.places[error.index]}: {error.cause}")


@dataclass(frozen=True, eq=False)
class Rows:
    """Several columns, in the rows where each has a value."""

    columns: dict[str, Array]
    first: Observations
    """The first of them, with what there is to say of them all."""


def together(columns: Mapping[str, Observations]) -> Rows:
    read = list(columns.values())
    if len(read) == 1:
        return Rows({name: each.values for name, each in columns.items()}, read[0])
    places = reduce(partial(np.intersect1d, assume_unique=True), (each.places for each in read))
    seen = np.unique(np.concatenate([part for each in read for part in (each.places, each.gaps)]))
    kept = {name: each.values[np.isin(each.places, places)] for name, each in columns.items()}
    notes = tuple(dict.fromkeys(note for each in read for note in each.notes))
    first = replace(read[0], values=next(iter(kept.values())), places=places, notes=notes)
    beside = tuple(columns)[1:]
    return Rows(kept, replace(first, missing=len(seen) - len(places), beside=beside))


def from_array(values: Array, unit: str = "value") -> Observations:
    """NaN stands for a missing value."""
    if len(values) > MOST_VALUES:
        raise InputError(TOO_MANY)
    if len(infinite := np.flatnonzero(np.isinf(values))):
        raise InputError(f"{unit.capitalize()} {infinite[0] + 1} is infinite.")
    kept, gaps = np.flatnonzero(~np.isnan(values)), np.flatnonzero(np.isnan(values))
    return Observations(values[kept], kept + 1, unit, len(gaps), gaps=gaps + 1)


def as_column(data: ArrayLike | Iterator[float], name: str) -> Array:
    """Numbers that a program hands over, with NaN for a missing one. `name` starts a sentence."""
    if isinstance(data, str | bytes):
        raise InputError(f"{name} must be numbers, such as [3, 2, 4], not text.")
    try:
        if np.iscomplexobj(listed := list(data) if isinstance(data, Iterator) else data):
            raise TypeError
        values: Array = np.ma.filled(np.ma.asarray(listed, dtype=float), np.nan)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a sequence of real numbers.{_culprit(data)}") from None
    if sum(length > 1 for length in values.shape) > 1:
        raise InputError(f"{name} must be one column of numbers, not of shape {values.shape}.")
    return values.ravel()


def _culprit(data: object) -> str:
    for row, cell in enumerate(data if isinstance(data, Collection) else (), 1):
        try:
            float(math.nan if cell is None else cell)
        except (TypeError, ValueError, OverflowError):
            return f" Row {row} holds {cell!r:.30}."
    return ""


@dataclass(frozen=True)
class Column:
    """One way to read a source. Reading is put off until it is chosen."""

    name: str
    read: Callable[[], Observations]
    numeric: bool = True
    counter: bool = False
    """Whether it goes up in ones, as the numbers of rows do."""
    position: int | None = None
    dates: bool = False
    sheet: str = ""

    @property
    def heading(self) -> str:
        return self.name.removeprefix(f"{self.sheet}: ")


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    doubt: str = ""
    """Why the source has more than one reading, if that is not just its having columns."""

    @property
    def choices(self) -> list[Column]:
        return [column for column in self.columns if column.numeric] or list(self.columns)

    @property
    def obvious(self) -> Column | None:
        """The column to read when none is named."""
        choices = self.choices
        if len(choices) > 1:
            choices = [column for column in choices if not column.counter]
        return choices[0] if len(choices) == 1 and not self.doubt else None

    def side_by_side(self, beside: Column | None = None) -> list[Column]:
        """Columns that share their rows: of that one's sheet, or the first sheet with several."""
        placed = [column for column in self.columns if column.position]
        if beside is not None:
            return [column for column in placed if column.sheet == beside.sheet]
        sheets = [list(columns) for _, columns in groupby(placed, lambda column: column.sheet)]
        return next((s for s in sheets if sum(column.numeric for column in s) > 1), placed)

    def question(self) -> str:
        if not any(column.numeric for column in self.columns):
            return "No column holds numbers."
        return self.doubt or f"{len(self.choices)} columns hold numbers."

    def names(self) -> str:
        shown = ", ".join(f"{column.name!r:.40}" for column in self.choices[:12])
        return shown + (", …" if len(self.choices) > 12 else "")

    def read(self, name: str | None = None) -> Observations:
        """The column with this name or number (from 1), or else the obvious one."""
        column = self.obvious if name is None else self.find(name)
        if column is None:
            raise InputError(f"{self.question()} Choose a column: {self.names()}.")
        return column.read()

    def find(self, name: str) -> Column:
        for spelling in (str, _folded, _skeleton):
            found = [c for c in self.columns if spelling(c.name) == spelling(name)]
            if len(found) == 1:
                return found[0]
        found = [c for c in self.columns if c.position and str(c.position) == name.strip()]
        if len(found) != 1:
            raise InputError(f"There is no column {name!r:.40}. There are: {self.names()}.")
        return found[0]


def distinct(columns: Sequence[Column]) -> list[Column]:
    """Columns that share a name are told apart by their numbers."""
    names = [column.name for column in columns]
    return [
        replace(c, name=f"{c.name} (column {c.position})") if names.count(c.name) > 1 else c
        for c in columns
    ]


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def _skeleton(name: str) -> str:
    """A file does not say which code page it is in, so its accented letters may be misread."""
    return re.sub(r"[^ -~]", "?", unicodedata.normalize("NFC", name).strip()).lower()
