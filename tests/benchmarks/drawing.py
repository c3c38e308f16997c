"""The library beside NumPy and SciPy: `python -m tests.benchmarks.drawing`."""

import statistics
import subprocess
import sys
import tempfile
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from scipy import stats
from scipy.stats import sampling

import samplers
from tests.benchmarks.peers import CONTINUOUS, WEIGHTS, peers_for, textbook_rejection
from tests.benchmarks.timing import race, report, seconds
from tests.samplers import oracles

N = 10**7
RNG = np.random.default_rng(1)


def each(time_taken, count=N):
    return f"{time_taken / count * 1e9:.1f} ns"


def faster(work, ours, theirs, goal):
    figure = f"{theirs / ours:.2f}× as fast ({each(ours)} against {each(theirs)})"
    report(work, figure, f"{goal}×", theirs / ours >= goal)


def continuous():
    for name, (text, _) in CONTINUOUS.items():
        sampler, peers = samplers.auto(text), peers_for(name, RNG)
        ours, uniform, *theirs = race(
            partial(sampler.sample, N, RNG),
            partial(RNG.random, N),
            *(partial(peer.rvs, N) for peer in peers.values()),
            repeats=5,
        )
        best, peer = min(zip(theirs, peers, strict=True))
        faster(f"`auto`, {name}, against {peer}", ours, best, 3)
        figure = f"{ours / uniform:.2f}× its time ({each(uniform)})"
        report(f"`auto`, {name}, against `Generator.random`", figure, "1.5×", ours <= 1.5 * uniform)


def discrete():
    tables = {
        "poisson(4)": ("poisson(4)", stats.poisson(4).pmf(np.arange(40))),
        "1,000 weights": (dict(enumerate(WEIGHTS)), WEIGHTS),
    }
    for name, (target, weights) in tables.items():
        peers = {
            "the alias urn": sampling.DiscreteAliasUrn(weights, random_state=RNG),
            "the guide table": sampling.DiscreteGuideTable(weights, random_state=RNG),
        }
        ours, *theirs = race(
            partial(samplers.auto(target).sample, N, RNG),
            *(partial(peer.rvs, N) for peer in peers.values()),
            repeats=5,
        )
        best, peer = min(zip(theirs, peers, strict=True))
        faster(f"`auto`, {name}, against {peer}", ours, best, 1.5)


def ziggurats():
    for text, peer, goal in (
        ("normal(0, 1)", RNG.standard_normal, 2),
        ("exponential(1)", RNG.standard_exponential, 1.5),
    ):
        times = race(partial(samplers.Ziggurat(text).sample, N, RNG), partial(peer, N))
        faster(f"`Ziggurat`, {text}, against `{peer.__name__}`", *times, goal)


def workers():
    for name, sampler in bulk_samplers():
        draw = [partial(sampler.sample, 4 * N, 1, workers=count) for count in (1, 2)]
        one, two = race(*draw, repeats=5)
        same = np.array_equal(draw[0](), draw[1]())
        figure = f"{one / two:.2f}× as fast, {'the same' if same else 'DIFFERENT'} draws"
        report(f"{name}, two workers against one", figure, "1.7×", same and one / two >= 1.7)
    halves = [(rng, np.empty(2 * N)) for rng in RNG.spawn(2)]

    def numpy_on(threads):
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(lambda half: half[0].random(out=half[1]), halves))

    one, two = race(partial(numpy_on, 1), partial(numpy_on, 2), repeats=5)
    report("for scale: `Generator.random`, two threads against one", f"{one / two:.2f}× as fast")


def bulk_samplers():
    return ("`auto`", samplers.auto("gamma(3, 1)")), ("`Ziggurat`", samplers.Ziggurat("normal"))


def rejection():
    sampler, n = samplers.Rejection("beta(2.7, 6.3)", "uniform(0, 1)"), 10**6
    times = race(
        partial(sampler.sample, n, RNG), partial(textbook_rejection, n, sampler.envelope.c, RNG)
    )
    faster("`Rejection`, against the textbook loop", *(t * N / n for t in times), 3)


def in_new_process(code):
    """What the code prints, as numbers."""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    return [float(word) for word in done.stdout.split()]


