"""Sweeps, ranking, adaptive rejection, and the race's frame rate."""

import time
from functools import partial

from PySide6.QtWidgets import QApplication

import samplers
from explorer.launch import settle
from explorer.model.envelopes import EnvelopesSetup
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


def _until(scene, setup, done):
    """Seconds from loading a set-up until `done`, with the window playing meanwhile."""
    start = time.perf_counter()
    scene.load(setup)
    while scene.model.setup != setup or not done():
        frame(scene)
        time.sleep(0.016)
        QApplication.processEvents()
    return time.perf_counter() - start


def window(window):
    scene = window.open("envelopes")
    scene.load(EnvelopesSetup())
    settle(window)
    rate = 1e3 / playing(scene, 10**6)
    report("Envelopes: a four-way race", f"{rate:.0f} frames/s", "≥ 30", rate >= 30)
    scene.clock.speed = 120

    def swept():
        return len(scene.page.landscape.logs) >= len(scene.page.landscape.across) > 0

    setup = EnvelopesSetup("sweep", "halfnormal(1.1)", family="exponential")
    took = _until(scene, setup, swept)
    report("Envelopes: a 100-point sweep, from new text", f"{took:.2f} s", "≤ 1", took <= 1)
    took = _until(
        scene, EnvelopesSetup("sweep", "normal(0, 1.1)", family="cauchy", view="map"), swept
    )
    report("Envelopes: a 90×90 heat map, from new text", f"{took:.2f} s")
    setup = EnvelopesSetup("sweep", "beta(2.7, 6.3)", family="uniform", view="ranking")
    took = _until(scene, setup, lambda: not scene.page.task.worker.busy)
    report("Envelopes: ranking all families while playing", f"{took:.1f} s", "< 5", took < 5)
    scene.load(EnvelopesSetup())
    settle(window)
