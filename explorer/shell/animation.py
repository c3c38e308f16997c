"""A run from its first attempt to the present one, as a GIF."""

from __future__ import annotations

import io
import queue
from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QImage

from explorer.scenes.player import FRAME_BUDGET
from explorer.scenes.stack import AnyScene
from explorer.shell.figure import Figure
from samplers import InputError
from samplers.cancel import checkpoint

FRAMES, WIDTH = 48, 960
_LEAST_ATTEMPTS = 3000


class Recording(QObject):
    """Frames are painted between the window's own, and `encode` takes them on another thread."""

    def __init__(self, scene: AnyScene, last: int = 0) -> None:
        scene.current_setup()
        if scene.player.run is None or not scene.page.plays:
            raise InputError("Nothing plays here, so there is nothing to animate.")
        super().__init__(scene)
        self._scene, self._start = scene, scene.bookmark()
        last = last or max(self._start.position, _LEAST_ATTEMPTS)
        self._positions = np.unique(
            np.geomspace(min(5, last), last, FRAMES).round().astype(int)
        ).tolist()
        self._count, self._next = len(self._positions), 0
        self._frames: queue.SimpleQueue[QImage | None] = queue.SimpleQueue()
        self._timer = QTimer(self, interval=5)
        self._timer.timeout.connect(self._advance)
        self._timer.start()

    def _advance(self) -> None:
        scene, goal = self._scene, self._positions[self._next]
        run = scene.player.run
        if not scene.layout.isVisible() or scene.setup != self._start.setup or run is None:
            self._frames.put(None)
            self._timer.stop()
            return
        scene.player.go_to(goal, FRAME_BUDGET)
        if run.position == min(goal, run.end) and not run.is_behind():
            scene.page.show_figures()
            self._frames.put(Figure.of(scene).image(WIDTH, fine=False))
            self._next += 1
            if self._next == self._count:
                self._timer.stop()

    def finish(self) -> None:
        """Put the scene back where it was."""
        self._timer.stop()
        if self._scene.setup == self._start.setup:
            self._scene.player.play_to(self._start.position, self._start.playing)
        self.deleteLater()

    def encode(self) -> Iterator[tuple[float, bytes]]:
        """The share that is done, and with the last of them, the file."""
        from PIL import Image

        frames: list[Image.Image] = []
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
            yield 0.9 * len(frames) / self._count, b""
        first, *rest = frames
        stream, durations = io.BytesIO(), [110] * len(rest) + [2500]
        first.save(stream, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)
        yield 1.0, stream.getvalue()
