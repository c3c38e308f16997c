"""Distributions from text, SciPy objects and functions, and their areas and quantiles."""
