"""Random actions across all scenes: python -m tests.benchmarks.soak [ACTIONS [SEED]]"""

import faulthandler
import sys
import traceback
import warnings

from explorer.scenes.base import Scene
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication

from explorer.launch import _share_the_interpreter, _tidy_memory
from explorer.shell.notices import Notices
from explorer.theme import standardise
from explorer.window import Window
from tests.benchmarks.timing import report
from tests.benchmarks.window import megabytes
from tests.explorer.monkey import Monkey


def main(actions=4000, seed=1):
    app = QApplication(["soak"])
    standardise(app)
    _share_the_interpreter(app)
    warnings.simplefilter("error", RuntimeWarning)
    window = Window()
    window.timer.stop()
    window.resize(1280, 720)
    window.open("rejection")
    window.show()
    monkey, errors, memory, objects = Monkey(window, seed), [], [], []

    def record(error):
        errors.append(error)
        print(
            "".join(traceback.format_exception(error, limit=-6)),
            monkey.log[-4:],
            window.scene.setup,
            file=sys.stderr,
        )

    def watch(owner, name):
        """The app turns an error that it does not expect into a message."""
        original = getattr(owner, name)

        def watched(self, error):
            if (
                isinstance(error, Exception)
                and "Input" not in str(type(error).__mro__)
                and not hasattr(error, "field")
            ):
                record(error)
            original(self, error)

        setattr(owner, name, watched)

    sys.excepthook = lambda kind, error, trace: record(error)
    watch(Scene, "_refused")
    watch(Notices, "report")
    for done in range(1, actions + 1):
        faulthandler.dump_traceback_later(30, exit=True)
        try:
            monkey.act()
        except Exception as error:
            record(error)
        app.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if done % (actions // 8) == 0:
            _tidy_memory()
            memory.append(megabytes())
            objects.append(len(window.findChildren(QObject)))
    window.close()
    report(f"{actions:,} random actions: exceptions", len(errors), "0", not errors)
    report("The longest action", f"{1e3 * monkey.longest[0]:.0f} ms: {monkey.longest[1]}")
    report("Memory after each eighth, MB", ", ".join(f"{size:.0f}" for size in memory))
    report("Qt objects after each eighth", ", ".join(map(str, objects)))
    return bool(errors)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
