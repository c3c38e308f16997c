"""What the lessons state and what their questions ask, worked out apart from the app's own code."""

from math import e, exp, log, pi, sin, sqrt

import numpy as np
from scipy import integrate, optimize, special, stats

from tests.explorer.on_screen import curve, marks, number, place, share, words


def highest(function, low, high):
    """Where, and how high."""
    found = optimize.minimize_scalar(
        lambda x: -function(x), bounds=(low, high), options={"xatol": 1e-9}
    )
    return found.x, -found.fun


def under_exponential(rate):
    """The share of a half-normal's attempts that are accepted."""
    return 1 / highest(lambda x: stats.halfnorm.pdf(x) / (rate * exp(-rate * x)), 0, 9)[1]


def beyond(a):
    rate = (a + sqrt(a * a + 4)) / 2
    c = highest(lambda x: stats.norm.pdf(x) / stats.expon.pdf(x, a, 1 / rate), a, a + 3)[1]
    return stats.norm.sf(a) / c


def posterior(prior):
    """The acceptance rate and the mean, for seven Poisson counts that add up to 19."""
    t = np.linspace(1e-6, 15, 3001)
    kept = prior.pdf(t) * (t / (19 / 7)) ** 19 * np.exp(19 - 7 * t)
    return np.trapezoid(kept, t), np.sum(t * kept) / np.sum(kept)


def core_share(r, layers):
    v = r * exp(-(r**2) / 2) + sqrt(2 * pi) * TAIL(r)
    edges = [v / exp(-(r**2) / 2), r]
    while len(edges) < layers:
        edges.append(sqrt(-2 * log(exp(-(edges[-1] ** 2) / 2) + v / edges[-1])))
    return np.sum(np.divide(edges[1:], edges[:-1])) / layers


def ball(d):
    return pi ** (d / 2) / special.gamma(d / 2 + 1) / 2**d


def cut_off(f, lid):
    """The density min(f, lid), on (0, 1)."""
    area = np.minimum(f(np.linspace(0, 1, 2001)), lid).mean()
    return lambda x: np.minimum(f(x), lid) / area


BETA, TAIL, R_6 = stats.beta(2.7, 6.3).pdf, stats.norm.sf, 2.1760594
MODE, PEAK = highest(BETA, 0, 1)
TOUCH, C_BETA = highest(lambda x: BETA(x) / stats.beta(2, 6).pdf(x), 0, 1)
HUMP = highest(lambda x: x**2 * (1 - x) ** 5, 0, 1)[1]
AREA = 2 * special.gamma(1.25)
C_QUARTIC = highest(lambda x: exp(-(x**4)) / stats.norm.pdf(x, 0, 0.7), 0, 2)[1]
C_PARABOLA = highest(stats.beta(2, 2).pdf, 0, 1)[1]
CORES = core_share(3.6541528853610088, 256)
VAGUE, OTHER, FIRM = map(
    posterior, (stats.gamma(2), stats.lognorm(1, scale=2), stats.gamma(10, scale=0.1))
)

STATED = {
    "under-a-curve": [integrate.quad(sin, 0, pi)[0] / pi],
    "box": [1 / 4, MODE, PEAK, PEAK, 1 / PEAK],
    "why-it-works": [1 / 2.5],
    "exercise": [C_PARABOLA, 1 / C_PARABOLA, 1 / 3],
    "better-proposal": [1 / PEAK, C_BETA, 1 / C_BETA, TOUCH],
    "half-normal": [
        under_exponential(0.4), sqrt(2 * e / pi), *map(under_exponential, (1, 2, 0.5)),
    ],
    "unknown-constants": [HUMP, 1000 * HUMP, C_QUARTIC, AREA / C_QUARTIC, AREA],
    "failures": [PEAK, 2 * TAIL(2)],
    "far-tails": [
        TAIL(2), beyond(2), 1e-6 / TAIL(5), beyond(5), stats.truncnorm(40, np.inf).mean(),
    ],
    "inversion": [stats.expon.ppf(0.8), stats.poisson(4).mean() + 1],
    "transformations": [stats.gamma(7, scale=1 / 4).mean(), stats.beta(2, 6).mean()],
    "ziggurat": [R_6, 2 * TAIL(R_6), R_6 * sqrt(2 * pi) * TAIL(R_6) * exp(R_6**2 / 2), CORES],
    "posterior": [
        3 + 2 + 4 + 3 + 2 + 3 + 2, 19 / 7, 2 + 19, 1 + 7, VAGUE[1], OTHER[1], *FIRM,
    ],
    "dimensions": [4, ball(2), ball(3), ball(10), 1e-6 / ball(20), 1 / 1.2, 1.2**30],
}  # fmt: skip
"""Each lesson's numbers in the order stated; but for 0, 1, 2 and its own settings."""

_FAILS = words(r"Violated|Unbounded|Uncovered|missed|draws follow|furthest above")
SECRETS = {
    "under-a-curve": [
        [curve(lambda x: np.sin(x) / 2, 0.5, 2.6)],
        [share(2 / pi), number(pi / 2)],
    ],
    "box": [[place(MODE), number(PEAK)], [share(1 / PEAK)]],
    "why-it-works": [
        [words(r"\\frac\{f\(x\)\\,dx\}\{c\}")],
        [share(1 / 2.5), words(r"\\frac\{1\}\{c\}")],
        [words("1/p"), words(r"exact 2\.5|tries per draw: \d")],
    ],
    "exercise": [
        [number(C_PARABOLA), place(0.5)],
        [share(1 / C_PARABOLA), words(r"\\frac\{2\}\{3\}|2/3")],
        [share(1 / 3), words("Proved")],
        [_FAILS, curve(cut_off(stats.beta(2, 2).pdf, 1), 0.1, 0.9)],
    ],
    "better-proposal": [
        [share(1 / C_BETA), number(C_BETA)],
        [place(TOUCH)],
        [_FAILS],
    ],
    "half-normal": [
        [
            words("best at"),
            number(sqrt(2 * e / pi)),
            curve(lambda rate: sqrt(2 / pi) * np.exp(rate**2 / 2) / rate, 0.5, 1.5),
        ],
        [share(under_exponential(2)), share(under_exponential(0.5))],
    ],
    "unknown-constants": [[number(1000 * HUMP, 0.02)], [share(AREA / C_QUARTIC)]],
    "failures": [
        [curve(cut_off(BETA, 1.8), 0.1, 0.5), words(r"min\(f, h\)")],
        [_FAILS],
        [share(2 * TAIL(2))],
    ],
    "far-tails": [[share(beyond(5)), number(TAIL(5), 0.02), words("useless")]],
    "inversion": [
        [place(stats.expon.ppf(0.8)), words(r"log|\bln")],
        [marks("markers", "accepted", 10)],
        [words(r"error \d"), words("only grid points"), marks("segments", "fault", 1)],
    ],
    "transformations": [
        [number(7 / 4)],
        [number(0.25)],
        [marks("markers", "accepted", 20), words("normals")],
    ],
    "ziggurat": [[words("lower r")], [share(CORES)]],
    "posterior": [
        [curve(stats.gamma(21, scale=1 / 8).pdf, 2, 3.4), number(VAGUE[1], 0.002)],
        [number(OTHER[1], 0.005)],
        [share(FIRM[0]), number(FIRM[1])],
    ],
    "dimensions": [
        [share(ball(10)), number(1 / ball(10), 0.1)],
        [number(ball(20), 0.03), words("none accepted")],
        [number(1.2**30, 0.08), share(1.2**-30)],
    ],
}
"""For each question in turn, whatever would give its answer away."""
