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
import os
from explorer.main import main
from explorer.pictures.elements import Curve
draw = Curve.draw
Curve.draw = lambda *arguments: (draw(*arguments), os._exit(0))
main(["--size", "1280x720"])
"""


def library():
    """Both run with their bytecode cached, as installed programs do."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"PYTHONPYCACHEPREFIX": folder}
        environment |= {f"XDG_{kind}_HOME": folder for kind in ("CONFIG", "DATA", "STATE")}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)

        def run(program):
            subprocess.run([sys.executable, "-c", program], env=environment, check=True, timeout=99)

        bare, app = race(lambda: run(BARE), lambda: run(APP), repeats=4)
    figure = f"{app:.2f} s, {app / bare:.2f}× a bare window's"
    report("Start to the first painted curve", figure, "≤ 1.5×", app <= 1.5 * bare)


if __name__ == "__main__":
    library()