def scaling():
    for name, sampler in bulk_samplers():
        small, large = race(*(partial(sampler.sample, n, RNG) for n in (N, 10 * N)), repeats=3)
        report(
            f"{name}, 1e8 draws against 1e7",
            f"{large / small:.1f}× the time",
            "linear",
            large < 12 * small,
        )
        for n in (N, 10 * N):
            tracemalloc.start()
            size = sampler.sample(n, RNG).nbytes
            ratio = tracemalloc.get_traced_memory()[1] / size
            tracemalloc.stop()
            report(
                f"{name}, peak memory of {n:.0e} draws",
                f"{ratio:.3f}× the output",
                "1.2×",
                ratio <= 1.2,
            )


def streaming():
    def peak(n, folder):
        """A child's figure starts from its parent's, so a small process goes between."""
        out = str(Path(folder, "draws.npy"))
        command = [sys.executable, "-m", "samplers", "draw", "gamma(3)", "-n", str(n), "--out", out]
        return in_new_process(
            f"import resource, subprocess; subprocess.run({command!r}, check=True)\n"
            "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
        )[0]

    with tempfile.TemporaryDirectory() as folder:
        ratio = peak(10 * N, folder) / peak(N, folder)
    report(
        "`samplers draw --out`, 1e8 draws against 1e7",
        f"{ratio:.2f}× the memory",
        "constant",
        ratio < 1.1,
    )


def importing():
    def timed(module):
        return in_new_process(
            f"import sys, time; start = time.perf_counter(); import {module}\n"
            "print(time.perf_counter() - start, len({'numba', 'PySide6'} & set(sys.modules)))"
        )

    runs = [(timed("samplers"), timed("scipy.stats")) for _ in range(3)]
    (ours, heavy), (theirs, _) = map(min, zip(*runs, strict=True))
    figure = f"{ours / theirs:.2f}× its time ({ours * 1e3:.0f} ms), {heavy:.0f} of Qt and Numba"
    report(
        "`import samplers`, against `scipy.stats`", figure, "0.5×", ours < theirs / 2 and not heavy
    )


def problems():
    """Each is timed once, at first sight, since parts of formulas are cached."""
    samplers.check_envelope("gamma(7, 1)", "exponential(0.1)")  # imports are not part of it
    verdicts = [
        seconds(partial(samplers.check_envelope, row["target"], row["proposal"], row.get("c")))
        for row in oracles.problems("verdict")
    ]
    ready = [seconds(partial(samplers.auto, row["target"])) for row in oracles.problems("cdf")]
    for work, figure, goal in (
        ("a verdict on the problems, median", statistics.median(verdicts), 0.1),
        ("a verdict on the problems, worst", max(verdicts), 2),
        ("`auto` ready on the problems, median", statistics.median(ready), 0.2),
    ):
        report(work, f"{figure * 1e3:.0f} ms", f"{goal * 1e3:.0f} ms", figure <= goal)


def setting_up():
    """With everything imported, as in a Gibbs sampler that makes one for each draw."""
    for name, (text, _) in CONTINUOUS.items():
        ours, theirs = race(partial(samplers.auto, text), partial(peers_for, name, RNG, ["PINV"]))
        figure = f"{ours / theirs:.1f}× its time ({ours * 1e3:.0f} ms)"
        report(f"set-up of `auto`, {name}, against PINV", figure, "2×", ours <= 2 * theirs)


def overtaking_cold():
    """In a new process, imports included."""
    programs = (
        "import samplers; samplers.auto('beta(2.7, 6.3)').sample({}, 1)",
        "from tests.benchmarks.peers import peers_for\n"
        "peers_for('beta(2.7, 6.3)', 1, ['PINV'])['PINV'].rvs({})",
    )
    for n in (1, N // 10, N // 2, N, 5 * N):
        runs = [[seconds(partial(in_new_process, p.format(n))) for p in programs] for _ in range(2)]
        ours, theirs = map(min, zip(*runs, strict=True))
        report(f"`auto` against PINV, cold, {n:.0e} draws", f"{ours:.2f} s against {theirs:.2f} s")


PARTS = (
    *(problems, continuous, discrete, ziggurats, workers, rejection, scaling, streaming),
    *(importing, setting_up, overtaking_cold),
)


def library(only=()):
    for part in PARTS:
        if not only or part.__name__ in only:
            part()


if __name__ == "__main__":
    library(sys.argv[1:])
