"""The names that a formula may use, in each notation's spelling."""

from __future__ import annotations

PRIMITIVES = {
    **dict.fromkeys(["exp", "log", "sqrt", "abs", "sin", "cos", "tanh", "atan", "asin"], 1),
    **dict.fromkeys(["erf", "erfc", "lgamma", "floor", "indicator"], 1),
    "max": 2,
    "min": 2,
}
"""Functions that `lowering` knows, with their number of arguments."""

DEFINITIONS = {
    "tan": ("a", "sin(a)/cos(a)"),
    "cot": ("a", "cos(a)/sin(a)"),
    "sec": ("a", "1/cos(a)"),
    "csc": ("a", "1/sin(a)"),
    "acos": ("a", "pi/2 - asin(a)"),
    "sinh": ("a", "(exp(a) - exp(-a))/2"),
    "cosh": ("a", "(exp(a) + exp(-a))/2"),
    "sech": ("a", "2/(exp(a) + exp(-a))"),
    "asinh": ("a", "sign(a) * log(abs(a) + sqrt(1 + a^2))"),
    "acosh": ("a", "log(a + sqrt(a - 1) * sqrt(a + 1))"),
    "atanh": ("a", "log((1 + a)/(1 - a))/2"),
    "log2": ("a", "log(a)/log(2)"),
    "log10": ("a", "log(a)/log(10)"),
    "logbase": ("a b", "log(a)/log(b)"),
    "log1p": ("a", "log(1 + a)"),
    "expm1": ("a", "exp(a) - 1"),
    "expit": ("a", "1/(1 + exp(-a))"),
    "logit": ("a", "log(a/(1 - a))"),
    "cbrt": ("a", "sign(a) * abs(a)^(1/3)"),
    "square": ("a", "a^2"),
    "pow": ("a b", "a^b"),
    "sign": ("a", "1 if a > 0 else (-1 if a < 0 else 0)"),
    "heaviside": ("a", "indicator(a >= 0)"),
    "heaviside_with": ("a b", "b if a == 0 else indicator(a > 0)"),
    "standard_normal": ("a", "exp(-a^2/2)/sqrt(2*pi)"),
    "ceil": ("a", "-floor(-a)"),
    "mod": ("a b", "a - b * floor(a/b)"),
    "gamma": ("a", "exp(lgamma(a))"),
    "factorial": ("a", "exp(lgamma(a + 1))"),
    "lfactorial": ("a", "lgamma(a + 1)"),
    "lbeta": ("a b", "lgamma(a) + lgamma(b) - lgamma(a + b)"),
    "beta": ("a b", "exp(lbeta(a, b))"),
    "lchoose": ("a b", "lgamma(a + 1) - lgamma(b + 1) - lgamma(a - b + 1)"),
    "choose": ("a b", "exp(lchoose(a, b)) if -1 < b < a + 1 else 0"),
    "pnorm": ("a", "erfc(-a/sqrt(2))/2"),
    "where": ("a b c", "b if a else c"),
    "clip": ("a b c", "min(max(a, b), c)"),
    "logical_and": ("a b", "a and b"),
    "logical_or": ("a b", "a or b"),
    "logaddexp": ("a b", "log(exp(a) + exp(b))"),
}
"""Functions written in terms of others: name -> (arguments, formula)."""

_OTHER_SPELLINGS = {
    "log": "ln",
    "abs": "fabs absolute",
    "atan": "arctan",
    "asin": "arcsin",
    "acos": "arccos",
    "asinh": "arcsinh",
    "acosh": "arccosh",
    "atanh": "arctanh",
    "max": "pmax maximum fmax",
    "min": "pmin minimum fmin",
    "pow": "power",
    "sign": "sgn",
    "ceil": "ceiling",
    "lgamma": "gammaln loggamma",
    "lbeta": "betaln",
    "choose": "comb nchoosek",
    "where": "ifelse if_else",
    "indicator": "ind boole",
    "heaviside": "unitstep heavisidetheta",
    "expit": "sigmoid plogis",
    "pnorm": "ndtr normcdf",
}
_SPELLINGS = {
    **{name: name for name in [*PRIMITIVES, *DEFINITIONS, "piecewise"]},
    **{other: name for name, others in _OTHER_SPELLINGS.items() for other in others.split()},
}
FUNCTION_NAMES = tuple(_SPELLINGS)

SYMBOL_FUNCTIONS = {"I": "indicator", "Phi": "pnorm", "B": "beta", "C": "choose", "If": "where"}
SYMBOL_FUNCTIONS |= {"phi": "standard_normal"}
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


def function_named(spelling: str) -> str | None:
    return _SPELLINGS.get(spelling.lower())


def arity(function: str) -> int:
    return PRIMITIVES.get(function) or len(DEFINITIONS[function][0].split())
