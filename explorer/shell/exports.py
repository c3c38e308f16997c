"""The figure, an animation, a lesson, the draws and code, to a file or the clipboard."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QInputDialog

from explorer.model import processes, saved, tables
from explorer.model.lessons import Lesson
from explorer.model.saved import Document
from explorer.model.writing import writing
from explorer.scenes.stack import SceneStack
from explorer.shell.animation import Recording
from explorer.shell.figure import NARROWEST, USUAL_WIDTH, WIDEST, Figure
from explorer.shell.lesson_bar import LessonBar
from explorer.shell.notices import Notices
from explorer.theme import theme
from explorer.widgets.actions import Action
from explorer.widgets.lectern import lectern
from explorer.widgets.saving import ask_where
from explorer.widgets.task import Task
from explorer.widgets.worker import Worker
from samplers import InputError
from samplers.cancel import checkpoint

_FIGURES = "PNG image (*.png);;SVG drawing (*.svg);;PDF document (*.pdf);;JPEG image (*.jpg *.jpeg)"
_LESSONS = "PDF, with a page for each step (*.pdf);;Web page, with folded answers (*.html *.htm)"
_TABLES = "CSV table (*.csv *.txt);;NumPy array (*.npy)"
Job = Callable[[], Iterator[tuple[float, None]]]


class Exports(Task):
    def __init__(self, stack: SceneStack, lessons: LessonBar, notices: Notices) -> None:
        super().__init__()
        self._stack, self._lessons, self._notices = stack, lessons, notices
        self._coder = Worker(self)
        self._put_back: Callable[[], object] = lambda: None
        """Undoes whatever the export under way has done to the scene."""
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
            Action("Export the lesson…", "Ctrl+Shift+E", self._ask_about_lesson),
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
        self._release()
        self._notices.say(outcome) if isinstance(outcome, str) else self._notices.report(outcome)

    def _release(self) -> None:
        put_back, self._put_back = self._put_back, lambda: None
        put_back()

    def _with_figure(self, use: Callable[[Figure], object]) -> None:
        """A large crowd is drawn on another thread first, while its run is held still."""
        scene, figure = self._stack.scene, Figure.of(self._stack.scene)
        if not (preparations := figure.preparations()) or self.worker.busy:
            use(figure)
            return
        setup, clock = scene.setup, scene.player.clock
        self._put_back, clock.playing = partial(setattr, clock, "playing", clock.playing), False

        def finish() -> None:
            self._release()
            if scene is not self._stack.scene or scene.setup != setup:
                raise InputError("The figure was not exported, because the scene changed.")
            use(Figure.of(scene))

        job = partial(_one_by_one, preparations)
        self.start(
            "Drawing the points", job, lambda _: None, self._ended, lambda _: self._guarded(finish)
        )

    def copy_figure(self) -> None:
        def copy(figure: Figure) -> None:
            QApplication.clipboard().setImage(figure.image(max(figure.size.width(), 2000)))
            self._notices.say("The figure is on the clipboard.")

        self._with_figure(copy)

    def save_figure(self, path: Path) -> None:
        self._stack.scene.current_setup()
        if content := {".svg": Figure.svg, ".pdf": Figure.pdf}.get(path.suffix.lower()):
            self._with_figure(
                lambda figure: self._run(path, partial(_write, content(figure), path))
            )
            return
        dialog = QInputDialog(lectern(self))
        theme.dress(dialog)
        dialog.setWindowTitle("Export the figure")
        dialog.setLabelText("Width in pixels")
        dialog.setIntRange(NARROWEST, WIDEST)
        dialog.setIntValue(USUAL_WIDTH)
        dialog.intValueSelected.connect(
            lambda width: self._guarded(partial(self.save_png, width=width), path)
        )
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def save_png(self, path: Path, width: int) -> None:
        self._with_figure(
            lambda figure: self._run(path, partial(_write_image, figure.image(width), path))
        )

    def save_animation(self, path: Path) -> None:
        recording = Recording(self._stack.scene)
        self._put_back = recording.finish
        self._run(path, partial(_write_animation, recording, path))

    def _ask_about_lesson(self) -> None:
        """The one under way, or else the lecturer's own."""
        bar = self._lessons
        if not (lesson := bar.lesson if bar.showing else bar.own).steps:
            self._notices.say("There is no lesson to export. Open one from the Lesson menu.")
            return
        name = "lesson" if bar.showing in ("", saved.OWN) else bar.showing
        self._asking(f"{name}.pdf", _LESSONS, partial(self.save_lesson, lesson))()

    def save_lesson(self, lesson: Lesson, path: Path) -> None:
        """Another process plays it, so this window is left as it is."""
        self._run(path, partial(processes.export, Document(lesson=lesson), path))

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
        self._notices.say(f"Writing the {language} code…")  # its exact forms may take seconds
        self._coder.submit(job, done, self._notices.report)


def _write(content: bytes, path: Path) -> Iterator[tuple[float, None]]:
    with writing(path) as stream:
        stream.write(content)
        checkpoint()
    yield 1.0, None


def _one_by_one(jobs: list[Callable[[], object]]) -> Iterator[tuple[float, None]]:
    for done, job in enumerate(jobs, 1):
        job()
        yield done / len(jobs), None


def _write_animation(recording: Recording, path: Path) -> Iterator[tuple[float, None]]:
    for share, content in recording.encode():
        yield from _write(content, path) if content else [(share, None)]


def _write_image(image: QImage, path: Path) -> Iterator[tuple[float, None]]:
    yield 0.3, None
    yield from _write(encoded(image, path), path)


def encoded(image: QImage, path: Path) -> bytes:
    """Pillow compresses without holding the interpreter, so the window stays live."""
    from PIL import Image

    size, content = (image.width(), image.height()), io.BytesIO()
    picture = Image.frombytes("RGB", size, image.constBits(), "raw", "BGRX", image.bytesPerLine())
    if path.suffix.lower() in (".jpg", ".jpeg"):
        picture.save(content, "JPEG", quality=95, subsampling=0)  # thin lines keep their colour
    else:
        picture.save(content, "PNG")
    return content.getvalue()
