"""The plain records that a piece of working is made of."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import Enum


class Topic(Enum):
    """What a step speaks of, so that a picture can light that part."""

    TARGET = "target"
    PROPOSAL = "proposal"
    RATIO = "ratio"
    DERIVATIVE = "derivative"
    CANDIDATES = "candidates"
    TOUCH = "touch"
    TEST = "test"
    ACCEPTANCE = "acceptance"
    ALGORITHM = "algorithm"
    FAILURE = "failure"
    AREA = "area"
    CDF = "cdf"
    QUANTILE = "quantile"
    C_OF_LETTER = "c of the letter"
    BEST = "best"
    BASE = "base"
    RECURRENCE = "recurrence"
    LAYER = "layer"
    LIKELIHOOD = "likelihood"


@dataclass(frozen=True)
class Step:
    """One sentence, and the line of mathematics under it."""

    topic: Topic
    words: str
    latex: str
    text: str
    """The same line as `latex`, in plain Unicode."""
    points: tuple[float, ...] = ()
    """The places concerned, which may be ±inf. For C_OF_LETTER and BEST, values of the letter."""
    span: tuple[float, float] | None = None
    """The stretch concerned, on the same axis as `points`."""
    continues: bool = False
    """Whether this is the rest of a line that was too long, so that `words` may be left out."""


@dataclass(frozen=True)
class Result:
    """A number or a formula that the working arrives at.

    The code is one expression. A function of the variable is in `x`, a quantile in `u`, and c as
    a function of a free letter in `a`, whatever they were called. NumPy's needs `np`, and `special`
    from SciPy.
    """

    text: str
    latex: str
    value: float = math.nan
    """NaN for a formula."""
    numpy: str = ""
    r: str = ""
    is_exact: bool = False
    """False if it holds a decimal that was found numerically."""
