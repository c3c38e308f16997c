"""For the tests, and for the examples in the docs and docstrings."""

import os

import pytest

from samplers.working import helper

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"


@pytest.fixture(autouse=True)
def _patient(monkeypatch):
    """A busy machine must not turn an exact answer into a numerical one."""
    monkeypatch.setattr(helper, "TIME_LIMIT", 120)
