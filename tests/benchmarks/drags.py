"""Every slider and handle of every page, dragged with the mouse."""

import math
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QSlider

from explorer.model.bookmarks import Bookmark
from explorer.model.catalogue import SCENES
from explorer.shell.settling import settle
from explorer.widgets.worker import hand
from tests.benchmarks.timing import report, spent

_STEPS, _GOAL = 30, 50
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


class Pace(NamedTuple):
    frames: float
    """A second."""
    pictures: float
    """Those of them that show a new place of the hand. Many need a new model, from the worker."""
    thread: float
    """Seconds of the processor that the window's thread takes for a frame."""
    process: float
    """The same of all threads, for each new picture."""

    def __str__(self):
        rates = f"{self.frames:.0f} frames/s, {self.pictures:.0f} new"
        return f"{rates}; {1e3 * self.thread:.0f} ms a frame, {1e3 * self.process:.0f} ms a new one"


def dragged(window, hold, steps=_STEPS):
    """The mouse moves before each tick of the window's clock. None if that changes nothing."""
    scene, (_, widget, start, swing), loop = window.scene, hold, QEventLoop()
    shown = []

    def step():
        shown.append(scene.good_setup)
        QTest.mouseMove(widget, start + swing * math.sin(2.5 * len(shown) / steps))
        scene.tick(1 / 60)
        if len(shown) >= steps and (shown[0] != shown[-1] or not scene.worker.busy):
            loop.quit()

    clock = QTimer(interval=window.timer.interval(), timerType=window.timer.timerType())
    clock.timeout.connect(step)
    usual, hand.pause = hand.pause, 1e3  # or on a busy machine, each step might pass for a pause
    QTest.mousePress(widget, _LEFT, pos=start)
    clock.start()
    wall, thread, process = spent(loop.exec)
    clock.stop()
    QTest.mouseRelease(widget, _LEFT, pos=start)
    hand.pause = usual
    new = sum(old != now for old, now in pairwise(shown))
    return new and Pace(len(shown) / wall, new / wall, thread / len(shown), process / new)


def _fields(mode):
    return {"seed": 1, "mode": mode} if mode else {"seed": 1}


def afresh(window, name, mode, details):
    scene = window.open(name, **_fields(mode))
    settle(window)
    if details:
        window.flip_details()
    for _ in range(2):
        scene.page.advance(0)
        scene.player.go_to(10**4)
        settle(window)
    scene.player.clock.playing = True
    return scene


def every_drag(window, name):
    """With the other plots and cards away, unless it is one of them that is dragged."""
    for mode in window.open(name).pages:
        done = set()
        for details in (False, True):
            scene = afresh(window, name, mode, details)
            for title in dict.fromkeys(h.name for h in holds(scene) if h.name not in done):
                done.add(title)
                if scene.setup != Bookmark.opening(name, **_fields(mode)).setup:
                    afresh(window, name, mode, details)
                if pace := dragged(window, next(h for h in holds(scene) if h.name == title)):
                    yield f"{mode}: {title}".removeprefix(": "), pace


def in_brief(window):
    for name in SCENES:
        paces = dict(every_drag(window, name))
        frames, new = (sorted(pace[column] for pace in paces.values()) for column in (0, 1))
        slowest = min(paces, key=lambda title: paces[title].frames)
        figure = f"{frames[0]:.0f} to {frames[-1]:.0f} frames/s (slowest: {slowest}), "
        figure += f"of which {new[0]:.0f} to {new[-1]:.0f} are new"
        report(f"The {len(paces)} drags of {name}", figure, f"≥ {_GOAL}", frames[0] >= _GOAL)


def window(window):
    """Each of them: python -m tests.benchmarks drags"""
    for name in SCENES:
        for title, pace in every_drag(window, name):
            report(f"Dragging in {name}, {title}", pace, f"≥ {_GOAL}", pace.frames >= _GOAL)
