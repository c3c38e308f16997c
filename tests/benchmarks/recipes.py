"""The recipes beside NumPy's own samplers, the full betting run, and the scene's frame rates."""

import subprocess
import sys
import time
from functools import partial
from typing import get_args

import numpy as np
from PySide6.QtWidgets import QApplication

import samplers
from explorer.launch import settle
from explorer.model.bookmarks import Bookmark
from explorer.model.recipes import Mode, RecipesSetup
from tests.benchmarks.timing import race, report, seconds
from tests.benchmarks.window import frame, playing

_BETTING = """
import time
import numpy as np
from samplers.teaching import betting
start = time.perf_counter()
*_, outcome = betting.simulate(betting.Game(), 100_000, np.random.default_rng(1))
assert outcome.repeats == 100_000
taken = time.perf_counter() - start
print(taken, next(l.split()[1] for l in open("/proc/self/status") if l.startswith("VmHWM")))
"""


def library():
    rng, n = np.random.default_rng(1), 10**6
    for target, numpy in [
        ("normal(0, 1)", rng.standard_normal),
        ("gamma(2.5, 1)", partial(rng.gamma, 2.5, 1)),
        ("poisson(1e6)", partial(rng.poisson, 1e6)),
        ("binomial(1e9, 0.3)", partial(rng.binomial, 10**9, 0.3)),
    ]:
        recipe = partial(samplers.Recipe(target).sample, n, rng)
        ours, theirs = race(recipe, partial(numpy, n), repeats=3)
        report(f"Recipe, {target}", f"{ours / n * 1e9:.0f} ns a draw, {ours / theirs:.1f}× NumPy's")
    printed = subprocess.run([sys.executable, "-c", _BETTING], capture_output=True, check=True)
    taken, kilobytes = map(float, printed.stdout.split())
    figure = f"{taken:.1f} s for all four strategies, {kilobytes / 1e3:.0f} MB"
    met = taken / 4 <= 5 and kilobytes <= 500e3
    report("Betting, 1,000 games × 100,000 repeats", figure, "≤ 5 s each, ≤ 500 MB", met)


def _rate(name, milliseconds):
    rate = 1e3 / milliseconds
    report(f"Recipes: {name}", f"{rate:.0f} frames/s", "≥ 30", rate >= 30)


def _load(window, **fields):
    window.stack.visit(Bookmark("recipes", RecipesSetup(**fields)))
    return window.scene


def _betting(window):
    """Frames while the repeats are being played, and the wait for a cancel to take."""
    scene = _load(window, mode="betting", repeats=10**7)
    while scene.worker.busy:
        QApplication.processEvents()
    scene.player.clock.playing, scene.player.clock.speed = True, 120
    _rate(
        "betting, during the repeats",
        1e3 * np.mean([seconds(lambda: frame(scene)) for _ in range(120)]),
    )
    began = time.perf_counter()
    scene.page.task.cancel()
    scene.page.task.worker.finish()
    report("Recipes: cancelling the repeats", f"{1e3 * (time.perf_counter() - began):.0f} ms")


def window(window):
    for mode in get_args(Mode)[:-1]:
        scene = _load(window, mode=mode)
        _rate(f"{mode}, 1e6 attempts made", playing(scene, 10**6))
    _betting(window)
    _load(window)
    settle(window)
