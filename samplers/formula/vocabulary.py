"""The names that a formula may use, in each notation's spelling."""

from __future__ import annotations

from samplers.formula.functions import FUNCTIONS

TYPED_FUNCTIONS = tuple(name for name, function in FUNCTIONS.items() if function.typed)
_SPELLINGS = {
    **{name: name for name in [*TYPED_FUNCTIONS, "piecewise"]},
    **{other: name for name in TYPED_FUNCTIONS for other in FUNCTIONS[name].spellings.split()},
}
FUNCTION_NAMES = tuple(_SPELLINGS)

SYMBOL_FUNCTIONS = {f.symbol: name for name, f in FUNCTIONS.items() if f.symbol}
"""Functions only before a bracket, and only if the text gives the name no value."""

CONSTANTS = {
    **dict.fromkeys(["pi", "Pi", "PI"], "pi"),
    **dict.fromkeys(["e", "E"], "e"),
    **dict.fromkeys(["inf", "Inf", "infty", "infinity", "Infinity", "oo"], "inf"),
}

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma tau upsilon phi chi psi omega"
)
GREEK = {
    **dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _GREEK_NAMES.split(), strict=True)),
    "µ": "mu",
    "ϕ": "phi",
    "ϑ": "theta",
    "ϵ": "epsilon",
    "Γ": "Gamma",
    "Δ": "Delta",
    "Θ": "Theta",
    "Λ": "Lambda",
    "Σ": "Sigma",
    "Φ": "Phi",
}
GREEK_LETTERS = {name: letter for letter, name in reversed(GREEK.items())}


def function_named(spelling: str) -> str | None:
    return _SPELLINGS.get(spelling.lower())


def arity(function: str) -> int:
    return len(FUNCTIONS[function].arguments.split())
