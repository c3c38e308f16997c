"""Speed against the size of a call: `python -m tests.benchmarks.sizes [PLOT.png]`.

Each size has a process of its own. "Cold" is its first call, after the set-up, and "warm" comes
after three seconds of such calls. A figure is the peer's time over ours.
"""

import json
import subprocess
import sys
import time
from functools import partial

import numpy as np

import samplers
from tests.benchmarks.peers import CONTINUOUS, peers_for
from tests.benchmarks.timing import race, report, seconds

HEADLINE = "x^3 exp(-x^2)"
GOALS = {1: 0.5, 100: 1, 10_000: 2, 1_000_000: 4}
RNG = np.random.default_rng(1)


def pair(name):
    if name in CONTINUOUS:
        return samplers.auto(CONTINUOUS[name][0]), peers_for(name, RNG, ["PINV"])["PINV"].rvs
    if name == "a Python function":
        return samplers.auto(lambda x: x**3 * np.exp(-x * x), support=(0, 30)), pair(HEADLINE)[1]
    return samplers.Ziggurat(name), getattr(RNG, f"standard_{name}")


def cold_and_warm(name, n):
    sampler, peer = pair(name)
    calls = partial(sampler.sample, n, RNG), partial(peer, n)
    ours, theirs = map(seconds, calls)
    cold, start = theirs / ours, time.perf_counter()
    while time.perf_counter() - start < 3:
        calls[0]()

    def repeated(call):
        for _ in range(max(2_000_000 // (n + 200), 1)):
            call()

    ours, theirs = race(*(partial(repeated, call) for call in calls))
    return cold, theirs / ours


def in_new_process(name, n):
    code = f"from {__spec__.name} import *; print(json.dumps(cold_and_warm({name!r}, {n})))"
    return json.loads(subprocess.check_output([sys.executable, "-c", code]))


def library():
    for name in (
        HEADLINE,
        "t(3)",
        "the wiggly normal",
        "a Python function",
        "normal",
        "exponential",
    ):
        warm = [in_new_process(name, n)[1] for n in GOALS]
        figure = ", ".join(f"{ratio:.2f}×" for ratio in warm)
        if name in ("normal", "exponential"):
            report(f"`Ziggurat`, {name}, against NumPy", figure)
        else:
            met = all(ratio >= goal for ratio, goal in zip(warm, GOALS.values(), strict=True))
            report(f"`auto`, {name}, against PINV", figure, "0.5, 1, 2, 4", met)


def plot(path):
    import matplotlib.pyplot as plt

    sizes = [10**power for power in range(8)]
    cold, warm = zip(*(in_new_process(HEADLINE, n) for n in sizes), strict=True)
    print(*(f"{n}: cold {c:.2f}, warm {w:.2f}" for n, c, w in zip(sizes, cold, warm, strict=True)))
    figure, ax = plt.subplots(figsize=(6.4, 3.2), layout="constrained")
    ax.axhline(1, color="grey", linewidth=1)
    ax.loglog(sizes, warm, "o-", color="#0072b2", label="after three seconds of such calls")
    ax.loglog(sizes, cold, "s--", color="#d55e00", label="the first call in a process")
    ticks = [0.1, 0.2, 0.5, 1, 2, 5]
    ax.set_yticks(ticks, [f"{tick:g}×" for tick in ticks])
    ax.minorticks_off()
    ax.set(xlabel="draws a call", ylabel="speed of auto over SciPy's PINV")
    ax.spines[["top", "right"]].set_visible(False)
    figure.legend(frameon=False, loc="outside upper center", ncols=2)
    figure.savefig(path, dpi=150)


if __name__ == "__main__":
    plot(sys.argv[1]) if sys.argv[1:] else library()
