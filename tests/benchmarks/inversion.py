"""Bulk inversion beside SciPy's PINV, and frames of the inversion and dimensions scenes."""

import math
import time

import numpy as np
from scipy.stats.sampling import NumericalInversePolynomial

import samplers
from tests.benchmarks.timing import race, report, seconds

DRAWS = 10**7
DENSITIES = {
    "x^1.7 (1-x)^5.3, 0<x<1": (lambda x: x**1.7 * (1 - x) ** 5.3, (0, 1), 0.25),
    "exp(-x^4)": (lambda x: math.exp(-(x**4)), (-math.inf, math.inf), 0),
}


def against_pinv(text, pdf, domain, centre):
    density = type("Density", (), {"pdf": staticmethod(pdf)})
    theirs = NumericalInversePolynomial(density, domain=domain, center=centre)
    ours, rng = samplers.Inversion(text), np.random.default_rng(1)
    own, other = race(lambda: ours.sample(DRAWS, rng), lambda: theirs.rvs(DRAWS, random_state=rng))
    figure = f"{own / other:.2f}× ({1e9 * own / DRAWS:.1f} ns a draw)"
    report(f"Inversion of `{text}`, time over PINV's", figure, "≤ 1.2×", own / other <= 1.2)


def library():
    for text, description in DENSITIES.items():
        against_pinv(text, *description)
    taken = seconds(lambda: samplers.Inversion("x^2.5 exp(-x), x>0"))
    report("Inversion: reading a typed density and building its table", f"{1e3 * taken:.0f} ms")
    sampler = samplers.Rejection("x+y, 0<x<1, 0<y<1", "uniform(0, 1)")
    (taken,) = race(lambda: sampler.sample(10**6, rng=1), repeats=3)
    report("Rejection of `x+y` on the unit square", f"{1e3 * taken:.0f} ns a draw")


def _rate(work, rate):
    report(work, f"{rate:.0f} frames/s", "≥ 30", rate >= 30)


def window(window):
    from tests.benchmarks.window import frame, playing

    states = {
        "inversion": ("truncated", "grid", "exact"),
        "dimensions": ("plane", "ball", "normal"),
    }
    for name, modes in states.items():
        for mode in modes:
            scene = window.open(name, mode=mode)
            _rate(f"{name.capitalize()} scene, {mode}", 1e3 / playing(scene, 10**5))
    scene = window.open("inversion", target="x^2 exp(-x), x>0")
    playing(scene, 10**5)
    began = time.perf_counter()
    for step in range(120):
        scene.change(u=0.5 + 0.45 * math.sin(step / 8))
        frame(scene)
    _rate("Inversion scene: dragging u, with Newton's steps", 120 / (time.perf_counter() - began))
