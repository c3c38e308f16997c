"""Densities in x and y: their formulas, areas, marginals and envelopes."""

from samplers.plane.reading import either
from samplers.plane.rectangles import Region
from samplers.plane.surface import Surface

__all__ = ["Region", "Surface", "either"]
