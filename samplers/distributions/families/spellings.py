"""What each notation calls the families, and what its arguments mean."""

from __future__ import annotations

from dataclasses import dataclass

from samplers.distributions.families.catalogue import FAMILIES, Family

# family: (other names, R's suffix, MATLAB's prefix, SciPy's name and its shape arguments)
_NAMES = {
    "uniform": ("u unif", "unif", "unif", "uniform"),
    "normal": ("n norm gaussian gauss", "norm", "norm", "norm"),
    "halfnormal": ("half_normal halfnorm", "halfnorm", "", "halfnorm"),
    "lognormal": ("log_normal lnorm", "lnorm", "logn", "lognorm s:sdlog"),
    "exponential": ("exp expo", "exp", "exp", "expon"),
    "laplace": ("double_exponential", "laplace", "", "laplace"),
    "cauchy": ("", "cauchy", "", "cauchy"),
    "logistic": ("logis", "logis", "", "logistic"),
    "t": ("student student_t studentt", "t", "t", "t df:df"),
    "chi2": ("chisq chisquare chisquared chi_square", "chisq", "chi2", "chi2 df:df"),
    "f": ("fratio", "f", "f", "f dfn:df1 dfd:df2"),
    "gamma": ("", "gamma", "gam", "gamma a:shape"),
    "beta": ("", "beta", "beta", "beta a:a b:b"),
    "weibull": ("", "weibull", "wbl", "weibull_min c:shape"),
    "pareto": ("", "", "", "pareto b:shape"),
    "rayleigh": ("", "rayleigh", "rayl", "rayleigh"),
    "triangular": ("triangle", "triangle", "", "triang c:mode"),
    "bernoulli": ("bern", "bern", "", "bernoulli p:p"),
    "binomial": ("binom bin", "binom", "bino", "binom n:n p:p"),
    "poisson": ("pois", "pois", "poiss", "poisson mu:mean"),
    "geometric": ("geom", "geom", "geo", "geom p:p"),
    "negative_binomial": ("negativebinomial nbinom negbin", "nbinom", "nbin", "nbinom n:size p:p"),
    "discrete_uniform": ("discreteuniform", "", "", "randint low:low high:high"),
}
_MATLAB_ORDER = {"exponential": "mean", "gamma": "shape scale", "weibull": "scale shape"}
_MATHEMATICA_ORDER = {"gamma": "shape scale", "pareto": "scale shape"}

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


def _spellings() -> dict[str, Spelling]:
    table = {}
    for name, (others, r_name, matlab_name, scipy_call) in _NAMES.items():
        family = FAMILIES[name]
        own = " ".join(family.parameters)
        for spelled in [name, *others.split()]:
            table[spelled] = Spelling(family, tuple(own.split()))
            order = _MATHEMATICA_ORDER.get(name, own)
            table[f"{spelled}distribution"] = Spelling(family, tuple(order.split()))
        if r_name:
            table[f"d{r_name}"] = Spelling(family, tuple(own.split()), True)
        for suffix in ("pdf", "pmf") if matlab_name else ():
            order = _MATLAB_ORDER.get(name, own)
            table[matlab_name + suffix] = Spelling(family, tuple(order.split()), True)
        scipy_name, *pairs = scipy_call.split()
        shapes = dict(pair.split(":") for pair in pairs)
        order = " ".join([*shapes, "loc" if family.discrete else "loc scale"])
        table[f"stats.{scipy_name}"] = Spelling(family, tuple(order.split()), False, shapes)
        table.setdefault(scipy_name, table[f"stats.{scipy_name}"])
    return table


class _Spellings:
    """The parser's view of the table: case is free."""

    spellings = _spellings()

    def __contains__(self, name: object) -> bool:
        return str(name).lower() in self.spellings


SPELLINGS = _Spellings()
