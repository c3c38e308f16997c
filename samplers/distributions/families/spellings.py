"""What each notation calls the families, and what its arguments mean."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cache

from samplers.distributions.families import from_scipy
from samplers.distributions.families.catalogue import FAMILIES, Family
from samplers.formula.family_names import FamilyNames
from samplers.formula.vocabulary import GREEK, function_named

SYNONYMS = {
    "mean": "mu loc location lambda lam rate",
    "sd": "sigma scale std",
    "var": "variance sigma2",
    "location": "loc mu mean xi",
    "scale": "sigma sd b s xm theta omega",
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
    "nu": "v",
    "sigma": "scale",
    "good": "ngood successes",
    "bad": "nbad",
    "draws": "nsample",
}
"""Keywords that mean a parameter, where the family has no parameter of that very name."""


_ALSO_FUNCTIONS = ("arcsine", "cosine", "reciprocal")
"""SciPy's names that would be taken for functions, without their prefix."""


@dataclass(frozen=True)
class Spelling:
    family: Family
    order: tuple[str, ...]
    """What the positional arguments are called."""
    point_first: bool = False
    scipy_shapes: dict[str, str] | None = None
    """SciPy's shape keyword -> parameter, if loc and scale follow as in SciPy."""
    method: str = ""
    """As SciPy names it, if the spelling is not for the density."""
    keywords: dict[str, str] = field(default_factory=dict)
    """Its own keyword -> parameter."""


def _spellings_of(family: Family) -> dict[str, Spelling]:
    names, own, table = family.names, tuple(family.parameters), {}
    for spelled in [family.name, *names.others.split()] if family.density else ():
        table[spelled] = Spelling(family, own)
        if names.mathematica is not None:
            order = tuple(names.mathematica.split()) or own
            table[f"{spelled}distribution"] = Spelling(family, order)
    if names.r:
        name, keywords = _with_keywords(names.r)
        table[f"d{name}"] = Spelling(family, (*keywords.values(),) or own, True, keywords=keywords)
        table[f"p{name}"] = replace(table[f"d{name}"], method="cdf")
    if names.matlab:
        name, *theirs = names.matlab.split()
        table[f"{name}pdf"] = table[f"{name}pmf"] = Spelling(family, tuple(theirs) or own, True)
        table[f"{name}cdf"] = replace(table[f"{name}pdf"], method="cdf")
    if names.scipy:
        name, shapes = _with_keywords(names.scipy)
        order = (*shapes, "loc") if family.discrete else (*shapes, "loc", "scale")
        table[f"stats.{name}"] = Spelling(family, order, False, shapes)
    return table


def _with_keywords(entry: str) -> tuple[str, dict[str, str]]:
    name, *pairs = entry.split()
    return name, dict(pair.split(":") for pair in pairs)


def _all_spellings() -> dict[str, Spelling]:
    """A name of SciPy's needs no prefix, unless it already means something else."""
    families = *FAMILIES.values(), *from_scipy.FAMILIES.values()
    table = {k: v for family in families for k, v in _spellings_of(family).items()}
    taken = {*table, *GREEK.values(), *_ALSO_FUNCTIONS}
    bare = {name.removeprefix("stats."): spelling for name, spelling in table.items()}
    return table | {k: v for k, v in bare.items() if k not in taken and not function_named(k)}


SPELLINGS = FamilyNames(_all_spellings())

GENERATORS = {
    name: Spelling(family, tuple(order or family.parameters))
    for family in FAMILIES.values()
    for name, *order in map(str.split, filter(None, family.names.numpy.split(",")))
}
"""The methods of NumPy's generators and of Python's `random`."""

OTHER_GENERATORS = {
    "geometric": "stats.geom({})",
    "pareto": "stats.pareto({}, loc=-1)",
    "vonmises": "von_mises({}), -pi < x < pi",
    "logseries": "stats.logser({})",
    "power": "stats.powerlaw({})",
    "noncentral_chisquare": "stats.ncx2({})",
    "noncentral_f": "stats.ncf({})",
    "integers": "stats.randint({})",
    **dict.fromkeys(["standard_normal", "randn"], "normal(0, 1)"),
    **dict.fromkeys(["random", "rand"], "uniform(0, 1)"),
    "standard_cauchy": "cauchy(0, 1)",
    "standard_exponential": "exponential(1)",
}
"""Those that are no family's own call, and what to write for each."""


def closeness(query: str, text: str) -> int:
    """How well a search fits a text: 3 for its family's name, 2 for a start, 1 for any part."""
    wanted = _letters(query.partition("(")[0].lower().removeprefix("scipy.").removesuffix(".pdf"))
    names = _search_names().get(text.partition("(")[0], set())
    if not wanted or wanted in names:
        return 3
    if any(name.startswith(wanted) for name in names):
        return 2
    return any(wanted in name for name in (*names, _letters(text)))


@cache
def _search_names() -> dict[str, set[str]]:
    found: dict[str, set[str]] = defaultdict(set)
    for name, spelling in (*SPELLINGS.spellings.items(), *GENERATORS.items()):
        found[spelling.family.name] |= {_letters(name), _letters(name.removeprefix("stats."))}
    for family in FAMILIES.values():
        found[family.name] |= {f"r{name}" for name in family.names.r.split()[:1]}
    return dict(found)


def _letters(name: str) -> str:
    plain = unicodedata.normalize("NFKC", name).lower().replace("distribution", "")
    return "".join(GREEK.get(c, c) for c in re.sub(r"['’]s\b", "", plain) if c.isalnum())
