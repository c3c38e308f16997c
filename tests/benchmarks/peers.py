"""What the library is raced against, each given the help that makes it fastest."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from scipy import stats
from scipy.stats import sampling


@dataclass
class Density:
    """Scalar functions from `math`, which SciPy's set-up calls far faster than a frozen `pdf`."""

    pdf: object
    log_slope: object
    """The derivative of log pdf; None where there are several modes, which TDR cannot take."""
    domain: tuple
    centre: float

    def dpdf(self, x):
        return value * self.log_slope(x) if (value := self.pdf(x)) else 0.0


def _wiggly(x):
    return _bell(x) * (math.sin(6 * x) ** 2 + 3 * (math.cos(x) * math.sin(4 * x)) ** 2 + 1)


def _bell(x):
    return math.exp(-x * x / 2)


LINE = (-math.inf, math.inf)
CONTINUOUS = {
    "x^3 exp(-x^2)": (
        "x^3 exp(-x^2), x>0",
        Density(lambda x: x**3 * math.exp(-x * x), lambda x: 3 / x - 2 * x, (0, math.inf), 1.2),
    ),
    "beta(2.7, 6.3)": (
        "beta(2.7, 6.3)",
        Density(lambda x: x**1.7 * (1 - x) ** 5.3, lambda x: 1.7 / x - 5.3 / (1 - x), (0, 1), 0.25),
    ),
    "gamma(3)": (
        "gamma(3, 1)",
        Density(lambda x: x * x * math.exp(-x), lambda x: 2 / x - 1, (0, math.inf), 2),
    ),
    "t(3)": ("t(3)", Density(lambda x: (3 + x * x) ** -2, lambda x: -4 * x / (3 + x * x), LINE, 0)),
    "a normal tail": ("normal(0, 1), x > 3", Density(_bell, lambda x: -x, (3, math.inf), 3.1)),
    "two modes": (
        "0.4 dnorm(x, -2, 1) + 0.6 dnorm(x, 4, 1)",
        Density(lambda x: 0.4 * _bell(x + 2) + 0.6 * _bell(x - 4), None, LINE, 4),
    ),
    "the wiggly normal": (
        "exp(-x^2/2)(sin(6x)^2 + 3cos(x)^2 sin(4x)^2 + 1)",
        Density(_wiggly, None, (-8, 8), 0.3),  # PINV gives up on the whole line
    ),
}
WEIGHTS = np.random.default_rng(1).exponential(size=1000)


def peers_for(name, rng, wanted=("PINV", "TDR")):
    density = CONTINUOUS[name][1]
    methods = {"PINV": sampling.NumericalInversePolynomial}
    if density.log_slope:
        methods["TDR"] = sampling.TransformedDensityRejection
    options = {"domain": density.domain, "center": density.centre, "random_state": rng}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        return {key: make(density, **options) for key, make in methods.items() if key in wanted}


def textbook_rejection(n, c, rng):
    """Beta(2.7, 6.3) under a uniform, vectorised, with no more attempts than it expects to need."""
    kept, missing = [], n
    while missing > 0:
        x = rng.random(math.ceil(missing * c * 1.01))
        kept.append(x[rng.random(len(x)) * c <= stats.beta.pdf(x, 2.7, 6.3)])
        missing -= len(kept[-1])
    return np.concatenate(kept)[:n]
