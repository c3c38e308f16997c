"""The record that holds all that is known of one family."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

import numpy as np

Formula = Callable[..., Any]
Kind = tuple[str, float | None]
"""What a parameter may be, and its default."""

LOCATION: Kind = ("real", 0)
SCALE: Kind = ("positive", 1)
POSITIVE: Kind = ("positive", None)
CHANCE: Kind = ("probability", None)
COUNT: Kind = ("count", None)


@dataclass(frozen=True)
class Names:
    """What each notation calls a family."""

    others: str = ""
    r: str = ""
    """What follows the d of its density, then each argument as theirs:ours if they differ."""
    scipy: str = ""
    """The name, then each shape argument as theirs:ours."""
    matlab: str = ""
    """What precedes pdf, then the arguments if they are not in our order."""
    numpy: str = ""
    """Methods of NumPy's generators and of `random`, with commas between, each written likewise."""
    mathematica: str | None = ""
    """The arguments, if they are not in our order. None if its namesake is another family."""
    agreed: bool = False
    """Whether the usual libraries all give it the same positional parameters."""
    contested: tuple[str, str] = ("", "")
    """Spellings whose meaning differs between books or packages, and how they are read here."""


class Home(Enum):
    """Where a family lives, and so how it is laid over a target."""

    LINE = auto()
    HALF = auto()  # from 0 up: it is moved to start where the target does
    UNIT = auto()  # from 0 to 1: it is stretched over the target's range
    OWN = auto()  # its parameters set its ends


@dataclass(frozen=True)
class Proposal:
    """A family in the search for an envelope, which tries too many members to read each as text."""

    home: Home
    log_pdf: Formula
    """For arrays of parameters."""
    start: Formula
    """Parameters that roughly match a median and a spread; for `Home.OWN`, two ends as well."""
    fixed: tuple[str, ...] = ()
    """The parameters that the target's ends settle. If two, any other stays between them."""
    unit: str = ""
    """The parameter that sets the scale of a real one, if the target's spread does not."""


@dataclass(frozen=True)
class Family:
    """Parameters are in R's order. The functions take them in that order, after x, p or rng, n.

    Where a closed form is missing or gives NaN, quadrature takes over.
    """

    example: str
    """The member that the chooser offers. It starts with the family's name."""
    names: Names
    parameters: dict[str, Kind]
    density: str
    """Empty if only SciPy knows it."""
    support: str
    moments: Formula
    """The mean and the variance."""
    draw: Formula
    proposal: Proposal | None = None
    cdf: Formula | None = None
    sf: Formula | None = None
    ppf: Formula | None = None
    isf: Formula | None = None
    """This and `ppf` are asked only for p up to a half."""
    tails: tuple[str, str] | None = None
    """Formulas for the areas below and above an x in the support, for a text that calls its CDF."""
    quantile: str = ""
    """As it is shown, if elementary: p is the area to the left of x, and q that to its right."""
    conversions: dict[str, tuple[str, str]] = field(default_factory=dict)
    """Another convention's keyword -> (the parameter it sets, the formula for that)."""
    requires: tuple[str, str] | None = None
    """A condition on the parameters, and the same in words."""
    turn: str = ""
    """If its density repeats, the range that is taken where none is given."""
    discrete: bool = False
    draw_code: tuple[str, str] | None = None
    """`draw` for a copied script, in NumPy and in R, with {0}, {1} for the parameters."""

    @property
    def name(self) -> str:
        return self.example.partition("(")[0]


def by_hazard(formula: str, hazard: Formula, inverse: Formula) -> dict[str, Any]:
    """The closed forms of a family whose survivor function is exp(−hazard)."""
    return {
        "tails": (f"1 - exp(-({formula}))", f"exp(-({formula}))"),
        "cdf": lambda x, *a: -np.expm1(-hazard(x, *a)),
        "sf": lambda x, *a: np.exp(-hazard(x, *a)),
        "ppf": lambda p, *a: inverse(-np.log1p(-p), *a),
        "isf": lambda p, *a: inverse(-np.log(p), *a),
    }


def gamma_tails(shape: str, point: str) -> tuple[str, str]:
    return f"gammainc({shape}, {point})", f"gammaincc({shape}, {point})"


def beta_tails(a: str, b: str, log_odds: str) -> tuple[str, str]:
    return (
        f"betainc_at_logit({a}, {b}, {log_odds})",
        f"betainc_at_logit({b}, {a}, -({log_odds}))",
    )
