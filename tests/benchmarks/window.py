"""Frame times and memory of the real window at 1920×1080. Run it under Xvfb."""

import statistics
import time
from contextlib import contextmanager
from functools import partial

from PySide6.QtWidgets import QApplication

from explorer.launch import _share_the_interpreter, settle
from explorer.model.assets import gallery
from explorer.model.catalogue import SCENES
from explorer.theme import standardise
from explorer.window import Window
from tests.benchmarks import drags
from tests.benchmarks.timing import Spent, megabytes, report, seconds, spent


def frame(scene):
    """One tick with its painting, through to the X server."""
    scene.tick(1 / 60)
    QApplication.processEvents()
    QApplication.primaryScreen().grabWindow(0, 0, 0, 1, 1)  # returns once the server has drawn


def playing(scene, attempts, speed=3000):
    settle(scene.layout.window())
    scene.player.go_to(attempts)
    scene.player.clock.playing, scene.player.clock.speed = True, speed
    return 1e3 * statistics.median(seconds(lambda: frame(scene)) for _ in range(60))


def rejection(window):
    scene = window.open("rejection")
    rounds = [(playing(scene, 10**4), playing(scene, 10**6)) for _ in range(3)]
    few, many = map(statistics.median, zip(*rounds, strict=True))
    report(
        "Rejection: frame with 1e6 points over one with 1e4",
        f"{many / few:.2f}×",
        "≤ 1.2×",
        many / few <= 1.2,
    )
    scene.player.go_to(10**6)
    before = megabytes()
    scene.player.clock.playing, scene.player.clock.speed = True, 1e7
    began = time.perf_counter()
    while scene.player.run.position < 2 * 10**7:
        frame(scene)
    rate, after = 19 / (time.perf_counter() - began), megabytes()
    report("Rejection: top speed", f"{rate:.1f} million attempts/s")
    figure = f"{before:.0f} MB, then {after:.0f} MB"
    report("Memory at 1e6 attempts, then 2e7", figure, "flat", after < 1.05 * before)


def longest_frame(window, action):
    """From the action until its picture is there. Nothing is painted until the action returns."""
    frames = [spent(lambda: (action(), frame(window.scene)))]
    while window.scene.busy:
        time.sleep(0.005)
        frames.append(spent(lambda: frame(window.scene)))
    return Spent(*map(max, zip(*frames, strict=True)))


def _report_freeze(work, freezes):
    """In frames of 1/60 s. The processor's time leaves out the waits for the worker, too."""
    name = max(freezes, key=lambda name: freezes[name].wall)
    walls, threads, _ = zip(*freezes.values(), strict=True)
    figure = f"median {60 * statistics.median(walls):.1f}, worst {60 * max(walls):.1f} ({name})"
    figure += f"; on the processor, worst {60 * max(threads):.1f}"
    report(f"Frames lost {work}", figure, "≤ 6", 60 * max(walls) <= 6)


def freezes(window):
    opening, turning = {}, {}
    for name in SCENES[1:]:
        opening[name] = longest_frame(window, partial(window.open, name))
        first, *others = window.scene.pages
        for mode in others:
            turning[f"{name} {mode}"] = longest_frame(window, partial(window.scene.set_mode, mode))
        window.scene.set_mode(first)
        settle(window)
    _report_freeze("when a scene is first opened", opening)
    _report_freeze("when a mode is first opened", turning)
    choose = window.open("rejection").examples.choose
    examples = (example for group in gallery("rejection").values() for example in group.items())
    loading = {title: longest_frame(window, partial(choose, fields)) for title, fields in examples}
    _report_freeze("while an example loads", loading)
    choose({})


@contextmanager
def opened():
    app = QApplication(["benchmark"])
    standardise(app)
    _share_the_interpreter(app)
    window = Window()
    window.timer.stop()
    window.resize(1920, 1080)
    window.open("rejection")
    window.show()
    settle(window)
    yield window
    window.close()


def window(window):
    freezes(window)
    rejection(window)
    for name in SCENES:
        median = playing(window.open(name, seed=1), 10**6)
        if window.scene.player.run:
            report(
                f"Frame, {name} scene, 1e6 attempts made",
                f"{median:.1f} ms",
                "≤ 16.7",
                median <= 16.7,
            )
    drags.in_brief(window)
