"""Every distribution in SciPy's own list: as text, and as an object for `auto` and `Inversion`.

Each is checked against SciPy's own CDF, and timed in seconds of CPU.
"""

import time
import warnings
from collections import defaultdict

import numpy as np
from scipy import stats
from scipy.stats._distr_params import distcont, distdiscrete

import samplers
from tests.benchmarks.timing import report

LISTED = [(name, tuple(a)) for name, a in (*distcont, *distdiscrete) if isinstance(name, str)]
LEVELS = np.array([0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99])
DRAWS = 200_000


def as_text(name, shapes):
    """Read, with SciPy's CDF, and with bounds for a method to work from."""
    frozen, ours = getattr(stats, name)(*shapes), samplers.distribution(f"stats.{name}{shapes}")
    samplers.auto(ours)
    x = frozen.ppf(LEVELS)
    return np.allclose(ours.cdf(x), frozen.cdf(x), rtol=0, atol=1e-6)


def by_auto(name, shapes):
    frozen = getattr(stats, name)(*shapes)
    draws, x = samplers.auto(frozen).sample(DRAWS, rng=1), frozen.ppf(LEVELS)
    p = frozen.cdf(x)
    misses = np.abs((draws[:, None] <= x).mean(axis=0) - p)
    return np.all(misses <= 4.5 * np.sqrt(p * (1 - p) / DRAWS) + 1e-12)


def by_inversion(name, shapes):
    frozen = getattr(stats, name)(*shapes)
    trace = samplers.Inversion(frozen).trace(DRAWS, rng=1)
    x, u = trace.x[:100], trace.u[:100]
    if isinstance(frozen.dist, stats.rv_discrete):
        return np.all((frozen.cdf(x - 1) < u) & (u <= frozen.cdf(x)))
    return np.allclose(frozen.cdf(x), u, rtol=0, atol=1e-7)  # as far as SciPy's quadrature goes


def library():
    warnings.simplefilter("ignore")
    for title, check in (("As text", as_text), ("auto", by_auto), ("Inversion", by_inversion)):
        names, slowest = defaultdict(list), (0.0, "")
        for name, shapes in LISTED:
            start = time.process_time()
            try:
                verdict = "right" if check(name, shapes) else "wrong"
            except samplers.InputError:
                verdict = "refused"
            names[verdict].append(name)
            slowest = max(slowest, (time.process_time() - start, name))
        figure = f"{len(names['right'])} of {len(LISTED)} right"
        for verdict in ("refused", "wrong"):
            figure += f"; {verdict}: {', '.join(names[verdict]) or 'none'}"
        figure += f"; slowest {slowest[0]:.1f} s ({slowest[1]})"
        met = len(names["right"]) >= 0.95 * len(LISTED) and not names["wrong"] and slowest[0] < 10
        report(f"SciPy's list: {title}", figure, "95% right, none wrong, 10 s each", met)
