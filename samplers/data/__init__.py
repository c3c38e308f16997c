"""Observations as people bring them: typed, pasted, or in text, spreadsheet and NumPy files."""

from samplers.data.files import SUFFIXES, read_file
from samplers.data.points import Points, from_sequences, points_of
from samplers.data.table import (
    Column,
    ObservationError,
    Observations,
    Rows,
    Table,
    counted,
    from_array,
    together,
)
from samplers.data.text import read_text

__all__ = [
    "SUFFIXES",
    "Column",
    "ObservationError",
    "Observations",
    "Points",
    "Rows",
    "Table",
    "counted",
    "from_array",
    "from_sequences",
    "points_of",
    "read_file",
    "read_text",
    "together",
]
