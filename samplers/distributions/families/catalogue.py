"""Every named family, gathered from the files that hold each kind."""

from __future__ import annotations

import copyreg

from samplers.distributions.families import (
    counts,
    from_scipy,
    interval,
    lifetimes,
    positive,
    whole_line,
)
from samplers.distributions.families.record import Family

__all__ = ["EXAMPLES", "FAMILIES", "Family"]

_KINDS = {
    "On the whole line": whole_line.FAMILIES,
    "Positive": positive.FAMILIES + lifetimes.FAMILIES,
    "On an interval": interval.FAMILIES,
    "Whole numbers": counts.FAMILIES,
}
FAMILIES = {family.name: family for kind in _KINDS.values() for family in kind}

_LISTED = {
    **_KINDS,
    "From SciPy": [f for f in from_scipy.FAMILIES.values() if not f.discrete],
    "From SciPy: whole numbers": [f for f in from_scipy.FAMILIES.values() if f.discrete],
}
EXAMPLES = {heading: [family.example for family in kind] for heading, kind in _LISTED.items()}
"""One member of each family, as text, under the heading of its kind."""


def _named(name: str) -> Family:
    return (FAMILIES | from_scipy.FAMILIES)[name]


copyreg.pickle(Family, lambda family: (_named, (family.name,)))  # its functions cannot be pickled
