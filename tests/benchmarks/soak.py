"""Random actions across all scenes: python -m tests.benchmarks.soak [ACTIONS [SEED]]

Ctrl+C ends it early, with the figures so far.
"""

import faulthandler
import signal
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from pathlib import Path

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication

from explorer.launch import _share_the_interpreter, _tidy_memory
from explorer.model.inputs import FieldError
from explorer.scenes.scene import Scene
from explorer.shell.notices import Notices
from explorer.theme import standardise
from explorer.widgets.worker import Worker
from explorer.window import Window
from samplers import InputError
from tests.benchmarks.timing import megabytes, report
from tests.explorer.monkey import Monkey

_HUNG = 120
"""Seconds after which one action is taken for a hang, and every thread's stack is printed."""


def watch(record):
    """The app turns an error that it does not expect into a message, or does without the job."""

    def see(error):
        if isinstance(error, Exception) and not isinstance(error, InputError | FieldError):
            record(error)

    def watching(original):
        return lambda *arguments: (see(arguments[-1]), original(*arguments))

    def submit(worker, job, done, failed, interrupt=True, original=Worker.submit):
        original(worker, job, done, watching(failed), interrupt)

    sys.excepthook = lambda kind, error, trace: record(error)
    Scene.refuse, Notices.report = watching(Scene.refuse), watching(Notices.report)
    Worker.submit = submit


def soak(window, actions, seed):
    monkey, errors, memory, objects = Monkey(window, seed), [], [], []

    def record(error):
        errors.append(repr(error))
        trace = "".join(traceback.format_exception(error, limit=-8))
        print(trace, monkey.log[-4:], str(window.scene.setup)[:600], file=sys.stderr, flush=True)

    watch(record)
    interrupts = []
    signal.signal(signal.SIGINT, lambda number, frame: interrupts.append(number))
    for done in range(1, actions + 1):
        faulthandler.dump_traceback_later(_HUNG, exit=True)
        try:
            monkey.act()
        except Exception as error:
            record(error)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if done % max(actions // 20, 1) == 0 or interrupts:
            _tidy_memory()
            memory.append(megabytes())
            objects.append(len(window.findChildren(QObject)))
            print(f"{done:,} actions, {memory[-1]:.0f} MB", file=sys.stderr, flush=True)
        if interrupts:
            break
    faulthandler.cancel_dump_traceback_later()
    report(f"{done:,} random actions: exceptions", len(errors), "0", not errors)
    for title, column in (("scene", 0), ("kind", 1)):
        counts = Counter(entry[column] for entry in monkey.log).most_common()
        report(f"Actions by {title}", ", ".join(f"{name} {count}" for name, count in counts))
    report("The longest action", f"{1e3 * monkey.longest[0]:.0f} ms: {monkey.longest[1]}")
    report("Memory after each twentieth, MB", ", ".join(f"{size:.0f}" for size in memory))
    report("Qt objects after each twentieth", ", ".join(map(str, objects)))
    half = len(memory) // 2
    growth = max(memory[half:]) / max(memory[:half] or memory)
    report("Most memory in the second half, over the first's", f"{growth:.2f}×")
    return bool(errors)


def main(actions=4000, seed=1):
    faulthandler.enable()
    app = QApplication(["soak"])
    standardise(app)
    _share_the_interpreter(app)
    warnings.simplefilter("error", RuntimeWarning)
    with tempfile.TemporaryDirectory() as folder:
        window = Window(Path(folder))
        window.timer.stop()
        window.resize(1280, 720)
        window.open("rejection")
        window.show()
        try:
            return soak(window, actions, seed)
        finally:
            window.close()


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
