"""Densities in x and y: their formulas, areas, marginals and envelopes."""
