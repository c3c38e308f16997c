"""A billion draws against closed-form CDFs: `python -m tests.benchmarks.accuracy [DRAWS]`.

Draws are streamed, so memory is constant. Broken samplers go first, to show that each test can
fail. The exit status is 1 if a sound sampler fails or a broken one passes.
"""

import copy
import math
import sys

import numpy as np
from scipy import special, stats

import samplers
from tests.samplers.oracles import LEVEL, counts_p

BINS, PAIR_BINS = 10_000, 100
LAGS = (1, 2, 3, 4096)
CONTROL_DRAWS = 3 * 10**7

CDFS = {
    "normal(0, 1)": special.ndtr,
    "exponential(1)": lambda x: -np.expm1(-x),
    "exp(-x - exp(-x))": lambda x: np.exp(-np.exp(-x)),
}


class Tally:
    """Running counts of u = F(x), which is uniform and independent if the draws are right."""

    def __init__(self, n):
        self.n = 0
        self.bins, self.pairs = np.zeros(BINS, int), np.zeros(PAIR_BINS**2, int)
        # Decades of each tail, down to the last that expects ten draws.
        self.depths = 10.0 ** np.arange(1 - math.floor(math.log10(n)), -2)
        self.tails = np.zeros((2, len(self.depths)), int)
        self.products, self.terms = np.zeros(len(LAGS)), np.zeros(len(LAGS))

    def add(self, u):
        self.n += len(u)
        cell = np.minimum((u * BINS).astype(np.intp), BINS - 1)
        self.bins += np.bincount(cell, minlength=BINS)
        coarse = cell[: len(u) // 2 * 2] // (BINS // PAIR_BINS)
        self.pairs += np.bincount(coarse[::2] * PAIR_BINS + coarse[1::2], minlength=PAIR_BINS**2)
        outer = self.depths[-1]
        for counts, beyond in zip(self.tails, (u[u < outer], 1 - u[1 - u < outer]), strict=True):
            counts += np.bincount(np.searchsorted(self.depths, beyond), minlength=len(counts))
        centred = u - 0.5
        for i, lag in enumerate(LAGS):
            self.products[i] += np.einsum("i,i", centred[lag:], centred[:-lag])
            self.terms[i] += max(len(u) - lag, 0)

    def p_values(self):
        chances = np.tile(np.diff(self.depths, prepend=0), 2)
        tails = np.append(self.tails, self.n - self.tails.sum())
        z = 12 * self.products / np.sqrt(self.terms)
        return {
            "bins": counts_p(self.bins, np.full(BINS, 1 / BINS)),
            "tails": counts_p(tails, np.append(chances, 1 - chances.sum())),
            "lags": stats.chi2.sf(np.sum(z**2), len(LAGS)),
            "pairs": counts_p(self.pairs, np.full(PAIR_BINS**2, PAIR_BINS**-2)),
        }


def judge(name, parts, cdf, n):
    """Print a row, and return the names of the tests that failed."""
    tally = Tally(n)
    for part in parts:
        for start in range(0, len(part), 2**17):
            tally.add(cdf(part[start : start + 2**17]))
    found = tally.p_values()
    # Counts that are too even are as wrong as counts that are too uneven.
    failed = [test for test, p in found.items() if not LEVEL < p < 1 - LEVEL]
    far = f"{tally.tails[0, 0]} and {tally.tails[1, 0]} of {tally.n * tally.depths[0]:.0f}"
    cells = [name, f"{tally.n:.0e}", *(f"{p:.2g}" for p in found.values()), far]
    print("|", " | ".join([*cells, ", ".join(failed) or "none"]), "|", flush=True)
    return failed


def stream(sampler, n, seed):
    return sampler._draws(n, np.random.default_rng(seed))


def with_repeats(x):
    x[1::500] = x[:-1:500]
    return x


def with_echoes(x):
    """The signs stay independent, so there is no correlation to see."""
    x[1::100] = np.copysign(x[:-1:100], x[1::100])
    return x


def broken_samplers(n):
    """A name, the draws, and the test that must catch them."""
    sound = samplers.Ziggurat("normal(0, 1)")
    lenient = copy.copy(sound)
    lenient._stairs = sound._stairs + 1
    yield "every wedge point accepted", stream(lenient, n, 0), "bins"
    yield "nothing beyond ±4.5", (x[abs(x) < 4.5] for x in stream(sound, n, 0)), "tails"
    yield "one draw in 500 repeated", map(with_repeats, stream(sound, n, 0)), "lags"
    yield "one pair in 50 of equal size", map(with_echoes, stream(sound, n, 0)), "pairs"


def main(n):
    print("| sampler | draws | bins | tails | lags | pairs | in the last decades | failed |")
    print("|---" * 8 + "|")
    right = [
        test in judge(f"broken: {name}", parts, special.ndtr, CONTROL_DRAWS)
        for name, parts, test in broken_samplers(CONTROL_DRAWS)
    ]
    for make in (samplers.auto, samplers.Ziggurat):
        for target, cdf in CDFS.items():
            parts = stream(make(target), n, seed=len(right))
            right.append(not judge(f"`{make.__name__}`, `{target}`", parts, cdf, n))
    return int(not all(right))


if __name__ == "__main__":
    sys.exit(main(int(float(sys.argv[1])) if len(sys.argv) > 1 else 10**9))
