"""What each notation calls the families, and what its arguments mean."""

from __future__ import annotations

from dataclasses import dataclass

from samplers.distributions.families.catalogue import FAMILIES, Family
from samplers.formula.family_names import FamilyNames

SYNONYMS = {
    "mean": "mu loc location lambda lam rate",
    "sd": "sigma scale std",
    "var": "variance sigma2",
    "location": "loc mu mean",
    "scale": "sigma sd b s xm theta",
    "meanlog": "mu",
    "sdlog": "sigma",
    "rate": "lambda lam beta",
    "shape": "alpha a k",
    "a": "shape1 alpha",
    "b": "shape2 beta",
    "df": "nu k",
    "low": "min a lower",
    "high": "max b upper",
    "mode": "c peak",
    "n": "size",
    "size": "r n",
    "p": "prob",
}
"""Keywords that mean a parameter, where the family has no parameter of that very name."""


@dataclass(frozen=True)
class Spelling:
    family: Family
    order: tuple[str, ...]
    """What the positional arguments are called."""
    point_first: bool = False
    scipy_shapes: dict[str, str] | None = None
    """SciPy's shape keyword -> parameter, if loc and scale follow as in SciPy."""


def _spellings_of(family: Family) -> dict[str, Spelling]:
    names, own, table = family.names, tuple(family.parameters), {}
    for spelled in [family.name, *names.others.split()]:
        table[spelled] = Spelling(family, own)
        table[f"{spelled}distribution"] = Spelling(family, tuple(names.mathematica.split()) or own)
    if names.r:
        table[f"d{names.r}"] = Spelling(family, own, True)
    if names.matlab:
        prefix, *order = names.matlab.split()
        table[f"{prefix}pdf"] = table[f"{prefix}pmf"] = Spelling(family, tuple(order) or own, True)
    if names.scipy:
        scipy_name, *pairs = names.scipy.split()
        shapes = dict(pair.split(":") for pair in pairs)
        order = [*shapes, "loc"] if family.discrete else [*shapes, "loc", "scale"]
        table[f"stats.{scipy_name}"] = Spelling(family, tuple(order), False, shapes)
        table.setdefault(scipy_name, table[f"stats.{scipy_name}"])
    return table


SPELLINGS = FamilyNames({k: v for f in FAMILIES.values() for k, v in _spellings_of(f).items()})

GENERATORS = {
    name: Spelling(family, tuple(order or family.parameters))
    for family in FAMILIES.values()
    for name, *order in map(str.split, filter(None, family.names.numpy.split(",")))
}
"""The methods of NumPy's generators and of Python's `random`."""

OTHER_GENERATORS = {
    "geometric": "stats.geom({})",
    "pareto": "stats.pareto({}, loc=-1)",
    "integers": "stats.randint({})",
    **dict.fromkeys(["standard_normal", "randn"], "normal(0, 1)"),
    **dict.fromkeys(["random", "rand"], "uniform(0, 1)"),
    "standard_cauchy": "cauchy(0, 1)",
    "standard_exponential": "exponential(1)",
}
"""Those that are no family's own call, and what to write for each."""

AGREED = ("normal", "beta", "cauchy", "laplace", "logistic", "chi2", "f", "poisson", "bernoulli")
"""The families whose positional parameters are the same in the usual libraries."""

CONTESTED = {
    "randint": "SciPy reads it, without the upper end. With it, write discrete_uniform",
    "dhalfnorm": "having a scale, though in some R packages it has a rate",
}
