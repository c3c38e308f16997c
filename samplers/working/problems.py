"""What is sent to the algebra, and what comes back. Neither holds anything of SymPy's."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from samplers.formula.headings import Gives
from samplers.formula.tree import Node
from samplers.numbers import Range
from samplers.working.records import Result, Step

LETTER = "letter"
"""In the trees, the name of the free letter. The variable's name is ""."""


@dataclass(frozen=True)
class Density:
    """A formula that is zero outside its conditions, or else a table's `weights`."""

    tree: Node | None
    support: Range
    is_normalised: bool
    """Whether its area is known to be 1, as a family's is."""
    log_area: float
    weights: dict[Fraction, Fraction] = field(default_factory=dict)
    as_typed: Node | None = None
    """The formula as its author would know it, unless it is in cases."""
    gives: Gives = Gives.DENSITY
    """What that formula is. Even so, `tree` is the density."""
    cdf: Node | None = None
    """If the density was found from it."""


@dataclass(frozen=True)
class Letter:
    """A parameter of the proposal that has no value."""

    name: str
    trial: Fraction
    """The value for which the proposal's `support` and `log_area` are given."""
    range: Range


@dataclass(frozen=True)
class Problem:
    f: Density
    variable: str
    probes: tuple[float, ...]
    """Places through the mass of f, at which formulas are evaluated for the guard."""
    median: float = 0.0
    discrete: bool = False
    decimals: bool = False
    g: Density | None = None
    letter: Letter | None = None
    is_likelihood: bool = False
    """Whether f is a likelihood, of which only the peak is wanted."""
    values: tuple[float, ...] = ()
    """Every value that f can take, if they are few enough to list."""


LEVELS = (1e-4, 0.013, 0.07, 0.16, 0.27, 0.38, 0.47, 0.53, 0.61, 0.72, 0.83, 0.94, 0.989, 0.9999)
"""The values of u at which a quantile is evaluated. None is round, so that none meets a jump."""


@dataclass
class Derivation:
    steps: list[Step] = field(default_factory=list)
    results: dict[str, Result] = field(default_factory=dict)
    logs: dict[str, float] = field(default_factory=dict)
    """The logarithm of each positive number among the results, which may not fit in float64."""
    tables: dict[str, list[tuple[float, float]]] = field(default_factory=dict)
    """Each formula among the results, as pairs of argument and value."""
    pickled: bytes = b""
    """The SymPy expressions, by name. Unpickling them imports SymPy."""
