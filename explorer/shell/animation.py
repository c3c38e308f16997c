"""A run from its first attempt to the present one, as a GIF."""

from __future__ import annotations

import queue
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QImage

from explorer.model.writing import writing
from explorer.scenes.base import Scene
from explorer.scenes.player import FRAME_BUDGET
from explorer.widgets.figure import Figure
from samplers import InputError
from samplers.cancel import checkpoint

FRAMES, WIDTH = 48, 960
_LEAST_ATTEMPTS = 3000


class Recording(QObject):
    """Frames are painted between the window's own, and `encode` takes them on another thread."""

    def __init__(self, scene: Scene) -> None:
        if scene.run is None or scene.transport.isHidden():
            raise InputError("Nothing plays here, so there is nothing to animate.")
        super().__init__(scene)
        self._scene, self._start = scene, scene.place()
        last = max(self._start.position, _LEAST_ATTEMPTS)
        self._positions = np.unique(np.geomspace(5, last, FRAMES).round().astype(int)).tolist()
        self._count, self._next = len(self._positions), 0
        self._frames: queue.SimpleQueue[QImage | None] = queue.SimpleQueue()
        self._timer = QTimer(self, interval=5)
        self._timer.timeout.connect(self._advance)
        self._timer.start()

    def _advance(self) -> None:
        scene, goal = self._scene, self._positions[self._next]
        if not scene.isVisible() or scene.setup != self._start.setup or scene.run is None:
            self._frames.put(None)
            self._timer.stop()
            return
        scene.go_to(goal, FRAME_BUDGET)
        if scene.run.position == goal and not scene.run.is_behind():
            self._frames.put(Figure(scene.figure_parts()).image(WIDTH))
            self._next += 1
            if self._next == self._count:
                self._timer.stop()

    def finish(self) -> None:
        """Put the scene back where it was."""
        self._timer.stop()
        if self._scene.setup == self._start.setup:
            self._scene.play_to(replace(self._start, axes=()))
        self.deleteLater()

    def encode(self, path: Path) -> Iterator[tuple[float, None]]:
        from PIL import Image

        frames: list[Any] = []
        while len(frames) < self._count:
            checkpoint()
            try:
                image = self._frames.get(timeout=0.05)
            except queue.Empty:
                continue
            if image is None:
                raise InputError("The animation was not saved, because the scene changed.")
            size, pixels = (image.width(), image.height()), bytes(image.constBits())
            frame = Image.frombytes("RGB", size, pixels, "raw", "BGRX", image.bytesPerLine())
            frame = frame.resize(frames[0].size) if frames else frame
            frames.append(frame.quantize(128, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE))
            yield 0.9 * len(frames) / self._count, None
        first, *rest = frames
        with writing(path) as stream:
            durations = [110] * len(rest) + [2500]
            first.save(stream, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)
            checkpoint()
        yield 1.0, None
