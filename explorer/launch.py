"""Open the window as the command line asks, or play it unseen and save its picture."""

from __future__ import annotations

import gc
import signal
import sys
import time
from argparse import Namespace
from dataclasses import fields
from typing import Any

from PySide6.QtCore import QBuffer, QTimer
from PySide6.QtWidgets import QApplication

from explorer.model import catalogue
from explorer.model.inputs import FieldError, density
from explorer.scenes.base import Scene
from explorer.window import Window
from samplers.envelopes.suggest import working_proposal
from samplers.errors import InputError
from samplers.files import replacing
from samplers.formula.evaluate import log_value_of, value_of
from samplers.methods.base import MOST_ATTEMPTS
from samplers.numbers import show, whole_number


def launch(options: Namespace) -> int:
    draws = _draws(options)
    app = QApplication.instance() or QApplication(["sampling-explorer"])
    assert isinstance(app, QApplication)
    app.setStyle("Fusion")
    _share_the_interpreter(app)
    setup = _setup_fields(options)
    window = Window()
    room = app.primaryScreen().availableSize()
    fitting = min(1600, int(room.width() * 0.92)), min(900, int(room.height() * 0.92))
    window.resize(*(options.size or ((1600, 900) if options.screenshot else fitting)))
    scene = window.open(options.scene, **setup)
    window.show()
    if options.screenshot:
        try:
            _save_picture(window, draws or 0, options)
        finally:
            window.close()
        return 0
    scene.stop_at = draws
    sys.excepthook = lambda kind, error, trace: window.report(f"Something went wrong: {error!r}")
    signal.signal(signal.SIGINT, lambda *_: window.close())
    return app.exec()


def _share_the_interpreter(app: QApplication) -> None:
    """Keep a busy worker from stalling frames, and from collecting Qt's objects on its thread."""
    sys.setswitchinterval(0.00003)
    gc.disable()
    gc.freeze()
    timer = QTimer(app, interval=1000)
    timer.timeout.connect(lambda: gc.collect(2 if gc.get_count()[2] > 20 else 1))
    timer.start()


def _draws(options: Namespace) -> int | None:
    if options.draws is None:
        return 3000 if options.screenshot else None
    draws = whole_number(value_of(options.draws), "--draws")
    if draws > MOST_ATTEMPTS:
        raise InputError(f"--draws asks for {show(draws, 3)} attempts, and the limit is 1e10.")
    return draws


def _setup_fields(options: Namespace) -> dict[str, Any]:
    given = {"target": options.target, "proposal": options.proposal}
    given["seed"] = None if options.seed is None else whole_number(options.seed, "The seed")
    given["log_c"] = None if options.c is None else log_value_of(options.c, "c")
    given = {name: value for name, value in given.items() if value is not None}
    known = {field.name for field in fields(catalogue.setup_type(options.scene))}
    if unused := given.keys() - known:
        flag = min(unused).removeprefix("log_")
        raise InputError(f"--{flag} means nothing in the {options.scene} scene.")
    try:
        read = {
            name: density(given[name], name) for name in ("target", "proposal") if name in given
        }
    except FieldError as error:
        raise InputError(str(error)) from None
    if "proposal" in known and read.keys() == {"target"}:
        given["proposal"] = working_proposal(read["target"]) or given["target"]
    return given


def settle(scene: Scene) -> None:
    """Handle events until the scene's workers have all delivered."""
    QApplication.processEvents()
    while scene.busy:
        time.sleep(0.002)
        QApplication.processEvents()
    QApplication.processEvents()


def _save_picture(window: Window, draws: int, options: Namespace) -> None:
    window.timer.stop()
    settle(window.scene)
    if window.scene.error:
        raise InputError(str(window.scene.error))
    window.scene.go_to(draws)
    settle(window.scene)
    window.scene.go_to(draws)  # the panels may have grown, which starts a recount
    buffer = QBuffer()
    if not window.grab().save(buffer, options.screenshot.suffix[1:] or "png"):
        raise InputError(f"'{options.screenshot.suffix}' is not an image format. Use .png.")
    with replacing(options.screenshot) as stream:
        stream.write(buffer.data().data())
