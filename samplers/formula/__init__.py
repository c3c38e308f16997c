"""Text to one expression tree, and its readings: values, logarithms, bounds and LaTeX."""
