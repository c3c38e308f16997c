"""Open the window as the command line asks, or play it unseen and save its picture."""

from __future__ import annotations

import ctypes
import gc
import signal
import sys
from argparse import Namespace
from dataclasses import fields, replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QTimer
from PySide6.QtWidgets import QApplication

from explorer.application import Application
from explorer.model import catalogue, saved
from explorer.model.bookmarks import Bookmark
from explorer.model.catalogue import SCENES
from explorer.model.focus import MOST_LINES
from explorer.model.outputs import lesson_to_export
from explorer.model.processes import PIPED
from explorer.model.saved import Document
from explorer.model.writing import writing
from explorer.shell.files import state_folder
from explorer.shell.settling import settle
from explorer.theme import standardise
from explorer.widgets.saving import names_a_format, with_ending
from explorer.widgets.worker import hand
from explorer.window import Window
from samplers import Distribution, InputError
from samplers.envelopes import likely_proposal, working_proposal
from samplers.formula import log_value_of, value_of
from samplers.methods import MOST_ATTEMPTS
from samplers.numbers import show, whole_number
from samplers.plane import Surface, either
from samplers.teaching import free_letter_in

_M_ARENA_MAX = -8


def launch(options: Namespace) -> int:
    draws = _draws(options)
    app = QApplication.instance() or Application(["sampling-explorer"])
    assert isinstance(app, Application)
    standardise(app)
    app.setDesktopFileName("sampling-explorer")
    _share_the_interpreter(app)
    window = Window(None if options.screenshot or options.export else state_folder())
    try:
        if options.export:
            _export(window, options, draws)
            return 0
        _open(window, options, draws)
        if options.screenshot:
            _save_picture(window, options)
            return 0
        sys.excepthook = lambda kind, error, trace: window.notices.report(error)
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, lambda *_: QTimer.singleShot(0, app.quit))
        app.finder.deliver_to(window.open_path)
        return app.exec()
    finally:
        window.close()


def _open(window: Window, options: Namespace, draws: int | None) -> None:
    room = window.screen().availableSize()
    fitting = min(1600, int(room.width() * 0.92)), min(900, int(room.height() * 0.92))
    window.resize(*(options.size or ((1600, 900) if options.screenshot else fitting)))
    data = _data_file(options)
    document = _document(options, data is not None)
    last = window.files.last_state()
    if last and last.lesson:  # whatever else is opened, a lesson in the making is not lost
        window.lessons.own = last.lesson
    if options.present:
        window.look.toggle_presenting(full_screen=not (options.size or options.screenshot))
    window.look.apply()
    window.files.use(
        document or last or _opening(SCENES[0], {}),
        None if data or options.file == PIPED else options.file,
    )
    if data:
        window.open_path(data)
    place = window.scene.bookmark()
    if draws is None and options.screenshot:
        draws = place.position or 3000 * place.playing
    if draws is not None:
        place = replace(place, position=draws, playing=False)
    if options.working is not None:
        line = whole_number(value_of(options.working), "--working", 0, MOST_LINES)
        place = replace(place, focus=place.focus.with_working(selected=line))
    if draws is not None or options.working is not None:
        window.stack.visit(place)
    window.show()
    window.files.keep()  # which sets aside whatever this start has displaced


def _export(window: Window, options: Namespace, draws: int | None) -> None:
    from explorer import exporting

    document = _document(options, (data := _data_file(options)) is not None) or _opening(
        SCENES[0], {}
    )
    lesson = lesson_to_export(document, options.export)
    if options.working is not None:
        raise InputError("An exported figure holds no working. Use --screenshot for both together.")
    if lesson and draws is not None:
        raise InputError("--draws means nothing for a lesson: each step has its own number.")
    exporting.dress_for_paper(window, options.size, options.present)
    with exporting.progress(options.export_shares) as report:
        if lesson:
            exporting.export_lesson(window, lesson, options.export, report)
            return
        place = (
            exporting.with_data(window, document.places[0], data) if data else document.places[0]
        )
        if draws is None:
            draws = place.position or exporting.USUAL_ATTEMPTS * place.playing
        exporting.export_scene(
            window, replace(place, position=draws, playing=False), options.export, report
        )


def _data_file(options: Namespace) -> Path | None:
    if options.file in (None, PIPED) or saved.is_saved(options.file):
        return None
    if not options.file.is_file():
        raise InputError(f"Cannot open {options.file}: there is no such file.")
    return options.file


def _opening(scene: str, given: dict[str, object]) -> Document:
    return Document((Bookmark.opening(scene, **given),))


