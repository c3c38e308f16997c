"""The figure, an animation, the draws and code, to a file or the clipboard."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QInputDialog

from explorer.model import tables
from explorer.model.writing import writing
from explorer.scenes.stack import SceneStack
from explorer.shell.animation import Recording
from explorer.shell.figure import NARROWEST, WIDEST, Figure
from explorer.shell.notices import Notices
from explorer.widgets.actions import Action
from explorer.widgets.saving import ask_where
from explorer.widgets.task import Task
from explorer.widgets.worker import Worker
from samplers import InputError
from samplers.cancel import checkpoint

_FIGURES = "PNG image (*.png);;SVG drawing (*.svg);;PDF document (*.pdf);;JPEG image (*.jpg *.jpeg)"
_TABLES = "CSV table (*.csv *.txt);;NumPy array (*.npy)"
Job = Callable[[], Iterator[tuple[float, None]]]


class Exports(Task):
    def __init__(self, stack: SceneStack, notices: Notices) -> None:
        super().__init__()
        self._stack, self._notices = stack, notices
        self._coder = Worker(self)
        self._recording: Recording | None = None
        self.setContentsMargins(14, 6, 14, 6)
        self.cancelled.connect(lambda: self._ended("Cancelled. Nothing was written."))

    def file_actions(self) -> list[Action]:
        draws, trace = (partial(self.save_table, trace=t) for t in (False, True))
        return [
            Action(
                "Export the figure…",
                "Ctrl+E",
                self._asking("figure.png", _FIGURES, self.save_figure),
            ),
            Action(
                "Export an animation…",
                "Ctrl+G",
                self._asking("animation.gif", "GIF (*.gif)", self.save_animation),
            ),
            Action("Export the draws…", "Ctrl+D", self._asking("draws.csv", _TABLES, draws)),
            Action("Export the trace…", "Ctrl+Shift+D", self._asking("trace.csv", _TABLES, trace)),
        ]

    def copy_actions(self) -> list[Action]:
        return [
            Action("Copy the figure", "Ctrl+C", partial(self._guarded, self.copy_figure)),
            Action("Copy as a NumPy script", "Ctrl+Shift+N", self._copying("NumPy")),
            Action("Copy as an R script", "Ctrl+Shift+R", self._copying("R")),
            Action("Copy the samplers call", "Ctrl+Shift+P", self._copying("samplers")),
        ]

    def _copying(self, language: str) -> Callable[[], None]:
        return partial(self._guarded, partial(self.copy_code, language))

    def _asking(self, name: str, kinds: str, save: Callable[[Path], None]) -> Callable[[], None]:
        return lambda: ask_where(self, name, kinds, partial(self._guarded, save))

    def _guarded(self, action: Callable[..., None], *arguments: Path) -> None:
        try:
            if arguments and self.worker.busy:
                raise InputError("Another export is under way. Let it finish, or cancel it.")
            action(*arguments)
        except InputError as error:
            self._notices.report(error)

    def _run(self, path: Path, job: Job) -> None:
        done = f"Saved {path.name}"
        self.start(
            f"Saving {path.name[:40]}",
            job,
            lambda _: None,
            self._ended,
            lambda _: self._ended(done),
        )

    def _ended(self, outcome: str | Exception) -> None:
        if self._recording:
            self._recording.finish()
            self._recording = None
        self._notices.say(outcome) if isinstance(outcome, str) else self._notices.report(outcome)

    def _figure(self) -> Figure:
        self._stack.scene.current_setup()
        return Figure(self._stack.scene.layout.figure_parts())

    def copy_figure(self) -> None:
        figure = self._figure()
        QApplication.clipboard().setImage(figure.image(max(figure.size.width(), 2000)))
        self._notices.say("The figure is on the clipboard.")

    def save_figure(self, path: Path) -> None:
        figure, kind = self._figure(), path.suffix.lower()
        if kind in (".svg", ".pdf"):
            self._run(path, partial(_write, figure.svg() if kind == ".svg" else figure.pdf(), path))
            return
        dialog = QInputDialog(self)
        dialog.setWindowTitle("Export the figure")
        dialog.setLabelText("Width in pixels")
        dialog.setIntRange(NARROWEST, WIDEST)
        dialog.setIntValue(2400)
        dialog.intValueSelected.connect(
            lambda width: self._guarded(partial(self.save_png, width=width), path)
        )
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def save_png(self, path: Path, width: int) -> None:
        self._run(path, partial(_write_image, self._figure().image(width), path))

    def save_animation(self, path: Path) -> None:
        self._recording = Recording(self._stack.scene)
        self._run(path, partial(self._recording.encode, path))

    def save_table(self, path: Path, trace: bool) -> None:
        self._stack.scene.current_setup()
        self._run(path, partial(tables.write, self._stack.scene.page.exported(trace), path))

    def copy_code(self, language: str) -> None:
        from explorer.model.scripts import script_for

        def done(code: str) -> None:
            QApplication.clipboard().setText(code)
            self._notices.say(f"The {language} code is on the clipboard.")

        scene = self._stack.scene
        job = partial(script_for, scene.name, scene.current_setup(), language)
        self._coder.submit(job, done, self._notices.report)


def _write(content: bytes, path: Path) -> Iterator[tuple[float, None]]:
    with writing(path) as stream:
        stream.write(content)
        checkpoint()
    yield 1.0, None


def _write_image(image: QImage, path: Path) -> Iterator[tuple[float, None]]:
    """Pillow compresses without holding the interpreter, so the window stays live."""
    from PIL import Image

    size, content = (image.width(), image.height()), io.BytesIO()
    picture = Image.frombytes("RGB", size, image.constBits(), "raw", "BGRX", image.bytesPerLine())
    yield 0.3, None
    if path.suffix.lower() in (".jpg", ".jpeg"):
        picture.save(content, "JPEG", quality=95, subsampling=0)  # thin lines keep their colour
    else:
        picture.save(content, "PNG")
    yield from _write(content.getvalue(), path)
