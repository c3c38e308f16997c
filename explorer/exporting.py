"""`--export`: play a scene or a lesson in a window that no one sees, and write its file."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from explorer.model.bookmarks import Bookmark
from explorer.model.catalogue import SCENES
from explorer.model.lessons import Lesson, Step
from explorer.model.outputs import GIF, HTML, PDF, kind_of
from explorer.model.writing import writing
from explorer.scenes.stack import AnyScene
from explorer.shell.animation import Recording
from explorer.shell.exports import encoded
from explorer.shell.figure import USUAL_WIDTH, Figure
from explorer.shell.lesson_html import as_html
from explorer.shell.lesson_pdf import as_pdf
from explorer.shell.settling import settle
from explorer.shell.sheets import Sheet, sheets_of
from explorer.widgets.worker import Worker
from explorer.window import Window
from samplers import InputError

_SIZE = 1280, 800
USUAL_ATTEMPTS = 3000
_WATCHED = 25
"""A step that plays is shown after this many seconds, or at the usual number of attempts."""
_LARGER = 3
"""Steps of zoom, so that the type can be read when a figure is as wide as a page of text."""

Report = Callable[[float], object]
"""Is told the share that is done."""


def dress_for_paper(window: Window, size: tuple[int, int] | None, presenting: bool) -> None:
    window.timer.stop()
    window.resize(*(size or _SIZE))
    window.look.flip("reduced_motion")
    if presenting:
        window.look.toggle_presenting(full_screen=False)
    else:
        window.look.flip("bare")
        window.look.zoom(_LARGER)
    window.stack.visit(Bookmark.opening(SCENES[0]))
    window.show()


@contextmanager
def progress(as_lines: bool) -> Iterator[Report]:
    """A bar on a terminal; or `as_lines`, in thousandths, for another program to read."""
    if as_lines:
        yield lambda share: print(round(1000 * share), flush=True)
        return
    form = "Exporting {percentage:3.0f}% {bar}"
    with tqdm(total=1000, bar_format=form, disable=None, leave=False) as bar:
        yield lambda share: bar.update(max(round(1000 * share) - bar.n, 0))


def with_data(window: Window, place: Bookmark, data: Path) -> Bookmark:
    """The place, once its scene has taken in a file of data."""
    window.stack.visit(place)
    settle(window)
    before = vars(window.scene.setup)
    window.open_path(data)
    settle(window)
    if window.scene.error:
        raise InputError(str(window.scene.error))
    after = vars(window.scene.setup)
    # A table with no column chosen is only kept in hand, and the picture is still of the old data.
    if all(value is before.get(name) for name, value in after.items() if name != "table"):
        raise InputError(
            f"{data.name} cannot be used as it stands. Open it in the app, choose its column, "
            "save the state, and export that."
        )
    return replace(place, scene=window.scene.name, setup=window.scene.setup)


def export_scene(window: Window, place: Bookmark, path: Path, report: Report) -> None:
    kind = kind_of(path)
    if kind == HTML:
        export_lesson(window, Lesson(place.scene.capitalize(), (Step(place),)), path, report)
        return
    with writing(path) as stream:
        if kind == GIF:
            scene = _posed(window, replace(place, position=0), lambda share: None)
            stream.write(
                _recorded(window, Recording(scene, place.position or USUAL_ATTEMPTS), report)
            )
            return
        figure = Figure.of(_posed(window, place, report))
        if kind in (".svg", PDF):
            stream.write(figure.pdf() if kind == PDF else figure.svg())
        else:
            stream.write(encoded(figure.image(max(USUAL_WIDTH, figure.size.width())), path))


def export_lesson(window: Window, lesson: Lesson, path: Path, report: Report) -> None:
    done, pages = 0, len(lesson.pages())

    def pose(place: Bookmark) -> AnyScene:
        if place.playing:
            watched = min(place.position + round(_WATCHED * place.speed), USUAL_ATTEMPTS)
            place = replace(place, position=max(place.position, watched))
        return _posed(window, place, lambda share: report((done + share) / pages))

    def sheets() -> Iterator[Sheet]:
        nonlocal done
        for sheet in sheets_of(lesson, pose):
            yield sheet
            done += 1

    with writing(path) as stream:
        stream.write((as_pdf if kind_of(path) == PDF else as_html)(lesson, sheets()))


def _posed(window: Window, place: Bookmark, report: Report) -> AnyScene:
    scene = window.stack.visit(replace(place, playing=False))
    settle(window)
    if scene.error:
        raise InputError(str(scene.error))
    player = scene.player
    is_singled_out = player.clock.inspecting
    player.go_to(0)
    settle(window)  # in which it is painted, and so tells the run what to count
    while (run := player.run) and (run.position < min(place.position, run.end) or run.is_behind()):
        player.go_to(place.position, 0.1)
        report(run.position / max(place.position, 1))
    player.clock.inspecting = is_singled_out
    settle(window)
    scene.page.show_frame()
    scene.page.show_figures()
    settle(window)
    report(1)
    return scene


def _recorded(window: Window, recording: Recording, report: Report) -> bytes:
    outcome: list[tuple[float, bytes] | Exception] = []
    Worker(window).stream(
        recording.encode, lambda item: report(item[0]), outcome.append, outcome.append
    )
    settle(window)
    if isinstance(outcome[0], Exception):
        raise outcome[0]
    return outcome[0][1]
