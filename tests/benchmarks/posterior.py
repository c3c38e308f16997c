"""Much data: the time from a file to a posterior, its memory, and the cost of an attempt."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import samplers
from samplers.data import points_of, read_file
from samplers.distributions import through
from tests.benchmarks.timing import race, report, seconds

# likelihood: (prior, how to make n observations)
MODELS = {
    "poisson": ("gamma(2, 1)", lambda rng, n: rng.poisson(3, n)),
    "bernoulli": ("beta(2, 2)", lambda rng, n: rng.binomial(1, 0.3, n)),
    "exponential": ("gamma(2, 1)", lambda rng, n: rng.exponential(2, n)),
    "normal(theta, 2)": ("normal(0, 3)", lambda rng, n: rng.normal(1, 2, n)),
    "cauchy(theta, 1)": ("normal(0, 3)", lambda rng, n: 1 + rng.standard_cauchy(n)),
}
_MEASURED = """
import contextlib, io, sys
from samplers.commands.main import main
with contextlib.redirect_stdout(io.StringIO()):
    assert main(sys.argv[1:]) == 0
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""


def observations(likelihood, n):
    return MODELS[likelihood][1](np.random.default_rng(1), n)


def write(folder, likelihood, n):
    """As R's write.csv does."""
    rows = (f'"{i}",{x!r}\n' for i, x in enumerate(observations(likelihood, n).tolist(), 1))
    (path := Path(folder) / "data.csv").write_text('"","x"\n' + "".join(rows))
    return path


def from_file_to_summary(likelihood, n):
    with tempfile.TemporaryDirectory() as folder:
        options = ["--prior", MODELS[likelihood][0], "--likelihood", likelihood, "-n", "1000"]
        options += ["--data", str(write(folder, likelihood, n))]
        start = time.perf_counter()
        output = subprocess.check_output([sys.executable, "-c", _MEASURED, "posterior", *options])
        taken, megabytes = time.perf_counter() - start, int(output) / 1000
    limit = 3 * n // 10**5
    report(
        f"`samplers posterior`, {n:,} rows of CSV, {likelihood}",
        f"{taken:.1f} s, {megabytes:.0f} MB",
        f"≤ {limit} s, 1 GB",
        taken <= limit and megabytes <= 1000,
    )


def cost_of_an_attempt(likelihood):
    def attempts(n):
        sampler = samplers.Posterior(MODELS[likelihood][0], likelihood, observations(likelihood, n))
        rng = np.random.default_rng(1)
        return lambda: [sampler._attempts(2**14, rng) for _ in range(16)]

    few, many = race(attempts(10), attempts(10**6))
    report(
        f"Posterior, {likelihood}: an attempt with 1e6 observations over one with 10",
        f"{many / few:.2f}× ({many / 2**18 * 1e9:.0f} ns)",
        "≤ 1.2×",
        many / few <= 1.2,
    )


def a_measured_curve(n=10**6):
    rng = np.random.default_rng(1)
    x = rng.uniform(-5, 5, n)
    rows = zip(x.tolist(), (np.exp(-x * x / 2) * rng.random(n)).tolist(), strict=True)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "f.csv").write_text(
            "x,y\n" + "".join(f"{a},{b}\n" for a, b in rows)
        )
        taken = seconds(lambda: samplers.auto(through(points_of(read_file(path)))).sample(10))
    report(
        f"A noisy, unsorted curve: from {n:,} rows of CSV to draws",
        f"{taken:.1f} s",
        "≤ 5 s",
        taken <= 5,
    )


def library():
    a_measured_curve()
    for likelihood in ("poisson", "normal(theta, 2)", "cauchy(theta, 1)"):
        for n in (10**5, 10**6):
            from_file_to_summary(likelihood, n)
    for likelihood in list(MODELS)[:4]:
        cost_of_an_attempt(likelihood)


def window(window):
    from explorer.launch import settle
    from tests.benchmarks.window import frame, playing

    scene = window.open("posterior")
    taken = playing(scene, 10**6)
    report("Posterior: a frame with 1e6 points", f"{taken:.1f} ms", "≤ 33 ms", taken <= 33)
    for n in (10**5, 10**6):
        with tempfile.TemporaryDirectory() as folder:
            path, frames = write(folder, "poisson", n), []
            scene.page.open_data(path)
            while scene.busy:
                frames.append(seconds(lambda: (frame(scene), time.sleep(0.01))))
        assert len(scene.page.model.likelihood.values) == n
        limit = 3 * n // 10**5
        report(
            f"Posterior: from opening {n:,} rows to the picture",
            f"{sum(frames):.1f} s; longest frame {1e3 * max(frames):.0f} ms",
            f"≤ {limit} s",
            sum(frames) <= limit,
        )
    taken = playing(scene, 10**5)
    report("Posterior: a frame with 1e6 observations", f"{taken:.1f} ms", "≤ 33 ms", taken <= 33)
    window.open("posterior", seed=1)
    settle(window)
