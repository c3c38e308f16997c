"""Print every figure of speed, beside its goal: python -m tests.benchmarks [TOPIC ...]

The window's rows need a screen of 1920×1080. Xvfb will do.
"""

import importlib
import subprocess
import sys

TOPICS = (
    "sizes",
    "drawing",
    "startup",
    "window",
    "envelopes",
    "inversion",
    "scipy_families",
    "recipes",
    "posterior",
    "working",
)


def measure(topic):
    module = importlib.import_module(f"tests.benchmarks.{topic}")
    if hasattr(module, "library"):
        module.library()
    if hasattr(module, "window"):
        from tests.benchmarks.window import opened

        with opened() as window:
            module.window(window)


def main(topics):
    if len(topics) == 1:
        measure(topics[0])
        return
    print("| Work | Measured | Goal | Met |\n|---|---|---|---|", flush=True)
    for topic in topics or TOPICS:  # each in a process of its own, so that none warms another
        subprocess.run([sys.executable, "-m", "tests.benchmarks", topic], check=True)


main(sys.argv[1:])
