"""Every slider and handle of every page, dragged with the mouse: python -m tests.benchmarks drags"""

import math
import time
from typing import NamedTuple

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QSlider

from explorer.model.catalogue import SCENES
from explorer.shell.settling import settle
from tests.benchmarks.timing import Spent, report, spent
from tests.benchmarks.window import frame

_STEPS, _GOAL = 24, 50
_LEFT = Qt.MouseButton.LeftButton


class Hold(NamedTuple):
    """Where a widget is picked up, and how far the hand swings from there."""

    name: str
    widget: object
    start: QPoint
    swing: QPoint


def _sliders(scene):
    for groove in scene.layout.findChildren(QSlider):
        if groove.isVisible() and not scene.player.transport.isAncestorOf(groove):
            share, knob = groove.value() / groove.maximum(), groove.height() * 0.7
            start = QPoint(round(knob / 2 + share * (groove.width() - knob)), groove.height() // 2)
            swing = QPoint(groove.width() // (4 if share < 0.5 else -4), 0)
            yield Hold(groove.accessibleName(), groove, start, swing)


def _handles(scene):
    """On each plot, the one nearest to its middle."""
    for plot in scene.page.plots:
        if plot.isVisible() and plot.height() > 1:
            middle, (width, height) = plot.rect().center(), plot.size().toTuple()
            places = [QPoint(x, y) for x in range(0, width, 16) for y in range(0, height, 16)]
            places.sort(key=lambda place: (place - middle).manhattanLength())
            if start := next((place for place in places if plot.grip(place.toTuple())), None):
                yield Hold(plot.accessibleName(), plot, start, QPoint(width // 12, -height // 8))


def holds(scene):
    return [*_sliders(scene), *_handles(scene)]


def dragged(window, hold, steps=_STEPS):
    """What a step takes, from a move of the mouse to its own picture; or None if none came."""
    scene, handle = window.scene, window.windowHandle()
    start, seen = hold.widget.mapTo(window, hold.start), []

    def step(number):
        QTest.mouseMove(handle, start + hold.swing * abs(math.sin(2.5 * number / steps)))
        while scene.worker.busy:
            scene.worker.finish()
            QTest.qWait(1)
        frame(scene)
        seen.append(scene.setup)

    QTest.mousePress(handle, _LEFT, pos=start)
    seen.append(scene.setup)
    taken = [spent(lambda number=number: step(number)) for number in range(1, steps + 1)]
    QTest.mouseRelease(handle, _LEFT, pos=start)
    new = [each for each, old, now in zip(taken, seen, seen[1:], strict=False) if old != now]
    return Spent.median(new) if new else None


def afresh(window, name, mode, details):
    scene = window.open(name, seed=1, **({"mode": mode} if mode else {}))
    settle(window)
    if details:
        window.flip_details()
    for _ in range(2):
        scene.page.advance(0)
        scene.player.go_to(10**4)
        settle(window)
    return scene


def every_drag(window, scenes=SCENES):
    """With the other plots and cards away, unless it is one of them that is dragged."""
    for name in scenes:
        for mode in window.open(name).pages:
            done = set()
            for details in (False, True):
                for index in range(len(holds(afresh(window, name, mode, details)))):
                    hold = holds(window.scene)[index]
                    if hold.name not in done:
                        done.add(hold.name)
                        if taken := dragged(window, hold):
                            yield " ".join(filter(None, [name, mode])) + f": {hold.name}", taken
                        afresh(window, name, mode, details)


def window(window):
    for title, taken in every_drag(window):
        report(f"Dragging, {title}", taken, f"≤ {1e3 / _GOAL:.0f} ms", taken.process <= 1 / _GOAL)
    QApplication.processEvents()
