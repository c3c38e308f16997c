"""Quadrature, roots, peaks and tilings of the line, each written once."""
