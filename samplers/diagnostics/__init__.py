"""Summaries of draws that arrive in parts, in constant memory."""

from samplers.diagnostics.comparison import BAND, Costs, Sample, affordable, measured
from samplers.diagnostics.failure import failure_range
from samplers.diagnostics.goodness import GoodnessOfFit
from samplers.diagnostics.outline import (
    beside_breaks,
    bulk,
    log_ceiling,
    padded,
    plot_points,
    stage_range,
)
from samplers.diagnostics.running import Histogram, Moments

__all__ = [
    "BAND",
    "Costs",
    "GoodnessOfFit",
    "Histogram",
    "Moments",
    "Sample",
    "affordable",
    "beside_breaks",
    "bulk",
    "failure_range",
    "log_ceiling",
    "measured",
    "padded",
    "plot_points",
    "stage_range",
]