def _document(options: Namespace, has_data: bool) -> Document | None:
    """What the command line asks to see, if it asks."""
    scene = options.scene or ("posterior" if has_data else SCENES[0])
    given = _setup_fields(options, scene)
    asks_for_scene = bool(options.scene or given or has_data)
    if (bool(options.file) and not has_data) + bool(options.lesson) + asks_for_scene > 1:
        raise InputError("Give a saved file, a lesson, or a scene's options, but only one of them.")
    if options.lesson:
        return Document(showing=options.lesson)
    if asks_for_scene:
        return _opening(scene, given)
    if options.file == PIPED:
        try:
            return saved.from_bytes(sys.stdin.buffer.read(saved.LARGEST))
        except InputError as error:
            raise InputError(f"Cannot open the standard input: {error.message}") from None
    return options.file and saved.read(options.file)


def _share_the_interpreter(app: QApplication) -> None:
    """Keep a busy worker from stalling frames, and from collecting Qt's objects on its thread."""
    sys.setswitchinterval(0.00003)
    _ask_glibc("mallopt", _M_ARENA_MAX, 1)  # or each worker's thread keeps a heap, mostly empty
    gc.disable()
    gc.freeze()
    timer = QTimer(app, interval=1000)
    timer.timeout.connect(_collect)
    timer.start()


def _collect() -> None:
    """A full collection takes several frames, so it waits for the end of a drag."""
    _tidy_memory() if gc.get_count()[2] > 20 and not hand.is_moving else gc.collect(1)


def _tidy_memory() -> None:
    gc.collect()
    _ask_glibc("malloc_trim", 0)  # it keeps what has been freed, unless asked to give it back


def _ask_glibc(function: str, *arguments: int) -> None:
    if sys.platform.startswith("linux") and hasattr(libc := ctypes.CDLL(None), function):
        getattr(libc, function)(*arguments)


def _draws(options: Namespace) -> int | None:
    if options.draws is None:
        return None
    draws = whole_number(value_of(options.draws), "--draws")
    if draws > MOST_ATTEMPTS:
        raise InputError(f"--draws asks for {show(draws, 3)} attempts, and the limit is 1e10.")
    return draws


def _setup_fields(options: Namespace, scene: str) -> dict[str, object]:
    given: dict[str, object] = {"target": options.target, "proposal": options.proposal}
    given["seed"] = (
        None if options.seed is None else whole_number(options.seed, "The seed", 0, 2**53)
    )
    given["log_c"] = None if options.c is None else log_value_of(options.c, "c")
    given = {name: value for name, value in given.items() if value is not None}
    known = {field.name for field in fields(catalogue.setup_type(scene))}
    if scene == "posterior" and "proposal" in given:  # its proposal is the prior
        given["prior"] = given.pop("proposal")
    if unused := given.keys() - known:
        flag = min(unused).removeprefix("log_")
        raise InputError(f"--{flag} means nothing in the {scene} scene.")
    for name in given.keys() & {"target", "proposal", "prior"}:
        try:
            read = either(str(given[name]), warn=False, thorough=False)
        except InputError as error:
            if (scene, name) == ("rejection", "proposal") and free_letter_in(error):
                continue
            raise InputError(f"In the {name}: {error}") from None
        if name == "target" and "proposal" in known - given.keys():
            given["proposal"] = _proposal_for(read) or given["target"]
    return given


def _proposal_for(target: Distribution | Surface) -> str | None:
    return likely_proposal(target) if isinstance(target, Surface) else working_proposal(target)


def _picture_path(asked: Path) -> Path:
    """The end of `beta 2.7` is no suffix. A name with no dot may be a pipe's, and is left alone."""
    if not asked.suffix or names_a_format(asked):
        return asked
    if (path := with_ending(asked, ".png")).exists():
        raise InputError(f"{path} already exists. To replace it, give that whole name.")
    return path


def _save_picture(window: Window, options: Namespace) -> None:
    path = _picture_path(options.screenshot)
    window.timer.stop()
    position = window.scene.bookmark().position
    for _ in range(2):  # the panels may grow, which starts a recount
        settle(window)
        window.grab()  # which tells the run what to count
        if window.scene.error:
            raise InputError(str(window.scene.error))
        window.scene.player.go_to(position)
    window.scene.page.advance(0)  # to the end of any fade
    buffer = QBuffer()
    if not window.grab().save(buffer, path.suffix[1:] or "png"):
        raise InputError(f"'{path.suffix}' is not an image format. Use .png.")
    with writing(path) as stream:
        stream.write(buffer.data().data())
