"""Closed forms. They are read off the tree of log L, so a typed formula is recognised too."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from samplers.distributions.base import Distribution
from samplers.distributions.families.named import Named
from samplers.distributions.reading.sources import build
from samplers.formula import algebra as al
from samplers.formula.logs import log_abs
from samplers.formula.tree import Node
from samplers.numbers import show

_LOG_THETA, _LOG_REST = log_abs(al.X), log_abs(al.sub(al.ONE, al.X))


@dataclass(frozen=True)
class Conjugate:
    family: str
    parameters: tuple[float, ...]

    @property
    def name(self) -> str:
        return f"{self.family.title()}({', '.join(show(v, 7) for v in self.parameters)})"

    def distribution(self) -> Distribution:
        return build(f"{self.family}({', '.join(map(repr, self.parameters))})")


def conjugate(prior: Distribution, log_l: Node, support: tuple[float, float]) -> Conjugate | None:
    """For log L = a·log θ + b·log(1 − θ) + c·θ + d·θ² + constant, on `support`."""
    if not isinstance(prior, Named):
        return None
    weights = {term: weight for weight, term in al.terms(log_l)}
    a, b = (float(weights.pop(term, 0)) for term in (_LOG_THETA, _LOG_REST))
    rest = al.coefficients(al.combine((weight, term) for term, weight in weights.items()))
    if rest is None:
        return None
    family, values = _as_general(prior._name, prior._values)
    c, d, whole = float(rest[1]), float(rest[2]), support == prior.support()
    found = None
    if family == "gamma" and whole and not (b or d):
        found = values[0] + a, values[1] - c
    elif family == "beta" and whole and not (c or d):
        found = values[0] + a, values[1] + b
    elif family == "normal" and whole and not (a or b):
        found = _normal(Fraction(values[0]), Fraction(values[1]), rest[1], rest[2])
    elif family == "pareto" and support[1] == prior.support()[1] and not (b or c or d):
        found = values[0] - a, support[0]
    is_valid = found and all(1e-300 < value < 1e300 for value in found[family == "normal" :])
    return Conjugate(family, found) if found and is_valid else None


def _as_general(family: str, values: tuple[float, ...]) -> tuple[str, tuple[float, ...]]:
    if family == "exponential":
        return "gamma", (1.0, values[0])
    if family == "chi2":
        return "gamma", (values[0] / 2, 0.5)
    return ("beta", (1.0, 1.0)) if (family, values) == ("uniform", (0, 1)) else (family, values)


def _normal(mean: Fraction, sd: Fraction, c: Fraction, d: Fraction) -> tuple[float, float] | None:
    """Precisions add, and so do precision times mean."""
    if not 1e-300 < (precision := 1 / sd**2 - 2 * d) < 1e300:
        return None
    return float((mean / sd**2 + c) / precision), float(precision) ** -0.5
