"""Text to one expression tree, and its readings: values, logarithms, bounds and LaTeX."""

from samplers.formula.evaluate import log_value_of, value_of
from samplers.formula.source import HELPERS, number, source
from samplers.formula.tokens import MAX_LENGTH
from samplers.formula.vocabulary import GREEK, GREEK_LETTERS, TYPED_FUNCTIONS

__all__ = [
    "GREEK",
    "GREEK_LETTERS",
    "HELPERS",
    "MAX_LENGTH",
    "TYPED_FUNCTIONS",
    "log_value_of",
    "number",
    "source",
    "value_of",
]
