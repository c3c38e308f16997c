"""The tables and compiled loops that make the textbook methods fast."""

DEGREE = 5
"""Of the polynomials in a quantile table, which its compiled loop must know in advance."""
