"""Why each recipe works, in a sentence or two for the card beside it."""

from __future__ import annotations

_BOX_MULLER = (
    "A pair of independent normals looks the same in every direction. So its angle is uniform, "
    "and half its squared radius is exponential."
)
_POLAR = (
    "A point in the disc already has a uniform angle, and its s is uniform too. That saves the "
    "cosine, at the price of the square's corners."
)

LETTERS = {
    family: letters
    for letters, families in {
        "ab": "uniform beta discrete_uniform",
        "abc": "triangular",
        "λ": "exponential poisson",
        "ks": "weibull pareto",
        "σ": "rayleigh halfnormal",
        "ms": "laplace logistic cauchy",
        "μσ": "normal lognormal",
        "kλ": "gamma",
        "ν": "chi2 t",
        ("ν₁", "ν₂"): "f",
        "p": "bernoulli geometric",
        "np": "binomial",
        "rp": "negative_binomial",
    }.items()
    for family in families.split()
}
"""What the recipes call each family's parameters."""

BY_RECIPE = {
    ("uniform", "stretch"): "Stretching and shifting keep a flat density flat.",
    ("exponential", "logarithm"): "−ln u is above t just when u is below exp(−t).",
    ("weibull", "exponential"): "The hazard accumulated by time x, (x/s)^k, is exponential.",
    ("pareto", "exponential"): "The logarithm of x/s is exponential, with rate k.",
    ("rayleigh", "exponential"): "This is the radius of a pair of independent normals.",
    ("laplace", "difference"): (
        "Either wait is as likely to be the longer, and what is left of it is exponential again."
    ),
    ("logistic", "log-odds"): "The log odds undo the logistic CDF.",
    ("triangular", "min-max"): (
        "The sorted pair is uniform on a triangle, and x is that triangle's shadow on a line."
    ),
    ("cauchy", "tangent"): "A beam at a uniform angle meets a wall at a Cauchy distance along it.",
    ("normal", "box-muller"): _BOX_MULLER,
    ("normal", "polar"): _POLAR,
    ("halfnormal", "fold"): "Folding at zero lays one half of the bell on the other.",
    ("lognormal", "exponentiate"): "By definition, its logarithm is normal.",
    ("gamma", "marsaglia-tsang"): (
        "The cube root of a gamma is nearly normal. A rejection step makes it exact, and keeps "
        "over 95%."
    ),
    ("gamma", "exponentials"): "The wait for the k-th event is the sum of k exponential waits.",
    ("chi2", "gamma"): "A chi-square is a gamma of shape ν/2 and scale 2, for any ν.",
    ("chi2", "normals"): "It is the squared length of ν independent normals.",
    ("t", "ratio"): "A normal is divided by a noisy estimate of its sd, which makes heavy tails.",
    ("f", "ratio"): "It is the ratio of two independent estimates of one variance.",
    ("beta", "gammas"): "One gamma's share of a sum of two is a beta, whatever the sum is.",
    ("beta", "order-statistic"): (
        "a − 1 uniforms fall below x and b − 1 above it. The chance of that has the beta's shape."
    ),
    ("bernoulli", "threshold"): "A uniform is below p with chance p.",
    ("discrete_uniform", "floor"): "Each value gets an equal stretch of the unit interval.",
    ("binomial", "trials"): "Each uniform below p is a success.",
    ("binomial", "splitting"): (
        "One beta places the i-th smallest of n uniforms. That settles all those on the side away "
        "from p, without drawing them."
    ),
    ("poisson", "product"): (
        "Multiplying uniforms adds exponential waits, so this counts the events by time λ. Above "
        "λ = 30, gamma waits leap most of the way first."
    ),
    ("geometric", "floor"): "An exponential wait, rounded down, is a count of failures.",
    ("negative_binomial", "gamma-poisson"): "It is a Poisson count whose mean is itself a gamma.",
    ("negative_binomial", "geometrics"): "It adds up the failures before each of r successes.",
}
BY_MODE = {
    "box-muller": f"{_BOX_MULLER} Strips become rings. Point at the square to follow a place.",
    "polar": _POLAR,
    "multinomial": (
        "Given the counts so far, each trial left falls in the next category with that one's share "
        "of the chance left."
    ),
    "dirichlet": "Each gamma's share of the sum is a beta, and together the shares are Dirichlet.",
    "shear": (
        "Az has covariance AAᵀ. A is lower triangular, so x₁ needs only z₁, and upright lines stay "
        "upright."
    ),
    "betting": (
        "Each stake depends on the wealth so far, through the limits, so the outcome has no simple "
        "formula. Playing it many times gives the answer, and its error."
    ),
}
