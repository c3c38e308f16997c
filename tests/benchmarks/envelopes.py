"""Sweeps, ranking, adaptive rejection, and the race's frame rate."""

import time
from functools import partial

from PySide6.QtWidgets import QApplication

import samplers
from explorer.launch import settle
from samplers.envelopes.proposals.best import rank
from samplers.envelopes.proposals.sweep import TargetPoints
from tests.benchmarks.timing import race, report, seconds
from tests.benchmarks.window import frame, playing

WAVY = "exp(-x^2/2)(sin(6x)^2 + 3cos(x)^2 sin(4x)^2 + 1)"


def library():
    for target in ("normal(0, 1)", "beta(2.7, 6.3)", "gamma(3, 1)", WAVY):
        took = seconds(lambda text=target: list(rank(TargetPoints(samplers.distribution(text)))))
        report(f"Ranking all families for {target}", f"{took:.1f} s", "< 5", took < 5)
    sampler = samplers.AdaptiveRejection("gamma(3, 1)")
    few, many = race(
        partial(sampler.sample, 10**4, 1), partial(sampler.sample, 10**7, 1), repeats=3
    )
    report("Adaptive rejection, gamma(3, 1): the first 1e4 draws", f"{1e3 * few:.0f} ms")
    report("Adaptive rejection, gamma(3, 1): 1e7 draws", f"{100 * many:.0f} ns each")


def _until(window, done, **fields):
    """Seconds from opening a sweep until its page is `done`, with the window playing meanwhile."""
    start = time.perf_counter()
    scene = window.open("envelopes", mode="sweep", **fields)
    while scene.is_changing or not done(scene.page):
        frame(scene)
        time.sleep(0.016)
        QApplication.processEvents()
    return time.perf_counter() - start


def _is_swept(page):
    return page.grid and len(page.grid.logs) == len(page.grid.across)


def _is_ranked(page):
    return not page.ranking.task.worker.busy


def window(window):
    scene = window.open("envelopes", mode="race")
    settle(window)
    rate = 1e3 / playing(scene, 10**6)
    report("Envelopes: a four-way race", f"{rate:.0f} frames/s", "≥ 30", rate >= 30)
    took = _until(window, _is_swept, target="halfnormal(1.1)", family="exponential")
    report("Envelopes: a 100-point sweep, from new text", f"{took:.2f} s", "≤ 1", took <= 1)
    took = _until(window, _is_swept, target="normal(0, 1.1)", family="cauchy", view="map")
    report("Envelopes: a 90×90 heat map, from new text", f"{took:.2f} s")
    took = _until(window, _is_ranked, target="beta(2.7, 6.3)", family="uniform", view="ranking")
    report("Envelopes: ranking all families while playing", f"{took:.1f} s", "< 5", took < 5)
    window.open("envelopes", mode="race")
    settle(window)
