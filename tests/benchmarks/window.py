"""Frame times and memory of the real window at 1920×1080. Run it under Xvfb."""

import math
import statistics
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

from explorer.launch import _share_the_interpreter, settle
from explorer.model.assets import gallery
from explorer.model.catalogue import SCENES
from explorer.theme import standardise
from explorer.window import Window
from tests.benchmarks.timing import report, seconds


def frame(scene):
    """One tick with its painting, through to the X server."""
    scene.tick(1 / 60)
    QApplication.processEvents()
    QApplication.primaryScreen().grabWindow(0, 0, 0, 1, 1)  # returns once the server has drawn


def playing(scene, attempts, speed=3000):
    settle(scene.layout.window())
    scene.player.go_to(attempts)
    scene.player.clock.playing, scene.player.clock.speed = True, speed
    return 1e3 * statistics.median(seconds(lambda: frame(scene)) for _ in range(120))


def megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def dragging_c(scene):
    scene.player.go_to(10**6)
    stage, left = scene.page.stage, Qt.MouseButton.LeftButton

    def send(kind, point):
        event = QMouseEvent(kind, point, point, left, left, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(stage, event)

    start, before = (
        QPointF(*stage.frame.pixel(0.8, scene.page.c.envelope.c)),
        scene.page.c.envelope.c,
    )
    send(QEvent.Type.MouseButtonPress, start)
    began = time.perf_counter()
    for step in range(120):
        send(QEvent.Type.MouseMove, start + QPointF(0, 90 * math.sin(step / 8)))
        frame(scene)
    rate = 120 / (time.perf_counter() - began)
    send(QEvent.Type.MouseButtonRelease, start)
    assert scene.page.c.envelope.c != before
    scene.page.c.set(None)
    return rate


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
    rate = dragging_c(scene)
    report("Rejection: dragging c over 1e6 points", f"{rate:.0f} frames/s", "≥ 30", rate >= 30)
    scene.player.go_to(10**6)
    before = megabytes()
    scene.player.clock.playing, scene.player.clock.speed = True, 1e7
    began = time.perf_counter()
    while scene.player.run.position < 10**8:
        frame(scene)
    rate, after = 99 / (time.perf_counter() - began), megabytes()
    report("Rejection: top speed", f"{rate:.1f} million attempts/s")
    figure = f"{before:.0f} MB, then {after:.0f} MB"
    report(
        "Memory at 1e6 attempts, then 1e8", figure, "< 500, flat", after < min(500, 1.05 * before)
    )


def stalls(window):
    """The longest gap between frames while every example is read and proved."""
    scene, longest = window.open("rejection"), 0.0
    scene.player.clock.speed = 120
    for group in gallery("rejection").values():
        for fields in group.values():
            scene.examples.choose(fields)
            while scene.busy:
                longest = max(longest, seconds(lambda: frame(scene)))
                time.sleep(0.005)
    report("Longest frame while examples load", f"{1e3 * longest:.0f} ms", "< 100", longest < 0.1)
    scene.examples.choose({})


def layer_slider(window):
    scene, times = window.open("ziggurat"), []
    settle(scene.layout.window())
    scene.player.go_to(10**4)

    def move(layers):
        scene.slide(layers=layers)
        while scene.page.model.layers.sampler.layers != layers:
            time.sleep(0.001)
            QApplication.processEvents()
        frame(scene)

    for layers in (2, 3, 5, 9, 16, 33, 64, 100, 128, 200, 256, 255, 2):
        times.append(1e3 * seconds(lambda n=layers: move(n)))
    figure = f"{statistics.median(times):.0f} ms, worst {max(times):.0f} ms"
    report("Ziggurat: redraw for 2 to 256 layers", figure, "≤ 100", max(times) <= 100)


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


def switching(window):
    """The longest time without a frame, from choosing a scene until its picture is there."""
    for name in SCENES[1:]:
        gaps = [seconds(partial(window.open, name))]
        while window.scene.busy:
            gaps.append(seconds(lambda: frame(window.scene)))
            time.sleep(0.005)
        yield 1e3 * max(gaps), name


def window(window):
    rejection(window)
    stalls(window)
    gaps = sorted(switching(window))
    figure = f"median {gaps[len(gaps) // 2][0]:.0f} ms, worst {gaps[-1][0]:.0f} ms ({gaps[-1][1]})"
    report("Longest frame when a scene is first opened", figure, "< 100", gaps[-1][0] < 100)
    layer_slider(window)
    window.open("ziggurat", layers=8)
    for name in SCENES:
        median = playing(window.open(name), 10**6)
        if window.scene.player.run:
            report(
                f"Frame, {name} scene, 1e6 attempts made",
                f"{median:.1f} ms",
                "≤ 16.7",
                median <= 16.7,
            )
