"""What each notation calls the families, and what its arguments mean."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from samplers.distributions.families.catalogue import FAMILIES, Family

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


class _Spellings:
    """The parser's view of the table: case is free."""

    spellings: ClassVar = {k: v for f in FAMILIES.values() for k, v in _spellings_of(f).items()}

    def __contains__(self, name: object) -> bool:
        return str(name).lower() in self.spellings


SPELLINGS = _Spellings()
