"""Distributions from text, SciPy objects and functions, and their areas and quantiles."""

from samplers.distributions.base import Knob, Reading
from samplers.distributions.families.catalogue import EXAMPLES
from samplers.distributions.families.named import Named
from samplers.distributions.families.spellings import SPELLINGS, closeness
from samplers.distributions.insides import log_height, reading_of, scipy_call, surveyed, variable_of
from samplers.distributions.reading.sources import build, refuse_if_unresolved
from samplers.distributions.reading.tables import is_table
from samplers.distributions.reading.variable import TwoDimensions
from samplers.distributions.table import Table, holds_integers, labels_of
from samplers.distributions.tabulated import Tabulated, points_in, through

__all__ = [
    "EXAMPLES",
    "SPELLINGS",
    "Knob",
    "Named",
    "Reading",
    "Table",
    "Tabulated",
    "TwoDimensions",
    "build",
    "closeness",
    "holds_integers",
    "is_table",
    "labels_of",
    "log_height",
    "points_in",
    "reading_of",
    "refuse_if_unresolved",
    "scipy_call",
    "surveyed",
    "through",
    "variable_of",
]
