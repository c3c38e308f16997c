"""From starting Python to the first painted curve, beside a bare PySide6 and pyqtgraph window."""

import os
import subprocess
import sys
import tempfile

from tests.benchmarks.timing import race, report

BARE = """
import os
import pyqtgraph as pg
app = pg.mkQApp()
plot = pg.PlotWidget()
plot.resize(1280, 720)
plot.plot([0, 1, 4, 9])
paint = pg.PlotCurveItem.paint
pg.PlotCurveItem.paint = lambda *arguments: (paint(*arguments), os._exit(0))
plot.show()
app.exec()
"""
APP = """
import os, sys
from explorer.main import main

class Hook:
    def find_spec(self, name, path, target=None):
        if module := sys.modules.get("explorer.widgets.envelope_stage"):
            draw = getattr(module, "draw_density", None)
            if draw:
                module.draw_density = lambda *arguments: (draw(*arguments), os._exit(0))
                sys.meta_path.remove(self)

sys.meta_path.insert(0, Hook())
main(["--size", "1280x720"])
"""


def library():
    """Both run with their bytecode cached, as installed programs do."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"XDG_DATA_HOME": folder, "PYTHONPYCACHEPREFIX": folder}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)

        def run(program):
            subprocess.run([sys.executable, "-c", program], env=environment, check=True, timeout=99)

        bare, app = race(lambda: run(BARE), lambda: run(APP))
    figure = f"{app:.2f} s, {app / bare:.2f}× a bare window's"
    report("Start to the first painted curve", figure, "≤ 1.5×", app <= 1.5 * bare)


if __name__ == "__main__":
    library()
