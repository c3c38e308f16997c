"""Summaries of draws that arrive in parts, in constant memory."""

from samplers.diagnostics.comparison import BAND, Costs, Sample, affordable, measured
from samplers.diagnostics.estimates import Estimates
from samplers.diagnostics.failure import failure_range
from samplers.diagnostics.goodness import GoodnessOfFit
from samplers.diagnostics.outline import (
    Decades,
    Thumbnail,
    beside_breaks,
    bulk,
    decades,
    log_ceiling,
    log_plot_points,
    padded,
    per_decade,
    plot_points,
    stage_range,
    thumbnail,
)
from samplers.diagnostics.pairs import PairSummary, heat_map, plane_view
from samplers.diagnostics.running import Histogram, Moments
from samplers.diagnostics.vectors import (
    JointSummary,
    contours,
    correlation,
    in_three,
    lattice,
    on_triangle,
)

__all__ = [
    "BAND",
    "Costs",
    "Decades",
    "Estimates",
    "GoodnessOfFit",
    "Histogram",
    "JointSummary",
    "Moments",
    "PairSummary",
    "Sample",
    "Thumbnail",
    "affordable",
    "beside_breaks",
    "bulk",
    "contours",
    "correlation",
    "decades",
    "failure_range",
    "heat_map",
    "in_three",
    "lattice",
    "log_ceiling",
    "log_plot_points",
    "measured",
    "on_triangle",
    "padded",
    "per_decade",
    "plane_view",
    "plot_points",
    "stage_range",
    "thumbnail",
]
